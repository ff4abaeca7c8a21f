//! The Lua 5.4 standard library for programs built by koinec. Internal to koinec.
//!
//! Generated code calls [`launch`]. Each library is a module whose `open` gives its table.
#![doc(hidden)]

mod arguments;
mod base;
mod buffer;
mod chunks;
mod coroutine;
mod debug;
mod display;
mod io;
mod launch;
mod math;
mod os;
mod package;
mod string;
mod table;
mod utf8;

pub use arguments::Arguments;
pub use chunks::Compiler;
pub use io::{flush_all, flush_standard_output};
pub use launch::{command_line, launch, launch_with, open_guest, open_guest_with, prepare_thread};
