//! Sums of rational functions with rational poles: harmonic numbers, zeta values, polygamma and polylogarithms.

use super::geometric::size_of_ratio;
use super::{Bounds, LONGEST_HEAD, Term, closed_form};
use crate::algebra::calculus::limit::signed_infinity;
use crate::algebra::calculus::series::{Vicinity, series};
use crate::algebra::functions::{apply, formula};
use crate::algebra::rational::univariate::as_linear;
use crate::algebra::{Context, Ring, normal, zero};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::poly;
use std::slice::from_ref;

/// The sum of `(-1)^k/(k + x)^y` over the natural `k`.
const ALTERNATING_TAIL: &str = "(Psi(y - 1, x/2) - Psi(y - 1, (x + 1)/2))/((-2)^y*(y - 1)!)";

/// The roots of the linear factors of the numerator and of the denominator, each as often as it occurs.
pub struct LinearFactors {
    pub zeros: Vec<Value>,
    pub poles: Vec<Value>,
    /// The function divided by the monic linear factors.
    pub rest: Value,
}

pub fn linear_factors(function: &Value, index: &Value) -> Result<LinearFactors> {
    let mut ring = Ring::new(from_ref(index), [function])?;
    let factored = poly::factor(ring.factored(function)?)?;
    let mut found = LinearFactors { zeros: Vec::new(), poles: Vec::new(), rest: Value::ONE };
    for factor in ring.factored_value(&factored)?.multiplicands() {
        let (base, exponent) = factor.as_power().unwrap_or((&factor, &Value::ONE));
        found.rest = found.rest.mul(&match (as_linear(base, index)?, exponent) {
            (Some((slope, constant)), &Value::Int(times @ -1000..=1000)) if !slope.is_zero() => {
                let roots = if times > 0 { &mut found.zeros } else { &mut found.poles };
                roots
                    .extend(std::iter::repeat_n(normal(&constant.div(&slope)?.neg()?)?, times.unsigned_abs() as usize));
                slope.powi(times)?
            }
            _ => factor.clone(),
        })?;
    }
    Ok(found)
}

/// The last of the roots that lies a whole number of steps from `low`, as that number.
pub fn last_offset(roots: &[Value], low: &Value) -> Option<i64> {
    roots.iter().filter_map(|root| root.sub(low).ok()?.as_i64()).max()
}

/// After how many steps from `low` the term is defined for good, and each value follows from the one before by its
/// step. `None` if that is always so.
pub fn regular_offset(term: &Term, index: &Value, low: &Value) -> Result<Option<i64>> {
    let mut poles = linear_factors(&term.rational, index)?.poles;
    for factor in term.step_factors(index)?.unwrap_or_default() {
        poles.extend(linear_factors(&factor, index)?.poles);
    }
    Ok(last_offset(&poles, low).map(|last| last.saturating_add(1)))
}

/// The sum of `ratio^k/(k - pole)^order` from `start` on, less a constant that does not depend on the start or, for
/// simple poles, on the pole. It is the whole sum, or one of two whose difference is that.
fn tail(ratio: &Value, pole: &Value, order: i64, start: &Value, is_whole: bool) -> Result<Option<Value>> {
    let first = start.sub(pole)?;
    let arguments = [first.clone(), order.into(), ratio.clone()];
    Ok(Some(match (ratio.is_one(), pole.is_integer(), order) {
        (true, true, 1) => formula("-harmonic(x - 1)", &arguments)?,
        (true, true, _) => formula("Zeta(y) - harmonic(x - 1, y)", &arguments)?,
        (true, false, 1) => formula("-Psi(x) - gamma", &arguments)?,
        (true, false, _) => formula("(-1)^y*Psi(y - 1, x)/(y - 1)!", &arguments)?,
        (false, true, _) if let Value::Int(first @ 1..1000) = first => {
            let whole =
                if order == 1 { formula("-ln(1 - z)", &arguments)? } else { apply("polylog", &arguments[1..])? };
            let skipped = Value::try_sum((1..first).map(|k| ratio.powi(k)?.div(&Value::Int(k).powi(order)?)))?;
            whole.sub(&skipped)?.mul(&ratio.pow(pole)?)?
        }
        (false, ..) if *ratio == Value::MINUS_ONE => {
            let sum = if is_whole { alternating_value(&first, order)? } else { formula(ALTERNATING_TAIL, &arguments)? };
            sum.mul(&ratio.pow(start)?)?
        }
        _ => return Ok(None),
    }))
}

/// [`ALTERNATING_TAIL`], in plainer constants where there are any.
fn alternating_value(first: &Value, order: i64) -> Result<Value> {
    let arguments = [first.clone(), order.into()];
    let fraction = first.as_rational().filter(|own| !own.is_integer());
    match (fraction.map(|own| (own.floor().to_i64(), own.denom().to_i64())), order) {
        (Some((Some(steps), _)), _) if steps != 0 && steps.unsigned_abs() < LONGEST_HEAD as u64 => {
            let nearer = first.sub(&steps.signum().into())?;
            (if steps > 0 { &nearer } else { first }).powi(-order)?.sub(&alternating_value(&nearer, order)?)
        }
        // Gauss's theorem on the values of Psi, where the sines have short forms.
        (Some((Some(0), Some(parts @ (2..=4 | 6)))), 1) => {
            let term = |k: i64| formula("cos(x*y*Pi)*ln(sin(y*Pi/(2*z)))", &[first.clone(), k.into(), parts.into()]);
            formula("Pi/(2*sin(x*Pi)) - 2*y", &[first.clone(), Value::try_sum((1..parts).step_by(2).map(term))?])
        }
        (Some((Some(0), Some(2))), 2) => formula("4*Catalan", &[]),
        (Some((Some(0), Some(2))), _) if order % 2 == 1 => formula("abs(euler(y - 1))*Pi^y/(2*(y - 1)!)", &arguments),
        _ => formula(ALTERNATING_TAIL, &arguments),
    }
}

pub fn candidates(context: &mut dyn Context, term: &Term, bounds: Bounds) -> Result<Vec<Value>> {
    let (Bounds { index, low, high }, ratio) = (bounds, term.ratio()?);
    let is_infinite = *high == Value::INFINITY;
    let converges = ratio.is_one() || ratio == Value::MINUS_ONE || size_of_ratio(&ratio)? == Some(-1);
    if !term.kernel.is_one() || !converges || is_infinite && regular_offset(term, index, low)? > Some(0) {
        return Ok(Vec::new());
    }
    let mut poles = linear_factors(&term.rational, index)?.poles;
    poles.dedup();
    if poles.is_empty() {
        return Ok(Vec::new());
    }
    let (mut polynomial, mut total, mut residues) = (term.rational.clone(), Value::ZERO, Value::ZERO);
    for pole in poles.iter().filter(|pole| pole.is_rational()) {
        let principal = series(context, &term.rational, &Vicinity::new(index.clone(), pole.clone()), 0)?;
        let Value::Series(principal) = principal else { continue };
        polynomial = polynomial.sub(&principal.to_polynomial()?)?;
        for (coefficient, exponent) in &principal.terms {
            let from = |start: &Value| tail(&ratio, pole, -exponent, start, is_infinite);
            let end = if is_infinite { Some(Value::ZERO) } else { from(&high.add(&Value::ONE)?)? };
            let (Some(start), Some(end)) = (from(low)?, end) else { return Ok(Vec::new()) };
            total = total.add(&coefficient.mul(&start.sub(&end)?)?)?;
            residues = if *exponent == -1 { residues.add(coefficient)? } else { residues };
        }
    }
    let (polynomial, scale) = (normal(&polynomial)?, term.at(&Value::ONE, index, &Value::ZERO)?);
    if crate::algebra::rational::univariate::coefficients_in(&polynomial, index)?.is_none() {
        return Ok(Vec::new());
    } else if is_infinite && ratio.is_one() && polynomial.is_zero() && !zero::full(&residues)?.is_zero() {
        return Ok(vec![signed_infinity(&scale.mul(&residues)?)?]);
    }
    let rest = closed_form(context, &term.at(&polynomial, index, index)?, bounds)?;
    rest.iter().map(|rest| rest.add(&scale.mul(&total)?)).try_vec()
}
