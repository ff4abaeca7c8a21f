//! Per-thread statics. Each thread has its own heap, so nothing in the runtime is shared.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::thread::LocalKey;

/// Defines a function that gives this thread's instance of a type made of cells.
macro_rules! per_thread {
    ($(#[$doc:meta])* $visibility:vis fn $name:ident() -> $ty:ty = $initial:expr) => {
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name() -> &'static $ty {
            thread_local! {
                static INSTANCE: std::mem::ManuallyDrop<$ty> =
                    const { std::mem::ManuallyDrop::new($initial) };
            }
            $crate::thread::instance(&INSTANCE)
        }
    };
}
pub(crate) use per_thread;

#[inline(always)]
pub(crate) fn instance<T>(key: &'static LocalKey<ManuallyDrop<T>>) -> &'static T {
    let address: *const T = key.with(|value| &raw const **value);
    // SAFETY: the value is never dropped, and every `T` used here holds cells, so the reference
    // cannot leave the thread that it lasts as long as.
    unsafe { &*address }
}

per_thread!(fn kept() -> RefCell<Vec<NonNull<dyn Any>>> = RefCell::new(Vec::new()));

/// Keeps a thing in place for as long as this thread can run scripts.
pub fn keep_for_thread<T: Any>(thing: T) -> &'static T {
    let thing = NonNull::from_mut(Box::leak(Box::new(thing)));
    kept().borrow_mut().push(thing);
    // SAFETY: only `drop_kept` frees it.
    unsafe { thing.as_ref() }
}

/// For a thread that will run no more scripts.
pub(crate) fn drop_kept() {
    // SAFETY: each came from a box, and nothing that refers to one is used again.
    kept().take().into_iter().for_each(|thing| drop(unsafe { Box::from_raw(thing.as_ptr()) }));
}
