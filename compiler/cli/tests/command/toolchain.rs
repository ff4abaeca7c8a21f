//! What is said when the Rust toolchain is incomplete or fails.

use crate::sandbox::{Finish, HELLO, KOINEC, Sandbox};
use std::fs;
use std::path::Path;
use std::process::Command;

#[test]
fn a_missing_rustc_gets_install_instructions() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let without_rust =
        |arguments| sandbox.command(arguments).env("PATH", "").env_remove("RUSTC").finish();
    without_rust("build a.lua").says(1, "cannot find rustc").says(1, "https://rustup.rs");
    without_rust("check a.lua").is_silent();
    without_rust("emit a.lua --to rust").is_silent();
}

#[test]
fn a_missing_cargo_gets_install_instructions() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let mut build = sandbox.command("build a.lua");
    build.env("CARGO", "absent/cargo").env("KOINEC_CACHE_DIR", "cache");
    build.finish().says(1, "cannot find absent/cargo").says(1, "https://rustup.rs");
}

#[test]
fn an_old_rustc_is_refused() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let rustc = sandbox.write_shell_script("rustc", "echo 'release: 1.63.0'");
    sandbox.command("build a.lua").env("RUSTC", rustc).finish().says(1, "rustup update");
}

#[test]
fn another_toolchain_uses_nothing_that_the_last_one_built() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    sandbox.koinec("run a.lua").prints("hello\n");
    let without_cargo = || {
        let mut run = sandbox.command("run a.lua");
        run.env("CARGO", "absent/cargo");
        run
    };
    without_cargo().finish().prints("hello\n");
    let newer =
        sandbox.write_shell_script("newer", "rustc \"$@\" | sed 's/^release: 1/release: 2/'");
    without_cargo().env("RUSTC", newer).finish().says(1, "cannot find absent/cargo");
}

/// Each other koinec is this one with a text changed, installed in the same place.
#[test]
fn another_koinec_uses_nothing_that_the_last_one_built() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let run_changed = |old: &str, new: &str| {
        let mut shell = Command::new("sh");
        let install = format!("LC_ALL=C sed 's/{old}/{new}/g' '{KOINEC}' >koinec; chmod +x koinec");
        shell.args(["-c", &format!("{install}; exec ./koinec run a.lua")]);
        sandbox.complete(shell, "").env("CARGO", "absent/cargo").finish()
    };
    sandbox.koinec("run a.lua").prints("hello\n");
    run_changed("ALLOCATOR", "ALLOCATOR").prints("hello\n");
    run_changed("global_allocator", "global_alligator")
        .says(1, "rustc rejected the generated code");
    let version = env!("CARGO_PKG_VERSION");
    let later = version.replace(|digit: char| digit.is_ascii_digit(), "9");
    run_changed(&version.replace('.', "[.]"), &later).says(1, "cannot find absent/cargo");
}

#[test]
fn a_missing_linker_gets_install_instructions() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let ended = sandbox.command("build a.lua").env("KOINEC_RUSTFLAGS", "-C linker=absent").finish();
    ended.says(1, "cannot find a linker").says(1, "build-essential");
}

#[test]
fn a_missing_or_unknown_target_is_explained() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let rare = "s390x-unknown-linux-gnu";
    let ended = sandbox.koinec(&format!("build a.lua --target {rare}"));
    ended.says(1, &format!("rustup target add {rare}"));
    sandbox.koinec("build a.lua --target abacus").says(2, "unknown target abacus");
}

#[test]
fn a_lack_of_memory_is_not_blamed_on_the_code() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let linker = "echo 'ld: Cannot allocate memory' >&2; exit 1";
    let flag = format!("-Clinker={}", sandbox.write_shell_script("starved", linker).display());
    let ended = sandbox.command("build a.lua").env("KOINEC_RUSTFLAGS", flag).finish();
    ended.says(1, "ran out of memory").says(1, "--interpret");
}

#[test]
fn rejected_code_is_called_a_bug_and_the_earlier_output_stays() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO), ("a", "an earlier build")]);
    let ended = sandbox.command("build a.lua").env("KOINEC_RUSTFLAGS", "-C opt-level=9").finish();
    ended.says(1, "a bug in koinec");
    let details = Path::new(ended.err.trim_end().rsplit_once(" are in ").unwrap().1);
    assert!(fs::read_to_string(details.join("rustc.log")).unwrap().contains("optimization level"));
    assert!(fs::read_to_string(details.join("main.rs")).unwrap().contains("fn main"));
    assert_eq!(sandbox.read("a"), "an earlier build");
}
