//! The traced heap: generational, precise and non-moving.
//!
//! A mark stays set from one collection to the next, so a *minor* collection traces only what is
//! new. An old object that is given a reference is remembered for it by a write barrier. A *major*
//! collection clears the marks first.

mod block;
mod collector;
mod finalizers;
mod large;
mod shortage;
mod space;
mod tracer;
mod weak;

pub use collector::*;
pub use finalizers::finalize_all;
pub(crate) use finalizers::{drop_all, drop_when_dead, finalize_when_dead};
pub use shortage::*;
pub(crate) use space::{MAX_SMALL, allocate, reallocate, release};
pub use tracer::Tracer;

/// Frees every object, for a thread that will run no more scripts.
pub(crate) fn free_all() {
    collector::forget_remembered();
    shortage::forget_positions();
    space::free_all();
}
