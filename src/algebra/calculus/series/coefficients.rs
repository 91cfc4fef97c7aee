//! The two kinds of coefficient: rational numbers, and rational functions of any other parts.

use super::{Setback, Step, Vicinity};
use crate::algebra::Ring;
use crate::algebra::facts::{self, Signs};
use crate::algebra::simplify::simplify;
use crate::algebra::zero;
use crate::expr::{Operator, Result, Value};
use crate::limits::{Fault, Outcome, TryVec};
use crate::number::{Integer, Rational};
use crate::poly::series::{DENSE_TERMS, Domain, Integers, convolve_by_terms, convolve_packed};
use crate::poly::{self, Fraction, Poly};
use std::cell::RefCell;

pub trait Coefficients: Domain {
    /// No element has an imaginary part.
    const IS_REAL: bool = false;

    /// The numerator and denominator of a value.
    fn read(&self, value: &Value) -> Step<(Self::Element, Self::Element)>;

    fn write(&self, numerator: &Self::Element, denominator: &Self::Element) -> Result<Value>;

    /// Whether a name has been read, so that a coefficient could hold it.
    fn may_hold(&self, name: &Value) -> bool;

    /// Whether an element is zero by an identity that the arithmetic does not apply.
    fn is_hidden_zero(&self, _: &Self::Element) -> Result<bool> {
        Ok(false)
    }

    /// An error if a divisor may vanish for a whole range of its parameters, as `a - sqrt(a^2)` does.
    fn check_divisor(&self, _: &Self::Element) -> Result<()> {
        Ok(())
    }
}

impl Coefficients for Integers {
    const IS_REAL: bool = true;

    fn read(&self, value: &Value) -> Step<(Integer, Integer)> {
        value.as_rational().map(Rational::into_parts).ok_or(Setback::NeedsParameters)
    }

    fn write(&self, numerator: &Integer, denominator: &Integer) -> Result<Value> {
        Ok(Rational::new(numerator.clone(), denominator.clone())?.into())
    }

    fn may_hold(&self, _: &Value) -> bool {
        false
    }
}

pub struct Parameters(RefCell<Ring>);

impl Parameters {
    /// For the point, and the parts of `value` that are free of the variable.
    pub fn of(value: &Value, Vicinity { variable, point, .. }: &Vicinity) -> Result<Self> {
        // Only radicals gain from being seen together in advance.
        let mut radicals = Vec::new();
        Value::list([value.clone(), point.clone()]).walk(|part| {
            let is_radical = |(base, exponent): (&Value, &Value)| !exponent.is_integer() && !base.contains(variable);
            radicals
                .extend(part.powers().filter(|&power| is_radical(power)).map(|(base, exponent)| base.pow(exponent)));
        });
        Ok(Self(RefCell::new(Ring::new(&[], &radicals.into_iter().try_vec()?)?)))
    }
}

impl Domain for Parameters {
    type Element = Poly;

    fn integer(&self, n: Integer) -> Poly {
        n.into()
    }

    fn is_zero(element: &Poly) -> bool {
        element.is_zero()
    }

    fn is_one(element: &Poly) -> bool {
        element.is_one()
    }

    fn add_product(&self, sum: &mut Poly, a: &Poly, b: &Poly) -> Outcome<()> {
        if !a.is_zero() && !b.is_zero() {
            let product = a.mul(b)?;
            *sum = if sum.is_zero() { product } else { &*sum + &product };
        }
        Ok(())
    }

    /// A relation that is not monic would bring in a denominator, and waits until the coefficient is written.
    fn reduce(&self, element: Poly) -> Outcome<Poly> {
        let ring = self.0.borrow();
        if ring.relations().iter().all(|(variable, relation)| element.degree(*variable) < relation.degree(*variable)) {
            return Ok(element);
        }
        let (numerator, denominator) = ring.reduce(element.clone().into())?.into_parts();
        Ok(if denominator.is_one() { numerator } else { element })
    }

    fn gcd(&self, a: &Poly, b: &Poly) -> Outcome<Poly> {
        poly::gcd(a, b)
    }

    fn try_quotient(&self, dividend: &Poly, divisor: &Poly) -> Outcome<Option<Poly>> {
        dividend.div_exact(divisor)
    }

    /// Only in one free parameter, and with numbers below the line, is a whole product so much quicker.
    fn is_dense(&self, numerators: &[Poly], denominator: &Poly) -> bool {
        let ring = self.0.borrow();
        let cells = || numerators.iter().map(|part| part.degree(0) as f64 + 1.0).sum::<f64>();
        (ring.len() <= 1 && ring.relations().is_empty() && denominator.is_constant())
            && numerators.iter().filter(|part| !part.is_zero()).nth(DENSE_TERMS).is_some()
            && cells() < 4.0 * numerators.iter().map(Poly::len).sum::<usize>() as f64
    }

    fn convolve(&self, a: &[Poly], b: &[Poly], count: usize) -> Outcome<Vec<Poly>> {
        match convolve_packed(a, b, count)? {
            Some(product) => product.into_iter().map(|part| self.reduce(part)).try_vec(),
            None => convolve_by_terms(self, a, b, count),
        }
    }

    fn reciprocal(&self, element: &Poly) -> Outcome<(Poly, Poly)> {
        let ring = self.0.borrow();
        if element.is_zero() {
            return Err(Fault::DivisionByZero);
        } else if element.is_one() {
            return Ok((Poly::one(), Poly::one()));
        }
        Ok(ring.rationalize(ring.reduce(Fraction::from_coprime(Poly::one(), element.clone()))?)?.into_parts())
    }
}

impl Coefficients for Parameters {
    fn read(&self, value: &Value) -> Step<(Poly, Poly)> {
        Ok(self.0.borrow_mut().fraction(value)?.into_parts())
    }

    fn write(&self, numerator: &Poly, denominator: &Poly) -> Result<Value> {
        let ring = self.0.borrow();
        ring.fraction_value(&ring.reduce(Fraction::new(numerator.clone(), denominator.clone())?)?)
    }

    fn may_hold(&self, name: &Value) -> bool {
        self.0.borrow().variables().any(|part| part.contains(name))
    }

    fn is_hidden_zero(&self, element: &Poly) -> Result<bool> {
        // A sum of elements that wait for a relation may be a multiple of it.
        if self.reduce(element.clone())?.is_zero() || zero::is_hidden_in(&self.0.borrow(), element)? {
            return Ok(true);
        } else if !facts::are_in_force() || element.is_constant() {
            return Ok(false);
        }
        let value = self.0.borrow().value(element)?;
        let is_sign = |part: &Value| part.as_binary(Operator::Power).is_some_and(|own| *own.0 == Value::MINUS_ONE);
        Ok(facts::signs(&value)? == Signs::ZERO || value.any(is_sign) && simplify(&value, false)?.is_zero())
    }

    fn check_divisor(&self, element: &Poly) -> Result<()> {
        zero::is_hidden_pivot(&self.0.borrow(), element).map(drop)
    }
}
