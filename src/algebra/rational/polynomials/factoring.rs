//! Factors, roots and partial fractions of values.

use super::collected;
use crate::algebra::{Ring, map_rational};
use crate::expr::{Error, Result, SumBuilder, Value};
use crate::limits::{Arrange, TryVec};
use crate::poly::{self, Factored, Fraction, Poly};
use std::collections::BTreeMap;

/// A constant times powers of polynomials.
pub struct Factorization {
    pub unit: Value,
    pub powers: Vec<(Value, i64)>,
}

impl Factorization {
    pub fn product(&self) -> Result<Value> {
        let powers = self.powers.iter().map(|(base, exponent)| base.powi(*exponent));
        Value::try_product(powers.chain([Ok(self.unit.clone())]))
    }

    /// `[unit, [[factor, exponent], ...]]`.
    pub fn to_list(&self) -> Value {
        let pairs = self.powers.iter().map(|(base, exponent)| Value::list([base.clone(), (*exponent).into()]));
        Value::list([self.unit.clone(), Value::list(pairs)])
    }
}

/// The same within a ring.
struct Split {
    unit: Fraction,
    powers: Vec<(Fraction, i64)>,
}

impl From<Factored> for Split {
    fn from(value: Factored) -> Self {
        let variables = value.monomial.iter().map(|&(variable, exponent)| (Poly::variable(variable).into(), exponent));
        let sides = [(&value.above, 1), (&value.below, -1)].into_iter().flat_map(|(powers, sign)| {
            powers.iter().map(move |(base, exponent)| ((**base).clone().into(), sign * *exponent as i64))
        });
        Self { powers: variables.chain(sides).collect(), unit: value.coefficient.clone().into() }
    }
}

impl Split {
    fn values(mut self, ring: &Ring) -> Result<Factorization> {
        self.powers.arrange_by_key(|(base, _)| base.numer().total_degree());
        let powers = self.powers.iter().map(|(base, exponent)| Result::Ok((ring.fraction_value(base)?, *exponent)));
        Ok(Factorization { unit: ring.fraction_value(&self.unit)?, powers: powers.try_vec()? })
    }
}

/// Over the rationals, extended by the algebraic numbers in the value and in `extension`.
fn irreducibles(leading: &[Value], value: &Value, extension: &[Value]) -> Result<(Ring, Split)> {
    let mut ring = Ring::new(leading, extension.iter().chain([value]))?;
    for number in extension {
        if ring.fraction(number)?.numer().variables().into_iter().any(|variable| !ring.is_algebraic(variable)) {
            return Err(Error::new("invalid input: %1 is not an algebraic number", [number.clone()]));
        }
    }
    let over_the_rationals = Split::from(poly::factor(ring.factored(value)?)?);
    if !ring.is_number_field() {
        return Ok((ring, over_the_rationals));
    }
    let (mut unit, mut powers) = (over_the_rationals.unit, BTreeMap::<(Poly, Poly), i64>::new());
    for (base, exponent) in over_the_rationals.powers {
        let (number, factors) = ring.factor_over_numbers(base.numer())?;
        unit = ring.quotient(&unit, &number.pow(-exponent)?)?;
        for (factor, multiplicity) in factors {
            let total = powers.entry(factor.into_parts()).or_default();
            *total = total.saturating_add(exponent.saturating_mul(multiplicity as i64));
        }
    }
    let powers = powers.into_iter().filter(|power| power.1 != 0);
    Ok((
        ring,
        Split { unit, powers: powers.map(|((numer, denom), e)| (Fraction::from_coprime(numer, denom), e)).collect() },
    ))
}

pub fn factorization(value: &Value, extension: &[Value]) -> Result<Factorization> {
    let (ring, split) = irreducibles(&[], value, extension)?;
    split.values(&ring)
}

pub fn factor(value: &Value, extension: &[Value]) -> Result<Value> {
    map_rational(value, &mut |part| factorization(part, extension)?.product())
}

/// Takes radicals for variables, which is much quicker and is enough to find the factors without them.
pub fn factor_over_the_rationals(value: &Value) -> Result<Value> {
    let mut ring = Ring::new(&[], [value])?;
    let factored = poly::factor(ring.factored(value)?)?;
    ring.factored_value(&factored)
}

/// One square-free factor for each multiplicity. With `variables`, factors that are free of them join the unit.
pub fn square_free_factorization(value: &Value, variables: Option<&[Value]>) -> Result<Factorization> {
    let mut ring = Ring::new(variables.unwrap_or_default(), [value])?;
    let (numer, denom) = ring.fraction(value)?.into_parts();
    let (ring, split) = if ring.is_number_field() {
        irreducibles(variables.unwrap_or_default(), value, &[])?
    } else {
        (ring, Factored::product([poly::square_free(numer)?, poly::square_free(denom)?.pow(-1)?])?.into())
    };
    let (mut unit, mut parts) = (split.unit, BTreeMap::<i64, Fraction>::new());
    for (base, exponent) in split.powers {
        if variables.is_some_and(|variables| base.numer().variables()[0] >= variables.len()) {
            unit = unit.mul(&base.pow(exponent)?)?;
        } else {
            let part = parts.entry(exponent).or_insert_with(Fraction::one);
            *part = ring.reduce(part.mul(&base)?)?;
        }
    }
    let powers = parts.iter().map(|(exponent, base)| Result::Ok((ring.fraction_value(base)?, *exponent)));
    Ok(Factorization { unit: ring.fraction_value(&ring.reduce(unit)?)?, powers: powers.try_vec()? })
}

/// The roots in the field of the coefficients and of `extension`, each with its multiplicity.
pub fn roots(value: &Value, x: &Value, extension: &[Value]) -> Result<Vec<(Value, i64)>> {
    let (ring, split) = irreducibles(std::slice::from_ref(x), value, extension)?;
    if split.unit.is_zero()
        || ring.hides(x)
        || split.powers.iter().any(|(base, e)| *e < 0 && base.numer().degree(0) > 0)
    {
        return Err(Error::new(
            "invalid input: expected a polynomial in %1 other than 0, but received %2",
            [x.clone(), value.clone()],
        ));
    }
    let mut roots = Vec::new();
    for (base, multiplicity) in split.powers.iter().filter(|power| power.0.numer().degree(0) == 1) {
        let [constant, slope] = [0, 1].map(|exponent| Fraction::from(base.numer().coefficient_in(0, exponent)));
        roots.push((ring.fraction_value(&ring.quotient(&constant.neg(), &slope)?)?, *multiplicity));
    }
    roots.arrange_by(|a, b| crate::expr::compare_numbers(&a.0, &b.0).unwrap_or_else(|| a.0.cmp(&b.0)));
    Ok(roots)
}

/// A polynomial in `x` plus fractions whose denominators are powers of irreducible polynomials.
pub fn partial_fractions(value: &Value, x: &Value, extension: &[Value]) -> Result<Value> {
    let (above, below) = crate::algebra::numer_denom(value)?;
    let (mut ring, split) = irreducibles(std::slice::from_ref(x), &below, extension)?;
    let mut numerator = ring.fraction(&above)?;
    if ring.hides(x) {
        return Err(Error::new("argument not a rational function in %1", [x.clone()]));
    }
    let (poles, free): (Vec<_>, Vec<_>) = split.powers.into_iter().partition(|power| power.0.numer().degree(0) > 0);
    let product = |powers: &[(Fraction, i64)]| {
        powers
            .iter()
            .try_fold(Fraction::one(), |product, (base, exponent)| ring.reduce(product.mul(&base.pow(*exponent)?)?))
    };
    numerator = ring.quotient(&numerator, &product(&free)?.mul(&split.unit)?)?;
    let mut total = SumBuilder::new();
    // Each step takes off the highest power of one pole, and what is left is `numerator` over the remaining powers.
    for (at, (pole, order)) in poles.iter().enumerate() {
        let others = product(&poles[at + 1..])?;
        let inverse = ring.half_extended_gcd(&ring.div_rem(&others, pole, 0)?.1, pole, 0)?.1;
        let base = ring.fraction_value(pole)?;
        for exponent in (1..=*order).rev() {
            let residue = ring.div_rem(&ring.div_rem(&numerator, pole, 0)?.1.mul(&inverse)?, pole, 0)?.1;
            numerator = ring.div_rem(&numerator.sub(&residue.mul(&others)?)?, pole, 0)?.0;
            let mut residue = poly::Factored::from(residue);
            let number = std::mem::replace(&mut residue.coefficient, 1.into());
            let number = ring.fraction_value(&number.into())?;
            total.add(Value::product([number, ring.factored_value(&residue)?, base.powi(-exponent)?])?)?;
        }
    }
    total.add(collected(&ring, &numerator)?)?;
    total.finish()
}
