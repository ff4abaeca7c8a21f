//! Entering a function, and lists of arguments and results whose length is known only at run time.

use super::{Activation, run};
use crate::bytecode::Routine;
use koinec_ir::Rest;
use koinec_runtime::registers::{MAX_STACK_ROOM, Room, with_room};
use koinec_runtime::results::MAX_VALUES;
use koinec_runtime::{Cx, Entry, Function, Outcome, Returned, Value, stack, stack_overflow};

/// The entry point that takes the least stack for a frame of this many values.
pub fn entry_for(frame_size: usize, is_variadic: bool) -> Entry {
    macro_rules! smallest {
        ($($size:literal)*) => {
            match (frame_size, is_variadic) {
                $((..=$size, false) => enter::<$size, false>,
                (..=$size, true) => enter::<$size, true>,)*
                (_, false) => enter::<MAX_STACK_ROOM, false>,
                (_, true) => enter::<MAX_STACK_ROOM, true>,
            }
        };
    }
    smallest!(6 12 24 48 128 384)
}

fn enter<const SIZE: usize, const IS_VARIADIC: bool>(
    caller: Cx,
    callee: Function,
    args: &[Value],
) -> Outcome {
    caller.check_stack()?;
    let routine = Routine::of(callee);
    with_room::<SIZE, _>(caller, routine.body.frame_size, |caller, room| {
        let params = routine.code.params as usize;
        for index in 0..params {
            room.set(index, args.get(index).copied().unwrap_or(Value::NIL));
        }
        if IS_VARIADIC {
            let varargs = args.get(params..).unwrap_or_default();
            caller.rooting(varargs, |caller| run(caller, callee, room, varargs))
        } else {
            run(caller, callee, room, &[])
        }
    })
}

/// Starts a call with two lists of arguments, of which the second may be open results.
#[inline(never)]
pub(super) fn spread(
    cx: Cx,
    callee: Value,
    parts: &[&[Value]; 2],
    start: impl Fn(Cx, Value, &[Value]) -> Outcome,
) -> Outcome {
    const FEW: usize = 8;
    const SOME: usize = 128;
    let count = parts[0].len() + parts[1].len();
    let call = |cx, room: Room| {
        parts[0].iter().chain(parts[1]).enumerate().for_each(|(index, &arg)| room.set(index, arg));
        start(cx, callee, room.values(count))
    };
    if count <= FEW {
        with_room::<FEW, _>(cx, count, call)
    } else if count <= SOME {
        with_more_room::<SOME>(cx, count, call)
    } else if count <= MAX_VALUES {
        let spilled = count.saturating_sub(MAX_STACK_ROOM) * size_of::<Value>();
        stack::charging(cx, spilled, || with_more_room::<MAX_STACK_ROOM>(cx, count, call))
    } else {
        Err(stack_overflow(cx))
    }
}

#[inline(never)]
fn with_more_room<const SIZE: usize>(
    cx: Cx,
    count: usize,
    body: impl FnOnce(Cx, Room) -> Outcome,
) -> Outcome {
    with_room::<SIZE, _>(cx, count, body)
}

#[inline(never)]
pub(super) fn results(activation: &Activation, fixed: &[Value], rest: Option<Rest>) -> Returned {
    match rest {
        None => Returned::many(fixed),
        Some(Rest::Varargs) => Returned::joined(fixed, activation.varargs),
        Some(Rest::Results) if fixed.is_empty() => activation.open,
        Some(Rest::Results) => activation.open.after(fixed),
    }
}
