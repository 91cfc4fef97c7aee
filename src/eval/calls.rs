//! Calling: procedures written in the language, native ones, and everything else that can be applied.

use super::arguments::wrong_count;
use super::frames::blamed;
use super::{Args, Builtin, Interpreter, Native};
use crate::expr::code::{Applied, Code, Invocation, Variable};
use crate::expr::{Body, Procedure, Result, Symbol, Value};
use crate::limits::deep;
use smallvec::SmallVec;
use std::mem::ManuallyDrop;
use std::rc::Rc;

impl Interpreter {
    #[inline(always)]
    pub(super) fn evaluate_call(&mut self, call: &Applied) -> Result<Value> {
        let mut result = Value::Null;
        self.call_into(call, &mut result)?;
        Ok(result)
    }

    /// `result` must be NULL.
    #[inline(never)]
    pub(super) fn call_into(&mut self, call: &Applied, result: &mut Value) -> Result<()> {
        if let Code::Variable(Variable::Global(name)) = call.head
            && let Some(Value::Procedure(procedure)) = self.global(name)
        {
            return match self.native_number(procedure) {
                Some(number) => self.call_global_native(number, name, call, result),
                None => self.call_global_procedure(procedure.clone(), name, call, result),
            };
        }
        self.call_and_place(call, result)
    }

    #[inline(never)]
    fn call_global_procedure(
        &mut self,
        procedure: Rc<Procedure>,
        name: Symbol,
        call: &Applied,
        result: &mut Value,
    ) -> Result<()> {
        self.call_procedure_with_code(&procedure, || Value::Symbol(name), &[], &call.arguments, result)
            .map_err(|error| self.place(error, call.span))
    }

    #[inline(never)]
    fn call_global_native(&mut self, number: usize, name: Symbol, call: &Applied, result: &mut Value) -> Result<()> {
        if let (Some(rule), [first, second]) = (self.library.natives[number].on_words, &call.arguments[..])
            && let Some(a) = self.word_at_hand(first)
            && let Some(word) = self.word_at_hand(second).and_then(|b| rule(a, b))
        {
            result.replace_with(Value::Int(word));
            return Ok(());
        }
        let name = ManuallyDrop::new(Value::Symbol(name));
        self.call_native_with_code(number, &name, &[], &call.arguments, result)
            .map_err(|error| self.place(error, call.span))
    }

    #[inline(never)]
    fn call_and_place(&mut self, call: &Applied, result: &mut Value) -> Result<()> {
        self.call_indirectly(call, result).map_err(|error| self.place(error, call.span))
    }

    #[inline]
    fn call_indirectly(&mut self, call: &Applied, result: &mut Value) -> Result<()> {
        let (procedure, head) = match &call.head {
            Code::Variable(Variable::Library(name)) if let Some(procedure) = self.library_procedure(*name) => {
                (Some(procedure), Value::Symbol(*name))
            }
            Code::Variable(Variable::Bound(module, name)) => match self.global(*name) {
                _ if self.binding(*name) != Some(module) => (None, self.kept_meaning(module, *name)?),
                Some(Value::Procedure(procedure)) => (Some(procedure.clone()), Value::Symbol(*name)),
                _ => (None, self.evaluate_code(&call.head)?),
            },
            Code::Invocation(Invocation::Name) if self.runs_for_overload() => (None, self.frame.name.clone()),
            Code::Invocation(Invocation::Name | Invocation::Procedure) => {
                (self.frame.procedure.clone(), self.frame.name.clone())
            }
            code => (None, self.evaluate_code(code)?),
        };
        *result = match (procedure, call.head.bare()) {
            (Some(procedure), _) => {
                return self.call_procedure_with_code(&procedure, || head, &[], &call.arguments, result);
            }
            (_, Code::Quote(_)) => Value::call(head, self.evaluate_all(&call.arguments)?),
            _ => self.call_with_code(&head, &call.arguments)?,
        };
        Ok(())
    }

    pub fn call_with_code(&mut self, head: &Value, codes: &[Code]) -> Result<Value> {
        match self.callee(head) {
            Some((procedure, index)) => {
                let mut result = Value::Null;
                self.call_procedure_with_code(&procedure, || head.clone(), index, codes, &mut result).map(|()| result)
            }
            None if head.as_items().is_some() && self.passes_code(head) => {
                head.map_parts(|part| deep(|| self.call_with_code(part, codes)))
            }
            None => {
                let arguments = self.evaluate_all(codes)?;
                self.apply(head, &arguments)
            }
        }
    }

    /// `function(arguments)`, for any value. No argument may be a sequence.
    pub fn call(&mut self, function: &Value, arguments: &[Value]) -> Result<Value> {
        match self.callee(function) {
            Some((procedure, index)) => self.call_procedure(&procedure, function, index, arguments),
            None => self.apply(function, arguments),
        }
    }

    /// Calls one implementation of the overloaded procedure `name`, with that name and its index.
    pub fn call_as(&mut self, implementation: &Value, name: &Value, arguments: &[Value]) -> Result<Value> {
        let index = self.callee(name).map_or(&[][..], |(_, index)| index);
        match implementation {
            Value::Procedure(own) if own.template().is_some() => self.call_procedure(own, name, index, arguments),
            // One of the library keeps its own name, by which it may return unevaluated.
            _ if index.is_empty() => self.call(implementation, arguments),
            _ => self.call(&Value::indexed(implementation.clone(), index.to_vec()), arguments),
        }
    }

    /// Does `procname` stand for an overloaded procedure, of which the running one is only a part?
    fn runs_for_overload(&self) -> bool {
        self.callee(&self.frame.name).is_some_and(|(named, _)| {
            self.frame.procedure.as_ref().is_some_and(|own| own.serial != named.serial)
                && named.overload_option().is_some()
        })
    }

    /// The procedure that a value stands for, and the index that it is called with.
    #[inline]
    pub(super) fn callee<'a>(&self, head: &'a Value) -> Option<(Rc<Procedure>, &'a [Value])> {
        match (self.look_through(head), head) {
            (Value::Procedure(procedure), _) => Some((procedure, &[])),
            (_, Value::Indexed(node)) => Some((deep(|| self.callee(&node.head))?.0, &node.arguments)),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn native(&self, procedure: &Procedure) -> Option<Native> {
        self.native_number(procedure).map(|number| self.library.natives[number].body)
    }

    #[inline(always)]
    fn native_number(&self, procedure: &Procedure) -> Option<usize> {
        let Body::Library { index, .. } = procedure.body else { return None };
        (index < self.library.natives.len()).then_some(index)
    }

    /// Does it see its arguments before they are evaluated?
    pub(super) fn takes_code(&self, procedure: &Procedure) -> bool {
        match procedure.template() {
            Some(template) => template.delays_arguments(),
            None => matches!(self.native(procedure), Some(Native::Special(_))),
        }
    }

    /// Is this such a procedure, or a list or set with one, as in `[seq](i, i = 1..3)`?
    pub(super) fn passes_code(&self, head: &Value) -> bool {
        match head.as_items() {
            Some(items) => items.iter().any(|item| deep(|| self.passes_code(item))),
            None => self.callee(head).is_some_and(|(procedure, _)| self.takes_code(&procedure)),
        }
    }

    #[inline(always)]
    fn call_procedure_with_code(
        &mut self,
        procedure: &Rc<Procedure>,
        name: impl FnOnce() -> Value,
        index: &[Value],
        codes: &[Code],
        result: &mut Value,
    ) -> Result<()> {
        let Body::Code(template) = &procedure.body else {
            let name = name();
            self.call_library_with_code(procedure, &name, index, codes, result)?;
            name.discard();
            return Ok(());
        };
        let start = self.arguments.len();
        let pushed = if template.checks_arguments {
            self.push_declared_arguments(template, codes)
        } else {
            self.push_arguments(codes)
        };
        match pushed {
            Ok(()) => self.enter(procedure, template, name, index, start, result),
            Err(error) => {
                self.arguments.truncate(start);
                Err(error)
            }
        }
    }

    #[inline(always)]
    pub(super) fn push_arguments(&mut self, codes: &[Code]) -> Result<()> {
        for code in codes {
            if let Some(word) = self.word_nearby(code) {
                self.arguments.push(Value::Int(word));
                continue;
            }
            match self.evaluate_code(code)? {
                Value::Null => {}
                items @ Value::Sequence(_) => crate::expr::push_flat(&mut self.arguments, items)?,
                value => self.arguments.push(value),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn call_native_with_code(
        &mut self,
        number: usize,
        name: &Value,
        index: &[Value],
        codes: &[Code],
        result: &mut Value,
    ) -> Result<()> {
        let builtin = &self.library.natives[number];
        let (Native::Special(body), usage) = (builtin.body, builtin.usage) else {
            return self.with_values(
                codes,
                #[inline(always)]
                |this, arguments| this.call_native(number, name, index, arguments, result),
            );
        };
        check_count(builtin, codes.len())?;
        if !index.is_empty() {
            self.check_declared(*builtin, name, index, &[])?;
        }
        result.replace_with(body(self, Args { usage, head: name, index, values: codes })?);
        Ok(())
    }

    #[inline(never)]
    fn call_library_with_code(
        &mut self,
        procedure: &Rc<Procedure>,
        name: &Value,
        index: &[Value],
        codes: &[Code],
        result: &mut Value,
    ) -> Result<()> {
        if let Some(number) = self.native_number(procedure) {
            return self.call_native_with_code(number, name, index, codes, result);
        }
        let arguments = match self.definition(procedure)?.template() {
            Some(template) if template.delays_arguments() => {
                let start = self.arguments.len();
                let pushed = self.push_declared_arguments(template, codes);
                let arguments = self.arguments.split_off(start);
                pushed.map(|()| arguments)?
            }
            _ => self.evaluate_all(codes)?,
        };
        *result = self.call_procedure(procedure, name, index, &arguments)?;
        Ok(())
    }

    pub(super) fn call_procedure(
        &mut self,
        procedure: &Rc<Procedure>,
        name: &Value,
        index: &[Value],
        arguments: &[Value],
    ) -> Result<Value> {
        let mut result = Value::Null;
        match &procedure.body {
            Body::Code(template) => {
                let start = self.arguments.len();
                arguments.iter().for_each(|argument| self.arguments.push(argument.quick_clone()));
                self.enter(procedure, template, || name.clone(), index, start, &mut result)?
            }
            _ if let Some(number) = self.native_number(procedure) => {
                self.call_native(number, name, index, arguments, &mut result)?
            }
            Body::Library { name: own_name, .. } => {
                return self.call_script(procedure, *own_name, name, index, arguments);
            }
        }
        Ok(result)
    }

    /// Calls a procedure of `stdlib/`.
    #[inline(never)]
    fn call_script(
        &mut self,
        procedure: &Rc<Procedure>,
        own_name: Symbol,
        name: &Value,
        index: &[Value],
        arguments: &[Value],
    ) -> Result<Value> {
        if let Some(result) = self.ask_any(own_name.text(), index, arguments) {
            return result;
        }
        let name = if name.is_name() { name } else { &Value::Symbol(own_name) };
        let definition = self.definition(procedure)?;
        if let ([_, ..], Some(template)) = (index, definition.template()) {
            self.check_declared_index(own_name.text(), template, index)?;
        }
        if self.has_infolevel() && self.is_counting_script(procedure) {
            return self.explained(own_name, &mut |this| this.call_procedure(&definition, name, index, arguments));
        }
        self.call_procedure(&definition, name, index, arguments)
    }

    #[inline(always)]
    fn call_native(
        &mut self,
        number: usize,
        name: &Value,
        index: &[Value],
        values: &[Value],
        result: &mut Value,
    ) -> Result<()> {
        let builtin = &self.library.natives[number];
        if let (Some(rule), &[Value::Int(a), Value::Int(b)], []) = (builtin.on_words, values, index)
            && let Some(word) = rule(a, b)
        {
            result.replace_with(Value::Int(word));
            return Ok(());
        }
        if let [Value::Module(_), ..] = values {
            return self.call_native_on_module(number, name, index, values).map(|value| *result = value);
        }
        self.run_native(number, name, index, values, result)
    }

    #[cold]
    #[inline(never)]
    fn call_native_on_module(
        &mut self,
        number: usize,
        name: &Value,
        index: &[Value],
        values: &[Value],
    ) -> Result<Value> {
        let mut result = Value::Null;
        match self.ask(&values[0], self.library.procedures[number].0.text(), index, values) {
            Some(outcome) => outcome,
            None => self.run_native(number, name, index, values, &mut result).map(|()| result),
        }
    }

    #[inline(always)]
    fn run_native(
        &mut self,
        number: usize,
        name: &Value,
        index: &[Value],
        values: &[Value],
        result: &mut Value,
    ) -> Result<()> {
        let builtin = &self.library.natives[number];
        check_count(builtin, values.len())?;
        if !index.is_empty() || builtin.options.is_some() && values.len() > builtin.least_arguments {
            self.check_declared(*builtin, name, index, values)?;
        }
        let Builtin { usage, body, .. } = self.library.natives[number];
        let args = || Args { usage, head: name, index, values };
        let outcome = match body {
            Native::Plain(body) => body(self, args()),
            Native::Object(object) => object.call(self, args()),
            Native::Explained(body) => self.call_explained(number, body, args()),
            Native::Special(body) => return self.call_special(body, args()).map(|value| *result = value),
        };
        match outcome {
            Ok(value) => result.replace_with(value),
            Err(error) => return Err(blamed(error, self.library.procedures[number].0.into(), true)),
        }
        Ok(())
    }

    #[inline(never)]
    fn call_explained(
        &mut self,
        number: usize,
        body: fn(&mut Self, Args) -> Result<Value>,
        args: Args,
    ) -> Result<Value> {
        self.explained(self.library.procedures[number].0, &mut |this| body(this, args))
    }

    #[inline(never)]
    fn call_special(&mut self, body: fn(&mut Self, Args<Code>) -> Result<Value>, args: Args) -> Result<Value> {
        let codes: SmallVec<[Code; 2]> = args.iter().cloned().map(Code::Constant).collect();
        body(self, args.with_values(&codes))
    }

    /// Applies what is no procedure.
    fn apply(&mut self, head: &Value, arguments: &[Value]) -> Result<Value> {
        self.one_level_down(|this| match &this.look_through(head) {
            number if number.as_complex().is_some() => Ok(number.clone()),
            Value::Module(module) => match module.method("ModuleApply") {
                Some(method) => this.call(&method, arguments),
                None => Ok(Value::call(head.clone(), arguments.iter().cloned())),
            },
            Value::Array(array) => array.select(arguments, crate::expr::Brackets::Round),
            Value::Sum(_)
            | Value::Product(_)
            | Value::List(_)
            | Value::Set(_)
            | Value::Sequence(_)
            | Value::Form(_) => head.map_parts(|part| this.call(part, arguments)),
            _ => match head.as_function() {
                Some(("@", functions)) => this.call_in_turn(functions.iter().rev(), arguments),
                Some(("@@", [function, Value::Int(count @ 0..)])) => {
                    this.call_in_turn((0..*count).map(|_| function), arguments)
                }
                _ if let Some(result) = head.as_text().and_then(|name| this.ask_any(name, &[], arguments)) => result,
                _ => {
                    this.note_unevaluated_call(head)?;
                    Ok(Value::call(head.clone(), arguments.iter().cloned()))
                }
            },
        })
    }

    fn call_in_turn<'a>(
        &mut self,
        mut functions: impl Iterator<Item = &'a Value>,
        arguments: &[Value],
    ) -> Result<Value> {
        functions.try_fold(Value::sequence(arguments.iter().cloned()), |result, function| {
            self.watch.poll()?;
            self.call(function, result.as_sequence())
        })
    }
}

#[inline(always)]
fn check_count(builtin: &Builtin, count: usize) -> Result<()> {
    if builtin.least_arguments <= count && count <= builtin.most_arguments {
        Ok(())
    } else {
        Err(wrong_count(builtin, count))
    }
}
