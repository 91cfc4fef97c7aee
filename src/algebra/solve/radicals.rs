//! The roots of a polynomial, by radicals where that is practical.

use super::root_of::indexed_roots;
use crate::algebra::evalf::is_constant;
use crate::algebra::functions::root_of::unknown;
use crate::algebra::functions::{formula, simplified_root, sqrt};
use crate::algebra::rational::univariate::{dense_in, recovered};
use crate::algebra::{Ring, distribute, normal, zero};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number::Rational;
use crate::poly::{self, Factored, Poly};

/// `RootOf` of a polynomial in one of a ring's variables.
pub fn implicit_root(ring: &Ring, poly: &Poly, variable: usize) -> Result<Value> {
    let poly = if poly.leading_in(variable).leading_coefficient().is_negative() { -poly } else { poly.clone() };
    let terms = poly
        .coefficients_in(variable)
        .into_iter()
        .map(|(exponent, part)| ring.value(&part)?.mul(&unknown().pow(&exponent.into())?));
    Ok(Value::function("RootOf", [Value::try_sum(terms)?]))
}

/// The square root, with the square factors of a polynomial taken out. Its sign is arbitrary.
pub fn square_root(value: &Value) -> Result<Value> {
    let mut ring = Ring::new(&[], [value])?;
    let (numerator, denominator) = ring.fraction(value)?.into_parts();
    let mut inside = poly::square_free(numerator.mul(&denominator)?)?;
    let mut outside = Factored::from(Rational::ONE);
    outside.monomial =
        inside.monomial.iter().map(|&(base, times)| (base, times / 2)).filter(|power| power.1 > 0).collect();
    outside.above =
        inside.above.iter().map(|(base, times)| (base.clone(), times / 2)).filter(|power| power.1 > 0).collect();
    inside.monomial.retain_mut(|power| std::mem::replace(&mut power.1, 1) % 2 == 1);
    inside.above.retain_mut(|power| std::mem::replace(&mut power.1, 1) % 2 == 1);
    sqrt(&ring.value(&inside.numerator()?)?)?.mul(&ring.factored_value(&outside)?)?.div(&ring.value(&denominator)?)
}

/// All the `degree`-th roots of a value.
fn all_roots_of(value: &Value, degree: usize) -> Result<Vec<Value>> {
    let principal = simplified_root(value, &Rational::from(degree).recip()?)?;
    let turned = |k: usize| formula("cos(2*Pi*x/y) + I*sin(2*Pi*x/y)", &[k.into(), degree.into()])?.mul(&principal);
    (0..degree).map(turned).try_vec()
}

fn quadratic(coefficients: &[Value]) -> Result<Vec<Value>> {
    let root = square_root(&distribute(&formula("y^2 - 4*x*z", coefficients)?)?)?;
    let solution = |root: Value| root.sub(&coefficients[1])?.div(&coefficients[2].mul(&Value::Int(2))?);
    Ok(vec![solution(root.clone())?, solution(root.neg()?)?])
}

/// Cardano's formula.
fn cubic(coefficients: &[Value]) -> Result<Vec<Value>> {
    let p = normal(&formula("(3*u*y - z^2)/(9*u^2)", coefficients)?)?;
    let p = if zero::full(&p)?.is_zero() { Value::ZERO } else { p };
    let q = normal(&formula("(9*u*z*y - 2*z^3 - 27*u^2*x)/(54*u^3)", coefficients)?)?;
    let shift = normal(&formula("z/(3*u)", coefficients)?)?;
    let cube =
        q.add(&if p.is_zero() { q.clone() } else { sqrt(&normal(&formula("x^3 + y^2", &[p.clone(), q.clone()])?)?)? })?;
    all_roots_of(&cube, 3)?.into_iter().map(|root| formula("x - y/x - z", &[root, p.clone(), shift.clone()])).try_vec()
}

/// The roots of a polynomial, given by rising degree, if there is a formula for them.
fn by_radicals(coefficients: &[Value]) -> Result<Option<Vec<Value>>> {
    let exponents = coefficients.iter().enumerate().filter(|(_, part)| !part.is_zero()).map(|(exponent, _)| exponent);
    let period = exponents.fold(0, num_integer::gcd);
    Ok(match coefficients {
        [constant, slope] => Some(vec![normal(&constant.div(slope)?.neg()?)?]),
        [_, _, _] => Some(quadratic(coefficients)?),
        _ if period > 1 && (coefficients.len() == period + 1 || coefficients.len() == 5) => {
            let deflated: Vec<_> = coefficients.iter().step_by(period).cloned().collect();
            let roots = by_radicals(&deflated)?.into_iter().flatten().map(|power| all_roots_of(&power, period));
            Some(roots.try_vec()?.concat())
        }
        [_, _, _, _] => Some(cubic(coefficients)?),
        _ => None,
    })
}

/// The highest degree of a norm that is factored to find simpler roots.
const LARGEST_NORM: u64 = 48;

/// The factors, with their multiplicities, of a polynomial in variable 0 over the algebraic numbers in it.
pub fn split_over_numbers(ring: &Ring, poly: Poly) -> Result<Vec<(Poly, u64)>> {
    let norm_degree = ring
        .relations()
        .iter()
        .fold(poly.degree(0), |degree, (root, relation)| degree.saturating_mul(relation.degree(*root)));
    if poly.degree(0) > 2
        && norm_degree <= LARGEST_NORM
        && ring.is_number_field()
        && poly.variables().into_iter().all(|variable| variable == 0 || ring.is_algebraic(variable))
        && let Some((_, factors)) = recovered(ring.factor_over_numbers(&poly).map_err(Into::into))?
        && !matches!(factors[..], [(_, 1)])
    {
        return Ok(factors.into_iter().map(|(factor, times)| (factor.into_parts().0, times)).collect());
    }
    Ok(vec![(poly, 1)])
}

/// The roots of an irreducible polynomial. With parameters and no formula, one `RootOf` stands for them all.
pub fn roots_of_factor(ring: &Ring, factor: &Poly, variable: usize) -> Result<Vec<Value>> {
    let coefficients = dense_in(factor, variable)?.iter().map(|part| ring.value(part)).try_vec()?;
    if let Some(roots) = by_radicals(&coefficients)? {
        return Ok(roots);
    }
    let root = implicit_root(ring, factor, variable)?;
    Ok(if coefficients.iter().try_fold(true, |all, part| is_constant(part).map(|own| all && own))? {
        indexed_roots(&root, coefficients.len() - 1)
    } else {
        vec![root]
    })
}
