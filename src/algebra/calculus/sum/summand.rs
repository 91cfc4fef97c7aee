//! Terms that are hypergeometric in two names, and their telescopers.

use super::Term;
use crate::algebra::rational::univariate::{coefficients_in, is_rational_in, recovered};
use crate::algebra::simplify::simplify;
use crate::algebra::{Ring, is_zero};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::poly::ore::Telescoper;
use crate::poly::{self, Factored, linear};
use std::ops::RangeInclusive;

/// The value in irreducible factors. Algebraic numbers are multiplied out first, since their powers may cancel.
pub(super) fn in_factors(ring: &mut Ring, value: &Value) -> Result<Factored> {
    let factored = ring.factored(value)?;
    Ok(poly::factor(if ring.relations().is_empty() { factored } else { ring.reduce(factored.to_fraction()?)?.into() })?)
}

/// A term `F(n, k)` whose quotients in both names are rational functions of both.
pub struct Summand {
    pub(super) n: Value,
    pub(super) k: Value,
    pub(super) body: Value,
    /// The body as one term in `k`.
    pub(super) term: Term,
    /// Its variable 0 is `k`, and 1 is `n`.
    pub(super) ring: Ring,
    pub(super) in_k: Factored,
    in_n: Factored,
}

impl Summand {
    /// The names must differ.
    pub fn read(body: &Value, n: &Value, k: &Value) -> Result<Option<Self>> {
        let Some(term) = Term::joined(body, k)? else { return Ok(None) };
        let Some(other) = Term::joined(&term.to_value(k)?, n)? else { return Ok(None) };
        let (Some(in_k), Some(in_n)) = (term.quotient(k)?, other.quotient(n)?) else { return Ok(None) };
        if !is_rational_in(&in_k, n) || !is_rational_in(&in_n, k) || in_k.is_zero() || in_n.is_zero() {
            return Ok(None);
        }
        let mut ring = Ring::new(&[k.clone(), n.clone()], [&in_k, &in_n])?;
        let (in_k, in_n) = (in_factors(&mut ring, &in_k)?, in_factors(&mut ring, &in_n)?);
        Ok(Some(Self { n: n.clone(), k: k.clone(), body: body.clone(), term, ring, in_k, in_n }))
    }

    pub fn telescoper(&self, orders: RangeInclusive<usize>) -> Result<Option<Telescoper>> {
        let Some(found) = Telescoper::find(&self.in_k, &self.in_n, orders)? else { return Ok(None) };
        // The search takes algebraic numbers for parameters, so what it divided by may be zero.
        let leading = found.coefficients.last().expect("a telescoper is not zero");
        for divisor in found.certificate.below.iter().map(|power| &*power.0).chain([leading]) {
            if self.ring.reduce(divisor.clone().into())?.is_zero() {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    pub fn coefficients(&self, telescoper: &Telescoper) -> Result<Vec<Value>> {
        telescoper.coefficients.iter().map(|coefficient| self.ring.value(coefficient)).try_vec()
    }

    /// What takes the place of the term's rational part in `G`.
    pub(super) fn multiplier(&mut self, telescoper: &Telescoper) -> Result<Factored> {
        Ok(Factored::product([telescoper.certificate.clone(), self.ring.factored(&self.term.rational)?])?)
    }

    /// The `G` whose difference in `k` is the telescoper applied to the term.
    pub fn antidifference(&mut self, telescoper: &Telescoper) -> Result<Value> {
        let multiplier = self.multiplier(telescoper)?;
        self.term.at(&self.ring.factored_value(&multiplier)?, &self.k, &self.k)
    }

    /// Whether the operator, a polynomial in `shift`, takes the term to the difference of `antidifference`.
    /// `None` unless the operator is free of `k`, and the other is a rational multiple of the term.
    pub fn is_pair(&mut self, operator: &Value, shift: &Value, antidifference: &Value) -> Result<Option<bool>> {
        let certificate = simplify(&antidifference.div(&self.term.to_value(&self.k)?)?, false)?;
        let is_rational = |value: &Value| is_rational_in(value, &self.k) && is_rational_in(value, &self.n);
        let is_readable = is_rational(&certificate) && is_rational(operator) && !operator.has_free(&self.k);
        let Some(coefficients) = coefficients_in(operator, shift)?.filter(|_| is_readable) else { return Ok(None) };
        let mut row = Vec::new();
        for (place, coefficient) in coefficients.iter().enumerate() {
            row.push((place, self.ring.fraction(coefficient)?));
        }
        let (entries, multiple) = linear::cleared(row)?;
        let certificate = Factored::product([self.ring.factored(&certificate)?, multiple.into()])?;
        let mut pair = Telescoper { coefficients: vec![Default::default(); coefficients.len()], certificate };
        entries.into_iter().for_each(|(place, entry)| pair.coefficients[place] = entry);
        let excess = self.ring.factored_value(&pair.excess(&self.in_k, &self.in_n)?)?;
        recovered(is_zero(&excess))
    }
}
