//! The values that a host holds.

use crate::Value;
use crate::heap::Tracer;
use crate::thread::per_thread;
use std::cell::RefCell;
use std::marker::PhantomData;

#[derive(Default)]
struct Roots {
    values: Vec<Value>,
    vacant: Vec<usize>,
}

per_thread!(fn roots() -> RefCell<Roots> = RefCell::new(Roots {
    values: Vec::new(),
    vacant: Vec::new(),
}));

/// Keeps a value alive for as long as the thread is open. It cannot leave the thread.
pub struct Root {
    value: Value,
    slot: usize,
    thread: PhantomData<*const ()>,
}

impl Root {
    pub fn new(value: Value) -> Root {
        if !super::is_open() {
            return Root { value, slot: usize::MAX, thread: PhantomData };
        }
        let Roots { values, vacant } = &mut *roots().borrow_mut();
        let slot = vacant.pop().unwrap_or(values.len());
        match values.get_mut(slot) {
            Some(place) => *place = value,
            None => values.push(value),
        }
        Root { value, slot, thread: PhantomData }
    }

    /// Once the thread is closed, only the value's bits may be looked at.
    #[inline(always)]
    pub fn value(&self) -> Value {
        self.value
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        let Roots { values, vacant } = &mut *roots().borrow_mut();
        if let Some(place) = values.get_mut(self.slot) {
            *place = Value::NIL;
            vacant.push(self.slot);
        }
    }
}

pub(crate) fn trace(tracer: &mut Tracer) {
    let roots = roots().borrow();
    tracer.count_work(roots.values.len());
    roots.values.iter().for_each(|&value| tracer.mark(value));
}

pub(super) fn forget_all() {
    roots().take();
}
