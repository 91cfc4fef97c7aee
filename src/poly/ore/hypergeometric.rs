//! Hypergeometric solutions of a recurrence (Petkovsek, "Hypergeometric solutions of linear recurrences with polynomial
//! coefficients", 1992).
//!
//! A solution is a polynomial times a term with the quotient `z*a(n)/b(n)`, where `a` divides the trailing coefficient
//! and `b` the leading one, moved back. Among factors that are shifts of each other only the excess of `a` over `b`
//! matters, so one choice is tried for each excess: that of which all others are polynomial multiples.

use super::polynomial::kernel;
use super::telescope::{MAX_DEGREE, moved, powers_of, product_of, shift_between};
use super::{Generator, Operator, shifted};
use crate::limits::{self, Arrange, Outcome, Progress, TryVec};
use crate::number::{Integer, Rational};
use crate::poly::linear::Equation;
use crate::poly::{Factored, Poly, factor};
use std::collections::btree_map::{BTreeMap, Entry};

const MOST_CHOICES: u64 = 100_000;
/// The highest degree of the equation of a constant `z`.
const MOST_CONJUGATES: u64 = 2;

/// `polynomial` times a term whose quotient is `z*quotient`, for each root `z` of `equation`.
pub struct HypergeometricSolution {
    /// It is monic and irreducible in the variable of `z`, which `polynomial` may hold too.
    pub equation: Poly,
    pub quotient: Factored,
    pub polynomial: Poly,
}

type Powers = Vec<(Poly, i64)>;

/// The factors that are shifts of one, each as often as it occurs and with its shift.
#[derive(Default)]
struct Class {
    above: Vec<(i64, Poly)>,
    below: Vec<(i64, Poly)>,
}

impl Class {
    fn choices(mut self) -> Vec<Powers> {
        self.above.arrange();
        self.below.arrange_by(|a, b| b.cmp(a));
        let (above, below) = (&self.above, &self.below);
        let choice = |(mut i, mut j): (usize, usize)| {
            while above.get(i).zip(below.get(j)).is_some_and(|(a, b)| a.0 < b.0) {
                (i, j) = (i + 1, j + 1);
            }
            let sides = [(&above[..i], 1), (&below[..j], -1)].into_iter();
            sides.flat_map(|(side, sign)| side.iter().map(move |(_, base)| (base.clone(), sign))).collect()
        };
        (0..=above.len()).map(|i| (i, 0)).chain((1..=below.len()).map(|j| (0, j))).map(choice).collect()
    }
}

fn classes(trailing: &Poly, leading: &Poly) -> Outcome<Vec<Class>> {
    let mut classes: Vec<(Poly, Class)> = Vec::new();
    for (poly, is_above) in [(trailing, true), (leading, false)] {
        for (base, times) in powers_of(&factor(poly.clone().into())?).into_iter().filter(|own| own.0.degree(0) > 0) {
            let mut place = (classes.len(), 0);
            for (at, (model, _)) in classes.iter().enumerate() {
                place = shift_between(&base, model)?.map_or(place, |shift| (at, shift));
            }
            classes.extend((place.0 == classes.len()).then(|| (base.clone(), Class::default())));
            let class = &mut classes[place.0].1;
            let side = if is_above { &mut class.above } else { &mut class.below };
            side.extend(std::iter::repeat_n((place.1, base), times as usize));
        }
    }
    Ok(classes.into_iter().map(|(_, class)| class).collect())
}

impl Operator {
    /// Pairs of a monic equation for `z` and a scale, such that a solution can grow by the factor `z/scale*n^slope`.
    fn growth_equations(&self, slope: i64, z: usize) -> Outcome<Vec<(Poly, Poly)>> {
        let present = || self.coefficients.iter().zip(0i64..).filter(|(coefficient, _)| !coefficient.is_zero());
        let height = |(coefficient, i): &(&Poly, i64)| coefficient.degree(0) as i64 + i * slope;
        let top = present().map(|term| height(&term)).max();
        let edge = present().filter(|term| Some(height(term)) == top).map(|(own, i)| (i as u64, own.leading_in(0)));
        let factors = powers_of(&factor(Poly::from_coefficients_in(z, edge).into())?).into_iter().map(|power| power.0);
        let mut equations = Vec::new();
        for base in factors.filter(|base| (1..=MOST_CONJUGATES).contains(&base.degree(z)) && base.len() > 1) {
            let (degree, scale, mut parts) = (base.degree(z), base.leading_in(z), base.coefficients_in(z));
            for (i, part) in &mut parts {
                *part = part.mul(&scale.pow(degree - *i)?)?.quotient(&scale)?;
            }
            equations.push((Poly::from_coefficients_in(z, parts), scale));
        }
        Ok(equations)
    }

    /// The operator on `y` that this one is on `y` times a term with the quotient `z*quotient`, modulo the equation.
    fn twisted(&self, quotient: &Factored, equation: &Poly, z: usize) -> Outcome<Self> {
        let mut coefficients = self.coefficients.clone();
        for step in 0..self.order() {
            let there = moved(quotient, 0, step as i64)?;
            let (above, below) = (there.numerator()?.mul(&Poly::variable(z))?, there.denominator()?);
            for (i, coefficient) in coefficients.iter_mut().enumerate() {
                *coefficient = coefficient.mul(if i > step { &above } else { &below })?.pseudo_divide(equation, z)?.1;
            }
        }
        Ok(Self::new(Generator::Shift, coefficients))
    }

    /// A basis of the polynomial solutions over the field of a root of the equation.
    fn solutions_modulo(&self, equation: &Poly, z: usize) -> Outcome<Vec<Poly>> {
        let Some(highest) = self.degree_bound(&[])?.to_i64().filter(|bound| (0..=MAX_DEGREE).contains(bound)) else {
            return Ok(Vec::new());
        };
        let width = equation.degree(z) as usize;
        let power =
            |unknown: usize| Poly::term([(0, (unknown / width) as u64), (z, (unknown % width) as u64)], Integer::ONE);
        let (unknowns, mut rows) = ((highest as usize + 1) * width, BTreeMap::<_, Equation>::new());
        for unknown in 0..unknowns {
            let image = self.apply(&power(unknown))?.pseudo_divide(equation, z)?.1;
            for (row, coefficient) in image.collect(|variable| variable == 0 || variable == z) {
                rows.entry(row).or_default().terms.push((unknown, coefficient));
            }
        }
        // Of the multiples of one solution by powers of z, the one whose leading coefficient has no z is kept.
        let mut vectors = kernel(&Vec::from_iter(rows.into_values()), unknowns)?;
        vectors.retain(|vector| vector.last().is_some_and(|last| last.0 % width == 0));
        let polynomial = |vector: Vec<(usize, Poly)>| {
            Poly::sum(vector.iter().map(|(unknown, entry)| entry.mul(&power(*unknown))).try_vec()?)
        };
        vectors.into_iter().map(polynomial).try_vec()
    }

    /// Independent hypergeometric solutions of a recurrence whose trailing coefficient is not zero. `z` is a spare
    /// variable. Missing are those that need a root of a nonlinear factor of a coefficient, or a constant of a degree
    /// above 2; and all, if the factors leave too many choices.
    pub fn hypergeometric_solutions(&self, z: usize) -> Outcome<Vec<HypergeometricSolution>> {
        if let [trailing, leading] = &self.coefficients[..] {
            let quotient = factor(product_of(-Rational::ONE, vec![(trailing.clone(), 1), (leading.clone(), -1)])?)?;
            let equation = Poly::variable(z) - Poly::one();
            return Ok(vec![HypergeometricSolution { equation, quotient, polynomial: Poly::one() }]);
        }
        let leading = shifted(self.leading(), 1 - self.order() as i64)?;
        let choices: Vec<_> = classes(&self.coefficients[0], &leading)?.into_iter().map(Class::choices).collect();
        let count = choices.iter().fold(1u64, |count, own| count.saturating_mul(own.len() as u64));
        if count > MOST_CHOICES {
            return Ok(Vec::new());
        }
        let (mut found, mut by_slope) = (Vec::new(), BTreeMap::new());
        let progress = Progress::start("hypergeometric solutions", Some(count));
        for mut code in 0..count as usize {
            limits::poll()?;
            progress.advance(1);
            let mut powers = Powers::new();
            for own in &choices {
                powers.extend_from_slice(&own[code % own.len()]);
                code /= own.len();
            }
            let slope = powers.iter().map(|(base, exponent)| base.degree(0) as i64 * exponent).sum();
            let equations = match by_slope.entry(slope) {
                Entry::Vacant(place) => place.insert(self.growth_equations(slope, z)?),
                Entry::Occupied(place) => place.into_mut(),
            };
            for (equation, scale) in equations.iter() {
                let units = powers.iter().map(|(base, exponent)| (base.leading_in(0), -exponent));
                let quotient = product_of(
                    Rational::ONE,
                    powers.iter().cloned().chain(units).chain([(scale.clone(), -1)]).collect(),
                )?;
                for polynomial in self.twisted(&quotient, equation, z)?.solutions_modulo(equation, z)? {
                    found.push(HypergeometricSolution {
                        equation: equation.clone(),
                        quotient: quotient.clone(),
                        polynomial,
                    });
                }
            }
        }
        Ok(found)
    }
}
