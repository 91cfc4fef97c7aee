//! What the range and the assumptions prove of the terms: where they have a pole, where they have a kink, and where
//! they are zero.

use super::rational::linear_factors;
use super::{Bounds, Term, definite_sum};
use crate::algebra::facts::{self, Signs};
use crate::algebra::functions::{KnownFunctions, as_gamma_quotient, formula};
use crate::algebra::rational::univariate::{as_linear, recovered};
use crate::algebra::simplify::{is_outside_triangle, products_with_poles, simplify};
use crate::algebra::{Context, numer_denom};
use crate::expr::{Evaluator, Operator, Result, Value};

pub fn is_whole(value: &Value) -> Result<bool> {
    Ok(value.is_integer() || facts::is_integer(value)?)
}

pub fn claim_whole(value: &Value) -> Value {
    Value::form(Operator::TypeTest, [value.clone(), Value::symbol("integer")])
}

fn claim_order(low: &Value, high: &Value) -> Value {
    Value::form(Operator::LessEqual, [low.clone(), high.clone()])
}

/// Runs `work` under further claims. Those without a name, or with an infinite side, say nothing.
pub fn supposing<T>(claims: &[Value], work: impl FnOnce() -> Result<T>) -> Result<T> {
    match claims.split_first() {
        None => work(),
        Some((first, rest)) if first.free_variables().is_empty() || first.contains(&Value::INFINITY) => {
            supposing(rest, work)
        }
        Some((first, rest)) => facts::supposing(first.clone(), || supposing(rest, work)),
    }
}

fn is_at_most(low: &Value, high: &Value) -> Result<bool> {
    Ok(match (low.infinite_sign(), high.infinite_sign()) {
        (None, None) => low == high || facts::side(&high.sub(low)?)? == Some(1),
        (low, high) => low == Some(-1) || high == Some(1),
    })
}

/// With 0 for each binomial coefficient that the facts put outside Pascal's triangle.
fn without_zeros(value: &Value) -> Result<Value> {
    value.rewrite(&mut |part| Ok(if is_outside_triangle(part)? { Value::ZERO } else { part.clone() }))
}

/// Whether the facts make a closed form 0.
fn vanishes(closed: &Value) -> Result<bool> {
    let Some(branches) = closed.as_call_of("piecewise").filter(|own| own.len() % 2 == 0) else {
        let may_have_pole = |part: &Value| {
            part.as_call_of("factorial").is_some()
                || matches!(part.as_binary(Operator::Power), Some((Value::Int(0), _)))
        };
        return Ok(!closed.any(may_have_pole) && recovered(without_zeros(closed))?.is_some_and(|rest| rest.is_zero()));
    };
    branches.iter().step_by(2).try_fold(true, |all, condition| {
        let Some((left, right)) = condition.as_equation() else { return Ok(false) };
        Ok(all && !facts::signs(&left.sub(right)?)?.meets(Signs::ZERO))
    })
}

/// The argument of a function with a kink or a jump at 0.
fn kink(part: &Value) -> Option<&Value> {
    if let Some(("abs" | "signum" | "Heaviside", [argument])) = part.as_function() { Some(argument) } else { None }
}

impl Bounds<'_> {
    /// Whether the index is known to run through integers.
    fn is_over_integers(&self) -> Result<bool> {
        Ok(!self.names().contains(self.index) && (self.low.infinite_sign() == Some(-1) || is_whole(self.low)?))
    }

    /// What holds of the index within the range.
    fn claims(&self) -> Vec<Value> {
        let Self { index, low, high } = self;
        vec![claim_whole(index), claim_whole(high), claim_order(low, index), claim_order(index, high)]
    }

    /// Whether the assumptions put a pole of a term into the range.
    pub(super) fn holds_pole(&self, body: &Value) -> Result<bool> {
        if !facts::are_in_force() || !self.is_over_integers()? {
            return Ok(false);
        }
        for term in Term::split(body, self.index)? {
            let mut poles = linear_factors(&term.rational, self.index)?.poles;
            for (base, _) in term.kernel.powers().filter(|own| own.1.numeric_sign() == Some(1)) {
                let gammas = as_gamma_quotient(base)?.unwrap_or_default();
                let [(argument, 1)] = &gammas[..] else { continue };
                for end in [self.low, self.high].into_iter().filter(|end| end.infinite_sign().is_none()) {
                    let there = argument.substitute_free(self.index, end)?;
                    poles.extend((is_whole(&there)? && is_at_most(&there, &Value::ZERO)?).then(|| end.clone()));
                }
            }
            for pole in &poles {
                if is_whole(pole)? && is_at_most(self.low, pole)? && is_at_most(pole, self.high)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The sum of terms with `abs`, `max` or their kin, on each side of the kink by itself.
    pub(super) fn sum_by_pieces(&self, context: &mut dyn Context, body: &Value) -> Result<Option<Value>> {
        let Self { index, low, high } = *self;
        let body = body.rewrite(&mut |part| match part.as_function().filter(|_| part.has_free(index)) {
            Some(("max", pair @ [_, _])) => formula("(x + y + abs(x - y))/2", pair),
            Some(("min", pair @ [_, _])) => formula("(x + y - abs(x - y))/2", pair),
            _ => Ok(part.clone()),
        })?;
        let mut kinks = Vec::new();
        body.walk(|part| kinks.extend(kink(part).filter(|own| own.has_free(index)).map(|_| part.clone())));
        let Some(call) = kinks.last() else { return Ok(None) };
        if !self.is_over_integers()? || !is_at_most(low, &high.add(&Value::ONE)?)? {
            return Ok(None);
        }
        let plain = supposing(&self.claims(), || KnownFunctions.evaluate(call))?;
        if !plain.any(|part| kink(part).is_some() && part.has_free(index)) {
            let body = body.rewrite(&mut |part| Ok(if part == call { &plain } else { part }.clone()))?;
            return definite_sum(context, &crate::algebra::distribute(&body)?, *self);
        }
        let line = as_linear(&call.operands()[0], index)?.filter(|line| line.0.is_rational() && !line.0.is_zero());
        let Some((slope, offset)) = line else { return Ok(None) };
        let cut = formula("floor(-y/x)", &[slope, offset])?;
        if cut.as_call_of("floor").is_some() || !is_at_most(low, &cut)? || !is_at_most(&cut, high)? {
            return Ok(None);
        }
        let (before, after) = (cut.sub(&Value::ONE)?, cut.add(&Value::ONE)?);
        let mut total = context.evaluate_at(&body, index, &cut)?;
        for piece in [Bounds { high: &before, ..*self }, Bounds { low: &after, ..*self }] {
            let Some(part) = definite_sum(context, &body, piece)? else { return Ok(None) };
            total = total.add(&part)?;
        }
        Ok(Some(total).filter(|total| *total != Value::UNDEFINED))
    }

    /// Whether each factor of the term has a value all over the range.
    fn is_regular(&self, term: &Term) -> Result<bool> {
        supposing(&self.claims(), || {
            for (base, exponent) in term.kernel.powers() {
                let is_defined = match base.as_function() {
                    Some(("binomial", _)) => exponent.numeric_sign() == Some(1),
                    Some(("factorial", [argument])) => is_at_most(&Value::ZERO, argument)?,
                    _ => false,
                };
                if !is_defined {
                    return Ok(false);
                }
            }
            let below = numer_denom(&term.rational)?.1;
            Ok(!below.has_free(self.index) || !facts::signs(&below)?.meets(Signs::ZERO))
        })
    }

    /// Bounds within these, outside of which a binomial coefficient of the kernel is 0. A finite bound gives way only
    /// to one with other names: other zeros are in the reach of the recurrence.
    fn support(&self, kernel: &Value) -> Result<[Value; 2]> {
        let (index, names, mut ends) = (self.index, self.names(), [self.low.clone(), self.high.clone()]);
        for (base, _) in kernel.powers() {
            let Some([top, bottom]) = base.as_call_of("binomial") else { continue };
            for form in [bottom.clone(), top.sub(bottom)?] {
                let Some((Value::Int(slope @ (..=-1 | 1..)), offset)) = as_linear(&form, index)? else { continue };
                let (end, side) = (offset.mul(&(-slope.signum()).into())?, usize::from(slope < 0));
                let beyond = end.sub(&slope.signum().into())?;
                let (is_within, outside) = if slope > 0 {
                    (is_at_most(&ends[0], &end)?, claim_order(index, &beyond))
                } else {
                    (is_at_most(&end, &ends[1])?, claim_order(&beyond, index))
                };
                let is_new = end.free_variables().iter().any(|name| !names.contains(name))
                    || ends[side].free_variables().iter().any(|name| !end.has_free(name));
                if is_within
                    && (is_new || ends[side].infinite_sign().is_some())
                    && supposing(&[self.claims(), vec![outside]].concat(), || is_outside_triangle(base))?
                {
                    ends[side] = end;
                }
            }
        }
        Ok(ends)
    }

    /// The sum of the terms that the assumptions do not make 0.
    pub(super) fn sum_over_support(&self, context: &mut dyn Context, body: &Value) -> Result<Option<Value>> {
        let index = self.index;
        if !facts::are_in_force() || !body.any(|part| part.as_call_of("binomial").is_some()) {
            return Ok(None);
        }
        let [term] = &Term::split(body, index)?[..] else { return Ok(None) };
        if !self.is_over_integers()? || !self.is_regular(term)? {
            return Ok(None);
        }
        let [low, high] = &self.support(&term.kernel)?;
        if (low, high) == (self.low, self.high) {
            return Ok(None);
        } else if *high == Value::INFINITY {
            let shifted = body.substitute_free(index, &index.add(low)?)?;
            return super::closed_form(context, &shifted, Bounds { index, low: &Value::ZERO, high });
        }
        let Some(closed) = definite_sum(context, body, Bounds { index, low, high })? else { return Ok(None) };
        if is_at_most(low, high)? {
            return Ok(Some(closed));
        }
        // If the new bounds are reversed, all the terms are 0.
        let reversed =
            [claim_whole(self.high), claim_order(self.low, self.high), claim_order(&high.add(&Value::ONE)?, low)];
        for form in [simplify(&closed, false)?, closed.clone()] {
            if supposing(&reversed, || vanishes(&form))? {
                return Ok(Some(form));
            }
        }
        Ok(Some(Value::function("piecewise", [claim_order(low, high), closed, Value::ZERO])))
    }

    /// A form that holds at the assumed integers. One whose factorials may give 0/0 there is taken only as far as the
    /// terms confirm it, and what `simplify` makes of it.
    pub(super) fn at_assumed_integers(
        &self,
        context: &mut dyn Context,
        body: &Value,
        closed: Value,
    ) -> Result<Option<Value>> {
        let may_be_pole = |own: &Value| Ok(is_whole(own)? && !facts::is_positive(own)?);
        let is_safe = products_with_poles(&closed, may_be_pole)?.is_empty();
        let closed = self.with_exceptions(context, body, closed)?;
        if is_safe {
            return Ok(Some(closed));
        }
        let Some(short) = recovered(simplify(&closed, false))? else { return Ok(None) };
        if !self.confirms_at_integers(context, body, &short)? {
            return Ok(None);
        }
        Ok(Some(if short == closed || self.confirms_at_integers(context, body, &closed)? { closed } else { short }))
    }

    /// The closed form, with a case for each assumed integer at which a divisor is 0, where `simplify` would put a
    /// wrong value for the pole: it drops a binomial coefficient that the facts make 0, or takes the divisor into one.
    fn with_exceptions(&self, context: &mut dyn Context, body: &Value, closed: Value) -> Result<Value> {
        if !facts::are_in_force() || !closed.any(|part| part.as_call_of("binomial").is_some()) {
            return Ok(closed);
        }
        let Some(short) = recovered(without_zeros(&closed))? else { return Ok(closed) };
        let (index, mut below, mut cases) = (self.index, numer_denom(&closed)?.1, Vec::new());
        for name in below.free_variables() {
            if name == *index || !facts::is_integer(&name)? {
                continue;
            }
            let factors = linear_factors(&below, &name)?;
            below = factors.rest;
            for root in Value::set(factors.zeros).operands() {
                let gap = name.sub(&root)?;
                if !facts::is_discrete(&gap)? || !facts::signs(&gap)?.meets(Signs::ZERO) {
                    continue;
                }
                let all = Value::list([body.clone(), self.low.clone(), self.high.clone()]);
                let Some(there) = recovered(context.evaluate_at(&all, &name, &root))? else { continue };
                let [body, low, high] = &there.operands()[..] else { continue };
                let bounds = Bounds { index, low, high };
                if short == closed {
                    let claimed = simplify(&closed, false).and_then(|own| context.evaluate_at(&own, &name, &root));
                    if recovered(claimed.and_then(|own| bounds.confirms_sum(context, body, &own)))? != Some(false) {
                        continue;
                    }
                }
                let range = Value::equation(index.clone(), Value::range(low.clone(), high.clone()));
                // Where a term has a pole, there is no sum to tell.
                let Some(found) = recovered(definite_sum(context, body, bounds))? else { continue };
                cases.push(Value::equation(name.clone(), root));
                cases.push(found.unwrap_or_else(|| Value::function("sum", [body.clone(), range])));
            }
        }
        if cases.is_empty() {
            return Ok(closed);
        }
        cases.push(short);
        Ok(Value::function("piecewise", cases))
    }

    /// A closed form in the one name of the bounds, without such as `binomial(n, n + 1)`. Beside a parameter that may
    /// stand over a zero, so it stays.
    pub(super) fn without_empty_ends(&self, closed: &Value) -> Result<Option<Value>> {
        let names = self.names();
        if names.len() != 1 || closed.free_variables() != names || *self.high == Value::INFINITY {
            return Ok(None);
        }
        let claims = [claim_whole(&names[0]), claim_order(self.low, self.high)];
        Ok(recovered(supposing(&claims, || without_zeros(closed)))?.filter(|short| short != closed))
    }
}
