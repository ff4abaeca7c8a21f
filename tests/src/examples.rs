//! A dialect's rules on small examples, which are interpreted.
//!
//! Every paragraph of a file in `tests/DIALECT` is a program of its own. Its comments say what it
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
use std::time::Duration;

use anyhow::{Result, ensure};
use libtest_mimic::Trial;

use crate::dialect::Dialect;
use crate::process::{self, Outcome};
use crate::script::{Mode, Script};
use crate::{paths, tools, trials};

const LIMIT: Duration = Duration::from_secs(90);

/// One for each file.
pub fn trials(dialect: &str) -> Result<Vec<Trial>> {
    let Dialect { name, extension, .. } = Dialect::named(dialect)?;
    let files = paths::files_in(&paths::in_repository("tests").join(name), extension)?;
    let trial = |file: std::path::PathBuf| {
        trials::trial(format!("rules::{}", paths::stem(&file)), move || {
            check_file(&file, extension)
        })
    };
    Ok(files.into_iter().map(trial).collect())
}

fn check_file(file: &Path, extension: &str) -> Result<()> {
    let (mut first_line, mut failures) = (1, Vec::new());
    for example in fs::read_to_string(file)?.split("\n\n") {
        if let Err(error) = check_example(example, &format!("example.{extension}")) {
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

fn check_example(example: &str, name: &str) -> Result<()> {
    let folder = paths::scratch_folder()?;
    let script = folder.path().join(name);
    fs::write(&script, example)?;
    fs::write(script.with_extension("in"), marked_text(example, "//<"))?;
    let output = marked_text(example, "//>");
    if let Some(error) = marked(example, "//C").next() {
        let outcome = process::run(tools::koinec()?.arg("check").arg(script), LIMIT)?;
        return check_failure(&outcome, name, "", error);
    }
    let outcome = Script::new(script).run(Mode::Interpreted)?;
    match marked(example, "//!").next() {
        Some(error) => {
            ensure!(outcome.stderr.starts_with(name), "it did not run: {outcome}");
            check_failure(&outcome, name, &output, error)
        }
        None => outcome.check(0, output.as_bytes()),
    }
}

fn check_failure(
    outcome: &Outcome,
    name: &str,
    output: &str,
    (line, message): (usize, &str),
) -> Result<()> {
    outcome.check(1, output.as_bytes())?;
    let expected = format!("{name}:{line}: {message}");
    let first_error = outcome.stderr.lines().next().unwrap_or_default();
    ensure!(first_error.contains(&expected), "expected `{expected}`, got {outcome}");
    Ok(())
}
