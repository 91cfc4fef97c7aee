//! How the coefficients of an algebraic or meromorphic function grow: the singularity analysis of Flajolet and Odlyzko.
//!
//! The candidates are taken by rising modulus, and the expansion at each tells whether it is singular, and how. What the
//! nearest singularities predict is then compared with coefficients of the series.

mod branch;
mod candidates;
mod circle;

use super::asymptotics::{float, oscillating_term, roots_above_axis};
use super::exact_growth::modulus_near;
use super::series::{Vicinity, series};
use crate::algebra::evalf::{Enclosure, has_complex_constant, longest_number, without_floats};
use crate::algebra::functions::{record_of, simplified_root};
use crate::algebra::rational::univariate::recovered;
use crate::algebra::{Context, coefficient};
use crate::expr::{Result, Value, digits};
use crate::limits::{self, Progress, TryVec};
use crate::number::Rational;
use crate::number::ball::{Ball, bits_for_digits};
use branch::{Branch, Point, out_of_reach};
use candidates::{Candidate, Critical};
use circle::{Circle, Fineness, NOISE_ORDER};
use std::ops::RangeInclusive;

/// A singular part may hide among larger terms. It is sought again with more bits, up to so many.
const WIDEST_SPREAD: u64 = 3000;

/// The order of the series is doubled until its last coefficients are right to `CHECKED_BITS`.
const CHECKED_AT: RangeInclusive<i64> = 64..=512;
const CHECKED_COEFFICIENTS: i64 = 12;
const CHECKED_BITS: f64 = 6.0;

/// Where an entire part is huge, its coefficients give way late, and the check may go on to this order.
const FARTHEST_CHECK: i64 = 2048;

/// It does not go on from a coefficient of so many parts, such as a long polynomial in `Pi`.
const LONGEST_COEFFICIENT: usize = 150;

/// Singularities that are farther than the nearest by less than this binary logarithm may still show in the last check.
const NEARBY: f64 = 1.0 / 32.0;

/// So many candidates are examined at most.
const MOST_PLACES: usize = 48;

/// The candidates are sought with so many terms of an entire function, or a quarter as many roots of a long polynomial.
const BREADTHS: [usize; 4] = [32, 64, 128, 256];

struct Singularity {
    candidate: Candidate,
    /// The first exponents of `1 - s/place` that are no natural numbers, each with its coefficient.
    terms: Vec<(Rational, Ball)>,
}

/// The function is `s^shift*g(s^period)`.
pub struct Dominant {
    /// The singularities of `g` nearest to 0, but for those below the real axis. An entire function has none.
    nearest: Vec<Singularity>,
    shift: i64,
    period: i64,
}

/// The candidates within some radius, and what it takes to examine them.
struct Survey<'a> {
    branch: &'a Branch,
    critical: &'a Critical,
    fineness: Fineness,
    /// Those not yet examined, the nearest last.
    pending: Vec<Candidate>,
    obstacles: Vec<Ball>,
    /// The binary logarithm of the radius.
    horizon: f64,
    start: Point,
}

impl Survey<'_> {
    /// The singularities nearest to 0, and what is left. A part may be smaller than another by `longest` bits.
    fn search<'a>(
        context: &mut dyn Context,
        branch: &'a Branch,
        critical: &'a Critical,
        longest: u64,
    ) -> Result<(Vec<Singularity>, Survey<'a>)> {
        // Long numbers can make a singular part tiny, or bring two candidates very near.
        let wanted = bits_for_digits(digits()) + 32;
        let shrinking = 8 + (wanted + longest) / 8;
        let fineness = Fineness { shrinking: shrinking as i64, bits: 18 * shrinking + wanted + 2 * longest };
        let progress = Progress::start("places examined", None);
        let (mut examined, mut cleared) = (0, f64::NEG_INFINITY);
        for breadth in BREADTHS {
            let (mut pending, horizon) = critical.zeros(context, breadth, fineness.bits)?;
            let mut obstacles: Vec<_> = pending.iter().map(|candidate| candidate.place.clone()).collect();
            obstacles.push(Ball::from_rational(&Rational::ZERO, 2 * fineness.bits));
            let start = match pending.last() {
                Some(least) => branch.start(least.place.abs().doubled(-12).midpoint())?,
                None => Vec::new(),
            };
            let sought = cleared..horizon - NEARBY / 32.0;
            pending.retain(|own| !own.place.im.is_negative() && sought.contains(&own.place.log2_size()));
            let mut survey = Survey { branch, critical, fineness, pending, obstacles, horizon, start };
            let mut found = Vec::<Singularity>::new();
            while let Some(size) = survey.pending.last().map(|next| next.place.abs()).filter(|_| found.is_empty()) {
                let noise = size.log2_size() - fineness.bits as f64 + 8.0;
                let farther = survey.pending.iter().take_while(|own| (own.place.abs() - &size).log2_size() > noise);
                let ring = survey.pending.split_off(farther.count());
                examined += ring.len();
                if examined > MOST_PLACES {
                    return out_of_reach();
                }
                for candidate in ring {
                    let terms = survey.singular_terms(&candidate.place)?;
                    match if terms.is_empty() { critical.spread(&candidate.place)? } else { 0 } {
                        WIDEST_SPREAD.. => return out_of_reach(),
                        spread if spread > longest + wanted => return Self::search(context, branch, critical, spread),
                        _ => {}
                    }
                    found.extend((!terms.is_empty()).then_some(Singularity { candidate, terms }));
                    progress.advance(1);
                }
            }
            if !found.is_empty() || horizon == f64::INFINITY {
                return Ok((found, survey));
            }
            cleared = cleared.max(sought.end - NEARBY / 32.0);
        }
        out_of_reach()
    }

    fn singular_terms(&self, place: &Ball) -> Result<Vec<(Rational, Ball)>> {
        let gaps = self.obstacles.iter().map(|other| (other - place).midpoint().log2_size() - place.log2_size());
        let to_horizon = ((self.horizon - place.log2_size()).exp2() - 1.0).log2();
        let steepness = (1.0 + self.critical.spread(place)? as f64).log2();
        let room = gaps.filter(|gap| gap.is_finite()).fold(to_horizon.min(-steepness), f64::min);
        let radius = room.floor() as i64 - self.fineness.shrinking;
        let circle = Circle::round(place, radius, self.branch, &self.start, &self.obstacles, self.fineness)?;
        // A root branches here, and may show only in a power too high to be seen.
        if circle.terms.is_empty() && circle.turns > 1 && self.critical.degree >= NOISE_ORDER as u64 {
            return out_of_reach();
        }
        Ok(circle.terms)
    }

    /// The singularities that are only a little farther than this place.
    fn nearby(mut self, place: &Ball) -> Result<Vec<Singularity>> {
        let mut candidates = std::mem::take(&mut self.pending);
        candidates.retain(|own| own.place.log2_size() < place.log2_size() + NEARBY);
        if candidates.len() > MOST_PLACES {
            return out_of_reach();
        }
        let mut found = Vec::new();
        for candidate in candidates {
            found.push(Singularity { terms: self.singular_terms(&candidate.place)?, candidate });
        }
        Ok(found)
    }
}

/// With the Bessel functions and their kin as hypergeometric series, which show where they are entire.
fn in_series(function: &Value, variable: &Value) -> Result<Value> {
    function.rewrite(&mut |part| {
        let Some((record, arguments)) = record_of(part).filter(|_| part.has_free(variable)) else {
            return Ok(part.clone());
        };
        let has_series = |equal: &Value| equal.any(|own| own.as_call_of("hypergeom").is_some());
        Ok((record.near_zero)(arguments)?.filter(has_series).unwrap_or_else(|| part.clone()))
    })
}

/// `(g, shift, period)`, where the function is `s^shift*g(s^period)` by its form, and `g` has a Laurent series.
fn deflated(context: &mut dyn Context, function: &Value, variable: &Value) -> Result<(Value, i64, i64)> {
    let exponent = |part: &Value| part.powers().find(|(base, _)| *base == variable).map(|own| own.1.as_i64());
    let (shift, mut period) = (exponent(function).flatten().unwrap_or(0), 0);
    let rest = function.div(&variable.powi(shift)?)?;
    rest.walk(|part| period = num_integer::gcd(period, exponent(part).flatten().filter(|own| *own != 1).unwrap_or(0)));
    if period > 1 {
        let inner = rest.substitute_free(variable, &variable.pow(&Value::Int(period).recip()?)?)?;
        let origin = Vicinity::new(variable.clone(), Value::ZERO);
        if !inner.any(|part| exponent(part) == Some(None))
            && let Some(Value::Series(_)) = recovered(series(context, &inner, &origin, *CHECKED_AT.start() / 4))?
        {
            return Ok((inner, shift, period));
        }
    }
    Ok((function.clone(), 0, 1))
}

/// The nearest singularities, if the series confirms them.
fn checked(context: &mut dyn Context, function: &Value, variable: &Value) -> Result<Vec<Singularity>> {
    let branch = Branch::new(context, function, variable)?;
    let critical = Critical::of(&branch)?;
    let (mut order, mut found) = (CHECKED_AT.start() / 2, None);
    // The coefficients must be real, and a high power could put off the first that is not.
    if critical.degree >= order as u64 && has_complex_constant(function)? {
        return out_of_reach();
    }
    loop {
        let expansion = series(context, function, &Vicinity::new(variable.clone(), Value::ZERO), order)?;
        let Value::Series(known) = &expansion else { return out_of_reach() };
        // A coefficient with constants in it is a long sum, whose terms cancel.
        let mut enclosure = Enclosure::new(128 + 8 * order as u64);
        for (own, _) in known.terms.iter().filter(|own| !own.0.is_numeric()) {
            if enclosure.of(own)?.is_some_and(|ball| !ball.is_real()) {
                return out_of_reach();
            }
        }
        let (nearest, survey) = match found {
            Some(found) => found,
            None => Survey::search(context, &branch, &critical, longest_number(function))?,
        };
        let (place, mut parts) = (nearest.first().map(|first| &first.candidate.place), 0);
        known.terms.last().iter().for_each(|last| last.0.walk(|_| parts += 1));
        let late = FARTHEST_CHECK.min(3 * place.map_or(Ok(0), |place| critical.spread(place))? as i64);
        let is_last = parts > LONGEST_COEFFICIENT || order >= late.max(*CHECKED_AT.end());
        let last = (order - CHECKED_COEFFICIENTS..order).map(|n| coefficient(&expansion, variable, n));
        let last = enclosure.of_all(&last.try_vec()?)?.map_or_else(out_of_reach, Ok)?;
        let confirms = |others: &[Singularity]| predicts(&nearest, others, &last, order - CHECKED_COEFFICIENTS);
        let is_entire = place.is_none() && branch.roots.is_empty();
        if is_entire || (is_last || order >= *CHECKED_AT.start()) && confirms(&[])? {
            return Ok(nearest);
        } else if is_last {
            let nearby = place.map_or_else(out_of_reach, |place| survey.nearby(place))?;
            return if confirms(&nearby)? { Ok(nearest) } else { out_of_reach() };
        }
        (order, found) = (2 * order, Some((nearest, survey)));
    }
}

/// Whether the coefficients from the index `first` on are those of the singular terms, to a small part of the leading ones.
fn predicts(nearest: &[Singularity], others: &[Singularity], coefficients: &[Ball], first: i64) -> Result<bool> {
    let mut gaps: Vec<_> = coefficients.iter().map(|own| (own.clone(), f64::NEG_INFINITY)).collect();
    for (Singularity { candidate: Candidate { place, .. }, terms }, rank) in nearest.iter().chain(others).zip(0..) {
        let rate = place.with_precision(256).recip();
        let power = rate.powi(&first.into())?.doubled(i64::from(!place.is_real()));
        for (at, (exponent, scale)) in terms.iter().enumerate() {
            limits::poll()?;
            let exponent = Ball::from_rational(exponent, 256);
            let step = |term: Ball, k: i64| term * (-&exponent + k) / (k + 1);
            let mut term = (0..first).fold(rate.integer(1), step) * scale.with_precision(256) * &power;
            for ((gap, size), n) in gaps.iter_mut().zip(first..) {
                *size = if at == 0 && rank < nearest.len() { size.max(term.log2_size()) } else { *size };
                *gap = &*gap - term.real_part();
                term = step(term, n) * &rate;
            }
        }
    }
    Ok(gaps.iter().all(|(gap, size)| gap.log2_size() <= size - CHECKED_BITS))
}

impl Dominant {
    /// `None` if the function is of another kind, or the coefficients do not confirm what is found.
    pub fn of(context: &mut dyn Context, function: &Value, variable: &Value) -> Result<Option<Self>> {
        let Some(function) = recovered(in_series(&without_floats(function)?, variable))? else { return Ok(None) };
        let (inner, shift, period) = deflated(context, &function, variable)?;
        Ok(recovered(checked(context, &inner, variable))?.map(|nearest| Self { nearest, shift, period }))
    }

    pub fn growth_rate(&self) -> Result<Value> {
        let Some(first) = self.nearest.first() else { return Ok(Value::ZERO) };
        float(&first.candidate.place.abs().pow_rational(&Rational::from(-self.period).recip()?)?.re)
    }

    /// `None` unless a singularity is known to be algebraic.
    pub fn exact_growth_rate(&self) -> Result<Option<Value>> {
        let algebraic =
            self.nearest.iter().filter_map(|own| Some((own.candidate.polynomial.as_ref()?, &own.candidate.place)));
        let Some((polynomial, place)) = algebraic.min_by_key(|(_, place)| !place.is_real()) else {
            return Ok(self.nearest.is_empty().then_some(Value::ZERO));
        };
        simplified_root(&modulus_near(polynomial, &place.recip())?, &Rational::from(self.period).recip()?).map(Some)
    }

    /// The coefficients of `(1 - s/place)^e` are about `n^(-e - 1)/GAMMA(-e)/place^n`. `None` without a singularity.
    pub fn leading_term(&self, n: &Value) -> Result<Option<Value>> {
        let Some(exponent) = self.nearest.iter().map(|own| &own.terms[0].0).min() else { return Ok(None) };
        let (bits, mut waves) = (bits_for_digits(digits()) + 32, Vec::new());
        let power = Ball::from_rational(exponent, 2 * bits);
        // Near a root of the place, `1 - s^period/place` is about `period*(1 - s/root)`.
        let factor = power.integer(self.period).pow_rational(exponent)? * (-power).reciprocal_gamma()?;
        for Singularity { candidate, terms } in self.nearest.iter().filter(|own| own.terms[0].0 == *exponent) {
            let (place, scale) = (&candidate.place, &terms[0].1 * &factor);
            let mirrored = (!place.is_real()).then(|| (place.conjugate(), scale.conjugate()));
            for (place, scale) in [(place.clone(), scale)].into_iter().chain(mirrored) {
                for root in roots_above_axis(&place, self.period as usize)? {
                    let weight = &scale * root.powi(&self.shift.into())?;
                    waves.push((root, weight.widened(weight.log2_size() - bits as f64, false)));
                }
            }
        }
        oscillating_term(&waves, &(-exponent - Rational::ONE).into(), n).map(Some)
    }
}
