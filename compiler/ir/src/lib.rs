//! The typed IR that koinec's dialects lower to. Internal to koinec: no part of it is stable.
//!
//! A [`Program`] is a list of functions. A function's body is a tree of structured statements
//! ([`Stmt`]) whose operations are flat: every operand is a constant or a numbered local, so the
//! order of the statements is the order of evaluation. Operations name the [rule](rules) that they
//! follow, so no stage after lowering asks which dialect it is compiling.
#![doc(hidden)]

mod builder;
mod code;
mod diagnostic;
mod dialect;
mod fork;
mod print;
mod program;
pub mod rules;
mod types;
mod verify;
mod visit;

pub use builder::*;
pub use code::*;
pub use diagnostic::*;
pub use dialect::*;
pub use fork::Fork;
pub use program::*;
pub use types::*;
pub use verify::verify;
pub use visit::*;
