//! A guest that exits ends its evaluation, and not the host's process.

use crate::thread::per_thread;
use crate::{Thrown, Value, rethrow};
use std::cell::Cell;

per_thread!(fn exit_status() -> Cell<Option<i32>> = Cell::new(None));

/// Throws an error that only the host may catch.
pub fn exit(status: i32) -> Thrown {
    exit_status().set(Some(status));
    rethrow(Value::NIL)
}

/// Whatever catches errors for a script must call this when it has caught one.
#[inline(always)]
pub fn pass_on_exit() -> Result<(), Thrown> {
    if exit_status().get().is_some() { Err(rethrow(Value::NIL)) } else { Ok(()) }
}

/// Catches an exit, if that is what was thrown.
pub fn take_exit_status() -> Option<i32> {
    exit_status().take()
}

/// For code whose errors go nowhere. An exit from it must not be left waiting for the next error.
pub(crate) fn without_exiting<R>(body: impl FnOnce() -> R) -> R {
    let outer = exit_status().take();
    let result = body();
    exit_status().set(outer);
    result
}
