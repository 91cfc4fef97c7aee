//! Equations that fit the first terms of a sequence.

use super::dependence::{only_relation, site};
use super::over_one_denominator;
use crate::algebra::matrix::elimination::needs_care;
use crate::algebra::{Ring, zero};
use crate::expr::{Result, Value};
use crate::limits::{Arrange, TryVec};
use crate::number::modular::Prime;
use crate::poly::Poly;
use crate::poly::ore::guess::{Family, SPARE, Shapes, Sieve, rational_degrees};
use std::ops::RangeInclusive;

pub struct Terms {
    /// Variable 0 is in no term.
    ring: Ring,
    numerators: Vec<Poly>,
    denominator: Poly,
}

impl Terms {
    pub fn new(terms: &[Value]) -> Result<Self> {
        let mut ring = Ring::new(&[Value::fresh_name("x")], terms)?;
        let (numerators, denominator) = over_one_denominator(&mut ring, terms)?;
        Ok(Self { ring, numerators, denominator })
    }

    /// `None` if the terms may obey identities that no residues show, as `exp(1)` and `exp(2)` do.
    fn residues(&self) -> Result<Option<(Prime, Vec<u64>)>> {
        let site = if zero::may_hide_in(&self.ring) { None } else { site(&self.ring, |_| true, &self.denominator)? };
        Ok(site.map(|site| {
            let (prime, scale) = (site.prime, site.prime.inv(site.evaluate(&self.denominator)));
            (prime, self.numerators.iter().map(|numerator| prime.mul(site.evaluate(numerator), scale)).collect())
        }))
    }

    /// The polynomials in `variable` of the first equation that is accepted. Equations come by rising number of
    /// coefficients. Each is the only one of its shape, and holds exactly in more places than it has coefficients.
    pub fn relation(
        &self,
        family: Family,
        variable: &Value,
        [widths, degrees]: [RangeInclusive<usize>; 2],
        accept: &mut dyn FnMut(&Value) -> Result<bool>,
    ) -> Result<Option<Value>> {
        let mut sieve = self.residues()?.map(|(prime, residues)| Sieve::new(family, prime, residues));
        let mut shapes = Shapes::new(family, self.numerators.len(), widths, degrees);
        while let Some(shape) = shapes.next(sieve.as_mut())? {
            let mut rows = family.rows(&self.numerators, &self.denominator, shape)?;
            let is_empty = |row: &Vec<Poly>| row.iter().all(Poly::is_zero);
            let final_zeros = rows.iter().rev().take_while(|row| is_empty(row)).count();
            rows.retain(|row| !is_empty(row));
            if rows.len() + final_zeros.min(self.telling_zeros()) + 1 < shape.size() + SPARE {
                continue;
            }
            let Some(vector) = only_relation(&self.ring, &rows, shape.size(), needs_care(&self.ring))? else {
                continue;
            };
            if vector[shape.size() - shape.degree - 1..].iter().all(Poly::is_zero) {
                continue;
            }
            let term = |(entry, power)| self.ring.value(entry)?.mul(&variable.powi(power)?);
            let polynomials =
                vector.chunks(shape.degree + 1).map(|part| Value::try_sum(part.iter().zip(0..).map(term)));
            let polynomials = Value::list(polynomials.try_vec()?);
            if accept(&polynomials)? {
                return Ok(Some(polynomials));
            }
        }
        Ok(None)
    }

    /// By how much the final run of zeros is longer than any between two other terms.
    fn telling_zeros(&self) -> usize {
        let mut runs = self.numerators.split(|term| !term.is_zero()).map(<[_]>::len);
        let last = runs.next_back().unwrap_or(0);
        last.saturating_sub(runs.skip(1).max().unwrap_or(0))
    }

    /// The degrees above and below that a rational generating function may have, the lowest first.
    pub fn rational_degrees(&self) -> Result<Vec<[usize; 2]>> {
        let mut degrees = match self.residues()? {
            Some((prime, residues)) => rational_degrees(prime, residues)?,
            None => (0..self.numerators.len().saturating_sub(SPARE - 1) / 2).map(|degree| [degree; 2]).collect(),
        };
        degrees.arrange_by_key(|&[above, below]| above.max(below));
        Ok(degrees)
    }
}
