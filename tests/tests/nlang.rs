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

fn check_ending(outcome: Outcome, ending: &str) -> Result<()> {
    let transcript = String::from_utf8(outcome.successful()?.stdout)?;
    let last = transcript.lines().last().context("the story is silent")?;
    ensure!(last == format!("Ending: {ending}"), "expected {ending}, got\n{transcript}");
    Ok(())
}
