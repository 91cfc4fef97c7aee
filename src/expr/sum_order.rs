//! The order that a sum may carry. Operands and printing follow it, equality ignores it, and arithmetic drops it.

use super::{Result, Sum, Value, compare_numbers};
use crate::limits::TryVec;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::rc::Rc;

impl Sum {
    pub fn has_order(&self) -> bool {
        self.order.is_some()
    }

    /// The term and coefficient of an operand. The constant's term is 1.
    pub fn operand(&self, position: usize) -> Option<(&Value, &Value)> {
        let position = self.order.as_ref().map_or(Some(position), |order| order.get(position).copied())?;
        match self.terms.iter().rev().nth(position) {
            Some((term, coefficient)) => Some((term, coefficient)),
            None => (position == self.terms.len() && !self.constant.is_zero()).then_some((&Value::ONE, &self.constant)),
        }
    }
}

/// How [`Value::sorted_by_degrees`] compares monomials.
#[derive(Clone, Copy)]
pub struct TermOrder {
    /// Whether the total degree counts before the degree in each variable.
    pub is_graded: bool,
    pub is_ascending: bool,
}

impl Value {
    fn with_order(&self, order: Option<Vec<usize>>) -> Self {
        match self {
            Self::Sum(sum) if order.is_some() || sum.has_order() => {
                let mut copy = Sum::clone(sum);
                copy.order = order.map(Rc::new);
                Self::Sum(Rc::new(copy))
            }
            _ => self.clone(),
        }
    }

    pub fn without_order(&self) -> Self {
        self.with_order(None)
    }

    /// A sum with its summands by rising key. Equal keys keep the usual order.
    fn ordered_by<K>(&self, key: impl FnMut(&Self) -> Result<K>, compare: impl Fn(&K, &K) -> Ordering) -> Result<Self> {
        let keys = self.summands().iter().map(key).try_vec()?;
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| compare(&keys[a], &keys[b]));
        Ok(self.with_order(Some(order)))
    }

    /// The sum whose operands these are, in this order.
    pub fn ordered_sum(summands: &[Self]) -> Result<Self> {
        let positions: FxHashMap<_, _> = summands.iter().zip(0usize..).collect();
        Self::sum(summands.iter().cloned())?.ordered_by(|summand| Ok(positions.get(summand).copied()), Ord::cmp)
    }

    /// The rational power to which `base` is a factor of this.
    pub fn exponent_of(&self, base: &Self) -> &Self {
        self.powers().find(|(own, _)| *own == base).map_or(&Self::ZERO, |(_, exponent)| exponent)
    }

    /// With each sum that has one of the variables ordered by its degrees in them. An O-term stays last.
    pub fn sorted_by_degrees(&self, variables: &[Self], order: TermOrder) -> Result<Self> {
        let key = |summand: &Self| {
            let mut degrees: Vec<_> = variables.iter().map(|variable| summand.exponent_of(variable).clone()).collect();
            if order.is_graded {
                degrees.insert(0, Self::sum(degrees.clone())?);
            }
            Ok((summand.is_remainder(), degrees))
        };
        let compare = |a: &(bool, Vec<Self>), b: &(bool, Vec<Self>)| {
            let (low, high) = if order.is_ascending { (&a.1, &b.1) } else { (&b.1, &a.1) };
            let mut orders = low.iter().zip(high).filter_map(|(low, high)| compare_numbers(low, high));
            a.0.cmp(&b.0).then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
        };
        self.rewrite(&mut |part| match part {
            Self::Sum(_) if part.depends_on(variables) => part.ordered_by(key, compare),
            _ => Ok(part.clone()),
        })
    }
}
