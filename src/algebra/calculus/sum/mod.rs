//! Sums and products, term by term or in closed form.
//!
//! A sum from `a` to `b` is `T(b + 1) - T(a)` for an antidifference `T`, also where `a > b`.

mod confirm;
mod definite;
mod geometric;
mod gosper;
mod harmonic;
mod hypergeometric;
mod product;
mod ranges;
mod rational;
mod summand;
mod term;

pub use definite::SumRecurrence;
pub use gosper::certificate;
pub use product::product;
pub use summand::Summand;
pub use term::Term;

use crate::algebra::evalf::{at_digits, evalf, has_float, without_floats};
use crate::algebra::functions::{apply, formula, rising_factorial};
use crate::algebra::rational::univariate::{is_rational_in, recovered};
use crate::algebra::simplify::simplify;
use crate::algebra::{Context, facts, numer_denom, zero};
use crate::expr::{Operator, ProductBuilder, Result, Substitution, SumBuilder, Value, digits};
use crate::limits;
use crate::number::Integer;
use std::slice::from_ref;

/// A sum with more terms than this is worth a try at a closed form.
const MANY_TERMS: i64 = 200;
/// How many terms may have to be taken apart before the others follow one rule.
const LONGEST_HEAD: i64 = 100;
/// Between two names, a closed form is tried on the ranges of up to this many terms.
const LONGEST_SHORT_RANGE: i64 = 8;
/// A closed form in floats that is still zero with this many more digits is taken to be zero.
const DIGITS_OF_ZERO: usize = 1000;
const MOST_GUARD_DIGITS: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub index: &'a Value,
    pub low: &'a Value,
    pub high: &'a Value,
}

impl Bounds<'_> {
    /// The number of terms, negative for reversed bounds, if it is known.
    fn count(&self) -> Result<Option<Integer>> {
        if self.low.infinite_sign().is_some() || self.high.infinite_sign().is_some() {
            return Ok(None);
        }
        Ok(match self.high.sub(self.low)? {
            span if span.is_integer() => span.as_integer().map(|span| span + Integer::ONE),
            span if self.low.is_numeric() => {
                crate::algebra::evalf::constant_floor(&span)?.map(|span| (span + Integer::ONE).max(Integer::ZERO))
            }
            _ => None,
        })
    }

    /// `(n, rest)` with `high - low = n + rest`, where the bounds hold several names and only the upper one holds `n`.
    fn span_in_one_name(&self) -> Result<Option<(Value, Value)>> {
        let names = self.names();
        if names.len() < 2 || names.contains(self.index) || *self.high == Value::INFINITY {
            return Ok(None);
        }
        for n in names.into_iter().filter(|name| !self.low.has_free(name)) {
            let rest = self.high.sub(self.low)?.sub(&n)?;
            if !rest.has_free(&n) {
                return Ok(Some((n, rest)));
            }
        }
        Ok(None)
    }

    /// Visits `count` terms from the lower bound on, or for a negative count the terms just below it.
    fn each_term(
        &self,
        context: &mut dyn Context,
        body: &Value,
        count: &Integer,
        mut visit: impl FnMut(Value) -> Result<()>,
    ) -> Result<()> {
        let count = count.to_i64().ok_or_else(|| limits::Fault::too_large("the range has too many terms"))?;
        for offset in count.min(0)..count.max(0) {
            limits::poll()?;
            visit(context.evaluate_at(body, self.index, &self.low.add(&offset.into())?)?)?;
        }
        Ok(())
    }

    fn add_up(&self, context: &mut dyn Context, body: &Value, count: &Integer) -> Result<Value> {
        let (mut total, sign) = (SumBuilder::new(), count.signum().into());
        self.each_term(context, body, count, |term| total.add_scaled(term, &sign))?;
        total.finish()
    }

    fn multiply_out(&self, context: &mut dyn Context, body: &Value, count: &Integer) -> Result<Value> {
        let mut total = ProductBuilder::new();
        let take = if count.is_negative() { ProductBuilder::divide } else { ProductBuilder::multiply };
        self.each_term(context, body, count, |factor| take(&mut total, factor))?;
        total.finish()
    }
}

/// `None` if there is no closed form to be found.
pub fn definite_sum(context: &mut dyn Context, body: &Value, bounds: Bounds) -> Result<Option<Value>> {
    let Bounds { index, low, high } = bounds;
    let is_numeric = || body.free_variables().iter().all(|name| name == index);
    if let Some(count) = bounds.count()? {
        if count.abs() > MANY_TERMS.into() && is_numeric() {
            let last = low.add(&(&count - Integer::ONE).into())?;
            let closed = guarded(context, body, |_| {
                let terms = Term::split(body, index)?;
                let sums = terms.iter().map(|term| term.geometric_sum(Bounds { high: &last, ..bounds }));
                sums.collect::<Result<Option<Vec<_>>>>()?.map(Value::sum).transpose()
            });
            if let Some(closed) = recovered(closed)?.flatten() {
                return Ok(Some(closed));
            }
        }
        return bounds.add_up(context, body, &count).map(Some);
    }
    if recovered(bounds.holds_pole(body))? == Some(true) {
        return Ok(None);
    }
    for method in [Bounds::sum_by_pieces, Bounds::sum_over_support] {
        if let Some(closed) = recovered(limits::deep(|| method(&bounds, context, body)))?.flatten() {
            return Ok(Some(closed));
        }
    }
    match (low.infinite_sign(), high.infinite_sign()) {
        (None, Some(1)) if let Some(closed) = zeta_value(context, body, bounds)? => Ok(Some(closed)),
        (None, Some(1)) if low.is_numeric() && is_numeric() => {
            guarded(context, body, |context| closed_form(context, body, bounds))
        }
        (None, None) if has_float(body) => formula_from_floats(context, body, bounds),
        (None, None) => match closed_form(context, body, bounds)? {
            Some(closed) => bounds.at_assumed_integers(context, body, closed),
            None => Ok(None),
        },
        (None, Some(1)) => closed_form(context, body, bounds),
        (Some(-1), None | Some(1)) => {
            let middle = if *high == Value::INFINITY { Value::ZERO } else { high.clone() };
            let mirrored = body.substitute_free(index, &index.neg()?)?;
            let below = closed_form(context, &mirrored, Bounds { index, low: &middle.neg()?, high: &Value::INFINITY })?;
            if *high != Value::INFINITY {
                return Ok(below);
            }
            // The two halves of a formal series would cancel.
            let above = closed_form(context, body, Bounds { low: &Value::ONE, ..bounds })?.filter(|_| is_numeric());
            below.zip(above).map(|(below, above)| below.add(&above)).transpose()
        }
        _ => Ok(None),
    }
}

/// The infinite sum of a multiple of `1/k^s`, for an `s` that is known to exceed 1 and is no integer.
fn zeta_value(context: &mut dyn Context, body: &Value, bounds: Bounds) -> Result<Option<Value>> {
    let (Bounds { index, low, .. }, mut s) = (bounds, Value::ZERO);
    let Some(first @ 1..LONGEST_HEAD) = low.as_i64() else { return Ok(None) };
    for (factor, times) in body.powers().filter(|own| own.0.has_free(index)) {
        let (base, exponent) = factor.as_binary(Operator::Power).unwrap_or((factor, &Value::ONE));
        if base != index || exponent.has_free(index) || factor != index && !times.is_integer() {
            return Ok(None);
        }
        s = s.sub(&exponent.mul(times)?)?;
    }
    if s.is_integer() || has_float(body) || !facts::is_positive(&s.sub(&Value::ONE)?)? {
        return Ok(None);
    }
    // A negative count takes away the terms below the lower bound.
    let head = bounds.add_up(context, body, &(1 - first).into())?;
    let all = context.evaluate_at(body, index, &Value::ONE)?.mul(&apply("Zeta", &[s])?)?;
    all.add(&head).map(Some)
}

/// A closed form with names in it. It stays exact if in floats its parts cancel at small values of the names.
fn formula_from_floats(context: &mut dyn Context, body: &Value, bounds: Bounds) -> Result<Option<Value>> {
    let Some(rounded) = closed_form(context, body, bounds)? else { return Ok(None) };
    let Some(exact) = closed_form(context, &without_floats(body)?, bounds)? else { return Ok(Some(rounded)) };
    let point = Substitution::new(exact.free_variables().into_iter().zip((3..).map(Value::Int)));
    let mut sample = |formula: &Value| evalf(&context.evaluate(&point.apply_to_free(formula)?)?);
    let excess = sample(&exact).and_then(|right| {
        let arguments = [sample(&rounded)?, right, (3 - digits() as i64).into()];
        evalf(&formula("abs(x - y) - 10^z*abs(y)", &arguments)?)
    });
    Ok(Some(if recovered(excess)?.and_then(|excess| excess.numeric_sign()) == Some(1) { exact } else { rounded }))
}

/// The value of a closed form. In floats its parts may cancel, so digits are added until it no longer changes.
fn guarded(
    context: &mut dyn Context,
    body: &Value,
    mut closed: impl FnMut(&mut dyn Context) -> Result<Option<Value>>,
) -> Result<Option<Value>> {
    if !has_float(body) {
        return closed(context);
    }
    let (mut guard, mut previous) = (10, None);
    while guard < MOST_GUARD_DIGITS {
        let precise = at_digits(context, digits() + guard, |context| closed(context)?.as_ref().map(evalf).transpose())?;
        let Some(value) = precise.as_ref().map(evalf).transpose()? else { break };
        if previous.as_ref() == Some(&value) && (!value.is_zero() || guard > DIGITS_OF_ZERO) {
            return Ok(Some(value));
        }
        (guard, previous) = (3 * guard, Some(value));
    }
    Ok(None)
}

fn closed_form(context: &mut dyn Context, body: &Value, bounds: Bounds) -> Result<Option<Value>> {
    if let Some(base) = harmonic::harmonic_numbers(body, bounds.index).first() {
        return Ok(recovered(harmonic::sum(context, body, base, bounds))?.flatten());
    }
    let mut parts = Vec::new();
    for term in Term::split(body, bounds.index)? {
        let term =
            if term.turns()?.map_or(Ok(false), |own| ranges::is_whole(&own))? { term.level(bounds.low)? } else { term };
        let part = match term.geometric_sum(bounds)? {
            None => recovered(beyond_geometric(context, &term, bounds))?.flatten(),
            part => part,
        };
        let Some(part) = part else { return Ok(None) };
        parts.push(part);
    }
    Ok(Some(Value::sum(parts)?).filter(|total| *total != Value::UNDEFINED))
}

fn beyond_geometric(context: &mut dyn Context, term: &Term, bounds: Bounds) -> Result<Option<Value>> {
    type Method = fn(&mut dyn Context, &Term, Bounds) -> Result<Vec<Value>>;
    let methods: [Method; 5] =
        [gosper::candidates, rational::candidates, hypergeometric::candidates, cancelled, definite::candidates];
    // Vandermonde's formula may give such as binomial(-1/2, n), where a recurrence gives plain factorials.
    let is_awkward =
        |part: &Value| matches!(part.as_call_of("binomial"), Some([top, _]) if top.numeric_sign() == Some(-1));
    let (body, mut awkward) = (term.to_value(bounds.index)?, None);
    let is_polynomial = is_rational_in(&written_out(&term.kernel)?, bounds.index);
    for method in methods {
        for closed in recovered(method(context, term, bounds))?.unwrap_or_default() {
            if bounds.confirms_sum(context, &body, &closed)? {
                let closed = match bounds.without_empty_ends(&closed)? {
                    Some(short) if bounds.confirms_sum(context, &body, &short)? => short,
                    _ => closed,
                };
                let has_false_pole = match holds_on_short_ranges(context, &body, &closed, bounds)? {
                    Some(true) => is_polynomial && has_natural_pole(&closed, bounds)?,
                    Some(false) => continue,
                    None => true,
                };
                if !has_false_pole && (!closed.any(is_awkward) || body.any(is_awkward)) {
                    return Ok(Some(closed));
                }
                awkward.get_or_insert(closed);
            }
        }
    }
    Ok(awkward)
}

/// With each `binomial(x, m)` for a natural `m` as a polynomial.
fn written_out(kernel: &Value) -> Result<Value> {
    kernel.rewrite(&mut |part| match part.as_call_of("binomial") {
        Some([top, bottom]) if let Some(count @ 0..LONGEST_HEAD) = bottom.as_i64() => {
            rising_factorial(&top.sub(&(count - 1).into())?, count)?.div(&apply("factorial", from_ref(bottom))?)
        }
        _ => Ok(part.clone()),
    })
}

/// Whether a binomial coefficient in a closed form is divided by what vanishes at a natural value of a bound's name.
fn has_natural_pole(closed: &Value, bounds: Bounds) -> Result<bool> {
    let is_binomial = |part: &Value| part.as_call_of("binomial").is_some();
    let below = numer_denom(closed)?.1;
    for name in bounds.names().iter().filter(|name| closed.any(is_binomial) && is_rational_in(&below, name)) {
        if rational::linear_factors(&below, name)?.zeros.iter().any(|zero| matches!(zero, Value::Int(0..))) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a closed form in several names of the bounds is right where they leave only a few terms. `None` if it has
/// no value at such a place.
fn holds_on_short_ranges(
    context: &mut dyn Context,
    body: &Value,
    closed: &Value,
    bounds: Bounds,
) -> Result<Option<bool>> {
    let Some((n, rest)) = bounds.span_in_one_name()? else { return Ok(Some(true)) };
    let (index, names, mut verdict) = (bounds.index, bounds.names(), Some(true));
    let mut others = Value::list([body.clone(), rest.clone(), bounds.low.clone()]).free_variables();
    others.retain(|name| *name != n && name != index);
    let sample =
        |(name, at): (Value, i64)| (name.clone(), Value::Int(2 * at + if names.contains(&name) { 6 } else { 211 }));
    let point = Substitution::new(others.into_iter().zip(0..).map(sample));
    for span in 0..LONGEST_SHORT_RANGE {
        let place = Value::Int(span).sub(&rest)?;
        let at = |part: &Value| point.apply_to_free(&part.substitute_free(&n, &place)?);
        let direct = at(bounds.low)
            .and_then(|low| Bounds { low: &low, ..bounds }.add_up(context, &at(body)?, &(span + 1).into()));
        let Some(direct) = recovered(direct)? else { continue };
        match recovered(context.evaluate_at(closed, &n, &place).and_then(|own| context.evaluate_with(&own, &point)))? {
            Some(claimed) if zero::full(&direct.sub(&claimed)?)? == zero::Verdict::NonZero => return Ok(Some(false)),
            Some(_) => {}
            None => verdict = None,
        }
    }
    Ok(verdict)
}

/// The sum of a term whose factorials cancel.
fn cancelled(context: &mut dyn Context, term: &Term, bounds: Bounds) -> Result<Vec<Value>> {
    if term.kernel.is_one() || term.step(bounds.index)?.is_none() {
        return Ok(Vec::new());
    }
    let mut plain = term.clone();
    (plain.rational, plain.kernel) = (simplify(&written_out(&term.kernel)?, false)?.mul(&term.rational)?, Value::ONE);
    if !is_rational_in(&plain.rational, bounds.index) {
        return Ok(Vec::new());
    }
    Ok(closed_form(context, &plain.to_value(bounds.index)?, bounds)?.into_iter().collect())
}

/// A `T` with `T(index + 1) - T(index) = body`.
pub fn indefinite_sum(context: &mut dyn Context, body: &Value, index: &Value) -> Result<Option<Value>> {
    let (mut parts, mut rest) = (Vec::new(), body.clone());
    while let Some(base) = harmonic::harmonic_numbers(&rest, index).first() {
        let Some((closed, simpler)) = harmonic::by_parts(context, &rest, base, index)? else { return Ok(None) };
        parts.push(closed);
        rest = simpler;
    }
    for term in Term::split(&rest, index)? {
        parts.push(match term.geometric_antidifference(index)? {
            Some(multiplier) => term.at(&multiplier, index, index)?,
            None if let Some(multiplier) = gosper::certificate(&term, index)? => {
                crate::algebra::normal(&multiplier.mul(&term.to_value(index)?)?)?
            }
            None => {
                let bounds = Bounds { index, low: &Value::ONE, high: &index.sub(&Value::ONE)? };
                let Some(part) =
                    recovered(rational::candidates(context, &term, bounds))?.and_then(|mut found| found.pop())
                else {
                    return Ok(None);
                };
                part
            }
        });
    }
    let closed = Value::sum(parts)?;
    Ok(confirm::confirms_antidifference(context, body, index, &closed)?.then_some(closed))
}
