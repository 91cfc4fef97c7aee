//! Polynomials whose terms are sorted by a monomial order, and their reduction without fractions.

use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::Integer;
use crate::number::modular::Prime;
use crate::poly::{Poly, gcd};
use smallvec::SmallVec;

/// The weighted degrees of a monomial, and then its exponents. Keys compare as monomials do, and add as they multiply.
pub type Key = SmallVec<[i64; 14]>;

/// By falling monomial. A coefficient is a polynomial in the parameters, and is not zero.
pub type Terms = Vec<(Key, Poly)>;

/// No product of two numbers below this overflows a weighted degree.
pub const LARGEST_WEIGHT: i64 = 1 << 24;

/// A reduction cancels common factors after so many steps that have multiplied the polynomial.
const STEPS_BETWEEN_CONTENTS: usize = 4;

/// Polynomials in some variables, over the field of fractions of the others, with a monomial order.
#[derive(Clone)]
pub struct Space {
    pub variables: Vec<usize>,
    /// Monomials compare by the first of these weighted degrees that differs, and then lexicographically. The first
    /// weight of a variable that is not zero is positive.
    pub weights: Vec<Vec<i64>>,
    /// With one, there are no parameters.
    pub modulus: Option<Prime>,
}

/// The weights of the graded reverse lexicographic order on `block`, among so many variables.
pub fn reverse_graded(block: std::ops::Range<usize>, count: usize) -> Vec<Vec<i64>> {
    block
        .clone()
        .rev()
        .map(|last| (0..count).map(|at| i64::from((block.start..=last).contains(&at))).collect())
        .collect()
}

pub fn quotient(multiple: &Key, divisor: &Key) -> Key {
    multiple.iter().zip(divisor).map(|(a, b)| a - b).collect()
}

pub fn product(a: &Key, b: &Key) -> Key {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// Hears of each step of a division: the divisor's position, and the monomial, numerator and denominator of its factor.
pub type Listener<'a> = &'a mut dyn FnMut(usize, &Key, &Poly, &Poly) -> Outcome<()>;

impl Space {
    /// Exponents that are missing are 0, and those too many are dropped.
    pub fn key(&self, exponents: &[i64]) -> Key {
        let degrees = self.weights.iter().map(|row| row.iter().zip(exponents).map(|(a, b)| a * b).sum());
        degrees.chain((0..self.variables.len()).map(|at| exponents.get(at).copied().unwrap_or(0))).collect()
    }

    pub fn exponents<'a>(&self, key: &'a Key) -> &'a [i64] {
        &key[self.weights.len()..]
    }

    pub fn degree(&self, key: &Key) -> i64 {
        self.exponents(key).iter().sum()
    }

    pub fn divides(&self, divisor: &Key, multiple: &Key) -> bool {
        self.exponents(divisor).iter().zip(self.exponents(multiple)).all(|(a, b)| a <= b)
    }

    pub fn lcm(&self, a: &Key, b: &Key) -> Key {
        self.key(&self.exponents(a).iter().zip(self.exponents(b)).map(|(a, b)| *a.max(b)).collect::<Key>())
    }

    pub fn are_coprime(&self, a: &Key, b: &Key) -> bool {
        self.exponents(a).iter().zip(self.exponents(b)).all(|(a, b)| *a == 0 || *b == 0)
    }

    pub fn residue(&self, coefficient: Poly) -> Poly {
        match self.modulus {
            Some(prime) => coefficient.map_coefficients(|number| prime.residue(number).into()),
            None => coefficient,
        }
    }

    /// From terms with their exponents, which must be distinct.
    pub fn sorted(&self, terms: impl Iterator<Item = (Key, Poly)>) -> Terms {
        let mut terms: Terms = terms.map(|(exponents, own)| (self.key(&exponents), self.residue(own))).collect();
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        terms
    }

    pub fn read(&self, poly: &Poly) -> Outcome<Terms> {
        if self.variables.iter().any(|&variable| poly.degree(variable) >= LARGEST_WEIGHT as u64) {
            return Err(Fault::too_large("an exponent is too large for a Groebner basis"));
        }
        let exponents = |powers: &[(usize, u64)]| {
            let of = |variable: &usize| powers.iter().find(|power| power.0 == *variable).map_or(0, |own| own.1 as i64);
            self.variables.iter().map(of).collect()
        };
        let terms = poly.collect(|variable| self.variables.contains(&variable));
        Ok(self.sorted(terms.into_iter().map(|(powers, coefficient)| (exponents(&powers), coefficient))))
    }

    pub fn write(&self, terms: &[(Key, Poly)]) -> Outcome<Poly> {
        let term = |(key, coefficient): &(Key, Poly)| {
            let powers = self.variables.iter().zip(self.exponents(key)).filter(|(_, exponent)| **exponent > 0);
            Poly::term(powers.map(|(&variable, &exponent)| (variable, exponent as u64)), Integer::ONE).mul(coefficient)
        };
        Poly::sum(terms.iter().map(term).try_vec()?)
    }

    /// Divides by the common factor, and makes the first positive; or, with a modulus, makes it 1.
    pub fn cancel(&self, mut coefficients: Vec<&mut Poly>) -> Outcome<()> {
        coefficients.retain(|coefficient| !coefficient.is_zero());
        let Some(first) = coefficients.first().map(|first| first.leading_coefficient().clone()) else { return Ok(()) };
        if let Some(prime) = self.modulus {
            let inverse = prime.inv(prime.residue(&first)).into();
            coefficients.into_iter().for_each(|own| *own = self.residue(own.scale(&inverse)));
            return Ok(());
        }
        let mut common = Poly::zero();
        for coefficient in &coefficients {
            if !common.is_one() && (common.is_zero() || coefficient.div_exact(&common)?.is_none()) {
                common = gcd(&common, coefficient)?;
            }
        }
        let common = if common.leading_coefficient().signum() == first.signum() { common } else { -common };
        for coefficient in coefficients.into_iter().filter(|_| !common.is_one()) {
            *coefficient = coefficient.quotient(&common)?;
        }
        Ok(())
    }

    pub fn primitive(&self, mut terms: Terms) -> Outcome<Terms> {
        self.cancel(terms.iter_mut().map(|term| &mut term.1).collect())?;
        Ok(terms)
    }

    /// The least `(a, b)` with `a * own = b * other`.
    pub fn multipliers(&self, own: &Poly, other: &Poly) -> Outcome<(Poly, Poly)> {
        let (mut a, mut b) = (other.clone(), own.clone());
        if !a.is_one() {
            self.cancel(vec![&mut a, &mut b])?;
        }
        Ok((a, b))
    }

    /// `a * left - b * shift * right`.
    pub fn combine(&self, a: &Poly, left: Terms, b: &Poly, shift: &Key, right: &[(Key, Poly)]) -> Outcome<Terms> {
        limits::poll()?;
        let scaled = |own: Poly| if a.is_one() { Ok(own) } else { own.mul(a).map(|own| self.residue(own)) };
        let (mut result, b) = (Vec::with_capacity(left.len() + right.len()), -b);
        let mut left = left.into_iter().peekable();
        for (key, coefficient) in right {
            let (key, mut total) = (product(key, shift), coefficient.mul(&b)?);
            while let Some((larger, own)) = left.next_if(|term| term.0 > key) {
                result.push((larger, scaled(own)?));
            }
            if let Some((_, own)) = left.next_if(|term| term.0 == key) {
                total = total + scaled(own)?;
            }
            let total = self.residue(total);
            result.extend((!total.is_zero()).then_some((key, total)));
        }
        for (key, own) in left {
            result.push((key, scaled(own)?));
        }
        Ok(result)
    }

    pub fn s_polynomial(&self, first: &Terms, second: &Terms) -> Outcome<Terms> {
        let (lcm, (a, b)) = (self.lcm(&first[0].0, &second[0].0), self.multipliers(&first[0].1, &second[0].1)?);
        self.combine(&a, shifted(first, &quotient(&lcm, &first[0].0)), &b, &quotient(&lcm, &second[0].0), second)
    }

    /// The remainder of `terms/scale`, as the like. A scale of 0 asks for the remainder up to a factor.
    pub fn divide(&self, mut terms: Terms, scale: &mut Poly, divisors: &[&Terms], hear: Listener) -> Outcome<Terms> {
        let (mut at, mut scalings) = (0, 0);
        while let Some((key, coefficient)) = terms.get(at) {
            let divides = |divisor: &&Terms| divisor.first().is_some_and(|lead| self.divides(&lead.0, key));
            let Some(position) = divisors.iter().position(divides) else {
                at += 1;
                continue;
            };
            let divisor = divisors[position];
            let (shift, (a, b)) = (quotient(key, &divisor[0].0), self.multipliers(coefficient, &divisor[0].1)?);
            terms = self.combine(&a, terms, &b, &shift, divisor)?;
            *scale = scale.mul(&a)?;
            hear(position, &shift, &b, scale)?;
            scalings += usize::from(!a.is_one());
            if scalings == STEPS_BETWEEN_CONTENTS {
                self.cancel([&mut *scale].into_iter().chain(terms.iter_mut().map(|term| &mut term.1)).collect())?;
                scalings = 0;
            }
        }
        Ok(terms)
    }

    /// The remainder up to a factor.
    pub fn reduce(&self, terms: Terms, divisors: &[&Terms]) -> Outcome<Terms> {
        self.primitive(self.divide(terms, &mut Poly::zero(), divisors, &mut |_, _, _, _| Ok(()))?)
    }
}

pub fn shifted(terms: &Terms, shift: &Key) -> Terms {
    terms.iter().map(|(key, coefficient)| (product(key, shift), coefficient.clone())).collect()
}
