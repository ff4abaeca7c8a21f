//! The answers that all sites share, for those that see several shapes.

use super::answer::{Answer, NO_ANSWER};
use crate::Str;
use crate::table::shape::ShapeId;
use crate::thread::per_thread;
use std::cell::Cell;

const ENTRIES: usize = 512;

/// An answer with the address of its key and the epoch in which it was found.
type Entry = Cell<(usize, u64, Answer)>;

pub struct SharedAnswers([Entry; ENTRIES]);

per_thread!(fn epoch() -> Cell<u64> = Cell::new(0));
per_thread!(pub fn reads() -> SharedAnswers = SharedAnswers::new());
per_thread!(pub fn writes() -> SharedAnswers = SharedAnswers::new());

pub fn invalidate() {
    epoch().update(|epoch| epoch + 1);
}

impl SharedAnswers {
    const fn new() -> SharedAnswers {
        SharedAnswers([const { Cell::new((0, 0, NO_ANSWER)) }; ENTRIES])
    }

    #[inline(always)]
    fn entry(&self, id: ShapeId, address: usize) -> &Entry {
        &self.0[(address / 8 + usize::from(id) * 97) % ENTRIES]
    }

    #[inline(always)]
    pub fn find(&self, id: ShapeId, key: Str) -> Option<Answer> {
        let address = key.0.as_ptr() as usize;
        let (known_key, found_in, answer) = self.entry(id, address).get();
        let applies = known_key == address && found_in == epoch().get() && answer.subject() == id;
        applies.then_some(answer)
    }

    pub fn insert(&self, key: Str, answer: Answer) {
        // The address of any other key could come to be another string's.
        if key.is_immortal() {
            let address = key.0.as_ptr() as usize;
            self.entry(answer.subject(), address).set((address, epoch().get(), answer));
        }
    }
}
