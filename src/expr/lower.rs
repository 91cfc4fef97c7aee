//! Lowering: a value to the code that evaluates it.

use super::code::{Code, Operand, Variable};
use super::{INERT, Operator, Result, Symbol, Value};
use crate::limits::{self, TryVec, deep};
use crate::syntax::{BinaryOp, Span, UnaryOp};

/// Each name in `bindings` becomes the variable beside it.
pub fn lower(value: &Value, bindings: &[(Value, Variable)]) -> Result<Code> {
    Lowering { bindings }.value(value, 0)
}

/// `-x*y` rather than `-1*x*y`.
fn signed_product(mut factors: Vec<Operand>) -> Code {
    match &factors[..] {
        [Operand { code: Code::Constant(Value::Int(-1)), .. }, Operand { inverted: false, .. }, ..] => {
            factors.remove(0);
            let rest = if factors.len() == 1 { factors.remove(0).code } else { Code::Product(factors) };
            Code::Unary(UnaryOp::Negate, Box::new(rest))
        }
        _ => Code::Product(factors),
    }
}

struct Lowering<'a> {
    bindings: &'a [(Value, Variable)],
}

impl Lowering<'_> {
    fn all<'v>(&self, values: impl IntoIterator<Item = &'v Value>, depth: usize) -> Result<Vec<Code>> {
        values.into_iter().map(|value| self.value(value, depth)).try_vec()
    }

    fn value(&self, value: &Value, depth: usize) -> Result<Code> {
        if let Some((_, variable)) = self.bindings.iter().find(|(name, _)| name == value) {
            return Ok(Code::Variable(variable.clone()));
        }
        limits::poll()?;
        Ok(deep(|| self.node(value, depth + 1))?.guarded(depth))
    }

    fn node(&self, value: &Value, depth: usize) -> Result<Code> {
        Ok(match value {
            _ if value.stamp() == INERT && !matches!(value, Value::Form(_)) || value.is(Symbol::I) => {
                Code::Constant(value.clone())
            }
            Value::Symbol(name) => Code::Variable(Variable::Global(*name)),
            Value::Local(cell) => Code::Variable(Variable::Cell(cell.clone())),
            Value::List(items) => Code::List(self.all(items.iter(), depth)?),
            Value::Set(items) => Code::Set(self.all(items.iter(), depth)?),
            Value::Sequence(items) => Code::Sequence(self.all(items.iter(), depth)?),
            Value::Call(node) => {
                Code::call(self.value(&node.head, depth)?, self.all(&node.arguments, depth)?, Span::default())
            }
            Value::Indexed(node) => {
                Code::index(self.value(&node.head, depth)?, self.all(&node.arguments, depth)?, Span::default())
            }
            Value::Sum(_) => Code::Sum(self.operands(value, depth, |summand| {
                let is_negative = summand.clone().split_coefficient().0.numeric_sign() == Some(-1);
                is_negative.then(|| summand.neg())
            })?),
            _ if let Some((base, exponent)) = value.as_power() => {
                Code::binary(BinaryOp::Power, self.value(base, depth)?, self.value(exponent, depth)?)
            }
            Value::Product(_) => signed_product(self.operands(value, depth, |factor| {
                let (_, exponent) = factor.as_power()?;
                (exponent.as_i64()? < 0).then(|| factor.recip())
            })?),
            Value::Form(form) => self.form(form.operator, self.all(&form.operands, depth)?),
            Value::Series(_) | Value::Array(_) | Value::Procedure(_) if !self.bindings.is_empty() => {
                self.substitution_into(value)
            }
            _ => Code::Constant(value.clone()),
        })
    }

    /// `inverse` says which operands, after the first, are to be subtracted or to divide.
    fn operands(
        &self,
        value: &Value,
        depth: usize,
        inverse: impl Fn(&Value) -> Option<Result<Value>>,
    ) -> Result<Vec<Operand>> {
        let operand = |(position, operand): (usize, &Value)| {
            let inverse = if position == 0 { None } else { inverse(operand).transpose()? };
            Ok(Operand { inverted: inverse.is_some(), code: self.value(inverse.as_ref().unwrap_or(operand), depth)? })
        };
        value.operands().iter().enumerate().map(operand).try_vec()
    }

    fn form(&self, operator: Operator, operands: Vec<Code>) -> Code {
        let mut operands = operands.into_iter();
        let (left, right) = (operands.next().unwrap_or_default(), operands.next().unwrap_or_default());
        match (operator, BinaryOp::from_text(operator.text()), &right) {
            (Operator::Member, _, Code::Variable(member)) => Code::Member(Box::new(left), member.name()),
            (Operator::Not, ..) => Code::Unary(UnaryOp::Not, Box::new(left)),
            (_, Some(operator), _) => Code::binary(operator, left, right),
            _ => Code::Quote(Box::new(left)),
        }
    }

    /// For values that have no syntax of their own.
    fn substitution_into(&self, value: &Value) -> Code {
        let equations = self.bindings.iter().map(|(name, variable)| {
            Code::binary(BinaryOp::Equal, Code::Constant(name.clone()), Code::Variable(variable.clone()))
        });
        Code::call(
            Code::library("eval"),
            vec![Code::Constant(value.clone()), Code::List(equations.collect())],
            Span::default(),
        )
    }
}
