//! Composition and reversion of series.

use super::{Domain, EXACT, Series, SeriesRing, bounded};
use crate::limits::{self, Fault, Outcome, TryVec};

impl<D: Domain> SeriesRing<'_, D> {
    /// `outer(inner)`, where the inner series vanishes at 0.
    pub fn compose(&self, outer: &Series<D::Element>, inner: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        if inner.valuation < 1 {
            return Err(Fault::invalid("the inner series must vanish at 0"));
        }
        if outer.is_zero() {
            return Ok(self.zero());
        }
        if inner.is_zero() {
            return if outer.valuation < 0 { Err(Fault::DivisionByZero) } else { self.coefficient(outer, 0) };
        }
        let step = inner.valuation as usize;
        let useful = outer.numerators.len().min(self.terms.div_ceil(step));
        let known = if useful < outer.numerators.len() { useful } else { outer.known() };
        let order = if known == usize::MAX { EXACT } else { bounded(inner.valuation.checked_mul(known as i64))? };
        let numerators = &outer.numerators[..useful];
        let body = if inner.is_monomial() {
            self.mul(&self.at_monomial(numerators, inner)?, &self.constant(self.integer(1), &outer.denominator)?)?
        } else {
            self.by_giant_steps(numerators, &outer.denominator, inner)?
        };
        self.mul_by_power(self.truncate(body, order)?, inner, outer.valuation)
    }

    fn at_monomial(&self, coefficients: &[D::Element], inner: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        let step = inner.valuation as usize;
        let mut numerators = vec![self.integer(0); coefficients.len().saturating_sub(1) * step + 1];
        let (mut top, mut bottom) = (self.integer(1), self.integer(1));
        for (k, coefficient) in coefficients.iter().enumerate() {
            numerators[k * step] = self.domain.mul(coefficient, &top)?;
            top = self.domain.mul(&top, &inner.numerators[0])?;
        }
        for k in (1..coefficients.len()).rev() {
            bottom = self.domain.mul(&bottom, &inner.denominator)?;
            let earlier = &mut numerators[(k - 1) * step];
            *earlier = self.domain.mul(earlier, &bottom)?;
        }
        self.assemble(0, numerators, bottom, EXACT)
    }

    /// A polynomial at a series, in about twice the square root of its degree in products (Brent and Kung).
    fn by_giant_steps(
        &self,
        numerators: &[D::Element],
        denominator: &D::Element,
        inner: &Series<D::Element>,
    ) -> Outcome<Series<D::Element>> {
        let (block, step) = (numerators.len().isqrt().max(1), inner.valuation as usize);
        let mut powers = vec![self.one(), inner.clone()];
        for k in 2..=block {
            powers.push(self.mul(&powers[k / 2], &powers[k - k / 2])?);
        }
        let giant = powers.remove(block);
        let reciprocals = powers.iter().map(|power| (self.integer(1), power.denominator.clone()));
        let (scales, common) = super::recurrence::over_one_denominator(self.domain, reciprocals)?;
        let mut value = self.zero();
        for (index, chunk) in numerators.chunks(block).enumerate().rev() {
            // The giant steps that are still to come raise the exponents.
            let ring = self.keeping(self.terms - index * block * step);
            let chunk = self.assemble(0, chunk.to_vec(), denominator.clone(), EXACT)?;
            let (mut sums, mut order) = (Vec::new(), EXACT);
            for (k, power) in powers.iter().enumerate() {
                let Some(numerator) = chunk.numerator(k as i64).filter(|part| !D::is_zero(part)) else { continue };
                limits::poll()?;
                let start = power.valuation.min(ring.terms as i64) as usize;
                let (factor, end) = (self.domain.mul(numerator, &scales[k])?, start + power.numerators.len());
                order = order.min(power.order).min(if end > ring.terms { ring.terms as i64 } else { EXACT });
                sums.resize(sums.len().max(end.min(ring.terms)), self.integer(0));
                for (sum, term) in sums.iter_mut().skip(start).zip(&power.numerators) {
                    self.domain.add_product(sum, &factor, term)?;
                }
            }
            let sums = sums.into_iter().map(|sum| self.domain.reduce(sum)).try_vec()?;
            let part = ring.assemble(0, sums, self.domain.mul(&chunk.denominator, &common)?, order)?;
            value = ring.add(ring.mul(&value, &giant)?, part)?;
        }
        Ok(value)
    }

    /// The series `g` with `series(g) = x`. The series must begin with a term in `x`.
    pub fn revert(&self, series: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        if series.valuation != 1 || !series.has_terms() {
            return Err(Fault::invalid("only a series that begins with a linear term can be reverted"));
        }
        let x = self.one().shifted(1)?;
        let mut inverse = self.div(x.clone(), &self.coefficient(series, 1)?)?;
        if series.is_monomial() {
            return Ok(inverse);
        }
        let wanted = series.known().min(self.terms);
        // Newton's step g - (series(g) - x)*g' takes n right terms to 2n - 1, and one to two.
        let counts = std::iter::successors(Some(wanted), |&right| (right > 2).then_some(right / 2 + 1));
        for right in counts.filter(|&right| right > 1).collect::<Vec<_>>().into_iter().rev() {
            let ring = self.keeping(right);
            let error = ring.sub(ring.compose(series, &inverse)?, x.clone())?;
            let correction = ring.mul(&error, &ring.derivative(&inverse)?)?;
            inverse = ring.polynomial_part(ring.truncate(ring.sub(inverse, correction)?, right as i64 + 1)?);
        }
        self.truncate(inverse, wanted as i64 + 1)
    }
}
