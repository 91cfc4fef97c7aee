//! Sums that run until their terms end or vanish, as values of hypergeometric functions.

use super::geometric::size_of_ratio;
use super::rational::{last_offset, linear_factors, regular_offset};
use super::{Bounds, LONGEST_HEAD, Term};
use crate::algebra::facts::{self, Signs};
use crate::algebra::functions::{apply, formula};
use crate::algebra::rational::univariate::coefficients_in;
use crate::algebra::solve::square_root;
use crate::algebra::{Context, is_zero, normal, numer_denom};
use crate::expr::{Result, Value};
use crate::limits::TryVec;

/// `hypergeom(upper, lower, z)`, in closed form where one is known. A finite sum has `-length` among the upper ones.
fn closed(upper: &[Value], lower: &[Value], z: &Value, length: Option<&Value>) -> Result<Option<Value>> {
    let all = [upper, lower, std::slice::from_ref(z)].concat();
    Ok(Some(match (upper, lower, length) {
        ([], [], _) => formula("exp(x)", &all)?,
        ([], [b], _) if let Value::Int(twice @ (1 | 3)) = b.mul(&Value::Int(2))? => {
            let is_negative = z.clone().split_coefficient().0.numeric_sign() == Some(-1);
            let root = square_root(&z.mul(&Value::Int(if is_negative { -4 } else { 4 }))?)?;
            formula(
                [["cosh(x)", "cos(x)"], ["sinh(x)/x", "sin(x)/x"]][twice as usize / 2][usize::from(is_negative)],
                &[root],
            )?
        }
        ([_], [], _) => formula("(1 - y)^(-x)", &all)?,
        ([a, b], [c], Some(length)) if z.is_one() => {
            let other = if is_zero(&a.add(length)?)? { b } else { a };
            formula("binomial(y - x + z - 1, z)/binomial(y + z - 1, z)", &[other.clone(), c.clone(), length.clone()])?
        }
        ([a, b], [c], None)
            if z.is_one()
                && converges(&c.sub(a)?.sub(b)?)?
                && is_positive_at_naturals(&c.sub(a)?)?
                && is_positive_at_naturals(&c.sub(b)?)? =>
        {
            formula("(z - 1)!*(z - x - y - 1)!/((z - x - 1)!*(z - y - 1)!)", &all[..3])?
        }
        (_, _, Some(_)) => return Ok(None),
        _ => apply("hypergeom", &[Value::list(upper.to_vec()), Value::list(lower.to_vec()), z.clone()])?,
    }))
}

/// Whether the assumptions make the value positive, or it is so wherever its names are 0 or more. A name is taken to
/// be such only if nothing is assumed of its sign.
fn is_positive_at_naturals(value: &Value) -> Result<bool> {
    let (mut grows, mut has_constant) = (true, false);
    for summand in value.summands() {
        let (coefficient, rest) = summand.split_coefficient();
        let signs = facts::signs(&rest)?;
        let is_natural = rest.is_variable() && (signs == Signs::ANY || signs.is_within(Signs::NONNEGATIVE));
        grows &= coefficient.numeric_sign() == Some(1) && (rest.is_one() || is_natural);
        has_constant |= rest.is_one();
    }
    Ok(grows && has_constant || facts::is_positive(value)?)
}

/// On the circle of convergence, a series with parameters converges if an excess is positive.
fn converges(excess: &Value) -> Result<bool> {
    Ok(!excess.free_variables().is_empty() && is_positive_at_naturals(excess)?)
}

pub fn candidates(context: &mut dyn Context, term: &Term, Bounds { index, low, high }: Bounds) -> Result<Vec<Value>> {
    let (Some(step), Value::Int(_)) = (term.step(index)?, low) else { return Ok(Vec::new()) };
    let (polynomial, denominator) = numer_denom(&normal(&term.rational)?)?;
    let step = step.mul(&denominator)?.div(&denominator.substitute_free(index, &index.add(&Value::ONE)?)?)?;
    let factors = linear_factors(&step, index)?;
    let (z, is_infinite) = (&factors.rest, *high == Value::INFINITY);
    // The series starts after the last pole of the cancelled step, be that below the range.
    let mut head = last_offset(&factors.poles, low).map_or(0, |last| last.saturating_add(1)).max(-LONGEST_HEAD);
    let regular = regular_offset(term, index, low)?.map_or(head, |regular| regular.max(head));
    if z.has_free(index) || regular > LONGEST_HEAD || is_infinite && !factors.poles.iter().all(Value::is_rational) {
        return Ok(Vec::new());
    }
    let point = |offset: i64| low.add(&offset.into());
    let mut total = Bounds { index, low, high }.add_up(context, &term.to_value(index)?, &regular.into())?;
    let mut weight = context.evaluate_at(&term.at(&denominator.recip()?, index, index)?, index, &point(regular)?)?;
    if weight.is_zero() {
        return Ok(vec![total]);
    }
    // Its first terms are those that the step gives, going backwards, which need not be those of the sum.
    for offset in (head..regular).rev() {
        let at = point(offset)?;
        if factors.zeros.contains(&at) {
            head = offset + 1;
            break;
        }
        weight = weight.div(&normal(&step)?.substitute_free(index, &at)?)?;
        total = total.sub(&weight.mul(&polynomial.substitute_free(index, &at)?)?)?;
    }
    let start = point(head)?;
    let parameters = |roots: &[Value]| roots.iter().map(|root| start.sub(root)).try_vec();
    let (mut upper, mut lower) = (parameters(&factors.zeros)?, parameters(&factors.poles)?);
    match lower.iter().position(Value::is_one) {
        Some(at) => drop(lower.remove(at)),
        None => upper.push(Value::ONE),
    }
    let mut length = (!is_infinite).then(|| high.sub(&start)).transpose()?;
    let is_whole = match &length {
        Some(length) => upper.contains(&length.neg()?),
        None if upper.iter().any(|a| matches!(a, Value::Int(..=0))) => true,
        None if upper.len() != lower.len() + 1 => upper.len() <= lower.len(),
        None if z.is_one() || *z == Value::MINUS_ONE => {
            let degree = coefficients_in(&polynomial, index)?.map_or(0, |own| own.len().saturating_sub(1));
            // At a natural exponent, the binomial theorem holds beside any polynomial.
            let is_natural = upper[0].summands().into_iter().all(|own| own.split_coefficient().0.is_integer());
            let degree =
                if is_natural && lower.is_empty() && !z.is_one() && !facts::are_in_force() { 0 } else { degree };
            let excess = Value::sum(lower.clone())?.sub(&Value::sum(upper.clone())?)?;
            converges(&excess.sub(&degree.into())?.add(&usize::from(!z.is_one()).into())?)?
        }
        None => size_of_ratio(z)? == Some(-1),
    };
    let Some(coefficients) = coefficients_in(&polynomial, index)?.filter(|_| is_whole) else {
        return Ok(Vec::new());
    };
    // In Newton's form of the polynomial, each binomial(k, j) raises all the parameters by j.
    let samples = (0..coefficients.len()).map(|k| polynomial.substitute_free(index, &start.add(&k.into())?));
    let mut differences = samples.try_vec()?;
    for j in 1..=coefficients.len() {
        let Some(sum) = closed(&upper, &lower, z, length.as_ref())? else { return Ok(Vec::new()) };
        total = total.add(&Value::product([normal(&differences[0].mul(&weight)?)?, sum])?)?;
        weight = weight
            .mul(z)?
            .mul(&Value::product(upper.clone())?)?
            .div(&Value::product(lower.clone())?.mul(&j.into())?)?;
        if weight.is_zero() {
            break;
        }
        differences = differences.windows(2).map(|pair| pair[1].sub(&pair[0])).try_vec()?;
        for parameter in upper.iter_mut().chain(&mut lower) {
            *parameter = parameter.add(&Value::ONE)?;
        }
        length = length.map(|length| length.sub(&Value::ONE)).transpose()?;
    }
    Ok(vec![total])
}
