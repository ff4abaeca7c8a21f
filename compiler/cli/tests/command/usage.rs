//! Options, and the status that wrong usage gets.

use crate::sandbox::{Finish, HELLO, KOINEC, Sandbox};
use std::io;
use std::process::Command;

#[test]
fn wrong_usage_exits_with_two() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO), ("a.txt", HELLO), ("empty/notes.txt", "")]);
    for (arguments, words) in [
        ("", "Usage"),
        ("launch a.lua", "launch"),
        ("run", "FILE"),
        ("run --fast a.lua", "--fast"),
        ("emit a.lua", "--to"),
        ("emit a.lua --to cobol", "cobol"),
        ("check a.txt", "--dialect"),
        ("check a.lua --dialect cobol", "cobol"),
        ("check a.lua --encoding morse", "unknown encoding 'morse'"),
        ("check a.lua --include empty", "holds no module"),
        ("build -", "-o"),
    ] {
        sandbox.koinec(arguments).says(2, words);
    }
}

#[test]
fn a_missing_script_is_named() {
    Sandbox::with(&[]).koinec("run absent.lua").says(1, "cannot read absent.lua");
}

#[test]
fn the_dialect_comes_from_the_option_or_the_extension_in_any_case() {
    let sandbox = Sandbox::with(&[("a.txt", HELLO), ("A.LUA", HELLO)]);
    sandbox.koinec("check --dialect lua a.txt").is_silent();
    sandbox.koinec("check A.LUA").is_silent();
}

#[test]
fn version_and_completions_are_printed() {
    let sandbox = Sandbox::with(&[]);
    sandbox.koinec("--version").prints(concat!("koinec ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(sandbox.koinec("completions bash").out.contains("--message-format"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::with(&[("a.lua", HELLO)]);
    for arguments in ["emit a.lua --to ir", "completions zsh", "--help"] {
        let (_, writer) = io::pipe().unwrap();
        sandbox.command(arguments).stdout(writer).finish().is_silent();
    }
}

#[test]
fn colour_needs_a_terminal_and_heeds_no_color() {
    let sandbox = Sandbox::with(&[("a.lua", "x =")]);
    for arguments in ["check a.lua", "check absent.lua", "--unknown"] {
        let on_terminal = || {
            let mut terminal = Command::new("script");
            terminal.args([
                "--quiet",
                "--command",
                &format!("'{KOINEC}' {arguments}"),
                "/dev/null",
            ]);
            sandbox.complete(terminal, "")
        };
        let has_colour = |mut command: Command, no_color: Option<&str>| {
            command.env("TERM", "xterm").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
            command.env_remove("NO_COLOR").envs(no_color.map(|value| ("NO_COLOR", value)));
            let ended = command.finish();
            let shown = ended.out + &ended.err;
            assert!(shown.contains("error"), "{shown}");
            shown.contains('\x1b')
        };
        assert!(has_colour(on_terminal(), None), "{arguments}");
        assert!(!has_colour(on_terminal(), Some("1")), "{arguments}");
        assert!(!has_colour(sandbox.command(arguments), None), "{arguments}");
    }
}
