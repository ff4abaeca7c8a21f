//! The text of any value, as `tostring` gives it.

use koinec_runtime::meta::{self, Event};
use koinec_runtime::{Cx, Kind, Str, Thrown, Value};
use koinec_runtime::{call, fail_at_level, literal, numeral, state};

/// `cx` is the frame of a native. This may run a `__tostring` metamethod.
pub fn to_display(cx: Cx, value: Value) -> Result<Str, Thrown> {
    let handler =
        meta::metatable(value).map_or(Value::NIL, |table| table.get_str(literal!("__tostring")));
    if !handler.is_nil() {
        let text = state::strand().without_yielding(|| call::call_one(cx, handler, &[value]))?;
        return numeral::coerce_to_string(text)
            .ok_or_else(|| fail_at_level(cx, 1, &"'__tostring' must return a string"));
    }
    Ok(match value.kind() {
        Kind::Nil => literal!("nil"),
        Kind::Bool(true) => literal!("true"),
        Kind::Bool(false) => literal!("false"),
        _ => numeral::coerce_to_string(value).unwrap_or_else(|| identity(value)),
    })
}

/// "table: 0x5581c0de"
fn identity(value: Value) -> Str {
    let kind = meta::metamethod(value, Event::Name).as_string().unwrap_or(value.type_string());
    Str::new(&[kind.bytes(), format!(": {:#x}", value.bits()).as_bytes()].concat())
}
