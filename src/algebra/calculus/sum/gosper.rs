//! Gosper's algorithm: the antidifference of a hypergeometric term, where that is one too.

use super::geometric::size_of_ratio;
use super::rational::regular_offset;
use super::summand::in_factors;
use super::{Bounds, LONGEST_HEAD, Term};
use crate::algebra::calculus::limit::{Side, limit};
use crate::algebra::{Context, Ring, evalf::is_constant, normal};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number::Rational;
use crate::poly::{self, ore::Telescoper};
use std::slice::from_ref;

/// The rational `R` for which `R(k)*t(k)` is an antidifference of the term `t(k)`.
pub fn certificate(term: &Term, index: &Value) -> Result<Option<Value>> {
    let Some(quotient) = term.quotient(index)? else { return Ok(None) };
    let mut ring = Ring::new(from_ref(index), [&quotient])?;
    let Some(found) = Telescoper::find(&in_factors(&mut ring, &quotient)?, &Rational::ONE.into(), 0..=0)? else {
        return Ok(None);
    };
    ring.factored_value(&poly::factor(ring.reduce(found.certificate.to_fraction()?)?.into())?).map(Some)
}

/// The sum, with each end written by the term inside the range or by the one outside it.
pub fn candidates(context: &mut dyn Context, term: &Term, Bounds { index, low, high }: Bounds) -> Result<Vec<Value>> {
    let Some(certificate) = certificate(term, index)? else { return Ok(Vec::new()) };
    let before = normal(&certificate.mul(&term.rational)?)?;
    let after = normal(&certificate.add(&Value::ONE)?.mul(&term.rational)?)?;
    let mut ends = |point: &Value| -> Result<Vec<Value>> {
        let forms = [(&before, point.clone()), (&after, point.sub(&Value::ONE)?)];
        let values = forms.map(|(multiplier, point)| {
            super::recovered(term.at(multiplier, index, &point).and_then(|end| context.evaluate(&end)))
        });
        values.into_iter().filter_map(Result::transpose).try_vec()
    };
    // An infinite sum has its irregular terms added one by one.
    let head = if *high == Value::INFINITY { regular_offset(term, index, low)?.unwrap_or(0).max(0) } else { 0 };
    if head > LONGEST_HEAD {
        return Ok(Vec::new());
    }
    let starts = ends(&low.add(&head.into())?)?;
    let finishes = if *high != Value::INFINITY {
        ends(&high.add(&Value::ONE)?)?
    } else if is_constant(&term.ratio()?)? {
        limit(context, &term.at(&before, index, index)?, index, high, Side::Both)?.into_iter().collect()
    } else if size_of_ratio(&term.ratio()?)? == Some(-1) {
        vec![Value::ZERO]
    } else {
        Vec::new()
    };
    let head = Bounds { index, low, high }.add_up(context, &term.to_value(index)?, &head.into())?;
    finishes.iter().flat_map(|finish| starts.iter().map(|start| finish.sub(start)?.add(&head))).try_vec()
}
