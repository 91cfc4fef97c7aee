//! `Array`, `Matrix` and `Vector`: dense, shared and mutable.

use super::node::drop_on_a_growing_stack;
use super::subarray::widened_offset;
use super::{Error, Operator, Result, SumBuilder, Value, cycles, dot};
use crate::limits::{self, TryVec, deep};
use crate::number::power_by_squaring;
use crate::poly::linear;
use crate::poly::matrix::product_of_fractions;
use std::cell::{Cell, Ref, RefCell};
use std::fmt;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayKind {
    Array,
    Matrix,
    Column,
    Row,
}

impl ArrayKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Array => "Array",
            Self::Matrix => "Matrix",
            Self::Column | Self::Row => "Vector",
        }
    }
}

/// How an assignment to the entry (i, j) of a square array also sets (j, i).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mirror {
    Symmetric,
    Antisymmetric,
}

pub struct Array {
    pub serial: u64,
    pub kind: ArrayKind,
    bounds: RefCell<Vec<(i64, i64)>>,
    mirror: Cell<Option<Mirror>>,
    /// Row by row.
    pub(super) entries: RefCell<Vec<Value>>,
}

fn extent(&(low, high): &(i64, i64)) -> usize {
    usize::try_from((i128::from(high) - i128::from(low) + 1).max(0)).unwrap_or(usize::MAX)
}

pub(super) fn ranges(bounds: &[(i64, i64)]) -> Value {
    Value::sequence(bounds.iter().map(|&(low, high)| Value::range(low.into(), high.into())))
}

impl Array {
    /// The number of entries within `bounds`, if that many are allowed.
    pub fn size_of(bounds: &[(i64, i64)]) -> Result<usize> {
        // An empty array may not be absurd in its other dimensions either, since loops run over them.
        let size = bounds.iter().fold(1u128, |size, range| size.saturating_mul(extent(range).max(1) as u128));
        limits::check_items("the array", size, size_of::<Value>())?;
        Ok(bounds.iter().map(extent).product())
    }

    /// `entries` fill `bounds` exactly, row by row.
    pub fn new(kind: ArrayKind, bounds: Vec<(i64, i64)>, entries: Vec<Value>) -> Rc<Self> {
        let array = Rc::new(Self {
            serial: cycles::next_serial(),
            kind,
            bounds: bounds.into(),
            mirror: None.into(),
            entries: entries.into(),
        });
        cycles::register(cycles::Mutable::Array(Rc::downgrade(&array)));
        array
    }

    pub fn filled(kind: ArrayKind, bounds: Vec<(i64, i64)>, entry: Value) -> Result<Rc<Self>> {
        let entries = vec![entry; Self::size_of(&bounds)?];
        Ok(Self::new(kind, bounds, entries))
    }

    pub fn matrix(rows: usize, columns: usize, entries: Vec<Value>) -> Value {
        Value::Array(Self::new(ArrayKind::Matrix, vec![(1, rows as i64), (1, columns as i64)], entries))
    }

    /// One dimension, counted from 1.
    pub fn vector(kind: ArrayKind, entries: Vec<Value>) -> Value {
        Value::Array(Self::new(kind, vec![(1, entries.len() as i64)], entries))
    }

    pub fn bounds(&self) -> Ref<'_, [(i64, i64)]> {
        Ref::map(self.bounds.borrow(), Vec::as_slice)
    }

    pub fn extents(&self) -> Vec<usize> {
        self.bounds().iter().map(extent).collect()
    }

    pub fn len(&self) -> usize {
        self.entries.borrow().len()
    }

    /// A copy of the entries, row by row.
    pub fn entries(&self) -> Vec<Value> {
        self.entries.borrow().clone()
    }

    /// The offset of the first entry that equals `value`.
    pub fn position(&self, value: &Value) -> Option<usize> {
        self.entries.borrow().iter().position(|entry| entry == value)
    }

    /// The entries in the order in which Maple runs over them: a matrix column by column.
    pub fn entries_by_column(&self) -> Vec<Value> {
        match self.extents()[..] {
            [rows, columns] => (0..rows * columns).map(|at| self.at(at % rows * columns + at / rows)).collect(),
            _ => self.entries(),
        }
    }

    /// Rows and columns. One dimension counts as a column, unless it is a row vector.
    pub fn shape(&self) -> Option<(usize, usize)> {
        match (self.kind, &self.extents()[..]) {
            (ArrayKind::Row, &[length]) => Some((1, length)),
            (_, &[length]) => Some((length, 1)),
            (_, &[rows, columns]) => Some((rows, columns)),
            _ => None,
        }
    }

    #[cold]
    pub fn out_of_range(&self) -> Error {
        Error::text(format!("{} index out of range", self.kind.name()))
    }

    /// In a dimension that starts at 1, -1 stands for the last index.
    pub(super) fn absolute(&self, index: &Value, (low, high): (i64, i64)) -> Result<i64> {
        match index {
            Value::Int(index) if *index < 0 && low == 1 => Ok(high + 1 + index),
            Value::Int(index) => Ok(*index),
            Value::Big(_) => Err(self.out_of_range()),
            _ => Err(Error::text(format!("bad index into {}", self.kind.name()))),
        }
    }

    /// How far along its dimension an index lies.
    pub(super) fn place(&self, index: &Value, (low, high): (i64, i64)) -> Result<usize> {
        let index = self.absolute(index, (low, high))?;
        if (low..=high).contains(&index) { Ok((index - low) as usize) } else { Err(self.out_of_range()) }
    }

    /// Where the entry with these integer indices lies.
    pub fn offset(&self, indices: &[Value]) -> Result<usize> {
        let bounds = self.bounds();
        if indices.len() != bounds.len() {
            return Err(self.out_of_range());
        }
        let mut dimensions = indices.iter().zip(bounds.iter());
        dimensions.try_fold(0, |offset, (index, range)| Ok(offset * extent(range) + self.place(index, *range)?))
    }

    /// The indices of the entry at `offset`.
    pub fn indices_at(&self, mut offset: usize) -> Vec<Value> {
        let mut indices = Vec::new();
        for range in self.bounds().iter().rev() {
            indices.push(Value::Int(range.0 + (offset % extent(range)) as i64));
            offset /= extent(range);
        }
        indices.reverse();
        indices
    }

    #[inline]
    pub fn at(&self, offset: usize) -> Value {
        self.entries.borrow()[offset].quick_clone()
    }

    /// Returns the entry that was there.
    #[inline]
    pub fn set_at(&self, offset: usize, value: Value) -> Value {
        std::mem::replace(&mut self.entries.borrow_mut()[offset], value)
    }

    pub fn mirror(&self) -> Option<Mirror> {
        self.mirror.get()
    }

    pub fn set_mirror(&self, mirror: Mirror) -> Result<()> {
        if !matches!(self.bounds()[..], [rows, columns] if rows == columns) {
            return Err(Error::text("only a square matrix can be symmetric or antisymmetric"));
        }
        self.mirror.set(Some(mirror));
        Ok(())
    }

    fn mirror_offset(&self, offset: usize) -> usize {
        let size = extent(&self.bounds()[0]);
        offset % size * size + offset / size
    }

    /// False for an entry that the mirror fixes, given those above the diagonal.
    pub fn is_independent(&self, offset: usize) -> bool {
        self.mirror
            .get()
            .is_none_or(|mirror| offset + usize::from(mirror == Mirror::Antisymmetric) <= self.mirror_offset(offset))
    }

    /// Sets an entry, and its mirror image.
    #[inline]
    pub fn assign_at(&self, offset: usize, value: Value) -> Result<()> {
        if let Some(mirror) = self.mirror.get() {
            let image = if mirror == Mirror::Symmetric { value.clone() } else { value.neg()? };
            if self.mirror_offset(offset) == offset && image != value {
                return Err(Error::text("the diagonal of an antisymmetric matrix is zero"));
            }
            self.set_at(self.mirror_offset(offset), image);
        }
        self.set_at(offset, value).discard();
        Ok(())
    }

    /// Lengthens each dimension to at least that many entries, with zeros.
    pub fn grow(&self, lengths: &[usize]) -> Result<()> {
        let old = self.extents();
        let new: Vec<usize> = old.iter().zip(lengths).map(|(&old, &length)| old.max(length)).collect();
        if new == old {
            return Ok(());
        }
        let last = |(&(low, _), &length): (&(i64, i64), &usize)| Some((low, low.checked_add(length as i64 - 1)?));
        let bounds: Option<Vec<_>> = self.bounds().iter().zip(&new).map(last).collect();
        let bounds = bounds.filter(|_| self.mirror.get().is_none()).ok_or_else(|| self.out_of_range())?;
        let size = Self::size_of(&bounds)?;
        let mut entries = self.entries.borrow_mut();
        let count = entries.len();
        entries.resize(size, Value::ZERO);
        if new[1..] != old[1..] {
            (0..count).rev().for_each(|offset| entries.swap(offset, widened_offset(offset, &old, &new)));
        }
        self.bounds.replace(bounds);
        Ok(())
    }

    /// Gives an `Array` at least that many dimensions. Its entries keep their places.
    pub(super) fn add_dimensions(&self, count: usize) {
        let (last, mut bounds) = ((self.len() > 0).into(), self.bounds.borrow_mut());
        if self.kind == ArrayKind::Array && count > bounds.len() {
            bounds.resize(count, (1, last));
        }
    }

    /// An array with the same entries, and the same mirror.
    pub fn duplicate(&self) -> Value {
        let copy = Self::new(self.kind, self.bounds().to_vec(), self.entries());
        copy.mirror.set(self.mirror.get());
        Value::Array(copy)
    }

    /// A new array of the same shape.
    pub fn with_entries(&self, entries: Vec<Value>) -> Value {
        Value::Array(Self::new(self.kind, self.bounds().to_vec(), entries))
    }

    pub fn map(&self, change: impl FnMut(&Value) -> Result<Value>) -> Result<Value> {
        let _open = cycles::Visit::enter(self.serial)?;
        let (bounds, entries) = (self.bounds().to_vec(), self.entries());
        let entries = deep(|| entries.iter().map(change).try_vec())?;
        Ok(Value::Array(Self::new(self.kind, bounds, entries)))
    }

    pub fn zip(&self, other: &Self, mut combine: impl FnMut(&Value, &Value) -> Result<Value>) -> Result<Value> {
        if self.extents() != other.extents() {
            return Err(Error::text("dimensions do not match"));
        }
        let mut others = other.entries().into_iter();
        self.map(|entry| combine(entry, &others.next().expect("the extents agree")))
    }

    /// A matrix gains the scalar on its diagonal, an `Array` in every entry.
    pub(super) fn add_scalar(&self, scalar: &Value) -> Result<Value> {
        match (self.kind, self.shape()) {
            (ArrayKind::Array, _) => self.map(|entry| entry.add(scalar)),
            (ArrayKind::Matrix, Some((rows, columns))) => {
                let mut entries = self.entries();
                for diagonal in (0..rows.min(columns)).map(|row| row * (columns + 1)) {
                    entries[diagonal] = entries[diagonal].add(scalar)?;
                }
                Ok(self.with_entries(entries))
            }
            _ => Err(Error::text("cannot add a scalar to a Vector")),
        }
    }

    /// The factor that `self . other` conjugates: the first of two columns, or the second of two rows.
    pub fn conjugated_in_product<'a>(&'a self, other: &'a Self) -> Option<&'a Self> {
        match (self.kind, other.kind) {
            (ArrayKind::Column, ArrayKind::Column) => Some(self),
            (ArrayKind::Row, ArrayKind::Row) => Some(other),
            _ => None,
        }
    }

    /// `self . other`, with nothing conjugated. Two vectors that point the same way give their scalar product.
    pub fn dot(&self, other: &Self) -> Result<Value> {
        use ArrayKind::{Column, Matrix, Row};
        let shapes = match (self.kind, other.kind) {
            (ArrayKind::Array, ArrayKind::Array) => return self.zip(other, Value::mul),
            (Column, Column) | (Row, Row) => Some(((1, self.len()), (other.len(), 1))),
            _ => self.shape().zip(other.shape()),
        };
        let Some(((rows, inner), (_, columns))) = shapes.filter(|(left, right)| left.1 == right.0) else {
            return Err(Error::text("the dimensions of the factors of a matrix product do not match"));
        };
        let (left, right) = (self.entries(), other.entries());
        let mut entries = Vec::with_capacity(Self::size_of(&[(1, rows as i64), (1, columns as i64)])?);
        if rows.min(inner).min(columns) >= 4 && left.iter().chain(&right).all(Value::is_rational) {
            let number = |entry: &Value| entry.as_rational().expect("the entries are rational");
            let product = product_of_fractions(
                (rows, inner, &|row, column| number(&left[row * inner + column])),
                (inner, columns, &|row, column| number(&right[row * columns + column])),
            )?;
            entries.extend(product.into_iter().flatten().map(Value::from));
        }
        for cell in entries.len()..rows * columns {
            limits::poll()?;
            let (mut total, mut small) = (SumBuilder::new(), 0i64);
            let down_the_column = right.iter().skip(cell % columns).step_by(columns);
            for (a, b) in left[cell / columns * inner..][..inner].iter().zip(down_the_column) {
                match (a, b) {
                    (Value::Int(a), Value::Int(b))
                        if let Some(sum) = a.checked_mul(*b).and_then(|product| product.checked_add(small)) =>
                    {
                        small = sum
                    }
                    (Value::Int(0), _) | (_, Value::Int(0)) => {}
                    _ => total.add(a.mul(b)?)?,
                }
            }
            total.add(Value::Int(small))?;
            entries.push(total.finish()?);
        }
        Ok(match (self.kind, other.kind) {
            (Column, Column) | (Row, Row | Column) => entries.remove(0),
            (Row, Matrix) => Self::vector(Row, entries),
            (Matrix, Column) => Self::vector(Column, entries),
            _ => Self::matrix(rows, columns, entries),
        })
    }

    /// The power of a square matrix, or of each entry of an `Array`. Only evaluation inverts a matrix of formulas, so
    /// here such a power waits.
    pub(super) fn power(array: &Rc<Self>, exponent: &Value) -> Result<Value> {
        let base = Value::Array(array.clone());
        let (size, whole) = match (array.kind, array.shape(), exponent.as_integer()) {
            (ArrayKind::Array, ..) => return array.map(|entry| entry.pow(exponent)),
            (ArrayKind::Matrix, Some((rows, columns)), Some(whole)) if rows == columns => (rows, whole),
            _ => {
                return Err(Error::new(
                    "cannot raise this %1 to the power %2",
                    [Value::symbol(array.kind.name()), exponent.clone()],
                ));
            }
        };
        if whole.is_negative() {
            let Some(numbers) = array.entries().iter().map(Value::as_rational).collect::<Option<Vec<_>>>() else {
                return Ok(Value::form(Operator::Power, [base, exponent.clone()]));
            };
            let inverse = linear::inverse(&numbers, size)?.ok_or_else(|| Error::text("singular matrix"))?;
            return Self::matrix(size, size, inverse.into_iter().map(Value::from).collect()).pow(&exponent.neg()?);
        }
        let identity = (0..size * size).map(|cell| Value::Int((cell % (size + 1) == 0).into()));
        power_by_squaring(Self::matrix(size, size, identity.collect()), &base, &whole, |a, b| {
            dot([a.clone(), b.clone()])
        })
    }

    /// The dimensions, and the set of the entries that are not zero. An `Array` has its options behind that.
    pub(super) fn operands(&self) -> Vec<Value> {
        let entries = self.entries().into_iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let equations =
            Value::set(entries.map(|(at, entry)| Value::equation(Value::sequence(self.indices_at(at)), entry)));
        match self.kind {
            ArrayKind::Array => {
                let options = [("datatype", "anything"), ("storage", "rectangular"), ("order", "Fortran_order")];
                let options = options.map(|(key, value)| Value::equation(Value::symbol(key), Value::symbol(value)));
                vec![Value::Null, ranges(&self.bounds()), equations, Value::sequence(options)]
            }
            _ => vec![Value::sequence(self.extents().into_iter().map(Value::from)), equations],
        }
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.kind.name(), self.serial)
    }
}

drop_on_a_growing_stack! {
    Array => |array| array.entries.get_mut().clear();
}
