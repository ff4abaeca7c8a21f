//! Turns generated Rust into a native binary, by calling rustc on that one crate.

mod cache;
pub mod flags;
mod libraries;
mod toolchain;

pub use cache::clean;

use crate::digest::{digest, stamp};
use crate::error::Context;
use crate::{Error, Result, STACK_SIZE, support};
use cache::{Cache, Shelf};
use libraries::Libraries;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};
use toolchain::Toolchain;

const SOURCE: &str = "main.rs";
const EXECUTABLE: &str = if cfg!(windows) { "program.exe" } else { "program" };

/// A binary in the cache, which is not emptied while this lives.
pub struct Binary {
    path: PathBuf,
    _cache: Cache,
}

impl Binary {
    pub fn path(&self) -> &Path {
        &self.path
    }
}

pub struct Builder {
    cache: Cache,
    toolchain: Toolchain,
    launcher: &'static str,
    flags: Vec<String>,
}

impl Builder {
    pub fn new(launcher: &'static str, target: Option<&str>) -> Result<Builder> {
        let cache = Cache::open()?;
        let toolchain = Toolchain::find(&cache, target)?;
        let flags = rustc_flags(&toolchain);
        Ok(Builder { cache, toolchain, launcher, flags })
    }

    /// The binary of the Rust that `generate` gives, which must follow from `inputs` alone.
    ///
    /// A binary is kept under its code, so it outlives changes that leave the code the same. A note
    /// leads there from the inputs, so that an unchanged script is not even optimised.
    pub fn binary(self, inputs: &str, generate: impl FnOnce() -> Result<String>) -> Result<Binary> {
        let setup = digest((Libraries::key(&self.toolchain, self.launcher), &self.flags));
        let koinec = env::current_exe().ok().map(|path| (stamp(&path), path));
        let shortcut = digest((&setup, koinec, inputs));
        let known = self.cache.recall(&shortcut);
        let entry = match known.and_then(|key| self.cache.get(Shelf::PROGRAMS, &key)) {
            Some(entry) => entry,
            None => {
                let code = generate()?;
                let key = digest((&setup, &code));
                self.cache.remember(&shortcut, &key)?;
                let built = self.cache.get(Shelf::PROGRAMS, &key);
                built.map_or_else(|| self.compile(&key, &code), Ok)?
            }
        };
        Ok(Binary { path: entry.join(EXECUTABLE), _cache: self.cache })
    }

    fn compile(&self, key: &str, code: &str) -> Result<PathBuf> {
        let libraries = Libraries::get(&self.cache, &self.toolchain, self.launcher)?;
        let scratch = self.cache.scratch()?;
        let source = scratch.path().join(SOURCE);
        fs::write(&source, code).cannot("write", &source)?;
        let mut rustc = self.rustc(scratch.path(), &libraries)?;
        let outcome = rustc.output().cannot("run", rustc.get_program().as_ref())?;
        if !outcome.status.success() {
            return Err(self.failure(key, code, &outcome)?);
        }
        fs::remove_file(&source).cannot("remove", &source)?;
        self.cache.put(Shelf::PROGRAMS, key, scratch)
    }

    fn rustc(&self, folder: &Path, libraries: &Libraries) -> Result<Command> {
        let assignment = |name: &str, path: &Path| {
            OsString::from_iter([name.as_ref(), "=".as_ref(), path.as_os_str()])
        };
        let mut rustc = self.toolchain.rustc(folder);
        rustc.env("RUST_MIN_STACK", STACK_SIZE.to_string());
        rustc.args([SOURCE, "-o", EXECUTABLE, "--edition=2024", "--cap-lints=allow"]);
        rustc.arg("-L").arg(assignment("dependency", &libraries.folder));
        for name in [support::RUNTIME, self.launcher].map(|package| package.replace('-', "_")) {
            rustc.arg("--extern").arg(assignment(&name, &libraries.file_of(&name)?));
        }
        rustc.args(&self.flags);
        Ok(rustc)
    }

    /// Explains why rustc failed, and keeps the evidence unless the machine is at fault.
    fn failure(&self, key: &str, code: &str, outcome: &Output) -> Result<Error> {
        let log = String::from_utf8_lossy(&outcome.stderr);
        if let Some(error) = self.toolchain.explain(outcome.status, &log) {
            return Ok(error);
        }
        let evidence = self.cache.scratch()?;
        for (name, text) in [(SOURCE, code), ("rustc.log", &log)] {
            fs::write(evidence.path().join(name), text).cannot("write to", evidence.path())?;
        }
        let kept = self.cache.put(Shelf::FAILURES, &digest((key, &log)), evidence)?;
        let what = if log.contains("error: linking with") {
            "the linker failed"
        } else {
            "rustc rejected the generated code. This is a bug in koinec, not in the script"
        };
        Ok(Error::Failed(format!(
            "{what}.\nThe code and rustc's messages are in {}",
            kept.display()
        )))
    }
}

/// Of two flags that set the same thing, rustc takes the later.
fn rustc_flags(toolchain: &Toolchain) -> Vec<String> {
    let settings = flags::SHARED.iter().chain(flags::PROGRAM);
    let mut all = vec![format!("--target={}", toolchain.target)];
    all.extend(settings.map(|(name, value)| format!("-C{name}={value}")));
    all.extend(flags::for_target(&toolchain.target).iter().map(|&flag| flag.into()));
    all.extend(env::var(toolchain.linker_variable()).map(|linker| format!("-Clinker={linker}")));
    all.extend(env::var("KOINEC_RUSTFLAGS").unwrap_or_default().split_whitespace().map(Into::into));
    all
}
