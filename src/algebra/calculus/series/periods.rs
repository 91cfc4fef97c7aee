//! Coefficients that are periodic in assumed integers. Such a one may be 0 again and again, so it is not generic.
//!
//! A sum of powers has endless zeros only if the quotient of two bases is a root of unity (Skolem, Mahler and Lech).
//! Any two bases of one size are taken to be such a pair.

use crate::algebra::evalf::has_witness;
use crate::algebra::facts::{self, Signs, is_discrete};
use crate::algebra::functions::{Local, formula, record_of};
use crate::algebra::rational::univariate::recovered;
use crate::algebra::simplify::simplify;
use crate::algebra::{distribute, expand, is_zero};
use crate::expr::{Operator, Result, Value};

/// An exponent is tried for a known remainder by the numbers up to this.
const LONGEST_PERIOD: i64 = 24;

/// The base and the exponent of a power whose exponent is made of assumed integers.
fn as_discrete_power(value: &Value) -> Result<Option<(&Value, &Value)>> {
    Ok(match value.as_binary(Operator::Power) {
        Some(power) if is_discrete(power.1)? => Some(power),
        _ => None,
    })
}

/// Of the term's powers with discrete exponents: their logarithm and that of their size, each but for a constant, and
/// whether they may turn.
fn growth(term: &Value) -> Result<(Value, Value, bool)> {
    let (mut whole, mut rate, mut may_turn) = (Value::ZERO, Value::ZERO, false);
    for (factor, times) in term.powers() {
        let Some((base, exponent)) = as_discrete_power(factor)? else { continue };
        let varying = if let Value::Sum(sum) = exponent { exponent.sub(sum.constant())? } else { exponent.clone() };
        let logarithm = |of: Value| Value::product([varying.clone(), times.clone(), Value::function("ln", [of])]);
        whole = whole.add(&logarithm(base.clone())?)?;
        may_turn |= !facts::is_positive(base)?;
        let mut base = if let Some([inner]) = base.as_call_of("abs") { inner } else { base }.clone();
        // Off the real axis, the size of `exp(I*t)` shows that it varies.
        for name in base.free_variables() {
            if !facts::is_integer(&name)? {
                base = base.substitute_free(&name, &name.mul(&Value::I.add(&Value::ONE)?)?)?;
            }
        }
        rate = rate.add(&logarithm(Value::function("abs", [base]))?)?;
    }
    Ok((distribute(&whole)?, rate, may_turn))
}

/// Whether two of the terms grow alike and turn against each other, as `2^n` and `(-2)^n` do.
fn have_beat(terms: &[Value]) -> Result<bool> {
    let mut seen = Vec::<(Value, Value, bool)>::new();
    for term in terms {
        let own = growth(term)?;
        if seen.iter().any(|other| other.0 == own.0) {
            continue;
        }
        for other in seen.iter().filter(|other| own.2 || other.2) {
            if recovered(has_witness(&own.1.sub(&other.1)?))? != Some(true) {
                return Ok(true);
            }
        }
        seen.push(own);
    }
    Ok(false)
}

/// Whether a part of the value is periodic in assumed integers.
fn has_period(value: &Value) -> Result<bool> {
    let mut parts = Vec::new();
    value.walk(|part| parts.extend((!part.is_name() && !part.is_numeric()).then(|| part.clone())));
    for part in parts {
        let is_periodic = match part.as_function() {
            Some(("sin" | "cos" | "tan" | "cot" | "sec" | "csc" | "exp", [angle])) => {
                angle.contains(&Value::PI) && is_discrete(angle)?
            }
            Some(("frac" | "irem" | "iquo" | "igcd", _)) => is_discrete(&part)?,
            Some(_) => record_of(&part).is_some_and(|own| own.0.local == Local::Steps) && is_discrete(&part)?,
            None if matches!(part, Value::Sum(_)) => have_beat(&part.summands())?,
            None => as_discrete_power(&part)?.is_some() && have_beat(&[part.clone(), Value::ONE])?,
        };
        if is_periodic {
            return Ok(true);
        }
    }
    Ok(false)
}

/// With `b^(p*q + r)` as `(b^p)^q*b^r` for the longest period `p` that the facts know, and remainders by integer parts.
fn by_residues(value: &Value) -> Result<Value> {
    value.rewrite(&mut |part| {
        if let Some((base, exponent)) = as_discrete_power(part)? {
            for period in (2..=LONGEST_PERIOD).rev() {
                let turns = exponent.div(&period.into())?;
                let Some(excess) = facts::remainder(&turns)?.map(Value::from) else { continue };
                let whole = expand(&base.powi(period)?)?.pow(&turns.sub(&excess)?)?;
                return whole.mul(&base.pow(&excess.mul(&period.into())?)?);
            }
        }
        let (arguments, is_quotient) = match part.as_function() {
            Some(("frac", [x])) => ([x.clone(), Value::ONE], false),
            Some((name @ ("irem" | "iquo"), [x, y])) => ([x.clone(), y.clone()], name == "iquo"),
            _ => return Ok(part.clone()),
        };
        let [x, y] = &arguments;
        let whole = formula(if facts::side(&x.div(y)?)? == Some(1) { "floor(x/y)" } else { "trunc(x/y)" }, &arguments)?;
        if is_quotient { Ok(whole) } else { x.sub(&whole.mul(y)?) }
    })
}

/// Whether the assumed integers make a periodic value 0, as they do `I^(4*n) - 1`.
pub fn vanishes_periodically(value: &Value) -> Result<bool> {
    Ok(has_period(value)? && recovered(by_residues(value).and_then(|plain| is_zero(&plain)))? == Some(true))
}

/// Whether a divisor is periodic in assumed integers, and is not shown to be free of zeros and poles.
pub fn fails_periodically(value: &Value) -> Result<bool> {
    Ok(may_vanish(value)?
        && recovered(by_residues(value))?.map_or(Ok(true), |plain| may_vanish(&plain))?
        && recovered(is_nonzero_by_parity(value))? != Some(true))
}

/// Whether a sum of powers of rational numbers, in one integer, is free of zeros where that is even and where it is odd.
fn is_nonzero_by_parity(value: &Value) -> Result<bool> {
    if let Some((base, _)) = value.as_power() {
        return is_nonzero_by_parity(base);
    }
    let is_plain = |own: &Value| {
        own.is_rational() || own.as_binary(Operator::Power).is_some_and(|own| own.0.is_rational() && !own.0.is_zero())
    };
    let [name] = &value.free_variables()[..] else { return Ok(false) };
    let mut holds =
        facts::is_integer(name)? && value.summands().iter().all(|own| own.powers().all(|own| is_plain(own.0)));
    for parity in ["even", "odd"] {
        let claim = Value::form(Operator::TypeTest, [name.clone(), Value::symbol(parity)]);
        holds =
            holds && !facts::supposing(claim, || facts::signs(&simplify(&expand(value)?, false)?))?.meets(Signs::ZERO);
    }
    Ok(holds)
}

fn may_vanish(value: &Value) -> Result<bool> {
    if !has_period(value)? {
        return Ok(false);
    } else if value.any(|part| matches!(part.as_function(), Some(("tan" | "cot" | "sec" | "csc", _)))) {
        return Ok(true);
    } else if let Some((base, _)) = value.as_power() {
        return may_vanish(base);
    } else if let factors @ [_, _, ..] = &value.multiplicands()[..] {
        return factors.iter().try_fold(false, |found, factor| Ok(found || may_vanish(factor)?));
    }
    // A generic name that only one summand holds keeps the sum from 0.
    let summands = value.summands();
    for name in value.free_variables() {
        if let [only] = Vec::from_iter(summands.iter().filter(|own| own.contains(&name)))[..]
            && !has_period(only)?
            && !facts::is_integer(&name)?
        {
            return Ok(false);
        }
    }
    Ok(!matches!(value.as_function(), Some(("exp" | "igcd", _))) && facts::signs(value)?.meets(Signs::ZERO))
}
