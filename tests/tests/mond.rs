//! Each rule of Mond on a small example, and random sequences against plain functions.

use std::fs;
use std::process::ExitCode;

use anyhow::Result;
use fastrand::Rng;
use koinec_tests::script::{Mode, Script};
use koinec_tests::{examples, paths, trials};
use libtest_mimic::Arguments;

const BODIES: u64 = 150;

/// Runs a body as a sequence and as a function that calls `send` where the sequence yields.
const PRELUDE: &str = r#"
fun compare(sequence, plain) {
    var expected = "", actual = "", count = 0;
    const closures = [];
    fun leftovers() {
        var text = "";
        foreach (var closure in closures) text += " " + closure();
        closures.clear();
        return text;
    }
    const result = plain(closures, value -> { expected += value + " "; return ++count; });
    expected += result + leftovers();
    const run = sequence(closures);
    for (count = 0; run.moveNext(count); count++) actual += run.current + " ";
    actual += run.current + leftovers();
    printLn(actual == expected ? "same" : actual + " is not " + expected);
}
"#;

fn main() -> Result<ExitCode> {
    let mut all = examples::trials("mond")?;
    all.push(trials::trial("sequences::resume_as_calls_return".into(), compare_sequences));
    Ok(libtest_mimic::run(&Arguments::from_args(), all).exit_code())
}

fn compare_sequences() -> Result<()> {
    let mut program = PRELUDE.to_owned();
    for seed in 0..BODIES {
        let body = Generator { random: Rng::with_seed(seed), names: 1 }.block(3, false);
        let plain = body.replace("yield", "send");
        program += &format!("compare(seq (kept) {{ var v0 = 1; {body} }},\n");
        program += &format!("    fun (kept, send) {{ var v0 = 1; {plain} }});\n");
    }
    let folder = paths::scratch_folder()?;
    let script = folder.path().join("sequences.mnd");
    fs::write(&script, program)?;
    Script::new(script)
        .run(Mode::Interpreted)?
        .check(0, "same\n".repeat(BODIES as usize).as_bytes())
}

struct Generator {
    random: Rng,
    /// The variables in scope are `v0`, `v1` and so on.
    names: usize,
}

impl Generator {
    fn variable(&mut self) -> String {
        format!("v{}", self.random.usize(..self.names))
    }

    fn value(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else { return self.variable() };
        let (a, b, c) = (self.value(inner), self.value(inner), self.value(0));
        match self.random.u8(..8) {
            0 | 1 => format!("(yield({a}))"),
            2 => format!("({a} + {b})"),
            3 => format!("({a} % 2 == 0 ? {b} : {c})"),
            4 => format!("({a} % 3 == 0 && {b} || {c})"),
            5 => format!("[{a}, {b}][{c} % 2]"),
            6 => format!("({c} = {a} % 100)"),
            _ => format!("(({a} % 2) switch {{ 0 -> {b}, _ -> {c} }})"),
        }
    }

    fn block(&mut self, depth: u32, in_loop: bool) -> String {
        let outer = self.names;
        let text = (0..self.random.u8(2..5)).map(|_| self.statement(depth, in_loop)).collect();
        self.names = outer;
        text
    }

    fn statement(&mut self, depth: u32, in_loop: bool) -> String {
        let (value, old, new) = (self.value(2), self.variable(), format!("v{}", self.names));
        let kind = self.random.u8(..11);
        let mut nested = |declared: usize, in_loop: bool| {
            self.names += declared;
            let body = depth.checked_sub(1).map(|inner| self.block(inner, in_loop));
            self.names -= declared;
            body.unwrap_or_default()
        };
        match kind {
            0 => format!(
                "if ({value} % 2 == 0) {{ {} }} else {{ {} }}",
                nested(0, in_loop),
                nested(0, in_loop)
            ),
            1 => format!(
                "for (var i{depth} = 0; i{depth} < 2; i{depth}++) {{ {} }}",
                nested(0, true)
            ),
            2 | 3 => format!("foreach (var {new} in [{value}, 2]) {{ {} }}", nested(1, true)),
            4 => format!(
                "switch ({value} % 2) {{ case 0: {} default: {} }}",
                nested(0, in_loop),
                nested(0, in_loop)
            ),
            5 if in_loop => {
                format!("if ({value} % 3 == 0) continue; else if ({old} % 5 == 0) break;")
            }
            5 => format!("if ({value} % 7 == 0) return {old};"),
            6 => format!("kept.add(() -> {old}++);"),
            7 => format!("yield({value});"),
            _ => {
                self.names += 1;
                format!("var {new} = {value};")
            }
        }
    }
}
