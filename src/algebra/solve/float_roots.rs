//! All the roots of a polynomial with constant coefficients, as certified floats. Multiple roots are found exactly,
//! since rounding a coefficient would split them.

use super::Problem;
use super::check::Hazards;
use super::numeric::{Region, float_of};
use crate::algebra::evalf::without_floats;
use crate::algebra::evalf::{enclose_roots, is_constant, is_real_constant, longest_number, representative};
use crate::algebra::rational::univariate::{dense_in, is_rational_in};
use crate::algebra::{Ring, zero};
use crate::expr::{Error, Result, Value, digits};
use crate::limits::{Arrange, TryVec};
use crate::number::ball::bits_for_digits;
use crate::number::{Decimal, Rational, decimal_length, power_of_ten};
use crate::poly::roots::{ComplexRoot, complex_roots, real_roots};
use crate::poly::{self, Poly};
use std::slice::from_ref;

/// How often the precision is raised to part the roots of a square-free polynomial.
const ATTEMPTS: u32 = 6;

/// The roots in rising order and as often as they occur, if the problem is one polynomial equation.
pub fn polynomial_roots(problem: &Problem, region: &Region, complex: bool) -> Result<Option<Vec<Value>>> {
    let Some((ring, polynomial)) = read(problem)? else { return Ok(None) };
    let (factored, bits) = (poly::square_free(polynomial)?, bits_for_digits(digits()) + 32);
    let at_zero =
        factored.monomial.iter().filter(|power| power.0 == 0).map(|power| (Poly::variable(0), power.1 as u64));
    let mut roots = Vec::new();
    for (factor, multiplicity) in
        at_zero.chain(factored.above.iter().map(|(factor, times)| ((**factor).clone(), *times)))
    {
        let has_noise = complex && factor.variables() == [0];
        let own = match (factor.variables() == [0], complex) {
            (true, true) => complex_roots(&factor.to_dense(0)?, bits)?,
            (true, false) => {
                // A root may be an end that was rounded.
                let margin = Rational::from(10).pow(-2 * digits() as i64 - 18)?;
                let low = region.low.as_ref().map(|low| low - &(&low.abs() * &margin));
                let high = region.high.as_ref().map(|high| high + &(&high.abs() * &margin));
                let real = real_roots(&factor.to_dense(0)?, low.as_ref(), high.as_ref(), bits)?;
                real.into_iter().map(|re| ComplexRoot { re, im: Rational::ZERO }).collect()
            }
            (false, _) => irrational_roots(&ring, factor, bits)?,
        };
        for root in own {
            if (complex || root.im.is_zero()) && region.nearly_holds(&root.re, digits() as i64 + 8)? {
                crate::limits::check_items("the sequence of roots", multiplicity.into(), 8 * size_of::<Value>())?;
                let float = |part| if has_noise { without_noise(part, root.im.is_zero()) } else { float_of(part) };
                roots.extend(std::iter::repeat_n((float(&root.re)?, float(&root.im)?), multiplicity as usize));
            }
        }
    }
    roots.arrange_by(|a, b| {
        let compare = |a, b| crate::expr::compare_numbers(a, b).unwrap_or(std::cmp::Ordering::Equal);
        compare(&a.0, &b.0).then(compare(&a.1, &b.1))
    });
    roots
        .into_iter()
        .map(|(re, im)| if im.is_zero() { Ok(re) } else { re.add(&im.mul(&Value::I)?) })
        .try_vec()
        .map(Some)
}

/// A part of a root, whose last guard bits must decide neither a tie nor the trailing zeros. Only a real integer has none.
fn without_noise(part: &Rational, is_real: bool) -> Result<Value> {
    let float = float_of(&Decimal::from_rational(part, digits() + 8)?.to_rational()?)?;
    let Value::Float(short) = &float else { return Ok(float) };
    if is_real || short.is_zero() {
        return Ok(float);
    }
    let zeros = (digits() as u64).saturating_sub(decimal_length(short.mantissa()));
    Ok(Decimal::new(short.mantissa() * &power_of_ten(zeros)?, short.exponent() - zeros as i64).into())
}

/// The polynomial in variable 0, without the roots at which the typed equation divides by zero.
fn read(problem: &Problem) -> Result<Option<(Ring, Poly)>> {
    let ([equation], [name]) = (&problem.zeros[..], &problem.unknowns[..]) else { return Ok(None) };
    let hazards = Hazards::of(problem)?;
    let parts = from_ref(equation).iter().chain(&hazards.divisors).map(without_floats).try_vec()?;
    if !hazards.calls.is_empty() || !parts.iter().all(|part| is_rational_in(part, name)) {
        return Ok(None);
    }
    let mut ring = Ring::new(from_ref(name), &parts)?;
    let fractions = parts.iter().map(|part| ring.fraction(part)).try_vec()?;
    if fractions[0].denom().degree(0) > 0 {
        return Ok(None);
    }
    for constant in ring.variables().skip(1) {
        if !is_constant(constant)? {
            return Ok(None);
        }
    }
    let mut polynomial = cleaned(&ring, fractions[0].numer())?;
    if polynomial.is_zero() {
        return Ok(None);
    }
    for divisor in &fractions[1..] {
        while let Some(common) = common_factor(&ring, &polynomial, divisor.numer())? {
            polynomial = quotient(&ring, &polynomial, &common)?;
        }
    }
    Ok(Some((ring, polynomial)))
}

/// The roots of `p/gcd(p, p')` are those of `p`, once each, and the gcd has the rest.
fn irrational_roots(ring: &Ring, mut rest: Poly, bits: u64) -> Result<Vec<ComplexRoot>> {
    let enclosed = |poly: &Poly, attempts| {
        let coefficients = dense_in(poly, 0)?.iter().map(|part| ring.value(part)).try_vec()?;
        // A long coefficient can put a root very near to the real axis.
        let margin = 2 * longest_number(&Value::list(coefficients.clone()));
        let is_real = coefficients.iter().all(|part| is_real_constant(part).is_ok_and(|real| real));
        enclose_roots(&coefficients, if is_real { bits } else { bits + margin }, attempts)
    };
    let mut balls = Vec::new();
    while rest.degree(0) > 0 {
        // Most polynomials have no multiple root, and that is quicker to see than to prove by a gcd.
        if let Some(all) = enclosed(&rest, 1)? {
            balls.extend(all);
            break;
        }
        let repeated = common_factor(ring, &rest, &rest.derivative(0))?.unwrap_or_else(Poly::one);
        let distinct = enclosed(&quotient(ring, &rest, &repeated)?, ATTEMPTS)?;
        balls.extend(distinct.ok_or_else(|| Error::unsupported("unable to separate the roots of the polynomial", []))?);
        rest = repeated;
    }
    balls.iter().map(|ball| Ok(ComplexRoot { re: representative(&ball.re)?, im: representative(&ball.im)? })).try_vec()
}

/// Without the terms whose coefficients are zero in disguise.
fn cleaned(ring: &Ring, poly: &Poly) -> Result<Poly> {
    if !zero::may_hide_in(ring) {
        return Ok(poly.clone());
    }
    let mut terms = Vec::new();
    for (exponent, coefficient) in poly.coefficients_in(0) {
        if !zero::is_hidden_in(ring, &coefficient)? {
            terms.push(coefficient.mul(&Poly::variable(0).pow(exponent)?)?);
        }
    }
    Ok(Poly::sum(terms)?)
}

fn quotient(ring: &Ring, a: &Poly, b: &Poly) -> Result<Poly> {
    cleaned(ring, ring.div_rem(&a.clone().into(), &b.clone().into(), 0)?.0.numer())
}

/// The gcd, unless it is constant. Unlike the gcd of a ring, it knows every identity that the test for zero does.
fn common_factor(ring: &Ring, a: &Poly, b: &Poly) -> Result<Option<Poly>> {
    let (mut first, mut second) = (a.clone(), cleaned(ring, b)?);
    while !second.is_zero() {
        second = second.primitive_in(0)?;
        let remainder = ring.div_rem(&first.into(), &second.clone().into(), 0)?.1;
        first = std::mem::replace(&mut second, cleaned(ring, remainder.numer())?);
    }
    Ok((first.degree(0) > 0).then_some(first))
}
