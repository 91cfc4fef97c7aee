//! Factorials, binomial coefficients and values of the gamma function whose arguments differ by integers.

use super::{Formulas, by_formula, rewrite_atoms};
use crate::algebra::evalf::{has_witness, without_floats};
use crate::algebra::functions::{KnownFunctions, apply, as_gamma_quotient, binomial_vanishes, formula};
use crate::algebra::functions::{rising_factorial, split_shift};
use crate::algebra::rational::polynomials::factor_over_the_rationals;
use crate::algebra::rational::univariate::recovered;
use crate::algebra::rational::zero::{self, Verdict};
use crate::algebra::{Ring, distribute, expand, facts, monomial, terms_in};
use crate::expr::{ErrorKind, Evaluator, Result, Substitution, Value};
use crate::limits::{self, TryVec};
use indexmap::IndexMap;

/// Arguments further apart than this are left as unrelated.
const WIDEST_SHIFT: i64 = 256;

/// In a longer sum, no binomial coefficient is tried as the common factor.
const FEW_TERMS: usize = 6;

/// Where a candidate in one name is compared with the input.
const NATURAL_POINTS: [i64; 5] = [0, 1, 2, 3, 8];
/// Several names take different ones of these, for even Pascal's rule fails at `n = k = 0`.
const DISTINCT_POINTS: [i64; 5] = [2, 3, 5, 8, 13];

pub const TO_GAMMA: Formulas = &[
    ("factorial", 1, "GAMMA(x + 1)"),
    ("binomial", 2, "GAMMA(x + 1)/(GAMMA(y + 1)*GAMMA(x - y + 1))"),
    ("pochhammer", 2, "GAMMA(x + y)/GAMMA(x)"),
    ("Beta", 2, "GAMMA(x)*GAMMA(y)/GAMMA(x + y)"),
];

pub const TO_FACTORIAL: Formulas = &[
    ("GAMMA", 1, "(x - 1)!"),
    ("binomial", 2, "x!/(y!*(x - y)!)"),
    ("pochhammer", 2, "(x + y - 1)!/(x - 1)!"),
    ("Beta", 2, "(x - 1)!*(y - 1)!/(x + y - 1)!"),
];

fn gamma_argument(value: &Value) -> Option<&Value> {
    if let Some([argument]) = value.as_call_of("GAMMA") { Some(argument) } else { None }
}

pub fn candidates(value: &Value) -> Result<Vec<Value>> {
    let forms = gamma_forms(value)?;
    if forms.is_empty() {
        return Ok(forms);
    }
    // Rounding would look like a difference, so floats are made exact for the comparison.
    let exact = without_floats(value)?;
    let exact_forms = if exact == *value { forms.clone() } else { gamma_forms(&exact)? };
    let mut kept = Vec::new();
    for (form, exact_form) in forms.into_iter().zip(exact_forms) {
        if exact_form == exact || !differs_at_naturals(&exact, &exact_form)? {
            kept.push(form);
        }
    }
    Ok(kept)
}

/// Whether a candidate has lost factorials by cancelling. It is then the simpler, however long it is.
pub fn has_cancelled(value: &Value, candidate: &Value) -> bool {
    let is_gamma = |part: &Value| matches!(as_gamma_quotient(part), Ok(Some(_)));
    let count = |product: &Value| product.powers().filter(|power| is_gamma(power.0)).count();
    let is_plain = |product: &Value| product.powers().all(|power| is_gamma(power.0) || !power.0.any(is_gamma));
    value.any(is_gamma) && !candidate.any(is_gamma) || is_plain(candidate) && count(candidate) < count(value)
}

/// `binomial(n, -1)` is 0 at each natural `n`, where `binomial(n - 1, -1)` is 1 at `n = 0`.
pub fn vanishes_at_naturals(atom: &Value) -> Result<bool> {
    let Some([top, bottom @ Value::Int(..0)]) = atom.as_call_of("binomial") else { return Ok(false) };
    let is_negative = |summand: Value| summand.split_coefficient().0.numeric_sign() == Some(-1);
    Ok((facts::are_in_force() || !top.summands().into_iter().any(is_negative)) && binomial_vanishes(top, bottom)?)
}

/// Whether the assumptions make this a binomial coefficient of a natural number that is 0.
pub fn is_outside_triangle(atom: &Value) -> Result<bool> {
    let Some([top, bottom]) = atom.as_call_of("binomial").filter(|_| facts::are_in_force()) else { return Ok(false) };
    Ok(facts::is_integer(top)?
        && facts::is_integer(bottom)?
        && facts::signs(top)?.is_within(facts::Signs::NONNEGATIVE)
        && (facts::is_positive(&bottom.neg()?)? || facts::is_positive(&bottom.sub(top)?)?))
}

/// Whether a factor is a quotient of gamma values that has above the line an argument that passes the test. A binomial
/// coefficient, and `pochhammer` of a natural length, count only as divisors: they have no poles.
fn has_gamma_above(value: &Value, passes: fn(&Value) -> Result<bool>) -> Result<bool> {
    for (base, exponent) in value.powers() {
        let sign = exponent.numeric_sign().unwrap_or(1);
        let is_finite = match base.as_function() {
            Some(("pochhammer", [_, length])) => facts::side(length)? == Some(1),
            _ => base.as_call_of("binomial").is_some(),
        };
        for (argument, times) in as_gamma_quotient(base)?.unwrap_or_default() {
            if times * sign > 0 && (sign < 0 || !is_finite) && passes(&argument)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// The products in a value that have a pole where the facts put an argument of the gamma function.
pub fn products_with_poles(value: &Value, is_pole: fn(&Value) -> Result<bool>) -> Result<Vec<Value>> {
    let (mut products, mut found) = (Vec::new(), Vec::new());
    if facts::are_in_force() {
        value.walk(|part| products.extend(matches!(part, Value::Product(_)).then(|| part.clone())));
    }
    for product in products {
        found.extend(has_gamma_above(&product, is_pole)?.then_some(product));
    }
    Ok(found)
}

/// Whether the value is a whole linear form that falls with each of its names, so that it is a negative integer where
/// they are large natural numbers.
pub fn is_negative_at_naturals(value: &Value) -> bool {
    let falls = |summand: Value| {
        summand.is_integer() || matches!(summand.split_coefficient(), (Value::Int(..0), rest) if rest.is_variable())
    };
    !value.is_numeric() && value.summands().into_iter().all(falls)
}

/// Whether there is a factorial such as `(-m - 1)!`.
fn has_natural_poles(value: &Value) -> bool {
    value.any(|part| matches!(part.as_function(), Some(("factorial" | "GAMMA", [own])) if is_negative_at_naturals(own)))
}

/// The gamma form of a call. `binomial(-2, k + 1)` has none; beside others of its kind it is written by
/// `binomial(-1, k)`, if neither `k` nor `k + 1` can be negative: the signs do not alternate from -1 to 0. Unless poles
/// are allowed, such as `binomial(0, m)` stays as it is.
fn as_gammas(atom: &Value, are_related: bool, allows_poles: bool) -> Result<Value> {
    if let Some([Value::Int(top @ ..0), bottom]) = atom.as_call_of("binomial") {
        let (rest, shift) = split_shift(bottom)?.unwrap_or((bottom.clone(), 0));
        if !are_related || *top < -WIDEST_SHIFT || facts::side(&rest)? != Some(1) || facts::side(bottom)? != Some(1) {
            return Ok(atom.clone());
        }
        let rising = rising_factorial(&bottom.add(&Value::ONE)?, -top - 1)?;
        return formula("(-1)^y*binomial(-1, x)/z!", &[rest, shift.into(), (-top - 1).into()])?.mul(&rising);
    }
    let stays = !allows_poles && matches!(atom.as_call_of("binomial"), Some([Value::Int(_), _]));
    if stays { Ok(atom.clone()) } else { by_formula(atom, TO_GAMMA) }
}

/// A form may not bring in poles at the natural numbers, where the binomial coefficients have values.
fn gamma_forms(value: &Value) -> Result<Vec<Value>> {
    let mut forms = forms_through_gamma(value, true)?;
    if !has_natural_poles(value) && forms.iter().any(has_natural_poles) {
        forms.extend(forms_through_gamma(value, false)?);
        forms.retain(|form| !has_natural_poles(form));
    }
    Ok(forms)
}

fn forms_through_gamma(value: &Value, allows_poles: bool) -> Result<Vec<Value>> {
    let uses = |name: &str| value.any(|part| part.as_call_of(name).is_some());
    if !uses("GAMMA") && !TO_GAMMA.iter().any(|entry| uses(entry.0)) {
        return Ok(Vec::new());
    }
    let mut negative = Ring::atoms_of(value)?;
    negative.retain(|atom| matches!(atom.as_call_of("binomial"), Some([Value::Int(..0), _])));
    let mut convert = |atom: &Value| as_gammas(atom, negative.len() > 1, allows_poles);
    let converted = match rewrite_atoms(value, &mut convert) {
        // As for pochhammer(-2, n), which has no such form.
        Err(error) if error.is_recoverable() => return Ok(Vec::new()),
        converted => reflected(&converted?)?,
    };
    let doubled = rewrite_atoms(&converted, &mut |atom| match gamma_argument(atom) {
        Some(argument @ Value::Sum(sum))
            if sum.constant().as_rational().is_some_and(|constant| *constant.denom() == 2.into()) =>
        {
            formula("2^(1 - 2*x)*sqrt(Pi)*GAMMA(2*x)/GAMMA(x + 1/2)", std::slice::from_ref(argument))
        }
        _ => Ok(atom.clone()),
    })?;
    let (mut forms, mut found) = (Vec::new(), Vec::new());
    for form in [Some(&converted), Some(&doubled).filter(|&doubled| *doubled != converted)].into_iter().flatten() {
        let form = aligned(form)?;
        forms.push(absorb_factors(&factor_over_the_rationals(&form)?)?);
        forms.extend(absorbed_by_terms(&form)?);
    }
    for absorbed in forms {
        let restored = if uses("binomial") { absorbed.rewrite(&mut find_binomials)? } else { absorbed };
        found.push(if uses("GAMMA") {
            restored
        } else {
            rewrite_atoms(&restored, &mut |atom| by_formula(atom, &TO_FACTORIAL[..1]))?
        });
    }
    // A sum of neighbouring binomial coefficients is a rational multiple of each.
    for summand in
        value.summands().iter().filter(|_| matches!(value, Value::Sum(sum) if sum.terms().len() <= FEW_TERMS))
    {
        let kernel =
            summand.multiplicands().into_iter().filter(|own| own.any(|part| part.as_call_of("binomial").is_some()));
        let kernel = Value::product(kernel)?;
        if !kernel.is_one() {
            let multiple = converted.div(&rewrite_atoms(&kernel, &mut convert)?)?;
            let multiple = factor_over_the_rationals(&aligned(&multiple)?)?;
            found.extend(
                (!multiple.any(|part| gamma_argument(part).is_some())).then(|| multiple.mul(&kernel)).transpose()?,
            );
        }
    }
    Ok(found)
}

/// Euler's reflection formula, where the gamma values of two fractions with the sum 1 both occur.
fn reflected(value: &Value) -> Result<Value> {
    rewrite_atoms(value, &mut |atom| {
        if let Some(argument) = gamma_argument(atom).filter(|argument| argument.is_rational()) {
            let other = Value::ONE.sub(argument)?;
            if argument.sub(&other)?.numeric_sign() == Some(-1)
                && value.any(|part| gamma_argument(part) == Some(&other))
            {
                return formula("Pi/(sin(Pi*x)*GAMMA(1 - x))", std::slice::from_ref(argument));
            }
        }
        Ok(atom.clone())
    })
}

/// `binomial` and `pochhammer` have values where their gamma forms are a pole over a pole, and these need not be the
/// limits: `binomial(-n - 1, n)` is twice the limit of its gamma form at each natural `n`. A name that is assumed
/// not to be positive takes the opposite values, at which a candidate must not have gained a pole.
fn differs_at_naturals(value: &Value, candidate: &Value) -> Result<bool> {
    let mut calls = Vec::new();
    rewrite_atoms(value, &mut |atom| {
        calls.extend(matches!(atom.as_function(), Some(("binomial" | "pochhammer", _))).then(|| atom.clone()));
        Ok(atom.clone())
    })?;
    let names = Value::list(calls).free_variables();
    let points = match names.len() {
        0 => return Ok(false),
        1 => NATURAL_POINTS,
        _ => DISTINCT_POINTS,
    };
    let sides = names.iter().map(|name| Result::Ok(facts::side(name)?.unwrap_or(1))).try_vec()?;
    for first in 0..points.len() {
        let numbers = points.iter().cycle().skip(first).zip(&sides).map(|(number, side)| Value::from(number * side));
        let point = Substitution::new(names.iter().cloned().zip(numbers));
        let at_point = |side: &Value| KnownFunctions.evaluate(&point.apply_evaluating(side, &mut KnownFunctions)?);
        let differs = |own: Value| match recovered(at_point(candidate))? {
            Some(other) => is_discrepancy(&own.sub(&other)?),
            None => Ok(sides.contains(&-1)),
        };
        match at_point(value).and_then(differs) {
            Ok(true) => return Ok(true),
            Err(error) if error.kind == ErrorKind::Exhausted => limits::poll()?,
            Err(error) if !error.is_recoverable() => return Err(error),
            _ => {}
        }
    }
    Ok(false)
}

/// An undecided difference such as `f(1)/2` counts, unless it may be one gamma value in two spellings.
fn is_discrepancy(difference: &Value) -> Result<bool> {
    Ok(match zero::rational(difference)? {
        Verdict::Unknown if recovered(has_witness(difference))? == Some(true) => true,
        Verdict::Unknown if difference.any(|part| matches!(as_gamma_quotient(part), Ok(Some(_)))) => false,
        Verdict::Unknown => !zero::is_zero(&expand(difference)?)?,
        verdict => !verdict.is_zero(),
    })
}

/// Writes each gamma value by the one with the lowest argument that differs from its own by an integer.
fn aligned(value: &Value) -> Result<Value> {
    let parts = |argument: &Value| {
        let argument = distribute(argument)?;
        Ok::<_, crate::expr::Error>(split_shift(&argument)?.unwrap_or((argument, 0)))
    };
    let mut lowest = IndexMap::<Value, i64>::new();
    rewrite_atoms(value, &mut |atom| {
        if let Some((rest, shift)) = gamma_argument(atom).map(parts).transpose()? {
            lowest.entry(rest).and_modify(|low| *low = shift.min(*low)).or_insert(shift);
        }
        Ok(atom.clone())
    })?;
    rewrite_atoms(value, &mut |atom| match gamma_argument(atom).map(parts).transpose()? {
        Some((rest, shift))
            if let Some(&low) = lowest.get(&rest).filter(|&&low| shift.saturating_sub(low) <= WIDEST_SHIFT) =>
        {
            let start = rest.add(&low.into())?;
            rising_factorial(&start, shift - low)?.mul(&Value::function("GAMMA", [start]))
        }
        _ => Ok(atom.clone()),
    })
}

/// A sum of several kinds of products of gamma values, with the factors of each kind absorbed.
fn absorbed_by_terms(value: &Value) -> Result<Option<Value>> {
    let mut gammas = Ring::atoms_of(value)?;
    gammas.retain(|atom| gamma_argument(atom).is_some());
    let terms = terms_in(value, &gammas)?;
    if !terms.is_polynomial || terms.coefficients.len() < 2 {
        return Ok(None);
    }
    let absorbed = terms.coefficients.iter().map(|(exponents, coefficient)| {
        absorb_factors(&factor_over_the_rationals(coefficient)?.mul(&monomial(&gammas, exponents)?)?)
    });
    Value::try_sum(absorbed).map(Some)
}

/// Uses `x*GAMMA(x) = GAMMA(x + 1)` in both directions while that removes a factor.
fn absorb_factors(product: &Value) -> Result<Value> {
    let mut product = product.clone();
    'search: loop {
        let current = product.clone();
        for (base, exponent) in current.powers() {
            let (Some(argument), Some(sign)) = (gamma_argument(base), exponent.as_i64().map(i64::signum)) else {
                continue;
            };
            for (linear, step) in [(argument.clone(), 1), (argument.sub(&Value::ONE)?, -1)] {
                // The factor is written as `factor` leaves it: primitive, with a positive leading coefficient.
                let summands = linear.summands();
                let matching = current.powers().find_map(|(other, power)| {
                    let scale = summands[0].div(&other.summands()[0]).ok().filter(Value::is_rational)?;
                    (power.as_i64()?.signum() == sign * step && other.mul(&scale).ok()? == linear)
                        .then_some((other, scale))
                });
                if let Some((other, scale)) = matching {
                    let moved = apply("GAMMA", &[argument.add(&step.into())?])?.div(base)?.powi(sign)?;
                    product =
                        Value::product([product.clone(), moved, other.powi(-sign * step)?, scale.powi(-sign * step)?])?;
                    continue 'search;
                }
            }
        }
        return Ok(product);
    }
}

fn find_binomials(product: &Value) -> Result<Value> {
    let with_sign = |sign| {
        let powers = product.powers().filter(move |power| power.1.as_i64().map(i64::signum) == Some(sign));
        powers.filter_map(|(base, _)| Some((base, gamma_argument(base)?)))
    };
    for (top, n) in with_sign(1) {
        for (bottom, k) in with_sign(-1) {
            let other = n.sub(k)?.add(&Value::ONE)?;
            if let Some((third, _)) = with_sign(-1).find(|found| *found.1 == other) {
                let lower = if other.summands().len() < k.summands().len() { &other } else { k };
                let binomial = apply("binomial", &[n.sub(&Value::ONE)?, lower.sub(&Value::ONE)?])?;
                return find_binomials(&Value::product([product.div(top)?, bottom.clone(), third.clone(), binomial])?);
            }
        }
    }
    Ok(product.clone())
}
