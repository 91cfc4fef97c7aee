//! Counting by occurrences in integer arithmetic: a polynomial in the mark is held as its value at a power of two.

use crate::limits::{self, Outcome, TryVec};
use crate::number::Integer;
use crate::poly::Poly;
use crate::poly::dense::kronecker;

/// The weight of one occurrence.
pub enum Mark {
    Number(Integer),
    TwoToThe(u64),
}

impl Mark {
    /// `value` times the weight of so many occurrences.
    pub fn weigh(&self, value: &Integer, occurrences: u32) -> Outcome<Integer> {
        match self {
            _ if occurrences == 0 => Ok(value.clone()),
            Self::Number(number) => value.try_mul(&number.pow(occurrences.into())?),
            Self::TwoToThe(width) => {
                let shift = width * u64::from(occurrences);
                limits::check_bits((value.bits() + shift) as f64)?;
                Ok(value << shift)
            }
        }
    }
}

/// The memory that a number takes.
pub fn bytes_of(number: &Integer) -> usize {
    size_of::<Integer>() + number.bits() as usize / 8
}

/// The weights of the objects of the sizes `0..=last`, as `count` finds them. `mark` is a number or a variable, and
/// there are at most `2^bits` objects of one size.
pub fn marked_series(
    mark: &Poly,
    last: usize,
    bits: f64,
    count: &dyn Fn(&Mark) -> Outcome<Vec<Integer>>,
) -> Outcome<Vec<Poly>> {
    limits::check_items("the series", last as u128 + 1, (size_of::<Poly>() as f64 + bits / 16.0) as usize)?;
    let Some(&variable) = mark.variables().first() else {
        return Ok(count(&Mark::Number(mark.constant_term()))?.into_iter().map(Poly::constant).collect());
    };
    // No coefficient is negative or above 2^bits, so they are the digits of the value.
    let width = bits as u64 + 3;
    let digits = |value: Integer| {
        let mut terms = Vec::new();
        let mut found = |exponent, digit| terms.push(([(variable, exponent)], digit));
        kronecker::unpack(&value, value.bits() / width + 1, width, &mut found)?;
        Ok(Poly::from_terms(terms))
    };
    count(&Mark::TwoToThe(width))?.into_iter().map(digits).try_vec()
}
