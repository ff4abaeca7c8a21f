//! Where the tables of one shape have a member.
//!
//! One load serves an own field, an inherited one and a missing one alike: the address is
//! `(slots & mask) + offset`, where a zero mask makes the offset absolute.

use crate::meta::Event;
use crate::table::shape::{ShapeId, shape};
use crate::table::{RELIED_ON, Slot, Table};
use crate::{Str, Tag, Value};

/// Stands in for a member that is missing.
pub static ABSENT: Value = Value::NIL;

/// As `Answer::doubtful`: no value has this tag.
const NEVER: u8 = u8::MAX;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Answer {
    pub shape: ShapeId,
    /// For a store that adds the key: the shape before. Then `shape` is zero.
    pub shape_before: ShapeId,
    pub shape_after: ShapeId,
    /// Finding this tag in the slot means that the answer does not apply.
    pub doubtful: u8,
    /// The mask, as 0 or -1.
    pub mask: i8,
    pub offset: usize,
}

pub const NO_ANSWER: Answer =
    Answer { shape: 0, shape_before: 0, shape_after: 0, doubtful: 0, mask: 0, offset: 0 };

impl Answer {
    pub fn own(shape: ShapeId, slot: usize, nil_is_final: bool) -> Answer {
        let doubtful = if nil_is_final { NEVER } else { Tag::Nil as u8 };
        Answer { shape, doubtful, mask: -1, offset: slot * size_of::<Value>(), ..NO_ANSWER }
    }

    pub fn inherited(shape: ShapeId, found: Lookup) -> Option<Answer> {
        let (offset, doubtful) = match found {
            Lookup::At(slot) => (slot.as_ptr() as usize, Tag::Nil as u8),
            Lookup::Absent => (&raw const ABSENT as usize, NEVER),
            Lookup::Unknown => return None,
        };
        Some(Answer { shape, doubtful, offset, ..NO_ANSWER })
    }

    /// The shape that it is for, or zero.
    #[inline(always)]
    pub fn subject(&self) -> ShapeId {
        self.shape | self.shape_before
    }

    /// For a table of the answer's shape.
    #[inline(always)]
    pub fn read(&self, table: Table) -> Value {
        let base = table.data().slots.get() as usize & self.mask as usize;
        // SAFETY: the shape proves that the table has the slot, or else the address is that of a
        // slot in a prototype which the table keeps alive and which has not been moved.
        unsafe { *((base + self.offset) as *const Value) }
    }

    /// For a table of the answer's shape, or one with room for the slot that it adds.
    #[inline(always)]
    pub fn own_slot(&self, table: Table) -> &'static Slot {
        // SAFETY: as above.
        unsafe { &*table.data().slots.get().byte_add(self.offset).cast() }
    }
}

pub enum Lookup {
    At(&'static Slot),
    Absent,
    Unknown,
}

/// Looks for a key along a chain of prototypes, and arranges to hear of any change to the answer.
pub fn look_up(mut holder: Table, key: Str) -> Lookup {
    const MAX_DEPTH: usize = 32;
    for _ in 0..MAX_DEPTH {
        if !holder.watch() {
            break;
        }
        if let Some(slot) = holder.string_slot(key) {
            return if slot.get().is_nil() { Lookup::Unknown } else { Lookup::At(slot) };
        }
        let Some(metatable) = holder.metatable() else { return Lookup::Absent };
        metatable.set_flag(RELIED_ON, true);
        let index = metatable.handler(Event::Index);
        match index.as_table() {
            Some(prototype) => holder = prototype,
            None if index.is_nil() => return Lookup::Absent,
            None => break,
        }
    }
    Lookup::Unknown
}

pub fn find_read(table: Table, key: Str) -> Option<Answer> {
    let inherited = match table.known_prototype() {
        Some(prototype) => look_up(prototype, key),
        None if table.metatable().is_none() => Lookup::Absent,
        None => Lookup::Unknown,
    };
    let id = table.data().shape.get();
    match shape(id).slot_of(key) {
        Some(slot) => Some(Answer::own(id, slot, matches!(inherited, Lookup::Absent))),
        None => Answer::inherited(id, inherited),
    }
}
