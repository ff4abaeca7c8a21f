//! The Lua 5.4 standard library for programs built by koinec.

mod arguments;
mod display;
mod buffer;
mod math;
mod string;
mod table;
mod utf8;
