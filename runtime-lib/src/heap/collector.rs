//! When to collect, and the steps of a collection.

use super::{Tracer, finalizers, shortage, space};
use crate::thread::per_thread;
use crate::{Cx, Value, state};
use std::cell::{Cell, RefCell};

/// Small enough to stay in the processor's cache.
const MIN_NURSERY: usize = 1 << 20;

struct Collector {
    /// The next poll should collect.
    is_due: Cell<bool>,
    is_stopped: Cell<bool>,
    /// How many calls of [`holding`] are running.
    holds: Cell<u32>,
    /// While no more than this is retained, every collection is major.
    thorough_up_to: Cell<usize>,
    /// Bytes since the last collection, and how many of them start the next.
    allocated: Cell<usize>,
    nursery: Cell<usize>,
    /// Bytes that the last collection kept, and how many of them make the next one major.
    retained: Cell<usize>,
    major_threshold: Cell<usize>,
    allocated_since_major: Cell<usize>,
    /// Bytes that payloads hold outside the heap.
    external: Cell<usize>,
    /// Old objects that may refer to new ones.
    remembered: RefCell<Vec<Value>>,
    /// Objects that an old one may refer to.
    adopted: RefCell<Vec<Value>>,
    stress_interval: Cell<u64>,
    polls: Cell<u64>,
    trace_other_stacks: Cell<fn(&mut Tracer)>,
}

per_thread!(fn collector() -> Collector = Collector {
    is_due: Cell::new(false),
    is_stopped: Cell::new(false),
    holds: Cell::new(0),
    thorough_up_to: Cell::new(0),
    allocated: Cell::new(0),
    nursery: Cell::new(MIN_NURSERY),
    retained: Cell::new(0),
    major_threshold: Cell::new(MIN_NURSERY),
    allocated_since_major: Cell::new(0),
    external: Cell::new(0),
    remembered: RefCell::new(Vec::new()),
    adopted: RefCell::new(Vec::new()),
    stress_interval: Cell::new(0),
    polls: Cell::new(0),
    trace_other_stacks: Cell::new(|_| {}),
});

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Minor,
    Major,
}

#[inline(always)]
pub fn is_due() -> bool {
    collector().is_due.get()
}

/// Collects if it is time to. Finalizers may run.
#[inline(always)]
pub fn poll(cx: Cx) {
    if is_due() {
        collect_as_due(cx);
    }
}

#[inline(always)]
pub fn poll_rooting(cx: Cx, values: &[Value]) {
    if is_due() {
        cx.rooting(values, collect_as_due);
    }
}

#[cold]
#[inline(never)]
pub fn collect_as_due(cx: Cx) {
    let collector = collector();
    let interval = collector.stress_interval.get();
    collector.is_due.set(interval != 0);
    if collector.is_stopped.get() {
        return shortage::note_position(cx);
    }
    collector.polls.update(|polls| polls + 1);
    if collector.allocated.get() >= collector.nursery.get() {
        collect(cx, next_extent());
    } else if interval != 0 && collector.polls.get().is_multiple_of(interval) {
        // Minor collections find missing barriers, and major ones missing roots.
        let is_major = (collector.polls.get() / interval).is_multiple_of(3);
        collect(cx, if is_major { Extent::Major } else { Extent::Minor });
    }
}

/// What the next automatic collection would cover.
pub fn next_extent() -> Extent {
    let collector = collector();
    // Without the second test, old garbage could wait for its finalizer forever.
    let is_overdue = collector.allocated_since_major.get() / 32 > collector.major_threshold.get();
    let is_small = collector.retained.get() < collector.thorough_up_to.get();
    if collector.retained.get() > collector.major_threshold.get() || is_overdue || is_small {
        Extent::Major
    } else {
        Extent::Minor
    }
}

/// Collects now, then runs the finalizers of what died.
pub fn collect(cx: Cx, extent: Extent) {
    if reclaim(cx, extent) {
        finalizers::run_due(cx);
    }
}

/// Collects unless the collector is held, and tells whether it did. It runs no script code.
pub(super) fn reclaim(cx: Cx, extent: Extent) -> bool {
    let (collector, is_major) = (collector(), extent == Extent::Major);
    if collector.holds.get() > 0 {
        return false;
    }
    shortage::note_position(cx);
    let mut tracer = Tracer::default();
    let (remembered, adopted) = (collector.remembered.take(), collector.adopted.take());
    if is_major {
        space::clear_marks();
    } else {
        adopted.into_iter().for_each(|object| tracer.mark(object));
        remembered.into_iter().for_each(|object| tracer.trace(object));
    }
    state::trace(&mut tracer);
    cx.frames().trace(&mut tracer);
    collector.trace_other_stacks.get()(&mut tracer);
    let root_work = tracer.work;

    tracer.finish_marking();
    // A finalizer finds its object gone from weak values, but still there as a weak key.
    tracer.clear_dead_values();
    finalizers::revive_dead(&mut tracer, is_major);
    tracer.finish_marking();
    tracer.clear_dead_entries();
    finalizers::drop_dead(is_major);

    plan_next(space::sweep() + collector.external.get(), root_work, is_major);
    true
}

/// Makes the next poll a major collection.
pub(super) fn collect_all_soon() {
    let collector = collector();
    collector.nursery.set(0);
    collector.major_threshold.set(0);
    collector.is_due.set(true);
}

fn plan_next(retained: usize, root_work: usize, was_major: bool) {
    let collector = collector();
    let allocated = collector.allocated.replace(0);
    collector.allocated_since_major.update(|bytes| if was_major { 0 } else { bytes + allocated });
    collector.retained.set(retained);
    // Every collection pays for the roots again, so many roots call for rarer collections.
    collector.nursery.set(MIN_NURSERY.max(retained / 4).max(root_work * size_of::<Value>() / 2));
    collector.is_due.set(collector.stress_interval.get() != 0);
    if was_major {
        collector.major_threshold.set(retained + (retained * 2 / 3).max(MIN_NURSERY / 2));
        space::trim(retained * 2 + (32 << 20));
        crate::coroutine::trim_stacks();
    }
}

pub(super) fn count_allocation(bytes: usize) {
    let collector = collector();
    collector.allocated.update(|allocated| allocated + bytes);
    if collector.allocated.get() >= collector.nursery.get() {
        collector.is_due.set(true);
    }
}

pub(crate) fn reweigh(before: usize, after: usize) {
    collector().external.update(|bytes| bytes + after - before);
    count_allocation(after.saturating_sub(before));
}

/// The slow part of the write barrier.
#[cold]
#[inline(never)]
pub(crate) fn remember(object: Value, is_old: &Cell<bool>) {
    is_old.set(false);
    collector().remembered.borrow_mut().push(object);
}

/// Keeps an object through the next minor collection, in place of a barrier on its owner.
pub(crate) fn remember_child(object: Value) {
    collector().adopted.borrow_mut().push(object);
}

pub fn bytes_in_use() -> usize {
    (collector().retained.get() + collector().allocated.get()).saturating_sub(space::unused_bytes())
}

/// Stops or restarts automatic collection.
pub fn set_stopped(is_stopped: bool) {
    collector().is_stopped.set(is_stopped);
}

/// Makes every collection major, for as long as the heap is small enough for that to be cheap.
pub fn set_thorough(is_thorough: bool) {
    collector().thorough_up_to.set(if is_thorough { MIN_NURSERY } else { 0 });
}

pub fn is_stopped() -> bool {
    collector().is_stopped.get()
}

pub fn is_in_finalizer() -> bool {
    finalizers::is_running()
}

/// `KOINEC_GC_STRESS=N` collects at every Nth poll, to shake out missing roots and barriers.
pub fn set_stress_from_environment() {
    let setting = std::env::var("KOINEC_GC_STRESS").ok();
    let interval = setting.and_then(|text| text.parse().ok()).unwrap_or(0);
    collector().stress_interval.set(interval);
    collector().is_due.set(interval != 0);
}

/// Runs `body` with no collection, whatever it calls, so that its values need no roots.
#[inline(always)]
pub fn holding<R>(body: impl FnOnce() -> R) -> R {
    collector().holds.update(|holds| holds + 1);
    let _hold = Hold;
    body()
}

struct Hold;

impl Drop for Hold {
    #[inline(always)]
    fn drop(&mut self) {
        collector().holds.update(|holds| holds - 1);
    }
}

pub(super) fn forget_remembered() {
    collector().remembered.take();
    collector().adopted.take();
}

/// Sets what marks the stacks that wait for the running one.
pub(crate) fn set_stack_tracer(trace: fn(&mut Tracer)) {
    collector().trace_other_stacks.set(trace);
}
