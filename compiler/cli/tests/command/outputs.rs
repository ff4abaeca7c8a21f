//! What `build` and `emit` write, and what they leave alone.

use crate::sandbox::{Finish, HELLO, Sandbox};
use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

#[test]
fn a_binary_is_named_after_its_script_and_stands_alone() {
    let sandbox = Sandbox::with(&[("app/你 好.lua", HELLO), ("你 好", "an earlier build")]);
    sandbox.command("build").arg("app/你 好.lua").finish().is_silent();
    sandbox.run_elsewhere("你 好").prints("hello\n");
}

#[test]
fn no_source_is_overwritten() {
    let files = [("script", "require 'm'"), ("m.lua", "return 1"), ("other.lua", HELLO)];
    let sandbox = Sandbox::with(&files);
    symlink("script", sandbox.path("link")).unwrap();
    sandbox.koinec("build --dialect lua script").says(2, "is a source file");
    for command in ["build", "emit --to ir", "emit --to rust"] {
        for output in ["./script", "link", "m.lua", "other.lua"] {
            let ended = sandbox.koinec(&format!("{command} --dialect lua script -o {output}"));
            ended.says(2, "will not overwrite");
        }
    }
    files.iter().for_each(|(name, text)| assert_eq!(sandbox.read(name), *text));
}

#[test]
fn an_impossible_destination_is_refused_before_building() {
    let sandbox = Sandbox::with(&[("app.lua", HELLO), ("app/kept", "")]);
    sandbox.koinec("build app.lua").says(2, "app is a folder");
    sandbox.koinec("build app.lua -o absent/app").says(2, "no existing folder");
}

#[test]
fn a_failed_build_leaves_the_earlier_output() {
    let sandbox = Sandbox::with(&[("bad.lua", "x ="), ("bad", "an earlier build")]);
    sandbox.koinec("build bad.lua").says(1, "bad.lua:1");
    assert_eq!(sandbox.read("bad"), "an earlier build");
}

#[test]
fn a_full_disk_leaves_the_earlier_output_and_the_next_build_works() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    let without_room =
        || sandbox.command_after("trap '' XFSZ; ulimit -f 8", "build a.lua").finish();
    sandbox.koinec("build a.lua").is_silent();
    without_room().says(1, "cannot write a");
    sandbox.write("a.lua", format!("print('{}' and 'changed')", sandbox.path("").display()));
    assert_eq!(without_room().status, Some(1));
    sandbox.run_elsewhere("a").prints("hello\n");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);

    sandbox.koinec("build a.lua").is_silent();
    sandbox.run_elsewhere("a").prints("changed\n");
}

#[test]
fn a_killed_build_leaves_the_earlier_output_and_the_next_build_works() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO), ("a", "an earlier build")]);
    // The first time, the linker kills the build's own process group once it has written a binary.
    let once = format!(
        "cc \"$@\" && if mkdir '{}' 2>&-; then kill -KILL 0; fi",
        sandbox.path("killed").display()
    );
    let linker = sandbox.write_shell_script("linker", &once);
    let build = || {
        let flags = format!("-Clinker={}", linker.display());
        sandbox.command("build a.lua").env("KOINEC_RUSTFLAGS", flags).process_group(0).finish()
    };
    assert_eq!(build().status, None);
    assert_eq!(sandbox.read("a"), "an earlier build");
    build().is_silent();
    sandbox.run_elsewhere("a").prints("hello\n");
}

#[test]
fn ir_goes_to_a_file_or_to_standard_output() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    sandbox.koinec("emit a.lua --to ir -o a.ir").is_silent();
    assert!(sandbox.read("a.ir").contains("hello"));
    sandbox.koinec("emit a.lua --to ir").prints(&sandbox.read("a.ir"));
}

#[test]
fn a_project_replaces_only_what_koinec_wrote() {
    let sandbox = Sandbox::with(&[
        ("a.lua", HELLO),
        ("theirs/src/main.rs", "theirs"),
        ("ours/notes", "kept"),
    ]);
    sandbox.koinec("emit a.lua --to rust -o theirs").says(2, "not from koinec");
    assert_eq!(sandbox.read("theirs/src/main.rs"), "theirs");

    let stale = "ours/support/koinec-runtime/src/from_an_older_version.rs";
    sandbox.koinec("emit a.lua --to rust -o ours").is_silent();
    sandbox.write(stale, "");
    sandbox.koinec("emit a.lua --to rust -o ours").is_silent();
    assert_eq!(sandbox.read("ours/notes"), "kept");
    assert!(!sandbox.path(stale).exists());
}

#[test]
fn an_emitted_project_builds_by_itself() {
    let sandbox = Sandbox::with(&[("greet.lua", HELLO)]);
    sandbox.koinec("emit greet.lua --to rust").is_silent();
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["run", "--release", "--quiet", "--offline"])
        .current_dir(sandbox.path("greet-rust"));
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted"));
    cargo.finish().prints("hello\n");
}

#[test]
fn an_emitted_library_serves_another_crate() {
    let manifest = "[package]\nname = 'user'\nedition = '2021'\n\
        [dependencies]\nscale = { path = 'scale-rust' }\n[workspace]";
    let main = "#![deny(warnings)]
        fn main() {
            let scale: scale::koinec_script::Function = scale::run(6, \"cm\").unwrap();
            println!(\"{}\", scale.call::<String>((7,)).unwrap());
        }";
    let script = "return function(n) return n * factor .. type end";
    let sandbox =
        Sandbox::with(&[("scale.lua", script), ("Cargo.toml", manifest), ("src/main.rs", main)]);
    sandbox.koinec("emit scale.lua --to ir --lib").says(2, "--lib needs --to rust");
    sandbox.koinec("emit scale.lua --to rust --lib --parameter a-b").says(2, "'a-b' cannot name");
    sandbox
        .koinec("emit scale.lua --to rust --lib --parameter factor --parameter type")
        .is_silent();
    sandbox.write("Cargo.lock", sandbox.read("scale-rust/Cargo.lock"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline"]).current_dir(sandbox.path(""));
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("emitted"));
    cargo.finish().prints("42cm\n");
}
