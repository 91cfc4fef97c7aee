//! The operations in which each coefficient follows from those before it: quotients, powers, exp, log, sin and cos.
//!
//! Each costs a product for every term that it reads, so a dense series is left to Newton's method.

use super::domain::support;
use super::{Domain, EXACT, Series, SeriesRing, raised};
use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::Integer;

/// Coefficients as they are found. The last `window` numerators are over the least common denominator so far; the
/// earlier ones, which the recurrence no longer reads, catch up at the end.
pub(super) struct Found<'a, D: Domain> {
    domain: &'a D,
    window: usize,
    pub numerators: Vec<D::Element>,
    denominator: D::Element,
    /// Each factor by which the denominator grew, with the number of numerators that missed it.
    missed: Vec<(usize, D::Element)>,
}

impl<'a, D: Domain> Found<'a, D> {
    pub fn new(domain: &'a D, window: usize) -> Self {
        Self { domain, window, numerators: Vec::new(), denominator: domain.integer(Integer::ONE), missed: Vec::new() }
    }

    /// Appends `sum / (divisor * denominator)`.
    fn push(&mut self, sum: D::Element, divisor: &D::Element) -> Outcome<()> {
        limits::poll()?;
        let mut numerator = self.domain.reduce(sum)?;
        if !D::is_one(divisor) && !D::is_zero(&numerator) {
            let common = self.domain.gcd(&numerator, divisor)?;
            numerator = self.domain.quotient(&numerator, &common)?;
            self.grow(self.domain.quotient(divisor, &common)?)?;
        }
        self.numerators.push(numerator);
        Ok(())
    }

    /// Multiplies the denominator, and with it the numerators so far.
    pub fn grow(&mut self, growth: D::Element) -> Outcome<()> {
        if !D::is_one(&growth) {
            let start = self.numerators.len().saturating_sub(self.window);
            for element in self.numerators[start..].iter_mut().chain([&mut self.denominator]) {
                *element = self.domain.mul(element, &growth)?;
            }
            self.missed.push((start, growth));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Outcome<(Vec<D::Element>, D::Element)> {
        let mut factor = self.domain.integer(Integer::ONE);
        for (position, numerator) in self.numerators.iter_mut().enumerate().rev() {
            while let Some((_, growth)) = self.missed.pop_if(|(count, _)| *count > position) {
                factor = self.domain.mul(&factor, &growth)?;
            }
            if !D::is_one(&factor) && !D::is_zero(numerator) {
                limits::poll()?;
                *numerator = self.domain.mul(numerator, &factor)?;
            }
        }
        Ok((self.numerators, self.denominator))
    }
}

pub(super) fn over_one_denominator<D: Domain>(
    domain: &D,
    fractions: impl IntoIterator<Item = (D::Element, D::Element)>,
) -> Outcome<(Vec<D::Element>, D::Element)> {
    let mut found = Found::new(domain, 0);
    for (numerator, denominator) in fractions {
        let (cofactor, denominator) = domain.reciprocal(&denominator)?;
        limits::poll()?;
        let common = domain.gcd(&found.denominator, &denominator)?;
        let scale = domain.mul(&domain.quotient(&found.denominator, &common)?, &cofactor)?;
        found.grow(domain.quotient(&denominator, &common)?)?;
        found.numerators.push(if D::is_one(&scale) {
            domain.reduce(numerator)?
        } else {
            domain.mul(&numerator, &scale)?
        });
    }
    found.finish()
}

impl<D: Domain> SeriesRing<'_, D> {
    /// The divisor must have a term.
    pub fn div(&self, dividend: Series<D::Element>, divisor: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        let (cofactor, leading) = self.domain.reciprocal(divisor.numerators.first().ok_or(Fault::DivisionByZero)?)?;
        let valuation = raised(dividend.valuation, -divisor.valuation)?;
        if !dividend.has_terms() {
            return Ok(self.big_o(valuation));
        }
        let known = dividend.known().min(divisor.known());
        let count = known.min(self.terms);
        let (reach, length) = (divisor.numerators.len() - 1, dividend.numerators.len());
        if self.is_dense(divisor, count) && self.domain.is_dense(&divisor.numerators, &leading) {
            let [dividend, divisor] =
                [dividend, divisor.clone()].map(|part| Series { valuation: 0, order: EXACT, ..part });
            let quotient = self.quotient_by_newton(&dividend, &self.window(&divisor, 0..count)?, count)?;
            let ends = known == usize::MAX && length.max(quotient.numerators.len() + reach) <= count;
            return self.truncate(quotient, if ends { EXACT } else { count as i64 })?.shifted(valuation);
        }
        let minus_cofactor = self.domain.mul(&cofactor, &self.integer(-1))?;
        let weights = (support::<D>(&divisor.numerators).into_iter().skip(1))
            .map(|(lag, numerator)| Ok((lag, self.domain.mul(numerator, &minus_cofactor)?)))
            .try_vec()?;
        let mut sources = dividend.numerators;
        self.scale_all(&mut sources, &cofactor)?;
        let mut sources = sources.into_iter();
        let mut found = Found::new(self.domain, reach);
        let mut order = valuation + count as i64;
        let mut last_zeros = 0;
        for n in 0..count {
            let mut sum = sources.next().unwrap_or_else(|| self.integer(0));
            if !D::is_one(&found.denominator) {
                sum = self.domain.mul(&sum, &found.denominator)?;
            }
            for (lag, weight) in weights.iter().take_while(|(lag, _)| *lag <= n) {
                self.domain.add_product(&mut sum, weight, &found.numerators[n - lag])?;
            }
            found.push(sum, &leading)?;
            last_zeros = if D::is_zero(&found.numerators[n]) { last_zeros + 1 } else { 0 };
            if n + 1 >= length && last_zeros >= reach {
                order = if known == usize::MAX { EXACT } else { order };
                break;
            }
        }
        let (mut numerators, denominator) = found.finish()?;
        self.scale_all(&mut numerators, &divisor.denominator)?;
        self.assemble(valuation, numerators, self.domain.mul(&denominator, &dividend.denominator)?, order)
    }

    /// `base^exponent`, where the base begins with 1 and the exponent is a constant.
    pub fn pow_of_unit(&self, base: &Series<D::Element>, exponent: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        let Some(top) = exponent.numerators.first().filter(|_| !base.is_monomial()) else {
            return Ok(self.one());
        };
        let (reach, count) = (base.numerators.len() - 1, base.known().min(self.terms));
        if self.is_dense(base, count) {
            let rate = self.polynomial_part(self.mul(exponent, &self.div(self.derivative(base)?, base)?)?);
            let power = self.exp_by_newton(&rate, count)?;
            let ends = base.order == EXACT && power.numerators.len() + reach <= count;
            return self.truncate(power, if ends { EXACT } else { count as i64 });
        }
        // From y'*base = exponent*base'*y, the weight of y[n-k] in n*y[n] is (exponent*k - (n-k))*base[k].
        let minus_bottom = self.domain.mul(&exponent.denominator, &self.integer(-1))?;
        let scale = self.domain.mul(&exponent.denominator, &base.denominator)?;
        let terms = support::<D>(&base.numerators);
        let mut found = Found::new(self.domain, reach);
        found.push(self.integer(1), &self.integer(1))?;
        for n in 1..count {
            let mut sum = self.integer(0);
            for (lag, numerator) in terms.iter().skip(1).take_while(|(lag, _)| *lag <= n) {
                let mut weight = self.domain.mul(top, &self.integer(*lag))?;
                self.domain.add_product(&mut weight, &minus_bottom, &self.integer(n - lag))?;
                self.domain.add_product(&mut sum, &self.domain.mul(&weight, numerator)?, &found.numerators[n - lag])?;
            }
            found.push(sum, &self.domain.mul(&scale, &self.integer(n))?)?;
        }
        let ends = base.order == EXACT && found.numerators.iter().rev().take(reach).all(D::is_zero);
        let (numerators, denominator) = found.finish()?;
        self.assemble(0, numerators, denominator, if ends { EXACT } else { count as i64 })
    }

    /// The terms of `x*series'` below `x^count`, for a series that vanishes at 0.
    fn rates(&self, series: &Series<D::Element>, count: usize) -> Outcome<Vec<(usize, D::Element)>> {
        if series.valuation < 1 {
            return Err(Fault::invalid("the series must vanish at 0"));
        }
        (support::<D>(&series.numerators).into_iter())
            .map(|(i, numerator)| (i + series.valuation as usize, numerator))
            .take_while(|(exponent, _)| *exponent < count)
            .map(|(exponent, numerator)| Ok((exponent, self.domain.mul(numerator, &self.integer(exponent))?)))
            .try_vec()
    }

    /// The series must vanish at 0.
    pub fn exp(&self, series: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        if series.is_zero() {
            return Ok(self.one());
        }
        let count = series.order.clamp(0, self.terms as i64) as usize;
        match self.dense_rate(series, count)? {
            Some(rate) => self.truncate(self.exp_by_newton(&rate, count)?, count as i64),
            None => self.exp_by_recurrence(series, count),
        }
    }

    /// The derivative of a series that vanishes at 0, if its first `count` terms are dense.
    fn dense_rate(&self, series: &Series<D::Element>, count: usize) -> Outcome<Option<Series<D::Element>>> {
        let is_dense = series.valuation > 0 && self.is_dense(series, count.saturating_sub(series.valuation as usize));
        is_dense.then(|| Ok(self.polynomial_part(self.derivative(series)?))).transpose()
    }

    pub(super) fn exp_by_recurrence(&self, series: &Series<D::Element>, count: usize) -> Outcome<Series<D::Element>> {
        let rates = self.rates(series, count)?;
        let mut found = Found::new(self.domain, rates.last().map_or(0, |(lag, _)| *lag));
        found.push(self.integer(1), &self.integer(1))?;
        for n in 1..count {
            let mut sum = self.integer(0);
            for (lag, rate) in rates.iter().take_while(|(lag, _)| *lag <= n) {
                self.domain.add_product(&mut sum, rate, &found.numerators[n - lag])?;
            }
            found.push(sum, &self.domain.mul(&series.denominator, &self.integer(n))?)?;
        }
        let (numerators, denominator) = found.finish()?;
        self.assemble(0, numerators, denominator, count as i64)
    }

    /// The series must begin with 1.
    pub fn log(&self, series: &Series<D::Element>) -> Outcome<Series<D::Element>> {
        self.integral(&self.div(self.derivative(series)?, series)?)
    }

    /// `[cos, sin]` or `[cosh, sinh]` of a series that vanishes at 0.
    pub fn cos_and_sin(&self, series: &Series<D::Element>, hyperbolic: bool) -> Outcome<[Series<D::Element>; 2]> {
        if series.is_zero() {
            return Ok([self.one(), self.zero()]);
        }
        let count = series.order.clamp(0, self.terms as i64 + 1) as usize;
        let Some(rate) = self.dense_rate(series, count)? else {
            return self.wave_by_recurrence(series, hyperbolic, count);
        };
        let [cos, sin] = self.keeping(count).wave_by_newton(&rate, hyperbolic, count)?;
        Ok([self.truncate(cos, count as i64)?, self.truncate(sin, count as i64)?])
    }

    pub(super) fn wave_by_recurrence(
        &self,
        series: &Series<D::Element>,
        hyperbolic: bool,
        count: usize,
    ) -> Outcome<[Series<D::Element>; 2]> {
        let rates = self.rates(series, count)?;
        // The coefficients of the two alternate in one list.
        let mut found = Found::new(self.domain, rates.last().map_or(0, |(lag, _)| 2 * lag + 1));
        found.push(self.integer(1), &self.integer(1))?;
        found.push(self.integer(0), &self.integer(1))?;
        for position in 2..2 * count {
            let n = position / 2;
            let mut sum = self.integer(0);
            for (lag, rate) in rates.iter().take_while(|(lag, _)| *lag <= n) {
                self.domain.add_product(&mut sum, rate, &found.numerators[(position ^ 1) - 2 * lag])?;
            }
            if position % 2 == 0 && !hyperbolic {
                sum = self.domain.mul(&sum, &self.integer(-1))?;
            }
            found.push(sum, &self.domain.mul(&series.denominator, &self.integer(n))?)?;
        }
        let (numerators, denominator) = found.finish()?;
        let part = |start| {
            let numerators = numerators.iter().skip(start).step_by(2).cloned().collect();
            self.assemble(0, numerators, denominator.clone(), count as i64)
        };
        Ok([part(0)?, part(1)?])
    }
}
