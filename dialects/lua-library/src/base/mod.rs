//! The basic functions, which are globals.

mod collector;
pub mod errors;
mod loading;

use crate::arguments::{Arguments, natives};
use crate::display::to_display;
use crate::io;
use koinec_runtime::meta::{self, Event};
use koinec_runtime::numeral::{self, Numeral};
use koinec_runtime::{Call, Function, Kind, Outcome, Returned, Table, Thrown, Value};
use koinec_runtime::{access, call, fail, literal, native, state};

pub fn open() -> Table {
    state::set_warning_handler(errors::warn_of_failure);
    let globals = natives!(state::globals();
        "assert" => errors::assert as Assert,
        "collectgarbage" => collector::collectgarbage,
        "dofile" => loading::dofile,
        "error" => errors::error,
        "getmetatable" => getmetatable as GetMetatable,
        "ipairs" => ipairs as Items,
        "load" => loading::load,
        "loadfile" => loading::loadfile,
        "pairs" => pairs as Pairs,
        "pcall" => errors::pcall,
        "print" => print,
        "rawequal" => rawequal as RawEqual,
        "rawget" => rawget as RawGet,
        "rawlen" => rawlen,
        "rawset" => rawset,
        "select" => select as Select,
        "setmetatable" => setmetatable as SetMetatable,
        "tonumber" => tonumber,
        "tostring" => tostring,
        "type" => type_of as TypeName,
        "warn" => errors::warn,
        "xpcall" => errors::xpcall,
    );
    globals.set_field(literal!("next"), next_function());
    globals.set_field(literal!("_VERSION"), literal!("Lua 5.4"));
    globals
}

fn print(call: &Call) -> Outcome {
    for (index, &value) in call.args.iter().enumerate() {
        let separator = &b"\t"[..index.min(1)];
        match Numeral::of(value).filter(|_| meta::metatable(value).is_none()) {
            Some(numeral) => io::print(separator, numeral.bytes()),
            None => io::print(separator, to_display(call.cx, value)?.bytes()),
        }
    }
    io::end_printed_line();
    Ok(Returned::NOTHING)
}

fn type_of(call: &Call) -> Outcome {
    Ok(call.any(0)?.type_string().into())
}

fn tostring(call: &Call) -> Outcome {
    Ok(to_display(call.cx, call.any(0)?)?.into())
}

fn tonumber(call: &Call) -> Outcome {
    if call.arg(1).is_nil() {
        return Ok(numeral::coerce_to_number(call.any(0)?).into());
    }
    let base = call.integer(1)?;
    let text = call.arg(0).as_string().ok_or_else(|| call.type_error(0, "string"))?;
    if !(2..=36).contains(&base) {
        return Err(call.argument_error(1, "base out of range"));
    }
    Ok(parse_in_base(text.bytes(), base as u32).into())
}

/// An integer that is too big wraps around.
fn parse_in_base(text: &[u8], base: u32) -> Option<i64> {
    let is_solid = |&byte: &u8| !numeral::is_space(byte);
    let text = &text[text.iter().position(is_solid)?..=text.iter().rposition(is_solid)?];
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let magnitude = digits.iter().try_fold(0i64, |number, &digit| {
        Some(
            number.wrapping_mul(base.into()).wrapping_add(char::from(digit).to_digit(base)?.into()),
        )
    })?;
    (!digits.is_empty()).then_some(magnitude.wrapping_mul(sign))
}

fn select(call: &Call) -> Outcome {
    let rest = call.args.get(1..).unwrap_or_default();
    if call.arg(0).as_string().is_some_and(|text| text.bytes().starts_with(b"#")) {
        return Ok(Value::int(rest.len() as i64).into());
    }
    let position = call.integer(0)?;
    let skipped = if position < 0 { position + rest.len() as i64 } else { position - 1 };
    let skipped =
        usize::try_from(skipped).map_err(|_| call.argument_error(0, "index out of range"))?;
    Ok(Returned::many(rest.get(skipped..).unwrap_or_default()))
}

fn getmetatable(call: &Call) -> Outcome {
    let value = call.any(0)?;
    let stand_in = meta::metamethod(value, Event::Protect);
    Ok(if stand_in.is_nil() { meta::metatable(value).into() } else { stand_in.into() })
}

fn setmetatable(call: &Call) -> Outcome {
    let (table, metatable) = (call.table(0)?, metatable_argument(call)?);
    if !table.metamethod(Event::Protect).is_nil() {
        return Err(call.error("cannot change a protected metatable"));
    }
    table.set_metatable(metatable);
    Ok(table.into())
}

/// The second argument of either `setmetatable`.
pub fn metatable_argument(call: &Call) -> Result<Option<Table>, Thrown> {
    match call.args.get(1).map(|value| value.kind()) {
        Some(Kind::Nil) => Ok(None),
        Some(Kind::Table(metatable)) => Ok(Some(metatable)),
        _ => Err(call.type_error(1, "nil or table")),
    }
}

fn rawequal(call: &Call) -> Outcome {
    Ok(call.any(0)?.raw_equals(call.any(1)?).into())
}

fn rawget(call: &Call) -> Outcome {
    Ok(call.table(0)?.get(call.any(1)?).into())
}

fn rawlen(call: &Call) -> Outcome {
    match call.arg(0).kind() {
        Kind::Table(table) => Ok(table.length().into()),
        Kind::String(string) => Ok((string.len() as i64).into()),
        _ => Err(call.type_error(0, "table or string")),
    }
}

fn rawset(call: &Call) -> Outcome {
    let table = call.table(0)?;
    access::raw_set(call.cx, table, call.any(1)?, call.any(2)?)?;
    Ok(table.into())
}

fn next_function() -> Function {
    native!("next", next, Next)
}

fn next(call: &Call) -> Outcome {
    let table = call.table(0)?;
    let cursor = table.cursor_after(call.arg(1));
    let mut cursor = cursor.ok_or_else(|| fail(call.cx, "invalid key to 'next'"))?;
    Ok(match table.advance(&mut cursor) {
        Some((key, value)) => Returned::many(&[key, value]),
        None => Value::NIL.into(),
    })
}

fn pairs(call: &Call) -> Outcome {
    let object = call.any(0)?;
    let handler = meta::metamethod(object, Event::Pairs);
    if handler.is_nil() {
        return Ok(Returned::many(&[next_function().value(), object, Value::NIL]));
    }
    let results = call::call(call.cx, handler, &[object])?;
    Ok(Returned::many(&[results.get(0), results.get(1), results.get(2)]))
}

fn ipairs(call: &Call) -> Outcome {
    let step = native!("for iterator", next_item, ItemStep);
    Ok(Returned::many(&[step.value(), call.any(0)?, Value::int(0)]))
}

fn next_item(call: &Call) -> Outcome {
    let (object, index) = (call.arg(0), call.integer(1)?.wrapping_add(1));
    let item = match object.as_table().and_then(|table| table.try_get_present_item(index)) {
        Some(item) => item,
        None => state::strand().without_yielding(|| access::get(call.cx, object, index.into()))?,
    };
    Ok(if item.is_nil() { item.into() } else { Returned::many(&[index.into(), item]) })
}
