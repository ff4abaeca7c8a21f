//! What a thread's scripts share, and what each of its stacks has for itself.

use crate::heap::Tracer;
use crate::realm::{self, Realm};
use crate::thread::per_thread;
use crate::{Table, Tag, Value};
use std::cell::{Cell, RefCell};

/// The state of the running stack. Switching coroutines swaps it.
pub struct Strand {
    /// A frame below this address is a stack overflow. At least [`STACK_RESERVE`] lies beyond it.
    pub stack_limit: Cell<usize>,
    /// Above this address a tail call is made as a plain call, which is faster than unwinding.
    pub tail_call_limit: Cell<usize>,
    /// Sees each error where it is thrown, and may replace it. Whoever sets it keeps it alive.
    pub handler: Cell<Value>,
    /// How many handlers are running, one inside another.
    pub handler_depth: Cell<u32>,
    /// How many running calls cannot be suspended.
    pub yield_barriers: Cell<u32>,
    /// The values that are yet to be closed, innermost last.
    pub closing: RefCell<Vec<Value>>,
}

/// Stack kept for natives, the collector and error handlers to use after the last check.
pub const STACK_RESERVE: usize = 4 << 20;

impl Strand {
    pub const fn new() -> Strand {
        Strand {
            stack_limit: Cell::new(0),
            tail_call_limit: Cell::new(usize::MAX),
            handler: Cell::new(Value::NIL),
            handler_depth: Cell::new(0),
            yield_barriers: Cell::new(0),
            closing: RefCell::new(Vec::new()),
        }
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.mark(self.handler.get());
        self.closing.borrow().iter().for_each(|&value| tracer.mark(value));
    }

    #[inline(always)]
    pub(crate) fn swap(&self, other: &Strand) {
        fn swap<T: Copy>(one: &Cell<T>, other: &Cell<T>) {
            one.set(other.replace(one.get()));
        }
        swap(&self.stack_limit, &other.stack_limit);
        swap(&self.tail_call_limit, &other.tail_call_limit);
        swap(&self.handler, &other.handler);
        swap(&self.handler_depth, &other.handler_depth);
        swap(&self.yield_barriers, &other.yield_barriers);
        if !(self.closing.borrow().is_empty() && other.closing.borrow().is_empty()) {
            self.closing.swap(&other.closing);
        }
    }

    /// Runs `body` in such a way that it cannot yield.
    pub fn without_yielding<R>(&self, body: impl FnOnce() -> R) -> R {
        self.yield_barriers.update(|count| count + 1);
        let result = body();
        self.yield_barriers.update(|count| count - 1);
        result
    }
}

impl Default for Strand {
    fn default() -> Strand {
        Strand::new()
    }
}

per_thread!(pub fn strand() -> Strand = Strand::new());

pub(crate) struct Shared {
    /// The error that is on its way to be caught.
    pub error: Cell<Value>,
    warn: Cell<fn(&str)>,
}

per_thread!(pub(crate) fn shared() -> Shared = Shared {
    error: Cell::new(Value::NIL),
    warn: Cell::new(|_| {}),
});

fn table_in(slot: &Cell<Option<Table>>) -> Table {
    let table = slot.get().unwrap_or_default();
    slot.set(Some(table));
    table
}

pub fn globals() -> Table {
    table_in(&Realm::current().globals)
}

/// A table that is always alive, for libraries to keep values in.
pub fn registry() -> Table {
    table_in(&Realm::current().registry)
}

/// The metatable that all values of the same type as `value` share.
#[inline]
pub(crate) fn type_metatable(value: Value) -> &'static Cell<Option<Table>> {
    let tag = match value.tag() {
        Tag::True => Tag::False,
        Tag::Float => Tag::Int,
        tag => tag,
    };
    &Realm::current().metatables[tag as usize]
}

/// Sets what reports a failure that cannot be thrown, such as one in a finalizer.
pub fn set_warning_handler(handler: fn(&str)) {
    shared().warn.set(handler);
}

pub(crate) fn warn(message: &str) {
    shared().warn.get()(message);
}

pub(crate) fn trace(tracer: &mut Tracer) {
    realm::trace(tracer);
    crate::host::trace(tracer);
    tracer.mark(shared().error.get());
    strand().trace(tracer);
}
