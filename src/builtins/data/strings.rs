//! The procedures on texts that need no package.

use crate::eval::{Args, Builtin, Home, Interpreter, concatenate};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "cat(...)",
        "The texts of the arguments joined: a string if the first is one, otherwise a name, which keeps the index of the last.",
        &[("cat(\"a\", 1, b), cat(x, 1..2)", "\"a1b\", x1, x2")],
        cat,
    ),
    Builtin::new(
        Home::LIBRARY,
        "String(...)",
        "The texts of the arguments joined into a string.",
        &[("String(x, \" = \", 1/2)", "\"x = 1/2\"")],
        |_, args| {
            let text =
                |part: &Value| part.as_text().map_or_else(|| crate::print::try_one_line(part), |own| Ok(own.into()));
            let texts = args.iter().map(text).try_vec()?;
            crate::limits::check_text(texts.iter().map(String::len))?;
            Ok(Value::string(texts.concat()))
        },
    ),
    Builtin::new(
        Home::Core,
        "length(e)",
        "The number of characters of a text or of digits of an integer; for any other value, a measure of its size.",
        &[("length(\"abc\"), length(-1234)", "3, 4")],
        |_, args| Ok(length(&args[0], &mut Default::default()).into()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "substring(text, range)",
        "A part of a string or name.",
        &[("substring(\"banana\", 2..4)", "\"ana\"")],
        |interpreter, args| {
            let part = interpreter.select(&as_string(args, 0)?, &args[1..], false)?;
            Ok(match (&args[0], &part) {
                (Value::String(_), Value::String(_)) => part,
                (_, Value::String(text)) => Value::symbol(text),
                _ => args.unevaluated(),
            })
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "searchtext(pattern, text, range?)",
        "Where the pattern first stands in the text, or in that range of it, whatever the case; 0 if nowhere.",
        &[("searchtext(\"NAN\", \"banana\")", "3")],
        |interpreter, args| search(interpreter, args, str::to_ascii_lowercase),
    ),
    Builtin::new(
        Home::LIBRARY,
        "SearchText(pattern, text, range?)",
        "As searchtext, but the case matters.",
        &[("SearchText(\"NAN\", \"banana\")", "0")],
        |interpreter, args| search(interpreter, args, str::to_owned),
    ),
    Builtin::new(
        Home::LIBRARY,
        "lexorder(a, b)",
        "Whether the text a does not come after b.",
        &[("lexorder(ab, b)", "true")],
        |_, args| Ok((args.text(0)? <= args.text(1)?).into()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "numboccur(e, x)",
        "How often x, or a member of a list or set x, occurs in e at any depth.",
        &[("numboccur([1, 0, [1]], 1)", "2")],
        numboccur,
    ),
];

fn as_string(args: Args, position: usize) -> Result<Value> {
    if let string @ Value::String(_) = &args[position] {
        Ok(string.clone())
    } else {
        args.text(position).map(Value::string)
    }
}

/// What `||` cannot spell is joined as it prints, unless it is a range.
fn cat(_: &mut Interpreter, args: Args) -> Result<Value> {
    let spelt = |part: &Value| match part.as_text().is_some() || part.is_integer() || part.as_range().is_some() {
        true => Ok(part.clone()),
        false => crate::print::try_one_line(part).map(|text| Value::symbol(&text)),
    };
    let joined = |parts: &[Value]| concatenate(&parts.iter().map(spelt).try_vec()?);
    match &*args {
        [first @ .., Value::Indexed(last)] if first.first().is_none_or(Value::is_name) && last.head.is_name() => {
            let head = joined(&[first, std::slice::from_ref(&last.head)].concat())?;
            Ok(Value::indexed(head, last.arguments.iter().cloned()))
        }
        parts => joined(parts),
    }
}

/// As in Maple, a compound value counts its operands, and one for each of them and for itself.
fn length(value: &Value, known: &mut rustc_hash::FxHashMap<Value, number::Integer>) -> number::Integer {
    match value {
        Value::Int(0) => 0.into(),
        _ if let Some(n) = value.as_integer() => number::decimal_length(&n).into(),
        Value::String(text) => text.characters().into(),
        _ if let Some(text) = value.as_text() => text.chars().count().into(),
        _ if value.header().is_none() && !value.is_numeric() => 1.into(),
        _ if let Some(size) = known.get(value) => size.clone(),
        _ => {
            let operands = value.operands();
            let overhead = operands.len() + if value.as_items().is_some() { 3 } else { 1 };
            let size = operands.iter().fold(overhead.into(), |size: number::Integer, part| {
                size + crate::limits::deep(|| length(part, known))
            });
            known.insert(value.clone(), size.clone());
            size
        }
    }
}

fn search(interpreter: &mut Interpreter, args: Args, fold: fn(&str) -> String) -> Result<Value> {
    let text = as_string(args, 1)?;
    let part = if args.len() == 3 { interpreter.select(&text, &args[2..], false)? } else { text };
    let text = fold(part.as_text().ok_or_else(|| args.invalid(2, "a range of integers"))?);
    Ok(text.find(&fold(args.text(0)?)).map_or(0, |at| text[..at].chars().count() + 1).into())
}

fn numboccur(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    // Old code has the container first, as here, but some has it second.
    let is_swapped = args[0].header().is_none() && !args[0].is_object() && args[1].as_items().is_some();
    let (subject, targets) =
        if is_swapped { (&args[1], &args[..1]) } else { (&args[0], args[1].as_items().unwrap_or(&args[1..])) };
    let (mut count, mut pending) = (0usize, vec![interpreter.look_through(subject)]);
    while let Some(part) = pending.pop() {
        interpreter.watch.poll()?;
        match &part {
            _ if targets.contains(&part) => count += 1,
            Value::Array(_) | Value::Table(_) => {
                pending.extend(interpreter.items_to_visit(&part)?.as_sequence().iter().cloned())
            }
            Value::Module(_) if let Some(items) = crate::eval::Cursor::list(interpreter, &part)? => {
                pending.extend(items.operands())
            }
            _ if part.header().is_some() => pending.extend(part.operands()),
            _ => {}
        }
    }
    Ok(count.into())
}
