//! One script, and the ways to run it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use tempfile::TempDir;

use crate::dialect::Dialect;
use crate::lua_host::LuaHost;
use crate::process::{self, Outcome};
use crate::{paths, tools};

/// The first build also compiles the runtime.
const BUILD_LIMIT: Duration = Duration::from_secs(900);
const RUN_LIMIT: Duration = Duration::from_secs(90);
const BINARY: &str = "program";

/// How koinec runs a script. Under stress the collector runs at every Nth chance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Native,
    NativeStress,
    Interpreted,
    InterpretedStress,
}

impl Mode {
    pub const ALL: [Self; 4] =
        [Self::Native, Self::NativeStress, Self::Interpreted, Self::InterpretedStress];
    pub const INTERPRETED: [Self; 2] = [Self::Interpreted, Self::InterpretedStress];

    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::NativeStress => "native_stress",
            Self::Interpreted => "interpreted",
            Self::InterpretedStress => "interpreted_stress",
        }
    }
}

/// A script that runs in its own folder. Its binary is built once, when first needed.
pub struct Script {
    path: PathBuf,
    arguments: Vec<String>,
    input: Option<PathBuf>,
    stress_interval: u32,
    uses_debian_libraries: bool,
    build: OnceLock<Result<Build>>,
}

struct Build {
    folder: TempDir,
    outcome: Outcome,
}

impl Script {
    /// `NAME.in` beside the script, if there is one, is its standard input.
    pub fn new(path: PathBuf) -> Self {
        Self {
            input: Some(path.with_extension("in")).filter(|input| input.exists()),
            path,
            arguments: Vec::new(),
            stress_interval: 1,
            uses_debian_libraries: false,
            build: OnceLock::new(),
        }
    }

    pub fn with_arguments(self, arguments: &[&str]) -> Self {
        Self { arguments: arguments.iter().map(|&argument| argument.into()).collect(), ..self }
    }

    pub fn with_stress_interval(self, stress_interval: u32) -> Self {
        Self { stress_interval, ..self }
    }

    /// Gives `LUA_PATH` to the compiler and the interpreters. The binary has to do without it,
    /// and runs alone in an empty folder.
    pub fn with_debian_libraries(self) -> Self {
        Self { uses_debian_libraries: true, ..self }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Runs the script with another implementation of its language.
    pub fn run_with(&self, interpreter: &str) -> Result<Outcome> {
        self.execute(self.name_source(&mut tools::command(interpreter)))
    }

    /// Runs the script with the implementation that defines its language.
    pub fn run_on_reference(&self) -> Result<Outcome> {
        let reference = Dialect::of(&self.path)?.reference.context("there is no reference")?;
        self.execute(self.name_source(&mut reference.command()?))
    }

    /// Runs the script with koinec. If it does not compile, the outcome is the compiler's.
    pub fn run(&self, mode: Mode) -> Result<Outcome> {
        let stress = matches!(mode, Mode::NativeStress | Mode::InterpretedStress)
            .then(|| (tools::GC_STRESS, self.stress_interval.to_string()));
        if Mode::INTERPRETED.contains(&mode) {
            let mut koinec = tools::koinec()?;
            return self
                .execute(self.name_source(koinec.args(["run", "--interpret"]).envs(stress)));
        }
        let build = self.build.get_or_init(|| self.build());
        let build = build.as_ref().map_err(|error| anyhow!("{error:#}"))?;
        if !build.outcome.status.success() {
            return Ok(build.outcome.clone());
        }
        let folder = if self.uses_debian_libraries { build.folder.path() } else { self.folder() };
        self.execute(
            tools::command(build.folder.path().join(BINARY)).current_dir(folder).envs(stress),
        )
    }

    /// Emits the script as Lua, and runs that. If it does not compile, the outcome is the compiler's.
    pub fn run_emitted(&self, host: LuaHost) -> Result<Outcome> {
        let folder = paths::scratch_folder()?;
        let emitted = folder.path().join("emitted.lua");
        let mut koinec = tools::koinec()?;
        self.name_source(koinec.args(host.emit_arguments())).arg("-o").arg(&emitted);
        let outcome = process::run(&mut koinec, RUN_LIMIT)?;
        if !outcome.status.success() {
            return Ok(outcome);
        }
        self.execute(host.command().arg(emitted).current_dir(self.folder()))
    }

    fn build(&self) -> Result<Build> {
        let (output, folder) = (paths::scratch_folder()?, paths::scratch_folder()?);
        let binary = output.path().join(BINARY);
        let mut koinec = tools::koinec()?;
        self.name_source(koinec.arg("build")).arg("-o").arg(&binary);
        let outcome = process::run(&mut koinec, BUILD_LIMIT)?;
        if outcome.status.success() {
            // Moved away, the binary cannot lean on anything that the build left beside it.
            fs::rename(binary, folder.path().join(BINARY))?;
        }
        Ok(Build { folder, outcome })
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("."))
    }

    /// The script goes by its bare file name, so messages are the same on every machine.
    fn name_source<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        if self.uses_debian_libraries {
            command.env("LUA_PATH", tools::DEBIAN_LUA_PATH);
        }
        command.current_dir(self.folder()).args(self.path.file_name())
    }

    fn execute(&self, command: &mut Command) -> Result<Outcome> {
        if let Some(input) = &self.input {
            command.stdin(File::open(input)?);
        }
        process::run(command.args(&self.arguments), RUN_LIMIT)
    }
}
