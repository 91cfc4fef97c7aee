//! Proves that from some index on, the terms of an infinite sum or product no longer touch the first coefficients.

use crate::algebra::Ring;
use crate::algebra::functions::record_of;
use crate::expr::{Operator, Result, Value};
use crate::limits::{TryVec, deep};
use crate::number::Rational;
use crate::poly::roots::real_roots;
use crate::poly::{self, Poly};
use std::slice::from_ref;

/// Each answer is an index from which the claim holds, or `None` if no proof was found.
pub struct Tail<'a> {
    /// The series is taken where this is 0.
    pub variable: &'a Value,
    pub index: &'a Value,
    pub low: i64,
}

impl Tail<'_> {
    fn all(&self, starts: impl IntoIterator<Item = Result<Option<i64>>>) -> Result<Option<i64>> {
        let starts = starts.into_iter().collect::<Result<Option<Vec<_>>>>()?;
        Ok(starts.map(|starts| starts.into_iter().fold(self.low, i64::max)))
    }

    /// That an exponent is at least `order`.
    fn at_least_from(&self, exponent: &Value, order: i64) -> Result<Option<i64>> {
        // These grow at least as fast as their argument, which will do in a polynomial without negative terms.
        let is_fast = |part: &Value| match part.as_binary(Operator::Power) {
            Some((Value::Int(2..), power)) => power == self.index,
            _ => matches!(part.as_function(), Some(("ithprime" | "factorial", [argument])) if argument == self.index),
        };
        let mut ring = Ring::new(from_ref(self.index), [exponent])?;
        let excess = ring.fraction(&exponent.sub(&order.into())?)?;
        let Some(_) = excess.denom().as_constant() else { return Ok(None) };
        let (mut excess, mut low) = (excess.into_parts().0, self.low);
        for fast in excess.variables().into_iter().filter(|&variable| variable > 0) {
            let rises = excess.terms().all(|(monomial, scale)| monomial.exponent(fast) == 0 || scale.is_positive());
            if !is_fast(ring.variable(fast)) || !rises {
                return Ok(None);
            }
            (excess, low) = (excess.substitute(fast, &Poly::variable(0))?, low.max(1));
        }
        if excess.leading_coefficient().is_negative() {
            return Ok(None);
        } else if excess.is_constant() {
            return Ok(Some(low));
        }
        let square_free = excess.quotient(&poly::gcd(&excess, &excess.derivative(0))?)?;
        let roots = real_roots(&square_free.to_dense(0)?, Some(&Rational::from(low)), None, 64)?;
        let Some(last) = roots.last() else { return Ok(Some(low)) };
        let nearest = (last + Rational::from(2).recip()?).floor();
        let start = if excess.evaluate(0, &nearest)?.is_zero()
            && (last - Rational::from(nearest.clone())).abs() < Rational::from(1u64 << 32).recip()?
        {
            nearest
        } else {
            last.ceil()
        };
        Ok(start.to_i64())
    }

    /// That a term is `O(x^order)`.
    pub fn small_from(&self, term: &Value, order: i64) -> Result<Option<i64>> {
        if !term.contains(self.variable) {
            return Ok((order <= 0 || term.is_zero()).then_some(self.low));
        } else if let Some(exponent) = self.exponent_of_monomial(term)? {
            return self.at_least_from(&exponent, order);
        }
        deep(|| match term {
            Value::Sum(_) => self.all(term.summands().iter().map(|summand| self.small_from(summand, order))),
            Value::Product(_) if term.as_power().is_none() => {
                let (mut exponent, mut others) = (Value::ZERO, Vec::new());
                for factor in term.multiplicands() {
                    match self.exponent_of_monomial(&factor)? {
                        Some(own) => exponent = exponent.add(&own)?,
                        None => others.push(factor),
                    }
                }
                let bounded = self.all(others.iter().map(|factor| self.small_from(factor, 0)));
                let small = others.iter().map(|factor| self.small_from(factor, order)).try_vec()?;
                let small = match self.at_least_from(&exponent, order)? {
                    None => self.all([Ok(small.into_iter().flatten().min()), self.at_least_from(&exponent, 0)]),
                    start => Ok(start),
                };
                self.all([bounded, small])
            }
            _ if let Some([argument]) = term.as_call_of("ln") => self.near_one_from(argument, order.max(1)),
            _ if order > 0 => Ok(None),
            _ => match (term.as_power(), record_of(term)) {
                (Some((base, Value::Int(1..))), _) => self.small_from(base, 0),
                (Some((base, exponent)), _) if !exponent.contains(self.variable) => self.unit_from(base),
                (_, Some((function, [argument]))) if function.is_entire => self.small_from(argument, 0),
                _ => self.unit_from(term),
            },
        })
    }

    /// That a factor is `1 + O(x^order)`.
    pub fn near_one_from(&self, factor: &Value, order: i64) -> Result<Option<i64>> {
        deep(|| match (factor.as_power(), factor.as_function()) {
            (Some((base, exponent)), _) if !exponent.contains(self.variable) => self.near_one_from(base, order),
            (_, Some(("exp", [argument]))) => self.small_from(argument, order),
            _ if matches!(factor, Value::Product(_)) => {
                self.all(factor.multiplicands().iter().map(|part| self.near_one_from(part, order)))
            }
            _ => self.small_from(&factor.sub(&Value::ONE)?, order),
        })
    }

    /// That a value has a constant term other than zero, and no pole.
    fn unit_from(&self, value: &Value) -> Result<Option<i64>> {
        match (value, value.as_function()) {
            (Value::Sum(sum), _) if !sum.constant().is_zero() => self.small_from(&value.sub(sum.constant())?, 1),
            (_, Some(("product" | "Product", [body, binding]))) => {
                let Some((index, Some((&Value::Int(low), _)))) =
                    binding.as_equation().map(|(k, range)| (k, range.as_range()))
                else {
                    return Ok(None);
                };
                let start = Tail { variable: self.variable, index, low }.near_one_from(body, 1)?;
                Ok((start == Some(low)).then_some(self.low))
            }
            _ => Ok(None),
        }
    }

    /// The exponent of the variable in a value such as `(2*x^2)^k`.
    fn exponent_of_monomial(&self, value: &Value) -> Result<Option<Value>> {
        match value.as_power() {
            _ if value == self.variable => Ok(Some(Value::ONE)),
            _ if !value.contains(self.variable) => Ok(Some(Value::ZERO)),
            Some((base, exponent)) if !exponent.contains(self.variable) => {
                self.exponent_of_monomial(base)?.map(|inner| inner.mul(exponent)).transpose()
            }
            None if matches!(value, Value::Product(_)) => {
                let parts = value
                    .multiplicands()
                    .iter()
                    .map(|part| self.exponent_of_monomial(part))
                    .collect::<Result<Option<Vec<_>>>>()?;
                parts.map(Value::sum).transpose()
            }
            _ => Ok(None),
        }
    }
}
