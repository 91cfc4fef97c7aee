//! Loops, and the stepping that `seq`, `add` and `mul` share with them.

use super::Interpreter;
use super::statements::Flow;
use crate::expr::code::{Code, Iteration, Loop, Variable};
use crate::expr::{self, Error, Result, Value, compare_numbers};
use crate::limits::Arrange;
use std::cmp::Ordering;

/// The numbers or characters from one value to another.
pub struct Steps {
    next: Value,
    last: Value,
    step: Value,
    /// How the next value compares with the last once it is past it.
    past: Ordering,
    of_characters: bool,
    /// A machine integer is past `last` just when it is past this one.
    last_word: Option<i64>,
}

fn code_point(value: &Value) -> Option<Value> {
    let Value::String(text) = value else { return None };
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none()).map(|character| u32::from(character).into())
}

fn character(code_point: &Value) -> Value {
    Value::string(
        code_point.as_i64().and_then(|code| char::from_u32(code as u32)).map(String::from).unwrap_or_default(),
    )
}

impl Steps {
    #[inline(always)]
    pub fn new(first: &Value, last: &Value, step: &Value) -> Result<Self> {
        let (&Value::Int(first), &Value::Int(last), &Value::Int(step)) = (first, last, step) else {
            return Self::of_any_values(first, last, step);
        };
        let past = if step < 0 { Ordering::Less } else { Ordering::Greater };
        Ok(Self {
            next: first.into(),
            last: last.into(),
            step: step.into(),
            past,
            of_characters: false,
            last_word: Some(last),
        })
    }

    fn of_any_values(first: &Value, last: &Value, step: &Value) -> Result<Self> {
        let of_characters = code_point(first).is_some();
        let number = |value: &Value, what: &str| {
            let number = code_point(value).filter(|_| of_characters).unwrap_or_else(|| value.clone());
            match number.is_numeric() || what == "final" && number.infinite_sign().is_some() {
                true => Ok(number),
                false => Err(Error::text(format!("{what} value in for loop must be numeric or character"))),
            }
        };
        let past = match step.numeric_sign() {
            Some(-1) => Ordering::Less,
            Some(_) => Ordering::Greater,
            None => return Err(Error::text("increment of for loop must be numeric")),
        };
        let (next, last) = (number(first, "initial")?, number(last, "final")?);
        let last_word = match (&last, last.infinite_sign(), past) {
            (_, Some(1), Ordering::Greater) => Some(i64::MAX),
            (_, Some(-1), Ordering::Less) => Some(i64::MIN),
            (Value::Fraction(last), _, Ordering::Greater) => last.floor().to_i64(),
            _ => last.as_i64(),
        };
        Ok(Self { next, last, step: step.clone(), past, of_characters, last_word })
    }

    /// How many steps are left; `None` if they never end.
    pub fn size(&self) -> Option<u128> {
        if self.is_past() {
            return Some(0);
        }
        if let (Value::Int(next), Value::Int(last), Value::Int(step)) = (&self.next, &self.last, &self.step) {
            return last.abs_diff(*next).checked_div(step.unsigned_abs()).map(|steps| u128::from(steps) + 1);
        }
        let quotient = match self.last.sub(&self.next).and_then(|distance| distance.div(&self.step)).ok()? {
            Value::Float(quotient) => quotient.to_rational().ok()?,
            quotient => quotient.as_rational()?,
        };
        Some(quotient.floor().to_usize().map_or(u128::MAX, |steps| steps as u128 + 1))
    }

    #[inline(always)]
    fn is_past(&self) -> bool {
        match (&self.next, self.last_word) {
            (Value::Int(next), Some(last)) => next.cmp(&last) == self.past,
            _ => compare_numbers(&self.next, &self.last) == Some(self.past),
        }
    }

    #[inline(always)]
    fn current(&self) -> Value {
        if self.of_characters { character(&self.next) } else { self.next.quick_clone() }
    }

    #[inline(always)]
    fn advance(&mut self) -> Result<()> {
        match (&mut self.next, &self.step) {
            (Value::Int(next), Value::Int(step)) if let Some(sum) = next.checked_add(*step) => *next = sum,
            _ => self.next = self.next.add(&self.step)?,
        }
        Ok(())
    }
}

impl Iterator for Steps {
    type Item = Result<Value>;

    #[inline(always)]
    fn next(&mut self) -> Option<Result<Value>> {
        if self.is_past() {
            return None;
        }
        let current = self.current();
        Some(self.advance().map(|()| current))
    }
}

/// The procedures that a module's `ModuleIterator` gives.
pub struct Cursor {
    has_next: Value,
    get_next: Value,
}

impl Cursor {
    /// `None` unless `container` is a module with such a procedure.
    pub fn open(interpreter: &mut Interpreter, container: &Value) -> Result<Option<Self>> {
        let held = interpreter.look_through(container);
        let Value::Module(module) = &held else { return Ok(None) };
        let Some(method) = module.method("ModuleIterator") else { return Ok(None) };
        let result = interpreter.call_method(&method, &held)?;
        match result.as_sequence() {
            [has_next, get_next] => Ok(Some(Self { has_next: has_next.clone(), get_next: get_next.clone() })),
            _ => Err(Error::new("ModuleIterator must return two procedures, but returned [%1]", [result])),
        }
    }

    /// The next item. Its index is assigned to `key`, if the module knows one.
    pub fn advance(&self, interpreter: &mut Interpreter, key: Option<Value>) -> Result<Option<Value>> {
        let verdict = interpreter.call(&self.has_next, &[])?;
        interpreter.is_true(&verdict)?.then(|| interpreter.call(&self.get_next, key.as_slice())).transpose()
    }

    /// An item that is to outlast its round. An iterator may show all its items in one array.
    pub fn kept(item: Value) -> Value {
        if let Value::Array(array) = &item { array.duplicate() } else { item }
    }

    /// The list of all the items. `None` unless `container` is a module with a `ModuleIterator`.
    pub fn list(interpreter: &mut Interpreter, container: &Value) -> Result<Option<Value>> {
        let Some(cursor) = Self::open(interpreter, container)? else { return Ok(None) };
        let mut items = expr::ItemsBuilder::with_capacity(0)?;
        while let Some(item) = cursor.advance(interpreter, None)? {
            interpreter.watch.poll()?;
            items.push(Self::kept(item))?;
        }
        Ok(Some(items.into_list()))
    }
}

impl Interpreter {
    #[inline(never)]
    pub(super) fn run_loop(&mut self, repetition: &Loop, last: &mut Value, echo: i64) -> Result<Flow> {
        let flow = match &repetition.iteration {
            Iteration::Count { from, by, to } => {
                let (from, by) = (self.loop_bound(from)?, self.loop_bound(by)?);
                let to = match to {
                    None if by.numeric_sign() == Some(-1) => Value::INFINITY.neg()?,
                    None => Value::INFINITY,
                    _ => self.loop_bound(to)?,
                };
                let mut steps = Steps::new(&from, &to, &by)?;
                from.discard();
                by.discard();
                to.discard();
                self.count(repetition, &mut steps, last, echo)?
            }
            Iteration::In(code) => {
                let container = self.evaluate_code(code)?;
                self.visit(repetition, &container, last, echo)?
            }
        };
        Ok(flow.after_loop())
    }

    #[inline(always)]
    fn loop_bound(&mut self, code: &Option<Code>) -> Result<Value> {
        match code {
            Some(code) => self.evaluate_argument(code),
            None => Ok(Value::ONE),
        }
    }

    #[inline(always)]
    fn count(&mut self, repetition: &Loop, steps: &mut Steps, last: &mut Value, echo: i64) -> Result<Flow> {
        let counter = repetition.variables.first();
        loop {
            if let Some(counter) = counter {
                self.assign_to_code(counter, steps.current())?;
            }
            if steps.is_past() {
                return Ok(Flow::NORMAL);
            }
            match self.run_round(repetition, last, echo)? {
                Flow::NORMAL | Flow::NEXT => {}
                flow => return Ok(flow),
            }
            if let Some(counter) = counter
                && self.word_at_hand(counter).is_none_or(|word| steps.next.as_i64() != Some(word))
            {
                self.go_on_from(counter, steps)?;
            }
            steps.advance()?;
        }
    }

    /// The body may have changed the counter.
    #[inline(never)]
    fn go_on_from(&mut self, counter: &Code, steps: &mut Steps) -> Result<()> {
        let name = self.evaluate_to_name(counter)?;
        match self.stored(&name).unwrap_or(name) {
            number if number.is_numeric() => steps.next = number,
            other => steps.next = Steps::new(&other, &steps.last, &steps.step)?.next,
        }
        Ok(())
    }

    #[inline(never)]
    fn visit(&mut self, repetition: &Loop, container: &Value, last: &mut Value, echo: i64) -> Result<Flow> {
        if let Some(cursor) = Cursor::open(self, container)? {
            return self.follow_cursor(repetition, &cursor, last, echo);
        }
        let (items, pairs) = match (&repetition.variables[..], &self.look_through(container)) {
            ([_, _], held @ (Value::Table(_) | Value::Array(_))) => {
                let mut pairs = held.indexed_entries().unwrap_or_default();
                if matches!(held, Value::Array(array) if array.bounds().len() == 2) {
                    pairs.arrange_by(|a, b| a.0.as_sequence()[1].cmp(&b.0.as_sequence()[1]));
                }
                (Value::Null, pairs)
            }
            _ => (self.items_to_visit(container)?, Vec::new()),
        };
        let items = items.as_sequence();
        for position in 0..items.len().max(pairs.len()) {
            if let [key, _] = &repetition.variables[..] {
                self.assign_to_code(key, pairs.get(position).map_or((position + 1).into(), |pair| pair.0.clone()))?;
            }
            if let Some(variable) = repetition.variables.last() {
                self.assign_to_code(variable, items.get(position).unwrap_or_else(|| &pairs[position].1).quick_clone())?;
            }
            match self.run_round(repetition, last, echo)? {
                Flow::NORMAL | Flow::NEXT => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::NORMAL)
    }

    #[inline(never)]
    fn follow_cursor(&mut self, repetition: &Loop, cursor: &Cursor, last: &mut Value, echo: i64) -> Result<Flow> {
        for position in 1i64.. {
            let key = (repetition.variables.len() == 2).then(|| Value::fresh_name("index"));
            let Some(item) = cursor.advance(self, key.clone())? else { break };
            if let Some(key) = key {
                self.assign_to_code(&repetition.variables[0], self.stored(&key).unwrap_or(position.into()))?;
            }
            if let Some(variable) = repetition.variables.last() {
                self.assign_to_code(variable, item)?;
            }
            match self.run_round(repetition, last, echo)? {
                Flow::NORMAL | Flow::NEXT => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::NORMAL)
    }

    /// The sequence that `for x in container` runs over.
    pub fn items_to_visit(&self, container: &Value) -> Result<Value> {
        self.refuse_outcome(container)?;
        Ok(match &self.look_through(container) {
            Value::Null | Value::Sequence(_) => container.clone(),
            Value::String(text) => Value::strings(|| text.chars())?,
            Value::Table(table) => {
                Value::sequence(expr::fitting(table.pairs().into_iter().map(|(_, entry)| entry).collect())?)
            }
            Value::Array(array) => Value::sequence(expr::fitting(array.entries_by_column())?),
            Value::Procedure(_) | Value::Module(_) => container.clone(),
            _ => container.contents(),
        })
    }

    #[inline(always)]
    fn run_round(&mut self, repetition: &Loop, last: &mut Value, echo: i64) -> Result<Flow> {
        self.watch.poll()?;
        expr::collect_cycles_if_due();
        if let Some(condition) = &repetition.while_condition
            && !self.condition(condition)?
        {
            return Ok(Flow::BREAK);
        }
        let flow = self.run_block(&repetition.body, last, echo)?;
        match (&repetition.until_condition, flow) {
            (Some(condition), Flow::NORMAL | Flow::NEXT) if self.condition(condition)? => Ok(Flow::BREAK),
            _ => Ok(flow),
        }
    }

    /// Gives `index` each of `values` in turn, calls `visit`, and restores the index at the end.
    #[inline]
    pub fn for_each_index(
        &mut self,
        index: &Code,
        mut values: impl Iterator<Item = Result<Value>>,
        mut visit: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let variable = match index {
            Code::Variable(Variable::Bound(_, name)) => Variable::Global(*name),
            Code::Variable(variable) if !matches!(variable, Variable::CapturedParameter(..)) => variable.clone(),
            _ => match self.evaluate_to_name(index)? {
                Value::Symbol(name) => Variable::Global(name),
                Value::Local(cell) => Variable::Cell(cell),
                name @ Value::Indexed(_) => {
                    let saved = self.stored(&name).unwrap_or_else(|| name.clone());
                    let outcome = values.try_for_each(|value| {
                        self.watch
                            .poll()
                            .map_err(Error::from)
                            .and(self.assign(&name, value?))
                            .and_then(|()| visit(self))
                    });
                    return self.assign(&name, saved).and(outcome);
                }
                other => return Err(Error::new("illegal use of an object as a name: %1", [other])),
            },
        };
        let was_preset = matches!(variable, Variable::Global(name) if self.global_mut(name).is_preset);
        let saved = self.swap_index(&variable, Some(Value::ZERO))?;
        let was_index =
            matches!(variable, Variable::Global(name) if std::mem::replace(&mut self.global_mut(name).is_index, true));
        let outcome = values.try_for_each(|value| {
            self.watch.poll()?;
            let value = value?;
            match self.plain_place(&variable) {
                Some(place) if !value.is_name() => place.replace_with(value),
                _ => self.set_index(&variable, value)?,
            }
            visit(self)
        });
        self.swap_index(&variable, saved)?;
        if let Variable::Global(name) = variable {
            let global = self.global_mut(name);
            (global.is_preset, global.is_index) = (was_preset, was_index);
        }
        outcome
    }

    #[inline(never)]
    fn set_index(&mut self, variable: &Variable, value: Value) -> Result<()> {
        let is_itself = value.as_symbol() == Some(variable.name()) && self.variable_name(variable)? == value;
        self.swap_index(variable, (!is_itself).then_some(value)).map(drop)
    }

    /// A parameter may serve as an index, since it gets its value back.
    #[inline]
    fn swap_index(&mut self, variable: &Variable, value: Option<Value>) -> Result<Option<Value>> {
        match (variable, value) {
            (Variable::Parameter(position, _), Some(value)) => {
                Ok(Some(std::mem::replace(&mut self.arguments[self.frame.parameters + position], value)))
            }
            (_, value) => self.set_variable(variable, value),
        }
    }
}
