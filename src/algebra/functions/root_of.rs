//! `RootOf(p(_Z))`, which stands for any root of `p`, and `RootOf(p(_Z), selector)`, which stands for one.

use crate::algebra::Ring;
use crate::algebra::evalf::{Enclosure, enclose_roots, longest_number, patience, remembered_roots};
use crate::algebra::rational::univariate::{dense_in, factors_in, is_rational_in};
use crate::expr::{Result, Symbol, Value};
use crate::limits::TryVec;
use crate::number::ball::{Ball, Real};
use crate::poly::Poly;
use crate::poly::roots::{ComplexRoot, complex_roots};
use std::cmp::Ordering;
use std::slice::from_ref;

/// The most bits that a high degree adds to the patience with which two roots are told apart.
const CLOSEST_ROOTS: u64 = 2000;

pub fn unknown() -> Value {
    Symbol::ROOT.into()
}

/// Puts `root` for `_Z`. An inner `RootOf` has a `_Z` of its own.
pub fn with_root(value: &Value, root: &Value) -> Result<Value> {
    value.substitute_free(&unknown(), root)
}

/// The ring of a rational function of `_Z`, which is its variable 0, and the numerator.
pub fn read_equation(equation: &Value) -> Result<Option<(Ring, Poly)>> {
    let name = Value::fresh_name("_Z");
    let equation = with_root(equation, &name)?;
    if !is_rational_in(&equation, &name) {
        return Ok(None);
    }
    let mut ring = Ring::new(from_ref(&name), [&equation])?;
    let numerator = ring.fraction(&equation)?.into_parts().0;
    Ok(Some((ring, numerator.primitive_in(0)?)))
}

/// Comparisons of balls, which take what they cannot decide for a tie, and note that.
#[derive(Default)]
struct Judge {
    has_doubt: bool,
}

impl Judge {
    fn sign(&mut self, real: &Real) -> Ordering {
        self.has_doubt |= real.sign().is_none();
        real.sign().unwrap_or(0).cmp(&0)
    }

    /// Round from the positive real axis, and then outwards.
    fn compare(&mut self, a: &Ball, b: &Ball) -> Ordering {
        let [is_a_late, is_b_late] = [a, b].map(|z| self.sign(&z.im).then_with(|| self.sign(&z.re)).is_lt());
        (is_a_late.cmp(&is_b_late))
            .then_with(|| self.sign(&(a * &b.conjugate()).im))
            .then_with(|| self.sign(&(&a.abs() - &b.abs()).re))
    }

    /// The candidate that has `rank` others before it, by their distance from `near` first. Only a doubt about that one counts.
    fn ranked(&mut self, roots: &[Ball], candidates: Vec<usize>, rank: usize, near: Option<&Ball>) -> Option<usize> {
        let compare = |judge: &mut Self, a: usize, b: usize| {
            let gap = near.map(|near| &(&roots[a] - near).abs() - &(&roots[b] - near).abs());
            gap.map_or(Ordering::Equal, |gap| judge.sign(&gap.re)).then_with(|| judge.compare(&roots[a], &roots[b]))
        };
        // The library's sorts may panic on an order with false ties.
        let (mut left, mut wanted) = (candidates.clone(), rank);
        let chosen = loop {
            left.get(wanted)?;
            let pivot = left.swap_remove(left.len() / 2);
            let (before, after): (Vec<_>, _) =
                left.iter().partition(|&&at| compare(&mut Self::default(), at, pivot).is_lt());
            match wanted.checked_sub(before.len()) {
                None => left = before,
                Some(0) => break pivot,
                Some(beyond) => (left, wanted) = (after, beyond - 1),
            }
        };
        let before = candidates.iter().filter(|&&at| at != chosen && compare(self, at, chosen).is_lt()).count();
        self.has_doubt |= before != rank;
        Some(chosen)
    }

    fn select(&mut self, roots: &[Ball], selectors: &[Value], precision: u64) -> Result<Option<usize>> {
        let (mut all, mut enclosure) = (Vec::from_iter(0..roots.len()), Enclosure::new(precision));
        Ok(match selectors {
            [] => self.ranked(roots, all, 0, None),
            [selector] if let Some((_, &Value::Int(index @ 1..))) = selector.as_equation() => {
                self.ranked(roots, all, index as usize - 1, None)
            }
            [selector] if let Some((low, high)) = selector.as_range() => {
                let Some((low, high)) = enclosure.of(low)?.zip(enclosure.of(high)?) else { return Ok(None) };
                all.retain(|&at| {
                    let Ball { re, im } = &roots[at];
                    self.sign(im).is_eq() && self.sign(&(re - &low.re)).is_ge() && self.sign(&(re - &high.re)).is_le()
                });
                self.ranked(roots, all, 0, None)
            }
            [near] if let Some(near) = enclosure.of(near)? => self.ranked(roots, all, 0, Some(&near)),
            _ => None,
        })
    }
}

/// The position and the ball of the root that the selectors pick: by an index that counts round from the positive real
/// axis and then outwards, by a range of real numbers, or by being nearest to a number. While the choice is in doubt,
/// `roots` is asked for more bits; what is undecided beyond the patience that the equation earns is a tie.
fn selected(
    equation: &Value,
    selectors: &[Value],
    mut precision: u64,
    roots: &mut dyn FnMut(u64) -> Result<Option<Vec<Ball>>>,
) -> Result<Option<(usize, Ball)>> {
    loop {
        let Some(mut balls) = roots(precision)? else { return Ok(None) };
        let mut judge = Judge::default();
        let choice = judge.select(&balls, selectors, precision)?;
        let limit = || {
            let given = Value::list([from_ref(equation), selectors].concat());
            patience(&given, 0) + (balls.len() as u64 * longest_number(&given)).min(CLOSEST_ROOTS)
        };
        if !judge.has_doubt || precision >= limit() {
            return Ok(choice.map(|at| (at, balls.swap_remove(at))));
        }
        precision *= 3;
    }
}

/// The one that the selectors pick, among formulas for the roots of an equation.
pub fn selected_formula(equation: &Value, selectors: &[Value], roots: &[Value]) -> Result<Option<Value>> {
    let choice = selected(equation, selectors, 64, &mut |precision| Enclosure::new(precision).of_all(roots))?;
    Ok(choice.map(|(at, _)| roots[at].clone()))
}

/// A ball round the root of a polynomial with constant coefficients.
pub fn enclose_root(arguments: &[Value], enclosure: &mut Enclosure) -> Result<Option<Ball>> {
    let Some((equation, selectors)) = arguments.split_first() else { return Ok(None) };
    let Some((ring, polynomial)) = read_equation(equation)? else { return Ok(None) };
    let choice = selected(equation, selectors, enclosure.precision(), &mut |precision| {
        remembered_roots(equation, precision, &mut || all_roots(&ring, &polynomial, precision))
    })?;
    Ok(choice.map(|(_, root)| root.with_precision(enclosure.precision())))
}

/// Each as often as it occurs.
fn all_roots(ring: &Ring, polynomial: &Poly, precision: u64) -> Result<Option<Vec<Ball>>> {
    if polynomial.variables() != [0] {
        let coefficients = dense_in(polynomial, 0)?.iter().map(|part| ring.value(part)).try_vec()?;
        return enclose_roots(&coefficients, precision, 2);
    }
    let mut roots = Vec::new();
    for (factor, multiplicity) in factors_in(polynomial, 0)? {
        let own = complex_roots(&factor.to_dense(0)?, precision + 4)?;
        (0..multiplicity).for_each(|_| roots.extend(own.iter().map(|root| enclose(root, precision))));
    }
    Ok(Some(roots))
}

/// A ball round a root that is right to `bits` bits.
pub fn enclose(root: &ComplexRoot, bits: u64) -> Ball {
    let [re, im] = [&root.re, &root.im].map(|part| Ball::from_rational(part, bits));
    let center = re + im.times_i();
    center.widened(center.log2_size() - bits as f64, root.im.is_zero())
}
