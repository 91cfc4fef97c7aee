//! Formulas written in the language, which read better than the same values built by hand.

use super::apply;
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number::Integer;
use crate::syntax::tree::{Expr, ExprKind, Operand, Statement, StatementKind};
use crate::syntax::{BinaryOp, Dialect, Reader, Source, UnaryOp};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

const PARAMETERS: [&str; 5] = ["x", "y", "z", "u", "v"];
const MALFORMED: &str = "a formula in a record is malformed";

thread_local! {
    static PARSED: RefCell<FxHashMap<&'static str, Rc<Statement>>> = RefCell::default();
}

/// The value of `text` with the arguments for `x`, `y`, `z`, `u` and `v`. It may use arithmetic and functions.
pub fn formula(text: &'static str, arguments: &[Value]) -> Result<Value> {
    let statement = PARSED.with_borrow_mut(|parsed| {
        if !parsed.contains_key(text) {
            let read = Reader::new(Source::new("formula", format!("{text};")), Dialect::default()).next()?.ok()?;
            parsed.insert(text, Rc::new(read.statement));
        }
        parsed.get(text).cloned()
    });
    match statement.as_ref().map(|statement| &statement.kind) {
        Some(StatementKind::Expression(expression)) => evaluate(expression, arguments),
        _ => panic!("{MALFORMED}"),
    }
}

fn evaluate(expression: &Expr, arguments: &[Value]) -> Result<Value> {
    let inner = |part: &Expr| evaluate(part, arguments);
    let all = |parts: &[Expr]| parts.iter().map(inner).try_vec();
    let operand = |part: &Operand, invert: fn(&Value) -> Result<Value>| {
        inner(&part.value).and_then(|value| if part.inverted { invert(&value) } else { Ok(value) })
    };
    match &expression.kind {
        ExprKind::Integer(digits) => Ok(Integer::parse(digits).expect(MALFORMED).into()),
        ExprKind::Name(name) => match PARAMETERS.iter().position(|parameter| *parameter == &**name) {
            Some(position) => Ok(arguments.get(position).expect(MALFORMED).clone()),
            None => Ok(Value::symbol(name)),
        },
        ExprKind::List(items) => Ok(Value::list(all(items)?)),
        ExprKind::Sum(terms) => Value::try_sum(terms.iter().map(|term| operand(term, Value::neg))),
        ExprKind::Product(factors) => Value::try_product(factors.iter().map(|factor| operand(factor, Value::recip))),
        ExprKind::Unary(UnaryOp::Negate, part) => inner(part)?.neg(),
        ExprKind::Unary(UnaryOp::Factorial, part) => apply("factorial", &[inner(part)?]),
        ExprKind::Operation(BinaryOp::Power, parts) => inner(&parts[0])?.pow(&inner(&parts[1])?),
        ExprKind::Call(head, parts) if let ExprKind::Name(name) = &head.kind => apply(name, &all(parts)?),
        _ => panic!("{MALFORMED}"),
    }
}
