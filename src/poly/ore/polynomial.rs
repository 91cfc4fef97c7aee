//! Polynomial solutions of linear equations, by a bound on the degree and undetermined coefficients.
//!
//! In terms of the difference or the derivative, an operator takes `x^k` to `I(k)*x^(k + rise)` and lower terms. So the
//! degree of a solution is that of the right side less `rise`, or a root of `I` (Abramov, Bronstein and Petkovsek,
//! "On polynomial solutions of linear operator equations", 1995).

use super::{Generator, Operator, falling_power, integer_roots};
use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::Integer;
use crate::poly::Poly;
use crate::poly::linear::{self, Equation};
use std::collections::BTreeMap;

/// The operator takes `polynomial` to the sum of the right sides, each times its multiplier.
/// The multipliers are free of variable 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolynomialSolution {
    pub polynomial: Poly,
    pub multipliers: Vec<Poly>,
}

impl Operator {
    /// No polynomial solution has a higher degree. It is negative if only zero can be one.
    pub fn degree_bound(&self, right_sides: &[Poly]) -> Outcome<Integer> {
        let mut lowering = self.coefficients.clone();
        if self.generator == Generator::Shift {
            // The shift is 1 plus the difference: a Taylor shift of the list.
            for start in 0..self.order() {
                limits::poll()?;
                (start..self.order()).rev().for_each(|i| lowering[i] = &lowering[i] + &lowering[i + 1]);
            }
        }
        let present = || lowering.iter().zip(0i64..).filter(|(coefficient, _)| !coefficient.is_zero());
        let rise = present().map(|(coefficient, i)| coefficient.degree(0) as i64 - i).max();
        let rise = rise.ok_or_else(|| Fault::invalid("every polynomial solves the zero operator"))?;
        let mut indicial = Poly::zero();
        for (coefficient, i) in present().filter(|(coefficient, i)| coefficient.degree(0) as i64 - i == rise) {
            indicial = indicial + coefficient.leading_in(0).mul(&falling_power(0, i)?)?;
        }
        let forced = right_sides.iter().filter(|side| !side.is_zero()).map(|side| side.degree(0) as i64 - rise);
        Ok(forced.map(Integer::from).chain(integer_roots(&indicial)?).fold(-Integer::ONE, Integer::max))
    }
}

/// A basis, over the field of the parameters, of all solutions. Those of the homogeneous equation come first, by rising
/// degree. In the others, the last multiplier that is not zero comes later and later.
pub fn polynomial_solutions(operator: &Operator, right_sides: &[Poly]) -> Outcome<Vec<PolynomialSolution>> {
    let powers = (operator.degree_bound(right_sides)? + Integer::ONE).to_usize().unwrap_or(usize::MAX);
    limits::check_items("the polynomial solution", (powers as u128).pow(2), size_of::<Poly>())?;
    let power = |exponent: usize| Poly::term([(0, exponent as u64)], Integer::ONE);
    let unknowns = powers + right_sides.len();
    let mut rows = BTreeMap::<u64, Equation>::new();
    for unknown in 0..unknowns {
        let image = if unknown < powers { operator.apply(&power(unknown))? } else { -&right_sides[unknown - powers] };
        for (row, coefficient) in image.coefficients_in(0) {
            rows.entry(row).or_default().terms.push((unknown, coefficient));
        }
    }
    let solution = |vector: Vec<(usize, Poly)>| {
        let (mut parts, mut multipliers) = (Vec::new(), vec![Poly::zero(); right_sides.len()]);
        for (unknown, entry) in vector {
            match unknown.checked_sub(powers) {
                Some(side) => multipliers[side] = entry,
                None => parts.push((unknown as u64, entry)),
            }
        }
        PolynomialSolution { polynomial: Poly::from_coefficients_in(0, parts), multipliers }
    };
    Ok(kernel(&Vec::from_iter(rows.into_values()), unknowns)?.into_iter().map(solution).collect())
}

/// A basis of the solutions of homogeneous equations, one for each free unknown, which is its last entry.
/// Each is a sparse vector of polynomials without a common factor.
pub fn kernel(equations: &[Equation], unknowns: usize) -> Outcome<Vec<Vec<(usize, Poly)>>> {
    let values = linear::solve(equations, unknowns)?.expect("a homogeneous system has a solution");
    let mut vectors = BTreeMap::<usize, Vec<_>>::new();
    for (unknown, value) in values.into_iter().enumerate() {
        value.terms.into_iter().for_each(|(free, entry)| vectors.entry(free).or_default().push((unknown, entry)));
    }
    vectors.into_values().map(|vector| Ok(linear::cleared(vector)?.0)).try_vec()
}
