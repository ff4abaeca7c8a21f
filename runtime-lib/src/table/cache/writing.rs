//! Writing a member through the cache of its site.

use super::answer::Answer;
use super::{FieldCache, shared};
use crate::meta::Event;
use crate::table::shape::{DICTIONARY, EMPTY, shape};
use crate::table::{Table, WATCHED};
use crate::{Cx, Str, Thrown, Value, access, heap};

impl FieldCache {
    /// Overwrites the member, if the cache knows where it is.
    #[inline(always)]
    pub fn try_set(&self, table: Table, value: Value) -> bool {
        let answer = self.answer();
        if table.data().shape.get() != answer.shape {
            return false;
        }
        let slot = answer.own_slot(table);
        if slot.get().tag() as u8 == answer.doubtful {
            return false;
        }
        table.store(slot, value);
        true
    }

    /// Adds the member, if the cache knows how and the table has room.
    #[inline(always)]
    pub fn try_add(&self, table: Table, value: Value) -> bool {
        let (answer, data) = (self.answer(), table.data());
        let has_room = answer.offset < size_of_val(table.slots());
        if data.shape.get() != answer.shape_before || !has_room || table.has_flag(WATCHED) {
            return false;
        }
        data.shape.set(answer.shape_after);
        table.store(answer.own_slot(table), value);
        true
    }

    #[inline(always)]
    fn try_store(&self, table: Table, value: Value) -> bool {
        let answer = *self.answer();
        // A nil must not be what moves the slots, as a walk may be under way.
        if table.data().shape.get() == answer.shape_before
            && !table.has_flag(WATCHED)
            && !value.is_nil()
        {
            table.add_slot(answer.shape_after, answer.offset / size_of::<Value>(), value);
            return true;
        }
        self.try_set(table, value) || self.try_add(table, value)
    }

    /// Overwrites or adds the member, if the cache knows how.
    #[inline(never)]
    pub fn try_initialize(&self, table: Table, value: Value) -> bool {
        self.try_store(table, value)
    }

    /// Overwrites or adds the member, in a table whose writes are not trapped. It never collects.
    #[inline(always)]
    pub fn store(&self, table: Table, value: Value, key: Str) {
        if !self.try_set(table, value) {
            self.store_slowly(table, value, key);
        }
    }

    #[inline(never)]
    fn store_slowly(&self, table: Table, value: Value, key: Str) {
        if !self.try_known_store(table, value, key) {
            self.learn_and_store(table, key, value);
        }
    }

    /// A store for a site that must fill its own cache.
    #[inline(always)]
    pub fn try_set_or_learn(&self, table: Table, value: Value, key: Str) -> bool {
        #[inline(never)]
        fn learn(cache: &FieldCache, table: Table, value: Value, key: Str) -> bool {
            let is_plain = !heap::is_due() && table.metamethod(Event::NewIndex).is_nil();
            if is_plain {
                cache.store_slowly(table, value, key);
            }
            is_plain || cache.try_known_store(table, value, key)
        }
        self.try_set(table, value) || learn(self, table, value, key)
    }

    /// With this cache's answer, or the shared one's.
    #[inline(always)]
    fn try_known_store(&self, table: Table, value: Value, key: Str) -> bool {
        self.try_store(table, value) || {
            let answer = shared::writes().find(table.data().shape.get(), key);
            answer.inspect(|&answer| self.fill(answer)).is_some() && self.try_store(table, value)
        }
    }

    /// `object[key] = value`, for the site's one key.
    #[inline(never)]
    pub fn set(&self, cx: Cx, object: Value, value: Value, key: Str) -> Result<(), Thrown> {
        let Some(table) = object.as_table() else {
            return access::set(cx, object, key.into(), value);
        };
        // Asking also leaves the answer where fast forms see it at a glance.
        table.metamethod(Event::NewIndex);
        if self.try_known_store(table, value, key) {
            return Ok(());
        }
        self.learn_and_set(cx, table, key, value)
    }

    #[inline(never)]
    fn learn_and_set(&self, cx: Cx, table: Table, key: Str, value: Value) -> Result<(), Thrown> {
        heap::poll_rooting(cx, &[table.into(), key.into(), value]);
        if !table.metamethod(Event::NewIndex).is_nil() && table.get_str(key).is_nil() {
            return access::set(cx, table.into(), key.into(), value);
        }
        self.learn_and_store(table, key, value);
        Ok(())
    }

    fn learn_and_store(&self, table: Table, key: Str, value: Value) {
        // A metatable must hear of each change to a special key, so those are never cached.
        if key.is_special() || table.data().shape.get() == DICTIONARY {
            return table.set_field(key, value);
        }
        let is_untrapped =
            table.known_prototype().is_some() || shape(table.data().shape.get()).family == EMPTY;
        let before = table.data().shape.get();
        table.set_field(key, value);
        let after = table.data().shape.get();
        let Some(slot) = shape(after).slot_of(key) else { return };
        let overwrite = Answer::own(after, slot, is_untrapped);
        if after == before {
            self.fill_and_share(shared::writes(), key, overwrite);
        } else if is_untrapped {
            let add = Answer { shape: 0, shape_before: before, shape_after: after, ..overwrite };
            self.fill_and_share(shared::writes(), key, add);
        }
    }
}
