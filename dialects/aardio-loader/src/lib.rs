//! Gives aardio programs their front end, for `eval` and `loadcode`. Internal to koinec.
#![doc(hidden)]

use koinec_aardio::DIALECT;
use koinec_ir::Program;
use koinec_runtime::image::Image;
use std::ffi::OsString;
use std::process::ExitCode;

pub fn launch(image: Image) -> ExitCode {
    koinec_host_loader::launch(&DIALECT, image)
}

pub fn open_guest(image: Image) {
    koinec_host_loader::open_guest(&DIALECT, image);
}

pub fn interpret(program: Program, command_line: Vec<OsString>) -> ExitCode {
    koinec_host_loader::interpret_with_compiler(&DIALECT, program, command_line)
}
