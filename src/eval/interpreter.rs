//! The state of a session, and the running of a top-level statement.

use super::Host;
use super::frames::Frame;
use super::library::{Catalog, Library};
use super::statements::Flow;
use super::variables::{Global, Slot};
use crate::algebra::Context;
use crate::expr::code::{Code, Variable};
use crate::expr::{
    self, DEFAULT_DIGITS, Environment, Error, ErrorKind, Local, Module, Resolved, Result, Symbol, Value,
};
use crate::limits::{self, Watch};
use crate::syntax::{Dialect, Source, Span, TopStatement, tree};
use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

/// Random choices repeat from run to run until `randomize()` is called, as in Maple.
const FIRST_SEED: u64 = 427_419_669_081;

pub struct Interpreter {
    /// Shared only with the listener of `infolevel`, which writes while a procedure runs.
    pub host: Rc<RefCell<Box<dyn Host>>>,
    pub watch: Watch,
    pub started: std::time::Instant,
    /// That of the texts and text files that are run.
    pub dialect: Dialect,
    /// The macros and the folders that each file is preprocessed with.
    pub preset: crate::worksheet::Preset,
    /// If set, a `read` goes on after an error that this has dealt with.
    pub survivor: Option<super::files::Survivor>,
    /// What gj would pass over with a warning is an error.
    pub is_strict: bool,
    pub random: fastrand::Rng,
    pub(super) library: Library,
    /// By the id of the symbol.
    pub(super) globals: Vec<Global>,
    /// The names declared `local` outside any procedure.
    pub(super) declared: FxHashMap<Symbol, Rc<Local>>,
    /// The arguments, and the locals, of all open calls.
    pub(super) arguments: Vec<Value>,
    pub(super) slots: Vec<Slot>,
    /// The values so far of the open loops that are expressions.
    pub(super) collected: Vec<Value>,
    /// While `typematch` runs, the names in its pattern with what they have matched.
    pub(super) matched: Option<Vec<(Value, Value)>>,
    pub(super) frame: Frame,
    pub(super) depth: usize,
    /// Advances when a name that some stamped node relies on is assigned.
    pub(super) epoch: u64,
    /// Counts the steps that keep the nodes round them from being stamped; see `reevaluate.rs`.
    pub(super) unstampable: u64,
    /// The values that environment variables regain when open calls return.
    pub(super) outer_environment: Vec<(Symbol, Option<Value>)>,
    /// `%`, `%%` and `%%%`.
    pub(super) history: [Value; 3],
    pub(super) last_error: Option<Error>,
    /// The text of the running top-level statement.
    pub(super) source: Option<Rc<Source>>,
    /// The script that is running, behind those that are reading it, and for each whether its statement is a bare `read`.
    pub(super) running_files: Vec<(PathBuf, bool)>,
    /// The running statement is one of a saved file.
    pub(super) is_restoring: bool,
    pub(super) assumptions: super::assumptions::Assumptions,
    states: FxHashMap<TypeId, Box<dyn Any>>,
}

impl Interpreter {
    pub fn new(host: Box<dyn Host>, catalog: Catalog) -> Self {
        let mut interpreter = Self {
            host: Rc::new(RefCell::new(host)),
            watch: Watch::default(),
            started: std::time::Instant::now(),
            dialect: Dialect::Modern,
            preset: Default::default(),
            survivor: None,
            is_strict: false,
            random: fastrand::Rng::with_seed(FIRST_SEED),
            library: Library::new(catalog),
            globals: Vec::new(),
            declared: FxHashMap::default(),
            arguments: Vec::new(),
            slots: Vec::new(),
            collected: Vec::new(),
            matched: None,
            frame: Frame::default(),
            depth: 0,
            epoch: 0,
            unstampable: 0,
            outer_environment: Vec::new(),
            history: Default::default(),
            last_error: None,
            source: None,
            running_files: Vec::new(),
            is_restoring: false,
            assumptions: Default::default(),
            states: FxHashMap::default(),
        };
        interpreter.reset();
        interpreter
    }

    /// Forgets every name and every [`Interpreter::state`].
    pub fn restart(&mut self) {
        self.reset();
        expr::collect_cycles();
    }

    fn reset(&mut self) {
        self.epoch += 1;
        self.random = fastrand::Rng::with_seed(FIRST_SEED);
        self.declared.clear();
        self.assumptions.facts = Default::default();
        self.states.clear();
        self.history = Default::default();
        self.last_error = None;
        self.library.unload_scripts();
        self.reset_globals();
        expr::set_digits(DEFAULT_DIGITS);
    }

    /// Drops every [`Interpreter::state`], open files included, for a program that ends without freeing its values.
    pub fn close(&mut self) {
        self.states.clear();
    }

    /// The session's own `T`, where a built-in keeps settings or a cache until `restart`.
    pub fn state<T: Default + 'static>(&mut self) -> &mut T {
        let state = self.states.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        state.downcast_mut().expect("a state is stored under its own type")
    }

    /// Runs one statement as if typed, also from inside a procedure, and gives its last value.
    pub fn run_statement(&mut self, statement: &TopStatement, source: &Rc<Source>) -> Result<Value> {
        let echo = if statement.prints { self.setting(Symbol::PRINTLEVEL).saturating_add(1) } else { 0 };
        expr::set_digits(self.setting(Symbol::DIGITS) as usize);
        let outcome = self.watch.clone().run(|| self.run_in(&statement.statement, source, echo));
        limits::renew_allowance(outcome.is_err() && self.running_files.len() <= 1);
        outcome
    }

    /// Runs a statement with global names, and shows nothing.
    pub fn run_silently(&mut self, statement: &tree::Statement, source: &Rc<Source>) -> Result<Value> {
        let history = self.history.clone();
        let result = self.one_level_down(|this| this.run_in(statement, source, 0));
        self.history = history;
        result.map_err(Error::passed_to_caller)
    }

    /// The value that an expression statement spells.
    pub fn quote_statement(&mut self, statement: &tree::Statement, source: &Rc<Source>) -> Result<Value> {
        let resolved = expr::resolve(statement, source, &mut Names { interpreter: self, private: None })?;
        match resolved.block.first().map(|statement| &statement.kind) {
            Some(expr::code::StatementKind::Expression(code)) => self.quote(code),
            _ => Ok(Value::Null),
        }
    }

    /// Makes a name stand for `meaning` in the input that follows, or for itself again.
    pub fn abbreviate(&mut self, name: Symbol, meaning: Option<Value>) {
        self.state::<super::files::Abbreviated>().0.insert(name);
        match meaning {
            Some(_) => self.declared.insert(name, Local::new(name, meaning)),
            None => self.declared.remove(&name),
        };
    }

    fn run_in(&mut self, statement: &tree::Statement, source: &Rc<Source>, echo: i64) -> Result<Value> {
        let resolved = expr::resolve(statement, source, &mut Names { interpreter: self, private: None })?;
        let last = self.run_resolved(&resolved, source, statement.span, echo)?;
        if !resolved.uses_ditto {
            self.remember_result(&last);
        }
        Ok(last)
    }

    /// `cells` are the top-level names of the statement's library file. Those that it mentions are added to `mentioned`.
    pub(super) fn resolve_definition(
        &mut self,
        statement: &tree::Statement,
        source: &Rc<Source>,
        cells: &FxHashMap<Symbol, Rc<Local>>,
        mentioned: &mut Vec<Symbol>,
    ) -> Result<Resolved> {
        expr::resolve(statement, source, &mut Names { interpreter: self, private: Some(Private { cells, mentioned }) })
    }

    pub(super) fn run_resolved(
        &mut self,
        resolved: &Resolved,
        source: &Rc<Source>,
        span: Span,
        echo: i64,
    ) -> Result<Value> {
        let outer_frame =
            std::mem::replace(&mut self.frame, Frame { tracks_ditto: resolved.uses_ditto, ..Frame::default() });
        let outer_source = self.source.replace(source.clone());
        let mut last = Value::Null;
        let flow = self.run_block(&resolved.block, &mut last, echo);
        (self.frame, self.source) = (outer_frame, outer_source);
        let misplaced = |message| Err(Error::text(message).placed(None, source, span));
        match flow {
            Ok(Flow::NORMAL) => Ok(last),
            Ok(flow) if flow != Flow::RETURN => misplaced("break or next not in loop"),
            Err(error) if !matches!(error.kind, ErrorKind::Return(_)) => Err(error),
            _ => misplaced("return out of context"),
        }
    }

    pub(super) fn remember_result(&mut self, value: &Value) {
        if !value.is_null() {
            self.history.rotate_right(1);
            self.history[0] = value.clone();
        }
    }

    /// Closes the calls that a panic left open, so that the session can go on.
    pub fn recover(&mut self) {
        self.restore_environment(0);
        self.arguments.clear();
        self.slots.clear();
        self.collected.clear();
        self.matched = None;
        self.running_files.clear();
        self.is_restoring = false;
        (self.frame, self.depth) = (Frame::default(), 0);
        self.watch.set_deadline(None);
    }
}

struct Names<'a> {
    interpreter: &'a mut Interpreter,
    private: Option<Private<'a>>,
}

struct Private<'a> {
    cells: &'a FxHashMap<Symbol, Rc<Local>>,
    mentioned: &'a mut Vec<Symbol>,
}

impl Environment for Names<'_> {
    fn free_name(&mut self, name: Symbol) -> Variable {
        let cell = match &mut self.private {
            Some(Private { cells, mentioned }) => cells.get(&name).inspect(|_| mentioned.push(name)),
            None => self.interpreter.declared.get(&name),
        };
        match cell {
            Some(cell) => Variable::Cell(cell.clone()),
            None if self.is_library() && !expr::is_environment_variable(name) => Variable::Library(name),
            None => Variable::Global(name),
        }
    }

    fn binding(&self, name: Symbol) -> Option<Rc<Module>> {
        self.interpreter.binding(name).filter(|_| !self.interpreter.is_restoring).cloned()
    }

    fn is_core(&self, name: Symbol) -> bool {
        self.interpreter.is_protected(name) && self.interpreter.library_procedure(name).is_some()
    }

    fn declare(&mut self, name: Symbol) {
        self.interpreter.declared.entry(name).or_insert_with(|| Local::new(name, None));
    }

    fn members(&mut self, package: &Code) -> Result<Vec<Symbol>> {
        self.interpreter.members_for_use(package)
    }

    fn warn(&mut self, message: &str) {
        self.interpreter.warn(message);
    }

    fn is_library(&self) -> bool {
        self.private.is_some()
    }
}

impl crate::expr::Evaluator for Interpreter {
    fn evaluate(&mut self, value: &Value) -> Result<Value> {
        Interpreter::evaluate(self, value)
    }

    fn delays_arguments(&self, head: &Value) -> bool {
        self.callee(head).is_some_and(|(procedure, _)| self.takes_code(&procedure))
    }
}

impl Context for Interpreter {
    fn call(&mut self, function: &Value, arguments: &[Value]) -> Result<Value> {
        Interpreter::call(self, function, arguments)
    }

    fn hook(&mut self, kind: &str, name: &str) -> Option<Value> {
        Interpreter::hook(self, kind, name)
    }

    fn is_built_in(&self, name: &str) -> bool {
        let held = self.look_through(&Value::symbol(name));
        matches!(held, Value::Procedure(procedure) if matches!(procedure.body, crate::expr::Body::Library { .. }))
    }

    fn set_digits(&mut self, digits: usize) -> Result<()> {
        self.assign(&Symbol::DIGITS.into(), digits.into())
    }
}
