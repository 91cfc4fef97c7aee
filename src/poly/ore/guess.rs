//! The shapes of equation that the first terms of a sequence may satisfy, found modulo one prime.
//!
//! An equation is a linear relation between columns: each shift, derivative or power, times each power of the variable.
//! A relation in one shape gives several in each larger shape, so only the least shapes that have one matter. And none
//! has one below a shape that has none, so a hopeless search takes only the shapes on the edge of what the terms allow
//! (Kauers, Jaroschek and Johansson, "Ore polynomials in Sage", 2015). That edge moves outwards in stages.

use super::falling_power;
use crate::limits::{self, Outcome, Progress, TryVec};
use crate::number::modular::Prime;
use crate::poly::Poly;
use crate::poly::matrix::modular::ModMatrix;
use crate::poly::modular::ModPoly;
use std::ops::RangeInclusive;

/// There must be so many more equations than coefficients to choose.
pub const SPARE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Recurrence,
    Differential,
    Algebraic,
}

/// An equation with `width` polynomials of at most that degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub width: usize,
    pub degree: usize,
}

impl Shape {
    pub fn size(self) -> usize {
        self.width * (self.degree + 1)
    }

    fn is_within(self, other: Self) -> bool {
        self.width <= other.width && self.degree <= other.degree
    }
}

impl Family {
    fn row_count(self, terms: usize, width: usize) -> usize {
        if self == Self::Algebraic { terms } else { (terms + 1).saturating_sub(width) }
    }

    /// The exact equations of a shape, for terms that are free of variable 0 and have a common denominator.
    /// The unknowns are the coefficients of the first polynomial, by rising degree, then those of the second, and so on.
    pub fn rows(self, numerators: &[Poly], denominator: &Poly, shape: Shape) -> Outcome<Vec<Vec<Poly>>> {
        let count = self.row_count(numerators.len(), shape.width);
        limits::check_items("the equations", count as u128 * shape.size() as u128, size_of::<Poly>())?;
        let series = Poly::from_coefficients_in(0, (0..).zip(numerators.iter().cloned()));
        let (mut bases, mut power) = (Vec::new(), Poly::one());
        for i in 0..shape.width {
            let mut base = vec![Poly::zero(); count];
            if self == Self::Algebraic {
                if i > 0 {
                    power = power.mul(&series)?.truncated(0, count as u64 - 1);
                }
                let scaled = power.mul(&denominator.pow((shape.width - 1 - i) as u64)?)?;
                scaled.coefficients_in(0).into_iter().for_each(|(row, entry)| base[row as usize] = entry);
            } else {
                let weight = falling_power(i as i64, if self == Self::Differential { i as i64 } else { 0 })?;
                for (row, entry) in base.iter_mut().enumerate() {
                    *entry = numerators[row + i].mul(&weight.evaluate(0, &row.into())?)?;
                }
            }
            bases.push(base);
        }
        let row = |row: usize| {
            limits::poll()?;
            let mut entries: Vec<Poly> = Vec::with_capacity(shape.size());
            for base in &bases {
                for j in 0..=shape.degree {
                    entries.push(match self {
                        Self::Recurrence if j > 0 => entries[entries.len() - 1].scale(&row.into()),
                        _ => row.checked_sub(j).map_or(Poly::zero(), |earlier| base[earlier].clone()),
                    });
                }
            }
            Ok(entries)
        };
        (0..count).map(row).try_vec()
    }
}

/// The terms modulo a prime, and what is known of the shapes from that.
pub struct Sieve {
    family: Family,
    prime: Prime,
    terms: ModPoly,
    count: usize,
    /// The shifts, derivatives or powers so far.
    bases: Vec<ModPoly>,
    without_relation: Vec<Shape>,
    /// Each has the least degree for its width, and says whether it has only one relation.
    with_relation: Vec<(Shape, bool)>,
}

impl Sieve {
    pub fn new(family: Family, prime: Prime, residues: Vec<u64>) -> Self {
        let (count, terms) = (residues.len(), ModPoly::new(residues));
        let bases = vec![if family == Family::Algebraic { ModPoly::one() } else { terms.clone() }];
        Self { family, prime, terms, count, bases, without_relation: Vec::new(), with_relation: Vec::new() }
    }

    /// Whether the shape has just one relation, and no smaller shape has any. `edge` is a shape that holds it.
    fn passes(&mut self, shape: Shape, edge: Shape) -> Outcome<bool> {
        for probe in [edge, Shape { width: shape.width, ..edge }] {
            if let Some(verdict) = self.verdict(shape) {
                return Ok(verdict);
            }
            if !self.with_relation.iter().any(|known| known.0.width == probe.width) {
                self.probe(probe)?;
            }
        }
        Ok(self.verdict(shape).unwrap_or(false))
    }

    fn verdict(&self, shape: Shape) -> Option<bool> {
        let mut inside = self.with_relation.iter().filter(|known| known.0.is_within(shape)).peekable();
        if inside.peek().is_some() {
            return Some(inside.all(|&(known, is_single)| known == shape && is_single));
        }
        self.without_relation.iter().any(|&known| shape.is_within(known)).then_some(false)
    }

    /// The columns come by rising degree, so one elimination settles every degree up to that of the shape.
    fn probe(&mut self, shape: Shape) -> Outcome<()> {
        let (prime, Shape { width, degree }) = (self.prime, shape);
        while self.bases.len() < width {
            limits::poll()?;
            let last = &self.bases[self.bases.len() - 1];
            self.bases.push(match self.family {
                Family::Recurrence => ModPoly::new(last.coefficients().iter().skip(1).copied().collect()),
                Family::Differential => last.derivative(prime),
                Family::Algebraic => last.mul(&self.terms, prime).truncated(self.count),
            });
        }
        let rows = self.family.row_count(self.count, width);
        limits::check_items("the equations", rows as u128 * shape.size() as u128, size_of::<u64>())?;
        let mut matrix = ModMatrix::zero(prime, rows, shape.size());
        for (row, entries) in matrix.entries.chunks_mut(shape.size()).enumerate() {
            let index = prime.multiplier(row as u64);
            for j in 0..=degree {
                for (i, base) in self.bases[..width].iter().enumerate() {
                    entries[j * width + i] = match self.family {
                        Family::Recurrence if j > 0 => prime.mul_by(entries[(j - 1) * width + i], index),
                        _ => row.checked_sub(j).map_or(0, |earlier| base.coefficient(earlier)),
                    };
                }
            }
        }
        let free = matrix.echelon()?.free;
        let least = free.first().map_or(degree + 1, |column| column / width);
        self.without_relation.extend(least.checked_sub(1).map(|degree| Shape { width, degree }));
        if least <= degree {
            let is_single = free.get(1).is_none_or(|column| column / width > least);
            self.with_relation.push((Shape { width, degree: least }, is_single));
        }
        Ok(())
    }
}

/// The shapes within bounds, by rising size and then width.
pub struct Shapes {
    family: Family,
    terms: usize,
    widths: RangeInclusive<usize>,
    degrees: RangeInclusive<usize>,
    size: usize,
    width: usize,
    progress: Progress,
}

impl Shapes {
    /// The least width must be positive.
    pub fn new(family: Family, terms: usize, widths: RangeInclusive<usize>, degrees: RangeInclusive<usize>) -> Self {
        let progress = Progress::start("sizes of equation", Some(terms as u64));
        Self { family, terms, widths, degrees, size: 0, width: 0, progress }
    }

    /// The next that passes the sieve, if there is one.
    pub fn next(&mut self, mut sieve: Option<&mut Sieve>) -> Outcome<Option<Shape>> {
        while self.size < self.terms {
            if self.width >= self.size {
                limits::poll()?;
                self.progress.advance(1);
                (self.size, self.width) = (self.size + 1, 0);
            }
            self.width += 1;
            let shape = Shape { width: self.width, degree: self.size / self.width - 1 };
            if shape.size() == self.size
                && self.widths.contains(&shape.width)
                && self.degrees.contains(&shape.degree)
                && let Some(edge) = self.edge_over(shape)
                && sieve.as_deref_mut().map_or(Ok(true), |sieve| sieve.passes(shape, edge))?
            {
                return Ok(Some(shape));
            }
        }
        Ok(None)
    }

    /// The widest shape of this stage that holds the given one, with its highest degree. None does if terms are lacking.
    fn edge_over(&self, shape: Shape) -> Option<Shape> {
        let mut stage = self.terms;
        while stage / 4 >= shape.size() {
            stage /= 4;
        }
        let highest = |width: usize| {
            let size = stage.min((self.family.row_count(self.terms, width) + 1).saturating_sub(SPARE));
            let degree = (size / width).checked_sub(1)?.min(*self.degrees.end());
            (degree >= shape.degree).then_some(Shape { width, degree })
        };
        (shape.width..=*self.widths.end()).map_while(highest).last()
    }
}

/// The degrees above and below of each rational function that fits the terms with some to spare. They are the steps at
/// which Euclid's algorithm on the series and `x^count` has a long quotient.
pub fn rational_degrees(prime: Prime, residues: Vec<u64>) -> Outcome<Vec<[usize; 2]>> {
    let count = residues.len();
    // Each remainder, with the constant term of the denominator that goes with it.
    let (mut earlier, mut later) = ((ModPoly::monomial(1, count), 0), (ModPoly::new(residues), 1));
    let mut found = Vec::new();
    loop {
        limits::poll()?;
        let degrees = [later.0.degree(), count - earlier.0.degree()];
        if later.1 != 0 && degrees[0] + degrees[1] + SPARE < count {
            found.push(degrees);
        }
        if later.0.is_zero() {
            return Ok(found);
        }
        let (quotient, remainder) = earlier.0.div_rem(&later.0, prime);
        let constant = prime.sub(earlier.1, prime.mul(quotient.coefficient(0), later.1));
        earlier = std::mem::replace(&mut later, (remainder, constant));
    }
}
