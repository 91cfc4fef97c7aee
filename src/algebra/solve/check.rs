//! Whether a candidate solves the equations as they were typed.

use super::root_of::{is_any_root, values_beside};
use super::{Problem, Solution, Solutions, Solver, at_solution};
use crate::algebra::evalf::{Enclosure, patience};
use crate::algebra::functions::record_of;
use crate::algebra::rational::univariate::{is_rational_in, recovered};
use crate::algebra::{Context, Ring, zero};
use crate::expr::{Error, ErrorKind, Memo, Operator, Result, Value};
use crate::limits::TryVec;
use crate::number::Rational;
use crate::number::ball::{Ball, Real};
use crate::{limits, poly};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use std::iter::repeat_n;

/// The parts of the typed equations that the unknowns can make undefined.
#[derive(Default)]
pub struct Hazards {
    pub divisors: Vec<Value>,
    /// Calls of functions, and powers whose exponent is no number.
    pub calls: Vec<Value>,
}

impl Hazards {
    pub fn of(problem: &Problem) -> Result<Self> {
        let unknowns: FxHashSet<_> = problem.unknowns.iter().collect();
        let varies = |value: &Value| value.depends_on_any(&|part| unknowns.contains(part));
        let (mut divisors, mut calls) = (IndexSet::new(), IndexSet::new());
        problem.typed.rewrite_outermost(&mut |part| {
            match part {
                Value::Product(product) => {
                    let below = product.factors().iter().filter(|(_, exponent)| exponent.numeric_sign() == Some(-1));
                    divisors.extend(below.map(|(base, _)| base).filter(|base| varies(base)).cloned());
                }
                _ if is_operation(part) => calls.extend(varies(part).then(|| part.clone())),
                // A `piecewise` or a sum need not use what it holds.
                Value::Call(_) => return Ok(Some(part.clone())),
                _ => {}
            }
            Ok(None)
        })?;
        Ok(Self { divisors: divisors.into_iter().collect(), calls: calls.into_iter().collect() })
    }
}

/// Whether this is a name such as `_Z1` or `_B2`, which runs through the branches of a solution.
pub fn is_counter(name: &Value) -> bool {
    let number = name.as_text().and_then(|text| text.strip_prefix("_Z").or(text.strip_prefix("_B")));
    name.is_name() && number.is_some_and(|number| number.parse::<u32>().is_ok())
}

fn is_operation(value: &Value) -> bool {
    value.as_binary(Operator::Power).is_some() || value.as_call_of("RootOf").is_none() && record_of(value).is_some()
}

pub struct Check<'a> {
    problem: &'a Problem,
    hazards: Hazards,
    /// The linear solver checks its own answers.
    is_linear: bool,
    /// Rational equations are solved by steps that can be undone, so that only a pole makes a candidate false.
    is_rational: bool,
    pub solutions: Solutions,
}

impl<'a> Check<'a> {
    pub fn new(problem: &'a Problem, is_linear: bool) -> Result<Self> {
        let is_rational = is_linear
            || problem.zeros.iter().all(|zero| problem.unknowns.iter().all(|unknown| is_rational_in(zero, unknown)));
        Ok(Self { problem, hazards: Hazards::of(problem)?, is_linear, is_rational, solutions: Solutions::default() })
    }

    /// Keeps what is right of a candidate, and tells whether there was any.
    pub fn admit(&mut self, solver: &mut Solver, candidate: Solution, times: u64) -> Result<bool> {
        let Problem { nonzeros, unknowns, typed, .. } = self.problem;
        // An equation with branches may hold at only some of the values of a `RootOf`.
        let mut candidates =
            if self.is_rational { vec![candidate] } else { values_beside(solver.context, candidate, typed)? };
        for condition in self.hazards.divisors.iter().chain(nonzeros) {
            candidates = where_nonzero(solver.context, condition, unknowns, candidates, typed)?;
        }
        let mut any = false;
        for candidate in candidates {
            if !self.is_rational && self.solutions.found.contains(&candidate) {
                any = true;
            } else if self.satisfies(solver, &candidate)? {
                limits::check_items("the sequence of solutions", times.into(), 8 * size_of::<Value>())?;
                self.solutions.found.extend(repeat_n(candidate, times as usize));
                any = true;
            }
        }
        Ok(any)
    }

    fn satisfies(&mut self, solver: &mut Solver, candidate: &Solution) -> Result<bool> {
        let Problem { zeros, unknowns, .. } = self.problem;
        let mut value_of = |part: &Value| -> Result<_> {
            let value = recovered(at_solution(solver.context, part, unknowns, candidate))?;
            Ok(value.filter(|value| *value != Value::UNDEFINED && value.infinite_sign().is_none()))
        };
        for call in &self.hazards.calls {
            if value_of(call)?.is_none() {
                return Ok(false);
            }
        }
        // A `RootOf` solves its own equation.
        let is_implicit = || candidate.iter().any(|value| value.any(|part| part.as_call_of("RootOf").is_some()));
        if self.is_linear || self.is_rational && is_implicit() {
            return Ok(true);
        }
        let mut is_doubtful = false;
        // A family may have members at which a divisor vanishes.
        for divisor in self.hazards.divisors.iter().filter(|_| candidate.iter().any(|value| value.any(is_counter))) {
            is_doubtful |=
                value_of(divisor)?.map_or(Ok(true), |own| Trial::of(&own, SAMPLES).map(|own| own.vanishes))?;
        }
        for zero in zeros {
            let Some(residue) = value_of(zero)? else { return Ok(false) };
            let trial = Trial::of(&residue, if self.is_rational { 1 } else { SAMPLES })?;
            match (trial.vanishes, trial.differs) {
                (false, true) => {
                    // The samples may have missed the values at which it holds.
                    solver.may_have_lost |= trial.has_parameters || self.is_rational;
                    return Ok(false);
                }
                (false, false) if !(self.is_rational || is_implicit() && zeros.len() <= unknowns.len()) => {
                    is_doubtful |= !recovered(zero::full(&residue))?.is_some_and(zero::Verdict::is_zero);
                }
                _ => is_doubtful |= trial.differs,
            }
        }
        self.solutions.doubtful.extend(is_doubtful.then(|| candidate.clone()));
        Ok(true)
    }
}

/// The solutions at which a condition is defined and not zero. One is split by the values of its `RootOf`s, other than
/// those of `given`, if they disagree on that.
pub fn where_nonzero(
    context: &mut dyn Context,
    condition: &Value,
    unknowns: &[Value],
    solutions: Vec<Solution>,
    given: &Value,
) -> Result<Vec<Solution>> {
    let mut kept = Vec::new();
    for solution in solutions {
        let Some(value) = recovered(at_solution(context, condition, unknowns, &solution))? else { continue };
        if recovered(vanishes_at_a_conjugate(&value))? == Some(false) {
            kept.extend(is_nonzero(&value)?.then_some(solution));
            continue;
        }
        for case in values_beside(context, solution, given)? {
            if recovered(at_solution(context, condition, unknowns, &case))?.map_or(Ok(false), |own| is_nonzero(&own))? {
                kept.push(case);
            }
        }
    }
    Ok(kept)
}

fn is_nonzero(value: &Value) -> Result<bool> {
    Ok(match recovered(zero::full(value))? {
        Some(zero::Verdict::Unknown) => Trial::of(value, SAMPLES).map(|trial| trial.differs || !trial.vanishes)?,
        verdict => verdict == Some(zero::Verdict::NonZero),
    })
}

/// Whether a value that is not plainly zero has the norm zero, as `RootOf(_Z^2 - 8) - 2*RootOf(_Z^2 - 2)` has.
fn vanishes_at_a_conjugate(value: &Value) -> Result<bool> {
    if !value.any(is_any_root) {
        return Ok(false);
    }
    let mut ring = Ring::new(&[], [value])?;
    let mut norm = ring.fraction(value)?.into_parts().0;
    if norm.is_zero() || ring.relations().len() < 2 {
        return Ok(false);
    }
    for (variable, relation) in ring.relations().iter().rev() {
        if norm.degree(*variable) > 0 {
            norm = poly::resultant(relation, &norm, *variable)?;
        }
    }
    Ok(norm.is_zero())
}

const SAMPLES: usize = 20;
/// The later samples are complex.
const REAL_SAMPLES: usize = 16;
/// In thousandths. A root with a parameter may hold on only one side of some threshold.
const SAMPLE_SIZES: [i64; 8] = [413, 3_137, 53, 41_719, 1_213, 787, 9_371, 1_031_417];

/// What intervals show of a value, at samples of its parameters.
#[derive(Default)]
struct Trial {
    vanishes: bool,
    differs: bool,
    has_parameters: bool,
}

impl Trial {
    fn of(value: &Value, samples: usize) -> Result<Self> {
        let (mut trial, precision) = (Self::default(), patience(value, 0));
        for number in 0..samples {
            let mut sample =
                Sample { enclosure: Enclosure::new(precision), number, parameters: IndexSet::new(), is_at_pole: false };
            let named = sample.named(value, &mut Memo::default());
            let ball = match named.and_then(|named| sample.enclosure.of(&named)) {
                // A large sample may overflow.
                Err(error) if error.kind == ErrorKind::Exhausted => limits::poll().map(|()| None)?,
                ball => recovered(ball)?.flatten(),
            };
            trial.has_parameters |= !sample.parameters.is_empty();
            trial.vanishes |= ball.as_ref().is_some_and(Ball::is_zero);
            trial.differs |= sample.is_at_pole || ball.as_ref().is_some_and(Ball::excludes_zero);
            if !trial.has_parameters || trial.vanishes && (trial.differs || number + 1 == REAL_SAMPLES) {
                break;
            }
        }
        Ok(trial)
    }
}

struct Sample {
    enclosure: Enclosure,
    number: usize,
    parameters: IndexSet<Value>,
    is_at_pole: bool,
}

impl Sample {
    /// A name for the ball of a value. At each step, a real or imaginary part that has cancelled to half of the
    /// precision becomes 0; for a ball that lies across a branch cut would decide nothing.
    fn named(&mut self, value: &Value, memo: &mut Memo) -> Result<Value> {
        let inner = match value {
            Value::Sum(_) | Value::Product(_) => {
                memo.visit(value, |memo| value.map_parts(|part| self.named(part, memo)))?
            }
            Value::Call(call) if is_operation(value) => {
                let arguments = limits::deep(|| call.arguments.iter().map(|part| self.named(part, memo)).try_vec())?;
                Value::call(call.head.clone(), arguments)
            }
            _ if let Some((base, exponent)) = value.as_binary(Operator::Power) => {
                let parts = limits::deep(|| Ok::<_, Error>([self.named(base, memo)?, self.named(exponent, memo)?]))?;
                if let Some([base, exponent]) = self.enclosure.of_all(&parts)?.as_deref() {
                    self.is_at_pole |= base.is_zero() && exponent.re.is_negative();
                }
                Value::form(Operator::Power, parts)
            }
            _ if value.is_variable() => return self.parameter(value),
            _ => value.clone(),
        };
        if inner.is_numeric() && !inner.is_zero() {
            return Ok(inner);
        }
        let Some(ball) = self.enclosure.of(&inner)? else { return Ok(inner) };
        let (zero, noise) = (ball.integer(0).re, -(self.enclosure.precision() as f64) / 2.0);
        let cleaned = |part: &Real| {
            if part.is_known() && part.sign().is_none() && part.log2_radius() < noise { &zero } else { part }.clone()
        };
        Ok(self.enclosure.name_for(Ball { re: cleaned(&ball.re), im: cleaned(&ball.im) }))
    }

    fn parameter(&mut self, value: &Value) -> Result<Value> {
        let (at, number) = (self.parameters.insert_full(value.clone()).0, self.number);
        if is_counter(value) {
            let is_bit = value.as_text().is_some_and(|text| text.starts_with("_B"));
            let count = if is_bit { (number >> (at % 3)) as i64 & 1 } else { (number + 2 * at) as i64 % 5 - 2 };
            return Ok(self.enclosure.name_for(Ball::from_rational(&count.into(), self.enclosure.precision())));
        }
        let size = SAMPLE_SIZES[(number / 2 + at * (number % 3)) % SAMPLE_SIZES.len()] + 6 * at as i64;
        let signed = if (number >> (at % 4)) & 1 == 0 { size } else { -size };
        let real = Ball::from_rational(&Rational::new(signed.into(), 997.into())?, self.enclosure.precision());
        let ball = if number < REAL_SAMPLES { real } else { &real.doubled(-2) + &real.times_i() };
        Ok(self.enclosure.name_for(ball))
    }
}
