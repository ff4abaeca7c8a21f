//! The host API, as a crate that depends on `koinec-script` sees it. Every expansion here must
//! also get past the lints below.
#![forbid(unsafe_code)]
#![deny(warnings, unused, nonstandard_style, rust_2018_idioms, unreachable_pub)]
#![allow(clippy::unwrap_used)]

mod callbacks;
mod data;
mod dialects;
mod errors;
mod handles;
mod isolation;
mod manual;
mod objects;
mod process;
mod sources;
mod stories;
mod threads;

use koinec_script::{Function, Result, script};
use std::fmt::Debug;

/// The message of an error, without its location.
#[track_caller]
fn failure<T: Debug>(outcome: Result<T>) -> String {
    outcome.unwrap_err().message().to_owned()
}

/// Compiles Lua at run time, which spares a test of the API an expansion.
fn lua(text: &str) -> Function {
    script!(<lua> "return assert(load(text, '=test'))", text).unwrap()
}

fn eval<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    lua(text).call(())
}
