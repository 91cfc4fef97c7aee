//! The files of `stdlib/`: what each defines, its text, and loading it.

use super::{Home, Interpreter, Subject};
use crate::expr::{Body, Error, Local, Procedure, Result, Symbol, Value};
use crate::limits::{Arrange, TryVec};
use crate::syntax::{Dialect, Reader, Source, Tokens};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::iter::successors;
use std::rc::Rc;

/// The top-level names of a file.
pub(super) struct Definitions {
    source: Rc<Source>,
    /// Those of the files that it builds on too.
    pub cells: FxHashMap<Symbol, Rc<Local>>,
    /// Where each of its own is defined.
    starts: FxHashMap<Symbol, usize>,
    base: Option<Rc<Self>>,
}

/// A file of `stdlib/`. A definition is parsed when it is first needed.
///
/// Each statement begins a line with `name := `. A name that begins with `_` is private to the file and those
/// that build on it. Any other is that of a library procedure, whose `description` is its record: the summary, then for
/// each example a string `"> input"` and a string for each line of output. Free names mean the library's own definitions.
#[derive(Clone, Copy)]
pub struct LibraryFile {
    pub subject: &'static Subject,
    pub home: Home,
    pub name: &'static str,
    pub text: &'static str,
    /// The file whose private names it sees, with those that that one sees.
    pub base: &'static str,
}

impl LibraryFile {
    /// The file on which all the others build.
    pub const SHARED: &str = "helpers.gj";

    /// The names assigned at the start of a line, each with its offset.
    pub fn definitions(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.names_before(" := ")
    }

    /// Every start of gj asks all files for these, so they are found by a search that has few hits.
    pub fn procedures(&self) -> impl Iterator<Item = &'static str> {
        self.names_before(" := proc(").map(|(name, _)| name).filter(|name| !name.starts_with('_'))
    }

    fn names_before(&self, sign: &'static str) -> impl Iterator<Item = (&'static str, usize)> {
        let (text, mut previous) = (self.text, None);
        memchr::memmem::find_iter(text.as_bytes(), sign).filter_map(move |end| {
            let start = text.as_bytes()[..end].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
            let is_first = previous.replace(start) != Some(start) && !text[start..].starts_with([' ', '#']);
            is_first.then(|| (text[start..end].trim_matches('`'), start))
        })
    }

    /// The names whose calls its procedures read as data. They declare them as `option reads(choose)`.
    pub(super) fn inert_calls(&self) -> impl Iterator<Item = &'static str> {
        self.text
            .split("option reads(")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .flat_map(|own| own.split(", "))
    }

    pub fn source(&self) -> Rc<Source> {
        Source::new(format!("stdlib/{}", self.name), self.text)
    }

    /// The lines of each definition, with the comment above them, by name.
    fn passages(&self) -> Result<FxHashMap<&'static str, &'static str>> {
        let (source, mut passages) = (self.source(), FxHashMap::default());
        for ((name, _), statement) in self.definitions().zip(Reader::new(source.clone(), Dialect::Modern)) {
            let span = statement.map_err(|error| Error::syntax(error, &source))?.statement.span.range();
            let above = self.text[..span.start].split_inclusive('\n').rev().take_while(|line| line.starts_with('#'));
            let rest_of_line = self.text[span.end..].split_inclusive('\n').next().unwrap_or_default();
            let lines = span.start - above.map(str::len).sum::<usize>()..span.end + rest_of_line.len();
            passages.insert(name, &self.text[lines]);
        }
        Ok(passages)
    }
}

impl Interpreter {
    /// The definition in `stdlib/` behind a library procedure; any other procedure as it is.
    pub fn definition(&mut self, procedure: &Rc<Procedure>) -> Result<Rc<Procedure>> {
        let Some((name, number)) = self.script_of(procedure) else { return Ok(procedure.clone()) };
        let definitions = self.definitions_in(number);
        let cell = &definitions.cells[&name];
        if cell.get().is_none() {
            self.load(&definitions, name)?;
        }
        match cell.get() {
            Some(Value::Procedure(definition)) => Ok(definition),
            _ => Err(Error::new("the library does not define %1", [name.into()])),
        }
    }

    /// The text of a procedure of `stdlib/`, and then that of each private name that it reaches. Any other procedure
    /// has none.
    pub fn library_text(&self, procedure: &Procedure) -> Result<Vec<&'static str>> {
        let Some((name, number)) = self.script_of(procedure) else { return Ok(Vec::new()) };
        let mut unseen = FxHashMap::default();
        for file in successors(Some(number), |&own| self.base_of(own)) {
            unseen.extend(self.library.scripts[file].0.passages()?);
        }
        let mut found = Vec::from_iter(unseen.remove(name.text()));
        let mut searched = 0;
        while let Some(&text) = found.get(searched) {
            let private = Tokens::new(text, 0, Dialect::Modern).filter(|token| token.text.starts_with('_'));
            found.extend(private.filter_map(|token| unseen.remove(token.text)));
            searched += 1;
        }
        Ok(found)
    }

    pub(super) fn is_counting_script(&self, procedure: &Procedure) -> bool {
        self.script_of(procedure).is_some_and(|(_, number)| self.library.scripts[number].0.subject.counts)
    }

    /// The name of a procedure of `stdlib/`, and the number of its file.
    fn script_of(&self, procedure: &Procedure) -> Option<(Symbol, usize)> {
        let Body::Library { name, index } = procedure.body else { return None };
        Some((name, self.library.scripted[index.checked_sub(self.library.natives.len())?]))
    }

    fn script_named(&self, name: &str) -> Option<usize> {
        self.library.scripts.iter().position(|(file, _)| file.name == name)
    }

    fn base_of(&self, number: usize) -> Option<usize> {
        self.script_named(self.library.scripts[number].0.base).filter(|&base| base != number)
    }

    /// The cells of the tables in which the library keeps something between calls: those of the shared file.
    pub(super) fn kept_cells(&mut self) -> Result<Vec<Rc<Local>>> {
        let Some(number) = self.script_named(LibraryFile::SHARED) else { return Ok(Vec::new()) };
        let (file, definitions) = (self.library.scripts[number].0, self.definitions_in(number));
        let names = file.names_before(" := table(").map(|(name, _)| Symbol::new(name));
        names.map(|name| self.load(&definitions, name).map(|()| definitions.cells[&name].clone())).try_vec()
    }

    /// The names that a file sees. None has a value until it is loaded.
    fn definitions_in(&mut self, number: usize) -> Rc<Definitions> {
        let file = match &self.library.scripts[number] {
            (_, Some(definitions)) => return definitions.clone(),
            (file, None) => *file,
        };
        let base = self.base_of(number).map(|base| self.definitions_in(base));
        let mut cells = base.as_ref().map(|base| base.cells.clone()).unwrap_or_default();
        let mut starts = FxHashMap::default();
        for (name, start) in file.definitions() {
            let name = Symbol::new(name);
            cells.insert(name, Local::new(name, None));
            starts.insert(name, start);
        }
        let definitions = Rc::new(Definitions { source: file.source(), cells, starts, base });
        self.library.scripts[number].1 = Some(definitions.clone());
        definitions
    }

    /// Runs the definition of a name, and those of all names that it reaches, in the order in which they are written.
    /// Parsing a whole file would take longer than most calls do.
    fn load(&mut self, definitions: &Definitions, name: Symbol) -> Result<()> {
        let (mut wanted, mut seen, mut found) = (vec![name], FxHashSet::default(), Vec::new());
        while let Some(name) = wanted.pop() {
            let (depth, home) = successors(Some(definitions), |own| own.base.as_deref())
                .enumerate()
                .find(|(_, own)| own.starts.contains_key(&name))
                .expect("a cell has a definition");
            let (cell, start) = (&home.cells[&name], home.starts[&name]);
            if cell.get().is_some() || !seen.insert(name) {
                continue;
            }
            let read = Reader::new(home.source.clone(), Dialect::Modern).starting_at(start).next();
            let read =
                read.expect("a definition is a statement").map_err(|error| Error::syntax(error, &home.source))?;
            let resolved = self.resolve_definition(&read.statement, &home.source, &home.cells, &mut wanted)?;
            found.push((Reverse(depth), cell, resolved, &home.source, read.statement.span));
        }
        found.arrange_by_key(|&(depth, .., span)| (depth, span.start));
        let mut in_order = found.iter();
        let outcome =
            in_order.try_for_each(|(.., code, source, span)| self.run_resolved(code, source, *span, 0).map(drop));
        // A name with a value stands for all that it reaches.
        outcome.inspect_err(|_| found.iter().for_each(|(_, cell, ..)| drop(cell.value.take())))
    }
}
