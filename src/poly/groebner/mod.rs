//! Groebner bases and division by several polynomials.
//!
//! Buchberger's algorithm is quick for the graded reverse order and erratic for others. So that basis comes first. With
//! finitely many zeros it is converted by linear algebra (Faugere, Gianni, Lazard and Mora); otherwise it is made
//! homogeneous, which lets the algorithm work degree by degree in the order that is wanted.

mod terms;
#[cfg(test)]
mod tests;

pub use terms::{LARGEST_WEIGHT, Space, reverse_graded};

use super::{Fraction, Poly};
use crate::limits::{Arrange, Fault, Outcome, Progress, TryVec};
use std::collections::BTreeMap;
use terms::{Key, Terms, product, shifted};

/// The reduced basis, by rising leading monomial. Its members have no common factor in their coefficients.
pub fn basis(space: &Space, generators: &[Poly]) -> Outcome<Vec<Poly>> {
    let mut given = generators.iter().map(|poly| space.read(poly)).try_vec()?;
    given.retain(|terms| !terms.is_empty());
    let count = space.variables.len();
    let graded = Space { weights: reverse_graded(0..count, count), ..space.clone() };
    let is_coprime = |at: usize| given[..at].iter().all(|other| space.are_coprime(&other[0].0, &given[at][0].0));
    let found = if graded.weights == space.weights || (0..given.len()).all(is_coprime) {
        buchberger(space, given.clone())?
    } else {
        let first = buchberger(&graded, given.iter().map(|terms| moved(space, terms, &graded)).collect())?;
        let is_power = |terms: &Terms, at: usize| graded.exponents(&terms[0].0)[at] == graded.degree(&terms[0].0);
        if (0..count).all(|at| first.iter().any(|terms| is_power(terms, at))) {
            by_linear_algebra(&graded, &first, space)?
        } else {
            by_degrees(&graded, &first, space)?
        }
    };
    if !is_basis_for(space, &found, &given)? {
        return Err(Fault::unsupported("the Groebner basis failed its check"));
    }
    found.iter().map(|terms| space.write(terms)).try_vec()
}

/// The remainder of the division, and the quotient for each divisor.
pub fn normal_form(space: &Space, dividend: &Poly, divisors: &[Poly]) -> Outcome<(Fraction, Vec<Fraction>)> {
    let read = divisors.iter().map(|poly| space.read(poly)).try_vec()?;
    let (mut scale, mut quotients) = (Poly::one(), vec![Fraction::zero(); divisors.len()]);
    let mut gather = |at: usize, key: &Key, above: &Poly, below: &Poly| {
        let term = Fraction::new(space.write(&[(key.clone(), above.clone())])?, below.clone())?;
        quotients[at] = quotients[at].add(&term)?;
        Ok(())
    };
    let rest = space.divide(space.read(dividend)?, &mut scale, &Vec::from_iter(&read), &mut gather)?;
    let rest = Fraction::new(space.write(&rest)?, scale)?;
    let mut gap = rest.sub(&dividend.clone().into())?;
    for (quotient, divisor) in quotients.iter().zip(divisors) {
        gap = gap.add(&quotient.mul(&divisor.clone().into())?)?;
    }
    if !space.residue(gap.into_parts().0).is_zero() {
        return Err(Fault::unsupported("the normal form failed its check"));
    }
    Ok((rest, quotients))
}

fn moved(from: &Space, terms: &Terms, to: &Space) -> Terms {
    to.sorted(terms.iter().map(|(key, coefficient)| (from.exponents(key).into(), coefficient.clone())))
}

/// Whether the generators and the S-polynomials all reduce to zero. A pair is passed over if its leading monomials are
/// coprime, or if a third member joins it by two smaller pairs.
fn is_basis_for(space: &Space, basis: &[Terms], generators: &[Terms]) -> Outcome<bool> {
    let (divisors, progress) = (Vec::from_iter(basis), Progress::start("members checked", Some(basis.len() as u64)));
    for (at, first) in basis.iter().enumerate() {
        for second in &basis[..at] {
            let (a, b) = (&first[0].0, &second[0].0);
            let lcm = space.lcm(a, b);
            let joins = |c: &Key| space.divides(c, &lcm) && space.lcm(a, c) != lcm && space.lcm(b, c) != lcm;
            if !space.are_coprime(a, b)
                && !basis.iter().any(|third| joins(&third[0].0))
                && !space.reduce(space.s_polynomial(first, second)?, &divisors)?.is_empty()
            {
                return Ok(false);
            }
        }
        progress.advance(1);
    }
    generators.iter().try_fold(true, |all, terms| Ok(all && space.reduce(terms.clone(), &divisors)?.is_empty()))
}

/// Two members whose S-polynomial is due. The least is taken first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    lcm: Key,
    members: [usize; 2],
}

/// With the criteria of Gebauer and Moeller. The order must be graded, or the generators a basis already.
fn buchberger(space: &Space, mut generators: Vec<Terms>) -> Outcome<Vec<Terms>> {
    let (mut members, mut active, mut pairs) = (Vec::<Terms>::new(), Vec::<usize>::new(), Vec::<Pair>::new());
    let progress = Progress::start("S-polynomials", None);
    generators.arrange_by(|a, b| b[0].0.cmp(&a[0].0));
    loop {
        let is_due = |terms: &mut Terms| pairs.last().is_none_or(|pair| terms[0].0 <= pair.lcm);
        let next = match generators.pop_if(is_due) {
            Some(generator) => generator,
            None if let Some(Pair { members: [i, j], .. }) = pairs.pop() => {
                space.s_polynomial(&members[i], &members[j])?
            }
            None => return interreduced(space, active.iter().map(|&at| std::mem::take(&mut members[at])).collect()),
        };
        let next = space.reduce(next, &Vec::from_iter(active.iter().map(|&at| &members[at])))?;
        progress.advance(1);
        let Some((lead, _)) = next.first() else { continue };
        let lcm_with = |at: usize| space.lcm(&members[at][0].0, lead);
        pairs.retain(|pair| !space.divides(lead, &pair.lcm) || pair.members.iter().any(|&at| lcm_with(at) == pair.lcm));
        // Of equal pairs a coprime one comes first: it hides the others, and is then dropped itself.
        let mut offers: Vec<_> =
            active.iter().map(|&at| (lcm_with(at), !space.are_coprime(&members[at][0].0, lead), at)).collect();
        offers.arrange();
        for (place, (lcm, is_needed, at)) in offers.iter().enumerate() {
            if *is_needed && !offers[..place].iter().any(|smaller| space.divides(&smaller.0, lcm)) {
                pairs.push(Pair { lcm: lcm.clone(), members: [*at, members.len()] });
            }
        }
        pairs.arrange_by(|a, b| b.cmp(a));
        active.retain(|&at| !space.divides(lead, &members[at][0].0));
        // Reduced tails keep the coefficients short.
        for &at in active.iter().filter(|_| space.modulus.is_none()) {
            if members[at].iter().any(|term| space.divides(lead, &term.0)) {
                let terms = std::mem::take(&mut members[at]);
                let divisors = Vec::from_iter(active.iter().map(|&other| &members[other]).chain([&next]));
                members[at] = space.reduce(terms, &divisors)?;
            }
        }
        active.push(members.len());
        members.push(next);
    }
}

/// The reduced basis, from any basis.
fn interreduced(space: &Space, mut basis: Vec<Terms>) -> Outcome<Vec<Terms>> {
    basis.arrange_by(|a, b| a[0].0.cmp(&b[0].0));
    let mut reduced = Vec::<Terms>::new();
    for terms in basis {
        if !reduced.iter().any(|smaller| space.divides(&smaller[0].0, &terms[0].0)) {
            reduced.push(space.reduce(terms, &Vec::from_iter(&reduced))?);
        }
    }
    Ok(reduced)
}

fn by_degrees(graded: &Space, basis: &[Terms], wanted: &Space) -> Outcome<Vec<Terms>> {
    let mut wider = wanted.clone();
    wider.variables.push(usize::MAX);
    wider.weights.insert(0, vec![1; wider.variables.len()]);
    let homogeneous = |terms: &Terms| {
        let gap = |key| graded.degree(&terms[0].0) - graded.degree(key);
        let filled = |key| graded.exponents(key).iter().copied().chain([gap(key)]).collect();
        wider.sorted(terms.iter().map(|(key, coefficient)| (filled(key), coefficient.clone())))
    };
    let found = buchberger(&wider, basis.iter().map(homogeneous).collect())?;
    interreduced(wanted, found.iter().map(|terms| moved(&wider, terms, wanted)).collect())
}

/// Takes the monomials in the wanted order. One whose remainder depends on those of the earlier ones leads a member.
fn by_linear_algebra(graded: &Space, basis: &[Terms], wanted: &Space) -> Outcome<Vec<Terms>> {
    let (divisors, one, progress) = (Vec::from_iter(basis), wanted.key(&[]), Progress::start("monomials", None));
    // Each waiting monomial is congruent to its terms over its scale.
    let mut waiting = BTreeMap::from([(one.clone(), (vec![(graded.key(&[]), Poly::one())], Poly::one()))]);
    // By its leading monomial, a remainder and the polynomial that has it.
    let (mut echelon, mut found) = (BTreeMap::<Key, (Terms, Terms)>::new(), Vec::<Terms>::new());
    while let Some((monomial, (terms, mut scale))) = waiting.pop_first() {
        if found.iter().any(|member| wanted.divides(&member[0].0, &monomial)) {
            continue;
        }
        let remainder = graded.divide(terms, &mut scale, &divisors, &mut |_, _, _, _| Ok(()))?;
        let (mut rest, mut source) = (remainder.clone(), vec![(monomial.clone(), scale.clone())]);
        while let Some((row, row_source)) = rest.first().and_then(|lead| echelon.get(&lead.0)) {
            let (a, b) = wanted.multipliers(&rest[0].1, &row[0].1)?;
            rest = graded.combine(&a, rest, &b, &graded.key(&[]), row)?;
            source = wanted.combine(&a, source, &b, &one, row_source)?;
            wanted.cancel(source.iter_mut().chain(&mut rest).map(|term| &mut term.1).collect())?;
        }
        progress.advance(1);
        if rest.is_empty() {
            found.push(wanted.primitive(source)?);
            continue;
        }
        echelon.insert(rest[0].0.clone(), (rest, source));
        for at in 0..wanted.variables.len() {
            let variable: Key = (0..=at).map(|own| i64::from(own == at)).collect();
            let next = waiting.entry(product(&monomial, &wanted.key(&variable)));
            next.or_insert_with(|| (shifted(&remainder, &graded.key(&variable)), scale.clone()));
        }
    }
    Ok(found)
}
