//! Linear dependence over the field of a ring's parameters, which may hold algebraic numbers.

use crate::algebra::Ring;
use crate::algebra::matrix::elimination::{Goal, Row, eliminate};
use crate::expr::Result;
use crate::limits::{Outcome, TryVec};
use crate::poly::images::sites::Site;
use crate::poly::linear::{self, Equation};
use crate::poly::matrix::modular::matrix_primes;
use crate::poly::modular::ModPoly;
use crate::poly::{Fraction, Poly, factor_modulo, gcd_of_all, ore};

/// So many primes are tried for one at which each relation has a root.
const TRIES: usize = 400;

/// A random point that satisfies the relations of the chosen variables, and at which `unit` does not vanish.
pub fn site(ring: &Ring, is_chosen: impl Fn(usize) -> bool, unit: &Poly) -> Outcome<Option<Site>> {
    let mut random = fastrand::Rng::with_seed(1994);
    'primes: for prime in matrix_primes().take(TRIES) {
        let mut site = Site { prime, point: (0..ring.len()).map(|_| random.u64(1..prime.get())).collect() };
        for (variable, relation) in ring.relations().iter().filter(|relation| is_chosen(relation.0)) {
            let part = |power| site.evaluate(&relation.coefficient_in(*variable, power));
            let image = ModPoly::new((0..=relation.degree(*variable)).map(part).collect());
            let factors = if image.degree() == 0 { Vec::new() } else { factor_modulo(&image, prime)? };
            let Some((linear, _)) = factors.iter().find(|factor| factor.0.degree() == 1) else { continue 'primes };
            site.point[*variable] = prime.neg(linear.monic(prime).coefficient(0));
        }
        if site.evaluate(unit) != 0 {
            return Ok(Some(site));
        }
    }
    Ok(None)
}

/// The vector that the rows annihilate, if it is the only one but for a factor. Its last entry that is not zero has a
/// positive sign. With `care`, the ring's relations and hidden zeros count.
pub fn only_relation(ring: &Ring, rows: &[Vec<Poly>], columns: usize, care: bool) -> Result<Option<Vec<Poly>>> {
    let sparse = |row: &Vec<Poly>| -> Vec<_> { row.iter().cloned().enumerate().filter(|e| !e.1.is_zero()).collect() };
    let mut basis = if care {
        let mut reduced = vec![Row::new(); rows.len()];
        for (row, target) in rows.iter().zip(&mut reduced) {
            for (column, entry) in sparse(row) {
                target.extend(Some((column, ring.reduce(entry.into())?)).filter(|entry| !entry.1.is_zero()));
            }
        }
        let pivots = eliminate(ring, &mut reduced, columns, Goal::Reduced)?;
        let vector = |free: usize| {
            let bound = pivots.iter().zip(&reduced).filter_map(|(&pivot, row)| Some((pivot, row.get(&free)?.neg())));
            Result::Ok(linear::cleared(bound.chain([(free, Fraction::one())]).collect())?.0)
        };
        (0..columns).filter(|column| !pivots.contains(column)).map(vector).try_vec()?
    } else {
        let equation = |row: &Vec<Poly>| {
            let content = gcd_of_all(row.iter().cloned())?;
            let terms = sparse(row).into_iter().map(|(column, entry)| Ok((column, entry.quotient(&content)?)));
            Ok(Equation { terms: terms.try_vec()?, constant: Poly::zero() })
        };
        let kernel = |rows: &[Vec<Poly>]| ore::kernel(&rows.iter().map(equation).try_vec()?, columns);
        // The first rows are the shortest, and mostly enough.
        let basis = kernel(&rows[..columns.min(rows.len())])?;
        if basis.len() > 1 { kernel(rows)? } else { basis }
    };
    let Some(entries) = basis.pop().filter(|_| basis.is_empty()) else { return Ok(None) };
    let mut vector = vec![Poly::zero(); columns];
    entries.into_iter().for_each(|(column, entry)| vector[column] = entry);
    for row in rows.iter().filter(|_| !care) {
        if !combination(&vector, row)?.is_zero() {
            return Ok(None);
        }
    }
    Ok(Some(vector))
}

pub fn combination(factors: &[Poly], polys: &[Poly]) -> Outcome<Poly> {
    Poly::sum(factors.iter().zip(polys).map(|(factor, poly)| factor.mul(poly)).try_vec()?)
}
