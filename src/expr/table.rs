//! Tables, and the old `array`, which is a table with bounds.

use super::node::drop_on_a_growing_stack;
use super::{Error, Result, Symbol, Value, cycles};
use crate::limits::deep;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};
use indexmap::{Equivalent, IndexMap};
use rustc_hash::FxBuildHasher;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Indexing {
    /// With the value of a missing entry.
    Sparse(Value),
    /// The order of the indices does not matter.
    Symmetric,
    /// 1 where all indices are equal, and otherwise 0.
    Identity,
    SymmetricSparse(Value),
    /// The procedure `index/name` reads and writes the entries, which lie in the other table.
    Method(Symbol, Rc<Table>),
}

impl Indexing {
    /// What a chain of indexing functions comes to, as `symmetric, sparse = 1`. The error says what is wrong with it.
    pub fn of_chain(chain: &[Value], bounds: Option<&[(i64, i64)]>) -> Result<Option<Self>> {
        let (mut methods, mut default, mut is_symmetric, mut is_identity) = (Vec::new(), None, false, false);
        for function in chain {
            let (name, value) = function.as_equation().unwrap_or((function, &Value::ZERO));
            match name.as_symbol().map(|name| (name, name.text())) {
                Some((_, "sparse")) => default = Some(value.clone()),
                Some((_, "symmetric")) if name == function => is_symmetric = true,
                Some((_, "identity")) if name == function => is_identity = true,
                Some((method, _)) if name == function && !is_symmetric && !is_identity => methods.push(method),
                _ => return Err(Error::new("%1 cannot be an indexing function in this place", [function.clone()])),
            }
        }
        let innermost = match (default, is_symmetric) {
            _ if is_identity => Some(Self::Identity),
            (Some(default), true) => Some(Self::SymmetricSparse(default)),
            (Some(default), false) => Some(Self::Sparse(default)),
            (None, _) => is_symmetric.then_some(Self::Symmetric),
        };
        let wrap = |rest, method| Some(Self::Method(method, Table::new(rest, bounds.map(<[_]>::to_vec))));
        Ok(methods.into_iter().rfold(innermost, wrap))
    }
}

/// The indices as one value, a sequence if there are several.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Key(pub(super) Value);

/// The indices of a look-up, which so needs no sequence built.
struct Indices<'a>(&'a [Value]);

impl Hash for Indices<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|index| index.hash(state));
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Indices(self.0.as_sequence()).hash(state);
    }
}

impl Equivalent<Key> for Indices<'_> {
    #[inline]
    fn equivalent(&self, key: &Key) -> bool {
        self.0 == key.0.as_sequence()
    }
}

/// Shared and mutable. The entries keep the order in which they were made.
pub struct Table {
    pub serial: u64,
    pub indexing: Option<Indexing>,
    /// The index ranges of an `array`.
    pub bounds: Option<Vec<(i64, i64)>>,
    pub(super) entries: RefCell<IndexMap<Key, Value, FxBuildHasher>>,
    /// Some stamped node relies on an entry's being absent.
    pub observed: Cell<bool>,
}

impl Table {
    pub fn new(indexing: Option<Indexing>, bounds: Option<Vec<(i64, i64)>>) -> Rc<Self> {
        let serial = cycles::next_serial();
        let table = Rc::new(Self { serial, indexing, bounds, entries: RefCell::default(), observed: false.into() });
        cycles::register(cycles::Mutable::Table(Rc::downgrade(&table)));
        table
    }

    /// The indexing functions, as [`Indexing::of_chain`] reads them.
    pub fn chain(&self) -> Vec<Value> {
        let sparse = |default: &Value| match default {
            Value::Int(0) => Value::symbol("sparse"),
            _ => Value::equation(Value::symbol("sparse"), default.clone()),
        };
        match &self.indexing {
            None => Vec::new(),
            Some(Indexing::Sparse(default)) => vec![sparse(default)],
            Some(Indexing::Symmetric) => vec![Value::symbol("symmetric")],
            Some(Indexing::Identity) => vec![Value::symbol("identity")],
            Some(Indexing::SymmetricSparse(default)) => vec![Value::symbol("symmetric"), sparse(default)],
            Some(Indexing::Method(name, rest)) => [vec![(*name).into()], deep(|| rest.chain())].concat(),
        }
    }

    /// The table that holds the entries: this one, unless a procedure indexes it.
    #[inline]
    pub fn storage(&self) -> &Self {
        let mut table = self;
        while let Some(Indexing::Method(_, rest)) = &table.indexing {
            table = rest;
        }
        table
    }

    /// A new table with the same bounds and indexing functions.
    pub fn without_entries(&self) -> Result<Rc<Self>> {
        Ok(Self::new(Indexing::of_chain(&self.chain(), self.bounds.as_deref())?, self.bounds.clone()))
    }

    #[inline]
    fn normalized<'a>(&self, indices: &'a [Value]) -> Cow<'a, [Value]> {
        let mut indices = Cow::Borrowed(indices);
        if matches!(self.indexing, Some(Indexing::Symmetric | Indexing::SymmetricSparse(_))) {
            indices.to_mut().sort();
        }
        indices
    }

    /// Fails for an `array`, if the number of indices is wrong or a numeric one is out of range.
    #[inline]
    pub fn check_bounds(&self, indices: &[Value]) -> Result<()> {
        let Some(bounds) = &self.bounds else { return Ok(()) };
        if bounds.len() != indices.len() {
            return Err(Error::new(
                "array defined with %1 indices, used with %2 indices",
                [bounds.len().into(), indices.len().into()],
            ));
        }
        for (position, (index, &(low, high))) in indices.iter().zip(bounds).enumerate() {
            if index.is_numeric() && !index.as_i64().is_some_and(|index| (low..=high).contains(&index)) {
                let parameters = [(position + 1).into(), index.clone(), Value::range(low.into(), high.into())];
                return Err(Error::new("%-1 index, %2, is outside the array bounds %3", parameters));
            }
        }
        Ok(())
    }

    /// The entry that was stored, unless a procedure indexes this table.
    #[inline]
    pub fn stored(&self, indices: &[Value]) -> Option<Value> {
        self.entries.borrow().get(&Indices(&self.normalized(indices))).map(Value::quick_clone)
    }

    /// The entry that was stored, or the one that the indexing function supplies.
    #[inline]
    pub fn get(&self, indices: &[Value]) -> Option<Value> {
        self.stored(indices).or_else(|| match self.indexing.as_ref()? {
            // An array's entry waits while an index is unknown.
            _ if self.bounds.is_some() && !indices.iter().all(Value::is_integer) => None,
            Indexing::Sparse(default) | Indexing::SymmetricSparse(default) => Some(default.quick_clone()),
            Indexing::Identity => Some(Value::Int(indices.iter().all(|index| *index == indices[0]).into())),
            Indexing::Symmetric | Indexing::Method(..) => None,
        })
    }

    /// Returns the entry that was there. No index may be a sequence.
    pub fn set(&self, indices: &[Value], value: Value) -> Option<Value> {
        let storage = self.storage();
        let indices = storage.normalized(indices);
        let (indices, mut entries) = (Indices(&indices), storage.entries.borrow_mut());
        let hash = FxBuildHasher.hash_one(&indices);
        match entries.raw_entry_mut_v1().from_key_hashed_nocheck(hash, &indices) {
            RawEntryMut::Occupied(mut entry) => Some(entry.insert(value)),
            RawEntryMut::Vacant(place) => {
                place.insert_hashed_nocheck(hash, Key(Value::sequence_of(indices.0)), value);
                None
            }
        }
    }

    pub fn remove(&self, indices: &[Value]) -> Option<Value> {
        let storage = self.storage();
        storage.entries.borrow_mut().swap_remove(&Indices(&storage.normalized(indices)))
    }

    pub fn clear(&self) {
        drop(self.entries.take());
    }

    /// Makes these [`Table::pairs`] its only ones.
    pub fn refill(&self, pairs: &[(Value, Value)]) {
        self.storage().clear();
        pairs.iter().for_each(|(key, entry)| drop(self.set(key.as_sequence(), entry.clone())));
    }

    /// `keep` sees the position, the indices and the entry, and may not change this table.
    pub fn retain(&self, keep: &dyn Fn(usize, &Value, &Value) -> bool) {
        let mut positions = 0..;
        self.entries.borrow_mut().retain(|key, entry| keep(positions.next().unwrap_or_default(), &key.0, entry));
    }

    pub fn len(&self) -> usize {
        self.storage().entries.borrow().len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The `(indices, entry)` pairs; several indices come as a sequence. Those of an `array` are sorted.
    pub fn pairs(&self) -> Vec<(Value, Value)> {
        let mut pairs: Vec<_> =
            self.storage().entries.borrow().iter().map(|(key, value)| (key.0.clone(), value.clone())).collect();
        if self.bounds.is_some() {
            pairs.sort_by(|a, b| a.0.cmp(&b.0));
        }
        pairs
    }

    /// A new table with changed entries.
    pub fn map(&self, mut change: impl FnMut(&Value) -> Result<Value>) -> Result<Value> {
        let _open = cycles::Visit::enter(self.serial)?;
        let copy = self.without_entries()?;
        for (indices, entry) in self.pairs() {
            copy.set(indices.as_sequence(), deep(|| change(&entry))?);
        }
        Ok(Value::Table(copy))
    }

    pub(super) fn operands(&self) -> Vec<Value> {
        let indexing = Value::sequence(self.chain());
        let bounds = self.bounds.iter().map(|bounds| super::array::ranges(bounds));
        let equations = Value::list(self.pairs().into_iter().map(|(indices, entry)| Value::equation(indices, entry)));
        std::iter::once(indexing).chain(bounds).chain([equations]).collect()
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "table#{}", self.serial)
    }
}

drop_on_a_growing_stack! {
    Table => |table| drop((table.entries.take(), table.indexing.take()));
}
