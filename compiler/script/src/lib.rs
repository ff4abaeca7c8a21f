//! Scripts inside Rust, compiled to Rust with the crate.
//!
//! ```
//! use koinec_script::script;
//!
//! let a = 6;
//! let n: i64 = script!(<lua> r#"return a * b"#, a, b = 7)?;
//! assert_eq!(n, 42);
//! # Ok::<(), koinec_script::Error>(())
//! ```
//!
//! - [`script!`] evaluates a script. Data crosses as a copy, through `serde`.
//! - [`Function`], [`Table`] and [`Value`] keep a script's values for later.
//! - A closure crosses as a function: see [`Callback`].
//! - An [`Object`] is a Rust value that scripts share, with the members of its [`HostType`].
//! - [`story`] has the host of an NLang story.
//!
//! Each thread has its own heap, so handles are neither `Send` nor `Sync`. An [`Error`] is both.

mod call;
mod callback;
mod convert;
mod error;
mod function;
mod handle;
mod loan;
#[cfg(feature = "macros")]
mod macros;
mod object;
mod program;
pub mod story;
mod table;
mod thread;
mod value;

pub use call::Arguments;
pub use callback::{Callback, CallbackMut, Reply};
pub use convert::Several;
pub use error::{Error, Result};
pub use function::Function;
pub use object::{HostType, Members, Method, Object, Operator};
pub use table::Table;
pub use thread::collect_garbage;
pub use value::Value;

/// What generated code names. It is not stable, and not sound for any other use.
#[doc(hidden)]
pub mod __private {
    pub use crate::program::{Argument, Data, KeepClosure, LendClosure, PassData, Program};
    pub use crate::story::lend::LendHost;
    #[cfg(feature = "macros")]
    pub use koinec_macros::compile;
    pub use koinec_runtime::compiled::*;
    pub use koinec_runtime::realm::Guest;
    pub use {
        koinec_aardio_loader, koinec_host_library, koinec_lua_library, koinec_lua_loader,
        koinec_rhai_loader, serde,
    };
}
