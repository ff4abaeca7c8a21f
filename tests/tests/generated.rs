//! A short differential run, and checks that the generator keeps its promises.

use std::fs;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use koinec_tests::dialect::Reference;
use koinec_tests::script::{Mode, Script};
use koinec_tests::trials::trial;
use koinec_tests::{differential, generator, paths, tools};
use libtest_mimic::Arguments;

/// How many seeds of each dialect run in every mode. The rest are only interpreted.
const NATIVE_SEEDS: &[(Reference, u64)] = &[(Reference::Lua, 4), (Reference::Rhai, 1)];
const SEEDS: u64 = 40;

fn main() -> ExitCode {
    let mut all = vec![trial("generator::programs_are_sound".into(), programs_are_sound)];
    for &(dialect, native_seeds) in NATIVE_SEEDS {
        for seed in 0..SEEDS {
            let (name, modes): (_, &[Mode]) = if seed < native_seeds {
                ("every_mode", &Mode::ALL)
            } else {
                ("interpreted", &Mode::INTERPRETED)
            };
            let name = format!("differential::{}::seed_{seed}::{name}", dialect.extension());
            all.push(trial(name, move || differential::check_seed(dialect, seed, modes)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), all).exit_code()
}

/// `lua5.4` seeds its hashes anew in each run, so two runs expose any reliance on order or address.
fn programs_are_sound() -> Result<()> {
    let folder = paths::scratch_folder()?;
    for seed in 0..100 {
        let (path, program) = (folder.path().join("program.lua"), generator::program(seed));
        ensure!(program == generator::program(seed), "seed {seed} gives two programs");
        fs::write(&path, program)?;
        let script = Script::new(path);
        let first = script.run_with(tools::LUA)?.successful().context(format!("seed {seed}"))?;
        script.run_with(tools::LUA)?.check(0, &first.stdout).context(format!("seed {seed}"))?;
        // An error that escapes a section would leave the rest of that section untested.
        let output = String::from_utf8_lossy(&first.stdout);
        let escaped = output.lines().find(|line| line.starts_with("end\tfalse"));
        ensure!(escaped.is_none(), "seed {seed}: {}", escaped.unwrap_or_default());
    }
    Ok(())
}
