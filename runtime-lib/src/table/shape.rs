//! A shape lists the string keys of a table in the order of its slots.
//!
//! Shapes form trees, one per *family*, and the family says what happens when a key is missing:
//! nothing (no metatable), a look in one known prototype, or anything at all (*opaque*). So one
//! comparison of a shape's number proves where a field or an inherited method is.
//!
//! The family names the prototype and not the metatable, since many programs make a metatable for
//! each object. Shapes are never freed. There is a budget for them instead, and past it tables
//! become dictionaries.
#![allow(unsafe_code)]

use crate::thread::per_thread;
use crate::{Str, Table};
use std::cell::{Cell, RefCell};
use std::hash::{BuildHasherDefault, Hasher};

/// Zero is no shape, so a zeroed cache matches nothing.
pub type ShapeId = u16;

/// The root of the family that has no metatable.
pub const EMPTY: ShapeId = 1;
pub const OPAQUE: ShapeId = 2;
/// Every table whose string keys are hashed, with a metatable or without.
pub const DICTIONARY: ShapeId = 3;
/// Not a table's: stands for strings in caches.
pub const STRING: ShapeId = 4;
/// Smaller numbers are left for the above, and for counting in `TableData::lineage`.
pub const FIRST_MADE: ShapeId = 16;

pub const MAX_FIELDS: usize = 128;

/// How the script gave a key. A computed one is more likely data than the name of a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyOrigin {
    Named,
    Computed,
}

const MAX_FAMILIES: usize = 4096;
const MAX_COMPUTED_SHAPES: usize = 4096;
const MAX_COMPUTED_FIELDS: usize = 32;
const MAX_COMPUTED_KEY_LEN: usize = 40;

pub struct Shape {
    pub keys: Box<[Str]>,
    /// An open hash table of slot numbers plus one.
    index: Box<[u8]>,
    pub family: ShapeId,
    parent: ShapeId,
    /// On a family's root. A family without one is opaque, unless it is `EMPTY`'s.
    pub prototype: Cell<Option<Table>>,
    /// The most keys that a table went on to have from here.
    pub final_size: Cell<u8>,
    children: Cell<u16>,
    last_child: Cell<ShapeId>,
    /// The last answer of `in_family`, after its question.
    last_cousin: Cell<(ShapeId, ShapeId)>,
    /// The slot of `__index`, if that is the only key that matters to `set_metatable`.
    pub plain_index_slot: Option<u8>,
}

type HashMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<SmallKeyHasher>>;

/// The standard hasher costs more than the rest of a lookup.
#[derive(Default)]
struct SmallKeyHasher(u64);

impl Hasher for SmallKeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |word, &byte| word << 8 | u64::from(byte));
    }

    fn finish(&self) -> u64 {
        crate::string::mix(self.0)
    }
}

#[derive(Default)]
struct Links {
    /// By parent and the hash of the added key.
    children: HashMap<(ShapeId, u32), Vec<ShapeId>>,
    /// By shape and family.
    cousins: HashMap<(ShapeId, ShapeId), ShapeId>,
    families: usize,
    computed: usize,
}

struct Shapes {
    /// Points into `all`, for lookups without a borrow.
    first: Cell<*const &'static Shape>,
    all: RefCell<Vec<&'static Shape>>,
    links: RefCell<Option<Links>>,
}

per_thread!(fn shapes() -> Shapes = Shapes {
    first: Cell::new(std::ptr::null()),
    all: RefCell::new(Vec::new()),
    links: RefCell::new(None),
});

#[inline(always)]
pub fn shape(id: ShapeId) -> &'static Shape {
    if shapes().first.get().is_null() {
        make_roots();
    }
    // SAFETY: every id in a table or a shape was given out by `add`.
    unsafe { *shapes().first.get().add(usize::from(id)) }
}

#[cold]
fn make_roots() {
    (0..FIRST_MADE).for_each(|id| _ = add(Box::new([]), id, 0));
}

pub fn forget_all() {
    shapes().all.take();
    shapes().links.take();
}

fn with_links<R>(body: impl FnOnce(&mut Links) -> R) -> R {
    body(shapes().links.borrow_mut().get_or_insert_default())
}

fn add(keys: Box<[Str]>, family: ShapeId, parent: ShapeId) -> Option<ShapeId> {
    let mut all = shapes().all.borrow_mut();
    let id = ShapeId::try_from(all.len()).ok()?;
    let mut index = vec![0; (keys.len() * 2 + 1).next_power_of_two()].into_boxed_slice();
    for (key, number) in keys.iter().zip(1..) {
        let mut place = first_place(*key, &index);
        while index[place] != 0 {
            place = (place + 1) % index.len();
        }
        index[place] = number;
    }
    let slot_of =
        |name: &[u8]| keys.iter().position(|key| key.bytes() == name).map(|slot| slot as u8);
    let is_plain = slot_of(b"__newindex").is_none() && slot_of(b"__gc").is_none();
    all.push(crate::keep_for_thread(Shape {
        plain_index_slot: slot_of(b"__index").filter(|_| is_plain),
        final_size: Cell::new(keys.len() as u8),
        keys,
        index,
        family,
        parent,
        prototype: Cell::new(None),
        children: Cell::new(0),
        last_child: Cell::new(0),
        last_cousin: Cell::new((0, 0)),
    }));
    shapes().first.set(all.as_ptr());
    Some(id)
}

#[inline(always)]
fn first_place(key: Str, index: &[u8]) -> usize {
    (key.hash() >> 16) as usize & (index.len() - 1)
}

impl Shape {
    #[inline(always)]
    pub fn slot_of(&self, key: Str) -> Option<usize> {
        let mut place = first_place(key, &self.index);
        loop {
            let slot = usize::from(self.index[place]).checked_sub(1)?;
            if self.keys[slot] == key {
                return Some(slot);
            }
            place = (place + 1) & (self.index.len() - 1);
        }
    }
}

/// The root of a new family.
pub fn new_family(prototype: Table) -> Option<ShapeId> {
    let has_budget = with_links(|links| {
        links.families += 1;
        links.families <= MAX_FAMILIES
    });
    let id = ShapeId::try_from(shapes().all.borrow().len()).ok().filter(|_| has_budget)?;
    add(Box::new([]), id, 0).inspect(|&root| shape(root).prototype.set(Some(prototype)))
}

/// The shape with one more key, unless the table had better be a dictionary.
pub fn with_key(id: ShapeId, key: Str, origin: KeyOrigin) -> Option<ShapeId> {
    let parent = shape(id);
    let adds_key = |child: &ShapeId| shape(*child).keys.last() == Some(&key);
    let child = Some(parent.last_child.get()).filter(adds_key).or_else(|| {
        with_links(|links| {
            let known = links
                .children
                .get(&(id, key.hash()))
                .and_then(|all| all.iter().copied().find(adds_key));
            known.or_else(|| add_child(links, id, key, origin))
        })
    })?;
    parent.last_child.set(child);
    Some(child)
}

fn add_child(links: &mut Links, id: ShapeId, key: Str, origin: KeyOrigin) -> Option<ShapeId> {
    let parent = shape(id);
    let size = parent.keys.len() + 1;
    if origin == KeyOrigin::Computed {
        let max_children = if size == 1 { 256 } else { 4 };
        let looks_like_data = size > MAX_COMPUTED_FIELDS
            || key.len() > MAX_COMPUTED_KEY_LEN
            || parent.children.get() >= max_children;
        if looks_like_data || links.computed >= MAX_COMPUTED_SHAPES {
            return None;
        }
        links.computed += 1;
        parent.children.update(|count| count + 1);
    }
    if size > MAX_FIELDS || shapes().all.borrow().len() > usize::from(ShapeId::MAX) {
        return None;
    }
    let child = add([&*parent.keys, &[key.to_immortal()]].concat().into(), parent.family, id)?;
    links.children.entry((id, key.hash())).or_default().push(child);
    let mut ancestor = id;
    while ancestor != 0 && usize::from(shape(ancestor).final_size.get()) < size {
        shape(ancestor).final_size.set(size as u8);
        ancestor = shape(ancestor).parent;
    }
    Some(child)
}

/// The shape with the same keys in another family.
#[inline(always)]
pub fn in_family(id: ShapeId, family: ShapeId) -> Option<ShapeId> {
    match shape(id).last_cousin.get() {
        (asked, cousin) if asked == family => Some(cousin),
        _ if id == EMPTY => Some(family),
        _ => find_cousin(id, family),
    }
}

#[inline(never)]
fn find_cousin(id: ShapeId, family: ShapeId) -> Option<ShapeId> {
    let known = with_links(|links| links.cousins.get(&(id, family)).copied());
    let cousin = known.or_else(|| {
        let cousin = shape(id)
            .keys
            .iter()
            .try_fold(family, |at, &key| with_key(at, key, KeyOrigin::Named))?;
        with_links(|links| links.cousins.insert((id, family), cousin));
        Some(cousin)
    })?;
    shape(id).last_cousin.set((family, cousin));
    Some(cousin)
}
