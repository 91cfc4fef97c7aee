//! Signs and floors of real constants. Each answer is proved; what cannot be proved is `None`.

use super::{Enclosure, MAX_CANCELLATION, patience};
use crate::algebra::functions::Local;
use crate::algebra::functions::root_of::read_equation;
use crate::algebra::{functions, is_zero};
use crate::expr::{Error, Result, Substitution, Value};
use crate::limits::{self, TryVec};
use crate::number::ball::{Ball, Real};
use crate::number::{Integer, Rational, theory};
use rustc_hash::{FxHashMap, FxHashSet};

/// The precision at which a value must show that it is not zero.
const WITNESS_BITS: u64 = 200;

const FIRST_PRECISION: u64 = 60;
/// The longest separation bound, in bits, that is worth reaching.
const MAX_SEPARATION: f64 = 200_000.0;

/// Has it a float value?
pub fn is_constant(value: &Value) -> Result<bool> {
    Ok(value.is_numeric() || Enclosure::new(FIRST_PRECISION).of(value)?.is_some())
}

pub fn is_real_constant(value: &Value) -> Result<bool> {
    Ok(value.is_numeric()
        || Enclosure::new(FIRST_PRECISION).of(value)?.is_some_and(|ball| ball.is_known() && ball.is_real()))
}

/// The value at one point. Its coordinates are fractions below 1, at which few functions are special or huge.
pub fn at_sample_point(value: &Value) -> Result<Value> {
    let coordinate =
        |(name, at): (Value, i64)| Result::Ok((name, Value::Int(17 + 6 * at).div(&Value::Int(41 + 8 * at))?));
    let point = value.free_variables().into_iter().zip(0..).map(coordinate).try_vec()?;
    Substitution::new(point).apply_to_free(value)
}

/// Whether the value is not zero at that point.
pub fn has_witness(value: &Value) -> Result<bool> {
    Ok(Enclosure::new(WITNESS_BITS).of(&at_sample_point(value)?)?.is_some_and(|ball| ball.excludes_zero()))
}

/// Whether a constant in the value may not be real. It need not show an `I`: `(-1)^(1/3)` and `arcsin(2)` do not.
pub fn has_complex_constant(value: &Value) -> Result<bool> {
    if value.is_numeric() {
        return Ok(false);
    } else if let Some(ball) = Enclosure::new(FIRST_PRECISION).of(value)? {
        return Ok(!ball.is_real());
    }
    let mut parts = value.multiplicands();
    if parts.len() == 1 {
        parts.clear();
        value.for_each_part(|part| parts.push(part.clone()));
    }
    parts.iter().try_fold(false, |found, part| Ok(found || limits::deep(|| has_complex_constant(part))?))
}

/// -1, 0 or 1.
pub fn constant_sign(value: &Value) -> Result<Option<i64>> {
    if let Some(sign) = value.numeric_sign().or_else(|| value.infinite_sign()) {
        return Ok(Some(sign));
    }
    let sign = refine(value, |real, separation| {
        Ok(real.sign().or_else(|| separation.is_some_and(|gap| real.log2_size() < -gap).then_some(0)))
    })?;
    if sign.is_none()
        && value.any(|part| part.as_call_of("ln").is_some())
        && is_real_constant(value)?
        && logarithms_cancel(value)?
    {
        return Ok(Some(0));
    }
    Ok(sign)
}

pub fn constant_floor(value: &Value) -> Result<Option<Integer>> {
    match refine(value, |real, _| Ok(real.floors()?))? {
        Some((low, high)) if low != high => {
            Ok(constant_sign(&value.sub(&high.clone().into())?)?.map(|sign| if sign < 0 { low } else { high }))
        }
        floors => Ok(floors.map(|(low, _)| low)),
    }
}

/// The first partial quotients of a real constant: `count` of them, or all if it proves to be a rational with fewer.
pub fn partial_quotients(value: &Value, count: usize) -> Result<Vec<Integer>> {
    limits::check_bits(4.0 * count as f64)?;
    let (mut scale_bits, mut known) = (4 * count as u64 + 64, 0);
    loop {
        let scale = &Integer::ONE << scale_bits;
        let unknown = || Error::unsupported("unable to find the continued fraction of %1", [value.clone()]);
        let (low, high) =
            refine(&value.mul(&scale.clone().into())?, |real, _| Ok(real.floors()?))?.ok_or_else(unknown)?;
        let end = |numerator| Rational::new(numerator, scale.clone()).map(|end| theory::quotients_of(&end));
        let mut quotients = Vec::new();
        for (a, b) in end(low - Integer::ONE)?.zip(end(high + Integer::ONE)?).take(count) {
            limits::poll()?;
            let settled = a == b;
            quotients.push(a.max(b));
            if !settled {
                break;
            } else if quotients.len() == count {
                return Ok(quotients);
            }
        }
        // The ends part at the same place again: the value may be the rational between them.
        if std::mem::replace(&mut known, quotients.len()) == quotients.len()
            && let Some(between) = theory::convergents(quotients.into_iter()).last()
            && constant_sign(&value.sub(&between.clone().into())?)?.ok_or_else(unknown)? == 0
        {
            return Ok(theory::quotients_of(&between).take(count).collect());
        }
        scale_bits *= 2;
    }
}

/// Raises the precision until the value is known to be real and `decide` answers. That also gets a number of bits `g`
/// such that the value is zero if it is below `2^-g`, when there is one.
fn refine<T>(value: &Value, decide: impl Fn(&Real, Option<f64>) -> Result<Option<T>>) -> Result<Option<T>> {
    let (mut precision, mut effort) = (FIRST_PRECISION, None);
    loop {
        let Some(ball) = Enclosure::new(precision).of(value)? else { return Ok(None) };
        if ball.im.sign().is_some_and(|sign| sign != 0) {
            return Ok(None);
        }
        if ball.is_real()
            && let Some(answer) = decide(&ball.re, None)?
        {
            return Ok(Some(answer));
        }
        let (limit, height) = *effort.get_or_insert_with(|| (patience(value, 1000), Algebraic::of(value)));
        let gap = height.map(Algebraic::separation).filter(|&gap| gap < MAX_SEPARATION);
        let imaginary_gap = height.map(Algebraic::imaginary_separation).filter(|&gap| gap < MAX_SEPARATION);
        let real = ball.is_real()
            || gap.is_some_and(|gap| ball.log2_size() < -gap)
            || imaginary_gap.is_some_and(|gap| ball.im.log2_size() < -gap);
        if real && let Some(answer) = decide(&ball.re, gap)? {
            return Ok(Some(answer));
        }
        let wanted = if real { gap } else { imaginary_gap.or(gap) }.unwrap_or(0.0).max(limit as f64);
        if is_hopeless(&ball, precision, wanted) {
            return Ok(None);
        }
        precision =
            precision * 2 + if ball.is_known() { (ball.log2_size().max(0.0) as u64).min(MAX_CANCELLATION) } else { 0 };
    }
}

fn is_hopeless(ball: &Ball, precision: u64, wanted: f64) -> bool {
    let radius = ball.re.log2_radius().max(ball.im.log2_radius());
    precision as f64 > wanted && (!ball.is_known() || radius < -wanted - 2.0 || precision > MAX_CANCELLATION)
}

/// Whether the value is zero once each logarithm of a rational is written in those of primes.
fn logarithms_cancel(value: &Value) -> Result<bool> {
    fn logarithm(x: &Value) -> Result<Value> {
        match x {
            Value::Fraction(q) if q.signum() > 0 => {
                logarithm(&q.numer().clone().into())?.sub(&logarithm(&q.denom().clone().into())?)
            }
            _ if let Some(n) = x.as_integer().filter(|n| n.is_positive() && n.bits() < 128) => Value::try_sum(
                theory::factorize(&n)?
                    .into_iter()
                    .map(|(prime, count)| Value::function("ln", [prime.into()]).mul(&count.into())),
            ),
            Value::Product(product)
                if x.multiplicands().iter().all(|factor| {
                    constant_sign(factor.as_power().map_or(factor, |power| power.0)).is_ok_and(|sign| sign == Some(1))
                }) =>
            {
                Value::try_sum(product.factors().iter().map(|(base, exponent)| logarithm(base)?.mul(exponent)))?
                    .add(&logarithm(product.coefficient())?)
            }
            _ => functions::apply("ln", std::slice::from_ref(x)),
        }
    }
    is_zero(&value.rewrite_outermost(&mut |part| match part.as_call_of("ln") {
        Some([x]) => logarithm(x).map(Some),
        _ => Ok(None),
    })?)
}

/// An algebraic number as a quotient of algebraic integers: the binary logarithms of bounds on all their conjugates,
/// and a bound on the degree of the field (Burnikel, Funke, Mehlhorn, Schirra and Schmitt).
#[derive(Clone, Copy)]
struct Algebraic {
    height: Height,
    degree: f64,
}

#[derive(Clone, Copy)]
struct Height {
    above: f64,
    below: f64,
}

impl Algebraic {
    fn of(value: &Value) -> Option<Self> {
        let mut field = Field::default();
        let height = field.height(value)?;
        Some(Self { height, degree: field.generators.iter().map(|(_, degree)| degree.to_f64()).product() })
    }

    fn separation(self) -> f64 {
        (self.degree - 1.0) * self.height.above + self.height.below + 2.0
    }

    fn imaginary_separation(self) -> f64 {
        Self { height: self.height.plus(self.height), degree: self.degree * self.degree }.separation() + 1.0
    }
}

impl Height {
    fn plus(self, other: Self) -> Self {
        Self { above: (self.above + other.below).max(other.above + self.below) + 1.0, below: self.below + other.below }
    }

    fn times(self, other: Self) -> Self {
        Self { above: self.above + other.above, below: self.below + other.below }
    }

    fn power(self, exponent: &Rational) -> Self {
        let (size, degree) = (exponent.numer().to_f64().abs(), exponent.denom().to_f64());
        let (above, below) = ((self.above + (degree - 1.0) * self.below) / degree * size, self.below * size);
        if exponent.is_negative() { Self { above: below, below: above } } else { Self { above, below } }
    }
}

#[derive(Default)]
struct Field {
    /// What was adjoined, with a bound on its degree.
    generators: FxHashSet<(Value, Integer)>,
    shared: FxHashMap<usize, Height>,
}

impl Field {
    fn height(&mut self, value: &Value) -> Option<Height> {
        if let Some(&known) = value.shared_key().and_then(|key| self.shared.get(&key)) {
            return Some(known);
        }
        let height = limits::deep(|| self.measure(value))?;
        self.shared.extend(value.shared_key().map(|key| (key, height)));
        Some(height)
    }

    fn measure(&mut self, value: &Value) -> Option<Height> {
        match value {
            Value::Float(float) => {
                let (size, scale) = (float.mantissa().bits() as f64, 3.33 * float.exponent() as f64);
                Some(Height { above: size + scale.max(0.0), below: (-scale).max(0.0) })
            }
            _ if let Some(q) = value.as_rational() => {
                Some(Height { above: q.numer().bits() as f64, below: (q.denom() - Integer::ONE).bits() as f64 })
            }
            _ if *value == Value::I => {
                self.generators.insert((Value::MINUS_ONE, 2.into()));
                Some(Height { above: 0.0, below: 0.0 })
            }
            Value::Sum(sum) => {
                sum.terms().iter().try_fold(self.height(sum.constant())?, |total, (term, coefficient)| {
                    Some(total.plus(self.height(term)?.times(self.height(coefficient)?)))
                })
            }
            Value::Product(product) => {
                product.factors().iter().try_fold(self.height(product.coefficient())?, |total, (base, exponent)| {
                    let exponent = exponent.as_rational()?;
                    self.generators.insert((base.clone(), exponent.denom().clone()));
                    Some(total.times(self.height(base)?.power(&exponent)))
                })
            }
            _ if let Some([equation, _]) = value.as_call_of("RootOf") => {
                let (_, polynomial) = read_equation(equation).ok()?.filter(|(_, own)| own.variables() == [0])?;
                let coefficients = polynomial.to_dense(0).ok()?;
                // Each root of the polynomial that is adjoined lowers the degree of the next.
                let is_sibling = |other: &Value| other.as_call_of("RootOf").is_some_and(|own| own[0] == *equation);
                if !self.generators.iter().any(|(other, _)| other == value) {
                    let siblings = self.generators.iter().filter(|(other, _)| is_sibling(other)).count();
                    let degree = (coefficients.len() - 1).saturating_sub(siblings).max(1);
                    self.generators.insert((value.clone(), degree.into()));
                }
                let longest = coefficients.iter().map(Integer::bits).max()?;
                Some(Height { above: longest as f64 + 1.0, below: coefficients.last()?.bits() as f64 })
            }
            _ => {
                // At a rational multiple of Pi, these are quotients of sums of two roots of unity.
                let (unit, angle) =
                    match functions::record_of(value).map(|(function, arguments)| (function.local, arguments))? {
                        (Local::Wave { hyperbolic: false, .. }, [angle]) => (Value::PI, angle),
                        (Local::Exponential, [angle]) => (Value::PI.mul(&Value::I).ok()?, angle),
                        _ => return None,
                    };
                self.generators.insert((Value::PI, angle.div(&unit).ok()?.as_rational()?.denom() << 1));
                Some(Height { above: 1.0, below: 1.0 })
            }
        }
    }
}
