//! Finds the Rust toolchain, and explains what to install when a part of it is missing.

use super::cache::Cache;
use crate::digest::{digest, stamp};
use crate::error::Context;
use crate::{Error, Result};
use std::env::{self, consts::EXE_SUFFIX};
use std::path::{self, Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");
/// What rustc, LLVM and the linker say when the system refuses them memory.
const OUT_OF_MEMORY: [&str; 4] = [
    "memory allocation of",
    "LLVM ERROR: out of memory",
    "Cannot allocate memory",
    "failed to spawn",
];

#[derive(Hash)]
pub struct Toolchain {
    rustc: PathBuf,
    /// What `rustc -vV` prints.
    version: String,
    pub target: String,
}

impl Toolchain {
    pub fn find(cache: &Cache, target: Option<&str>) -> Result<Toolchain> {
        let rustc = find_tool("rustc", "RUSTC")?;
        let version = version_of(&rustc, cache)?;
        let field = |name| version.lines().find_map(|line| line.strip_prefix(name)).unwrap_or("");
        let release = field("release: ");
        if major_and_minor(release) < major_and_minor(OLDEST_RUST) {
            return Err(Error::Failed(format!(
                "koinec needs Rust {OLDEST_RUST} or later, but {} is version {release}\n\
                 Update it with `rustup update`.",
                rustc.display()
            )));
        }
        let target = target.unwrap_or(field("host: ")).to_owned();
        Ok(Toolchain { rustc, version, target })
    }

    pub fn rustc(&self, folder: &Path) -> Command {
        tool_in(&self.rustc, folder)
    }

    pub fn cargo(&self, folder: &Path) -> Result<Command> {
        let mut cargo = tool_in(&find_tool("cargo", "CARGO")?, folder);
        cargo.env("RUSTC", &self.rustc);
        Ok(cargo)
    }

    /// The variable in which cargo's users name the target's linker.
    pub fn linker_variable(&self) -> String {
        format!("CARGO_TARGET_{}_LINKER", self.target.to_uppercase().replace(['-', '.'], "_"))
    }

    /// Says what is wrong with the machine, if that is why a tool failed with this log.
    pub fn explain(&self, status: ExitStatus, log: &str) -> Option<Error> {
        let target = &self.target;
        let complaint = |words: &str| log.lines().any(|line| line.contains(words));
        let no_linker =
            |line: &str| line.starts_with("error: linker `") && line.contains("not found");
        let message = if log.lines().any(no_linker) {
            "rustc cannot find a linker\n\
             Install a C toolchain: `apt install build-essential` on Debian and Ubuntu, \
             `dnf install gcc` on Fedora, `xcode-select --install` on macOS."
                .into()
        } else if complaint("target may not be installed") {
            format!(
                "Rust's target {target} is not installed\nAdd it with `rustup target add {target}`."
            )
        } else if complaint("specification for target") {
            let message =
                format!("unknown target {target}: `rustc --print target-list` lists them");
            return Some(Error::Usage(message));
        } else if complaint("file in wrong format") || complaint("is incompatible with elf") {
            let variable = self.linker_variable();
            format!(
                "the linker cannot link for {target}\nInstall one that can, and name it in {variable}."
            )
        } else if complaint("No space left on device") {
            "the disk that holds koinec's cache is full\n`koinec clean` empties the cache.".into()
        } else if OUT_OF_MEMORY.iter().any(|words| complaint(words)) {
            "the Rust compiler ran out of memory or threads\n\
             `koinec run --interpret` needs much less."
                .into()
        } else if status.code().is_none() && !complaint("error: rustc interrupted") {
            format!("the Rust compiler was stopped ({status}), perhaps for lack of memory")
        } else {
            return None;
        };
        Some(Error::Failed(message))
    }
}

/// Tools run inside the cache, where the working directory's rustup overrides do not reach.
fn tool_in(program: &Path, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder).stdin(Stdio::null());
    command
}

fn find_tool(name: &str, variable: &str) -> Result<PathBuf> {
    let named = env::var_os(variable).filter(|value| !value.is_empty());
    let tool = PathBuf::from(named.unwrap_or(format!("{name}{EXE_SUFFIX}").into()));
    let candidates = if tool.components().count() > 1 {
        vec![tool.clone()]
    } else {
        let folders = env::var_os("PATH").unwrap_or_default();
        env::split_paths(&folders).map(|folder| folder.join(&tool)).collect()
    };
    let found = candidates.into_iter().find(|candidate| candidate.is_file());
    found.and_then(|found| path::absolute(found).ok()).ok_or_else(|| {
        Error::Failed(format!(
            "cannot find {}, which koinec needs to build programs\n\
             Install Rust from https://rustup.rs, or use `koinec run --interpret`.",
            tool.display()
        ))
    })
}

/// Starting rustc takes longer than all the rest of a cached run, so its answer is kept for as long
/// as the files and settings that choose the compiler stay the same.
fn version_of(rustc: &Path, cache: &Cache) -> Result<String> {
    let rustup_home = env::var_os("RUSTUP_HOME").map(PathBuf::from);
    let rustup_home = rustup_home.or_else(|| Some(env::home_dir()?.join(".rustup")));
    let rustup_settings = rustup_home.and_then(|home| stamp(&home.join("settings.toml")));
    let choice = digest((rustc, stamp(rustc), env::var_os("RUSTUP_TOOLCHAIN"), rustup_settings));
    let installed = |sysroot: &str| {
        digest((&choice, stamp(&Path::new(sysroot).join(format!("bin/rustc{EXE_SUFFIX}")))))
    };
    if let Some(version) = cache.recall(&choice).and_then(|root| cache.recall(&installed(&root))) {
        return Ok(version);
    }

    let sysroot = ask(rustc, cache, "--print=sysroot")?;
    let version = ask(rustc, cache, "-vV")?;
    cache.remember(&installed(&sysroot), &version)?;
    cache.remember(&choice, &sysroot)?;
    Ok(version)
}

fn ask(rustc: &Path, cache: &Cache, question: &str) -> Result<String> {
    let answer = tool_in(rustc, cache.root()).arg(question).output().cannot("run", rustc)?;
    if !answer.status.success() {
        return Err(Error::Failed(format!(
            "{} does not work. Install Rust from https://rustup.rs.\n{}",
            rustc.display(),
            String::from_utf8_lossy(&answer.stderr).trim_end()
        )));
    }
    Ok(String::from_utf8_lossy(&answer.stdout).trim_end().to_owned())
}

fn major_and_minor(version: &str) -> Vec<u32> {
    version.split('.').take(2).filter_map(|number| number.parse().ok()).collect()
}
