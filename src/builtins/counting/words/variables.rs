//! The values that the variables of a counting system stand for, and its results as values.

use crate::algebra::Ring;
use crate::algebra::evalf::without_floats;
use crate::builtins::readers::algebraic;
use crate::eval::Args;
use crate::expr::{Result, Substitution, Value};
use crate::limits::TryVec;
use crate::number::{Integer, Rational};
use crate::poly::linear::{LENGTH, System};
use crate::poly::{Fraction, Poly};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Whatever is no integer is a variable while the system is solved, and is put in afterwards.
pub struct Variables {
    length: Value,
    /// The marks of letters, which come first. The length variable then stands for one more letter.
    other_letters: Vec<Value>,
    parameters: IndexSet<Value, FxBuildHasher>,
}

impl Variables {
    /// `length` marks each letter.
    pub fn new(length: &Value) -> Self {
        Self { length: length.clone(), parameters: IndexSet::default(), other_letters: Vec::new() }
    }

    /// For a series, which names no length.
    pub fn for_series() -> Self {
        Self::new(&Value::fresh_name("s"))
    }

    /// Marks each letter by a name of its own, and gives the letters' weights. The first has weight 1, since its
    /// exponent follows from the length and the other exponents; that saves a variable.
    pub fn for_letters(mut names: impl Iterator<Item = Value>) -> (Self, Vec<Poly>) {
        let Some(first) = names.next() else { return (Self::for_series(), Vec::new()) };
        let variables = Self { other_letters: names.collect(), ..Self::new(&first) };
        let weights =
            [Poly::one()].into_iter().chain((1..=variables.other_letters.len()).map(Poly::variable)).collect();
        (variables, weights)
    }

    /// Equal values get one variable. New ones are numbered as they come.
    pub fn weight(&mut self, value: &Value) -> Poly {
        value.as_integer().map_or_else(
            || Poly::variable(self.parameters.insert_full(value.clone()).0 + 1 + self.other_letters.len()),
            Poly::constant,
        )
    }

    /// Reads the size of an alphabet, or a dimension: a non-negative integer, or a formula.
    pub fn size(&mut self, args: Args, position: usize) -> Result<Poly> {
        let size = algebraic(args, position)?;
        if size.free_variables().is_empty() && size.as_integer().is_none_or(|number| number.is_negative()) {
            return Err(args.invalid(position, "a non-negative integer or a symbol"));
        }
        Ok(self.weight(size))
    }

    /// Reads the mark of a bad word. Without that argument it is 0, which forbids the word.
    pub fn mark(&mut self, args: Args, position: usize) -> Result<Poly> {
        Ok(if super::optional(args, position).is_some() {
            self.weight(algebraic(args, position)?)
        } else {
            Poly::zero()
        })
    }

    fn values(&self) -> Vec<Value> {
        [&self.length].into_iter().chain(&self.other_letters).chain(&self.parameters).cloned().collect()
    }

    /// A ring with these variables. If they are not distinct names, it has stand-ins, which the substitution replaces.
    fn ring(&self) -> Result<(Ring, Option<Substitution>)> {
        let values = self.values();
        if values.iter().all(Value::is_variable) && FxHashSet::from_iter(&values).len() == values.len() {
            return Ok((Ring::new(&values, [])?, None));
        }
        let names: Vec<Value> = values.iter().map(|_| Value::fresh_name("x")).collect();
        // With the floats as fractions, a long formula is rounded only once.
        let exact = values.iter().map(without_floats).try_vec()?;
        Ok((Ring::new(&names, [])?, Some(Substitution::new(names.into_iter().zip(exact)))))
    }

    /// The list of the coefficients of the lengths `0..=last`.
    pub fn series(&self, system: &System, last: usize) -> Result<Value> {
        self.list(&system.series(last)?)
    }

    pub fn list(&self, coefficients: &[Poly]) -> Result<Value> {
        let (ring, substitution) = self.ring()?;
        let term = |coefficient: &Poly| match &substitution {
            None => ring.value(coefficient),
            Some(substitution) => self.lowest_terms(&substitution.apply(&ring.value(coefficient)?)?),
        };
        Ok(Value::list(coefficients.iter().map(term).try_vec()?))
    }

    pub fn generating_function(&self, system: &System) -> Result<Value> {
        self.function(system.generating_function()?)
    }

    /// In lowest terms, with a denominator whose constant term is 1.
    pub fn function(&self, mut function: Fraction) -> Result<Value> {
        if !self.other_letters.is_empty() {
            let [numer, denom] = [function.numer(), function.denom()].map(|part| self.with_first_letter(part));
            function = Fraction::from_coprime(numer, denom);
        }
        match self.ring()? {
            (ring, None) => quotient(&ring, &function),
            (ring, Some(substitution)) => self.lowest_terms(&substitution.apply(&quotient(&ring, &function)?)?),
        }
    }

    fn with_first_letter(&self, poly: &Poly) -> Poly {
        Poly::from_terms(poly.terms().map(|(monomial, coefficient)| {
            let others: u64 = (1..=self.other_letters.len()).map(|letter| monomial.exponent(letter)).sum();
            (monomial.powers().map(move |(v, e)| (v, if v == LENGTH { e - others } else { e })), coefficient.clone())
        }))
    }

    /// It has floats if the variables have.
    fn lowest_terms(&self, value: &Value) -> Result<Value> {
        let mut ring = Ring::new(&[], self.values().iter().chain([value]))?;
        let fraction = ring.fraction(value)?;
        quotient(&ring, &fraction)
    }
}

fn quotient(ring: &Ring, fraction: &Fraction) -> Result<Value> {
    let start = fraction.denom().constant_term();
    if start.is_zero() || fraction.denom().is_constant() {
        return ring.fraction_value(fraction);
    }
    let scale = Rational::new(Integer::ONE, start)?;
    ring.scaled_value(fraction.numer(), &scale)?.div(&ring.scaled_value(fraction.denom(), &scale)?)
}
