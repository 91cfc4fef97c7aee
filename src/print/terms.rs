//! The order and the signs in which a paper sets the terms of a formula.

use super::value::is_negative;
use crate::expr::{Result, Value, compare_numbers};
use crate::limits::{Arrange, TryVec};
use std::cmp::Ordering;
use std::slice::from_ref;

/// A formula in these alone is no generating function.
const INDEX_NAMES: [&str; 11] = ["i", "j", "k", "l", "m", "n", "d", "r", "K", "M", "N"];
/// Where several variables could be the main one, the first of these is.
const MAIN_NAMES: [&str; 5] = ["s", "z", "x", "q", "t"];

/// A real number times powers.
#[derive(Clone)]
pub struct Term {
    pub coefficient: Value,
    pub factors: Vec<(Value, Value)>,
}

/// How the terms of a sum follow each other.
#[derive(Clone)]
pub enum Layout {
    Usual,
    /// By rising total degree.
    Rising,
    /// By rising powers of this variable, each with its coefficients collected.
    Collected(Value),
}

fn is_index(variable: &Value) -> bool {
    let name = if let Value::Indexed(node) = variable { &node.head } else { variable };
    name.as_text().is_some_and(|text| INDEX_NAMES.contains(&text))
}

fn varies(value: &Value) -> bool {
    value.depends_on_any(&Value::is_variable)
}

fn is_in_indices(value: &Value) -> bool {
    value.free_variables().iter().all(is_index)
}

fn by_size(a: &Value, b: &Value) -> Ordering {
    compare_numbers(a, b).unwrap_or(Ordering::Equal)
}

/// The word `a . b` has the degree 2.
fn total_degree(summand: &Value) -> Result<Value> {
    let degree = |(base, exponent): (&Value, &Value)| exponent.mul(&base.as_call_of(".").map_or(1, <[_]>::len).into());
    Value::try_sum(summand.powers().filter(|(base, _)| varies(base)).map(degree))
}

/// Whether a term divides by anything, unless it is small at 0 all the same, as `s^3/(1 + s)` is.
fn may_reach_the_constant(term: &Value) -> bool {
    let below = || term.powers().filter(|(_, exponent)| is_negative(exponent));
    below().next().is_some()
        && !(below().all(|(base, _)| matches!(base, Value::Sum(sum) if !sum.constant().is_zero()))
            && term.powers().any(|(base, _)| base.is_variable()))
}

fn rising_by(summands: Vec<Value>, degree: impl Fn(&Value) -> Result<Value>) -> Result<Vec<(Value, Value)>> {
    let mut graded = summands.into_iter().map(|summand| Result::Ok((degree(&summand)?, summand))).try_vec()?;
    graded.arrange_by(|a, b| by_size(&a.0, &b.0));
    Ok(graded)
}

impl Term {
    pub fn of(value: &Value) -> Self {
        let (coefficient, rest) = value.clone().split_coefficient();
        let factors = rest.powers().filter(|_| !value.is_numeric());
        let mut factors: Vec<_> = factors.map(|(base, exponent)| (base.clone(), exponent.clone())).collect();
        factors.arrange_by_key(|(base, _)| varies(base));
        Self { coefficient, factors }
    }

    /// Gives a quotient whose denominator has a constant term the signs of a generating function, and says how its sums
    /// are to be set.
    pub fn as_generating_function(&mut self) -> Result<Layout> {
        let divides = |(base, exponent): &&(Value, Value)| is_negative(exponent) && varies(base) && !base.is_name();
        let below = || self.factors.iter().filter(divides);
        let has_constant = |(base, exponent): &(Value, Value)| {
            matches!(base, Value::Sum(sum) if !sum.has_order() && !sum.constant().is_zero()
                && (exponent.is_integer() || !is_negative(sum.constant()))
                && !sum.terms().iter().any(|(term, _)| may_reach_the_constant(term)))
        };
        if !below().all(has_constant) || below().all(|(base, _)| is_in_indices(base)) {
            return Ok(Layout::Usual);
        }
        let terms: Vec<_> = below().flat_map(|(base, _)| base.summands()).filter(varies).collect();
        let candidates = terms[0].powers().map(|(base, _)| base).filter(|base| base.is_variable() && !is_index(base));
        let rank = |name: &&Value| MAIN_NAMES.iter().position(|own| name.is_symbol(own)).unwrap_or(MAIN_NAMES.len());
        let main =
            candidates.filter(|name| terms.iter().all(|term| !term.exponent_of(name).is_zero())).min_by_key(rank);
        let layout = main.cloned().map_or(Layout::Rising, Layout::Collected);
        for position in 0..self.factors.len() {
            if let (base @ Value::Sum(sum), exponent) = &self.factors[position]
                && is_negative(exponent)
                && is_negative(sum.constant())
                && varies(base)
            {
                self.negate_factor(position)?;
            }
        }
        // A minus in front cancels against a numerator that begins with one.
        for position in 0..self.factors.len() {
            if let (base @ Value::Sum(sum), Value::Int(power @ 1..)) = &self.factors[position]
                && !sum.has_order()
                && (power % 2 == 0 || is_negative(&self.coefficient))
                && is_negative(&layout.terms(base)?[0].coefficient)
            {
                self.negate_factor(position)?;
            }
        }
        Ok(layout)
    }

    /// The factor's exponent is an integer.
    fn negate_factor(&mut self, position: usize) -> Result<()> {
        let (base, exponent) = &mut self.factors[position];
        *base = base.neg()?;
        self.coefficient = self.coefficient.mul(&Value::MINUS_ONE.pow(exponent)?)?;
        Ok(())
    }
}

impl Layout {
    /// That of a sum by itself. Noncommutative words go from the shortest on.
    pub fn of_sum(sum: &Value) -> Self {
        let is_word = |summand: &Value| summand.powers().any(|(base, _)| base.as_call_of(".").is_some());
        if sum.summands().iter().any(is_word) { Self::Rising } else { Self::Usual }
    }

    /// That of a sum under a root.
    pub fn of_radicand(radicand: &Value) -> Self {
        let has_constant = matches!(radicand, Value::Sum(sum) if sum.constant().numeric_sign() == Some(1));
        if has_constant && !is_in_indices(radicand) { Self::Rising } else { Self::Usual }
    }

    /// The terms of a sum as they are to be set. An order that the sum carries stands.
    pub fn terms(&self, sum: &Value) -> Result<Vec<Term>> {
        if matches!(sum, Value::Sum(sum) if sum.has_order()) {
            return Ok(sum.operands().iter().map(Term::of).collect());
        }
        let (remainders, summands): (Vec<_>, Vec<_>) = sum.summands().into_iter().partition(Value::is_remainder);
        let mut terms = match self {
            Self::Collected(main) if sum.depends_on(from_ref(main)) => collected(summands, main)?,
            Self::Rising if !is_in_indices(sum) => rising(summands)?,
            _ => usual(sum, summands, !is_in_indices(sum) || !varies(sum))?,
        };
        terms.extend(remainders.iter().map(Term::of));
        Ok(terms)
    }
}

/// Falling, with the number between the positive and the negative powers. Where it can, it begins with a plus.
fn usual(sum: &Value, mut summands: Vec<Value>, may_turn: bool) -> Result<Vec<Term>> {
    if summands.last().is_some_and(Value::is_numeric) {
        let last = summands.len() - 1;
        let is_first = sum.as_complex().is_some() || !varies(sum) && !is_negative(&summands[last]);
        let falls = |summand: &Value| total_degree(summand).is_ok_and(|degree| is_negative(&degree));
        let place = if is_first { 0 } else { summands.iter().position(falls).unwrap_or(last) };
        summands[place..].rotate_right(1);
    }
    if summands.first().is_some_and(is_negative)
        && sum.as_complex().is_none()
        && let Some(positive) = summands.iter().position(|summand| !is_negative(summand))
        && (may_turn && summands.len() == 2 || summands[..=positive].iter().all(is_linear))
    {
        summands[..=positive].rotate_right(1);
    }
    Ok(summands.iter().map(Term::of).collect())
}

fn is_linear(summand: &Value) -> bool {
    summand.clone().split_coefficient().1.is_variable()
}

fn rising(summands: Vec<Value>) -> Result<Vec<Term>> {
    let mut graded = rising_by(summands, total_degree)?;
    // The number comes before such constants as `sqrt(5)`.
    if let Some(number) = graded.iter().position(|(_, summand)| summand.is_numeric()) {
        let first = graded.partition_point(|(degree, _)| is_negative(degree));
        graded[first..=number].rotate_right(1);
    }
    Ok(graded.iter().map(|(_, summand)| Term::of(summand)).collect())
}

/// What is no power of `main` times a coefficient, such as a root, comes last.
fn collected(summands: Vec<Value>, main: &Value) -> Result<Vec<Term>> {
    let is_monomial =
        |summand: &Value| summand.powers().all(|(base, _)| base == main || !base.depends_on(from_ref(main)));
    let (monomials, others): (Vec<_>, Vec<_>) = summands.into_iter().partition(is_monomial);
    let mut terms = Vec::new();
    for group in rising_by(monomials, |summand| Ok(summand.exponent_of(main).clone()))?.chunk_by(|a, b| a.0 == b.0) {
        let (exponent, summands) = (&group[0].0, group.iter().map(|(_, summand)| summand));
        if exponent.is_zero() {
            terms.extend(rising(summands.cloned().collect())?);
            continue;
        }
        let power = main.pow(exponent)?;
        let mut term = coefficient_term(Value::try_sum(summands.map(|summand| summand.div(&power)))?)?;
        term.factors.push((main.clone(), exponent.clone()));
        terms.push(term);
    }
    terms.extend(rising(others)?);
    Ok(terms)
}

/// A sum goes in brackets that begin with a plus.
fn coefficient_term(coefficient: Value) -> Result<Term> {
    let Value::Sum(_) = coefficient else { return Ok(Term::of(&coefficient)) };
    let mut summands = coefficient.summands();
    if let [first, second] = &summands[..]
        && match (is_negative(first), is_negative(second)) {
            (true, false) => true,
            (false, true) => false,
            _ => second.is_numeric() && !is_in_indices(first),
        }
    {
        summands.reverse();
    }
    let sign = if is_negative(&summands[0]) { Value::MINUS_ONE } else { Value::ONE };
    let summands = summands.iter().map(|summand| summand.mul(&sign)).try_vec()?;
    Ok(Term { coefficient: sign, factors: vec![(Value::ordered_sum(&summands)?, Value::ONE)] })
}
