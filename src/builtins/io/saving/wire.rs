//! Values between two interpreters, as the text of `save`. An object that went one way is the same object when it comes back.

use super::restore::Parts;
use super::write::{self, Numbering, Vet};
use crate::eval::Interpreter;
use crate::expr::{Result, Value};
use crate::limits::Arrange;
use rustc_hash::FxHashSet;

pub type Entries = Vec<(Value, Value)>;

/// One end. It knows the locals, tables, arrays, procedures and modules of the first message by their numbers.
#[derive(Default)]
pub struct Wire {
    numbering: Numbering,
    parts: Parts,
}

impl Wire {
    /// The first message, and the end that sent it.
    pub fn open(interpreter: &Interpreter, value: &Value) -> Result<(Self, String)> {
        let (text, objects) = write::message(interpreter, value, &Numbering::default(), &|_| Ok(()))?;
        Ok((Self::knowing(Parts(objects.into_iter().map(|(number, object)| (number as i64, object)).collect())), text))
    }

    /// The other end, and the value of the first message.
    pub fn accept(interpreter: &mut Interpreter, text: String) -> Result<(Self, Value)> {
        let mut wire = Self::default();
        let value = wire.read(interpreter, text)?;
        wire.parts.0.retain(|_, part| write::serial(part).is_some());
        Ok((Self::knowing(wire.parts), value))
    }

    fn knowing(parts: Parts) -> Self {
        let by_address = parts.0.iter().filter_map(|(&number, object)| Some((object.address()?, number as usize)));
        let last = parts.0.keys().max().map_or(0, |&number| number as usize);
        Self { numbering: Numbering { by_address: by_address.collect(), last }, parts }
    }

    pub fn write(&self, interpreter: &Interpreter, value: &Value, vet: Vet) -> Result<String> {
        Ok(write::message(interpreter, value, &self.numbering, vet)?.0)
    }

    pub fn read(&mut self, interpreter: &mut Interpreter, text: String) -> Result<Value> {
        std::mem::swap(interpreter.state(), &mut self.parts);
        let value = interpreter.run_saved_text(text);
        std::mem::swap(interpreter.state(), &mut self.parts);
        value
    }

    /// The objects of the first message, from the oldest on, each with the keys and entries that it now holds.
    /// A mere cache has `None`.
    pub fn contents(&self) -> Vec<(Value, Option<Entries>)> {
        let mut objects = Vec::from_iter(self.parts.0.values().cloned());
        objects.arrange_by_key(write::serial);
        let caches: FxHashSet<_> = objects.iter().flat_map(caches_of).filter_map(|own| write::serial(&own)).collect();
        let is_cache = |object: &Value| write::serial(object).is_some_and(|serial| caches.contains(&serial));
        let contents = |object: &Value| (!is_cache(object)).then(|| write::contents(object));
        objects.into_iter().map(|object| (object.clone(), contents(&object))).collect()
    }

    /// Those caches, with what they now hold.
    pub fn caches(&self) -> Vec<(Value, Entries)> {
        self.parts.0.values().flat_map(caches_of).map(|cache| (cache.clone(), write::contents(&cache))).collect()
    }
}

/// The procedure itself if it remembers; with the option `own_cache`, the locals that it has captured, and their tables.
fn caches_of(object: &Value) -> Vec<Value> {
    let Value::Procedure(procedure) = object else { return Vec::new() };
    let Some(template) = procedure.template() else { return Vec::new() };
    let mut caches = Vec::from_iter((template.remembers && !procedure.was_given_results.get()).then(|| object.clone()));
    if template.options.iter().any(|option| option.as_text() == Some("own_cache")) {
        for captured in &procedure.captured {
            if let Value::Local(cell) = captured {
                caches.push(captured.clone());
                caches.extend(cell.get().filter(|held| matches!(held, Value::Table(_))));
            }
        }
    }
    caches
}
