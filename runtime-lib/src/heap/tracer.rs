//! Marking.

use super::block::Block;
use super::space;
use super::weak::Weakness;
use crate::{Table, Tag, Value};

#[derive(Default)]
pub struct Tracer {
    /// Objects that are marked, but whose contents are not yet.
    pub(super) pending: Vec<Value>,
    pub(super) weak_tables: Vec<(Table, Weakness)>,
    /// Roughly, how many values were looked at.
    pub(super) work: usize,
}

impl Tracer {
    #[inline(always)]
    pub fn mark(&mut self, value: Value) {
        if value.is_reference() {
            self.mark_reference(value);
        }
    }

    #[inline]
    fn mark_reference(&mut self, value: Value) {
        let address = value.bits() as usize;
        let is_news = match value.tag() {
            Tag::String => {
                let string = value.known_string();
                if !string.is_immortal() {
                    space::mark(address, string.size());
                }
                false
            }
            Tag::Function => {
                let function = value.known_function();
                !function.is_static() && space::mark(address, function.size())
            }
            _ => Block::mark(address),
        };
        if is_news {
            self.pending.push(value);
        }
    }

    /// Marks memory that belongs to an object. It may lie within that object.
    #[inline(always)]
    pub(crate) fn mark_buffer(&mut self, address: usize, size: usize) {
        if size > 0 {
            space::mark(address, size);
            self.work += size / size_of::<Value>();
        }
    }

    pub(crate) fn count_work(&mut self, values: usize) {
        self.work += values;
    }

    /// Marks everything that the pending objects reach.
    pub(super) fn drain(&mut self) {
        while let Some(object) = self.pending.pop() {
            self.trace(object);
        }
    }

    #[inline(always)]
    pub(super) fn trace(&mut self, object: Value) {
        match object.tag() {
            Tag::Table => {
                let table = object.known_table();
                table.trace_structure(self);
                match Weakness::of(table) {
                    None => table.trace_contents(self),
                    Some(weakness) => self.weak_tables.push((table, weakness)),
                }
            }
            Tag::Function => {
                let function = object.known_function();
                (0..function.code().captures as usize)
                    .for_each(|index| self.mark(function.capture(index)));
            }
            Tag::Variable => {
                let variable = object.known_variable();
                variable.data().is_old.set(true);
                self.mark(variable.get());
            }
            _ => {
                let data = object.known_userdata().data();
                data.is_old.set(true);
                self.mark(data.metatable.get().into());
                data.payload.trace(self);
            }
        }
    }
}

/// Whether a value is an object that marking has not reached. Strings count as plain values.
pub(super) fn is_dead(value: Value) -> bool {
    let address = value.bits() as usize;
    match value.tag() {
        Tag::Function => {
            let function = value.known_function();
            !function.is_static() && !space::is_marked(address, function.size())
        }
        Tag::Table | Tag::Userdata | Tag::Coroutine => !Block::is_marked(address),
        _ => false,
    }
}
