//! The primes and points at which images are taken.

use crate::limits::{Arrange, Fault, Outcome, TryVec};
use crate::number::lanes::{Field, LANES, Lanes, lane_primes, vectorised};
use crate::number::modular::Prime;
use crate::poly::{Monomial, Poly};

/// A prime, and a value for each variable.
#[derive(Clone)]
pub struct Site {
    pub prime: Prime,
    pub point: Vec<u64>,
}

impl Site {
    pub fn evaluate(&self, polynomial: &Poly) -> u64 {
        let terms = polynomial.terms();
        self.prime.dot(terms.map(|(monomial, factor)| (self.prime.residue(factor), self.evaluate_monomial(monomial))))
    }

    pub fn evaluate_monomial(&self, monomial: Monomial) -> u64 {
        let powers = monomial.powers().map(|(variable, exponent)| self.prime.pow(self.point[variable], exponent));
        powers.fold(1, |product, power| self.prime.mul(product, power))
    }
}

/// A site for each lane.
pub struct Batch {
    pub field: Field,
    point: Vec<Lanes>,
}

impl Batch {
    /// Spare lanes repeat the last site.
    pub fn new(sites: &[Site]) -> Self {
        let site = |lane: usize| &sites[lane.min(sites.len() - 1)];
        let field = Field::new(std::array::from_fn(|lane| site(lane).prime));
        let point = (0..site(0).point.len()).map(|variable| field.gather(|lane, _| site(lane).point[variable]));
        Self { field, point: point.collect() }
    }

    pub fn evaluate(&self, polynomial: &Poly) -> Lanes {
        let field = &self.field;
        vectorised(
            #[inline(always)]
            || {
                let mut sum = Lanes::ZERO;
                for (monomial, coefficient) in polynomial.terms() {
                    let mut term = match coefficient.to_i64() {
                        Some(small) if small.unsigned_abs() < 1 << 40 => Lanes::splat(small as f64),
                        _ => field.gather(|_, prime| prime.residue(coefficient)),
                    };
                    for (variable, exponent) in monomial.powers() {
                        term = field.mul(term, field.pow(self.point[variable], exponent));
                    }
                    sum = field.reduce(sum + term);
                }
                sum
            },
        )
    }
}

/// Hands out primes, each once, and random points. Its seed is fixed, so that a run can be repeated.
pub struct Sampler {
    primes: Box<dyn Iterator<Item = Prime>>,
    random: fastrand::Rng,
    /// The variables that occur, in rising order.
    pub variables: Vec<usize>,
}

impl Sampler {
    pub fn for_polynomials<'a>(polynomials: impl IntoIterator<Item = &'a Poly>) -> Self {
        let mut variables: Vec<usize> = polynomials.into_iter().flat_map(Poly::variables).collect();
        variables.arrange();
        variables.dedup();
        Self { primes: Box::new(lane_primes()), random: fastrand::Rng::with_seed(1979), variables }
    }

    pub fn residue(&mut self, prime: Prime) -> u64 {
        self.random.u64(1..prime.get())
    }

    /// A random point modulo a fresh prime.
    pub fn site(&mut self) -> Outcome<Site> {
        let prime = self.primes.next().ok_or_else(|| Fault::too_large("the solution has too many digits"))?;
        let length = self.variables.last().map_or(0, |last| last + 1);
        Ok(Site { prime, point: (0..length).map(|_| self.residue(prime)).collect() })
    }

    pub fn batch(&mut self) -> Outcome<Batch> {
        Ok(Batch::new(&(0..LANES).map(|_| self.site()).try_vec()?))
    }

    /// Repeats an attempt that gives `None` when its primes or points were unlucky.
    pub fn until_lucky<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Outcome<Option<T>>) -> Outcome<T> {
        for _ in 0..16 {
            if let Some(result) = attempt(self)? {
                return Ok(result);
            }
        }
        Err(Fault::unsupported("no solution of the linear system passed its check"))
    }
}
