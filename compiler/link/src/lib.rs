//! Links a dialect's library, which is written in Lua, into a program. Internal to koinec.
//!
//! `docs/libraries.md` has the rules. The result is ordinary IR with one chunk, which sets each
//! definition as a global and then starts the script.
#![doc(hidden)]

mod index;
mod prelude;
mod reach;

use index::Index;
use koinec_ir::{Chunk, Dialect, FunctionId, Program, Role};
use prelude::Prelude;
use reach::Reach;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// It takes the command line. An uncaught error is printed, and ends the process.
    #[default]
    Command,
    /// It takes and gives plain Lua values, and raises an uncaught error as a string.
    Guest,
    /// A guest of a Rust host, which may run it many times. Its main chunk only sets the
    /// definitions, and gives the function that does the rest.
    Embedded,
}

/// An error is a fault in the library or the front end, never in the script.
pub fn link(program: &mut Program, dialect: &Dialect, purpose: Purpose) -> Result<(), String> {
    let launcher = match purpose {
        Purpose::Command => "run_as_command",
        Purpose::Guest => "run_as_guest",
        Purpose::Embedded => "prepare_guest",
    };
    let chunks = std::mem::take(&mut program.chunks);
    let main = chunks.iter().find(|chunk| chunk.role == Role::Main).ok_or("no main chunk")?;
    let index = Index::new(dialect.definitions)?;
    let mut reach = Reach::new(program, &index, &|_| false);
    reach.follow(&[launcher, "leave_out"])?;

    let mut prelude = Prelude::new(reach.source("launch.lua"));
    if reach.supplied.contains("SOURCES") || reach.program.shares_globals {
        prelude.define_sources(&reach.program.sources);
    }
    if reach.supplied.contains("MODULES") || reach.program.shares_globals {
        prelude.define_modules(&chunks);
    }
    prelude.define_all(&mut reach);
    prelude.launch(launcher, main.function);
    let function = program.add_function(prelude.finish());
    program.chunks.push(Chunk { function, role: Role::Main });
    program.sealed_globals = true;
    program.intrinsics = koinec_lua::DIALECT.intrinsics.to_vec();
    Ok(())
}

/// For text that is compiled while a linked program runs: adds the definitions that the text
/// reaches and the running program lacks, and gives the chunk that sets them.
pub fn link_missing(
    program: &mut Program,
    dialect: &Dialect,
    is_defined: &dyn Fn(&str) -> bool,
) -> Result<FunctionId, String> {
    program.shares_globals = true;
    let index = Index::new(dialect.definitions)?;
    let mut reach = Reach::new(program, &index, is_defined);
    reach.follow(&[])?;
    let mut prelude = Prelude::new(reach.source("launch.lua"));
    prelude.define_all(&mut reach);
    Ok(program.add_function(prelude.finish()))
}

/// Lowers every definition, for a dialect's tests.
pub fn check_library(dialect: &Dialect) -> Result<(), String> {
    let index = Index::new(dialect.definitions)?;
    let names: Vec<_> = index.entries.iter().map(|entry| entry.name).collect();
    let mut program = Program { shares_globals: true, ..Program::default() };
    Reach::new(&mut program, &index, &|_| false).follow(&names)
}
