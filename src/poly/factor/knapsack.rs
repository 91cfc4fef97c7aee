//! Van Hoeij's lattice, which tells which of many lifted factors belong together.
//!
//! For a true factor `g` of `f`, the coefficients of `f g' / g` are small, and modulo the modulus they are sums over
//! the lifted factors of `g`. So the 0-1 vector of `g` stays short as those coefficients are appended to the lattice,
//! while vectors of other directions grow long and can be dropped.

use crate::limits::{self, Outcome, TryVec};
use crate::number::Integer;
use crate::poly::Poly;
use crate::poly::matrix::lattice::reduce_in_floats;
use indexmap::IndexMap;

/// The leading bits that are taken of each coefficient, as a fraction of the modulus.
const COLUMN_BITS: u64 = 60;
/// They enter the lattice so many at a time, which keeps its reduction within the precision of floats.
const DIGIT_BITS: u64 = 15;

/// A bound on the bits of a coefficient of `f g' / g`. That is a sum of quotients `f / (x - root)`, each of whose
/// coefficients is a sum of those of `f` times powers of the root or else of its reciprocal.
pub fn small_bits(poly: &Poly) -> u64 {
    poly.height_bits() + 2 * u64::from(poly.degree(0).ilog2() + 1)
}

/// Groups of lifted factors such that each true factor is a union of groups. It stops as soon as there are as many
/// groups as lattice vectors, and `is_factor` holds for each.
pub fn groups(
    poly: &Poly,
    lifted: &[Poly],
    modulus: &Integer,
    is_factor: impl Fn(&[usize]) -> Outcome<bool>,
) -> Outcome<Vec<Vec<usize>>> {
    let falling = |poly: &Poly| poly.to_dense(0).map(|dense| dense.into_iter().rev().collect::<Vec<_>>());
    let (whole, factors) = (falling(poly)?, lifted.iter().map(falling).try_vec()?);
    let count = lifted.len();
    // A true vector's new entry is only the sum of the rounding errors, which is below this.
    let scale = (count + 1) as f64;
    let unit_row = |at: usize| (0..count).map(|i| if i == at { scale } else { 0.0 }).collect();
    let mut rows: Vec<Vec<f64>> = (0..count).map(unit_row).collect();
    let mut power_sums: Vec<Vec<Integer>> = factors.iter().map(|factor| vec![(factor.len() - 1).into()]).collect();
    let mut groups: Vec<Vec<usize>> = (0..count).map(|at| vec![at]).collect();
    for depth in 1..whole.len() - 1 {
        let mut fractions = Vec::with_capacity(count);
        for (factor, sums) in factors.iter().zip(&mut power_sums) {
            limits::poll()?;
            // Newton's identity gives the next sum of powers of the roots, a coefficient of `g' / g` at infinity.
            let own = factor.get(depth).map_or(Integer::ZERO, |coefficient| coefficient * Integer::from(depth));
            sums.push((-(own + convolution(&factor[1..], &sums[1..]))).modulo(modulus));
            let fraction = (&convolution(&whole, sums).modulo(modulus) << COLUMN_BITS) / modulus;
            fractions.push(fraction.modulo_word(1 << COLUMN_BITS) as i64);
        }
        // The sum of a row's multiples of so many bits of the fractions, without the bits above them.
        let weighted = |row: &[f64], lowest: u64, bits: u64| {
            let term = |(weight, fraction): (&f64, &i64)| {
                ((weight / scale) as i64).wrapping_mul(fraction >> lowest & ((1 << bits) - 1))
            };
            row.iter().zip(&fractions).map(term).fold(0, i64::wrapping_add)
        };
        let balanced = |n: i64| (n << (64 - COLUMN_BITS) >> (64 - COLUMN_BITS)) as f64;
        if rows.iter().all(|row| balanced(weighted(row, 0, COLUMN_BITS)).abs() < 256.0 * scale) {
            continue;
        }
        let width = rows[0].len() + 1;
        rows.iter_mut().for_each(|row| row.push(0.0));
        rows.insert(0, (1..=width).map(|at| f64::from(at == width)).collect());
        for lowest in (0..COLUMN_BITS / DIGIT_BITS).rev().map(|place| place * DIGIT_BITS) {
            for row in &mut rows {
                row[width - 1] = row[width - 1] * f64::from(1 << DIGIT_BITS) + weighted(row, lowest, DIGIT_BITS) as f64;
            }
            let Some(heights) = reduce_in_floats(&mut rows)? else { return Ok(groups) };
            // No true vector is longer than `scale * sqrt(width)`; the factor 2 covers the floats' errors.
            let is_short = |&height: &f64| height <= 2.0 * scale * scale * width as f64;
            rows.truncate(heights.iter().rposition(is_short).map_or(0, |last| last + 1));
        }
        let mut alike = IndexMap::<Vec<i64>, Vec<usize>>::new();
        (0..count).for_each(|at| alike.entry(rows.iter().map(|row| row[at] as i64).collect()).or_default().push(at));
        if rows.is_empty() {
            break;
        }
        groups = alike.into_values().collect();
        if groups.len() == rows.len()
            && groups.iter().try_fold(true, |all, group| Ok::<_, limits::Fault>(all && is_factor(group)?))?
        {
            break;
        }
    }
    Ok(groups)
}

/// The sum of `a[i] * b[last - i]`.
fn convolution(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b.iter().rev()).fold(Integer::ZERO, |total, (x, y)| total + x * y)
}
