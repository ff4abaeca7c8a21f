//! Inline caches for members whose names are written out.
//!
//! A cache holds the answer for one shape. One load serves an own field, an inherited one and a
//! missing one alike: the address is `(slots & mask) + offset`, where a zero mask makes the offset
//! absolute. Since a cache points at the slot, overwriting a method or a global disturbs nothing.
//! Any change that could make an answer wrong empties all caches. Behind the caches of the sites
//! stands a shared one, for sites that see several shapes.
#![allow(unsafe_code)]

use super::shape::{DICTIONARY, EMPTY, STRING, ShapeId, shape};
use super::{RELIED_ON, Slot, Table, WATCHED};
use crate::meta::{self, Event};
use crate::realm::Realm;
use crate::thread::per_thread;
use crate::{Cx, Str, Tag, Thrown, Value, access, heap, state};
use std::cell::{Cell, RefCell};

/// Stands in for a member that is missing.
static ABSENT: Value = Value::NIL;

/// As `Answer::doubtful`: no value has this tag.
const NEVER: u8 = u8::MAX;

#[derive(Clone, Copy)]
#[repr(C)]
struct Answer {
    shape: ShapeId,
    /// For a store that adds the key: the shape before. Then `shape` is zero.
    shape_before: ShapeId,
    shape_after: ShapeId,
    /// Finding this tag in the slot means that the answer does not apply.
    doubtful: u8,
    /// The mask, as 0 or -1.
    mask: i8,
    offset: usize,
}

const NO_ANSWER: Answer =
    Answer { shape: 0, shape_before: 0, shape_after: 0, doubtful: 0, mask: 0, offset: 0 };

/// The cache of a site that reads a member, or of one that writes one. It must not be moved or
/// dropped once used, unless [`invalidate_all`] is called first.
pub struct FieldCache(Cell<Answer>);

/// The cache of one global variable, under the same rule.
pub struct GlobalCache {
    slot: Cell<*const Slot>,
    /// Unless it was bound to others before its first use, those of the realm that was current.
    globals: Cell<Option<Table>>,
}

const SHARED_ANSWERS: usize = 512;

/// An answer with the address of its key and the epoch in which it was found.
type SharedAnswers = [Cell<(usize, u64, Answer)>; SHARED_ANSWERS];

struct Caches {
    epoch: Cell<u64>,
    reads: SharedAnswers,
    writes: SharedAnswers,
}

per_thread!(fn caches() -> Caches = Caches {
    epoch: Cell::new(0),
    reads: [const { Cell::new((0, 0, NO_ANSWER)) }; SHARED_ANSWERS],
    writes: [const { Cell::new((0, 0, NO_ANSWER)) }; SHARED_ANSWERS],
});

per_thread!(fn filled_fields() -> RefCell<Vec<*const FieldCache>> = RefCell::new(Vec::new()));
per_thread!(fn filled_globals() -> RefCell<Vec<*const GlobalCache>> = RefCell::new(Vec::new()));

pub fn invalidate_all() {
    caches().epoch.update(|epoch| epoch + 1);
    // SAFETY: a cache stays in place for as long as it is listed.
    unsafe {
        filled_fields().borrow_mut().drain(..).for_each(|cache| (*cache).0.set(NO_ANSWER));
        filled_globals()
            .borrow_mut()
            .drain(..)
            .for_each(|cache| (*cache).slot.set(GlobalCache::EMPTY));
    }
}

pub(super) fn forget_all() {
    filled_fields().take();
    filled_globals().take();
}

impl Answer {
    fn own(shape: ShapeId, slot: usize, nil_is_final: bool) -> Answer {
        let doubtful = if nil_is_final { NEVER } else { Tag::Nil as u8 };
        Answer { shape, doubtful, mask: -1, offset: slot * size_of::<Value>(), ..NO_ANSWER }
    }

    fn inherited(shape: ShapeId, found: Lookup) -> Option<Answer> {
        let (offset, doubtful) = match found {
            Lookup::At(slot) => (slot.as_ptr() as usize, Tag::Nil as u8),
            Lookup::Absent => (&raw const ABSENT as usize, NEVER),
            Lookup::Unknown => return None,
        };
        Some(Answer { shape, doubtful, offset, ..NO_ANSWER })
    }

    /// For a table of the answer's shape.
    #[inline(always)]
    fn read(&self, table: Table) -> Value {
        let base = table.data().slots.get() as usize & self.mask as usize;
        // SAFETY: the shape proves that the table has the slot, or else the address is that of a
        // slot in a prototype which the table keeps alive and which has not been moved.
        unsafe { *((base + self.offset) as *const Value) }
    }

    /// For a table of the answer's shape, or one with room for the slot that it adds.
    #[inline(always)]
    fn own_slot(&self, table: Table) -> &'static Slot {
        // SAFETY: as above.
        unsafe { &*table.data().slots.get().byte_add(self.offset).cast() }
    }
}

enum Lookup {
    At(&'static Slot),
    Absent,
    Unknown,
}

/// Looks for a key along a chain of prototypes, and arranges to hear of any change to the answer.
fn look_up(mut holder: Table, key: Str) -> Lookup {
    const MAX_DEPTH: usize = 32;
    for _ in 0..MAX_DEPTH {
        if !holder.watch() {
            break;
        }
        if let Some(slot) = holder.string_slot(key) {
            return if slot.get().is_nil() { Lookup::Unknown } else { Lookup::At(slot) };
        }
        let Some(metatable) = holder.metatable() else { return Lookup::Absent };
        metatable.set_flag(RELIED_ON, true);
        let index = metatable.handler(Event::Index);
        match index.as_table() {
            Some(prototype) => holder = prototype,
            None if index.is_nil() => return Lookup::Absent,
            None => break,
        }
    }
    Lookup::Unknown
}

fn find_read(table: Table, key: Str) -> Option<Answer> {
    let inherited = match table.known_prototype() {
        Some(prototype) => look_up(prototype, key),
        None if table.metatable().is_none() => Lookup::Absent,
        None => Lookup::Unknown,
    };
    let id = table.data().shape.get();
    match shape(id).slot_of(key) {
        Some(slot) => Some(Answer::own(id, slot, matches!(inherited, Lookup::Absent))),
        None => Answer::inherited(id, inherited),
    }
}

/// The entry of the shared cache for a key, and its answer if that is for `id`.
#[inline(always)]
fn shared_answer(
    answers: &SharedAnswers,
    id: ShapeId,
    key: Str,
) -> (&Cell<(usize, u64, Answer)>, Option<Answer>) {
    let address = key.0.as_ptr() as usize;
    let entry = &answers[(address / 8 + usize::from(id) * 97) % SHARED_ANSWERS];
    let (known_key, epoch, answer) = entry.get();
    let applies = known_key == address
        && epoch == caches().epoch.get()
        && answer.shape | answer.shape_before == id;
    (entry, applies.then_some(answer))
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
        if before.shape | before.shape_before == 0 {
            self.enlist();
        }
    }

    #[cold]
    fn enlist(&self) {
        filled_fields().borrow_mut().push(self);
    }

    fn fill_and_share(&self, answers: &SharedAnswers, key: Str, answer: Answer) {
        self.fill(answer);
        // The address of any other key could come to be another string's.
        if key.is_immortal() {
            let (entry, _) = shared_answer(answers, answer.shape | answer.shape_before, key);
            entry.set((key.0.as_ptr() as usize, caches().epoch.get(), answer));
        }
    }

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
        match shared_answer(&caches().reads, id, key) {
            (_, Some(answer)) => self.fill(answer),
            (_, None) => self.learn_read(table, key)?,
        }
        self.try_get(table)
    }

    #[cold]
    fn learn_read(&self, table: Table, key: Str) -> Option<()> {
        find_read(table, key).map(|answer| self.fill_and_share(&caches().reads, key, answer))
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
            if let (_, Some(answer)) = shared_answer(&caches().reads, table.data().shape.get(), key)
            {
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
            None => meta::metatable(object).filter(|_| object.has_tag(Tag::String)).and_then(
                |metatable| {
                    metatable.set_flag(RELIED_ON, true);
                    Answer::inherited(
                        STRING,
                        look_up(metatable.handler(Event::Index).as_table()?, key),
                    )
                },
            ),
        };
        if let Some(answer) = answer {
            self.fill_and_share(&caches().reads, key, answer);
        }
        access::get(cx, object, key.into())
    }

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
            let (_, answer) = shared_answer(&caches().writes, table.data().shape.get(), key);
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
            self.fill_and_share(&caches().writes, key, overwrite);
        } else if is_untrapped {
            let add = Answer { shape: 0, shape_before: before, shape_after: after, ..overwrite };
            self.fill_and_share(&caches().writes, key, add);
        }
    }
}

impl Default for FieldCache {
    fn default() -> FieldCache {
        FieldCache::new()
    }
}

impl GlobalCache {
    const EMPTY: *const Slot = (&raw const ABSENT).cast();

    pub const fn new() -> GlobalCache {
        GlobalCache { slot: Cell::new(Self::EMPTY), globals: Cell::new(None) }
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
