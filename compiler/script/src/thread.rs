//! A thread's first use of scripts, and its end.

use crate::{Error, Result, error, object};
use koinec_runtime::heap::{self, Extent};
use koinec_runtime::{Cx, host, native};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

struct Closer;

thread_local! {
    static CLOSER: Closer = const { Closer };
    /// Rust values that the collector has found dead. Their `Drop` may do anything, so it waits
    /// until the collection is over. Like all that `Closer` uses, this has no destructor.
    static DEAD: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> =
        const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static HAS_DEAD: Cell<bool> = const { Cell::new(false) };
}

/// Runs `body` where it may use the heap and call scripts.
#[inline(always)]
pub fn enter<R>(body: impl FnOnce(Cx) -> Result<R>) -> Result<R> {
    if !host::is_open() {
        open()?;
    }
    // Moved to the other stack whole, it would be loaded in wider parts than it was just stored
    // in, which stalls the processor for a third of a call.
    let mut body = Some(body);
    let result = host::enter(|cx| body.take().expect("the body runs once")(cx));
    drop_dead();
    result
}

/// Like [`enter`], for what can fail only as a thread-local variable can.
#[track_caller]
pub fn allocate<R>(make: impl FnOnce() -> R) -> R {
    let made = enter(|cx| {
        heap::poll(cx);
        Ok(heap::holding(make))
    });
    made.unwrap_or_else(|error| panic!("{error}"))
}

#[cold]
fn open() -> Result<()> {
    if host::is_hosted() {
        return Err(Error::new("scripts cannot run on a thread that is ending"));
    }
    host::open(native!("?", error::locate));
    koinec_lua_library::prepare_thread();
    CLOSER.with(|_| ());
    Ok(())
}

impl Drop for Closer {
    fn drop(&mut self) {
        koinec_lua_library::flush_all();
        host::close();
        object::forget_classes();
        error::forget_thrown();
        drop_dead();
    }
}

/// Drops a value once that is safe.
pub fn bury(value: Box<dyn Any>) {
    DEAD.with(|dead| dead.borrow_mut().push(value));
    HAS_DEAD.set(true);
}

#[inline(always)]
pub fn drop_dead() {
    #[cold]
    fn drop_all() {
        HAS_DEAD.set(false);
        drop(DEAD.with(|dead| dead.take()));
    }
    if HAS_DEAD.get() {
        drop_all();
    }
}

/// Frees all that this thread's scripts and handles no longer reach, and drops the closures and
/// [`Object`](crate::Object)s among it. The collector also runs by itself.
pub fn collect_garbage() {
    if host::is_open() {
        host::enter(|cx| heap::collect(cx, Extent::Major));
        drop_dead();
    }
}
