//! The examples in `tests/aardio`, scripts as Windows editors save them, and the command line.

use std::fs;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use koinec_tests::{examples, paths, process, tools, trials};
use libtest_mimic::Arguments;

const SCRIPT: &str = "var 名 = \"中\r\n\";\r\nprint(#名, string.trim(名));\r\n";

fn main() -> Result<ExitCode> {
    let utf16 = SCRIPT.encode_utf16().flat_map(u16::to_le_bytes);
    let gbk = b"var \xc3\xfb = \"\xd6\xd0\r\n\";\r\nprint(#\xc3\xfb, string.trim(\xc3\xfb));\r\n";
    let mut all = examples::trials("aardio")?;
    for (name, bytes, options) in [
        ("utf8_with_mark", format!("\u{feff}{SCRIPT}").into_bytes(), &[][..]),
        ("utf16_with_mark", [0xff, 0xfe].into_iter().chain(utf16).collect(), &[]),
        ("gbk", gbk.to_vec(), &["--encoding", "gbk"]),
    ] {
        all.push(trials::trial(format!("encodings::{name}"), move || {
            run(&bytes, options, &[], "4\t中\n")
        }));
    }
    all.push(trials::trial("command_line".into(), read_command_line));
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn read_command_line() -> Result<()> {
    let script = b"print(#_ARGV, _ARGV.size, _ARGV.v, _ARGV.out, _ARGV.q, _ARGV.x, _CMDLINE)";
    let words = ["x", "--size=3", "-v", "-out", "a b", "/q"];
    run(script, &[], &words, "6\t3\t\ta b\t\tnull\tx --size=3 -v -out \"a b\" /q\n")
}

fn run(bytes: &[u8], options: &[&str], words: &[&str], expected: &str) -> Result<()> {
    let folder = paths::scratch_folder()?;
    let script = folder.path().join("saved.aardio");
    fs::write(&script, bytes)?;
    let mut run = tools::koinec()?;
    run.args(["run", "--interpret"]).args(options).arg(script).args(words);
    process::run(&mut run, Duration::from_secs(90))?.check(0, expected.as_bytes())
}
