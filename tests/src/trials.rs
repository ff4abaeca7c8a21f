//! Makes one named test of each script and mode.

use std::sync::Arc;

use anyhow::Result;
use libtest_mimic::Trial;

use crate::paths;
use crate::process::Outcome;
use crate::script::{Mode, Script};

/// Judges one run of a script.
pub type Check = fn(&Script, &Outcome) -> Result<()>;

/// Tests named `GROUP::SCRIPT::MODE`. They are ordered by mode, so that no thread waits for the
/// binary that its neighbour is building.
pub fn in_every_mode(group: &str, scripts: Vec<Script>, check: Check) -> Vec<Trial> {
    let scripts: Vec<_> = scripts.into_iter().map(Arc::new).collect();
    let mut trials = Vec::new();
    for mode in Mode::ALL {
        for script in &scripts {
            let script = Arc::clone(script);
            let name = format!("{group}::{}::{}", paths::stem(script.path()), mode.name());
            trials.push(trial(name, move || check(&script, &script.run(mode)?)));
        }
    }
    trials
}

/// A test that reports its error with all its causes.
pub fn trial(name: String, body: impl FnOnce() -> Result<()> + Send + 'static) -> Trial {
    Trial::test(name, || body().map_err(|error| format!("{error:#}").into()))
}
