//! Evaluation under an observer, for names that stand for numbers which are not yet known, as random variables do.
//!
//! The language takes such a name for a mere name: `X = 1` is false as a condition, and `member(X, {1, 2})` too. The
//! observer sees each such step of the user's code that involves a local. It may keep a condition undecided, or refuse a call.

use super::Interpreter;
use crate::expr::code::{Code, Invocation, Template};
use crate::expr::{Result, Value};

impl Interpreter {
    /// Evaluates fully, as at top level. `observer(condition)` says whether to leave a condition as it is, and
    /// `observer(name, [arguments], [result])` is told of each call of the library.
    pub fn evaluate_observed(&mut self, value: &Value, observer: &Value) -> Result<Value> {
        let outer = (std::mem::take(&mut self.frame), self.observer.replace(observer.clone()));
        let result = self.evaluate(value);
        (self.frame, self.observer) = outer;
        result
    }

    #[inline(always)]
    pub fn is_observed(&self) -> bool {
        self.observer.is_some() && !self.runs_library_code()
    }

    #[cold]
    #[inline(never)]
    pub(super) fn stays_undecided(&mut self, condition: &Value) -> Result<bool> {
        self.tell_observer(condition, std::slice::from_ref(condition))
    }

    #[cold]
    #[inline(never)]
    pub fn observe_call(&mut self, name: Value, arguments: &[Value], result: &Value) -> Result<()> {
        let arguments = Value::list(arguments.to_vec());
        self.tell_observer(&arguments, &[name, arguments.clone(), result.clone().into_list()]).map(drop)
    }

    fn tell_observer(&mut self, subject: &Value, message: &[Value]) -> Result<bool> {
        let matters = subject.any_within(|part| matches!(part, Value::Local(_))) && !self.may_return_unevaluated();
        let Some(observer) = self.observer.take_if(|_| matters) else { return Ok(false) };
        let answer = self.call(&observer, message);
        self.observer = Some(observer);
        Ok(answer? == Value::TRUE)
    }

    /// A procedure that quotes its own name is written for names: it tests them in order to wait for their values.
    fn may_return_unevaluated(&self) -> bool {
        let Some(template) = self.frame.template() else { return false };
        let mut found = false;
        Template::clone(template).rewrite(&mut |code| {
            let Code::Quote(quoted) = code else { return };
            quoted.rewrite(&mut |part| {
                found |= matches!(part, Code::Invocation(Invocation::Name))
                    || matches!(part, Code::Variable(own) if self.frame.name.as_text() == Some(own.name().text()));
            });
        });
        found
    }
}
