//! Compiles Lua text at run time for programs built by koinec. Internal to koinec.
//!
//! It joins the front end and the interpreter to the library. Only a program that can reach `load`
//! and its kin links it.
#![doc(hidden)]

use koinec_ir::{Bytes, Program, Request, Source};
use koinec_lua::{DIALECT, chunk_display_name};
use koinec_lua_library::{command_line, launch_with, open_guest_with};
use koinec_runtime::image::Image;
use koinec_runtime::{Function, Value};
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs a compiled program.
pub fn launch(image: Image) -> ExitCode {
    launch_with(image, command_line(image), Some(compile))
}

/// Opens the library in the current realm, for a guest of a Rust host.
pub fn open_guest(image: Image) {
    open_guest_with(image, Some(compile));
}

/// Runs an unoptimised program. The command line starts with the script's path.
pub fn interpret(program: Program, command_line: Vec<OsString>) -> ExitCode {
    let image = koinec_interpret::image(&program);
    drop(program);
    match image {
        Ok(image) => launch_with(image, command_line, Some(compile)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn compile(
    text: &[u8],
    chunk_name: &[u8],
    is_file: bool,
    environment: Value,
) -> Result<Function, String> {
    let name = chunk_display_name(chunk_name);
    let text = Bytes::from(text);
    let source = Source { name: name.clone(), origin: chunk_name.into(), text };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let request = Request { is_file, own_environment: true, ..Request::default() };
    let lowered =
        (DIALECT.lower)(&mut program, &request).map_err(|errors| match errors.first() {
            Some(error) => format!("{name}:{}: {}", error.span.line, error.message),
            None => format!("{name}: syntax error"),
        })?;
    koinec_interpret::load(&program, lowered.function, environment)
        .map_err(|error| format!("{name}: {error}"))
}
