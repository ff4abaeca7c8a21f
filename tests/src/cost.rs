//! The time and memory that a process takes.

use std::process::Command;
use std::time::{Duration, Instant, UNIX_EPOCH};
use std::{env, fs};

use anyhow::Result;

use crate::process::{self, Outcome};
use crate::{paths, tools};

const TIME_LIMIT: Duration = Duration::from_secs(900);

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Of the largest of the process and its children.
    pub peak_megabytes: f64,
}

impl Cost {
    pub fn faster(self, other: Self) -> Self {
        if other.seconds < self.seconds { other } else { self }
    }
}

/// Runs a command that must succeed, and gives its wall time.
pub fn timed(command: &mut Command) -> Result<(Outcome, f64)> {
    let start = Instant::now();
    let outcome = process::run(command, TIME_LIMIT)?.successful()?;
    Ok((outcome, start.elapsed().as_secs_f64()))
}

/// GNU time reports the peak memory. A direct child's figure would start at this process's own.
pub fn measured(command: &Command) -> Result<(Outcome, Cost)> {
    let scratch = paths::scratch_folder()?;
    let report = scratch.path().join("memory");
    let mut time = tools::command("time");
    time.args(["--format=%M", "--output"]).arg(&report);
    time.arg(command.get_program()).args(command.get_args());
    time.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    time.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    let (outcome, seconds) = timed(&mut time)?;
    let kilobytes: f64 = fs::read_to_string(report)?.trim().parse()?;
    Ok((outcome, Cost { seconds, peak_megabytes: kilobytes / 1024.0 }))
}

/// koinec keeps the binaries that it builds. This one has a flag that it has not seen before, and
/// that changes nothing, so it builds again.
pub fn koinec_without_cached_programs() -> Result<Command> {
    let own = env::var("KOINEC_RUSTFLAGS").unwrap_or_default();
    let flags = format!("{own} --cfg=build_{}", UNIX_EPOCH.elapsed()?.as_nanos());
    let mut koinec = tools::koinec()?;
    koinec.env("KOINEC_RUSTFLAGS", flags);
    Ok(koinec)
}
