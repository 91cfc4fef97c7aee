//! Linear algebra over rational functions. Entries are converted once, and the work is done in `poly`.

mod echelon;
pub mod elimination;
mod numbers;
mod permanent;
#[cfg(test)]
mod tests;

pub use echelon::Echelon;

use super::evalf::{is_constant, is_real_constant};
use super::functions::apply;
use super::{Ring, normal};
use crate::expr::{Array, ArrayKind, Error, Result, Value, dot, dot_by};
use crate::limits::{self, TryVec};
use crate::poly::{Fraction, Poly, linear};

/// A matrix as plain data.
#[derive(Clone)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    /// Row by row.
    pub entries: Vec<Value>,
}

/// The entries of a row that are not zero, each with its column.
type SparseRow = Vec<(usize, Poly)>;

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Value) -> Result<Self> {
        let size = Array::size_of(&[(1, rows as i64), (1, columns as i64)])?;
        Ok(Self { rows, columns, entries: (0..size).map(|cell| entry(cell / columns, cell % columns)).collect() })
    }

    /// An array of one or two dimensions.
    pub fn of(array: &Array) -> Option<Self> {
        array.shape().map(|(rows, columns)| Self { rows, columns, entries: array.entries() })
    }

    pub fn into_value(self) -> Value {
        Array::matrix(self.rows, self.columns, self.entries)
    }

    pub fn at(&self, row: usize, column: usize) -> &Value {
        &self.entries[row * self.columns + column]
    }

    pub fn row(&self, row: usize) -> &[Value] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub fn transposed(&self) -> Result<Self> {
        Self::from_fn(self.columns, self.rows, |row, column| self.at(column, row).clone())
    }

    pub fn determinant(&self) -> Result<Value> {
        self.order()?;
        match self.as_integers()? {
            Some((integers, multiples)) => numbers::over_product(integers.determinant()?, &multiples),
            None => self.multilinear_form(|rows| Ok(linear::determinant(rows.into_iter())?)),
        }
    }

    pub fn permanent(&self) -> Result<Value> {
        self.order()?;
        if let Some((integers, multiples)) = self.as_integers()?
            && let Some(permanent) = integers.permanent()?
        {
            return numbers::over_product(permanent, &multiples);
        }
        self.multilinear_form(|rows| Ok(permanent::permanent(&rows)?))
    }

    /// For generic values of the variables.
    pub fn rank(&self) -> Result<usize> {
        match self.as_integers()? {
            Some((integers, _)) => Ok(integers.rank()?),
            None => Ok(self.echelon(None)?.pivots.len()),
        }
    }

    /// The first power of the matrix that depends on those before it, as their combination: the minimal polynomial.
    pub fn first_dependent_power(&self) -> Result<Vec<Value>> {
        let order = self.order()?;
        if let Some(coefficients) = self.first_dependent_power_of_numbers()? {
            return Ok(coefficients);
        }
        let base = self.clone().into_value();
        let mut powers = vec![Self::from_fn(order, order, |row, column| Value::Int((row == column).into()))?];
        for last in 0..order {
            let product = dot([powers[last].clone().into_value(), base.clone()])?;
            let Value::Array(product) = product else { unreachable!("a product of matrices is a matrix") };
            powers.push(Self { entries: product.entries().iter().map(normal).try_vec()?, ..*self });
        }
        let Echelon { form, pivots } =
            Self::from_fn(order * order, order + 1, |cell, power| powers[power].entries[cell].clone())?
                .echelon(None)?;
        Ok((0..pivots.len()).map(|power| form.at(power, pivots.len()).clone()).collect())
    }

    /// With a modulus, which must be prime, the entries must be rational numbers.
    pub fn inverse(&self, modulus: Option<&Value>) -> Result<Self> {
        let size = self.order()?;
        let beside_identity = Self::from_fn(size, 2 * size, |row, column| match column.checked_sub(size) {
            None => self.at(row, column).clone(),
            Some(column) => Value::Int((row == column).into()),
        })?;
        let Echelon { form, pivots } = beside_identity.echelon(modulus)?;
        if pivots.last().is_some_and(|&last| last >= size) {
            return Err(Error::text("singular matrix"));
        }
        Self::from_fn(size, size, |row, column| form.at(row, size + column).clone())
    }

    pub fn order(&self) -> Result<usize> {
        if self.rows != self.columns {
            return Err(Error::new(
                "expected a square matrix, but it is %1 by %2",
                [self.rows.into(), self.columns.into()],
            ));
        }
        Ok(self.rows)
    }

    fn ring(&self) -> Result<Ring> {
        let is_structure = |entry: &&Value| {
            matches!(entry, Value::Null | Value::Sequence(_) | Value::List(_) | Value::Set(_) | Value::String(_))
                || matches!(entry, Value::Array(_) | Value::Table(_))
                || entry.infinite_sign().is_some()
                || **entry == Value::UNDEFINED
        };
        match self.entries.iter().find(is_structure) {
            Some(entry) => Err(Error::new("the entries must be finite scalars, but one is %1", [entry.clone()])),
            None => Ring::new(&[], &self.entries),
        }
    }

    /// A row times the least common multiple of its denominators, and that multiple.
    fn cleared_row(&self, row: usize, ring: &mut Ring) -> Result<(SparseRow, Poly)> {
        let mut fractions = Vec::new();
        for (column, entry) in self.row(row).iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
            limits::poll()?;
            let fraction = match entry.as_integer() {
                Some(integer) => Poly::constant(integer).into(),
                None => ring.fraction(entry)?,
            };
            fractions.push((column, fraction));
        }
        Ok(linear::cleared(fractions)?)
    }

    /// Such a form is a polynomial in the entries, so algebraic relations can wait until the end.
    fn multilinear_form(&self, form: impl FnOnce(Vec<SparseRow>) -> Result<Poly>) -> Result<Value> {
        let mut ring = self.ring()?;
        let cleared = (0..self.order()?).map(|row| self.cleared_row(row, &mut ring)).try_vec()?;
        let (rows, multiples): (Vec<_>, Vec<_>) = cleared.into_iter().unzip();
        let fraction = ring.reduce(Fraction::new(form(rows)?, Poly::product(multiples)?)?)?;
        ring.fraction_value(&ring.rationalize(fraction)?)
    }
}

/// `base^exponent`, where the base may be a `Matrix` and the exponent a negative integer.
pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    match base {
        Value::Array(array)
            if array.kind == ArrayKind::Matrix
                && exponent.as_integer().is_some_and(|whole| whole.is_negative())
                && let Some(matrix) = Matrix::of(array) =>
        {
            matrix.inverse(None)?.into_value().pow(&exponent.neg()?)
        }
        _ => base.pow(exponent),
    }
}

/// The product with `.`. Beside an array, a constant is a scalar.
pub fn product(factors: &[Value]) -> Result<Value> {
    let has_array = factors.iter().any(|factor| matches!(factor, Value::Array(_)));
    let (mut scalars, mut ordered) = (Vec::new(), Vec::new());
    for factor in factors {
        if has_array && is_constant(factor)? { &mut scalars } else { &mut ordered }.push(factor.clone());
    }
    let product = dot_by(ordered, |left, right| {
        let Some(vector) = left.conjugated_in_product(right) else { return left.dot(right) };
        let entries = vector.entries().iter().map(conjugate_of_constants).try_vec()?;
        let conjugate = Array::new(vector.kind, vector.bounds().to_vec(), entries);
        conjugate.dot(if vector.kind == ArrayKind::Column { right } else { left })
    })?;
    if scalars.is_empty() { Ok(product) } else { Value::product(scalars)?.mul(&product) }
}

/// The conjugate, if the names in a value and the functions of them are real.
fn conjugate_of_constants(value: &Value) -> Result<Value> {
    value.rewrite_outermost(&mut |part| match part {
        _ if is_real_constant(part)? => Ok(Some(part.clone())),
        _ if is_constant(part)? => apply("conjugate", std::slice::from_ref(part)).map(Some),
        // A factor such as `(-1)^(1/3)` is no part of its product.
        Value::Product(_) if part.multiplicands().len() > 1 => {
            Value::try_product(part.multiplicands().iter().map(conjugate_of_constants)).map(Some)
        }
        _ => Ok(None),
    })
}
