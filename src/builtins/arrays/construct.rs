//! The constructors `Array`, `Matrix`, `Vector` and `rtable`, and the angle brackets.

use super::fill::{Recipe, from_one, nested_extents};
use crate::algebra::matrix::Matrix;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Array, ArrayKind, Error, Result, Value};
use crate::limits::TryVec;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "Array(...)",
        "A mutable array, from its index ranges and its entries: nested lists, a procedure of the indices, a constant, \
         a set of equations or another array. Other entries are 0, or as fill = value says.",
        &[("Array(0..3, i -> i^2)", "Array(0 .. 3, [0, 1, 4, 9])"), ("Array([[1, 2], [3]])[2, 2]", "0")],
        array,
    ),
    Builtin::new(
        Home::Core,
        "Matrix(...)",
        "A mutable matrix, from its sizes and its entries: rows of entries or of blocks, a procedure of (i, j), a \
         constant, a set of equations or another array. The options are fill, symbol, shape, scan and datatype.",
        &[
            ("Matrix(2, (i, j) -> i - j)", "Matrix(2, 2, [[0, -1], [1, 0]])"),
            ("Matrix(2, symbol = a, shape = symmetric)[2, 1]", "a[1, 2]"),
        ],
        matrix,
    ),
    Builtin::new(
        Home::Core,
        "Vector(...)",
        "A mutable column, or with Vector[row] a row, from its length and its entries, which are given as for Array.",
        &[("Vector(3, i -> 2^i)", "Vector(3, [2, 4, 8])"), ("Vector[row]([a, b])", "Vector[row](2, [a, b])")],
        vector,
    )
    .indices(&["row", "column"]),
    Builtin::new(
        Home::Core,
        "rtable(...)",
        "An Array, or with the option subtype a Matrix or a Vector.",
        &[("rtable(1..2, [a, b], subtype = Vector[row])", "Vector[row](2, [a, b])")],
        |interpreter, args| match args.option(0, "subtype") {
            Some(subtype) if subtype.is_symbol("Matrix") => matrix(interpreter, args),
            Some(subtype) if !subtype.is_symbol("Array") => vector(interpreter, args),
            _ => array(interpreter, args),
        },
    ),
    Builtin::new(
        Home::Core,
        "<,>(...)",
        "Entries, rows or blocks, one above the other: what <a, b> means.",
        &[("<1, 2; 3, 4>", "Matrix(2, 2, [[1, 2], [3, 4]])"), ("<a, b>", "Vector(2, [a, b])")],
        |_, args| angle_brackets(&args, ArrayKind::Column),
    ),
    Builtin::new(
        Home::Core,
        "<|>(...)",
        "Entries, columns or blocks, side by side: what <a | b> means.",
        &[("<<1, 2> | <3, 4>>", "Matrix(2, 2, [[1, 3], [2, 4]])")],
        |_, args| angle_brackets(&args, ArrayKind::Row),
    ),
];

pub fn array(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut recipe = Recipe::read(interpreter, args, 0)?;
    if recipe.bounds.is_empty() {
        recipe.bounds = match &recipe.initial {
            Some(Value::List(items)) => from_one(&nested_extents(items)),
            Some(Value::Array(source)) => source.bounds().to_vec(),
            None => vec![(1, 0)],
            _ => recipe.keyed_bounds().unwrap_or_default(),
        };
    }
    recipe.build(interpreter, ArrayKind::Array)
}

fn holds_array(items: &[Value]) -> bool {
    items.iter().any(|item| matches!(item, Value::Array(_)))
}

pub fn matrix(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut recipe = Recipe::read(interpreter, args, 2)?;
    if let Some(Value::List(items)) = recipe.initial.clone() {
        let rows = items.iter().map(Value::as_list).collect::<Option<Vec<_>>>().unwrap_or_else(|| vec![&items[..]]);
        Array::size_of(&from_one(&[rows.len(), rows.iter().map(|row| row.len()).max().unwrap_or(0)]))?;
        if rows.iter().any(|row| holds_array(row)) {
            let rows = rows.iter().map(|row| Result::Ok(joined(row, ArrayKind::Row, true)?.into_value()));
            recipe.initial = Some(joined(&rows.try_vec()?, ArrayKind::Column, true)?.into_value());
        }
    }
    // The size that the entries need.
    let (rows, columns) = match &recipe.initial {
        Some(Value::List(items)) => match nested_extents(items)[..] {
            [lines, length, ..] if recipe.scans_columns() => (length, lines),
            [lines, length, ..] => (lines, length),
            _ if !recipe.bounds.is_empty() || items.is_empty() => (0, 0),
            _ => (if recipe.is_diagonal() { items.len() } else { 1 }, items.len()),
        },
        Some(Value::Array(source)) => match (source.extents().len(), source.kind) {
            (1, _) if recipe.is_diagonal() => (source.len(), source.len()),
            (1, ArrayKind::Array) => (1, source.len()),
            _ => source.shape().ok_or_else(|| Error::text("a Matrix has only two dimensions"))?,
        },
        _ if !recipe.bounds.is_empty() => (0, 0),
        None => (0, 0),
        Some(_) => match recipe.keyed_bounds().as_deref() {
            Some(&[(_, rows @ 0..), (_, columns @ 0..)]) => (rows as usize, columns as usize),
            _ => return Err(args.invalid(0, "a size, a list or an array")),
        },
    };
    match recipe.bounds[..] {
        [] => recipe.bounds = from_one(&[rows, columns]),
        [(_, height)] => recipe.bounds.push((1, height.max(columns as i64))),
        _ => {}
    }
    recipe.build(interpreter, ArrayKind::Matrix)
}

pub fn vector(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut recipe = Recipe::read(interpreter, args, 1)?;
    let named = |word: &str| {
        let mut orientations = args.index.iter().chain(args.option(0, "orientation")).chain(args.option(0, "subtype"));
        orientations.any(|own| own.as_text() == Some(word) || matches!(own, Value::Indexed(node) if node.arguments.iter().any(|index| index.as_text() == Some(word))))
    };
    let copies_row = matches!(&recipe.initial, Some(Value::Array(source)) if source.kind == ArrayKind::Row);
    let kind = if named("row") || copies_row && !named("column") { ArrayKind::Row } else { ArrayKind::Column };
    if let Some(Value::List(items)) = &recipe.initial
        && holds_array(items)
    {
        recipe.initial = Some(Value::list(spliced(items)));
    }
    if recipe.bounds.is_empty() {
        let length = match (&recipe.initial, recipe.keyed_bounds().as_deref()) {
            (None, _) => 0,
            (Some(Value::List(items)), _) => items.len(),
            (Some(Value::Array(source)), _) => source.len(),
            (_, Some(&[(_, last @ 0..)])) => last as usize,
            _ => return Err(args.invalid(0, "a length, a list or an array")),
        };
        recipe.bounds = from_one(&[length]);
    }
    recipe.build(interpreter, kind)
}

/// The items, with the entries of each array in its place.
fn spliced(items: &[Value]) -> Vec<Value> {
    let entries =
        |item: &Value| if let Value::Array(array) = item { array.entries_by_column() } else { vec![item.clone()] };
    items.iter().flat_map(entries).collect()
}

/// Scalars and vectors that point `along` make a longer vector, but one vector alone becomes a matrix, and one list
/// alone a column.
fn angle_brackets(items: &[Value], along: ArrayKind) -> Result<Value> {
    if let ([Value::List(entries)], ArrayKind::Column) = (items, along) {
        return Ok(Array::vector(along, spliced(entries)));
    }
    let continues = |item: &Value| !matches!(item, Value::Array(array) if array.kind != along || items.len() == 1);
    let entries = items.iter().map(|item| if let Value::Array(array) = item { array.len() as u128 } else { 1 });
    crate::limits::check_items("the array", entries.sum(), size_of::<Value>())?;
    if items.iter().all(continues) {
        return Ok(Array::vector(along, spliced(items)));
    }
    Ok(joined(items, along, false)?.into_value())
}

/// Blocks one above the other, for `along` a column, or side by side. Narrow ones are an error unless it `pads` them.
fn joined(items: &[Value], along: ArrayKind, pads: bool) -> Result<Matrix> {
    let block = |item: &Value| {
        let block = match item {
            Value::Array(array) => {
                Matrix::of(array).ok_or_else(|| Error::text("a block has more than two dimensions"))?
            }
            _ => Matrix { rows: 1, columns: 1, entries: vec![item.clone()] },
        };
        if along == ArrayKind::Row { block.transposed() } else { Ok(block) }
    };
    let blocks: Vec<Matrix> = items.iter().map(block).try_vec()?;
    let columns = blocks.iter().map(|block| block.columns).max().unwrap_or(0);
    if !pads && blocks.iter().any(|block| block.columns != columns) {
        let side = if along == ArrayKind::Row { "rows" } else { "columns" };
        return Err(Error::text(format!("the blocks of a matrix differ in their number of {side}")));
    }
    Array::size_of(&from_one(&[
        blocks.iter().fold(0usize, |rows, block| rows.saturating_add(block.rows)),
        columns.max(1),
    ]))?;
    let rows: Vec<&[Value]> = blocks.iter().flat_map(|block| (0..block.rows).map(|row| block.row(row))).collect();
    let stacked =
        Matrix::from_fn(rows.len(), columns, |row, column| rows[row].get(column).cloned().unwrap_or(Value::ZERO))?;
    if along == ArrayKind::Row { stacked.transposed() } else { Ok(stacked) }
}
