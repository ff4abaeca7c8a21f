//! What a dialect's library has besides Lua's: see `docs/libraries.md`. Internal to koinec.
#![doc(hidden)]

mod host;
mod primitives;

use koinec_runtime::image::Image;
use koinec_runtime::{literal, state};
use std::process::ExitCode;

/// Sets members of a table to the natives of the same names.
macro_rules! define {
    ($table:expr; $($name:literal => $body:expr),* $(,)?) => {{
        let table: koinec_runtime::Table = $table;
        $(table.set_field(koinec_runtime::literal!($name), koinec_runtime::native!($name, $body));)*
        table
    }};
}
use define;

/// Runs a program that compiles no text at run time.
pub fn launch(image: Image) -> ExitCode {
    open();
    koinec_lua_library::launch(image)
}

/// Opens the library in the current realm, for a guest of a Rust host.
pub fn open_guest(image: Image) {
    open();
    koinec_lua_library::open_guest(image);
}

/// Adds the primitives and `host` to the globals.
pub fn open() {
    primitives::open(state::globals());
    state::globals().set_field(literal!("host"), host::open());
}
