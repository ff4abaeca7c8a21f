//! What the scripts of one program share. A stand-alone program has the thread's first realm, and
//! each guest of a Rust host has another, on the same heap.

use crate::heap::Tracer;
use crate::image::Image;
use crate::thread::per_thread;
use crate::{Cx, Source, Table, Tag, Value, state};
use std::cell::{Cell, RefCell};

pub struct Realm {
    pub(crate) globals: Cell<Option<Table>>,
    pub(crate) registry: Cell<Option<Table>>,
    /// For the kinds of value that have no metatable of their own, by tag.
    pub(crate) metatables: [Cell<Option<Table>>; Tag::Variable as usize],
    pub image: Cell<Image>,
    /// The state of the generator of random numbers.
    pub random: Cell<[u64; 4]>,
    /// Of a guest: the function that each evaluation calls, once it is ready.
    pub main: Cell<Value>,
    guest: Cell<Option<&'static Guest>>,
}

/// What a host needs to know of a program besides its code.
pub struct Guest {
    pub sources: &'static [&'static Source],
    /// Whether its scripts have integers, or only floats.
    pub has_integers: bool,
    /// Whether its scripts tell characters from strings, and integers by their size.
    pub has_rust_types: bool,
}

struct Realms {
    first: Realm,
    current: Cell<Option<&'static Realm>>,
    guests: RefCell<Vec<&'static Realm>>,
}

per_thread!(fn realms() -> Realms = Realms {
    first: Realm::new(),
    current: Cell::new(None),
    guests: RefCell::new(Vec::new()),
});

impl Realm {
    pub(crate) const fn new() -> Realm {
        Realm {
            globals: Cell::new(None),
            registry: Cell::new(None),
            metatables: [const { Cell::new(None) }; Tag::Variable as usize],
            image: Cell::new(&[]),
            random: Cell::new([0; 4]),
            main: Cell::new(Value::NIL),
            guest: Cell::new(None),
        }
    }

    /// That of a stand-alone program. Under a host it stays empty.
    #[inline(always)]
    pub fn first() -> &'static Realm {
        &realms().first
    }

    /// The one that the host last entered.
    #[inline(always)]
    pub fn current() -> &'static Realm {
        realms().current.get().unwrap_or_else(Realm::first)
    }

    #[inline(always)]
    pub fn make_current(&'static self) {
        realms().current.set(Some(self));
    }

    /// The one whose code is running. It is not the current one if the host has handed one guest a
    /// function of another.
    #[inline]
    pub fn running(cx: Cx) -> &'static Realm {
        cx.script_code().and_then(|code| Realm::owning(code.source)).unwrap_or_else(Realm::current)
    }

    /// The guest that was compiled from a source.
    #[inline]
    pub fn owning(source: &Source) -> Option<&'static Realm> {
        let owns = |realm: &&Realm| {
            let sources = realm.guest().map_or(&[][..], |guest| guest.sources);
            sources.iter().any(|&own| std::ptr::eq(own, source))
        };
        let current = Some(Realm::current()).filter(owns);
        current.or_else(|| realms().guests.borrow().iter().copied().find(owns))
    }

    /// Runs `body` with this as the current realm. If it was not, `body` cannot yield.
    pub fn within<R>(&'static self, body: impl FnOnce() -> R) -> R {
        let outer = Realm::current();
        if std::ptr::eq(outer, self) {
            return body();
        }
        self.make_current();
        let result = state::strand().without_yielding(body);
        outer.make_current();
        result
    }

    #[inline(always)]
    pub fn guest(&self) -> Option<&'static Guest> {
        self.guest.get()
    }

    /// Whether its program is of a dialect with a linked library, and so not Lua.
    pub fn is_linked(&self) -> bool {
        self.image.get().first().is_some_and(|chunk| chunk.code.source.is_library())
    }

    /// Makes it a guest's, and keeps all that it holds alive from now on.
    pub(crate) fn admit(&'static self, guest: &'static Guest) {
        if self.guest.replace(Some(guest)).is_none() {
            realms().guests.borrow_mut().push(self);
        }
    }

    fn trace(&self, tracer: &mut Tracer) {
        for table in self.metatables.iter().chain([&self.globals, &self.registry]) {
            tracer.mark(table.get().into());
        }
        tracer.mark(self.main.get());
    }
}

pub(crate) fn trace(tracer: &mut Tracer) {
    realms().first.trace(tracer);
    realms().guests.borrow().iter().for_each(|realm| realm.trace(tracer));
}

pub(crate) fn forget_guests() {
    realms().guests.take();
}
