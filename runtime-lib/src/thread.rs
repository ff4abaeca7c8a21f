//! Per-thread statics. Each thread has its own heap, so nothing in the runtime is shared.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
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
