//! `convert`, and the conversions between containers and texts.

use crate::eval::{Args, Builtin, Cursor, Home, Interpreter};
use crate::expr::{Brackets, Error, Result, Table, Value, fitting};
use crate::limits::{Arrange, TryVec};
use crate::print;

const LIST_OPTIONS: &[&str] = &["nested", "dimension=", "=", "+", "*", "^"];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "convert(e, form, ...)",
        "e in another form. It calls the procedure named `convert/form`, which may be yours.",
        &[("convert([2, 1, 2], set)", "{1, 2}")],
        convert,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/list(e, ...)",
        "The operands, entries or characters as a list. With nested an array keeps its rows, with dimension = d it is split along that, and with `=` a table keeps its indices. With `+`, `*` or `^`, e is taken as a sum, product or power.",
        &[
            ("convert(a + b, list), convert(\"ab\", list)", "[a, b], [\"a\", \"b\"]"),
            ("convert(a*b, list, `+`), convert(a, list, `^`)", "[a*b], [a, 1]"),
        ],
        to_list,
    ).options(LIST_OPTIONS),
    Builtin::new(
        Home::LIBRARY,
        "convert/set(e, ...)",
        "The operands or entries as a set, with the options of convert/list.",
        &[("convert([2, 1], set)", "{1, 2}")],
        |interpreter, args| {
            let levels = if args.has_flag(1, "nested") { dimensions(&interpreter.look_through(&args[0])) } else { 1 };
            Ok(as_sets(&to_list(interpreter, args)?, levels))
        },
    ).options(LIST_OPTIONS),
    Builtin::new(
        Home::LIBRARY,
        "convert/+(e)",
        "The sum of the operands or entries.",
        &[("convert([2, 3], `+`)", "5")],
        |interpreter, args| Value::sum(items(interpreter, &args[0])?.as_sequence().to_vec()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/*(e)",
        "The product of the operands or entries.",
        &[("convert([2, 3], `*`)", "6")],
        |interpreter, args| Value::product(items(interpreter, &args[0])?.as_sequence().to_vec()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/and(e)",
        "Whether all operands are true.",
        &[("convert([true, 1 < 2], `and`)", "true")],
        |interpreter, args| interpreter.call_library("and", &args[0].operands()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/or(e)",
        "Whether any operand is true.",
        &[("convert([false, 1 < 2], `or`)", "true")],
        |interpreter, args| interpreter.call_library("or", &args[0].operands()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/multiset(e)",
        "The pairs [item, count] of a list, or [base, exponent] of a product.",
        &[("convert([b, a, b], multiset)", "[[b, 2], [a, 1]]")],
        multiset,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/table(e)",
        "A table of the items of a list or array. Nested lists of equal lengths give several indices.",
        &[("convert([a, b], table)[2]", "b")],
        |interpreter, args| {
            let is_nested = interpreter.has_type(&args[0], &Value::symbol("listlist"))?;
            let source = if is_nested { interpreter.call_library("Array", &args)? } else { args[0].clone() };
            let Value::Array(array) = source else { return interpreter.call_library("table", &args) };
            let table = Table::new(None, None);
            (0..array.len()).for_each(|at| drop(table.set(&array.indices_at(at), array.at(at))));
            Ok(Value::Table(table))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/integer(e)",
        "The integer that a number equals. It does not round.",
        &[("convert(2.0, integer)", "2")],
        |_, args| {
            let exact = match &args[0] {
                Value::Float(float) => float.to_rational()?.into(),
                other => other.clone(),
            };
            if exact.is_integer() { Ok(exact) } else { Err(args.invalid(0, "a number that equals an integer")) }
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/string(e)",
        "The text of a value.",
        &[("convert(x + 1, string)", "\"x+1\"")],
        |_, args| text_of(&args[0]).map(Value::string),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/symbol(e)",
        "The name with the text of a value.",
        &[("convert(\"ab\", symbol)", "ab")],
        to_symbol,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/name(e)",
        "The same as convert(e, symbol).",
        &[("convert(12, name)", "`12`")],
        to_symbol,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/global(e)",
        "e with each local name replaced by the global one of the same spelling.",
        &[("evalb(convert(convert(x, `local`), `global`) = x)", "true")],
        |_, args| {
            args[0].rewrite_outermost(&mut |part| Ok(part.as_symbol().map(Value::Symbol)))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/local(e)",
        "A new name that is spelt as e is.",
        &[("evalb(convert(x, `local`) = x)", "false")],
        |_, args| args.text(0).map(Value::fresh_name),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/bytes(e)",
        "The bytes of a text as a list, or the text of such a list.",
        &[("convert(\"ab\", bytes), convert([99], bytes)", "[97, 98], \"c\"")],
        bytes,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/equality(e)",
        "A relation as an equation.",
        &[("convert(a < b, equality)", "a = b")],
        |interpreter, args| {
            Ok(Value::equation(interpreter.call_library("lhs", &args)?, interpreter.call_library("rhs", &args)?))
        },
    ),
];

fn convert(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (form, index) =
        if let Value::Indexed(node) = &args[1] { (&node.head, &node.arguments[..]) } else { (&args[1], &[][..]) };
    let form = form.as_text().ok_or_else(|| args.invalid(1, "the name of a form"))?;
    let Some(hook) = interpreter.hook("convert", form) else {
        return Err(Error::unsupported("unrecognized conversion: %1", [args[1].clone()]));
    };
    let converter = if index.is_empty() { hook } else { Value::indexed(hook, index.to_vec()) };
    interpreter.call(&converter, &[&args[..1], &args[2..]].concat())
}

/// Those of a new or an old array; any other value has one.
fn dimensions(value: &Value) -> usize {
    match value {
        Value::Array(array) => array.bounds().len(),
        Value::Table(table) => table.bounds.as_ref().map_or(1, Vec::len),
        _ => 1,
    }
}

fn as_sets(lists: &Value, levels: usize) -> Value {
    match levels {
        0 | 1 => Value::set([lists.contents()]),
        _ => Value::set(lists.operands().iter().map(|inner| crate::limits::deep(|| as_sets(inner, levels - 1)))),
    }
}

fn to_list(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let held = interpreter.look_through(&args[0]);
    let (is_nested, count) = (args.has_flag(1, "nested"), dimensions(&held));
    let expected = ["+", "*", "^"].into_iter().find(|operator| args.has_flag(1, operator));
    let split = match (args.option(1, "dimension").filter(|own| !own.is_zero()), &held) {
        (Some(&Value::Int(own @ 1..)), Value::Array(_)) if own as usize <= count && !is_nested => {
            Some(own as usize - 1)
        }
        (Some(own), Value::Array(_)) => {
            let message = "invalid input: dimension must be from 0 to %1, and 0 with nested, but received %2";
            return Err(Error::new(message, [count.into(), own.clone()]));
        }
        _ => None,
    };
    match &held {
        _ if let Some(operator) = expected.filter(|&operator| held.type_name() != operator) => {
            Ok(Value::list(std::iter::once(args[0].clone()).chain((operator == "^").then_some(Value::ONE))))
        }
        Value::Array(array) if let Some(split) = split => {
            let bounds = array.bounds().to_vec();
            let mut indices: Vec<_> = bounds.iter().map(|&(low, high)| Value::range(low.into(), high.into())).collect();
            let slices = (bounds[split].0..=bounds[split].1).map(|index| {
                interpreter.watch.poll()?;
                indices[split] = index.into();
                array.select(&indices, Brackets::Square)
            });
            Ok(Value::list(fitting(slices.try_vec()?)?))
        }
        _ if is_nested && count > 1 => interpreter.call_library("convert/listlist", &args[..1]),
        Value::Table(table) if args.has_flag(1, "=") => {
            Ok(Value::list(table.pairs().into_iter().map(|(key, entry)| Value::equation(key, entry))))
        }
        _ => Ok(items(interpreter, &args[0])?.into_list()),
    }
}

/// The entries of an old array include those that are not assigned, and a table's come in the order of their indices.
fn items(interpreter: &mut Interpreter, value: &Value) -> Result<Value> {
    if let Some(list) = Cursor::list(interpreter, value)? {
        return Ok(list.contents());
    }
    let Value::Table(table) = interpreter.look_through(value) else { return interpreter.items_to_visit(value) };
    if let Some(&[(low, high)]) = table.bounds.as_deref()
        && crate::expr::Array::size_of(&[(low, high)]).is_ok()
    {
        let entry = |at: i64| table.get(&[at.into()]).unwrap_or_else(|| Value::indexed(value.clone(), [at.into()]));
        return fitting((low..=high).map(entry).collect()).map(Value::sequence);
    }
    let mut pairs = table.pairs();
    pairs.arrange_by(|a, b| a.0.cmp(&b.0));
    fitting(pairs.into_iter().map(|(_, entry)| entry).collect()).map(Value::sequence)
}

fn multiset(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let pairs: Vec<(Value, Value)> = match &super::container(interpreter, args, 0)? {
        Value::Table(table) => table.pairs(),
        Value::List(items) | Value::Set(items) => {
            let mut counts = indexmap::IndexMap::<&Value, usize>::new();
            items.iter().for_each(|item| *counts.entry(item).or_default() += 1);
            counts.into_iter().map(|(item, count)| (item.clone(), count.into())).collect()
        }
        product => {
            let pair = |factor: Value| {
                factor.as_power().map_or((factor.clone(), Value::ONE), |(base, power)| (base.clone(), power.clone()))
            };
            product.multiplicands().into_iter().map(pair).collect()
        }
    };
    Ok(Value::list(pairs.into_iter().map(|(item, count)| Value::list([item, count]))))
}

fn text_of(value: &Value) -> Result<String> {
    value.as_text().map_or_else(|| print::try_one_line(value), |text| Ok(text.into()))
}

fn to_symbol(_: &mut Interpreter, args: Args) -> Result<Value> {
    text_of(&args[0]).map(|text| Value::symbol(&text))
}

fn bytes(_: &mut Interpreter, args: Args) -> Result<Value> {
    if let Some(text) = args[0].as_text() {
        crate::limits::check_items("the list", text.len() as u128, size_of::<Value>())?;
        return Ok(Value::list_of(text.bytes().map(u32::from)));
    }
    let byte = |item: &Value| u8::try_from(item.as_i64()?).ok();
    let bytes: Vec<u8> =
        args.read(0, "a text, or a list of integers from 0 to 255", |list| list.as_list()?.iter().map(byte).collect())?;
    Ok(Value::string(
        String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect()),
    ))
}
