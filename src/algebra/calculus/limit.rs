//! Limits, from the first term of a series.
//!
//! Each side is taken by itself, with the variable moved so that it falls to 0 or rises to infinity. The value is then
//! `exp(s) * c * t^e` to first order, where `t` is small and `c` may hold `ln(t)`. These are three scales, each of which
//! outweighs the next: the sign of `s` decides if there is an `s`, then that of `e`, and last the limit of `c` as a
//! function of `-ln(t)`, which is found in the same way. That keeps only the largest exponential of a sum. Where the series
//! beside it cancels to every order, a step of Gruntz's algorithm finds the leading term in the fastest exponential.

use super::series::{Expansion, Vicinity, fails_periodically, first_term, hyperbolic_in_exponentials, split_logarithm};
use crate::algebra::evalf::{Enclosure, constant_sign, has_complex_constant, has_float, longest_number};
use crate::algebra::functions::{KnownFunctions, Local, apply, record_of};
use crate::algebra::rational::univariate::{is_rational_in, recovered};
use crate::algebra::{Context, expand, facts, is_zero, normal};
use crate::expr::{Error, ErrorKind, Evaluator, Operator, Result, Substitution, Value};
use crate::limits::{deep, poll};
use crate::number::Rational;
use crate::number::ball::Ball;
use std::slice::from_ref;

/// A value that vanishes to this order has the limit 0, whatever its first term is.
const VANISHING_ORDER: i64 = 1;

/// A coefficient may be a power of `1/ln(t)` beside a pole, so its first term is needed. It is sought up to this power.
const DEEPEST_LOGARITHM: i64 = 9;

/// A limit is checked by floats at the distance of 2 to minus this power, or nearer.
const NEAREST_BITS: u64 = 32;

/// There is no such check if a constant is longer than this many bits, or as far from 1.
const LARGEST_SCALE: f64 = 100.0;

/// The precision at which a constant must show that it is not zero.
const WITNESS_BITS: u64 = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    Both,
}

/// `None` if it cannot be found. Parameters are taken to be generic.
pub fn limit(
    context: &mut dyn Context,
    value: &Value,
    variable: &Value,
    point: &Value,
    side: Side,
) -> Result<Option<Value>> {
    if !value.contains(variable) {
        return Ok(Some(value.clone()));
    } else if point.infinite_sign().is_some() && value.has_in_index(variable) {
        return Ok(None);
    }
    let mut approach = |direction: i64| {
        // On the way to a finite point, the variable becomes the distance from it.
        let (moved, point) = match point.infinite_sign() {
            Some(sign) => (variable.mul(&sign.into())?, Value::INFINITY),
            None => (point.add(&variable.mul(&direction.into())?)?, Value::ZERO),
        };
        let vicinity = Vicinity { variable: variable.clone(), point, one_sided: true };
        let value = value.substitute(variable, &moved)?;
        match one_sided(context, &value, &vicinity)? {
            Some(found) if is_contradicted(&value, &vicinity, &found)? => Ok(None),
            found => Ok::<_, Error>(found),
        }
    };
    if side != Side::Both || point.infinite_sign().is_some() {
        return approach(if side == Side::Left { -1 } else { 1 });
    }
    let (Some(left), Some(right)) = (approach(-1)?, approach(1)?) else { return Ok(None) };
    Ok(match left.sub(&right)? {
        _ if left == right => Some(right),
        _ if left.contains(&Value::INFINITY) || right.contains(&Value::INFINITY) => Some(Value::UNDEFINED),
        jump if is_zero(&jump)? => Some(right),
        jump if Enclosure::new(WITNESS_BITS).of(&jump)?.is_some_and(|ball| ball.excludes_zero()) => {
            Some(Value::UNDEFINED)
        }
        jump => facts::sign(&jump)?.map(|sign| if sign == 0 { right } else { Value::UNDEFINED }),
    })
}

/// Whether the floats at two points very near the end agree with each other far better than with the limit that was
/// found. Slow convergence gives no verdict, since the two then differ too.
fn is_contradicted(value: &Value, vicinity: &Vicinity, found: &Value) -> Result<bool> {
    // The other functions have floats only by series, which take too long at such points.
    let is_slow = |part: &Value| {
        matches!(part, Value::Call(_))
            && record_of(part).is_none_or(|(function, arguments)| match function.local {
                Local::Taylor => !matches!(function.gamma_quotient(arguments), Ok(Some(_))),
                Local::Integral => function.is_entire,
                _ => function.cancellation > 0 && arguments.len() > 1,
            })
    };
    if is_rational_in(value, &vicinity.variable) || has_float(value) || value.any(is_slow) {
        return Ok(false);
    }
    match floats_settle_elsewhere(value, vicinity, found) {
        // A float may be too large. If it is the time that ran out, polling says so again.
        Err(error) if error.is_recoverable() || error.kind == ErrorKind::Exhausted => Ok(poll().map(|()| false)?),
        verdict => verdict,
    }
}

fn floats_settle_elsewhere(value: &Value, vicinity: &Vicinity, found: &Value) -> Result<bool> {
    // The points must be nearer than any scale that the constants set.
    let (mut scale, mut calls) = (longest_number(value) as f64, Vec::new());
    value.walk(|part| calls.extend((record_of(part).is_some() || part.as_power().is_some()).then(|| part.clone())));
    for call in calls.iter().filter(|call| !call.contains(&vicinity.variable)) {
        let ball = Enclosure::new(NEAREST_BITS).of(call)?.filter(Ball::excludes_zero);
        scale = scale.max(ball.map_or(0.0, |ball| ball.log2_size().abs()));
    }
    if scale > LARGEST_SCALE {
        return Ok(false);
    }
    let depth = NEAREST_BITS + 2 * scale as u64;
    let mut enclosure = Enclosure::new(12 * depth);
    let mut at_depth = |depth: u64| {
        let power = if vicinity.point == Value::INFINITY { depth as i64 } else { -(depth as i64) };
        let point = enclosure.name_for(Ball::from_rational(&Rational::ONE, enclosure.precision()).doubled(power));
        enclosure.of(&value.substitute(&vicinity.variable, &point)?)
    };
    let (Some(near), Some(nearer)) = (at_depth(depth)?, at_depth(2 * depth)?) else { return Ok(false) };
    let gap = match enclosure.of(found)? {
        Some(limit) => limit - &nearer,
        None if found.contains(&Value::INFINITY) => nearer.clone(),
        None => return Ok(false),
    };
    Ok(gap.excludes_zero() && (near - &nearer).log2_size() < gap.log2_size() - depth as f64 / 4.0 - scale)
}

fn one_sided(context: &mut dyn Context, value: &Value, vicinity: &Vicinity) -> Result<Option<Value>> {
    if let Some(expansion) = recovered(first_term(context, value, vicinity, VANISHING_ORDER))?
        && let Some(found) = of_expansion(context, &expansion)?
    {
        return Ok(Some(found));
    } else if let Some(total) = of_partial_sums(context, value, vicinity)? {
        return Ok(Some(total));
    } else if let Some(found) = recovered(deep(|| by_fastest_exponential(context, value, vicinity)))?.flatten() {
        return Ok(Some(found));
    } else if value.any(|part| part.as_call_of("abs").is_some())
        && let plainer = on_the_way(vicinity, || KnownFunctions.evaluate(value))?
        && plainer != *value
    {
        return one_sided(context, &plainer, vicinity);
    } else if let Value::Product(_) = value {
        return by_squeezing(context, value, vicinity);
    }
    // The summands may have limits where they have no common scale.
    let Value::Sum(_) = value else { return Ok(None) };
    let limits =
        value.summands().iter().map(|part| one_sided(context, part, vicinity)).collect::<Result<Option<Vec<_>>>>()?;
    Ok(limits.map(Value::sum).transpose()?.filter(|total| *total != Value::UNDEFINED))
}

/// 0, for a factor that stays bounded times a rest that vanishes.
fn by_squeezing(context: &mut dyn Context, product: &Value, vicinity: &Vicinity) -> Result<Option<Value>> {
    let variable = &vicinity.variable;
    for factor in product.multiplicands().iter().filter(|factor| factor.has_free(variable) && *factor != product) {
        if on_the_way(vicinity, || is_bounded(factor, variable))?
            && deep(|| one_sided(context, &product.div(factor)?, vicinity))?.is_some_and(|end| end.is_zero())
        {
            return Ok(Some(Value::ZERO));
        }
    }
    Ok(None)
}

/// Runs `work` with the knowledge that the variable is positive.
fn on_the_way<T>(vicinity: &Vicinity, work: impl FnOnce() -> Result<T>) -> Result<T> {
    facts::supposing(Value::form(Operator::Less, [Value::ZERO, vicinity.variable.clone()]), work)
}

/// Whether the value is a polynomial in parameters and in values of size at most 1.
fn is_bounded(value: &Value, variable: &Value) -> Result<bool> {
    let parts = match value {
        _ if !value.has_free(variable) => return Ok(!value.contains(&Value::INFINITY)),
        Value::Sum(_) => value.summands(),
        _ if let Some((base, exponent)) = value.as_power()
            && exponent.numeric_sign() == Some(1) =>
        {
            vec![base.clone()]
        }
        Value::Product(_) if value.as_power().is_none() => value.multiplicands(),
        _ => {
            let is_nonnegative = |gap: Value| Ok::<_, Error>(facts::side(&gap)? == Some(1));
            return Ok(is_nonnegative(Value::ONE.sub(value)?)? && is_nonnegative(Value::ONE.add(value)?)?
                || apply("abs", from_ref(value))?.is_one());
        }
    };
    parts.iter().try_fold(true, |all, part| Ok(all && deep(|| is_bounded(part, variable))?))
}

/// An exponential, or a power whose exponent is no number, that is about a power of the fastest one.
struct Peer {
    part: Value,
    logarithm: Value,
    power: Value,
}

fn is_exponential(part: &Value) -> bool {
    part.as_call_of("exp").is_some() || part.as_binary(Operator::Power).is_some()
}

/// The sign of the limit of a value or of its reciprocal, if it is not 0.
fn final_sign(context: &mut dyn Context, value: &Value, vicinity: &Vicinity) -> Result<Option<i64>> {
    let end = match one_sided(context, value, vicinity)? {
        Some(end) if end.is_zero() && !value.is_zero() => one_sided(context, &value.recip()?, vicinity)?,
        end => end,
    };
    let Some(end) = end else { return Ok(None) };
    Ok(facts::sign(&end.substitute(&Value::INFINITY, &Value::ONE)?)?.filter(|sign| *sign != 0))
}

/// The exponentials that vary fastest, if they outgrow every power. There are none unless the value is real and its other
/// calls are logarithms, or entire functions of what has a finite limit.
fn fastest_exponentials(context: &mut dyn Context, value: &Value, vicinity: &Vicinity) -> Result<Vec<Peer>> {
    let (mut parts, mut bases) = (Vec::new(), Vec::new());
    value.walk(|part| {
        bases.extend(part.powers().filter(|power| !power.1.is_integer()).map(|power| power.0.clone()));
        bases.extend(part.as_binary(Operator::Power).map(|power| power.0.clone()));
        bases.extend(part.as_call_of("ln").into_iter().flatten().cloned());
        let is_call = is_exponential(part) || matches!(part, Value::Call(_));
        parts.extend((is_call && part.has_free(&vicinity.variable)).then(|| part.clone()));
    });
    if !parts.iter().any(is_exponential) || value.free_variables().len() > 1 || has_complex_constant(value)? {
        return Ok(Vec::new());
    }
    for base in bases {
        if final_sign(context, &base, vicinity)? != Some(1) {
            return Ok(Vec::new());
        }
    }
    let (mut fastest, mut peers) = (apply("ln", from_ref(&vicinity.variable))?, Vec::new());
    for part in Value::set(parts).operands() {
        let logarithm = match (part.as_binary(Operator::Power), record_of(&part)) {
            (Some((base, exponent)), _) => exponent.mul(&split_logarithm(base)?)?,
            (_, Some((function, [argument]))) if function.local == Local::Exponential => argument.clone(),
            (_, Some((function, _))) if function.local == Local::Logarithm => continue,
            (_, Some((function, [argument])))
                if function.is_entire
                    && one_sided(context, argument, vicinity)?.is_some_and(|end| !end.contains(&Value::INFINITY)) =>
            {
                continue;
            }
            _ => return Ok(Vec::new()),
        };
        match one_sided(context, &logarithm.div(&fastest)?, vicinity)? {
            None => return Ok(Vec::new()),
            Some(power) if power.contains(&Value::INFINITY) => {
                fastest = logarithm.clone();
                peers = vec![Peer { part, logarithm, power: Value::ONE }];
            }
            Some(power) if power.is_zero() || peers.is_empty() => {}
            Some(power) => peers.push(Peer { part, logarithm, power }),
        }
    }
    Ok(peers)
}

/// The limit from the first term of a series in the fastest exponential, with all slower parts as coefficients.
fn by_fastest_exponential(context: &mut dyn Context, value: &Value, vicinity: &Vicinity) -> Result<Option<Value>> {
    let value = value.rewrite(&mut |part| Ok(hyperbolic_in_exponentials(part)?.unwrap_or_else(|| part.clone())))?;
    let peers = fastest_exponentials(context, &value, vicinity)?;
    let Some(base) = peers.iter().find(|own| !peers.iter().any(|peer| own.logarithm.contains(&peer.part))) else {
        return Ok(None);
    };
    let Some(sign) = one_sided(context, &base.logarithm, vicinity)?.and_then(|end| end.infinite_sign()) else {
        return Ok(None);
    };
    let (small, log_of_small) = (Value::fresh_name("small"), base.logarithm.mul(&(-sign).into())?);
    let mut powers = Vec::new();
    for peer in &peers {
        let power = peer.power.div(&base.power)?.mul(&(-sign).into())?;
        let slower = apply("exp", &[expand(&peer.logarithm.sub(&power.mul(&log_of_small)?)?)?])?;
        powers.push((peer.part.clone(), slower.mul(&small.pow(&power)?)?));
    }
    // Each round reaches the peers that are one level further in.
    let powers = Substitution::new(powers);
    let value = peers.iter().try_fold(value, |value, _| powers.apply(&value))?;
    let near_zero = Vicinity { variable: small, point: Value::ZERO, one_sided: true };
    let expansion = first_term(context, &value, &near_zero, VANISHING_ORDER)?;
    let Some((first, exponent)) = expansion.terms.first().filter(|_| expansion.log_scale.is_empty()) else {
        return if expansion.log_scale.is_empty() { of_expansion(context, &expansion) } else { Ok(None) };
    };
    let first = first.substitute(&expansion.logarithm, &log_of_small)?;
    match exponent.signum() {
        1 => Ok(Some(Value::ZERO)),
        0 => one_sided(context, &first, vicinity),
        _ => {
            let signed = first.multiplicands().into_iter().filter(|own| !own.powers().all(|own| is_exponential(own.0)));
            let sign = final_sign(context, &Value::product(signed)?, vicinity)?;
            sign.map(|sign| Value::INFINITY.mul(&sign.into())).transpose()
        }
    }
}

/// The infinite sum or product, if the value is a multiple of one whose upper bound alone varies, and grows.
fn of_partial_sums(context: &mut dyn Context, value: &Value, vicinity: &Vicinity) -> Result<Option<Value>> {
    let variable = &vicinity.variable;
    let varying: Vec<_> = value.multiplicands().into_iter().filter(|factor| factor.has_free(variable)).collect();
    let [partial] = &varying[..] else { return Ok(None) };
    let Some((name @ ("sum" | "Sum" | "product" | "Product"), [body, binding])) = partial.as_function() else {
        return Ok(None);
    };
    let Some((index, Some((low, high)))) = binding.as_equation().map(|(index, range)| (index, range.as_range())) else {
        return Ok(None);
    };
    // With a parameter, an infinite sum may be a formal one.
    if body.free_variables().iter().any(|name| name != index)
        || low.has_free(variable)
        || one_sided(context, high, vicinity)? != Some(Value::INFINITY)
    {
        return Ok(None);
    }
    let whole = Value::equation(index.clone(), Value::range(low.clone(), Value::INFINITY));
    let total = recovered(context.call(&Value::symbol(&name.to_lowercase()), &[body.clone(), whole]))?;
    total.filter(|total| total.as_binding().is_none()).map(|total| value.substitute(partial, &total)).transpose()
}

/// Whether the logarithm of the scale may not be real, as that of `(-1)^k*k!` or `x^k*k!`.
fn may_oscillate(expansion: &Expansion) -> Result<bool> {
    let is_logarithm_of_name = |part: &Value| {
        part.as_call_of("ln").is_some() && !part.free_variables().is_empty() && !facts::is_real(part).unwrap_or(false)
    };
    expansion.log_scale.iter().try_fold(false, |found, (coefficient, _)| {
        Ok(found || coefficient.any(is_logarithm_of_name) || has_complex_constant(coefficient)?)
    })
}

fn of_expansion(context: &mut dyn Context, expansion: &Expansion) -> Result<Option<Value>> {
    // 1 if the factor beside the first coefficient grows, -1 if it shrinks, and 0 if there is none.
    let size = match (expansion.scale_sign()?, expansion.terms.first()) {
        (Some(-1), _) => return Ok(Some(Value::ZERO)),
        (Some(_), _) if may_oscillate(expansion)? => return Ok(None),
        (Some(_), _) => 1,
        (None, _) if !expansion.log_scale.is_empty() => return Ok(None),
        (None, Some((_, exponent))) => -exponent.signum(),
        (None, None) => {
            return Ok(expansion.order.as_ref().is_none_or(|order| order.signum() > 0).then_some(Value::ZERO));
        }
    };
    let Some((first, _)) = expansion.terms.first() else { return Ok(None) };
    if first.contains(&expansion.logarithm) && size >= 0 {
        let (large, vicinity) = (&expansion.logarithm, Vicinity::new(expansion.logarithm.clone(), Value::INFINITY));
        let Some(mut inner) =
            recovered(first_term(context, &first.substitute(large, &large.neg()?)?, &vicinity, DEEPEST_LOGARITHM))?
        else {
            return Ok(None);
        };
        // A growing factor outweighs every power of the logarithm, of which only the sign is left.
        if let Some(term) = inner.terms.first_mut().filter(|_| size > 0) {
            term.1 = (-1).into();
        }
        return if inner.terms.is_empty() { Ok(None) } else { of_expansion(context, &inner) };
    }
    Ok(Some(match size {
        ..0 => Value::ZERO,
        0 => normal(first)?,
        // A constant that cannot be told from zero gives no direction.
        _ if Enclosure::new(WITNESS_BITS).of(first)?.is_some_and(|ball| !ball.excludes_zero())
            && constant_sign(first)?.is_none_or(|sign| sign == 0) =>
        {
            return Ok(None);
        }
        _ if fails_periodically(first)? => return Ok(None),
        _ => signed_infinity(first)?,
    }))
}

/// Infinity in the direction of a value that is not zero.
pub fn signed_infinity(direction: &Value) -> Result<Value> {
    Value::INFINITY.mul(&apply("signum", from_ref(direction))?)
}
