//! Echelon forms, from which ranks, inverses, solutions and null spaces are read.

use super::Matrix;
use super::elimination::{Goal, Residues, Row, eliminate, needs_care};
use crate::algebra::{Ring, normal};
use crate::expr::{Error, Result, Value};
use crate::limits::{self, TryVec};
use crate::number::Integer;
use crate::number::theory::inverse_modulo;
use crate::poly::linear::{self, Equation};
use crate::poly::matrix::modular::ModEchelon;
use crate::poly::{Fraction, Poly};

pub struct Echelon {
    pub form: Matrix,
    /// The column of the first entry in each row that is not zero.
    pub pivots: Vec<usize>,
}

impl Echelon {
    pub fn free_columns(&self, unknowns: usize) -> impl Iterator<Item = usize> {
        (0..unknowns).filter(|column| self.pivots.binary_search(column).is_err())
    }

    /// The solution for the first `unknowns` columns, which hold all the pivots, with the column `right` as the right side.
    pub fn solution(&self, unknowns: usize, right: Option<usize>, free: impl Fn(usize) -> Value) -> Result<Vec<Value>> {
        let mut values = vec![Value::ZERO; unknowns];
        self.free_columns(unknowns).for_each(|column| values[column] = free(column));
        let chosen: Vec<usize> = self.free_columns(unknowns).filter(|&column| !values[column].is_zero()).collect();
        for (row, &pivot) in self.pivots.iter().enumerate() {
            limits::poll()?;
            let mut total = right.map_or(Value::ZERO, |column| self.form.at(row, column).clone());
            for &column in &chosen {
                total = total.sub(&self.form.at(row, column).mul(&values[column])?)?;
            }
            values[pivot] = total;
        }
        Ok(values)
    }
}

impl Matrix {
    /// For generic values of the variables. With a modulus, the entries must be rational numbers.
    pub fn echelon(&self, modulus: Option<&Value>) -> Result<Echelon> {
        if let Some(modulus) = modulus {
            return self.modular_echelon(modulus);
        }
        if let Some((integers, _)) = self.as_integers()? {
            let echelon = integers.echelon()?;
            let rows = echelon.in_lowest_terms()?;
            return self.written_out(echelon.pivots, &echelon.free, &|row, at| (-&rows[row][at]).into());
        }
        let mut ring = self.ring()?;
        let mut equations = Vec::new();
        for row in 0..self.rows {
            equations.push(Equation { terms: self.cleared_row(row, &mut ring)?.0, constant: Poly::zero() });
        }
        if needs_care(&ring) {
            return self.eliminated(&mut ring, Goal::Reduced);
        }
        // The general solution of A x = 0 gives each leading unknown in terms of the free ones.
        equations.retain(|equation| !equation.terms.is_empty());
        let solution = linear::solve(&equations, self.columns)?.expect("a homogeneous system has a solution");
        let mut echelon =
            Echelon { form: Self::from_fn(self.rows, self.columns, |_, _| Value::ZERO)?, pivots: Vec::new() };
        for (unknown, value) in solution.iter().enumerate() {
            if value.terms.first().is_none_or(|&(free, _)| free != unknown) {
                let row = &mut echelon.form.entries[echelon.pivots.len() * self.columns..];
                row[unknown] = Value::ONE;
                for (free, coefficient) in &value.terms {
                    limits::poll()?;
                    row[*free] = ring.fraction_value(&coefficient.neg())?;
                }
                echelon.pivots.push(unknown);
            }
        }
        Ok(echelon)
    }

    /// The reduced form of this shape, from the entry that each row has in each free column.
    fn written_out(
        &self,
        pivots: Vec<usize>,
        free: &[usize],
        entry: &dyn Fn(usize, usize) -> Value,
    ) -> Result<Echelon> {
        let mut form = Self::from_fn(self.rows, self.columns, |_, _| Value::ZERO)?;
        for (row, &pivot) in pivots.iter().enumerate() {
            let entries = &mut form.entries[row * self.columns..];
            entries[pivot] = Value::ONE;
            free.iter().enumerate().for_each(|(at, &column)| entries[column] = entry(row, at));
        }
        Ok(Echelon { form, pivots })
    }

    /// An upper echelon form, by swapping rows and subtracting multiples of the rows above. Bareiss's form, which is free of
    /// fractions, has each row times the pivots above it.
    pub fn upper_echelon(&self, is_fraction_free: bool) -> Result<Self> {
        if let Some(form) = self.upper_echelon_of_numbers(is_fraction_free)? {
            return Ok(form);
        }
        let Echelon { mut form, pivots } = self.eliminated(&mut self.ring()?, Goal::Upper)?;
        let mut scale = Value::ONE;
        for (row, pivot) in form.entries.chunks_mut(self.columns.max(1)).zip(pivots).filter(|_| is_fraction_free) {
            for entry in row.iter_mut() {
                *entry = normal(&entry.mul(&scale)?)?;
            }
            scale = row[pivot].clone();
        }
        Ok(form)
    }

    fn eliminated(&self, ring: &mut Ring, goal: Goal) -> Result<Echelon> {
        let mut rows = self.sparse_rows(|entry| ring.fraction(entry), Fraction::is_zero)?;
        let pivots = eliminate(&*ring, &mut rows, self.columns, goal)?;
        Ok(Echelon { form: self.with_rows(&rows, |entry| ring.fraction_value(entry))?, pivots })
    }

    fn sparse_rows<T>(
        &self,
        mut read: impl FnMut(&Value) -> Result<T>,
        is_zero: fn(&T) -> bool,
    ) -> Result<Vec<Row<T>>> {
        let mut rows = Vec::from_iter((0..self.rows).map(|_| Row::new()));
        for (cell, entry) in self.entries.iter().enumerate() {
            rows[cell / self.columns]
                .extend(Some((cell % self.columns, read(entry)?)).filter(|pair| !is_zero(&pair.1)));
        }
        Ok(rows)
    }

    fn with_rows<T>(&self, rows: &[Row<T>], write: impl Fn(&T) -> Result<Value>) -> Result<Self> {
        let entry = |cell: usize| rows[cell / self.columns].get(&(cell % self.columns)).map_or(Ok(Value::ZERO), &write);
        Ok(Self { entries: (0..self.entries.len()).map(entry).try_vec()?, ..*self })
    }

    fn modular_echelon(&self, modulus: &Value) -> Result<Echelon> {
        if let Some(image) = self.modulo_prime(modulus) {
            let ModEchelon { pivots, free, solved, .. } = image.echelon()?;
            return self.written_out(pivots, &free, &|row, at| image.prime.neg(solved.at(row, at)).into());
        }
        let Some(modulus) = modulus.as_integer().filter(|modulus| *modulus > Integer::ONE) else {
            return Err(Error::new("the modulus must be a prime, not %1", [modulus.clone()]));
        };
        let residue = |entry: &Value| match entry.as_rational() {
            Some(number) if number.is_integer() => Ok(number.numer().modulo(&modulus)),
            Some(number) => Ok((number.numer() * inverse_modulo(number.denom(), &modulus)?).modulo(&modulus)),
            None => {
                Err(Error::unsupported("modulo a prime the entries must be rational, but one is %1", [entry.clone()]))
            }
        };
        let mut rows = self.sparse_rows(residue, Integer::is_zero)?;
        let pivots = eliminate(&Residues(modulus), &mut rows, self.columns, Goal::Reduced)?;
        Ok(Echelon { form: self.with_rows(&rows, |entry| Ok(entry.clone().into()))?, pivots })
    }
}
