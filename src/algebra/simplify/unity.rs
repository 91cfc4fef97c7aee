//! Circular functions and exponentials at rational multiples of pi, as numbers in a cyclotomic field.

use super::trigonometric::TO_SIN_COS;
use super::{by_formula, rewrite_atoms};
use crate::algebra::Ring;
use crate::algebra::functions::formula;
use crate::expr::{Result, Substitution, Value};
use crate::limits::TryVec;
use crate::number::Integer;

/// The largest common denominator of the multiples.
const LARGEST_ORDER: i64 = 2000;

/// The value without those functions, if they all cancel.
pub fn candidates(value: &Value) -> Result<Vec<Value>> {
    if !value.contains(&Value::PI) {
        return Ok(Vec::new());
    }
    let mut order = Integer::ONE;
    let plain = rewrite_atoms(value, &mut |atom| by_formula(atom, TO_SIN_COS))?;
    let converted = rewrite_atoms(&plain, &mut |atom| {
        let (text, argument, unit) = match atom.as_function() {
            Some(("cos", [angle])) => ("((-1)^x + (-1)^(-x))/2", angle, Value::PI),
            Some(("sin", [angle])) => ("((-1)^x - (-1)^(-x))/(2*I)", angle, Value::PI),
            Some(("exp", [exponent])) => ("(-1)^x", exponent, Value::PI.mul(&Value::I)?),
            _ => return Ok(atom.clone()),
        };
        let Some(multiple) = argument.div(&unit)?.as_rational() else { return Ok(atom.clone()) };
        order = order.lcm(multiple.denom());
        formula(text, &[multiple.into()])
    })?;
    if order.is_one() || order > LARGEST_ORDER.into() {
        return Ok(Vec::new());
    }
    let converted = square_roots()?.apply(&converted)?;
    let mut ring = Ring::new(&[], [&converted])?;
    let fraction = ring.fraction(&converted)?;
    let result = ring.factored_value(&ring.rationalize(fraction)?.into())?;
    let has_root_of_unity =
        result.any(|part| part.powers().any(|(base, e)| *base == Value::MINUS_ONE && !e.is_integer()));
    Ok(if has_root_of_unity { Vec::new() } else { vec![result] })
}

/// The radicals by which the functions give their own exact values.
fn square_roots() -> Result<Substitution> {
    let pairs = [
        ("sqrt(2)", "(-1)^(1/4) - (-1)^(3/4)"),
        ("sqrt(3)", "(-1)^(1/6) - (-1)^(5/6)"),
        ("sqrt(5)", "1 + 2*(-1)^(2/5) - 2*(-1)^(3/5)"),
    ];
    let values = pairs.into_iter().map(|(root, sum)| Result::Ok((formula(root, &[])?, formula(sum, &[])?)));
    Ok(Substitution::new(values.try_vec()?))
}
