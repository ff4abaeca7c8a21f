//! Constructors with named fields.
//!
//! A table remembers its constructor's shape, whatever keys and metatable it gets later. So code
//! that expects a template checks that once, and then finds each field at a fixed offset.
#![allow(unsafe_code)]

use super::shape::{self, DICTIONARY, EMPTY, FIRST_MADE, KeyOrigin, MAX_FIELDS, ShapeId, shape};
use super::{Items, Slot, Table};
use crate::meta::Event;
use crate::{Str, Value};
use std::cell::Cell;

/// The shape for one list of keys, once it is known.
#[derive(Default)]
pub struct Template(Cell<ShapeId>);

impl Template {
    /// The most fields, spare ones included, that a template can have.
    pub const MAX_FIELDS: usize = MAX_FIELDS;

    pub const fn new() -> Template {
        Template(Cell::new(0))
    }

    /// A table with `fields` under `keys`, which are distinct and the same each time.
    #[inline(always)]
    pub fn instantiate(
        &self,
        keys: &[Str],
        fields: &[Value],
        spare: usize,
        items: &[Value],
    ) -> Table {
        let id = if fields.is_empty() { EMPTY } else { self.0.get() };
        let table = Table::with_parts(id, fields, spare, Items::new(items));
        if id == 0 {
            self.resolve(table, keys);
        }
        table
    }

    /// The same, for keys that are given as one text, separated by zero bytes.
    #[inline(always)]
    pub fn instantiate_named(
        &self,
        keys: &[u8],
        fields: &[Value],
        spare: usize,
        items: Items,
    ) -> Table {
        let id = self.0.get();
        let table = Table::with_parts(id, fields, spare, items);
        if id == 0 {
            self.resolve_named(table, keys);
        }
        table
    }

    #[cold]
    #[inline(never)]
    fn resolve_named(&self, table: Table, keys: &[u8]) {
        self.resolve(table, &split_keys(keys));
    }

    #[cold]
    #[inline(never)]
    fn resolve(&self, table: Table, keys: &[Str]) {
        match self.find_shape(keys) {
            Some(id) => {
                table.data().lineage.set(id);
                table.data().shape.set(id);
            }
            None => table.hash_slots(keys),
        }
    }

    fn find_shape(&self, keys: &[Str]) -> Option<ShapeId> {
        let id = keys.iter().try_fold(EMPTY, |id, &key| shape::with_key(id, key, KeyOrigin::Named));
        id.inspect(|&id| self.0.set(id))
    }

    /// The slots of a table that is known to have this template's keys first.
    #[inline(always)]
    pub fn fields_of(&self, table: Table) -> Option<Fields> {
        let data = table.data();
        if data.lineage.get() == self.0.get() {
            Some(Fields(data.slots.get().cast()))
        } else {
            None
        }
    }

    /// Lets [`Template::fields_of`] know a table that got the same keys in some other way.
    #[cold]
    #[inline(never)]
    pub fn adopt(&self, table: Table, keys: &[u8]) {
        if table.data().lineage.get() != EMPTY || table.data().shape.get() == DICTIONARY {
            return;
        }
        let id = Some(self.0.get()).filter(|&id| id != 0);
        if let Some(id) = id.or_else(|| self.find_shape(&split_keys(keys)))
            && shape(table.data().shape.get()).keys.starts_with(&shape(id).keys)
        {
            table.data().lineage.set(id);
        }
    }
}

fn split_keys(keys: &[u8]) -> Vec<Str> {
    keys.split(|&byte| byte == 0).map(Str::new).collect()
}

/// The slots of a template's keys in one table. Valid until that table gets a key or a metatable.
#[derive(Clone, Copy)]
pub struct Fields(*const Slot);

impl Fields {
    #[inline(always)]
    fn slot(self, index: usize) -> &'static Slot {
        // SAFETY: generated code names only slots of the template, which the table has.
        unsafe { &*self.0.add(index) }
    }

    /// Nil leaves it to the metatable.
    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        self.slot(index).get()
    }

    /// Whether a store goes to the slot, and not to a metamethod.
    #[inline(always)]
    pub fn accepts(self, table: Table, index: usize) -> bool {
        !self.get(index).is_nil() || table.surely_lacks(Event::NewIndex)
    }

    #[inline(always)]
    pub fn set(self, table: Table, index: usize, value: Value) {
        table.store(self.slot(index), value);
    }
}

impl Table {
    /// The shape of the template that it has the keys of, or the empty one.
    pub(super) fn origin(self) -> ShapeId {
        let lineage = self.data().lineage.get();
        if self.has_family() || lineage < FIRST_MADE { EMPTY } else { lineage }
    }
}
