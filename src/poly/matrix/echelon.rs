//! The reduced echelon form of a matrix of integers, proved.
//!
//! One prime suggests the pivots, and shows that the rank is at least their number. The form is then a basis of the kernel,
//! so it is proved once the matrix is seen to annihilate it. That needs no product where a congruence is known whose
//! modulus is larger than the product can be. The work follows the size of the answer, not that of the minors.

use super::integer::{FractionFree, IntMatrix, norm_bits};
use super::modular::{ModEchelon, ModMatrix, matrix_primes};
use super::slices::Slices;
use crate::limits::{self, Fault, Outcome, Progress, TryVec};
use crate::number::modular::Prime;
use crate::number::{Integer, Rational};
use crate::poly::images::map_all;
use crate::poly::images::residues::{Image, from_residues, over_common_denominator};
use fastrand::Rng;
use std::cmp::Reverse;

/// So many random combinations of the free columns have their common denominator, but for a chance of 1 in 200.
const SAMPLES: usize = 8;

/// Entries are long if they have so many bits for each unit of the order.
const LONG_BITS: u64 = 16;

/// The form without its zero rows and its unit columns.
#[derive(Debug)]
pub struct IntEchelon {
    pub pivots: Vec<usize>,
    pub free: Vec<usize>,
    /// Row `i`, over the denominator, gives the unknown `pivots[i]` as a combination of the free ones.
    pub solved: IntMatrix,
    pub denominator: Integer,
}

impl IntEchelon {
    /// The rows of `solved` over the denominator.
    pub fn in_lowest_terms(&self) -> Outcome<Vec<Vec<Rational>>> {
        let (size, sign) = (self.denominator.abs(), Integer::from(self.denominator.signum()));
        let cost = self.solved.entries.len() as u64 * (50 + size.bits());
        map_all((0..self.solved.rows).collect(), cost, |row| {
            // One long gcd, that of the product of a row, leaves short ones for its entries.
            let (mut product, row) = (Integer::ONE, self.solved.row(row));
            for entry in row.iter().filter(|entry| !entry.is_zero()) {
                limits::poll()?;
                product = product * entry % &size;
            }
            let shared = product.gcd(&size);
            let fraction = |entry: &Integer| {
                limits::poll()?;
                let common = if entry.is_zero() { size.clone() } else { entry.gcd(&shared) };
                Ok(Rational::from_reduced(entry / (&common * &sign), &size / common))
            };
            row.iter().map(fraction).try_vec()
        })
    }

    /// Whether no row starts before its pivot, and the matrix's other rows hold too.
    fn is_form_of(&self, matrix: &IntMatrix, known_rows: &[usize]) -> Outcome<bool> {
        let starts_at_pivot = |(row, pivot): (usize, &usize)| {
            self.solved.row(row)[..self.free.partition_point(|free| free < pivot)].iter().all(Integer::is_zero)
        };
        let others: Vec<usize> = (0..matrix.rows).filter(|row| known_rows.binary_search(row).is_err()).collect();
        let sums = matrix.select(&others, &self.pivots).mul(&self.solved)?;
        let mut pairs = sums.entries.into_iter().zip(matrix.select(&others, &self.free).entries);
        Ok(self.pivots.iter().enumerate().all(starts_at_pivot)
            && pairs.all(|(sum, own)| sum == -own * &self.denominator))
    }
}

impl IntMatrix {
    pub fn rank(&self) -> Outcome<usize> {
        let prime = matrix_primes().next().expect("there are primes");
        let most = self.rows.min(self.columns);
        if Slices::new(self).image(prime).rank()? == most {
            return Ok(most);
        }
        // The smaller kernel is the shorter proof.
        Ok(if self.columns > self.rows { self.transposed().echelon() } else { self.echelon() }?.pivots.len())
    }

    pub fn echelon(&self) -> Outcome<IntEchelon> {
        if self.prefers_no_primes() { self.plain_echelon() } else { self.echelon_by_primes() }
    }

    pub(super) fn plain_echelon(&self) -> Outcome<IntEchelon> {
        let FractionFree { form, pivots, .. } = self.fraction_free(true)?;
        let free: Vec<usize> = (0..self.columns).filter(|column| pivots.binary_search(column).is_err()).collect();
        let denominator = pivots.first().map_or(Integer::ONE, |&pivot| -form.at(0, pivot));
        Ok(IntEchelon { solved: form.select(&Vec::from_iter(0..pivots.len()), &free), pivots, free, denominator })
    }

    pub(super) fn echelon_by_primes(&self) -> Outcome<IntEchelon> {
        let slices = Slices::new(self);
        for prime in matrix_primes() {
            let image = slices.image(prime).echelon()?;
            if let Some(echelon) = self.lift_echelon(image, &slices)? {
                limits::note(|| "the echelon form is rebuilt from modular images, and proved".into());
                return Ok(echelon);
            }
        }
        Err(Fault::too_large("the entries have too many digits"))
    }

    /// `None` after bad luck.
    fn lift_echelon(&self, image: ModEchelon, slices: &Slices) -> Outcome<Option<IntEchelon>> {
        let ModEchelon { rows, pivots, free, solved: ModMatrix { prime, .. }, .. } = image;
        let (square, sides) = (self.select(&rows, &pivots), self.select(&rows, &free));
        let is_narrow = free.len() <= 2 * SAMPLES || pivots.is_empty();
        // For many columns, primes are cheaper than lifting. Some mixed columns show the denominator and the size.
        let mut random = Rng::with_seed(prime.get());
        let mut mixer = |_, _| random.i32(-1000..1000).into();
        let sides = if is_narrow { sides } else { sides.mul(&Self::from_fn(free.len(), SAMPLES, &mut mixer))? };
        // With long entries they are cheaper for any column, unless the answer is far below Hadamard's bound.
        let bound = rows.iter().map(|&row| norm_bits(self.row(row).iter())).sum::<f64>() as u64 + 1;
        let is_long = bound > LONG_BITS * square.entries.len() as u64;
        let (denominator, height) =
            match square.lift_solution(&sides, prime, if is_long { bound / 4 } else { u64::MAX })? {
                Some((solved, denominator)) if is_narrow => {
                    let echelon = IntEchelon { pivots, free, solved, denominator };
                    return Ok((echelon.free.is_empty() || echelon.is_form_of(self, &rows)?).then_some(echelon));
                }
                Some((samples, denominator)) => {
                    let height = samples.height().max(denominator.bits());
                    (denominator, height)
                }
                None => (square.determinant()?, bound),
            };
        let bits = height + self.height() + u64::from(self.columns.ilog2()) + 1;
        let cost = slices.cost() + (self.entries.len() * (20 + rows.len() / 10)) as u64;
        let numerators = from_residues(pivots.len() * free.len(), bits, cost, &|prime| {
            let image = slices.image(prime).echelon()?;
            Ok(match (image.pivots.len(), Reverse(&image.pivots)).cmp(&(pivots.len(), Reverse(&pivots))) {
                std::cmp::Ordering::Less => Image::Unlucky,
                std::cmp::Ordering::Greater => Image::Refuted,
                std::cmp::Ordering::Equal => Image::Residues(image.solved.scaled(prime.residue(&denominator)).entries),
            })
        })?;
        let solved = numerators.map(|entries| Self { rows: pivots.len(), columns: free.len(), entries });
        Ok(solved.filter(|solved| solved.height() <= height).map(|solved| IntEchelon {
            pivots,
            free,
            solved,
            denominator,
        }))
    }

    /// `X` and the least `d > 0` with `self * X + d * sides = 0`, where `self` is invertible modulo the prime. Dixon's method:
    /// the inverse modulo the prime gives the solution digit by digit, until it is seen to be made of fractions.
    /// `None` if that takes more than `most_bits`.
    pub(super) fn lift_solution(&self, sides: &Self, prime: Prime, most_bits: u64) -> Outcome<Option<(Self, Integer)>> {
        if sides.entries.is_empty() {
            return Ok(Some((sides.clone(), Integer::ONE)));
        }
        let (order, slices, base) = (self.rows, Slices::new(self), Integer::from(prime.get()));
        let inverse = slices.image(prime).transposed().inverse()?.expect("the matrix is invertible");
        let (mut residuals, mut digits, mut next_try) = (sides.transposed(), Vec::<Vec<i32>>::new(), 4);
        let progress = Progress::start("digits of the solution", None);
        while 28 * digits.len() as u64 <= most_bits {
            let negated = |side, row| prime.neg(prime.residue(residuals.at(side, row)));
            let digit = ModMatrix::from_fn(prime, sides.columns, order, negated).mul(&inverse)?;
            let digit: Vec<i32> = digit.entries.iter().map(|&residue| prime.balanced(residue) as i32).collect();
            for (residual, digit) in residuals.entries.chunks_mut(order).zip(digit.chunks(order)) {
                slices.add_product(residual, digit);
                residual.iter_mut().for_each(|entry| *entry = &*entry / &base);
            }
            digits.push(digit);
            progress.advance(1);
            if digits.len() < next_try {
                continue;
            }
            next_try = digits.len() * 5 / 4 + 1;
            let mut powers = vec![base.clone()];
            (0..digits.len().ilog2()).for_each(|last| powers.push(&powers[last as usize] * &powers[last as usize]));
            let modulus = base.pow(digits.len() as u64)?;
            let mut residues = (0..residuals.entries.len()).map(|place| from_digits(&digits, place, &powers));
            let Some(mut entries) = over_common_denominator(&mut residues, &modulus)? else { continue };
            let denominator = entries.remove(0);
            let solution = Self { entries, ..residuals }.transposed();
            if self.height_of_product(&solution).max(sides.height() + denominator.bits()) + 1 < modulus.bits() {
                return Ok(Some((solution, denominator)));
            }
        }
        Ok(None)
    }
}

/// The number whose digits, from the lowest on, are at `place`. `powers[i]` is the base to the power `2^i`.
fn from_digits(digits: &[Vec<i32>], place: usize, powers: &[Integer]) -> Integer {
    if digits.len() <= 4 {
        let base = i128::from(powers[0].to_i64().expect("the base is a word"));
        return digits.iter().rev().fold(0i128, |high, digit| high * base + i128::from(digit[place])).into();
    }
    let level = (digits.len() - 1).ilog2() as usize;
    let (low, high) = digits.split_at(1 << level);
    from_digits(high, place, powers) * &powers[level] + from_digits(low, place, powers)
}
