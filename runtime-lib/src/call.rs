//! Calling any value, and tail calls.

use crate::meta::{self, Event};
use crate::{CodeKind, Cx, Outcome, Returned, Thrown, Value, ValueList, fail, state, type_error};

/// Calls a value, and gives all its results.
#[inline]
pub fn call(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    settle(cx, start(cx, callee, args)?)
}

/// Calls a value, and gives its first result or nil.
#[inline]
pub fn call_one(cx: Cx, callee: Value, args: &[Value]) -> Result<Value, Thrown> {
    first(cx, start(cx, callee, args))
}

/// Calls a value. What comes back may be a pending tail call.
#[inline(always)]
pub fn start(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    match callee.as_function() {
        Some(function) => function.enter(cx, args),
        None => start_object(cx, callee, args, start),
    }
}

/// Makes the tail call that is pending, if one is.
#[inline(always)]
pub fn settle(cx: Cx, returned: Returned) -> Outcome {
    if returned.is_tail_call() { trampoline(cx, returned) } else { Ok(returned) }
}

/// The first result of a call that has been started.
#[inline(always)]
pub fn first(cx: Cx, outcome: Outcome) -> Result<Value, Thrown> {
    if let Ok(returned) = outcome
        && let Some(value) = returned.single()
    {
        return Ok(value);
    }
    std::hint::cold_path();
    first_of_several(cx, outcome)
}

#[inline(never)]
fn first_of_several(cx: Cx, outcome: Outcome) -> Result<Value, Thrown> {
    Ok(settle(cx, outcome?)?.get(0))
}

#[cold]
#[inline(never)]
fn trampoline(cx: Cx, mut returned: Returned) -> Outcome {
    while returned.is_tail_call() {
        let call = ValueList::new(returned.values());
        returned = call.pass(cx, |call| start(cx, call[0], &call[1..]))?;
    }
    Ok(returned)
}

/// Calls a value in place of the function whose frame is `cx`. The outcome is that function's.
///
/// While the stack is shallow this is a plain call that leaves `cx` out of the chain. Deeper down
/// it is handed back, so a long chain unwinds before it can overflow.
#[inline(always)]
pub fn tail_call(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    match callee.as_function() {
        // A native reports its errors at the place that called it.
        Some(function) if function.code().kind == CodeKind::Native => function.enter(cx, args),
        Some(function) if has_room_for_tail_call(cx) => function.enter(cx.caller(), args),
        _ => unusual_tail_call(cx, callee, args),
    }
}

#[inline(always)]
pub fn has_room_for_tail_call(cx: Cx) -> bool {
    cx.address() > state::strand().tail_call_limit.get()
}

#[cold]
#[inline(never)]
fn unusual_tail_call(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    match callee.as_function() {
        Some(_) => Ok(Returned::tail_call(callee, args)),
        None => start_object(cx, callee, args, tail_call),
    }
}

/// Calls something that is no function, through its metamethod.
#[cold]
#[inline(never)]
fn start_object(
    cx: Cx,
    object: Value,
    args: &[Value],
    proceed: fn(Cx, Value, &[Value]) -> Outcome,
) -> Outcome {
    const MAX_CHAIN: usize = 2000;
    let (mut callee, mut args) = (object, ValueList::new(args));
    for _ in 0..MAX_CHAIN {
        let handler = meta::metamethod(callee, Event::Call);
        if handler.is_nil() {
            return Err(type_error(cx, "call", callee, Some(0)));
        }
        args = ValueList::joined(&[callee], &args);
        if handler.as_function().is_some() {
            return proceed(cx, handler, &args);
        }
        callee = handler;
    }
    Err(fail(cx, "'__call' chain too long; possible loop"))
}
