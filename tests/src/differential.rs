//! Compares koinec with `lua5.4` on one generated program.

use std::fs;

use anyhow::{Context, Result};

use crate::script::{Mode, Script};
use crate::{generator, paths, tools};

/// Runs the program of `seed` in each mode. A program that fails stays in
/// `TARGET/tmp/differential`, with the expected output beside it as in a conformance case.
pub fn check_seed(seed: u64, modes: &[Mode]) -> Result<()> {
    let path = paths::kept_folder("differential")?.join(format!("seed_{seed}.lua"));
    let expected_path = path.with_extension("out");
    fs::write(&path, generator::program(seed))?;
    let script = Script::new(path.clone()).with_stress_interval(1 + (seed % 7) as u32);

    let expected = script
        .run_with(tools::LUA)
        .and_then(|outcome| outcome.successful())
        .with_context(|| format!("{}: the generator is at fault", path.display()))?;
    fs::write(&expected_path, &expected.stdout)?;
    for &mode in modes {
        script
            .run(mode)
            .and_then(|outcome| outcome.check(0, &expected.stdout))
            .with_context(|| format!("{} ({})", path.display(), mode.name()))?;
    }
    fs::remove_file(path)?;
    Ok(fs::remove_file(expected_path)?)
}
