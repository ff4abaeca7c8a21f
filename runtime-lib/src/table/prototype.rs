//! Metatables, and keeping shapes and caches true when a metatable or prototype changes.

use super::shape::{self, DICTIONARY, EMPTY, FIRST_MADE, OPAQUE, ShapeId, shape};
use super::{AWAITS_FINALIZER, HAS_FAMILY, LACKS, RELIED_ON, Table, WATCHED, cache};
use crate::meta::Event;
use crate::{Str, Value, heap};

/// A prototype that has changed this often under the caches is no longer cached.
const MAX_CHURN: u8 = 63;

/// The flag that remembers a metatable's lack of an event that is asked for all the time.
#[inline(always)]
fn lack_flag(event: Event) -> u8 {
    match event {
        Event::NewIndex => 8,
        Event::Equal => 16,
        Event::Length => 32,
        Event::Mode => 64,
        Event::Protect => 128,
        _ => 0,
    }
}

impl Table {
    #[inline(always)]
    pub fn metatable(self) -> Option<Table> {
        self.data().metatable.get()
    }

    /// The handler in its metatable, or nil.
    #[inline(always)]
    pub fn metamethod(self, event: Event) -> Value {
        self.metatable().map_or(Value::NIL, |metatable| metatable.handler(event))
    }

    /// Whether it is known at a glance to have no handler for an event.
    #[inline(always)]
    pub fn surely_lacks(self, event: Event) -> bool {
        self.metatable().is_none_or(|metatable| metatable.has_flag(lack_flag(event)))
    }

    /// As a metatable: whether it has no handler for an event that is asked for all the time.
    #[inline(always)]
    pub fn lacks(self, event: Event) -> bool {
        #[cold]
        #[inline(never)]
        fn ask(metatable: Table, event: Event) -> bool {
            metatable.handler(event).is_nil()
        }
        self.has_flag(lack_flag(event)) || ask(self, event)
    }

    /// As a metatable: its handler, or nil.
    #[inline(always)]
    pub fn handler(self, event: Event) -> Value {
        if self.has_flag(lack_flag(event)) {
            return Value::NIL;
        }
        let handler = self.get_str(event.key());
        if handler.is_nil() {
            self.set_flag(lack_flag(event), true);
        }
        handler
    }

    pub(crate) fn has_finalizer(self) -> bool {
        !self.handler(Event::Finalize).is_nil()
    }

    pub(crate) fn forget_finalizer(self) {
        self.set_flag(AWAITS_FINALIZER, false);
    }

    #[inline(never)]
    pub fn set_metatable(self, metatable: Option<Table>) {
        self.touch();
        self.layout_changed();
        match metatable {
            Some(metatable) => self.set_first_metatable(metatable),
            None => {
                self.data().metatable.set(None);
                self.join_family(EMPTY);
            }
        }
    }

    /// For a table that has just been made.
    #[inline(never)]
    pub fn set_first_metatable(self, metatable: Table) {
        self.data().metatable.set(Some(metatable));
        let index = match shape(metatable.data().shape.get()).plain_index_slot {
            Some(slot) => metatable.slots()[usize::from(slot)].get(),
            None => {
                if metatable.has_finalizer() && !self.has_flag(AWAITS_FINALIZER) {
                    self.set_flag(AWAITS_FINALIZER, true);
                    heap::finalize_when_dead(self.into());
                }
                metatable.index_unless_writes_are_trapped()
            }
        };
        self.join_family(metatable.family_for(index));
    }

    fn index_unless_writes_are_trapped(self) -> Value {
        if self.handler(Event::NewIndex).is_nil() { self.handler(Event::Index) } else { Value::NIL }
    }

    /// As a metatable whose `__index` is `index`: the family of the tables that have it.
    #[inline(always)]
    fn family_for(self, index: Value) -> ShapeId {
        let Some(prototype) = index.as_table() else { return OPAQUE };
        if !prototype.has_family() {
            prototype.count_use();
            return OPAQUE;
        }
        self.set_flag(RELIED_ON, true);
        prototype.data().lineage.get()
    }

    #[inline(always)]
    pub(super) fn has_family(self) -> bool {
        self.data().churn_and_mark.get() & HAS_FAMILY != 0
    }

    /// Only a prototype that is used again and again is worth a family.
    #[cold]
    fn count_use(self) {
        let lineage = &self.data().lineage;
        if lineage.get() >= FIRST_MADE {
            lineage.set(EMPTY + 1);
        } else if lineage.get() + 1 < FIRST_MADE {
            lineage.update(|uses| uses + 1);
        } else if self.churn() < MAX_CHURN {
            let family = shape::new_family(self);
            lineage.set(family.unwrap_or(EMPTY + 1));
            self.data().churn_and_mark.update(|bits| bits | family.map_or(0, |_| HAS_FAMILY));
        }
    }

    #[inline(always)]
    fn join_family(self, family: ShapeId) {
        let id = self.data().shape.get();
        if id != DICTIONARY {
            match shape::in_family(id, family) {
                Some(cousin) => self.data().shape.set(cousin),
                None => self.become_dictionary(),
            }
        }
    }

    /// The prototype that the table's shape promises. An opaque table that could by now have one
    /// changes its shape first.
    pub(super) fn known_prototype(self) -> Option<Table> {
        let promised = || shape(shape(self.data().shape.get()).family).prototype.get();
        promised().or_else(|| {
            let metatable = self.metatable()?;
            let family = metatable.family_for(metatable.index_unless_writes_are_trapped());
            let id =
                Some(self.data().shape.get()).filter(|&id| id != DICTIONARY && family != OPAQUE)?;
            self.data().shape.set(shape::in_family(id, family)?);
            promised()
        })
    }

    /// Lets caches depend on the table's keys and metatable, unless those change too often.
    pub(super) fn watch(self) -> bool {
        let is_steady = self.churn() < MAX_CHURN;
        if is_steady {
            self.set_flag(WATCHED, true);
        }
        is_steady
    }

    /// Must follow any new string key, moved slot or new metatable.
    #[inline(always)]
    pub(super) fn layout_changed(self) {
        if self.has_flag(WATCHED) {
            self.invalidate(1);
        }
    }

    fn churn(self) -> u8 {
        self.data().churn_and_mark.get() & MAX_CHURN
    }

    #[cold]
    fn invalidate(self, churn: u8) {
        self.set_flag(WATCHED, false);
        let total = (self.churn() + churn).min(MAX_CHURN);
        self.data().churn_and_mark.update(|both| both & !MAX_CHURN | total);
        cache::invalidate_all();
    }

    /// Must precede a change to a key that could name a metamethod.
    #[cold]
    pub(super) fn special_key_changing(self, key: Str) {
        self.set_flag(LACKS, false);
        if self.has_flag(RELIED_ON) && (key == Event::Index.key() || key == Event::NewIndex.key()) {
            self.set_flag(RELIED_ON, false);
            cache::invalidate_all();
            if let Some(prototype) = self.handler(Event::Index).as_table() {
                prototype.retire_family();
            }
        }
    }

    /// Makes its instances opaque. Each finds its new family when it next misses a cache.
    fn retire_family(self) {
        if self.has_family() {
            self.data().churn_and_mark.update(|bits| bits & !HAS_FAMILY);
            shape(self.data().lineage.replace(EMPTY + 1)).prototype.set(None);
            self.invalidate(MAX_CHURN / 7);
        }
    }
}
