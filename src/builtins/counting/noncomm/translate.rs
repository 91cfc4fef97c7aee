//! Between values and noncommutative expressions. Both directions visit a shared part once.

use crate::combinatorics::noncomm::{Expressions, Id, Node};
use crate::expr::{Error, Result, Value, dot};
use crate::limits::{self, Arrange, TryVec};
use crate::number::Rational;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Whatever is no number, sum, product or integer power is a letter.
#[derive(Default)]
pub struct Translator {
    pub store: Expressions,
    pub letters: IndexSet<Value, FxBuildHasher>,
    /// The letters that were given at the start. In a product with `*`, a factor that holds one goes last.
    given: usize,
    /// The first product with `*` that was read, in which the order of the factors is lost.
    pub unordered: Option<Value>,
    ids: FxHashMap<Value, Id>,
    values: FxHashMap<Id, Value>,
}

fn exact(number: &Value) -> Result<Rational> {
    match number {
        Value::Float(float) => Ok(float.to_rational()?),
        _ => number.as_rational().ok_or_else(|| Error::new("%1 is not a number", [number.clone()])),
    }
}

impl Translator {
    pub fn with_letters(letters: impl IntoIterator<Item = Value>) -> Self {
        let letters: IndexSet<_, _> = letters.into_iter().collect();
        Self { given: letters.len(), letters, ..Self::default() }
    }

    pub fn read(&mut self, value: &Value) -> Result<Id> {
        if let Some(&id) = self.ids.get(value) {
            return Ok(id);
        }
        limits::poll()?;
        let id = limits::deep(|| self.read_new(value))?;
        self.ids.insert(value.clone(), id);
        Ok(id)
    }

    fn read_new(&mut self, value: &Value) -> Result<Id> {
        match value {
            _ if value.is_numeric() => Ok(self.store.combination([(Id::ONE, exact(value)?)])),
            Value::Sum(sum) => {
                let mut terms = vec![(Id::ONE, exact(sum.constant())?)];
                for (term, coefficient) in sum.terms() {
                    terms.push((self.read(term)?, exact(coefficient)?));
                }
                Ok(self.store.combination(terms))
            }
            Value::Product(product) => {
                let mut powers: Vec<_> = product.factors().iter().collect();
                if powers.len() > 1 {
                    self.unordered.get_or_insert_with(|| value.clone());
                    let is_given =
                        |part: &Value| self.letters.get_index_of(part).is_some_and(|index| index < self.given);
                    powers.arrange_by_key(|(base, _)| base.any(is_given));
                }
                let mut factors = vec![self.read(product.coefficient())?];
                for (base, exponent) in powers {
                    factors.push(self.read_power(base, exponent)?);
                }
                Ok(self.store.product(factors)?)
            }
            _ if let Some(factors) = value.as_call_of(".") => {
                let factors = factors.iter().map(|factor| self.read(factor)).try_vec()?;
                Ok(self.store.product(factors)?)
            }
            _ => Ok(self.letter(value.clone())),
        }
    }

    fn read_power(&mut self, base: &Value, exponent: &Value) -> Result<Id> {
        let Some(exponent) = exponent.as_integer() else { return Ok(self.letter(base.pow(exponent)?)) };
        let count = exponent.abs().to_usize().unwrap_or(usize::MAX);
        limits::check_items("the power", count as u128, size_of::<Id>())?;
        let base = self.read(base)?;
        let factor = if exponent.is_negative() { self.store.inverse(base)? } else { base };
        Ok(self.store.product(std::iter::repeat_n(factor, count))?)
    }

    fn letter(&mut self, value: Value) -> Id {
        self.store.letter(self.letters.insert_full(value).0 as u32)
    }

    pub fn write(&mut self, id: Id) -> Result<Value> {
        if let Some(value) = self.values.get(&id) {
            return Ok(value.clone());
        }
        limits::poll()?;
        let value = limits::deep(|| match self.store.node(id).clone() {
            Node::Letter(letter) => Ok(self.letters[letter as usize].clone()),
            Node::Sum(terms) => {
                Value::try_sum(terms.into_iter().map(|(term, scale)| self.write(term)?.mul(&scale.into())))
            }
            Node::Product(factors) => {
                let powers = factors.chunk_by(Id::eq).map(|run| self.write(run[0])?.powi(run.len() as i64));
                dot(powers.try_vec()?)
            }
            Node::Inverse(inner) => self.write(inner)?.recip(),
        })?;
        self.values.insert(id, value.clone());
        Ok(value)
    }
}
