//! Factoring in one variable: split modulo a prime, lift, and combine.
//!
//! This is Zassenhaus's method. A factor over the integers is, modulo a prime, a product of some of the irreducible
//! factors there. Once those are lifted to a modulus somewhat beyond the polynomial's own coefficients, the right subset
//! gives the factor itself. Subsets are tried by rising size, and nearly all wrong ones fail on their degree or their
//! second coefficient. Where they are too many, `knapsack.rs` groups the factors first.

use super::finite::Frobenius;
use super::knapsack;
use crate::limits::{self, Outcome, TryVec};
use crate::number::Integer;
use crate::number::modular::{Prime, is_word_prime, word_primes};
use crate::poly::modular::{ModPoly, Modulus};
use crate::poly::{Poly, cofactors};

/// Further primes are tried only while there are more modular factors than this.
const FEW_FACTORS: usize = 10;
const MOST_PRIMES: usize = 4;
/// Where more lifted factors than this are left after the small subsets, a lattice groups them.
const MANY_FACTORS: usize = 14;
/// The modulus has so many bits more than it must hold, in which a true factor's sums vanish.
const SPARE_BITS: u64 = 66;

fn balanced(n: &Integer, modulus: &Integer) -> Integer {
    let residue = n.modulo(modulus);
    if &residue << 1 > *modulus { residue - modulus } else { residue }
}

fn product_modulo(lead: &Integer, factors: &[&Poly], modulus: &Integer) -> Outcome<Poly> {
    let product = match factors {
        [] => Poly::constant(lead.clone()),
        [only] => only.scale(lead),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product_modulo(lead, left, modulus)?.mul(&product_modulo(&Integer::ONE, right, modulus)?)?
        }
    };
    Ok(product.map_coefficients(|coefficient| balanced(coefficient, modulus)))
}

/// Small primes are the quickest. A polynomial with many roots needs a larger one to keep them apart.
fn primes() -> impl Iterator<Item = Prime> {
    let next = |&last: &u64| (last + 1 + last / 8..1 << 62).find(|&n| is_word_prime(n));
    std::iter::successors(Some(11), next).map(Prime::new)
}

/// The irreducible factors of a primitive square-free polynomial in variable 0 that has a constant term.
pub fn factor(mut poly: Poly) -> Outcome<Vec<Poly>> {
    let degree = poly.degree(0) as usize;
    limits::check_items("the polynomial", degree as u128, size_of::<Integer>())?;
    // The degrees that a factor can have, by the primes so far.
    let mut possible = vec![true; degree + 1];
    let mut splittings = Vec::new();
    for prime in primes().chain(word_primes()) {
        let image = poly.modulo(prime)?;
        if image.degree() < degree || image.gcd(&image.derivative(prime), prime)?.degree() > 0 {
            continue;
        }
        let frobenius = Frobenius::new(image.monic(prime), prime)?;
        let parts = frobenius.split_by_degree()?;
        let sizes: Vec<usize> = parts.iter().flat_map(|(size, part)| vec![*size; part.degree() / size]).collect();
        let mut sums = vec![false; degree + 1];
        sums[0] = true;
        for &size in &sizes {
            (size..=degree).rev().for_each(|total| sums[total] |= sums[total - size]);
        }
        possible.iter_mut().zip(sums).for_each(|(possible, reached)| *possible &= reached);
        if !possible[1..degree].contains(&true) {
            return Ok(vec![poly]);
        }
        splittings.push((sizes.len(), prime, frobenius, parts));
        // Another prime costs the cube of the degree, and the lattice the fourth power of the number of factors.
        let (count, tries) = (sizes.len(), splittings.len());
        if count <= FEW_FACTORS * tries || count.pow(2) <= 3 * degree * tries.pow(2) || tries == MOST_PRIMES {
            break;
        }
    }
    let Some((_, prime, frobenius, parts)) = splittings.into_iter().min_by_key(|splitting| splitting.0) else {
        return Err(limits::Fault::too_large("the coefficients are too large to factor"));
    };
    let (mut images, mut factors) = (frobenius.split_fully(parts)?, Vec::new());
    // The factors that stay whole modulo the prime show long before the bound, if they are many.
    let mut bits = poly.leading_coefficient().bits() + SPARE_BITS;
    while images.len() > 1 && 3 * bits < needed_bits(&poly) {
        let (lifted, modulus) = lift(&poly, &images, prime, bits)?;
        for (at, candidate) in lifted.iter().enumerate().rev() {
            if images.len() > 1
                && may_divide(&poly, &[candidate], &modulus)
                && let Some((factor, rest)) = divide_by_product(&poly, &[candidate], &modulus)?
            {
                factors.push(factor);
                poly = rest;
                images.remove(at);
            }
        }
        bits *= 3;
    }
    if images.len() == 1 {
        factors.push(poly);
    } else {
        let (lifted, modulus) = lift(&poly, &images, prime, needed_bits(&poly))?;
        factors.extend(combine(&poly, lifted, &modulus, &possible)?);
    }
    Ok(factors)
}

/// With a modulus of so many bits, no test of a true factor fails.
fn needed_bits(poly: &Poly) -> u64 {
    knapsack::small_bits(poly).max(poly.leading_coefficient().bits() + poly.constant_term().bits()) + SPARE_BITS
}

/// Hensel's lifting of all the monic factors, one digit at a time, to a modulus of more than `bits` bits. The digits
/// are powers of the prime, which double in length until they fill a word.
fn lift(poly: &Poly, images: &[ModPoly], prime: Prime, bits: u64) -> Outcome<(Vec<Poly>, Integer)> {
    let longest = prime.get().pow((1u64 << 62).ilog(prime.get()));
    let (mut factors, mut modulus) = (images.iter().map(Poly::from).collect::<Vec<_>>(), Integer::from(prime.get()));
    // For each factor modulo the digit, the inverse of the product of the others.
    let (mut digit, mut inverses) = (prime, Vec::<(Modulus, ModPoly)>::new());
    let whole = poly.modulo(prime)?;
    for image in images {
        let inverse = whole.div_rem(image, prime).0.rem(image, prime).extended_gcd(image, prime)?.1;
        inverses.push((Modulus::new(image.clone(), prime), inverse));
    }
    loop {
        let next = &modulus * Integer::from(digit.get());
        let product = product_modulo(poly.leading_coefficient(), &factors.iter().collect::<Vec<_>>(), &next)?;
        let error = (poly - product).div_integer(&modulus).modulo(digit)?;
        for (factor, (image, inverse)) in factors.iter_mut().zip(&inverses) {
            limits::poll()?;
            *factor += &Poly::from(&image.mul(&error.rem(image.poly(), digit), inverse)).scale(&modulus);
        }
        modulus = next;
        if modulus.bits() > bits {
            return Ok((factors, modulus));
        }
        if digit.get() < longest {
            // The arithmetic of a prime serves for its power, since only monic polynomials divide.
            digit = Prime::new(digit.get().saturating_pow(2).min(longest));
            let (whole, two) = (poly.modulo(digit)?, ModPoly::monomial(2, 0));
            for (factor, (image, inverse)) in factors.iter().zip(&mut inverses) {
                limits::poll()?;
                *image = Modulus::new(factor.modulo(digit)?, digit);
                let others = whole.div_rem(image.poly(), digit).0.rem(image.poly(), digit);
                *inverse = image.mul(inverse, &two.sub(&image.mul(inverse, &others), digit));
            }
        }
    }
}

/// Steps to the next subset of `0..count` of the same size.
fn advance(subset: &mut [usize], count: usize) -> bool {
    let size = subset.len();
    let Some(at) = (0..size).rfind(|&at| subset[at] + size < count + at) else { return false };
    subset[at] += 1;
    (at + 1..size).for_each(|next| subset[next] = subset[next - 1] + 1);
    true
}

/// Tries the subsets of the lifted factors by rising size.
fn combine(whole: &Poly, mut lifted: Vec<Poly>, modulus: &Integer, possible: &[bool]) -> Outcome<Vec<Poly>> {
    let (mut poly, lead) = (whole.clone(), whole.leading_coefficient());
    // A true factor's second coefficient is tiny beside the modulus, so these fractions of it add up to nearly 0.
    let trace = |factor: &Poly| {
        let second = factor.coefficient_in(0, factor.degree(0) - 1).constant_term();
        let fraction = &(second * lead).modulo(modulus) << 63;
        (fraction / modulus).modulo_word(1 << 63) << 1
    };
    let (mut factors, mut size, mut is_grouped) = (Vec::new(), 1, false);
    while 2 * size <= lifted.len() {
        if size == 3 && lifted.len() > MANY_FACTORS && !is_grouped {
            (lifted, size, is_grouped) = (grouped(whole, &poly, &lifted, modulus)?, 1, true);
            continue;
        }
        let marks: Vec<(u64, u64)> = lifted.iter().map(|factor| (factor.degree(0), trace(factor))).collect();
        let slack = 4 * size as u64 + 4;
        let mut subset: Vec<usize> = (0..size).collect();
        let found = loop {
            limits::poll()?;
            let (degree, sum) =
                subset.iter().fold((0, slack), |(d, sum), &at| (d + marks[at].0, sum.wrapping_add(marks[at].1)));
            if sum <= 2 * slack && possible[degree as usize] {
                let members: Vec<&Poly> = subset.iter().map(|&at| &lifted[at]).collect();
                if let Some(found) = split_off(whole, &poly, &members, modulus)? {
                    break Some(found);
                }
            }
            if !advance(&mut subset, lifted.len()) {
                break None;
            }
        };
        match found {
            Some((factor, rest)) => {
                factors.push(factor);
                poly = rest;
                subset.into_iter().rev().for_each(|at| drop(lifted.remove(at)));
            }
            None => size += 1,
        }
    }
    factors.push(poly);
    Ok(factors)
}

/// The products of the lifted factors that belong together.
fn grouped(whole: &Poly, poly: &Poly, lifted: &[Poly], modulus: &Integer) -> Outcome<Vec<Poly>> {
    let members = |group: &[usize]| group.iter().map(|&at| &lifted[at]).collect::<Vec<_>>();
    let is_factor = |group: &[usize]| Ok(split_off(whole, poly, &members(group), modulus)?.is_some());
    // The modulus was chosen for the whole, whose divisor may have longer coefficients.
    let shorter = if knapsack::small_bits(poly) <= knapsack::small_bits(whole) { poly } else { whole };
    let groups = knapsack::groups(shorter, lifted, modulus, is_factor)?;
    groups.iter().map(|group| product_modulo(&Integer::ONE, &members(group), modulus)).try_vec()
}

/// The test of the constant terms.
fn may_divide(poly: &Poly, lifted: &[&Poly], modulus: &Integer) -> bool {
    let lead = poly.leading_coefficient();
    let constant =
        lifted.iter().fold(lead.clone(), |product, factor| balanced(&(product * factor.constant_term()), modulus));
    !constant.is_zero() && (lead * poly.constant_term() % constant).is_zero()
}

/// The factor and the quotient, if the product is a factor whose coefficients the modulus holds.
fn divide_by_product(poly: &Poly, lifted: &[&Poly], modulus: &Integer) -> Outcome<Option<(Poly, Poly)>> {
    let factor = product_modulo(poly.leading_coefficient(), lifted, modulus)?.primitive().1;
    Ok(poly.div_exact(&factor)?.map(|rest| (factor, rest)))
}

/// The same for any factor `g` of `poly`, which divides `whole`. However long the coefficients of `g` are, the modulus
/// holds those of `whole * g' / g`, and that shares all but `g` with the whole.
pub(super) fn split_off(
    whole: &Poly,
    poly: &Poly,
    lifted: &[&Poly],
    modulus: &Integer,
) -> Outcome<Option<(Poly, Poly)>> {
    if !may_divide(poly, lifted, modulus) {
        return Ok(None);
    }
    if let Some(found) = divide_by_product(poly, lifted, modulus)? {
        return Ok(Some(found));
    }
    let product = product_modulo(&Integer::ONE, lifted, modulus)?;
    let (divisor, mut rest) = (product.to_dense(0)?, whole.to_dense(0)?);
    let degree = divisor.len() - 1;
    for top in (degree..rest.len()).rev() {
        limits::poll()?;
        let head = balanced(&rest[top], modulus);
        rest[top - degree..top].iter_mut().zip(&divisor).for_each(|(own, lower)| *own -= &(lower * &head));
        rest[top] = head;
    }
    let others = Poly::from_dense(0, rest.split_off(degree));
    let scaled_slope = product_modulo(&Integer::ONE, &[&others, &product.derivative(0)], modulus)?;
    if scaled_slope.height_bits() > knapsack::small_bits(whole) {
        return Ok(None);
    }
    let factor = cofactors(whole, &scaled_slope)?.1;
    let multiple = product_modulo(factor.leading_coefficient(), &[&product], modulus)?;
    if multiple != factor.map_coefficients(|coefficient| balanced(coefficient, modulus)) {
        return Ok(None);
    }
    Ok(poly.div_exact(&factor)?.map(|rest| (factor, rest)))
}
