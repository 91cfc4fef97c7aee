//! Frees cycles by trial deletion. Every cycle passes through a local, a table or an array, so those are registered.

use super::{Array, Error, INERT, Local, Result, Table, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::rc::Weak;

const LEAST_THRESHOLD: usize = 4096;

pub(super) enum Mutable {
    Local(Weak<Local>),
    Table(Weak<Table>),
    Array(Weak<Array>),
}

impl Mutable {
    fn upgrade(&self) -> Option<Value> {
        match self {
            Self::Local(local) => local.upgrade().map(Value::Local),
            Self::Table(table) => table.upgrade().map(Value::Table),
            Self::Array(array) => array.upgrade().map(Value::Array),
        }
    }
}

thread_local! {
    static SERIAL: Cell<u64> = const { Cell::new(0) };
    static REGISTERED: RefCell<Vec<Mutable>> = const { RefCell::new(Vec::new()) };
    /// How many more registrations may come before the next pass.
    static ALLOWANCE: Cell<usize> = const { Cell::new(LEAST_THRESHOLD) };
    static OPEN: RefCell<FxHashSet<u64>> = RefCell::default();
}

/// Only the order of these numbers is ever seen, so output does not depend on what ran before.
pub fn next_serial() -> u64 {
    SERIAL.set(SERIAL.get() + 1);
    SERIAL.get()
}

pub(super) fn register(object: Mutable) {
    REGISTERED.with_borrow_mut(|registered| registered.push(object));
    ALLOWANCE.set(ALLOWANCE.get().saturating_sub(1));
}

/// Call this where no local, table or array is borrowed.
#[inline]
pub fn collect_cycles_if_due() {
    if ALLOWANCE.get() == 0 {
        collect_cycles();
    }
}

/// Each reference that `value` owns, once. Those in a procedure's code are left out, which only keeps more alive.
fn for_each_reference(value: &Value, visit: &mut impl FnMut(&Value)) {
    match value {
        Value::Local(local) => local.value.borrow().iter().for_each(visit),
        Value::Table(table) => table.entries.borrow().iter().for_each(|(key, entry)| {
            visit(&key.0);
            visit(entry);
        }),
        Value::Array(array) => array.entries.borrow().iter().for_each(visit),
        Value::Procedure(procedure) => procedure.for_each_reference(visit),
        Value::Module(module) => {
            module.exports.iter().chain(&module.locals).for_each(|cell| visit(&Value::Local(cell.clone())))
        }
        _ => value.for_each_part(visit),
    }
}

struct Traced {
    value: Value,
    /// The references to it from traced nodes.
    internal: usize,
    alive: bool,
}

fn address(value: &Value) -> Option<usize> {
    value.allocation().filter(|_| value.stamp() != INERT).map(|(address, _)| address)
}

#[cold]
pub fn collect_cycles() {
    let (mut nodes, mut positions) = (Vec::new(), FxHashMap::default());
    REGISTERED.with_borrow_mut(|registered| {
        registered.retain(|object| {
            object.upgrade().map(|value| nodes.push(Traced { value, internal: 0, alive: false })).is_some()
        });
    });
    positions.extend(nodes.iter().enumerate().filter_map(|(position, node)| Some((address(&node.value)?, position))));
    let (mut next, mut living_references) = (0, 0);
    while let Some(value) = nodes.get(next).map(|node| node.value.clone()) {
        for_each_reference(&value, &mut |part| {
            if let Some(address) = address(part) {
                let position = *positions.entry(address).or_insert_with(|| {
                    nodes.push(Traced { value: part.clone(), internal: 0, alive: false });
                    nodes.len() - 1
                });
                nodes[position].internal += 1;
            }
        });
        next += 1;
    }
    // One owner is our own list. Any other that no traced node accounts for holds the node from outside.
    let is_held = |node: &Traced| node.value.allocation().is_some_and(|(_, owners)| owners > node.internal + 1);
    let mut pending: Vec<usize> = (0..nodes.len()).filter(|&position| is_held(&nodes[position])).collect();
    while let Some(position) = pending.pop() {
        if !std::mem::replace(&mut nodes[position].alive, true) {
            for_each_reference(&nodes[position].value, &mut |part| {
                living_references += 1;
                pending.extend(address(part).and_then(|address| positions.get(&address)));
            });
        }
    }
    for node in nodes.iter().filter(|node| !node.alive) {
        match &node.value {
            Value::Local(local) => drop(local.value.take()),
            Value::Table(table) => table.clear(),
            Value::Array(array) => drop(array.entries.take()),
            _ => {}
        }
    }
    // Waiting in proportion to what survives keeps the total work linear.
    ALLOWANCE.set(LEAST_THRESHOLD.max(living_references).max(nodes.iter().filter(|node| node.alive).count()));
}

/// Marks a table or array as being walked through, to notice one that holds itself.
pub struct Visit(u64);

impl Visit {
    pub fn enter(serial: u64) -> Result<Self> {
        if OPEN.with_borrow_mut(|open| open.insert(serial)) {
            Ok(Self(serial))
        } else {
            Err(Error::text("too many levels of recursion: a table or array holds itself"))
        }
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        OPEN.with_borrow_mut(|open| open.remove(&self.0));
    }
}
