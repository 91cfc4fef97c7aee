//! The power series of an expression.
//!
//! A sum of words of one length is held as a trie whose equal branches are stored once. So the work follows the
//! number of distinct continuations, however many words a part holds or cancels.

use super::{Expressions, Id, Node};
use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::Rational;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;

/// A sum of words of one length, by its place in [`Tries`].
type Trie = u32;
const ZERO: Trie = 0;
const ONE: Trie = 1;

/// By rising letter, the sum of what follows it, which is not 0.
type Branches = SmallVec<[(u32, Trie); 3]>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Fork {
    Number(Rational),
    Branches(Branches),
}

/// The parts that are not 0, by their length.
type Series = BTreeMap<usize, Trie>;

/// The words of this length whose coefficient is not 0, in no set order.
pub fn words_of_length(store: &Expressions, root: Id, length: usize) -> Outcome<Vec<Vec<u32>>> {
    limits::check_items("the length of the words", length as u128, size_of::<Fork>())?;
    let ids = || (0..=root.0).map(Id);
    // No word of an expression is shorter than this.
    let mut shortest = Vec::<usize>::new();
    for id in ids() {
        let of_parts = store.node(id).parts().into_iter().map(|part| shortest[part.index()]);
        let bound = match store.node(id) {
            Node::Letter(_) => 1,
            Node::Sum(_) => of_parts.min().unwrap_or(usize::MAX),
            Node::Product(_) => of_parts.sum(),
            Node::Inverse(_) => 0,
        };
        shortest.push(bound.min(length + 1));
    }
    // No longer word of it matters. The constant term always does, to find an inverse that has no series.
    let mut longest = vec![None; shortest.len()];
    longest[root.index()] = Some(length);
    for id in ids().rev() {
        let Some(limit) = longest[id.index()] else { continue };
        for part in store.node(id).parts() {
            let is_factor = matches!(store.node(id), Node::Product(_));
            let others = if is_factor { shortest[id.index()] - shortest[part.index()] } else { 0 };
            longest[part.index()] = longest[part.index()].max(Some(limit.saturating_sub(others)));
        }
    }
    let mut tries = Tries::new();
    let mut series = Vec::new();
    for (id, limit) in ids().zip(longest) {
        series.push(limit.map_or(Ok(Series::new()), |limit| tries.expand(store.node(id), &series, limit))?);
    }
    let trie = series[root.index()].get(&length).copied().unwrap_or(ZERO);
    limits::check_items("the list of words", tries.count(trie).saturating_mul(length as u128 + 4), 20)?;
    let mut words = Vec::new();
    tries.list(trie, &mut Vec::new(), &mut words)?;
    Ok(words)
}

struct Tries {
    forks: IndexSet<Fork, FxBuildHasher>,
    sums: FxHashMap<(Trie, Trie), Trie>,
    products: FxHashMap<(Trie, Trie), Trie>,
}

impl Tries {
    fn new() -> Self {
        let forks = [0, 1].map(|number| Fork::Number(number.into())).into_iter().collect();
        Self { forks, sums: FxHashMap::default(), products: FxHashMap::default() }
    }

    fn intern(&mut self, fork: Fork) -> Trie {
        if matches!(&fork, Fork::Branches(branches) if branches.is_empty()) {
            return ZERO;
        }
        self.forks.insert_full(fork).0 as Trie
    }

    fn fork(&self, trie: Trie) -> Fork {
        self.forks[trie as usize].clone()
    }

    fn add(&mut self, a: Trie, b: Trie) -> Outcome<Trie> {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(known) = (a == ZERO).then_some(b).or_else(|| self.sums.get(&(a, b)).copied()) {
            return Ok(known);
        }
        limits::poll()?;
        let fork = match (self.fork(a), self.fork(b)) {
            (Fork::Number(a), Fork::Number(b)) => Fork::Number(a + b),
            (Fork::Branches(mut branches), Fork::Branches(more)) => {
                for (letter, rest) in more {
                    match branches.binary_search_by_key(&letter, |branch| branch.0) {
                        Ok(place) => branches[place].1 = limits::deep(|| self.add(branches[place].1, rest))?,
                        Err(place) => branches.insert(place, (letter, rest)),
                    }
                }
                branches.retain(|branch| branch.1 != ZERO);
                Fork::Branches(branches)
            }
            _ => unreachable!("the words of a sum have one length"),
        };
        let sum = self.intern(fork);
        self.sums.insert((a, b), sum);
        Ok(sum)
    }

    /// Neither factor is 0.
    fn multiply(&mut self, a: Trie, b: Trie) -> Outcome<Trie> {
        if let Some(known) = (a.min(b) == ONE).then_some(a.max(b)).or_else(|| self.products.get(&(a, b)).copied()) {
            return Ok(known);
        }
        limits::poll()?;
        let fork = match (self.fork(a), self.fork(b)) {
            (Fork::Number(a), Fork::Number(b)) => Fork::Number(a * b),
            (Fork::Number(_), _) => return self.multiply(b, a),
            (Fork::Branches(mut branches), _) => {
                for (_, rest) in &mut branches {
                    *rest = limits::deep(|| self.multiply(*rest, b))?;
                }
                Fork::Branches(branches)
            }
        };
        let product = self.intern(fork);
        self.products.insert((a, b), product);
        Ok(product)
    }

    fn add_product(&mut self, series: &mut Series, length: usize, a: Trie, b: Trie) -> Outcome<()> {
        let product = self.multiply(a, b)?;
        let sum = self.add(series.remove(&length).unwrap_or(ZERO), product)?;
        series.extend((sum != ZERO).then_some((length, sum)));
        Ok(())
    }

    fn expand(&mut self, node: &Node, known: &[Series], limit: usize) -> Outcome<Series> {
        let mut result = Series::new();
        match node {
            Node::Letter(letter) => result.extend([(1, self.intern(Fork::Branches(smallvec![(*letter, ONE)])))]),
            Node::Sum(terms) => {
                for (term, coefficient) in terms {
                    let scale = self.intern(Fork::Number(coefficient.clone()));
                    for (&length, &part) in known[term.index()].range(..=limit) {
                        self.add_product(&mut result, length, part, scale)?;
                    }
                }
            }
            Node::Product(factors) => {
                result.insert(0, ONE);
                // A product copies its left factor and shares its right one.
                for factor in factors.iter().rev() {
                    for (right_length, right) in std::mem::take(&mut result) {
                        limits::poll()?;
                        for (&length, &left) in known[factor.index()].range(..=limit - right_length) {
                            self.add_product(&mut result, length + right_length, left, right)?;
                        }
                    }
                }
            }
            Node::Inverse(inner) => return self.invert(&known[inner.index()], limit),
        }
        Ok(result)
    }

    fn invert(&mut self, series: &Series, limit: usize) -> Outcome<Series> {
        let Some(Fork::Number(constant)) = series.get(&0).map(|&trie| self.fork(trie)) else {
            return Err(Fault::invalid(
                "the expression has no power series: it inverts a part without a constant term",
            ));
        };
        let scale = self.intern(Fork::Number(-constant.recip()?));
        let steps = series.range(1..).map(|(&length, &part)| Ok((length, self.multiply(part, scale)?)));
        let steps = steps.try_vec()?;
        let mut inverse = Series::from([(0, self.intern(Fork::Number(constant.recip()?)))]);
        for length in 1..=limit {
            limits::poll()?;
            for &(step_length, step) in steps.iter().take_while(|step| step.0 <= length) {
                if let Some(&rest) = inverse.get(&(length - step_length)) {
                    self.add_product(&mut inverse, length, step, rest)?;
                }
            }
        }
        Ok(inverse)
    }

    fn count(&self, trie: Trie) -> u128 {
        let mut counts = Vec::<u128>::new();
        for fork in self.forks.iter().take(trie as usize + 1) {
            counts.push(match fork {
                Fork::Number(number) => u128::from(!number.is_zero()),
                Fork::Branches(branches) => branches.iter().fold(0, |sum, b| counts[b.1 as usize].saturating_add(sum)),
            });
        }
        counts[trie as usize]
    }

    fn list(&self, trie: Trie, prefix: &mut Vec<u32>, words: &mut Vec<Vec<u32>>) -> Outcome<()> {
        limits::poll()?;
        match &self.forks[trie as usize] {
            Fork::Number(number) => words.extend((!number.is_zero()).then(|| prefix.clone())),
            Fork::Branches(branches) => {
                for &(letter, rest) in branches {
                    prefix.push(letter);
                    limits::deep(|| self.list(rest, prefix, words))?;
                    prefix.pop();
                }
            }
        }
        Ok(())
    }
}
