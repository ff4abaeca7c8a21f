//! What the front ends of koinec share. Internal to koinec: no part of it is stable.
//!
//! | stage | item | job |
//! | --- | --- | --- |
//! | build | [`grammar_build_script!`], [`grammar_module!`] | generate and include the parser of `src/grammar.lalrpop` |
//! | build | [`linked_dialect`], [`library!`] | describe a dialect whose library is written in Lua |
//! | read | [`with_source`], [`SourceText`] | check for UTF-8, and turn byte offsets into spans |
//! | lex | [`Cursor`] | reads characters, digits and comments |
//! | lex | [`lookalike_note`] | names smart quotes, non-breaking spaces and the like |
//! | parse | [`Errors`], [`Syntax`] | collect diagnostics, and put the parser's failures in the dialect's words |
//! | parse | [`Arena`] | holds a tree that drops without recursion |
//! | resolve | [`Walk`], [`unchain`] | keep a walk of the tree within the stack |
//! | resolve | [`suggestion`] | finds the name that was probably meant |
//! | resolve | [`UnknownNames`] | warns of slips where an undefined name is no compile error |
//! | lower | [`Emit`] | calls the dialect's library, and builds branches and loops |
//!
//! `koinec-testing` has the tests that every front end should pass.
//!
//! # Deep and long sources
//!
//! The generated parser keeps its stack on the heap, and an [`Arena`] is flat, so only walks of the
//! tree recurse. A walk passes each node through [`Walk::nested`], which turns away what is too
//! deep. What is merely long is not nested: a walk follows `a + b + c` and `a.f().g()` with
//! [`unchain`], and keeps the arms of `else if` in a list for [`Emit::first_of`].
#![doc(hidden)]

mod cursor;
mod dialect;
mod emit;
mod errors;
mod lookalike;
mod source;
mod suggest;
mod syntax;
mod tree;
mod unknown;
mod walk;

pub use cursor::{Cursor, is_line_break, leading};
pub use dialect::{NO_MODULES, linked_dialect};
pub use emit::{Emit, boolean, float, integer, string, values};
pub use errors::{Errors, MAX_REPORTED};
pub use lookalike::{closing_quote_note, half_width, is_lookalike, lookalike_note};
pub use source::{SourceText, with_source};
pub use suggest::suggestion;
pub use syntax::{Expectations, Expected, Failure, Syntax};
pub use tree::{Arena, Id, pushed};
pub use unknown::UnknownNames;
pub use walk::{Depth, Walk, unchain};

/// The whole of a front end's `build.rs`, which needs `lalrpop` and this package as build
/// dependencies. The parser is `grammar.rs` in `OUT_DIR`, and dependants are told so.
#[macro_export]
macro_rules! grammar_build_script {
    () => {
        #[allow(clippy::disallowed_methods, reason = "this runs when koinec itself is built")]
        fn main() -> Result<(), Box<dyn std::error::Error>> {
            let out = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
            let out = std::path::PathBuf::from(out);
            lalrpop::Configuration::new().set_in_dir("src").set_out_dir(&out).process()?;
            println!("cargo::rerun-if-changed=src/grammar.lalrpop");
            println!("cargo::metadata=grammar={}", out.join("grammar.rs").display());
            Ok(())
        }
    };
}

/// Declares the module `grammar`, which holds what [`grammar_build_script!`] generated.
#[macro_export]
macro_rules! grammar_module {
    () => {
        #[allow(clippy::all, clippy::restriction, unused)]
        mod grammar {
            include!(concat!(env!("OUT_DIR"), "/grammar.rs"));
        }
    };
}
