//! The `koinec` command.

mod arguments;
mod commands;
mod terminal;

use clap::Parser;
use koinec_driver::{Error, STACK_SIZE};
use koinec_runtime::heap::Allocator;
use std::process::ExitCode;
use std::thread;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> ExitCode {
    let command = arguments::Command::parse();
    let worker = thread::Builder::new().name("koinec".into()).stack_size(STACK_SIZE);
    let failure = match worker.spawn(|| commands::execute(command)).map(|worker| worker.join()) {
        Ok(Ok(status)) => return status,
        Ok(Err(_)) => "koinec stopped on a bug of its own, not in the script".into(),
        Err(error) => format!("cannot start a thread: {error}"),
    };
    terminal::show_error(&Error::Failed(failure));
    ExitCode::FAILURE
}
