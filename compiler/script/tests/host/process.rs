//! What can be seen only from outside the process. Each test runs this binary again.

use crate::{eval, lua};
use koinec_script::Function;
use std::io::Write;
use std::process::{Command, Output, Stdio};

fn this_binary() -> Command {
    Command::new(std::env::current_exe().unwrap())
}

#[track_caller]
fn printed(output: Output) -> String {
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{out}{errors}");
    out
}

#[test]
fn the_other_tests_pass_in_the_stress_mode() {
    let mut command = this_binary();
    // A collection at each of millions of levels would take hours.
    command.env("KOINEC_GC_STRESS", "1").args(["--skip", "process::", "--skip", "recursion"]);
    assert!(printed(command.output().unwrap()).contains(" 0 failed"));
}

#[test]
fn a_script_shares_the_standard_streams_with_its_host() {
    let mut command = this_binary();
    command.args(["--ignored", "--nocapture", "process::talk"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"one\ntwo\nthree\n").unwrap();
    let out = printed(child.wait_with_output().unwrap());
    assert!(out.ends_with("host one two\nthree\nlast"), "{out}");
}

#[test]
#[ignore = "the test above runs it"]
fn talk() {
    print!("host ");
    let echo = Function::new(|| println!("{}", std::io::stdin().lines().next().unwrap().unwrap()));
    lua("io.write(io.read(), ' '); (...)(); print(io.read())").call::<()>((echo,)).unwrap();
    eval::<()>("io.stdout:setvbuf('full'); io.write('last')").unwrap();
    Function::new(|| -> () { std::process::exit(0) }).call::<()>(()).unwrap();
}
