//! Tests of the `koinec` command, run as a user runs it.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod cache;
mod diagnostics;
mod dialects;
mod everyday;
mod limits;
mod manual;
mod modules;
mod mutations;
mod outputs;
mod running;
mod sandbox;
mod toolchain;
mod usage;
