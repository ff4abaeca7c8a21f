//! How errors in scripts are shown.

use crate::sandbox::{Finish, HELLO, Sandbox};
use serde_json::{Value, json};
use std::fs::File;

const BROKEN: &str = "local a = 1\nlocal b = = 2\n";

#[test]
fn every_command_shows_a_syntax_error_with_its_file_and_line() {
    let sandbox = Sandbox::with(&[("bad.lua", BROKEN)]);
    for command in ["check", "run", "build", "emit --to ir", "emit --to rust"] {
        let ended = sandbox.koinec(&format!("{command} bad.lua"));
        ended.says(1, "bad.lua:2: unexpected symbol near '='").says(1, "local b = = 2");
        assert!(ended.out.is_empty() && !ended.err.contains('\x1b'), "{ended:?}");
    }
}

#[test]
fn check_goes_on_after_a_bad_file() {
    let sandbox = Sandbox::with(&[("a.lua", BROKEN), ("b.lua", BROKEN), ("good.lua", HELLO)]);
    sandbox.koinec("check a.lua b.lua good.lua").says(1, "a.lua:2").says(1, "b.lua:2");
}

#[test]
fn json_has_one_object_to_a_line() {
    let sandbox = Sandbox::with(&[("app/main.lua", "require 'bad'"), ("app/bad.lua", BROKEN)]);
    let ended = sandbox.koinec("check --message-format json app/main.lua absent.lua");
    assert_eq!((ended.status, &*ended.err), (Some(1), ""));
    let objects: Vec<Value> = ended.out.lines().map(|line| line.parse().unwrap()).collect();
    let expected = json!({
        "severity": "error", "message": "unexpected symbol near '='", "file": "app/bad.lua",
        "line": 2, "column": 11, "end_line": 2, "end_column": 12, "notes": [],
    });
    assert_eq!(objects[0], expected);
    assert_eq!(objects[1]["file"], "absent.lua");
}

#[test]
fn lines_are_counted_alike_in_every_form_of_file() {
    let utf16 = format!("\u{feff}{BROKEN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [Vec<u8>; 5] = [
        format!("\u{feff}{BROKEN}").into(),
        BROKEN.replace('\n', "\r\n").into(),
        BROKEN.replace('\n', "\r").into(),
        "#!/usr/bin/env lua\nlocal b = = 2".into(),
        utf16,
    ];
    let sandbox = Sandbox::with(&[]);
    for form in forms {
        sandbox.write("bad.lua", form);
        sandbox.koinec("check bad.lua").says(1, "bad.lua:2: unexpected").says(1, "bad.lua:2:11");
    }
}

#[test]
fn an_error_in_a_legacy_encoding_names_the_option() {
    let sandbox = Sandbox::with(&[]);
    // In Shift JIS the second byte of this character is that of a backslash.
    sandbox.write("a.lua", b"\nprint('\x95\x5c')\n");
    sandbox.koinec("check a.lua").says(1, "a.lua:2").says(1, "--encoding");
    sandbox.koinec("check a.lua --encoding shift_jis").is_silent();
    sandbox
        .koinec("check a.lua --encoding euc-jp")
        .says(1, "a.lua:2: the text is not valid EUC-JP");
}

#[test]
fn standard_input_is_called_stdin() {
    let sandbox = Sandbox::with(&[("input", BROKEN)]);
    let input = File::open(sandbox.path("input")).unwrap();
    sandbox.command("check -").stdin(input).finish().says(1, "stdin:2");
}

#[test]
fn check_warns_of_what_must_fail_in_every_dialect() {
    let scripts = [
        ("a.lua", "local count\nprint(count + 1)\n"),
        ("a.rhai", "let flag = true;\nprint(flag - 1);\n"),
        ("a.aardio", "var count = null;\nprint(count * 2);\n"),
        ("a.mnd", "var count;\nprintLn(count * 2);\n"),
        ("a.nls", "set flag true\nconsole.log(flag - 1)\n"),
    ];
    let sandbox = Sandbox::with(&scripts);
    for (name, _) in scripts {
        sandbox.koinec(&format!("check {name}")).says(0, &format!("{name}:2: this always fails"));
    }
    sandbox.koinec("check a.lua").says(0, "'count' is nil here, and cannot be used in arithmetic");
}

#[test]
fn check_is_silent_where_a_test_or_a_metamethod_saves_the_operation() {
    let script =
        "local n\nif n then print(n + 1) end\nprint(setmetatable({}, { __add = print }) + nil)";
    Sandbox::with(&[("a.lua", script)]).koinec("check a.lua").is_silent();
}

#[test]
fn a_misspelt_global_gets_a_suggestion() {
    let sandbox = Sandbox::with(&[("a.lua", "local total = 1\nprint(totla, jit)\n")]);
    let ended = sandbox.koinec("check a.lua");
    ended.says(0, "a.lua:2: nothing sets the global 'totla'").says(0, "did you mean 'total'?");
    assert!(!ended.err.contains("'jit'"), "{ended:?}");
}

#[test]
fn explain_points_at_the_dynamic_line_of_a_loop() {
    let script = "local sum = 0\nfor i = 1, 100 do\n  sum = sum + i / 2\nend\nprint(sum)\n";
    let ended = Sandbox::with(&[("a.lua", script)]).koinec("build --explain a.lua");
    ended.says(0, "a.lua:3: 'sum' is tested for its kind of number each time");
}
