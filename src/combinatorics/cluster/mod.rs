//! The Goulden-Jackson cluster method: from bad words to a linear system.
//!
//! For each prefix `q` of a bad word, `G(q)` is the weight of all words that end in `q`. It is the weight for `q`
//! without its last letter, times that letter and the marks of the bad words that end `q`, plus `T(q)`: the clusters
//! that end in a bad word of which `q` is a proper suffix. `T` is summed along suffix links, so the system is as large
//! as the words are long in all, and words may contain each other. The output is `G` of the empty prefix.

#[cfg(test)]
mod tests;
mod trie;

pub use trie::{Letter, ROOT, Symmetry, Trie};

use crate::limits::{self, Outcome, TryVec};
use crate::poly::Poly;
use crate::poly::linear::{Entry, LENGTH, System, Weight};
use smallvec::{SmallVec, smallvec};

/// The letters, with their weights apart from the factor `s` that each has.
#[derive(Clone)]
pub enum Alphabet {
    /// This many letters, or axes under signed permutations, all of weight 1. Each bad word stands for its images.
    Uniform(Poly, Symmetry),
    /// The letters 0, 1, ... with these weights.
    Weighted(Vec<Poly>),
    /// The letter `b` weighs `first[b]` at the start of a word, and `next[a][b]` after `a`.
    Chain { first: Vec<Poly>, next: Vec<Vec<Poly>> },
}

/// The system whose output counts the words that contain no bad word. No bad word may be empty.
pub fn avoiding<W: AsRef<[Letter]>>(alphabet: &Alphabet, words: &[W]) -> Outcome<System> {
    marking(alphabet, words, |_| Poly::zero())
}

/// The system whose output sums all words, with a factor `mark(i)` for each occurrence of `words[i]`.
/// Of words that are equal, or images of each other, only the first counts.
pub fn marking<W: AsRef<[Letter]>>(alphabet: &Alphabet, words: &[W], mark: impl Fn(usize) -> Poly) -> Outcome<System> {
    let mut trie = Trie::new(if let Alphabet::Uniform(_, symmetry) = alphabet { *symmetry } else { Symmetry::None });
    if let Alphabet::Chain { first, .. } = alphabet {
        for letter in 0..first.len() {
            trie.insert(&[letter as Letter])?;
        }
    }
    let mut system = System::default();
    let mut marks = Vec::new();
    for (index, word) in words.iter().enumerate() {
        let node = trie.insert(word.as_ref())?;
        marks.resize(trie.len(), None);
        marks[node].get_or_insert_with(|| system.weight(mark(index)));
    }
    marks.resize(trie.len(), None);
    limits::note(|| {
        format!("the cluster method (bad words: {}, prefixes: {})", marks.iter().flatten().count(), trie.len())
    });
    let steps = Steps::new(alphabet, &trie, &mut system)?;
    Equations { trie, steps, system }.write(&marks)
}

/// The weights, with `s`, of the ways to add one letter.
enum Steps {
    /// `fresh[k]` is for a letter on none of the `k` axes used so far.
    Uniform {
        any: Weight,
        given: Weight,
        fresh: Vec<Weight>,
    },
    Weighted {
        any: Weight,
        each: Vec<Weight>,
    },
    Chain {
        first: Vec<Weight>,
        next: Vec<Vec<Weight>>,
    },
}

impl Steps {
    fn new(alphabet: &Alphabet, trie: &Trie, system: &mut System) -> Outcome<Self> {
        let mut step = |weight: &Poly| Ok(system.weight(weight.mul(&Poly::variable(LENGTH))?));
        Ok(match alphabet {
            Alphabet::Uniform(size, symmetry) => {
                let directions = if *symmetry == Symmetry::SignedPermutations { 2 } else { 1 };
                let most_axes = (0..trie.len()).map(|node| trie.axes(node)).max().unwrap_or(0);
                let choices = (0..=most_axes).map(|used| (size - &Poly::constant(used)).scale(&directions.into()));
                let fresh = choices.map(|count| step(&count)).try_vec()?;
                Self::Uniform { any: fresh[0], given: step(&Poly::one())?, fresh }
            }
            Alphabet::Weighted(weights) => Self::Weighted {
                any: step(&Poly::sum(weights.iter().cloned())?)?,
                each: weights.iter().map(step).try_vec()?,
            },
            Alphabet::Chain { first, next } => Self::Chain {
                first: first.iter().map(&mut step).try_vec()?,
                next: next.iter().map(|row| row.iter().map(&mut step).try_vec()).try_vec()?,
            },
        })
    }
}

/// The column of `G`.
fn ending_in(node: usize) -> u32 {
    2 * node as u32
}

/// The column of `T`.
fn clusters_at(node: usize) -> u32 {
    2 * node as u32 + 1
}

struct Equations {
    trie: Trie,
    steps: Steps,
    system: System,
}

impl Equations {
    /// The ways to reach a prefix by one letter, each times `factor`.
    fn arrivals(&mut self, node: usize, factor: Weight) -> Outcome<SmallVec<[Entry; 1]>> {
        let (trie, parent) = (&self.trie, self.trie.parent(node));
        let (code, from_parent) = (trie.code(node) as usize, |weight| smallvec![Entry::new(ending_in(parent), weight)]);
        // In a chain, the letter `a` alone is node `a + 1`.
        let mut entries: SmallVec<[Entry; 1]> = match &self.steps {
            Steps::Uniform { any, .. } | Steps::Weighted { any, .. } if node == ROOT => from_parent(*any),
            Steps::Uniform { fresh, .. } if trie.axes(node) > trie.axes(parent) => {
                from_parent(fresh[trie.axes(parent)])
            }
            Steps::Uniform { given, .. } => from_parent(*given),
            Steps::Weighted { each, .. } => from_parent(each[code]),
            Steps::Chain { next, .. } if parent != ROOT => from_parent(next[trie.code(parent) as usize][code]),
            Steps::Chain { first, next } => {
                let letters = if node == ROOT { 0..first.len() } else { code..code + 1 };
                let into = |b: usize| {
                    let later = next.iter().zip(1..).map(move |(row, before)| Entry::new(ending_in(before), row[b]));
                    later.chain([Entry::constant(first[b])])
                };
                letters.flat_map(into).collect()
            }
        };
        for entry in &mut entries {
            entry.weight = self.system.weights.product(entry.weight, factor)?;
        }
        Ok(entries)
    }

    fn write(mut self, marks: &[Option<Weight>]) -> Outcome<System> {
        let (links, by_depth) = self.trie.suffix_links()?;
        // The product of the marks of the bad words that end each prefix.
        let mut products = vec![Weight::ONE; links.len()];
        for &node in &by_depth[1..] {
            products[node] = self.system.weights.product(products[links[node]], marks[node].unwrap_or(Weight::ONE))?;
        }
        let mut by_link = by_depth[1..].to_vec();
        by_link.sort_unstable_by_key(|&node| links[node]);
        let mut linked = by_link.into_iter().peekable();
        for (node, &product) in products.iter().enumerate() {
            limits::poll()?;
            let empty_word = (node == ROOT).then(|| Entry::constant(Weight::ONE));
            let arrivals = self.arrivals(node, product)?;
            self.system
                .push_row(arrivals.into_iter().chain(empty_word).chain([Entry::new(clusters_at(node), Weight::ONE)]));
            let mut clusters = Vec::new();
            while let Some(longer) = linked.next_if(|&longer| links[longer] == node) {
                clusters.push(Entry::new(clusters_at(longer), Weight::ONE));
                if let Some(mark) = marks[longer] {
                    let excess = self.system.weights.sum(mark, Weight::MINUS_ONE);
                    let factor = self.system.weights.product(excess, products[node])?;
                    clusters.extend(self.arrivals(longer, factor)?);
                }
            }
            self.system.push_row(clusters);
        }
        self.system.set_output([Entry::new(ending_in(ROOT), Weight::ONE)]);
        Ok(self.system)
    }
}
