//! Runs koinec's pipeline. Internal to koinec: no part of it is stable.
//!
//! This is the only part of the compiler that does I/O. [`Script::load`] reads a script and its
//! imports and lowers them; the other methods of [`Script`] optimise it, emit it and call rustc.
#![doc(hidden)]

mod dialects;
mod digest;
mod error;
mod gather;
mod native;
mod output;
mod project;
mod read;
mod report;
mod script;
mod search;
mod spelling;
mod support;

pub use dialects::dialect_names;
pub use error::{Error, Result};
pub use koinec_emit_lua::Version as LuaVersion;
pub use koinec_link::Purpose;
pub use native::{Binary, clean};
pub use report::{Excerpt, Report};
pub use script::{Options, Script};

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// The stack to run the pipeline on. Each stage, rustc too, recurses as deep as the script nests.
pub const STACK_SIZE: usize = 256 << 20;
