//! The places where a function may be singular on some branch: the zeros of its denominator, and where a root meets
//! another or leaves for infinity.

use super::branch::{Branch, out_of_reach, value_at};
use crate::algebra::calculus::diff::diff;
use crate::algebra::calculus::series::{Vicinity, series};
use crate::algebra::evalf::{Enclosure, enclose_roots, representative};
use crate::algebra::functions::root_of::enclose;
use crate::algebra::functions::{Local, record_of};
use crate::algebra::rational::univariate::{dense_in, irreducible_factors};
use crate::algebra::{Context, Ring, coefficient};
use crate::expr::{Operator, Result, Value};
use crate::limits::{self, Arrange, TryVec};
use crate::number::ball::Ball;
use crate::number::{Integer, Rational};
use crate::poly::roots::{complex_roots, smallest_modulus};
use crate::poly::{self, Poly};
use std::slice::from_ref;

/// A Taylor polynomial stands for an entire function where they agree to so many bits.
const TAYLOR_BITS: u64 = 48;

/// So often the disc on which they should agree is made smaller: at first slightly, and then by halves.
const MOST_SHRINKINGS: usize = 800;

const MOST_NEWTON_STEPS: usize = 40;

/// Of a polynomial of a higher degree only the nearest roots are found to the full precision.
const HIGH_DEGREE: u64 = 64;

/// A polynomial of a higher degree takes too long to factor and solve.
const HIGHEST_DEGREE: u64 = 1000;

/// No norm is taken of a polynomial whose terms, times the degree of the root, are more than these.
const LONGEST_NORM: usize = 1000;

pub struct Candidate {
    /// It has no imaginary part at all if it is real.
    pub place: Ball,
    /// The irreducible polynomial over the integers of which it is a root, if that is known.
    pub polynomial: Option<Poly>,
}

/// Polynomials and entire functions, among whose zeros the singularities are.
pub struct Critical {
    ring: Ring,
    factors: Vec<Poly>,
    /// The variable and the entire functions of it, each with its degree in the function.
    powers: Vec<(Value, u64)>,
    /// The sum of the degrees of the function and of the equations of its roots.
    pub degree: u64,
}

/// `exp(u)` or `2^u`, which has no zero.
fn is_exponential(value: &Value, names: &[Value]) -> bool {
    record_of(value).is_some_and(|(own, _)| own.local == Local::Exponential)
        || value.as_binary(Operator::Power).is_some_and(|(base, _)| !base.depends_on(names))
}

/// Whether a value is built from the names by sums, products and entire functions.
fn is_entire(value: &Value, names: &[Value]) -> bool {
    !value.any(|part| match part {
        _ if part.is_name() || !part.depends_on(names) => false,
        Value::Sum(_) => false,
        Value::Product(_) => {
            part.powers().any(|(base, exponent)| !matches!(exponent, Value::Int(1..)) && base.depends_on(names))
        }
        _ if is_exponential(part, names) => false,
        _ => record_of(part).is_none_or(|(own, arguments)| !own.is_entire || !matches!((own.cut)(arguments), Ok(None))),
    })
}

impl Critical {
    pub fn of(branch: &Branch) -> Result<Self> {
        let names = &branch.names;
        let mut ring = Ring::new(names, branch.roots.iter().map(|root| &root.equation).chain([&branch.function]))?;
        let (above, below) = ring.fraction(&branch.function)?.into_parts();
        let powers = ring.variables().enumerate().filter(|(_, part)| !part.depends_on(&names[1..]));
        let powers = powers.map(|(at, part)| (part.clone(), above.degree(at).max(below.degree(at)))).collect();
        let mut degree = above.total_degree() + below.total_degree();
        let (mut pending, mut equations) = (vec![below], Vec::new());
        for (root, at) in branch.roots.iter().zip(1..) {
            let (equation, below) = ring.fraction(&root.equation)?.into_parts();
            degree += equation.total_degree();
            pending.push(below);
            // The discriminant of a radical is a high power of the radicand.
            match &equation.coefficients_in(at)[..] {
                [(0, radicand), (_, lead)] => pending.extend([radicand.clone(), lead.clone()]),
                _ => pending.push(poly::resultant(&equation, &equation.derivative(at), at)?),
            }
            equations.push(equation);
        }
        if !ring.variables().all(|part| is_entire(part, names)) || pending.iter().any(Poly::is_zero) {
            return out_of_reach();
        }
        let mut factors = Vec::new();
        while let Some(next) = pending.pop() {
            if next.degree(0) - next.low_degree(0) > HIGHEST_DEGREE {
                return out_of_reach();
            }
            for (factor, _) in irreducible_factors(&next)? {
                let (used, value) = (factor.variables(), ring.value(&factor)?);
                let is_exponential = is_exponential(&value, names);
                if let Some(&at) = used.iter().rfind(|at| (1..names.len()).contains(at)) {
                    if factor.len() * equations[at - 1].degree(at) as usize > LONGEST_NORM {
                        return out_of_reach();
                    }
                    let norm = poly::resultant(&factor, &equations[at - 1], at)?;
                    pending.push(if norm.is_zero() { return out_of_reach() } else { norm });
                } else if value.depends_on(&names[1..]) && !is_exponential {
                    return out_of_reach();
                } else if value.depends_on(names) && value != names[0] && !is_exponential && !factors.contains(&factor)
                {
                    factors.push(factor);
                }
            }
        }
        Ok(Self { ring, factors, powers, degree })
    }

    /// By about how many bits one term of the function may be smaller than another near a place, as `x^300` is than 1.
    pub fn spread(&self, place: &Ball) -> Result<u64> {
        // At the place itself a part may vanish.
        let (beside, mut bits) = (place + place.doubled(-3).times_i(), 0.0);
        for (part, degree) in &self.powers {
            let size = value_at(part, from_ref(self.ring.variable(0)), from_ref(&beside))?.log2_size();
            bits += *degree as f64 * size.abs();
        }
        Ok(bits as u64)
    }

    /// The distinct zeros other than 0, the nearest last, and the binary logarithm of the radius within which none is
    /// missing and all are right to `bits` bits. That grows with the breadth.
    pub fn zeros(&self, context: &mut dyn Context, breadth: usize, bits: u64) -> Result<(Vec<Candidate>, f64)> {
        let (mut found, mut horizon, variable) = (Vec::<Candidate>::new(), f64::INFINITY, self.ring.variable(0));
        for factor in &self.factors {
            let (used, function) = (factor.variables(), self.ring.value(factor)?);
            let is_transcendental = used.iter().any(|&at| at > 0 && self.ring.variable(at).has_free(variable));
            let places = if is_transcendental || used == [0] && factor.degree(0) > HIGH_DEGREE {
                let (mut rough, radius) = if is_transcendental {
                    taylor_zeros(context, &function, variable, breadth as i64)?
                } else {
                    let roots = rough_roots(&factor.to_dense(0)?)?;
                    let radius = roots.get(breadth / 4).map_or(f64::INFINITY, Ball::log2_size);
                    (roots, radius)
                };
                horizon = horizon.min(radius);
                rough.retain(|root| root.log2_size() < radius);
                let mut derivatives = vec![function];
                let fine =
                    |root: &Ball| polished(context, &mut derivatives, variable, root.with_precision(2 * bits), bits);
                rough.iter().map(fine).try_vec()?
            } else if used == [0] {
                complex_roots(&factor.to_dense(0)?, 2 * bits)?.iter().map(|root| enclose(root, 2 * bits)).collect()
            } else {
                let parts = dense_in(factor, 0)?.iter().map(|part| self.ring.value(part)).try_vec()?;
                let roots = if factor.degree(0) > HIGH_DEGREE { None } else { enclose_roots(&parts, 2 * bits, 2)? };
                roots.map_or_else(out_of_reach, Ok)?
            };
            for place in places {
                limits::poll()?;
                let noise = place.log2_size() - bits as f64;
                let place = if place.im.log2_size() < noise { place.real_part() } else { place };
                if found.iter().all(|other| (&other.place - &place).log2_size() > noise) {
                    let place = place.with_precision(2 * bits).midpoint();
                    found.push(Candidate { place, polynomial: (used == [0]).then(|| factor.clone()) });
                }
            }
        }
        let mut sized = Vec::new();
        for candidate in found {
            sized.push((representative(&candidate.place.abs().re)?, candidate));
        }
        sized.arrange_by(|a, b| b.0.cmp(&a.0));
        Ok((sized.into_iter().map(|(_, candidate)| candidate).collect(), horizon))
    }
}

/// By rising modulus.
fn rough_roots(square_free: &[Integer]) -> Result<Vec<Ball>> {
    let roots = complex_roots(square_free, TAYLOR_BITS)?;
    let mut roots: Vec<_> = roots.iter().map(|root| enclose(root, 2 * TAYLOR_BITS).midpoint()).collect();
    roots.arrange_by(|a, b| a.log2_size().total_cmp(&b.log2_size()));
    Ok(roots)
}

/// The roots of a Taylor polynomial, and the binary logarithm of the radius of a disc on whose edge it is so near the
/// function that, by Rouche's theorem, the zeros inside are near those roots.
fn taylor_zeros(context: &mut dyn Context, function: &Value, variable: &Value, terms: i64) -> Result<(Vec<Ball>, f64)> {
    let expansion = series(context, function, &Vicinity::new(variable.clone(), Value::ZERO), terms)?;
    let precision = 3 * TAYLOR_BITS + terms as u64;
    let (mut enclosure, mut parts) = (Enclosure::new(precision), Vec::new());
    for exponent in 0..terms {
        let ball = enclosure.of(&coefficient(&expansion, variable, exponent)?)?.map_or_else(out_of_reach, Ok)?;
        parts.push(if ball.excludes_zero() { ball.real_part().midpoint() } else { ball.integer(0) });
    }
    let sizes: Vec<_> = (0..).zip(parts.iter().map(Ball::log2_size)).filter(|own| own.1.is_finite()).collect();
    let [(low, first), .., (high, _)] = sizes[..] else { return Ok((Vec::new(), f64::NEG_INFINITY)) };
    // The search begins beyond the radius at which one of the last terms is as large as the first.
    let last = sizes.iter().filter(|own| own.0 > low && 4 * own.0 >= 3 * high);
    let reach = last.map(|(at, size)| (first - size) / f64::from(at - low)).fold(f64::INFINITY, f64::min);
    let one = Ball::from_rational(&Rational::ONE, 2 * precision);
    let (turn, mut radius) = ((&one * 3 + one.times_i() * 4) / 5, one.doubled(reach.ceil() as i64));
    let mut shrinkings = 0..MOST_SHRINKINGS;
    let least = 'shrinking: loop {
        let Some(count) = shrinkings.next() else { return out_of_reach() };
        radius = (&radius - radius.doubled(if count < MOST_SHRINKINGS / 8 { -5 } else { -1 })).midpoint();
        let (mut place, mut least, mut gap) = (radius.clone(), f64::INFINITY, f64::NEG_INFINITY);
        for _ in 0..7 {
            let sum = parts.iter().rev().fold(place.integer(0), |sum, part| (sum * &place + part).midpoint());
            let value = value_at(function, from_ref(variable), from_ref(&place))?;
            (least, gap) = (least.min(value.log2_size()), gap.max((value - sum).midpoint().log2_size()));
            if gap > least - TAYLOR_BITS as f64 {
                continue 'shrinking;
            }
            place = (place * &turn).midpoint();
        }
        break least.min(first + f64::from(low) * radius.log2_size());
    };
    // On the unit disc the coefficients can be rounded to short integers, and the last ones to 0.
    let (mut power, mut rounded) = (one.doubled(TAYLOR_BITS as i64 + 16 - least as i64), Vec::new());
    for part in &parts {
        rounded.push(representative(&(part * &power + one.doubled(-1)).re)?.floor());
        power = power * &radius;
    }
    let taylor = Poly::from_dense(0, rounded.split_off(low as usize));
    let square_free = taylor.quotient(&poly::gcd(&taylor, &taylor.derivative(0))?)?.to_dense(0)?;
    let is_empty = square_free.len() < 2 || smallest_modulus(&square_free, TAYLOR_BITS / 4)? > Rational::ONE;
    let roots = if is_empty { Vec::new() } else { rough_roots(&square_free)? };
    Ok((roots.iter().map(|root| (root * &radius).midpoint()).collect(), radius.log2_size()))
}

/// The zero of the first of the derivatives that is very near a place. If it has the multiplicity `m`, Newton's method
/// runs on the derivative of order `m - 1`, whose zero is simple.
fn polished(
    context: &mut dyn Context,
    derivatives: &mut Vec<Value>,
    variable: &Value,
    mut place: Ball,
    bits: u64,
) -> Result<Ball> {
    let mut at = |order: usize, place: &Ball| {
        while derivatives.len() <= order {
            derivatives.push(diff(context, &derivatives[derivatives.len() - 1], variable)?);
        }
        value_at(&derivatives[order], from_ref(variable), from_ref(place))
    };
    // At the zero itself the quotient that shows the multiplicity is 0/0.
    let beside = &place + place.doubled(-(TAYLOR_BITS as i64) / 2);
    let square = at(1, &beside)?.square();
    let multiplicity = (&square * (&square - at(0, &beside)? * at(2, &beside)?).recip()).re.to_f64().round();
    let order = multiplicity.clamp(1.0, TAYLOR_BITS as f64) as usize - 1;
    for _ in 0..MOST_NEWTON_STEPS {
        let correction = at(order, &place)? * at(order + 1, &place)?.recip();
        place = (place - &correction).midpoint();
        if (&place - &beside).log2_size() > beside.log2_size() - 4.0 {
            break;
        } else if correction.log2_size() < place.log2_size() - bits as f64 {
            // Simple zeros that are very close look like a multiple one, but the function does not vanish between them.
            let is_zero = at(0, &place)?.log2_size() < at(0, &beside)?.log2_size() - bits as f64 / 2.0;
            return if is_zero { Ok(place) } else { out_of_reach() };
        }
    }
    out_of_reach()
}
