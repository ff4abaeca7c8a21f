//! Objects that a library defines: a metatable and a boxed Rust value, dropped when it is collected.
#![allow(unsafe_code)]

use crate::heap::{self, Tracer};
use crate::{Table, Value};
use std::any::Any;
use std::cell::Cell;
use std::ptr::NonNull;

/// Its `Drop` runs inside a collection, and must not touch the heap.
pub trait Payload: Any {
    /// Marks the values that it holds. Call [`Userdata::touch`] whenever those change.
    fn trace(&self, _tracer: &mut Tracer) {}
}

pub struct UserdataData {
    pub(crate) metatable: Cell<Option<Table>>,
    pub(crate) is_old: Cell<bool>,
    pub(crate) awaits_finalizer: Cell<bool>,
    /// Bytes that it holds outside the heap.
    pub(crate) weight: Cell<u32>,
    pub(crate) payload: Box<dyn Payload>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Userdata(pub(crate) NonNull<UserdataData>);

impl Userdata {
    pub fn new<T: Payload>(payload: T) -> Userdata {
        let data = heap::allocate(size_of::<UserdataData>()).cast::<UserdataData>();
        let contents = UserdataData {
            metatable: Cell::new(None),
            is_old: Cell::new(false),
            awaits_finalizer: Cell::new(false),
            weight: Cell::new(0),
            payload: Box::new(payload),
        };
        // SAFETY: the allocation is of this size.
        unsafe { data.write(contents) };
        let userdata = Userdata(data);
        heap::drop_when_dead(userdata);
        userdata.set_weight(size_of::<T>());
        userdata
    }

    #[inline(always)]
    pub(crate) fn data(self) -> &'static UserdataData {
        // SAFETY: the rooting rule keeps the object alive while it is in use.
        unsafe { self.0.as_ref() }
    }

    pub fn value(self) -> Value {
        self.into()
    }

    /// The reference is valid only while the object is.
    #[inline]
    pub fn payload<T: Payload>(self) -> Option<&'static T> {
        let payload: &dyn Any = &*self.data().payload;
        payload.downcast_ref()
    }

    /// Tells the collector how much memory the payload holds, so that it keeps pace.
    pub fn set_weight(self, bytes: usize) {
        let bytes = u32::try_from(bytes).unwrap_or(u32::MAX);
        heap::reweigh(self.data().weight.replace(bytes) as usize, bytes as usize);
    }

    /// The write barrier.
    #[inline]
    pub fn touch(self) {
        if self.data().is_old.get() {
            heap::remember(self.into(), &self.data().is_old);
        }
    }

    pub fn metatable(self) -> Option<Table> {
        self.data().metatable.get()
    }

    pub fn set_metatable(self, metatable: Option<Table>) {
        self.data().metatable.set(metatable);
        self.touch();
        if metatable.is_some_and(Table::has_finalizer)
            && !self.data().awaits_finalizer.replace(true)
        {
            heap::finalize_when_dead(self.into());
        }
    }

    /// Only for the collector, once, when nothing refers to the object.
    pub(crate) fn destroy(self) {
        self.set_weight(0);
        // SAFETY: the object is dead, and its memory is not reused until the sweep.
        unsafe { self.0.drop_in_place() };
    }
}
