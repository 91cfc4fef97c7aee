//! How the coefficients of a rational function grow.

use crate::algebra::functions::formula;
use crate::algebra::functions::root_of::enclose;
use crate::algebra::solve::numeric::float_of;
use crate::expr::{Result, Value, digits};
use crate::limits::{self, Outcome, TryVec};
use crate::number::ball::{Ball, Real, bits_for_digits, pi};
use crate::number::{Integer, Rational};
use crate::poly::roots::{deflated, smallest_modulus, smallest_roots};
use crate::poly::{self, Fraction, Poly};

/// So many bits of a modulus are cheap, and tell most apart.
pub(super) const ROUGH_BITS: u64 = 32;

/// The square-free factors of the denominator that have roots other than 0, each with its multiplicity.
fn pole_factors(function: &Fraction) -> Outcome<Vec<(Vec<Integer>, u64)>> {
    let factors = poly::square_free(function.denom().clone())?.above;
    factors.iter().map(|(factor, multiplicity)| Ok((factor.to_dense(0)?, *multiplicity))).try_vec()
}

/// The reciprocal of the radius of convergence. The function is in variable 0 alone.
pub fn growth_rate(function: &Fraction) -> Result<Value> {
    let bits = bits_for_digits(digits()) + 16;
    let radii = pole_factors(function)?.iter().map(|(factor, _)| smallest_modulus(factor, bits)).try_vec()?;
    radii.into_iter().min().map_or(Ok(Value::ZERO), |radius| float_of(&radius.recip()?))
}

/// Keeps the items whose sizes agree with the least to `bits` bits.
pub(super) fn least_by<T>(items: Vec<T>, bits: u64, size: impl Fn(&T) -> Outcome<Rational>) -> Outcome<Vec<T>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let sizes = items.iter().map(size).try_vec()?;
    let least = sizes.iter().min().expect("there are items");
    let limit = least + least.divide(&(&Integer::ONE << bits).into())?;
    Ok(items.into_iter().zip(&sizes).filter(|(_, size)| **size <= limit).map(|(item, _)| item).collect())
}

/// Among the factors whose roots come nearest to 0, the one of the highest multiplicity.
fn dominant_factor(factors: &[(Vec<Integer>, u64)], bits: u64) -> Outcome<Option<&(Vec<Integer>, u64)>> {
    let mut nearest = Vec::from_iter(factors);
    for bits in [ROUGH_BITS, bits] {
        nearest = least_by(nearest, bits - 8, |(factor, _)| smallest_modulus(factor, bits))?;
    }
    Ok(nearest.into_iter().max_by_key(|factor| factor.1))
}

/// The roots nearest to 0, but for those below the real axis. A real one has no imaginary part at all.
fn nearest_poles(factor: &[Integer], bits: u64) -> Outcome<Vec<Ball>> {
    let (deflated, period) = deflated(factor);
    let mut poles = Vec::new();
    for root in least_by(smallest_roots(&deflated, bits)?, bits - 8, |root| Ok(root.modulus_squared()))? {
        poles.extend(roots_above_axis(&enclose(&root, bits), period)?);
    }
    Ok(poles)
}

/// The roots of this order of a number, but for those below the real axis. A real one has no imaginary part at all.
pub(super) fn roots_above_axis(power: &Ball, period: usize) -> Outcome<Vec<Ball>> {
    let (is_left, is_below) = (power.midpoint().re.is_negative(), power.midpoint().im.is_negative());
    if period == 1 {
        return Ok(Vec::from_iter((!is_below).then(|| power.clone())));
    }
    // Each sector of the upper half plane, of the angle `Pi/period`, holds a root of this power or of its conjugate.
    let radius = power.abs().pow_rational(&Rational::from(period).recip()?)?;
    let (half_turn, angle, mut roots) = (pi(power.precision())?, power.argument()?, Vec::new());
    let limit = if power.is_real() && !is_left || is_below { period + 1 } else { period };
    for half_turns in (if is_below { 2 } else { 0 }..limit).step_by(2) {
        limits::poll()?;
        let whole = half_turns + usize::from(is_left);
        roots.push(if power.is_real() && whole % period == 0 {
            &radius * radius.integer(if whole == 0 { 1 } else { -1 })
        } else {
            let turned = (&angle + &half_turn * radius.integer(half_turns)) * radius.integer(period).recip();
            &radius * turned.times_i().exp()?
        });
    }
    Ok(roots)
}

fn value_at(polynomial: &Poly, point: &Ball) -> Outcome<Ball> {
    let (mut value, mut degree) = (point.integer(0), polynomial.degree(0));
    for (monomial, coefficient) in polynomial.terms() {
        limits::poll()?;
        let gap = degree - monomial.exponent(0);
        value = value * if gap == 1 { point.clone() } else { point.powi(&gap.into())? };
        (value, degree) = (value + point.integer(coefficient.clone()), degree - gap);
    }
    Ok(value * point.powi(&degree.into())?)
}

/// A part that may be zero is left out.
pub(super) fn float(part: &Real) -> Result<Value> {
    let ends = part.decimal_ends(digits())?.filter(|_| part.sign().is_some_and(|sign| sign != 0));
    Ok(ends.map_or(Value::ZERO, |(low, _)| low.into()))
}

/// The leading term of the coefficient with the index `n`.
pub fn leading_term(function: &Fraction, n: &Value) -> Result<Value> {
    let wanted = bits_for_digits(digits()) + 32;
    let mut bits = 2 * wanted + 64;
    let factors = pole_factors(function)?;
    'precision: loop {
        let Some(&(ref factor, multiplicity)) = dominant_factor(&factors, bits)? else { return Ok(Value::ZERO) };
        let derivative = (0..multiplicity).fold(function.denom().clone(), |poly, _| poly.derivative(0));
        let mut waves = Vec::new();
        for pole in nearest_poles(factor, bits)? {
            // Near a pole r the function is A/(1 - s/r)^m, whose coefficients are about A*n^(m - 1)/(m - 1)!/r^n.
            let below = value_at(&derivative, &pole)? * (pole.integer(0) - pole.clone()).powi(&multiplicity.into())?;
            let weight = value_at(function.numer(), &pole)? * pole.integer(multiplicity) * below.recip();
            if !weight.is_known()
                || weight.re.log2_radius().max(weight.im.log2_radius()) > weight.log2_size() - 2.0 * wanted as f64
            {
                bits *= 2;
                limits::check_bits(bits as f64)?;
                continue 'precision;
            }
            waves.push((pole, weight));
        }
        return oscillating_term(&waves, &(multiplicity - 1).into(), n);
    }
}

/// The sum of `weight * n^power / place^n` over places of one modulus, and over the conjugates of those that are not real.
pub(super) fn oscillating_term(waves: &[(Ball, Ball)], power: &Value, n: &Value) -> Result<Value> {
    let wave = |(place, weight): &(Ball, Ball)| {
        if place.is_real() {
            return float(&weight.re)?.mul(&Value::Int(if place.re.is_negative() { -1 } else { 1 }).pow(n)?);
        }
        let (weight, angle) = (weight.doubled(1), float(&place.argument()?.re)?.mul(n)?);
        formula("x*cos(z) + y*sin(z)", &[float(&weight.re)?, float(&weight.im)?, angle])
    };
    let rate = waves.last().map_or(Ok(Value::ONE), |(place, _)| float(&place.abs().recip().re))?;
    let growth = if rate.sub(&Value::ONE)?.is_zero() { Value::ONE } else { rate.pow(n)? };
    Value::product([Value::try_sum(waves.iter().map(wave))?, n.pow(power)?, growth])
}
