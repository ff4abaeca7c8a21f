//! Switching between stacks that are shared.
//!
//! Frames point into their own stack, so a fiber always runs at the addresses where it started.
//! When another needs those, the bytes that it uses are copied out, and back before it goes on.
//! Even a fiber that waits for the one it resumed may be displaced so. That is done from a relay
//! stack, which puts it back as soon as the newcomer stops.
#![allow(unsafe_code)]

use super::pool::{self, Home};
use crate::stack::{self, Stack};
use crate::{Cx, Frames, Userdata, host, state};
use corosensei::{CoroutineResult, Yielder};
use std::cell::{Cell, RefCell, UnsafeCell};
use std::mem::MaybeUninit;

/// The most that suspending pushes below its caller: three words if the switch is inlined, and one
/// small frame if not.
const SUSPEND_BYTES: usize = if cfg!(debug_assertions) { 1024 } else { 192 };

/// The same where a host's profile decides, which may turn off both inlining and assertions.
const HOSTED_SUSPEND_BYTES: usize = 1024;

/// The same for resuming, which has a few more calls on its way.
const RESUME_BYTES: usize = 4096;

/// What a fiber is charged for taking one more stack into use. It makes the collector free the
/// stacks of abandoned fibers before they have to be shared.
const RESIDENT_BYTES: usize = 4096;

const TAIL_CALL_ROOM: usize = 16 << 10;

#[derive(Default)]
pub struct Fiber {
    /// The object that is charged for its memory.
    pub owner: Cell<Option<Userdata>>,
    /// Both are set from its start to its end.
    home: Cell<Option<&'static Home>>,
    context: UnsafeCell<Option<corosensei::Coroutine<(), (), (), Stack>>>,
    yielder: Cell<*const Yielder<(), ()>>,
    /// It is running, or waits for a fiber that it resumed.
    is_active: Cell<bool>,
    suspend_bytes: Cell<usize>,
    /// It is running, but on a stack that belongs to no fiber. See [`Fiber::away`].
    is_away: Cell<bool>,
    /// While it is not running, the lowest address that it uses.
    depth: Cell<usize>,
    /// While it is not the occupant of its home, the bytes from `depth` up.
    copy: RefCell<Vec<MaybeUninit<u8>>>,
}

impl Fiber {
    pub fn is_started(&self) -> bool {
        self.home.get().is_some()
    }

    pub fn is_active(&self) -> bool {
        self.is_active.get()
    }

    pub fn depth(&self) -> usize {
        self.depth.get()
    }

    /// Must be called on the running fiber before it resumes another.
    #[inline(always)]
    pub fn record_depth(&self) {
        if !self.is_away.get() {
            self.depth.set((stack::current_depth() - RESUME_BYTES) & !15);
        }
    }

    /// Runs `body` for the running fiber, on a stack whose bytes are never copied out.
    #[inline(never)]
    pub fn away(&self, body: &mut dyn FnMut()) {
        self.record_depth();
        if self.is_away.replace(true) {
            return body();
        }
        let (strand, stack) = (state::strand(), pool::take_annex());
        let limits = (strand.stack_limit.get(), strand.tail_call_limit.get());
        stack.set_limits(strand, TAIL_CALL_ROOM);
        corosensei::on_stack(stack, body);
        strand.stack_limit.set(limits.0);
        strand.tail_call_limit.set(limits.1);
        pool::give_back_annex(stack);
        self.is_away.set(false);
    }

    /// Runs it until it suspends or ends. If it is not started, it calls `body`.
    /// The current strand must be its own.
    #[inline(always)]
    pub fn run(&'static self, body: fn()) {
        match self.home.get() {
            Some(home) if self.occupies(home) => self.switch(home),
            _ => self.run_from_outside(body),
        }
    }

    #[inline(always)]
    fn occupies(&self, home: &Home) -> bool {
        home.occupant.get().is_some_and(|occupant| std::ptr::eq(occupant, self))
    }

    #[inline(never)]
    fn run_from_outside(&'static self, body: fn()) {
        let home = self.home.get().unwrap_or_else(Home::rent);
        let run = move || {
            if self.is_started() {
                self.move_in(home)
            } else {
                self.start(home, body)
            };
            self.switch(home);
        };
        let Some(displaced) = home.active_occupant() else { return run() };
        // The closure owns all that it uses, as the stack that it comes from may be overwritten.
        pool::on_relay(move || {
            run();
            displaced.move_in(home);
        });
    }

    fn start(&'static self, home: &'static Home, body: fn()) {
        self.take_over(home);
        self.home.set(Some(home));
        self.suspend_bytes.set(if host::is_hosted() {
            HOSTED_SUSPEND_BYTES
        } else {
            SUSPEND_BYTES
        });
        if !home.was_last_to_start() {
            self.charge(RESIDENT_BYTES);
        }
        home.stack.set_limits(state::strand(), TAIL_CALL_ROOM);
        let context = corosensei::Coroutine::with_stack(home.stack, move |yielder, ()| {
            self.yielder.set(yielder);
            body();
        });
        // SAFETY: the context is borrowed only while the fiber is active.
        unsafe { *self.context.get() = Some(context) };
    }

    fn take_over(&'static self, home: &Home) {
        if let Some(occupant) = home.occupant.replace(Some(self)) {
            occupant.copy_out(home);
        }
    }

    fn copy_out(&self, home: &Home) {
        let (mut copy, len) = (self.copy.borrow_mut(), home.stack.top() - self.depth());
        if !(len..len * 4).contains(&copy.capacity()) {
            *copy = Vec::with_capacity(len);
            self.charge(len);
        }
        copy.clear();
        stack::tell_valgrind_of_use(self.depth(), len);
        // SAFETY: those bytes are mapped, and nothing is running on them.
        copy.extend_from_slice(unsafe {
            std::slice::from_raw_parts(self.depth() as *const _, len)
        });
    }

    fn move_in(&'static self, home: &Home) {
        self.take_over(home);
        let copy = self.copy.borrow();
        stack::tell_valgrind_of_use(self.depth(), copy.len());
        // SAFETY: the bytes go back to where they came from, and the last occupant is copied out.
        unsafe { copy.as_ptr().copy_to_nonoverlapping(self.depth() as *mut _, copy.len()) };
    }

    /// Tells the collector how much it holds besides its fixed parts.
    pub fn charge(&self, bytes: usize) {
        self.owner.get().inspect(|owner| owner.set_weight(size_of::<super::State>() + bytes));
    }

    #[inline(always)]
    fn switch(&self, home: &'static Home) {
        self.is_active.set(true);
        // SAFETY: an active fiber is never resumed, so this is the only borrow of its context.
        let context = unsafe { &mut *self.context.get() };
        let result = context.as_mut().map(|context| context.resume(()));
        self.is_active.set(false);
        if result != Some(CoroutineResult::Yield(())) {
            *context = None;
            self.end(home);
        }
        if home.stack.went_deep::<12>() {
            self.account_for_depth(home);
        }
    }

    #[inline(never)]
    fn end(&self, home: &'static Home) {
        self.home.set(None);
        self.depth.set(home.stack.top());
        home.leave();
        self.copy.take();
        self.charge(0);
    }

    #[cold]
    fn account_for_depth(&self, home: &'static Home) {
        let in_use = home.stack.top() - self.depth();
        self.charge(self.copy.borrow().capacity() + in_use);
        if !home.stack.is_deep(self.depth()) {
            home.note_went_deep();
        }
    }

    /// Goes back to whatever ran it. It must be the running fiber.
    #[inline(always)]
    pub fn suspend(&self) {
        self.depth.set((stack::current_depth() - self.suspend_bytes.get()) & !15);
        // SAFETY: the yielder is at the top of the stack that this is running on.
        unsafe { &*self.yielder.get() }.suspend(());
    }

    /// The frames from `innermost`, which is one of its own, wherever they are now.
    pub fn frames(&self, innermost: Cx) -> Frames {
        match self.home.get() {
            Some(home) if !self.occupies(home) => {
                let copy = self.copy.borrow().as_ptr() as usize;
                innermost.moved_frames(self.depth()..home.stack.top(), copy)
            }
            _ => innermost.frames(),
        }
    }
}
