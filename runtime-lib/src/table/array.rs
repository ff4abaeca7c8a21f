//! The array part holds every integer key from 0 up to its capacity, with nil for those absent.
//!
//! Stores do not track the length. It is searched for on demand from where it last was, so any
//! store within the capacity is one bounds check.

use super::{Slot, Table, initialize, slots_at};
use crate::{Value, heap};

/// An array is never made for fewer items than this.
pub(super) const MIN_ITEMS: usize = 4;
const MAX_ITEMS: usize = 1 << 31;

impl Table {
    /// The slots for the keys from 0 up. The view is valid until a key is added. It has no write
    /// barrier, so a reference that is written through it must come from this table.
    #[inline(always)]
    pub fn array(self) -> &'static [Slot] {
        slots_at(self.data().array.get(), self.data().array_capacity.get() as usize)
    }

    #[inline(always)]
    fn array_slot(self, index: i64) -> Option<&'static Slot> {
        let array = self.array();
        if (index as u64) < array.len() as u64 { Some(&array[index as usize]) } else { None }
    }

    #[inline(always)]
    pub fn get_int(self, index: i64) -> Value {
        self.array_slot(index).map_or_else(|| self.get_hashed(Value::int(index)), Slot::get)
    }

    #[inline(always)]
    pub fn set_int(self, index: i64, value: Value) {
        match self.array_slot(index) {
            Some(slot) => self.store(slot, value),
            None => self.set_beyond_array(index, value),
        }
    }

    /// The item, if it is in the array and no metamethod could have a say.
    #[inline(always)]
    pub fn try_get_item(self, index: i64) -> Option<Value> {
        match self.array_slot(index) {
            Some(slot) if !slot.get().is_nil() || self.metatable().is_none() => Some(slot.get()),
            _ => None,
        }
    }

    /// The item, if it is in the array and not nil.
    #[inline(always)]
    pub fn try_get_present_item(self, index: i64) -> Option<Value> {
        match self.array_slot(index) {
            Some(slot) if !slot.get().is_nil() => Some(slot.get()),
            _ => None,
        }
    }

    /// Stores an item, if it has a place in the array and no metamethod could have a say.
    #[inline(always)]
    pub fn try_set_item(self, index: i64, value: Value) -> bool {
        match self.array_slot(index) {
            Some(slot) if self.metatable().is_none() || !slot.get().is_nil() => {
                self.store(slot, value);
                true
            }
            _ => false,
        }
    }

    /// Whether a key that has no item in the array surely reads as nil.
    #[inline(always)]
    pub fn has_only_array(self) -> bool {
        self.metatable().is_none() && self.data().hash.get().is_none()
    }

    #[inline(never)]
    fn set_beyond_array(self, index: i64, value: Value) {
        let capacity = self.array().len();
        let items = match usize::try_from(index) {
            _ if value.is_nil() => None,
            Ok(..=MIN_ITEMS) => Some(MIN_ITEMS),
            Ok(index) if index == capacity && index <= MAX_ITEMS && self.is_dense() => {
                Some(index.next_power_of_two())
            }
            _ => None,
        };
        // Storing to a key that exists must not move anything, as a walk may be under way.
        match items
            .filter(|_| self.hashed_slot(Value::int(index)).is_none_or(|slot| slot.get().is_nil()))
        {
            Some(items) => {
                self.resize_array(items + 1);
                if index as usize == capacity {
                    self.hint_length(capacity);
                }
                self.store(&self.array()[index as usize], value);
            }
            None => self.set_hashed(Value::int(index), value),
        }
    }

    fn is_dense(self) -> bool {
        let array = self.array();
        array.iter().filter(|slot| !slot.get().is_nil()).nth(array.len() / 2).is_some()
    }

    /// Stores `items` under the keys after `after`.
    #[inline(never)]
    pub fn set_items(self, after: usize, items: &[Value]) {
        if items.is_empty() {
            return;
        }
        self.reserve_items(after + items.len());
        self.array()[after + 1..].iter().zip(items).for_each(|(slot, &item)| slot.set(item));
        self.hint_length(after + items.len());
        self.touch();
    }

    /// Copies `count` items from `source`, which may be this table, if both arrays have all the keys.
    #[inline]
    pub fn try_copy_items(self, to: usize, source: Table, from: usize, count: usize) -> bool {
        let run = |table: Table, start: usize| table.array().get(start..)?.get(..count);
        let (Some(target), Some(items)) = (run(self, to), run(source, from)) else { return false };
        // SAFETY: both runs have `count` slots, and slots are cells.
        unsafe { items.as_ptr().copy_to(target.as_ptr().cast_mut(), count) };
        if self != source {
            self.touch();
        }
        true
    }

    /// Makes the array reach the key `items`.
    pub fn reserve_items(self, items: usize) {
        if items >= self.array().len() {
            self.resize_array(items.min(MAX_ITEMS) + 1);
        }
    }

    /// When shrinking, the caller has taken what is cut off.
    pub(super) fn resize_array(self, capacity: usize) {
        let (data, before) = (self.data(), self.array().len());
        let (buffer, size) = (data.array.get().cast(), size_of_val(self.array()));
        data.array_capacity.set(capacity as u32);
        data.length_hint.update(|hint| hint.min(capacity.saturating_sub(1) as u32));
        if capacity == 0 {
            return heap::release(buffer, size);
        }
        let array =
            heap::reallocate(buffer, size, capacity * size_of::<Value>()).cast::<Value>().as_ptr();
        data.array.set(array);
        self.touch();
        if capacity > before {
            initialize(array.wrapping_add(before), &[], capacity - before);
            self.move_hashed_items(before..capacity);
        }
    }

    /// Tells where the length is likely to be found.
    #[inline(always)]
    pub fn hint_length(self, length: usize) {
        if length < self.array().len() {
            self.data().length_hint.set(length as u32);
        }
    }

    /// The length, if it has not changed since it was last found.
    #[inline(always)]
    pub fn try_length(self) -> Option<i64> {
        let (array, hint) = (self.array(), self.data().length_hint.get() as usize);
        let ends_here = match array.get(hint + 1) {
            Some(next) => next.get().is_nil(),
            None => self.data().hash.get().is_none(),
        };
        let reaches_here = hint == 0 || array.get(hint).is_some_and(|last| !last.get().is_nil());
        if ends_here && reaches_here { Some(hint as i64) } else { None }
    }

    /// A key that is 0 or present, and whose successor is absent.
    #[inline]
    pub fn length(self) -> i64 {
        if let Some(length) = self.try_length() {
            return length;
        }
        std::hint::cold_path();
        self.find_length()
    }

    #[inline(never)]
    fn find_length(self) -> i64 {
        let is_absent = |index: i64| self.get_int(index).is_nil();
        let hint = i64::from(self.data().length_hint.get());
        let last = (self.array().len() as i64 - 1).max(0);
        let length = if hint > 0 && is_absent(hint) {
            if hint > 1 && !is_absent(hint - 1) { hint - 1 } else { bisect(0, hint, is_absent) }
        } else if hint < last && is_absent(last) {
            if is_absent(hint + 2) { hint + 1 } else { bisect(hint, last, is_absent) }
        } else {
            let (mut present, mut probe) = (last, last + 1);
            while present < probe && !is_absent(probe) {
                (present, probe) = (probe, probe.saturating_mul(2));
            }
            bisect(present, probe, is_absent)
        };
        self.hint_length(length.min(last) as usize);
        length
    }

    /// Adds an item after the last.
    #[inline]
    pub fn push(self, value: Value) {
        let index = self.length().wrapping_add(1);
        self.set_int(index, value);
        self.hint_length(index as usize);
    }
}

fn bisect(mut present: i64, mut absent: i64, is_absent: impl Fn(i64) -> bool) -> i64 {
    while absent - present > 1 {
        let middle = present.midpoint(absent);
        if is_absent(middle) { absent = middle } else { present = middle }
    }
    present
}

/// Counts integer keys by magnitude, to choose the size of an array.
pub(super) struct Census([usize; 32]);

impl Census {
    pub fn new() -> Census {
        Census([0; 32])
    }

    /// Tells whether the key could be in an array.
    pub fn add(&mut self, key: Value) -> bool {
        let index = key.as_int().and_then(|index| usize::try_from(index).ok());
        let index = index.filter(|index| (1..=MAX_ITEMS).contains(index));
        index.inspect(|index| self.0[index.next_power_of_two().ilog2() as usize] += 1).is_some()
    }

    /// The largest capacity of which more than half would be used.
    pub fn best_capacity(&self) -> usize {
        let (mut keys, mut best) = (0, 0);
        for (magnitude, count) in self.0.iter().enumerate() {
            keys += count;
            if keys > (1 << magnitude) / 2 {
                best = (1 << magnitude) + 1;
            }
        }
        best
    }
}
