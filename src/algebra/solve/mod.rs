//! Solutions of equations. Parameters are taken to be generic.
//!
//! The methods only propose candidates. Each goes to one check against the equations as they were typed, and a method
//! whose principal candidates are refused tries other branches.

mod check;
pub mod float_roots;
mod linear;
pub mod numeric;
mod radicals;
mod root_of;
mod single;
mod triangular;

pub use check::is_counter;
pub use radicals::{implicit_root, roots_of_factor, square_root};
pub use root_of::{all_values, candidates_near, root_of, sum_over_roots};

use super::evalf::{evalf, has_float, without_floats};
use super::functions::record_of;
use super::{Context, Ring, monomial, normal, terms_in, zero};
use crate::algebra::rational::univariate::{as_linear, is_rational_in, recovered};
use crate::expr::{Error, Result, Substitution, Value};
use crate::limits::{Arrange, TryVec, deep};
use check::Check;
use std::slice::from_ref;

/// A value for each unknown. A free unknown is its own value.
pub type Solution = Vec<Value>;

/// At a solution all of `zeros` vanish, none of `nonzeros` does, and all of `typed` is defined.
pub struct Problem {
    pub zeros: Vec<Value>,
    pub nonzeros: Vec<Value>,
    /// Distinct.
    pub unknowns: Vec<Value>,
    /// The equations before their sides were subtracted, which may cancel a pole.
    pub typed: Value,
}

#[derive(Default)]
pub struct Solutions {
    /// The roots of a polynomial come as often as they occur.
    pub found: Vec<Solution>,
    /// Those that fail for some values of the parameters, or that could not be checked.
    pub doubtful: Vec<Solution>,
    pub may_be_incomplete: bool,
    /// The branch -1 of `LambertW` may be real for some values of the parameters.
    pub omits_lambert_branch: bool,
}

/// The names that run through the branches, where all solutions are wanted. The first of each pair is any integer, and
/// the second 0 or 1.
pub type Counters<'a> = &'a mut dyn FnMut() -> [Value; 2];

struct Solver<'a> {
    context: &'a mut dyn Context,
    counters: Option<Counters<'a>>,
    may_have_lost: bool,
    omits_lambert_branch: bool,
}

/// Takes a candidate with its multiplicity, and tells whether it led to a solution.
type Accept<'a, T> = &'a mut dyn FnMut(&mut Solver, T, u64) -> Result<bool>;

/// With one solution for each periodic family.
pub fn solve(context: &mut dyn Context, problem: &Problem) -> Result<Solutions> {
    solve_with(context, problem, None)
}

pub fn solve_with<'a>(
    context: &'a mut dyn Context,
    problem: &Problem,
    counters: Option<Counters<'a>>,
) -> Result<Solutions> {
    if problem.zeros.iter().any(has_float) {
        let exact = |values: &[Value]| values.iter().map(without_floats).try_vec();
        let (zeros, nonzeros, typed) =
            (exact(&problem.zeros)?, exact(&problem.nonzeros)?, without_floats(&problem.typed)?);
        let mut solutions =
            solve_with(context, &Problem { zeros, nonzeros, unknowns: problem.unknowns.clone(), typed }, counters)?;
        for value in solutions.found.iter_mut().chain(&mut solutions.doubtful).flatten() {
            *value = evalf(value)?;
        }
        return Ok(solutions);
    }
    let linear = linear::solve(&problem.zeros, &problem.unknowns)?;
    let mut check = Check::new(problem, linear.is_some())?;
    let mut solver = Solver { context, counters, may_have_lost: false, omits_lambert_branch: false };
    let accept: Accept<Solution> = &mut |solver, candidate, times| check.admit(solver, candidate, times);
    match linear {
        Some(candidates) => solver.offer(candidates, accept)?,
        None => solver.nonlinear(&problem.zeros, &problem.unknowns, accept)?,
    };
    Ok(Solutions {
        may_be_incomplete: solver.may_have_lost,
        omits_lambert_branch: solver.omits_lambert_branch,
        ..check.solutions
    })
}

impl Solver<'_> {
    fn offer<T>(&mut self, candidates: Vec<T>, accept: Accept<T>) -> Result<bool> {
        candidates.into_iter().try_fold(false, |any, candidate| Ok(accept(self, candidate, 1)? | any))
    }

    fn system(&mut self, zeros: &[Value], unknowns: &[Value], accept: Accept<Solution>) -> Result<bool> {
        if unknowns.is_empty() {
            return accept(self, Vec::new(), 1);
        }
        match linear::solve(zeros, unknowns)? {
            Some(candidates) => self.offer(candidates, accept),
            None => self.nonlinear(zeros, unknowns, accept),
        }
    }

    fn nonlinear(&mut self, zeros: &[Value], unknowns: &[Value], accept: Accept<Solution>) -> Result<bool> {
        let zeros = zeros.iter().map(|zero| without_hidden_zeros(zero, unknowns)).try_vec()?;
        if let ([equation], [unknown]) = (&zeros[..], unknowns) {
            return self.single(equation, unknown, &mut |solver, root, times| accept(solver, vec![root], times));
        }
        match triangular::solve(self.context, &zeros, unknowns)? {
            Some(candidates) => self.offer(candidates, accept),
            None => deep(|| self.by_substitution(&zeros, unknowns, accept)),
        }
    }

    /// For equations that are not polynomial: solves one for one unknown, and puts that into the others.
    fn by_substitution(&mut self, zeros: &[Value], unknowns: &[Value], accept: Accept<Solution>) -> Result<bool> {
        let mut choices: Vec<_> =
            (0..zeros.len()).flat_map(|row| (0..unknowns.len()).map(move |column| (row, column))).collect();
        // A rational equation has no branches to lose.
        choices.arrange_by_key(|&(row, column)| !is_rational_in(&zeros[row], &unknowns[column]));
        // What is left is to undo one function of an unknown. That takes the other unknowns to be generic.
        let passes = [false, true].into_iter().flat_map(|is_bold| choices.iter().map(move |own| (is_bold, *own)));
        for (is_bold, (row, column)) in passes {
            let (mut others, mut rest) = (zeros.to_vec(), unknowns.to_vec());
            let (equation, unknown) = (others.remove(row), rest.remove(column));
            if zero::rational(&equation)?.is_zero() {
                return self.system(&others, unknowns, accept);
            }
            let slope = as_linear(&equation, &unknown)?.map(|(slope, _)| slope);
            let is_alone = equation.depends_on(from_ref(&unknown)) && !equation.depends_on(&rest);
            if is_bold {
                if !occurs_in_one_part(&equation, &unknown)? {
                    continue;
                }
                self.may_have_lost = true;
            } else if !is_alone && slope.is_none_or(|slope| slope.is_zero() || slope.depends_on(unknowns)) {
                continue;
            }
            return self.single(&equation, &unknown, &mut |solver, root, _| {
                let reduced = others.iter().map(|other| solver.context.evaluate_at(other, &unknown, &root)).try_vec();
                let Some(reduced) = recovered::<Vec<_>>(reduced)? else { return Ok(false) };
                solver.system(&reduced, &rest, &mut |solver, mut solution, _| {
                    let own = at_solution(solver.context, &root, &rest, &solution).and_then(|own| normal(&own));
                    let Some(own) = recovered(own)? else { return Ok(false) };
                    solution.insert(column, own);
                    accept(solver, solution, 1)
                })
            });
        }
        Err(Error::unsupported("unable to solve %1", [Value::set(zeros.to_vec())]))
    }
}

/// Whether the equation is a rational function of the unknown, or of one call of a known function that holds it.
fn occurs_in_one_part(equation: &Value, unknown: &Value) -> Result<bool> {
    let mut ring = Ring::new(from_ref(unknown), [equation])?;
    let mut parts = ring.fraction(equation)?.numer().variables();
    parts.retain(|&part| ring.variable(part).depends_on(from_ref(unknown)));
    Ok(matches!(parts[..], [part] if part == 0 || record_of(ring.variable(part)).is_some()))
}

fn at_solution(context: &mut dyn Context, value: &Value, unknowns: &[Value], solution: &[Value]) -> Result<Value> {
    context.evaluate(&Substitution::new(unknowns.iter().cloned().zip(solution.iter().cloned())).apply_to_free(value)?)
}

/// An equation without the terms whose coefficients are zero in disguise, which a formula would divide by.
fn without_hidden_zeros(equation: &Value, unknowns: &[Value]) -> Result<Value> {
    let mut ring = Ring::new(unknowns, [equation])?;
    let (numerator, denominator) = ring.fraction(equation)?.into_parts();
    if !zero::may_hide_in(&ring) {
        return Ok(equation.clone());
    }
    let terms = terms_in(&ring.value(&numerator)?, unknowns)?.coefficients;
    let mut kept = Vec::new();
    for (exponents, coefficient) in &terms {
        if !zero::full(coefficient)?.is_zero() {
            kept.push(coefficient.mul(&monomial(unknowns, exponents)?)?);
        }
    }
    if kept.len() == terms.len() { Ok(equation.clone()) } else { Value::sum(kept)?.div(&ring.value(&denominator)?) }
}
