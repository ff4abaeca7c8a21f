//! What the front ends of koinec share. Internal to koinec: no part of it is stable.
//!
//! | stage | item | job |
//! | --- | --- | --- |
//! | build | [`grammar_build_script!`] | generates the parser from `src/grammar.lalrpop` |
//! | build | [`linked_dialect`], [`library!`] | describe a dialect whose library is written in Lua |
//! | read | [`SourceText`] | checks for UTF-8, and turns byte offsets into spans |
//! | lex | [`lookalike_note`] | names smart quotes, non-breaking spaces and the like |
//! | parse | [`Errors`] | collects diagnostics, and words the parser's failures |
//! | parse | [`Arena`] | holds a tree that drops without recursion |
//! | resolve | [`suggestion`] | finds the name that was probably meant |
//! | resolve | [`UnknownNames`] | warns of slips where an undefined name is no compile error |
//! | lower | [`Depth`], [`unchain`] | keep a walk of the tree within the stack |
//! | lower | [`Emit`] | calls the dialect's library, and builds branches |
//!
//! # Deep and long sources
//!
//! The generated parser keeps its stack on the heap, and an [`Arena`] is flat, so only walks of the
//! tree recurse. A walk passes each nested node through [`Depth`], which turns away what is too
//! deep. What is merely long is not nested: a walk follows `a + b + c` and `a.f().g()` with
//! [`unchain`], and keeps the arms of `else if` in a list, which it lowers one after another inside
//! [`Emit::labelled`].
#![doc(hidden)]

mod dialect;
mod emit;
mod errors;
mod lookalike;
mod source;
mod suggest;
mod tree;
mod unknown;

pub use dialect::{NO_MODULES, linked_dialect};
pub use emit::{Emit, boolean, float, integer, string, values};
pub use errors::{Errors, Expectations, Failure};
pub use lookalike::lookalike_note;
pub use source::SourceText;
pub use suggest::suggestion;
pub use tree::{Arena, Depth, Id, MAX_DEPTH, pushed, unchain};
pub use unknown::UnknownNames;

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
