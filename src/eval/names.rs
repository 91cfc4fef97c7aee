//! Names as values: evaluating to a name, looking through one, and joining texts into one.

use super::Interpreter;
use crate::expr::code::{Code, Invocation, Variable};
use crate::expr::{self, Activation, Error, Operator, Result, Value};
use crate::limits::{self, TryVec, deep};
use crate::syntax::BinaryOp;

/// Names that hold each other in a ring must not hang a look-up.
const LONGEST_CHAIN: usize = 10_000;

impl Interpreter {
    /// What a name holds, not evaluated.
    pub fn stored(&self, name: &Value) -> Option<Value> {
        self.stored_below(name, 0)
    }

    /// The ring may pass through the head of an indexed name. `depth` counts those.
    fn stored_below(&self, name: &Value, depth: usize) -> Option<Value> {
        match name {
            Value::Symbol(symbol) => self.global(*symbol).cloned(),
            Value::Local(cell) => cell.get(),
            Value::Indexed(node) if depth < LONGEST_CHAIN => {
                match (deep(|| self.container(&node.head, depth + 1)), &node.arguments[..]) {
                    (Value::Table(table), indices) => table.stored(indices),
                    (Value::Array(array), indices) => array.offset(indices).ok().map(|offset| array.at(offset)),
                    (Value::List(items), indices) => {
                        let item = |list: Value, index: &Value| {
                            let items = list.as_list()?;
                            Some(items[super::item_position(index.as_i64()?, items.len())?].clone())
                        };
                        indices.iter().try_fold(Value::List(items), item)
                    }
                    (Value::Module(module), [member]) => module.export(member.as_symbol()?)?.get(),
                    (_, [member]) => self.library.packages.named(&node.head)?.export(member.as_symbol()?)?.get(),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The end of a chain of names, with the last name of the chain.
    pub(super) fn follow(&self, value: &Value) -> (Value, Option<Value>) {
        self.follow_below(value, 0)
    }

    fn follow_below(&self, value: &Value, depth: usize) -> (Value, Option<Value>) {
        let mut name = value.clone();
        for _ in 0..LONGEST_CHAIN {
            match self.stored_below(&name, depth) {
                Some(next) if next.is_name() => name = next,
                held => return (name, held),
            }
        }
        (name, None)
    }

    fn container(&self, value: &Value, depth: usize) -> Value {
        let (name, held) = self.follow_below(value, depth);
        held.unwrap_or(name)
    }

    /// The table, procedure or module behind a name; any other value as it is.
    #[inline]
    pub fn look_through(&self, value: &Value) -> Value {
        if value.is_name() { self.look_through_name(value) } else { value.quick_clone() }
    }

    fn look_through_name(&self, name: &Value) -> Value {
        let held = match self.stored(name) {
            Some(next) if next.is_name() => self.follow(&next).1,
            held => held,
        };
        held.filter(Value::stays_behind_its_name).unwrap_or_else(|| name.clone())
    }

    /// Evaluates to a name, as the left side of `:=` does: only indices and the right side of `||` are evaluated.
    pub fn evaluate_to_name(&mut self, code: &Code) -> Result<Value> {
        match code {
            Code::Variable(variable) => self.variable_name(variable),
            Code::Index(index) if matches!(index.head, Code::Invocation(Invocation::Arguments | Invocation::Rest)) => {
                self.evaluate_code(code)
            }
            Code::Index(index) => {
                Ok(Value::indexed(self.evaluate_to_name(&index.head)?, self.evaluate_all(&index.arguments)?))
            }
            Code::Call(call) if is_call_of(&call.head, "cat") => {
                let parts = self.evaluate_all(&call.arguments)?;
                concatenate(&parts)
            }
            Code::Call(call) if is_call_of(&call.head, "evaln") => self.evaluate_code(code),
            Code::Call(call) => {
                Ok(Value::call(self.evaluate_to_name(&call.head)?, self.evaluate_all(&call.arguments)?))
            }
            Code::Binary(BinaryOp::Concatenate, sides) => {
                concatenate(&[self.evaluate_to_name(&sides[0])?, self.evaluate_code(&sides[1])?])
            }
            Code::Member(module, name) => {
                let module = self.evaluate_code(module)?;
                match &self.look_through(&module) {
                    Value::Module(own) if let Some(cell) = own.variable(*name) => Ok(Value::Local(cell.clone())),
                    _ => self.member(&module, *name),
                }
            }
            Code::Sequence(items) => {
                Ok(Value::sequence(items.iter().map(|item| self.evaluate_to_name(item)).try_vec()?))
            }
            Code::Quote(inner) => self.evaluate_to_name(inner),
            Code::Deep(inner) => deep(|| self.evaluate_to_name(&inner.0)),
            _ => self.evaluate_code(code),
        }
    }

    /// The value of `'code'`.
    pub fn quote(&mut self, code: &Code) -> Result<Value> {
        expr::quote(code, self)
    }
}

fn is_call_of(head: &Code, name: &str) -> bool {
    matches!(head, Code::Variable(Variable::Global(own) | Variable::Library(own)) if own.text() == name)
}

impl Activation for Interpreter {
    fn name_of(&mut self, variable: &Variable) -> Result<Value> {
        self.variable_name(variable)
    }

    fn invocation(&mut self, query: Invocation) -> Result<Value> {
        Ok(self.describe_call(query))
    }

    fn instantiate(&mut self, code: &Code) -> Result<Value> {
        self.evaluate_code(code)
    }
}

/// The texts that one operand of `||` or `cat` stands for; `None` while that is unknown.
fn spellings(part: &Value) -> Result<Option<Vec<String>>> {
    if let Some((low, high)) = part.as_range() {
        let Ok(steps) = super::Steps::new(low, high, &Value::ONE) else { return Ok(None) };
        limits::check_items("the sequence", steps.size().unwrap_or(u128::MAX), 100)?;
        return steps.map(|step| Ok(spellings(&step?)?.and_then(|mut texts| texts.pop()))).collect();
    }
    limits::check_text(part.as_sequence().iter().filter_map(Value::as_text).map(str::len))?;
    let spelling = |item: &Value| match item.as_text() {
        Some(text) => Some(text.to_owned()),
        None => item.as_integer().map(|number| number.to_string()),
    };
    Ok(part.as_sequence().iter().map(spelling).collect())
}

/// The texts joined, if each part is a text or a machine integer.
pub(super) fn plain_spelling(parts: &[Value]) -> Result<Option<String>> {
    const LONGEST_INTEGER: usize = 20;
    let length = |part: &Value| part.as_text().map(str::len).or_else(|| part.as_i64().map(|_| LONGEST_INTEGER));
    let Some(length) = parts.iter().map(length).sum() else { return Ok(None) };
    limits::check_text([length])?;
    let mut text = String::with_capacity(length);
    for part in parts {
        match part {
            Value::Int(word) => text.push_str(&word.to_string()),
            _ => text.push_str(part.as_text().unwrap_or_default()),
        }
    }
    Ok(Some(text))
}

/// Joins texts into a string if the first is one, and otherwise into a global name, not evaluated.
/// A range or a sequence among them gives a sequence.
pub fn concatenate(parts: &[Value]) -> Result<Value> {
    let makes_string =
        |first: &Value| matches!(first.as_range().map_or(first, |range| range.0).as_sequence(), [Value::String(_), ..]);
    let make = if parts.first().is_none_or(makes_string) {
        |text: String| Value::string(text)
    } else {
        |text: String| Value::symbol(&text)
    };
    if let Some(text) = plain_spelling(parts)? {
        return Ok(make(text));
    }
    let mut texts = vec![String::new()];
    for (position, part) in parts.iter().enumerate() {
        match spellings(part)?.as_deref() {
            Some([]) if part.is_null() => {}
            Some([only]) => {
                limits::reserve(texts.len() * only.len() * 3)?;
                texts.iter_mut().for_each(|text| text.push_str(only));
            }
            Some(endings) => {
                limits::check_items("the sequence", texts.len() as u128 * endings.len() as u128, 100)?;
                let bytes = |texts: &[String]| texts.iter().map(String::len).sum::<usize>();
                limits::check_text([bytes(&texts) * endings.len(), bytes(endings) * texts.len()])?;
                texts =
                    texts.iter().flat_map(|text| endings.iter().map(move |ending| format!("{text}{ending}"))).collect();
            }
            None if position == 0 && parts.len() == 1 => {
                return Err(Error::new("cannot make a name of %1", [part.clone()]));
            }
            None => {
                let start = if position == 0 { part.clone() } else { Value::sequence(texts.into_iter().map(make)) };
                let rest = parts[position.max(1)..].iter().cloned();
                return Ok(rest.fold(start, |left, right| Value::form(Operator::Concat, [left, right])));
            }
        }
    }
    Ok(Value::sequence(texts.into_iter().map(make)))
}
