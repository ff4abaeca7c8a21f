//! Raising and catching errors, and warnings.

use crate::arguments::Arguments;
use crate::io;
use koinec_runtime::{Call, Cx, Outcome, Returned, Str, Thrown, Value};
use koinec_runtime::{call, coroutine, host, protected, stack, throw};
use std::cell::Cell;

thread_local!(static WARNINGS_ARE_ON: Cell<bool> = const { Cell::new(false) });

pub fn assert(call: &Call) -> Outcome {
    if call.any(0)?.is_truthy() {
        return Ok(Returned::many(call.args));
    }
    Err(match call.args.get(1) {
        Some(&error) => throw_at_level(call, error, 1),
        None => call.error("assertion failed!"),
    })
}

pub fn error(call: &Call) -> Outcome {
    let level = call.optional_integer(1, 1)?;
    Err(throw_at_level(call, call.arg(0), usize::try_from(level).unwrap_or(0)))
}

/// Throws a value. A string first gets the position of the call at `level`.
pub fn throw_at_level(call: &Call, error: Value, level: usize) -> Thrown {
    let positioned = error.as_string().and_then(|message| {
        let position = call.cx.level(level)?.position();
        (!position.is_empty()).then(|| Str::new(&[position.as_bytes(), message.bytes()].concat()))
    });
    throw(call.cx, positioned.map_or(error, Str::value))
}

pub fn pcall(call: &Call) -> Outcome {
    call_protected(call, call.any(0)?, Value::NIL, &call.args[1..])
}

pub fn xpcall(call: &Call) -> Outcome {
    call_protected(call, call.arg(0), call.function(1)?.value(), &call.args[2..])
}

#[inline(always)]
fn call_protected(call: &Call, callee: Value, handler: Value, args: &[Value]) -> Outcome {
    let run = || match call::has_room_for_tail_call(call.cx) {
        true => call::call(call.cx, callee, args),
        false => call_from_deep_down(call.cx, callee, args),
    };
    match protected(call.cx, handler, run) {
        Ok(results) => Ok(results.after(&[Value::TRUE])),
        Err(error) => {
            coroutine::pass_on_cancellation()?;
            host::pass_on_exit()?;
            Ok(Returned::many(&[Value::FALSE, error]))
        }
    }
}

/// An error that each level of a runaway recursion catches and throws again grows on its way, so the
/// time is quadratic in the depth. Lua allows 200 such levels, and this some thousands.
#[inline(never)]
fn call_from_deep_down(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    const COST: usize = 64 << 10;
    stack::charging(cx, COST, || call::call(cx, callee, args))
}

pub fn warn(call: &Call) -> Outcome {
    let mut message = Vec::new();
    for index in 0..call.args.len().max(1) {
        message.extend_from_slice(call.string(index)?.bytes());
    }
    match message.strip_prefix(b"@").filter(|_| call.args.len() == 1) {
        Some(b"on") => WARNINGS_ARE_ON.set(true),
        Some(b"off") => WARNINGS_ARE_ON.set(false),
        Some(_) => {}
        None => show_warning(&message),
    }
    Ok(Returned::NOTHING)
}

pub fn warn_of_failure(message: &str) {
    show_warning(message.as_bytes());
}

fn show_warning(message: &[u8]) {
    if WARNINGS_ARE_ON.get() {
        io::write_to_standard_error(&[b"Lua warning: ", message, b"\n"].concat());
    }
}
