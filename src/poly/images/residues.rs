//! Many integers of a known size from their residues, and fractions from integers.

use super::map_all;
use crate::limits::{self, Fault, Outcome, Progress, TryVec};
use crate::number::Integer;
use crate::number::crt::rational_reconstruction;
use crate::number::modular::{Multiplier, Prime};
use crate::poly::matrix::modular::matrix_primes;
use num_bigint::{BigInt, BigUint, Sign};

/// Up to so many primes are joined by a table of cofactors, and more by a tree of such groups.
const GROUP: usize = 128;

/// So many values are joined between two polls.
const VALUES_AT_ONCE: usize = 1024;

pub enum Image {
    Residues(Vec<u64>),
    /// This prime cannot serve.
    Unlucky,
    /// The prime shows that the question was wrong.
    Refuted,
}

/// The `count` integers below `2^bits` in size whose residues `image` gives, at a cost of about `cost` nanoseconds for
/// each prime. If they are larger, the results are still congruent to them modulo a number above `2^(bits + 2)`.
/// `None` if a prime refutes the question.
pub fn from_residues(
    count: usize,
    bits: u64,
    cost: u64,
    image: &(dyn Fn(Prime) -> Outcome<Image> + Sync),
) -> Outcome<Option<Vec<Integer>>> {
    limits::check_bits(bits as f64)?;
    limits::reserve(count.saturating_mul(bits as usize / 3 + 64))?;
    let (mut supply, mut primes, mut images) = (matrix_primes(), Vec::new(), Vec::<Vec<u32>>::new());
    let length = |prime: &Prime| (prime.get() as f64).log2();
    let progress = Progress::start("primes", Some(bits / 28 + 1));
    loop {
        let (mut missing, mut round) = (bits as f64 + 3.0 - primes.iter().map(length).sum::<f64>(), Vec::new());
        if missing <= 0.0 {
            break;
        }
        while missing > 0.0 {
            limits::poll()?;
            let prime = supply.next().ok_or_else(|| Fault::too_large("the result has too many digits"))?;
            missing -= length(&prime);
            round.push(prime);
        }
        let total = cost.saturating_mul(round.len() as u64);
        let found = map_all(round, total, |prime| {
            progress.advance(1);
            Ok(match image(prime)? {
                Image::Residues(residues) => Some((prime, Some(residues.iter().map(|&short| short as u32).collect()))),
                Image::Unlucky => Some((prime, None)),
                Image::Refuted => None,
            })
        })?;
        for outcome in found {
            let Some((prime, residues)) = outcome else { return Ok(None) };
            primes.extend(residues.is_some().then_some(prime));
            images.extend(residues);
        }
    }
    let mut tree = Tree::new(&primes)?;
    tree.set_scales(&Integer::ONE)?;
    let cost = (count * (100 + primes.len() * primes.len().min(4 * GROUP) / 8)) as u64;
    let parts = map_all((0..count).step_by(VALUES_AT_ONCE).collect(), cost, |first| {
        let join = |index| {
            limits::poll()?;
            let value = tree.join(&images, index);
            Ok(if primes.len() > GROUP { balanced(&value, &tree.modulus) } else { value })
        };
        (first..count.min(first + VALUES_AT_ONCE)).map(join).try_vec()
    })?;
    Ok(Some(parts.into_iter().flatten().collect()))
}

fn balanced(value: &Integer, modulus: &Integer) -> Integer {
    let half = modulus >> 1;
    (value + &half).modulo(modulus) - half
}

/// With `M` the product of all the primes, a value is the sum of `M/p` times a digit for each prime `p`.
struct Tree {
    modulus: Integer,
    node: Node,
}

enum Node {
    Halves(usize, Box<[Tree; 2]>),
    Group(Group),
}

struct Group {
    primes: Vec<Prime>,
    /// What turns a residue into its digit.
    scales: Vec<Multiplier>,
    /// For each pair of primes, the words of the modulus over their product, and 1 over that product.
    cofactors: Vec<(Vec<u64>, f64)>,
    modulus: Vec<u64>,
}

impl Tree {
    fn new(primes: &[Prime]) -> Outcome<Self> {
        limits::poll()?;
        if primes.len() > GROUP {
            let half = primes.len() / 2;
            let halves = [Self::new(&primes[..half])?, Self::new(&primes[half..])?];
            return Ok(Self {
                modulus: &halves[0].modulus * &halves[1].modulus,
                node: Node::Halves(half, halves.into()),
            });
        }
        let pairs = || primes.chunks(2).map(|pair| pair.iter().map(|prime| prime.get()).product::<u64>());
        let modulus: BigUint = pairs().product();
        let cofactors = pairs().map(|pair| ((&modulus / pair).to_u64_digits(), (pair as f64).recip())).collect();
        let group = Group { primes: primes.to_vec(), scales: Vec::new(), cofactors, modulus: modulus.to_u64_digits() };
        Ok(Self { modulus: BigInt::from(modulus).into(), node: Node::Group(group) })
    }

    /// `others` is congruent to the product of the primes outside this tree.
    fn set_scales(&mut self, others: &Integer) -> Outcome<()> {
        limits::poll()?;
        match &mut self.node {
            Node::Halves(_, halves) => {
                let [left, right] = &mut **halves;
                left.set_scales(&(others * &right.modulus).modulo(&left.modulus))?;
                right.set_scales(&(others * &left.modulus).modulo(&right.modulus))
            }
            Node::Group(Group { primes, scales, .. }) => {
                scales.extend(primes.iter().map(|&prime| {
                    let rest = primes.iter().filter(|&&other| other != prime).map(|other| other.get() % prime.get());
                    prime.multiplier(prime.inv(rest.fold(prime.residue(others), |all, other| prime.mul(all, other))))
                }));
                Ok(())
            }
        }
    }

    /// A group's sum is the least in size, if that is below a quarter of its modulus.
    fn join(&self, images: &[Vec<u32>], index: usize) -> Integer {
        match &self.node {
            Node::Halves(half, halves) => {
                let [left, right] = &**halves;
                left.join(&images[..*half], index) * &right.modulus
                    + right.join(&images[*half..], index) * &left.modulus
            }
            Node::Group(group) => group.join(images, index),
        }
    }
}

impl Group {
    fn join(&self, images: &[Vec<u32>], index: usize) -> Integer {
        let digit = |at: usize| self.primes[at].mul_by(images[at][index].into(), self.scales[at]);
        // A word of the sum gathers products below 2^121, and the carries wait until the end.
        let mut room = smallvec::SmallVec::<[u128; 32]>::from_elem(0, self.modulus.len() + 1);
        let (sums, mut quotient) = (&mut room[..], 0.5);
        for (pair, (cofactor, reciprocal)) in self.cofactors.iter().enumerate() {
            let factor = match self.primes[2 * pair..] {
                [first, second, ..] => digit(2 * pair) * second.get() + digit(2 * pair + 1) * first.get(),
                _ => digit(2 * pair),
            };
            quotient += factor as i64 as f64 * reciprocal;
            for (sum, &word) in sums.iter_mut().zip(cofactor) {
                *sum += u128::from(factor) * u128::from(word);
            }
        }
        for (sum, &word) in sums.iter_mut().zip(&self.modulus) {
            *sum = sum.wrapping_sub(u128::from(quotient as u32) * u128::from(word));
        }
        from_columns(sums)
    }
}

/// The sum of `columns[i] * 2^(64 i)`, which must fit one word less. Each column is in two's complement.
fn from_columns(columns: &mut [u128]) -> Integer {
    let settle = |columns: &mut [u128], sign: i128| {
        columns.iter_mut().fold(0i128, |carry, column| {
            let sum = sign * column.cast_signed() + carry;
            *column = (sum as u64).into();
            sum >> 64
        })
    };
    let is_negative = settle(columns, 1) < 0;
    if is_negative {
        settle(columns, -1);
    }
    if columns[0] < 1 << 63 && columns[1..].iter().all(|&word| word == 0) {
        return (columns[0] as i64 * if is_negative { -1 } else { 1 }).into();
    }
    let halves = columns.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
    BigInt::from_slice(
        if is_negative { Sign::Minus } else { Sign::Plus },
        &halves.collect::<smallvec::SmallVec<[u32; 128]>>(),
    )
    .into()
}

/// The least denominator and then the numerators of the fractions with these residues, if the modulus, which has at
/// least 64 bits, is large enough.
pub fn over_common_denominator(
    residues: &mut dyn Iterator<Item = Integer>,
    modulus: &Integer,
) -> Outcome<Option<Vec<Integer>>> {
    // With so many bits to spare, a chance match is unlikely.
    let most_bits = modulus.bits() / 2 - 20;
    let (mut denominator, mut fractions) = (Integer::ONE, vec![(Integer::ONE, Integer::ONE)]);
    for residue in residues {
        limits::poll()?;
        let mut numerator = balanced(&(residue * &denominator), modulus);
        if numerator.bits() > most_bits {
            let Some(fraction) = rational_reconstruction(&numerator, modulus) else { return Ok(None) };
            denominator *= fraction.denom();
            numerator = fraction.into_parts().0;
        }
        if numerator.bits().max(denominator.bits()) > most_bits {
            return Ok(None);
        }
        fractions.push((numerator, denominator.clone()));
    }
    Ok(Some(fractions.into_iter().map(|(numerator, own)| numerator * (&denominator / own)).collect()))
}
