//! Evaluation without an interpreter.

use super::{lookup, record_of};
use crate::expr::{Evaluator, Result, Value};
use crate::limits::{TryVec, deep};

/// Evaluates the functions that have a record. It enters no other call, which need not use what it holds.
pub struct KnownFunctions;

impl Evaluator for KnownFunctions {
    fn evaluate(&mut self, value: &Value) -> Result<Value> {
        value.rewrite_outermost(&mut |part| match record_of(part) {
            Some((function, arguments)) => {
                let arguments = deep(|| arguments.iter().map(|own| self.evaluate(own)).try_vec())?;
                function.apply(&arguments).map(Some)
            }
            None => Ok(matches!(part, Value::Call(_)).then(|| part.clone())),
        })
    }

    fn delays_arguments(&self, head: &Value) -> bool {
        head.as_text().and_then(lookup).is_none()
    }
}
