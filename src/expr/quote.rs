//! Quoting: code to the value that it spells, simplified but not evaluated.

use super::code::{Code, Invocation, Operand, Variable};
use super::{Error, Operator, ProductBuilder, Result, SumBuilder, Value, dot};
use crate::limits::{TryVec, deep};
use crate::syntax::{BinaryOp, UnaryOp};

/// What quoting needs from a running procedure.
pub trait Activation {
    /// The name that a variable stands for; for a parameter, the argument.
    fn name_of(&mut self, variable: &Variable) -> Result<Value>;
    fn invocation(&mut self, query: Invocation) -> Result<Value>;
    /// The value of a [`Code::Procedure`] or [`Code::Module`], or of an entry of `_params` or `_options`.
    fn instantiate(&mut self, code: &Code) -> Result<Value>;
}

/// The sum of `start` and `operands`, each made a value by `value_of`.
pub fn add_operands(
    start: Value,
    operands: &[Operand],
    mut value_of: impl FnMut(&Code) -> Result<Value>,
) -> Result<Value> {
    let mut total = SumBuilder::new();
    total.add(start)?;
    for operand in operands {
        total.add_signed(value_of(&operand.code)?, operand.inverted)?;
    }
    total.finish()
}

fn multiply_operands(operands: &[Operand], mut value_of: impl FnMut(&Code) -> Result<Value>) -> Result<Value> {
    let mut total = ProductBuilder::new();
    for operand in operands {
        let value = value_of(&operand.code)?;
        if operand.inverted { total.divide(value)? } else { total.multiply(value)? }
    }
    total.finish()
}

/// `left operator right`, simplified but not evaluated.
pub fn combine(operator: BinaryOp, left: Value, right: Value) -> Result<Value> {
    let form = match operator {
        BinaryOp::Add => return left.add(&right),
        BinaryOp::Subtract => return left.sub(&right),
        BinaryOp::Multiply => return left.mul(&right),
        BinaryOp::Divide => return left.div(&right),
        BinaryOp::Power => return left.pow(&right),
        BinaryOp::Dot => return dot([left, right]),
        BinaryOp::Greater => return combine(BinaryOp::Less, right, left),
        BinaryOp::GreaterEqual => return combine(BinaryOp::LessEqual, right, left),
        BinaryOp::Equal => Operator::Equal,
        BinaryOp::NotEqual => Operator::NotEqual,
        BinaryOp::Less => Operator::Less,
        BinaryOp::LessEqual => Operator::LessEqual,
        BinaryOp::Range => Operator::Range,
        BinaryOp::And => Operator::And,
        BinaryOp::Or => Operator::Or,
        BinaryOp::Xor => Operator::Xor,
        BinaryOp::Implies => Operator::Implies,
        BinaryOp::Typed => Operator::TypeTest,
        BinaryOp::Concatenate => Operator::Concat,
        BinaryOp::Assuming => return Ok(Value::function(operator.text(), [Value::list([left]), Value::list([right])])),
        _ => return Ok(Value::function(operator.text(), [left, right])),
    };
    Ok(Value::form(form, [left, right]))
}

/// `args[indices]`, not evaluated. A lone argument goes into a list, or the index would reach into the argument itself.
pub fn selection_of_arguments(arguments: Value, indices: &[Value]) -> Value {
    if arguments.as_sequence().len() != 1 {
        return Value::indexed(arguments, indices.iter().cloned());
    }
    let selection = Value::indexed(arguments.into_list(), indices.iter().cloned());
    if selects_several(indices) { Value::function("op", [selection]) } else { selection }
}

/// Do these indices take a sublist out of a list?
pub fn selects_several(indices: &[Value]) -> bool {
    indices.first().is_some_and(|index| index.as_range().is_some() || index.as_list().is_some())
}

fn unquotable() -> Error {
    Error::unsupported("gj cannot delay a statement inside an expression; put it in a procedure", [])
}

pub fn quote(code: &Code, activation: &mut dyn Activation) -> Result<Value> {
    fn all(codes: &[Code], activation: &mut dyn Activation) -> Result<Vec<Value>> {
        codes.iter().map(|code| quote(code, activation)).try_vec()
    }
    Ok(match code {
        Code::Constant(value) => value.clone(),
        Code::Variable(variable) => activation.name_of(variable)?,
        Code::Invocation(query) => activation.invocation(*query)?,
        Code::Ditto(distance) => Value::symbol(&"%".repeat(usize::from(*distance))),
        Code::Sequence(items) => Value::sequence(all(items, activation)?),
        Code::List(items) => Value::list(all(items, activation)?),
        Code::Set(items) => Value::set(all(items, activation)?),
        Code::Quote(inner) => Value::form(Operator::Uneval, [quote(inner, activation)?]),
        Code::Call(call) => Value::simplified_call(quote(&call.head, activation)?, all(&call.arguments, activation)?)?,
        Code::Index(index) if let Code::Invocation(query @ (Invocation::Arguments | Invocation::Rest)) = index.head => {
            selection_of_arguments(activation.invocation(query)?, &all(&index.arguments, activation)?)
        }
        Code::Index(index) if matches!(index.head, Code::Invocation(Invocation::Parameters | Invocation::Options)) => {
            activation.instantiate(code)?
        }
        Code::Index(index) => Value::indexed(quote(&index.head, activation)?, all(&index.arguments, activation)?),
        Code::Sum(operands) => add_operands(Value::ZERO, operands, |code| quote(code, activation))?,
        Code::Product(operands) => multiply_operands(operands, |code| quote(code, activation))?,
        Code::Binary(operator, operands) => {
            combine(*operator, quote(&operands[0], activation)?, quote(&operands[1], activation)?)?
        }
        Code::Unary(operator, operand) => {
            let operand = quote(operand, activation)?;
            match operator {
                UnaryOp::Negate => operand.neg()?,
                UnaryOp::Not => Value::form(Operator::Not, [operand]),
                UnaryOp::Repeat => Value::function("$", [operand]),
                UnaryOp::Factorial => Value::function("factorial", [operand]),
                UnaryOp::Increment | UnaryOp::Decrement => return Err(unquotable()),
            }
        }
        Code::Member(module, name) => Value::form(Operator::Member, [quote(module, activation)?, Value::Symbol(*name)]),
        Code::Procedure(_) | Code::Module(_) => activation.instantiate(code)?,
        Code::Statement(_) => return Err(unquotable()),
        Code::Deep(inner) => deep(|| quote(&inner.0, activation))?,
    })
}
