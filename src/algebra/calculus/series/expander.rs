//! The series of sums, products and powers.

use super::periods::{fails_periodically, vanishes_periodically};
use super::{Coefficients, Setback, Step, Vicinity, unable};
use crate::algebra::{Context, facts, functions};
use crate::expr::{self, Operator, Result, Value};
use crate::limits::{self, Fault, TryVec, deep};
use crate::number::Rational;
use crate::poly::series::{Domain, Series, SeriesRing};
use rustc_hash::FxHashMap;

pub type SeriesOver<C> = Series<<C as Domain>::Element>;

/// A term of a sum, and its numeric coefficient.
type ScaledTerm = (Value, Value);

/// Below this degree, a polynomial in a series is expanded term by term.
const LEAST_COMPOSED_DEGREE: i64 = 8;

pub struct Expander<'a, C: Coefficients> {
    pub context: &'a mut dyn Context,
    pub ring: &'a SeriesRing<'a, C>,
    pub vicinity: &'a Vicinity,
    /// The small quantity is this power of the local parameter.
    pub root: i64,
    /// A name for the logarithm of the small quantity.
    pub logarithm: Value,
    /// A call of which only the first terms are known.
    pub partly_known: Option<Value>,
    /// The names that vary, the variable first, and their series.
    names: Vec<Value>,
    bound: Vec<SeriesOver<C>>,
    /// By address, the shared nodes that have been expanded.
    known: FxHashMap<usize, (Value, SeriesOver<C>)>,
}

impl<'a, C: Coefficients> Expander<'a, C> {
    pub fn new(
        context: &'a mut dyn Context,
        ring: &'a SeriesRing<'a, C>,
        vicinity: &'a Vicinity,
        root: i64,
    ) -> Step<Self> {
        let (names, logarithm) = (vec![vicinity.variable.clone()], Value::fresh_name("logarithm"));
        let (bound, known) = (Vec::new(), FxHashMap::default());
        let mut own = Self { context, ring, vicinity, root, logarithm, partly_known: None, names, bound, known };
        own.bound.push(if vicinity.point == Value::INFINITY {
            ring.one().shifted(-root)?
        } else {
            ring.add(own.constant(&vicinity.point)?, ring.one().shifted(root)?)?
        });
        Ok(own)
    }

    pub fn varies(&self, value: &Value) -> bool {
        value.depends_on(&self.names)
    }

    /// The series of a value in which `name` stands for a series.
    pub fn with_binding(&mut self, value: &Value, name: &Value, series: SeriesOver<C>) -> Step<SeriesOver<C>> {
        self.with_bindings(value, vec![(name.clone(), series)])
    }

    pub fn with_bindings(&mut self, value: &Value, bindings: Vec<(Value, SeriesOver<C>)>) -> Step<SeriesOver<C>> {
        let count = self.names.len();
        for (name, series) in bindings {
            self.names.push(name);
            self.bound.push(series);
        }
        let outer = std::mem::take(&mut self.known);
        let result = self.expand(value);
        self.known = outer;
        self.names.truncate(count);
        self.bound.truncate(count);
        result
    }

    pub fn constant(&self, value: &Value) -> Step<SeriesOver<C>> {
        let (numerator, denominator) = self.ring.domain().read(value)?;
        Ok(self.ring.constant(numerator, &denominator)?)
    }

    /// The series with these coefficients from `t^valuation` on.
    pub fn of_values(&self, valuation: i64, coefficients: &[Value], order: Option<i64>) -> Step<SeriesOver<C>> {
        let terms = (valuation..).zip(coefficients).filter(|(_, value)| !value.is_zero());
        let fractions = terms.map(|(exponent, value)| Step::Ok((exponent, self.ring.domain().read(value)?)));
        Ok(self.ring.with_terms(fractions.try_vec()?, order)?)
    }

    pub fn coefficient(&self, series: &SeriesOver<C>, exponent: i64) -> Step<Value> {
        if series.order().is_some_and(|order| order <= exponent) {
            return Err(Setback::NeedsTerms);
        }
        let write = |numerator| self.ring.domain().write(numerator, series.denominator());
        Ok(series.numerator(exponent).map_or(Ok(Value::ZERO), write)?)
    }

    /// The coefficients that are not zero, with the exponents of the small quantity.
    pub fn terms_of(&self, series: &SeriesOver<C>) -> Result<Vec<(Value, Rational)>> {
        let mut terms = Vec::new();
        for (offset, numerator) in series.numerators().iter().enumerate().filter(|(_, part)| !C::is_zero(part)) {
            limits::poll()?;
            let exponent = Rational::new((series.valuation() + offset as i64).into(), self.root.into())?;
            terms.push((self.ring.domain().write(numerator, series.denominator())?, exponent));
        }
        terms.retain(|(coefficient, _)| !coefficient.is_zero());
        Ok(terms)
    }

    /// The series without the first terms whose coefficients are zero in disguise, as `ln(6) - ln(2) - ln(3)` is.
    pub fn trimmed(&self, mut series: SeriesOver<C>) -> Step<SeriesOver<C>> {
        while let Some(first) = series.numerators().first()
            && (self.ring.domain().is_hidden_zero(first)?
                || facts::are_in_force() && vanishes_periodically(&self.coefficient(&series, series.valuation())?)?)
        {
            series = self.ring.without_first_term(series)?;
        }
        Ok(series)
    }

    /// The series, if it has a first term.
    pub fn nonzero(&self, series: SeriesOver<C>) -> Step<SeriesOver<C>> {
        let series = self.trimmed(series)?;
        if facts::are_in_force() && series.has_terms() {
            let first = self.coefficient(&series, series.valuation())?;
            if fails_periodically(&first)? {
                return unable(&first);
            }
        }
        match (series.has_terms(), series.is_zero()) {
            (true, _) => Ok(self.ring.domain().check_divisor(&series.numerators()[0]).map(|()| series)?),
            (_, true) => Err(Fault::DivisionByZero.into()),
            _ => Err(Setback::NeedsTerms),
        }
    }

    pub fn quotient(&self, dividend: SeriesOver<C>, divisor: SeriesOver<C>) -> Step<SeriesOver<C>> {
        Ok(self.ring.div(dividend, &self.nonzero(divisor)?)?)
    }

    /// The first coefficient, and the series divided by its first term.
    pub fn normalized(&self, series: SeriesOver<C>) -> Step<(Value, SeriesOver<C>)> {
        let series = self.nonzero(series)?;
        let valuation = series.valuation();
        let first = self.ring.coefficient(&series, valuation)?;
        Ok((self.coefficient(&first, 0)?, self.ring.div(series.shifted(-valuation)?, &first)?))
    }

    /// The constant term and the rest.
    pub fn split_constant(&self, series: SeriesOver<C>) -> Step<(Value, SeriesOver<C>)> {
        let (value, constant) = (self.coefficient(&series, 0)?, self.ring.coefficient(&series, 0)?);
        Ok((value, self.ring.sub(series, constant)?))
    }

    pub fn expand(&mut self, value: &Value) -> Step<SeriesOver<C>> {
        if let Some(at) = self.names.iter().rposition(|name| name == value) {
            return Ok(self.bound[at].clone());
        }
        let key = value.shared_key().filter(|_| value.any_part(|part| part.header().is_some()));
        if let Some((_, known)) = key.and_then(|key| self.known.get(&key)) {
            return Ok(known.clone());
        }
        limits::poll()?;
        let series = deep(|| self.expand_node(value))?;
        self.known.extend(key.map(|key| (key, (value.clone(), series.clone()))));
        Ok(series)
    }

    fn expand_node(&mut self, value: &Value) -> Step<SeriesOver<C>> {
        match value {
            Value::Sum(sum) => {
                let (mut polynomial, mut others) = self.polynomial_terms(sum)?;
                if let Some(composed) = self.composed_terms(&mut others)? {
                    polynomial = self.ring.add(polynomial, composed)?;
                }
                if others.is_empty() {
                    Ok(polynomial)
                } else {
                    Ok(self.ring.add(polynomial, self.sum_of_terms(&others)?)?)
                }
            }
            Value::Product(_) => self.product(value),
            Value::Series(series) => self.of_series(series),
            _ if value.infinite_sign().is_some() || *value == Value::UNDEFINED => unable(value),
            _ if value.is_numeric() || value.is_name() || *value == Value::I => self.constant(value),
            Value::Call(_) if self.varies(value) => self.function(value),
            Value::Call(_) => self.constant(value),
            _ if let Some((base, exponent)) = value.as_binary(Operator::Power) => {
                self.general_power(value, base, exponent)
            }
            _ => Err(expr::Error::new("expected an algebraic expression, but received %1", [value.clone()]).into()),
        }
    }

    /// The series of the terms that are multiples of a power of the local parameter, and the other terms.
    fn polynomial_terms<'v>(&self, sum: &'v expr::Sum) -> Step<(SeriesOver<C>, Vec<&'v ScaledTerm>)> {
        let is_at_origin = self.vicinity.point.is_zero() && !self.names[1..].contains(&self.names[0]);
        let mut monomials: Vec<_> =
            Some((0, sum.constant())).filter(|(_, constant)| !constant.is_zero()).into_iter().collect();
        let mut others = Vec::new();
        for pair in sum.terms() {
            match pair.0.as_power().unwrap_or((&pair.0, &Value::ONE)) {
                (base, &Value::Int(exponent @ 1..=0xffff_ffff)) if is_at_origin && *base == self.names[0] => {
                    monomials.push((exponent * self.root, &pair.1));
                }
                _ => others.push(pair),
            }
        }
        let Some(&(first, _)) = monomials.first() else { return Ok((self.ring.zero(), others)) };
        let end = first + self.ring.terms() as i64;
        let kept = monomials.partition_point(|(exponent, _)| *exponent < end);
        let fractions =
            monomials[..kept].iter().map(|&(exponent, scale)| Step::Ok((exponent, self.ring.domain().read(scale)?)));
        Ok((self.ring.with_terms(fractions.try_vec()?, (kept < monomials.len()).then_some(end))?, others))
    }

    /// Takes out the terms of a long polynomial in one base that vanishes, such as `subs` makes of a series. Composing
    /// needs far fewer products than the powers do.
    fn composed_terms(&mut self, terms: &mut Vec<&ScaledTerm>) -> Step<Option<SeriesOver<C>>> {
        let Some(last) = terms.last().copied() else { return Ok(None) };
        let Some((base, &Value::Int(degree))) = last.0.as_power() else { return Ok(None) };
        if !(LEAST_COMPOSED_DEGREE..4 * terms.len() as i64).contains(&degree) {
            return Ok(None);
        }
        let inner = self.expand(base)?;
        if inner.valuation() < 1 || !inner.has_terms() {
            return Ok(None);
        }
        let mut coefficients = vec![Value::ZERO; degree as usize + 1];
        terms.retain(|(term, scale)| match term.as_power().unwrap_or((term, &Value::ONE)) {
            (own, &Value::Int(exponent)) if own == base && (1..=degree).contains(&exponent) => {
                coefficients[exponent as usize] = scale.clone();
                false
            }
            _ => true,
        });
        Ok(Some(self.ring.compose(&self.of_values(0, &coefficients, None)?, &inner)?))
    }

    /// Adds by halves, so that a long sum does not cost the square of its length.
    fn sum_of_terms(&mut self, terms: &[&ScaledTerm]) -> Step<SeriesOver<C>> {
        if let [(term, scale)] = terms {
            let series = self.expand(term)?;
            return Ok(if scale.is_one() { series } else { self.ring.mul(&self.constant(scale)?, &series)? });
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.sum_of_terms(left)?, self.sum_of_terms(right)?);
        Ok(self.ring.add(left, right)?)
    }

    pub fn product_of_powers(&mut self, coefficient: &Value, powers: &[(&Value, &Value)]) -> Step<SeriesOver<C>> {
        let mut product = self.constant(coefficient)?;
        // Dividing last keeps a polynomial numerator short while it is being multiplied.
        let (above, below): (Vec<_>, Vec<_>) = powers.iter().partition(|(_, e)| e.numeric_sign() == Some(1));
        for &(base, exponent) in above.into_iter().chain(below) {
            product = if let Value::Int(exponent) = *exponent {
                let base = self.expand(base)?;
                let base = if exponent < 0 { self.nonzero(base)? } else { base };
                self.ring.mul_by_power(product, &base, exponent)?
            } else {
                let power = self.general_power(&base.pow(exponent)?, base, exponent)?;
                self.ring.mul(&product, &power)?
            };
        }
        Ok(product)
    }

    fn general_power(&mut self, power: &Value, base: &Value, exponent: &Value) -> Step<SeriesOver<C>> {
        if self.varies(exponent) {
            return self.product(power);
        } else if !self.varies(base) {
            return self.constant(power);
        }
        let base = self.expand(base).and_then(|base| self.trimmed(base))?;
        let Some(fraction) = exponent.as_rational() else {
            if base.valuation() != 0 {
                return unable(power);
            }
            let (first, unit) = self.normalized(base)?;
            if first.contains(&self.logarithm) {
                return unable(power);
            }
            return self.scaled_power(first.pow(exponent)?, &first, &unit, exponent);
        };
        if base.is_zero() && !fraction.is_negative() {
            return Ok(base);
        }
        let valuation = base.valuation();
        let (first, unit) = self.normalized(base)?;
        let shift = self.whole_exponent(&(&fraction * Rational::from(valuation)))?;
        Ok(self
            .scaled_power(functions::simplified_root(&first, &fraction)?, &first, &unit, exponent)?
            .shifted(shift)?)
    }

    /// `(first*unit)^exponent`, from the principal value `scale` of `first^exponent`.
    fn scaled_power(&self, scale: Value, first: &Value, unit: &SeriesOver<C>, exponent: &Value) -> Step<SeriesOver<C>> {
        let jump = self.jump_of_logarithm(first, unit)?;
        let scale = scale.mul(&functions::apply("exp", &[jump.mul(exponent)?])?)?;
        Ok(self.ring.mul(&self.constant(&scale)?, &self.ring.pow_of_unit(unit, &self.constant(exponent)?)?)?)
    }

    /// An exponent of the local parameter, which has to be refined if this is a fraction.
    pub fn whole_exponent(&self, exponent: &Rational) -> Step<i64> {
        match (exponent.numer().to_i64(), exponent.denom().to_i64()) {
            (Some(whole), Some(1)) => Ok(whole),
            (Some(_), Some(order)) => Err(Setback::NeedsRoot(order)),
            _ => Err(Fault::too_large("an exponent of the series is too large").into()),
        }
    }

    fn of_series(&mut self, series: &expr::Series) -> Step<SeriesOver<C>> {
        let inner = self.expand(&series.variable)?;
        let (Some(first), Some(last)) = (series.terms.first(), series.terms.last()) else {
            return self.remainder(series, &inner);
        };
        let is_dense = last.1.abs_diff(first.1) < 4 * series.terms.len() as u64 + 64;
        if inner.valuation() > 0 && is_dense && !series.terms.iter().any(|(coefficient, _)| self.varies(coefficient)) {
            let mut coefficients = vec![Value::ZERO; (last.1 - first.1) as usize + 1];
            for (coefficient, exponent) in &series.terms {
                coefficients[(exponent - first.1) as usize] = coefficient.clone();
            }
            let outer = self.of_values(first.1, &coefficients, series.order)?;
            return Ok(self.ring.compose(&outer, &self.nonzero(inner)?)?);
        }
        for (coefficient, _) in series.terms.iter().filter(|_| series.order.is_some()) {
            // With a pole in place of a parameter, the terms that were left out need not be small.
            if self.varies(coefficient) && self.expand(coefficient)?.valuation() < 0 {
                return unable(coefficient);
            }
        }
        let (terms, remainder) = (self.expand(&series.to_polynomial()?)?, self.remainder(series, &inner)?);
        Ok(self.ring.add(terms, remainder)?)
    }

    /// The O-term of a series whose variable has become `inner`.
    fn remainder(&mut self, series: &expr::Series, inner: &SeriesOver<C>) -> Step<SeriesOver<C>> {
        match series.order {
            None => Ok(self.ring.zero()),
            Some(order) if inner.valuation() > 0 => {
                Ok(self.ring.mul(&self.ring.big_o(0), &self.ring.pow(&self.nonzero(inner.clone())?, order)?)?)
            }
            Some(order) => self.expand(&Value::function("O", [series.variable.powi(order)?])),
        }
    }
}
