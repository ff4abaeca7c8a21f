//! Fast forms of library functions.

use super::to_float;
use crate::meta::Event;
use crate::{Intrinsic, Str, Table, Tag, Value, heap, number};

#[inline(always)]
pub fn is_intrinsic(callee: Value, intrinsic: Intrinsic) -> bool {
    callee.has_tag(Tag::Function)
        && callee.known_function().code().intrinsic as u8 == intrinsic as u8
}

#[inline(always)]
pub fn try_floor(value: Value) -> Option<i64> {
    if value.is_int() { Some(value.known_int()) } else { number::floor_to_int(to_float(value)?) }
}

#[inline(always)]
pub fn try_ceil(value: Value) -> Option<i64> {
    if value.is_int() { Some(value.known_int()) } else { number::ceil_to_int(to_float(value)?) }
}

#[inline(always)]
pub fn abs_number(number: Value) -> Value {
    if number.is_int() {
        Value::int(number.known_int().wrapping_abs())
    } else {
        Value::float(number.known_float().abs())
    }
}

/// The byte at a position that counts from 1.
#[inline(always)]
pub fn try_byte(string: Str, position: i64) -> Option<i64> {
    string.bytes().get((position as usize).wrapping_sub(1)).map(|&byte| i64::from(byte))
}

/// The bytes from `first` to `last`, which count from 1, or back from -1.
#[inline(always)]
pub fn try_substring(string: Str, first: i64, last: i64) -> Option<Str> {
    match string.bytes().get((first as usize).wrapping_sub(1)) {
        Some(&byte) if first == last => Some(Str::from_byte(byte)),
        _ => try_longer_substring(string, first, last),
    }
}

#[inline(never)]
fn try_longer_substring(string: Str, first: i64, last: i64) -> Option<Str> {
    let len = string.len() as i64;
    let from_start = |position: i64| if position < 0 { position + len + 1 } else { position };
    let (first, last) = (from_start(first).max(1), from_start(last).min(len));
    let bytes =
        if first <= last { &string.bytes()[first as usize - 1..last as usize] } else { &[] };
    (!heap::is_due() && heap::has_room(bytes.len())).then(|| Str::new(bytes))
}

#[inline(always)]
pub fn try_push(table: Table, value: Value) -> bool {
    if table.metatable().is_none()
        && let Some(length) = table.try_length()
        && table.try_set_item(length + 1, value)
    {
        table.hint_length(length as usize + 1);
        return true;
    }
    std::hint::cold_path();
    try_push_slowly(table, value)
}

#[inline(never)]
fn try_push_slowly(table: Table, value: Value) -> bool {
    let is_plain =
        table.metamethod(Event::Length).is_nil() && table.metamethod(Event::NewIndex).is_nil();
    if !is_plain || heap::is_due() {
        return false;
    }
    table.push(value);
    true
}

/// Removes the last item, if there is one.
#[inline(always)]
pub fn try_pop(table: Table) -> Option<Value> {
    let length = super::try_table_length(table).filter(|&length| length > 0)?;
    let item = table.try_get_present_item(length)?;
    table.array()[length as usize].set(Value::NIL);
    table.hint_length(length as usize - 1);
    Some(item)
}

#[inline(always)]
pub fn try_get_metatable(table: Table) -> Option<Value> {
    let metatable = table.metatable();
    metatable.is_none_or(|metatable| metatable.lacks(Event::Protect)).then(|| metatable.into())
}

#[inline(never)]
pub fn raw_get(table: Table, key: Value) -> Value {
    table.get(key)
}

/// Whether no metamethod replaces the walk over all of a table.
#[inline(always)]
pub fn has_plain_entries(table: Table) -> bool {
    #[inline(never)]
    fn lacks_handler(metatable: Table) -> bool {
        metatable.handler(Event::Pairs).is_nil()
    }
    table.metatable().is_none_or(lacks_handler)
}
