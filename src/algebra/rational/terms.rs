//! A value as a Laurent polynomial in chosen variables: coefficients, degrees and collected forms.
//!
//! Expanded values are read as they stand. Of other values, only the factors that hold a variable are multiplied out.

use crate::algebra::{Ring, distribute};
use crate::expr::{Error, Result, SumBuilder, Value};
use crate::limits::{self, Outcome, TryVec, deep};
use crate::poly::Poly;
use std::collections::BTreeMap;

/// The terms of a sum with their numeric coefficients. The constant comes as a multiple of 1.
fn scaled_terms(value: &Value) -> impl Iterator<Item = (&Value, &Value)> {
    let (first, rest) = match value {
        Value::Sum(sum) => ((!sum.constant().is_zero()).then_some((&Value::ONE, sum.constant())), sum.terms()),
        _ => (Some((value, &Value::ONE)), &[][..]),
    };
    first.into_iter().chain(rest.iter().map(|(term, number)| (term, number)))
}

/// What a term is in the chosen variables.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Monomial,
    /// A monomial times a factor that holds a variable in another way.
    Irregular,
    /// It has a sum to multiply out.
    Nested,
}

fn is_nested(base: &Value, exponent: &Value, variables: &[Value]) -> bool {
    matches!((base, exponent), (Value::Sum(_), Value::Int(1..))) && base.depends_on(variables)
}

/// Also finds the exponents of the variables.
fn shape(term: &Value, variables: &[Value], exponents: &mut [i64]) -> Shape {
    exponents.fill(0);
    let shapes = term.powers().map(|(base, exponent)| match (variables.iter().position(|v| v == base), exponent) {
        (Some(at), Value::Int(exponent)) => {
            exponents[at] = *exponent;
            Shape::Monomial
        }
        (None, _) if base.is_name() || !base.depends_on(variables) => Shape::Monomial,
        (_, Value::Int(1..)) if matches!(base, Value::Sum(_)) => Shape::Nested,
        _ => Shape::Irregular,
    });
    shapes.max().unwrap_or(Shape::Monomial)
}

/// The factors of a term that pass the test, and with `numbered` its coefficient.
fn some_factors(term: &Value, numbered: bool, test: impl Fn(&Value, &Value) -> bool) -> Result<Value> {
    let factors: Vec<_> =
        term.powers().filter(|(base, exponent)| test(base, exponent)).map(|(b, e)| (b.clone(), e.clone())).collect();
    let rest = Value::from_sorted_factors(Value::ONE, factors);
    match term {
        Value::Product(product) if numbered && !product.coefficient().is_one() => rest.mul(product.coefficient()),
        _ => Ok(rest),
    }
}

fn without_variables(term: &Value, variables: &[Value]) -> Result<Value> {
    some_factors(term, true, |base, exponent| !(exponent.as_i64().is_some() && variables.contains(base)))
}

/// The factors of a nested term that need no multiplying out, and the others.
fn split_nested(term: &Value, variables: &[Value]) -> Result<(Value, Value)> {
    let involved = |base: &Value, exponent: &Value| variables.contains(base) || is_nested(base, exponent, variables);
    Ok((some_factors(term, true, |base, exponent| !involved(base, exponent))?, some_factors(term, false, involved)?))
}

/// The coefficients of a value, none of them zero, by the exponents of the variables.
pub struct Terms {
    pub coefficients: BTreeMap<Vec<i64>, Value>,
    /// False if a coefficient still holds a variable, as in `sin(x)*x` or `1/(1 - x)`.
    pub is_polynomial: bool,
}

pub fn terms_in(value: &Value, variables: &[Value]) -> Result<Terms> {
    let (mut groups, mut is_polynomial) = (BTreeMap::new(), true);
    gather(value, variables, &mut groups, &mut is_polynomial)?;
    let mut coefficients = BTreeMap::new();
    for (exponents, total) in groups {
        let coefficient = SumBuilder::finish(total)?;
        coefficients.extend((!coefficient.is_zero()).then_some((exponents, coefficient)));
    }
    Ok(Terms { coefficients, is_polynomial })
}

fn gather(
    value: &Value,
    variables: &[Value],
    groups: &mut BTreeMap<Vec<i64>, SumBuilder>,
    is_polynomial: &mut bool,
) -> Result<()> {
    if let Value::Series(series) = value {
        return gather(&series.to_polynomial()?, variables, groups, is_polynomial);
    }
    let mut exponents = vec![0; variables.len()];
    for (term, number) in scaled_terms(value) {
        limits::poll()?;
        match shape(term, variables, &mut exponents) {
            Shape::Nested => {
                let (free, nested) = split_nested(term, variables)?;
                let inner = terms_in(&distribute(&nested)?, variables)?;
                *is_polynomial &= inner.is_polynomial && !free.depends_on(variables);
                for (exponents, coefficient) in inner.coefficients {
                    groups.entry(exponents).or_default().add_scaled(coefficient.mul(&free)?, number)?;
                }
            }
            shape => {
                *is_polynomial &= shape == Shape::Monomial;
                let rest = without_variables(term, variables)?;
                match groups.get_mut(&exponents) {
                    Some(group) => group.add_scaled(rest, number)?,
                    None => groups.entry(exponents.clone()).or_default().add_scaled(rest, number)?,
                }
            }
        }
    }
    Ok(())
}

pub fn monomial(variables: &[Value], exponents: &[i64]) -> Result<Value> {
    Value::try_product(variables.iter().zip(exponents).map(|(variable, &exponent)| variable.powi(exponent)))
}

fn no_coefficient() -> Error {
    Error::text("unable to compute coeff")
}

/// The coefficient of `variable^power` in a polynomial or a series.
pub fn coefficient(value: &Value, variable: &Value, power: i64) -> Result<Value> {
    if let Value::Series(series) = value {
        if series.variable != *variable {
            if series.variable.depends_on(std::slice::from_ref(variable)) {
                return Err(no_coefficient());
            }
            let terms = series.terms.iter().map(|(term, at)| Result::Ok((coefficient(term, variable, power)?, *at)));
            return Ok(Value::series(series.variable.clone(), terms.try_vec()?, series.order));
        }
        if series.order == Some(power) {
            return Ok(Value::function("O", [Value::ONE]));
        }
        if let Some(order) = series.order.filter(|&order| power > order) {
            let text = "the series has order %1, so its coefficient of degree %2 is not known";
            return Err(Error::new(text, [order.into(), power.into()]));
        }
        let place = series.terms.binary_search_by_key(&power, |term| term.1);
        return Ok(place.map_or(Value::ZERO, |at| series.terms[at].0.clone()));
    }
    if let Value::Sum(sum) = value
        && let Some(number) = sum.coefficient_of_power(variable, power)
    {
        return Ok(number.clone());
    }
    let (variables, mut total, mut exponent) = (std::slice::from_ref(variable), SumBuilder::new(), [0]);
    for (term, number) in scaled_terms(value) {
        // Most terms of a long polynomial are other powers of the variable itself.
        if let Value::Product(product) = term
            && let [(base, Value::Int(own))] = product.factors()
            && *own != power
            && base == variable
        {
            continue;
        }
        match shape(term, variables, &mut exponent) {
            Shape::Monomial if exponent == [power] => total.add_scaled(without_variables(term, variables)?, number)?,
            Shape::Monomial => {}
            Shape::Irregular => return Err(no_coefficient()),
            Shape::Nested => {
                let (free, nested) = split_nested(term, variables)?;
                if free.depends_on(variables) {
                    return Err(no_coefficient());
                }
                total.add_scaled(coefficient_of_product(&nested, variable, power)?.mul(&free)?, number)?;
            }
        }
    }
    total.finish()
}

/// Multiplies the factors only as far as the wanted power.
fn coefficient_of_product(product: &Value, variable: &Value, power: i64) -> Result<Value> {
    let mut ring = Ring::laurent(std::slice::from_ref(variable), product)?;
    let factored = if ring.has_floats() { None } else { Some(ring.factored(product)?) };
    let Some(mut factored) = factored.filter(|_| !ring.hides(variable)) else {
        return coefficient(&distribute(product)?, variable, power);
    };
    let shift = factored.monomial.extract_if(.., |power| power.0 == 0).next().map_or(0, |power| power.1);
    let Some(last) = power.checked_sub(shift).and_then(|last| u64::try_from(last).ok()) else { return Ok(Value::ZERO) };
    let mut total = Poly::one();
    for (base, exponent) in &factored.above {
        total = total.mul(&truncated_power(base, *exponent, last)?)?.truncated(0, last);
    }
    distribute(&ring.shifted_value(&total.coefficient_in(0, last), &factored.coefficient, &factored.monomial)?)
}

/// Without the powers of variable 0 above `last`.
fn truncated_power(base: &Poly, exponent: u64, last: u64) -> Outcome<Poly> {
    let base = base.truncated(0, last);
    if exponent <= 1 || base.degree(0).saturating_mul(exponent) <= last.saturating_mul(8) {
        return Ok(base.pow(exponent)?.truncated(0, last));
    }
    let square = truncated_power(&base, exponent / 2, last)?.pow(2)?.truncated(0, last);
    Ok(if exponent % 2 == 1 { square.mul(&base)?.truncated(0, last) } else { square })
}

/// The lowest and the highest total degree in the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degrees {
    Between(i128, i128),
    OfZero,
    NotPolynomial,
}

pub fn degrees(value: &Value, variables: &[Value]) -> Result<Degrees> {
    let total = |exponents: &[i64]| exponents.iter().map(|&exponent| i128::from(exponent)).sum::<i128>();
    let widened = |known, degree| match known {
        Degrees::Between(low, high) => Degrees::Between(low.min(degree), high.max(degree)),
        _ => Degrees::Between(degree, degree),
    };
    let mut exponents = vec![0; variables.len()];
    match value {
        _ if value.is_zero() => return Ok(Degrees::OfZero),
        Value::Sum(sum)
            if let [variable] = variables
                && let Some((low, high)) = sum.span_of_powers(variable) =>
        {
            return Ok(Degrees::Between(low.into(), high.into()));
        }
        Value::Product(_) if shape(value, variables, &mut exponents) == Shape::Nested => {
            let (mut lowest, mut highest) = (0i128, 0i128);
            for (base, exponent) in value.powers() {
                let nested = is_nested(base, exponent, variables);
                let (factor, count) =
                    if nested { (base.clone(), exponent.as_i64().unwrap_or(1)) } else { (base.pow(exponent)?, 1) };
                match deep(|| degrees(&factor, variables))? {
                    Degrees::Between(low, high) => {
                        lowest = lowest.saturating_add(low.saturating_mul(count.into()));
                        highest = highest.saturating_add(high.saturating_mul(count.into()));
                    }
                    other => return Ok(other),
                }
            }
            return Ok(Degrees::Between(lowest, highest));
        }
        _ => {}
    }
    let direct = scaled_terms(value).try_fold(Degrees::OfZero, |known, (term, _)| {
        // Terms with a sum in them may cancel.
        let is_flat = !term.powers().any(|(base, _)| matches!(base, Value::Sum(_) | Value::Series(_)));
        (is_flat && shape(term, variables, &mut exponents) == Shape::Monomial)
            .then(|| widened(known, total(&exponents)))
    });
    if let Some(found) = direct {
        return Ok(found);
    }
    if value.any(|part| part.powers().any(|power| matches!(power.1, Value::Big(_)))) {
        return Err(limits::Fault::too_large("exponent too large").into());
    }
    let terms = terms_in(value, variables)?;
    let found = terms.coefficients.keys().fold(Degrees::OfZero, |known, exponents| widened(known, total(exponents)));
    Ok(if terms.is_polynomial { found } else { Degrees::NotPolynomial })
}

/// Collects by the first variable, then each coefficient by the others; or by all at once if `distributed`.
/// `finish` is applied to the innermost coefficients.
pub fn collect(
    value: &Value,
    variables: &[Value],
    distributed: bool,
    finish: &mut dyn FnMut(Value) -> Result<Value>,
) -> Result<Value> {
    match value {
        _ if variables.is_empty() => return finish(value.clone()),
        Value::Series(series) => {
            let terms = series
                .terms
                .iter()
                .map(|(term, power)| Result::Ok((collect(term, variables, distributed, finish)?, *power)));
            return Ok(Value::series(series.variable.clone(), terms.try_vec()?, series.order));
        }
        Value::List(_) | Value::Set(_) | Value::Form(_) | Value::Array(_) if value.as_power().is_none() => {
            return deep(|| value.map_within(|part| collect(part, variables, distributed, finish)));
        }
        _ => {}
    }
    let is_below = |base: &Value, exponent: &Value| {
        matches!((base, exponent), (Value::Sum(_), Value::Int(..0))) && base.depends_on(variables)
    };
    if value.powers().any(|(base, exponent)| is_below(base, exponent)) {
        let above = some_factors(value, true, |base, exponent| !is_below(base, exponent))?;
        let mut quotient = collect(&above, variables, distributed, finish)?;
        for (base, exponent) in value.powers().filter(|(base, exponent)| is_below(base, exponent)) {
            quotient = quotient.mul(&deep(|| collect(base, variables, distributed, finish))?.pow(exponent)?)?;
        }
        return Ok(quotient);
    }
    let (now, later) = variables.split_at(if distributed { variables.len() } else { 1 });
    Value::try_sum(terms_in(value, now)?.coefficients.into_iter().map(|(exponents, coefficient)| {
        deep(|| collect(&coefficient, later, distributed, finish))?.mul(&monomial(now, &exponents)?)
    }))
}
