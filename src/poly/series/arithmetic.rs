//! Sums, products, integer powers, derivatives and integrals of series.

use super::{Domain, EXACT, Series, SeriesRing, bounded, raised};
use crate::limits::{self, Fault, Outcome, TryVec};

/// Up to this power, dividing again and again costs less than raising to the power first.
const REPEATED_DIVISIONS: u64 = 6;

impl<D: Domain> SeriesRing<'_, D> {
    pub(super) fn scale_all(&self, elements: &mut [D::Element], factor: &D::Element) -> Outcome<()> {
        if !D::is_one(factor) {
            limits::poll()?;
            for element in elements.iter_mut().filter(|element| !D::is_zero(element)) {
                *element = self.domain.mul(element, factor)?;
            }
        }
        Ok(())
    }

    pub fn add(&self, a: Series<D::Element>, b: Series<D::Element>) -> Outcome<Series<D::Element>> {
        let (mut low, high) = if a.valuation <= b.valuation { (a, b) } else { (b, a) };
        if !high.has_terms() || !low.has_terms() {
            return self.truncate(low, high.order);
        }
        let offset = (high.valuation - low.valuation) as usize;
        let mut order = low.order.min(high.order);
        if offset >= self.terms {
            order = order.min(low.valuation + self.terms as i64);
            return self.truncate(low, order);
        }
        let common = self.domain.gcd(&low.denominator, &high.denominator)?;
        let low_factor = self.domain.quotient(&high.denominator, &common)?;
        let high_factor = self.domain.quotient(&low.denominator, &common)?;
        self.scale_all(&mut low.numerators, &low_factor)?;
        let length = low.numerators.len().max(offset + high.numerators.len());
        low.numerators.resize(length, self.integer(0));
        for (sum, term) in low.numerators[offset..].iter_mut().zip(&high.numerators) {
            self.domain.add_product(sum, &high_factor, term)?;
        }
        self.assemble(low.valuation, low.numerators, self.domain.mul(&low.denominator, &low_factor)?, order)
    }

    pub fn neg(&self, mut series: Series<D::Element>) -> Outcome<Series<D::Element>> {
        self.scale_all(&mut series.numerators, &self.integer(-1))?;
        Ok(series)
    }

    pub fn sub(&self, a: Series<D::Element>, b: Series<D::Element>) -> Outcome<Series<D::Element>> {
        self.add(a, self.neg(b)?)
    }

    pub fn mul(&self, a: &Series<D::Element>, b: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        let valuation = raised(a.valuation, b.valuation)?;
        if !a.has_terms() || !b.has_terms() {
            return Ok(self.big_o(valuation));
        }
        let length = a.numerators.len() + b.numerators.len() - 1;
        let known = a.known().min(b.known());
        let count = known.min(self.terms);
        let order = if known == usize::MAX && length <= count { EXACT } else { valuation + count as i64 };
        let numerators = self.domain.convolve(&a.numerators, &b.numerators, count.min(length))?;
        self.assemble(valuation, numerators, self.domain.mul(&a.denominator, &b.denominator)?, order)
    }

    pub fn pow(&self, base: &Series<D::Element>, exponent: i64) -> Outcome<Series<D::Element>> {
        let leads_with_one = base.numerators.first() == Some(&base.denominator);
        if leads_with_one && exponent.unsigned_abs() > 4 && !base.is_monomial() && !self.is_dense(base, self.terms) {
            let power = self.pow_of_unit(&base.clone().shifted(-base.valuation)?, &self.ratio(exponent, 1)?)?;
            return power.shifted(bounded(base.valuation.checked_mul(exponent))?);
        }
        let size = exponent.unsigned_abs();
        let mut power = if size == 0 { self.one() } else { base.clone() };
        for bit in (0..size.checked_ilog2().unwrap_or(0)).rev() {
            power = self.mul(&power, &power)?;
            if size >> bit & 1 == 1 {
                power = self.mul(&power, base)?;
            }
        }
        if exponent < 0 { self.div(self.one(), &power) } else { Ok(power) }
    }

    /// `series * base^exponent`. A sparse base costs only its number of terms, also below the line.
    pub fn mul_by_power(
        &self,
        series: Series<D::Element>,
        base: &Series<D::Element>,
        exponent: i64,
    ) -> Outcome<Series<D::Element>> {
        if exponent < -1 && exponent > i64::MIN && self.is_dense(base, self.terms) {
            return self.div(series, &self.pow(base, -exponent)?);
        }
        if exponent < 0 && exponent.unsigned_abs() <= REPEATED_DIVISIONS {
            return (exponent..0).try_fold(series, |quotient, _| self.div(quotient, base));
        }
        if exponent == 1 { self.mul(&series, base) } else { self.mul(&series, &self.pow(base, exponent)?) }
    }

    pub fn derivative(&self, series: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        let numerators = (series.numerators.iter().enumerate())
            .map(|(i, numerator)| self.domain.mul(numerator, &self.integer(series.valuation + i as i64)))
            .try_vec()?;
        self.assemble(raised(series.valuation, -1)?, numerators, series.denominator.clone(), raised(series.order, -1)?)
    }

    /// The integral with no constant term. The series must have no term in `1/x`.
    pub fn integral(&self, series: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        if series.numerator(-1).is_some_and(|residue| !D::is_zero(residue)) {
            return Err(Fault::unsupported("the integral of the series has a logarithmic term"));
        }
        let order = raised(series.order, 1)?;
        if !series.has_terms() {
            return Ok(self.big_o(order));
        }
        let mut coefficients = Vec::with_capacity(series.numerators.len());
        for (numerator, exponent) in series.numerators.iter().zip(series.valuation + 1..) {
            let divisor = self.integer(if exponent == 0 { 1 } else { exponent });
            let common = self.domain.gcd(numerator, &divisor)?;
            coefficients.push((self.domain.quotient(numerator, &common)?, self.domain.quotient(&divisor, &common)?));
        }
        let (numerators, denominator) = super::recurrence::over_one_denominator(self.domain, coefficients)?;
        self.assemble(series.valuation + 1, numerators, self.domain.mul(&denominator, &series.denominator)?, order)
    }
}
