//! Evaluation with some locals standing for numbers, as random variables do at an outcome.
//!
//! Assigning to such a local would not do, since locals and entries evaluate only one level. So the number is put into
//! every variable, table and array that the expression leads to, and afterwards each gets back what it held.

use super::Interpreter;
use crate::expr::code::{Code, Template, Variable};
use crate::expr::{Error, Operator, Procedure, Result, Substitution, Symbol, Value};
use crate::limits::{self, deep};
use crate::syntax::BinaryOp;
use rustc_hash::FxHashSet;

/// A name, table or array, with its keys and entries.
struct Holder {
    place: Value,
    entries: Vec<(Value, Value)>,
    /// The positions of the entries that change with the outcome.
    varying: Vec<usize>,
    /// It holds remembered results that are found anew at each outcome.
    is_emptied: bool,
}

impl Interpreter {
    /// The parts of `start`, and of whatever its names, containers and procedures hold. `skipped` is not entered.
    pub fn reached_from(&self, start: &Value, skipped: Option<&Value>) -> Vec<Value> {
        let (mut pending, mut found) = (vec![start.clone()], Vec::new());
        let mut seen = FxHashSet::from_iter(skipped.cloned());
        while let Some(value) = pending.pop() {
            if !seen.insert(value.clone()) {
                continue;
            }
            pending.extend(self.entries_of(&value).into_iter().map(|entry| entry.1));
            match &value {
                Value::Procedure(procedure) => {
                    pending.extend(mentioned_by(procedure));
                    pending.extend(procedure.remembered.get().cloned().map(Value::Table));
                }
                Value::Module(module) if module.package.is_none() => {
                    pending.extend(module.exports.iter().chain(&module.locals).cloned().map(Value::Local));
                }
                // A name that is put together may be any global.
                _ if matches!(value.as_text(), Some("cat" | "parse" | "nprintf"))
                    || value.as_binary(Operator::Concat).is_some() =>
                {
                    let is_assigned = |name: &_| self.assigned_global(*name).is_some();
                    pending.extend(self.global_names().into_iter().filter(is_assigned).map(Value::Symbol));
                }
                _ => {}
            }
            value.for_each_part(|part| pending.push(part.clone()));
            found.push(value);
        }
        found
    }

    /// For each point, which is a list of values for the variables, the list of what `value` evaluates to there. An empty
    /// point leaves them names, and gives `FAIL` for an error. All points draw the same random numbers.
    pub fn evaluate_at_outcomes(&mut self, value: &Value, variables: &[Value], points: &[Value]) -> Result<Value> {
        let (holders, random) = (self.holders(value, variables)?, self.random.clone());
        let mut results = Vec::new();
        for point in points {
            limits::poll()?;
            let point = Vec::from_iter(variables.iter().cloned().zip(point.as_list().unwrap_or_default().to_vec()));
            self.random = random.clone();
            let frame = std::mem::take(&mut self.frame);
            let outcome = self.evaluate_at_outcome(value, &point, &holders);
            self.frame = frame;
            for holder in &holders {
                if self.entries_of(&holder.place) != holder.entries {
                    self.refill(&holder.place, &holder.entries);
                }
            }
            results.push(match outcome {
                Err(error) if point.is_empty() && error.is_recoverable() => Value::FAIL,
                outcome => outcome?.into_list(),
            });
        }
        Ok(Value::list(results))
    }

    /// For an operation on how a value is written. At an outcome, a number may be what has become of `X` in
    /// `subs(X = 2, e)`, or of `X + Y` in `op(X + Y)`.
    #[inline]
    pub fn refuse_outcome(&self, operand: &Value) -> Result<()> {
        if operand.is_numeric() { self.refuse_at_outcome() } else { Ok(()) }
    }

    #[cold]
    fn refuse_at_outcome(&self) -> Result<()> {
        if !self.runs_library_code() && self.global(Symbol::new("_EnvAtOutcome")).is_some() {
            return Err(Error::text("an event may not substitute for a number, or take one apart"));
        }
        Ok(())
    }

    fn evaluate_at_outcome(&mut self, value: &Value, point: &[(Value, Value)], holders: &[Holder]) -> Result<Value> {
        for holder in holders {
            if holder.is_emptied {
                self.refill(&holder.place, &[]);
            } else if !holder.varying.is_empty() && !point.is_empty() {
                let mut entries = holder.entries.clone();
                for &position in &holder.varying {
                    let entry = &mut entries[position].1;
                    *entry = put(point, entry)?;
                    // A global is evaluated when it is read.
                    if !matches!(holder.place, Value::Symbol(_)) {
                        *entry = self.evaluate(entry)?;
                    }
                }
                self.refill(&holder.place, &entries);
            }
        }
        let outcome = self.evaluate(&put(point, value)?)?;
        let is_resized =
            |holder: &Holder| matches!(&holder.place, Value::Array(own) if own.len() != holder.entries.len());
        if holders.iter().any(is_resized) {
            return Err(Error::text("an event may not change the size of an array"));
        }
        Ok(outcome)
    }

    fn holders(&self, value: &Value, variables: &[Value]) -> Result<Vec<Holder>> {
        let reached = self.reached_from(value, None);
        let (mut stale, mut lasting) = (Vec::new(), Vec::new());
        for own in &reached {
            if let Value::Procedure(procedure) = own
                && procedure.template().is_some_and(|template| template.remembers)
            {
                let table = Value::Table(procedure.remember_table().clone());
                if !self.reached_from(own, Some(&table)).iter().any(|part| variables.contains(part)) {
                    lasting.push(table);
                } else if !procedure.was_given_results.get() {
                    stale.push(table);
                }
            }
        }
        let mut holders = Vec::new();
        // The search is repeated, to find the remember tables that have just been made.
        for place in self.reached_from(value, None) {
            let is_place = match &place {
                Value::Symbol(name) => self.global(*name).is_none() || self.assigned_global(*name).is_some(),
                own => matches!(own, Value::Local(_) | Value::Table(_) | Value::Array(_)),
            };
            let entries = self.entries_of(&place);
            let varying = Vec::from_iter((0..entries.len()).filter(|&at| holds(&entries[at].1, variables)));
            let is_remembered = stale.contains(&place) || lasting.contains(&place);
            if !is_remembered && entries.iter().any(|entry| holds(&entry.0, variables)) {
                return Err(Error::text("a table that is indexed by random variables needs their names"));
            }
            // What does not depend on the outcome stays remembered.
            if is_place && !(varying.is_empty() && lasting.contains(&place)) {
                holders.push(Holder { is_emptied: stale.contains(&place), place, entries, varying });
            }
        }
        Ok(holders)
    }

    fn entries_of(&self, place: &Value) -> Vec<(Value, Value)> {
        let held = match place {
            Value::Symbol(name) => self.assigned_global(*name).cloned(),
            Value::Local(cell) => cell.get(),
            Value::Table(table) => return table.pairs(),
            Value::Array(array) => return array.entries().into_iter().map(|entry| (Value::Null, entry)).collect(),
            _ => None,
        };
        Vec::from_iter(held.map(|held| (Value::Null, held)))
    }

    fn refill(&mut self, place: &Value, entries: &[(Value, Value)]) {
        let held = entries.first().map(|entry| entry.1.clone());
        self.epoch += 1;
        match place {
            Value::Symbol(name) => {
                self.global_mut(*name);
                self.replace_global(*name, held, false);
            }
            Value::Local(cell) => drop(self.set_cell(cell, held)),
            Value::Table(table) => table.refill(entries),
            Value::Array(array) => {
                (0..array.len()).zip(entries).for_each(|(offset, entry)| drop(array.set_at(offset, entry.1.clone())));
            }
            _ => {}
        }
    }
}

/// What a procedure has captured, and the free names and constants of its code.
fn mentioned_by(procedure: &Procedure) -> Vec<Value> {
    let mut found = procedure.captured.clone();
    if let Some(template) = procedure.template() {
        Template::clone(template).rewrite(&mut |code| match code {
            Code::Variable(Variable::Global(name) | Variable::Bound(_, name)) => found.push((*name).into()),
            Code::Variable(Variable::Cell(cell)) => found.push(Value::Local(cell.clone())),
            Code::Constant(value) => found.push(value.clone()),
            Code::Binary(BinaryOp::Concatenate, _) => found.push(Value::symbol("cat")),
            _ => {}
        });
    }
    found
}

/// Is one of the variables in the value itself, and not merely behind a name or in a container?
fn holds(value: &Value, variables: &[Value]) -> bool {
    value.any(|part| match part {
        Value::Procedure(procedure) => mentioned_by(procedure).iter().any(|own| deep(|| holds(own, variables))),
        Value::Local(_) => variables.contains(part),
        _ => false,
    })
}

/// The value at the point. Its containers, and its procedures that do not change, stay the same objects.
fn put(point: &[(Value, Value)], value: &Value) -> Result<Value> {
    let (mut pairs, mut objects) = (point.to_vec(), Vec::new());
    value.any(|part| {
        objects.extend(matches!(part, Value::Procedure(_) | Value::Table(_) | Value::Array(_)).then(|| part.clone()));
        false
    });
    for object in objects {
        let mut changes = Vec::new();
        if let Value::Procedure(procedure) = &object {
            for part in mentioned_by(procedure) {
                let changed = deep(|| put(point, &part))?;
                changes.extend((changed != part).then_some((part, changed)));
            }
        }
        let changed = if changes.is_empty() { object.clone() } else { Substitution::new(changes).apply(&object)? };
        pairs.push((object, changed));
    }
    Substitution::new(pairs).apply_to_free(value)
}
