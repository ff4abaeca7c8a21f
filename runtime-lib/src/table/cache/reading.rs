//! Reading a member through the cache of its site.

use super::answer::{Answer, find_read, look_up};
use super::{FieldCache, shared};
use crate::meta::{self, Event};
use crate::realm::Realm;
use crate::table::shape::{DICTIONARY, STRING, shape};
use crate::table::{RELIED_ON, Table};
use crate::{Cx, Str, Tag, Thrown, Value, access};

impl FieldCache {
    /// The member, if the cache knows it.
    #[inline(always)]
    pub fn try_get(&self, table: Table) -> Option<Value> {
        let answer = self.answer();
        if table.data().shape.get() != answer.shape {
            return None;
        }
        let value = answer.read(table);
        if value.tag() as u8 != answer.doubtful { Some(value) } else { None }
    }

    /// The member if the cache knows it, or else nil: for a use that would reject nil anyway.
    #[inline(always)]
    pub fn peek(&self, table: Table) -> Value {
        let answer = self.answer();
        if table.data().shape.get() == answer.shape { answer.read(table) } else { Value::NIL }
    }

    /// The member, unless a metamethod has a say, for a site that must fill its own cache.
    #[inline(always)]
    pub fn try_find(&self, table: Table, key: Str) -> Option<Value> {
        match self.try_get(table) {
            None => {
                std::hint::cold_path();
                self.find(table, key)
            }
            found => found,
        }
    }

    /// Like [`FieldCache::peek`], for such a site.
    #[inline(always)]
    pub fn peek_or_find(&self, table: Table, key: Str) -> Value {
        let answer = self.answer();
        if table.data().shape.get() == answer.shape {
            return answer.read(table);
        }
        std::hint::cold_path();
        self.find(table, key).unwrap_or(Value::NIL)
    }

    /// The table's own member, for a site that reads nothing else and fills its own cache.
    #[inline(always)]
    pub fn get_own(&self, table: Table, key: Str) -> Value {
        #[cold]
        #[inline(never)]
        fn learn(cache: &FieldCache, table: Table, key: Str) -> Value {
            let id = table.data().shape.get();
            if let Some(slot) = shape(id).slot_of(key) {
                cache.fill(Answer::own(id, slot, true));
            }
            table.get_str(key)
        }
        let answer = self.answer();
        let is_known = table.data().shape.get() == answer.shape;
        if is_known { answer.own_slot(table).get() } else { learn(self, table, key) }
    }

    #[inline(never)]
    fn find(&self, table: Table, key: Str) -> Option<Value> {
        let id = table.data().shape.get();
        if id == DICTIONARY {
            let value = table.get_str(key);
            return (!value.is_nil() || table.metatable().is_none()).then_some(value);
        }
        match shared::reads().find(id, key) {
            Some(answer) => self.fill(answer),
            None => self.learn_read(table, key)?,
        }
        self.try_get(table)
    }

    #[cold]
    fn learn_read(&self, table: Table, key: Str) -> Option<()> {
        find_read(table, key).map(|answer| self.fill_and_share(shared::reads(), key, answer))
    }

    /// Like [`FieldCache::peek`], for a method of strings.
    #[inline(always)]
    pub fn peek_string_method(&self) -> Value {
        let answer = self.answer();
        if answer.shape == STRING {
            // SAFETY: such an answer is the address of a slot that has not been moved.
            unsafe { *(answer.offset as *const Value) }
        } else {
            Value::NIL
        }
    }

    /// `object[key]`, for the site's one key.
    #[inline(never)]
    pub fn get(&self, cx: Cx, object: Value, key: Str) -> Result<Value, Thrown> {
        if let Some(table) = object.as_table() {
            if let Some(value) = self.try_get(table) {
                return Ok(value);
            }
            if let Some(answer) = shared::reads().find(table.data().shape.get(), key) {
                self.fill(answer);
                if let Some(value) = self.try_get(table) {
                    return Ok(value);
                }
            }
        } else if object.has_tag(Tag::String) && !self.peek_string_method().is_nil() {
            return Ok(self.peek_string_method());
        }
        if object.has_tag(Tag::String) && crate::host::is_hosted() {
            return self.learn_string_method(cx, object, key);
        }
        self.learn_and_get(cx, object, key)
    }

    /// Each realm has its own methods of strings, and a site must keep to those of its own.
    #[cold]
    fn learn_string_method(&self, cx: Cx, string: Value, key: Str) -> Result<Value, Thrown> {
        Realm::running(cx).within(|| self.learn_and_get(cx, string, key))
    }

    #[inline(never)]
    fn learn_and_get(&self, cx: Cx, object: Value, key: Str) -> Result<Value, Thrown> {
        let answer = match object.as_table() {
            Some(table) if table.data().shape.get() == DICTIONARY => None,
            Some(table) => find_read(table, key),
            None if object.has_tag(Tag::String) => find_string_method(object, key),
            None => None,
        };
        if let Some(answer) = answer {
            self.fill_and_share(shared::reads(), key, answer);
        }
        access::get(cx, object, key.into())
    }
}

fn find_string_method(string: Value, key: Str) -> Option<Answer> {
    let metatable = meta::metatable(string)?;
    metatable.set_flag(RELIED_ON, true);
    Answer::inherited(STRING, look_up(metatable.handler(Event::Index).as_table()?, key))
}
