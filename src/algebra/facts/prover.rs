//! What follows from facts about the sign of a value.
//!
//! Signs pass up through sums, products and powers. Beyond that, a value is a linear form in its atoms, and the simplex
//! method tells which signs the facts leave it. Each atom that is no name brings lemmas, which are linear again: those of
//! its function's record, or comparisons with a shorter product. Last, a sum is factored or regrouped. A value that is
//! asked about while its own answer is being sought has the signs found so far, so every answer is true if not sharp.
//! All answers are about the points where the value is defined.

use super::claims::{Fact, Kind};
use super::linear::{Inequality, Point, common_point};
use super::{Linear, Signs};
use crate::algebra::evalf::{Enclosure, constant_floor, constant_sign, is_constant, is_real_constant};
use crate::algebra::functions::{formula, record_of};
use crate::algebra::rational::polynomials::factor_over_the_rationals;
use crate::algebra::rational::univariate::{coefficients_in, recovered};
use crate::expr::{Operator, Result, Value};
use crate::limits::{self, Arrange, TryVec};
use crate::number::Rational;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One question may lead to so many others.
const MOST_QUESTIONS: usize = 150;
/// The atoms beyond this many bring no lemmas.
const MOST_ATOMS: usize = 40;
/// A value that may have more terms is not multiplied out.
const MOST_TERMS: f64 = 200.0;
/// An irrational constant is placed between two multiples of 2 to minus this power.
const CONSTANT_BITS: i64 = 60;
/// The precision at which a constant must show that it is not real.
const UNREAL_BITS: u64 = 200;

pub struct Prover<'a> {
    pub(super) facts: Vec<&'a Fact>,
    known: FxHashMap<Value, Signs>,
    lemmas: FxHashMap<Value, Rc<[Fact]>>,
    /// The values whose remainders are being sought.
    pub(super) pending: Vec<Value>,
}

/// A bound on the terms and on the degree of the value once it is multiplied out.
pub fn is_small(value: &Value) -> bool {
    fn size(value: &Value, visits: &mut f64) -> f64 {
        *visits += 1.0;
        match value {
            _ if *visits > MOST_TERMS => f64::INFINITY,
            Value::Sum(sum) => sum.terms().iter().map(|own| size(&own.0, visits)).sum::<f64>() + 1.0,
            Value::Product(_) => value.powers().fold(1.0, |total, (base, exponent)| {
                let (terms, power) = (size(base, visits), exponent.as_rational().map_or(1.0, |own| own.to_f64().abs()));
                total * if power > 32.0 { f64::INFINITY } else { (1.0 + power).powf(terms.max(2.0) - 2.0).max(terms) }
            }),
            _ => 1.0,
        }
    }
    size(value, &mut 0.0) <= MOST_TERMS
}

impl<'a> Prover<'a> {
    pub fn new(facts: Vec<&'a Fact>) -> Self {
        Self { facts, known: FxHashMap::default(), lemmas: FxHashMap::default(), pending: Vec::new() }
    }

    pub fn signs(&mut self, value: &Value) -> Result<Signs> {
        if let Some(sign) = value.numeric_sign().or(value.infinite_sign()) {
            return Ok(Signs::of(sign));
        } else if let Some(&known) = self.known.get(value) {
            return Ok(known);
        } else if self.known.len() > MOST_QUESTIONS || !value.is_scalar() {
            return Ok(Signs::ANY);
        }
        limits::poll()?;
        self.known.insert(value.clone(), Signs::ANY);
        // Facts that contradict each other are to prove nothing.
        let signs =
            Some(limits::deep(|| self.find(value))?).filter(|&signs| signs != Signs::NONE).unwrap_or(Signs::ANY);
        self.known.insert(value.clone(), signs);
        Ok(signs)
    }

    fn find(&mut self, value: &Value) -> Result<Signs> {
        if is_constant(value)? {
            return Ok(match constant_sign(value)? {
                Some(sign) => Signs::of(sign),
                None if Enclosure::new(UNREAL_BITS)
                    .of(value)?
                    .is_some_and(|ball| matches!(ball.im.sign(), Some(1 | -1))) =>
                {
                    Signs::UNREAL
                }
                None if is_real_constant(value)? => Signs::REAL,
                None => Signs::ANY,
            });
        } else if value.contains(&Value::INFINITY) || value.contains(&Value::UNDEFINED) {
            return Ok(Signs::ANY);
        }
        let mut signs = self.by_structure(value)?;
        if !is_small(value) {
            return Ok(signs);
        }
        let form = Linear::of(value)?;
        for method in 0..5 {
            if signs.sign().is_some() {
                break;
            }
            self.known.insert(value.clone(), signs);
            let found = match method {
                0 => self.as_stated(&form)?,
                1 | 2 => self.by_program(&form, signs, method == 2)?,
                _ if form.terms.keys().all(Value::is_name) || !matches!(value, Value::Sum(_)) => break,
                3 => self.by_factors(value)?,
                _ => self.by_regrouping(value)?,
            };
            signs = signs & found;
        }
        Ok(signs)
    }

    fn by_structure(&mut self, value: &Value) -> Result<Signs> {
        match value {
            Value::Sum(_) => value.summands().iter().try_fold(Signs::ZERO, |all, own| Ok(all.plus(self.signs(own)?))),
            Value::Product(product) => value
                .powers()
                .try_fold(self.signs(product.coefficient())?, |all, own| Ok(all.times(self.of_power(own.0, own.1)?))),
            _ if let Some((base, exponent)) = value.as_binary(Operator::Power) => self.of_power(base, exponent),
            _ if let Some((function, [argument])) = record_of(value)
                && (function.parts.is_some_and(|parts| parts.1 == "0")
                    || function.is_real && self.signs(argument)?.is_real()) =>
            {
                self.by_record(value).map(|signs| signs & Signs::REAL)
            }
            _ if self.is_real_by_a_fact(value)? => self.by_record(value).map(|signs| signs & Signs::REAL),
            _ => self.by_record(value),
        }
    }

    fn of_power(&mut self, base: &Value, exponent: &Value) -> Result<Signs> {
        let (own, power) = (self.signs(base)?, self.signs(exponent)?);
        let signs = if own.is_within(Signs::NONNEGATIVE) && power.is_real() {
            own | Signs::POSITIVE
        } else if !own.is_real() || !self.is_integer(exponent)? {
            (own & Signs::ZERO) | Signs::NONZERO
        } else {
            match self.remainder(&exponent.div(&2.into())?)? {
                Some(remainder) if remainder.is_zero() => own.squared() | Signs::POSITIVE,
                Some(_) => own,
                None => own | Signs::POSITIVE,
            }
        };
        Ok(if power == Signs::NEGATIVE { signs & Signs::NONZERO } else { signs })
    }

    /// Whether the atom is part of a real value whose other atoms are real.
    fn is_real_by_a_fact(&mut self, atom: &Value) -> Result<bool> {
        let mut facts = self.facts.clone();
        facts.retain(|fact| fact.signs().is_real() && fact.form.terms.contains_key(atom));
        facts.arrange_by_key(|fact| fact.form.terms.len());
        for fact in facts {
            if self.are_real(fact.form.terms.keys().filter(|other| *other != atom))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn are_real<'b>(&mut self, mut atoms: impl Iterator<Item = &'b Value>) -> Result<bool> {
        atoms.try_fold(true, |all, atom| Ok(all && self.signs(atom)?.is_real()))
    }

    fn by_record(&mut self, call: &Value) -> Result<Signs> {
        let of_call = |lemma: &Fact| if lemma.value == *call { lemma.signs() } else { lemma.signs() | Signs::REAL };
        Ok(self.lemmas_of(call)?.iter().fold(Signs::ANY, |signs, lemma| signs & of_call(lemma)))
    }

    /// What the facts say of the very form, whatever its atoms are.
    fn as_stated(&mut self, form: &Linear) -> Result<Signs> {
        let mut signs = if form.terms.is_empty() { Signs::of(form.constant.signum()) } else { Signs::ANY };
        for fact in &self.facts {
            signs = signs & form.proportion_to(&fact.form)?.map_or(Signs::ANY, |ratio| ratio.times(fact.signs()));
        }
        Ok(signs)
    }

    /// Without lemmas it takes only the facts about names, which then have signs for the conditions of the lemmas.
    fn by_program(&mut self, form: &Linear, possible: Signs, has_lemmas: bool) -> Result<Signs> {
        let is_plain = |form: &Linear| form.terms.keys().all(Value::is_variable);
        let is_idle = if has_lemmas {
            is_plain(form) && self.facts.iter().all(|own| is_plain(&own.form))
        } else {
            !is_plain(form)
        };
        if is_idle || !self.are_real(form.terms.keys())? {
            return Ok(Signs::ANY);
        }
        let (known, mut signs) = (self.inequalities(form, has_lemmas)?, Signs::NONE);
        for sign in (-1..=1).map(Signs::of).filter(|sign| sign.is_within(possible)) {
            if self.point_among(&known, form, sign)?.is_some() {
                signs = signs | sign;
            }
        }
        Ok(signs)
    }

    fn point_among(&mut self, known: &[Inequality], form: &Linear, signs: Signs) -> Result<Option<Point>> {
        let own = self.as_inequalities(form, signs)?;
        common_point(&Vec::from_iter(known.iter().chain(&own)))
    }

    /// Values of the atoms for which the form has such a sign, as far as the linear facts and lemmas go.
    pub fn point(&mut self, form: &Linear, signs: Signs) -> Result<Option<Point>> {
        let known = self.inequalities(form, true)?;
        self.point_among(&known, form, signs)
    }

    /// The linear inequalities among real atoms that bear on a form.
    fn inequalities(&mut self, form: &Linear, has_lemmas: bool) -> Result<Vec<Inequality>> {
        let mut facts = Vec::new();
        for fact in self.facts.clone() {
            if has_lemmas || fact.form.terms.keys().all(Value::is_variable) {
                // What is not zero may be known to lie on one side.
                let signs = if fact.signs() == Signs::NONZERO { self.signs(&fact.value)? } else { fact.signs() };
                facts.push((fact.form.clone(), signs));
            }
        }
        let mut atoms: IndexSet<_> = form.terms.keys().cloned().collect();
        atoms.extend(facts.iter().flat_map(|fact| fact.0.terms.keys().cloned()));
        for at in 0..if has_lemmas { MOST_ATOMS } else { 0 } {
            let Some(atom) = atoms.get_index(at).cloned() else { break };
            facts.push((Linear::of(&atom)?, self.signs(&atom)?));
            for lemma in self.lemmas_of(&atom)?.iter() {
                atoms.extend(lemma.form.terms.keys().cloned());
                facts.push((lemma.form.clone(), lemma.signs()));
            }
        }
        let mut inequalities = Vec::new();
        for (form, signs) in facts {
            if signs.side().is_some() && self.are_real(form.terms.keys())? {
                inequalities.extend(self.as_inequalities(&form, signs)?);
            }
        }
        Ok(inequalities)
    }

    /// Where the form takes only evenly spaced values, a bound moves to the nearest of them.
    fn as_inequalities(&mut self, form: &Linear, signs: Signs) -> Result<Vec<Inequality>> {
        let mut inequalities = Vec::new();
        for side in [1, -1].into_iter().filter(|&side| !signs.meets(Signs::of(-side))) {
            let (mut form, mut is_strict) = (form.scaled(&side.into()), !signs.meets(Signs::ZERO));
            if let Some(values) = self.progression_of_form(&form)? {
                form.constant = &form.constant - &values.least_above_zero(is_strict)?;
                is_strict = false;
            }
            inequalities.push(Inequality { form, is_strict });
        }
        Ok(inequalities)
    }

    pub(super) fn lemmas_of(&mut self, atom: &Value) -> Result<Rc<[Fact]>> {
        if let Some(known) = self.lemmas.get(atom) {
            return Ok(known.clone());
        }
        self.lemmas.insert(atom.clone(), Rc::default());
        let mut found = Vec::new();
        if is_constant(atom)? {
            let scale = Value::Int(1 << CONSTANT_BITS);
            if let Some(floor) = constant_floor(&atom.mul(&scale)?)? {
                let excess = atom.sub(&Value::from(floor).div(&scale)?)?;
                found.push((scale.recip()?.sub(&excess)?, Kind::Signs(Signs::POSITIVE)));
                found.push((excess, Kind::Signs(Signs::NONNEGATIVE)));
            }
        } else if let Some((function, arguments)) = record_of(atom).filter(|own| own.1.len() == *own.0.arity.start()) {
            let arguments = [arguments, std::slice::from_ref(atom)].concat();
            for lemma in function.lemmas {
                found.extend(self.conclusions(lemma, &arguments)?);
            }
        } else if matches!(atom, Value::Product(_)) || atom.as_power().is_some() {
            found = self.comparisons(atom)?.into_iter().map(|(value, signs)| (value, Kind::Signs(signs))).collect();
            found.retain(|own| matches!(own.1, Kind::Signs(signs) if signs.side().is_some()));
        }
        found.retain(|own| is_small(&own.0));
        let lemmas: Rc<[Fact]> =
            found.into_iter().map(|(value, kind)| Fact::new(value, kind)).collect::<Result<_>>()?;
        self.lemmas.insert(atom.clone(), lemmas.clone());
        Ok(lemmas)
    }

    /// A product against itself without one factor, by how that compares with 1 and -1.
    fn comparisons(&mut self, atom: &Value) -> Result<Vec<(Value, Signs)>> {
        let mut found = Vec::new();
        for factor in atom.multiplicands() {
            let (base, exponent) = factor.as_power().unwrap_or((&factor, &Value::ONE));
            let (is_above, is_whole) = (exponent.numeric_sign() == Some(1), exponent.is_integer());
            if is_whole && is_above && base != atom {
                let rest = atom.div(base)?;
                for pivot in [Value::ONE, Value::MINUS_ONE] {
                    let signs = self.signs(&base.sub(&pivot)?)?.times(self.signs(&rest)?);
                    found.push((atom.sub(&rest.mul(&pivot)?)?, signs));
                }
            } else if self.signs(base)? == Signs::POSITIVE && factor != *base {
                let rest = atom.div(&factor)?;
                let excess = self.signs(&base.sub(&Value::ONE)?)?.times(self.signs(exponent)?);
                found.push((atom.sub(&rest)?, excess.times(self.signs(&rest)?)));
            }
        }
        Ok(found)
    }

    /// What a lemma of a record gives, if its conditions hold.
    fn conclusions(&mut self, lemma: &'static str, arguments: &[Value]) -> Result<Vec<(Value, Kind)>> {
        let (conditions, conclusions) = lemma.split_once(" => ").unwrap_or(("", lemma));
        for condition in conditions.split_terminator(", ") {
            let (value, kind) = self.clause(condition, arguments)?;
            if self.verdict(&value, kind)? != Some(true) {
                return Ok(Vec::new());
            }
        }
        conclusions.split(", ").map(|conclusion| self.clause(conclusion, arguments)).try_vec()
    }

    fn clause(&mut self, text: &'static str, arguments: &[Value]) -> Result<(Value, Kind)> {
        const ENDINGS: [(&str, Kind); 5] = [
            (" > 0", Kind::Signs(Signs::POSITIVE)),
            (" >= 0", Kind::Signs(Signs::NONNEGATIVE)),
            (" <> 0", Kind::Signs(Signs::NONZERO)),
            (" real", Kind::Signs(Signs::REAL)),
            (" integer", Kind::Integer),
        ];
        let (subject, kind) = match text.split_once(" ~ ") {
            Some((subject, like)) => (subject, Kind::Signs(self.signs(&formula(like, arguments)?)?)),
            None => ENDINGS
                .iter()
                .find_map(|&(ending, kind)| Some((text.strip_suffix(ending)?, kind)))
                .expect("a lemma in a record is well formed"),
        };
        Ok((formula(subject, arguments)?, kind))
    }

    /// Whether the value is of that kind always, or never.
    pub fn verdict(&mut self, value: &Value, kind: Kind) -> Result<Option<bool>> {
        Ok(match kind {
            Kind::Signs(wanted) => self.signs(value)?.verdict(wanted),
            Kind::Integer => self.remainder(value)?.map(|remainder| remainder.is_zero()),
        })
    }

    fn by_factors(&mut self, sum: &Value) -> Result<Signs> {
        match recovered(factor_over_the_rationals(sum))? {
            Some(factored) if factored != *sum => self.signs(&factored),
            _ => Ok(Signs::ANY),
        }
    }

    /// A polynomial in a name by the powers of its distance from a bound, or a quadratic from its vertex.
    fn by_regrouping(&mut self, sum: &Value) -> Result<Signs> {
        let mut signs = Signs::ANY;
        for name in sum.free_variables() {
            let Some(coefficients) = recovered(coefficients_in(sum, &name))?.flatten() else { continue };
            if let [_, middle, leading] = &coefficients[..]
                && self.are_real([&name, middle].into_iter())?
                && let Some(sign @ (1 | -1)) = self.signs(leading)?.sign()
            {
                let height = self.signs(&formula("4*x*z - y^2", &coefficients)?)?;
                signs = signs & height.plus(Signs::NONNEGATIVE).times(Signs::of(sign));
            }
            let mut bounds = Vec::new();
            for Fact { form, .. } in
                self.facts.iter().filter(|own| own.form.terms.len() == 1 && own.signs().side().is_some())
            {
                bounds.extend(form.terms.get(&name).map(|slope| form.constant.divide(&-slope)).transpose()?);
            }
            for bound in bounds.into_iter().filter(|bound: &Rational| !bound.is_zero()).map(Value::from) {
                let shifted = sum.substitute(&name, &name.add(&bound)?)?;
                let (distance, mut total) = (self.signs(&name.sub(&bound)?)?, Signs::ZERO);
                let Some(coefficients) = coefficients_in(&shifted, &name)? else { continue };
                for coefficient in coefficients.iter().rev() {
                    total = total.times(distance).plus(self.signs(coefficient)?);
                }
                signs = signs & total;
            }
        }
        Ok(signs)
    }
}
