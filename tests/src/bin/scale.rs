//! The scale command: shows how koinec's time and memory grow with the length of a script.
//!
//! A script in `tests/scale` has three paragraphs. The middle one is repeated, each time with
//! another number in place of 1234.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Parser, ValueEnum};
use koinec_tests::cost::{Cost, koinec_without_cached_programs, measured, timed};
use koinec_tests::dialect::DIALECTS;
use koinec_tests::{paths, tools};

const GROWTH: usize = 10;

/// Measures koinec on scripts of two lengths, one ten times the other, and prints a Markdown table.
#[derive(Parser)]
struct Options {
    /// Parts of the names of scripts in tests/scale [default: all]
    filters: Vec<String>,
    /// The lines of the longer script. A table of data gets twice as many
    #[arg(long, default_value_t = 50_000)]
    lines: usize,
    /// What to measure
    #[arg(long, value_delimiter = ',', default_value = "interpret,lua,rust,build")]
    jobs: Vec<Job>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Job {
    Interpret,
    Lua,
    Rust,
    Build,
}

impl Job {
    fn arguments(self) -> &'static str {
        match self {
            Job::Interpret => "run --interpret",
            Job::Lua => "emit --to lua",
            Job::Rust => "emit --to rust",
            Job::Build => "build",
        }
    }

    /// What the job makes must print `expected`.
    fn measure(self, script: &Path, expected: &[u8]) -> Result<Cost> {
        let scratch = paths::scratch_folder()?;
        let output = scratch.path().join("output");
        let mut koinec = koinec_without_cached_programs()?;
        koinec.args(self.arguments().split(' ')).arg(script);
        if !matches!(self, Job::Interpret) {
            koinec.arg("-o").arg(&output);
        }
        let (_, cost) = measured(&koinec)?;
        match self {
            Job::Lua => timed(tools::command(tools::LUA).arg(output))?.0.check(0, expected)?,
            Job::Build => timed(&mut tools::command(output))?.0.check(0, expected)?,
            Job::Interpret | Job::Rust => {}
        }
        Ok(cost)
    }
}

fn main() -> Result<()> {
    let Options { filters, lines, jobs } = Options::parse();
    let mut templates = Vec::new();
    for dialect in DIALECTS {
        templates.extend(paths::files_in(&paths::in_repository("tests/scale"), dialect.extension)?);
    }
    templates.sort();
    templates.retain(|path| filters.is_empty() || filters.iter().any(|it| name(path).contains(it)));

    let headings: Vec<_> = jobs.iter().map(|job| format!("`{}`", job.arguments())).collect();
    println!("| script | {} |\n| --- |{}", headings.join(" | "), " ---: |".repeat(jobs.len()));
    for template in templates {
        let lines = if paths::stem(&template) == "data" { 2 * lines } else { lines };
        let short = costs(&template, lines / GROWTH, &jobs).context(name(&template))?;
        let long = costs(&template, lines, &jobs).context(name(&template))?;
        let cells: Vec<_> = short.iter().zip(&long).map(describe).collect();
        println!("| {} | {} |", name(&template), cells.join(" | "));
    }
    Ok(())
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn costs(template: &Path, lines: usize, jobs: &[Job]) -> Result<Vec<Cost>> {
    let script = lengthened(template, lines)?;
    let (interpreted, _) = timed(tools::koinec()?.args(["run", "--interpret"]).arg(&script))?;
    let measure = |job: &Job| job.measure(&script, &interpreted.stdout).context(job.arguments());
    jobs.iter().map(measure).collect()
}

/// Writes the script to `TARGET/tmp/scale`, where it stays for profiling.
fn lengthened(template: &Path, lines: usize) -> Result<PathBuf> {
    let text = fs::read_to_string(template)?;
    let [head, unit, tail] = text.split("\n\n").collect::<Vec<_>>()[..] else {
        bail!("it must have three paragraphs")
    };
    let copy = |number: usize| unit.replace("1234", &number.to_string()) + "\n";
    let body: String = (1..=lines / unit.lines().count()).map(copy).collect();
    let script = paths::kept_folder("scale")?.join(format!("{lines}_{}", name(template)));
    fs::write(&script, format!("{head}\n{body}{tail}"))?;
    Ok(script)
}

fn describe((short, long): (&Cost, &Cost)) -> String {
    format!(
        "{:.1} s ({:.0}×), {:.0} MB ({:.0}×)",
        long.seconds,
        long.seconds / short.seconds,
        long.peak_megabytes,
        long.peak_megabytes / short.peak_megabytes
    )
}
