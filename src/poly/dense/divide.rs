//! Division by halves: the upper half of the quotient, one product, and then the lower half.

use super::accumulator::{Accumulator, Unbounded};
use super::{content, product};
use crate::limits::{self, Outcome, TryVec};
use crate::number::{Integer, remove_factor};

/// Up to this length of the quotient or the divisor, the coefficients are found one by one.
const PLAIN_LENGTH: usize = if cfg!(test) { 3 } else { 24 };

/// Replaces `rest` by its quotient as a power series. Returns false at a coefficient that is no integer.
fn divide_series(rest: &mut [Integer], divisor: &[Integer]) -> Outcome<bool> {
    let divisor = &divisor[..divisor.len().min(rest.len())];
    if divisor.len() <= PLAIN_LENGTH {
        let lower: Vec<_> = divisor.iter().skip(1).map(Unbounded::factor).collect();
        let (mut latest, mut sum) = (std::collections::VecDeque::new(), Unbounded::default());
        for coefficient in rest {
            limits::poll()?;
            lower.iter().zip(&latest).for_each(|(a, b)| sum.add_product(a, b));
            *coefficient -= &sum.take();
            if !divisor[0].is_one() {
                let Some(quotient) = coefficient.div_exact(&divisor[0]) else { return Ok(false) };
                *coefficient = quotient;
            }
            latest.push_front(Unbounded::factor(coefficient));
            latest.truncate(lower.len());
        }
        return Ok(true);
    }
    let (first, second) = rest.split_at_mut(rest.len() / 2);
    if !divide_series(first, divisor)? {
        return Ok(false);
    }
    let near = &first[first.len().saturating_sub(divisor.len() - 1)..];
    let known = product(near, divisor, near.len() + second.len().min(divisor.len()))?;
    second.iter_mut().zip(&known[near.len()..]).for_each(|(coefficient, known)| *coefficient -= known);
    divide_series(second, divisor)
}

/// The quotient of `scale * a`, if it has integer coefficients.
fn quotient(a: &[Integer], scale: &Integer, b: &[Integer]) -> Outcome<Option<Vec<Integer>>> {
    let mut falling: Vec<_> = a.iter().skip(b.len() - 1).rev().map(|coefficient| coefficient * scale).collect();
    let divisor: Vec<_> = b.iter().rev().take(falling.len()).cloned().collect();
    Ok(divide_series(&mut falling, &divisor)?.then(|| falling.into_iter().rev().collect()))
}

/// Here and below, the last coefficient of `b` is not zero, and `a` is at least as long.
pub fn div_exact(a: &[Integer], b: &[Integer]) -> Outcome<Option<Vec<Integer>>> {
    let Some(quotient) = quotient(a, &Integer::ONE, b)? else { return Ok(None) };
    Ok((product(&quotient, b, b.len() - 1)? == a[..b.len() - 1]).then_some(quotient))
}

/// `(q, r, k)` with `l^k * a = q * b + r` and the least `k`, where `l` is the last coefficient of `b`.
pub fn pseudo_divide(a: &[Integer], b: &[Integer]) -> Outcome<(Vec<Integer>, Vec<Integer>, u64)> {
    let (lead, mut steps, most) = (&b[b.len() - 1], 0, (a.len() + 1 - b.len()) as u64);
    let mut found = loop {
        match quotient(a, &lead.pow(steps)?, b)? {
            Some(found) => break found,
            None => steps = most.min(16 * steps + 2),
        }
    };
    if steps > 0 {
        let spare = remove_factor(&content(&found, lead.pow(steps)?), lead).0;
        let excess = lead.pow(spare)?;
        found.iter_mut().for_each(|coefficient| *coefficient = &*coefficient / &excess);
        steps -= spare;
    }
    let (scale, lower) = (lead.pow(steps)?, product(&found, b, b.len() - 1)?);
    let remainder = a.iter().zip(lower).map(|(own, lower)| limits::poll().map(|()| own * &scale - lower));
    Ok((found, remainder.try_vec()?, steps))
}
