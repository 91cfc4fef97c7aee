//! Powers with symbolic exponents, exponentials and logarithms.

use super::{rational_form, rewrite_atoms};
use crate::algebra::functions::apply;
use crate::algebra::{distribute, facts, normal};
use crate::expr::{Operator, ProductBuilder, Result, Value};
use crate::limits::TryVec;
use crate::number::{Integer, Rational, remove_factor, theory};
use indexmap::IndexMap;

/// A larger integer is not factored.
const FACTORED_BITS: u64 = 64;

/// The base that stands for `e`.
fn natural_base() -> Value {
    Value::symbol("exp")
}

/// Base and exponent of `b^n` or `exp(n)`.
fn as_exponential(value: &Value) -> Option<(Value, &Value)> {
    match value.as_call_of("exp") {
        Some([exponent]) => Some((natural_base(), exponent)),
        _ => value.as_binary(Operator::Power).map(|(base, exponent)| (base.clone(), exponent)),
    }
}

fn raise(base: &Value, exponent: &Value) -> Result<Value> {
    match base {
        _ if *base == natural_base() => apply("exp", std::slice::from_ref(exponent)),
        Value::Int(-1) => facts::alternating(exponent),
        _ => base.pow(exponent),
    }
}

fn prime_powers(number: &Rational) -> Result<Vec<(Value, Value)>> {
    let mut powers = Vec::new();
    for (part, sign) in [(number.numer().abs(), 1), (number.denom().clone(), -1)] {
        let primes = if part.bits() <= FACTORED_BITS { theory::factorize(&part)? } else { vec![(part, 1)] };
        powers.extend(primes.into_iter().map(|(prime, count)| (prime.into(), (sign * count as i64).into())));
    }
    Ok(powers)
}

/// A value as a product of powers whose logarithms add up to its own: those of positive bases, and the rest.
pub fn separable_powers(value: &Value, symbolic: bool) -> Result<Vec<(Value, Value)>> {
    let (number, term) = value.clone().split_coefficient();
    let Some(number) = number.as_rational().filter(|number| !number.is_zero()) else {
        return Ok(vec![(value.clone(), Value::ONE)]);
    };
    let (mut powers, mut rest) = (prime_powers(&number)?, vec![Value::from(number.signum())]);
    for (base, exponent) in term.powers().filter(|_| !term.is_one()) {
        match as_exponential(base) {
            _ if !symbolic && !facts::is_positive(base)? => rest.push(base.pow(exponent)?),
            _ if let Some(number) = base.as_rational().filter(|number| !number.is_negative()) => {
                for (prime, count) in prime_powers(&number)? {
                    powers.push((prime, count.mul(exponent)?));
                }
            }
            Some((inner, power))
                if symbolic || facts::is_real(power)? && (inner == natural_base() || facts::is_positive(&inner)?) =>
            {
                powers.push((inner, power.mul(exponent)?))
            }
            _ => powers.push((base.clone(), exponent.clone())),
        }
    }
    powers.extend(Some((Value::product(rest)?, Value::ONE)).filter(|power| !power.0.is_one()));
    Ok(powers)
}

/// The logarithm of a product as a sum.
pub fn simplify_logarithm(value: &Value, symbolic: bool) -> Result<Value> {
    let Some([argument]) = value.as_call_of("ln") else { return Ok(value.clone()) };
    Value::try_sum(separable_powers(argument, symbolic)?.into_iter().map(|(base, exponent)| {
        if base == natural_base() { Ok(exponent) } else { apply("ln", &[base])?.mul(&exponent) }
    }))
}

/// The normal form in which `b^(m + 2*n + 1)` counts as `b * b^m * (b^n)^2`.
pub fn normal_with_powers(value: &Value, symbolic: bool) -> Result<Value> {
    if !value.any(|part| as_exponential(part).is_some()) {
        return rational_form(value);
    }
    // `formal(b, t)^c` means `b^(c*t)`, which the power `(b^t)^c` does not for a fraction `c`.
    let formal = Value::fresh_name("power");
    let split = rewrite_atoms(value, &mut |atom| {
        let Some((base, exponent)) = as_exponential(atom).filter(|power| !power.0.is_zero()) else {
            return Ok(atom.clone());
        };
        let bases = if base == natural_base() { vec![(base, Value::ONE)] } else { separable_powers(&base, symbolic)? };
        let mut total = ProductBuilder::new();
        for (base, count) in bases {
            for summand in distribute(&normal(&exponent.mul(&count)?)?)?.summands() {
                let (mut base, (number, mut term)) = (base.clone(), summand.clone().split_coefficient());
                let logarithm = term.powers().find_map(|(part, exponent)| {
                    Some((part, part.as_call_of("ln")?.first()?)).filter(|_| exponent.is_one())
                });
                if let Some((logarithm, argument)) = logarithm.filter(|_| base == natural_base()) {
                    (base, term) = (argument.clone(), term.div(logarithm)?);
                }
                let is_modest =
                    number.as_rational().is_some_and(|number| number.numer().bits().max(number.denom().bits()) < 12);
                match () {
                    _ if !is_modest => total.multiply(Value::call(formal.clone(), [base, term.mul(&number)?]))?,
                    _ if term.is_one() && base != natural_base() => total.multiply_power(base, &number)?,
                    _ => total.multiply_power(Value::call(formal.clone(), [base, term]), &number)?,
                }
            }
        }
        total.finish()
    })?;
    join_formal(&rational_form(&split)?, &formal)
}

fn join_formal(value: &Value, formal: &Value) -> Result<Value> {
    let parts = |base: &Value| match base {
        Value::Call(call) if call.head == *formal => Some((call.arguments[0].clone(), call.arguments[1].clone())),
        _ => None,
    };
    match value {
        Value::Sum(_) => {
            Value::try_sum(value.summands().iter().map(|term| crate::limits::deep(|| join_formal(term, formal))))
        }
        _ => {
            let (number, term) = value.clone().split_coefficient();
            let powers = term.powers().map(|(base, exponent)| match parts(base) {
                Some((base, power)) => Result::Ok((base, power.mul(exponent)?)),
                None if matches!(base, Value::Sum(_)) => Ok((join_formal(base, formal)?, exponent.clone())),
                None => Ok((base.clone(), exponent.clone())),
            });
            joined(number, powers.try_vec()?)
        }
    }
}

/// The product of the powers, with one power for each base, and one for positive numbers with the same exponent.
fn joined(mut number: Value, powers: Vec<(Value, Value)>) -> Result<Value> {
    let mut by_base = IndexMap::<Value, Value>::new();
    for (base, exponent) in powers {
        let total = by_base.entry(base).or_insert(Value::ZERO);
        *total = total.add(&exponent)?;
    }
    let (mut factors, mut by_exponent) = (Vec::new(), IndexMap::<Value, Value>::new());
    for (base, exponent) in by_base {
        let is_plain_sign = base == Value::MINUS_ONE && facts::whole_multiple(&exponent, &2.into())?.is_none();
        if base.is_integer() && !exponent.is_rational() && (base.numeric_sign() == Some(1) || is_plain_sign) {
            let total = by_exponent.entry(exponent).or_insert(Value::ONE);
            *total = total.mul(&base)?;
        } else {
            factors.push(raise(&base, &exponent)?);
        }
    }
    for (mut exponent, base) in by_exponent {
        if let (Some(rational), Some(base)) =
            (number.as_rational(), base.as_integer().filter(|base| *base > Integer::ONE))
            && !rational.is_zero()
        {
            let ((up, numer), (down, denom)) =
                (remove_factor(rational.numer(), &base), remove_factor(rational.denom(), &base));
            number = Rational::new(numer, denom)?.into();
            exponent = exponent.add(&(up as i64 - down as i64).into())?;
        }
        factors.push(base.pow(&exponent)?);
    }
    Value::product(factors.into_iter().chain([number]))
}

/// Joins the powers of one base in each product.
pub fn combine_powers(value: &Value, symbolic: bool) -> Result<Value> {
    value.rewrite(&mut |part| {
        if !matches!(part, Value::Product(_)) || !part.powers().any(|power| as_exponential(power.0).is_some()) {
            return Ok(part.clone());
        }
        let (number, term) = part.clone().split_coefficient();
        let powers = term.powers().map(|(base, exponent)| {
            match as_exponential(base).filter(|_| symbolic || exponent.is_integer()) {
                Some((inner, power)) => Result::Ok((inner, power.mul(exponent)?)),
                None => Ok((base.clone(), exponent.clone())),
            }
        });
        joined(number, powers.try_vec()?)
    })
}
