//! Coroutines: functions that run on a stack of their own, and can stop halfway.
//!
//! Values pass between them as results do, so neither side ever reads the other's stack. One that
//! is closed or collected while suspended is *cancelled*: its yield fails with an error that nothing
//! may catch, so its Rust frames free what they own and no script code runs.
#![allow(unsafe_code)]

mod body;
mod fiber;
mod pool;

pub(crate) use pool::unmap_stacks;

use crate::heap::{self, Tracer};
use crate::state::{self, Strand};
use crate::thread::per_thread;
use crate::{Activation, Cx, Payload, Returned, Thrown, Userdata, Value, rethrow, stack};
use body::{close_after_failure, close_normally, run_function};
use fiber::Fiber;
use std::cell::{Cell, RefCell};

/// How many coroutines may wait for one another.
const MAX_NESTING: u32 = 197;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// Not yet started, or stopped at a yield.
    Suspended,
    Running,
    /// It waits for a coroutine that it resumed.
    Waiting,
    Finished,
    /// It ended in an error, and has not been closed since.
    Failed,
}

/// Why a coroutine gave no values.
pub enum ResumeError {
    Dead,
    Active,
    NestedTooDeeply,
    Failed(Value),
}

pub enum YieldError {
    OutsideCoroutine,
    AcrossBarrier,
    Cancelled(Thrown),
}

struct State {
    status: Cell<Status>,
    /// Its function until it starts, and its error once it has failed.
    value: Cell<Value>,
    /// Its innermost frame, while it is stopped at a yield or waiting.
    frame: Cell<Option<Cx>>,
    resumer: Cell<Option<&'static State>>,
    /// Its own, except that an active coroutine keeps its resumer's here.
    strand: Strand,
    fiber: Fiber,
    /// The calls that were running when it failed.
    last_calls: RefCell<Box<[Activation]>>,
}

struct Scheduler {
    running: Cell<Option<&'static State>>,
    nesting: Cell<u32>,
    /// The values on their way from one stack to another.
    in_transit: Cell<Returned>,
    is_cancelling: Cell<bool>,
}

per_thread!(fn scheduler() -> Scheduler = Scheduler {
    running: Cell::new(None),
    nesting: Cell::new(0),
    in_transit: Cell::new(Returned::NOTHING),
    is_cancelling: Cell::new(false),
});

#[derive(Clone, Copy)]
pub struct Coroutine(&'static State);

impl Coroutine {
    pub fn new(function: Value) -> Coroutine {
        let object = Userdata::new(State {
            status: Cell::new(Status::Suspended),
            value: Cell::new(function),
            frame: Cell::new(None),
            resumer: Cell::new(None),
            strand: Strand::new(),
            fiber: Fiber::default(),
            last_calls: RefCell::default(),
        });
        let coroutine = Coroutine::in_object(object);
        coroutine.0.fiber.owner.set(Some(object));
        coroutine
    }

    #[inline(always)]
    pub fn from_value(value: Value) -> Option<Coroutine> {
        value.as_coroutine().map(Coroutine::in_object)
    }

    #[inline(always)]
    fn in_object(object: Userdata) -> Coroutine {
        // SAFETY: only `new` makes the objects of coroutines, and this is their payload.
        Coroutine(unsafe { &*std::ptr::from_ref(&*object.data().payload).cast::<State>() })
    }

    /// The main program counts as a coroutine too.
    #[inline(always)]
    pub fn running() -> Coroutine {
        scheduler().running.get().map_or_else(Coroutine::adopt_main, Coroutine)
    }

    pub fn main() -> Coroutine {
        active().last().map_or_else(Coroutine::adopt_main, Coroutine)
    }

    #[cold]
    fn adopt_main() -> Coroutine {
        let main = Coroutine::new(Value::NIL);
        main.0.status.set(Status::Running);
        scheduler().running.set(Some(main.0));
        heap::set_stack_tracer(trace_active);
        main
    }

    pub fn value(self) -> Value {
        self.0.fiber.owner.get().map_or(Value::NIL, Value::coroutine)
    }

    pub fn status(self) -> Status {
        self.0.status.get()
    }

    pub fn is_main(self) -> bool {
        matches!(self.status(), Status::Running | Status::Waiting) && self.0.resumer.get().is_none()
    }

    pub fn can_yield(self) -> bool {
        !self.is_main() && self.own_strand().yield_barriers.get() == 0
    }

    /// Takes over the duty to close its open values.
    pub fn take_open_values(self) -> Vec<Value> {
        self.own_strand().closing.take()
    }

    fn own_strand(self) -> &'static Strand {
        if self.status() == Status::Running {
            return state::strand();
        }
        let is_self = |resumer: &State| std::ptr::eq(resumer, self.0);
        &active().find(|state| state.resumer.get().is_some_and(is_self)).unwrap_or(self.0).strand
    }

    /// Runs it until it yields or returns, and gives those values. The caller keeps it alive.
    #[inline(always)]
    pub fn resume(self, cx: Cx, args: &[Value]) -> Result<Returned, ResumeError> {
        match self.status() {
            Status::Suspended => {}
            Status::Running | Status::Waiting => return Err(ResumeError::Active),
            Status::Finished | Status::Failed => return Err(ResumeError::Dead),
        }
        scheduler().in_transit.set(Returned::many(args));
        self.enter(cx, run_function)
    }

    /// Ends a coroutine that is not active, and closes the values that it left open. Gives its
    /// error, if it had failed or fails now.
    pub fn close(self, cx: Cx) -> Result<(), ResumeError> {
        let has_failed = match self.status() {
            Status::Running | Status::Waiting => return Err(ResumeError::Active),
            status => status == Status::Failed,
        };
        self.0.cancel();
        let result = if !self.0.strand.closing.borrow().is_empty() {
            self.enter(cx, if has_failed { close_after_failure } else { close_normally }).map(drop)
        } else if has_failed {
            Err(ResumeError::Failed(self.0.value.get()))
        } else {
            Ok(())
        };
        self.0.status.set(Status::Finished);
        self.0.value.take();
        self.0.last_calls.take();
        result
    }

    #[inline(always)]
    fn enter(self, cx: Cx, body: fn()) -> Result<Returned, ResumeError> {
        let (scheduler, state, resumer) = (scheduler(), self.0, Coroutine::running().0);
        if scheduler.nesting.get() >= MAX_NESTING {
            return Err(ResumeError::NestedTooDeeply);
        }
        scheduler.nesting.update(|nesting| nesting + 1);
        resumer.status.set(Status::Waiting);
        resumer.frame.set(Some(cx));
        state.status.set(Status::Running);
        state.frame.set(None);
        state.resumer.set(Some(resumer));
        scheduler.running.set(Some(state));

        state.run(resumer, body);

        scheduler.running.set(Some(resumer));
        scheduler.nesting.update(|nesting| nesting - 1);
        resumer.status.set(Status::Running);
        resumer.frame.set(None);
        state.resumer.set(None);
        if let Some(object) = state.fiber.owner.get() {
            object.touch();
        }
        match state.status.get() {
            Status::Failed => Err(ResumeError::Failed(state.value.get())),
            _ => Ok(scheduler.in_transit.get()),
        }
    }

    /// Shows `inspect` its calls, from the innermost out. `cx` is that of the running coroutine.
    pub fn with_calls<R>(
        self,
        cx: Cx,
        inspect: impl FnOnce(&mut dyn Iterator<Item = Activation>) -> R,
    ) -> R {
        match self.0.frame.get() {
            _ if self.status() == Status::Running => inspect(&mut cx.frames().calls()),
            Some(frame) => inspect(&mut self.0.fiber.frames(frame).calls()),
            None => inspect(&mut self.0.last_calls.borrow().iter().copied()),
        }
    }
}

/// Suspends the running coroutine, and gives the values that it is resumed with.
#[inline(always)]
pub fn suspend(cx: Cx, values: &[Value]) -> Result<Returned, YieldError> {
    let running = scheduler().running.get().filter(|state| state.resumer.get().is_some());
    let running = running.ok_or(YieldError::OutsideCoroutine)?;
    if state::strand().yield_barriers.get() > 0 {
        return Err(YieldError::AcrossBarrier);
    }
    scheduler().in_transit.set(Returned::many(values));
    running.status.set(Status::Suspended);
    running.frame.set(Some(cx));
    running.fiber.suspend();
    pass_on_cancellation().map_err(YieldError::Cancelled)?;
    Ok(scheduler().in_transit.get())
}

/// Whatever catches errors and can be suspended meanwhile must call this when it has caught one.
#[inline(always)]
pub fn pass_on_cancellation() -> Result<(), Thrown> {
    if scheduler().is_cancelling.get() { Err(rethrow(Value::NIL)) } else { Ok(()) }
}

/// Runs code that may lend out the addresses of its variables. On a coroutine's stack another
/// coroutine could overwrite them for a while.
#[inline(always)]
pub(crate) fn on_unshared_stack<R>(body: impl FnOnce() -> R) -> R {
    let Some(running) = scheduler().running.get().filter(|state| state.resumer.get().is_some())
    else {
        return body();
    };
    let (mut body, mut result) = (Some(body), None);
    running.fiber.away(&mut || result = body.take().map(|body| body()));
    result.expect("the body has run")
}

/// The running coroutine, and then those that wait for it.
fn active() -> impl Iterator<Item = &'static State> {
    std::iter::successors(scheduler().running.get(), |state| state.resumer.get())
}

/// Active coroutines change without a write barrier, so every collection looks at them.
fn trace_active(tracer: &mut Tracer) {
    for state in active() {
        tracer.mark(Coroutine(state).value());
        state.trace(tracer);
    }
}

/// Gives back the pages of all stacks that are no longer as deep as they were.
pub(crate) fn trim_stacks() {
    scheduler().running.get().inspect(|running| running.fiber.record_depth());
    let depth = active().last().map_or_else(stack::current_depth, |main| main.fiber.depth());
    stack::main_stack().get().inspect(|stack| stack.trim(depth));
    pool::trim_all();
}

impl State {
    #[inline(always)]
    fn run(&'static self, resumer: &State, body: fn()) {
        resumer.fiber.record_depth();
        self.strand.swap(state::strand());
        self.fiber.run(body);
        self.strand.swap(state::strand());
    }

    /// Unwinds its stack, if it has one. This leaves the heap alone.
    fn cancel(&'static self) {
        let Some(resumer) = scheduler().running.get().filter(|_| self.fiber.is_started()) else {
            return;
        };
        let (open, error) = (self.strand.closing.take(), state::shared().error.get());
        self.frame.set(None);
        scheduler().is_cancelling.set(true);
        self.run(resumer, || {});
        scheduler().is_cancelling.set(false);
        state::shared().error.set(error);
        self.strand.closing.replace(open);
    }
}

impl Payload for State {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.mark(self.value.get());
        self.strand.trace(tracer);
        self.last_calls.borrow().iter().for_each(|call| tracer.mark(call.function().into()));
        if let Some(frame) = self.frame.get() {
            self.fiber.frames(frame).trace(tracer);
        }
    }
}

impl Drop for State {
    fn drop(&mut self) {
        self.fiber.owner.set(None);
        // SAFETY: once it is cancelled, its stack no longer refers to it.
        unsafe { &*std::ptr::from_ref(self) }.cancel();
    }
}
