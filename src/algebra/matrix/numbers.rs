//! Matrices of integers and fractions, as the dense matrices of `poly` take them.

use super::Matrix;
use crate::expr::{Result, Value};
use crate::limits::{self, TryVec};
use crate::number::modular::{Prime, is_word_prime};
use crate::number::{Integer, Rational};
use crate::poly::matrix::modular::ModMatrix;
use crate::poly::matrix::{FractionFree, IntMatrix, SMALL_ORDER, is_dense};

pub(super) fn over_product(numerator: Integer, factors: &[Integer]) -> Result<Value> {
    Ok(Rational::new(numerator, factors.iter().fold(Integer::ONE, |product, factor| product * factor))?.into())
}

impl Matrix {
    /// The entries, if all are rational, in rows of this length: each row times the least common multiple of its
    /// denominators, and these multiples.
    fn cleared(&self, rows: usize, columns: usize) -> Result<Option<(IntMatrix, Vec<Integer>)>> {
        if !self.entries.iter().all(Value::is_rational) {
            return Ok(None);
        }
        let entry = |row, column| Value::as_rational(&self.entries[row * columns + column]).expect("it is rational");
        Ok(Some(IntMatrix::cleared((rows, columns, &entry))?))
    }

    /// As [`Self::cleared`], unless the sparse solver is the better.
    pub(super) fn as_integers(&self) -> Result<Option<(IntMatrix, Vec<Integer>)>> {
        let filled = self.entries.iter().filter(|entry| !entry.is_zero()).count();
        if is_dense(self.rows, self.columns, filled, SMALL_ORDER) {
            self.cleared(self.rows, self.columns)
        } else {
            Ok(None)
        }
    }

    pub(super) fn first_dependent_power_of_numbers(&self) -> Result<Option<Vec<Value>>> {
        let Some((line, multiple)) = self.cleared(1, self.entries.len())? else { return Ok(None) };
        let scaled = IntMatrix { rows: self.rows, columns: self.columns, ..line }.minimal_polynomial()?;
        let degree = scaled.len() - 1;
        let coefficient =
            |(power, own): (usize, Integer)| over_product(-own, &[multiple[0].pow((degree - power) as u64)?]);
        scaled.into_iter().take(degree).enumerate().map(coefficient).try_vec().map(Some)
    }

    pub(super) fn upper_echelon_of_numbers(&self, is_fraction_free: bool) -> Result<Option<Self>> {
        // Bareiss's method touches every row at every step, so it is no match for a sparse matrix of any order.
        let filled = self.entries.iter().filter(|entry| !entry.is_zero()).count();
        let cleared = if 4 * filled < self.entries.len() { None } else { self.cleared(self.rows, self.columns)? };
        let Some((integers, multiples)) = cleared else { return Ok(None) };
        let FractionFree { form, pivots, origins } = integers.fraction_free(false)?;
        let (mut entries, mut above) = (Vec::with_capacity(self.entries.len()), Integer::ONE);
        for (row, &pivot) in pivots.iter().enumerate() {
            let divisor = &above * &multiples[origins[row]];
            for entry in form.row(row) {
                limits::poll()?;
                entries.push(Rational::new(entry.clone(), divisor.clone())?.into());
            }
            above = if is_fraction_free { divisor } else { form.at(row, pivot).clone() };
        }
        entries.resize(self.entries.len(), Value::ZERO);
        Ok(Some(Self { entries, ..*self }))
    }

    /// The image modulo any word above 1, if the entries are fractions that have one. Only its products may be used.
    pub fn modulo_word(&self, modulus: &Value) -> Option<ModMatrix> {
        let modulus = modulus.as_integer().filter(|modulus| *modulus > Integer::ONE)?;
        let prime = Prime::new(modulus.to_i64()? as u64);
        let residue = |entry: &Value| match entry.as_integer() {
            Some(integer) => Some(prime.residue(&integer)),
            None => prime.residue_of_fraction(&entry.as_rational().filter(|own| own.denom().gcd(&modulus).is_one())?),
        };
        let entries = self.entries.iter().map(residue).collect::<Option<_>>()?;
        Some(ModMatrix { prime, rows: self.rows, columns: self.columns, entries })
    }

    pub fn modulo_prime(&self, modulus: &Value) -> Option<ModMatrix> {
        self.modulo_word(modulus).filter(|image| is_word_prime(image.prime.get()))
    }

    /// A value that is congruent to the determinant.
    pub fn determinant_modulo(&self, modulus: &Value) -> Result<Value> {
        let filled = self.entries.iter().filter(|entry| !entry.is_zero()).count();
        match self.modulo_prime(modulus).filter(|_| is_dense(self.rows, self.columns, filled, 5 * SMALL_ORDER)) {
            Some(image) if self.rows == self.columns => Ok(image.determinant()?.into()),
            _ => self.determinant(),
        }
    }
}
