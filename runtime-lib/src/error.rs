//! Throwing and catching. An error travels as `Err(Thrown)`, while its value waits in the thread.

use crate::state::{self, STACK_RESERVE};
use crate::{Activation, Cx, Value, call, closing, literal, meta};
use std::fmt::Display;

/// Proof that an error has been thrown.
#[derive(Debug)]
#[must_use]
pub struct Thrown(());

/// Handlers that keep failing are given up on at this depth.
const MAX_HANDLER_DEPTH: u32 = 200;

/// The stack that each level of handler may use beyond the limit.
const HANDLER_STACK: usize = STACK_RESERVE / 4;

/// Throws a value, after showing it to the current handler.
#[cold]
#[inline(never)]
pub fn throw(cx: Cx, error: Value) -> Thrown {
    let strand = state::strand();
    let (handler, depth, limit) =
        (strand.handler.get(), strand.handler_depth.get(), strand.stack_limit.get());
    if handler.is_nil() {
        return rethrow(error);
    }
    if depth >= MAX_HANDLER_DEPTH {
        return rethrow(literal!("error in error handling").value());
    }
    if depth == 0 {
        strand.stack_limit.set(limit.saturating_sub(HANDLER_STACK));
    }
    strand.handler_depth.set(depth + 1);
    let handled = strand.without_yielding(|| call::call_one(cx, handler, &[error]));
    strand.handler_depth.set(depth);
    strand.stack_limit.set(limit);
    handled.map_or_else(|thrown| thrown, rethrow)
}

/// Throws a value that a handler has already seen, or must not see.
pub fn rethrow(error: Value) -> Thrown {
    state::shared().error.set(error);
    Thrown(())
}

impl Thrown {
    /// Stops the error, and gives its value.
    pub fn catch(self) -> Value {
        state::shared().error.replace(Value::NIL)
    }
}

/// Runs `body` with `handler` (or nil) seeing its errors. If it fails, closes what it left open and
/// gives the error. The caller keeps the handler alive.
#[inline]
pub fn protected<R>(
    cx: Cx,
    handler: Value,
    body: impl FnOnce() -> Result<R, Thrown>,
) -> Result<R, Value> {
    let strand = state::strand();
    let outer_handler = strand.handler.replace(handler);
    let open = strand.closing.borrow().len();
    let result = body().map_err(|thrown| closing::close_after_error(cx, open, thrown.catch()));
    strand.handler.set(outer_handler);
    result
}

/// Throws a message with the position of the running function, if that is a script's.
#[cold]
#[inline(never)]
pub fn fail(cx: Cx, message: impl Display) -> Thrown {
    fail_in(cx, cx.level(0), &message)
}

/// What a linked library runs into is blamed on the script that called it.
#[cold]
pub fn fail_at_level(cx: Cx, level: usize, message: &dyn Display) -> Thrown {
    let frame = match cx.level(level) {
        Some(frame) if frame.is_in_library() => cx.frames().calls().find(Activation::is_in_script),
        frame => frame,
    };
    fail_in(cx, frame, message)
}

fn fail_in(cx: Cx, frame: Option<Activation>, message: &dyn Display) -> Thrown {
    let position = frame.map(|frame| frame.position()).unwrap_or_default();
    throw(cx, format!("{position}{message}").as_str().into())
}

#[cold]
#[inline(never)]
pub fn stack_overflow(cx: Cx) -> Thrown {
    if state::strand().handler_depth.get() > 0 {
        return rethrow(literal!("error in error handling").value());
    }
    fail_in(cx, cx.frames().calls().find(Activation::is_in_script), &"stack overflow")
}

/// ` (local 'x')`, if the running operation has a name for that operand.
pub fn describe_operand(cx: Cx, position: Option<usize>) -> String {
    let name = position.and_then(|position| cx.level(0)?.operand_name(position));
    name.map(|(kind, name)| format!(" ({kind} '{name}')")).unwrap_or_default()
}

/// "attempt to `action` a nil value (local 'x')"
#[cold]
#[inline(never)]
pub fn type_error(cx: Cx, action: &str, value: Value, position: Option<usize>) -> Thrown {
    let (kind, name) = (meta::type_label(value), describe_operand(cx, position));
    fail(cx, format_args!("attempt to {action} a {kind} value{name}"))
}
