//! Compares koinec with a language's own implementation on one generated program.

use std::fs;

use anyhow::{Context, Result};

use crate::dialect::Reference;
use crate::lua_host::LuaHost;
use crate::process::Outcome;
use crate::script::{Mode, Script};
use crate::{generator, paths, rhai_generator};

/// The program that belongs to `seed`.
pub fn program(dialect: Reference, seed: u64) -> String {
    match dialect {
        Reference::Lua => generator::program(seed),
        Reference::Rhai => rhai_generator::program(seed),
    }
}

/// Runs the program of `seed` in each mode, and Lua also as emitted. A program that fails stays in
/// `TARGET/tmp/differential`, with the expected output beside it as in a conformance case.
pub fn check_seed(dialect: Reference, seed: u64, modes: &[Mode]) -> Result<()> {
    let name = format!("{0}_{seed}.{0}", dialect.extension());
    let path = paths::kept_folder("differential")?.join(name);
    let expected_path = path.with_extension("out");
    fs::write(&path, program(dialect, seed))?;
    let script = Script::new(path.clone()).with_stress_interval(1 + (seed % 7) as u32);

    let expected = script
        .run_on_reference()
        .and_then(|outcome| outcome.successful())
        .with_context(|| format!("{}: the generator is at fault", path.display()))?;
    fs::write(&expected_path, &expected.stdout)?;
    for &mode in modes {
        script
            .run(mode)
            .and_then(|outcome| outcome.check(0, &expected.stdout))
            .with_context(|| format!("{} ({})", path.display(), mode.name()))?;
    }
    if dialect == Reference::Lua {
        script
            .run_emitted(LuaHost::LUA54)
            .map(|outcome| Outcome { stdout: without_locals(&outcome.stdout), ..outcome })
            .and_then(|outcome| outcome.check(0, &without_locals(&expected.stdout)))
            .with_context(|| format!("{} (emitted)", path.display()))?;
    }
    fs::remove_file(path)?;
    Ok(fs::remove_file(expected_path)?)
}

/// Drops each ` (local 'name')`, because a host's message may name a temporary of emitted Lua.
fn without_locals(output: &[u8]) -> Vec<u8> {
    let output = String::from_utf8_lossy(output);
    let mut parts = output.split(" (local '");
    let first = parts.next().unwrap_or_default();
    let others = parts.map(|part| part.split_once("')").map_or(part, |(_, rest)| rest));
    [first].into_iter().chain(others).collect::<String>().into_bytes()
}
