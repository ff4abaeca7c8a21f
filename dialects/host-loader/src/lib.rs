//! Interprets programs whose dialect has a linked library, and compiles text for them while they
//! run. Internal to koinec.
//!
//! A dialect that compiles text has a small package of its own, which joins its front end to
//! [`launch`] and [`interpret_with_compiler`]. Only programs that need it link it.
#![doc(hidden)]

mod compile;

use koinec_ir::{Dialect, Program};
use koinec_lua_library::{command_line, launch_with};
use koinec_runtime::image::Image;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs a compiled program, which gets `host.compile`.
pub fn launch(dialect: &'static Dialect, image: Image) -> ExitCode {
    run(image, command_line(image), Some(dialect))
}

/// Opens the library in the current realm, for a guest of a Rust host. It gets `host.compile`.
pub fn open_guest(dialect: &'static Dialect, image: Image) {
    koinec_host_library::open_guest(image);
    compile::open(dialect);
}

/// Runs an unoptimised program. The command line starts with the script's path.
pub fn interpret(program: Program, command_line: Vec<OsString>) -> ExitCode {
    translate_and_run(program, command_line, None)
}

/// As [`interpret`], for a program that gets `host.compile`.
pub fn interpret_with_compiler(
    dialect: &'static Dialect,
    program: Program,
    command_line: Vec<OsString>,
) -> ExitCode {
    translate_and_run(program, command_line, Some(dialect))
}

fn translate_and_run(
    program: Program,
    command_line: Vec<OsString>,
    dialect: Option<&'static Dialect>,
) -> ExitCode {
    match koinec_interpret::image(&program) {
        Ok(image) => {
            drop(program);
            run(image, command_line, dialect)
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(image: Image, command_line: Vec<OsString>, dialect: Option<&'static Dialect>) -> ExitCode {
    koinec_host_library::open();
    if let Some(dialect) = dialect {
        compile::open(dialect);
    }
    launch_with(image, command_line, None)
}
