//! The session's assumptions: how they change, and when the algebra gets to see them.

use super::Interpreter;
use super::unread::quotation;
use crate::algebra::facts::{self, Claim, Facts};
use crate::algebra::rational::univariate::recovered;
use crate::expr::code::Code;
use crate::expr::{BinderKind, Error, Operator, Result, Value};
use crate::limits::{TryVec, deep};
use crate::syntax::{BinaryOp, UnaryOp};

#[derive(Default)]
pub(super) struct Assumptions {
    pub facts: Facts,
    /// Counts the steps whose result may rest on them.
    pub uses: u64,
}

impl Interpreter {
    #[inline]
    pub fn facts(&self) -> &Facts {
        &self.assumptions.facts
    }

    /// Gives back the earlier table. What evaluated to itself under that may now go further.
    pub fn replace_facts(&mut self, facts: Facts) -> Facts {
        self.epoch += u64::from(!facts.is_empty() || !self.facts().is_empty());
        std::mem::replace(&mut self.assumptions.facts, facts)
    }

    /// Whether there are assumptions on the values. If so, the result that is being found rests on them.
    pub fn consults_facts(&mut self, about: &[Value]) -> bool {
        let bear = about.iter().any(|value| self.facts().bear_on(value));
        self.assumptions.uses += u64::from(bear);
        bear
    }

    pub fn runs_library_code(&self) -> bool {
        self.frame.template().is_some_and(|template| template.is_library)
    }

    /// Runs `work` with the assumptions in force, if there are any on the values. Library code may have given a name a
    /// new meaning, so it gets them only from `is`, `sum` and `limit`.
    #[inline]
    pub fn aware<T>(&mut self, about: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        if self.facts().is_empty() || self.runs_library_code() || !self.consults_facts(about) {
            return work(self);
        }
        self.facts().clone().scope(|| work(self))
    }

    /// Runs `work` with the assumptions in force, except those on its own variables.
    pub fn aware_beside<T>(
        &mut self,
        variables: &[Value],
        about: &[Value],
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.facts().is_empty() {
            return work(self);
        }
        let inner = self.facts().without(variables)?;
        let outer = std::mem::replace(&mut self.assumptions.facts, inner.clone());
        let result =
            if self.consults_facts(about) { inner.scope(|| work(self)) } else { facts::unaware(|| work(self)) };
        self.assumptions.facts = outer;
        result
    }

    /// Runs `work` as if nothing were assumed.
    pub fn unaware<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.assumptions.facts);
        let result = facts::unaware(|| work(self));
        self.assumptions.facts = outer;
        result
    }

    /// Forgets what is assumed of a name and of its entries.
    #[cold]
    pub fn forget_assumptions(&mut self, name: &Value) -> Result<()> {
        let mut names = vec![name.clone()];
        for assumed in self.facts().claims().iter().flat_map(|claim| &claim.names) {
            let mut head = assumed;
            while let Value::Indexed(node) = head {
                head = &node.head;
                if head == name && !names.contains(assumed) {
                    names.push(assumed.clone());
                }
            }
        }
        let facts = self.facts().without(&names)?;
        self.replace_facts(facts);
        Ok(())
    }

    /// The key under which a procedure remembers a result that rests on the assumptions.
    pub(super) fn key_with_facts(&self, key: &[Value]) -> Vec<Value> {
        [key, &[Value::function("assuming", [self.facts().to_value()])]].concat()
    }

    /// The claims that code states. Evaluation would take `x <> 0 and y > 0` to say nothing of `x`.
    pub fn stated_by(&mut self, code: &Code) -> Result<Vec<Value>> {
        let mut each = |codes: &[Code]| deep(|| codes.iter().map(|own| self.stated_by(own)).try_vec());
        let joined =
            |claims: Vec<Value>| if claims.len() == 1 { claims[0].clone() } else { Value::function("And", claims) };
        Ok(match code.bare() {
            Code::Sequence(codes) | Code::List(codes) | Code::Set(codes) => each(codes)?.concat(),
            Code::Binary(BinaryOp::And, sides) => each(&sides[..])?.concat(),
            Code::Binary(BinaryOp::Or, sides) => vec![Value::function("Or", each(&sides[..])?.into_iter().map(joined))],
            Code::Unary(UnaryOp::Not, inner) => {
                vec![Value::function("Not", [joined(each(std::slice::from_ref(inner))?.concat())])]
            }
            _ => self.evaluate_code(code)?.as_sequence().to_vec(),
        })
    }

    /// Reads relations and `name::property`, also within lists, sets and conjunctions.
    pub fn read_claims(&mut self, procedure: &str, stated: &[Value]) -> Result<Vec<Claim>> {
        let mut claims = Vec::new();
        for typed in stated {
            match typed {
                Value::List(items) | Value::Set(items) => claims.extend(deep(|| self.read_claims(procedure, items))?),
                _ if typed.as_binary(Operator::And).is_some() || typed.as_call_of("And").is_some() => {
                    claims.extend(deep(|| self.read_claims(procedure, &typed.operands()))?);
                }
                _ if *typed == Value::TRUE => {}
                _ if *typed == Value::FALSE => return Err(Error::text("contradictory assumptions")),
                _ if !is_claim(typed) => {
                    let message =
                        format!("invalid input: {procedure} expects relations and properties, but received %1");
                    return Err(Error::new(message, [typed.clone()]));
                }
                _ => {
                    let claim = facts::unaware(|| Claim::assumed(typed.clone()))?;
                    if !claim.is_exact {
                        let (text, how) = (quotation(typed), if claim.facts.is_empty() { "" } else { "all of " });
                        self.report_gap(text.clone(), || format!("gj cannot use {how}the assumption {text}"))?;
                    }
                    claims.push(claim);
                }
            }
        }
        Ok(claims)
    }

    /// Runs `work` under further claims.
    pub fn with_claims<T>(&mut self, claims: Vec<Claim>, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let facts = consistent(self.facts(), claims)?;
        let outer = self.replace_facts(facts.clone());
        let result = work(self);
        self.replace_facts(self.facts().after(&outer, &facts));
        result
    }

    pub fn add_claims(&mut self, beside: &Facts, claims: Vec<Claim>) -> Result<()> {
        self.replace_facts(consistent(beside, claims)?);
        Ok(())
    }

    /// `code assuming stated`. A property that stands alone is one of each name in the expression. The variable of a
    /// definite sum, integral or limit has its range, and takes no assumption.
    #[inline(never)]
    pub fn evaluate_assuming(&mut self, code: &Code, stated: &Code) -> Result<Value> {
        let (mut stated, written) = (self.stated_by(stated)?, recovered(self.quote(code))?.unwrap_or_default());
        let (free, mut bound) = (names_in(&written), Vec::new());
        written.walk(|part| {
            let binding =
                part.as_binding().filter(|own| !matches!(own.kind, BinderKind::Evaluation | BinderKind::Root));
            bound.extend(binding.iter().flat_map(|own| &own.clauses).map(|clause| clause.name.clone()));
        });
        bound.retain(|name| !free.contains(name));
        let properties = Vec::from_iter(stated.extract_if(.., |own| own.is_variable() || is_compound_property(own)));
        for name in if properties.is_empty() { Vec::new() } else { self.names_behind(free)? } {
            stated.extend(properties.iter().map(|own| Value::form(Operator::TypeTest, [name.clone(), own.clone()])));
        }
        let mut claims = self.read_claims("assuming", &stated)?;
        claims.retain(|claim| !claim.names.iter().any(|name| bound.contains(name)));
        self.with_claims(claims, |this| this.evaluate_code(code))
    }

    /// The unassigned names that these lead to.
    fn names_behind(&mut self, mut waiting: Vec<Value>) -> Result<Vec<Value>> {
        let mut seen = indexmap::IndexSet::new();
        while let Some(name) = waiting.pop() {
            if seen.insert(name.clone()) {
                let held =
                    if matches!(name, Value::Indexed(_)) { Some(self.evaluate(&name)?) } else { self.stored(&name) };
                waiting.extend(held.iter().flat_map(names_in));
            }
        }
        Ok(seen.into_iter().filter(|name| self.stored(name).is_none()).collect())
    }
}

/// The free variables of a value and of the entries of its arrays.
pub fn names_in(value: &Value) -> Vec<Value> {
    let mut names = value.free_variables();
    value.any_within(|part| {
        if let Value::Array(array) = part {
            names.extend(Value::list(array.entries()).free_variables());
        }
        false
    });
    names
}

pub fn is_claim(value: &Value) -> bool {
    match value {
        Value::Form(form) => !matches!(form.operator, Operator::Power | Operator::Range | Operator::Uneval),
        _ => matches!(value.as_function(), Some(("And" | "Or" | "Not" | "in", _))) || !value.is_scalar(),
    }
}

fn is_compound_property(value: &Value) -> bool {
    matches!(value.as_function(), Some(("RealRange" | "AndProp" | "OrProp" | "Non", _)))
}

fn consistent(facts: &Facts, claims: Vec<Claim>) -> Result<Facts> {
    let names = Value::list(claims.iter().flat_map(|claim| claim.names.clone()));
    let (constant, claims): (Vec<_>, _) = claims.into_iter().partition(|claim| claim.names.is_empty());
    let facts = facts.with(claims);
    let mut is_wrong = recovered(facts::unaware(|| facts.are_contradictory(&names)))? == Some(true);
    for claim in &constant {
        is_wrong |= facts.scope(|| facts::verdict(claim))? == Some(false);
    }
    if is_wrong { Err(Error::text("contradictory assumptions")) } else { Ok(facts) }
}
