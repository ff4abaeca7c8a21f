//! Constant tables, which generated code carries as bytes.
//!
//! A value is a letter and what follows it, with numbers little-endian:
//!
//! | letter | value | then |
//! | --- | --- | --- |
//! | `n` `f` `t` | nil, false, true | |
//! | `i` `d` | integer, float | eight bytes |
//! | `s` | string | its length in four bytes, its bytes |
//! | `T` | table | counts of entries and items in four bytes each, keys and values in turn, items |

use crate::{Cx, Str, Table, Value, heap};

/// With more entries than this, a table is taken for data and not for a record.
const MAX_RECORD: usize = 32;

#[inline(never)]
pub fn new_data(cx: Cx, bytes: &'static [u8]) -> Table {
    heap::poll(cx);
    Reader(bytes).value().known_table()
}

struct Reader(&'static [u8]);

impl Reader {
    fn take<const LEN: usize>(&mut self) -> [u8; LEN] {
        let (bytes, rest) = self.0.split_first_chunk().expect("the compiler wrote whole values");
        self.0 = rest;
        *bytes
    }

    fn count(&mut self) -> usize {
        u32::from_le_bytes(self.take()) as usize
    }

    fn value(&mut self) -> Value {
        match self.take() {
            [b'f'] => Value::FALSE,
            [b't'] => Value::TRUE,
            [b'i'] => Value::int(i64::from_le_bytes(self.take())),
            [b'd'] => Value::float(f64::from_le_bytes(self.take())),
            [b's'] => {
                let len = self.count();
                let (bytes, rest) = self.0.split_at(len);
                self.0 = rest;
                Str::new(bytes).into()
            }
            [b'T'] => self.table().into(),
            _ => Value::NIL,
        }
    }

    fn table(&mut self) -> Table {
        let (entries, items) = (self.count(), self.count());
        let is_record = entries <= MAX_RECORD;
        let table =
            Table::with_room(if is_record { entries } else { 0 }, crate::table::Items::NONE);
        for _ in 0..entries {
            let (key, value) = (self.value(), self.value());
            match key.as_string() {
                Some(name) if is_record => table.set_field(name, value),
                _ => table.set(key, value).expect("the compiler wrote only valid keys"),
            }
        }
        table.set_items(0, &(0..items).map(|_| self.value()).collect::<Vec<_>>());
        table
    }
}
