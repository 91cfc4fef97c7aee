//! Checks of a closed form against the terms themselves.

use super::ranges::supposing;
use super::rational::linear_factors;
use super::{Bounds, Term};
use crate::algebra::evalf::{Enclosure, has_float};
use crate::algebra::facts::{self, Signs};
use crate::algebra::rational::univariate::recovered;
use crate::algebra::{Context, zero};
use crate::expr::{Result, Substitution, Value, digits};
use crate::limits::{Arrange, TryVec};
use crate::number::ball::{Ball, bits_for_digits};

/// The most terms of a series that are added before they must be falling steadily.
const MOST_TERMS: usize = 200;
/// How many partial sums go into one estimate of their limit.
const WINDOW: usize = 8;
const PRECISION: u64 = 200;
/// An exact closed form must agree with the series to this many bits, if the estimates agree as well.
const AGREEMENT: u64 = 60;
/// Assumed integers are tried at about this many points, and none beyond this size.
const INTEGER_POINTS: usize = 100;

/// The limit of the partial sums by Levin's u-transformation, from the `WINDOW` of them that ends before `end`.
/// It suits every hypergeometric series, also one that alternates or falls only like a power.
fn estimate(terms: &[Ball], end: usize) -> Result<Ball> {
    let (start, zero) = (end - WINDOW, terms[0].integer(0));
    let mut partial = terms[..start].iter().fold(zero.clone(), |total, term| &total + term);
    if terms[start..end].iter().all(Ball::is_zero) {
        return Ok(partial);
    }
    let (mut above, mut below, mut binomial) = (zero.clone(), zero, 1);
    for (term, at) in terms[start..end].iter().zip(0..) {
        partial = &partial + term;
        let power = term.integer(start as i64 + at + 1).powi(&(WINDOW as i64 - 3).into())?;
        let weight = &(&power * &term.integer(binomial)) / term;
        (above, below) = (&above + &(&weight * &partial), &below + &weight);
        binomial = -binomial * (WINDOW as i64 - 1 - at) / (at + 1);
    }
    Ok(&above / &below)
}

/// Whether the series that begins with these terms has the claimed sum. `None` if they cannot tell.
fn is_limit(terms: &[Ball], claimed: &Ball, bits: u64) -> Result<Option<bool>> {
    let (rough, fine) = (estimate(terms, terms.len() - WINDOW)?, estimate(terms, terms.len())?);
    let (doubt, error) = (&rough - &fine, claimed - &fine);
    let largest = terms.iter().map(Ball::log2_size).fold(fine.log2_size(), f64::max);
    let allowed = (doubt.log2_size() + 10.0).max(largest - bits as f64);
    Ok((doubt.is_known() && error.is_known()).then(|| !error.widened(allowed, false).excludes_zero()))
}

fn is_falling(terms: &[Ball]) -> bool {
    matches!(terms, [.., before, last] if last.is_zero() || (&before.abs() - &last.abs()).re.is_positive())
}

/// Whether `closed` grows by the body in one step, at one point. A pole there proves nothing.
pub fn confirms_antidifference(context: &mut dyn Context, body: &Value, index: &Value, closed: &Value) -> Result<bool> {
    let excess = closed.substitute_free(index, &index.add(&Value::ONE)?)?.sub(closed)?.sub(body)?;
    let bounds = Bounds { index, low: index, high: index };
    let point = bounds.sample_point(body, 7, |at| Value::Int(3).div(&Value::Int(307 + 6 * at)))?;
    let excess =
        recovered(context.evaluate_with(&excess, &point).and_then(|there| Enclosure::new(PRECISION).of(&there)))?;
    Ok(has_float(body) || !excess.flatten().is_some_and(|excess| excess.excludes_zero()))
}

impl Bounds<'_> {
    pub(super) fn confirms_sum(&self, context: &mut dyn Context, body: &Value, closed: &Value) -> Result<bool> {
        if *self.high != Value::INFINITY {
            return self.confirms_finite(context, body, closed);
        }
        // A series in a parameter converges where that is small, or else where it is large.
        for power in [-1, 1] {
            let point = self.sample_point(body, 7, |at| Value::Int(307 + 6 * at).div(&Value::Int(3))?.powi(power))?;
            let judged = context.evaluate_with(self.low, &point).and_then(|low| {
                let (body, closed) = (self.body_at(body, &point)?, context.evaluate_with(closed, &point)?);
                Bounds { low: &low, ..*self }.judge_series(context, &body, &closed)
            });
            match recovered(judged)? {
                Some(Some(verdict)) => return Ok(verdict),
                None if self.low.is_numeric() => return Ok(false),
                _ => {}
            }
        }
        Ok(true)
    }

    /// Compares a closed form of a product of rational functions with its first factors, up to a pole.
    pub(super) fn confirms_product(&self, context: &mut dyn Context, body: &Value, closed: &Value) -> Result<bool> {
        for sample in 0..5 {
            let point = self.sample_point(body, sample, |at| Ok(Value::Int(211 + 6 * at)))?;
            let direct = context.evaluate_with(self.low, &point).and_then(|low| {
                let span = context.evaluate_with(self.high, &point)?.sub(&low)?;
                let Value::Int(span @ -1..1000) = span else { return Ok(None) };
                let bounds = Bounds { low: &low, ..*self };
                bounds.multiply_out(context, &self.body_at(body, &point)?, &(span + 1).into()).map(Some)
            });
            let Some(direct) = recovered(direct)?.flatten().filter(|direct| !has_float(direct)) else { continue };
            let Some(claimed) = recovered(context.evaluate_with(closed, &point))? else { return Ok(false) };
            if zero::full(&direct.sub(&claimed)?)? == zero::Verdict::NonZero {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares a closed form of an infinite product with the limit of the partial products, at small parameters.
    pub(super) fn confirms_infinite_product(
        &self,
        context: &mut dyn Context,
        body: &Value,
        closed: &Value,
    ) -> Result<bool> {
        let point = self.sample_point(body, 7, |at| Value::Int(3).div(&Value::Int(307 + 6 * at)))?;
        let (body, mut enclosure) = (self.body_at(body, &point)?, Enclosure::new(PRECISION));
        let Some(claimed) = enclosure.of(&context.evaluate_with(closed, &point)?)? else { return Ok(false) };
        let (mut partial, mut steps) = (claimed.integer(1), vec![claimed.integer(1)]);
        let low = &context.evaluate_with(self.low, &point)?;
        for offset in 0..(Bounds { low, ..*self }).irregular_terms(&body)?.min(MOST_TERMS) + 5 * WINDOW {
            let factor = context.evaluate_at(&body, self.index, &low.add(&offset.into())?)?;
            let Some(excess) = enclosure.of(&factor.sub(&Value::ONE)?)? else { return Ok(false) };
            steps.push(&partial * &excess);
            partial = &partial + &steps[offset + 1];
        }
        Ok(is_limit(&steps, &claimed, AGREEMENT)? != Some(false))
    }

    /// The index stays, though a bound may hold its name too.
    fn body_at(&self, body: &Value, point: &Substitution) -> Result<Value> {
        let stand_in = Value::fresh_name("k");
        point.apply_to_free(&body.substitute_free(self.index, &stand_in)?)?.substitute_free(&stand_in, self.index)
    }

    pub(super) fn names(&self) -> Vec<Value> {
        Value::list([self.low.clone(), self.high.clone()]).free_variables()
    }

    /// Gives the names in the bounds values near `sample`, and each other parameter the value for its position.
    fn sample_point(&self, body: &Value, sample: i64, generic: impl Fn(i64) -> Result<Value>) -> Result<Substitution> {
        let names = self.names();
        let chosen = names.iter().map(|name| {
            Result::Ok((name.clone(), (sample + 2 * i64::from(names.len() > 1 && !self.low.has_free(name))).into()))
        });
        let others = body.free_variables().into_iter().filter(|name| name != self.index && !names.contains(name));
        let others = others.zip(0..).map(|(name, at)| Ok((name, generic(at)?)));
        Ok(Substitution::new(chosen.chain(others).try_vec()?))
    }

    /// Compares a closed form with the terms added up, for the small values of the bounds' names and for those near
    /// an integer in the body: there a factorial or a binomial coefficient may break the rule that holds elsewhere.
    fn confirms_finite(&self, context: &mut dyn Context, body: &Value, closed: &Value) -> Result<bool> {
        let names = self.names();
        let mut samples: Vec<i64> = (0..6).collect();
        body.walk(|part| {
            let constant = if let Value::Sum(sum) = part { sum.constant() } else { part };
            samples.extend(
                constant.as_i64().filter(|n| n.unsigned_abs() < 200).into_iter().flat_map(|n| n.abs()..n.abs() + 2),
            );
        });
        samples.arrange();
        samples.dedup();
        let (mut has_agreed, mut has_pole) = (false, false);
        for sample in samples {
            let point = self.sample_point(body, sample, |at| Ok(Value::Int(211 + 6 * at)))?;
            let (low, high) = (context.evaluate_with(self.low, &point)?, context.evaluate_with(self.high, &point)?);
            let bounds = Bounds { index: self.index, low: &low, high: &high };
            let Some(count) = high.sub(&low)?.as_i64().filter(|span| (-1..1000).contains(span)) else { continue };
            let direct = recovered(
                self.body_at(body, &point).and_then(|body| bounds.add_up(context, &body, &(count + 1).into())),
            )?;
            let claimed = recovered(context.evaluate_with(closed, &point))?;
            match (direct, claimed) {
                (Some(direct), Some(claimed)) => {
                    if !zero::full(&direct.sub(&claimed)?)?.is_zero() {
                        return Ok(false);
                    }
                    has_agreed |= count >= 1;
                }
                (None, _)
                    if !self.low.is_numeric() || body.free_variables().iter().any(|name| names.contains(name)) =>
                {
                    has_pole = true;
                }
                _ => return Ok(false),
            }
        }
        Ok(has_agreed || !has_pole)
    }

    /// Compares a closed form with the terms added up, at the smallest values that the assumed integers may have.
    pub(super) fn confirms_at_integers(&self, context: &mut dyn Context, body: &Value, closed: &Value) -> Result<bool> {
        let (mut whole, mut point) = (self.names(), Vec::new());
        for (name, at) in body.free_variables().into_iter().zip(0..) {
            if name == *self.index || whole.contains(&name) {
                continue;
            } else if facts::is_integer(&name)? {
                whole.push(name);
            } else {
                point.push((name, Value::Int(211 + 6 * at)));
            }
        }
        let width = (3..=6usize).rfind(|own| own.saturating_pow(whole.len() as u32) <= INTEGER_POINTS).unwrap_or(2);
        let mut points = vec![Vec::<Value>::new()];
        for name in &whole {
            for known in std::mem::take(&mut points) {
                let full = points.len() + width;
                let lowest = if facts::is_integer(name)? { -(INTEGER_POINTS as i64) } else { 0 };
                for value in (0..=3).chain((1..INTEGER_POINTS as i64).flat_map(|own| [-own, own + 3])) {
                    let gap = name.sub(&value.into())?;
                    if points.len() == full {
                        break;
                    } else if value >= lowest && supposing(&known, || facts::signs(&gap))?.meets(Signs::ZERO) {
                        points.push([known.clone(), vec![Value::equation(name.clone(), value.into())]].concat());
                    }
                }
            }
        }
        for known in points {
            let values = whole.iter().cloned().zip(known.iter().map(|own| own.operands().remove(1)));
            let point = Substitution::new(values.chain(point.iter().cloned()));
            let direct = context.evaluate_with(self.low, &point).and_then(|low| {
                let span = context.evaluate_with(self.high, &point)?.sub(&low)?;
                let Value::Int(span @ -1..1000) = span else { return Ok(None) };
                Bounds { low: &low, ..*self }
                    .add_up(context, &self.body_at(body, &point)?, &(span + 1).into())
                    .map(Some)
            });
            let Some(direct) = recovered(direct)?.flatten() else { continue };
            let Some(claimed) = recovered(context.evaluate_with(closed, &point))? else { return Ok(false) };
            if !zero::full(&direct.sub(&claimed)?)?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How many terms come before the last zero or pole of the quotient of two terms.
    fn irregular_terms(&self, body: &Value) -> Result<usize> {
        let mut count = 0;
        for term in Term::split(body, self.index)? {
            for factor in term.step_factors(self.index)?.unwrap_or_default().iter().chain([&term.rational]) {
                let roots = linear_factors(factor, self.index)?;
                for root in roots.zeros.iter().chain(&roots.poles) {
                    let gap = Enclosure::new(AGREEMENT).of(&root.sub(self.low)?)?;
                    count = count.max(gap.map_or(0, |gap| (gap.re.to_f64() + 2.0) as usize));
                }
            }
        }
        Ok(count)
    }

    /// Whether a series of constants has the value `closed`. `None` if its first terms cannot tell.
    fn judge_series(&self, context: &mut dyn Context, body: &Value, closed: &Value) -> Result<Option<bool>> {
        let (mut enclosure, mut terms) = (Enclosure::new(PRECISION), Vec::new());
        let head = self.irregular_terms(body)?;
        let infinite_sign = closed.infinite_sign();
        let finite = infinite_sign.map_or_else(|| closed.clone(), Value::Int);
        let Some(Some(claimed)) = recovered(enclosure.of(&finite))?.filter(|_| head <= MOST_TERMS) else {
            return Ok(None);
        };
        while terms.len() < head + 3 * WINDOW || infinite_sign.is_none() && !is_falling(&terms) {
            let term = context.evaluate_at(body, self.index, &self.low.add(&terms.len().into())?)?;
            match enclosure.of(&term)? {
                Some(term) if term.is_known() && terms.len() < head + MOST_TERMS => terms.push(term),
                _ => return Ok(None),
            }
        }
        if infinite_sign.is_some() {
            // Terms that alternate or turn lead to no infinity.
            let mut steps = terms[terms.len() - WINDOW..].windows(2).map(|pair| &pair[1] / &pair[0]);
            return Ok(Some(!steps.any(|step| step.re.is_negative() || step.im.sign().is_some_and(|sign| sign != 0))));
        }
        // The transformation would magnify the rounding of floats beyond what two estimates show.
        let bits = if has_float(body) { bits_for_digits(digits()) / 2 } else { AGREEMENT };
        is_limit(&terms, &claimed, bits)
    }
}
