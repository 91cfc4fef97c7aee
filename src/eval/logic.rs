//! Deciding relations, in a logic with the third value `FAIL`.

use super::Interpreter;
use crate::expr::code::Code;
use crate::expr::{self, Error, Operator, Result, Symbol, Value, compare_numbers};
use crate::limits::deep;
use crate::syntax::{BinaryOp, UnaryOp};
use std::cmp::Ordering;

/// A bit for each order that satisfies a relation; `None` for any other operator.
#[inline(always)]
fn satisfying_orders(operator: BinaryOp) -> Option<u8> {
    Some(match operator {
        BinaryOp::Less => 0b001,
        BinaryOp::Equal => 0b010,
        BinaryOp::LessEqual => 0b011,
        BinaryOp::Greater => 0b100,
        BinaryOp::NotEqual => 0b101,
        BinaryOp::GreaterEqual => 0b110,
        _ => return None,
    })
}

#[inline(always)]
fn is_among(order: Ordering, orders: u8) -> bool {
    orders >> (order as i8 + 1) & 1 == 1
}

/// The relation decided, if that is quick, and otherwise as it stands.
#[inline(never)]
fn relate(operator: BinaryOp, orders: u8, left: Value, right: Value) -> Result<Value> {
    let order = match operator {
        BinaryOp::Equal | BinaryOp::NotEqual => {
            Some(if are_equal(&left, &right) { Ordering::Equal } else { Ordering::Less })
        }
        _ => compare_numbers(&left, &right),
    };
    match order {
        Some(order) => Ok(is_among(order, orders).into()),
        None => expr::combine(operator, left, right),
    }
}

fn are_equal(left: &Value, right: &Value) -> bool {
    if left.is_numeric() && right.is_numeric() {
        compare_numbers(left, right) == Some(Ordering::Equal)
    } else {
        left == right
    }
}

/// The order of numbers, of strings, and of expressions that differ by a number.
fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Value::String(a), Value::String(b)) => Some(a.as_str().cmp(b)),
        _ => compare_numbers(left, right).or_else(|| compare_numbers(&left.sub(right).ok()?, &Value::ZERO)),
    }
}

#[inline(always)]
fn is_truth_value(value: &Value) -> bool {
    value.is(Symbol::TRUE) || value.is(Symbol::FALSE) || value.is(Symbol::FAIL)
}

impl Interpreter {
    /// `evalb(value)`: `true`, `false`, `FAIL`, or what cannot be decided.
    pub fn evalb(&mut self, value: &Value) -> Result<Value> {
        let Value::Form(form) = value else {
            return Ok(match value.as_call_of("in") {
                Some([item, container]) if let Some(found) = self.is_member(item, container) => found.into(),
                Some(sides @ [_, container]) if let Some(found) = self.ask(container, "in", &[], sides) => found?,
                _ => value.clone(),
            });
        };
        Ok(match (form.operator, &form.operands[..]) {
            (Operator::Equal | Operator::NotEqual, sides @ [Value::Module(_), _])
                if let Some(verdict) = self.are_equal_objects(sides) =>
            {
                (verdict? == (form.operator == Operator::Equal)).into()
            }
            (Operator::Equal, [left, right]) => are_equal(left, right).into(),
            (Operator::NotEqual, [left, right]) => (!are_equal(left, right)).into(),
            (Operator::Less, [left, right]) if let Some(order) = compare(left, right) => order.is_lt().into(),
            (Operator::LessEqual, [left, right]) if let Some(order) = compare(left, right) => order.is_le().into(),
            (Operator::TypeTest, [subject, of_type]) => self.has_type(subject, of_type)?.into(),
            (Operator::Not, [operand]) => deep(|| self.negation(operand.clone()))?,
            (Operator::And | Operator::Or | Operator::Xor | Operator::Implies, [left, right]) => {
                deep(|| self.connective(form.operator, left.clone(), |_| Ok(right.clone())))?
            }
            _ => value.clone(),
        })
    }

    /// `None` if `container` is none.
    pub fn is_member(&self, item: &Value, container: &Value) -> Option<bool> {
        Some(match self.look_through(container) {
            Value::Set(members) => members.binary_search(item).is_ok(),
            Value::List(items) => items.contains(item),
            Value::Array(array) => array.position(item).is_some(),
            Value::Table(table) => table.pairs().iter().any(|(_, entry)| entry == item),
            Value::String(text) => {
                matches!(item, Value::String(letter) if letter.characters() == 1 && text.contains(letter.as_str()))
            }
            _ => return None,
        })
    }

    /// Is `value` true, as a condition? `FAIL` is not, and what cannot be decided is an error.
    #[inline(always)]
    pub fn is_true(&mut self, value: &Value) -> Result<bool> {
        if is_truth_value(value) { Ok(value.is(Symbol::TRUE)) } else { self.is_true_once_decided(value) }
    }

    fn is_true_once_decided(&mut self, value: &Value) -> Result<bool> {
        match self.evalb(value)? {
            decided if is_truth_value(&decided) => Ok(decided.is(Symbol::TRUE)),
            undecided => Err(self.undecided(undecided)),
        }
    }

    /// Evaluates and decides a condition.
    #[inline(always)]
    pub fn condition(&mut self, code: &Code) -> Result<bool> {
        if let Code::Binary(operator, sides) = code
            && let Some(orders) = satisfying_orders(*operator)
            && let Some(left) = self.word_at_hand(&sides[0])
            && let Some(right) = self.word_at_hand(&sides[1])
        {
            return Ok(is_among(left.cmp(&right), orders));
        }
        let value = self.evaluate_to_boolean(code)?;
        let holds = self.is_true(&value)?;
        value.discard();
        Ok(holds)
    }

    /// Evaluates code whose value is about to be decided, so that a relation seldom needs to be built.
    #[inline(always)]
    fn evaluate_to_boolean(&mut self, code: &Code) -> Result<Value> {
        match code {
            Code::Binary(operator, sides) => match (satisfying_orders(*operator), operator) {
                (Some(orders), _) => self.evaluate_relation(*operator, orders, sides),
                (_, BinaryOp::And) => self.evaluate_connective(Operator::And, sides),
                (_, BinaryOp::Or) => self.evaluate_connective(Operator::Or, sides),
                (_, BinaryOp::In | BinaryOp::Typed) => self.evaluate_test(*operator, sides),
                _ => self.evaluate_compound(code),
            },
            Code::Unary(UnaryOp::Not, operand) => self.evaluate_negation(operand),
            Code::Call(call) => self.evaluate_call(call),
            _ => self.evaluate_compound(code),
        }
    }

    #[inline(never)]
    fn evaluate_relation(&mut self, operator: BinaryOp, orders: u8, [left, right]: &[Code; 2]) -> Result<Value> {
        match (self.evaluate_code(left)?, self.evaluate_code(right)?) {
            (left @ Value::Int(a), right @ Value::Int(b)) => {
                left.discard();
                right.discard();
                Ok(is_among(a.cmp(&b), orders).into())
            }
            (left @ Value::Module(_), right) => self.evalb(&expr::combine(operator, left, right)?),
            (left, right) => relate(operator, orders, left, right),
        }
    }

    /// `left in right` or `left::right`.
    #[inline(never)]
    fn evaluate_test(&mut self, operator: BinaryOp, [left, right]: &[Code; 2]) -> Result<Value> {
        let (left, right) = (self.evaluate_code(left)?, self.evaluate_code(right)?);
        let are_single = left.as_sequence().len() == 1 && right.as_sequence().len() == 1;
        match operator {
            BinaryOp::Typed => Ok(self.has_type(&left, &right)?.into()),
            _ if are_single && let Some(found) = self.is_member(&left, &right) => Ok(found.into()),
            _ => expr::combine(operator, left, right),
        }
    }

    #[inline(never)]
    pub(super) fn evaluate_connective(&mut self, operator: Operator, [left, right]: &[Code; 2]) -> Result<Value> {
        let left = self.evaluate_to_boolean(left)?;
        self.connective(
            operator,
            left,
            #[inline(always)]
            |this| this.evaluate_to_boolean(right),
        )
    }

    #[inline(never)]
    pub(super) fn evaluate_negation(&mut self, operand: &Code) -> Result<Value> {
        let operand = self.evaluate_to_boolean(operand)?;
        self.negation(operand)
    }

    #[inline(always)]
    fn operand_of_logic(&mut self, value: Value) -> Result<Value> {
        if is_truth_value(&value) { Ok(value) } else { self.decided_operand(&value) }
    }

    fn decided_operand(&mut self, value: &Value) -> Result<Value> {
        if value.is_numeric() || value.as_items().is_some() || value.as_sequence().len() != 1 {
            return Err(Error::new("invalid boolean expression: %1", [value.clone()]));
        }
        self.evalb(value)
    }

    #[inline]
    pub fn negation(&mut self, operand: Value) -> Result<Value> {
        let operand = self.operand_of_logic(operand)?;
        Ok(match &operand {
            _ if operand.is(Symbol::FAIL) => operand,
            _ if is_truth_value(&operand) => operand.is(Symbol::FALSE).into(),
            Value::Form(form) if form.operator == Operator::Not => form.operands[0].clone(),
            _ => Value::form(Operator::Not, [operand]),
        })
    }

    /// `and`, `or`, `xor` or `implies`. The right side is asked for only if it matters.
    #[inline]
    pub fn connective(
        &mut self,
        operator: Operator,
        left: Value,
        right: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let left = self.operand_of_logic(left)?;
        match operator {
            Operator::And if left.is(Symbol::FALSE) => return Ok(left),
            Operator::Or if left.is(Symbol::TRUE) => return Ok(left),
            Operator::Implies if left.is(Symbol::FALSE) => return Ok(Value::TRUE),
            _ => {}
        }
        let right = right(self)?;
        let right = self.operand_of_logic(right)?;
        let (neutral, absorbing) =
            if operator == Operator::And { (Symbol::TRUE, Symbol::FALSE) } else { (Symbol::FALSE, Symbol::TRUE) };
        Ok(match operator {
            Operator::And | Operator::Or if left.is(neutral) || right.is(absorbing) => {
                left.discard();
                right
            }
            Operator::And | Operator::Or if right.is(neutral) => left,
            Operator::Implies if left.is(Symbol::TRUE) || right.is(Symbol::TRUE) => right,
            _ if !is_truth_value(&left) || !is_truth_value(&right) => Value::form(operator, [left, right]),
            _ if left.is(Symbol::FAIL) || right.is(Symbol::FAIL) => Value::FAIL,
            _ => (left != right).into(),
        })
    }
}
