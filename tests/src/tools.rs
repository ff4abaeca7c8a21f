//! Commands for koinec and the languages' own implementations, cut off from the caller's Lua settings.

use std::env;
use std::ffi::OsStr;
use std::path::{self, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use anyhow::{Result, anyhow, ensure};

use crate::paths;

/// The interpreter that defines what a Lua program prints.
pub const LUA: &str = "lua5.4";

/// A `LUA_PATH` that finds Debian's libraries, some of which are packaged only for older versions.
pub const DEBIAN_LUA_PATH: &str = "./?.lua;./?/init.lua;\
    /usr/share/lua/5.4/?.lua;/usr/share/lua/5.4/?/init.lua;\
    /usr/share/lua/5.3/?.lua;/usr/share/lua/5.2/?.lua;/usr/share/lua/5.1/?.lua";

/// The variable that makes a running program collect at every Nth chance.
pub const GC_STRESS: &str = "KOINEC_GC_STRESS";

/// A command with no input and none of the variables that change how a script runs.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    for name in ["LUA_PATH", "LUA_PATH_5_4", "LUA_INIT", "LUA_INIT_5_4", GC_STRESS] {
        command.env_remove(name);
    }
    command.stdin(Stdio::null());
    command
}

/// The koinec under test: `$KOINEC`, or else the workspace's, built in this program's own profile.
pub fn koinec() -> Result<Command> {
    static PROGRAM: OnceLock<Result<PathBuf>> = OnceLock::new();
    let program = PROGRAM.get_or_init(|| match env::var_os("KOINEC") {
        Some(path) => Ok(path::absolute(path)?),
        None => build_koinec(),
    });
    let mut koinec = command(program.as_ref().map_err(|error| anyhow!("{error:#}"))?);
    koinec.env("KOINEC_CACHE_DIR", paths::kept_folder("koinec-cache")?);
    Ok(koinec)
}

fn build_koinec() -> Result<PathBuf> {
    let profile = if cfg!(debug_assertions) { "dev" } else { "release" };
    Ok(cargo_build(&["--package", "koinec"], profile)?.join("koinec"))
}

/// The runner of the `rhai` crate: `$RHAI`, or else the workspace's. An optimised program, such as
/// the benchmark command, gets the fastest build.
pub fn rhai() -> Result<Command> {
    static PROGRAM: OnceLock<Result<PathBuf>> = OnceLock::new();
    let program = PROGRAM.get_or_init(|| match env::var_os("RHAI") {
        Some(path) => Ok(path::absolute(path)?),
        None => build_rhai(),
    });
    Ok(command(program.as_ref().map_err(|error| anyhow!("{error:#}"))?))
}

fn build_rhai() -> Result<PathBuf> {
    let profile = if cfg!(debug_assertions) { "dev" } else { "fastest" };
    let runner = ["--package", "koinec-rhai-engine", "--example", "rhai"];
    Ok(cargo_build(&runner, profile)?.join("examples/rhai"))
}

/// Returns the folder of the profile.
fn cargo_build(selection: &[&str], profile: &str) -> Result<PathBuf> {
    let target = paths::target()?;
    let status = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--profile", profile, "--target-dir"])
        .arg(&target)
        .args(selection)
        .current_dir(paths::in_repository(""))
        .status()?;
    ensure!(status.success(), "cargo cannot build {}", selection.join(" "));
    Ok(target.join(if profile == "dev" { "debug" } else { profile }))
}
