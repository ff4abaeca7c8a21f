//! The benchmark command: times koinec's binaries beside each language's own implementation.

mod chart;
mod measure;
mod report;

use std::fs;
use std::path::{self, Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use koinec_tests::dialect::{Dialect, Reference};
use koinec_tests::lua_host::LuaHost;
use koinec_tests::paths;

use measure::{Contender, Program};

/// Times compiled programs beside lua5.4 and LuaJIT, the rhai crate, or koinec's build of the Lua
/// program of the same name, and prints a Markdown table.
#[derive(Parser)]
struct Options {
    /// Names from samples/bench, scripts, or folders of them [default: samples/bench]
    programs: Vec<PathBuf>,
    /// The language of the programs
    #[arg(long, default_value = "lua", value_parser = Dialect::named)]
    dialect: Dialect,
    /// How often to run each program; the best run counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Also time `koinec run --interpret`
    #[arg(long)]
    interpret: bool,
    /// Also time the programs as emitted Lua, on lua5.4 and LuaJIT
    #[arg(long)]
    emitted: bool,
    /// Draw the speed-ups as a bar chart
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
}

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    ensure!(
        !cfg!(debug_assertions) || std::env::var_os("KOINEC").is_some(),
        "use `cargo run --release`, or name the koinec to measure in KOINEC"
    );
    let (dialect, reference) = (options.dialect, Contender::references(options.dialect)[0].name());
    let files = find_programs(dialect.extension, &options.programs)?;
    let mut contenders = vec![Contender::Native];
    contenders.extend((dialect.reference == Some(Reference::Lua)).then_some(Contender::LuaJit));
    contenders.extend(options.interpret.then_some(Contender::Interpreter));
    let hosts = [LuaHost::LUA54, LuaHost::JIT].into_iter().filter(|_| options.emitted);
    contenders.extend(hosts.map(Contender::Emitted));

    // This comes first because it fills the cache, so no later build includes the runtime's.
    let hello = measure::hello_world(dialect, &contenders).context("hello world")?;
    let mut rows = Vec::new();
    for file in &files {
        eprintln!("{}", paths::stem(file));
        match Program::build(file).and_then(|program| program.race(&contenders, options.runs)) {
            Ok(row) => rows.push(row),
            Err(error) => eprintln!("error: {}: {error:#}", file.display()),
        }
    }

    println!("{}\n{}", report::table(reference, &rows, &contenders), report::hello_world(&hello));
    if let Some(chart) = &options.chart {
        fs::write(chart, chart::draw(reference, &rows, &contenders))
            .with_context(|| format!("cannot write {}", chart.display()))?;
    }
    if rows.len() < files.len() {
        println!(
            "\n{} of {} programs failed and are left out.",
            files.len() - rows.len(),
            files.len()
        );
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}

fn find_programs(extension: &str, wanted: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let samples = paths::in_repository("samples/bench");
    if wanted.is_empty() {
        return paths::files_in(&samples, extension);
    }
    let find = |name: &Path| {
        if name.is_dir() {
            return paths::files_in(&path::absolute(name)?, extension);
        }
        let candidates = [path::absolute(name)?, samples.join(name).with_extension(extension)];
        let file = candidates.into_iter().find(|file| file.is_file());
        Ok(vec![
            file.with_context(|| format!("there is no .{extension} program {}", name.display()))?,
        ])
    };
    Ok(wanted.iter().map(|name| find(name)).collect::<Result<Vec<_>>>()?.concat())
}
