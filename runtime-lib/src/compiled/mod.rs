//! Everything that generated code names.
//!
//! Most operations come in two forms. The *fast* one is inline, runs no script code and never
//! collects; it gives up by returning `None` or `false`, having changed nothing. The *general* one
//! is a single call that handles every case.

mod calls;
mod data;
mod fast;
mod general;
mod intrinsics;
mod iteration;

pub use calls::*;
pub use data::*;
pub use fast::*;
pub use general::*;
pub use intrinsics::*;
pub use iteration::*;

pub use crate::counting::{Count, IntCount};
pub use crate::image::{Chunk, Role};
pub use crate::meta::Event;
pub use crate::table::{Cursor, Items, Template};
pub use crate::{Code, CodeKind, Cx, Frame, Function, Intrinsic, Literal, Outcome, Returned};
pub use crate::{SliceFrame, Source, Str, Table, Tag, Thrown, Value, Variable};
pub use crate::{access, call, closing, heap, number, operators, state};
pub use std::hint::cold_path;

use crate::realm::{Guest, Realm};
use crate::table::cache::{FieldCache, GlobalCache};
use std::mem::ManuallyDrop;
use std::thread::LocalKey;

/// The caches of a whole program, of which each thread has its own.
pub struct Caches<const FIELDS: usize, const GLOBALS: usize, const TEMPLATES: usize> {
    pub fields: [FieldCache; FIELDS],
    pub globals: [GlobalCache; GLOBALS],
    pub templates: [Template; TEMPLATES],
    /// Used only by a guest.
    pub realm: Realm,
}

impl<const FIELDS: usize, const GLOBALS: usize, const TEMPLATES: usize>
    Caches<FIELDS, GLOBALS, TEMPLATES>
{
    pub const fn new() -> ManuallyDrop<Self> {
        ManuallyDrop::new(Caches {
            fields: [const { FieldCache::new() }; FIELDS],
            globals: [const { GlobalCache::new() }; GLOBALS],
            templates: [const { Template::new() }; TEMPLATES],
            realm: Realm::new(),
        })
    }

    /// The program's table of globals.
    #[inline]
    pub fn environment(&self) -> Table {
        self.realm.globals.get().unwrap_or_else(state::globals)
    }

    /// Gives the program a realm of its own with no globals in it, before any of its code runs.
    pub fn admit(&'static self, guest: &'static Guest) {
        let globals = self.realm.globals.get().unwrap_or_default();
        self.realm.globals.set(Some(globals));
        self.realm.admit(guest);
        self.globals.iter().for_each(|cache| cache.bind(globals));
    }

    #[inline(always)]
    pub fn of_thread(key: &'static LocalKey<ManuallyDrop<Self>>) -> &'static Self {
        crate::thread::instance(key)
    }
}

/// What the code of compiled functions has in common.
pub const COMPILED: Code = Code {
    kind: CodeKind::Compiled,
    variadic: false,
    ..Code::native("", |_, _, _| unreachable(), Intrinsic::None, 0)
};

/// Ends a path that type inference proved is never taken.
#[cold]
#[inline(never)]
pub fn unreachable() -> ! {
    unreachable!("koinec compiled this path as unreachable")
}
