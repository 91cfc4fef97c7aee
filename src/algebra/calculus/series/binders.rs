//! The series of unevaluated sums, products and integrals.

use super::expander::{Expander, SeriesOver};
use super::tail::Tail;
use super::{Coefficients, Setback, Step, unable};
use crate::algebra::evalf::at_digits;
use crate::algebra::functions::record_of;
use crate::algebra::rational::univariate::recovered;
use crate::expr::{Result, Substitution, Value};
use crate::limits::TryVec;

impl<C: Coefficients> Expander<'_, C> {
    pub fn sum_or_product(
        &mut self,
        value: &Value,
        is_sum: bool,
        body: &Value,
        binding: &Value,
    ) -> Step<SeriesOver<C>> {
        let Some((index, Some((&Value::Int(low), high)))) =
            binding.as_equation().map(|(k, range)| (k, range.as_range()))
        else {
            return unable(value);
        };
        let (mut total, high) = match high {
            &Value::Int(high) if high >= low.saturating_sub(1) => {
                (if is_sum { self.ring.zero() } else { self.ring.one() }, high)
            }
            _ if *high == Value::INFINITY && self.vicinity.point.is_zero() => {
                let tail = Tail { variable: &self.vicinity.variable, index, low };
                let order = self.ring.terms().div_ceil(self.root as usize) as i64;
                let start = if is_sum { tail.small_from(body, order)? } else { tail.near_one_from(body, order)? };
                let (Some(start), remainder) = (start, self.ring.big_o(order * self.root)) else {
                    return unable(value);
                };
                (if is_sum { remainder } else { self.ring.add(self.ring.one(), remainder)? }, start - 1)
            }
            _ => return unable(value),
        };
        for k in low..=high {
            let term = self.context.evaluate_at(body, index, &k.into())?;
            total = match term.as_power() {
                Some((base, &Value::Int(exponent @ ..0))) if !is_sum => {
                    let base = self.expand(base)?;
                    self.ring.mul_by_power(total, &self.nonzero(base)?, exponent)?
                }
                _ if is_sum => self.ring.add(total, self.expand(&term)?)?,
                _ => self.ring.mul(&total, &self.expand(&term)?)?,
            };
        }
        Ok(total)
    }

    fn refuse_logarithms(&self, value: &Value, series: &SeriesOver<C>) -> Step<()> {
        if self.ring.domain().may_hold(&self.logarithm)
            && self.terms_of(series)?.iter().any(|term| term.0.contains(&self.logarithm))
        {
            return unable(value);
        }
        Ok(())
    }

    /// By the local parameter.
    pub fn derivative(&self, value: &Value, series: &SeriesOver<C>) -> Step<SeriesOver<C>> {
        self.refuse_logarithms(value, series)?;
        Ok(self.ring.derivative(series)?)
    }

    /// By the local parameter, with no constant term.
    pub fn antiderivative(&self, value: &Value, series: SeriesOver<C>) -> Step<SeriesOver<C>> {
        self.refuse_logarithms(value, &series)?;
        let residue = self.coefficient(&series, -1)?;
        let regular = self.ring.sub(series, self.constant(&residue)?.shifted(-1)?)?;
        let logarithm = self.constant(&residue.mul(&self.logarithm)?.div(&self.root.into())?)?;
        Ok(self.ring.add(self.ring.integral(&regular)?, logarithm)?)
    }

    pub fn integral(&mut self, value: &Value, body: &Value, binding: &Value) -> Step<SeriesOver<C>> {
        let (name, range) = binding.as_equation().map_or((binding, None), |(name, range)| (name, range.as_range()));
        let is_own = *name == self.vicinity.variable;
        let Some((low, high)) = range else {
            return if is_own { self.integral_up_to(value, body, name, name) } else { self.termwise(body, binding) };
        };
        match (self.varies(low) || self.varies(high), is_own || !self.varies(body)) {
            (false, true) => self.constant(value),
            (false, false) => self.termwise(body, binding),
            (true, true) if !self.varies(low) => {
                let start = self.regular(value, high)?.0;
                let integral = self.integral_up_to(value, body, name, high)?;
                self.refuse_logarithms(value, &integral)?;
                match (integral.valuation() > 0, integral.has_terms()) {
                    (true, _) if start == *low => Ok(integral),
                    (true, _) => {
                        let head = [body.clone(), Value::equation(name.clone(), Value::range(low.clone(), start))];
                        Ok(self.ring.add(self.constant(&Value::function("Int", head))?, integral)?)
                    }
                    (_, true) => unable(value),
                    _ => Err(Setback::NeedsTerms),
                }
            }
            _ => unable(value),
        }
    }

    fn integral_up_to(&mut self, value: &Value, body: &Value, name: &Value, end: &Value) -> Step<SeriesOver<C>> {
        let end = self.expand(end)?;
        let speed = self.derivative(value, &end)?;
        let height = self.with_binding(body, name, end)?;
        self.antiderivative(value, self.ring.mul(&height, &speed)?)
    }

    /// Integrates each coefficient by another variable. Where the expansion is not uniform over a range, the integrals of
    /// the later coefficients diverge. So the last one only stands for the remainder, and must be seen to converge.
    fn termwise(&mut self, body: &Value, binding: &Value) -> Step<SeriesOver<C>> {
        let series = self.expand(body).and_then(|series| self.trimmed(series))?;
        let has_remainder = series.order().is_some() && binding.as_equation().is_some();
        if !series.has_terms() {
            return if has_remainder { Err(Setback::NeedsTerms) } else { Ok(series) };
        }
        let length = series.numerators().iter().rposition(|numerator| !C::is_zero(numerator)).map_or(0, |at| at + 1);
        let mut coefficients = Vec::new();
        for offset in 0..length as i64 {
            let coefficient = self.coefficient(&series, series.valuation() + offset)?;
            let integral = self.context.call(&Value::symbol("int"), &[coefficient, binding.clone()])?;
            if integral.contains(&Value::INFINITY) && integral.as_call_of("int").is_none()
                || integral == Value::UNDEFINED
            {
                return unable(body);
            }
            coefficients.push(integral);
        }
        let Some(last) = coefficients.pop_if(|_| has_remainder) else {
            return self.of_values(series.valuation(), &coefficients, series.order());
        };
        if !self.may_converge(&last)? {
            return unable(body);
        } else if coefficients.is_empty() {
            return Err(Setback::NeedsTerms);
        }
        self.of_values(series.valuation(), &coefficients, Some(series.valuation() + coefficients.len() as i64))
    }

    /// Whether an integral that `int` has left has a float at a sample of its parameters. One of an unknown function is formal.
    fn may_converge(&mut self, integral: &Value) -> Result<bool> {
        let Some([integrand, _]) = integral.as_call_of("int") else { return Ok(true) };
        if integrand.any(|part| matches!(part, Value::Call(_)) && record_of(part).is_none()) {
            return Ok(true);
        }
        let samples = integral
            .free_variables()
            .into_iter()
            .zip(2..)
            .map(|(name, at)| Result::Ok((name, Value::ONE.div(&Value::Int(at))?)));
        let sampled = Substitution::new(samples.try_vec()?).apply_to_free(integral)?;
        let float = recovered(at_digits(self.context, 2, |context| context.float_value(&sampled)))?;
        Ok(float.is_some_and(|float| float.as_complex().is_some()))
    }
}
