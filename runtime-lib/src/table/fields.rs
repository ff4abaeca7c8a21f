//! String keys: in slots while a table has a shape, hashed once it is a dictionary.

use super::shape::{self, DICTIONARY, EMPTY, KeyOrigin, ShapeId, shape};
use super::{LACKS, RELIED_ON, Slot, Table, initialize, slots_at};
use crate::{Str, Value, heap};

impl Table {
    /// Those past the shape's keys are nil.
    #[inline(always)]
    pub(super) fn slots(self) -> &'static [Slot] {
        slots_at(self.data().slots.get(), usize::from(self.data().slot_capacity.get()))
    }

    #[inline(always)]
    pub(super) fn string_slot(self, key: Str) -> Option<&'static Slot> {
        match self.data().shape.get() {
            DICTIONARY => self.data().hash.get()?.find_string(key).map(|entry| &entry.value),
            id => self.slots().get(shape(id).slot_of(key)?),
        }
    }

    #[inline]
    pub fn get_str(self, key: Str) -> Value {
        self.string_slot(key).map_or(Value::NIL, Slot::get)
    }

    /// For a key that the script computed.
    #[inline]
    pub fn set_str(self, key: Str, value: Value) {
        self.set_string_key(key, value, KeyOrigin::Computed);
    }

    /// For a key that is written out in the script or a library.
    pub fn set_field(self, key: Str, value: impl Into<Value>) {
        self.set_string_key(key, value.into(), KeyOrigin::Named);
    }

    fn set_string_key(self, key: Str, value: Value, origin: KeyOrigin) {
        let slot = self.string_slot(key);
        if self.has_flag(LACKS | RELIED_ON) && key.is_special() {
            if slot.map_or(Value::NIL, Slot::get).is_identical(value) {
                return;
            }
            self.special_key_changing(key);
        }
        match slot {
            Some(slot) => self.store(slot, value),
            // A named field gets its slot even so, to keep objects of one class in one shape.
            None if value.is_nil() && (origin == KeyOrigin::Computed || !self.has_spare_slot()) => {
            }
            None => self.add_string_key(key, value, origin),
        }
    }

    fn has_spare_slot(self) -> bool {
        shape(self.data().shape.get()).keys.len() < self.slots().len()
    }

    fn add_string_key(self, key: Str, value: Value, origin: KeyOrigin) {
        self.layout_changed();
        let id = self.data().shape.get();
        if id != DICTIONARY {
            if let Some(child) = shape::with_key(id, key, origin) {
                return self.add_slot(child, shape(id).keys.len(), value);
            }
            if value.is_nil() {
                return;
            }
            self.become_dictionary();
        }
        self.insert_hashed(key.into(), value);
    }

    /// Moves on to the shape `child`, whose last key has the slot `index`.
    #[inline(always)]
    pub(super) fn add_slot(self, child: ShapeId, index: usize, value: Value) {
        if index >= self.slots().len() {
            self.grow_slots(child);
        }
        self.data().shape.set(child);
        self.store(&self.slots()[index], value);
    }

    #[inline(never)]
    fn grow_slots(self, child: ShapeId) {
        let (data, before) = (self.data(), self.slots().len());
        // Trust what earlier tables grew to, but not far: unrelated ones can start alike.
        let capacity = usize::from(shape(child).final_size.get()).clamp(before + 1, before * 2 + 6);
        let size = size_of::<Value>();
        let slots = heap::reallocate(data.slots.get().cast(), before * size, capacity * size)
            .cast::<Value>();
        initialize(slots.as_ptr().wrapping_add(before), &[], capacity - before);
        data.slots.set(slots.as_ptr());
        data.slot_capacity.set(capacity as u8);
        self.touch();
    }

    pub(super) fn become_dictionary(self) {
        self.hash_slots(&shape(self.data().shape.get()).keys);
    }

    pub(super) fn hash_slots(self, keys: &[Str]) {
        if !self.has_family() {
            self.data().lineage.set(EMPTY);
        }
        let fields = keys.iter().map(|key| key.value()).zip(self.slots().iter().map(Slot::get));
        self.rebuild_hash(fields.filter(|(_, value)| !value.is_nil()), 1);
        self.data().shape.set(DICTIONARY);
        self.data().slot_capacity.set(0);
    }
}
