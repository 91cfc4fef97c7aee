//! The old `array`, `matrix` and `vector`, which are tables with bounds, and `evalm`.

use super::fill::{self, entry_at, from_one, nested_extents, range_bounds};
use crate::algebra::matrix::{self, Matrix};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Array, ArrayKind, Error, Indexing, Result, Table, Value};
use crate::limits::{self, Arrange, TryVec, deep};
use std::rc::Rc;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "array(...)",
        "A table with bounds, from its index ranges, nested lists or a list of equations, and perhaps one of sparse, \
         symmetric and identity. Its other entries are unassigned.",
        &[("a := array(0..2, [x, y]): a[1], a[2]", "y, a[2]")],
        array,
    ),
    Builtin::new(
        Home::Library(&["linalg"]),
        "matrix(m, n?, entries?)",
        "An array of m rows and n columns, from a list, a list of rows, a procedure of (i, j) or a constant.",
        &[("convert(matrix(2, 2, [1, 2, 3, 4]), listlist)", "[[1, 2], [3, 4]]")],
        |interpreter, args| sized(interpreter, args, 2),
    ),
    Builtin::new(
        Home::Library(&["linalg"]),
        "vector(n, entries?)",
        "An array of n entries, from a list, a procedure of the index or a constant.",
        &[("vector(3, i -> i^2)[3]", "9")],
        |interpreter, args| sized(interpreter, args, 1),
    ),
    Builtin::new(
        Home::Core,
        "evalm(e)",
        "The value of an expression in old arrays, where &* is the matrix product and a scalar in a sum stands for a \
         multiple of the identity.",
        &[("A := matrix([[1, 1], [0, 1]]): convert(evalm(A &* A - 1), listlist)", "[[0, 2], [0, 0]]")],
        |interpreter, args| match &evalm(interpreter, &args[0])? {
            Value::Array(array) => aged(array),
            scalar => Ok(scalar.clone()),
        },
    ),
];

/// An old array as a new one. An entry that is missing is an indexed `name`.
pub fn renewed(interpreter: &mut Interpreter, name: &Value, table: &Table) -> Result<Rc<Array>> {
    let bounds = table.bounds.clone().unwrap_or_default();
    let kind = match bounds[..] {
        [(1, _)] => ArrayKind::Column,
        [(1, _), (1, _)] => ArrayKind::Matrix,
        _ => ArrayKind::Array,
    };
    let array = Array::filled(kind, bounds, Value::ZERO)?;
    let name = if name.is_name() { name.clone() } else { Value::symbol("?") };
    for offset in 0..array.len() {
        let mut indices = array.indices_at(offset);
        if matches!(table.indexing, Some(Indexing::Symmetric)) {
            indices.arrange();
        }
        let entry = match table.get(&indices) {
            Some(entry) => Some(interpreter.evaluate(&entry)?),
            None => interpreter.entry_by_method(&name, table, &indices, true)?,
        };
        array.set_at(offset, entry.unwrap_or_else(|| Value::indexed(name.clone(), indices)));
    }
    Ok(array)
}

/// A new array as an old one.
pub fn aged(array: &Array) -> Result<Value> {
    let table = Table::new(None, Some(array.bounds().to_vec()));
    for offset in 0..array.len() {
        limits::poll()?;
        table.set(&array.indices_at(offset), array.at(offset));
    }
    Ok(Value::Table(table))
}

fn from_lists(table: &Table, bounds: &[(i64, i64)], items: &[Value]) -> Result<()> {
    // A table is not dense, so the lists are laid out in an array that has just the room for them.
    let mut extents = nested_extents(items);
    extents.truncate(bounds.len());
    let room: Vec<i128> = bounds.iter().map(|&(low, high)| i128::from(high) - i128::from(low) + 1).collect();
    if let ([length], [rows @ (1..), columns @ (1..)]) = (&extents[..], &room[..]) {
        let columns = (*columns).min((*length).max(1) as i128) as usize;
        extents = vec![length.div_ceil(columns).min((*rows).min(*length as i128) as usize), columns];
    }
    if !items.is_empty()
        && (extents.len() != room.len() || extents.iter().zip(&room).any(|(&used, &room)| used as i128 > room))
    {
        return Err(Error::text("the list does not fit the bounds of the array"));
    }
    let used = bounds.iter().zip(extents).map(|(&(low, _), extent)| (low, low.saturating_add(extent as i64 - 1)));
    let laid_out = Array::filled(ArrayKind::Array, used.collect(), Value::Null)?;
    if !items.is_empty() {
        fill::from_lists(&laid_out, items)?;
    }
    for (offset, entry) in laid_out.entries().into_iter().enumerate().filter(|(_, entry)| !entry.is_null()) {
        table.set(&laid_out.indices_at(offset), entry);
    }
    Ok(())
}

fn array(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (mut chain, mut bounds, mut items) = (Vec::new(), Vec::new(), None);
    for (position, argument) in args.iter().enumerate() {
        match (range_bounds(argument), argument.as_items()) {
            (Some(range), _) => bounds.push(range),
            (_, Some(given)) if items.is_none() => items = Some(given),
            _ if interpreter.is_indexing_function(argument) => chain.push(argument.clone()),
            _ => return Err(args.invalid(position, "a range of integers, a list, or an indexing function")),
        }
    }
    let equations = items.and_then(|items| items.iter().map(Value::as_equation).collect::<Option<Vec<_>>>());
    let is_key = |key: &Value| key.as_sequence().iter().all(Value::is_integer);
    let equations = equations.filter(|all| !all.is_empty() && all.iter().all(|(key, _)| is_key(key)));
    if bounds.is_empty() {
        bounds = match (&equations, items) {
            (Some(equations), _) => fill::bounds_of_keys(equations.iter().map(|(key, _)| *key)).unwrap_or_default(),
            (None, Some(items)) => from_one(&nested_extents(items)),
            (None, None) => return Err(Error::text("an array needs its bounds or its entries")),
        };
    }
    let table = Table::new(Indexing::of_chain(&chain, Some(&bounds))?, Some(bounds.clone()));
    match equations {
        None => from_lists(&table, &bounds, items.unwrap_or_default())?,
        Some(equations) => {
            for (key, entry) in equations {
                interpreter.store_in_table(&table, key.as_sequence(), Some(entry.clone()))?;
            }
        }
    }
    Ok(Value::Table(table))
}

fn sized(interpreter: &mut Interpreter, args: Args, dimensions: usize) -> Result<Value> {
    let (bounds, initial) = match &args[..] {
        [only] if !only.is_integer() => {
            let source = super::array_argument(interpreter, args, 0)?;
            let (rows, columns) = source.shape().ok_or_else(|| args.invalid(0, "a list or a matrix"))?;
            let (extents, entries) = match (only, dimensions, source.kind) {
                (Value::List(items), 1, _) => (vec![items.len()], items.to_vec()),
                (_, 1, _) => (vec![source.len()], source.entries()),
                (Value::List(_), _, ArrayKind::Column) => (vec![1, rows], source.entries()),
                _ => (vec![rows, columns], source.entries()),
            };
            return aged(&Array::new(ArrayKind::Array, from_one(&extents), entries));
        }
        _ => (from_one(&(0..dimensions).map(|at| args.count(at)).try_vec()?), args.get(dimensions)),
    };
    let table = Table::new(None, Some(bounds.clone()));
    match initial {
        None => {}
        Some(Value::List(items)) => from_lists(&table, &bounds, items)?,
        Some(rule) => {
            let layout = Array::filled(ArrayKind::Array, bounds, Value::ZERO)?;
            for indices in (0..layout.len()).map(|offset| layout.indices_at(offset)) {
                table.set(&indices, entry_at(interpreter, rule, &indices)?);
            }
        }
    }
    Ok(Value::Table(table))
}

/// A scalar, or a new array.
fn evalm(interpreter: &mut Interpreter, value: &Value) -> Result<Value> {
    limits::poll()?;
    if let Some(array) = super::array_like(interpreter, value)? {
        return Ok(Value::Array(array));
    }
    let mut all = |parts: &[Value]| deep(|| parts.iter().map(|part| evalm(interpreter, part)).try_vec());
    match value {
        Value::Sum(_) => all(&value.summands())?.iter().try_fold(Value::ZERO, |total, term| add(&total, term)),
        _ if let Some((base, exponent)) = value.as_power() => {
            matrix::power(&all(std::slice::from_ref(base))?[0], exponent)
        }
        Value::Product(_) => {
            let factors = all(&value.multiplicands())?;
            if factors.iter().filter(|factor| matches!(factor, Value::Array(_))).count() > 1 {
                return Err(Error::text("use the &* operator for matrix or vector multiplication"));
            }
            factors.iter().try_fold(Value::ONE, |product, factor| product.mul(factor))
        }
        Value::Call(call) => match (call.head.as_text(), &all(&call.arguments)?[..]) {
            (Some("&*" | "."), factors)
                if factors.is_empty() || factors.iter().any(|factor| matches!(factor, Value::Array(_))) =>
            {
                factors.iter().try_fold(Value::ONE, |product, factor| match (&product, factor) {
                    (Value::Array(left), Value::Array(right)) => multiply(left, right),
                    _ => product.mul(factor),
                })
            }
            (Some("transpose"), [Value::Array(array)]) => super::linear::transposed(array),
            (_, [Value::Array(array), rest @ ..]) => {
                array.map(|entry| interpreter.call(&call.head, &[std::slice::from_ref(entry), rest].concat()))
            }
            _ => Ok(value.clone()),
        },
        _ => Ok(value.clone()),
    }
}

fn add(a: &Value, b: &Value) -> Result<Value> {
    match (a, b) {
        (Value::Array(_), Value::Array(_)) => a.add(b),
        (Value::Array(vector), scalar) | (scalar, Value::Array(vector)) if vector.kind != ArrayKind::Matrix => {
            vector.map(|entry| entry.add(scalar))
        }
        _ => a.add(b),
    }
}

/// An old vector is a row where it stands before a matrix that it fits.
fn multiply(left: &Array, right: &Array) -> Result<Value> {
    match (left.kind, right.kind, Matrix::of(right)) {
        (ArrayKind::Column, ArrayKind::Matrix, Some(matrix)) if matrix.rows == left.len() => {
            let row = Array::new(ArrayKind::Row, from_one(&[left.len()]), left.entries());
            row.dot(right)
        }
        _ => left.dot(right),
    }
}
