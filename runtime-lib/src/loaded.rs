//! The memory of code that is made at run time.
//!
//! A [`Code`] and all that it points to claim to be static. Here that means as long as their
//! *owner* lives, an object that every closure of the code must capture.
#![allow(unsafe_code)]

use crate::heap::Tracer;
use crate::table::cache;
use crate::{Code, CodeKind, Function, Payload, Userdata, Value};
use std::any::Any;
use std::ptr::NonNull;

/// Keeps things in place until it is dropped. They may hold inline caches.
#[derive(Default)]
pub struct Arena {
    things: Vec<NonNull<dyn Any>>,
    constants: Vec<Value>,
    bytes: usize,
}

impl Arena {
    pub fn keep<T: Any>(&mut self, thing: T) -> &'static T {
        let thing: &'static T = Box::leak(Box::new(thing));
        self.things.push(NonNull::from_ref(thing));
        self.bytes += size_of::<T>() + size_of::<NonNull<dyn Any>>();
        thing
    }

    pub fn keep_slice<T: Any>(&mut self, things: Vec<T>) -> &'static [T] {
        if things.is_empty() {
            return &[];
        }
        self.bytes += size_of_val(things.as_slice());
        self.keep(things.into_boxed_slice())
    }

    pub fn keep_text(&mut self, text: String) -> &'static str {
        if text.is_empty() {
            return "";
        }
        self.bytes += text.len();
        self.keep(text.into_boxed_str())
    }

    /// Keeps an object alive, once the arena has an owner.
    pub fn keep_alive(&mut self, constant: Value) {
        self.constants.push(constant);
    }

    /// Hands it all to the collector.
    pub fn into_owner(self) -> Value {
        let bytes = self.bytes;
        let owner = Userdata::new(self);
        owner.set_weight(bytes);
        owner.value()
    }
}

impl Payload for Arena {
    fn trace(&self, tracer: &mut Tracer) {
        self.constants.iter().for_each(|&constant| tracer.mark(constant));
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        cache::invalidate_all();
        for thing in self.things.drain(..) {
            // SAFETY: it came from a box, and with the owner gone no closure can reach it.
            drop(unsafe { Box::from_raw(thing.as_ptr()) });
        }
    }
}

/// A [`Code`] with what its entry point needs to run it.
#[repr(C)]
pub struct InterpretedCode<T> {
    pub code: Code,
    pub body: T,
}

impl<T> InterpretedCode<T> {
    /// For a function whose code is known to be part of one of these.
    #[inline(always)]
    pub fn of(function: Function) -> &'static Self {
        debug_assert!(function.code().kind == CodeKind::Interpreted);
        // SAFETY: the code is the first field, and only its own entry point asks.
        unsafe { NonNull::from_ref(function.code()).cast().as_ref() }
    }
}
