//! Division, gcds, contents and resultants of values that are polynomials.

mod extension;
mod factoring;
mod modular;
mod rewriting;

pub use factoring::{
    Factorization, factor, factor_over_the_rationals, factorization, partial_fractions, roots,
    square_free_factorization,
};
pub use modular::Residues;
pub use rewriting::{horner, interpolate, substitute_algebraically};

use crate::algebra::Ring;
use crate::expr::{Error, Result, Value};
use crate::limits::TryVec;
use crate::poly::{self, Fraction, Poly};

/// The values as polynomials in all their parts, each over an integer.
fn over_the_rationals<const N: usize>(values: [&Value; N]) -> Result<(Ring, [Fraction; N])> {
    let mut ring = Ring::new(&[], values)?;
    let mut fractions = [(); N].map(|()| Fraction::zero());
    for (fraction, value) in fractions.iter_mut().zip(values) {
        let read = ring.fraction(value)?;
        *fraction = ring.rationalize(read)?;
        if !fraction.denom().is_constant()
            || ring.has_floats()
            || value.as_items().is_some()
            || value.as_equation().is_some()
        {
            return Err(Error::new(
                "arguments must be polynomials over the rationals, but received %1",
                [value.clone()],
            ));
        }
    }
    Ok((ring, fractions))
}

/// The values as polynomials in `x`, which is variable 0, with fractions as coefficients.
fn in_one_variable<const N: usize>(values: [&Value; N], x: &Value) -> Result<(Ring, [Fraction; N])> {
    let mut ring = Ring::new(std::slice::from_ref(x), values)?;
    let mut fractions = [(); N].map(|()| Fraction::zero());
    for (fraction, value) in fractions.iter_mut().zip(values) {
        *fraction = ring.fraction(value)?;
        if fraction.denom().degree(0) > 0 || ring.hides(x) {
            return Err(Error::new("arguments must be polynomial in %1", [x.clone()]));
        }
    }
    Ok((ring, fractions))
}

/// A polynomial in variable 0 as a sum of powers, each with its coefficient in lowest terms.
fn collected(ring: &Ring, poly: &Fraction) -> Result<Value> {
    if poly.denom().is_constant() && poly.numer().variables().iter().all(|&variable| variable == 0) {
        return ring.fraction_value(poly);
    }
    Value::try_sum(poly.numer().coefficients_in(0).into_iter().map(|(exponent, coefficient)| {
        let coefficient = ring.fraction_value(&Fraction::new(coefficient, poly.denom().clone())?)?;
        coefficient.mul(&ring.variable(0).pow(&exponent.into())?)
    }))
}

/// The gcd, and the arguments divided by it. Only for integer coefficients does it hold their common factor.
pub fn gcd_with_cofactors(a: &Value, b: &Value, wanted: usize) -> Result<Vec<Value>> {
    let (ring, [a, b]) = over_the_rationals([a, b])?;
    let parts = if ring.relations().is_empty() && a.denom().is_one() && b.denom().is_one() {
        <[Poly; 3]>::from(poly::cofactors(a.numer(), b.numer())?).map(Fraction::from)
    } else {
        let common = ring.gcd(a.numer(), b.numer())?;
        let cofactor =
            |part: &Fraction| if part.is_zero() { Ok(Fraction::zero()) } else { ring.quotient(part, &common) };
        [common.clone(), cofactor(&a)?, cofactor(&b)?]
    };
    parts.iter().take(1 + wanted).map(|part| ring.fraction_value(part)).try_vec()
}

pub fn lcm(a: &Value, b: &Value) -> Result<Value> {
    if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer()) {
        return Ok(a.lcm(&b).into());
    }
    let product = crate::algebra::distribute(&gcd_with_cofactors(a, b, 1)?[1].mul(b)?)?;
    if leading_sign(&product)? < 0 { product.neg() } else { Ok(product) }
}

fn leading_sign(poly: &Value) -> Result<i64> {
    Ok(Ring::new(&[], [poly])?.factored(poly)?.coefficient.signum())
}

/// The quotient, if it is a polynomial over the rationals.
pub fn divide(a: &Value, b: &Value) -> Result<Option<Value>> {
    let (ring, [a, b]) = over_the_rationals([a, b])?;
    let quotient = if ring.relations().is_empty() {
        let (content, part) = b.numer().primitive();
        let Some(quotient) = a.numer().div_exact(&part)? else { return Ok(None) };
        Fraction::new(quotient.mul(b.denom())?, a.denom().scale(&content))?
    } else {
        ring.quotient(&a, &b)?
    };
    quotient.denom().is_constant().then(|| ring.fraction_value(&quotient)).transpose()
}

pub fn quotient_and_remainder(a: &Value, b: &Value, x: &Value) -> Result<[Value; 2]> {
    let (ring, [a, b]) = in_one_variable([a, b], x)?;
    let (quotient, remainder) = ring.div_rem(&a, &b, 0)?;
    Ok([collected(&ring, &quotient)?, collected(&ring, &remainder)?])
}

/// `[r, m, q]` with `m*a = q*b + r`, where `m` is a power of the leading coefficient of `b`: the power
/// `deg a - deg b + 1`, or with `sparse` the least that the division needs.
pub fn pseudo_division(a: &Value, b: &Value, x: &Value, sparse: bool) -> Result<[Value; 3]> {
    let (ring, [a, b]) = in_one_variable([a, b], x)?;
    let steps = match sparse {
        true => a.numer().pseudo_divide(b.numer(), 0)?.2,
        false => (a.numer().degree(0) + 1).saturating_sub(b.numer().degree(0)),
    };
    let multiplier = ring.reduce(extension::leading(&b, 0)?.pow(steps as i64)?)?;
    let (quotient, remainder) = ring.div_rem(&ring.reduce(a.mul(&multiplier)?)?, &b, 0)?;
    Ok([collected(&ring, &remainder)?, ring.fraction_value(&multiplier)?, collected(&ring, &quotient)?])
}

/// `[g, s, t]` with `s*a + t*b = g` and `s` of least degree, where `g` is the monic gcd or the given `target`.
pub fn extended_gcd(a: &Value, b: &Value, target: Option<&Value>, x: &Value) -> Result<[Value; 3]> {
    let (ring, [a, b, wanted]) = in_one_variable([a, b, target.unwrap_or(&Value::ZERO)], x)?;
    let (mut common, mut s) = ring.half_extended_gcd(&a, &b, 0)?;
    if target.is_some() {
        let (scale, rest) = ring.div_rem(&wanted, &common, 0)?;
        if !rest.is_zero() {
            return Err(Error::text("the equation has no solution: the gcd does not divide its right side"));
        }
        s = ring.reduce(s.mul(&scale)?)?;
        if !b.is_zero() {
            s = ring.div_rem(&s, &ring.quotient(&b, &common)?, 0)?.1;
        }
        common = wanted;
    }
    let t = if b.is_zero() { Fraction::zero() } else { ring.quotient(&common.sub(&s.mul(&a)?)?, &b)? };
    Ok([collected(&ring, &common)?, collected(&ring, &s)?, collected(&ring, &t)?])
}

/// The gcd of the coefficients in the variables, and the polynomial divided by it. Without variables, the content is
/// the positive rational that leaves coprime integer coefficients.
pub fn content_and_primitive_part(value: &Value, variables: Option<&[Value]>) -> Result<[Value; 2]> {
    let mut ring = Ring::new(variables.unwrap_or_default(), [value])?;
    let (numer, denom) = ring.fraction(value)?.into_parts();
    let chosen = |variable: usize| variables.is_none_or(|variables| variable < variables.len());
    if denom.variables().into_iter().any(chosen) || variables.into_iter().flatten().any(|x| ring.hides(x)) {
        return Err(Error::new("invalid input: expected a polynomial, but received %1", [value.clone()]));
    }
    if numer.is_zero() {
        return Ok([Value::ZERO, Value::ZERO]);
    }
    let content = match variables {
        Some(_) => poly::gcd_of_all(numer.collect(chosen).into_iter().map(|part| part.1))?,
        None => numer.content().into(),
    };
    let part = ring.value(&numer.quotient(&content)?)?;
    Ok([ring.fraction_value(&Fraction::from_coprime(content, denom))?, part])
}

fn resultant_of(a: &Fraction, b: &Fraction) -> Result<Fraction> {
    let scale = a.denom().pow(b.numer().degree(0))?.mul(&b.denom().pow(a.numer().degree(0))?)?;
    Ok(Fraction::new(poly::resultant(a.numer(), b.numer(), 0)?, scale)?)
}

pub fn resultant(a: &Value, b: &Value, x: &Value) -> Result<Value> {
    let (ring, [a, b]) = in_one_variable([a, b], x)?;
    ring.fraction_value(&ring.reduce(resultant_of(&a, &b)?)?)
}

pub fn discriminant(value: &Value, x: &Value) -> Result<Value> {
    let (ring, [poly]) = in_one_variable([value], x)?;
    let degree = poly.numer().degree(0);
    if degree == 0 {
        return Ok(Value::ZERO);
    }
    let slope = Fraction::new(poly.numer().derivative(0), poly.denom().clone())?;
    let size = ring.reduce(resultant_of(&poly, &slope)?.div(&extension::leading(&poly, 0)?)?)?;
    ring.fraction_value(&if degree % 4 >= 2 { size.neg() } else { size })
}
