//! Products with factors that are best expanded through their logarithms: exponentials, and factorials at infinity.

use super::expander::{Expander, SeriesOver};
use super::{Coefficients, Expansion, Step, Vicinity, unable};
use crate::algebra::facts;
use crate::algebra::functions::{self, Local, as_gamma_quotient, formula, record_of};
use crate::algebra::{expand, normal};
use crate::expr::{Operator, Result, Value};
use crate::limits::{TryVec, deep};
use crate::number::Rational;
use crate::number::theory::{bernoulli_in_turn, factorize};
use std::slice::from_ref;

/// The logarithm of a constant, with a rational factor split into primes so that such logarithms cancel.
pub fn split_logarithm(value: &Value) -> Result<Value> {
    let Some(number) = value.as_rational().filter(|q| q.signum() > 0 && q.numer().bits() + q.denom().bits() < 80)
    else {
        return functions::apply("ln", from_ref(value));
    };
    let mut summands = Vec::new();
    for (part, sign) in [(number.numer(), 1), (number.denom(), -1)] {
        for (prime, count) in factorize(part)? {
            summands.push(Value::function("ln", [prime.into()]).mul(&(sign * count as i64).into())?);
        }
    }
    Value::sum(summands)
}

/// `None` unless the value is a call of a hyperbolic function.
pub fn hyperbolic_in_exponentials(value: &Value) -> Result<Option<Value>> {
    let Some((function, [argument])) = record_of(value) else { return Ok(None) };
    let Local::Wave { hyperbolic: true, powers } = function.local else { return Ok(None) };
    let text = "((exp(x) - exp(-x))/2)^y*((exp(x) + exp(-x))/2)^z";
    formula(text, &[argument.clone(), powers[0].into(), powers[1].into()]).map(Some)
}

/// `exp(value)`, with each `c*ln(u)` in it turned into `u^c`.
fn exponential(value: &Value) -> Result<Value> {
    let (mut factors, mut rest) = (Vec::new(), Vec::new());
    for summand in expand(value)?.summands() {
        let logarithm = summand.powers().find(|(base, exponent)| exponent.is_one() && base.as_call_of("ln").is_some());
        match logarithm {
            Some((logarithm, _)) if let Some([base]) = logarithm.as_call_of("ln") => {
                let exponent = summand.div(logarithm)?;
                factors.push(
                    exponent
                        .as_rational()
                        .map_or_else(|| base.pow(&exponent), |e| functions::simplified_root(base, &e))?,
                );
            }
            _ => rest.push(summand.clone()),
        }
    }
    Value::product(factors)?.mul(&functions::apply("exp", &[Value::sum(rest)?])?)
}

impl Expansion {
    pub(super) fn scale(&self, vicinity: &Vicinity) -> Result<Value> {
        if self.log_scale.is_empty() {
            return Ok(Value::ONE);
        }
        let terms = self.log_scale.iter().map(|(coefficient, exponent)| coefficient.mul(&vicinity.power(exponent)?));
        exponential(&Value::try_sum(terms)?.substitute(&self.logarithm, &vicinity.logarithm()?)?)
    }

    /// 1 if the factor `exp(log_scale)` outgrows the first term's power, and -1 if that power outgrows it.
    pub fn scale_sign(&self) -> Result<Option<i64>> {
        match self.log_scale.first() {
            Some((first, exponent)) if exponent.is_negative() => sign_for_small(first, &self.logarithm),
            Some((first, _)) if let Some((_, exponent)) = self.terms.first() => {
                let power = normal(&first.div(&self.logarithm)?)?.add(&exponent.clone().into())?;
                Ok(facts::sign(&power)?.filter(|sign| *sign != 0).map(|sign| -sign))
            }
            _ => Ok(None),
        }
    }
}

/// The sign of `a*logarithm + b` where the logarithm is large and negative.
fn sign_for_small(value: &Value, logarithm: &Value) -> Result<Option<i64>> {
    let constant = value.substitute(logarithm, &Value::ZERO);
    let Ok(constant) = constant else { return Ok(None) };
    let slope = expand(&value.sub(&constant)?.div(logarithm)?)?;
    let leading = if slope.is_zero() { constant } else { slope.neg()? };
    match facts::sign(&leading)? {
        // An oscillating factor has a limit only if it decays.
        None if facts::sign(&functions::apply("Re", from_ref(&leading))?)? == Some(-1) => Ok(Some(-1)),
        None if facts::are_in_force() => {
            let ratio = exponential(&leading)?;
            let excess = if facts::is_real(&ratio)? { "x^2 - 1" } else { "abs(x) - 1" };
            Ok(facts::sign(&formula(excess, &[ratio])?)?.filter(|sign| *sign < 0))
        }
        sign => Ok(sign),
    }
}

/// One factor `exp(log_scale)` over another.
#[derive(PartialEq)]
enum Relative {
    /// It is this power of the local parameter.
    Shifted(i64),
    /// It is smaller than every power.
    Negligible,
}

impl<C: Coefficients> Expander<'_, C> {
    /// The series of a product, or of any value taken as one.
    pub fn product(&mut self, value: &Value) -> Step<SeriesOver<C>> {
        let (series, log_scale) = self.split_product(value)?;
        if log_scale.is_zero() {
            return Ok(series);
        }
        let first = self.coefficient(&log_scale, log_scale.valuation())?;
        if self.vicinity.one_sided && log_scale.valuation() < 0 && sign_for_small(&first, &self.logarithm)? == Some(-1)
        {
            return Ok(self.ring.big_o(self.ring.terms() as i64));
        }
        unable(value)
    }

    /// The value as `series * exp(log_scale)`.
    pub fn with_scale(&mut self, value: &Value) -> Step<(SeriesOver<C>, SeriesOver<C>)> {
        if self.vicinity.one_sided { self.split_product(value) } else { Ok((self.expand(value)?, self.ring.zero())) }
    }

    pub fn logarithm_of(&mut self, value: &Value) -> Step<SeriesOver<C>> {
        if let Some(logarithm) = self.stirling_quotient(value)?
            && !self.is_complex(&logarithm)?
        {
            return Ok(logarithm);
        }
        let (series, log_scale) = self.with_scale(value)?;
        if self.is_complex(&log_scale)? {
            return unable(value);
        }
        Ok(self.ring.add(self.ln(series)?, log_scale)?)
    }

    fn split_product(&mut self, value: &Value) -> Step<(SeriesOver<C>, SeriesOver<C>)> {
        let coefficient = if let Value::Product(product) = value { product.coefficient() } else { &Value::ONE };
        let (mut ordinary, mut logarithm) = (Vec::new(), self.ring.zero());
        let mut scaled = Vec::new();
        for (base, exponent) in value.powers() {
            if let Some((series, log_scale)) = self.split_factor(base)?
                && (exponent.is_integer() || !self.is_complex(&log_scale)?)
            {
                let name = Value::fresh_name("factor");
                scaled.push(self.with_binding(&name.pow(exponent)?, &name, series)?);
                logarithm = self.ring.add(logarithm, self.ring.mul(&self.constant(exponent)?, &log_scale)?)?;
                continue;
            }
            match self.logarithm_of_factor(base)? {
                // A root of exp(u) is exp(u/n) only on the principal branch.
                Some(part) if exponent.is_integer() || !self.is_complex(&part)? => {
                    logarithm = self.ring.add(logarithm, self.ring.mul(&self.constant(exponent)?, &part)?)?;
                }
                _ => ordinary.push((base, exponent)),
            }
        }
        let series = self.product_of_powers(coefficient, &ordinary)?;
        let series = scaled.iter().try_fold(series, |product, factor| self.ring.mul(&product, factor))?;
        if logarithm.is_zero() {
            return Ok((series, logarithm));
        }
        let mut log_scale = self.ring.polynomial_part(self.ring.truncate(logarithm.clone(), 0)?);
        let (constant, rest) = self.split_constant(self.ring.sub(logarithm, log_scale.clone())?)?;
        let (mut shift, mut free) = (0, constant.clone());
        if constant.contains(&self.logarithm) {
            let (varying, fixed): (Vec<_>, Vec<_>) =
                expand(&constant)?.summands().into_iter().partition(|term| term.contains(&self.logarithm));
            let varying = Value::sum(varying)?;
            free = Value::sum(fixed)?;
            match varying.div(&self.logarithm)?.as_rational() {
                Some(power) => shift = self.whole_exponent(&(power * Rational::from(self.root)))?,
                None => log_scale = self.ring.add(log_scale, self.constant(&varying)?)?,
            }
        }
        let factor = self.ring.mul(&self.constant(&exponential(&free)?)?, &self.ring.exp(&rest)?)?;
        Ok((self.ring.mul(&series, &factor)?.shifted(shift)?, log_scale))
    }

    /// A hyperbolic function of a large argument, written with exponentials.
    pub fn in_exponentials(&mut self, value: &Value) -> Step<Option<Value>> {
        if !self.vicinity.one_sided || !self.varies(value) {
            return Ok(None);
        }
        let Some(equal) = hyperbolic_in_exponentials(value)? else { return Ok(None) };
        let argument = self.expand(&value.operands()[0])?;
        Ok((argument.has_terms() && argument.valuation() < 0).then_some(equal))
    }

    /// A sum as `series * exp(log_scale)`, with the largest scale among its summands. `None` for another kind of factor,
    /// or if there is no scale, or no largest.
    fn split_factor(&mut self, base: &Value) -> Step<Option<(SeriesOver<C>, SeriesOver<C>)>> {
        if let Some(equal) = self.in_exponentials(base)? {
            return self.split_product(&equal).map(Some);
        }
        let may_have_scale = |part: &Value| matches!(part, Value::Call(_)) || part.as_binary(Operator::Power).is_some();
        if !self.vicinity.one_sided || !matches!(base, Value::Sum(_)) || !base.any(may_have_scale) || !self.varies(base)
        {
            return Ok(None);
        }
        let mut parts = deep(|| base.summands().iter().map(|part| self.split_product(part)).try_vec())?;
        while let Some(((_, first), others)) = parts.split_first() {
            let mut top = first.clone();
            for (_, scale) in others {
                if self.compare_scales(&top, scale)? == Some(Relative::Negligible) {
                    top = scale.clone();
                }
            }
            let (mut total, mut smaller) = (self.ring.zero(), Vec::new());
            for (series, scale) in parts {
                match self.compare_scales(&scale, &top)? {
                    Some(Relative::Shifted(shift)) => total = self.ring.add(total, series.shifted(shift)?)?,
                    Some(Relative::Negligible) => smaller.push((series, scale)),
                    None => return Ok(None),
                }
            }
            let total = self.trimmed(total)?;
            if smaller.is_empty() {
                return Ok(Some((total, top)));
            } else if !total.is_zero() {
                let remainder = self.ring.big_o(total.valuation().max(0) + self.ring.terms() as i64);
                return Ok(Some((self.ring.add(total, remainder)?, top)));
            }
            parts = smaller;
        }
        Ok(None)
    }

    /// How the factor with one logarithm stands to that with another, unless it is larger or that is not known.
    fn compare_scales(&self, own: &SeriesOver<C>, other: &SeriesOver<C>) -> Step<Option<Relative>> {
        let gap = self.trimmed(self.ring.sub(own.clone(), other.clone())?)?;
        if gap.is_zero() {
            return Ok(Some(Relative::Shifted(0)));
        }
        let first = self.coefficient(&gap, gap.valuation())?;
        if gap.valuation() < 0 {
            return Ok((sign_for_small(&first, &self.logarithm)? == Some(-1)).then_some(Relative::Negligible));
        }
        let power = normal(&first.div(&self.logarithm)?)?.as_rational();
        power.map(|power| self.whole_exponent(&(power * Rational::from(self.root))).map(Relative::Shifted)).transpose()
    }

    /// Whether a power is one of a large or small quantity, with an exponent that is no rational number.
    fn has_symbolic_order(&mut self, base: &Value) -> Step<bool> {
        if !self.vicinity.one_sided || !self.varies(base) {
            return Ok(false);
        }
        let (series, log_scale) = self.split_product(base)?;
        Ok(!log_scale.is_zero() || self.nonzero(series)?.valuation() != 0)
    }

    /// A logarithm, not always the principal one.
    fn logarithm_of_factor(&mut self, base: &Value) -> Step<Option<SeriesOver<C>>> {
        if let Some((inner, power)) = base.as_binary(Operator::Power)
            && (self.varies(power) || self.has_symbolic_order(inner)?)
        {
            let (logarithm, power) = (self.logarithm_of(inner)?, self.expand(power)?);
            return Ok(Some(self.ring.mul(&power, &logarithm)?));
        } else if let Some([argument]) = base.as_call_of("exp").filter(|_| self.varies(base)) {
            return self.expand(argument).map(Some);
        }
        self.stirling_quotient(base)
    }

    /// The logarithm of a quotient of gamma functions whose varying arguments all go to infinity.
    pub fn stirling_quotient(&mut self, value: &Value) -> Step<Option<SeriesOver<C>>> {
        let Some(gammas) = as_gamma_quotient(value)?.filter(|_| self.vicinity.one_sided && self.varies(value)) else {
            return Ok(None);
        };
        let mut total = self.ring.zero();
        for (argument, exponent) in gammas {
            let part = if self.varies(&argument) {
                let argument = self.expand(&argument)?;
                if !self.grows(&argument)? {
                    return Ok(None);
                }
                self.stirling(argument)?
            } else {
                // GAMMA(k + 1) would be expanded to k*GAMMA(k), which has no value at 0.
                let is_shifted = !argument.free_variables().is_empty()
                    && functions::split_shift(&argument)?.is_some_and(|(_, shift)| shift > 0);
                self.constant(&split_logarithm(&formula(
                    if is_shifted { "(x - 1)!" } else { "GAMMA(x)" },
                    &[argument],
                )?)?)?
            };
            total = self.ring.add(total, self.ring.mul(&self.ring.ratio(exponent, 1)?, &part)?)?;
        }
        Ok(Some(total))
    }

    /// Whether a series goes to plus infinity.
    pub fn grows(&self, series: &SeriesOver<C>) -> Step<bool> {
        let has_pole = self.vicinity.one_sided && series.has_terms() && series.valuation() < 0;
        Ok(has_pole && facts::sign(&self.coefficient(series, series.valuation())?)? == Some(1))
    }

    /// The sum of `bernoulli(2*k)/divisor(2*k) * z^(-2*k)` for `k` from 1.
    pub fn bernoulli_tail(&self, z: &SeriesOver<C>, divisor: impl Fn(usize) -> usize) -> Step<SeriesOver<C>> {
        let mut coefficients = Vec::new();
        for k in 1..=self.ring.terms() / 2 + 1 {
            coefficients.push(bernoulli_in_turn(2 * k)?.divide(&divisor(2 * k).into())?.into());
        }
        let outer = self.of_values(1, &coefficients, Some(coefficients.len() as i64 + 1))?;
        Ok(self.ring.compose(&outer, &self.ring.pow(z, -2)?)?)
    }

    /// `Psi(order, z)` for a large `z`: the series of `Psi(z)`, differentiated term by term.
    pub fn polygamma(&self, order: i64, z: &SeriesOver<C>) -> Step<SeriesOver<C>> {
        let mut coefficients = Vec::new();
        for k in 0..=self.ring.terms() + 1 {
            let bernoulli = if k == 1 { Rational::new(1.into(), 2.into())? } else { bernoulli_in_turn(k)? };
            coefficients.push(formula("(-1)^(z - 1)*x*(y + z - 1)!/y!", &[bernoulli.into(), k.into(), order.into()])?);
        }
        let outer = self.of_values(order, &coefficients, Some(order + coefficients.len() as i64))?;
        Ok(self.ring.compose(&outer, &self.ring.pow(z, -1)?)?)
    }

    /// `lnGAMMA(z)` for a large `z`.
    pub fn stirling(&self, z: SeriesOver<C>) -> Step<SeriesOver<C>> {
        let ring = self.ring;
        let logarithms = Value::function("ln", [Value::Int(2)]).add(&Value::function("ln", [Value::PI]))?;
        let main = ring.mul(&ring.sub(z.clone(), ring.ratio(1, 2)?)?, &self.ln(z.clone())?)?;
        let tail = ring.mul(&z, &self.bernoulli_tail(&z, |n| n * (n - 1))?)?;
        Ok(ring.add(ring.add(ring.sub(main, z)?, self.constant(&logarithms.div(&Value::Int(2))?)?)?, tail)?)
    }
}
