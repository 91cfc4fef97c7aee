//! Float values of expressions, correctly rounded, and the decisions that they prove.

mod decide;
mod enclosure;
mod hooks;
mod roots;

pub use decide::{
    at_sample_point, constant_floor, constant_sign, has_complex_constant, has_witness, is_constant, is_real_constant,
    partial_quotients,
};
pub use enclosure::Enclosure;
pub use hooks::at_digits;
pub use roots::{enclose_roots, remembered_roots, representative};

use super::functions::{self, FloatRule};
use crate::expr::{Memo, Operator, ProductBuilder, Result, SumBuilder, Value, digits};
use crate::limits::{Fault, TryVec};
use crate::number::Decimal;
use crate::number::ball::{Ball, Real, bits_for_digits};
use indexmap::IndexMap;

/// The most bits by which a cancellation is followed.
const MAX_CANCELLATION: u64 = 1 << 22;

/// A constant that stays this many bits further below what its numbers explain is shown as zero.
const DEPTH_OF_ZERO: f64 = 3000.0;

pub fn has_float(value: &Value) -> bool {
    let is_float = |number: &Value| matches!(number, Value::Float(_));
    value.any(|part| match part {
        Value::Sum(sum) => is_float(sum.constant()) || sum.terms().iter().any(|(_, coefficient)| is_float(coefficient)),
        Value::Product(product) => is_float(product.coefficient()),
        _ => is_float(part),
    })
}

/// Each float as the rational that it shows.
pub fn without_floats(value: &Value) -> Result<Value> {
    match value {
        Value::Float(float) => Ok(float.to_rational()?.into()),
        _ if !has_float(value) => Ok(value.clone()),
        _ => crate::limits::deep(|| value.with_operands(value.operands().iter().map(without_floats).try_vec()?)),
    }
}

/// The precision past which a cancellation is taken to be complete. Long numbers in the value allow a longer one.
pub fn patience(value: &Value, bits: u64) -> u64 {
    2 * bits + 2 * longest_number(value) + 400
}

/// In bits.
pub fn longest_number(value: &Value) -> u64 {
    let size = |number: &Value| match number {
        Value::Float(float) => float.mantissa().bits() + 4 * float.exponent().unsigned_abs().min(1 << 14),
        _ => number.as_rational().map_or(0, |number| number.numer().bits() + number.denom().bits()),
    };
    let mut longest = 0;
    value.walk(|part| {
        longest = longest.max(match part {
            Value::Sum(sum) => sum.terms().iter().map(|pair| size(&pair.1)).fold(size(sum.constant()), u64::max),
            Value::Product(product) => size(product.coefficient()),
            _ => size(part),
        });
    });
    longest
}

/// One part of a ball as a float, if that is decided. The `last` attempt settles for a tie or a zero.
fn rounded_part(part: &Real, last: bool) -> Result<Option<Decimal>> {
    Ok(match part.sign() {
        Some(0) => Some(Decimal::ZERO),
        Some(_) => part
            .decimal_ends(digits())?
            .filter(|(low, high)| last || low == high)
            .map(|(low, high)| if low.mantissa().is_even() { low } else { high }),
        None => last.then_some(Decimal::ZERO),
    })
}

fn rounded_ball(ball: &Ball, last: bool) -> Result<Option<Value>> {
    let (Some(re), Some(im)) = (rounded_part(&ball.re, last)?, rounded_part(&ball.im, last)?) else { return Ok(None) };
    Ok(Some(match (re.is_zero(), im.is_zero()) {
        (_, true) => re.into(),
        (true, _) => Value::from(im).mul(&Value::I)?,
        _ => Value::from(im).mul(&Value::I)?.add(&re.into())?,
    }))
}

enum Approximation {
    Found(Value),
    NotConstant,
    /// It lies on a pole or a branch cut, as far as any precision shows.
    Singular,
}

fn approximate(value: &Value) -> Result<Approximation> {
    let bits = bits_for_digits(digits());
    let (mut precision, mut limit) = (bits + 24, None);
    loop {
        let Some(ball) = Enclosure::new(precision).of(value)? else { return Ok(Approximation::NotConstant) };
        if let Some(float) = rounded_ball(&ball, false)? {
            return Ok(Approximation::Found(float));
        }
        let limit = *limit.get_or_insert_with(|| patience(value, bits));
        if precision >= limit && ball.is_known() {
            let scale = if ball.excludes_zero() { ball.log2_size() } else { -DEPTH_OF_ZERO };
            if ball.re.log2_radius().max(ball.im.log2_radius()) < scale - limit as f64 / 2.0
                && let Some(float) = rounded_ball(&ball, true)?
            {
                return Ok(Approximation::Found(float));
            }
        }
        if precision > limit + if ball.is_known() { MAX_CANCELLATION } else { 2000 } {
            return Ok(Approximation::Singular);
        }
        precision *= 2;
    }
}

/// The float nearest to a constant, with `Digits` digits.
pub fn float_of_constant(value: &Value) -> Result<Option<Value>> {
    let is_number = |argument: &Value| argument.as_complex().is_some();
    match approximate(value)? {
        Approximation::Found(float) => Ok(Some(float)),
        Approximation::Singular
            if value.as_function().is_some_and(|(_, arguments)| arguments.iter().all(is_number)) =>
        {
            let arguments = Enclosure::new(64).of_all(&value.operands())?.unwrap_or_default();
            let huge = arguments.iter().any(|ball| ball.log2_size() > 10_000.0);
            Err(if huge { Fault::too_large("the argument is too large") } else { Fault::DivisionByZero }.into())
        }
        _ => Ok(None),
    }
}

/// The value with every constant part made a float. Exponents, indices and the arguments of unknown functions stay.
pub fn evalf(value: &Value) -> Result<Value> {
    convert(value, &mut Memo::default())
}

/// The terms of a sum, by what is left of each without its constant factors. Those of one group may cancel.
fn by_cofactor(sum: &Value, is_constant: impl Fn(&Value) -> Result<bool>) -> Result<IndexMap<Value, Vec<Value>>> {
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for summand in sum.summands() {
        let mut cofactor = summand.clone().split_coefficient().1;
        for (base, exponent) in summand.powers().filter(|(base, _)| !summand.is_numeric() && **base != Value::I) {
            if is_constant(base)? {
                cofactor = cofactor.div(&base.pow(exponent)?)?;
            }
        }
        groups.entry(cofactor).or_default().push(summand);
    }
    Ok(groups)
}

fn coefficient_of(cofactor: &Value, summands: &[Value]) -> Result<Value> {
    Value::try_sum(summands.iter().map(|summand| summand.div(cofactor)))
}

fn convert(value: &Value, memo: &mut Memo) -> Result<Value> {
    match value {
        Value::Float(float) => return Ok(float.rounded(digits())?.into()),
        _ if let Some(number) = value.as_rational() => return Ok(Decimal::from_rational(&number, digits())?.into()),
        _ if value.infinite_sign().is_some() => return Ok(value.clone()),
        _ => {}
    }
    memo.visit(value, |memo| {
        if value.as_complex().is_none()
            && let Some(float) = float_of_constant(value)?
        {
            return Ok(float);
        }
        let mut inner = |part: &Value| convert(part, memo);
        match value {
            _ if *value == Value::I => Value::I.mul(&Decimal::ONE.into()),
            Value::Sum(_) => {
                let mut total = SumBuilder::new();
                for (cofactor, summands) in by_cofactor(value, is_constant)? {
                    total.add(match &summands[..] {
                        [_, _, ..] if let Some(float) = float_of_constant(&coefficient_of(&cofactor, &summands)?)? => {
                            float.mul(&inner(&cofactor)?)?
                        }
                        _ => Value::try_sum(summands.iter().map(&mut inner))?,
                    })?;
                }
                total.finish()
            }
            Value::Product(product) => {
                let mut total = ProductBuilder::new();
                if !product.coefficient().is_one() {
                    total.multiply(inner(product.coefficient())?)?;
                }
                for (base, exponent) in product.factors() {
                    let base = if *base == Value::I { Value::I } else { inner(base)? };
                    let power = base.pow(exponent)?;
                    total.multiply(if base.as_complex().is_some() && power.as_complex().is_none() {
                        float_of_constant(&power)?.unwrap_or(power)
                    } else {
                        power
                    })?;
                }
                total.finish()
            }
            Value::Form(form) if form.operator == Operator::Power => {
                inner(&form.operands[0])?.pow(&inner(&form.operands[1])?)
            }
            Value::Series(series) => {
                let terms = series.terms.iter().map(|(coefficient, power)| Result::Ok((inner(coefficient)?, *power)));
                Ok(Value::series(series.variable.clone(), terms.try_vec()?, series.order))
            }
            Value::Call(_) | Value::Indexed(_) => {
                match value.as_function().and_then(|(name, arguments)| Some((functions::lookup(name)?, arguments))) {
                    // An earlier argument is an order or a degree, which must stay exact.
                    Some((function, [earlier @ .., last])) if !matches!(function.float, FloatRule::Values(_)) => {
                        function.apply(&[earlier, &[inner(last)?]].concat())
                    }
                    _ => Ok(value.clone()),
                }
            }
            _ => value.map_within(inner),
        }
    })
}
