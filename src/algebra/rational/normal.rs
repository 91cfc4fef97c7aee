//! Rational functions in lowest terms, and their two parts.

use crate::algebra::Ring;
use crate::expr::{Memo, Operator, ProductBuilder, Result, Value};
use crate::limits::TryVec;
use crate::poly::Factored;

/// Applies `change` to each largest part that is a sum or a product, innermost first. So it reaches through lists,
/// relations, arrays and series, and into the arguments of calls and the bases of radicals.
pub fn map_rational(value: &Value, change: &mut dyn FnMut(&Value) -> Result<Value>) -> Result<Value> {
    fn outside(value: &Value, change: &mut dyn FnMut(&Value) -> Result<Value>, memo: &mut Memo) -> Result<Value> {
        let inner = inside(value, change, memo)?;
        if matches!(inner, Value::Sum(_) | Value::Product(_)) { change(&inner) } else { Ok(inner) }
    }
    fn inside(value: &Value, change: &mut dyn FnMut(&Value) -> Result<Value>, memo: &mut Memo) -> Result<Value> {
        if value.powers().all(|(base, _)| base.is_name()) || value.as_call_of("RootOf").is_some() {
            return Ok(value.clone());
        }
        memo.visit(value, |memo| match value {
            Value::Product(product) if product.factors().iter().any(|pair| !pair.1.is_integer()) => {
                let mut total = ProductBuilder::new();
                total.multiply(product.coefficient().clone())?;
                for (base, exponent) in product.factors() {
                    let base =
                        if exponent.is_integer() { inside(base, change, memo) } else { outside(base, change, memo) };
                    total.multiply_power(base?, exponent)?;
                }
                total.finish()
            }
            Value::Sum(_) | Value::Product(_) => value.map_parts(|part| inside(part, change, memo)),
            Value::Series(series) => {
                let terms = series.terms.iter().map(|(term, power)| Result::Ok((outside(term, change, memo)?, *power)));
                Ok(Value::series(series.variable.clone(), terms.try_vec()?, series.order))
            }
            _ => value.map_within(|part| outside(part, change, memo)),
        })
    }
    outside(value, change, &mut Memo::default())
}

/// Whether a value is a monomial or a sum of monomials in names, which no normal form changes.
fn is_flat(value: &Value) -> bool {
    let is_monomial =
        |term: &Value| term.powers().all(|(base, exponent)| base.is_name() && matches!(exponent, Value::Int(1..)));
    match value {
        Value::Sum(sum) => sum.terms().iter().all(|pair| is_monomial(&pair.0)),
        _ => is_monomial(value),
    }
}

/// Lowest terms. Products keep their factors, and a sum's numerator is multiplied out.
pub fn normal(value: &Value) -> Result<Value> {
    map_rational(value, &mut |part| {
        if is_flat(part) {
            return Ok(part.clone());
        }
        let mut ring = Ring::new(&[], [part])?;
        let factored = ring.factored(part)?;
        let factored = cancel_complex_factors(&ring, factored)?;
        match &factored.above[..] {
            [(_, 1)]
                if matches!(part, Value::Sum(_))
                    && factored.below.is_empty()
                    && factored.monomial.iter().all(|power| power.1 > 0) =>
            {
                ring.fraction_value(&ring.reduce(factored.to_fraction()?)?)
            }
            _ => ring.factored_value(&factored),
        }
    })
}

/// `x + I` divides `x^2 + 1`, which a gcd over the integers shows only once the denominator is real.
fn cancel_complex_factors(ring: &Ring, value: Factored) -> Result<Factored> {
    let Some(i) = ring.number_of(&Value::I).filter(|_| ring.relations().len() == 1) else { return Ok(value) };
    if value.above.is_empty() || value.below.iter().all(|power| power.0.degree(i) == 0) {
        return Ok(value);
    }
    let plain = ring.reduce(value.to_fraction()?)?;
    let real = ring.rationalize(plain.clone())?;
    let degree = |p: &crate::poly::Poly| p.terms().map(|term| term.0.total_degree() - term.0.exponent(i)).max();
    Ok(if degree(real.denom()) <= degree(plain.denom()) { real.into() } else { value })
}

/// Lowest terms, with numerator and denominator multiplied out.
pub fn normal_expanded(value: &Value) -> Result<Value> {
    map_rational(value, &mut |part| {
        let mut ring = Ring::new(&[], [part])?;
        let factored = ring.factored(part)?;
        ring.fraction_value(&ring.reduce(cancel_complex_factors(&ring, factored)?.to_fraction()?)?)
    })
}

fn is_negated(exponent: &Value) -> bool {
    exponent.clone().split_coefficient().0.numeric_sign() == Some(-1)
}

/// Whether a fraction shows in the sums and products at the top of a value.
fn has_denominator(value: &Value, memo: &mut Memo) -> Result<bool> {
    let found = memo.visit(value, |memo| {
        let (numbers, parts): (bool, Vec<&Value>) = match value {
            Value::Sum(sum) => {
                let mut numbers = sum.terms().iter().map(|pair| &pair.1).chain([sum.constant()]);
                (
                    numbers.any(|number| matches!(number, Value::Fraction(_))),
                    sum.terms().iter().map(|pair| &pair.0).collect(),
                )
            }
            Value::Product(product) => (
                matches!(product.coefficient(), Value::Fraction(_)) || value.powers().any(|power| is_negated(power.1)),
                value.powers().filter(|power| power.1.is_integer()).map(|power| power.0).collect(),
            ),
            _ => (value.as_binary(Operator::Power).is_some_and(|power| is_negated(power.1)), Vec::new()),
        };
        parts.into_iter().try_fold(numbers, |found, part| Ok(found || has_denominator(part, memo)?)).map(Value::from)
    })?;
    Ok(found == Value::TRUE)
}

/// Numerator and denominator. Sums get a common denominator; the factors of a product are not cancelled.
pub fn numer_denom(value: &Value) -> Result<(Value, Value)> {
    if let Some(number) = value.as_rational() {
        let (numer, denom) = number.into_parts();
        return Ok((numer.into(), denom.into()));
    }
    let mut sides = [ProductBuilder::new(), ProductBuilder::new()];
    if let Value::Product(product) = value {
        let (numer, denom) = numer_denom(product.coefficient())?;
        sides[0].multiply(numer)?;
        sides[1].multiply(denom)?;
    }
    for (base, exponent) in value.powers() {
        let (above, below) = match base.as_binary(Operator::Power) {
            Some((inner, power)) if is_negated(power) && exponent.is_integer() => {
                (Value::ONE, inner.pow(&power.neg()?)?)
            }
            _ if matches!(base, Value::Sum(_))
                && exponent.is_integer()
                && has_denominator(base, &mut Memo::default())? =>
            {
                over_common_denominator(base)?
            }
            _ => (base.clone(), Value::ONE),
        };
        let flipped = is_negated(exponent);
        let size = if flipped { exponent.neg()? } else { exponent.clone() };
        sides[usize::from(flipped)].multiply_power(above, &size)?;
        sides[usize::from(!flipped)].multiply_power(below, &size)?;
    }
    let [numer, denom] = sides.map(ProductBuilder::finish);
    Ok((numer?, denom?))
}

fn over_common_denominator(sum: &Value) -> Result<(Value, Value)> {
    fn upright(value: &Value, memo: &mut Memo) -> Result<Value> {
        match value.as_binary(Operator::Power) {
            Some((base, exponent)) if is_negated(exponent) => base.pow(&exponent.neg()?)?.recip(),
            _ if matches!(value, Value::Sum(_) | Value::Product(_)) => {
                memo.visit(value, |memo| value.map_parts(|part| upright(part, memo)))
            }
            _ => Ok(value.clone()),
        }
    }
    let sum = upright(sum, &mut Memo::default())?;
    let mut ring = Ring::new(&[], [&sum])?;
    let mut above = ring.factored(&sum)?;
    let (numer, denom) = above.coefficient.clone().into_parts();
    let mut below = Factored::term(denom.into(), above.monomial.iter().map(|&(v, e)| (v, -e.min(0))).collect())?;
    below.above = std::mem::take(&mut above.below);
    above.monomial.retain(|power| power.1 > 0);
    above.coefficient = numer.into();
    if ring.has_floats() {
        above.coefficient = above.coefficient.divide(&std::mem::replace(&mut below.coefficient, 1.into()))?;
    }
    let below = if below.above.is_empty() && below.monomial.is_empty() {
        below.coefficient.into()
    } else {
        ring.factored_value(&below)?
    };
    Ok((ring.factored_value(&above)?, below))
}
