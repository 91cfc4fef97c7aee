//! The counts of each class, size by size, from recurrences that need no subtraction of unknown counts.

use super::{Arrangement, Cardinality, Class, ClassId, Grammar};
use crate::limits::{self, Fault, Outcome, TryVec, deep};
use crate::number::Integer;
use rustc_hash::FxHashMap;

/// The numbers of objects of `class` of the sizes from 0 to `largest`.
pub fn count_by_size(grammar: &Grammar, class: ClassId, labelled: bool, largest: usize) -> Outcome<Vec<Integer>> {
    limits::check_items("the table of counts", (largest as u128 + 1) * grammar.len() as u128, size_of::<Integer>())?;
    let mut counter = Counter { labelled, entries: Vec::new(), derived: FxHashMap::default(), binomials: Vec::new() };
    counter.entries.extend(grammar.iter().map(|class| Entry::new(class.clone(), usize::MAX)));
    counter.settle_smallest_sizes()?;
    (0..=largest).map(|size| counter.count(class, size)).try_vec()
}

struct Entry {
    class: Class,
    /// No object is smaller than this.
    smallest: usize,
    counts: Vec<Integer>,
    is_being_counted: bool,
}

impl Entry {
    fn new(class: Class, smallest: usize) -> Self {
        Self { class, smallest, counts: Vec::new(), is_being_counted: false }
    }
}

struct Counter {
    labelled: bool,
    entries: Vec<Entry>,
    /// The collections that the recurrences have added to the grammar.
    derived: FxHashMap<Class, ClassId>,
    /// The rows of Pascal's triangle; only those that may still be read are kept.
    binomials: Vec<(usize, Vec<Integer>)>,
}

impl Counter {
    fn smallest_size(&self, class: &Class) -> usize {
        let smallest = |id: &ClassId| self.entries[*id].smallest;
        match class {
            Class::Epsilon => 0,
            Class::Atom => 1,
            Class::Union(parts) => parts.iter().map(smallest).min().unwrap_or(usize::MAX),
            Class::Product(left, right) => smallest(left).saturating_add(smallest(right)),
            Class::Collection(_, _, limits) if limits.is_impossible() => usize::MAX,
            Class::Collection(Arrangement::Cycle, part, limits) => smallest(part).saturating_mul(limits.least.max(1)),
            Class::Collection(_, part, limits) => smallest(part).saturating_mul(limits.least),
            Class::Substitution { inner, outer } => smallest(inner).saturating_mul(smallest(outer)),
        }
    }

    fn settle_smallest_sizes(&mut self) -> Outcome<()> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            limits::poll()?;
            for id in 0..self.entries.len() {
                let smallest = self.smallest_size(&self.entries[id].class);
                changed |= std::mem::replace(&mut self.entries[id].smallest, smallest) != smallest;
            }
        }
        let has_empty_parts = |entry: &Entry| match entry.class {
            Class::Collection(Arrangement::Sequence, _, Cardinality { most: Some(_), .. }) => false,
            Class::Collection(_, part, _) | Class::Substitution { inner: part, .. } => self.entries[part].smallest == 0,
            _ => false,
        };
        if self.entries.iter().any(has_empty_parts) {
            return Err(Fault::invalid(
                "the components of a Sequence, Set, PowerSet, Cycle or Subst must not have size 0",
            ));
        }
        Ok(())
    }

    fn collection(&mut self, arrangement: Arrangement, part: ClassId, limits: Cardinality) -> ClassId {
        let class = Class::Collection(arrangement, part, limits);
        let smallest = self.smallest_size(&class);
        *self.derived.entry(class.clone()).or_insert_with(|| {
            self.entries.push(Entry::new(class, smallest));
            self.entries.len() - 1
        })
    }

    fn count(&mut self, id: ClassId, size: usize) -> Outcome<Integer> {
        if size < self.entries[id].smallest {
            return Ok(Integer::ZERO);
        }
        while self.entries[id].counts.len() <= size {
            if std::mem::replace(&mut self.entries[id].is_being_counted, true) {
                return Err(Fault::invalid("the grammar has infinitely many objects of one size"));
            }
            let Entry { class, smallest, counts, .. } = &self.entries[id];
            let (class, next) = (class.clone(), counts.len());
            let count = if next < *smallest { Integer::ZERO } else { deep(|| self.compute(&class, next))? };
            self.entries[id].counts.push(count);
            self.entries[id].is_being_counted = false;
        }
        Ok(self.entries[id].counts[size].clone())
    }

    fn binomial(&mut self, n: usize, k: usize) -> Integer {
        if !self.binomials.iter().any(|(row, _)| *row == n) {
            self.binomials.retain(|(row, _)| row.abs_diff(n) < 4);
            let mut row = vec![Integer::ONE];
            for j in 0..n {
                row.push(&row[j] * Integer::from(n - j) / Integer::from(j + 1));
            }
            self.binomials.push((n, row));
        }
        self.binomials.iter().find(|(row, _)| *row == n).map_or(Integer::ZERO, |(_, row)| row[k].clone())
    }

    /// The sum of `weight(k) * left[k] * right[size - stride*k]`.
    fn convolve(
        &mut self,
        [left, right]: [ClassId; 2],
        size: usize,
        stride: usize,
        weight: impl Fn(&mut Self, usize) -> Integer,
    ) -> Outcome<Integer> {
        let mut total = Integer::ZERO;
        let Some(room) = size.checked_sub(self.entries[right].smallest) else { return Ok(total) };
        for k in self.entries[left].smallest..=room / stride {
            limits::poll()?;
            let first = self.count(left, k)?;
            if !first.is_zero() {
                let second = self.count(right, size - stride * k)?;
                total += &(weight(self, k) * first * second);
            }
        }
        Ok(total)
    }

    fn product(&mut self, factors: [ClassId; 2], size: usize) -> Outcome<Integer> {
        self.convolve(factors, size, 1, |own, k| if own.labelled { own.binomial(size, k) } else { Integer::ONE })
    }

    fn compute(&mut self, class: &Class, size: usize) -> Outcome<Integer> {
        match *class {
            Class::Epsilon => Ok(usize::from(size == 0).into()),
            Class::Atom => Ok(usize::from(size == 1).into()),
            Class::Union(ref parts) => parts.iter().try_fold(Integer::ZERO, |sum, &id| Ok(sum + self.count(id, size)?)),
            Class::Product(left, right) => self.product([left, right], size),
            Class::Collection(Arrangement::Sequence, part, limits) => {
                let empty = Integer::from(usize::from(size == 0 && limits.least == 0));
                let Some(rest) = limits.after(1) else { return Ok(empty) };
                let rest = self.collection(Arrangement::Sequence, part, rest);
                Ok(empty + self.product([part, rest], size)?)
            }
            Class::Collection(..) if size == 0 => Ok(Integer::ONE),
            Class::Collection(arrangement, part, limits) if self.labelled => {
                // The component with the least label comes first.
                let Some(rest) = limits.after(1) else { return Ok(Integer::ZERO) };
                let others = if arrangement == Arrangement::Cycle { Arrangement::Sequence } else { arrangement };
                let rest = self.collection(others, part, rest);
                self.convolve([part, rest], size, 1, |own, k| own.binomial(size - 1, k - 1))
            }
            Class::Collection(arrangement, part, limits) => self.by_polya(arrangement, part, limits, size),
            Class::Substitution { inner, outer } => {
                let blocks = if self.labelled { Arrangement::Set } else { Arrangement::Sequence };
                let mut total = Integer::ZERO;
                for atoms in self.entries[outer].smallest..=size / self.entries[inner].smallest {
                    let fillings = self.collection(blocks, inner, Cardinality::exactly(atoms));
                    total += &(self.count(outer, atoms)? * self.count(fillings, size)?);
                }
                Ok(total)
            }
        }
    }

    /// An unlabelled set or cycle, from the derivative of its cycle index: a term for each number of repetitions.
    fn by_polya(
        &mut self,
        arrangement: Arrangement,
        part: ClassId,
        limits: Cardinality,
        size: usize,
    ) -> Outcome<Integer> {
        let mut total = Integer::ZERO;
        let by_size = |_: &mut Self, k: usize| Integer::from(k);
        for times in 1..=size {
            if arrangement != Arrangement::Cycle {
                let Some(rest) = limits.after(times) else { break };
                let rest = self.collection(arrangement, part, rest);
                let term = self.convolve([part, rest], size, times, by_size)?;
                total += &if arrangement == Arrangement::PowerSet && times % 2 == 0 { -term } else { term };
            } else if let Some(rest) = limits.of_block(times).after(1).filter(|_| size.is_multiple_of(times)) {
                let rest = self.collection(Arrangement::Sequence, part, rest);
                let rotations = (1..=times).filter(|&k| num_integer::gcd(k, times) == 1).count();
                total += &(self.convolve([part, rest], size / times, 1, by_size)? * Integer::from(rotations));
            }
        }
        Ok(total / Integer::from(size))
    }
}
