//! The moments of the number of occurrences.
//!
//! With the mark `1 + u`, the coefficient of `u^j` weighs each word by `binomial(X, j)`, where `X` counts its
//! occurrences. Each such coefficient is the output of a linear system of its own.

use super::words::{Reader, Source, Variables, algebraic, optional};
use crate::algebra::evalf::{evalf, has_float};
use crate::algebra::{collect, distribute, normal};
use crate::combinatorics::words::{Patterns, Problem};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Array, Error, Result, Value, digits, with_digits};
use crate::limits::{self, TryVec};
use crate::number::{Decimal, Integer, decimal_length, theory};
use crate::poly::linear::{LENGTH, System};
use crate::poly::series::far_float;
use crate::poly::{Fraction, Poly};
use std::slice::from_ref;

/// Without a condition, a series is run up to this length at most. A generating function serves for longer words.
const LONGEST_SERIES: usize = 1000;

/// From this length on, a source of floats gets a far term in floats.
const LONGEST_EXACT: i64 = 10_000;

/// A moment in floats that still changes with so many more digits is taken to be 0.
const DEEPEST_CANCELLATION: usize = 1000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::LIBRARY,
        "GJmoments(A, B, n, k?, ...)",
        "The mean, and then the central moments 2..k, of the number of occurrences of words of B in a random word of \
         n letters from A; k is 2 if left out. For a symbol n, they hold for all large n: for plain words and \
         independent letters, from k times the longest length in B on. \
         source = p or source = [p, P] gives the probabilities of the letters; avoid and overlaps are as in GJst.",
        &[
            ("GJmoments({H, T}, {[H, H]}, n)", "[1/4*n-1/4, 5/16*n-7/16]"),
            ("GJmoments({H, T}, {[H, H]}, 2)", "[1/4, 3/16]"),
            (r#"GJmoments("HT", {"H"}, n, 3, source = [1/3, 2/3])"#, "[1/3*n, 2/9*n, 2/27*n]"),
        ],
        moments,
    )
    .options_from(4, &["source=", "avoid=", "overlaps="]),
    Builtin::new(
        Home::LIBRARY,
        "GJcovariance(A, sets, n, ...)",
        "The Matrix of the covariances of the numbers of occurrences, for a list of sets of words, in a random word \
         of n letters from A. It has the options of GJmoments.",
        &[(r#"GJcovariance("HT", [{"H"}, {"T"}], n)"#, "Matrix(2, 2, [[1/4*n, -1/4*n], [-1/4*n, 1/4*n]])")],
        covariance,
    )
    .options(&["source=", "avoid=", "overlaps="]),
];

/// A random word.
struct Text {
    problem: Problem,
    source: Source,
    /// The argument, and what stands for it until the end if that is a formula.
    given: Value,
    length: Value,
    is_conditional: bool,
}

impl Text {
    fn read(args: Args, reader: &Reader) -> Result<Self> {
        if reader.letters.len() == 0 {
            return Err(args.invalid(0, "an alphabet with at least one letter"));
        }
        let (source, given) = (Source::read(args, reader)?, algebraic(args, 2)?.clone());
        let problem = reader.counting(source.alphabet.clone())?;
        let is_conditional = !problem.avoided.words.is_empty() || problem.avoided.expressions.is_some();
        let length = match Variables::for_series().size(args, 2)?.is_constant() {
            true => given.clone(),
            false if is_conditional => return Err(args.invalid(2, "a number, since avoid is given")),
            false => Value::fresh_name("n"),
        };
        Ok(Self { problem, source, given, length, is_conditional })
    }

    /// The mean and the central moments up to `order` of the occurrences of all the sets together.
    fn moments(&self, interpreter: &mut Interpreter, counted: &[&Patterns], order: usize) -> Result<Vec<Value>> {
        let excess = self.source.ring.len();
        let system = self.problem.system(counted, &(Poly::variable(excess) + Poly::one()))?;
        let mut weight =
            |power| self.weight(interpreter, &system.coefficient(excess, power)?, system.unknowns() * (order + 1));
        let total = if self.is_conditional { weight(0)? } else { Value::ONE };
        if total.is_zero() {
            return Err(Error::new("no word of length %1 avoids the words of avoid", [self.length.clone()]));
        }
        // The highest comes first, since it is the one that may be refused.
        let mut binomial_moments = (1..=order).rev().map(|power| weight(power)?.div(&total)).try_vec()?;
        binomial_moments.push(Value::ONE);
        binomial_moments.reverse();
        // X^r is the sum of surjections[j]*binomial(X, j), and each row of surjections follows from the one before.
        let (mut raw, mut surjections) = (vec![Value::ONE], vec![Integer::ONE]);
        for _ in 0..order {
            limits::poll()?;
            surjections.push(Integer::ZERO);
            let next = |j: usize| {
                if j == 0 { Integer::ZERO } else { (&surjections[j] + &surjections[j - 1]) * Integer::from(j) }
            };
            surjections = (0..surjections.len()).map(next).collect();
            let terms =
                surjections.iter().zip(&binomial_moments).map(|(count, moment)| moment.mul(&count.clone().into()));
            raw.push(self.tidied(&Value::try_sum(terms)?)?);
        }
        let below_mean = raw[1].neg()?;
        let central = |r: usize| {
            let term = |i: usize| {
                let ways = theory::binomial(&r.into(), &i.into())?;
                let shift = if i == r { Value::ONE } else { below_mean.powi((r - i) as i64)? };
                Value::product([ways.into(), raw[i].clone(), shift])
            };
            self.tidied(&Value::try_sum((0..=r).map(term))?)
        };
        [Ok(raw[1].clone())].into_iter().chain((2..=order).map(central)).try_vec()
    }

    /// The coefficient of the length in a system's output, with the chances of the letters.
    fn weight(&self, interpreter: &mut Interpreter, system: &System, unknowns: usize) -> Result<Value> {
        let (ring, number) = (&self.source.ring, self.length.as_integer().and_then(|length| length.to_usize()));
        if let Some(length) = number.filter(|&n| n <= unknowns && (self.is_conditional || n <= LONGEST_SERIES)) {
            let weight = system.series(length)?.swap_remove(length);
            return ring.fraction_value(&Fraction::new(weight, self.source.denominator.pow(length as u64)?)?);
        }
        let [mut numerator, denominator] = self.source.with_chances(&system.generating_function()?)?;
        let (step, order) = (Poly::one() - Poly::variable(LENGTH), denominator.degree(LENGTH));
        let Some(scale) = denominator.div_exact(&step.pow(order)?)? else {
            return self.far_weight(interpreter, numerator, denominator);
        };
        // The function is a polynomial plus multiples of powers of 1/(1 - s), whose coefficients are binomials.
        let over_scale = |poly: Poly| ring.fraction_value(&Fraction::new(poly, scale.clone())?);
        let mut terms = Vec::new();
        for power in (0..order as i64).rev() {
            let at_one = numerator.evaluate(LENGTH, &Integer::ONE)?;
            numerator = (&numerator - &at_one).quotient(&step)?;
            let binomial = (1..=power).map(|factor| self.length.add(&factor.into())?.div(&factor.into()));
            terms.push(Value::try_product(binomial.chain([over_scale(at_one)]))?);
        }
        terms.extend(number.map(|length| over_scale(numerator.coefficient_in(LENGTH, length as u64))).transpose()?);
        Value::sum(terms)
    }

    /// As [`Text::weight`], for a function with other poles than 1.
    fn far_weight(&self, interpreter: &mut Interpreter, numerator: Poly, denominator: Poly) -> Result<Value> {
        let ring = &self.source.ring;
        let variable = ring.variable(LENGTH).clone();
        if let Some(length) = self.length.as_integer() {
            if self.source.is_rounded && ring.len() == 1 && length >= LONGEST_EXACT.into() {
                let (top, bottom) = (numerator.to_dense(LENGTH)?, denominator.to_dense(LENGTH)?);
                return Ok(far_float(&top, &bottom, &length, digits())?.into());
            }
            let function = ring.fraction_value(&Fraction::new(numerator, denominator)?)?;
            return interpreter.call_library("Term", &[function, variable, self.length.clone()]);
        }
        let (_, rest, steps) = numerator.pseudo_divide(&denominator, LENGTH)?;
        let proper = Fraction::new(rest, denominator.mul(&denominator.leading_in(LENGTH).pow(steps)?)?)?;
        interpreter.call_library_member(
            "genfunc",
            "rgf_expand",
            &[ring.fraction_value(&proper)?, variable, self.length.clone()],
        )
    }

    fn tidied(&self, value: &Value) -> Result<Value> {
        match (self.length.is_integer(), self.source.ring.len()) {
            (true, _) => normal(value),
            (false, 1) => distribute(value),
            (false, _) => collect(&distribute(value)?, from_ref(&self.length), false, &mut |part| normal(&part)),
        }
    }

    /// Runs `work` and gives its results their final form. Floats cancel in central moments, so they are found with more
    /// and more digits until two runs agree.
    fn results(&self, order: usize, mut work: impl FnMut() -> Result<Vec<Value>>) -> Result<Vec<Value>> {
        let length_digits = self.length.as_integer().map_or(0, |length| decimal_length(&length) as usize);
        let first = 3 * digits() + 2 * (order + 1) * (length_digits + 2);
        let finished = |result: &Value| {
            let result =
                if self.length.is_integer() { result.clone() } else { result.substitute(&self.length, &self.given)? };
            if self.source.is_rounded { evalf(&result) } else { Ok(result) }
        };
        let (mut precision, mut earlier) = (first, Vec::new());
        loop {
            let found = with_digits(precision, &mut work)?;
            let results = found.iter().map(finished).try_vec()?;
            if !found.iter().any(has_float) || results == earlier && !results.iter().any(Value::is_zero) {
                return Ok(results);
            } else if precision > 2 * (first + DEEPEST_CANCELLATION) {
                let settled = |(new, old): (Value, Value)| if new == old { new } else { Decimal::ZERO.into() };
                return Ok(results.into_iter().zip(earlier).map(settled).collect());
            }
            (precision, earlier) = (2 * precision, results);
        }
    }
}

fn moments(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let reader = Reader::new(args)?;
    let (counted, text) = (reader.counted(1, &args[1])?, Text::read(args, &reader)?);
    let order = if optional(args, 3).is_some() { args.positive(3)? } else { 2 };
    limits::check_items("the table of moments", (order as u128).pow(2), size_of::<Value>())?;
    text.results(order, || text.moments(interpreter, &[&counted], order)).map(Value::list)
}

/// From the variance of each sum of two counts.
fn covariance(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let reader = Reader::new(args)?;
    let sets = args.read(1, "a list of sets of words", Value::as_list)?;
    let sets = sets.iter().map(|words| reader.counted(1, words)).try_vec()?;
    let (text, size) = (Text::read(args, &reader)?, sets.len());
    let entries = text.results(2, || {
        let mut variance = |counted: &[&Patterns]| Result::Ok(text.moments(interpreter, counted, 2)?.swap_remove(1));
        let own = sets.iter().map(|set| variance(&[set])).try_vec()?;
        let mut entries = vec![Value::ZERO; Array::size_of(&[(1, size as i64); 2])?];
        for row in 0..size {
            entries[row * size + row] = own[row].clone();
            for column in 0..row {
                let twice = variance(&[&sets[row], &sets[column]])?.sub(&own[row])?.sub(&own[column])?;
                entries[row * size + column] = text.tidied(&twice.div(&Value::Int(2))?)?;
                entries[column * size + row] = entries[row * size + column].clone();
            }
        }
        Ok(entries)
    })?;
    Ok(Array::matrix(size, size, entries))
}
