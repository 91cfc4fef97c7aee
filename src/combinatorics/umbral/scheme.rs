//! The umbral scheme of a list of symbolic words.

use super::SymbolicWord;
use super::diophantine::Cone;
use super::overlaps::{axes, overlaps};
use crate::combinatorics::cluster::Symmetry;
use crate::limits::{self, Outcome, TryVec};
use crate::poly::Poly;
use std::ops::Range;

/// The one variable that the size of an alphabet may hold.
pub const SIZE: usize = 1;

/// The exponents of a monomial. Missing ones are 0, and none is negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Powers {
    pub length: i64,
    /// The parameters of the word that ended the cluster.
    pub previous: Vec<i64>,
    /// The parameters of the word that ends it now.
    pub own: Vec<i64>,
}

/// `coefficient * monomial / ((1 - ratios[0]) * (1 - ratios[1]) * ...)`.
#[derive(Clone, Debug)]
pub struct Term {
    /// A polynomial in [`SIZE`].
    pub coefficient: Poly,
    pub monomial: Powers,
    pub ratios: Vec<Powers>,
}

/// The weight `F[j]` of the clusters that end in word `j` is `weights[j]` plus, for each `i`, the image of `F[i]`
/// under `kernels[i][j]`. A kernel takes the monomial for some parameters to its coefficient of the same `previous`.
pub struct Scheme {
    pub weights: Vec<Vec<Term>>,
    pub kernels: Vec<Vec<Vec<Term>>>,
    /// How many images each word has.
    pub sizes: Vec<Poly>,
}

impl Scheme {
    /// The words must keep their runs and have no nesting. `size` counts the axes, if there is a symmetry.
    pub fn new(words: &[SymbolicWord], symmetry: Symmetry, size: &Poly) -> Outcome<Self> {
        limits::check_items("the scheme", (words.len() as u128).pow(2), size_of::<Vec<Term>>())?;
        limits::note(|| format!("an umbral scheme, from the overlaps of each pair (symbolic words: {})", words.len()));
        let directions = if symmetry == Symmetry::SignedPermutations { 2 } else { 1 };
        // The number of ways to choose these axes of a word, when the earlier ones are given.
        let images = |free: Range<usize>| {
            Poly::product(free.map(|used| (size - &Poly::constant(used)).scale(&directions.into())))
        };
        let kernel = |previous: &SymbolicWord, next: &SymbolicWord| {
            let mut terms = Vec::new();
            for runs in 1..=previous.letters.len().min(next.letters.len()) {
                limits::poll()?;
                for cone in overlaps(previous, next, runs, symmetry)? {
                    let count = images(axes(&next.letters[..runs], symmetry)..axes(&previous.letters, symmetry))?;
                    terms.push(Term::of_cone(-count, &cone, previous.parameters()));
                }
            }
            Ok(terms)
        };
        let row = |previous| words.iter().map(|next| kernel(previous, next)).try_vec();
        Ok(Self {
            weights: words.iter().map(|word| vec![Term::of_word(word)]).collect(),
            kernels: words.iter().map(row).try_vec()?,
            sizes: words.iter().map(|word| images(0..axes(&word.letters, symmetry))).try_vec()?,
        })
    }
}

impl Term {
    fn of_cone(coefficient: Poly, cone: &Cone, previous_parameters: usize) -> Self {
        let powers = |point: &Vec<i64>| {
            let (previous, own) = point[1..].split_at(previous_parameters);
            Powers { length: point[0], previous: previous.to_vec(), own: own.to_vec() }
        };
        Self { coefficient, monomial: powers(&cone.base), ratios: cone.generators.iter().map(powers).collect() }
    }

    /// The clusters of one instance.
    fn of_word(word: &SymbolicWord) -> Self {
        let length = word.length();
        let ratios = (0..word.parameters()).filter(|&k| word.varies[k]).map(|k| Powers {
            length: length.coefficient(k),
            own: (0..=k).map(|other| i64::from(other == k)).collect(),
            ..Powers::default()
        });
        let monomial = Powers { length: length.constant, ..Powers::default() };
        Self { coefficient: Poly::constant(-1), monomial, ratios: ratios.collect() }
    }
}
