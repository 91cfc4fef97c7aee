//! Creative telescoping, of which Gosper's algorithm is the case of order 0 (Petkovsek, Wilf and Zeilberger, "A = B",
//! chapters 5 and 6).
//!
//! A hypergeometric term `F` is known here by its quotients `F(k + 1)/F(k)` and `F(n + 1)/F(n)`, in irreducible factors.
//! Variable 0 is `k` and variable 1 is `n`.

use super::{Generator, Operator, polynomial_solutions, shifted};
use crate::limits::{self, Arrange, Outcome, Progress, TryVec};
use crate::number::{Integer, Rational};
use crate::poly::{Factored, Poly, linear};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The highest degree of a polynomial that is sought, and the longest shift between two factors.
pub(super) const MAX_DEGREE: i64 = 300;

/// The sum of `coefficients[i]*F(n + i, k)` is `G(n, k + 1) - G(n, k)`, where `G = certificate*F`.
#[derive(Clone, Debug)]
pub struct Telescoper {
    /// They are free of `k`.
    pub coefficients: Vec<Poly>,
    pub certificate: Factored,
}

/// Each factor with its exponent, which is negative below the line.
pub fn powers_of(value: &Factored) -> Vec<(Poly, i64)> {
    let plain = value.monomial.iter().map(|&(variable, exponent)| (Poly::variable(variable), exponent));
    let sides = [(&value.above, 1), (&value.below, -1)].into_iter();
    let others = sides.flat_map(|(side, sign)| side.iter().map(move |(base, e)| (Poly::clone(base), sign * *e as i64)));
    plain.chain(others).collect()
}

pub(super) fn product_of(coefficient: Rational, powers: Vec<(Poly, i64)>) -> Outcome<Factored> {
    let mut factors = vec![coefficient.into()];
    for (base, exponent) in powers {
        factors.push(Factored::from(base).pow(exponent)?);
    }
    Factored::product(factors)
}

/// With `x + by` for the variable `x`.
pub(super) fn moved(value: &Factored, variable: usize, by: i64) -> Outcome<Factored> {
    let (mut powers, there) = (powers_of(value), Poly::variable(variable) + Poly::constant(by));
    for (base, _) in &mut powers {
        *base = base.substitute(variable, &there)?;
    }
    product_of(value.coefficient.clone(), powers)
}

/// The `h` with `p(k) = q(k + h)`, for primitive polynomials that hold `k`, unless it is out of reach.
pub(super) fn shift_between(p: &Poly, q: &Poly) -> Outcome<Option<i64>> {
    let (degree, leading) = (p.degree(0), p.leading_in(0));
    if degree == 0 || degree != q.degree(0) || leading != q.leading_in(0) {
        return Ok(None);
    }
    let gap = p.coefficient_in(0, degree - 1) - q.coefficient_in(0, degree - 1);
    let gap = gap.div_exact(&leading.scale(&degree.into()))?.filter(Poly::is_constant);
    let gap = gap.and_then(|gap| gap.constant_term().to_i64()).filter(|gap| (-MAX_DEGREE..=MAX_DEGREE).contains(gap));
    Ok(match gap {
        Some(gap) if shifted(q, gap)? == *p => Some(gap),
        _ => None,
    })
}

/// `(rest, c)` with `ratio = rest*c(k + 1)/c(k)`, where `c` is a polynomial, and no factor above the line of `rest` is
/// one below it moved forward.
fn gosper_form(ratio: &Factored) -> Outcome<(Factored, Factored)> {
    let (mut powers, mut pairs, mut c) = (powers_of(ratio), Vec::new(), Vec::new());
    for (i, above) in powers.iter().enumerate().filter(|(_, power)| power.1 > 0) {
        for (j, below) in powers.iter().enumerate().filter(|(_, power)| power.1 < 0) {
            pairs.extend(shift_between(&above.0, &below.0)?.filter(|&shift| shift > 0).map(|shift| (shift, i, j)));
        }
    }
    pairs.arrange();
    for (shift, i, j) in pairs {
        let common = powers[i].1.min(-powers[j].1);
        (powers[i].1, powers[j].1) = (powers[i].1 - common, powers[j].1 + common);
        for back in (1..=shift).filter(|_| common > 0) {
            c.push((shifted(&powers[i].0, -back)?, common));
        }
    }
    Ok((product_of(ratio.coefficient.clone(), powers)?, product_of(Rational::ONE, c)?))
}

/// `F(n + i)/F(n)` for `i` up to the order.
fn later_terms(in_n: &Factored, order: usize) -> Outcome<Vec<Factored>> {
    let mut quotients = vec![Factored::from(Rational::ONE)];
    for i in 0..order {
        quotients.push(Factored::product([quotients[i].clone(), moved(in_n, 1, i as i64)?])?);
    }
    Ok(quotients)
}

impl Telescoper {
    /// The first that there is among these orders, checked. Its coefficients have no common factor, and the last
    /// leads with a positive number.
    pub fn find(in_k: &Factored, in_n: &Factored, orders: RangeInclusive<usize>) -> Outcome<Option<Self>> {
        let progress = Progress::start("orders of a telescoper", None);
        for order in orders {
            limits::poll()?;
            if let Some(found) = Self::of_order(in_k, &later_terms(in_n, order)?)? {
                return Ok(found.holds(in_k, in_n)?.then_some(found));
            }
            progress.advance(1);
        }
        Ok(None)
    }

    /// Over their common denominator `d`, the later terms are polynomials times `F/d`. Gosper's equation for that term
    /// has those polynomials as its right sides.
    fn of_order(in_k: &Factored, later: &[Factored]) -> Outcome<Option<Self>> {
        let mut below = BTreeMap::<Poly, i64>::new();
        for (base, exponent) in later.iter().flat_map(powers_of).filter(|power| power.1 < 0 && power.0.degree(0) > 0) {
            below.entry(base).and_modify(|most| *most = (-exponent).max(*most)).or_insert(-exponent);
        }
        let d = product_of(Rational::ONE, below.into_iter().collect())?;
        let (rest, c) = gosper_form(&Factored::product([in_k.clone(), d.clone(), moved(&d, 0, 1)?.pow(-1)?])?)?;
        let earlier = moved(&rest, 0, -1)?;
        let operator = Operator::new(Generator::Shift, vec![-earlier.denominator()?, rest.numerator()?]);
        // Factors without k would only swell the equations, so they go into the unknown multipliers.
        let (mut sides, mut scales) = (Vec::new(), Vec::new());
        for quotient in later {
            let whole = Factored::product([quotient.clone(), d.clone(), c.clone()])?;
            let (varying, fixed) = powers_of(&whole).into_iter().partition(|power| power.0.degree(0) > 0);
            sides.push(product_of(Rational::ONE, varying)?.numerator()?);
            scales.push(product_of(whole.coefficient, fixed)?.pow(-1)?);
        }
        if operator.degree_bound(&sides)? > MAX_DEGREE.into() {
            return Ok(None);
        }
        let Some(solution) = polynomial_solutions(&operator, &sides)?.pop() else { return Ok(None) };
        let Some(last) = solution.multipliers.iter().rposition(|multiplier| !multiplier.is_zero()) else {
            return Ok(None);
        };
        let mut row = Vec::new();
        for (multiplier, scale) in solution.multipliers.into_iter().zip(scales).take(last + 1) {
            row.push(Factored::product([multiplier.into(), scale])?.to_fraction()?);
        }
        // A row that holds 1 has no common factor once its denominators are cleared.
        let monic = row.iter().map(|entry| entry.div(&row[last])).try_vec()?;
        let (entries, leading) = linear::cleared(monic.into_iter().enumerate().collect())?;
        let mut coefficients = vec![Poly::zero(); last + 1];
        entries.into_iter().for_each(|(place, entry)| coefficients[place] = entry);
        let mut b = powers_of(&earlier);
        b.retain(|power| power.1 < 0);
        let b = product_of(Rational::from_reduced(Integer::ONE, earlier.coefficient.denom().clone()), b)?;
        let scale = row[last].recip()?.mul(&leading.into())?;
        let certificate =
            Factored::product([solution.polynomial.into(), scale.into(), Factored::product([b, c, d])?.pow(-1)?])?;
        Ok(Some(Self { coefficients, certificate }))
    }

    /// Whether its equation is an identity.
    pub fn holds(&self, in_k: &Factored, in_n: &Factored) -> Outcome<bool> {
        Ok(self.excess(in_k, in_n)?.is_zero())
    }

    /// The left side of its equation less the right, divided by `F`.
    pub fn excess(&self, in_k: &Factored, in_n: &Factored) -> Outcome<Factored> {
        let next = Factored::product([moved(&self.certificate, 0, 1)?, in_k.clone(), (-Rational::ONE).into()])?;
        let mut summands = vec![next, self.certificate.clone()];
        let later = later_terms(in_n, self.coefficients.len().saturating_sub(1))?;
        for (coefficient, quotient) in self.coefficients.iter().zip(later) {
            summands.push(Factored::product([coefficient.clone().into(), quotient])?);
        }
        Factored::sum(summands)
    }
}
