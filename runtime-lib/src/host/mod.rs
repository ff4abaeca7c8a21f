//! Running scripts inside a Rust program.
//!
//! The host's stack may be of any size, so [`enter`] leaves it for one of the runtime's. Code of the
//! host that a script calls runs there too, inside [`call_out`], and may enter again. It cannot be
//! suspended, so entries and calls out always end in the reverse order of their start.

mod exit;
mod roots;

pub use exit::*;
pub use roots::Root;
pub(crate) use roots::trace;

use crate::realm::{self, Realm};
use crate::stack::{self, MAIN_TAIL_CALL_ROOM, Stack};
use crate::thread::{self, per_thread};
use crate::{
    Cx, Function, SliceFrame, Thrown, Value, closing, coroutine, heap, results, state, table,
};
use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Unopened,
    Open,
    /// The thread is ending, and its heap is gone.
    Closed,
}

struct Host {
    phase: Cell<Phase>,
    /// While the host's code runs inside an entry, the frame that it runs under.
    innermost: Cell<Option<Cx>>,
    /// How many values were waiting to be closed when that code was called.
    open_values: Cell<usize>,
    /// Sees each error that will reach the host.
    handler: Cell<Value>,
}

per_thread!(fn host() -> Host = Host {
    phase: Cell::new(Phase::Unopened),
    innermost: Cell::new(None),
    open_values: Cell::new(0),
    handler: Cell::new(Value::NIL),
});

/// Whether this thread runs scripts for a Rust program, and so does not own the process.
#[inline]
pub fn is_hosted() -> bool {
    host().phase.get() != Phase::Unopened
}

#[inline(always)]
pub fn is_open() -> bool {
    host().phase.get() == Phase::Open
}

/// Readies the thread for [`enter`]. It must not be hosted yet. `handler` is a native with no
/// captures, which stays in place so that an entry need not set it.
pub fn open(handler: Function) {
    host().handler.set(handler.value());
    state::strand().handler.set(handler.value());
    let stack = Stack::for_scripts().unwrap_or_else(|| heap::out_of_memory());
    stack.set_limits(state::strand(), MAIN_TAIL_CALL_ROOM);
    stack::main_stack().set(Some(stack));
    heap::set_stress_from_environment();
    host().phase.set(Phase::Open);
}

/// Runs `body` where it may call scripts. The thread must be open. `body` may panic, but not while
/// a script is running under it.
#[inline(always)]
pub fn enter<R>(body: impl FnOnce(Cx) -> R) -> R {
    let (None, Some(stack)) = (host().innermost.get(), stack::main_stack().get()) else {
        return enter_again(body);
    };
    let result = corosensei::on_stack(stack, || {
        let base = SliceFrame::base();
        host().innermost.set(Some(base.cx()));
        catch_unwind(AssertUnwindSafe(|| body(base.cx())))
    });
    host().innermost.set(None);
    result.unwrap_or_else(|panic| resume_unwind(panic))
}

#[inline(never)]
fn enter_again<R>(body: impl FnOnce(Cx) -> R) -> R {
    body(host().innermost.get().expect("the thread is open"))
}

/// Stops an error of a script that the host called, and closes what that left open.
#[cold]
pub fn catch(cx: Cx, thrown: Thrown) -> Value {
    closing::close_after_error(cx, host().open_values.get(), thrown.catch())
}

/// Runs code of the host for a script, and stops any panic in it.
#[inline(always)]
pub fn call_out<R>(cx: Cx, body: impl FnOnce() -> R) -> Result<R, Box<dyn Any + Send>> {
    coroutine::on_unshared_stack(|| {
        let (host, strand, realm) = (host(), state::strand(), Realm::current());
        let handler = [strand.handler.replace(host.handler.get())];
        // Stack checks go by the address of the innermost frame, so it must be on this stack.
        let frame = SliceFrame::roots(cx, &handler);
        let innermost = host.innermost.replace(Some(frame.cx()));
        let open_values = host.open_values.replace(strand.closing.borrow().len());
        let barriers = strand.yield_barriers.replace(1);

        let result = catch_unwind(AssertUnwindSafe(body));

        strand.yield_barriers.set(barriers);
        strand.handler.set(handler[0]);
        host.open_values.set(open_values);
        host.innermost.set(innermost);
        realm.make_current();
        result
    })
}

/// Drops every payload and frees all that the thread's scripts hold, as the thread ends. No script
/// runs, and none can afterwards.
///
/// It does nothing inside an entry, which is where a callback that ends the process leaves it.
pub fn close() {
    if !is_open() || host().innermost.get().is_some() {
        return;
    }
    host().phase.set(Phase::Closed);
    // Dropping a suspended coroutine switches to it from the main one.
    heap::drop_all(coroutine::Coroutine::main().value());
    state::shared().error.set(Value::NIL);
    state::strand().closing.take();
    roots::forget_all();
    realm::forget_guests();
    results::free_buffer();
    table::forget_shapes_and_caches();
    coroutine::unmap_stacks();
    stack::main_stack().take().into_iter().for_each(Stack::unmap);
    heap::free_all();
    thread::drop_kept();
}
