//! Whole programs behave as on `lua5.4`: the samples, users of Debian's libraries, and failures.

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use koinec_tests::process::Outcome;
use koinec_tests::script::Script;
use koinec_tests::{paths, tools, trials};
use libtest_mimic::Arguments;

/// Libraries keep thousands of objects alive, which makes each collection slow.
const LIBRARY_STRESS_INTERVAL: u32 = 20;

fn main() -> Result<ExitCode> {
    let samples = scripts_in("samples/lua", |script| match paths::stem(script.path()).as_str() {
        "wordfreq" => script.with_arguments(&["5", "../../LICENSE"]),
        _ => script,
    })?;
    let libraries = scripts_in("tests/libraries", |script| {
        script.with_debian_libraries().with_stress_interval(LIBRARY_STRESS_INTERVAL)
    })?;
    let failing = scripts_in("tests/uncaught", |script| script)?;

    let mut all = trials::in_every_mode("samples", samples, prints_the_same);
    all.extend(trials::in_every_mode("libraries", libraries, prints_the_same));
    all.extend(trials::in_every_mode("uncaught", failing, fails_the_same));
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn scripts_in(folder: &str, configure: fn(Script) -> Script) -> Result<Vec<Script>> {
    let files = paths::files_in(&paths::in_repository(folder), "lua")?;
    Ok(files.into_iter().map(Script::new).map(configure).collect())
}

fn prints_the_same(script: &Script, outcome: &Outcome) -> Result<()> {
    let expected = script.run_with(tools::LUA)?.successful().context(tools::LUA)?;
    outcome.check(0, &expected.stdout)
}

/// The message and the positions in the traceback must agree. The rest of its wording is free.
fn fails_the_same(script: &Script, outcome: &Outcome) -> Result<()> {
    let expected = script.run_with(tools::LUA)?;
    outcome.check(1, &expected.stdout)?;
    let (expected_message, expected_frames) = read_report(&expected.stderr);
    let (message, frames) = read_report(&outcome.stderr);
    let expected_message =
        expected_message.strip_prefix(tools::LUA).context("lua5.4 did not fail")?;
    let expected_message = expected_message.trim_start_matches(": ");
    ensure!(message.ends_with(expected_message), "expected `{expected_message}`, got {outcome}");
    ensure!(frames == expected_frames, "expected the frames {expected_frames:?}, got {outcome}");
    Ok(())
}

/// Splits an error report into its message and the `FILE:LINE` of each frame in a script.
fn read_report(report: &str) -> (&str, Vec<&str>) {
    let (message, traceback) = report.split_once("stack traceback:").unwrap_or((report, ""));
    let positions = traceback.lines().filter_map(|frame| frame.split_whitespace().next());
    let in_scripts = positions.filter(|position| position.contains(".lua:"));
    (message.trim_end(), in_scripts.map(|position| position.trim_end_matches(':')).collect())
}
