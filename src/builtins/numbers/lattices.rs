//! The reduction of lattices.

use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Result, Value};
use crate::limits::TryVec;
use crate::number::{Integer, Rational};
use crate::poly::matrix::lattice::reduced_basis;

pub const BUILTINS: &[Builtin] = &[Builtin::new(
    Home::Packages(&["IntegerRelations"]),
    "LLL(B, integer?)",
    "A reduced basis of the lattice that independent rational vectors span: a list of lists or Vectors, or the rows of a \
     Matrix. The result has the same form.",
    &[("IntegerRelations:-LLL([[1, 1, 1], [-1, 0, 2], [3, 5, 6]])", "[[0, 1, 0], [1, 0, 1], [-1, 0, 2]]")],
    reduce,
)
.options(&["integer"])];

fn reduce(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut listed = |value: &Value, form: &str| match value {
        Value::Array(_) => interpreter.call_library("convert", &[value.clone(), Value::symbol(form)]),
        _ => Ok(value.clone()),
    };
    let given = listed(&args[0], "listlist")?;
    let given = given.as_list().unwrap_or(std::slice::from_ref(&given));
    let lists = given.iter().map(|row| listed(row, "list")).try_vec()?;
    let rows = args.read(0, "a list of rational vectors of one length, or a Matrix", |_| {
        let read = |row: &Value| row.as_list()?.iter().map(Value::as_rational).collect::<Option<Vec<_>>>();
        let rows = lists.iter().map(read).collect::<Option<Vec<_>>>()?;
        rows.iter().all(|row| row.len() == rows[0].len()).then_some(rows)
    })?;
    let scale = rows.iter().flatten().fold(Integer::ONE, |scale, entry| scale.lcm(entry.denom()));
    let whole = rows.iter().map(|row| row.iter().map(|entry| &scale / entry.denom() * entry.numer()).collect());
    let basis = reduced_basis(whole.collect())?.ok_or_else(|| Error::text("the vectors are linearly dependent"))?;
    let mut reduced = Vec::new();
    for (row, original) in basis.into_iter().zip(given) {
        let entries = row.into_iter().map(|entry| Result::Ok(Rational::new(entry, scale.clone())?.into()));
        let row = Value::list(entries.try_vec()?);
        reduced.push(if original.as_list().is_some() { row } else { interpreter.call_library("Vector", &[row])? });
    }
    let reduced = Value::list(reduced);
    if args[0].as_list().is_some() { Ok(reduced) } else { interpreter.call_library("Matrix", &[reduced]) }
}
