//! Each rule of NLang on a small example, and the sample story played to its endings.
//!
//! Every paragraph of a file in `tests/nlang` is a program of its own. Its comments say what it
//! does, and the results are model-labelled:
//!
//! | comment | meaning |
//! | --- | --- |
//! | `//> TEXT` | a line of standard output |
//! | `//< TEXT` | a line of standard input |
//! | `//! TEXT` | running fails on this line, with a message that starts so |
//! | `//C TEXT` | compiling does |

use std::fs;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use koinec_tests::process::{self, Outcome};
use koinec_tests::script::{Mode, Script};
use koinec_tests::{paths, tools, trials};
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
    let mut all = Vec::new();
    for file in paths::files_in(&paths::in_repository("tests/nlang"), "nls")? {
        all.push(trials::trial(format!("rules::{}", paths::stem(&file)), move || {
            check_file(&file)
        }));
    }
    all.push(trials::trial("story::from_standard_input".into(), play_from_standard_input));
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn check_file(file: &Path) -> Result<()> {
    let (mut first_line, mut failures) = (1, Vec::new());
    for example in fs::read_to_string(file)?.split("\n\n") {
        if let Err(error) = check_example(example) {
            failures.push(format!("{}:{first_line}: {error:#}", file.display()));
        }
        first_line += example.lines().count() + 1;
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n\n"));
    Ok(())
}

/// The comments that start with `mark`, each with its line.
fn marked<'t>(example: &'t str, mark: &'t str) -> impl Iterator<Item = (usize, &'t str)> {
    (1..).zip(example.lines()).filter_map(move |(number, line)| {
        let (_, text) = line.split_once(mark)?;
        Some((number, text.strip_prefix(' ').unwrap_or(text)))
    })
}

fn marked_text(example: &str, mark: &str) -> String {
    marked(example, mark).flat_map(|(_, text)| [text, "\n"]).collect()
}

fn check_example(example: &str) -> Result<()> {
    let folder = paths::scratch_folder()?;
    let script = folder.path().join("example.nls");
    fs::write(&script, example)?;
    fs::write(script.with_extension("in"), marked_text(example, "//<"))?;
    let output = marked_text(example, "//>");
    if let Some(error) = marked(example, "//C").next() {
        let outcome = process::run(tools::koinec()?.arg("check").arg(script), LIMIT)?;
        return check_failure(&outcome, "", error);
    }
    let outcome = Script::new(script).run(Mode::Interpreted)?;
    match marked(example, "//!").next() {
        Some(error) => {
            ensure!(outcome.stderr.starts_with("example.nls:"), "it did not run: {outcome}");
            check_failure(&outcome, &output, error)
        }
        None => outcome.check(0, output.as_bytes()),
    }
}

fn check_failure(outcome: &Outcome, output: &str, (line, message): (usize, &str)) -> Result<()> {
    outcome.check(1, output.as_bytes())?;
    let expected = format!("example.nls:{line}: {message}");
    let first_error = outcome.stderr.lines().next().unwrap_or_default();
    ensure!(first_error.contains(&expected), "expected `{expected}`, got {outcome}");
    Ok(())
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
