//! Horner's form, interpolation and substitution modulo a polynomial.

use super::collected;
use crate::algebra::{Ring, distribute, map_rational, terms_in};
use crate::expr::{Error, Result, Value};
use crate::limits::{self, Outcome, TryVec};
use crate::poly::{Builder, Fraction, Poly};

/// Nested in the first variable, with the coefficients nested in the others.
pub fn horner(value: &Value, variables: &[Value]) -> Result<Value> {
    let Some((x, others)) = variables.split_first() else { return Ok(value.clone()) };
    let (mut nested, mut last) = (Value::ZERO, None);
    for (exponents, coefficient) in terms_in(value, std::slice::from_ref(x))?.coefficients.into_iter().rev() {
        let gap = Value::from(last.unwrap_or(exponents[0])).sub(&exponents[0].into())?;
        nested = nested.mul(&x.pow(&gap)?)?.add(&limits::deep(|| horner(&coefficient, others))?)?;
        last = Some(exponents[0]);
    }
    nested.mul(&x.powi(last.unwrap_or(0))?)
}

/// The polynomial of least degree through the points, by Newton's divided differences, at `x`.
pub fn interpolate(points: &[Value], values: &[Value], x: &Value) -> Result<Value> {
    let unknown = Value::fresh_name("x");
    let mut ring = Ring::new(std::slice::from_ref(&unknown), points.iter().chain(values))?;
    let mut read = |values: &[Value]| values.iter().map(|value| ring.fraction(value)).try_vec();
    let (points, mut differences) = (read(points)?, read(values)?);
    for width in 1..points.len() {
        for at in (width..points.len()).rev() {
            limits::poll()?;
            let gap = ring.reduce(points[at].sub(&points[at - width])?)?;
            if gap.is_zero() {
                return Err(Error::text("the interpolation points must be distinct"));
            }
            differences[at] = ring.quotient(&differences[at].sub(&differences[at - 1])?, &gap)?;
        }
    }
    let mut total = Fraction::zero();
    for (point, difference) in points.iter().zip(&differences).rev() {
        total = ring.reduce(total.mul(&Fraction::from(Poly::variable(0)).sub(point)?)?.add(difference)?)?;
    }
    collected(&ring, &total)?.substitute(&unknown, x)
}

/// Reduces by `relation` until its leading monomial divides no term.
fn reduced(mut poly: Poly, relation: &Poly) -> Outcome<Fraction> {
    let (head, mut scale) = (relation.monomial(0), Poly::one());
    let powers: Vec<_> = head.powers().collect();
    loop {
        limits::poll()?;
        let mut divisible = Builder::default();
        for (monomial, coefficient) in poly.terms().filter(|term| powers.iter().all(|&(v, e)| term.0.exponent(v) >= e))
        {
            divisible.push(monomial.powers().map(|(v, e)| (v, e - head.exponent(v))), coefficient.clone());
        }
        let divisible = divisible.finish();
        if divisible.is_zero() {
            return Fraction::new(poly, scale);
        }
        poly = poly.scale(relation.leading_coefficient()) - divisible.mul(relation)?;
        scale = scale.scale(relation.leading_coefficient());
    }
}

/// Replaces `pattern` by `replacement` wherever its leading term, by the order of `variables`, divides a term.
pub fn substitute_algebraically(
    pattern: &Value,
    replacement: &Value,
    value: &Value,
    variables: &[Value],
) -> Result<Value> {
    let stand_in = Value::fresh_name("t");
    let mut leading = variables.to_vec();
    leading.extend(Ring::new(&[], [pattern])?.variables().filter(|atom| !variables.contains(atom)).cloned());
    let relation = pattern.sub(&stand_in)?;
    let marked = map_rational(&value.substitute(pattern, &stand_in)?, &mut |part| {
        let mut ring = Ring::new(&leading, [part, &relation])?;
        let (relation, denominator) = ring.fraction(&relation)?.into_parts();
        if !denominator.is_constant() || relation.monomial(0).powers().any(|power| power.0 >= leading.len()) {
            return Err(Error::new("invalid input: the pattern must be a polynomial, but is %1", [pattern.clone()]));
        }
        let whole = ring.fraction(part)?;
        let [numer, denom] = [whole.numer(), whole.denom()].map(|side| reduced(side.clone(), &relation));
        let result = numer?.div(&denom?)?;
        if result == whole { Ok(part.clone()) } else { ring.fraction_value(&result) }
    })?;
    let result = marked.substitute(&stand_in, replacement)?;
    if distribute(&marked)? == marked { distribute(&result) } else { Ok(result) }
}
