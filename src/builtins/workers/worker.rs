//! A worker's side: it rebuilds the caller's session, takes one job after another, and sees that they change nothing of it.

use crate::algebra::facts::Facts;
use crate::algebra::solve::is_counter;
use crate::builtins::algebra::solve::Families;
use crate::builtins::catalog;
use crate::builtins::io::{Entries, Wire};
use crate::eval::{Host, Interpreter, Permission};
use crate::expr::{self, Error, ErrorKind, Result, Symbol, Table, Value};
use crate::limits::{self, Watch};
use crate::syntax::Dialect;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::time::Instant;

/// Between two searches for changes, jobs run for so many times as long as a search takes.
const WORK_BETWEEN_SEARCHES: u32 = 20;

/// What all workers are told.
pub struct Orders {
    /// The caller's surroundings, the function, the list of the items and that of the other arguments.
    pub text: String,
    /// The first job that nobody has taken, and the first that nobody is to take.
    pub next: AtomicUsize,
    pub end: AtomicUsize,
    pub families: Families,
    pub seed: u64,
    pub dialect: Dialect,
    pub is_strict: bool,
    pub screen_width: Option<usize>,
    pub permissions: [Option<Permission>; 2],
}

/// A worker's own `Map` has one worker, since the cores are taken.
#[derive(Default)]
pub struct IsWorker(pub bool);

type Request = Box<dyn FnOnce(&mut dyn Host) + Send>;

pub enum Event {
    Output(String),
    Warning(String),
    Done(Reply),
    /// Only the caller's thread may use the caller's host.
    Request(Request),
    /// A failure that is no single job's.
    Broken(Failure),
}

pub enum Reply {
    Word(i64),
    /// Of the list that holds the result.
    Text(String),
    Failed(Failure),
}

/// An error on its way to the caller.
pub struct Failure {
    format: String,
    /// The text of its parameters and its origin, if that could be written.
    details: Option<String>,
    is_exhausted: bool,
    quit: Option<i32>,
}

impl Failure {
    fn plain(error: &Error) -> Self {
        let quit = if let ErrorKind::Quit(status) = error.kind { Some(status) } else { None };
        Self { format: error.format.clone(), details: None, is_exhausted: error.kind == ErrorKind::Exhausted, quit }
    }

    fn new(error: &Error, interpreter: &Interpreter, wire: &Wire) -> Self {
        let parameters = Value::list(error.parameters.iter().map(|parameter| Value::list([parameter.clone()])));
        let details = Value::list([parameters, Value::list(error.origin.clone())]);
        Self { details: wire.write(interpreter, &details, &|_| Ok(())).ok(), ..Self::plain(error) }
    }

    pub fn into_error(self, interpreter: &mut Interpreter, wire: &mut Wire) -> Error {
        let kind = if self.is_exhausted {
            ErrorKind::Exhausted
        } else {
            self.quit.map_or(ErrorKind::Ordinary, ErrorKind::Quit)
        };
        let mut error = Error::text(self.format).of_kind(kind);
        if let Some(Ok(details)) = self.details.map(|text| wire.read(interpreter, text))
            && let Some([Value::List(parameters), Value::List(origin)]) = details.as_list()
        {
            (error.parameters, error.origin) =
                (parameters.iter().map(Value::contents).collect(), origin.first().cloned());
        }
        error
    }
}

/// The host of a worker.
#[derive(Clone)]
struct Line {
    events: Sender<(usize, Event)>,
    job: Rc<Cell<usize>>,
    screen_width: Option<usize>,
    permissions: [Option<Permission>; 2],
}

impl Line {
    /// A caller that has stopped listening is about to interrupt this worker.
    fn send(&self, event: Event) {
        drop(self.events.send((self.job.get(), event)));
    }

    fn ask<T: Send + 'static>(
        &self,
        request: impl FnOnce(&mut dyn Host) -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let (sender, answer) = mpsc::channel();
        self.send(Event::Request(Box::new(move |host| drop(sender.send(request(host))))));
        answer.recv().unwrap_or_else(|_| Err(io::Error::other("the caller has stopped")))
    }
}

impl Host for Line {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.send(Event::Output(text.into()));
        Ok(())
    }

    fn warn(&mut self, message: &str) {
        self.send(Event::Warning(message.into()));
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let path = path.to_owned();
        self.ask(move |host| host.read_file(&path))
    }

    fn create_file(&mut self, _: &Path, _: bool) -> io::Result<Box<dyn io::Write>> {
        Err(io::Error::other("the output of a job goes to its caller"))
    }

    fn replace_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let (path, bytes) = (path.to_owned(), bytes.to_vec());
        self.ask(move |host| host.replace_file(&path, &bytes))
    }

    fn remove_file(&mut self, path: &Path) -> io::Result<()> {
        let path = path.to_owned();
        self.ask(move |host| host.remove_file(&path))
    }

    fn screen_width(&self) -> Option<usize> {
        self.screen_width
    }

    fn permits(&self, permission: Permission) -> bool {
        self.permissions.contains(&Some(permission))
    }
}

pub fn work(orders: &Orders, watch: &Watch, events: Sender<(usize, Event)>) {
    limits::report_when_thread_ends();
    let line = Line { events, job: Rc::default(), screen_width: orders.screen_width, permissions: orders.permissions };
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        let mut interpreter = Interpreter::new(Box::new(line.clone()), catalog());
        (interpreter.watch, interpreter.dialect, interpreter.is_strict) =
            (watch.clone(), orders.dialect, orders.is_strict);
        *interpreter.state() = IsWorker(true);
        watch.run(|| take_jobs(&mut interpreter, orders, &line))
    }));
    if let Err(error) = outcome.unwrap_or_else(|_| Err(bug("a job panicked"))) {
        line.send(Event::Broken(Failure::plain(&error)));
    }
    expr::collect_cycles();
}

fn bug(cause: &str) -> Error {
    Error::text(format!("this is a bug in gj, please report it: {cause}"))
}

fn take_jobs(interpreter: &mut Interpreter, orders: &Orders, line: &Line) -> Result<()> {
    let (wire, task) = Wire::accept(interpreter, orders.text.clone())?;
    let Some([surroundings, function, Value::List(items), Value::List(rest)]) = task.as_list() else {
        return Err(bug("a worker cannot read its task"));
    };
    interpreter.adopt(surroundings).ok_or_else(|| bug("a worker cannot read its session"))?;
    let (original, mut next_search) = (Holdings::of(interpreter, &wire), Instant::now());
    let known = Known::of(interpreter, &wire)?;
    *interpreter.state() = orders.families;
    loop {
        let job = orders.next.fetch_add(1, Relaxed);
        if job >= orders.end.load(Relaxed) {
            return original.require_unchanged(interpreter, &wire);
        }
        line.job.set(job);
        interpreter.random = fastrand::Rng::with_seed(orders.seed.wrapping_add(job as u64)).fork();
        let arguments = [items[job].as_list().unwrap_or_default(), &rest[..]].concat();
        let outcome = interpreter.call(function, &arguments);
        let assumed = known.newly_assumed(interpreter.facts());
        let reply = outcome.and_then(|result| match result {
            Value::Int(word) => Ok(Reply::Word(word)),
            _ => wire.write(interpreter, &Value::list([result]), &|name| known.vet(name, &assumed)).map(Reply::Text),
        });
        interpreter.replace_facts(known.facts.clone());
        if !assumed.is_empty() {
            known.restore_caches(&assumed);
        }
        // A change may also be why a job failed.
        let now = Instant::now();
        if reply.is_err() || now >= next_search {
            original.require_unchanged(interpreter, &wire)?;
            next_search = now + now.elapsed() * WORK_BETWEEN_SEARCHES;
        }
        line.send(Event::Done(reply.unwrap_or_else(|error| Reply::Failed(Failure::new(&error, interpreter, &wire)))));
        interpreter.watch.poll()?;
    }
}

/// The caller's assumptions and caches, and the keys of the library's tables. A job may add to them for its own use, as
/// `RandomVariable` and `freeze` do.
struct Known {
    facts: Facts,
    tables: Vec<(Rc<Table>, FxHashSet<Value>)>,
    caches: Vec<(Value, Entries)>,
    /// Locals with a greater serial number are made by jobs.
    newest: u64,
}

impl Known {
    fn of(interpreter: &mut Interpreter, wire: &Wire) -> Result<Self> {
        let with_keys = |kept: Value| {
            let Value::Table(table) = kept else { return None };
            let keys = table.pairs().into_iter().map(|(key, _)| key).collect();
            Some((table, keys))
        };
        let tables = interpreter.kept_tables()?.into_iter().filter_map(with_keys).collect();
        Ok(Self { facts: interpreter.facts().clone(), tables, caches: wire.caches(), newest: expr::next_serial() })
    }

    /// The names of which a job has assumed something.
    fn newly_assumed(&self, facts: &Facts) -> Vec<Value> {
        let is_new = |claim: &&Rc<_>| !self.facts.claims().iter().any(|own| Rc::ptr_eq(own, claim));
        facts.claims().iter().filter(is_new).flat_map(|claim| claim.names.clone()).collect()
    }

    /// Refuses a name that would mean nothing to the caller. What jobs have added to the tables stays, since a
    /// remembered value may rely on that.
    fn vet(&self, name: &Value, assumed: &[Value]) -> Result<()> {
        let is_added =
            self.tables.iter().any(|(table, keys)| table.stored(name.as_sequence()).is_some() && !keys.contains(name));
        if is_added || assumed.contains(name) {
            let message = "the result of a job holds the name %1, of which only that job knows the meaning; make it \
                           before the jobs start, or use map";
            return Err(Error::new(message, [name.clone()]));
        }
        Ok(())
    }

    /// A job's assumptions end with it, and so must the remembered values that may rely on them. Of names that the
    /// caller does not have, only an entry that holds one can rely on them.
    fn restore_caches(&self, assumed: &[Value]) {
        let is_own = |name: &Value| is_counter(name) || matches!(name, Value::Local(cell) if cell.serial > self.newest);
        let are_own = assumed.iter().all(is_own);
        let may_hold = |value: &Value| {
            value.any_within(|part| match part {
                Value::Table(_) | Value::Procedure(_) | Value::Module(_) => true,
                _ => assumed.contains(part) || matches!(part, Value::Local(cell) if cell.get().is_some()),
            })
        };
        let is_free = |value: &Value| value.is_numeric() || !may_hold(value);
        for (cache, entries) in &self.caches {
            let table = match cache {
                Value::Procedure(procedure) => procedure.remember_table(),
                Value::Table(table) => table,
                Value::Local(cell) => {
                    cell.value.replace(entries.first().map(|(_, held)| held.clone()));
                    continue;
                }
                _ => continue,
            };
            let is_original = |at: usize, key: &Value, entry: &Value| {
                entries.get(at).is_some_and(|own| own.0 == *key && own.1 == *entry)
            };
            if matches!(cache, Value::Procedure(_)) && are_own {
                table.retain(&|at, key, entry| is_free(key) && is_free(entry) || is_original(at, key, entry));
            } else {
                table.retain(&is_original);
                if table.len() != entries.len() || matches!(table.indexing, Some(expr::Indexing::Method(..))) {
                    table.refill(entries);
                }
            }
        }
    }
}

/// What the caller's names and objects hold.
struct Holdings {
    /// Each with whether the user assigned it.
    globals: FxHashMap<Symbol, (Value, bool)>,
    objects: Vec<(Value, Option<Entries>)>,
}

impl Holdings {
    fn of(interpreter: &Interpreter, wire: &Wire) -> Self {
        let holding =
            |name| Some((name, (interpreter.global(name)?.clone(), interpreter.assigned_global(name).is_some())));
        // Catching an error sets these, for the job's own use.
        let is_shared = |name: &Symbol| !matches!(name.text(), "lasterror" | "lastexception");
        Self {
            globals: interpreter.global_names().into_iter().filter(is_shared).filter_map(holding).collect(),
            objects: wire.contents(),
        }
    }

    /// Loading a package and remembering a result change no later result, so they are allowed.
    fn require_unchanged(&self, interpreter: &mut Interpreter, wire: &Wire) -> Result<()> {
        let now = Self::of(interpreter, wire);
        let changed_from = |one: &Self, other: &Self| {
            let differs = |(name, (value, is_assigned)): &(&Symbol, &(Value, bool))| {
                *is_assigned && other.globals.get(*name).is_none_or(|own| own.0 != *value)
            };
            one.globals.iter().filter(differs).map(|(&name, _)| name).min()
        };
        // A cache may drop its table for a new one.
        let is_watched = |own: &(Value, Option<Entries>)| !matches!(own, (Value::Table(_), None));
        let kept = interpreter.kept_tables()?;
        let has_changed = |before: &(Value, Option<Entries>), after: &Option<Entries>| match (before, after) {
            ((table, Some(old)), Some(new)) if kept.contains(table) => !new.starts_with(old),
            _ => is_watched(before) && before.1 != *after,
        };
        let object = self.objects.iter().zip(&now.objects).find(|(before, after)| has_changed(before, &after.1));
        let what = match (changed_from(self, &now).or(changed_from(&now, self)), object.map(|pair| &pair.0.0)) {
            (Some(name), _) => format!("the global {name}"),
            (None, None) => return Ok(()),
            (None, Some(Value::Local(cell))) => format!("the variable {}", cell.name),
            (None, Some(object)) if kept.contains(object) => "a setting of the library".into(),
            (None, Some(object)) => {
                let global = self.globals.iter().filter(|(_, held)| held.0 == *object).map(|(&name, _)| name).min();
                let local = self.objects.iter().find_map(|(own, contents)| match (own, contents.as_deref()) {
                    (Value::Local(cell), Some([(_, held)])) if held == object => Some(cell.name),
                    _ => None,
                });
                let name = global.or(local).map_or("an argument".into(), |name| name.to_string());
                format!("an entry of {name}")
            }
        };
        Err(Error::text(format!(
            "a job changed {what}, which the caller would never see; return the value, or use a local or option remember"
        )))
    }
}
