//! Applying a procedure across the operands of a value.

use super::reduction::{Reduction, call_flat};
use crate::eval::{Args, Builtin, Cursor, Home, Interpreter};
use crate::expr::code::FENCE;
use crate::expr::{Array, ArrayKind, Error, Indexing, ItemsBuilder, Procedure, Result, Value, fitting};
use crate::limits::TryVec;
use std::borrow::Cow;

const MAP_MODES: &[&str] = &["::posint", "inplace", "indices", "fold=", "reduce=", "scan=", "..."];
const SELECT_MODES: &[&str] = &["::posint", "flatten", "inplace", "indices", "fold=", "reduce=", "scan=", "..."];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "map(f, e, ...)",
        "e with f applied to each operand or entry; map[k] puts the operand in place k among the arguments. Other indices: inplace, indices, and reduce, fold and scan as for seq.",
        &[("map(x -> x^2, [1, 2, 3])", "[1, 4, 9]"), ("map(f, {a, b}, 0)", "{f(a, 0), f(b, 0)}")],
        |interpreter, args| map(interpreter, args, 1),
    )
    .indices(MAP_MODES),
    Builtin::new(
        Home::Core,
        "map2(f, a, e, ...)",
        "As map, with the operand as the second argument.",
        &[("map2(op, 1, [[a, b], [c, d]])", "[a, c]")],
        |interpreter, args| map(interpreter, args, 2),
    )
    .indices(MAP_MODES),
    Builtin::new(
        Home::Core,
        "select(f, e, ...)",
        "e with only the operands for which f is true. An array keeps its size, with NULL in the gaps, unless the index is flatten. The other indices are those of map.",
        &[("select(x -> x > 1, [3, 1, 2])", "[3, 2]")],
        |interpreter, args| partition(interpreter, args, &[true]),
    )
    .indices(SELECT_MODES),
    Builtin::new(
        Home::Core,
        "remove(f, e, ...)",
        "e without the operands for which f is true.",
        &[("remove(type, {1, a}, integer)", "{a}")],
        |interpreter, args| partition(interpreter, args, &[false]),
    )
    .indices(SELECT_MODES),
    Builtin::new(
        Home::Core,
        "selectremove(f, e, ...)",
        "The results of select and of remove.",
        &[("selectremove(type, [1, 2, 3], odd)", "[1, 3], [2]")],
        |interpreter, args| partition(interpreter, args, &[true, false]),
    )
    .indices(SELECT_MODES),
    Builtin::new(
        Home::Core,
        "andmap(f, e, ...)",
        "Whether f is true for every operand of e.",
        &[("andmap(type, [1, 3], odd)", "true")],
        |interpreter, args| finds(interpreter, args, false),
    )
    .indices(&["::posint"]),
    Builtin::new(
        Home::Core,
        "ormap(f, e, ...)",
        "Whether f is true for some operand of e.",
        &[("ormap(type, [1, 3], even)", "false")],
        |interpreter, args| finds(interpreter, args, true),
    )
    .indices(&["::posint"]),
    Builtin::new(
        Home::LIBRARY,
        "zip(f, u, v, filler?)",
        "f applied to the items of u and v in pairs. With a filler, the shorter is lengthened.",
        &[("zip(`*`, [1, 2, 3], [4, 5])", "[4, 10]"), ("zip(`+`, [1, 2, 3], [4], 0)", "[5, 2, 3]")],
        zip,
    )
    .indices(&["!inplace", "!fold=", "!reduce=", "!scan="]),
    Builtin::new(
        Home::LIBRARY,
        "foldl(f, start, ...)",
        "f(f(start, a), b) and so on through the arguments.",
        &[("foldl(f, 0, a, b)", "f(f(0, a), b)")],
        |interpreter, args| {
            args[2..]
                .iter()
                .try_fold(args[1].clone(), |total, item| call_flat(interpreter, &args[0], [total, item.clone()]))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "foldr(f, start, ...)",
        "f(a, f(b, start)) and so on through the arguments.",
        &[("foldr(f, 0, a, b)", "f(a, f(b, 0))")],
        |interpreter, args| {
            args[2..]
                .iter()
                .try_rfold(args[1].clone(), |total, item| call_flat(interpreter, &args[0], [item.clone(), total]))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "apply(f, ...)",
        "f applied to the other arguments.",
        &[("apply(f, 1, 2)", "f(1, 2)")],
        |interpreter, args| interpreter.call(&args[0], &args[1..]),
    ),
    Builtin::new(
        Home::Core,
        "overload(...)",
        "Of a list of procedures, the procedure that tries them in turn. One with option overload that fails with \
         \"invalid input\" leaves the call to the next; with overload(callseq_only), only if its parameters refuse it.",
        &[("f := overload([proc(n::even) option overload; n/2 end, n -> 3*n + 1]): f(6), f(3)", "3, 10")],
        overload,
    )
    .indices(&["::equation"]),
    Builtin::new(
        Home::Core,
        "unapply(e, ...)",
        "The procedure that gives e, with the names that follow, or a list of them, as its parameters.",
        &[("unapply(x^2 + y, x, y)(3, 1)", "10")],
        unapply,
    ),
    Builtin::new(
        Home::Core,
        "~(...)",
        "f~(a, b) and a +~ b apply f or the operator item by item; what is no container is used each time.",
        &[("[1, 2] *~ [3, 4]", "[3, 8]"), ("f~([a, b], 0)", "[f(a, 0), f(b, 0)]")],
        elementwise,
    )
    .indices(&["::anything"]),
];

pub fn has_mode(args: Args, mode: &str) -> bool {
    let is_on = |index: &Value| matches!(index.as_equation(), Some((key, value)) if key.as_text() == Some(mode) && *value == Value::TRUE);
    args.index.iter().any(|index| index.as_text() == Some(mode) || is_on(index))
}

/// The position of the container among the arguments: that which the index gives, or else the `usual` one.
fn place_of_container(args: Args, usual: usize) -> Result<usize> {
    let given = args.index.iter().find_map(Value::as_i64).and_then(|place| usize::try_from(place).ok());
    Some(given.unwrap_or(usual)).filter(|place| (1..args.len()).contains(place)).ok_or_else(|| args.missing(args.len()))
}

/// The list that stands in for the argument at `place`, if that is a module with a `ModuleIterator`.
pub fn listed(interpreter: &mut Interpreter, args: Args, place: usize) -> Result<Option<Value>> {
    match Cursor::list(interpreter, &args[place])? {
        Some(_) if has_mode(args, "inplace") => Err(Error::unsupported(
            "gj does not have %1[inplace] for this container",
            [Value::symbol(args.procedure_name())],
        )),
        items => Ok(items),
    }
}

/// What a procedure goes through for the argument at `place`.
pub fn container(interpreter: &mut Interpreter, args: Args, place: usize) -> Result<Value> {
    interpreter.refuse_outcome(&args[place])?;
    match interpreter.look_through(&args[place]) {
        Value::Module(_) if let Some(items) = listed(interpreter, args, place)? => Ok(items),
        held => Ok(held),
    }
}

/// Calls `args[0]` on the other arguments, with an operand in place of the container.
struct Caller<'a> {
    function: &'a Value,
    arguments: Vec<Value>,
    place: usize,
}

impl<'a> Caller<'a> {
    fn new(args: Args<'a>, place: usize) -> Self {
        Self { function: &args.values[0], arguments: args[1..].to_vec(), place: place - 1 }
    }

    fn call(&mut self, interpreter: &mut Interpreter, operand: &Value) -> Result<Value> {
        interpreter.watch.poll()?;
        self.arguments[self.place].replace_with(operand.quick_clone());
        if operand.as_sequence().len() == 1 {
            interpreter.call(self.function, &self.arguments)
        } else {
            interpreter.call(self.function, Value::sequence(self.arguments.clone()).as_sequence())
        }
    }

    fn holds(&mut self, interpreter: &mut Interpreter, operand: &Value) -> Result<bool> {
        let verdict = self.call(interpreter, operand)?;
        interpreter.is_true(&verdict)
    }
}

fn map(interpreter: &mut Interpreter, args: Args, usual_place: usize) -> Result<Value> {
    let place = place_of_container(args, usual_place)?;
    if let Some(result) = interpreter.delegate(&args[place], args) {
        return result;
    }
    // To an object, map2 is map[2].
    if usual_place == 2 && args[place].is_object() {
        let mut index = args.index.to_vec();
        index.extend((!index.iter().any(Value::is_integer)).then_some(Value::Int(2)));
        if let Some(result) = interpreter.ask(&args[place], "map", &index, &args) {
            return result;
        }
    }
    let (subject, mut caller) = (container(interpreter, args, place)?, Caller::new(args, place));
    if args.index.is_empty() {
        return map_operands(&subject, &args[place], &mut |operand| caller.call(interpreter, operand));
    }
    let source = if has_mode(args, "indices") { indices_as_entries(args, place, &subject)? } else { subject.clone() };
    if let Some(reduction) = Reduction::of_index(args)? {
        let is_whole = source.is_atomic() && !matches!(source, Value::Table(_) | Value::Array(_));
        let operands = if is_whole { args[place].clone() } else { interpreter.items_to_visit(&source)? };
        let images = operands.as_sequence().iter().map(|operand| caller.call(interpreter, operand));
        let images = Value::sequence(images.try_vec()?);
        return reduction.of_container(interpreter, &subject, images.as_sequence());
    }
    let result = map_operands(&source, &args[place], &mut |operand| caller.call(interpreter, operand))?;
    if has_mode(args, "inplace") { overwrite(interpreter, &subject, result) } else { Ok(result) }
}

/// A container like `subject`, in which each entry is its own index.
fn indices_as_entries(args: Args, place: usize, subject: &Value) -> Result<Value> {
    let pairs = subject.indexed_entries().ok_or_else(|| args.invalid(place, "a table, an array or a list"))?;
    let keys = pairs.into_iter().map(|(key, _)| key);
    let Value::Table(table) = subject else { return in_shape_of(subject, keys.collect()) };
    let copy = table.without_entries()?;
    keys.for_each(|key| drop(copy.set(key.as_sequence(), key.clone())));
    Ok(Value::Table(copy))
}

/// Gives a table or an array the entries of `changed`. Any other value cannot change, so `changed` takes its place.
pub fn overwrite(interpreter: &mut Interpreter, subject: &Value, changed: Value) -> Result<Value> {
    match (subject, &changed) {
        (Value::Array(array), Value::Array(new)) if array.len() == new.len() => (0..array.len())
            .filter(|&at| array.is_independent(at))
            .try_for_each(|at| array.assign_at(at, new.at(at)))?,
        (Value::Array(_), _) => return Err(Error::unsupported("gj cannot shorten an array in place", [])),
        (Value::Table(table), Value::Table(new)) => {
            for (key, _) in table.pairs() {
                let entry = new.storage().stored(key.as_sequence());
                interpreter.store_in_table(table.storage(), key.as_sequence(), entry)?;
            }
        }
        _ => return Ok(changed),
    }
    Ok(subject.clone())
}

/// `subject` with each operand changed. It is what the argument `given` holds.
pub fn map_operands(subject: &Value, given: &Value, call: &mut dyn FnMut(&Value) -> Result<Value>) -> Result<Value> {
    match subject {
        Value::Table(table) => table.map(call),
        Value::Array(array) => array.map(call),
        Value::List(items) | Value::Set(items) => {
            let mut results = ItemsBuilder::with_capacity(items.len())?;
            items.iter().try_for_each(|item| results.push(call(item)?))?;
            Ok(if let Value::Set(_) = subject { results.into_set() } else { results.into_list() })
        }
        Value::Series(series) => {
            let terms =
                series.terms.iter().map(|(coefficient, power)| Result::Ok((call(coefficient)?, *power))).try_vec()?;
            Ok(Value::series(series.variable.clone(), terms, series.order))
        }
        _ if subject.is_atomic() => call(given),
        _ => subject.with_operands(subject.operands().iter().map(call).try_vec()?),
    }
}

/// An entry that is a sequence, or NULL, counts as one.
fn operands_to_test<'a>(interpreter: &Interpreter, container: &'a Value, by_column: bool) -> Result<Cow<'a, [Value]>> {
    Ok(Cow::Owned(match container {
        Value::List(items) | Value::Set(items) => return Ok(Cow::Borrowed(items)),
        Value::Array(array) if by_column => array.entries_by_column(),
        Value::Array(array) => array.entries(),
        Value::Table(table) => table.pairs().into_iter().map(|(_, entry)| entry).collect(),
        _ => interpreter.items_to_visit(container)?.as_sequence().to_vec(),
    }))
}

/// For each of `wanted`, the container with the operands for which the test gives that answer.
fn partition(interpreter: &mut Interpreter, args: Args, wanted: &[bool]) -> Result<Value> {
    let place = place_of_container(args, 1)?;
    if let Some(result) = interpreter.delegate(&args[place], args) {
        return result;
    }
    let (subject, mut caller) = (container(interpreter, args, place)?, Caller::new(args, place));
    let reduction = Reduction::of_index(args)?;
    let closes_up = reduction.is_some() || has_mode(args, "flatten");
    let operands = operands_to_test(interpreter, &subject, closes_up)?;
    let indices = has_mode(args, "indices").then(|| indices_as_entries(args, place, &subject)).transpose()?;
    let keys = indices.as_ref().map(|indices| operands_to_test(interpreter, indices, closes_up)).transpose()?;
    // A gap that an earlier selection left in an array belongs to neither part.
    let verdict = |(tested, operand): (&Value, &Value)| match subject {
        Value::Array(_) if operand.is_null() => Ok(None),
        _ => caller.holds(interpreter, tested).map(Some),
    };
    let verdicts = keys.as_ref().unwrap_or(&operands).iter().zip(&*operands).map(verdict).try_vec()?;
    let mut parts = Vec::new();
    for &wanted in wanted {
        let chosen = operands.iter().zip(&verdicts).map(|(own, &verdict)| (verdict == Some(wanted)).then_some(own));
        let kept = || chosen.clone().flatten().map(Value::quick_clone).collect::<Vec<_>>();
        parts.push(match &subject {
            _ if let Some(reduction) = &reduction => reduction.of_container(interpreter, &subject, &kept())?,
            Value::Set(_) => Value::sorted_set(kept()),
            Value::String(_) => Value::string(chosen.flatten().filter_map(Value::as_text).collect::<String>()),
            Value::Array(array) if closes_up => {
                Array::vector(if array.bounds().len() == 1 { array.kind } else { ArrayKind::Array }, kept())
            }
            Value::Array(array) => array.with_entries(chosen.map(|own| own.cloned().unwrap_or_default()).collect()),
            Value::Table(table) => {
                let copy = table.without_entries()?;
                for ((key, entry), _) in table.pairs().into_iter().zip(chosen).filter(|(_, own)| own.is_some()) {
                    copy.set(key.as_sequence(), entry);
                }
                Value::Table(copy)
            }
            _ if subject.header().is_none() && !verdicts.contains(&Some(wanted)) => Value::Null,
            _ => subject.with_operands(kept())?,
        });
    }
    if reduction.is_none() && has_mode(args, "inplace") {
        parts[0] = overwrite(interpreter, &subject, std::mem::take(&mut parts[0]))?;
    }
    Ok(Value::sequence(parts))
}

/// `verdict` if the test gives that for some operand, and otherwise its opposite.
fn finds(interpreter: &mut Interpreter, args: Args, verdict: bool) -> Result<Value> {
    let place = place_of_container(args, 1)?;
    if let Some(result) = interpreter.delegate(&args[place], args) {
        return result;
    }
    let (subject, mut caller) = (interpreter.look_through(&args[place]), Caller::new(args, place));
    // The items may have no end, so they are not listed.
    if let Some(cursor) = Cursor::open(interpreter, &subject)? {
        while let Some(item) = cursor.advance(interpreter, None)? {
            if caller.holds(interpreter, &item)? == verdict {
                return Ok(verdict.into());
            }
        }
        return Ok((!verdict).into());
    }
    let is_whole = subject.is_atomic() && subject.is_scalar();
    let operands = if is_whole { subject } else { interpreter.items_to_visit(&args[place])? };
    for operand in operands.as_sequence() {
        if caller.holds(interpreter, operand)? == verdict {
            return Ok(verdict.into());
        }
    }
    Ok((!verdict).into())
}

/// The items of a list, set or array, row by row.
fn contents(value: &Value) -> Option<Vec<Value>> {
    if let Value::Array(array) = value { Some(array.entries()) } else { value.as_items().map(<[Value]>::to_vec) }
}

pub fn in_shape_of(model: &Value, items: Vec<Value>) -> Result<Value> {
    Ok(match model {
        Value::Array(array) if array.len() == items.len() => array.with_entries(items),
        Value::Array(array) if array.bounds().len() == 1 => Array::vector(array.kind, items),
        _ => model.same_container(fitting(items)?),
    })
}

fn zip(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (left, right) = (args.read(1, "a list or an array", contents)?, args.read(2, "a list or an array", contents)?);
    let length = if args.len() == 4 { left.len().max(right.len()) } else { left.len().min(right.len()) };
    let item = |items: &[Value], at: usize| items.get(at).unwrap_or_else(|| &args[3]).clone();
    let results = (0..length).map(|at| call_flat(interpreter, &args[0], [item(&left, at), item(&right, at)]));
    in_shape_of(&args[1], results.try_vec()?)
}

fn unapply(_: &mut Interpreter, args: Args) -> Result<Value> {
    let names = if let [Value::List(names)] = &args[1..] { names } else { &args[1..] };
    let untyped = |name: &Value| name.as_binary(crate::expr::Operator::TypeTest).map_or(name, |typed| typed.0).clone();
    let names: Vec<Value> = names.iter().map(untyped).collect();
    if let Some(position) = (0..names.len()).find(|&at| !names[at].is_name() || names[..at].contains(&names[at])) {
        return Err(args.rejected(position + 1, "a name that is not among those before it", &names[position]));
    }
    Procedure::from_expression(&args[0], &names)
}

/// What it makes calls it again, as `overload[procname = implementations](args)`.
fn overload(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let Some((name, implementations)) = args.index.first().and_then(Value::as_equation) else {
        let mut procedures = Vec::new();
        for position in 0..args.len().max(1) {
            for given in args.read(position, "", |given| Some(given.as_list().unwrap_or(given.as_sequence())))? {
                match interpreter.look_through(given) {
                    procedure @ Value::Procedure(_) => procedures.push(procedure),
                    _ => return Err(args.invalid(position, "a procedure or a list of procedures")),
                }
            }
        }
        return Ok(Procedure::overloaded(Value::list(procedures)));
    };
    for implementation in implementations.operands() {
        let option = if let Value::Procedure(own) = &implementation { own.overload_option() } else { None };
        // An error in the body has a place, and one in the parameters has none yet.
        let moves_on = |error: &Error| option.is_some_and(|own| own.is_name() || error.trace.is_empty());
        match interpreter.call_as(&implementation, name, &args) {
            Err(error) if error.is_invalid_input() && moves_on(&error) => {}
            outcome => return outcome,
        }
    }
    let name = if name.is_name() { name.clone() } else { Value::symbol("unknown") };
    let call = Value::call(name.clone(), args.to_vec());
    Err(Error::new("invalid input: no implementation of %1 matches the arguments in the call %2", [name, call]))
}

fn elementwise(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let [function] = args.index else { return Err(Error::text("invalid input: `~` needs the procedure as its index")) };
    if let Some(fence) = args.iter().position(|argument| argument.is_symbol(FENCE)) {
        let sides = [&args[..fence], &args[fence + 1..]];
        let operands = sides.map(|side| if let [only] = side { only.clone() } else { Value::list(side.to_vec()) });
        let result = item_by_item(interpreter, function, args.with_values(&operands))?;
        // A sequence is the weakest container: beside any other, the result has the form of that.
        return Ok(match sides {
            [[_], [_]] => result,
            [[only], _] | [_, [only]] if let Value::Set(_) = only => Value::set([result.contents()]),
            [[only], _] | [_, [only]] if matches!(only, Value::List(_) | Value::Array(_)) => result,
            _ => result.contents(),
        });
    }
    item_by_item(interpreter, function, args)
}

fn item_by_item(interpreter: &mut Interpreter, function: &Value, args: Args) -> Result<Value> {
    let containers: Vec<_> = args.iter().map(contents).collect();
    let is_array = |value: &&Value| matches!(value, Value::Array(_));
    let model = args.iter().find(is_array).or_else(|| args.iter().find(|value| value.as_list().is_some()));
    let Some(length) = containers.iter().flatten().map(Vec::len).next() else {
        let is_table = |place: &usize| matches!(interpreter.look_through(&args[*place]), Value::Table(_));
        let places = Vec::from_iter((0..args.len()).filter(is_table));
        for &place in &places {
            if let Value::Table(table) = interpreter.look_through(&args[place])
                && !matches!(table.indexing, None | Some(Indexing::Symmetric))
            {
                let message = "an elementwise operation changes only the stored entries of a table; \
                               its indexing function still gives the others";
                interpreter.report_gap(message.into(), || message.into())?;
            }
        }
        return match places[..] {
            [_, _, ..] => entry_by_entry(interpreter, function, args),
            [place] => {
                let values = [args.index, &args].concat();
                let mut mapping = args.with_values(&values);
                mapping.index = &[];
                map(interpreter, mapping, place + 1)
            }
            [] => interpreter.call(function, &args),
        };
    };
    if containers.iter().flatten().any(|items| items.len() != length) {
        return Err(Error::text(
            "dimension bounds must be the same for all container objects in an elementwise operation",
        ));
    }
    let results = (0..length).map(|at| {
        interpreter.watch.poll()?;
        let arguments =
            args.iter().zip(&containers).map(|(own, items)| items.as_ref().map_or(own, |items| &items[at]).clone());
        interpreter.call(function, Value::sequence(arguments).as_sequence())
    });
    let results = results.try_vec()?;
    Ok(match model {
        Some(model) => in_shape_of(model, results)?,
        None => Value::set(fitting(results)?),
    })
}

/// For several tables, which must have the same indices.
fn entry_by_entry(interpreter: &mut Interpreter, function: &Value, args: Args) -> Result<Value> {
    let table_in = |argument: &Value| match interpreter.look_through(argument) {
        Value::Table(table) => Some(table),
        _ => None,
    };
    let tables = Vec::from_iter(args.iter().map(table_in));
    let model = tables.iter().flatten().next().expect("some argument is a table");
    let unlike = || Error::text("the tables in an elementwise operation must have the same indices");
    if tables.iter().flatten().any(|table| table.len() != model.len()) {
        return Err(unlike());
    }
    let result = model.without_entries()?;
    for (key, _) in model.pairs() {
        interpreter.watch.poll()?;
        let mut arguments = Vec::new();
        for (argument, table) in args.iter().zip(&tables) {
            let entry = table.as_ref().map_or(Some(argument.clone()), |own| own.storage().stored(key.as_sequence()));
            arguments.push(entry.ok_or_else(unlike)?);
        }
        result.set(key.as_sequence(), interpreter.call(function, Value::sequence(arguments).as_sequence())?);
    }
    Ok(Value::Table(result))
}
