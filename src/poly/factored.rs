//! Rational functions that keep the factors they were given.

use super::{Fraction, MAX_EXPONENT, Poly, cofactors};
use crate::limits::{self, Arrange, Fault, Outcome, TryVec};
use crate::number::{Integer, Rational};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Powers of polynomials, sorted and distinct. Each polynomial has several terms, no integer or monomial content, and
/// a positive leading coefficient.
type Powers = Vec<(Rc<Poly>, u64)>;
/// Variables in rising order, with exponents of either sign that are not zero.
pub type LaurentMonomial = Vec<(usize, i64)>;

/// `coefficient * monomial * above / below`, in lowest terms. Zero has no factors.
#[derive(Clone, Debug)]
pub struct Factored {
    pub coefficient: Rational,
    pub monomial: LaurentMonomial,
    pub above: Powers,
    pub below: Powers,
}

/// So many summands are multiplied out one by one, even if they are powers of one polynomial.
const FEW_SUMMANDS: usize = 8;

fn too_large() -> Fault {
    Fault::too_large("exponent too large")
}

pub(super) fn merged(mut powers: Powers) -> Outcome<Powers> {
    powers.retain(|(base, exponent)| *exponent > 0 && !base.is_one());
    powers.arrange_by(|a, b| a.0.cmp(&b.0));
    powers.dedup_by(|next, kept| {
        let alike = next.0 == kept.0;
        kept.1 = kept.1.saturating_add(if alike { next.1 } else { 0 });
        alike
    });
    if powers.iter().any(|power| power.1 > MAX_EXPONENT) { Err(too_large()) } else { Ok(powers) }
}

/// Divides both products by their gcd, which it returns. A factor is split only as far as that needs.
fn cancel(left: &mut Powers, right: &mut Powers) -> Outcome<Powers> {
    let mut common = Vec::new();
    if left.is_empty() || right.is_empty() {
        return Ok(common);
    }
    for (base, exponent) in left.iter_mut() {
        if let Ok(at) = right.binary_search_by(|other| other.0.cmp(base)) {
            let shared = right[at].1.min(*exponent);
            (*exponent, right[at].1) = (*exponent - shared, right[at].1 - shared);
            common.push((base.clone(), shared));
        }
    }
    let is_linear = |p: &Poly| p.len() < 8 && p.total_degree() == 1;
    let mut i = 0;
    while i < left.len() {
        let (mut j, linear) = (0, is_linear(&left[i].0));
        while j < right.len() && left[i].1 > 0 {
            limits::poll()?;
            let ((a, m), (b, n)) = (&left[i], &right[j]);
            if *n > 0 && !(linear && a != b && is_linear(b)) {
                let (factor, a, b) = cofactors(a, b)?;
                if !factor.is_one() {
                    let (factor, m, n) = (Rc::new(factor), *m, *n);
                    let shared = m.min(n);
                    (left[i].0, right[j].0) = (Rc::new(a), Rc::new(b));
                    left.push((factor.clone(), m - shared));
                    right.push((factor.clone(), n - shared));
                    common.push((factor, shared));
                }
            }
            j += 1;
        }
        i += 1;
    }
    (*left, *right) = (merged(std::mem::take(left))?, merged(std::mem::take(right))?);
    merged(common)
}

fn multiplied_out(first: Poly, powers: &[(Rc<Poly>, u64)]) -> Outcome<Poly> {
    match powers {
        [] => Ok(first),
        [(only, 1)] if first.is_one() => Ok(Poly::clone(only)),
        [(only, 1)] => first.mul(only),
        _ => {
            let factors: Vec<Poly> = powers.iter().map(|(base, exponent)| base.pow(*exponent)).try_vec()?;
            Poly::product(factors.into_iter().chain(Some(first).filter(|first| !first.is_one())))
        }
    }
}

fn monomial_product(mut powers: LaurentMonomial) -> Outcome<LaurentMonomial> {
    powers.sort_unstable();
    let total = |alike: &[(usize, i64)]| alike.iter().try_fold(0i64, |total, power| total.checked_add(power.1));
    let totals = powers.chunk_by(|a, b| a.0 == b.0).map(|alike| (alike[0].0, total(alike)));
    let checked = |(variable, total): (usize, Option<i64>)| Some((variable, total.filter(|&e| e != i64::MIN)?));
    totals.filter(|power| power.1 != Some(0)).map(checked).collect::<Option<_>>().ok_or_else(too_large)
}

impl Factored {
    pub fn term(coefficient: Rational, monomial: LaurentMonomial) -> Outcome<Self> {
        let monomial = if coefficient.is_zero() { Vec::new() } else { monomial_product(monomial)? };
        Ok(Self { monomial, ..coefficient.into() })
    }

    pub fn variable(variable: usize, exponent: i64) -> Outcome<Self> {
        Self::term(Rational::ONE, vec![(variable, exponent)])
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    /// The product of all the factors that are not below the line, with the coefficient's numerator.
    pub fn numerator(&self) -> Outcome<Poly> {
        let powers = self.monomial.iter().map(|&(variable, exponent)| (variable, exponent.max(0) as u64));
        multiplied_out(Poly::term(powers, self.coefficient.numer().clone()), &self.above)
    }

    pub fn denominator(&self) -> Outcome<Poly> {
        let powers = self.monomial.iter().map(|&(variable, exponent)| (variable, exponent.min(0).unsigned_abs()));
        multiplied_out(Poly::term(powers, self.coefficient.denom().clone()), &self.below)
    }

    pub fn to_fraction(&self) -> Outcome<Fraction> {
        Ok(Fraction::from_coprime(self.numerator()?, self.denominator()?))
    }

    pub fn product(factors: impl IntoIterator<Item = Self>) -> Outcome<Self> {
        let mut total = Self::from(Rational::ONE);
        for factor in factors {
            total.coefficient *= &factor.coefficient;
            total.monomial.extend(factor.monomial);
            total.above.extend(factor.above);
            total.below.extend(factor.below);
        }
        if total.is_zero() {
            return Ok(Rational::ZERO.into());
        }
        let (mut above, mut below) = (merged(total.above)?, merged(total.below)?);
        cancel(&mut above, &mut below)?;
        Ok(Self { coefficient: total.coefficient, monomial: monomial_product(total.monomial)?, above, below })
    }

    pub fn pow(mut self, exponent: i64) -> Outcome<Self> {
        if exponent == 0 {
            return Ok(Rational::ONE.into());
        }
        self.coefficient = self.coefficient.pow(exponent)?;
        for power in &mut self.monomial {
            power.1 = power.1.checked_mul(exponent).filter(|&e| e != i64::MIN).ok_or_else(too_large)?;
        }
        for power in self.above.iter_mut().chain(&mut self.below) {
            power.1 =
                power.1.checked_mul(exponent.unsigned_abs()).filter(|&e| e <= MAX_EXPONENT).ok_or_else(too_large)?;
        }
        if exponent < 0 {
            std::mem::swap(&mut self.above, &mut self.below);
        }
        Ok(self)
    }

    /// The numerator is multiplied out. Summands with one denominator are added first, and then the totals in pairs.
    pub fn sum(summands: impl IntoIterator<Item = Self>) -> Outcome<Self> {
        let mut groups = BTreeMap::<Powers, Vec<Self>>::new();
        for mut summand in summands.into_iter().filter(|summand| !summand.is_zero()) {
            groups.entry(std::mem::take(&mut summand.below)).or_default().push(summand);
        }
        let mut totals = Vec::with_capacity(groups.len());
        for (mut below, numerators) in groups {
            let several = numerators.len() > 1;
            let mut total = Self::sum_of_numerators(numerators)?;
            if several {
                cancel(&mut total.above, &mut below)?;
            }
            totals.extend((!total.is_zero()).then_some(Self { below, ..total }));
        }
        while totals.len() > 1 {
            let mut rest = totals.into_iter();
            let pairs = std::iter::from_fn(|| Some((rest.next()?, rest.next())));
            totals = pairs.map(|(a, b)| if let Some(b) = b { a.add(b) } else { Ok(a) }).try_vec()?;
        }
        Ok(totals.pop().unwrap_or_else(|| Rational::ZERO.into()))
    }

    fn add(mut self, mut other: Self) -> Outcome<Self> {
        // Only a factor of the denominators' gcd can cancel.
        let mut common = cancel(&mut self.below, &mut other.below)?;
        let (left, right) = (std::mem::take(&mut self.below), std::mem::take(&mut other.below));
        self.above.extend(right.iter().cloned());
        other.above.extend(left.iter().cloned());
        let mut total = Self::sum_of_numerators(vec![self, other])?;
        if !total.is_zero() {
            cancel(&mut total.above, &mut common)?;
            total.below = merged([left, right, common].concat())?;
        }
        Ok(total)
    }

    /// The polynomial in one variable whose powers are the only factors of many summands, as after a substitution.
    fn common_base(summands: &[Self]) -> Option<Rc<Poly>> {
        let base = &summands.iter().rev().find_map(|summand| summand.above.first())?.0;
        let variable = (summands.len() > FEW_SUMMANDS).then(|| Poly::only_variable([&**base]))??;
        let is_multiple = |summand: &Self| match &summand.above[..] {
            [] => true,
            [(own, _)] => own == base && summand.monomial.iter().all(|power| power.0 == variable),
            _ => false,
        };
        summands.iter().all(is_multiple).then(|| base.clone())
    }

    /// None of the summands has a factor `below`.
    fn sum_of_numerators(mut summands: Vec<Self>) -> Outcome<Self> {
        if let [only] = &summands[..]
            && matches!(only.above[..], [] | [(_, 1)])
        {
            return Ok(summands.remove(0));
        }
        let mut lowest = BTreeMap::<usize, i64>::new();
        let mut denominator = Integer::ONE;
        for summand in &summands {
            denominator = denominator.lcm(summand.coefficient.denom());
            for &(variable, exponent) in summand.monomial.iter().filter(|power| power.1 < 0) {
                lowest.entry(variable).and_modify(|low| *low = exponent.min(*low)).or_insert(exponent);
            }
        }
        let (mut terms, mut polys) = (super::Builder::default(), Vec::new());
        let (base, mut multiples) = (Self::common_base(&summands), Vec::new());
        for Self { coefficient, mut monomial, above, .. } in summands {
            monomial.extend(lowest.iter().map(|(&variable, &low)| (variable, -low)));
            let powers =
                monomial_product(monomial)?.into_iter().map(|(variable, exponent)| (variable, exponent as u64));
            let scale = &denominator / coefficient.denom() * coefficient.numer();
            if above.is_empty() {
                terms.push(powers, scale);
            } else if base.is_some() {
                multiples.push((above[0].1, Poly::term(powers, scale)));
            } else {
                polys.push(multiplied_out(Poly::term(powers, scale), &above)?);
                if polys.len() > 16 {
                    polys = vec![Poly::sum(polys)?];
                }
            }
        }
        if let Some(base) = base {
            multiples.arrange_by_key(|multiple| multiple.0);
            polys.push(Poly::sum_of_powers(multiples, &base)?);
        }
        let mut total = Self::from(Poly::sum(polys.into_iter().chain([terms.finish()]))?);
        if !total.is_zero() {
            total.coefficient = total.coefficient.divide(&denominator.into())?;
            total.monomial = monomial_product(total.monomial.into_iter().chain(lowest).collect())?;
        }
        Ok(total)
    }
}

impl From<Rational> for Factored {
    fn from(coefficient: Rational) -> Self {
        Self { coefficient, monomial: Vec::new(), above: Vec::new(), below: Vec::new() }
    }
}

impl From<Poly> for Factored {
    fn from(poly: Poly) -> Self {
        let powers = poly.monomial_content();
        let poly = if powers.is_empty() { poly } else { poly.div_monomial(&powers) };
        let (content, poly) = poly.into_primitive();
        Self {
            coefficient: content.into(),
            monomial: powers.into_iter().map(|(variable, exponent)| (variable, exponent as i64)).collect(),
            above: if poly.is_constant() { Vec::new() } else { vec![(Rc::new(poly), 1)] },
            below: Vec::new(),
        }
    }
}

impl From<Fraction> for Factored {
    fn from(fraction: Fraction) -> Self {
        let (numer, denom) = fraction.into_parts();
        let (mut total, below) = (Self::from(numer), Self::from(denom));
        total.coefficient = Rational::from_reduced(total.coefficient.into_parts().0, below.coefficient.into_parts().0);
        total.monomial.extend(below.monomial.into_iter().map(|(variable, exponent)| (variable, -exponent)));
        total.monomial.sort_unstable();
        Self { below: below.above, ..total }
    }
}
