//! Far terms of a recurrence with integer coefficients, by binary splitting.
//!
//! A step is a matrix that acts on the latest terms and their common denominator. The steps of a block are multiplied in a
//! balanced tree (Chudnovsky and Chudnovsky, "Approximations and complex multiplication according to Ramanujan", 1988).
//! A block is about as long in bits as the terms are. So where those are integers, the denominator cancels after each
//! block, and no number is much longer than the answer.

use super::Operator;
use crate::limits::{self, Outcome, Progress, TryVec};
use crate::number::{Integer, Rational, power_by_squaring};
use crate::poly::Poly;

/// So many steps are taken one by one.
const LEAF: i64 = 16;

/// So many constant steps show how fast the terms grow.
const SAMPLE: i64 = 1024;

/// The numerators of consecutive terms, and then their denominator.
type State = Vec<Integer>;

/// By columns.
type Matrix = Vec<State>;

/// Dense polynomials: the operator's coefficients, and the right side.
struct Steps {
    coefficients: Vec<Vec<Integer>>,
    right: Vec<Integer>,
}

fn value_at(polynomial: &[Integer], n: i64) -> Integer {
    let n = Integer::from(n);
    polynomial.iter().rev().fold(Integer::ZERO, |value, coefficient| value * &n + coefficient)
}

fn image(matrix: &Matrix, state: &State) -> Outcome<State> {
    let mut sums = vec![Integer::ZERO; state.len()];
    for (column, factor) in matrix.iter().zip(state).filter(|pair| !pair.1.is_zero()) {
        for (sum, entry) in sums.iter_mut().zip(column).filter(|pair| !pair.1.is_zero()) {
            limits::poll()?;
            limits::check_bits((entry.bits() + factor.bits()) as f64)?;
            *sum += &(entry * factor);
        }
    }
    Ok(sums)
}

fn product(later: &Matrix, earlier: &Matrix) -> Outcome<Matrix> {
    earlier.iter().map(|column| image(later, column)).try_vec()
}

impl Steps {
    /// The steps of the equations at `n = from .. to - 1`.
    fn matrix(&self, from: i64, to: i64) -> Outcome<Matrix> {
        if to - from > LEAF {
            let middle = from + (to - from) / 2;
            return product(&self.matrix(middle, to)?, &self.matrix(from, middle)?);
        }
        let order = self.coefficients.len() - 1;
        let unit = |column| (0..=order).map(|row| Integer::from(i64::from(row == column))).collect();
        let mut matrix: Matrix = (0..=order).map(unit).collect();
        for n in from..to {
            let values: Vec<_> = self.coefficients.iter().map(|coefficient| value_at(coefficient, n)).collect();
            let right = value_at(&self.right, n);
            for state in &mut matrix {
                let known = state[..order].iter().zip(&values);
                let next = known.fold(&right * &state[order], |sum, (term, value)| sum - term * value);
                state[1..].iter_mut().for_each(|entry| *entry *= &values[order]);
                state[..order].rotate_left(1);
                state[order - 1] = next;
            }
        }
        Ok(matrix)
    }
}

impl Operator {
    /// The terms that come `count` places after `terms`, which begin at the index `from` and are as many as the order.
    /// The order must be positive, and there may be no parameter. A leading coefficient of zero is a division by zero.
    pub fn advance(&self, right: &Poly, terms: &[Rational], from: i64, count: i64) -> Outcome<Vec<Rational>> {
        let coefficients = self.coefficients.iter().map(|coefficient| coefficient.to_dense(0));
        let steps = Steps { coefficients: coefficients.try_vec()?, right: right.to_dense(0)? };
        let denominator = terms.iter().fold(Integer::ONE, |multiple, term| multiple.lcm(term.denom()));
        let mut state: State = terms.iter().map(|term| &denominator / term.denom() * term.numer()).collect();
        state.push(denominator);
        if self.coefficients.iter().chain([right]).all(Poly::is_constant) {
            let power =
                |count: i64| power_by_squaring(steps.matrix(0, 0)?, &steps.matrix(0, 1)?, &count.into(), product);
            if count > SAMPLE * SAMPLE {
                // Growth like a polynomial adds fewer bits than the order at each doubling.
                let bits = |count| Outcome::Ok(power(count)?.iter().flatten().map(Integer::bits).fold(0, u64::max));
                let gain = bits(2 * SAMPLE)?.saturating_sub(bits(SAMPLE)? + 2 * state.len() as u64);
                limits::check_bits(gain as f64 * (count / SAMPLE) as f64)?;
            }
            state = image(&power(count)?, &state)?;
        } else {
            let (mut n, end, progress) = (from, from + count, Progress::start("terms", Some(count as u64)));
            let step_bits = steps.coefficients.iter().map(|coefficient| value_at(coefficient, end).bits());
            let step_bits = step_bits.fold(1, u64::max);
            while n < end {
                let fitting = state.iter().map(Integer::bits).fold(0, u64::max) / step_bits;
                let length = (fitting as i64).max(4 * LEAF).min(end - n);
                state = cancelled(image(&steps.matrix(n, n + length)?, &state)?);
                n += length;
                progress.advance(length as u64);
            }
        }
        let denominator = state.pop().expect("a state has a denominator");
        state.into_iter().map(|numerator| Rational::new(numerator, denominator.clone())).try_vec()
    }
}

/// Over the denominator 1, if the terms are integers. A gcd would cost more than it saves.
fn cancelled(state: State) -> State {
    let denominator = state.last().filter(|denominator| !denominator.is_zero());
    denominator.and_then(|divisor| state.iter().map(|entry| entry.div_exact(divisor)).collect()).unwrap_or(state)
}
