//! The fast paths of operators. Each gives up where a metamethod or an error may be involved.

use koinec_runtime::meta::Event;
use koinec_runtime::registers::{Register, Registers};
use koinec_runtime::{Cx, Tag, Thrown, Value, operators};

/// Each usual pair of kinds has its own path, on which the tags are constants.
#[inline(always)]
pub fn try_arithmetic(
    registers: Registers,
    to: Register,
    event: Event,
    left: Value,
    right: Value,
) -> bool {
    macro_rules! apply {
        ($left:expr, $right:expr) => {{
            let Some(result) = operators::on_numbers(event, $left, $right) else { return false };
            registers.set(to, result);
        }};
    }
    if left.is_int() && right.is_int() {
        apply!(Value::int(left.known_int()), Value::int(right.known_int()));
    } else if left.is_float() && right.is_float() {
        apply!(Value::float(left.known_float()), Value::float(right.known_float()));
    } else {
        apply!(left, right);
    }
    true
}

#[inline(never)]
pub fn any_arithmetic(cx: Cx, left: Value, right: Value, event: Event) -> Result<Value, Thrown> {
    operators::arithmetic(cx, event, left, right)
}

#[inline(always)]
pub fn try_equal(left: Value, right: Value) -> Option<bool> {
    if left.is_int() && right.is_int() {
        return Some(left.known_int() == right.known_int());
    }
    if left.tag() != right.tag() {
        return Some(left.is_number() && right.is_number() && left.as_whole() == right.as_whole());
    }
    match left.tag() {
        Tag::Float => Some(left.known_float() == right.known_float()),
        _ if left.bits() == right.bits() => Some(true),
        Tag::String => Some(left.known_string() == right.known_string()),
        Tag::Table => {
            let is_plain = |table: Value| table.known_table().surely_lacks(Event::Equal);
            (is_plain(left) && is_plain(right)).then_some(false)
        }
        Tag::Userdata => None,
        _ => Some(false),
    }
}

#[inline(always)]
pub fn try_less(left: Value, right: Value) -> Option<bool> {
    if left.is_int() && right.is_int() {
        return Some(left.known_int() < right.known_int());
    }
    if left.is_number() && right.is_number() { operators::plain_less(left, right) } else { None }
}

#[inline(always)]
pub fn try_at_most(left: Value, right: Value) -> Option<bool> {
    if left.is_int() && right.is_int() {
        return Some(left.known_int() <= right.known_int());
    }
    let are_numbers = left.is_number() && right.is_number();
    if are_numbers { operators::plain_less_or_equal(left, right) } else { None }
}

#[inline(always)]
pub fn try_length(value: Value) -> Option<Value> {
    match value.as_table() {
        Some(table) => table.surely_lacks(Event::Length).then(|| table.length().into()),
        None => value.as_string().map(|string| Value::int(string.len() as i64)),
    }
}
