//! The hypergeometric solutions of a recurrence, written with factorials.

use super::Equation;
use crate::algebra::functions::{apply, formula, rising_factorial};
use crate::algebra::rational::polynomials::factor_over_the_rationals;
use crate::algebra::rational::univariate::{dense_in, recovered};
use crate::algebra::simplify::simplify;
use crate::algebra::solve::roots_of_factor;
use crate::algebra::{Context, Ring, normal};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number::Rational;
use crate::poly::Factored;
use crate::poly::ore::powers_of;
use std::collections::BTreeMap;

/// A factor further from `n + 1` than this has a factorial of its own.
const LONGEST_SHIFT: i64 = 12;
/// Nonlinear factors that are further apart than this keep their own products.
const WIDEST_GAP: i64 = 50;
/// The largest `q` for which `(q*n)!` is recognised.
const LARGEST_MULTIPLE: i64 = 24;

impl Equation {
    /// Independent solutions of the homogeneous recurrence, each with its quotient. The coefficients must be
    /// polynomials, and the first must not be zero.
    pub fn hypergeometric_solutions(&mut self, context: &mut dyn Context) -> Result<Vec<(Value, Value)>> {
        let (n, name, z) = (self.unknown.variable.clone(), Value::fresh_name("z"), self.ring.len());
        self.ring.factored(&name)?;
        let (ring, mut terms) = (&self.ring, Vec::new());
        for solution in self.operator.hypergeometric_solutions(z)? {
            let (scale, factorials) = with_quotient(context, ring, &solution.quotient, &n)?;
            for root in roots_of_factor(ring, &solution.equation, z)? {
                let polynomial = ring.value(&solution.polynomial.primitive_in(0)?)?.substitute(&name, &root)?;
                let polynomial = factor_over_the_rationals(&polynomial)?.split_coefficient().1;
                let base = normal(&root.mul(&scale)?)?;
                // The search takes the algebraic numbers of the recurrence for parameters.
                if base.is_zero() || polynomial.is_zero() {
                    continue;
                }
                let next = polynomial.substitute(&n, &n.add(&Value::ONE)?)?;
                let quotient =
                    Value::product([root, ring.factored_value(&solution.quotient)?, next.div(&polynomial)?])?;
                terms.push((base.pow(&n)?.mul(&shortened(context, factorials.mul(&polynomial)?, &n)?)?, quotient));
            }
        }
        Ok(terms)
    }
}

/// With linear factors taken into the factorials, unless that puts a pole at 0.
fn shortened(context: &mut dyn Context, term: Value, n: &Value) -> Result<Value> {
    if !term.any(|part| part.as_call_of("factorial").is_some())
        || term.any(|part| part.as_call_of("pochhammer").is_some())
    {
        return Ok(term);
    }
    let short = simplify(&term, false)?;
    let mut has_value = |own: &Value| recovered(context.evaluate_at(own, n, &Value::ZERO)).map(|own| own.is_some());
    let is_product = !matches!(short, Value::Sum(_));
    Ok(if is_product && (has_value(&short)? || !has_value(&term)?) { short } else { term })
}

/// `(scale, term)`, such that `scale^n*term` has this quotient.
fn with_quotient(context: &mut dyn Context, ring: &Ring, quotient: &Factored, n: &Value) -> Result<(Value, Value)> {
    let (mut scale, mut factors) = (vec![quotient.coefficient.clone().into()], Vec::new());
    // The exponents of pochhammer(x, n), for 0 < x <= 1.
    let mut classes = BTreeMap::<Rational, i64>::new();
    let mut open = Vec::new();
    for (base, exponent) in powers_of(quotient) {
        match &dense_in(&base, 0)?[..] {
            [constant] => scale.push(ring.value(constant)?.powi(exponent)?),
            [constant, slope] => {
                scale.push(ring.value(slope)?.powi(exponent)?);
                let start = normal(&ring.value(constant)?.div(&ring.value(slope)?)?)?;
                let shift =
                    start.as_rational().and_then(|start| start.ceil().to_i64()).map(|top| top.saturating_sub(1));
                let factor = match shift {
                    Some(shift) if (-LONGEST_SHIFT..=LONGEST_SHIFT).contains(&shift) => {
                        let class = start.sub(&shift.into())?;
                        *classes.entry(class.as_rational().expect("it was rational")).or_default() += exponent;
                        rising_factorial(&n.add(&class)?, shift)?
                    }
                    _ if start.is_integer() => formula("(x + y - 1)!", &[n.clone(), start])?,
                    _ => apply("pochhammer", &[start, n.clone()])?,
                };
                factors.push(factor.powi(exponent)?);
            }
            all => {
                let [.., second, leading] = all else { continue };
                let centre = ring.value(second)?.div(&ring.value(leading)?.mul(&(all.len() - 1).into())?)?;
                factors.push(join_shifted(&mut open, ring.value(&base)?, centre, exponent, n)?);
            }
        }
    }
    for (polynomial, _, exponent) in open.iter().filter(|own| own.2 != 0) {
        factors.push(open_product(context, polynomial, n)?.powi(*exponent)?);
    }
    // By Gauss's formula, (q*n)! is q^(q*n) times pochhammer(p/q, n) for p from 1 to q.
    for q in (1..=LARGEST_MULTIPLE).rev() {
        let fractions = (1..=q).map(|p| Rational::new(p.into(), q.into())).try_vec()?;
        let own = fractions.iter().filter(|x| *x.denom() == q.into()).map(|x| classes.get(x).copied().unwrap_or(0));
        let times = own.clone().min().unwrap_or(0).max(0) + own.max().unwrap_or(0).min(0);
        if times != 0 {
            fractions.into_iter().for_each(|x| *classes.entry(x).or_default() -= times);
            factors.push(apply("factorial", &[n.mul(&q.into())?])?.powi(times)?);
            scale.push(Value::Int(q).powi(-q * times)?);
        }
    }
    for (start, exponent) in classes {
        factors.push(apply("pochhammer", &[start.into(), n.clone()])?.powi(exponent)?);
    }
    Ok((Value::product(scale)?, factor_over_the_rationals(&Value::product(factors)?)?.split_coefficient().1))
}

/// Adds a power to the polynomials whose products stay open, each with the negated mean of its roots. The product of a
/// shift of one of them is that one's, times the few factors that are returned.
fn join_shifted(
    open: &mut Vec<(Value, Value, i64)>,
    new: Value,
    centre: Value,
    exponent: i64,
    n: &Value,
) -> Result<Value> {
    for (known, own, total) in open.iter_mut() {
        let shifted = |by: i64| known.substitute(n, &n.add(&by.into())?);
        if let Some(gap) = normal(&centre.sub(own)?)?.as_i64().filter(|gap| (-WIDEST_GAP..=WIDEST_GAP).contains(gap))
            && normal(&shifted(gap)?.sub(&new)?)?.is_zero()
        {
            *total += exponent;
            return Value::try_product((gap.min(0)..gap.max(0)).map(shifted))?.powi(exponent * gap.signum());
        }
    }
    open.push((new, centre, exponent));
    Ok(Value::ONE)
}

/// The product of a polynomial from 0 to `n - 1`, over a name that is spelt as no other in it.
fn open_product(context: &mut dyn Context, polynomial: &Value, n: &Value) -> Result<Value> {
    let is_taken = |text: &String| polynomial.any(|part| part.as_text() == Some(text));
    let spelling = std::iter::once("j".into()).chain((1..).map(|count| format!("j{count}"))).find(|own| !is_taken(own));
    let index = Value::fresh_name(&spelling.expect("the spellings do not end"));
    let range = Value::equation(index.clone(), Value::range(Value::ZERO, n.sub(&Value::ONE)?));
    context.evaluate(&Value::function("product", [polynomial.substitute(n, &index)?, range]))
}
