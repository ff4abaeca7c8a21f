//! `table.sort`.
//!
//! Scripts come to depend on where Lua's unstable sort leaves items that compare equal, so this one
//! picks the same pivots and makes the same exchanges. Where no script could tell, which is for
//! plain numbers of one kind or strings in their natural order, a faster sort is used.

use super::EDITING;
use super::list::List;
use crate::arguments::Arguments;
use koinec_runtime::{Call, Cx, Function, Outcome, Returned, Tag, Thrown, Value};
use koinec_runtime::{call, heap, operators, state};
use std::cell::Cell;

/// Shorter lists are not worth copying out.
const MIN_KEYED: i64 = 8;
/// A split is lopsided if one side is this many times the other.
const LOPSIDED: i64 = 128;

pub fn sort(call: &Call) -> Outcome {
    let list = List::argument(call, 0, EDITING)?;
    let length = list.length(call)?;
    if length < 2 {
        return Ok(Returned::NOTHING);
    }
    if length >= i32::MAX.into() {
        return Err(call.argument_error(0, "array too big"));
    }
    let order = if call.arg(1).is_nil() { None } else { Some(call.function(1)?) };
    if order.is_none()
        && length >= MIN_KEYED
        && list.slots(1, length).and_then(sort_by_keys).is_some()
    {
        return Ok(Returned::NOTHING);
    }
    let held = [const { Cell::new(Value::NIL) }; 3];
    call.cx.rooting_cells(&held, |cx| {
        let sorter = Sorter { call, cx, list, order, held: &held };
        state::strand().without_yielding(|| sorter.sort(1, length, 0))
    })?;
    Ok(Returned::NOTHING)
}

/// Sorts the items if they are all integers, all floats with an order of their own, or all strings.
/// It needs room for a copy of them.
fn sort_by_keys(slots: &[Cell<Value>]) -> Option<()> {
    let tag = slots.first()?.get().tag();
    let is_distinct = |number: f64| !number.is_nan() && number.to_bits() != (-0f64).to_bits();
    let fits =
        |item: Value| item.has_tag(tag) && (tag != Tag::Float || is_distinct(item.known_float()));
    if !slots.iter().all(|slot| fits(slot.get())) || !heap::has_room(size_of_val(slots)) {
        return None;
    }
    match tag {
        Tag::Int | Tag::Float => sort_numbers(slots, tag == Tag::Float),
        Tag::String => sort_strings(slots),
        _ => return None,
    }
    Some(())
}

fn sort_numbers(slots: &[Cell<Value>], are_floats: bool) {
    // Flipping the magnitude of negative floats orders their bits as integers, and undoes itself.
    let magnitude = if are_floats { i64::MAX } else { 0 };
    let flip = |bits: i64| bits ^ (bits >> 63 & magnitude);
    let mut keys: Vec<i64> = slots.iter().map(|slot| flip(slot.get().known_int())).collect();
    keys.sort_unstable();
    for (slot, bits) in slots.iter().zip(keys.into_iter().map(flip)) {
        slot.set(if are_floats { f64::from_bits(bits as u64).into() } else { bits.into() });
    }
}

fn sort_strings(slots: &[Cell<Value>]) {
    // Comparing the first bytes as a number mostly spares a visit to the strings.
    let keyed = slots.iter().map(|slot| {
        let (string, mut head) = (slot.get().known_string(), [0; 8]);
        head.iter_mut().zip(string.bytes()).for_each(|(place, &byte)| *place = byte);
        (u64::from_be_bytes(head), string)
    });
    let mut keyed: Vec<_> = keyed.collect();
    #[inline(never)]
    fn break_tie(left: &[u8], right: &[u8]) -> std::cmp::Ordering {
        left.cmp(right)
    }
    keyed.sort_unstable_by(|(left_head, left), (right_head, right)| {
        left_head.cmp(right_head).then_with(|| break_tie(left.bytes(), right.bytes()))
    });
    slots.iter().zip(keyed).for_each(|(slot, (_, string))| slot.set(string.into()));
}

/// The roles of the items that are in hand. They are rooted, as a comparison may change the list.
const LOW: usize = 0;
const HIGH: usize = 1;
const PIVOT: usize = 2;

struct Sorter<'a> {
    call: &'a Call<'a>,
    cx: Cx,
    list: List,
    order: Option<Function>,
    held: &'a [Cell<Value>; 3],
}

impl Sorter<'_> {
    #[inline(always)]
    fn take(&self, role: usize, index: i64) -> Result<Value, Thrown> {
        self.list.get(self.cx, index).inspect(|&item| self.held[role].set(item))
    }

    #[inline(always)]
    fn is_less(&self, left: Value, right: Value) -> Result<bool, Thrown> {
        match self.order {
            Some(order) => {
                Ok(call::first(self.cx, order.enter(self.cx, &[left, right]))?.is_truthy())
            }
            None => operators::less(self.cx, left, right),
        }
    }

    /// Exchanges two items if they are out of order, and tells whether they were.
    fn order_pair(&self, low: i64, high: i64) -> Result<bool, Thrown> {
        let (first, second) = (self.take(LOW, low)?, self.take(HIGH, high)?);
        let is_reversed = self.is_less(second, first)?;
        if is_reversed {
            self.list.set(self.cx, low, second)?;
            self.list.set(self.cx, high, first)?;
        }
        Ok(is_reversed)
    }

    /// `scatter` is zero until a split has been lopsided. From then on it picks the pivots.
    fn sort(&self, mut low: i64, mut high: i64, mut scatter: u64) -> Result<(), Thrown> {
        while low < high {
            self.order_pair(low, high)?;
            let span = high - low;
            if span == 1 {
                break;
            }
            let middle = match scatter {
                1.. if span >= 100 => low + span / 4 + (scatter >> 33) as i64 % (span / 2),
                _ => low + span / 2,
            };
            if !self.order_pair(low, middle)? {
                self.order_pair(middle, high)?;
            }
            if span == 2 {
                break;
            }
            let split = self.partition(low, middle, high)?;
            let (below, above) = ((low, split - 1), (split + 1, high));
            let (smaller, larger) =
                if split - low < high - split { (below, above) } else { (above, below) };
            self.sort(smaller.0, smaller.1, scatter)?;
            (low, high) = larger;
            if (high - low) / LOPSIDED > smaller.1 - smaller.0 + 1 {
                scatter = (scatter ^ high as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
        }
        Ok(())
    }

    /// Splits the items around the one at `middle`, and gives the place where that ends up. The
    /// items at both ends are already on their proper sides.
    fn partition(&self, low: i64, middle: i64, high: i64) -> Result<i64, Thrown> {
        let Sorter { cx, list, .. } = *self;
        let invalid = || Err(self.call.error("invalid order function for sorting"));
        let (parked, pivot) = (high - 1, self.take(PIVOT, middle)?);
        list.set(cx, middle, list.get(cx, parked)?)?;
        list.set(cx, parked, pivot)?;
        let (mut up, mut down) = (low, parked);
        loop {
            up += 1;
            while self.is_less(self.take(LOW, up)?, pivot)? {
                if up == parked {
                    return invalid();
                }
                up += 1;
            }
            down -= 1;
            while self.is_less(pivot, self.take(HIGH, down)?)? {
                if down < up {
                    return invalid();
                }
                down -= 1;
            }
            if down < up {
                list.set(cx, parked, self.held[LOW].get())?;
                list.set(cx, up, pivot)?;
                return Ok(up);
            }
            list.set(cx, up, self.held[HIGH].get())?;
            list.set(cx, down, self.held[LOW].get())?;
        }
    }
}
