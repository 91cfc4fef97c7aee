//! Linear systems of any rank, inverses and determinants.

use super::elimination::{self, Row};
use super::plan::{Matrix, Plan};
use super::replay::{Factors, Replay};
use super::{dense, dixon};
use crate::limits::{self, Outcome, TryVec};
use crate::number::Rational;
use crate::number::lanes::Lanes;
use crate::poly::images::lifting::{self, Images, UNLIMITED};
use crate::poly::images::map_all;
use crate::poly::images::sites::{Batch, Sampler};
use crate::poly::matrix::modular;
use crate::poly::{Fraction, Poly, cofactors};
use std::collections::BTreeMap;

/// Up to this rank, elimination is cheaper than images.
const SMALL_RANK: usize = 5;

/// Images hold every coefficient of every free unknown. Past this many, most are likely to be zero.
const MAX_IMAGE: usize = 1 << 21;

/// The sum of `coefficient * unknown` over the terms, plus the constant, is zero. An unknown may repeat.
#[derive(Clone, Debug, Default)]
pub struct Equation {
    pub terms: Vec<(usize, Poly)>,
    pub constant: Poly,
}

/// A constant plus multiples of the free unknowns, by rising unknown. A free unknown equals itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Affine {
    pub terms: Vec<(usize, Fraction)>,
    pub constant: Fraction,
}

impl Affine {
    pub fn free(unknown: usize) -> Self {
        Self { terms: vec![(unknown, Fraction::one())], constant: Fraction::zero() }
    }
}

/// The value of each unknown for generic values of the variables, or `None` if there is no solution.
/// The free unknowns are the latest possible, as in the reduced echelon form.
pub fn solve(equations: &[Equation], unknowns: usize) -> Outcome<Option<Vec<Affine>>> {
    solve_with(equations, unknowns, SMALL_RANK)
}

/// With any other `small_rank` than the usual one, no part goes to the dense matrices.
pub(super) fn solve_with(equations: &[Equation], unknowns: usize, small_rank: usize) -> Outcome<Option<Vec<Affine>>> {
    let mut values: Vec<Affine> = (0..unknowns).map(Affine::free).collect();
    for (members, matrix) in independent_parts(equations, unknowns) {
        if small_rank == SMALL_RANK && matrix.unknowns.min(matrix.rows.len()) > small_rank && dense::suits(&matrix) {
            if dense::solve(&matrix, &members, &mut values)? {
                continue;
            }
            return Ok(None);
        }
        let mut sampler = Sampler::for_polynomials(matrix.weights.iter());
        let Some(solution) = sampler.until_lucky(|sampler| solve_part(&matrix, small_rank, sampler))? else {
            return Ok(None);
        };
        let Solution { numerators, denominator } = solution;
        let cost = (numerators.iter().map(Vec::len).sum::<usize>() * denominator.len()) as u64 * 1000;
        let reduced = map_all(numerators, cost, |row| {
            let mut value = Affine { terms: Vec::new(), constant: Fraction::zero() };
            for (column, numerator) in row {
                let coefficient = Fraction::new(numerator, denominator.clone())?;
                match members.get(column as usize) {
                    Some(&free) => value.terms.push((free, coefficient)),
                    None => value.constant = coefficient,
                }
            }
            Ok(value)
        })?;
        members.iter().zip(reduced).for_each(|(&unknown, value)| values[unknown] = value);
    }
    Ok(Some(values))
}

/// The parts that share no unknown, each with its unknowns. Solved together, they would multiply their denominators.
fn independent_parts(equations: &[Equation], unknowns: usize) -> Vec<(Vec<usize>, Matrix)> {
    fn root(parents: &mut [usize], mut unknown: usize) -> usize {
        while parents[unknown] != unknown {
            parents[unknown] = parents[parents[unknown]];
            unknown = parents[unknown];
        }
        unknown
    }
    let mut parents: Vec<usize> = (0..=unknowns).collect();
    for pair in equations.iter().flat_map(|equation| equation.terms.windows(2)) {
        let first = root(&mut parents, pair[0].0);
        parents[first] = root(&mut parents, pair[1].0);
    }
    let (mut members, mut columns) = (vec![Vec::new(); unknowns + 1], Vec::new());
    for unknown in 0..unknowns {
        let part = &mut members[root(&mut parents, unknown)];
        columns.push(part.len());
        part.push(unknown);
    }
    let mut matrices = BTreeMap::new();
    for equation in equations {
        let part = root(&mut parents, equation.terms.first().map_or(unknowns, |term| term.0));
        let size = members[part].len();
        let terms = equation.terms.iter().map(|(unknown, coefficient)| (columns[*unknown], coefficient.clone()));
        let matrix = matrices.entry(part).or_insert_with(|| Matrix::new(size, size + 1));
        matrix.push_row(terms.chain([(size, equation.constant.clone())]));
    }
    matrices.into_iter().map(|(part, matrix)| (std::mem::take(&mut members[part]), matrix)).collect()
}

/// For each column, its unknown times the denominator, as a combination of the free columns.
struct Solution {
    numerators: Vec<Row>,
    denominator: Poly,
}

/// `None` after bad luck, and `Some(None)` if there is no solution.
fn solve_part(matrix: &Matrix, small_rank: usize, sampler: &mut Sampler) -> Outcome<Option<Option<Solution>>> {
    let mut plan = Plan::new(matrix, &sampler.site()?, false)?;
    let rank = plan.steps.len();
    limits::note(|| format!("linear equations (unknowns: {}, rank: {rank})", matrix.unknowns));
    if plan.has_leftover {
        // At full rank the contradiction is certain. Otherwise a second site must show the same.
        let again = Plan::new(matrix, &sampler.site()?, false)?;
        return Ok((again.has_leftover && again.steps.len() == rank).then_some(None));
    }
    if rank < matrix.unknowns {
        plan = Plan::new(matrix, &sampler.site()?, true)?;
    }
    let exact = |budget| {
        let Some(echelon) = elimination::forward(matrix, &plan, budget)?.filter(|echelon| echelon.leftover.is_empty())
        else {
            return Ok(None);
        };
        limits::note(|| "solved exactly, by fraction-free elimination".into());
        Ok(Some(Solution { numerators: echelon.back_substitute(matrix, &plan)?, denominator: echelon.minor }))
    };
    let free = plan.free_columns(matrix);
    if rank <= small_rank || rank * free.len() > MAX_IMAGE {
        return Ok(exact(UNLIMITED)?.map(Some));
    }
    let check = sampler.batch()?;
    let accept = |image: Vec<Poly>| {
        let solution = Solution::from_image(image, matrix, &plan, &free);
        limits::note(|| "a solution is rebuilt from modular images, and checked at four other primes".into());
        Ok(solution.satisfies(matrix, &check).then_some(solution))
    };
    let solution = if sampler.variables.is_empty() {
        let integers = dixon::solve(matrix, &plan, &free, sampler.site()?)?;
        integers.map_or(Ok(None), |integers| accept(integers.into_iter().map(Poly::constant).collect()))?
    } else {
        lifting::reconstruct(&Replay::new(matrix, &plan, &free), sampler, exact, accept)?
    };
    Ok(solution.map(Some))
}

impl Solution {
    fn from_image(image: Vec<Poly>, matrix: &Matrix, plan: &Plan, free: &[u32]) -> Self {
        let mut image = image.into_iter();
        let denominator = image.next().expect("an image starts with the minor");
        let mut numerators = vec![Row::new(); matrix.columns];
        for &column in free {
            numerators[column as usize].push((column, denominator.clone()));
            for (step, numerator) in plan.steps.iter().zip(&mut image).filter(|pair| !pair.1.is_zero()) {
                numerators[step.column as usize].push((column, numerator));
            }
        }
        Self { numerators, denominator }
    }

    fn satisfies(&self, matrix: &Matrix, batch: &Batch) -> bool {
        let weights: Vec<Lanes> = matrix.weights.iter().map(|poly| batch.evaluate(poly)).collect();
        let evaluate = |row: &Row| row.iter().map(|(column, poly)| (*column, batch.evaluate(poly))).collect();
        let values: Vec<Vec<(u32, Lanes)>> = self.numerators.iter().map(evaluate).collect();
        let mut sums = vec![Lanes::ZERO; matrix.columns];
        let holds = matrix.rows.iter().all(|row| {
            let terms =
                || row.iter().flat_map(|entry| values[entry.column as usize].iter().map(|term| (entry.weight, term)));
            for (weight, &(free, value)) in terms() {
                sums[free as usize] = batch.field.add_product(sums[free as usize], weights[weight.index()], value);
            }
            terms().all(|(_, term)| sums[term.0 as usize] == Lanes::ZERO)
        });
        holds && !self.denominator.is_zero()
    }
}

/// The inverse of a square matrix of numbers, row by row. It is read off the solution of `A x = y`.
pub fn inverse(entries: &[Rational], size: usize) -> Outcome<Option<Vec<Rational>>> {
    let equation = |(row, entries): (usize, &[Rational])| {
        let terms =
            entries.iter().cloned().map(Fraction::from).enumerate().chain([(size + row, Fraction::one().neg())]);
        Ok(Equation { terms: cleared(terms.collect())?.0, constant: Poly::zero() })
    };
    let equations = entries.chunks(size.max(1)).enumerate().map(equation).try_vec()?;
    let values = solve(&equations, 2 * size)?.expect("a homogeneous system has a solution");
    let mut inverse = vec![Rational::ZERO; size * size];
    for (row, value) in values[..size].iter().enumerate() {
        for (free, coefficient) in &value.terms {
            let Some(column) = free.checked_sub(size) else { return Ok(None) };
            inverse[row * size + column] = coefficient.as_rational().expect("numbers give numbers");
        }
    }
    Ok(Some(inverse))
}

/// A row without its zeros and times the least common multiple of its denominators, and that multiple.
pub fn cleared(mut row: Vec<(usize, Fraction)>) -> Outcome<(Vec<(usize, Poly)>, Poly)> {
    row.retain(|(_, entry)| !entry.is_zero());
    let mut multiple = Poly::one();
    for (_, entry) in row.iter().filter(|(_, entry)| !entry.denom().is_one()) {
        multiple = multiple.mul(&cofactors(&multiple, entry.denom())?.2)?;
    }
    let entries = row.into_iter().map(|(column, entry)| {
        let (numer, denom) = entry.into_parts();
        Ok((column, if denom == multiple { numer } else { numer.mul(&multiple.quotient(&denom)?)? }))
    });
    Ok((entries.try_vec()?, multiple))
}

/// The determinant of a square matrix, whose rows are given as pairs of a column and an entry.
pub fn determinant(rows: impl ExactSizeIterator<Item = Vec<(usize, Poly)>>) -> Outcome<Poly> {
    determinant_with_divisor(rows, &Poly::one())
}

/// Images of the pivots' minor, divided by a polynomial.
struct Cofactor<'a> {
    minor: Replay<'a>,
    divisor: &'a Poly,
}

impl Images for Cofactor<'_> {
    fn length(&self) -> usize {
        1
    }

    fn cost(&self) -> u64 {
        self.minor.cost() + 100 * self.divisor.len() as u64
    }

    fn at(&self, batch: &Batch) -> Outcome<Option<Vec<Lanes>>> {
        let scale = batch.field.inverse(batch.evaluate(self.divisor));
        Ok(self.minor.at(batch)?.zip(scale).map(|(minor, scale)| vec![batch.field.mul(minor[0], scale)]))
    }
}

/// As [`determinant`]. Only the quotient by a known divisor is interpolated.
pub(super) fn determinant_with_divisor(
    rows: impl ExactSizeIterator<Item = Vec<(usize, Poly)>>,
    divisor: &Poly,
) -> Outcome<Poly> {
    let mut matrix = Matrix::new(rows.len(), rows.len());
    rows.for_each(|row| matrix.push_row(row));
    limits::note(|| format!("a determinant of order {}", matrix.unknowns));
    let mut sampler = Sampler::for_polynomials(matrix.weights.iter());
    if matrix.unknowns > SMALL_RANK
        && divisor.is_one()
        && let Some(determinant) = dense::determinant(&matrix, &sampler.variables)?
    {
        return Ok(determinant);
    }
    sampler.until_lucky(|sampler| {
        // The second plan owes nothing to the first, so it can check the result.
        let site = sampler.site()?;
        let (plan, witness) = (Plan::new(&matrix, &sampler.site()?, false)?, Plan::new(&matrix, &site, false)?);
        if plan.steps.len().min(witness.steps.len()) < matrix.unknowns {
            return Ok((plan.steps.len() == witness.steps.len()).then(Poly::zero));
        }
        let signed = |minor: Poly, plan: &Plan| if is_odd(plan) { -minor } else { minor };
        let exact = |budget| Ok(elimination::forward(&matrix, &plan, budget)?.map(|done| signed(done.minor, &plan)));
        if matrix.unknowns <= SMALL_RANK {
            return exact(UNLIMITED);
        }
        let check = Batch::new(&[site]);
        let Some(expected) = Factors::new(&matrix, &witness, &check)? else { return Ok(None) };
        let images = Cofactor { minor: Replay::new(&matrix, &plan, &[]), divisor };
        lifting::reconstruct(&images, sampler, exact, |image| {
            let found = signed(image[0].mul(divisor)?, &plan);
            let error = check.evaluate(&signed(found.clone(), &witness)) - expected.minor;
            Ok((check.field.reduce(error) == Lanes::ZERO).then_some(found))
        })
    })
}

/// The parity of the permutation that takes each pivot's row to its column.
fn is_odd(plan: &Plan) -> bool {
    let mut image = vec![0; plan.steps.len()];
    plan.steps.iter().for_each(|step| image[step.row] = step.column as usize);
    modular::is_odd(image)
}
