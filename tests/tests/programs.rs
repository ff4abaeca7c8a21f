//! Whole programs behave as on their own engine: the samples, users of Lua libraries, and failures.

use std::fs;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use koinec_tests::dialect::DIALECTS;
use koinec_tests::lua_host::LuaHost;
use koinec_tests::process::Outcome;
use koinec_tests::script::Script;
use koinec_tests::{paths, tools, trials};
use libtest_mimic::Arguments;

/// Libraries keep thousands of objects alive, which makes each collection slow.
const LIBRARY_STRESS_INTERVAL: u32 = 20;

/// The command line of each sample that needs one.
const SAMPLE_ARGUMENTS: &[(&str, &[&str])] = &[("lua/wordfreq.lua", &["5", "../../LICENSE"])];

fn main() -> Result<ExitCode> {
    let mut all = Vec::new();
    for dialect in DIALECTS {
        let folder = format!("samples/{}", dialect.name);
        let samples = scripts_in(&folder, dialect.extension, with_sample_arguments)?;
        let check = if dialect.reference.is_some() { prints_the_same } else { prints_as_recorded };
        all.extend(trials::in_every_mode(&format!("samples::{}", dialect.name), samples, check));
    }
    for script in scripts_in("tests/libraries", "lua", Script::with_debian_libraries)? {
        let name = format!("libraries::{}::emitted_5.4", paths::stem(script.path()));
        let body = move || prints_the_same(&script, &script.run_emitted(LuaHost::LUA54)?);
        all.push(trials::trial(name, body));
    }
    let libraries = scripts_in("tests/libraries", "lua", |script| {
        script.with_debian_libraries().with_stress_interval(LIBRARY_STRESS_INTERVAL)
    })?;
    let failing = scripts_in("tests/uncaught", "lua", |script| script)?;
    all.extend(trials::in_every_mode("libraries", libraries, prints_the_same));
    all.extend(trials::in_every_mode("uncaught", failing, fails_the_same));
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn scripts_in(
    folder: &str,
    extension: &str,
    configure: fn(Script) -> Script,
) -> Result<Vec<Script>> {
    let files = paths::files_in(&paths::in_repository(folder), extension)?;
    Ok(files.into_iter().map(Script::new).map(configure).collect())
}

fn with_sample_arguments(script: Script) -> Script {
    let listed = SAMPLE_ARGUMENTS.iter().find(|(sample, _)| script.path().ends_with(sample));
    script.with_arguments(listed.map_or(&[], |(_, arguments)| arguments))
}

fn prints_the_same(script: &Script, outcome: &Outcome) -> Result<()> {
    let expected = script.run_on_reference()?.successful().context("the reference")?;
    outcome.check(0, &expected.stdout)
}

fn prints_as_recorded(script: &Script, outcome: &Outcome) -> Result<()> {
    let file = script.path().with_extension("out");
    outcome.check(0, &fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?)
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
