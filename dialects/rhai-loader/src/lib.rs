//! Compiles Rhai text at run time for programs built by koinec. Internal to koinec.
//!
//! Only a program that gives `eval` a computed text links it.
#![doc(hidden)]

use koinec_ir::Program;
use koinec_rhai::DIALECT;
use koinec_runtime::image::Image;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs a compiled program.
pub fn launch(image: Image) -> ExitCode {
    koinec_host_loader::launch(&DIALECT, image)
}

/// Opens the library in the current realm, for a guest of a Rust host.
pub fn open_guest(image: Image) {
    koinec_host_loader::open_guest(&DIALECT, image);
}

/// Runs an unoptimised program. The command line starts with the script's path.
pub fn interpret(program: Program, command_line: Vec<OsString>) -> ExitCode {
    koinec_host_loader::interpret_with_compiler(&DIALECT, program, command_line)
}
