//! Cyclotomic factors, which are common in counting and split into very many factors modulo every prime.

use crate::limits::{self, Outcome, TryVec};
use crate::number::modular::{Prime, is_word_prime};
use crate::number::theory::divisors;
use crate::poly::euclid::prime_divisors;
use crate::poly::{Poly, cyclotomic, gcd};

/// The cyclotomic factors of a square-free polynomial in variable 0, and what is left.
pub fn split_off(mut poly: Poly) -> Outcome<(Vec<Poly>, Poly)> {
    let degree = poly.degree(0);
    if poly.len() == 2 && poly.height_bits() == 1 {
        let is_difference = poly.constant_term().is_negative();
        let orders = divisors(&(if is_difference { degree } else { 2 * degree }).into())?;
        let factors = orders
            .iter()
            .map(|order| order.modulo_word(u64::MAX))
            .filter(|&order| is_difference || !degree.is_multiple_of(order));
        return Ok((factors.map(|order| cyclotomic(order, 0)).try_vec()?, Poly::one()));
    }
    let reversed = Poly::from_terms(poly.terms().map(|(m, c)| ([(0, degree - m.exponent(0))], c.clone())));
    let mut symmetric = gcd(&poly, &reversed)?;
    let (mut factors, mut order) = (Vec::new(), 0);
    // Below 10^18, n is less than 8 times its totient.
    while order < 8 * symmetric.degree(0) {
        limits::poll()?;
        order += 1;
        let primes = prime_divisors(order)?;
        let totient = primes.iter().fold(order, |count, p| count / p * (p - 1));
        if totient <= symmetric.degree(0) && vanishes_at_a_root_of_unity(&symmetric, order, &primes)? {
            let factor = cyclotomic(order, 0)?;
            if let Some(rest) = symmetric.div_exact(&factor)? {
                (symmetric, poly) = (rest, poly.quotient(&factor)?);
                factors.push(factor);
            }
        }
    }
    Ok((factors, poly))
}

/// Tests modulo one prime that has such roots.
fn vanishes_at_a_root_of_unity(poly: &Poly, order: u64, primes: &[u64]) -> Outcome<bool> {
    let moduli = (1000..).map(|k| k * order + 1).filter(|&p| is_word_prime(p)).map(Prime::new);
    let mut roots =
        moduli.flat_map(|prime| (2..prime.get()).map(move |base| (prime, prime.pow(base, (prime.get() - 1) / order))));
    match roots.find(|&(prime, root)| primes.iter().all(|p| prime.pow(root, order / p) != 1)) {
        Some((prime, root)) => Ok(poly.modulo(prime)?.evaluate(root, prime) == 0),
        None => Ok(true),
    }
}
