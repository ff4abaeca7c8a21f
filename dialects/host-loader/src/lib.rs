//! Interprets programs whose dialect has a linked library. Internal to koinec.
#![doc(hidden)]

use koinec_ir::Program;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs an unoptimised program. The command line starts with the script's path.
pub fn interpret(program: Program, command_line: Vec<OsString>) -> ExitCode {
    match koinec_interpret::image(&program) {
        Ok(image) => {
            drop(program);
            koinec_host_library::open();
            koinec_lua_library::launch_with(image, command_line, None)
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
