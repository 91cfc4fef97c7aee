//! Full evaluation of a value, and the stamps that spare it.
//!
//! A node whose stamp is at least the epoch evaluates to itself, and is skipped. These rules keep that true:
//!
//! 1. A node is stamped when it has evaluated to itself while neither the epoch nor `unstampable` moved. A node
//!    without names gets `INERT`, which no epoch reaches.
//! 2. Whatever evaluation found unassigned, or took an entry of, is marked as observed: a name, a cell, a table, a hook.
//!    An assignment to it clears the mark and advances the epoch. Other assignments cost nothing.
//! 3. Code reads names without marking them. So each call of a procedure written in the language, and of a native that
//!    takes code, advances `unstampable`.
//! 4. A native that returns its own call must depend on nothing but its arguments and hooks.
//! 5. A value that grows in place keeps its stamp only if each added part is settled ([`Interpreter::settle`]).

use super::{Interpreter, Native, concatenate};
use crate::expr::{self, Application, Error, INERT, Memo, Operator, Result, Value};
use crate::limits::{MAX_CALL_DEPTH, TryVec, deep};
use crate::syntax::BinaryOp;

impl Interpreter {
    /// Evaluates fully. A name that holds a table, procedure or module stays a name.
    #[inline]
    pub fn evaluate(&mut self, value: &Value) -> Result<Value> {
        if value.stamp() >= self.epoch { Ok(value.quick_clone()) } else { self.evaluate_afresh(value) }
    }

    fn evaluate_afresh(&mut self, value: &Value) -> Result<Value> {
        self.reevaluate(value, &mut Memo::default())
    }

    fn reevaluate(&mut self, value: &Value, memo: &mut Memo) -> Result<Value> {
        if value.stamp() >= self.epoch {
            return Ok(value.clone());
        }
        if value.header().is_none() {
            return match self.observe(value) {
                Some(held) => self.one_level_down(|this| this.reevaluate(&held, memo)),
                None => Ok(value.clone()),
            };
        }
        let result = memo.visit(value, |memo| {
            let before = (self.epoch, self.unstampable);
            let result = self.reevaluate_node(value, memo)?;
            if result.is_same(value) && before == (self.epoch, self.unstampable) {
                self.stamp(value);
            }
            Ok(result)
        });
        // A shared part that comes from the memo without a stamp must keep its second owner from getting one, too.
        self.unstampable += u64::from(value.stamp() < self.epoch);
        result
    }

    /// What a plain name evaluates on to. If it evaluates to itself, it is marked, so that an assignment to it is noticed.
    #[inline]
    fn observe(&mut self, name: &Value) -> Option<Value> {
        let held = self.stored(name).filter(|held| !held.stays_behind_its_name());
        match name {
            Value::Symbol(symbol) if held.is_none() => self.global_mut(*symbol).observed = true,
            Value::Local(cell) if held.is_none() => cell.observed.set(true),
            _ => {}
        }
        held
    }

    fn stamp(&self, node: &Value) {
        if let Some(header) = node.header() {
            header.stamp.set(if node.any_part(|part| part.stamp() != INERT) { self.epoch } else { INERT });
        }
    }

    /// Counts a step from a name to its value as a call, so that names defined by each other meet the limit.
    pub(super) fn one_level_down(&mut self, step: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        if self.depth >= MAX_CALL_DEPTH {
            return Err(Error::text("too many levels of recursion"));
        }
        self.depth += 1;
        let result = deep(|| step(self));
        self.depth -= 1;
        result
    }

    fn reevaluate_node(&mut self, value: &Value, memo: &mut Memo) -> Result<Value> {
        let result = match value {
            Value::Call(call) => self.reevaluate_call(call, memo)?,
            Value::Indexed(node) => {
                let indices = self.reevaluate_all(&node.arguments, memo)?;
                let head = self.reevaluate(&node.head, memo)?;
                if let Value::Table(table) = self.look_through(&head) {
                    table.observed.set(true);
                }
                self.select(&head, &indices, true)?
            }
            Value::Form(form) => match (form.operator, &form.operands[..]) {
                (Operator::Uneval, [quoted]) => return Ok(quoted.clone()),
                (Operator::Member, [module, member]) if let Some(name) = member.as_symbol() => {
                    let module = self.reevaluate(module, memo)?;
                    return self.member(&module, name);
                }
                (Operator::Concat, [left, right]) => {
                    let left = if left.is_name() { left.clone() } else { self.reevaluate(left, memo)? };
                    let joined = concatenate(&[left, self.reevaluate(right, memo)?])?;
                    if joined.as_binary(Operator::Concat).is_some() { joined } else { self.evaluate(&joined)? }
                }
                (Operator::Not, [operand]) => {
                    let operand = self.reevaluate(operand, memo)?;
                    self.negation(operand)?
                }
                (Operator::And | Operator::Or | Operator::Xor | Operator::Implies, [left, right]) => {
                    let left = self.reevaluate(left, memo)?;
                    self.connective(form.operator, left, |this| this.reevaluate(right, memo))?
                }
                (Operator::Power, _) => return self.reevaluate_powers(value, memo),
                _ => return value.map_parts(|part| self.reevaluate(part, memo)),
            },
            Value::Product(_) => return self.reevaluate_powers(value, memo),
            _ => return value.map_parts(|part| self.reevaluate(part, memo)),
        };
        Ok(if result == *value { value.clone() } else { result })
    }

    /// The constructors cannot invert every matrix. So a name stands in for each array until the product is built, and
    /// its power is then taken as running code takes it.
    fn reevaluate_powers(&mut self, value: &Value, memo: &mut Memo) -> Result<Value> {
        let mut arrays = Vec::new();
        let result = value.map_parts(|part| match self.reevaluate(part, memo)? {
            array @ Value::Array(_) => {
                arrays.push((Value::fresh_name("array"), array));
                Ok(arrays[arrays.len() - 1].0.clone())
            }
            other => Ok(other),
        })?;
        if arrays.is_empty() {
            return Ok(result);
        }
        let restored = |part: &Value| arrays.iter().find(|pair| pair.0 == *part).map_or(part, |pair| &pair.1).clone();
        Value::try_product(result.multiplicands().iter().map(|factor| match factor.as_power() {
            Some((base, exponent)) => self.operate(BinaryOp::Power, restored(base), restored(exponent)),
            None => Ok(restored(factor)),
        }))
    }

    fn reevaluate_all(&mut self, values: &[Value], memo: &mut Memo) -> Result<Vec<Value>> {
        let mut results = Vec::with_capacity(values.len());
        for value in values {
            expr::push_flat(&mut results, self.reevaluate(value, memo)?)?;
        }
        Ok(results)
    }

    fn reevaluate_call(&mut self, call: &Application, memo: &mut Memo) -> Result<Value> {
        let head = self.reevaluate(&call.head, memo)?;
        if matches!(&call.head, Value::Form(form) if form.operator == Operator::Uneval) {
            return Ok(Value::call(head, self.reevaluate_all(&call.arguments, memo)?));
        }
        let passes_code = match self.callee(&head) {
            // A procedure of `stdlib/` shows its parameters only in its definition.
            Some((procedure, _)) => self.definition(&procedure).map(|own| self.takes_code(&own))?,
            None => head.as_items().is_some() && self.passes_code(&head),
        };
        if passes_code {
            let codes = call.arguments.iter().map(|argument| expr::lower(argument, &[])).try_vec()?;
            // Code reads names without marking them, so nothing would tell this call that one has been assigned.
            self.unstampable += 1;
            return self.call_with_code(&head, &codes);
        }
        let arguments = self.reevaluate_all(&call.arguments, memo)?;
        self.call(&head, &arguments)
    }

    /// Stamps `value` if it would evaluate to itself, as far as that can be seen without running anything of the user's.
    pub(super) fn settle(&mut self, value: &Value) -> bool {
        if value.stamp() >= self.epoch {
            return true;
        }
        if value.header().is_none() {
            return self.observe(value).is_none();
        }
        let is_plain = match value {
            Value::Form(form) => {
                form.operator.is_relation() || matches!(form.operator, Operator::Power | Operator::Range)
            }
            Value::Call(node) | Value::Indexed(node) => match self.stored(&node.head) {
                Some(Value::Procedure(procedure)) => matches!(self.native(&procedure), Some(Native::Object(_))),
                held => held.is_none() && node.head.as_symbol().is_some(),
            },
            _ => true,
        };
        is_plain
            && deep(|| !value.any_part(|part| !self.settle(part)))
            && self.evaluate(value).is_ok_and(|result| result.is_same(value))
    }
}
