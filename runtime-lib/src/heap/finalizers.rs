//! What happens to an object when it dies: a script's finalizer, and a payload's `Drop`.

use super::Tracer;
use super::tracer::is_dead;
use crate::meta::{self, Event};
use crate::thread::per_thread;
use crate::{Cx, Userdata, Value, call, host, protected, state};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

/// Objects in the order of their arrival, of which a minor collection checks only the new.
struct Watchlist<T> {
    objects: Vec<T>,
    old: usize,
}

impl<T: Copy + Into<Value>> Watchlist<T> {
    fn take_dead(&mut self, is_major: bool) -> Vec<T> {
        let first = if is_major { 0 } else { self.old };
        let dead = self.objects.extract_if(first.., |object| is_dead((*object).into())).collect();
        self.old = self.objects.len();
        dead
    }
}

struct Finalizers {
    finalizable: RefCell<Watchlist<Value>>,
    droppable: RefCell<Watchlist<Userdata>>,
    /// Dead objects, kept alive until their finalizers have run.
    due: RefCell<VecDeque<Value>>,
    is_running: Cell<bool>,
}

per_thread!(fn finalizers() -> Finalizers = Finalizers {
    finalizable: RefCell::new(Watchlist { objects: Vec::new(), old: 0 }),
    droppable: RefCell::new(Watchlist { objects: Vec::new(), old: 0 }),
    due: RefCell::new(VecDeque::new()),
    is_running: Cell::new(false),
});

pub fn finalize_when_dead(object: Value) {
    finalizers().finalizable.borrow_mut().objects.push(object);
}

pub fn drop_when_dead(object: Userdata) {
    finalizers().droppable.borrow_mut().objects.push(object);
}

/// Queues the dead objects that have finalizers, newest first, and marks all that are queued.
pub(super) fn revive_dead(tracer: &mut Tracer, is_major: bool) {
    let mut due = finalizers().due.borrow_mut();
    due.extend(finalizers().finalizable.borrow_mut().take_dead(is_major).into_iter().rev());
    due.iter().for_each(|&object| tracer.mark(object));
}

pub(super) fn drop_dead(is_major: bool) {
    let dead = finalizers().droppable.borrow_mut().take_dead(is_major);
    dead.into_iter().for_each(Userdata::destroy);
}

pub(super) fn is_running() -> bool {
    finalizers().is_running.get()
}

pub(super) fn run_due(cx: Cx) {
    if finalizers().is_running.replace(true) {
        return;
    }
    // Those that come due meanwhile wait, or finalizers that allocate could keep this going forever.
    let count = finalizers().due.borrow().len();
    for _ in 0..count {
        let Some(object) = finalizers().due.borrow_mut().pop_front() else { break };
        run_finalizer(cx, object);
    }
    finalizers().is_running.set(false);
}

fn run_finalizer(cx: Cx, object: Value) {
    match object.as_table() {
        Some(table) => table.forget_finalizer(),
        None => object.known_userdata().data().awaits_finalizer.set(false),
    }
    let finalizer = meta::metamethod(object, Event::Finalize);
    if finalizer.is_nil() {
        return;
    }
    let run = || protected(cx, Value::NIL, || call::call(cx, finalizer, &[object]));
    if let Err(error) = host::without_exiting(|| state::strand().without_yielding(run)) {
        let message =
            error.as_string().map_or("error object is not a string".into(), |text| text.to_text());
        state::warn(&format!("error in __gc ({message})"));
    }
}

/// Runs the finalizer of every object that has one, as a program ends.
pub fn finalize_all(cx: Cx) {
    let mut finalizable = finalizers().finalizable.borrow_mut();
    finalizable.old = 0;
    finalizers().due.borrow_mut().extend(finalizable.objects.drain(..).rev());
    drop(finalizable);
    finalizers().is_running.set(false);
    run_due(cx);
}

/// Drops every payload, that of `last` after the others, and runs no finalizer.
pub fn drop_all(last: Value) {
    let mut objects = std::mem::take(&mut finalizers().droppable.borrow_mut().objects);
    objects.sort_by_key(|object| object.value().bits() == last.bits());
    objects.into_iter().for_each(Userdata::destroy);
    finalizers().finalizable.borrow_mut().objects = Vec::new();
    finalizers().due.take();
}
