//! The cache of a global variable, which points straight at its slot.

use super::answer::ABSENT;
use super::filled_globals;
use crate::meta::Event;
use crate::table::{Slot, Table, WATCHED};
use crate::{Cx, Str, Thrown, Value, access, state};
use std::cell::Cell;

/// It must not be moved or dropped once used, unless [`super::invalidate_all`] is called first.
pub struct GlobalCache {
    slot: Cell<*const Slot>,
    /// Unless it was bound to others before its first use, those of the realm that was current.
    globals: Cell<Option<Table>>,
}

impl GlobalCache {
    const EMPTY: *const Slot = (&raw const ABSENT).cast();

    pub const fn new() -> GlobalCache {
        GlobalCache { slot: Cell::new(Self::EMPTY), globals: Cell::new(None) }
    }

    pub(super) fn empty(&self) {
        self.slot.set(Self::EMPTY);
    }

    pub(crate) fn bind(&self, globals: Table) {
        self.globals.set(Some(globals));
    }

    fn globals(&self) -> Table {
        let globals = self.globals.get().unwrap_or_else(state::globals);
        self.bind(globals);
        globals
    }

    /// The variable if the cache knows it, or else nil.
    #[inline(always)]
    pub fn peek(&self) -> Value {
        // SAFETY: it points at `ABSENT`, or at a slot of the globals that has not been moved.
        unsafe { *self.slot.get().cast() }
    }

    /// Overwrites the variable, if it exists and the cache knows where.
    #[inline(always)]
    pub fn try_set(&self, value: Value) -> bool {
        match self.globals.get() {
            Some(globals) if !self.peek().is_nil() => {
                // SAFETY: `ABSENT` is nil, so this is a slot of the globals.
                globals.store(unsafe { &*self.slot.get() }, value);
                true
            }
            _ => false,
        }
    }

    fn learn(&self, name: Str) {
        let globals = self.globals();
        if let Some(slot) = globals.string_slot(name)
            && self.slot.replace(slot) == Self::EMPTY
        {
            globals.set_flag(WATCHED, true);
            filled_globals().borrow_mut().push(self);
        }
    }

    #[inline(never)]
    pub fn get(&self, cx: Cx, name: Str) -> Result<Value, Thrown> {
        if !self.peek().is_nil() {
            return Ok(self.peek());
        }
        self.learn(name);
        access::get(cx, self.globals().into(), name.into())
    }

    /// A sealed global, or a member of one, such as `math.floor`.
    #[inline(never)]
    pub fn built_in(&self, name: Str) -> Value {
        if self.peek().is_nil() {
            let path = name.bytes().split(|&byte| byte == b'.');
            let member = path.fold(state::globals().value(), |table, key| {
                table.as_table().map_or(Value::NIL, |table| table.get_str(Str::new(key)))
            });
            state::globals().set_field(name, member);
            self.learn(name);
        }
        self.peek()
    }

    #[inline(never)]
    pub fn set(&self, cx: Cx, name: Str, value: Value) -> Result<(), Thrown> {
        let globals = self.globals();
        if name.is_special()
            || !globals.metamethod(Event::NewIndex).is_nil() && globals.get_str(name).is_nil()
        {
            return access::set(cx, globals.into(), name.into(), value);
        }
        if !self.try_set(value) {
            globals.set_field(name, value);
            self.learn(name);
        }
        Ok(())
    }
}

impl Default for GlobalCache {
    fn default() -> GlobalCache {
        GlobalCache::new()
    }
}
