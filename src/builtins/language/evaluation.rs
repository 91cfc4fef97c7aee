//! Evaluation, substitution and assignment on request.

use crate::algebra::calculus::diff::to_operator_form;
use crate::algebra::functions::KnownFunctions;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::code::{Code, Variable};
use crate::expr::{ArrayKind, Error, Memo, Operator, Result, Substitution, Symbol, Value};
use crate::limits::TryVec;
use crate::syntax::{Dialect, Reader, Source, tree};

pub const BUILTINS: &[Builtin] = &[
    Builtin::special(
        Home::Core,
        "eval(e, how?)",
        "e evaluated fully, or by n levels, or at the point that an equation, or a list or set of them, gives. eval[recurse] goes on until nothing changes.",
        &[("eval(x^2 + y, {x = 3, y = 1})", "10"), ("a := b: b := 2: eval(a, 1)", "b")],
        eval,
    )
    .indices(&["recurse"]),
    Builtin::new(
        Home::LIBRARY,
        "eval/reached(e)",
        "The locals and integers that e leads to through names, containers and procedures. Probability asks this.",
        &[("f := () -> a: a := [7]: `eval/reached`('f()')", "{7}")],
        |interpreter, args| {
            let reached = interpreter.reached_from(&args[0], None);
            Ok(Value::set(reached.into_iter().filter(|own| matches!(own, Value::Local(_) | Value::Int(_)))))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "eval/outcomes(e, locals, points)",
        "How Probability evaluates an event: once for each list of values of the locals. Its assignments are undone.",
        &[("t := convert(s, `local`): `eval/outcomes`('nops({t, 1})', [t], [[1], [2]])", "[[1], [2]]")],
        |interpreter, args| interpreter.evaluate_at_outcomes(&args[0], args.list(1)?, args.list(2)?),
    ),
    Builtin::new(
        Home::Core,
        "subs(e, ...)",
        "The last argument with the equations before it substituted: in turn, but those of one list or set at once. subs[eval] evaluates the result, and subs[inplace] changes an array itself.",
        &[("subs(x = 2, x^3 + y)", "y+8"), ("subs({a = b, b = a}, [a, b])", "[b, a]")],
        subs,
    )
    .indices(&["eval", "inplace", "..."]),
    Builtin::special(
        Home::Core,
        "evaln(name)",
        "The name, with only its indices evaluated.",
        &[("i := 2: T[i] := 5: evaln(T[i])", "T[2]")],
        |interpreter, args| interpreter.evaluate_to_name(&args[0]),
    ),
    Builtin::special(
        Home::Core,
        "assigned(name)",
        "Whether a name or an entry has a value.",
        &[("T[1] := 0: assigned(T[1]), assigned(T[2])", "true, false")],
        assigned,
    ),
    Builtin::new(
        Home::Core,
        "evalb(e)",
        "A relation decided, as far as it can be.",
        &[("evalb(1 + 1 = 2)", "true")],
        |interpreter, args| interpreter.evalb(&args[0]),
    ),
    Builtin::special(
        Home::Core,
        "if(condition, a, b)",
        "a if the condition holds, otherwise b; only that one is evaluated.",
        &[("`if`(1 < 2, yes, no)", "yes")],
        choose,
    ),
    Builtin::special(
        Home::LIBRARY,
        "ifelse(condition, a, b)",
        "Another name for `if`.",
        &[("ifelse(2 < 1, yes, no)", "no")],
        choose,
    ),
    Builtin::new(
        Home::Core,
        "assign(...)",
        "Makes assignments of equations, or of lists or sets of them; assign(name, value) also works.",
        &[("assign({a = 1, b = 2}): a + b", "3")],
        assign,
    ),
    Builtin::new(
        Home::Core,
        "unassign(...)",
        "Clears the names.",
        &[("a := 1: unassign('a'): a", "a")],
        |interpreter, args| {
            (0..args.len())
                .try_for_each(|position| interpreter.assign(args.name(position)?, args[position].clone()))
                .map(|()| Value::Null)
        },
    ),
    Builtin::new(
        Home::Core,
        "parse(text, ...)",
        "The expression that a string spells, not evaluated; with the option statement, it is run. offset = n skips n characters, and lastread = 'k' assigns the offset of what follows.",
        &[("parse(\"1 + 2*x\")", "2*x+1"), ("parse(\"a := 5\", statement): a", "5")],
        parse,
    )
    .options(&["statement", "offset=", "lastread="]),
    Builtin::new(
        Home::LIBRARY,
        "forget(f, ...)",
        "Drops the results that a procedure remembers, or the one for the given arguments.",
        &[("f := n -> n: f(1) := 7: forget(f): f(1)", "1")],
        forget,
    )
    .options(&["_", "subfunctions=false", "reinitialize=false"]),
    Builtin::new(
        Home::LIBRARY,
        "protect(...)",
        "Forbids assignment to the names.",
        &[("protect('a'): type(a, protected)", "true")],
        |interpreter, args| set_protection(interpreter, args, true),
    ),
    Builtin::new(
        Home::LIBRARY,
        "unprotect(...)",
        "Allows assignment to the names.",
        &[("unprotect('gamma'): gamma := 2: gamma", "2")],
        |interpreter, args| set_protection(interpreter, args, false),
    ),
    Builtin::special(
        Home::LIBRARY,
        "alias(...)",
        "Makes each name = value an abbreviation in the input that follows. Output is not abbreviated.",
        &[("alias(N = nops): N([a, b])", "2")],
        abbreviate,
    ),
    Builtin::special(Home::LIBRARY, "macro(...)", "The same as alias.", &[("macro(two = 2): two^3", "8")], abbreviate),
    Builtin::new(
        Home::Core,
        "type(e, t)",
        "Whether e has the type t, which may be structured.",
        &[
            ("type(3, posint)", "true"),
            ("type([1, a], list(integer))", "false"),
            ("type(x = 1, {list, name = integer})", "true"),
        ],
        |interpreter, args| Ok(interpreter.has_type(&args[0], &args[1])?.into()),
    ),
    Builtin::new(
        Home::Core,
        "typematch(e, pattern, result?)",
        "As type. If e matches, each name::t in the pattern is assigned its part, or else result gets the list of \
         the equations.",
        &[("typematch(x = 1..5, v::name = a::integer..b::integer), v, b", "true, x, 5")],
        typematch,
    ),
    Builtin::new(
        Home::Core,
        "whattype(...)",
        "The name of the basic type.",
        &[("whattype(a + b), whattype([])", "`+`, list")],
        |_, args| {
            let name = Value::symbol(Value::sequence(args.to_vec()).type_name());
            Ok(match &*args {
                [Value::Array(own)] if own.kind == ArrayKind::Row => Value::indexed(name, [Value::symbol("row")]),
                [Value::Array(own)] if own.kind == ArrayKind::Column => Value::indexed(name, [Value::symbol("column")]),
                _ => name,
            })
        },
    ),
];

fn typematch(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let result = (args.len() > 2).then(|| args.name(2)).transpose()?;
    let Some(pairs) = interpreter.match_type(&args[0], &args[1])? else { return Ok(Value::FALSE) };
    let mut pairs = pairs.into_iter();
    match result {
        Some(result) => {
            interpreter.assign(result, Value::list(pairs.map(|(name, part)| Value::equation(name, part))))?
        }
        None => pairs.try_for_each(|(name, part)| interpreter.assign(&name, part))?,
    }
    Ok(Value::TRUE)
}

fn choose(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    let holds = interpreter.condition(&args[0])?;
    interpreter.evaluate_code(&args[if holds { 1 } else { 2 }])
}

/// An equation, or a list, set or table of them.
fn replacements(interpreter: &Interpreter, equations: &Value) -> Option<Vec<(Value, Value)>> {
    if let Value::Table(table) = interpreter.look_through(equations) {
        return Some(table.pairs());
    }
    let equations = equations.as_items().unwrap_or(equations.as_sequence());
    let pair = |equation: &Value| equation.as_equation().map(|(left, right)| (left.clone(), right.clone()));
    equations.iter().map(pair).collect()
}

const EQUATIONS: &str = "an equation, or a list or set of equations";

fn subs(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let last = args.len() - 1;
    if let Some(result) = interpreter.delegate(&args[last], args) {
        return result;
    }
    let subject = super::listed(interpreter, args, last)?.unwrap_or_else(|| args[last].clone());
    let mut result = (0..last).try_fold(subject, |value, position| {
        let pairs = replacements(interpreter, &args[position]).ok_or_else(|| args.invalid(position, EQUATIONS))?;
        pairs.iter().try_for_each(|(target, _)| interpreter.refuse_outcome(target))?;
        Substitution::new(pairs).apply_guarded(&value, &mut KnownFunctions)
    })?;
    if super::has_mode(args, "eval") {
        result = evaluate_within(interpreter, &result)?;
    }
    if super::has_mode(args, "inplace") { super::overwrite(interpreter, &args[last], result) } else { Ok(result) }
}

fn evaluate_within(interpreter: &mut Interpreter, value: &Value) -> Result<Value> {
    match value {
        Value::Array(_) | Value::Table(_) => value.map_within(|entry| interpreter.evaluate(entry)),
        _ => interpreter.evaluate(value),
    }
}

/// Equations that do not lead in a circle are used up after as many rounds as there are of them.
fn at_point_repeatedly(interpreter: &mut Interpreter, mut value: Value, pairs: Vec<(Value, Value)>) -> Result<Value> {
    let (rounds, point) = (pairs.len() + 1, Substitution::new(pairs));
    let entries = |value: &Value| value.indexed_entries().filter(|_| value.as_items().is_none());
    for _ in 0..rounds {
        let next = at_point(interpreter, value.clone(), &point)?;
        if next == value || entries(&next).is_some_and(|own| Some(own) == entries(&value)) {
            return Ok(next);
        }
        value = next;
    }
    Err(Error::text("the equations of eval[recurse] lead in a circle"))
}

fn eval(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    let how = args.get(1).map(|code| interpreter.evaluate_code(code)).transpose()?;
    if let Some(Value::Int(levels @ 1..)) = how {
        // Reading a parameter is the first level.
        let spent =
            i64::from(matches!(args[0], Code::Variable(Variable::Parameter(..) | Variable::CapturedParameter(..))));
        let mut value = if let Code::Call(_) = args[0] {
            return interpreter.evaluate_code(&args[0]);
        } else {
            interpreter.quote(&args[0])?
        };
        for _ in spent..levels {
            let next = one_level(interpreter, &value, &mut Memo::default())?;
            if std::mem::replace(&mut value, next).is_same(&value) {
                break;
            }
        }
        return Ok(value);
    }
    let value = interpreter.evaluate_code(&args[0])?;
    let value = match &how {
        None => interpreter.evaluate(&value)?,
        Some(point) => {
            let mut pairs = replacements(interpreter, point).ok_or_else(|| args.rejected(1, EQUATIONS, point))?;
            pairs.iter().try_for_each(|(target, _)| interpreter.refuse_outcome(target))?;
            // A derivative must still be found once it is written with D.
            let derivatives = pairs.iter().filter(|(target, _)| target.as_call_of("diff").is_some());
            let operators = derivatives.map(|(target, new)| Result::Ok((to_operator_form(target)?, new.clone())));
            pairs.extend(operators.try_vec()?);
            let given = [value.clone(), point.clone()];
            let result = match args.index.iter().any(|index| index.as_text() == Some("recurse")) {
                true => at_point_repeatedly(interpreter, value, pairs)?,
                false => at_point(interpreter, value, &Substitution::new(pairs))?,
            };
            interpreter.report_real_domain("eval", &given, &result)?;
            result
        }
    };
    Ok(interpreter.look_through(&value))
}

fn at_point(interpreter: &mut Interpreter, value: Value, point: &Substitution) -> Result<Value> {
    let value = match interpreter.look_through(&value) {
        table @ Value::Table(_) => table,
        _ => value,
    };
    // A derivative whose variable moves is written with D, so that it has a value at the point.
    let is_moved = |part: &Value| part.as_call_of("diff").is_some() && point.moves_variable_of(part);
    let value = if value.any_within(is_moved) { to_operator_form(&value)? } else { value };
    let substituted = point.apply_evaluating(&value, interpreter)?;
    match &substituted {
        // An indefinite form that is not known has no value at the point, and the call waits.
        _ if matches!(substituted.as_call_of("eval"), Some([inner, _]) if *inner == value) => Ok(substituted),
        _ => evaluate_within(interpreter, &substituted),
    }
}

fn one_level(interpreter: &mut Interpreter, value: &Value, memo: &mut Memo) -> Result<Value> {
    memo.visit(value, |memo| match value {
        Value::Form(form) if form.operator == Operator::Uneval => Ok(form.operands[0].clone()),
        Value::Call(node) | Value::Indexed(node) => {
            let arguments = node.arguments.iter().map(|part| one_level(interpreter, part, memo)).try_vec()?;
            let rebuilt = value.with_operands(arguments)?;
            Ok(interpreter.stored(&rebuilt).unwrap_or(rebuilt))
        }
        _ => interpreter.stored(value).map_or_else(|| value.map_parts(|part| one_level(interpreter, part, memo)), Ok),
    })
}

fn assigned(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    if let Code::Index(index) = &args[0]
        && let Code::Variable(variable) = &index.head
        && let Some(table) = interpreter
            .look_at(variable, |held| if let Value::Table(table) = held { Some(table.clone()) } else { None })
    {
        return interpreter.with_values(&index.arguments, |this, indices| Ok(this.has_entry(&table, indices)?.into()));
    }
    match &interpreter.evaluate_to_name(&args[0])? {
        Value::Call(call) => Ok(match interpreter.look_through(&call.head) {
            Value::Procedure(procedure) => procedure.remembered.get().is_some_and(|table| table.stored(&call.arguments).is_some()),
            _ => false,
        }),
        Value::Indexed(node) if let Value::Table(table) = interpreter.look_through(&node.head) => {
            Ok(interpreter.has_entry(&table, &node.arguments)?)
        }
        name if name.is_name() => Ok(interpreter.is_assigned(name) || matches!(name, Value::Symbol(own) if interpreter.is_protected(*own) && interpreter.stored(name).is_some())),
        other => Err(args.rejected(0, "of type name", other)),
    }
    .map(Value::from)
}

fn assign(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    if let [name, values @ ..] = &*args
        && !values.is_empty()
        && (name.is_name() || matches!(name, Value::Call(_)))
    {
        return interpreter.assign(name, Value::sequence(values.to_vec())).map(|()| Value::Null);
    }
    let mut pending: Vec<(usize, &Value)> = args.iter().enumerate().rev().collect();
    while let Some((position, argument)) = pending.pop() {
        match (argument.as_equation(), argument.as_items()) {
            (Some((name, value)), _) => interpreter.assign(name, value.clone())?,
            (_, Some(items)) => pending.extend(items.iter().rev().map(|item| (position, item))),
            _ => return Err(args.invalid(position, EQUATIONS)),
        }
    }
    Ok(Value::Null)
}

fn parse(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let text = args.text(0)?;
    let skipped = match args.placed_option("offset") {
        Some((_, &Value::Int(offset @ 0..))) => offset as usize,
        Some((position, _)) => return Err(args.invalid(position, "of the form offset = nonnegint")),
        None => 0,
    };
    let source = Source::new("parse", &text[text.char_indices().nth(skipped).map_or(text.len(), |(at, _)| at)..]);
    let mut reader = Reader::new(source.clone(), Dialect::Modern);
    let statement = reader.next().transpose();
    let statement = statement.map_err(|error| Error::text(format!("incorrect syntax in parse: {}", error.message)))?;
    if let Some((position, name)) = args.placed_option("lastread") {
        if !name.is_name() {
            return Err(args.invalid(position, "of the form lastread = name"));
        }
        interpreter.assign(name, (skipped + source.text[..reader.offset()].chars().count()).into())?;
    }
    let Some(statement) = statement.map(|top| top.statement) else { return Ok(Value::Null) };
    match (args.has_flag(1, "statement"), &statement.kind) {
        (true, _) => interpreter.run_silently(&statement, &source),
        (_, tree::StatementKind::Expression(_)) => interpreter.quote_statement(&statement, &source),
        _ => Err(Error::text("incorrect syntax in parse: this is a statement, so it needs the option statement")),
    }
}

fn forget(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let Value::Procedure(procedure) = interpreter.look_through(&args[0]) else {
        return Err(args.invalid(0, "of type procedure"));
    };
    let arguments: Vec<Value> = args[1..].iter().filter(|argument| argument.as_equation().is_none()).cloned().collect();
    match interpreter.definition(&procedure)?.remembered.get() {
        Some(table) if arguments.is_empty() => table.clear(),
        Some(table) => drop(table.remove(&arguments)),
        None => {}
    }
    Ok(Value::Null)
}

fn set_protection(interpreter: &mut Interpreter, args: Args, protected: bool) -> Result<Value> {
    for position in 0..args.len() {
        let name = args.read(position, "of type symbol", |name| name.as_symbol().filter(|&name| name != Symbol::I))?;
        interpreter.set_protected(name, protected);
    }
    Ok(Value::Null)
}

fn abbreviate(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    for (position, code) in args.iter().enumerate() {
        let equation = interpreter.quote(code)?;
        let Some((name, meaning)) =
            equation.as_equation().and_then(|(name, meaning)| Some((name.as_symbol()?, meaning)))
        else {
            return Err(args.rejected(position, "of the form name = value", &equation));
        };
        let meaning = (meaning.as_symbol() != Some(name)).then(|| interpreter.evaluate(meaning)).transpose()?;
        interpreter.abbreviate(name, meaning);
    }
    Ok(Value::Null)
}
