//! Arithmetic, comparison and concatenation of any values, with metamethods.

use crate::meta::{self, Event};
use crate::numeral::Numeral;
use crate::{Cx, Kind, Str, Tag, Thrown, Value, ValueList};
use crate::{copy_bytes, describe_operand, fail, heap, number, type_error};

/// The result for two numbers, unless that is an error. Unary events ignore `right`.
#[inline(always)]
pub fn on_numbers(event: Event, left: Value, right: Value) -> Option<Value> {
    if is_bitwise(event) {
        return on_ints(event, left.as_whole()?, right.as_whole()?);
    }
    if left.is_int() && right.is_int() && !matches!(event, Event::Div | Event::Pow) {
        return on_ints(event, left.known_int(), right.known_int());
    }
    let (left, right) = (left.as_number()?, right.as_number()?);
    Some(Value::float(match event {
        Event::Add => left + right,
        Event::Sub => left - right,
        Event::Mul => left * right,
        Event::Div => left / right,
        Event::FloorDiv => number::float_floor_div(left, right),
        Event::Mod => number::float_mod(left, right),
        Event::Pow => number::power(left, right),
        Event::Negate => -left,
        _ => return None,
    }))
}

#[inline(always)]
fn on_ints(event: Event, left: i64, right: i64) -> Option<Value> {
    Some(Value::int(match event {
        Event::Add => left.wrapping_add(right),
        Event::Sub => left.wrapping_sub(right),
        Event::Mul => left.wrapping_mul(right),
        Event::FloorDiv if right != 0 => number::floor_div(left, right),
        Event::Mod if right != 0 => number::floor_mod(left, right),
        Event::Negate => left.wrapping_neg(),
        Event::BitAnd => left & right,
        Event::BitOr => left | right,
        Event::BitXor => left ^ right,
        Event::ShiftLeft => number::shift_left(left, right),
        Event::ShiftRight => number::shift_right(left, right),
        Event::BitNot => !left,
        _ => return None,
    }))
}

#[inline(always)]
fn is_bitwise(event: Event) -> bool {
    use Event::*;
    matches!(event, BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | BitNot)
}

/// An arithmetic or bit operation. For a unary event, pass the operand twice.
#[inline(always)]
pub fn arithmetic(cx: Cx, event: Event, left: Value, right: Value) -> Result<Value, Thrown> {
    match on_numbers(event, left, right) {
        Some(result) => Ok(result),
        None => arithmetic_by_handler(cx, left, right, event),
    }
}

#[inline(never)]
fn arithmetic_by_handler(cx: Cx, left: Value, right: Value, event: Event) -> Result<Value, Thrown> {
    let both_numbers = left.is_number() && right.is_number();
    if both_numbers && !is_bitwise(event) {
        return Err(division_by_zero(cx, event));
    }
    if let Some(result) = binary_handler(cx, event, left, right)? {
        return Ok(result);
    }
    if both_numbers {
        let name = describe_operand(cx, Some(usize::from(left.as_whole().is_some())));
        return Err(fail(cx, format_args!("number{name} has no integer representation")));
    }
    let action =
        if is_bitwise(event) { "perform bitwise operation on" } else { "perform arithmetic on" };
    let (culprit, position) = if left.is_number() { (right, 1) } else { (left, 0) };
    Err(type_error(cx, action, culprit, Some(position)))
}

#[cold]
fn division_by_zero(cx: Cx, event: Event) -> Thrown {
    fail(
        cx,
        if event == Event::Mod { "attempt to perform 'n%0'" } else { "attempt to divide by zero" },
    )
}

/// Calls the left operand's handler, or else the right one's.
#[inline]
fn binary_handler(
    cx: Cx,
    event: Event,
    left: Value,
    right: Value,
) -> Result<Option<Value>, Thrown> {
    let mut handler = meta::metamethod(left, event);
    if handler.is_nil() {
        handler = meta::metamethod(right, event);
    }
    if handler.is_nil() {
        Ok(None)
    } else {
        meta::call_handler(cx, event, handler, &[left, right]).map(Some)
    }
}

#[inline(never)]
pub fn equal(cx: Cx, left: Value, right: Value) -> Result<bool, Thrown> {
    if left.raw_equals(right) {
        return Ok(true);
    }
    if left.tag() != right.tag() || !matches!(left.tag(), Tag::Table | Tag::Userdata) {
        return Ok(false);
    }
    Ok(binary_handler(cx, Event::Equal, left, right)?.is_some_and(Value::is_truthy))
}

/// `left < right`, if both are numbers or both are strings.
#[inline(always)]
pub fn plain_less(left: Value, right: Value) -> Option<bool> {
    Some(match (left.kind(), right.kind()) {
        (Kind::Int(left), Kind::Int(right)) => left < right,
        (Kind::Float(left), Kind::Float(right)) => left < right,
        (Kind::Int(left), Kind::Float(right)) => number::int_lt_float(left, right),
        (Kind::Float(left), Kind::Int(right)) => number::float_lt_int(left, right),
        (Kind::String(left), Kind::String(right)) => left.bytes() < right.bytes(),
        _ => return None,
    })
}

#[inline(always)]
pub fn plain_less_or_equal(left: Value, right: Value) -> Option<bool> {
    Some(match (left.kind(), right.kind()) {
        (Kind::Int(left), Kind::Int(right)) => left <= right,
        (Kind::Float(left), Kind::Float(right)) => left <= right,
        (Kind::Int(left), Kind::Float(right)) => number::int_le_float(left, right),
        (Kind::Float(left), Kind::Int(right)) => number::float_le_int(left, right),
        (Kind::String(left), Kind::String(right)) => left.bytes() <= right.bytes(),
        _ => return None,
    })
}

#[inline(never)]
pub fn less(cx: Cx, left: Value, right: Value) -> Result<bool, Thrown> {
    plain_less(left, right).map_or_else(|| order_by_handler(cx, left, right, Event::Less), Ok)
}

#[inline(never)]
pub fn less_or_equal(cx: Cx, left: Value, right: Value) -> Result<bool, Thrown> {
    plain_less_or_equal(left, right)
        .map_or_else(|| order_by_handler(cx, left, right, Event::LessOrEqual), Ok)
}

#[inline(never)]
fn order_by_handler(cx: Cx, left: Value, right: Value, event: Event) -> Result<bool, Thrown> {
    if let Some(result) = binary_handler(cx, event, left, right)? {
        return Ok(result.is_truthy());
    }
    if event == Event::LessOrEqual
        && let Some(result) = binary_handler(cx, Event::Less, right, left)?
    {
        return Ok(!result.is_truthy());
    }
    let (left, right) = (meta::type_label(left), meta::type_label(right));
    Err(if left == right {
        fail(cx, format_args!("attempt to compare two {left} values"))
    } else {
        fail(cx, format_args!("attempt to compare {left} with {right}"))
    })
}

fn is_text(value: Value) -> bool {
    value.has_tag(Tag::String) || value.is_number()
}

/// Joins two or more values, from the right.
#[inline(never)]
pub fn concat(cx: Cx, parts: &[Value]) -> Result<Value, Thrown> {
    heap::poll_rooting(cx, parts);
    if parts.iter().all(|&part| is_text(part)) {
        join(cx, parts)
    } else {
        concat_by_handlers(cx, parts)
    }
}

#[inline(always)]
fn join(cx: Cx, parts: &[Value]) -> Result<Value, Thrown> {
    join_texts(parts).map_or_else(|| join_huge(cx, parts), |joined| Ok(joined.into()))
}

#[cold]
#[inline(never)]
fn join_huge(cx: Cx, parts: &[Value]) -> Result<Value, Thrown> {
    let len = parts.iter().filter_map(|part| part.as_string()).map(Str::len).sum();
    if len > Str::MAX_LEN {
        return Err(fail(cx, "string length overflow"));
    }
    heap::make_room(cx, len, parts)?;
    join_texts(parts).map(Str::value).ok_or_else(|| heap::refuse(cx))
}

/// Joins strings and numbers, unless there is anything else or no room for the result.
#[inline(always)]
pub fn join_texts(parts: &[Value]) -> Option<Str> {
    if parts.iter().all(|part| part.has_tag(Tag::String)) {
        return join_strings(parts);
    }
    if !parts.iter().all(|&part| is_text(part)) {
        return None;
    }
    let mut buffer = [0; 128];
    let mut len = 0;
    for &part in parts {
        let numeral = Numeral::of(part);
        let bytes = numeral.as_ref().map_or_else(|| part.known_string().bytes(), Numeral::bytes);
        let Some(free) = buffer.get_mut(len..len + bytes.len()) else {
            return join_long(parts);
        };
        copy_bytes(free, bytes);
        len += bytes.len();
    }
    Some(Str::new(&buffer[..len]))
}

#[inline(never)]
fn join_long(parts: &[Value]) -> Option<Str> {
    let mut strings = ValueList::new(parts);
    strings.iter_mut().for_each(|part| *part = crate::numeral::coerce_to_string(*part).into());
    join_strings(&strings)
}

#[inline(always)]
fn join_strings(parts: &[Value]) -> Option<Str> {
    let len = parts.iter().map(|part| part.known_string().len()).sum();
    if !heap::has_room(len) {
        return None;
    }
    let joined = Str::build(len, |mut free| {
        for part in parts {
            let bytes = part.known_string().bytes();
            let (target, rest) = free.split_at_mut(bytes.len());
            copy_bytes(target, bytes);
            free = rest;
        }
    });
    Some(joined)
}

#[inline(never)]
fn concat_by_handlers(cx: Cx, parts: &[Value]) -> Result<Value, Thrown> {
    let Some((&last, others)) = parts.split_last() else { return Ok(Value::NIL) };
    cx.rooting(parts, |cx| {
        others.iter().enumerate().try_rfold(last, |right, (position, &left)| {
            if is_text(left) && is_text(right) {
                return join(cx, &[left, right]);
            }
            binary_handler(cx, Event::Concat, left, right)?.ok_or_else(|| {
                // A handler's result goes by the name of the part that it took the place of.
                let (culprit, position) =
                    if is_text(left) { (right, position + 1) } else { (left, position) };
                type_error(cx, "concatenate", culprit, Some(position))
            })
        })
    })
}
