//! Compiles the support crates with cargo, once for each toolchain and version of their sources.
//!
//! Cargo works in a lasting workshop, so new sources rebuild only the crates that changed. What it
//! makes is copied to an entry that never changes, which builds use without a lock.

use super::cache::{Cache, Shelf};
use super::flags;
use super::toolchain::Toolchain;
use crate::digest::digest;
use crate::error::Context;
use crate::project::Project;
use crate::{Error, Result, support};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

/// Beside each file that cargo made is one with this extension and its checksum.
const CHECKSUM: &str = "checksum";

pub struct Libraries {
    pub folder: PathBuf,
}

impl Libraries {
    pub fn key(toolchain: &Toolchain, launcher: &str) -> String {
        digest((workshop_key(toolchain), support::version_of(launcher)))
    }

    pub fn get(cache: &Cache, toolchain: &Toolchain, launcher: &'static str) -> Result<Libraries> {
        let key = Self::key(toolchain, launcher);
        if let Some(folder) = cache.get(Shelf::LIBRARIES, &key) {
            return Ok(Libraries { folder });
        }
        let progress = progress_bar(support::crates_for(launcher).len());
        let _lock = cache.lock("workshops")?;
        if let Some(folder) = cache.get(Shelf::LIBRARIES, &key) {
            return Ok(Libraries { folder });
        }

        let folder = cache.working_folder(Shelf::WORKSHOPS, &workshop_key(toolchain))?;
        let made = Workshop { folder, toolchain, launcher, progress }.build()?;
        let scratch = cache.scratch()?;
        for library in made.iter().filter(|file| !has_extension(file, "rmeta")) {
            let copy = scratch.path().join(library.file_name().unwrap_or_default());
            fs::copy(library, &copy).cannot("write", &copy)?;
        }
        Ok(Libraries { folder: cache.put(Shelf::LIBRARIES, &key, scratch)? })
    }

    /// The library of the crate called `name`.
    pub fn file_of(&self, name: &str) -> Result<PathBuf> {
        let prefix = format!("lib{name}-");
        let mut files = fs::read_dir(&self.folder).cannot("read", &self.folder)?.flatten();
        let found = files.find(|file| file.file_name().to_string_lossy().starts_with(&prefix));
        found.map(|file| file.path()).ok_or_else(|| {
            Error::Failed(format!("cargo made no library {name}, which is a bug in koinec"))
        })
    }
}

fn workshop_key(toolchain: &Toolchain) -> String {
    let flags = (flags::SHARED, flags::SUPPORT, flags::for_target(&toolchain.target));
    digest((env!("CARGO_PKG_VERSION"), toolchain, flags))
}

/// It shows only on a terminal.
fn progress_bar(crates: usize) -> ProgressBar {
    let layout = "{spinner} Building koinec's runtime, once [{bar:20}] {pos}/{len} {elapsed}";
    let style = ProgressStyle::with_template(layout).unwrap_or(ProgressStyle::default_bar());
    let bar = ProgressBar::new(crates as u64)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

struct Workshop<'a> {
    folder: PathBuf,
    toolchain: &'a Toolchain,
    launcher: &'static str,
    progress: ProgressBar,
}

/// How one run of cargo went.
struct Attempt {
    status: ExitStatus,
    /// Whether cargo had all the sources that it needed.
    began_compiling: bool,
    made: Vec<PathBuf>,
}

impl Workshop<'_> {
    /// Gives the files of the launcher and of every crate under it.
    fn build(&self) -> Result<Vec<PathBuf>> {
        Project::libraries(self.launcher).write(&self.folder)?;
        self.discard_damaged()?;
        let mut attempt = self.run(self.cargo()?.arg("--offline"))?;
        if !attempt.began_compiling {
            attempt = self.run(&mut self.cargo()?)?;
        }
        for file in &attempt.made {
            let checksum = digest(fs::read(file).cannot("read", file)?);
            fs::write(file.with_added_extension(CHECKSUM), checksum)
                .cannot("write beside", file)?;
        }
        if attempt.status.success() { Ok(attempt.made) } else { Err(self.failure(&attempt)) }
    }

    /// Cargo rebuilds a file that is missing, but trusts one that is damaged.
    fn discard_damaged(&self) -> Result<()> {
        let files = fs::read_dir(self.outputs()).into_iter().flatten().flatten();
        for record in files.map(|file| file.path()).filter(|file| has_extension(file, CHECKSUM)) {
            let file = record.with_extension("");
            if let Ok(contents) = fs::read(&file)
                && fs::read_to_string(&record).ok() != Some(digest(contents))
            {
                fs::remove_file(&file).cannot("remove", &file)?;
            }
        }
        Ok(())
    }

    fn cargo(&self) -> Result<Command> {
        let target = &self.toolchain.target;
        let mut cargo = self.toolchain.cargo(&self.folder)?;
        cargo.args(["build", "--release", "--target", target, "--target-dir=target"]);
        cargo.args(["--message-format=json-render-diagnostics", "--color=never"]);
        // These outrank the user's own settings, which are meant for other projects.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags::for_target(target).join("\x1f"));
        cargo.env("CARGO_BUILD_BUILD_DIR", self.folder.join("target"));
        cargo.env("CARGO_INCREMENTAL", "0").env("RUSTC_WORKSPACE_WRAPPER", "");
        for (name, value) in [&[("lto", "false")], flags::SHARED, flags::SUPPORT].concat() {
            let name = name.to_uppercase().replace('-', "_");
            cargo.env(format!("CARGO_PROFILE_RELEASE_{name}"), value);
        }
        Ok(cargo)
    }

    fn run(&self, cargo: &mut Command) -> Result<Attempt> {
        let program = PathBuf::from(cargo.get_program());
        let log = File::create(self.log()).cannot("write", &self.log())?;
        let mut cargo = cargo.stdout(Stdio::piped()).stderr(log).spawn().cannot("run", &program)?;
        let lines = cargo.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        let messages = lines.map_while(|line| line.ok()).flat_map(|line| line.parse::<Value>());

        let (mut began_compiling, mut made) = (false, Vec::new());
        for message in messages {
            began_compiling = true;
            made.extend(library_files(&message));
            let name = message["target"]["name"].as_str().unwrap_or_default().replace('_', "-");
            if support::crates_for(self.launcher).iter().any(|ours| ours.name == name) {
                self.progress.inc(1);
            }
        }
        Ok(Attempt { status: cargo.wait().cannot("run", &program)?, began_compiling, made })
    }

    fn failure(&self, attempt: &Attempt) -> Error {
        let log = fs::read_to_string(self.log()).unwrap_or_default();
        self.toolchain.explain(attempt.status, &log).unwrap_or_else(|| {
            let what = if attempt.began_compiling {
                "cargo cannot build koinec's runtime"
            } else {
                "cargo cannot fetch what koinec's runtime needs; the first build may need the network"
            };
            let errors = log.lines().skip_while(|line| !line.starts_with("error")).take(20);
            let errors = errors.collect::<Vec<_>>().join("\n");
            Error::Failed(format!("{what}\n{errors}\nThe whole log is {}", self.log().display()))
        })
    }

    fn outputs(&self) -> PathBuf {
        self.folder.join("target").join(&self.toolchain.target).join("release/deps")
    }

    fn log(&self) -> PathBuf {
        self.folder.join("cargo.log")
    }
}

/// The files that one of cargo's messages announces, unless they are a build script's.
fn library_files(message: &Value) -> impl Iterator<Item = PathBuf> {
    let files = message["filenames"].as_array();
    let files = files.filter(|_| message["target"]["kind"][0] != "custom-build");
    files.into_iter().flatten().filter_map(Value::as_str).map(PathBuf::from)
}

fn has_extension(file: &Path, wanted: &str) -> bool {
    file.extension().is_some_and(|extension| extension == wanted)
}
