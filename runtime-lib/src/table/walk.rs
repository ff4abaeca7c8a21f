//! Going over all of a table: for scripts, and for the collector.
//!
//! Scripts see the items from 1 up, then item 0, then the other keys in the order of their arrival
//! in the slots and in the hash part.

use super::shape::{DICTIONARY, shape};
use super::{Slot, Table};
use crate::heap::Tracer;
use crate::{Kind, Value};

/// A place in a walk. It stays safe to use however the table changes.
#[derive(Clone, Copy)]
pub struct Cursor(u64);

const ITEM_ZERO: u64 = 1 << 32;
const SLOTS: u64 = 2 << 32;
const ENTRIES: u64 = 3 << 32;

impl Cursor {
    pub const START: Cursor = Cursor(1);

    /// As an integer, to wait among other values.
    #[inline(always)]
    pub fn to_value(self) -> Value {
        Value::int(self.0 as i64)
    }

    #[inline(always)]
    pub fn from_value(value: Value) -> Cursor {
        Cursor(value.bits())
    }
}

impl Table {
    /// The next key and value.
    #[inline(always)]
    pub fn advance(self, cursor: &mut Cursor) -> Option<(Value, Value)> {
        if let Some(item) = self.try_get_present_item(cursor.0 as i64) {
            cursor.0 += 1;
            return Some((Value::int(cursor.0 as i64 - 1), item));
        }
        let mut moved = *cursor;
        let found = self.advance_further(&mut moved);
        *cursor = moved;
        found
    }

    #[inline(never)]
    fn advance_further(self, cursor: &mut Cursor) -> Option<(Value, Value)> {
        let is_present = |slot: &Slot| !slot.get().is_nil();
        if cursor.0 < ITEM_ZERO {
            let mut items = self.array().iter().enumerate().skip(cursor.0 as usize);
            if let Some((index, item)) = items.find(|(_, item)| is_present(item)) {
                cursor.0 = index as u64 + 1;
                return Some((Value::int(index as i64), item.get()));
            }
        }
        if cursor.0 <= ITEM_ZERO {
            cursor.0 = SLOTS;
            if let Some(item) = self.try_get_present_item(0) {
                return Some((Value::int(0), item));
            }
        }
        if cursor.0 < ENTRIES {
            let keys = &shape(self.data().shape.get()).keys;
            for (key, slot) in keys.iter().zip(self.slots()).skip((cursor.0 - SLOTS) as usize) {
                cursor.0 += 1;
                if is_present(slot) {
                    return Some((key.value(), slot.get()));
                }
            }
            cursor.0 = ENTRIES;
        }
        for entry in self.entries().get((cursor.0 - ENTRIES) as usize..)? {
            cursor.0 += 1;
            if is_present(&entry.value) {
                return Some((entry.key(), entry.value.get()));
            }
        }
        None
    }

    /// Where a walk goes on after `key`, or starts for nil. The key may have been removed since,
    /// but there is no cursor for one that the table never had.
    pub fn cursor_after(self, key: Value) -> Option<Cursor> {
        let key = key.as_whole().map_or(key, Value::int);
        let id = self.data().shape.get();
        Some(Cursor(match key.kind() {
            Kind::Nil => Cursor::START.0,
            Kind::Int(0) if !self.array().is_empty() => SLOTS,
            Kind::Int(index) if (index as u64) < self.array().len() as u64 => index as u64 + 1,
            Kind::String(name) if id != DICTIONARY => SLOTS + shape(id).slot_of(name)? as u64 + 1,
            _ => ENTRIES + self.data().hash.get()?.position(key)? as u64 + 1,
        }))
    }

    /// Marks all but its keys and values.
    #[inline(always)]
    pub(crate) fn trace_structure(self, tracer: &mut Tracer) {
        let data = self.data();
        data.is_old.set(true);
        tracer.mark(self.metatable().into());
        tracer.mark_buffer(data.slots.get() as usize, size_of_val(self.slots()));
        tracer.mark_buffer(data.array.get() as usize, size_of_val(self.array()));
        if let Some(hash) = data.hash.get() {
            hash.mark_buffer(tracer);
        }
    }

    #[inline(always)]
    pub(crate) fn trace_contents(self, tracer: &mut Tracer) {
        self.slots().iter().for_each(|slot| tracer.mark(slot.get()));
        self.array().iter().for_each(|slot| tracer.mark(slot.get()));
        self.trace_entries(tracer);
    }

    /// Every key that is present, with its slot.
    fn places(self) -> impl DoubleEndedIterator<Item = (Value, &'static Slot)> {
        let items =
            self.array().iter().enumerate().map(|(index, slot)| (Value::int(index as i64), slot));
        let fields =
            shape(self.data().shape.get()).keys.iter().map(|key| key.value()).zip(self.slots());
        let entries = self.entries().iter().map(|entry| (entry.key(), &entry.value));
        items.chain(fields).chain(entries).filter(|(_, slot)| !slot.get().is_nil())
    }

    pub(crate) fn for_each_entry(self, backwards: bool, mut visit: impl FnMut(Value, Value)) {
        let visit = |(key, slot): (Value, &Slot)| visit(key, slot.get());
        if backwards { self.places().rev().for_each(visit) } else { self.places().for_each(visit) }
    }

    pub(crate) fn remove_where(self, is_doomed: impl Fn(Value, Value) -> bool) {
        for (key, slot) in self.places().filter(|(key, slot)| is_doomed(*key, slot.get())) {
            if let Some(name) = key.as_string().filter(|name| name.is_special()) {
                self.special_key_changing(name);
            }
            slot.set(Value::NIL);
        }
    }
}
