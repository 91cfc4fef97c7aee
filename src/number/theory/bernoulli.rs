//! The numbers of Bernoulli and Euler. Each is a multiple of a Dirichlet series, which is taken precisely enough to round:
//! `|B(n)| = 2 n! Zeta(n) / (2 Pi)^n`, and `|E(n)| = 2 n! (2/Pi)^(n+1) (1 - 3^-(n+1) + 5^-(n+1) - ...)`.

use super::memory::{Sequence, Table};
use super::sequences::check_row;
use super::sieve::primes_through;
use super::{divisors, factorial, is_prime};
use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::ball::{Ball, Real, pi};
use crate::number::{Integer, Rational};
use std::cell::RefCell;
use std::f64::consts::PI;

/// Up to twice this index, a recurrence is quicker.
const RECURRENCE_LIMIT: usize = 128;
const GUARD_BITS: u64 = 64;

thread_local! {
    static BERNOULLI_TABLE: RefCell<Table<Rational>> = const { Table::new() };
    static EULER_TABLE: RefCell<Table<Rational>> = const { Table::new() };
}

/// The sizes at the indices 2, 4, 6, ...
const BERNOULLI: Sequence<Rational> = Sequence {
    table: &BERNOULLI_TABLE,
    price: 24,
    longest: 15_000,
    alone: |place| Family::Bernoulli.alone(2 * place as u64 + 2),
    extend: |table, place| Family::Bernoulli.extend(table, place),
};
const EULER: Sequence<Rational> = Sequence {
    table: &EULER_TABLE,
    alone: |place| Family::Euler.alone(2 * place as u64 + 2),
    extend: |table, place| Family::Euler.extend(table, place),
    ..BERNOULLI
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Family {
    Bernoulli,
    Euler,
}

/// The first `count` secant numbers 1, 1, 5, ... (`offset` 1) or tangent numbers 1, 2, 16, ... (`offset` 2),
/// by the recurrence of Brent and Harvey.
fn zigzag_numbers(count: usize, offset: usize) -> Vec<Integer> {
    let mut row = vec![num_bigint::BigInt::from(1)];
    for k in 1..count {
        row.push(&row[k - 1] * k);
    }
    for k in 1..count {
        for j in k + 2 - offset..count {
            let carried = &row[j - 1] * (j - k);
            row[j] *= j - k + offset;
            row[j] += carried;
        }
    }
    row.into_iter().map(Integer::from).collect()
}

/// `base^exponent`, at the precision that its reciprocal needs in a sum near 1.
fn coarse_power(base: u64, exponent: u64, precision: u64) -> Outcome<Real> {
    let needed = precision.saturating_sub((exponent as f64 * (base as f64).log2()) as u64) + 16;
    Ok(Ball::from(Real::from_integer(base, needed)).powi(&exponent.into())?.re)
}

/// The terms beyond this one of a series in `k^-exponent` add up to less than `2^-precision`.
fn last_term(exponent: u64, precision: u64) -> u64 {
    (precision as f64 / (exponent - 1) as f64).exp2() as u64 + 2
}

pub(super) fn lost_precision() -> Fault {
    Fault::unsupported("a series for an exact number has lost its precision")
}

fn rounded(size: &Real, denominator: Integer) -> Outcome<Rational> {
    Ok(Rational::from_reduced(size.nearest_integer().ok_or_else(lost_precision)?, denominator))
}

impl Family {
    fn exponent(self, n: u64) -> u64 {
        n + u64::from(self == Self::Euler)
    }

    fn is_subtracted(self, odd: u64) -> bool {
        self == Self::Euler && odd % 4 == 3
    }

    /// For Bernoulli, by the theorem of von Staudt and Clausen.
    fn denominator(self, n: u64) -> Outcome<Integer> {
        let mut denominator = Integer::ONE;
        for divisor in if self == Self::Euler { Vec::new() } else { divisors(&n.into())? } {
            let successor = divisor + Integer::ONE;
            if is_prime(&successor)? {
                denominator *= &successor;
            }
        }
        Ok(denominator)
    }

    /// The base of the power is `2^twos Pi`.
    fn twos(self) -> i64 {
        if self == Self::Euler { -1 } else { 1 }
    }

    /// What multiplies the series, with `extra` bits after the point.
    fn multiplier(self, n: u64, extra: u64) -> Outcome<Real> {
        let above = factorial(n)?;
        let precision = above.bits().saturating_sub((n as f64 * (PI.log2() + self.twos() as f64)) as u64) + extra;
        let below = pi(precision)?.doubled(self.twos()).powi(&self.exponent(n).into())?;
        Ok(Real::from_integer(above, precision).doubled(1) / below.re)
    }

    /// By Euler's product.
    pub(super) fn alone(self, n: u64) -> Outcome<Rational> {
        let (denominator, exponent) = (self.denominator(n)?, self.exponent(n));
        let multiplier = self.multiplier(n, denominator.bits() + GUARD_BITS)?;
        let precision = multiplier.precision();
        let (mut inverse, last) = (Real::from_integer(1, precision), last_term(exponent, precision));
        let primes = primes_through(last)?;
        let primes = primes.iter().map(|&p| u64::from(p)).skip(usize::from(self == Self::Euler));
        for prime in primes.take_while(|&p| p <= last) {
            let power = coarse_power(prime, exponent, precision)?;
            let change = inverse.with_precision(power.precision()) / power;
            inverse = if self.is_subtracted(prime) { inverse + change } else { inverse - change };
        }
        let numerator = multiplier * Real::from_integer(denominator.clone(), precision);
        rounded(&(numerator / inverse.widened(1.0 - precision as f64)), denominator)
    }

    /// The sizes at the even indices from `highest` down to `lowest`. The terms of the series are kept in fixed point, and
    /// a step multiplies each by a short square (Bloemen's method, as in Arb).
    pub(super) fn falling_run(self, highest: u64, lowest: u64) -> Outcome<Vec<Rational>> {
        let indices = (lowest..=highest).rev().step_by(2);
        let denominators = indices.clone().map(|n| self.denominator(n)).try_vec()?;
        let mut multiplier =
            self.multiplier(highest, denominators.iter().map(Integer::bits).max().unwrap_or(0) + GUARD_BITS)?;
        let precision = multiplier.precision();
        let (last, real) =
            (last_term(self.exponent(highest), precision), |n: Integer| Real::from_integer(n, precision));
        let mut terms = Vec::new();
        for odd in (1..=last).step_by(2) {
            let term = Real::from_integer(1, 1) / coarse_power(odd, self.exponent(highest), precision)?;
            terms.push((odd, term.doubled(precision as i64).floors()?.ok_or_else(lost_precision)?.0));
        }
        let (base, mut sizes) = (pi(precision)?.doubled(self.twos()).square().re, Vec::new());
        for (n, denominator) in indices.zip(denominators) {
            let mut sum = Integer::ZERO;
            for (odd, term) in terms.iter_mut().rev() {
                limits::poll()?;
                if self.is_subtracted(*odd) {
                    sum -= term
                } else {
                    sum += term
                }
                *term *= &(*odd * *odd).into();
            }
            // The even terms multiply the sum of the odd ones by a geometric series.
            let mut part = if self == Self::Bernoulli { &sum >> n } else { Integer::ZERO };
            while !part.is_zero() {
                sum += &part;
                part = &part >> n;
            }
            // A term began within two units, and each step has multiplied its error, as it has what is left out.
            let error = (highest - n + 1) as f64 * (last as f64).log2() + 4.0;
            let series = real(sum).widened(error).doubled(-(precision as i64));
            sizes.push(rounded(&(&multiplier * series * real(denominator.clone())), denominator)?);
            multiplier = multiplier * &base / real((n * (n - 1)).into());
        }
        Ok(sizes)
    }

    /// The sizes at 2, 4, ..., `2 count`.
    pub(super) fn by_recurrence(self, count: usize) -> Outcome<Vec<Rational>> {
        if self == Self::Euler {
            return Ok(zigzag_numbers(count + 1, 1).into_iter().skip(1).map(Rational::from).collect());
        }
        let size = |(k, tangent): (u64, Integer)| {
            Rational::new(tangent * Integer::from(2 * k), &((&Integer::ONE << (2 * k)) - Integer::ONE) << (2 * k))
        };
        (1..).zip(zigzag_numbers(count, 2)).map(size).try_vec()
    }

    fn extend(self, table: &mut Vec<Rational>, place: usize) -> Outcome<()> {
        check_row(place + 1, place.saturating_mul(2))?;
        if table.len() < RECURRENCE_LIMIT {
            *table = self.by_recurrence((place + 1).next_power_of_two().clamp(16, RECURRENCE_LIMIT))?;
        }
        while table.len() <= place {
            let known = table.len() as u64;
            table.extend(self.falling_run(2 * (known + known / 8), 2 * known + 2)?.into_iter().rev());
        }
        Ok(())
    }
}

fn bernoulli_by(n: usize, size: fn(&Sequence<Rational>, usize) -> Outcome<Rational>) -> Outcome<Rational> {
    limits::poll()?;
    match n % 4 {
        _ if n <= 1 => Rational::new((1 - 2 * n as i64).into(), (n + 1).into()),
        0 => Ok(-size(&BERNOULLI, n / 2 - 1)?),
        2 => size(&BERNOULLI, n / 2 - 1),
        _ => Ok(Rational::ZERO),
    }
}

pub fn bernoulli(n: usize) -> Outcome<Rational> {
    bernoulli_by(n, Sequence::term)
}

/// A Bernoulli number, for a caller that will want those before it too.
pub fn bernoulli_in_turn(n: usize) -> Outcome<Rational> {
    bernoulli_by(n, Sequence::term_in_turn)
}

pub fn euler(n: usize) -> Outcome<Integer> {
    if n == 0 || n % 2 == 1 {
        return Ok(i64::from(n == 0).into());
    }
    let size = EULER.term(n / 2 - 1)?.into_parts().0;
    Ok(if n % 4 == 2 { -size } else { size })
}
