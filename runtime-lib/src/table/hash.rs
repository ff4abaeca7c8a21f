//! The hash part: entries in the order of their arrival, then the buckets that chain them.
//!
//! A removed entry keeps its place until the part is rebuilt, which happens only when it is full
//! and a key is added.
#![allow(unsafe_code)]

use super::array::Census;
use super::{Slot, Table};
use crate::heap::{self, Tracer};
use crate::{Str, Tag, Value, string};
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

#[repr(C, align(16))]
struct Head {
    /// A power of two. There are as many buckets.
    capacity: u32,
    used: Cell<u32>,
    /// Turns a hash into a bucket.
    shift: u32,
    has_int_keys: Cell<bool>,
}

#[repr(C)]
pub struct Entry {
    pub value: Slot,
    key_bits: u64,
    key_tag: Cell<Tag>,
    /// Low bits of the key's hash, to skip most other strings without reading them.
    check: u16,
    next: u32,
}

const END: u32 = u32::MAX;

/// The tag of a removed key whose object may have been freed. Its address is kept, so that a walk
/// can still go on from it.
const BURIED: Tag = Tag::Nothing;

#[derive(Clone, Copy)]
pub struct Hash(NonNull<Head>);

#[inline(always)]
fn hash_of(key: Value) -> u32 {
    key.as_string().map_or_else(|| hash_bits(key), Str::hash)
}

#[inline(always)]
fn hash_bits(key: Value) -> u32 {
    (string::mix(key.bits()) >> 32) as u32
}

impl Entry {
    /// Meaningful only while the value is not nil.
    #[inline(always)]
    pub fn key(&self) -> Value {
        Value::from_parts(self.key_tag.get(), self.key_bits)
    }
}

impl Hash {
    fn new(capacity: usize) -> Hash {
        let head = heap::allocate(Self::size_for(capacity)).cast::<Head>();
        let capacity = u32::try_from(capacity).unwrap_or_else(|_| heap::out_of_memory());
        let shift = 32 - capacity.ilog2();
        // SAFETY: the allocation has room for the head, the entries and the buckets.
        unsafe {
            head.write(Head {
                capacity,
                used: Cell::new(0),
                shift,
                has_int_keys: Cell::new(false),
            });
            Hash(head).buckets().write_bytes(0xff, capacity as usize);
        }
        Hash(head)
    }

    fn size_for(capacity: usize) -> usize {
        size_of::<Head>() + capacity * (size_of::<Entry>() + size_of::<u32>())
    }

    fn size(self) -> usize {
        Self::size_for(self.head().capacity as usize)
    }

    #[inline(always)]
    fn head(self) -> &'static Head {
        // SAFETY: it lives as long as its table has it.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    fn first_entry(self) -> *mut Entry {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    #[inline(always)]
    fn buckets(self) -> *mut u32 {
        self.first_entry().wrapping_add(self.head().capacity as usize).cast()
    }

    #[inline(always)]
    fn bucket(self, hash: u32) -> &'static Cell<u32> {
        // SAFETY: the shift leaves a number below the capacity.
        unsafe { &*self.buckets().add((u64::from(hash) >> self.head().shift) as usize).cast() }
    }

    #[inline(always)]
    pub fn entries(self) -> &'static [Entry] {
        // SAFETY: the first `used` are written.
        unsafe { std::slice::from_raw_parts(self.first_entry(), self.head().used.get() as usize) }
    }

    #[inline(always)]
    fn search(self, hash: u32, matches: impl Fn(&Entry) -> bool) -> Option<&'static Entry> {
        let mut index = self.bucket(hash).get();
        while index != END {
            // SAFETY: chains link only entries that are written.
            let entry = unsafe { &*self.first_entry().add(index as usize) };
            if matches(entry) {
                return Some(entry);
            }
            index = entry.next;
        }
        None
    }

    #[inline(always)]
    pub fn find_string(self, key: Str) -> Option<&'static Entry> {
        let hash = key.hash();
        self.search(hash, |entry| {
            entry.check == hash as u16 && entry.key().as_string() == Some(key)
        })
    }

    /// For a key that is no string.
    #[inline(always)]
    fn find_other(self, key: Value) -> Option<&'static Entry> {
        self.search(hash_bits(key), |entry| entry.key().is_identical(key))
    }

    /// The place of a key, even of one that has been removed.
    pub fn position(self, key: Value) -> Option<usize> {
        let buried = Value::from_parts(BURIED, key.bits());
        let entry = match key.as_string() {
            Some(name) => self
                .find_string(name)
                .or_else(|| self.search(name.hash(), |entry| entry.key().is_identical(buried))),
            None => self.find_other(key).or_else(|| self.find_other(buried)),
        };
        entry.map(|entry| {
            (std::ptr::from_ref(entry) as usize - self.first_entry() as usize) / size_of::<Entry>()
        })
    }

    fn is_full(self) -> bool {
        self.head().used.get() == self.head().capacity
    }

    /// Adds a key that is not there.
    #[inline(always)]
    fn append(self, key: Value, value: Value) {
        assert!(!self.is_full());
        let (head, hash) = (self.head(), hash_of(key));
        let index = head.used.replace(head.used.get() + 1);
        head.has_int_keys.update(|has_them| has_them | key.is_int());
        let entry = Entry {
            value: Cell::new(value),
            key_bits: key.bits(),
            key_tag: Cell::new(key.tag()),
            check: hash as u16,
            next: self.bucket(hash).replace(index),
        };
        // SAFETY: there is room, as asserted.
        unsafe { self.first_entry().add(index as usize).write(entry) };
    }

    pub fn mark_buffer(self, tracer: &mut Tracer) {
        tracer.mark_buffer(self.0.as_ptr() as usize, self.size());
    }
}

/// The entries that have not been removed.
fn present(entries: &'static [Entry]) -> impl Iterator<Item = (Value, Value)> + Clone {
    entries
        .iter()
        .map(|entry| (entry.key(), entry.value.get()))
        .filter(|(_, value)| !value.is_nil())
}

impl Table {
    #[inline(always)]
    pub(super) fn entries(self) -> &'static [Entry] {
        self.data().hash.get().map_or(&[], Hash::entries)
    }

    /// For a key that is no string, and has no place in the array.
    #[inline(always)]
    pub(super) fn hashed_slot(self, key: Value) -> Option<&'static Slot> {
        self.data().hash.get()?.find_other(key).map(|entry| &entry.value)
    }

    #[inline]
    pub(super) fn get_hashed(self, key: Value) -> Value {
        self.hashed_slot(key).map_or(Value::NIL, Slot::get)
    }

    pub(super) fn set_hashed(self, key: Value, value: Value) {
        match self.hashed_slot(key) {
            Some(slot) => self.store(slot, value),
            None if value.is_nil() => {}
            None => self.insert_hashed(key, value),
        }
    }

    /// Adds a key that has no slot.
    pub(super) fn insert_hashed(self, key: Value, value: Value) {
        self.touch();
        match self.data().hash.get() {
            Some(hash) if !hash.is_full() => hash.append(key, value),
            _ => self.rebuild_with(key, value),
        }
    }

    /// Makes room for one more key, moving integer keys to whichever part now suits them.
    #[inline(never)]
    fn rebuild_with(self, key: Value, value: Value) {
        let mut census = Census::new();
        let mut has_candidates = census.add(key);
        if self.data().hash.get().is_some_and(|hash| hash.head().has_int_keys.get()) {
            present(self.entries()).for_each(|(key, _)| has_candidates |= census.add(key));
        }
        let mut arrivals = Vec::new();
        if has_candidates {
            let items = (0..).map(Value::int).zip(self.array().iter().map(Slot::get));
            let items = items.filter(|(_, item)| !item.is_nil());
            items.clone().for_each(|(key, _)| _ = census.add(key));
            let capacity = census.best_capacity();
            if capacity > self.array().len() {
                self.resize_array(capacity);
                self.hint_length(capacity - 1);
            } else if capacity < self.array().len() / 2 {
                arrivals.extend(items.filter(|(key, _)| key.known_int() >= capacity as i64));
                self.resize_array(capacity);
            }
        }
        match key.as_int().and_then(|index| self.array().get(usize::try_from(index).ok()?)) {
            Some(slot) => {
                slot.set(value);
                self.rebuild_hash(arrivals.into_iter(), 0);
            }
            None => self.rebuild_hash(arrivals.into_iter().chain([(key, value)]), 0),
        }
    }

    /// Replaces the hash part with one that has `arrivals` too, and room for `spare` more.
    pub(super) fn rebuild_hash(
        self,
        arrivals: impl Iterator<Item = (Value, Value)> + Clone,
        spare: usize,
    ) {
        let old = self.data().hash.get();
        let kept = present(self.entries());
        let kept_count = kept.clone().count();
        let count = kept_count + arrivals.clone().count() + spare;
        // Where keys come and go, leave slack, or the next few would force another rebuild.
        let slack = if kept_count < self.entries().len() { count / 2 } else { 0 };
        let new = (count > 0).then(|| Hash::new((count + slack).next_power_of_two().max(2)));
        if let Some(hash) = new {
            kept.chain(arrivals).for_each(|(key, value)| hash.append(key, value));
        }
        self.data().hash.set(new);
        self.touch();
        self.layout_changed();
        if let Some(hash) = old {
            heap::release(hash.0.as_ptr().cast(), hash.size());
        }
    }

    /// Moves the entries whose keys the array has grown to cover.
    pub(super) fn move_hashed_items(self, keys: Range<usize>) {
        let Some(hash) = self.data().hash.get().filter(|hash| hash.head().has_int_keys.get())
        else {
            return;
        };
        let array = self.array();
        let take = |entry: &Entry| {
            let index = entry.key().as_int().and_then(|index| usize::try_from(index).ok());
            if let Some(index) = index.filter(|index| keys.contains(index)) {
                array[index].set(entry.value.take());
            }
        };
        if keys.len() < hash.entries().len() {
            keys.clone()
                .filter_map(|index| hash.find_other(Value::int(index as i64)))
                .for_each(take);
        } else {
            hash.entries().iter().for_each(take);
        }
    }

    #[inline(always)]
    pub(super) fn trace_entries(self, tracer: &mut Tracer) {
        for entry in self.entries() {
            if entry.value.get().is_nil() {
                bury(entry, tracer);
            } else {
                tracer.mark(entry.key());
                tracer.mark(entry.value.get());
            }
        }
    }

    pub(crate) fn bury_removed_keys(self, tracer: &mut Tracer) {
        self.entries()
            .iter()
            .filter(|entry| entry.value.get().is_nil())
            .for_each(|entry| bury(entry, tracer));
    }
}

/// Stops a removed entry from keeping an object alive. A short string stays, so that a walk can go
/// on from an equal one.
fn bury(entry: &Entry, tracer: &mut Tracer) {
    const MAX_KEPT_LEN: usize = 40;
    match entry.key_tag.get() {
        Tag::String if entry.key().known_string().len() <= MAX_KEPT_LEN => tracer.mark(entry.key()),
        Tag::String | Tag::Table | Tag::Function | Tag::Userdata | Tag::Coroutine => {
            entry.key_tag.set(BURIED);
        }
        _ => {}
    }
}
