//! The bounds of arrays, and conversions between their kinds.

use super::{array_argument, construct, old};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Array, Result, Value};
use crate::limits::{self, TryVec, deep};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "upperbound(A, dimension?)",
        "The greatest index of an array or a list, in each dimension or in one.",
        &[("upperbound(Array(0..3, 2..5))", "3, 5")],
        |interpreter, args| for_dimensions(interpreter, args, |(_, high)| high.into()),
    ),
    Builtin::new(
        Home::Core,
        "lowerbound(A, dimension?)",
        "The least index of an array or a list, in each dimension or in one.",
        &[("lowerbound(Array(0..3, 2..5), 2)", "2")],
        |interpreter, args| for_dimensions(interpreter, args, |(low, _)| low.into()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "rtable_dims(A)",
        "The index ranges of an array.",
        &[("rtable_dims(<1, 2>)", "1 .. 2")],
        ranges,
    ),
    Builtin::new(
        Home::LIBRARY,
        "ArrayDims(A)",
        "The same as rtable_dims.",
        &[("ArrayDims(Array(0..2))", "0 .. 2")],
        ranges,
    ),
    Builtin::new(
        Home::Core,
        "convert/listlist(A)",
        "The entries of an array as nested lists, row by row.",
        &[("convert(<1, 2; 3, 4>, listlist)", "[[1, 2], [3, 4]]")],
        |interpreter, args| match &args[0] {
            Value::List(_) => Ok(args[0].clone()),
            _ => nested_lists(&*array_argument(interpreter, args, 0)?),
        },
    ),
    Builtin::new(
        Home::Core,
        "convert/Array(A, ...)",
        "The same as Array(A); the members of a set become the entries.",
        &[("convert([a], Array)", "Array(1 .. 1, [a])")],
        |interpreter, args| construct::array(interpreter, args.with_values(&with_set_as_list(args))),
    ),
    Builtin::new(
        Home::Core,
        "convert/Matrix(A, ...)",
        "The same as Matrix(A).",
        &[("convert([[a]], Matrix)", "Matrix(1, 1, [[a]])")],
        construct::matrix,
    ),
    Builtin::new(
        Home::Core,
        "convert/Vector(A, ...)",
        "The same as Vector(A); the members of a set become the entries.",
        &[("convert([a], Vector)", "Vector(1, [a])")],
        |interpreter, args| construct::vector(interpreter, args.with_values(&with_set_as_list(args))),
    )
    .indices(&["row", "column"]),
    Builtin::new(
        Home::Core,
        "convert/array(A)",
        "A list, a table or an array as an old array.",
        &[("convert([a, b], array)[2]", "b")],
        |interpreter, args| match interpreter.look_through(&args[0]) {
            Value::Table(table) if table.bounds.is_none() => {
                let equations = table.pairs().into_iter().map(|(key, entry)| Value::equation(key, entry));
                interpreter.call_library("array", &[Value::list(equations)])
            }
            Value::List(_) => interpreter.call_library("array", &args),
            _ => old::aged(&*array_argument(interpreter, args, 0)?),
        },
    ),
    Builtin::new(
        Home::Core,
        "convert/matrix(A)",
        "The same as matrix(A).",
        &[("type(convert(<1, 2; 3, 4>, matrix), matrix)", "true")],
        |interpreter, args| interpreter.call_library("matrix", &args),
    ),
    Builtin::new(
        Home::Core,
        "convert/vector(A)",
        "The same as vector(A).",
        &[("type(convert(<1, 2>, vector), vector)", "true")],
        |interpreter, args| interpreter.call_library("vector", &args),
    ),
];

/// A set of equations stays, since it gives entries by their indices.
fn with_set_as_list(args: Args) -> Vec<Value> {
    let mut arguments = args.to_vec();
    if let Value::Set(members) = &args[0]
        && (members.is_empty() || members.iter().any(|member| member.as_equation().is_none()))
    {
        arguments[0] = Value::list(members.iter().cloned());
    }
    arguments
}

fn ranges(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    for_dimensions(interpreter, args, |(low, high)| Value::range(low.into(), high.into()))
}

fn for_dimensions(interpreter: &mut Interpreter, args: Args, show: fn((i64, i64)) -> Value) -> Result<Value> {
    let bounds = match &interpreter.look_through(&args[0]) {
        Value::Array(array) => array.bounds().to_vec(),
        Value::Table(table) if let Some(bounds) = &table.bounds => bounds.clone(),
        Value::List(items) | Value::Set(items) => vec![(1, items.len() as i64)],
        Value::String(text) => vec![(1, text.chars().count() as i64)],
        _ => return Err(args.invalid(0, "an array, a list, a set or a string")),
    };
    if args.len() == 1 {
        return Ok(Value::sequence(bounds.into_iter().map(show)));
    }
    bounds.get(args.positive(1)? - 1).map(|&range| show(range)).ok_or_else(|| args.invalid(1, "one of the dimensions"))
}

fn nested_lists(array: &Array) -> Result<Value> {
    fn nest(entries: &[Value], extents: &[usize]) -> Result<Value> {
        let [extent, inner @ ..] = extents else { return Ok(entries[0].clone()) };
        limits::check_items("the list", *extent as u128, size_of::<Value>())?;
        let size = entries.len().checked_div(*extent).unwrap_or(0);
        let items = (0..*extent).map(|index| deep(|| nest(&entries[index * size..][..size], inner)));
        Ok(Value::list(items.try_vec()?))
    }
    nest(&array.entries(), &array.extents())
}
