//! What follows from facts about integers.

use super::claims::Kind;
use super::prover::{Prover, is_small};
use super::{Linear, Signs};
use crate::algebra::distribute;
use crate::expr::{Operator, Result, Substitution, Value};
use crate::limits;
use crate::number::Rational;

/// The numbers `start + step*k` for the integers `k`. The step is positive.
pub struct Progression {
    start: Rational,
    step: Rational,
}

impl Progression {
    /// The least member that is positive, or if that is not strict, at least 0.
    pub fn least_above_zero(&self, is_strict: bool) -> Result<Rational> {
        let least = &self.start - &(&self.step * &Rational::from(self.start.divide(&self.step)?.floor()));
        Ok(if is_strict && least.is_zero() { self.step.clone() } else { least })
    }
}

impl Prover<'_> {
    /// One that holds all values of a name, a call or a power with a symbolic exponent.
    fn progression(&mut self, atom: &Value) -> Result<Option<Progression>> {
        let integers = Progression { start: Rational::ZERO, step: Rational::ONE };
        let mut found = Vec::new();
        if let Some((base, exponent)) = atom.as_binary(Operator::Power)
            && self.is_integer(base)?
            && self.is_integer(exponent)?
            && (*base == Value::MINUS_ONE || self.signs(exponent)?.is_within(Signs::NONNEGATIVE))
        {
            found.push(match self.remainder(&base.div(&2.into())?)? {
                Some(half) if !half.is_zero() => Progression { start: Rational::ONE, step: 2.into() },
                Some(_) if self.signs(exponent)? == Signs::POSITIVE => Progression { step: 2.into(), ..integers },
                _ => integers,
            });
        }
        let lemmas = if matches!(atom, Value::Call(_)) { self.lemmas_of(atom)? } else { Default::default() };
        for fact in self.facts.iter().copied().chain(&*lemmas) {
            if let (Kind::Integer, 1, Some(slope)) = (fact.kind, fact.form.terms.len(), fact.form.terms.get(atom)) {
                found.push(Progression { start: fact.form.constant.divide(&-slope)?, step: slope.abs().recip()? });
            }
        }
        Ok(found.into_iter().max_by(|a, b| a.step.cmp(&b.step)))
    }

    /// One that holds all values of a form that is no constant.
    pub(super) fn progression_of_form(&mut self, form: &Linear) -> Result<Option<Progression>> {
        let mut total = Progression { start: form.constant.clone(), step: Rational::ZERO };
        for (atom, slope) in &form.terms {
            let own = match atom {
                Value::Product(_) if self.is_integer(atom)? => {
                    Progression { start: Rational::ZERO, step: Rational::ONE }
                }
                _ if let Some(own) = self.progression(atom)? => own,
                _ => return Ok(None),
            };
            let (a, b) = (&total.step, slope * &own.step);
            let step = Rational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))?;
            total = Progression { start: &total.start + &(slope * &own.start), step };
        }
        Ok(Some(total).filter(|total| !total.step.is_zero()))
    }

    pub fn is_integer(&mut self, value: &Value) -> Result<bool> {
        Ok(self.remainder(value)?.is_some_and(|remainder| remainder.is_zero()))
    }

    /// The `r` from 0 to below 1 for which `value - r` is always an integer.
    pub fn remainder(&mut self, value: &Value) -> Result<Option<Rational>> {
        if let Some(number) = value.as_rational() {
            return Ok(Some(&number - &Rational::from(number.floor())));
        } else if !value.is_scalar() || !is_small(value) || self.pending.contains(value) {
            return Ok(None);
        }
        // If `n^n + n` is even, the parity of `n` rests on that of `n^n`, which rests on that of `n`.
        self.pending.push(value.clone());
        let found = self.find_remainder(value);
        self.pending.pop();
        found
    }

    fn find_remainder(&mut self, value: &Value) -> Result<Option<Rational>> {
        let mut candidates = vec![value.clone()];
        let form = Linear::of(value)?;
        // A whole multiple of an integer may be taken away, which may rid the value of an atom that is none.
        for fact in self.facts.iter().filter(|fact| fact.kind == Kind::Integer) {
            for (atom, slope) in &fact.form.terms {
                let multiple = form.terms.get(atom).map(|own| own.divide(slope)).transpose()?;
                if let Some(multiple) = multiple.filter(Rational::is_integer) {
                    candidates.push(value.sub(&fact.value.mul(&multiple.into())?)?);
                }
            }
        }
        for candidate in candidates {
            if let Some(remainder) = limits::deep(|| self.remainder_of_polynomial(&distribute(&candidate)?))? {
                return Ok(Some(remainder));
            }
        }
        Ok(None)
    }

    fn remainder_of_polynomial(&mut self, polynomial: &Value) -> Result<Option<Rational>> {
        let (mut parts, mut counters) = (Vec::<(Value, Value)>::new(), Vec::new());
        for summand in polynomial.summands() {
            let (number, term) = summand.split_coefficient();
            if !number.is_rational() {
                return Ok(None);
            }
            for (base, exponent) in term.powers().filter(|_| !term.is_one()) {
                if !matches!(exponent, Value::Int(1..)) {
                    return Ok(None);
                } else if parts.iter().all(|part| part.0 != *base) {
                    let Some(Progression { start, step }) = self.progression(base)? else { return Ok(None) };
                    let counter = Value::fresh_name("k");
                    parts.push((base.clone(), counter.mul(&step.into())?.add(&start.into())?));
                    counters.push(counter);
                }
            }
        }
        let in_counters = distribute(&Substitution::new(parts).apply(polynomial)?)?;
        let at_zero = Substitution::new(counters.iter().map(|own| (own.clone(), Value::ZERO))).apply(&in_counters)?;
        if !at_zero.is_rational() || !takes_integer_values(&in_counters.sub(&at_zero)?, &counters)? {
            return Ok(None);
        }
        self.remainder(&at_zero)
    }
}

/// A polynomial is an integer at all integers if that is so for its value at 0 and its difference in one variable.
fn takes_integer_values(polynomial: &Value, variables: &[Value]) -> Result<bool> {
    limits::poll()?;
    let mut terms = polynomial.summands();
    terms.retain(|term| !term.clone().split_coefficient().0.is_integer());
    let (Some((variable, others)), [_, ..]) = (variables.split_first(), &terms[..]) else {
        return Ok(terms.is_empty());
    };
    let rest = Value::sum(terms)?;
    let difference = distribute(&rest.substitute(variable, &variable.add(&Value::ONE)?)?.sub(&rest)?)?;
    Ok(takes_integer_values(&rest.substitute(variable, &Value::ZERO)?, others)?
        && takes_integer_values(&difference, variables)?)
}
