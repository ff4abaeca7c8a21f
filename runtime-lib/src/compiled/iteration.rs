//! Loops over an iterator. Those over a table's items or entries need no calls.
//!
//! When the call that starts such a loop is itself done inline, a marker stands for the library's
//! step function.

use super::is_intrinsic;
use crate::{Cx, Intrinsic, Outcome, Returned, Tag, Value, access, call};

pub const ITEM_STEP: Value = Value::pointer(1);
pub const ENTRY_STEP: Value = Value::pointer(2);

/// Whether the loop reads the items of a table from the key after `control`.
#[inline(always)]
pub fn walks_items(function: Value, state: Value, control: Value) -> bool {
    function.is_identical(ITEM_STEP)
        || is_intrinsic(function, Intrinsic::ItemStep)
            && state.has_tag(Tag::Table)
            && control.is_int()
}

/// Whether the loop goes over all of a table.
#[inline(always)]
pub fn walks_entries(function: Value, state: Value, control: Value) -> bool {
    function.is_identical(ENTRY_STEP)
        || is_intrinsic(function, Intrinsic::Next) && state.has_tag(Tag::Table) && control.is_nil()
}

/// One step of a loop that is not walking entries.
#[inline(never)]
pub fn step(cx: Cx, function: Value, state: Value, control: Value) -> Outcome {
    if !function.is_identical(ITEM_STEP) {
        return call::call(cx, function, &[state, control]);
    }
    let key = Value::int(control.known_int().wrapping_add(1));
    let item = access::get(cx, state, key)?;
    Ok(if item.is_nil() { Returned::NOTHING } else { Returned::many(&[key, item]) })
}
