//! The rings whose fractions serve as coefficients of a series.

use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::Integer;
use crate::poly::dense;

/// A recurrence beats Newton's method unless it reads so many terms, and, for numbers, so many words in all.
pub const DENSE_TERMS: usize = if cfg!(test) { 3 } else { 24 };
const DENSE_WORDS: u64 = if cfg!(test) { 5 } else { 96 };

/// A ring with gcds. It may have relations, such as `I^2 = -1`, which never touch a denominator.
pub trait Domain {
    type Element: Clone + PartialEq;

    fn integer(&self, n: Integer) -> Self::Element;

    fn is_zero(element: &Self::Element) -> bool;

    fn is_one(element: &Self::Element) -> bool;

    /// Adds `a*b`. The sum need not obey the relations until it is [reduced](Domain::reduce).
    fn add_product(&self, sum: &mut Self::Element, a: &Self::Element, b: &Self::Element) -> Outcome<()>;

    fn reduce(&self, element: Self::Element) -> Outcome<Self::Element> {
        Ok(element)
    }

    fn gcd(&self, a: &Self::Element, b: &Self::Element) -> Outcome<Self::Element>;

    /// `None` if the divisor does not divide exactly.
    fn try_quotient(&self, dividend: &Self::Element, divisor: &Self::Element) -> Outcome<Option<Self::Element>>;

    /// The divisor must divide exactly.
    fn quotient(&self, dividend: &Self::Element, divisor: &Self::Element) -> Outcome<Self::Element> {
        if Self::is_one(divisor) {
            return Ok(dividend.clone());
        }
        self.try_quotient(dividend, divisor)?.ok_or_else(|| Fault::invalid("the division is not exact"))
    }

    /// Whether a few whole products beat a recurrence that reads these numerators. It takes at least [`DENSE_TERMS`].
    fn is_dense(&self, numerators: &[Self::Element], denominator: &Self::Element) -> bool;

    /// The numerator and denominator of `1/element`, the denominator with a positive sign and free of relations.
    fn reciprocal(&self, element: &Self::Element) -> Outcome<(Self::Element, Self::Element)>;

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Outcome<Self::Element> {
        let mut product = self.integer(Integer::ZERO);
        self.add_product(&mut product, a, b)?;
        self.reduce(product)
    }

    /// The first `count` coefficients of a product of polynomials.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element], count: usize) -> Outcome<Vec<Self::Element>>;
}

/// The elements that are not zero, with their positions.
pub(super) fn support<D: Domain + ?Sized>(elements: &[D::Element]) -> Vec<(usize, &D::Element)> {
    elements.iter().enumerate().filter(|(_, element)| !D::is_zero(element)).collect()
}

pub fn convolve_by_terms<D: Domain + ?Sized>(
    domain: &D,
    a: &[D::Element],
    b: &[D::Element],
    count: usize,
) -> Outcome<Vec<D::Element>> {
    let mut sums = vec![domain.integer(Integer::ZERO); count];
    let b = support::<D>(b);
    for (i, left) in support::<D>(a) {
        limits::poll()?;
        for (j, right) in b.iter().take_while(|(j, _)| i + j < count) {
            domain.add_product(&mut sums[i + j], left, right)?;
        }
    }
    sums.into_iter().map(|sum| domain.reduce(sum)).try_vec()
}

/// For series with rational coefficients.
pub struct Integers;

impl Domain for Integers {
    type Element = Integer;

    fn integer(&self, n: Integer) -> Integer {
        n
    }

    fn is_zero(element: &Integer) -> bool {
        element.is_zero()
    }

    fn is_one(element: &Integer) -> bool {
        element.is_one()
    }

    #[inline]
    fn add_product(&self, sum: &mut Integer, a: &Integer, b: &Integer) -> Outcome<()> {
        match (a.to_i64(), b.to_i64()) {
            (Some(1), _) => *sum += b,
            (Some(-1), _) => *sum -= b,
            (_, Some(1)) => *sum += a,
            (_, Some(-1)) => *sum -= a,
            _ => *sum += &(a * b),
        }
        Ok(())
    }

    fn gcd(&self, a: &Integer, b: &Integer) -> Outcome<Integer> {
        a.try_gcd(b)
    }

    fn try_quotient(&self, dividend: &Integer, divisor: &Integer) -> Outcome<Option<Integer>> {
        let (quotient, remainder) = dividend.try_div_rem(divisor)?;
        Ok(remainder.is_zero().then_some(quotient))
    }

    fn is_dense(&self, numerators: &[Integer], _: &Integer) -> bool {
        numerators.iter().filter(|c| !c.is_zero()).nth(DENSE_TERMS).is_some() && dense::words(numerators) > DENSE_WORDS
    }

    fn reciprocal(&self, element: &Integer) -> Outcome<(Integer, Integer)> {
        if element.is_zero() { Err(Fault::DivisionByZero) } else { Ok((element.signum().into(), element.abs())) }
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Outcome<Integer> {
        if a.to_i64().is_none() && b.to_i64().is_none() {
            limits::check_bits((a.bits() + b.bits()) as f64)?;
        }
        Ok(a * b)
    }

    fn convolve(&self, a: &[Integer], b: &[Integer], count: usize) -> Outcome<Vec<Integer>> {
        dense::product(a, b, count)
    }
}
