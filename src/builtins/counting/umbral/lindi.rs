//! `LinDi`: the generating function of the solutions of a linear Diophantine system.

use super::input::{affine, affine_parts, are_distinct_names};
use crate::algebra::Ring;
use crate::combinatorics::umbral::diophantine::{self, Affine, Cone, Constraint};
use crate::eval::Args;
use crate::expr::{Operator, Result, Value};
use crate::limits::{Arrange, Fault, Outcome, TryVec};
use crate::number::{Integer, Rational};
use crate::poly::{MAX_EXPONENT, Poly};
use std::collections::BTreeMap;

/// With more distinct factors below, a common numerator can be far longer than the sum of the parts.
const FEW_FACTORS: usize = 12;

/// The exponents of the monomials `m` of the factors `1 - m`, sorted.
type Denominator = Vec<Vec<i64>>;

pub fn generating_function(args: Args) -> Result<Value> {
    let (unknowns, name) = (args.list(1)?, args.name(2)?);
    if !are_distinct_names(unknowns) {
        return Err(args.invalid(1, "a list of distinct names"));
    }
    let relations = args[0].as_items().unwrap_or(&args[..1]);
    let constraints = relations.iter().map(|relation| constraint(args, relation, unknowns)).try_vec()?;
    let outputs: Vec<_> = (0..unknowns.len()).map(Affine::unknown).collect();
    let mut bases = BTreeMap::<Denominator, Vec<Poly>>::new();
    for Cone { base, mut generators } in diophantine::solve(unknowns.len(), &constraints, &outputs)? {
        generators.arrange();
        bases.entry(generators).or_default().push(monomial(&base)?);
    }
    let parts = bases.into_iter().map(|(denominator, bases)| Result::Ok((denominator, Poly::sum(bases)?)));
    let names: Vec<_> = (1..=unknowns.len()).map(|index| Value::indexed(name.clone(), [index.into()])).collect();
    let ring = Ring::new(&names, [])?;
    Value::try_sum(joined(parts.try_vec()?)?.iter().map(|(denominator, numerator)| {
        let factors = denominator.iter().map(|ray| ring.value(&one_minus(ray)?)?.recip());
        Value::try_product(factors.chain([ring.value(numerator)]))
    }))
}

/// An expression that is no relation is to be 0.
fn constraint(args: Args, relation: &Value, unknowns: &[Value]) -> Result<Constraint> {
    let sides = |operator| relation.as_binary(operator).map(|sides| (operator, sides));
    let (operator, (left, right)) = [Operator::Equal, Operator::LessEqual, Operator::Less]
        .into_iter()
        .find_map(sides)
        .unwrap_or((Operator::Equal, (relation, &Value::ZERO)));
    let rejected = |expected| args.rejected(0, expected, relation);
    let (left, right) = affine_parts(left, unknowns)?.zip(affine_parts(right, unknowns)?).ok_or_else(|| {
        rejected("made of equations or inequalities that are linear in the unknowns, with rational coefficients")
    })?;
    let excess: Vec<Rational> = right.iter().zip(&left).map(|(right, left)| right - left).collect();
    let scale = Rational::from(excess.iter().fold(Integer::ONE, |common, part| common.lcm(part.denom())));
    let whole: Vec<Rational> = excess.iter().map(|part| part * &scale).collect();
    let form = affine(&whole, |n| n.unsigned_abs() < 1 << 62)
        .ok_or_else(|| rejected("free of coefficients of 2^62 or more in size"))?;
    Ok(match operator {
        Operator::Equal => Constraint::Zero(form),
        Operator::LessEqual => Constraint::NotNegative(form),
        _ => Constraint::NotNegative(form.minus(&Affine::constant(1))),
    })
}

fn monomial(exponents: &[i64]) -> Outcome<Poly> {
    if exponents.iter().any(|&exponent| exponent as u64 > MAX_EXPONENT) {
        return Err(Fault::too_large("an exponent is too large"));
    }
    Ok(Poly::term(exponents.iter().map(|&exponent| exponent as u64).enumerate(), Integer::ONE))
}

fn one_minus(ray: &[i64]) -> Outcome<Poly> {
    Ok(Poly::one() - monomial(ray)?)
}

/// The parts over one denominator, if that has few factors. The rays of one part are distinct.
fn joined(parts: Vec<(Denominator, Poly)>) -> Outcome<Vec<(Denominator, Poly)>> {
    let mut rays: Denominator = parts.iter().flat_map(|part| part.0.clone()).collect();
    rays.arrange();
    rays.dedup();
    if parts.len() == 1 || rays.len() > FEW_FACTORS {
        return Ok(parts);
    }
    let mut numerator = Poly::zero();
    for (own, part) in parts {
        let mut missing = rays.iter().filter(|ray| !own.contains(ray));
        numerator = numerator + missing.try_fold(part, |part, ray| part.mul(&one_minus(ray)?))?;
    }
    let mut needed = Vec::new();
    for ray in rays {
        match numerator.div_exact(&one_minus(&ray)?)? {
            Some(quotient) => numerator = quotient,
            None => needed.push(ray),
        }
    }
    Ok(vec![(needed, numerator)])
}
