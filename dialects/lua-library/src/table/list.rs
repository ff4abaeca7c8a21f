//! A value that the `table` library treats as a list, metamethods included.

use crate::arguments::Arguments;
use koinec_runtime::meta::{self, Event};
use koinec_runtime::{Call, Cx, Table, Tag, Thrown, Value, access, numeral, state};
use std::cell::Cell;

#[derive(Clone, Copy)]
pub struct List(pub Value);

impl List {
    /// An argument that is a table, or has a metamethod for each of `needs`.
    #[inline(always)]
    pub fn argument(call: &Call, index: usize, needs: &[Event]) -> Result<List, Thrown> {
        let value = call.arg(index);
        if !value.has_tag(Tag::Table) {
            check_imitation(call, index, needs)?;
        }
        Ok(List(value))
    }

    /// The table, if it has no metamethod for `event`.
    #[inline(always)]
    pub fn without(self, event: Event) -> Option<Table> {
        self.0.as_table().filter(|table| table.metamethod(event).is_nil())
    }

    /// The slots from `first` to `last`, if they are all in the array and can be read directly.
    #[inline]
    pub fn slots(self, first: i64, last: i64) -> Option<&'static [Cell<Value>]> {
        let range = usize::try_from(first).ok()?..=usize::try_from(last).ok()?;
        let slots = self.0.as_table()?.array().get(range)?;
        let is_full = || slots.iter().all(|slot| !slot.get().is_nil());
        (self.without(Event::Index).is_some() || is_full()).then_some(slots)
    }

    #[inline(always)]
    pub fn length(self, call: &Call) -> Result<i64, Thrown> {
        match self.0.as_table() {
            Some(table) if table.surely_lacks(Event::Length) => Ok(table.length()),
            _ => self.length_by_handler(call),
        }
    }

    #[inline(never)]
    fn length_by_handler(self, call: &Call) -> Result<i64, Thrown> {
        let length = state::strand().without_yielding(|| access::length(call.cx, self.0))?;
        let length = numeral::coerce_to_number(length).and_then(Value::as_whole);
        length.ok_or_else(|| call.error("object length is not an integer"))
    }

    #[inline(always)]
    pub fn get(self, cx: Cx, index: i64) -> Result<Value, Thrown> {
        let item = self.0.as_table().and_then(|table| table.try_get_item(index));
        item.map_or_else(|| self.get_elsewhere(cx, index), Ok)
    }

    #[inline(never)]
    fn get_elsewhere(self, cx: Cx, index: i64) -> Result<Value, Thrown> {
        state::strand().without_yielding(|| access::get(cx, self.0, index.into()))
    }

    #[inline(always)]
    pub fn set(self, cx: Cx, index: i64, value: Value) -> Result<(), Thrown> {
        let is_stored = self.0.as_table().is_some_and(|table| table.try_set_item(index, value));
        if is_stored { Ok(()) } else { self.set_elsewhere(cx, index, value) }
    }

    #[inline(never)]
    fn set_elsewhere(self, cx: Cx, index: i64, value: Value) -> Result<(), Thrown> {
        state::strand().without_yielding(|| access::set(cx, self.0, index.into(), value))
    }

    /// Tells a table where its length is now likely to be.
    #[inline(always)]
    pub fn hint_length(self, length: i64) {
        if let Some(table) = self.0.as_table() {
            table.hint_length(length as usize);
        }
    }
}

#[cold]
fn check_imitation(call: &Call, index: usize, needs: &[Event]) -> Result<(), Thrown> {
    let is_handled = |&event: &Event| !meta::metamethod(call.arg(index), event).is_nil();
    if needs.iter().all(is_handled) { Ok(()) } else { Err(call.type_error(index, "table")) }
}

/// Copies `count` items between lists, which may be the same one.
pub struct Transfer {
    pub source: List,
    pub from: i64,
    pub target: List,
    pub to: i64,
    pub count: i64,
}

impl Transfer {
    pub fn within(list: List, from: i64, to: i64, count: i64) -> Transfer {
        Transfer { source: list, from, target: list, to, count }
    }

    /// Goes from the last item to the first if `backwards`.
    pub fn run(&self, cx: Cx, backwards: bool) -> Result<(), Thrown> {
        if self.try_all_at_once().is_some() {
            return Ok(());
        }
        (0..self.count).try_for_each(|step| {
            let offset = if backwards { self.count - 1 - step } else { step };
            self.target.set(cx, self.to + offset, self.source.get(cx, self.from + offset)?)
        })
    }

    fn try_all_at_once(&self) -> Option<()> {
        let count = self.source.slots(self.from, self.from + (self.count - 1))?.len();
        let (target, to) = (self.target.without(Event::NewIndex)?, usize::try_from(self.to).ok()?);
        let room = target.array().len();
        if to <= room.max(1) && to + count > room {
            target.reserve_items((to + count - 1).next_power_of_two());
        }
        target
            .try_copy_items(to, self.source.0.as_table()?, self.from as usize, count)
            .then_some(())
    }
}
