//! Polynomials over the integers from their values modulo primes, by interpolation and Chinese remaindering.
//!
//! The degree in each variable is found on a random line, by adding points until one brings nothing new. At each prime
//! the polynomials are then evaluated on a grid of those sizes, and interpolated one axis at a time. One more point, off
//! the grid, shows a degree that was too low. No bound on the coefficients is used: primes are added until they settle.
//! With many variables most of the grid is wasted on zeros, and sparse interpolation goes first.

use super::sites::{Batch, Sampler, Site};
use super::sparse::{self, Partial};
use super::{PARALLEL_COST, map_all};
use crate::limits::{self, Arrange, Outcome, Progress, TryVec};
use crate::number::Integer;
use crate::number::crt::CrtStep;
use crate::number::lanes::{LANES, Lanes};
use crate::number::modular::Prime;
use crate::poly::Poly;
use crate::poly::modular::{Interpolator, ModPoly};

/// Past this degree in one variable, interpolation is given up.
const MAX_DEGREE: usize = 5000;
/// The most coefficients of a dense answer.
const MAX_COEFFICIENTS: f64 = (1 << 26) as f64;

/// A budget that never runs out.
pub const UNLIMITED: u64 = u64::MAX;

/// From so many variables on, the answer may be sparse.
const SPARSE_VARIABLES: usize = 3;
/// Exact elimination may try one product of terms for so many nanoseconds of interpolation, of which it takes a fifth.
const COST_FOR_A_PRODUCT: f64 = 200.0;

/// Coefficients that stay so many bits below the modulus look final, and are checked.
const SPARE_BITS_TO_CHECK: u64 = 8;
/// With so many bits to spare, a failed check means an unlucky image, which no further prime mends.
const SPARE_BITS_TO_GIVE_UP: u64 = 100;

/// A list of polynomials that can only be evaluated.
pub trait Images: Sync {
    fn length(&self) -> usize;

    /// The work of one batch, in about nanoseconds.
    fn cost(&self) -> u64;

    /// The reduced values, or `None` if a site is unlucky.
    fn at(&self, batch: &Batch) -> Outcome<Option<Vec<Lanes>>>;
}

/// Rebuilds the polynomials and hands them to `accept`, which gives `None` for a list that fails its check.
/// With many variables `exact` may be much the quicker, so it gets tries, each with a budget of products of terms.
/// `None` after bad luck.
pub fn reconstruct<T>(
    images: &impl Images,
    sampler: &mut Sampler,
    exact: impl Fn(u64) -> Outcome<Option<T>>,
    accept: impl Fn(Vec<Poly>) -> Outcome<Option<T>>,
) -> Outcome<Option<T>> {
    let mut tried = 0.0;
    let mut rival = |cost: f64| {
        if cost < 3.0 * tried {
            return Ok(None);
        }
        tried = cost;
        exact((cost / COST_FOR_A_PRODUCT) as u64)
    };
    let count = sampler.variables.len();
    if count >= SPARSE_VARIABLES
        && let Some(result) = rival((count * count) as f64 * images.cost() as f64)?
    {
        return Ok(Some(result));
    }
    let evaluator = Evaluator { images, progress: Progress::start("modular images", None) };
    let mut axes = Vec::new();
    for variable in sampler.variables.clone() {
        match evaluator.count_nodes(variable, sampler)? {
            None => return Ok(None),
            Some(nodes) if nodes > MAX_DEGREE => return exact(UNLIMITED),
            Some(nodes) => axes.extend((nodes > 1).then_some(Axis { variable, nodes })),
        }
    }
    axes.arrange_by_key(|axis| axis.nodes);
    let dense_cost = evaluator.dense_cost(&axes);
    if axes.len() >= SPARSE_VARIABLES || dense_cost.is_infinite() {
        if !Partial::sort_axes(&evaluator, &mut axes, sampler)? {
            return Ok(None);
        }
        let (mut polynomials, mut modulus, mut spent) = (Vec::new(), Integer::ONE, 0.0);
        'primes: loop {
            let Some(mut partial) = Partial::new(&evaluator, sampler)? else { return Ok(None) };
            for (done, axis) in axes.iter().enumerate() {
                // No later axis costs less than this one.
                let (cost, left) = (partial.cost_of_adding(axis), (axes.len() - done) as f64);
                if let Some(result) = rival(spent + dense_cost.min(cost * left))? {
                    return Ok(Some(result));
                } else if cost * left > dense_cost {
                    break 'primes;
                } else if !partial.add(axis, sampler)? {
                    return Ok(None);
                }
                spent += cost;
            }
            let Some((prime, residues)) = partial.checked(sampler)? else { return Ok(None) };
            sparse::lift(&mut polynomials, &mut modulus, &residues, prime);
            let height = polynomials.iter().map(Poly::height_bits).max().unwrap_or(0);
            if let Some(verdict) = judge(&modulus, height, || accept(polynomials.clone()))? {
                return Ok(verdict);
            }
        }
    }
    let mut grid = Grid::new(&evaluator, axes);
    while grid.advance(sampler)? {
        let height = grid.values.iter().map(Integer::bits).max().unwrap_or(0);
        if let Some(verdict) = judge(&grid.modulus, height, || accept(grid.polynomials()))? {
            return Ok(verdict);
        }
    }
    Ok(None)
}

/// What the check says of coefficients of up to `height` bits, or `None` if more primes are needed.
fn judge<T>(modulus: &Integer, height: u64, check: impl FnOnce() -> Outcome<Option<T>>) -> Outcome<Option<Option<T>>> {
    let spare_bits = modulus.bits() - height;
    if spare_bits < SPARE_BITS_TO_CHECK {
        return Ok(None);
    }
    Ok(Some(check()?).filter(|result| result.is_some() || spare_bits > SPARE_BITS_TO_GIVE_UP))
}

pub struct Axis {
    pub variable: usize,
    /// One more than the degree.
    pub nodes: usize,
}

pub struct Evaluator<'a, I> {
    pub images: &'a I,
    progress: Progress,
}

impl<I: Images> Evaluator<'_, I> {
    /// The work for one prime on the whole grid, in about nanoseconds; infinite if that is too large to hold.
    fn dense_cost(&self, axes: &[Axis]) -> f64 {
        let (points, length) =
            (axes.iter().map(|axis| axis.nodes as f64).product::<f64>(), self.images.length() as f64);
        if points * length > MAX_COEFFICIENTS && !axes.is_empty() {
            return f64::INFINITY;
        }
        let interpolation = length * (20.0 + axes.iter().map(|axis| 2.0 * axis.nodes as f64).sum::<f64>());
        points * (self.images.cost() as f64 / LANES as f64 + interpolation)
    }

    /// The number of sites that keeps all cores busy.
    fn round(&self) -> usize {
        LANES * if self.images.cost() < PARALLEL_COST { 1 } else { rayon::current_num_threads() }
    }

    /// The values at each site.
    pub fn evaluate(&self, sites: &[Site]) -> Outcome<Option<Vec<Vec<u64>>>> {
        let at = |sites: &[Site]| {
            let batch = Batch::new(sites);
            let values = self.images.at(&batch)?;
            self.progress.advance(sites.len() as u64);
            let lane = |values: &[Lanes], lane| values.iter().map(|&value| batch.field.residue(value, lane)).collect();
            Ok(values.map(|values| (0..sites.len()).map(|i| lane(&values, i)).collect::<Vec<Vec<u64>>>()))
        };
        let cost = self.images.cost().saturating_mul((sites.len() / LANES) as u64);
        let batches = map_all(sites.chunks(LANES).collect(), cost, at)?;
        Ok(batches.into_iter().collect::<Option<Vec<_>>>().map(|batches| batches.into_iter().flatten().collect()))
    }

    /// One more than the degree in a variable, found on a random line; anything above the limit if it is that large.
    fn count_nodes(&self, variable: usize, sampler: &mut Sampler) -> Outcome<Option<usize>> {
        let mut site = sampler.site()?;
        let (prime, mixer) = (site.prime, sampler.residue(site.prime));
        let mut interpolator = Interpolator::new(prime);
        while interpolator.point_count() <= MAX_DEGREE {
            let line = (0..self.round()).map(|_| {
                site.point[variable] = sampler.residue(prime);
                site.clone()
            });
            let sites: Vec<Site> = line.collect();
            let Some(images) = self.evaluate(&sites)? else { return Ok(None) };
            for (site, values) in sites.iter().zip(images) {
                if !interpolator.add_point(site.point[variable], &[ModPoly::new(values).evaluate(mixer, prime)]) {
                    return Ok(Some(interpolator.point_count() - 1));
                }
            }
        }
        Ok(Some(MAX_DEGREE + 1))
    }
}

/// The dense coefficients so far, modulo the product of the primes so far.
struct Grid<'a, I> {
    evaluator: &'a Evaluator<'a, I>,
    /// Each with its stride.
    axes: Vec<(Axis, usize)>,
    points: usize,
    /// For each polynomial, one coefficient for each point of the grid.
    values: Vec<Integer>,
    modulus: Integer,
}

fn position((axis, stride): &(Axis, usize), index: usize) -> usize {
    index / stride % axis.nodes
}

impl<'a, I: Images> Grid<'a, I> {
    /// With no axis, the polynomials are numbers.
    fn new(evaluator: &'a Evaluator<'a, I>, axes: Vec<Axis>) -> Self {
        let mut points = 1;
        let strided = axes.into_iter().map(|axis| {
            let stride = points;
            points *= axis.nodes;
            (axis, stride)
        });
        Self { evaluator, axes: strided.collect(), points, values: Vec::new(), modulus: Integer::ONE }
    }

    /// Takes in at least one more prime. False after bad luck.
    fn advance(&mut self, sampler: &mut Sampler) -> Outcome<bool> {
        let length = self.evaluator.images.length();
        if self.values.is_empty() {
            limits::check_items("the solution", (length * self.points) as u128, 2 * size_of::<Integer>())?;
            self.values = vec![Integer::ZERO; length * self.points];
        }
        if self.axes.is_empty() {
            let sites = (0..self.evaluator.round()).map(|_| sampler.site()).try_vec()?;
            let Some(images) = self.evaluator.evaluate(&sites)? else { return Ok(false) };
            for (site, residues) in sites.iter().zip(images) {
                self.lift(site.prime, |index| Some(vec![residues[index]]))?;
            }
            return Ok(true);
        }
        // One site lies off the grid, and tests the degrees.
        let stray = sampler.site()?;
        let prime = stray.prime;
        let nodes: Vec<Vec<u64>> =
            self.axes.iter().map(|axis| (0..axis.0.nodes).map(|_| sampler.residue(prime)).collect()).collect();
        let (mut sites, mut monomials) = (vec![stray.clone(); self.points + 1], vec![1; self.points]);
        for (axis, nodes) in self.axes.iter().zip(&nodes) {
            for (index, monomial) in monomials.iter_mut().enumerate() {
                sites[index].point[axis.0.variable] = nodes[position(axis, index)];
                *monomial = prime.mul(*monomial, prime.pow(stray.point[axis.0.variable], position(axis, index) as u64));
            }
        }
        let Some(images) = self.evaluator.evaluate(&sites)? else { return Ok(false) };
        let inverses: Vec<_> =
            self.axes.iter().zip(&nodes).map(|(axis, nodes)| (axis.1, inverse_vandermonde(nodes, prime))).collect();
        self.lift(prime, |index| {
            let mut block: Vec<u64> = images.iter().map(|values| values[index]).collect();
            let stray_value = block.pop();
            inverses.iter().for_each(|(stride, inverse)| transform(&mut block, *stride, inverse, prime));
            (stray_value == Some(prime.dot(block.iter().copied().zip(monomials.iter().copied())))).then_some(block)
        })
    }

    /// Joins the coefficients of each polynomial with their residues modulo a new prime. False if some are missing.
    fn lift(&mut self, prime: Prime, residues: impl Fn(usize) -> Option<Vec<u64>> + Sync) -> Outcome<bool> {
        let step = CrtStep::new(&self.modulus, prime);
        let cost_of_one = self.modulus.bits() / 8 + self.axes.iter().map(|axis| axis.0.nodes as u64).sum::<u64>();
        let cost = self.values.len() as u64 * cost_of_one;
        let found = map_all(self.values.chunks_mut(self.points).enumerate().collect(), cost, |(index, values)| {
            limits::poll()?;
            let Some(residues) = residues(index) else { return Ok(false) };
            for (value, residue) in values.iter_mut().zip(residues) {
                step.lift(value, residue);
            }
            Ok(true)
        })?;
        self.modulus = step.modulus();
        Ok(!found.contains(&false))
    }

    fn polynomials(&self) -> Vec<Poly> {
        let powers = |index| self.axes.iter().map(move |axis| (axis.0.variable, position(axis, index) as u64));
        let polynomial = |values: &[Integer]| {
            let terms = values.iter().enumerate().rev().filter(|term| !term.1.is_zero());
            Poly::from_terms(terms.map(|(index, value)| (powers(index), value.clone())))
        };
        self.values.chunks(self.points).map(polynomial).collect()
    }
}

/// Row `e` turns the values at the nodes into the coefficient of degree `e`.
pub fn inverse_vandermonde(nodes: &[u64], prime: Prime) -> Vec<Vec<u64>> {
    let vanishing = ModPoly::with_roots(nodes, prime);
    let derivative = vanishing.derivative(prime);
    let mut scales: Vec<u64> = nodes.iter().map(|&node| derivative.evaluate(node, prime)).collect();
    prime.invert_all(&mut scales);
    // Horner's rule divides the vanishing polynomial by each linear factor, from the top down.
    let mut rows = vec![scales.clone()];
    for degree in (1..nodes.len()).rev() {
        let parts = rows[rows.len() - 1].iter().zip(nodes).zip(&scales);
        let coefficient = vanishing.coefficient(degree);
        rows.push(
            parts.map(|((&above, &node), &scale)| prime.mul_add(above, node, prime.mul(scale, coefficient))).collect(),
        );
    }
    rows.reverse();
    rows
}

/// Multiplies each line of a grid along one axis by a matrix.
fn transform(grid: &mut [u64], stride: usize, matrix: &[Vec<u64>], prime: Prime) {
    let mut line = Vec::new();
    for slab in grid.chunks_mut(stride * matrix.len()) {
        for offset in 0..stride {
            line.clear();
            line.extend(slab[offset..].iter().step_by(stride));
            if line.iter().any(|&value| value != 0) {
                for (value, row) in slab[offset..].iter_mut().step_by(stride).zip(matrix) {
                    *value = prime.dot(row.iter().copied().zip(line.iter().copied()));
                }
            }
        }
    }
}
