//! One solution as floats, by Newton's method.

use super::check::Hazards;
use super::{Problem, linear};
use crate::algebra::Context;
use crate::algebra::evalf::without_floats;
use crate::algebra::evalf::{Enclosure, at_digits, evalf, longest_number};
use crate::algebra::functions::{apply, record_of};
use crate::algebra::rational::univariate::recovered;
use crate::expr::{ErrorKind, Result, Substitution, Value, digits};
use crate::limits::{self, Arrange, TryVec};
use crate::number::ball::{Ball, bits_for_digits};
use crate::number::{Decimal, Rational};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::f64::consts::LOG10_2;
use std::slice::from_ref;

/// Where to look for one unknown.
#[derive(Clone, Default)]
pub struct Region {
    pub low: Option<Rational>,
    pub high: Option<Rational>,
    pub start: Option<Value>,
}

impl Region {
    /// Whether a number that is right to so many digits could lie in the region.
    pub(super) fn nearly_holds(&self, x: &Rational, digits: i64) -> Result<bool> {
        let error = x.abs() * Rational::from(10).pow(-digits)?;
        Ok(self.low.as_ref().is_none_or(|low| *low <= x + &error)
            && self.high.as_ref().is_none_or(|high| x - &error <= *high))
    }

    /// The point for a number between 0 and 1.
    fn point(&self, fraction: f64) -> Result<Value> {
        let (odds, [low, high]) =
            (fraction / (1.0 - fraction), [&self.low, &self.high].map(|end| end.clone().map(Value::from)));
        let float = |x: f64| Decimal::from_f64(x).map(Value::from);
        match (low, high) {
            (Some(low), Some(high)) => low.add(&high.sub(&low)?.mul(&float(fraction)?)?),
            (Some(low), None) => low.add(&float(odds * odds)?),
            (None, Some(high)) => high.sub(&float(odds.powi(-2))?),
            (None, None) => Ok(float(odds * odds - odds.powi(-2))?.div(&Value::Int(4))?),
        }
    }
}

pub fn float_of(number: &Rational) -> Result<Value> {
    Ok(if number.is_zero() { Decimal::ZERO } else { Decimal::from_rational(number, digits())? }.into())
}

const STARTS: usize = 48;
const MOST_SIGN_CHANGES: usize = 8;
const NEWTON_STEPS: usize = 120;
/// How often a solution is computed again with more digits, before it is given up as unstable.
const CONFIRMATIONS: usize = 4;
/// In digits.
const LONGEST_FOLLOWED: i64 = 400;
/// By so many digits a residue must fall at a multiple root.
const DEPTH_OF_ROOT: i64 = 250;

struct Search<'a> {
    context: &'a mut dyn Context,
    zeros: &'a [Value],
    unknowns: &'a [Value],
    hazards: &'a Hazards,
    complex: bool,
    /// The digits that are wanted; the work has more than twice as many.
    digits: i64,
}

/// The digits that a difference of two values can be trusted to keep, at the present precision.
fn resolution() -> i64 {
    (digits() as i64 - 15) / 2
}

/// The least `k` with both parts of a number below `10^k`.
fn magnitude(number: &Value) -> Result<i64> {
    let of = |part: Value| match part {
        Value::Float(float) if !float.is_zero() => float.magnitude(),
        _ => i64::MIN / 2,
    };
    Ok(evalf(number)?.as_complex().map_or(i64::MAX / 2, |(re, im)| of(re).max(of(im))))
}

impl Search<'_> {
    fn residues(&mut self, point: &[Value]) -> Result<Option<Vec<Value>>> {
        self.values(self.zeros, point, self.complex)
    }

    /// `None` where an expression has no value that is allowed.
    fn values(&mut self, expressions: &[Value], point: &[Value], complex: bool) -> Result<Option<Vec<Value>>> {
        limits::poll()?;
        let at = Substitution::new(self.unknowns.iter().cloned().zip(point.iter().cloned()));
        let residue = |zero| {
            let value = self.context.evaluate(&at.apply_to_free(zero)?)?;
            self.context.float_value(&value)
        };
        let values = expressions.iter().map(residue).try_vec();
        let is_allowed = |value: &Value| value.is_numeric() || complex && value.as_complex().is_some();
        match values {
            // A wild step may overflow.
            Err(error) if error.kind == ErrorKind::Exhausted => Ok(limits::poll().map(|()| None)?),
            values => Ok(recovered(values)?.filter(|values| values.iter().all(is_allowed))),
        }
    }

    /// The step that zeroes the linear approximation, with slopes from differences.
    fn step(&mut self, point: &[Value], residues: &[Value]) -> Result<Option<Vec<Value>>> {
        let mut equations = residues.to_vec();
        for (at, unknown) in self.unknowns.iter().enumerate() {
            let small =
                Value::from(Decimal::checked(1.into(), magnitude(&point[at])?.max(-resolution()) - resolution() - 4)?);
            let mut moved = point.to_vec();
            moved[at] = moved[at].add(&small)?;
            let Some(nearby) = self.residues(&moved)? else { return Ok(None) };
            for (equation, (near, here)) in equations.iter_mut().zip(nearby.iter().zip(residues)) {
                *equation = equation.add(&near.sub(here)?.div(&small)?.mul(unknown)?)?;
            }
        }
        let is_tame = |residue: &Value| {
            magnitude(residue).is_ok_and(|size| size.abs() < 2000 + 4 * resolution() || residue.is_zero())
        };
        if !residues.iter().all(is_tame) {
            return Ok(None);
        }
        let step = linear::solve(&equations, self.unknowns)?.and_then(|mut solutions| solutions.pop());
        Ok(step.filter(|step| step.iter().all(|part| part.as_complex().is_some())))
    }

    fn newton(&mut self, mut point: Vec<Value>) -> Result<Option<Vec<Value>>> {
        let mut was_small = false;
        for _ in 0..NEWTON_STEPS + 4 * self.digits as usize {
            let Some(residues) = self.residues(&point)? else { break };
            let Some(step) = self.step(&point, &residues)? else { break };
            let mut is_small = true;
            for (coordinate, step) in point.iter_mut().zip(&step) {
                *coordinate = evalf(&coordinate.add(step)?)?;
                let size = magnitude(coordinate)?;
                if size > 30 {
                    return Ok(None);
                } else if size < -2 * resolution() - 10 {
                    *coordinate = Decimal::ZERO.into();
                } else {
                    // Near 0, a step may be all rounding error. The confirmation then finds the digits.
                    let is_noise = magnitude(step)? < -2 * resolution() - 10 && !self.calls_procedure();
                    is_small &= is_noise || magnitude(step)? < size - self.digits - 3;
                }
            }
            if is_small && was_small {
                return Ok(Some(point));
            }
            was_small = is_small;
        }
        Ok(None)
    }

    /// A procedure may be slow, and need not follow `Digits`; so a solution with one is not confirmed.
    fn calls_procedure(&self) -> bool {
        self.zeros.iter().any(|zero| zero.any(|part| matches!(part, Value::Call(_)) && record_of(part).is_none()))
    }

    /// The solution that Newton's method keeps when it has more digits, which a cancellation may have hidden.
    fn confirmed(&mut self, mut point: Vec<Value>) -> Result<Option<Vec<Value>>> {
        let equations = Value::list(self.zeros.to_vec());
        if self.calls_procedure() {
            return Ok(Some(point));
        }
        let is_origin = |point: &[Value]| point.iter().all(Value::is_zero);
        // A long number in an equation can put a root that near to 0, or make a double root of a near miss.
        let longest = (longest_number(&equations) as i64 / 3).min(LONGEST_FOLLOWED);
        let mut extra = 2 * longest + if point.iter().any(Value::is_zero) { 60 } else { 20 };
        if is_origin(&point) {
            let Some(residues) = self.residues(&vec![Value::ZERO; point.len()])? else { return Ok(None) };
            if is_origin(&residues) {
                return Ok(Some(point));
            }
            for residue in residues.iter().filter(|residue| !residue.is_zero()) {
                extra = extra.max(magnitude(residue)?.saturating_mul(-2).min(10 * LONGEST_FOLLOWED));
            }
        }
        for round in 0..CONFIRMATIONS {
            let Self { zeros, unknowns, hazards, complex, digits: wanted, .. } = *self;
            let better = at_digits(self.context, digits() + ((extra as usize) << round), |context| {
                Search { context, zeros, unknowns, hazards, complex, digits: wanted + longest / 2 }
                    .newton(point.clone())
            })?;
            let Some(better) = better.filter(|better| !is_origin(better)) else { break };
            let mut agrees = true;
            for (old, new) in point.iter().zip(&better) {
                agrees &= old == new || magnitude(&old.sub(new)?)? < magnitude(new)? - wanted - 1;
            }
            if agrees {
                return Ok(Some(better));
            }
            point = better;
        }
        Ok(None)
    }

    /// Whether the residues are seen not to vanish beside a point, and to go on falling towards it. The first fails
    /// where they are all rounding error, and the second at a near miss, which looks like a multiple root.
    fn is_true_zero(&mut self, point: &[Value]) -> Result<bool> {
        if self.calls_procedure() || point.iter().all(Value::is_zero) {
            return Ok(true);
        }
        let mut enclosure = Enclosure::new(bits_for_digits(digits() + DEPTH_OF_ROOT as usize));
        let mut beside = Vec::new();
        for (at, (unknown, coordinate)) in self.unknowns.iter().zip(point).enumerate() {
            let size = if coordinate.is_zero() { 0 } else { magnitude(coordinate)? };
            let shift = Value::from(Decimal::checked((7 + 3 * at * at).into(), size - self.digits - 2)?);
            let Some(ball) = enclosure.of(&coordinate.add(&shift)?)? else { return Ok(true) };
            beside.push((unknown.clone(), enclosure.name_for(ball)));
        }
        let nearby = Substitution::new(beside).apply_to_free(&Value::list(self.zeros.to_vec()))?.operands();
        let Some(balls) =
            recovered(enclosure.of_all(&nearby))?.flatten().filter(|balls| balls.iter().all(Ball::is_known))
        else {
            return Ok(true);
        };
        if !balls.iter().all(Ball::excludes_zero) {
            return Ok(false);
        }
        let size = (balls.iter().map(Ball::log2_size).fold(f64::MIN, f64::max) * LOG10_2) as i64;
        let Self { zeros, unknowns, hazards, complex, digits: wanted, .. } = *self;
        at_digits(self.context, digits() + (DEPTH_OF_ROOT - size.clamp(-DEPTH_OF_ROOT, 0)) as usize, |context| {
            Search { context, zeros, unknowns, hazards, complex, digits: wanted }
                .falls_below(point.to_vec(), size - DEPTH_OF_ROOT)
        })
    }

    /// Whether Newton's method lowers the residues at each step, until they are below `10^floor` or fall as at a simple root.
    fn falls_below(&mut self, mut point: Vec<Value>, floor: i64) -> Result<bool> {
        let (mut last, mut leaps) = (None::<Value>, 0);
        for _ in 0..4 * DEPTH_OF_ROOT {
            let Some(residues) = self.residues(&point)? else { return Ok(true) };
            let size = evalf(&Value::try_sum(residues.iter().map(|residue| apply("abs", from_ref(residue))))?)?;
            if let Some(last) = last.replace(size.clone()) {
                if last.sub(&size)?.numeric_sign() != Some(1) {
                    return Ok(false);
                }
                leaps = if magnitude(&size)? < magnitude(&last)? - 5 { leaps + 1 } else { 0 };
            }
            if magnitude(&size)? < floor || leaps == 2 {
                return Ok(true);
            }
            let Some(step) = self.step(&point, &residues)? else { break };
            point = point.iter().zip(&step).map(|(coordinate, step)| evalf(&coordinate.add(step)?)).try_vec()?;
        }
        Ok(false)
    }

    /// Whether the typed equations have a value at a point, and no divisor could vanish within its last digit.
    fn is_regular(&mut self, point: &[Value]) -> Result<bool> {
        let Hazards { divisors, calls } = self.hazards;
        let Some(here) = self.values(divisors, point, true)? else { return Ok(false) };
        let stretch = Value::ONE.add(&Decimal::checked(1.into(), -self.digits - 2)?.into())?;
        for at in 0..point.len() {
            let mut moved = point.to_vec();
            moved[at] = moved[at].mul(&stretch)?;
            for (near, here) in self.values(divisors, &moved, true)?.iter().flatten().zip(&here) {
                if magnitude(here)? <= magnitude(&near.sub(here)?)? {
                    return Ok(false);
                }
            }
        }
        let at = Substitution::new(self.unknowns.iter().cloned().zip(point.iter().cloned()));
        let values = at.apply_to_free(&Value::list(calls.clone())).and_then(|calls| self.context.evaluate(&calls));
        Ok(recovered(values)?.is_some())
    }

    /// For one real unknown, a solution at a change of sign. The cells of a grid are tried from the middle outwards.
    fn at_sign_change(&mut self, region: &Region) -> Result<Option<Vec<Value>>> {
        let grid = |at: usize| (at as f64 + 0.001) / (STARTS as f64 + 0.002);
        let mut cells: Vec<_> = (0..STARTS).collect();
        cells.arrange_by_key(|at| at.abs_diff(STARTS / 2));
        let (mut signs, mut changes) = (FxHashMap::default(), 0);
        for cell in cells {
            for at in [cell, cell + 1] {
                if let Entry::Vacant(unknown) = signs.entry(at) {
                    unknown.insert(self.sign(region, grid(at))?);
                }
            }
            if signs[&cell].zip(signs[&(cell + 1)]).is_none_or(|(left, right)| left == right) {
                continue;
            }
            let (mut low, mut high) = (grid(cell), grid(cell + 1));
            for _ in 0..16 {
                let middle = f64::midpoint(low, high);
                *if self.sign(region, middle)? == signs[&cell] { &mut low } else { &mut high } = middle;
            }
            changes += 1;
            let solution = self.starting_at(&[region.point(low)?], from_ref(region))?;
            if solution.is_some() || changes == MOST_SIGN_CHANGES {
                return Ok(solution);
            }
        }
        Ok(None)
    }

    fn sign(&mut self, region: &Region, fraction: f64) -> Result<Option<i64>> {
        Ok(self.residues(&[region.point(fraction)?])?.and_then(|values| values[0].numeric_sign()))
    }

    fn starting_at(&mut self, start: &[Value], regions: &[Region]) -> Result<Option<Vec<Value>>> {
        if let Some(point) = self.newton(start.iter().map(evalf).try_vec()?)?
            && self.is_inside(&point, regions)?
            && let Some(solution) = self.confirmed(point)?
            && self.is_inside(&solution, regions)?
            && self.is_regular(&solution)?
            && self.is_true_zero(&solution)?
        {
            return Ok(Some(solution));
        }
        Ok(None)
    }

    fn run(&mut self, regions: &[Region]) -> Result<Option<Vec<Value>>> {
        if let Some(start) = regions.iter().map(|region| region.start.clone()).collect::<Option<Vec<_>>>()
            && let Some(solution) = self.starting_at(&start, regions)?
        {
            return Ok(Some(solution));
        }
        if let ([region], [_], false) = (regions, self.zeros, self.complex)
            && let Some(solution) = self.at_sign_change(region)?
        {
            return Ok(Some(solution));
        }
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..STARTS / 2 {
            let mut coordinate = |region: &Region| {
                let real = region.point(0.1 + 0.8 * random.f64())?;
                if self.complex {
                    real.add(&Region::default().point(0.3 + 0.4 * random.f64())?.mul(&Value::I)?)
                } else {
                    Ok(real)
                }
            };
            let start = regions.iter().map(&mut coordinate).try_vec()?;
            if let Some(solution) = self.starting_at(&start, regions)? {
                return Ok(Some(solution));
            }
        }
        // Newton's method never comes relatively close to a multiple root at 0.
        let origin = vec![Value::ZERO; regions.len()];
        let is_root = self.is_inside(&origin, regions)?
            && self.residues(&origin)?.is_some_and(|residues| residues.iter().all(Value::is_zero))
            && self.is_regular(&origin)?;
        Ok(is_root.then_some(origin))
    }

    fn is_inside(&self, point: &[Value], regions: &[Region]) -> Result<bool> {
        for (coordinate, region) in point.iter().zip(regions) {
            if let Some(x) = without_floats(coordinate)?.as_rational()
                && !region.nearly_holds(&x, self.digits + 2)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// One solution, if the search finds any.
pub fn search(
    context: &mut dyn Context,
    problem: &Problem,
    regions: &[Region],
    complex: bool,
) -> Result<Option<Vec<Value>>> {
    let (wanted, hazards, Problem { zeros, unknowns, .. }) = (digits(), &Hazards::of(problem)?, problem);
    let solution = at_digits(context, 2 * wanted + 15, |context| {
        Search { context, zeros, unknowns, hazards, complex, digits: wanted as i64 }.run(regions)
    })?;
    solution.map(|solution| solution.iter().map(|number| evalf(&without_noise(number)?)).try_vec()).transpose()
}

/// A number without a real or imaginary part that lies beyond the precision of the search.
fn without_noise(number: &Value) -> Result<Value> {
    let Some((re, im)) = number.as_complex() else { return Ok(number.clone()) };
    let noise = magnitude(number)? - 2 * digits() as i64 - 10;
    if magnitude(&im)? < noise {
        Ok(re)
    } else if magnitude(&re)? < noise {
        im.mul(&Value::I)
    } else {
        Ok(number.clone())
    }
}
