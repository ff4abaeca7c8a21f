//! A table has three parts: an [array](array) for small integer keys, named slots laid out by its
//! [shape](shape), and a [hash](hash) part for the rest.
//!
//! String keys are either all in slots or, in a *dictionary*, all in the hash part. A constructor's
//! slots and items lie in the same allocation as the table, until they outgrow it. Removing a key
//! only sets its value to nil, so a walk over the table is not disturbed.
#![allow(unsafe_code)]

mod array;
pub mod cache;
mod copy;
mod fields;
mod hash;
mod prototype;
mod shape;
mod template;
mod walk;

pub use template::{Fields, Template};
pub use walk::Cursor;

use crate::{Kind, Value, heap, number};
use hash::Hash;
use shape::ShapeId;
use std::cell::Cell;
use std::ptr::NonNull;

type Slot = Cell<Value>;

#[repr(C)]
pub struct TableData {
    shape: Cell<ShapeId>,
    /// The shape that its constructor gave it, whose keys are still in its first slots. In a
    /// prototype, a count of its uses instead, and with [`HAS_FAMILY`], its instances' root shape.
    lineage: Cell<u16>,
    is_old: Cell<bool>,
    flags: Cell<u8>,
    slot_capacity: Cell<u8>,
    /// How often it has changed while caches depended on it, with [`HAS_FAMILY`] and [`MARKED`].
    churn_and_mark: Cell<u8>,
    slots: Cell<*mut Value>,
    array: Cell<*mut Value>,
    array_capacity: Cell<u32>,
    /// Where the length was last found. Below the capacity, or zero.
    length_hint: Cell<u32>,
    metatable: Cell<Option<Table>>,
    hash: Cell<Option<Hash>>,
}

/// Caches depend on where its keys are, and on which it lacks.
const WATCHED: u8 = 1;
/// As a metatable: shapes or caches depend on its `__index` and `__newindex`.
const RELIED_ON: u8 = 2;
const AWAITS_FINALIZER: u8 = 4;
/// As a metatable: one bit for each of a few events that it is known to lack.
const LACKS: u8 = !7;

/// A bit that means whatever the dialect's library wants it to.
const MARKED: u8 = 128;
const HAS_FAMILY: u8 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Table(pub(crate) NonNull<TableData>);

#[derive(Debug, PartialEq)]
pub enum BadKey {
    Nil,
    NaN,
}

/// The items that a table starts with.
#[derive(Clone, Copy)]
pub struct Items<'a> {
    pub zero: Option<Value>,
    pub from_one: &'a [Value],
}

impl<'a> Items<'a> {
    pub const NONE: Items<'static> = Items::new(&[]);

    #[inline(always)]
    pub const fn new(from_one: &'a [Value]) -> Self {
        Items { zero: None, from_one }
    }

    #[inline(always)]
    pub const fn after(zero: Value, from_one: &'a [Value]) -> Self {
        Items { zero: Some(zero), from_one }
    }
}

/// The most values that share a table's own allocation.
const MAX_INLINE: usize = (heap::MAX_SMALL - size_of::<TableData>()) / size_of::<Value>();

/// Views `len` values as slots.
#[inline(always)]
fn slots_at(start: *mut Value, len: usize) -> &'static [Slot] {
    // SAFETY: callers pass a part of a live table with its own capacity, and use the view only
    // until that part is resized.
    unsafe { std::slice::from_raw_parts(start.cast(), len) }
}

/// Fills fresh memory with `values`, then nils up to `len`.
#[inline(always)]
fn initialize(start: *mut Value, values: &[Value], len: usize) {
    // SAFETY: callers have just allocated `len` values there.
    unsafe {
        crate::results::copy_values(values, start);
        start.add(values.len()).write_bytes(0, len - values.len());
    }
}

impl Table {
    #[inline(always)]
    pub fn new() -> Table {
        Table::with_parts(shape::EMPTY, &[], 0, Items::NONE)
    }

    /// A table with `items` under the keys from 1 up.
    pub fn from_items(items: &[Value]) -> Table {
        Table::with_parts(shape::EMPTY, &[], 0, Items::new(items))
    }

    /// The same, with room for `spare` named fields.
    #[inline(always)]
    pub fn with_room(spare: usize, items: Items) -> Table {
        Table::with_parts(shape::EMPTY, &[], spare, items)
    }

    /// `fields` fill the slots of `shape`, and `spare` more are left for later.
    #[inline(always)]
    fn with_parts(shape: ShapeId, fields: &[Value], spare: usize, items: Items) -> Table {
        let Items { zero, from_one: items } = items;
        let slot_capacity = fields.len() + spare;
        // Item 0 alone is the length of an array that is about to be filled.
        let room = if zero.is_some() && items.is_empty() { array::MIN_ITEMS } else { items.len() };
        let fits = room > 0 && slot_capacity + room < MAX_INLINE;
        let array_capacity = if fits { room + 1 } else { 0 };
        let size = size_of::<TableData>() + (slot_capacity + array_capacity) * size_of::<Value>();
        let data = heap::allocate(size).cast::<TableData>();
        let slots = data.as_ptr().wrapping_add(1).cast::<Value>();
        let array = slots.wrapping_add(slot_capacity);
        let contents = TableData {
            shape: Cell::new(shape),
            lineage: Cell::new(shape),
            is_old: Cell::new(false),
            flags: Cell::new(0),
            slot_capacity: Cell::new(slot_capacity as u8),
            churn_and_mark: Cell::new(0),
            slots: Cell::new(slots),
            array: Cell::new(array),
            array_capacity: Cell::new(array_capacity as u32),
            length_hint: Cell::new(if fits { items.len() as u32 } else { 0 }),
            metatable: Cell::new(None),
            hash: Cell::new(None),
        };
        // SAFETY: the allocation starts with room for this.
        unsafe { data.write(contents) };
        initialize(slots, fields, slot_capacity);
        let table = Table(data);
        if fits {
            initialize(array, &[zero.unwrap_or(Value::NIL)], 1);
            initialize(array.wrapping_add(1), items, room);
        } else if room > 0 {
            table.set_items(0, items);
            zero.into_iter().for_each(|zero| table.set_int(0, zero));
        }
        table
    }

    #[inline(always)]
    fn data(self) -> &'static TableData {
        // SAFETY: the rooting rule keeps the table alive while it is in use.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.into()
    }

    #[inline(always)]
    fn has_flag(self, flag: u8) -> bool {
        self.data().flags.get() & flag != 0
    }

    #[inline(always)]
    fn set_flag(self, flag: u8, is_set: bool) {
        self.data().flags.update(|flags| if is_set { flags | flag } else { flags & !flag });
    }

    /// The write barrier, for a table that is given a reference or a new buffer.
    #[inline(always)]
    fn touch(self) {
        if self.data().is_old.get() {
            heap::remember(self.into(), &self.data().is_old);
        }
    }

    /// Writes one of the table's own slots.
    #[inline(always)]
    fn store(self, slot: &Slot, value: Value) {
        slot.set(value);
        if value.is_reference() {
            self.touch();
        }
    }

    /// Reads without metamethods.
    #[inline(always)]
    pub fn get(self, key: Value) -> Value {
        match key.kind() {
            Kind::Int(index) => self.get_int(index),
            Kind::String(name) => self.get_str(name),
            _ => self.get_other(key),
        }
    }

    fn get_other(self, key: Value) -> Value {
        key.as_whole().map_or_else(|| self.get_hashed(key), |index| self.get_int(index))
    }

    /// Writes without metamethods.
    #[inline(always)]
    pub fn set(self, key: Value, value: Value) -> Result<(), BadKey> {
        match key.kind() {
            Kind::Int(index) => self.set_int(index, value),
            Kind::String(name) => self.set_str(name, value),
            Kind::Nil => return Err(BadKey::Nil),
            Kind::Float(float) if float.is_nan() => return Err(BadKey::NaN),
            Kind::Float(float) => match number::exact_int(float) {
                Some(index) => self.set_int(index, value),
                None => self.set_hashed(key, value),
            },
            _ => self.set_hashed(key, value),
        }
        Ok(())
    }
}

impl Default for Table {
    fn default() -> Table {
        Table::new()
    }
}

/// For a thread that will run no more scripts.
pub(crate) fn forget_shapes_and_caches() {
    shape::forget_all();
    cache::forget_all();
}
