//! Values, heap, tables, calls and coroutines for programs built by koinec.
//!
//! This is the interface of generated code, the interpreter and the standard libraries, not of
//! users, and it is sound only for code that keeps two rules:
//!
//! 1. **Rooting.** Allocating never collects. The collector runs only inside a function that takes
//!    a [`Cx`] and can reach script code: a call, an operator or access that may use a metamethod,
//!    [`throw`], or [`heap::poll`]. A value that is used after one of those must be reachable from
//!    a frame: a native's arguments are, and [`Cx::rooting`] adds others. Objects never move.
//! 2. **Results.** A [`Returned`] may point into the thread's result buffer, so it must be consumed
//!    or returned before the next call.
#![doc(hidden)]

pub mod access;
pub mod call;
pub mod closing;
pub mod compiled;
pub mod coroutine;
pub mod counting;
mod error;
mod frame;
mod function;
pub mod heap;
pub mod host;
pub mod image;
pub mod loaded;
pub mod meta;
mod native;
pub mod number;
pub mod numeral;
pub mod operators;
pub mod realm;
pub mod registers;
pub mod results;
pub mod search;
pub mod stack;
pub mod state;
mod string;
pub mod system;
pub mod table;
mod thread;
mod userdata;
mod value;

pub use error::*;
pub use frame::*;
pub use function::*;
pub use native::*;
pub use results::{Outcome, Returned, ValueList};
pub use string::*;
pub use table::Table;
pub use thread::keep_for_thread;
pub use userdata::*;
pub use value::*;
