//! Inline caches for members whose names are written out.
//!
//! A cache holds the [answer](answer) for one shape. Since it points at the slot, overwriting a
//! method or a global disturbs nothing. Any change that could make an answer wrong empties all
//! caches. Behind the caches of the sites stands a [shared](shared) one.
#![allow(unsafe_code)]

mod answer;
mod global;
mod reading;
mod shared;
mod writing;

pub use global::GlobalCache;

use crate::Str;
use crate::thread::per_thread;
use answer::{Answer, NO_ANSWER};
use shared::SharedAnswers;
use std::cell::{Cell, RefCell};

/// The cache of a site that reads a member, or of one that writes one. It must not be moved or
/// dropped once used, unless [`invalidate_all`] is called first.
pub struct FieldCache(Cell<Answer>);

per_thread!(fn filled_fields() -> RefCell<Vec<*const FieldCache>> = RefCell::new(Vec::new()));
per_thread!(fn filled_globals() -> RefCell<Vec<*const GlobalCache>> = RefCell::new(Vec::new()));

pub fn invalidate_all() {
    shared::invalidate();
    // SAFETY: a cache stays in place for as long as it is listed.
    unsafe {
        filled_fields().borrow_mut().drain(..).for_each(|cache| (*cache).0.set(NO_ANSWER));
        filled_globals().borrow_mut().drain(..).for_each(|cache| (*cache).empty());
    }
}

pub(super) fn forget_all() {
    filled_fields().take();
    filled_globals().take();
}

impl FieldCache {
    pub const fn new() -> FieldCache {
        FieldCache(Cell::new(NO_ANSWER))
    }

    #[inline(always)]
    fn answer(&self) -> &Answer {
        // SAFETY: the reference is not held over anything that fills or empties a cache.
        unsafe { &*self.0.as_ptr() }
    }

    #[inline(always)]
    fn fill(&self, answer: Answer) {
        let before = self.0.replace(answer);
        if before.subject() == 0 {
            self.enlist();
        }
    }

    #[cold]
    fn enlist(&self) {
        filled_fields().borrow_mut().push(self);
    }

    fn fill_and_share(&self, shared: &SharedAnswers, key: Str, answer: Answer) {
        self.fill(answer);
        shared.insert(key, answer);
    }
}

impl Default for FieldCache {
    fn default() -> FieldCache {
        FieldCache::new()
    }
}
