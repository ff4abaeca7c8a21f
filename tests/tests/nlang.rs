//! The examples in `tests/nlang`, and the sample story played to its endings.

use std::fs;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use koinec_tests::process::{self, Outcome};
use koinec_tests::{examples, paths, tools, trials};
use libtest_mimic::Arguments;

const STORY: &str = "samples/nlang/lighthouse.nls";
const LIMIT: Duration = Duration::from_secs(90);

/// The options to pick, from 1, and where they lead.
const ENDINGS: [([u8; 3], &str); 4] = [
    ([1, 1, 1], "The Beacon"),
    ([2, 1, 2], "Two Keepers"),
    ([2, 2, 2], "The Lonely Bell"),
    ([1, 2, 1], "A Long Night"),
];

fn main() -> Result<ExitCode> {
    let mut all = examples::trials("nlang")?;
    all.push(trials::trial("story::from_standard_input".into(), play_from_standard_input));
    all.push(trials::trial("story::from_a_lua_host".into(), play_from_a_lua_host));
    all.push(trials::trial("story::every_call_of_a_lua_host".into(), record_host_calls));
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn play_from_standard_input() -> Result<()> {
    let folder = paths::scratch_folder()?;
    let (binary, input) = (folder.path().join("story"), folder.path().join("choices"));
    let mut build = tools::koinec()?;
    build.arg("build").arg(paths::in_repository(STORY)).arg("-o").arg(&binary);
    process::run(&mut build, 10 * LIMIT)?.successful()?;
    for (choices, ending) in ENDINGS {
        fs::write(&input, choices.map(|choice| format!("{choice}\n")).concat())?;
        let outcome = process::run(tools::command(&binary).stdin(fs::File::open(&input)?), LIMIT)?;
        check_ending(outcome, ending)?;
    }
    Ok(())
}

/// Emits the story as Lua, and runs a host of `tests/nlang/hosts` on it.
fn run_hosted(story: &str, host: &str, arguments: &[String]) -> Result<Outcome> {
    let folder = paths::scratch_folder()?;
    let emitted = folder.path().join("story.lua");
    let mut emit = tools::koinec()?;
    emit.args(["emit", "--to", "lua", "--extern", "host", "--extern", "game", "-o"]).arg(&emitted);
    process::run(emit.arg(paths::in_repository(story)), LIMIT)?.successful()?;
    let host = paths::in_repository("tests/nlang/hosts").join(host);
    process::run(tools::command(tools::LUA).arg(host).arg(emitted).args(arguments), LIMIT)
}

fn play_from_a_lua_host() -> Result<()> {
    ENDINGS.into_iter().try_for_each(|(choices, ending)| {
        let choices = choices.map(|choice| choice.to_string());
        check_ending(run_hosted(STORY, "game_loop.lua", &choices)?, ending)
    })
}

fn record_host_calls() -> Result<()> {
    let expected = fs::read(paths::in_repository("tests/nlang/hosts/recorded.out"))?;
    run_hosted("tests/nlang/hosts/recorded.nls", "recorder.lua", &[])?.check(0, &expected)
}

fn check_ending(outcome: Outcome, ending: &str) -> Result<()> {
    let transcript = String::from_utf8(outcome.successful()?.stdout)?;
    let last = transcript.lines().last().context("the story is silent")?;
    ensure!(last == format!("Ending: {ending}"), "expected {ending}, got\n{transcript}");
    Ok(())
}
