//! Values that must be closed when their scope ends.
//!
//! They wait in a list beside the stack. Code closes them itself on a normal exit, and whatever
//! catches an error closes those that it skipped, so no function needs a landing pad.

use crate::meta::{self, Event};
use crate::{Cx, Outcome, Returned, Thrown, Value, ValueList, fail, state};

/// Starts the scope of a value. Nil and false take no place in the list.
#[inline(always)]
pub fn open(cx: Cx, value: Value) -> Result<(), Thrown> {
    if value.is_truthy() { push(cx, value) } else { Ok(()) }
}

#[inline(never)]
fn push(cx: Cx, value: Value) -> Result<(), Thrown> {
    if meta::metamethod(value, Event::Close).is_nil() {
        let name = cx
            .level(0)
            .and_then(|frame| frame.operand_name(0))
            .filter(|(kind, _)| *kind == "local");
        let name = name.map_or("(for state)", |(_, name)| name);
        return Err(fail(cx, format_args!("variable '{name}' got a non-closable value")));
    }
    state::strand().closing.borrow_mut().push(value);
    Ok(())
}

/// Ends the scope of the innermost value in the list.
#[inline(never)]
pub fn close(cx: Cx) -> Result<(), Thrown> {
    close_innermost(cx, Value::NIL)
}

/// Like [`close`], while a function's results wait to be returned.
#[inline(never)]
pub fn close_returning(cx: Cx, returned: Returned) -> Outcome {
    let results = ValueList::new(returned.values());
    cx.rooting(&results, close)?;
    Ok(Returned::many(&results))
}

fn close_innermost(cx: Cx, error: Value) -> Result<(), Thrown> {
    let Some(value) = state::strand().closing.borrow_mut().pop() else { return Ok(()) };
    meta::call_handler(cx, Event::Close, meta::metamethod(value, Event::Close), &[value, error])
        .map(drop)
}

/// Closes values until only `open` are left. Gives the last error, as closing may fail too.
#[inline(never)]
pub fn close_after_error(cx: Cx, open: usize, mut error: Value) -> Value {
    while state::strand().closing.borrow().len() > open {
        if let Err(thrown) = cx.rooting(&[error], |cx| close_innermost(cx, error)) {
            error = thrown.catch();
        }
    }
    error
}
