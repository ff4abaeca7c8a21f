//! The general forms of the primitives. Compiled code has each of them inline.

use crate::define;
use koinec_lua_library::Arguments;
use koinec_runtime::{Call, Kind, Outcome, Returned, Table, Tag, Value};

pub fn open(globals: Table) {
    define!(globals;
        "is_integer" => |call| give(call.arg(0).is_int()),
        "is_float" => |call| give(call.arg(0).is_float()),
        "is_number" => |call| give(call.arg(0).is_number()),
        "is_string" => |call| give(call.arg(0).has_tag(Tag::String)),
        "is_boolean" => |call| give(matches!(call.arg(0).kind(), Kind::Bool(_))),
        "is_table" => |call| give(call.arg(0).has_tag(Tag::Table)),
        "is_function" => |call| give(call.arg(0).has_tag(Tag::Function)),
        "sum_fits" => |call| fits(call, i64::checked_add),
        "difference_fits" => |call| fits(call, i64::checked_sub),
        "product_fits" => |call| fits(call, i64::checked_mul),
        "truncated_quotient" => truncated_quotient,
        "wrap32" => |call| give(i64::from(call.integer(0)? as i32)),
        "mark" => mark,
        "is_marked" => |call| give(call.table(0)?.is_marked()),
        "clone" => |call| give(call.table(0)?.shallow_copy()),
    );
}

pub fn give(value: impl Into<Value>) -> Outcome {
    Ok(Returned::one(value.into()))
}

fn fits(call: &Call, operation: fn(i64, i64) -> Option<i64>) -> Outcome {
    give(operation(call.integer(0)?, call.integer(1)?).is_some())
}

fn truncated_quotient(call: &Call) -> Outcome {
    let quotient = call.integer(0)?.checked_div(call.integer(1)?);
    give(quotient.ok_or_else(|| call.error("the quotient is not an integer in range"))?)
}

fn mark(call: &Call) -> Outcome {
    call.table(0)?.mark();
    Ok(Returned::NOTHING)
}
