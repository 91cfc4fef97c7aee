//! What calculus asks about an expression in one variable.

use crate::algebra::{Context, Ring};
use crate::expr::{Result, Substitution, Value};
use crate::limits::{TryVec, deep};
use crate::poly::{self, Fraction, Poly};
use std::slice::from_ref;

impl dyn Context + '_ {
    pub fn evaluate_at(&mut self, value: &Value, name: &Value, point: &Value) -> Result<Value> {
        self.evaluate_with(value, &Substitution::new([(name.clone(), point.clone())]))
    }

    /// `eval(value, point)`. A pole is an error, also where a factor that vanishes stands beside it.
    pub fn evaluate_with(&mut self, value: &Value, point: &Substitution) -> Result<Value> {
        let substituted = point.apply_evaluating(value, self)?;
        self.evaluate(&substituted)
    }
}

/// Turns the failure of one method into `None`, so that another can be tried.
pub fn recovered<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_recoverable() => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub fn is_rational_in(value: &Value, variable: &Value) -> bool {
    deep(|| match value {
        Value::Sum(sum) => sum.terms().iter().all(|(term, _)| is_rational_in(term, variable)),
        Value::Product(_) => value.powers().all(|(base, exponent)| {
            if exponent.is_integer() { is_rational_in(base, variable) } else { !base.has_free(variable) }
        }),
        _ => value == variable || !value.has_free(variable),
    })
}

/// The slope and the constant term, if the value is linear in the variable, be it only after cancelling.
pub fn as_linear(value: &Value, variable: &Value) -> Result<Option<(Value, Value)>> {
    let plainly = |value: &Value| -> Result<_> {
        let slope = match value {
            Value::Sum(sum) => sum.terms().iter().find(|(term, _)| term == variable).map(|pair| pair.1.clone()),
            _ => Some(value.clone().split_coefficient()).filter(|pair| pair.1 == *variable).map(|pair| pair.0),
        };
        let slope = slope.unwrap_or(Value::ZERO);
        let constant = value.sub(&slope.mul(variable)?)?;
        Ok((!constant.has_free(variable)).then_some((slope, constant)))
    };
    if let Some(parts) = plainly(value)? {
        return Ok(Some(parts));
    }
    Ok(match coefficients_in(value, variable)?.as_deref() {
        Some([]) => Some((Value::ZERO, Value::ZERO)),
        Some([constant]) => Some((Value::ZERO, constant.clone())),
        Some([constant, slope]) => Some((slope.clone(), constant.clone())),
        _ => None,
    })
}

/// The coefficients in lowest terms by rising degree, if the value is a polynomial after cancelling.
pub fn coefficients_in(value: &Value, variable: &Value) -> Result<Option<Vec<Value>>> {
    if !is_rational_in(value, variable) {
        return Ok(None);
    }
    let mut ring = Ring::new(from_ref(variable), [value])?;
    let fraction = ring.fraction(value)?;
    if fraction.denom().degree(0) > 0 {
        return Ok(None);
    }
    let write = |part| ring.fraction_value(&Fraction::new(part, fraction.denom().clone())?);
    dense_in(fraction.numer(), 0)?.into_iter().map(write).try_vec().map(Some)
}

/// The coefficients of the powers of one variable, zeros too, by rising degree.
pub fn dense_in(poly: &Poly, variable: usize) -> Result<Vec<Poly>> {
    crate::limits::check_items("the polynomial", u128::from(poly.degree(variable)), size_of::<Poly>())?;
    let mut dense = Vec::new();
    for (exponent, coefficient) in poly.coefficients_in(variable) {
        dense.resize(exponent as usize, Poly::zero());
        dense.push(coefficient);
    }
    Ok(dense)
}

/// The irreducible factors that hold a variable, each with its multiplicity.
pub fn factors_in(poly: &Poly, variable: usize) -> Result<Vec<(Poly, u64)>> {
    let mut factors = irreducible_factors(poly)?;
    factors.retain(|(factor, _)| factor.degree(variable) > 0);
    Ok(factors)
}

pub fn irreducible_factors(poly: &Poly) -> Result<Vec<(Poly, u64)>> {
    let factored = poly::factor(poly.clone().into())?;
    let plain = factored.monomial.iter().map(|&(variable, exponent)| (Poly::variable(variable), exponent as u64));
    Ok(plain
        .chain(factored.above.into_iter().map(|(base, exponent)| (std::rc::Rc::unwrap_or_clone(base), exponent)))
        .collect())
}
