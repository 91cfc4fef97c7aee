//! Assumptions: the one table of facts about names, and the questions that the rest of the algebra asks of it.
//!
//! A table is in force only within [`Facts::scope`]. Elsewhere the questions have answers for constants alone, so an
//! algorithm that gives a name a new meaning, as by putting `1/x` for `x`, cannot be misled.

mod claims;
mod integers;
mod linear;
mod prover;
mod signs;

pub use claims::Claim;
pub use linear::{Linear, Point};
pub use signs::Signs;

use super::distribute;
use super::evalf::{constant_sign, is_real_constant};
use super::functions::looks_negative;
use super::rational::univariate::recovered;
use crate::expr::{Result, Substitution, Value};
use crate::number::Rational;
use prover::{Prover, is_small};
use std::cell::RefCell;
use std::rc::Rc;

/// It ends the name of what an assumed name stood for before it was cleared.
const RETIRED: char = '~';

fn is_retired(name: &Value) -> bool {
    name.as_text().is_some_and(|text| text.ends_with(RETIRED))
}

thread_local! {
    static IN_FORCE: RefCell<Option<Facts>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub struct Facts(Option<Rc<[Rc<Claim>]>>);

impl Facts {
    fn of(claims: Vec<Rc<Claim>>) -> Self {
        Self((!claims.is_empty()).then(|| claims.into()))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn claims(&self) -> &[Rc<Claim>] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The claims as they were typed, in a list.
    pub fn to_value(&self) -> Value {
        Value::list(self.claims().iter().map(|claim| claim.typed.clone()))
    }

    pub fn with(&self, claims: Vec<Claim>) -> Self {
        Self::of(self.claims().iter().cloned().chain(claims.into_iter().map(Rc::new)).collect())
    }

    /// Whether there is a claim about a name in the value.
    pub fn bear_on(&self, value: &Value) -> bool {
        let is_assumed = |name: &Value| self.claims().iter().any(|claim| claim.names.contains(name));
        !self.is_empty() && value.any_within(|part| part.is_variable() && is_assumed(part))
    }

    /// The claims that a chain of shared names links to these names, and all the names that they reach.
    pub fn around(&self, mut names: Vec<Value>) -> (Vec<&Rc<Claim>>, Vec<Value>) {
        let (mut linked, mut others) = (Vec::new(), Vec::from_iter(self.claims()));
        while let Some(at) = others.iter().position(|claim| claim.names.iter().any(|name| names.contains(name))) {
            names = Value::set(names.into_iter().chain(others[at].names.clone())).operands();
            linked.push(others.remove(at));
        }
        (linked, names)
    }

    /// With nothing known of these names. What they implied of others stays: `0 < x` and `x < y` keep `y` positive.
    pub fn without(&self, names: &[Value]) -> Result<Self> {
        let is_gone = |name: &Value| names.contains(name) || is_retired(name);
        let (linked, reached) = self.around(names.to_vec());
        if linked.is_empty() {
            return Ok(self.clone());
        }
        let mut kept = self.claims().to_vec();
        kept.retain(|claim| !linked.iter().any(|own| Rc::ptr_eq(own, claim)));
        let retired = |name: &Value| Value::fresh_name(&format!("{}{RETIRED}", name.as_text().unwrap_or("entry")));
        let renaming = Substitution::new(names.iter().map(|name| (name.clone(), retired(name))));
        for claim in linked.iter().filter(|_| !reached.iter().all(is_gone)) {
            kept.push(Rc::new(Claim::assumed(renaming.apply_to_free(&claim.typed)?)?));
        }
        Ok(Self::of(kept))
    }

    /// The table that is left when the claims that `inner` added to `outer` end. Other changes since then stay.
    pub fn after(&self, outer: &Self, inner: &Self) -> Self {
        let holds = |claims: &[Rc<Claim>], claim: &Claim| claims.iter().any(|own| own.typed == claim.typed);
        let (before, passing) = inner.claims().split_at(outer.claims().len());
        // A claim on a retired name may be what is left of a passing one.
        let is_new = |claim: &Claim| !holds(passing, claim) && !claim.names.iter().any(is_retired);
        Self::of(self.claims().iter().filter(|claim| holds(before, claim) || is_new(claim)).cloned().collect())
    }

    /// The value with a constant for each name that is assumed to equal one.
    pub fn pinned(&self, value: &Value) -> Result<Value> {
        let sides = self.claims().iter().filter_map(|claim| claim.typed.as_equation());
        let sides = sides.flat_map(|(left, right)| [(left, right), (right, left)]);
        let pins = Vec::from_iter(sides.filter(|(name, own)| name.is_variable() && own.free_variables().is_empty()));
        pins.into_iter().try_fold(value.clone(), |value, (name, own)| value.substitute_free(name, own))
    }

    /// Runs `work` with this table in force.
    pub fn scope<T>(&self, work: impl FnOnce() -> T) -> T {
        let _outer = Outer(IN_FORCE.replace(Some(self.clone())));
        work()
    }

    fn prover(&self, about: &Value) -> Prover<'_> {
        Prover::new(self.around(about.free_variables()).0.into_iter().flat_map(|claim| &claim.facts).collect())
    }

    /// Whether the claims about the names in a value are shown to exclude each other.
    pub fn are_contradictory(&self, about: &Value) -> Result<bool> {
        for fact in self.around(about.free_variables()).0.into_iter().flat_map(|claim| &claim.facts) {
            let mut others = self.prover(&fact.value);
            others.facts.retain(|other| !std::ptr::eq(*other, fact));
            if others.verdict(&fact.value, fact.kind)? == Some(false) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Values of atoms at which the value may have that sign. Only the linear part of the facts is sure to hold there.
    pub fn point(&self, value: &Value, signs: Signs) -> Result<Option<Point>> {
        if is_small(value) { self.prover(value).point(&Linear::of(value)?, signs) } else { Ok(None) }
    }
}

/// Puts back the table that was in force.
struct Outer(Option<Facts>);

impl Drop for Outer {
    fn drop(&mut self) {
        IN_FORCE.set(self.0.take());
    }
}

/// Runs `work` with no table in force.
pub fn unaware<T>(work: impl FnOnce() -> T) -> T {
    let _outer = Outer(IN_FORCE.take());
    work()
}

/// Runs `work` with one more claim in force.
pub fn supposing<T>(claim: Value, work: impl FnOnce() -> Result<T>) -> Result<T> {
    IN_FORCE.with_borrow(Option::clone).unwrap_or_default().with(vec![Claim::assumed(claim)?]).scope(work)
}

pub fn are_in_force() -> bool {
    IN_FORCE.with_borrow(Option::is_some)
}

/// `None` if no table is in force, or if the question fails.
fn ask<T>(about: &Value, question: impl FnOnce(&mut Prover) -> Result<T>) -> Result<Option<T>> {
    let Some(facts) = IN_FORCE.with_borrow(Option::clone) else { return Ok(None) };
    recovered(unaware(|| question(&mut facts.prover(about))))
}

/// The signs that a value may have where it is defined. Without a table nothing is known, even of a constant.
pub fn signs(value: &Value) -> Result<Signs> {
    Ok(ask(value, |prover| prover.signs(value))?.unwrap_or(Signs::ANY))
}

/// -1, 0 or 1.
pub fn sign(value: &Value) -> Result<Option<i64>> {
    constant_sign(value)?.map_or_else(|| Ok(signs(value)?.sign()), |sign| Ok(Some(sign)))
}

/// -1, 0 or 1, such that the product with the value is its size.
pub fn side(value: &Value) -> Result<Option<i64>> {
    constant_sign(value)?.map_or_else(|| Ok(signs(value)?.side()), |sign| Ok(Some(sign)))
}

pub fn is_positive(value: &Value) -> Result<bool> {
    Ok(sign(value)? == Some(1))
}

pub fn is_real(value: &Value) -> Result<bool> {
    Ok(is_real_constant(value)? || signs(value)?.is_real())
}

/// The `r` from 0 to below 1 for which `value - r` is an integer. Without a table it is never known.
pub fn remainder(value: &Value) -> Result<Option<Rational>> {
    Ok(ask(value, |prover| prover.remainder(value))?.flatten())
}

/// Without a table it is never known.
pub fn is_integer(value: &Value) -> Result<bool> {
    Ok(remainder(value)?.is_some_and(|remainder| remainder.is_zero()))
}

/// Whether the value has names, and all are assumed to be integers.
pub fn is_discrete(value: &Value) -> Result<bool> {
    let names = value.free_variables();
    names.iter().try_fold(!names.is_empty(), |all, name| Ok(all && is_integer(name)?))
}

/// Whether the value is sure to be one of 0, -1, -2, ..., where `GAMMA` has its poles.
pub fn is_nonpositive_integer(value: &Value) -> Result<bool> {
    Ok(is_integer(value)? && signs(value)?.is_within(Signs::NONPOSITIVE))
}

/// Whether a claim holds always, or never.
pub fn verdict(claim: &Claim) -> Result<Option<bool>> {
    let mut is_proved = claim.is_exact;
    for fact in &claim.facts {
        match ask(&fact.value, |prover| prover.verdict(&fact.value, fact.kind))?.flatten() {
            Some(false) => return Ok(Some(false)),
            verdict => is_proved &= verdict.is_some(),
        }
    }
    Ok(is_proved.then_some(true))
}

/// `(m, rest)` with `value = m*unit + rest`, where `m` is an integer that has names in it.
pub fn whole_multiple(value: &Value, unit: &Value) -> Result<Option<(Value, Value)>> {
    if !are_in_force() || !value.is_scalar() || !is_small(value) {
        return Ok(None);
    }
    let mut summands = distribute(&value.div(unit)?)?.summands();
    summands.retain(|summand| !summand.free_variables().is_empty());
    let mut whole = Vec::new();
    // The terms of n*(n + 1)/2 are an integer only together.
    for (at, part) in [Value::sum(summands.clone())?].into_iter().chain(summands).enumerate() {
        if let Some(remainder) = remainder(&part)? {
            whole.push(part.sub(&remainder.into())?);
            if at == 0 {
                break;
            }
        }
    }
    let whole = Value::sum(whole)?;
    (!whole.is_zero()).then(|| Ok((whole.clone(), distribute(&value.sub(&whole.mul(unit)?)?)?))).transpose()
}

/// `(-1)^exponent`, without the even part of the exponent.
pub fn alternating(exponent: &Value) -> Result<Value> {
    let rest = whole_multiple(exponent, &2.into())?.map_or_else(|| exponent.clone(), |split| split.1);
    Value::MINUS_ONE.pow(&if looks_negative(&rest) && is_integer(&rest)? { rest.neg()? } else { rest })
}

/// The floor of a value that lies between two integers, or at a fixed distance from one.
pub fn floor(value: &Value) -> Result<Option<Value>> {
    let found = ask(value, |prover| {
        if let Some(remainder) = prover.remainder(value)? {
            return value.sub(&remainder.into()).map(Some);
        } else if !is_small(value) || !prover.signs(value)?.is_real() {
            return Ok(None);
        }
        let form = Linear::of(value)?;
        let Some(point) = prover.point(&form, Signs::REAL)? else { return Ok(None) };
        let floor = Value::from(form.at(&point).floor());
        let excess = value.sub(&floor)?;
        let is_between = prover.signs(&excess)?.is_within(Signs::NONNEGATIVE)
            && prover.signs(&excess.sub(&Value::ONE)?)? == Signs::NEGATIVE;
        Ok(is_between.then_some(floor))
    });
    Ok(found?.flatten())
}
