//! What runs at the bottom of a coroutine's stack: its function, or the closing of its values.

use super::{Coroutine, Status, scheduler};
use crate::{Activation, Call, Cx, Outcome, Returned, SliceFrame, Thrown, Value, ValueList};
use crate::{call, closing, native, protected, rethrow, state};

pub fn run_function() {
    let running = Coroutine::running().0;
    state::strand().handler.set(native!("?", record_calls).value());
    let (base, args) = (SliceFrame::base(), scheduler().in_transit.get());
    // The usual cases take no copy, which every suspended stack would have to carry.
    let outcome = match args.values() {
        few @ ([] | [_]) => call::call(base.cx(), running.value.take(), few),
        many => call_with_copy(base.cx(), running.value.take(), many),
    };
    finish(outcome.map_err(Thrown::catch));
}

#[inline(never)]
fn call_with_copy(cx: Cx, function: Value, args: &[Value]) -> Outcome {
    call::call(cx, function, &ValueList::new(args))
}

/// Sees an error that is about to end a coroutine, while the calls that led to it still exist.
fn record_calls(call: &Call) -> Outcome {
    let calls: Box<[_]> = call.cx.frames().calls().skip(1).map(Activation::detached).collect();
    let running = Coroutine::running().0;
    running.fiber.charge(size_of_val(&*calls));
    running.last_calls.replace(calls);
    Ok(call.arg(0).into())
}

pub fn close_normally() {
    close_all(|cx| {
        while !state::strand().closing.borrow().is_empty() {
            closing::close(cx)?;
        }
        Ok(Returned::NOTHING)
    });
}

pub fn close_after_failure() {
    close_all(|_| Err(rethrow(Coroutine::running().0.value.get())));
}

fn close_all(begin: fn(Cx) -> Outcome) {
    let (base, strand) = (SliceFrame::base(), state::strand());
    // Only what is opened within `protected` is closed by it.
    let open = strand.closing.take();
    finish(strand.without_yielding(|| {
        protected(base.cx(), Value::NIL, || {
            strand.closing.replace(open);
            begin(base.cx())
        })
    }));
}

fn finish(result: Result<Returned, Value>) {
    if scheduler().is_cancelling.get() {
        return;
    }
    let running = Coroutine::running().0;
    running.status.set(if result.is_ok() { Status::Finished } else { Status::Failed });
    match result {
        Ok(results) => scheduler().in_transit.set(results),
        Err(error) => running.value.set(error),
    }
}
