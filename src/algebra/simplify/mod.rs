//! `simplify`, and the rewritings that it is made of. Each keeps the value on the principal branches, except where
//! `symbolic` allows every base and argument to be taken as positive.

mod combine;
mod gamma;
mod powers;
mod radicals;
mod trigonometric;
mod unity;

pub use combine::{Combinations, combine};
pub use radicals::{radical_normal, rationalize};

use super::functions::{self, formula};
use super::{Ring, facts, map_rational, normal};
use crate::expr::{Memo, Operator, ProductBuilder, Result, Value};

/// Unless the value is a number, its denominator is not cleared of more roots than this: it would grow far longer.
const MOST_ROOTS_TO_CLEAR: usize = 3;
/// Nor is a higher power than this multiplied out for the purpose.
const HIGHEST_POWER_TO_CLEAR: u64 = 16;

pub fn simplify(value: &Value, symbolic: bool) -> Result<Value> {
    if value.is_numeric() {
        return Ok(value.clone());
    }
    // A zero beside a pole does not make the product 0.
    let poles = products_with_poles(value, facts::is_nonpositive_integer)?;
    let prepared = value.rewrite(&mut |part| {
        let part = match part.as_function() {
            Some((_, [argument]))
                if trigonometric::angle(part).is_some() && argument.any(trigonometric::is_inverse) =>
            {
                trigonometric::without_inverses(part)?
            }
            Some(("binomial", _)) if !poles.is_empty() && is_outside_triangle(part)? => part.clone(),
            _ if gamma::vanishes_at_naturals(part)? || is_outside_triangle(part)? => Value::ZERO,
            Some(("exp", [_])) => powers::normal_with_powers(part, symbolic)?,
            Some((name, arguments)) if functions::lookup(name).is_some() => functions::apply(name, arguments)?,
            _ if let Some((Value::Int(0), exponent)) = part.as_binary(Operator::Power)
                && facts::is_positive(exponent)? =>
            {
                Value::ZERO
            }
            _ if part.as_binary(Operator::Power).is_some() => powers::normal_with_powers(part, symbolic)?,
            _ if facts::are_in_force() => radicals::without_absolute_values(part)?,
            _ => part.clone(),
        };
        radicals::simplify_roots(&powers::simplify_logarithm(&part, symbolic)?, symbolic)
    })?;
    let simplified = map_rational(&prepared, &mut |part| {
        let mut best = powers::normal_with_powers(part, symbolic)?;
        for pass in [unity::candidates, gamma::candidates, trigonometric::candidates] {
            for candidate in pass(&best)? {
                let candidate = powers::normal_with_powers(&candidate, symbolic)?;
                if size(&candidate) < size(&best) || gamma::has_cancelled(&best, &candidate) {
                    best = candidate;
                }
            }
        }
        Ok(best)
    })?;
    // Simpler arguments may now give a function or a root its exact value.
    let is_compound = |part: &Value| matches!(part, Value::Call(_)) || part.powers().any(|power| !power.1.is_integer());
    if simplified != prepared && size(&simplified) < size(value) && simplified.any(is_compound) {
        return simplify(&simplified, symbolic);
    }
    Ok(simplified)
}

/// The normal form, with a denominator free of radicals where that is no longer. A number always gets that form.
fn rational_form(value: &Value) -> Result<Value> {
    let mut ring = Ring::new(&[], [value])?;
    let factored = ring.factored(value)?;
    if ring.relations().is_empty() {
        return normal(value);
    }
    let is_number = (0..ring.len()).all(|variable| ring.is_algebraic(variable));
    let plain = ring.factored_value(&factored)?;
    let has_high_power = factored.above.iter().chain(&factored.below).any(|power| power.1 > HIGHEST_POWER_TO_CLEAR);
    if !is_number && (ring.relations().len() > MOST_ROOTS_TO_CLEAR || has_high_power) {
        return Ok(plain);
    }
    let cleared = ring.rationalize(ring.reduce(factored.to_fraction()?)?)?;
    let cleared = ring.factored_value(&cleared.into())?;
    Ok(if is_number || size(&cleared) < size(&plain) { cleared } else { plain })
}

/// The number of names, calls and operators.
fn size(value: &Value) -> usize {
    fn measure(value: &Value, memo: &mut Memo) -> Result<Value> {
        memo.visit(value, |memo| {
            let mut total = 1 + 2 * i64::from(matches!(value, Value::Call(_)));
            value.for_each_part(|part| {
                total = total.saturating_add(measure(part, memo).ok().and_then(|size| size.as_i64()).unwrap_or(0));
            });
            Ok(total.into())
        })
    }
    measure(value, &mut Memo::default()).ok().and_then(|size| size.as_i64()).unwrap_or(0) as usize
}

/// Applies `rule` to the parts of a rational function that are no sums or products, but not under a root.
fn rewrite_atoms(value: &Value, rule: &mut dyn FnMut(&Value) -> Result<Value>) -> Result<Value> {
    fn visit(value: &Value, rule: &mut dyn FnMut(&Value) -> Result<Value>, memo: &mut Memo) -> Result<Value> {
        memo.visit(value, |memo| match value {
            Value::Product(product) if value.powers().any(|power| !power.1.is_integer()) => {
                let mut total = ProductBuilder::new();
                total.multiply(product.coefficient().clone())?;
                for (base, exponent) in product.factors() {
                    total.multiply_power(
                        if exponent.is_integer() { visit(base, rule, memo)? } else { base.clone() },
                        exponent,
                    )?;
                }
                total.finish()
            }
            Value::Sum(_) | Value::Product(_) => value.map_parts(|part| visit(part, rule, memo)),
            _ => rule(value),
        })
    }
    visit(value, rule, &mut Memo::default())
}

/// For each function, by its name and number of arguments, a formula in other functions.
pub type Formulas = &'static [(&'static str, usize, &'static str)];

fn by_formula(value: &Value, formulas: Formulas) -> Result<Value> {
    let Some((name, arguments)) = value.as_function() else { return Ok(value.clone()) };
    let found = formulas.iter().find(|entry| entry.0 == name && entry.1 == arguments.len());
    found.map_or_else(|| Ok(value.clone()), |entry| formula(entry.2, arguments))
}

/// Rewrites every call that has a formula.
pub fn convert_functions(value: &Value, formulas: Formulas) -> Result<Value> {
    value.rewrite(&mut |part| by_formula(part, formulas))
}

pub use gamma::{TO_FACTORIAL, TO_GAMMA, is_negative_at_naturals, is_outside_triangle, products_with_poles};
pub use trigonometric::{TO_EXP, TO_LN, TO_SIN_COS, TO_TRIG};
