//! Keeping references where the collector can see them.
//!
//! A local is written to a slot of the frame only when a path reaches a *site*, an operation that
//! may collect, with the local still needed and not yet there. Each site records which slots count.

use crate::function::Emitter;
use crate::typed::plain;
use koinec_ir::{LocalId, Stmt};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

/// What the frame holds at one point of one path.
#[derive(Clone, Default)]
pub struct FrameState {
    is_linked: bool,
    slots: Vec<Option<LocalId>>,
}

impl FrameState {
    /// Keeps what also holds on another path to the same point.
    pub fn join(&mut self, other: &FrameState) {
        self.is_linked &= other.is_linked;
        self.slots.truncate(other.slots.len());
        self.slots
            .iter_mut()
            .zip(&other.slots)
            .filter(|(own, other)| *own != *other)
            .for_each(|(own, _)| *own = None);
    }

    pub fn retain(&mut self, keep: impl Fn(LocalId) -> bool) {
        self.slots.iter_mut().for_each(|slot| *slot = slot.filter(|&local| keep(local)));
    }

    /// For a local that gets a new value.
    pub fn forget(&mut self, local: LocalId) {
        self.retain(|held| held != local);
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Site {
    line: u32,
    operand_names: String,
    live_slots: Vec<usize>,
}

#[derive(Default)]
pub struct Sites {
    all: Vec<Site>,
    numbers: HashMap<Site, usize>,
    pub slot_count: usize,
    /// Paths that agree on a local's slot need not write it again after they join.
    last_slots: HashMap<LocalId, usize>,
    /// How many places write each local, and link the frame.
    writes: HashMap<LocalId, usize>,
    links: usize,
}

/// After this many slow paths have each written something, the fast path does it for the rest.
const MAX_LAZY_WRITES: usize = 3;

impl Sites {
    /// The fields of the function's `Code` that describe its sites.
    pub fn describe(&self) -> TokenStream {
        let words = self.slot_count.div_ceil(64);
        let live = self.all.iter().flat_map(|site| {
            let mut mask = vec![0u64; words];
            site.live_slots.iter().for_each(|slot| mask[slot / 64] |= 1 << (slot % 64));
            mask.into_iter().map(plain)
        });
        let lines = self.all.iter().map(|site| plain(site.line));
        let names =
            self.all.iter().map(|site| site.operand_names.as_str()).collect::<Vec<_>>().join("\n");
        let roots = plain(self.slot_count);
        quote!(roots: #roots, live: &[#(#live),*], lines: &[#(#lines),*], operand_names: #names,)
    }
}

impl Emitter<'_> {
    /// The frame, stopped at a statement's own operation.
    pub fn site(&mut self, stmt: &Stmt) -> TokenStream {
        let mut live = self.with_pinned(self.liveness.after(stmt));
        live.retain(|&local| !stmt.defines(local));
        self.stop_at(stmt.span.line, stmt.encoded_names(), &live)
    }

    /// The frame, stopped where `live` are needed.
    pub fn site_keeping(
        &mut self,
        line: u32,
        operand_names: String,
        live: &[LocalId],
    ) -> TokenStream {
        let live = self.with_pinned(live);
        self.stop_at(line, operand_names, &live)
    }

    /// The frame, stopped at an operation that can only throw. A handler may still collect, but
    /// nothing here is needed after that.
    pub fn site_keeping_nothing(&mut self, line: u32, operand_names: String) -> TokenStream {
        self.stop_at(line, operand_names, &[])
    }

    /// The references among `live`, and among those that stay alive to the end of their scope.
    pub fn with_pinned(&self, live: &[LocalId]) -> Vec<LocalId> {
        let mut all: Vec<_> = live.iter().chain(&self.pinned).copied().collect();
        all.retain(|&local| {
            local == self.closure || self.function.local(local).ty.may_be_reference()
        });
        all.sort();
        all.dedup();
        all
    }

    fn stop_at(&mut self, line: u32, operand_names: String, live: &[LocalId]) -> TokenStream {
        self.link();
        let mut live_slots = self.write_roots(live, |_| true);
        live_slots.sort_unstable();
        let site = Site { line, operand_names, live_slots };
        let sites = &mut self.sites;
        let number = plain(*sites.numbers.entry(site).or_insert_with_key(|site| {
            sites.all.push(site.clone());
            sites.all.len() - 1
        }));
        quote!(cx.at(#number))
    }

    pub fn link(&mut self) {
        if !std::mem::replace(&mut self.frame.is_linked, true) {
            self.sites.links += 1;
            let code = self.names.code(self.id);
            self.push(quote!(cx.link(parent, &#code);));
        }
    }

    /// Writes those of `live` that `should_write` and that the frame lacks. Gives the slots of all
    /// of `live` that the frame then holds. `live` comes from [`Emitter::with_pinned`].
    pub fn write_roots(
        &mut self,
        live: &[LocalId],
        should_write: impl Fn(LocalId) -> bool,
    ) -> Vec<usize> {
        let is_taken =
            |held: Option<LocalId>| held.is_some_and(|held| live.binary_search(&held).is_ok());
        let held = self.frame.slots.iter().enumerate().filter(|(_, held)| is_taken(**held));
        let (mut slots, mut present): (Vec<_>, Vec<_>) =
            held.filter_map(|(slot, held)| Some((slot, (*held)?))).unzip();
        present.sort();
        for &local in live
            .iter()
            .filter(|&&local| present.binary_search(&local).is_err() && should_write(local))
        {
            let frame = &mut self.frame.slots;
            let is_free = |&slot: &usize| !is_taken(frame.get(slot).copied().flatten());
            let slot = self
                .sites
                .last_slots
                .get(&local)
                .copied()
                .into_iter()
                .chain(0..)
                .find(is_free)
                .unwrap_or(frame.len());
            frame.resize(frame.len().max(slot + 1), None);
            frame[slot] = Some(local);
            self.sites.slot_count = self.sites.slot_count.max(slot + 1);
            self.sites.last_slots.insert(local, slot);
            *self.sites.writes.entry(local).or_default() += 1;
            slots.push(slot);
            let (slot, value) = (plain(slot), self.stored(local).value());
            self.push(quote!(cx.root(#slot, #value);));
        }
        slots
    }

    /// Before a fast copy, writes what its slow paths would otherwise write yet again.
    pub fn write_overdue_roots(&mut self, live: &[LocalId]) {
        if self.sites.links >= MAX_LAZY_WRITES {
            self.link();
        }
        let live = self.with_pinned(live);
        let is_overdue = |local: &LocalId| {
            self.sites.writes.get(local).is_some_and(|&writes| writes >= MAX_LAZY_WRITES)
        };
        let overdue: Vec<_> = live.iter().copied().filter(is_overdue).collect();
        self.write_roots(&live, |local| overdue.contains(&local));
    }
}
