//! The chances of 0, 1, 2, ... occurrences in a long word, as floats.
//!
//! The coefficient of `s^n` in a rational function comes from halving `n` again and again (Bostan and Mori, "A simple
//! and fast algorithm for computing the N-th term of a linearly recurrent sequence", 2021). Here the coefficients are
//! series in the mark, cut off behind the last count that is wanted, and theirs are intervals.

use super::{Patterns, Problem};
use crate::limits::{self, Fault, Outcome, Progress, TryVec};
use crate::number::ball::{Real, bits_for_digits};
use crate::number::modular::{Prime, word_primes};
use crate::number::{Decimal, Integer, Rational};
use crate::poly::linear::LENGTH;
use crate::poly::{Fraction, Poly};

const MARK: usize = 1;

/// Up to this length the series is run, which needs no generating function.
const SHORT: usize = 100;

/// A chance is rounded once it is known to this many bits more than are shown.
const SPARE_BITS: f64 = 24.0;

/// Intervals that are still wide at this precision have left the range of exponents.
const MOST_PRECISION: u64 = 1 << 16;

/// For each power of the length, the coefficients of the powers of the mark.
type Table<T> = Vec<Vec<T>>;

trait Arithmetic {
    type Number: Clone;
    fn number(&self, integer: &Integer) -> Self::Number;
    fn negated(&self, number: &Self::Number) -> Self::Number;
    /// The binary logarithm of a bound on the size.
    fn size(&self, _: &Self::Number) -> f64 {
        f64::NEG_INFINITY
    }
    /// The sum of the products. Its error may count against `2^scale`.
    fn dot<'a>(&self, pairs: impl Iterator<Item = [&'a Self::Number; 2]> + Clone, scale: f64) -> Self::Number
    where
        Self::Number: 'a;
}

impl Arithmetic for Prime {
    type Number = u64;

    fn number(&self, integer: &Integer) -> u64 {
        self.residue(integer)
    }

    fn negated(&self, number: &u64) -> u64 {
        self.neg(*number)
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = [&'a u64; 2]> + Clone, _: f64) -> u64 {
        Prime::dot(*self, pairs.map(|[a, b]| (*a, *b)))
    }
}

/// Intervals of this precision, each with the binary logarithm of a bound on its size.
struct Intervals(u64);

impl Arithmetic for Intervals {
    type Number = (Real, f64);

    fn number(&self, integer: &Integer) -> (Real, f64) {
        sized(Real::from_integer(integer.clone(), self.0))
    }

    fn negated(&self, (number, size): &(Real, f64)) -> (Real, f64) {
        (-number, *size)
    }

    fn size(&self, number: &(Real, f64)) -> f64 {
        number.1
    }

    /// Negligible products are not made, and only widen the sum.
    fn dot<'a>(&self, pairs: impl Iterator<Item = [&'a (Real, f64); 2]> + Clone, scale: f64) -> (Real, f64) {
        let largest = pairs.clone().map(|[a, b]| a.1 + b.1).fold(f64::NEG_INFINITY, f64::max);
        let floor = largest.max(scale) - self.0 as f64;
        let (mut sum, mut negligible) = (Real::from_integer(0, self.0), 0.0f64);
        pairs
            .filter(|[a, b]| a.1 + b.1 > f64::NEG_INFINITY)
            .for_each(|[a, b]| if a.1 + b.1 < floor { negligible += 1.0 } else { sum = &sum + &(&a.0 * &b.0) });
        sized(if negligible > 0.0 { sum.widened(floor.min(largest) + negligible.log2() + 1.0) } else { sum })
    }
}

fn sized(number: Real) -> (Real, f64) {
    let size = if number.is_zero() { f64::NEG_INFINITY } else { number.log2_size() };
    (number, size)
}

/// The coefficients of `s^index` at the first `width` powers of the mark. The denominator must start with 1.
fn far_coefficients<A: Arithmetic>(
    ring: &A,
    function: &[Poly; 2],
    mut index: usize,
    width: usize,
) -> Outcome<Vec<A::Number>> {
    let table = |poly: &Poly| -> Outcome<Table<A::Number>> {
        let mut rows = vec![Vec::new(); (poly.degree(LENGTH) as usize).min(index) + 1];
        for (power, part) in poly.coefficients_in(LENGTH).into_iter().filter(|(power, _)| *power <= index as u64) {
            rows[power as usize] = part.to_dense(MARK)?.iter().take(width).map(|own| ring.number(own)).collect();
        }
        Ok(rows)
    };
    let (mut numerator, mut denominator) = (table(&function[0])?, table(&function[1])?);
    let progress = Progress::start("distribution", Some((usize::BITS - index.leading_zeros()).into()));
    while index > 0 {
        let mut mirrored = denominator.clone();
        mirrored.iter_mut().skip(1).step_by(2).flatten().for_each(|own| *own = ring.negated(own));
        // Each step squares the roots, so all but the largest soon cease to count. Its powers give each row a scale:
        // that of the row `leading`, times `growth` for each further row.
        let half = |left: &Table<A::Number>, parity: usize, leading: usize, growth: Option<f64>| {
            let mut rows = Table::<A::Number>::new();
            for power in (parity..(left.len() + mirrored.len() - 1).min(index + 1)).step_by(2) {
                let size = |count: usize| {
                    rows.get(leading).and_then(|row| row.get(count)).map_or(f64::NEG_INFINITY, |own| ring.size(own))
                };
                let scale = |count| {
                    size(count) + growth.unwrap_or_else(|| size(0)) * rows.len().saturating_sub(leading).max(1) as f64
                };
                rows.push(product_row(ring, [left, &mirrored], power, width, scale)?);
            }
            Outcome::Ok(rows)
        };
        denominator = half(&denominator, 0, 1, None)?;
        let growth = denominator.get(1).and_then(|row| row.first()).map_or(f64::NEG_INFINITY, |own| ring.size(own));
        numerator = half(&numerator, index % 2, 0, Some(growth))?;
        index /= 2;
        progress.advance(1);
    }
    let mut coefficients = numerator.into_iter().next().unwrap_or_default();
    coefficients.resize(width, ring.number(&Integer::ZERO));
    Ok(coefficients)
}

/// The coefficient of one power of the length in a product.
fn product_row<A: Arithmetic>(
    ring: &A,
    [left, right]: [&Table<A::Number>; 2],
    power: usize,
    width: usize,
    scale: impl Fn(usize) -> f64,
) -> Outcome<Vec<A::Number>> {
    let rows = (0..left.len().min(power + 1)).filter_map(|at| Some((&left[at], right.get(power - at)?)));
    let rows = Vec::from_iter(rows.filter(|(a, b)| !a.is_empty() && !b.is_empty()));
    let length = rows.iter().map(|(a, b)| a.len() + b.len() - 1).max().unwrap_or(0).min(width);
    let entry = |count: usize| {
        limits::poll()?;
        Ok(ring.dot(
            rows.iter().flat_map(|&(a, b)| {
                ((count + 1).saturating_sub(b.len())..a.len().min(count + 1)).map(move |at| [&a[at], &b[count - at]])
            }),
            scale(count),
        ))
    };
    (0..length).map(entry).try_vec()
}

/// With 1 as the constant term of the denominator.
fn normalised(function: Fraction) -> [Poly; 2] {
    let (numerator, denominator) = function.into_parts();
    if denominator.constant_term().is_negative() { [-numerator, -denominator] } else { [numerator, denominator] }
}

/// The chances of `0..width` occurrences among the good words of this length, or `None` if those have no weight.
/// The weights of the letters must be integers, none negative.
pub fn distribution(
    problem: &Problem,
    counted: &Patterns,
    length: usize,
    width: usize,
    digits: usize,
) -> Outcome<Option<Vec<Decimal>>> {
    limits::check_items("the distribution", width as u128, 4 * size_of::<Real>())?;
    let marked = problem.system(&[counted], &Poly::variable(MARK))?;
    if length <= SHORT {
        let mut weights = marked.series(length)?.swap_remove(length).to_dense(MARK)?;
        let total = weights.iter().fold(Integer::ZERO, |total, weight| total + weight);
        weights.resize(width, Integer::ZERO);
        let chance = |weight: Integer| match weight.is_zero() {
            true => Ok(Decimal::ZERO),
            false => Decimal::from_rational(&Rational::new(weight, total.clone())?, digits),
        };
        return (!total.is_zero()).then(|| weights.into_iter().map(chance).try_vec()).transpose();
    }
    let all = problem.system(&[], &Poly::one())?.generating_function()?;
    limits::note(|| "the length is halved again and again, in interval arithmetic".into());
    let bits = bits_for_digits(digits);
    let total = far_weights(&normalised(all), length, 1, bits)?.swap_remove(0);
    if total.is_zero() {
        return Ok(None);
    }
    let chance = |weight: Real| match weight.is_zero() {
        true => Ok(Decimal::ZERO),
        false => Ok((weight / &total).decimal_ends(digits)?.ok_or_else(out_of_range)?.0),
    };
    let weights = far_weights(&normalised(marked.generating_function()?), length, width, bits)?;
    weights.into_iter().map(chance).try_vec().map(Some)
}

fn out_of_range() -> Fault {
    Fault::too_large("the length is too large for the exponents of floats")
}

/// Each weight is exactly zero, or is known to `bits` bits and some more.
fn far_weights(function: &[Poly; 2], length: usize, width: usize, bits: u64) -> Outcome<Vec<Real>> {
    let is_sharp = |weight: &Real| {
        weight.is_zero() || weight.is_known() && weight.log2_radius() < weight.log2_size() - bits as f64 - SPARE_BITS
    };
    let (mut precision, mut vanishing) = (bits + 64 + 3 * u64::from(length.ilog2()), None);
    while precision < MOST_PRECISION + 4 * bits {
        let found = far_coefficients(&Intervals(precision), function, length, width)?;
        let mut weights = Vec::from_iter(found.into_iter().map(|(weight, _)| weight));
        // No interval shows that an integer is zero. Residues modulo two primes do, all but surely.
        if vanishing.is_none() && weights.iter().any(|weight| weight.sign().is_none()) {
            let residues = word_primes().take(2).map(|prime| far_coefficients(&prime, function, length, width));
            let residues = residues.try_vec()?;
            vanishing = Some(Vec::from_iter((0..width).filter(|&count| residues.iter().all(|own| own[count] == 0))));
        }
        for &count in vanishing.iter().flatten() {
            if weights[count].sign().is_none() {
                weights[count] = Real::from_integer(0, precision);
            }
        }
        if weights.iter().all(is_sharp) {
            return Ok(weights);
        } else if !weights.iter().all(Real::is_known) {
            break;
        }
        precision *= 2;
    }
    Err(out_of_range())
}
