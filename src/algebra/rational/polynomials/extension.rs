//! Euclid's algorithm and factoring where the coefficients may be algebraic.
//!
//! A polynomial in one variable is a fraction whose denominator is free of that variable.

use crate::algebra::Ring;
use crate::limits::{self, Fault, Outcome, TryVec};
use crate::poly::{self, Factored, Fraction, Poly};

/// How many shifts are tried for a square-free norm. Only relations that are not minimal make all of them fail.
const MOST_SHIFTS: i64 = 24;

pub fn leading(poly: &Fraction, variable: usize) -> Outcome<Fraction> {
    Fraction::new(poly.numer().leading_in(variable), poly.denom().clone())
}

impl Ring {
    pub fn is_algebraic(&self, variable: usize) -> bool {
        self.relations().iter().any(|relation| relation.0 == variable)
    }

    /// Whether the relations define numbers, and there is at least one.
    pub fn is_number_field(&self) -> bool {
        let is_constant = |relation: &(usize, Poly)| relation.1.variables().into_iter().all(|v| self.is_algebraic(v));
        !self.relations().is_empty() && self.relations().iter().all(is_constant)
    }

    fn free_variable(&self, poly: &Poly) -> Option<usize> {
        poly.variables().into_iter().find(|&variable| !self.is_algebraic(variable))
    }

    /// The quotient in canonical form.
    pub fn quotient(&self, a: &Fraction, b: &Fraction) -> Outcome<Fraction> {
        self.rationalize(self.reduce(a.div(b)?)?)
    }

    pub fn div_rem(&self, a: &Fraction, b: &Fraction, variable: usize) -> Outcome<(Fraction, Fraction)> {
        let (quotient, remainder, steps) = a.numer().pseudo_divide(b.numer(), variable)?;
        let scale = b.numer().leading_in(variable).pow(steps)?.mul(a.denom())?;
        let over_scale = |poly: Poly| self.rationalize(self.reduce(Fraction::new(poly, scale.clone())?)?);
        Ok((over_scale(quotient.mul(b.denom())?)?, over_scale(remainder)?))
    }

    /// The monic gcd `g`, and the `s` with `s*a = g` modulo `b`.
    pub fn half_extended_gcd(&self, a: &Fraction, b: &Fraction, variable: usize) -> Outcome<(Fraction, Fraction)> {
        let monic = |poly: Fraction, multiplier: Fraction| {
            let lead = if poly.is_zero() { Fraction::one() } else { leading(&poly, variable)? };
            Ok::<_, Fault>((self.quotient(&poly, &lead)?, self.quotient(&multiplier, &lead)?))
        };
        if !a.is_zero() && !b.is_zero() && Poly::only_variable([a.numer(), b.numer()]) == Some(variable) {
            let (common, multiplier) = poly::half_extended_gcd(a.numer(), b.numer(), variable)?;
            return monic(common.into(), multiplier.mul(a.denom())?.into());
        }
        let (mut first, mut second) = (monic(a.clone(), Fraction::one())?, monic(b.clone(), Fraction::zero())?);
        while !second.0.is_zero() {
            let (quotient, remainder) = self.div_rem(&first.0, &second.0, variable)?;
            let next = monic(remainder, first.1.sub(&quotient.mul(&second.1)?)?)?;
            first = std::mem::replace(&mut second, next);
        }
        Ok(first)
    }

    /// Over the rationals the gcd is primitive, and over a number field monic.
    pub fn gcd(&self, a: &Poly, b: &Poly) -> Outcome<Fraction> {
        if !self.is_number_field() || a.is_zero() && b.is_zero() {
            return Ok(poly::gcd(a, b)?.primitive().1.into());
        }
        limits::poll()?;
        let Some(variable) = self.free_variable(a).into_iter().chain(self.free_variable(b)).min() else {
            return Ok(Fraction::one());
        };
        let content = |polys: &[&Poly]| {
            let mut parts = polys.iter().flat_map(|poly| poly.coefficients_in(variable));
            parts.try_fold(Fraction::zero(), |content, part| limits::deep(|| self.gcd(content.numer(), &part.1)))
        };
        let (mut first, mut second) = (Fraction::from(a.clone()), Fraction::from(b.clone()));
        while !second.is_zero() {
            second = self.quotient(&second, &leading(&second, variable)?)?;
            let remainder = self.div_rem(&first, &second, variable)?.1;
            first = std::mem::replace(&mut second, remainder);
        }
        let part = self.quotient(&first.numer().clone().into(), &content(&[first.numer()])?)?;
        self.monic(&self.reduce(part.mul(&content(&[a, b])?)?)?)
    }

    fn monic(&self, poly: &Fraction) -> Outcome<Fraction> {
        let mut lead = poly.numer().clone();
        while let Some(variable) = self.free_variable(&lead) {
            lead = lead.leading_in(variable);
        }
        self.quotient(&poly.numer().clone().into(), &lead.into())
    }

    /// A number, and the monic irreducible factors over the number field with their multiplicities.
    pub fn factor_over_numbers(&self, poly: &Poly) -> Outcome<(Fraction, Vec<(Fraction, u64)>)> {
        let (mut rest, mut factors) = (Fraction::from(poly.clone()), Vec::new());
        while let Some(variable) = self.free_variable(rest.numer()) {
            let repeated = self.gcd(rest.numer(), &rest.numer().derivative(variable))?;
            for factor in self.split_by_the_norm(self.quotient(&rest, &repeated)?.numer(), variable)? {
                if self.free_variable(factor.numer()).is_none() {
                    return Err(dependent_radicals());
                }
                let mut multiplicity = 0;
                while let Some(quotient) = Some(self.quotient(&rest, &factor)?).filter(|q| q.denom().is_constant()) {
                    (rest, multiplicity) = (quotient, multiplicity + 1);
                }
                if multiplicity == 0 {
                    return Err(dependent_radicals());
                }
                factors.push((factor, multiplicity));
            }
        }
        Ok((rest, factors))
    }

    /// Trager's method, for a square-free polynomial whose factors all hold the variable.
    fn split_by_the_norm(&self, poly: &Poly, variable: usize) -> Outcome<Vec<Fraction>> {
        if poly.degree(variable) == 1 {
            return Ok(vec![self.monic(&poly.clone().into())?]);
        }
        for step in 0..MOST_SHIFTS {
            let weighted = (1..)
                .zip(self.relations())
                .map(|(k, relation): (i64, _)| Poly::term([(relation.0, 1)], (step * (1 + (k - 1) * k * step)).into()));
            let (x, shift) = (Poly::variable(variable), Poly::sum(weighted)?);
            let moved = |poly: &Poly, by: Poly| {
                Ok::<_, Fault>(self.reduce(poly.substitute(variable, &by)?.into())?.into_parts().0)
            };
            let mut relations = self.relations().iter().rev();
            let norm = relations
                .try_fold(moved(poly, &x + &shift)?, |norm, (v, relation)| poly::resultant(relation, &norm, *v))?;
            if !norm.is_zero() && poly::gcd(&norm, &norm.derivative(variable))?.is_constant() {
                let Factored { monomial, above, .. } = poly::factor(norm.into())?;
                let parts = above
                    .iter()
                    .map(|power| (*power.0).clone())
                    .chain(monomial.iter().map(|power| Poly::variable(power.0)));
                return parts.map(|part| self.gcd(poly, &moved(&part, &x - &shift)?)).try_vec();
            }
        }
        Err(dependent_radicals())
    }
}

fn dependent_radicals() -> Fault {
    Fault::unsupported("unable to factor over algebraic numbers that depend on each other")
}
