//! Closure: the equation of a polynomial in functions that have equations.
//!
//! Its shifts, derivatives or powers all lie in the span of finitely many monomials in those functions. So one loop
//! serves sums, products and algebraic functions: apply the generator until the results are dependent (Stanley,
//! "Differentiably finite power series", 1980).

use super::dependence::{combination, only_relation, site};
use super::{Equation, Unknown};
use crate::algebra::Ring;
use crate::expr::{Result, Value};
use crate::limits::{Outcome, Progress, TryVec};
use crate::poly::matrix::modular::ModMatrix;
use crate::poly::ore::{Action, Generator, Operator};
use crate::poly::{Fraction, Poly, gcd_of_all, linear};
use std::collections::BTreeMap;
use std::slice::from_ref;

/// The least equation that `value` satisfies, where each rule gives a name and its image under the generator.
/// A derivative also knows radicals and `RootOf`. `None` if the value is no polynomial in all those, or holds other
/// functions of the variable. There is no end unless the degrees of the names stay bounded.
pub fn annihilator(value: &Value, unknown: Unknown, rules: &[(Value, Value)]) -> Result<Option<Equation>> {
    let leading: Vec<_> = [&unknown.variable].into_iter().chain(rules.iter().map(|rule| &rule.0)).cloned().collect();
    let mut ring = Ring::new(&leading, rules.iter().map(|rule| &rule.1).chain([value]))?;
    let mut action = Action { generator: unknown.generator, images: BTreeMap::new() };
    for (variable, (_, image)) in (1..).zip(rules) {
        action.images.insert(variable, ring.fraction(image)?);
    }
    let start = ring.fraction(value)?;
    let moves = |variable: usize| ring.variable(variable).depends_on(&leading);
    for (variable, relation) in ring.relations().iter().filter(|relation| moves(relation.0)) {
        if unknown.generator == Generator::Shift || ring.variable(*variable).depends_on(&leading[1..]) {
            return Ok(None);
        }
        action.adjoin_root(*variable, relation)?;
    }
    if (1..ring.len()).any(|variable| moves(variable) && !action.images.contains_key(&variable)) {
        return Ok(None);
    }
    for image in action.images.values_mut() {
        *image = ring.rationalize(ring.reduce(image.clone())?)?;
    }
    let span = Span { ring: &ring, is_basis: &|variable| action.images.contains_key(&variable), has_right_side: true };
    let Some(mut parts) = span.first_relation(start, &|latest| action.apply(latest))? else { return Ok(None) };
    let right = ring.value(&parts.remove(0))?.neg()?;
    let mut equation = Equation::new(unknown, &[], &right)?;
    (equation.operator, equation.ring) = (Operator::new(action.generator, parts), ring);
    Ok(Some(equation))
}

/// The coefficients of a polynomial that vanishes at an expression in radicals and `RootOf`. Those that are free of
/// `variable` may stay in the coefficients, if one is given.
pub fn algebraic_equation(value: &Value, variable: Option<&Value>) -> Result<Option<Vec<Value>>> {
    let mut ring = Ring::unreplaced(value)?;
    let root = ring.fraction(value)?;
    let is_basis = |number: usize| {
        ring.relations().iter().any(|relation| relation.0 == number)
            && variable.is_none_or(|variable| ring.variable(number).depends_on(from_ref(variable)))
    };
    let span = Span { ring: &ring, is_basis: &is_basis, has_right_side: false };
    let parts = span.first_relation(Fraction::one(), &|latest| latest.mul(&root))?;
    parts.map(|parts| parts[1..].iter().map(|part| ring.value(part)).try_vec()).transpose()
}

/// The combinations of monomials in the variables of the basis, with fractions in the others as coefficients.
struct Span<'a> {
    ring: &'a Ring,
    is_basis: &'a dyn Fn(usize) -> bool,
    /// Whether a relation may leave a multiple of the monomial 1.
    has_right_side: bool,
}

impl Span<'_> {
    /// Coprime polynomials, the last with a positive sign, such that the combination of 1, `start`, `next(start)`, ...
    /// with them is zero. `None` if one of those is outside the span.
    fn first_relation(
        &self,
        start: Fraction,
        next: &dyn Fn(&Fraction) -> Outcome<Fraction>,
    ) -> Result<Option<Vec<Poly>>> {
        let ring = self.ring;
        let care = ring.relations().iter().any(|relation| !(self.is_basis)(relation.0));
        let site = site(ring, |variable| !(self.is_basis)(variable), &Poly::one())?;
        let (mut numerators, mut denominators, mut latest) = (Vec::new(), Vec::new(), start);
        let progress = Progress::start("order of the equation", None);
        loop {
            latest = ring.rationalize(ring.reduce(latest)?)?;
            if latest.denom().variables().into_iter().any(self.is_basis) {
                return Ok(None);
            }
            numerators.push(latest.numer().clone());
            denominators.push(latest.denom().clone());
            let (rows, columns) = (self.rows(&numerators), numerators.len());
            let is_independent = site.as_ref().map_or(Ok(false), |site| {
                let image = ModMatrix::from_fn(site.prime, rows.len(), columns, |i, j| site.evaluate(&rows[i][j]));
                image.rank().map(|rank| rank == columns)
            })?;
            if !is_independent && let Some(factors) = only_relation(ring, &rows, columns, care)? {
                let rest = -combination(&factors, &numerators)?;
                let scaled = factors.iter().zip(&denominators).map(|(factor, denominator)| factor.mul(denominator));
                return Ok(Some(self.primitive([Ok(rest)].into_iter().chain(scaled).try_vec()?)?));
            }
            latest = next(&latest)?;
            progress.advance(1);
        }
    }

    /// For each monomial, its coefficients in the polynomials.
    fn rows(&self, polys: &[Poly]) -> Vec<Vec<Poly>> {
        let mut rows = BTreeMap::new();
        for (column, poly) in polys.iter().enumerate() {
            for (monomial, coefficient) in poly.collect(self.is_basis) {
                if !(self.has_right_side && monomial.is_empty()) {
                    rows.entry(monomial).or_insert_with(|| vec![Poly::zero(); polys.len()])[column] = coefficient;
                }
            }
        }
        rows.into_values().collect()
    }

    fn primitive(&self, polys: Vec<Poly>) -> Outcome<Vec<Poly>> {
        let mut parts = vec![Poly::zero(); polys.len()];
        let reduced = polys.into_iter().map(|poly| self.ring.reduce(poly.into())).try_vec()?;
        linear::cleared(reduced.into_iter().enumerate().collect())?.0.into_iter().for_each(|(i, part)| parts[i] = part);
        let content = gcd_of_all(parts.iter().cloned())?;
        let is_negative = |poly: &Poly| poly.leading_coefficient().is_negative();
        let content = if parts.last().is_some_and(is_negative) == is_negative(&content) { content } else { -content };
        parts.iter().map(|part| part.quotient(&content)).try_vec()
    }
}
