//! Taking expressions apart: `op`, `nops`, `subsop`, `has`, `indets`.

use crate::eval::{Args, Builtin, Home, Interpreter, item_position, item_span};
use crate::expr::{Error, Procedure, Result, Value};
use crate::limits::{TryVec, deep};
use smallvec::SmallVec;
use std::collections::BTreeMap;

const TRANSFORM_MODES: &[&str] = &["flat", "nocache", "::posint", "..."];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "op(i?, e)",
        "The operands of e, or the one at i, which may also be a range or a list that leads inward. Operand 0 is the head.",
        &[("op([a, b, c])", "a, b, c"), ("op(2, f(x, y))", "y"), ("op([2, 1], [a, [b, c]])", "b")],
        op,
    ),
    Builtin::new(Home::Core, "nops(e)", "The number of operands of e.", &[("nops(a + b + c)", "3")], |interpreter, args| {
        interpreter.refuse_outcome(&args[0])?;
        if args[0].is_object() {
            let message = "nops does not count the items of an object; use numelems";
            interpreter.report_gap("nops".into(), || message.into())?;
        }
        Ok(args[0].operand_count().into())
    }),
    Builtin::new(
        Home::Core,
        "subsop(e, ...)",
        "e with operands replaced; the equations position = value come before e.",
        &[("subsop(1 = z, 3 = NULL, [a, b, c])", "[z, b]")],
        subsop,
    ),
    Builtin::new(
        Home::LIBRARY,
        "applyop(f, i, e, ...)",
        "e with f applied to the operand at i, or at once to each of a set of them.",
        &[("applyop(f, 2, [a, b, c])", "[a, f(b), c]")],
        applyop,
    ),
    Builtin::new(Home::Core, "lhs(e)", "The left side of a relation or range.", &[("lhs(a = b)", "a")], |_, args| {
        side(args, 0)
    }),
    Builtin::new(Home::Core, "rhs(e)", "The right side of a relation or range.", &[("rhs(1..n)", "n")], |_, args| {
        side(args, 1)
    }),
    Builtin::new(
        Home::Core,
        "has(e, x)",
        "Whether x, or one of a list or set, is an operand of e at some depth.",
        &[("has(f(x^2), x)", "true"), ("has(a + b + c, a + b)", "false")],
        has,
    ),
    Builtin::new(
        Home::Core,
        "indets(e, t?)",
        "The set of the indeterminates of e, or of its parts of type t. indets[flat] does not look inside those that it finds.",
        &[("indets(x*y + z/3 + Pi)", "{x, y, z}"), ("indets(x[1]*y, indexed)", "{x[1]}")],
        indets,
    )
    .indices(&["flat"]),
    Builtin::new(
        Home::LIBRARY,
        "hastype(e, t)",
        "Whether some part of e has type t.",
        &[("hastype([1, f(2.5)], float)", "true")],
        |interpreter, args| Ok((!parts_of_type(interpreter, &args[0], &args[1], false)?.is_empty()).into()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "subsindets(e, t, f, ...)",
        "e with f applied to each part of type t, the inner ones first. With the index flat only the outermost are changed, and with k the part is argument k of f.",
        &[("subsindets([1, g(2), x], integer, n -> n + 1)", "[2, g(3), x]")],
        |interpreter, args| transform(interpreter, &args[0], args),
    )
    .indices(TRANSFORM_MODES),
    Builtin::new(
        Home::LIBRARY,
        "evalindets(e, t, f, ...)",
        "As subsindets, with the result evaluated.",
        &[("evalindets('nops'([x]), list, L -> [op(L), 0])", "2")],
        |interpreter, args| transform(interpreter, &args[0], args).and_then(|result| interpreter.evaluate(&result)),
    )
    .indices(TRANSFORM_MODES),
];

fn improper() -> Error {
    Error::text("improper op or subscript selector")
}

fn op(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    interpreter.refuse_outcome(&args[args.len() - 1])?;
    match &*args {
        [value] if value.is_name() => {
            // A name's only operand is the table or procedure behind it.
            let held = interpreter.look_through(value);
            Ok(if held.is_name() { value.contents() } else { held })
        }
        [value] => Ok(value.contents()),
        [Value::List(path), value] => path.iter().try_fold(value.clone(), |part, step| select_operand(step, &part)),
        [Value::Int(1), value] if value.as_symbol().is_some() => Ok(interpreter.look_through(value)),
        _ => select_operand(&args[0], &args[1]).map_err(|error| {
            match args[0].as_range().map_or(args[0].is_numeric(), |(low, high)| low.is_numeric() && high.is_numeric()) {
                true => error,
                false => args.invalid(0, "an integer, a range of integers, or a list of those"),
            }
        }),
    }
    .or_else(|error| {
        if args.len() == 2 && !args[0].free_variables().is_empty() { Ok(args.unevaluated()) } else { Err(error) }
    })
}

fn select_operand(selector: &Value, value: &Value) -> Result<Value> {
    match selector {
        Value::Int(0) => Ok(value.head()),
        _ if let Value::Module(module) = value => match selector {
            Value::Int(1) => Ok(Value::sequence(module.exports.iter().map(|cell| cell.name.into()))),
            Value::Int(3) => Ok(Value::sequence(module.locals.iter().cloned().map(Value::Local))),
            _ => Err(Error::unsupported(
                "of the operands of a module, gj has only the exports, 1, and the locals, 3",
                [],
            )),
        },
        Value::Int(index) => {
            item_position(*index, value.operand_count()).and_then(|at| value.operand(at)).ok_or_else(improper)
        }
        _ => {
            let (low, high) = selector.as_range().ok_or_else(improper)?;
            let span = item_span(if low.is_zero() { &Value::ONE } else { low }, high, value.operand_count());
            let span = span.ok_or_else(improper)?;
            let operands = match value {
                Value::List(items) | Value::Set(items) => Value::sequence_of(&items[span]),
                _ => Value::sequence(value.operands().drain(span)),
            };
            Ok(if low.is_zero() { Value::sequence([value.head(), operands]) } else { operands })
        }
    }
}

fn subsop(_: &mut Interpreter, args: Args) -> Result<Value> {
    let last = args.len() - 1;
    let changes = (0..last).map(|position| {
        let (place, new) = args.read(position, "an equation position = value", Value::as_equation)?;
        Ok((place.as_list().unwrap_or(std::slice::from_ref(place)), new))
    });
    replace_operands(&args[last], &changes.collect::<Result<SmallVec<[_; 2]>>>()?)
}

/// Each change is a path of positions, and what to put there.
fn replace_operands(value: &Value, changes: &[(&[Value], &Value)]) -> Result<Value> {
    // The fourth operand of a procedure is what it remembers.
    if let (Value::Procedure(procedure), [([Value::Int(4)], Value::Null)]) = (value, changes) {
        return Ok(Procedure::new_value(procedure.body.clone(), procedure.captured.clone()));
    }
    let (mut operands, mut head) = (value.operands(), None);
    // An operand is rebuilt once, since that may move the positions within it.
    let mut inner = BTreeMap::<usize, Vec<_>>::new();
    for &(path, new) in changes {
        match path {
            [] => return Ok(new.clone()),
            [Value::Int(0)] => head = Some(new.clone()),
            [Value::Int(index), rest @ ..] if let Some(at) = item_position(*index, operands.len()) => {
                if rest.is_empty() {
                    operands[at] = new.clone()
                } else {
                    inner.entry(at).or_default().push((rest, new))
                }
            }
            _ => return Err(improper()),
        }
    }
    for (at, changes) in inner {
        operands[at] = deep(|| replace_operands(&operands[at], &changes))?;
    }
    match (head, value) {
        (None, _) => value.with_operands(operands),
        (Some(head), Value::Call(_)) => Value::simplified_call(head, operands),
        (Some(head), Value::Indexed(_)) => Ok(Value::indexed(head, operands)),
        _ => Err(improper()),
    }
}

fn applyop(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let places = if let Value::Set(places) = &args[1] { places } else { &args[1..2] };
    let mut changes = Vec::new();
    for place in places {
        interpreter.watch.poll()?;
        let path = place.as_list().unwrap_or(std::slice::from_ref(place));
        let old = path.iter().try_fold(args[2].clone(), |part, step| select_operand(step, &part))?;
        changes.push((path, interpreter.call(&args[0], &[old.as_sequence(), &args[3..]].concat())?));
    }
    replace_operands(&args[2], &changes.iter().map(|(path, new)| (*path, new)).collect::<Vec<_>>())
}

fn side(args: Args, position: usize) -> Result<Value> {
    args.read(0, "a relation or a range", |value| match value {
        Value::Form(form) if form.operands.len() == 2 && value.as_power().is_none() => {
            Some(form.operands[position].clone())
        }
        _ => value.as_call_of("in")?.get(position).cloned(),
    })
}

fn has(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let subject = match interpreter.look_through(&args[0]) {
        Value::Table(table) => Value::list(table.pairs().into_iter().map(|(_, entry)| entry)),
        Value::Module(_) if let Some(items) = super::listed(interpreter, args, 0)? => items,
        _ => args[0].clone(),
    };
    Ok(args[1].as_items().unwrap_or(&args[1..]).iter().any(|target| subject.has(target)).into())
}

fn is_flat(args: Args) -> bool {
    args.index.iter().any(|index| index.as_text() == Some("flat"))
}

fn indets(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    match args.get(1) {
        Some(of_type) => parts_of_type(interpreter, &args[0], of_type, is_flat(args)).map(Value::set),
        None if is_flat(args) => Err(args.missing(1)),
        None => Ok(Value::sorted_set(args[0].indeterminates())),
    }
}

/// The operands at any depth that have the type, each once. Those of a name are not looked at.
fn parts_of_type(interpreter: &mut Interpreter, value: &Value, of_type: &Value, is_flat: bool) -> Result<Vec<Value>> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![value.clone()], rustc_hash::FxHashSet::default());
    while let Some(part) = pending.pop() {
        interpreter.watch.poll()?;
        if !seen.insert(part.clone()) {
            continue;
        }
        let is_found = part.as_sequence().len() == 1 && interpreter.has_type(&part, of_type)?;
        match &part {
            _ if is_found && is_flat => {}
            Value::Array(array) => pending.extend(array.entries()),
            _ if part.header().is_some() && !part.is_name() => pending.extend(part.operands()),
            _ => {}
        }
        if is_found {
            found.push(part);
        }
    }
    Ok(found)
}

fn transform(interpreter: &mut Interpreter, value: &Value, args: Args) -> Result<Value> {
    interpreter.watch.poll()?;
    let changed = |interpreter: &mut Interpreter, part: Value| {
        let before = args.index.iter().find_map(Value::as_i64).map_or(0, |place| place.max(1) as usize - 1);
        let (first, rest) = args[3..].split_at_checked(before).ok_or_else(|| args.missing(args.len()))?;
        interpreter.call(&args[2], &[first, part.as_sequence(), rest].concat())
    };
    if is_flat(args) && interpreter.has_type(value, &args[1])? {
        return changed(interpreter, value.clone());
    }
    let mut inside = |part: &Value| deep(|| transform(interpreter, part, args));
    let result = match value {
        Value::Array(array) => array.map(inside)?,
        _ if value.header().is_none() || value.is_name() => value.clone(),
        _ => value.with_operands(value.operands().iter().map(&mut inside).try_vec()?)?,
    };
    if !is_flat(args) && interpreter.has_type(&result, &args[1])? { changed(interpreter, result) } else { Ok(result) }
}
