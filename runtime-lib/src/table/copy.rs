//! What a dialect needs to copy tables on write.

use super::shape::{DICTIONARY, shape};
use super::{Items, MARKED, Slot, Table};

impl Table {
    #[inline(always)]
    pub fn mark(self) {
        self.data().churn_and_mark.update(|both| both | MARKED);
    }

    #[inline(always)]
    pub fn is_marked(self) -> bool {
        self.data().churn_and_mark.get() & MARKED != 0
    }

    /// An unmarked table with the same contents and metatable.
    #[inline(never)]
    pub fn shallow_copy(self) -> Table {
        let id = self.data().shape.get();
        let fields = if id == DICTIONARY { 0 } else { shape(id).keys.len() };
        let copy = Table::with_parts(id, &[], fields, Items::NONE);
        copy.data().lineage.set(self.origin());
        copy_slots(copy.slots(), self.slots());
        if !self.array().is_empty() {
            copy.resize_array(self.array().len());
            copy_slots(copy.array(), self.array());
            copy.data().length_hint.set(self.data().length_hint.get());
        }
        if self.data().hash.get().is_some() {
            let present = self.entries().iter().filter(|entry| !entry.value.get().is_nil());
            copy.rebuild_hash(present.map(|entry| (entry.key(), entry.value.get())), 0);
        }
        copy.data().metatable.set(self.metatable());
        copy
    }
}

fn copy_slots(target: &[Slot], source: &[Slot]) {
    target.iter().zip(source).for_each(|(target, source)| target.set(source.get()));
}
