//! The stacks that coroutines run on. There are few, so that each can be big.

use super::fiber::Fiber;
use crate::heap;
use crate::stack::{self, Stack};
use crate::thread::per_thread;
use std::cell::{Cell, RefCell};

/// More than can be active at once. Each costs three mappings and a few pages.
const MAX_STACKS: usize = 256;

/// Fibers that find no stack of their own crowd onto this many, which then stay in the cache.
const SHARED_STACKS: usize = 32;

/// What a relay needs for copying a stack.
const RELAY_SIZE: usize = 64 << 10;

/// A stack, and who uses it.
pub struct Home {
    pub stack: Stack,
    /// The fiber whose frames are on the stack now. Those of the other tenants are copied out.
    pub occupant: Cell<Option<&'static Fiber>>,
    tenants: Cell<usize>,
}

struct Pool {
    homes: RefCell<Vec<&'static Home>>,
    /// Those without tenants, the most recently used last.
    vacant: RefCell<Vec<&'static Home>>,
    is_complete: Cell<bool>,
    next_to_share: Cell<usize>,
    last_to_start: Cell<*const Home>,
    last_to_go_deep: Cell<Option<&'static Home>>,
    idle_relays: RefCell<Vec<Stack>>,
    /// Stacks for what a fiber must run away from its home.
    idle_annexes: RefCell<Vec<Stack>>,
}

per_thread!(fn pool() -> Pool = Pool {
    homes: RefCell::new(Vec::new()),
    vacant: RefCell::new(Vec::new()),
    is_complete: Cell::new(false),
    next_to_share: Cell::new(0),
    last_to_start: Cell::new(std::ptr::null()),
    last_to_go_deep: Cell::new(None),
    idle_relays: RefCell::new(Vec::new()),
    idle_annexes: RefCell::new(Vec::new()),
});

impl Home {
    /// Finds a stack for one more fiber: one of its own if possible, or else one that is not active.
    pub fn rent() -> &'static Home {
        let vacant = pool().vacant.borrow_mut().pop();
        let home = vacant.or_else(Home::build).unwrap_or_else(Home::share);
        home.tenants.update(|tenants| tenants + 1);
        home
    }

    fn build() -> Option<&'static Home> {
        if pool().is_complete.replace(true) {
            return None;
        }
        let mut homes = pool().homes.borrow_mut();
        // Staggered, so that the busy ends of the stacks do not compete for the same cache lines.
        let stack = Stack::for_scripts()?.lowered(homes.len() % 8 * 320);
        let home = Home { stack, occupant: Cell::new(None), tenants: Cell::new(0) };
        homes.push(crate::keep_for_thread(home));
        let affordable = stack::address_space() / 4 / stack.size();
        pool().is_complete.set(homes.len() >= affordable.min(MAX_STACKS));
        homes.last().copied()
    }

    fn share() -> &'static Home {
        let homes = pool().homes.borrow();
        let first = homes.first().unwrap_or_else(|| heap::out_of_memory());
        let turn = pool().next_to_share.get() % homes.len().min(SHARED_STACKS);
        pool().next_to_share.set(turn + 1);
        homes[turn..].iter().find(|home| home.active_occupant().is_none()).unwrap_or(first)
    }

    /// Notes that a fiber starts here, and tells whether the one before it did too.
    pub fn was_last_to_start(&self) -> bool {
        std::ptr::eq(pool().last_to_start.replace(self), self)
    }

    /// Ends the tenancy of the occupant.
    pub fn leave(&'static self) {
        self.occupant.set(None);
        self.tenants.update(|tenants| tenants - 1);
        if self.tenants.get() == 0 {
            pool().vacant.borrow_mut().push(self);
        }
    }

    pub fn active_occupant(&self) -> Option<&'static Fiber> {
        self.occupant.get().filter(|occupant| occupant.is_active())
    }

    /// Trims the stack that went deep before this one did. This one may well need its pages again.
    #[cold]
    pub fn note_went_deep(&'static self) {
        let previous = pool().last_to_go_deep.replace(Some(self));
        previous.filter(|&previous| !std::ptr::eq(previous, self)).inspect(|home| home.trim());
    }

    /// The depth of a running occupant must be up to date.
    fn trim(&self) {
        self.stack.trim(self.occupant.get().map_or(self.stack.top(), Fiber::depth));
    }
}

pub fn trim_all() {
    pool().homes.borrow().iter().for_each(|home| home.trim());
}

/// Runs `body` on a small stack that belongs to no fiber.
pub fn on_relay(body: impl FnOnce()) {
    let idle = pool().idle_relays.borrow_mut().pop();
    let relay = idle.or_else(|| Stack::map(RELAY_SIZE)).unwrap_or_else(|| heap::out_of_memory());
    corosensei::on_stack(relay, body);
    pool().idle_relays.borrow_mut().push(relay);
}

pub fn take_annex() -> Stack {
    let idle = pool().idle_annexes.borrow_mut().pop();
    idle.or_else(Stack::for_scripts).unwrap_or_else(|| heap::out_of_memory())
}

pub fn give_back_annex(annex: Stack) {
    pool().idle_annexes.borrow_mut().push(annex);
}

/// For a thread that has no fibers left.
pub fn unmap_stacks() {
    let Pool { homes, vacant, idle_relays, idle_annexes, .. } = pool();
    vacant.take();
    let homes = homes.take().into_iter().map(|home| home.stack);
    homes.chain(idle_relays.take()).chain(idle_annexes.take()).for_each(Stack::unmap);
}
