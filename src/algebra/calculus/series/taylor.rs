//! The series of a call from the derivatives of its function.

use super::branches::REFLECTIONS;
use super::expander::{Expander, SeriesOver};
use super::{Coefficients, Step, unable};
use crate::algebra::calculus::diff::diff_in_operator_form;
use crate::algebra::evalf::Enclosure;
use crate::algebra::facts::{self, Signs};
use crate::algebra::functions::{Function, formula, record_of};
use crate::algebra::normal;
use crate::algebra::rational::univariate::recovered;
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number::Rational;
use std::slice::from_ref;

/// The precision at which a call must have a finite float.
const FINITE_BITS: u64 = 200;

/// Whether a value is infinite. A call may be, though it stays unevaluated.
fn is_singular(value: &Value) -> Result<bool> {
    let (mut calls, mut enclosure) = (Vec::new(), Enclosure::new(FINITE_BITS));
    value.walk(|part| calls.extend(record_of(part).map(|_| part.clone())));
    calls.iter().try_fold(value.contains(&Value::INFINITY) || value.contains(&Value::UNDEFINED), |found, call| {
        Ok(found || recovered(enclosure.of(call))?.is_none_or(|ball| ball.is_some_and(|ball| !ball.is_known())))
    })
}

/// Whether the value is made of assumed integers, or is assumed to be an integer over a small denominator.
fn is_on_lattice(value: &Value) -> Result<bool> {
    Ok(facts::is_discrete(value)? || !value.is_numeric() && facts::is_integer(&value.mul(&Value::Int(720_720))?)?)
}

/// Whether an argument may by assumption be one of a row of poles on the negative axis. Such a call stays unevaluated,
/// but is not generic.
fn may_be_in_row_of_poles(value: &Value, limits: &[Value], at: usize) -> Result<bool> {
    let Some((function, _)) = record_of(value) else { return Ok(false) };
    let point = &limits[at];
    if !facts::are_in_force() || !is_on_lattice(point)? || facts::remainder(point)?.is_some_and(|own| !own.is_zero()) {
        return Ok(false);
    }
    let is_pole = |place: i64| {
        let mut sample = limits.to_vec();
        sample[at] = Value::Int(place);
        recovered(function.apply(&sample))?.map_or(Ok(true), |own| is_singular(&own))
    };
    let is_odd = facts::remainder(&point.div(&2.into())?)?.is_some_and(|half| !half.is_zero());
    let signs = facts::signs(point)?;
    Ok((signs.meets(Signs::NEGATIVE) || signs.meets(Signs::ZERO) && is_pole(0)?)
        && is_pole(if is_odd { -3 } else { -2 })?)
}

impl<C: Coefficients> Expander<'_, C> {
    /// The positions of the arguments that vary.
    pub fn varying(&self, arguments: &[Value]) -> Vec<usize> {
        (0..arguments.len()).filter(|&at| self.varies(&arguments[at])).collect()
    }

    /// How many terms of an outer series matter, for this inner one.
    pub fn terms_needed(&self, inner: &SeriesOver<C>) -> usize {
        self.ring.terms().div_ceil(inner.valuation().max(1) as usize)
    }

    /// The sum of `coefficients[k] * inner^k`, known only as far as the coefficients go.
    pub fn power_series(&self, coefficients: &[Value], inner: &SeriesOver<C>) -> Step<SeriesOver<C>> {
        Ok(self.ring.compose(&self.of_values(0, coefficients, Some(coefficients.len() as i64))?, inner)?)
    }

    pub fn by_integration(&mut self, value: &Value, function: &Function, argument: &Value) -> Step<SeriesOver<C>> {
        let series = self.expand(argument)?;
        let side = if self.meets_cut(value)? { self.side_of_cut(value, &REFLECTIONS)? } else { REFLECTIONS[0] };
        let limit = if series.has_terms() && series.valuation() < 0 {
            self.limit_far_out(value, function, &series)?
        } else {
            formula(side, &[function.apply(&[self.regular(value, argument)?.0])?])?
        };
        let dummy = Value::fresh_name("u");
        let rule = function.derivative(from_ref(&dummy), 0)?.expect("a function given by an integral has a derivative");
        let inner = self.derivative(value, &series)?;
        let outer = self.with_binding(&rule, &dummy, series)?;
        let integral = self.antiderivative(value, self.ring.mul(&outer, &inner)?)?;
        Ok(self.ring.add(self.constant(&limit)?, integral)?)
    }

    /// The finite limit of a function whose argument has a pole.
    fn limit_far_out(&self, value: &Value, function: &Function, argument: &SeriesOver<C>) -> Step<Value> {
        let at_end = |sign: i64| function.apply(&[Value::INFINITY.mul(&sign.into())?]);
        let limit = match facts::sign(&self.coefficient(argument, argument.valuation())?)? {
            Some(sign) if self.vicinity.one_sided || argument.valuation() % (2 * self.root) == 0 => at_end(sign)?,
            _ if at_end(1)? == at_end(-1)? => at_end(1)?,
            _ => return unable(value),
        };
        if limit.contains(&Value::INFINITY) { unable(value) } else { Ok(limit) }
    }

    /// Taylor's formula.
    pub fn by_derivatives(&mut self, value: &Value) -> Step<SeriesOver<C>> {
        let Value::Call(call) = value else { return unable(value) };
        if self.varies(&call.head) {
            return unable(value);
        }
        let (mut limits, mut rests) = (call.arguments.clone(), Vec::new());
        for at in self.varying(&call.arguments) {
            let (limit, rest) = self.regular(value, &call.arguments[at])?;
            limits[at] = limit;
            rests.push((at, rest));
        }
        for (at, _) in &rests {
            if may_be_in_row_of_poles(value, &limits, *at)? {
                return unable(value);
            }
        }
        let (meets_cut, branch_order) = (self.meets_cut(value)?, self.branch_order(value, &limits)?);
        let (at, rest) = match (&rests[..], &branch_order) {
            ([only], None) => only,
            _ if meets_cut => return unable(value),
            ([only], _) => only,
            (_, None) => return self.in_several_arguments(value, &call.head, limits, rests),
            _ => return unable(value),
        };
        let dummy = Value::fresh_name("u");
        let limit = std::mem::replace(&mut limits[*at], dummy.clone());
        let (term, needed) = (Value::call(call.head.clone(), limits), self.terms_needed(rest));
        let Some(order) = branch_order.filter(|order| *order < needed.into()) else {
            let mut coefficients = self.taylor_coefficients(value, term, &dummy, &limit, needed)?;
            if meets_cut {
                let side = self.side_of_cut(value, &REFLECTIONS[..2])?;
                coefficients = coefficients.into_iter().map(|own| formula(side, &[own])).try_vec()?;
            }
            return self.power_series(&coefficients, rest);
        };
        // Only the terms below the singular part exist. They may settle a limit.
        let count = order.ceil().to_usize().expect("the order is positive and below a count");
        if count < needed && !self.vicinity.one_sided {
            return unable(value);
        }
        let remainder = self.whole_exponent(&(order * Rational::from(self.nonzero(rest.clone())?.valuation())))?;
        let coefficients = self.taylor_coefficients(value, term, &dummy, &limit, count)?;
        let polynomial = self.ring.compose(&self.of_values(0, &coefficients, None)?, rest)?;
        Ok(self.ring.add(polynomial, self.ring.big_o(remainder))?)
    }

    /// If the arguments go to a branch point, a positive power of the distance that bounds the singular part.
    fn branch_order(&self, value: &Value, limits: &[Value]) -> Step<Option<Rational>> {
        let Some((function, arguments)) = record_of(value) else { return Ok(None) };
        let Some(cut) = recovered((function.cut)(limits))?.flatten() else { return Ok(None) };
        if facts::sign(&cut)? != Some(0) || (function.cut)(arguments)?.is_none_or(|cut| !self.varies(&cut)) {
            return Ok(None);
        }
        match (function.branch_order)(limits)?.and_then(|order| order.as_rational()) {
            Some(order) if order.signum() <= 0 => unable(value),
            // A whole order comes with a logarithm, which any lower power bounds.
            Some(order) if order.is_integer() => Ok(Some(order - Rational::from(2).recip()?)),
            Some(order) => Ok(Some(order)),
            None => unable(value),
        }
    }

    /// The terms of degree `k` in the increments `h` are the coefficient of `s^k` in `f(limits + s*h)`.
    fn in_several_arguments(
        &mut self,
        value: &Value,
        head: &Value,
        mut arguments: Vec<Value>,
        rests: Vec<(usize, SeriesOver<C>)>,
    ) -> Step<SeriesOver<C>> {
        let (scale, mut increments) = (Value::fresh_name("s"), Vec::new());
        let count = rests.iter().map(|(_, rest)| self.terms_needed(rest)).fold(1, usize::max);
        for (at, rest) in rests {
            let increment = Value::fresh_name("h");
            arguments[at] = arguments[at].add(&scale.mul(&increment)?)?;
            increments.push((increment, rest));
        }
        let parts =
            self.taylor_coefficients(value, Value::call(head.clone(), arguments), &scale, &Value::ZERO, count)?;
        let polynomial = self.with_bindings(&Value::sum(parts)?, increments)?;
        Ok(self.ring.add(polynomial, self.ring.big_o(self.ring.terms() as i64))?)
    }

    fn taylor_coefficients(
        &mut self,
        value: &Value,
        mut term: Value,
        name: &Value,
        point: &Value,
        count: usize,
    ) -> Step<Vec<Value>> {
        let mut coefficients = Vec::new();
        for k in 0..count {
            if k > 0 {
                term = normal(&diff_in_operator_form(self.context, &term, name)?.div(&k.into())?)?;
            }
            match recovered(self.context.evaluate_at(&term, name, point))? {
                Some(coefficient) if !is_singular(&coefficient)? => coefficients.push(coefficient),
                _ => return unable(value),
            }
        }
        Ok(coefficients)
    }
}
