//! Polynomials with few terms from their values modulo a prime, one variable at a time (Zippel, "Interpolating
//! polynomials from their values", 1990).
//!
//! The variables still to come are held at random values. A monomial in the earlier variables that does not show there
//! is very likely absent everywhere. So at another value of the next variable only the coefficients of the known
//! monomials are needed, and they follow from as many values, taken at the powers of one point. Each coefficient is
//! then interpolated in that variable.

use super::lifting::{Axis, Evaluator, Images, inverse_vandermonde};
use super::map_all;
use super::sites::{Sampler, Site};
use crate::limits::{self, Arrange, Outcome, TryVec};
use crate::number::Integer;
use crate::number::lanes::{Field, LANES, Lanes, vectorised};
use crate::number::modular::Prime;
use crate::poly::modular::ModPoly;
use crate::poly::{Builder, Poly};

/// The polynomials modulo a prime, with the variables that have not been added held at the anchor.
pub struct Partial<'a, I> {
    evaluator: &'a Evaluator<'a, I>,
    anchor: Site,
    added: Vec<usize>,
    polynomials: Vec<Poly>,
}

impl<'a, I: Images> Partial<'a, I> {
    /// `None` after bad luck.
    pub fn new(evaluator: &'a Evaluator<'a, I>, sampler: &mut Sampler) -> Outcome<Option<Self>> {
        let anchor = sampler.site()?;
        let Some(images) = evaluator.evaluate(std::slice::from_ref(&anchor))? else { return Ok(None) };
        let polynomials = images[0].iter().map(|&value| Poly::constant(value)).collect();
        Ok(Some(Self { evaluator, anchor, added: Vec::new(), polynomials }))
    }

    /// An axis costs its nodes for each known term, and then multiplies the terms. So two axes are in the cheaper order if
    /// the first brings fewer new terms for each node, which is judged along each axis alone. False after bad luck.
    pub fn sort_axes(evaluator: &'a Evaluator<'a, I>, axes: &mut Vec<Axis>, sampler: &mut Sampler) -> Outcome<bool> {
        let mut rated = Vec::new();
        for axis in axes.drain(..) {
            let Some(mut line) = Self::new(evaluator, sampler)? else { return Ok(false) };
            if !line.add(&axis, sampler)? {
                return Ok(false);
            }
            rated.push(((line.most_terms() as f64 - 1.0) / axis.nodes as f64, axis));
        }
        rated.arrange_by(|a, b| a.0.total_cmp(&b.0));
        axes.extend(rated.into_iter().map(|pair| pair.1));
        Ok(true)
    }

    fn most_terms(&self) -> usize {
        self.polynomials.iter().map(Poly::len).max().unwrap_or(0)
    }

    /// The work of the Vandermonde systems and the interpolation for one more axis, in about nanoseconds.
    fn cost_of_solving(&self, axis: &Axis) -> f64 {
        let nodes = axis.nodes as f64;
        let cost = |terms: f64| terms * nodes * (terms / 2.0 + nodes + 100.0);
        self.polynomials.iter().map(|poly| cost(poly.len() as f64)).sum()
    }

    pub fn cost_of_adding(&self, axis: &Axis) -> f64 {
        let batches = ((axis.nodes - 1) * self.most_terms().div_ceil(LANES)) as f64;
        batches * self.evaluator.images.cost() as f64 + self.cost_of_solving(axis)
    }

    /// False after bad luck.
    pub fn add(&mut self, axis: &Axis, sampler: &mut Sampler) -> Outcome<bool> {
        let (prime, count) = (self.anchor.prime, self.most_terms());
        let terms: usize = self.polynomials.iter().map(Poly::len).sum();
        limits::check_items("the solution", (terms * axis.nodes) as u128, 4 * size_of::<Integer>())?;
        limits::reserve(count * (self.polynomials.len() + self.anchor.point.len()) * size_of::<u64>())?;
        let (mut base, mut sites) = (self.anchor.clone(), Vec::<Site>::with_capacity(count));
        self.added.iter().for_each(|&variable| base.point[variable] = sampler.residue(prime));
        for _ in 0..count {
            let mut site = base.clone();
            if let Some(last) = sites.last() {
                self.added.iter().for_each(|&v| site.point[v] = prime.mul(last.point[v], base.point[v]));
            }
            sites.push(site);
        }
        let mut nodes = vec![self.anchor.point[axis.variable]];
        let mut samples = vec![Vec::new(); self.polynomials.len()];
        while nodes.len() < axis.nodes {
            let node = sampler.residue(prime);
            sites.iter_mut().for_each(|site| site.point[axis.variable] = node);
            let Some(images) = self.evaluator.evaluate(&sites)? else { return Ok(false) };
            for (index, (sample, poly)) in samples.iter_mut().zip(&self.polynomials).enumerate() {
                sample.push(Vec::from_iter(images[..poly.len()].iter().map(|values| values[index])));
            }
            nodes.push(node);
        }
        let inverse = inverse_vandermonde(&nodes, prime);
        let (cost, parts) = (self.cost_of_solving(axis) as u64, self.polynomials.iter().zip(samples).collect());
        let extended = map_all(parts, cost, |(poly, samples)| {
            let roots: Vec<u64> = poly.terms().map(|(monomial, _)| base.evaluate_monomial(monomial)).collect();
            let Some(at_nodes) = solve_transposed(&roots, &samples, prime)? else { return Ok(None) };
            let mut builder = Builder::default();
            for (index, (monomial, at_anchor)) in poly.terms().enumerate() {
                limits::poll()?;
                let others = at_nodes.iter().map(|coefficients| coefficients[index]);
                let values: Vec<u64> = [prime.residue(at_anchor)].into_iter().chain(others).collect();
                for (exponent, row) in (0..).zip(&inverse) {
                    let coefficient = prime.dot(row.iter().copied().zip(values.iter().copied()));
                    if coefficient != 0 {
                        builder.push(monomial.powers().chain([(axis.variable, exponent)]), coefficient.into());
                    }
                }
            }
            Ok(Some(builder.finish()))
        })?;
        let Some(extended) = extended.into_iter().collect() else { return Ok(false) };
        self.polynomials = extended;
        self.added.push(axis.variable);
        Ok(true)
    }

    /// The prime and the polynomials, unless one more point shows that a term was missed.
    pub fn checked(self, sampler: &mut Sampler) -> Outcome<Option<(Prime, Vec<Poly>)>> {
        let mut stray = self.anchor;
        stray.point.iter_mut().for_each(|value| *value = sampler.residue(stray.prime));
        let Some(images) = self.evaluator.evaluate(std::slice::from_ref(&stray))? else { return Ok(None) };
        let holds = self.polynomials.iter().zip(&images[0]).all(|(poly, &value)| stray.evaluate(poly) == value);
        Ok(holds.then_some((stray.prime, self.polynomials)))
    }
}

/// For each sample, the `c` for which entry `j` is the sum of `c[i] * roots[i]^(j + 1)`. `None` if two roots agree.
///
/// As a series in `1/z` a sample is the sum of `c[i] * roots[i]/(z - roots[i])`, so these are residues.
fn solve_transposed(roots: &[u64], samples: &[Vec<u64>], prime: Prime) -> Outcome<Option<Vec<Vec<u64>>>> {
    let field = Field::new([prime; LANES]);
    let pack = |some: &[u64]| field.gather(|lane, _| some[lane.min(some.len() - 1)]);
    let points: Vec<Lanes> = roots.chunks(LANES).map(pack).collect();
    let values_at_roots = |rising: &[u64]| {
        let mut sums = vec![Lanes::ZERO; points.len()];
        for &coefficient in rising.iter().rev() {
            limits::poll()?;
            let coefficient = Lanes::splat(prime.balanced(coefficient) as f64);
            vectorised(
                #[inline(always)]
                || {
                    for (sum, &point) in sums.iter_mut().zip(&points) {
                        *sum = field.add_product(coefficient, *sum, point);
                    }
                },
            );
        }
        Outcome::Ok(Vec::from_iter((0..roots.len()).map(|i| field.residue(sums[i / LANES], i % LANES))))
    };
    let vanishing = ModPoly::with_roots(roots, prime);
    let slopes = values_at_roots(vanishing.derivative(prime).coefficients())?;
    let mut scales: Vec<u64> = slopes.iter().zip(roots).map(|(&slope, &root)| prime.mul(slope, root)).collect();
    if scales.contains(&0) {
        return Ok(None);
    }
    prime.invert_all(&mut scales);
    let solve = |sample: &Vec<u64>| {
        let product = vanishing.mul(&ModPoly::new(sample.iter().rev().copied().collect()), prime);
        let numerators = values_at_roots(product.coefficients().get(roots.len()..).unwrap_or_default())?;
        Ok(numerators.iter().zip(&scales).map(|(&numerator, &scale)| prime.mul(numerator, scale)).collect())
    };
    samples.iter().map(solve).try_vec().map(Some)
}

/// Makes the polynomials agree with their images modulo one more prime, with the coefficients nearest to 0.
pub fn lift(polynomials: &mut Vec<Poly>, modulus: &mut Integer, images: &[Poly], prime: Prime) {
    let inverse = prime.inv(prime.residue(modulus));
    let correction =
        |error: &Integer| &*modulus * Integer::from(prime.balanced(prime.mul(prime.residue(error), inverse)));
    polynomials.resize(images.len(), Poly::zero());
    for (polynomial, image) in polynomials.iter_mut().zip(images) {
        *polynomial += &(image - &*polynomial).map_coefficients(correction);
    }
    *modulus *= &Integer::from(prime.get());
}
