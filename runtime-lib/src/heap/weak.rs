//! Weak tables. An entry with a weak key keeps its value alive only while the key is.

use super::Tracer;
use super::tracer::is_dead;
use crate::meta::Event;
use crate::{Table, Value};

#[derive(Clone, Copy)]
pub struct Weakness {
    keys: bool,
    values: bool,
}

impl Weakness {
    #[inline(always)]
    pub fn of(table: Table) -> Option<Weakness> {
        let mode = table.metamethod(Event::Mode).as_string()?.bytes();
        let weakness = Weakness { keys: mode.contains(&b'k'), values: mode.contains(&b'v') };
        (weakness.keys || weakness.values).then_some(weakness)
    }
}

impl Tracer {
    /// Marks all that is reachable, also through the strong parts of weak tables.
    pub(super) fn finish_marking(&mut self) {
        self.drain();
        let mut backwards = false;
        loop {
            let mut found_more = false;
            let mut next = 0;
            while let Some(&(table, weakness)) = self.weak_tables.get(next) {
                // Marking at once, and in both directions in turn, settles a chain of entries quickly.
                table.for_each_entry(backwards, |key, value| {
                    let is_value_strong = !weakness.values && (!weakness.keys || !is_dead(key));
                    self.mark(if weakness.keys { Value::NIL } else { key });
                    self.mark(if is_value_strong { value } else { Value::NIL });
                    found_more |= !self.pending.is_empty();
                    self.drain();
                });
                next += 1;
            }
            if !found_more {
                return;
            }
            backwards = !backwards;
        }
    }

    pub(super) fn clear_dead_values(&self) {
        for (table, _) in self.weak_tables.iter().filter(|(_, weakness)| weakness.values) {
            table.remove_where(|_, value| is_dead(value));
        }
    }

    pub(super) fn clear_dead_entries(&self) {
        for (table, _) in &self.weak_tables {
            table.remove_where(|key, value| is_dead(key) || is_dead(value));
            // Strings are never weak, but only the entries that are left keep theirs.
            let mut strings = Tracer::default();
            table.for_each_entry(false, |key, value| {
                strings.mark(key.as_string().into());
                strings.mark(value.as_string().into());
            });
            table.bury_removed_keys(&mut strings);
        }
    }
}
