//! What `run` passes to a script, and what it passes back.

use crate::sandbox::{Finish, Sandbox};
use std::fs::File;

#[test]
fn all_that_follows_the_file_goes_to_the_script() {
    let sandbox = Sandbox::with(&[("echo.lua", "print(arg[0], ...)")]);
    sandbox.koinec("run -I . echo.lua --help -I x -- -").prints("echo.lua\t--help\t-I\tx\t--\t-\n");
    sandbox.koinec("run echo.lua -- a").prints("echo.lua\t--\ta\n");
}

#[test]
fn the_status_and_standard_error_are_the_scripts_own() {
    let script = "local function never() require 'absent' end os.exit(7)";
    let ended = Sandbox::with(&[("a.lua", script)]).koinec("run a.lua");
    assert_eq!((ended.status, &*ended.err), (Some(7), ""));
}

#[test]
fn a_script_can_come_from_standard_input_and_keeps_its_bytes() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("input", b"print(('\xd6\xd0'):byte(1, -1))");
    let input = || File::open(sandbox.path("input")).unwrap();
    sandbox.command("run -").stdin(input()).finish().prints("214\t208\n");
    sandbox.command("run --encoding gbk -").stdin(input()).finish().prints("228\t184\t173\n");
}

#[test]
fn a_changed_module_is_noticed() {
    let sandbox = Sandbox::with(&[("main.lua", "print((require 'm'))")]);
    for value in ["1", "2", "1"] {
        sandbox.write("m.lua", format!("return {value}"));
        sandbox.koinec("run main.lua").prints(&format!("{value}\n"));
    }
}

#[test]
fn a_very_long_chunk_keeps_its_variables_and_its_error_levels() {
    let steps = "total.sum = total.sum + step\n".repeat(600);
    let script = format!(
        "local total, step = {{ sum = 0 }}, 1\n{steps}step = 2\n{steps}\
         local function blame(level) error('here', level) end\n\
         print(total.sum, select(2, pcall(blame, 3)), select(2, pcall(blame, 4)))\n{steps}"
    );
    Sandbox::with(&[("a.lua", &script)])
        .koinec("run a.lua")
        .prints("1800\ta.lua:1204: here\there\n");
}

#[test]
fn assignments_in_a_very_long_chunk_reach_later_code_and_closures() {
    let steps =
        "count = count + 1 seen = seen + 2 last, mixed = { count }, count / 2\n".repeat(200);
    let script = format!(
        "local count, seen, last, mixed = 0, 0, nil, 'text'\n\
         local function peek() return seen end\n\
         for round = 1, 3 do\n{steps}if round == 2 then break end\n{steps}end\n\
         collectgarbage() print(count, peek(), last[1], mixed)\n{steps}print(count .. last)"
    );
    let ended = Sandbox::with(&[("a.lua", &script)]).koinec("run a.lua");
    assert_eq!(ended.out, "600\t1200\t600\t300.0\n");
    ended.says(1, "a.lua:607: attempt to concatenate a table value (local 'last')");
}
