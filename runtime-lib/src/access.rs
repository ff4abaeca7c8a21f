//! Reading and writing members of any value, with metatables.

use crate::meta::{self, Event};
use crate::table::BadKey;
use crate::{Cx, Kind, Table, Thrown, Value, fail, heap, type_error};

/// Longer chains of metatables are taken for loops.
const MAX_CHAIN: usize = 2000;

/// `object[key]`
#[inline(never)]
pub fn get(cx: Cx, object: Value, key: Value) -> Result<Value, Thrown> {
    let mut holder = object;
    for step in 0..MAX_CHAIN {
        let handler = match holder.as_table() {
            Some(table) => {
                let value = table.get(key);
                let handler =
                    if value.is_nil() { table.metamethod(Event::Index) } else { Value::NIL };
                if handler.is_nil() {
                    return Ok(value);
                }
                handler
            }
            None => required_handler(cx, holder, Event::Index, step)?,
        };
        if handler.as_function().is_some() {
            return meta::call_handler(cx, Event::Index, handler, &[holder, key]);
        }
        holder = handler;
    }
    Err(fail(cx, "'__index' chain too long; possible loop"))
}

/// `object[key] = value`
#[inline(never)]
pub fn set(cx: Cx, object: Value, key: Value, value: Value) -> Result<(), Thrown> {
    // A table whose keys come and go makes garbage without any other allocation.
    heap::poll_rooting(cx, &[object, key, value]);
    let mut holder = object;
    for step in 0..MAX_CHAIN {
        let handler = match holder.as_table() {
            Some(table) => {
                let handler = table.metamethod(Event::NewIndex);
                if handler.is_nil() || !table.get(key).is_nil() {
                    return raw_set(cx, table, key, value);
                }
                handler
            }
            None => required_handler(cx, holder, Event::NewIndex, step)?,
        };
        if handler.as_function().is_some() {
            return meta::call_handler(cx, Event::NewIndex, handler, &[holder, key, value])
                .map(drop);
        }
        holder = handler;
    }
    Err(fail(cx, "'__newindex' chain too long; possible loop"))
}

/// Stores without metamethods, and throws if the key cannot be one.
#[inline]
pub fn raw_set(cx: Cx, table: Table, key: Value, value: Value) -> Result<(), Thrown> {
    table.set(key, value).map_err(|key| match key {
        BadKey::Nil => fail(cx, "table index is nil"),
        BadKey::NaN => fail(cx, "table index is NaN"),
    })
}

fn required_handler(cx: Cx, holder: Value, event: Event, step: usize) -> Result<Value, Thrown> {
    let handler = meta::metamethod(holder, event);
    if handler.is_nil() {
        Err(type_error(cx, "index", holder, (step == 0).then_some(0)))
    } else {
        Ok(handler)
    }
}

/// `#value`
#[inline(never)]
pub fn length(cx: Cx, value: Value) -> Result<Value, Thrown> {
    if let Some(string) = value.as_string() {
        return Ok(Value::int(string.len() as i64));
    }
    let handler = meta::metamethod(value, Event::Length);
    match value.kind() {
        _ if !handler.is_nil() => meta::call_handler(cx, Event::Length, handler, &[value, value]),
        Kind::Table(table) => Ok(Value::int(table.length())),
        _ => Err(type_error(cx, "get length of", value, Some(0))),
    }
}
