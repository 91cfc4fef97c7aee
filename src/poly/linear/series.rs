//! The first coefficients of a recurrence, exactly.

use super::recurrence::Recurrence;
use crate::limits::{self, Fault, Outcome, Progress, TryVec};
use crate::number::Integer;
use crate::poly::Poly;
use num_bigint::BigInt;
use std::hint::black_box;

const FETCHED_TERMS: usize = 128;
const FEWEST_FOR_A_TREND: usize = 256;

pub fn coefficients(recurrence: &Recurrence, last: usize) -> Outcome<Vec<Poly>> {
    limits::check_items("the series", last as u128 + 1, size_of::<Poly>())?;
    let small: Vec<Option<i32>> =
        recurrence.coefficients.iter().map(|poly| poly.as_constant()?.to_i64()?.try_into().ok()).collect();
    let factors: Option<Vec<i32>> = recurrence.terms().iter().map(|term| small[term.coefficient.index()]).collect();
    match factors {
        Some(factors) => {
            let mut ring = DigitRing::new(recurrence, factors)?;
            collect(recurrence, last, |time| ring.step(time).map(Poly::constant))
        }
        None => {
            limits::check_items("the system", recurrence.slots() as u128, size_of::<Poly>())?;
            let mut ring = vec![Poly::zero(); recurrence.slots()];
            collect(recurrence, last, |time| polynomial_step(recurrence, &mut ring, time))
        }
    }
}

/// Stops as soon as the first terms show that all would not fit in memory.
fn collect(recurrence: &Recurrence, last: usize, mut step: impl FnMut(usize) -> Outcome<Poly>) -> Outcome<Vec<Poly>> {
    let (mut terms, progress) = (Vec::new(), Progress::start("series", Some(last as u64 + 1)));
    // Up to the order of the recurrence, the terms can follow any trend and then leave it.
    let settled = FEWEST_FOR_A_TREND.max(2 * recurrence.order_bound());
    for time in 0..=last {
        if time >= settled && time.is_power_of_two() {
            let bytes = bytes_to_come(&terms, last);
            limits::reserve(bytes as usize).map_err(|_| {
                Fault::too_large(format!(
                    "{last} terms are too many: they need {bytes:.0e} bytes or more (see --memory)"
                ))
            })?;
        }
        terms.push(step(time)?);
        progress.advance(1);
    }
    Ok(terms)
}

/// About the least room for the later terms, if the size of a term grows at least in step with its index; or else 0.
pub fn bytes_to_come(terms: &[Poly], last: usize) -> f64 {
    let bits = |terms: &[Poly]| terms.iter().flat_map(Poly::coefficients).map(Integer::bits).sum::<u64>() as f64;
    let count = terms.len();
    let (earlier, later) = (bits(&terms[count / 4..count / 2]), bits(&terms[count / 2..]));
    if earlier == 0.0 || later < 3.8 * earlier {
        return 0.0;
    }
    later / 8.0 * ((last as f64 / count as f64).powi(2) - 1.0)
}

fn polynomial_step(recurrence: &Recurrence, ring: &mut [Poly], time: usize) -> Outcome<Poly> {
    let size = ring.len();
    let place = |slot: usize| (slot + size - time % size) % size;
    ring[place(0)] = Poly::constant(u32::from(time == 0));
    for unknown in 1..recurrence.unknowns() {
        limits::poll()?;
        let terms = recurrence.row(unknown).iter();
        let products =
            terms.map(|term| ring[place(recurrence.slot(term))].mul(&recurrence.coefficients[term.coefficient]));
        ring[place(recurrence.base(unknown))] = Poly::sum(products.try_vec()?)?;
    }
    Ok(ring[place(recurrence.base(recurrence.unknowns() - 1))].clone())
}

/// Integers in one flat array, each as `width` signed digits in base 2^64. It widens when a number outgrows it.
struct DigitRing<'a> {
    recurrence: &'a Recurrence,
    /// The slot and the coefficient of each term.
    terms: Vec<(u32, i32)>,
    digits: Vec<i64>,
    width: usize,
}

impl<'a> DigitRing<'a> {
    fn new(recurrence: &'a Recurrence, factors: Vec<i32>) -> Outcome<Self> {
        let terms = recurrence.terms().iter().map(|term| recurrence.slot(term) as u32).zip(factors).collect();
        limits::reserve(recurrence.slots() * size_of::<i64>())?;
        Ok(Self { recurrence, terms, digits: vec![0; recurrence.slots()], width: 1 })
    }

    fn step(&mut self, time: usize) -> Outcome<Integer> {
        limits::poll()?;
        let (recurrence, size) = (self.recurrence, self.recurrence.slots());
        let turn = time % size;
        let place = |slot: usize| if slot >= turn { slot - turn } else { slot + size - turn };
        let impulse = &mut self.digits[place(0) * self.width..][..self.width];
        impulse.fill(0);
        impulse[0] = i64::from(time == 0);
        let (mut unknown, mut first_term, mut fetched) = (1, 0, 0);
        let mut sums = vec![0i128; self.width];
        while unknown < recurrence.unknowns() {
            let terms = &self.terms[first_term..][..recurrence.row(unknown).len()];
            if first_term + terms.len() > fetched {
                // Reading many numbers in a tight loop lets their cache misses overlap.
                fetched = self.terms.len().min(first_term + terms.len() + FETCHED_TERMS);
                let starts = self.terms[first_term..fetched].iter().map(|term| place(term.0 as usize) * self.width);
                black_box(starts.fold(0, |all, start| all ^ self.digits[start] ^ self.digits[start + self.width - 1]));
            }
            let (target, mut sum) = (place(recurrence.base(unknown)) * self.width, 0i128);
            for &(slot, factor) in terms {
                for (sum, &digit) in sums.iter_mut().zip(&self.digits[place(slot as usize) * self.width..]) {
                    *sum += i128::from(digit) * i128::from(factor);
                }
            }
            for (digit, part) in self.digits[target..].iter_mut().zip(&mut sums) {
                sum += std::mem::take(part);
                *digit = sum as i64;
                sum = (sum - i128::from(sum as i64)) >> 64;
            }
            if sum == 0 {
                (unknown, first_term) = (unknown + 1, first_term + terms.len());
            } else {
                self.widen()?;
                sums.resize(self.width, 0);
            }
        }
        Ok(integer(&self.digits[place(recurrence.base(unknown - 1)) * self.width..][..self.width]))
    }

    fn widen(&mut self) -> Outcome<()> {
        let width = self.width + 1 + self.width / 8;
        limits::reserve(self.recurrence.slots().saturating_mul(width * size_of::<i64>()))?;
        let mut wider = vec![0; self.recurrence.slots() * width];
        for (new, old) in wider.chunks_exact_mut(width).zip(self.digits.chunks_exact(self.width)) {
            new[..old.len()].copy_from_slice(old);
        }
        (self.digits, self.width) = (wider, width);
        Ok(())
    }
}

fn integer(digits: &[i64]) -> Integer {
    let (mut bytes, mut carry) = (Vec::with_capacity(8 * digits.len() + 8), 0i128);
    for &digit in digits.iter().chain(&[0]) {
        carry += i128::from(digit);
        bytes.extend((carry as u64).to_le_bytes());
        carry >>= 64;
    }
    BigInt::from_signed_bytes_le(&bytes).into()
}
