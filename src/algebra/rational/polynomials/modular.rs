//! Polynomials with coefficients modulo an integer.

use super::Factorization;
use crate::algebra::Ring;
use crate::expr::{Error, Result, Value};
use crate::limits::{self, Fault, Outcome, TryVec, deep};
use crate::number::modular::{Prime, is_word_prime};
use crate::number::{Integer, power_by_squaring, theory};
use crate::poly::modular::ModPoly;
use crate::poly::{Poly, factor_modulo, is_irreducible_modulo};
use std::collections::BTreeMap;

/// A ring of polynomials whose coefficients lie in `0..modulus`.
pub struct Residues {
    ring: Ring,
    modulus: Integer,
}

impl Residues {
    /// Division is by variable 0, which is `x` if that is given. The modulus must be positive.
    pub fn new(modulus: Integer, x: Option<&Value>, values: &[&Value]) -> Result<Self> {
        Ok(Self { ring: Ring::new(x.map_or(&[], std::slice::from_ref), values.iter().copied())?, modulus })
    }

    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    fn reduce(&self, poly: &Poly) -> Outcome<Poly> {
        let fraction = self.ring.reduce(poly.map_coefficients(|c| c.modulo(&self.modulus)).into())?;
        self.divided(fraction.numer(), fraction.denom())
    }

    fn divided(&self, poly: &Poly, divisor: &Poly) -> Outcome<Poly> {
        let number = divisor.as_constant().ok_or_else(|| Fault::invalid("arguments must be polynomials"))?;
        let inverse = if number.is_one() { Integer::ONE } else { theory::inverse_modulo(number, &self.modulus)? };
        Ok(poly.map_coefficients(|c| (c * &inverse).modulo(&self.modulus)))
    }

    /// Multiplies out, reducing at each step.
    pub fn read(&mut self, value: &Value) -> Result<Poly> {
        let is_nested = |term: &Value| term.powers().any(|(base, _)| matches!(base, Value::Sum(_)));
        match value {
            Value::Sum(sum) if sum.terms().iter().any(|pair| is_nested(&pair.0)) => {
                let summands = value.summands().iter().map(|summand| deep(|| self.read(summand))).try_vec()?;
                Ok(self.reduce(&Poly::sum(summands)?)?)
            }
            Value::Product(product) if is_nested(value) => {
                let mut total = self.read(product.coefficient())?;
                for (base, exponent) in product.factors() {
                    let exponent = exponent.as_integer().filter(Integer::is_positive);
                    let exponent = exponent.ok_or_else(|| Error::text("arguments must be polynomials"))?;
                    let base = deep(|| self.read(base))?;
                    total = self.reduce(&total.mul(&self.power(&base, &exponent, None)?)?)?;
                }
                Ok(total)
            }
            _ => {
                let fraction = self.ring.fraction(value)?;
                if self.ring.has_floats() {
                    return Err(Error::text("coefficients must be rational"));
                }
                Ok(self.divided(fraction.numer(), fraction.denom())?)
            }
        }
    }

    /// `base^exponent`, modulo `divisor` if there is one. Only then may the exponent be negative.
    pub fn power(&self, base: &Poly, exponent: &Integer, divisor: Option<&Poly>) -> Outcome<Poly> {
        let shortened = |poly: Poly| match (self.reduce(&poly)?, divisor) {
            (poly, Some(divisor)) => Ok::<_, Fault>(self.div_rem(&poly, divisor)?.1),
            (poly, None) => Ok(poly),
        };
        let base = match divisor
            .filter(|_| exponent.is_negative())
            .map(|divisor| self.extended_gcd(base, divisor))
            .transpose()?
        {
            Some([common, inverse, _]) if common.is_one() => inverse,
            Some(_) => return Err(Fault::invalid("the modular inverse does not exist")),
            None => shortened(base.clone())?,
        };
        power_by_squaring(shortened(Poly::one())?, &base, exponent, |a, b| shortened(a.mul(b)?))
    }

    /// The divisor's leading coefficient must be an invertible number.
    pub fn div_rem(&self, a: &Poly, b: &Poly) -> Outcome<(Poly, Poly)> {
        let mut lower = b.coefficients_in(0);
        let (degree, lead) = lower.pop().ok_or(Fault::DivisionByZero)?;
        if !lead.is_constant() {
            return Err(Fault::unsupported("the divisor's leading coefficient must be a number"));
        }
        if degree > 16
            && let Ok((prime, [a, b])) = self.dense([a, b])
        {
            let (quotient, remainder) = a.div_rem(&b, prime);
            return Ok((Poly::from(&quotient), Poly::from(&remainder)));
        }
        let (mut rest, mut quotient) = (a.coefficients_in(0).into_iter().collect::<BTreeMap<_, _>>(), Vec::new());
        while let Some((top, head)) = rest.last_entry().filter(|top| *top.key() >= degree).map(|top| top.remove_entry())
        {
            limits::poll()?;
            let factor = self.divided(&self.reduce(&head)?, &lead)?;
            for (exponent, coefficient) in lower.iter().filter(|_| !factor.is_zero()) {
                *rest.entry(top - degree + exponent).or_default() -= &coefficient.mul(&factor)?;
            }
            quotient.push((top - degree, factor));
        }
        Ok((Poly::from_coefficients_in(0, quotient), self.reduce(&Poly::from_coefficients_in(0, rest))?))
    }

    fn dense<const N: usize>(&self, polys: [&Poly; N]) -> Outcome<(Prime, [ModPoly; N])> {
        let word = self.modulus.to_i64().ok_or_else(|| Fault::unsupported("the modulus must be below 2^63"))? as u64;
        if !is_word_prime(word) {
            return Err(Fault::invalid("the modulus must be a prime"));
        }
        if !self.ring.relations().is_empty() || polys.iter().any(|poly| poly.degrees().len() > 1) {
            return Err(Fault::unsupported("only polynomials in one variable over a prime field are supported"));
        }
        let mut images = [const { ModPoly::ZERO }; N];
        for (image, poly) in images.iter_mut().zip(polys) {
            *image = poly.modulo(Prime::new(word))?;
        }
        Ok((Prime::new(word), images))
    }

    /// `[g, s, t]` with `s*a + t*b = g` the monic gcd.
    pub fn extended_gcd(&self, a: &Poly, b: &Poly) -> Outcome<[Poly; 3]> {
        let (prime, [a, b]) = self.dense([a, b])?;
        if a.is_zero() && b.is_zero() {
            return Ok(Default::default());
        }
        Ok(<[ModPoly; 3]>::from(a.extended_gcd(&b, prime)?).each_ref().map(Poly::from))
    }

    pub fn gcd(&self, a: &Poly, b: &Poly) -> Outcome<Poly> {
        let (prime, [a, b]) = self.dense([a, b])?;
        Ok(Poly::from(&a.gcd(&b, prime)?))
    }

    /// Both divided by their gcd, and by the leading coefficient that then stands below.
    pub fn lowest_terms(&self, numer: &Poly, denom: &Poly) -> Outcome<[Poly; 2]> {
        let common = if denom.is_constant() { Poly::one() } else { self.gcd(numer, denom)? };
        let divisor = self.reduce(&common.scale(denom.leading_coefficient()))?;
        Ok([self.div_rem(numer, &divisor)?.0, self.div_rem(denom, &divisor)?.0])
    }

    pub fn factorization(&self, poly: &Poly) -> Result<Factorization> {
        let (prime, [image]) = self.dense([poly])?;
        let factors = factor_modulo(&image, prime)?;
        let powers = factors
            .iter()
            .map(|(factor, exponent)| Result::Ok((self.ring.value(&Poly::from(factor))?, *exponent as i64)));
        Ok(Factorization { unit: image.leading().into(), powers: powers.try_vec()? })
    }

    /// The roots in rising order, each with its multiplicity.
    pub fn roots(&self, poly: &Poly) -> Outcome<Vec<(u64, u64)>> {
        let (prime, [image]) = self.dense([poly])?;
        if image.is_zero() {
            return Err(Fault::invalid("the polynomial must not be zero"));
        }
        let x = ModPoly::monomial(1, 1);
        let linear = image.gcd(&x.pow_mod(prime.get(), &image, prime)?.sub(&x, prime), prime)?;
        let mut roots = Vec::new();
        for (factor, _) in factor_modulo(&linear, prime)? {
            let quotients = std::iter::successors(Some(image.clone()), |rest| {
                Some(rest.div_rem(&factor, prime)).filter(|division| division.1.is_zero()).map(|division| division.0)
            });
            roots.push((prime.neg(factor.coefficient(0)), quotients.count() as u64 - 1));
        }
        roots.sort_unstable();
        Ok(roots)
    }

    pub fn is_irreducible(&self, poly: &Poly) -> Outcome<bool> {
        let (prime, [image]) = self.dense([poly])?;
        is_irreducible_modulo(&image, prime)
    }

    /// Whether `x` generates the multiplicative group of the field that the polynomial defines.
    pub fn is_primitive(&self, poly: &Poly) -> Outcome<bool> {
        if !self.is_irreducible(poly)? || poly.constant_term().is_zero() {
            return Ok(false);
        }
        let order = self.modulus.pow(poly.degree(0))? - Integer::ONE;
        for (prime, _) in theory::factorize(&order)? {
            if self.power(&Poly::variable(0), &(&order / prime), Some(poly))?.is_one() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
