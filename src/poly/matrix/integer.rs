//! Dense matrices of integers: products, and elimination without fractions.

use super::slices::Slices;
use crate::limits::{self, Outcome, Progress, TryVec};
use crate::number::{Integer, Rational};
use crate::poly::images::residues::{Image, from_residues};

/// Products of entries up to so many bits are added in two words, however many they are.
const SHORT_BITS: u64 = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntMatrix {
    pub rows: usize,
    pub columns: usize,
    /// Row by row.
    pub entries: Vec<Integer>,
}

/// Bareiss's form, in which every entry is a minor.
pub struct FractionFree {
    pub form: IntMatrix,
    pub pivots: Vec<usize>,
    /// For each row of the form, the row of the matrix from which it came.
    pub origins: Vec<usize>,
}

impl IntMatrix {
    pub fn from_fn(rows: usize, columns: usize, entry: &mut dyn FnMut(usize, usize) -> Integer) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        (0..rows).for_each(|row| entries.extend((0..columns).map(|column| entry(row, column))));
        Self { rows, columns, entries }
    }

    /// Each row times the least common multiple of its denominators, and these multiples.
    pub fn cleared((rows, columns, entry): Fractions) -> Outcome<(Self, Vec<Integer>)> {
        let (mut entries, mut multiples) = (Vec::with_capacity(rows * columns), Vec::new());
        for row in 0..rows {
            let (fractions, mut multiple) =
                (Vec::from_iter((0..columns).map(|column| entry(row, column))), Integer::ONE);
            for fraction in fractions.iter().filter(|fraction| !fraction.is_integer()) {
                limits::poll()?;
                if !(&multiple % fraction.denom()).is_zero() {
                    multiple = multiple.lcm(fraction.denom());
                }
            }
            limits::reserve(columns.saturating_mul(multiple.bits() as usize / 8))?;
            let whole = |(numer, denom): (Integer, Integer)| {
                if denom == multiple { numer } else { numer * (&multiple / denom) }
            };
            entries.extend(fractions.into_iter().map(Rational::into_parts).map(whole));
            multiples.push(multiple);
        }
        Ok((Self { rows, columns, entries }, multiples))
    }

    pub fn at(&self, row: usize, column: usize) -> &Integer {
        &self.entries[row * self.columns + column]
    }

    pub fn row(&self, row: usize) -> &[Integer] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, &mut |row, column| self.at(column, row).clone())
    }

    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::from_fn(rows.len(), columns.len(), &mut |row, column| self.at(rows[row], columns[column]).clone())
    }

    /// The length in bits of the largest entry.
    pub fn height(&self) -> u64 {
        self.entries.iter().map(Integer::bits).max().unwrap_or(0)
    }

    /// A length in bits that no entry of the product passes.
    pub(super) fn height_of_product(&self, right: &Self) -> u64 {
        self.height() + right.height() + u64::from(self.columns.next_power_of_two().ilog2())
    }

    pub fn mul(&self, right: &Self) -> Outcome<Self> {
        let bits = self.height_of_product(right);
        limits::check_bits(bits as f64)?;
        let primes = (bits / 28 + 1) as f64;
        let (read, written) = ((self.entries.len() + right.entries.len()) as f64, (self.rows * right.columns) as f64);
        let for_a_prime = 0.1 * written * self.columns as f64 + (read + written) * (2.0 + 0.1 * primes) + 5000.0;
        if primes * for_a_prime + 20.0 * (read + written) < self.cost_of_plain_product(right) {
            self.mul_by_primes(right, for_a_prime as u64)
        } else {
            self.plain_product(right)
        }
    }

    pub(super) fn mul_by_primes(&self, right: &Self, cost: u64) -> Outcome<Self> {
        let (first, second) = (Slices::new(self), (!std::ptr::eq(self, right)).then(|| Slices::new(right)));
        let entries = from_residues(self.rows * right.columns, self.height_of_product(right), cost, &|prime| {
            let (left, right) = (first.image(prime), second.as_ref().map(|slices| slices.image(prime)));
            Ok(Image::Residues(left.mul(right.as_ref().unwrap_or(&left))?.entries))
        })?;
        Ok(Self { rows: self.rows, columns: right.columns, entries: entries.expect("no prime refutes a product") })
    }

    /// In about nanoseconds. Zeros cost nothing.
    fn cost_of_plain_product(&self, right: &Self) -> f64 {
        // How many entries are not zero, how many of them are long, and their words.
        let census = |line: &mut dyn Iterator<Item = &Integer>| {
            line.fold([0f64; 3], |[all, long, words], entry| {
                let bits = entry.bits();
                [all + f64::from(bits > 0), long + f64::from(bits > SHORT_BITS), words + bits.div_ceil(64) as f64]
            })
        };
        let cost = |inner: usize| {
            let a = census(&mut (0..self.rows).map(|row| self.at(row, inner)));
            let b = census(&mut right.row(inner).iter());
            // Karatsuba's method and the transform make a product of long factors cheaper than that of all their words.
            let shorter = (a[2] / a[0]).min(b[2] / b[0]).max(40.0);
            let short_pairs = (a[0] - a[1]) * (b[0] - b[1]);
            2.0 * short_pairs + 60.0 * (a[0] * b[0] - short_pairs) + 0.7 * a[2] * b[2] * (40.0 / shorter).sqrt()
        };
        (0..self.columns).map(cost).sum()
    }

    pub(super) fn plain_product(&self, right: &Self) -> Outcome<Self> {
        let short =
            |entry: &Integer| entry.to_i64().filter(|word| word.unsigned_abs() >> SHORT_BITS == 0).map(i128::from);
        let (mut entries, mut shorts) = (vec![Integer::ZERO; self.rows * right.columns], vec![0i128; right.columns]);
        for (row, sums) in entries.chunks_mut(right.columns.max(1)).enumerate() {
            for (inner, a) in self.row(row).iter().enumerate().filter(|(_, a)| !a.is_zero()) {
                for ((sum, short_sum), b) in sums.iter_mut().zip(&mut shorts).zip(right.row(inner)) {
                    if let (Some(a), Some(b)) = (short(a), short(b)) {
                        *short_sum += a * b;
                    } else if !b.is_zero() {
                        limits::poll()?;
                        if a.is_one() { *sum += b } else { *sum += &(a * b) }
                    }
                }
            }
            limits::poll()?;
            sums.iter_mut().zip(&mut shorts).for_each(|(sum, short)| *sum += &Integer::from(std::mem::take(short)));
        }
        Ok(Self { rows: self.rows, columns: right.columns, entries })
    }

    /// Whether elimination in long integers beats primes: the matrix is tiny, or small with very long entries.
    pub(super) fn prefers_no_primes(&self) -> bool {
        let order = self.rows.min(self.columns) as u64;
        order <= 5
            || self.entries.iter().map(Integer::bits).sum::<u64>() / self.entries.len() as u64 > 300 * order * order
    }

    /// Each pivot is the first entry of its column that may serve. If `is_reduced`, the entries above the pivots are
    /// cleared too, and all the pivots end up equal.
    pub fn fraction_free(&self, is_reduced: bool) -> Outcome<FractionFree> {
        let mut rows: Vec<(usize, Vec<Integer>)> = (0..self.rows).map(|row| (row, self.row(row).to_vec())).collect();
        let (mut pivots, mut divisor) = (Vec::new(), Integer::ONE);
        let progress = Progress::start("elimination", Some(self.columns as u64));
        for column in 0..self.columns {
            progress.advance(1);
            let rank = pivots.len();
            let Some(found) = (rank..self.rows).find(|&row| !rows[row].1[column].is_zero()) else { continue };
            rows.swap(rank, found);
            let leading = std::mem::take(&mut rows[rank].1);
            for (_, row) in rows.iter_mut().skip(if is_reduced { 0 } else { rank }).filter(|row| !row.1.is_empty()) {
                let factor = std::mem::take(&mut row[column]);
                for (at, (entry, above)) in row.iter_mut().zip(&leading).enumerate() {
                    if at != column && !(entry.is_zero() && above.is_zero()) {
                        limits::poll()?;
                        *entry = (&*entry * &leading[column] - &factor * above) / &divisor;
                    }
                }
            }
            divisor = leading[column].clone();
            rows[rank].1 = leading;
            pivots.push(column);
        }
        let origins = rows.iter().map(|row| row.0).collect();
        let form = Self { entries: rows.into_iter().flat_map(|row| row.1).collect(), ..*self };
        Ok(FractionFree { form, pivots, origins })
    }
}

/// A matrix of fractions, as its rows and columns and a function that gives each entry.
pub type Fractions<'a> = (usize, usize, &'a dyn Fn(usize, usize) -> Rational);

/// The entries of a product of matrices of fractions. `None` if denominators meet mostly zeros: to clear them would bring
/// together those that the product keeps apart.
pub fn product_of_fractions(left: Fractions, right: Fractions) -> Outcome<Option<Vec<Rational>>> {
    let census = |(rows, columns, entry): Fractions| {
        let entries = (0..rows).flat_map(|row| (0..columns).map(move |column| entry(row, column)));
        let (filled, is_whole) = entries.fold((0, true), |(filled, is_whole), own| {
            (filled + usize::from(!own.is_zero()), is_whole && own.is_integer())
        });
        (4 * filled < rows * columns, is_whole)
    };
    let ((sparse, whole), (other_sparse, other_whole)) = (census(left), census(right));
    if (sparse || other_sparse) && !(whole && other_whole) {
        return Ok(None);
    }
    let (rows, row_multiples) = IntMatrix::cleared(left)?;
    let (columns, column_multiples) = IntMatrix::cleared((right.1, right.0, &|row, column| right.2(column, row)))?;
    let columns = columns.transposed();
    let product = rows.mul(if columns == rows { &rows } else { &columns })?;
    let fraction = |(place, entry): (usize, Integer)| {
        if whole && other_whole {
            return Ok(entry.into());
        }
        limits::poll()?;
        Rational::new(entry, &row_multiples[place / right.1] * &column_multiples[place % right.1])
    };
    product.entries.into_iter().enumerate().map(fraction).try_vec().map(Some)
}

/// The length in bits of the Euclidean norm, as a real number that is not too small. It is 0 for a vector of zeros.
pub(super) fn norm_bits<'a>(vector: impl Iterator<Item = &'a Integer> + Clone) -> f64 {
    let shift = vector.clone().map(Integer::bits).max().unwrap_or(0).saturating_sub(60);
    let size = |entry: &Integer| if shift == 0 { entry.to_f64() } else { (entry >> shift).to_f64().abs() + 1.0 };
    vector.map(|entry| size(entry).powi(2)).sum::<f64>().max(1.0).log2() / 2.0 + shift as f64 + 1e-6
}
