//! Indexing: `L[i]`, `L[i..j]`, `T[k]`.

use super::Interpreter;
use super::variables::Slot;
use crate::expr::code::{Applied, Code, Invocation, Variable};
use crate::expr::{self, Error, Result, Table, Text, Value};
use crate::limits::TryVec;
use std::ops::Range;

fn invalid_subscript() -> Error {
    Error::text("invalid subscript selector")
}

/// Where item number `index` lies among `length` items: 1 is the first, and -1 the last.
#[inline]
pub fn item_position(index: i64, length: usize) -> Option<usize> {
    let position = if index < 0 { index + length as i64 } else { index - 1 };
    usize::try_from(position).ok().filter(|&position| position < length)
}

/// The items `low..high`. The range may be empty by one, and an end may be NULL.
pub fn item_span(low: &Value, high: &Value, length: usize) -> Option<Range<usize>> {
    let end = |end: &Value, open: i64| {
        let index = if end.is_null() { open } else { end.as_i64()? };
        usize::try_from(if index < 0 { index + 1 + length as i64 } else { index }).ok()
    };
    let (first, last) = (end(low, 1)?, end(high, -1)?);
    (1 <= first && first <= last + 1 && last <= length).then(|| first - 1..last)
}

/// Can this index still turn into a number?
fn is_pending(index: &Value) -> bool {
    match index.as_range() {
        Some((low, high)) => is_pending(low) || is_pending(high),
        None => {
            !index.is_numeric() && !matches!(index, Value::Null | Value::String(_) | Value::Set(_) | Value::List(_))
        }
    }
}

fn select_items(container: &Value, items: &[Value], index: &Value) -> Result<Value> {
    let item = |index: &Value| Some(items[item_position(index.as_i64()?, items.len())?].clone());
    let selected = match index {
        Value::List(indices) => {
            indices.iter().map(item).collect::<Option<_>>().map(|chosen| container.same_container(chosen))
        }
        _ if let Some((low, high)) = index.as_range() => {
            item_span(low, high, items.len()).map(|span| match container {
                Value::Set(_) => Value::sorted_set(items[span].to_vec()),
                Value::List(_) => Value::sequence_of(&items[span]).into_list(),
                _ => Value::sequence_of(&items[span]),
            })
        }
        _ => item(index),
    };
    selected.ok_or_else(invalid_subscript)
}

/// Indices past the end of a string give less text, not an error.
fn select_text(text: &Text, index: &Value) -> Result<Value> {
    let length = text.characters();
    let end = |end: &Value, open: i64| {
        let index = if end.is_null() { Some(open) } else { end.as_i64() }.ok_or_else(invalid_subscript)?;
        Ok::<_, Error>(if index < 0 { index + 1 + length as i64 } else { index })
    };
    let (low, high) = index.as_range().unwrap_or((index, index));
    let (skipped, last) =
        (end(low, 1)?.clamp(1, length as i64 + 1) as usize - 1, end(high, -1)?.clamp(0, length as i64) as usize);
    Ok(Value::string(text.part(skipped..last.max(skipped))))
}

/// The item of a list, set or sequence that one machine integer picks.
#[inline(always)]
fn item(container: &Value, index: i64) -> Option<&Value> {
    let (Value::List(items) | Value::Set(items) | Value::Sequence(items)) = container else { return None };
    let items: &[Value] = items;
    items.get(item_position(index, items.len())?)
}

/// The one item or entry that the indices pick, not evaluated; `None` for anything less plain.
#[inline(always)]
pub(super) fn plain_entry(container: &Value, indices: &[Value]) -> Option<Value> {
    match (container, indices) {
        (Value::Table(table), _) => table.get(indices),
        (Value::Array(array), _) => array.plain_offset(indices, expr::Brackets::Square).map(|offset| array.at(offset)),
        (_, [Value::Int(index)]) => item(container, *index).map(Value::quick_clone),
        (_, [Value::Int(row), Value::Int(column)]) => item(item(container, *row)?, *column).map(Value::quick_clone),
        _ => None,
    }
}

impl Interpreter {
    #[inline(never)]
    pub(super) fn evaluate_index(&mut self, index: &Applied) -> Result<Value> {
        let container = match &index.head {
            Code::Index(row) => self.value_at_hand(&row.head).and_then(|rows| self.item_at_hand(rows, row)),
            head => self.value_at_hand(head),
        };
        match container.and_then(|container| self.item_at_hand(container, index)) {
            Some(item) => Ok(item.quick_clone()),
            None => self.select_with_code(index),
        }
    }

    /// What a variable holds, if that is quick to find and needs no evaluation.
    #[inline(always)]
    fn value_at_hand(&self, code: &Code) -> Option<&Value> {
        match code {
            Code::Variable(Variable::Parameter(position, _)) => self.arguments.get(self.frame.parameters + position),
            Code::Variable(Variable::Local(position, _)) => match self.slots.get(self.frame.locals + position)? {
                Slot::Value(value) => Some(value),
                _ => None,
            },
            Code::Variable(Variable::Global(name)) => self.global(*name).filter(|value| value.stamp() >= self.epoch),
            _ => None,
        }
    }

    #[inline(always)]
    fn item_at_hand<'a>(&self, container: &'a Value, index: &Applied) -> Option<&'a Value> {
        match (container, &index.arguments[..]) {
            (Value::List(_) | Value::Set(_), [only]) => item(container, self.word_nearby(only)?),
            _ => None,
        }
    }

    #[inline(never)]
    fn select_with_code(&mut self, index: &Applied) -> Result<Value> {
        let selected = self.with_values(
            &index.arguments,
            #[inline(always)]
            |this, indices| match &index.head {
                Code::Variable(variable) => this.select_from_variable(variable, indices),
                head => this.select_from_code(head, indices),
            },
        );
        match selected {
            Ok(Value::Int(word)) => Ok(Value::Int(word)),
            selected => selected.map_err(|error| self.place(error, index.span)),
        }
    }

    /// Selects before it evaluates, so that reading one item never costs the length of a list.
    #[inline(always)]
    pub(super) fn select_from_variable(&mut self, variable: &Variable, indices: &[Value]) -> Result<Value> {
        match self.entry_of_variable(variable, indices) {
            Some(entry @ Value::Int(_)) => Ok(entry),
            Some(entry) if !entry.stays_behind_its_name() => {
                if variable.is_global() {
                    self.evaluate(&entry)
                } else {
                    Ok(entry)
                }
            }
            _ => {
                let head = self.read_variable(variable)?;
                self.select(&head, indices, variable.is_global())
            }
        }
    }

    #[inline(always)]
    fn entry_of_variable(&self, variable: &Variable, indices: &[Value]) -> Option<Value> {
        self.look_at(variable, |held| match (held, indices) {
            (Value::List(_), [_]) | (Value::Table(_) | Value::Array(_), _) => plain_entry(held, indices),
            // Evaluation may reorder the members.
            _ if variable.is_global() && held.stamp() < self.epoch => None,
            _ => plain_entry(held, indices),
        })
    }

    #[inline(never)]
    fn select_from_code(&mut self, head: &Code, indices: &[Value]) -> Result<Value> {
        let head = match head {
            Code::Invocation(query @ (Invocation::Arguments | Invocation::Rest)) => {
                return self.select_arguments(*query, indices);
            }
            Code::Invocation(query @ (Invocation::Parameters | Invocation::Options)) => {
                return self.select_declared(*query, indices);
            }
            Code::Index(row) if let Code::Variable(variable) = &row.head => {
                let found = self.with_values(&row.arguments, |this, first| this.row(variable, first, indices));
                found.map_err(|error| self.place(error, row.span))?
            }
            _ => self.evaluate_code(head)?,
        };
        match plain_entry(&head, indices) {
            Some(entry) if !entry.stays_behind_its_name() => Ok(entry),
            _ => self.select(&head, indices, false),
        }
    }

    /// `variable[first]`, which `indices` will select from. A table comes as itself where its name would give the same.
    fn row(&mut self, variable: &Variable, first: &[Value], indices: &[Value]) -> Result<Value> {
        let is_ready = |entry: Value| {
            if variable.is_global() { entry.stamp() >= self.epoch } else { !entry.stays_behind_its_name() }
        };
        match self.entry_of_variable(variable, first) {
            Some(Value::Table(table)) if table.get(indices).is_some_and(is_ready) => Ok(Value::Table(table)),
            Some(row) if row.stamp() >= self.epoch => Ok(row),
            _ => self.select_from_variable(variable, first),
        }
    }

    /// `args[indices]`, which counts arguments even if there is just one.
    fn select_arguments(&mut self, query: Invocation, indices: &[Value]) -> Result<Value> {
        let arguments = self.passed(query);
        if let [Value::Int(index)] = indices {
            return item_position(*index, arguments.len())
                .map(|at| arguments[at].clone())
                .ok_or_else(invalid_subscript);
        }
        let arguments = self.describe_call(query);
        if indices.first().is_some_and(is_pending) {
            return Ok(expr::selection_of_arguments(arguments, indices));
        }
        let selected = self.select(&arguments.into_list(), indices, false)?;
        Ok(if expr::selects_several(indices) { selected.contents() } else { selected })
    }

    /// `head[indices]`. An entry of a table or array is evaluated if `fully` is set or the table has a global name.
    pub fn select(&mut self, head: &Value, indices: &[Value], fully: bool) -> Result<Value> {
        let waiting = || Ok(Value::indexed(head.clone(), indices.iter().cloned()));
        let (first, rest) = match (&self.look_through(head), indices) {
            (Value::Table(table), _) => {
                return self.select_entry(head, table, indices, fully)?.map_or_else(waiting, Ok);
            }
            (Value::Array(array), _) => {
                let entry = array.select(indices, expr::Brackets::Square)?;
                return if fully { self.evaluate(&entry) } else { Ok(entry) };
            }
            (object @ Value::Module(_), _)
                if object.is_object()
                    && let Some(entry) =
                        self.ask(object, "?[]", &[], &[object.clone(), Value::list(indices.to_vec())]) =>
            {
                return entry;
            }
            (Value::Module(module), [member])
                if let Some(name) = self.short_name(member).as_text().map(expr::Symbol::new)
                    && (module.package.is_none() || module.export(name).is_some()) =>
            {
                return self.member(head, name);
            }
            (Value::List(_) | Value::Set(_), []) => return Ok(head.contents()),
            (Value::Sequence(_), []) => return Ok(head.clone()),
            (_, [first, ..]) if is_pending(first) => return waiting(),
            (Value::List(items) | Value::Set(items) | Value::Sequence(items), [first, rest @ ..]) => {
                (select_items(head, items, first)?, rest)
            }
            (Value::String(text), [first, rest @ ..]) => (select_text(text, first)?, rest),
            (Value::Null, [index]) if index.as_range().is_some_and(|(low, high)| item_span(low, high, 0).is_some()) => {
                return Ok(Value::Null);
            }
            (Value::Null, _) => return Err(invalid_subscript()),
            _ => return waiting(),
        };
        match (&first, rest) {
            (_, []) => Ok(first),
            (Value::List(rows), _) if !indices[0].is_integer() => {
                Ok(Value::list(rows.iter().map(|row| crate::limits::deep(|| self.select(row, rest, fully))).try_vec()?))
            }
            _ if first.is_numeric() => Err(invalid_subscript()),
            _ => crate::limits::deep(|| self.select(&first, rest, fully)),
        }
    }

    /// `None` where the indexed name evaluates to itself.
    fn select_entry(&mut self, head: &Value, table: &Table, indices: &[Value], fully: bool) -> Result<Option<Value>> {
        let mut root = head;
        while let Value::Indexed(node) = root {
            root = &node.head;
        }
        match table.get(indices) {
            Some(entry) if entry.stays_behind_its_name() => Ok((!head.is_name()).then_some(entry)),
            Some(entry) if entry.stamp() < self.epoch && (fully || matches!(root, Value::Symbol(_))) => {
                self.one_level_down(|this| this.evaluate(&entry)).map(Some)
            }
            Some(entry) => Ok(Some(entry)),
            None => {
                table.check_bounds(indices)?;
                self.entry_by_method(head, table, indices, fully || matches!(root, Value::Symbol(_)))
            }
        }
    }
}
