//! Values to the text of a saved file.

use super::{FORMAT_VERSION, MIRRORS, RESTORER};
use crate::eval::{Home, Interpreter};
use crate::expr::code::{Code, Parameter, Statement, StatementKind, Template, Variable};
use crate::expr::{ArrayKind, Body, Error, Local, Operator, Procedure, Result, Symbol, Table, Value};
use crate::limits::{self, Arrange, deep};
use crate::print;
use crate::syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The parser's memory and depth are bounded for each statement, so a value beyond these is written in pieces.
const WIDEST: usize = 2000;
const DEEPEST: usize = 50;
/// A shared value with fewer nodes is written out each time.
const SMALLEST_SHARED: usize = 12;

/// A value in which the parts that have statements of their own are references to those.
#[derive(Clone)]
struct Piece {
    value: Value,
    nodes: usize,
    depth: usize,
    has_references: bool,
}

struct Saver<'a> {
    interpreter: &'a Interpreter,
    known: &'a Numbering,
    vet: Vet<'a>,
    text: String,
    parts: usize,
    /// How often each node of the values is reached, by address.
    uses: FxHashMap<usize, usize>,
    /// By address. The value keeps that from being used again.
    written: FxHashMap<usize, (Value, Piece)>,
    /// The mutable objects that exist in the file but are still empty.
    unfilled: Vec<(usize, Value)>,
}

/// Sees each name that is written, also in code, and may refuse it.
pub type Vet<'a> = &'a dyn Fn(&Value) -> Result<()>;

/// The parts that the reader has already.
#[derive(Default)]
pub struct Numbering {
    pub by_address: FxHashMap<usize, usize>,
    pub last: usize,
}

pub fn text(interpreter: &Interpreter, assignments: &[(Value, Value)]) -> Result<String> {
    let nothing = Numbering::default();
    let (saver, values) =
        spell(interpreter, &Vec::from_iter(assignments.iter().map(|pair| pair.1.clone())), &nothing, &|_| Ok(()))?;
    // The names are assigned last, so a file that is cut short or interrupted changes none.
    let mut text = format!("`{RESTORER}`(\"format\", {FORMAT_VERSION}):\n{}", saver.text);
    for ((name, _), value) in assignments.iter().zip(values) {
        text += &format!("{} := {value}:\n", print::for_saving(name)?);
    }
    Ok(text + &format!("`{RESTORER}`(\"end\"):\n"))
}

/// Statements of which the last gives `value`, and the objects that they make, with their numbers.
pub fn message(
    interpreter: &Interpreter,
    value: &Value,
    known: &Numbering,
    vet: Vet,
) -> Result<(String, Vec<(usize, Value)>)> {
    let (saver, values) = spell(interpreter, std::slice::from_ref(value), known, vet)?;
    let numbered = |(object, piece): (Value, Piece)| match piece.value.as_call_of(RESTORER)? {
        [Value::Int(number)] if serial(&object).is_some() => Some((*number as usize, object)),
        _ => None,
    };
    Ok((saver.text + &values[0] + ":\n", saver.written.into_values().filter_map(numbered).collect()))
}

/// The saver with the statements that build the parts, and the text of each value.
fn spell<'a>(
    interpreter: &'a Interpreter,
    values: &[Value],
    known: &'a Numbering,
    vet: Vet<'a>,
) -> Result<(Saver<'a>, Vec<String>)> {
    let mut saver = Saver {
        interpreter,
        known,
        vet,
        text: String::new(),
        parts: known.last,
        uses: FxHashMap::default(),
        written: FxHashMap::default(),
        unfilled: Vec::new(),
    };
    let mut objects = Vec::new();
    values.iter().for_each(|value| saver.count_uses(value, &mut objects));
    // Sets and sums order these by age, so they are made again in their old order. Each is younger than what it needs.
    objects.arrange_by_key(serial);
    let assigned: FxHashSet<_> = values.iter().filter_map(Value::address).collect();
    for object in objects {
        // A procedure that only its name holds needs no part.
        if let Some(uses) = object.address().and_then(|key| {
            saver
                .uses
                .get_mut(&key)
                .filter(|uses| **uses > 1 || !assigned.contains(&key) || !matches!(object, Value::Procedure(_)))
        }) {
            *uses += 1;
            saver.piece(&object)?;
        }
    }
    let mut texts = Vec::new();
    for value in values {
        let piece = saver.piece(value)?;
        let value = if value.is_null() { "NULL".into() } else { print::for_saving(&spelt(&piece))? };
        texts.push(if piece.has_references { format!("`{RESTORER}`(\"fill\", {value})") } else { value });
    }
    while let Some((number, object)) = saver.unfilled.pop() {
        saver.fill(number, &object)?;
    }
    Ok((saver, texts))
}

pub fn serial(value: &Value) -> Option<u64> {
    match value {
        Value::Local(local) => Some(local.serial),
        Value::Table(table) => Some(table.serial),
        Value::Array(array) => Some(array.serial),
        Value::Procedure(procedure) => Some(procedure.serial),
        Value::Module(module) => Some(module.serial),
        _ => None,
    }
}

/// A value in code that has no text, and the step by which the code refers to it.
fn held_value(code: &Code) -> Option<(&'static str, Value)> {
    let has_no_text = |part: &Value| {
        part.is_variable() || part.address().is_some() && part.header().is_none() || matches!(part, Value::Series(_))
    };
    match code {
        Code::Variable(Variable::Cell(cell)) => Some(("variable", Value::Local(cell.clone()))),
        Code::Variable(Variable::Bound(module, _)) => Some(("bound", Value::Module(module.clone()))),
        Code::Constant(value) if value.any(has_no_text) => Some(("constant", value.clone())),
        _ => None,
    }
}

/// Quoted, unless evaluation could not change it.
fn spelt(piece: &Piece) -> Value {
    let is_plain = !piece.value.any(|part| part.is_name() || matches!(part, Value::Form(_) | Value::Call(_)));
    if is_plain { piece.value.clone() } else { Value::form(Operator::Uneval, [piece.value.clone()]) }
}

fn reference(number: usize) -> Piece {
    Piece { value: Value::function(RESTORER, [number.into()]), nodes: 1, depth: 1, has_references: true }
}

fn ranges(bounds: &[(i64, i64)]) -> Value {
    Value::list(bounds.iter().map(|&(low, high)| Value::list_of([low, high])))
}

/// What a mutable object holds, as keys and entries.
pub fn contents(object: &Value) -> Vec<(Value, Value)> {
    let cell = |cell: &Local| cell.get().map(|value| (Value::Null, value)).into_iter().collect();
    match object {
        Value::Local(local) => cell(local),
        Value::Table(table) => table.pairs(),
        Value::Procedure(procedure) => procedure.remembered.get().map(|table| table.pairs()).unwrap_or_default(),
        Value::Array(array) => {
            let entries = array.entries().into_iter().enumerate();
            entries
                .filter(|(_, entry)| !matches!(entry, Value::Int(0)))
                .map(|(offset, entry)| (offset.into(), entry))
                .collect()
        }
        _ => Vec::new(),
    }
}

impl Saver<'_> {
    /// Adds to `objects` those that have an identity.
    fn count_uses(&mut self, value: &Value, objects: &mut Vec<Value>) {
        let mut pending = vec![value.clone()];
        while let Some(value) = pending.pop() {
            let Some(key) = value.address().filter(|key| !self.known.by_address.contains_key(key)) else { continue };
            let uses = self.uses.entry(key).or_default();
            *uses += 1;
            if *uses == 1 {
                value.for_each_part(|part| pending.extend(part.address().map(|_| part.clone())));
                pending.extend(contents(&value).into_iter().flat_map(<[Value; 2]>::from));
                match &value {
                    Value::Procedure(procedure) => {
                        pending.extend(procedure.captured.iter().cloned());
                        if let Some(template) = procedure.template() {
                            let held = &mut |code: &mut Code| pending.extend(held_value(code).map(|(_, value)| value));
                            Template::clone(template).rewrite(held);
                        }
                    }
                    Value::Table(table) => pending.extend(table.chain()),
                    Value::Module(module) if module.package.is_none() => {
                        pending.extend(module.exports.iter().chain(&module.locals).cloned().map(Value::Local))
                    }
                    _ => {}
                }
                objects.extend(serial(&value).map(|_| value));
            }
        }
    }

    fn statement(&mut self, step: &str, number: usize, details: impl IntoIterator<Item = Value>) -> Result<()> {
        let arguments = [Value::string(step), number.into()].into_iter().chain(details);
        let line = print::for_saving(&Value::function(RESTORER, arguments))?;
        limits::reserve(2 * line.len())?;
        self.text += &line;
        self.text += ":\n";
        Ok(())
    }

    fn define(&mut self, step: &str, details: impl IntoIterator<Item = Value>) -> Result<Piece> {
        self.parts += 1;
        self.statement(step, self.parts, details)?;
        Ok(reference(self.parts))
    }

    fn define_mutable(
        &mut self,
        object: &Value,
        step: &str,
        details: impl IntoIterator<Item = Value>,
    ) -> Result<Piece> {
        let piece = self.define(step, details)?;
        self.unfilled.push((self.parts, object.clone()));
        Ok(piece)
    }

    /// A quoted list of the values.
    fn listed(&mut self, values: impl IntoIterator<Item = Value>) -> Result<Value> {
        Ok(spelt(&self.piece(&Value::list(values))?))
    }

    fn fill(&mut self, number: usize, object: &Value) -> Result<()> {
        for chunk in contents(object).chunks(WIDEST) {
            let equations =
                self.listed(chunk.iter().map(|(key, entry)| Value::equation(key.clone(), entry.clone())))?;
            self.statement("entries", number, [equations])?;
        }
        Ok(())
    }

    fn piece(&mut self, value: &Value) -> Result<Piece> {
        if value.is_name() {
            (self.vet)(value)?;
        }
        let own = value.clone();
        let Some(key) = value.address() else {
            return Ok(Piece { value: own, nodes: 1, depth: 0, has_references: false });
        };
        if let Some(&number) = self.known.by_address.get(&key) {
            return Ok(reference(number));
        }
        if let Some((_, piece)) = self.written.get(&key) {
            return Ok(piece.clone());
        }
        limits::poll()?;
        let is_shared = self.uses.get(&key).is_some_and(|&uses| uses > 1);
        let mut piece = deep(|| self.first_piece(value, is_shared))?;
        if is_shared && piece.nodes >= SMALLEST_SHARED || piece.depth > DEEPEST || piece.nodes > 4 * WIDEST {
            piece = self.define("value", [spelt(&piece)])?;
        }
        if is_shared || piece.nodes == 1 {
            self.written.insert(key, (own, piece.clone()));
        }
        Ok(piece)
    }

    fn first_piece(&mut self, value: &Value, is_shared: bool) -> Result<Piece> {
        match value {
            Value::Local(local) => self.define_mutable(value, "local", [Value::string(local.name.text())]),
            Value::Table(table) => self.table(value, table),
            Value::Array(array) => {
                let kind = match array.kind {
                    ArrayKind::Row => "row",
                    kind => kind.name(),
                };
                let mirror =
                    MIRRORS.iter().find(|(_, own)| array.mirror() == Some(*own)).map(|(name, _)| Value::string(*name));
                let details = [Value::string(kind), ranges(&array.bounds())];
                self.define_mutable(value, "array", details.into_iter().chain(mirror))
            }
            Value::Module(module) if let Some(name) = &module.package => {
                self.define("package", [Value::form(Operator::Uneval, [name.clone()])])
            }
            Value::Module(module) => {
                let exports = self.listed(module.exports.iter().cloned().map(Value::Local))?;
                let locals = self.listed(module.locals.iter().cloned().map(Value::Local))?;
                self.define(module.kind.text(), [exports, locals])
            }
            Value::Procedure(procedure) => self.procedure(value, procedure, is_shared),
            Value::Series(series) => {
                let variable = self.listed([series.variable.clone()])?;
                let terms = self.listed(
                    series.terms.iter().map(|(coefficient, power)| Value::list([coefficient.clone(), (*power).into()])),
                )?;
                self.define("series", [variable, terms, Value::list_of(series.order)])
            }
            Value::Sum(sum) if sum.has_order() => {
                let summands = self.listed(value.operands())?;
                self.define("sum", [summands])
            }
            _ if value.as_call_of(RESTORER).is_some() => Err(Error::new("cannot save %1", [value.clone()])),
            Value::List(_) | Value::Set(_) | Value::Sequence(_) | Value::Sum(_) if value.operand_count() > WIDEST => {
                self.in_chunks(value)
            }
            _ => self.with_parts(value),
        }
    }

    fn with_parts(&mut self, value: &Value) -> Result<Piece> {
        let (mut nodes, mut depth, mut has_references) = (1, 0, false);
        let value = value.map_parts(|part| {
            let piece = self.piece(part)?;
            (nodes, depth, has_references) =
                (nodes + piece.nodes, depth.max(piece.depth), has_references || piece.has_references);
            Ok(piece.value)
        })?;
        Ok(Piece { value, nodes, depth: depth + 1, has_references })
    }

    fn in_chunks(&mut self, value: &Value) -> Result<Piece> {
        let mut references = Vec::new();
        for chunk in value.operands().chunks(WIDEST) {
            let chunk =
                if let Value::Sum(_) = value { Value::sum(chunk.to_vec())? } else { Value::sequence(chunk.to_vec()) };
            let piece = self.with_parts(&chunk.into_list())?;
            references.push(self.define("items", [spelt(&piece)])?.value);
        }
        Ok(Piece {
            nodes: references.len() + 1,
            value: value.with_operands(references)?,
            depth: 2,
            has_references: true,
        })
    }

    fn table(&mut self, value: &Value, table: &Table) -> Result<Piece> {
        let indexing = self.listed(table.chain())?;
        self.define_mutable(value, "table", std::iter::once(indexing).chain(table.bounds.as_deref().map(ranges)))
    }

    fn procedure(&mut self, value: &Value, procedure: &Procedure, is_shared: bool) -> Result<Piece> {
        let mut template = match &procedure.body {
            Body::Code(template) => (**template).clone(),
            Body::Library { name, index } => {
                let package = match self.interpreter.library_procedures()[*index].1 {
                    Home::Packages(packages) => packages.first(),
                    _ => None,
                };
                return self.define("library", [name.text()].into_iter().chain(package.copied()).map(Value::string));
            }
        };
        let has_references = self.refer_to_values(&mut template)?;
        if !is_shared
            && !has_references
            && procedure.captured.is_empty()
            && procedure.remembered.get().is_none_or(|table| table.is_empty())
        {
            return Ok(Piece { value: value.clone(), nodes: 2, depth: 1, has_references: false });
        }
        let names = template.captures.iter().map(|variable| Value::string(variable.name().text()));
        let present = names.zip(&procedure.captured).filter(|(_, held)| !held.is(Symbol::MISSING));
        let captured =
            self.listed(present.map(|(name, held)| Value::equation(name, held.clone())).collect::<Vec<_>>())?;
        self.define_mutable(value, "procedure", [wrapped(template), captured])
    }

    /// The number of a part that is `value`.
    fn number_of(&mut self, value: &Value) -> Result<Value> {
        let piece = self.piece(value)?;
        match piece.value.as_call_of(RESTORER) {
            Some([number]) => Ok(number.clone()),
            _ => self.define("value", [spelt(&piece)]).map(|_| self.parts.into()),
        }
    }

    /// Replaces the values in code that have no text by references. It says whether there were any.
    fn refer_to_values(&mut self, template: &mut Template) -> Result<bool> {
        let mut outcome = Ok(false);
        let is_library = template.is_library;
        template.rewrite(&mut |code| {
            let mut arguments = match (held_value(code), &*code) {
                (Some((step, value)), _) => match self.number_of(&value) {
                    Ok(number) => vec![Value::string(step), number],
                    Err(error) => return outcome = Err(error),
                },
                // The user may assign such a name, and library code must not see that.
                (_, Code::Variable(Variable::Library(name))) if is_library && !self.interpreter.is_protected(*name) => {
                    vec![Value::string("library")]
                }
                (_, Code::Variable(Variable::Global(name))) if let Err(error) = (self.vet)(&(*name).into()) => {
                    return outcome = Err(error);
                }
                _ => return,
            };
            if let Code::Variable(Variable::Bound(_, name) | Variable::Library(name)) = code {
                arguments.push(Value::string(name.text()));
            }
            let arguments = arguments.into_iter().map(Code::Constant).collect();
            *code = Code::call(Code::library(RESTORER), arguments, Span::default());
            outcome = outcome.clone().map(|_| true);
        });
        outcome
    }
}

/// A procedure that declares what `template` captures, and whose body is `template`.
fn wrapped(mut template: Template) -> Value {
    let mut wrapper = Template::default();
    for capture in &mut template.captures {
        let name = capture.name();
        *capture = if let Variable::Parameter(..) | Variable::CapturedParameter(..) = capture {
            wrapper.parameters.push(Parameter::plain(name));
            Variable::Parameter(wrapper.parameters.len() - 1, name)
        } else {
            wrapper.locals.push(name);
            Variable::Local(wrapper.locals.len() - 1, name)
        };
    }
    wrapper.body =
        vec![Statement { kind: StatementKind::Expression(Code::Procedure(Rc::new(template))), span: Span::default() }];
    Procedure::new_value(Body::Code(Rc::new(wrapper)), Vec::new())
}
