//! The weights or the chances of the letters as arguments.

use super::input::rejection;
use super::{Reader, Variables};
use crate::algebra::evalf::without_floats;
use crate::algebra::evalf::{constant_sign, has_float, is_constant};
use crate::algebra::functions::apply;
use crate::algebra::{Ring, normal};
use crate::combinatorics::cluster::Alphabet;
use crate::eval::Args;
use crate::expr::{Result, Value, digits};
use crate::limits::TryVec;
use crate::poly::linear::{LENGTH, cleared};
use crate::poly::{Fraction, Poly};
use std::slice::from_ref;

/// Letters whose weights are polynomials over one denominator.
pub struct Source {
    pub alphabet: Alphabet,
    pub denominator: Poly,
    /// Its variable 0 is for the length.
    pub ring: Ring,
    /// Floats were given, and have been made exact.
    pub is_rounded: bool,
}

/// The entries of a list or a vector.
fn entries(value: &Value) -> Option<Vec<Value>> {
    match value {
        Value::Array(array) if array.bounds().len() == 1 => Some(array.entries()),
        _ => value.as_list().map(<[Value]>::to_vec),
    }
}

fn rows(value: &Value) -> Option<Vec<Value>> {
    match value {
        Value::Array(array) if let Some((_, columns @ 1..)) = array.shape() => {
            Some(array.entries().chunks(columns).map(|row| Value::list(row.to_vec())).collect())
        }
        _ => entries(value),
    }
}

fn require_order(args: Args, of: &str) -> Result<()> {
    match args[0] {
        Value::Set(_) => Err(args.invalid(0, &format!("a list or a string, whose order the {of} follow"))),
        _ => Ok(()),
    }
}

/// Whether a constant is seen to have an imaginary part.
fn is_unreal(chance: &Value) -> Result<bool> {
    Ok(is_constant(chance)? && constant_sign(&apply("Im", from_ref(chance))?)?.is_some_and(|sign| sign != 0))
}

/// One list of chances, and its sum. That may still be symbolic.
fn chances(args: Args, position: usize, given: &Value, size: usize) -> Result<(Vec<Value>, Value)> {
    let rejected = |expected: &str| rejection(args, position, &format!("made of probabilities {expected}"), given);
    let items = entries(given).filter(|items| items.len() == size);
    let items = items.ok_or_else(|| rejected(&format!("in lists of {size}, one for each letter")))?;
    for item in &items {
        if !item.is_scalar() || constant_sign(item)? == Some(-1) || is_unreal(item)? {
            return Err(rejected("that are formulas or numbers from 0 to 1"));
        }
    }
    let total = normal(&Value::try_sum(items.iter().map(without_floats))?)?;
    let tolerance = if items.iter().any(has_float) { size as f64 * 0.1f64.powi(digits() as i32 - 1) } else { 0.0 };
    let is_one =
        total.is_one() || total.sub(&Value::ONE)?.as_rational().is_some_and(|excess| excess.to_f64().abs() < tolerance);
    if !is_one && total.free_variables().is_empty() {
        return Err(rejected("that add up to 1"));
    }
    Ok((items, total))
}

impl Source {
    /// The first row is for the first letter, and any others for the letters that follow each letter.
    fn of_rows(length: &Value, rows: &[Vec<Value>]) -> Result<Self> {
        let mut ring = Ring::new(from_ref(length), rows.iter().flatten())?;
        let fractions = rows.iter().flatten().map(|weight| ring.fraction(weight)).try_vec()?;
        let mut weights = vec![Poly::zero(); fractions.len()];
        let (numerators, denominator) = cleared(fractions.into_iter().enumerate().collect())?;
        numerators.into_iter().for_each(|(place, numerator)| weights[place] = numerator);
        let alphabet = match rows {
            [_] => Alphabet::Weighted(weights),
            _ => {
                let mut next = Vec::from_iter(weights.chunks(rows[0].len()).map(<[Poly]>::to_vec));
                Alphabet::Chain { first: next.remove(0), next }
            }
        };
        Ok(Self { alphabet, denominator, ring, is_rounded: false })
    }

    /// The lists of a Markov source with the sum of each, from the start and the transitions with their positions.
    fn markov_rows(args: Args, size: usize, [start, matrix]: [(usize, &Value); 2]) -> Result<Vec<(Vec<Value>, Value)>> {
        require_order(args, "probabilities")?;
        let mut lists = vec![chances(args, start.0, start.1, size)?];
        let rows = rows(matrix.1).filter(|rows| rows.len() == size);
        for row in rows.ok_or_else(|| rejection(args, matrix.0, "a list of probabilities for each letter", matrix.1))? {
            lists.push(chances(args, matrix.0, &row, size)?);
        }
        Ok(lists)
    }

    /// The arguments `p` and `P` at 2 and 3. A sum that is still symbolic is left to the user.
    pub fn markov(args: Args, reader: &Reader) -> Result<Self> {
        let lists = Self::markov_rows(args, reader.letters.len(), [(2, &args[2]), (3, &args[3])])?;
        Self::of_rows(&Value::fresh_name("s"), &Vec::from_iter(lists.into_iter().map(|(list, _)| list)))
    }

    /// The option `source = p` or `source = [p, P]`. Without it, all letters are equally likely.
    pub fn read(args: Args, reader: &Reader) -> Result<Self> {
        let (size, length) = (reader.letters.len(), Value::fresh_name("s"));
        let Some((position, given)) = args.placed_option("source") else {
            let ring = Ring::new(&[length], [])?;
            return Ok(Self { alphabet: reader.uniform(), denominator: Poly::constant(size), ring, is_rounded: false });
        };
        let lists = match given.as_list() {
            Some([start, matrix]) if entries(start).is_some() => {
                Self::markov_rows(args, size, [(position, start), (position, matrix)])?
            }
            _ => vec![require_order(args, "probabilities").and_then(|()| chances(args, position, given, size))?],
        };
        if lists.iter().any(|(_, total)| !total.is_rational()) {
            return Err(rejection(args, position, "made of probabilities that add up to 1, such as [p, 1 - p]", given));
        }
        // In a long word, a sum that is 1 only to `Digits` would show.
        let exact =
            |(list, total): &(Vec<Value>, Value)| list.iter().map(|own| without_floats(own)?.div(total)).try_vec();
        let source = Self::of_rows(&length, &lists.iter().map(exact).try_vec()?)?;
        Ok(Self { is_rounded: lists.iter().flat_map(|(list, _)| list).any(has_float), ..source })
    }

    /// As [`Source::read`], for a question that needs numbers.
    pub fn read_numbers(args: Args, reader: &Reader) -> Result<Self> {
        let source = Self::read(args, reader)?;
        match args.placed_option("source") {
            Some((position, given)) if source.ring.len() > 1 => {
                Err(rejection(args, position, "made of probabilities that are fractions or floats", given))
            }
            _ => Ok(source),
        }
    }

    /// The variables of a system in these letters, in which `length` marks each letter besides its weight.
    pub fn into_parts(self, length: &Value) -> Result<(Alphabet, Variables)> {
        let mut variables = Variables::new(&length.div(&self.ring.value(&self.denominator)?)?);
        self.ring.variables().skip(1).for_each(|parameter| drop(variables.weight(parameter)));
        Ok((self.alphabet, variables))
    }

    /// The argument at `position`: one weight for all letters, or a list with one for each. Unless the caller needs
    /// the system to count letters, a name that divides all the weights serves as its length, which saves a variable.
    pub fn weights(
        args: Args,
        position: usize,
        reader: &Reader,
        counts_letters: bool,
    ) -> Result<(Alphabet, Variables)> {
        let Some(weights) = entries(&args[position]) else {
            return Ok((reader.uniform(), Variables::new(super::algebraic(args, position)?)));
        };
        require_order(args, "weights")?;
        if weights.len() != reader.letters.len() || !weights.iter().all(Value::is_scalar) {
            return Err(args
                .invalid(position, &format!("a formula, or a list of {}, one for each letter", reader.letters.len())));
        }
        if weights.iter().all(Value::is_variable) && Value::set(weights.clone()).operand_count() == weights.len() {
            let (variables, weights) = Variables::for_letters(weights.into_iter());
            return Ok((Alphabet::Weighted(weights), variables));
        }
        for name in Value::list(weights.clone()).free_variables() {
            let quotients = weights.iter().map(|weight| weight.div(&name)).try_vec()?;
            let source = Self::of_rows(&name, from_ref(&quotients))?;
            let is_free = !Value::list(quotients).has_free(&name);
            let is_polynomial =
                source.denominator.is_one() && source.ring.relations().is_empty() && !source.ring.hides(&name);
            if is_free || is_polynomial && !counts_letters {
                return source.into_parts(&name);
            }
        }
        Self::of_rows(&Value::fresh_name("s"), &[weights])?.into_parts(&Value::ONE)
    }

    /// A function of the system's length, as one in which each letter has its chance.
    pub fn with_chances(&self, function: &Fraction) -> Result<[Poly; 2]> {
        let degree = function.numer().degree(LENGTH).max(function.denom().degree(LENGTH));
        let scaled = |poly: &Poly| -> Result<Poly> {
            let parts = poly.coefficients_in(LENGTH).into_iter();
            let parts =
                parts.map(|(power, part)| Result::Ok((power, part.mul(&self.denominator.pow(degree - power)?)?)));
            Ok(Poly::from_coefficients_in(LENGTH, parts.try_vec()?))
        };
        Ok([scaled(function.numer())?, scaled(function.denom())?])
    }
}
