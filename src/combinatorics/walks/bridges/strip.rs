//! The transfer matrix of the walks across a strip, from its bottom row to its top row, one vertex at a time.
//!
//! A state is a word with a letter for each row: a bracket if an edge crosses the cut there, matched with the other end
//! of its piece of the walk. The two ends of the walk leave the strip, to one more letter below and one above. So the
//! states are all the Motzkin words of `rows + 2` letters, and the finished walk is `(`, blanks, `)`.
//!
//! The letter of the newest vertex stands for an edge that has yet to choose between right and up. If that vertex has
//! both its edges already, it is *full*: the state then lacks the letter, and lies in a second vector (after Iwashita,
//! Kawahara and Minato). A step rewrites two neighbouring letters, so it acts on runs of both vectors, in place.

use super::motzkin::{self, BLANK, CLOSE, Letter, OPEN, count, rank};
use crate::limits::{self, Outcome, TryVec};
use std::cell::Cell;

/// Prefixes of one height are treated together, as far as so many states reach. They stay in the cache meanwhile.
const BATCH: usize = 1 << 13;

pub struct Strip {
    pub rows: usize,
    /// From the letter below the strip to the first row, and so on up to the letter above the strip.
    pub(super) steps: Vec<Step>,
}

pub(super) struct Step {
    /// The number of letters after the two that change.
    rest: usize,
    /// A batch comes after all that its `))` lead to.
    pub(super) batches: Vec<Batch>,
    /// For each height of the prefix, and each rest of a word after `((`: the rest once these two are joined.
    joined_rests: Vec<Vec<u32>>,
}

pub(super) struct Batch {
    height: i8,
    pub(super) prefixes: Vec<Prefix>,
}

/// Where the words with one prefix begin.
pub(super) struct Prefix {
    open: u32,
    full: u32,
    /// In the full states, for what the prefix becomes when a `))` after it is joined.
    joined: u32,
}

/// The weights of what a step can do. An impossible move has weight 0.
struct Weights {
    /// The old vertex, so far unused, gets an edge to the right and one up.
    corner: f64,
    /// The old vertex sends its edge up.
    rise: f64,
    /// The new vertex gets one edge.
    enter: f64,
    /// The new vertex gets two edges.
    fill: f64,
}

impl Strip {
    pub fn new(rows: usize) -> Outcome<Self> {
        Ok(Self { rows, steps: (0..=rows).map(|place| Step::new(place, rows - place)).try_vec()? })
    }

    pub fn states(&self) -> usize {
        count(self.rows + 2, 0)
    }

    /// The most roundings between an entry and one that depends on it a column later, that of `z` itself included.
    pub fn roundings(&self) -> usize {
        (self.rows + 1) * (self.rows + 8)
    }

    /// Adds a column, in which each vertex of a walk weighs `z`, and takes out the weight of the walks that it
    /// finishes. No walk begins in a later column. `full` is room to work in.
    pub fn add_column(&self, z: f64, states: &mut [f64], full: &mut Vec<f64>) -> Outcome<f64> {
        // The last step leaves it all zero.
        full.resize(count(self.rows + 1, 0), 0.0);
        for (place, step) in self.steps.iter().enumerate() {
            // The letters outside the strip are no vertices, and keep the edge that they have.
            let (corner, rise) = if place == 0 { (1.0, 0.0) } else { (z, 1.0) };
            let (enter, fill) = if place == self.rows { (1.0, 0.0) } else { (z, z) };
            step.apply(&Weights { corner, rise, enter, fill }, states, full)?;
        }
        // Blanks come first, so the empty word is the first of all, and the finished walk the first with a `(` below.
        states[0] = 0.0;
        Ok(std::mem::take(&mut states[rank(&[OPEN], self.rows + 2, 0)]))
    }

    /// Sets the states in which the walk has neither of its ends.
    pub fn fill_endless(&self, states: &mut [f64], weight: f64) {
        let below_is_blank = count(self.rows + 1, 0);
        for batch in &self.steps[self.rows].batches {
            for prefix in batch.prefixes.iter().filter(|prefix| (prefix.open as usize) < below_is_blank) {
                match batch.height {
                    0 => states[prefix.open as usize] = weight,
                    1 => states[prefix.open as usize + rank(&[CLOSE], 2, 1)] = weight,
                    _ => {}
                }
            }
        }
    }
}

impl Step {
    fn new(place: usize, rest: usize) -> Outcome<Self> {
        let (length, mut word) = (place + 2 + rest, Vec::new());
        let (mut batches, mut waiting) = (Vec::new(), Vec::from_iter((0..=place).map(|_| Vec::new())));
        let (mut open, mut full, mut batch_start) = (0, 0, 0);
        motzkin::each_prefix(place, length, 0, &mut |prefix, height| {
            let mut joined = 0;
            if height >= 2 {
                prefix.clone_into(&mut word);
                motzkin::turn_unmatched(word.iter_mut().rev(), OPEN);
                joined = rank(&word, length - 1, 0) as u32;
            }
            waiting[height as usize].push(Prefix { open: open as u32, full: full as u32, joined });
            (open, full) = (open + count(rest + 2, height), full + count(rest + 1, height));
            if open >= batch_start + BATCH || open == count(length, 0) {
                let filled = waiting.iter_mut().zip(0..).filter(|(prefixes, _)| !prefixes.is_empty());
                batches.extend(filled.map(|(prefixes, height)| Batch { height, prefixes: prefixes.split_off(0) }));
                batch_start = open;
            }
        })?;
        let mut joined_rests = vec![Vec::new(); place + 1];
        for (ranks, height) in joined_rests.iter_mut().zip(0..) {
            ranks.reserve_exact(count(rest, height + 2));
            motzkin::each_prefix(rest, rest, height + 2, &mut |letters, _| {
                letters.clone_into(&mut word);
                motzkin::turn_unmatched(word.iter_mut(), CLOSE);
                ranks.push(rank(&word, rest, height) as u32);
            })?;
        }
        Ok(Self { rest, batches, joined_rests })
    }

    fn apply(&self, weights: &Weights, open: &mut [f64], full: &mut [f64]) -> Outcome<()> {
        let &Weights { corner, rise, enter, fill } = weights;
        let (join, bend) = (rise * fill, corner * fill);
        let [open, full] = [open, full].map(|vector| Cell::from_mut(vector).as_slice_of_cells());
        for &Batch { height, ref prefixes } in &self.batches {
            limits::poll()?;
            // Where the words that go on with these letters lie, after the start of a prefix.
            let run = |letters: &[Letter]| {
                let is_possible = height + letters[0] >= 0;
                let size = if is_possible { count(self.rest, height + letters.iter().sum::<i8>()) } else { 0 };
                Run { start: rank(letters, self.rest + letters.len(), height), size }
            };
            let (blanks, arc, filled) = (run(&[BLANK, BLANK]), run(&[OPEN, CLOSE]), run(&[BLANK]));
            for prefix in blanks.unless_empty(prefixes) {
                let entries = blanks.of(open, prefix.open).zip(arc.of(open, prefix.open));
                for ((blanks, arc), filled) in entries.zip(filled.of(full, prefix.full)) {
                    arc.set(enter * (arc.get() + corner * blanks.get()));
                    blanks.set(blanks.get() + filled.take());
                }
            }
            for bracket in [CLOSE, OPEN] {
                let (upper, lower, filled) = (run(&[BLANK, bracket]), run(&[bracket, BLANK]), run(&[bracket]));
                for prefix in upper.unless_empty(prefixes) {
                    let entries = upper.of(open, prefix.open).zip(lower.of(open, prefix.open));
                    for ((upper, lower), filled) in entries.zip(filled.of(full, prefix.full)) {
                        let old = upper.get();
                        upper.set(enter * (old + rise * lower.get() + filled.replace(bend * old)));
                    }
                }
            }
            // Two brackets either both go on, or are joined in a full vertex. Joining `()` would close a loop.
            let go_on_or_join = |pair: &Cell<f64>, joined: &Cell<f64>| {
                joined.set(joined.get() + join * pair.replace(enter * pair.get()));
            };
            for second in [OPEN, CLOSE] {
                let pairs = run(&[CLOSE, second]);
                for prefix in pairs.unless_empty(prefixes) {
                    let joined = &full[if second == OPEN { prefix.full } else { prefix.joined } as usize..];
                    pairs.of(open, prefix.open).zip(joined).for_each(|(pair, joined)| go_on_or_join(pair, joined));
                }
            }
            let (pairs, rests) = (run(&[OPEN, OPEN]), &self.joined_rests[height as usize]);
            for prefix in pairs.unless_empty(prefixes) {
                for (pair, &rest) in pairs.of(open, prefix.open).zip(rests) {
                    go_on_or_join(pair, &full[(prefix.full + rest) as usize]);
                }
            }
        }
        Ok(())
    }
}

struct Run {
    start: usize,
    size: usize,
}

impl Run {
    fn of<'a>(&self, vector: &'a [Cell<f64>], prefix: u32) -> std::slice::Iter<'a, Cell<f64>> {
        vector[prefix as usize + self.start..][..self.size].iter()
    }

    fn unless_empty<'a>(&self, prefixes: &'a [Prefix]) -> &'a [Prefix] {
        if self.size == 0 { &[] } else { prefixes }
    }
}
