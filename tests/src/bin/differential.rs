//! A long differential run: generated programs on koinec and on their language's own engine.

use std::ops::Range;
use std::process::ExitCode;
use std::sync::Mutex;
use std::thread;

use anyhow::{Context, Result};
use clap::Parser;
use koinec_tests::dialect::Reference;
use koinec_tests::differential;
use koinec_tests::script::Mode;

/// Compares koinec with lua5.4 or the rhai crate on generated programs, and keeps those that fail.
#[derive(Parser)]
struct Options {
    /// The language of the programs
    #[arg(long, value_enum, default_value_t = Reference::Lua)]
    dialect: Reference,
    /// The seeds to try, from A up to but not including B
    #[arg(long, value_name = "A..B", value_parser = parse_range)]
    seeds: Range<u64>,
    /// Skip the native builds, which take nearly all the time
    #[arg(long)]
    interpret_only: bool,
    /// How many programs to try at once
    #[arg(long, short, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    /// Print the programs instead of running them
    #[arg(long)]
    print: bool,
}

fn parse_range(text: &str) -> Result<Range<u64>> {
    let (start, end) = text.split_once("..").context("expected a range such as 0..100")?;
    Ok(start.parse()?..end.parse()?)
}

fn main() -> ExitCode {
    let options = Options::parse();
    if options.print {
        options.seeds.for_each(|seed| print!("{}", differential::program(options.dialect, seed)));
        return ExitCode::SUCCESS;
    }
    let modes: &[Mode] = if options.interpret_only { &Mode::INTERPRETED } else { &Mode::ALL };
    let seeds = Mutex::new(options.seeds.clone());
    let next_seed = || seeds.lock().ok()?.next();
    let count_failures = || {
        std::iter::from_fn(next_seed)
            .filter_map(|seed| differential::check_seed(options.dialect, seed, modes).err())
            .inspect(|error| println!("{error:#}\n"))
            .count()
    };
    let failures: usize = thread::scope(|scope| {
        let workers: Vec<_> = (0..options.jobs).map(|_| scope.spawn(count_failures)).collect();
        workers.into_iter().map(|worker| worker.join().unwrap_or(1)).sum()
    });
    println!("{failures} of {} programs failed", options.seeds.count());
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
