//! Turns koinec's IR into one Lua file for an existing host. Internal to koinec.
//!
//! [`translate`] gives a flat syntax tree that has only what the host's version has, apart from
//! control flow. [`rebuild`] nests its expressions and finds its `elseif`s and `while`s. The other
//! passes each remove one thing that the host could not run.
#![doc(hidden)]

mod assemble;
mod closing;
mod jumps;
mod limits;
mod names;
mod print;
mod rebuild;
mod support;
mod survey;
mod translate;
mod tree;
mod unicode;
mod unsupported;
mod version;
mod warnings;

use koinec_ir::{Diagnostic, Program};
pub use print::is_emitted;
pub use unsupported::check;
pub use version::Version;
pub use warnings::warnings;

/// Fails only where the script is beyond a limit of the host that no rewriting avoids.
pub fn emit(program: &Program, version: Version) -> Result<String, Diagnostic> {
    let (mut file, mut symbols) = assemble::file(program, version);
    rebuild::run(&mut file, &mut symbols, program.sealed_globals);
    closing::run(&mut file, &mut symbols, version);
    jumps::run(&mut file, &mut symbols, version);
    limits::run(&mut file, &mut symbols, version)?;
    names::run(&mut file, &mut symbols, version);
    print::file(&file, &symbols, program, version)
}
