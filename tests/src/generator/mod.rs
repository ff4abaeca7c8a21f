//! Generates valid, terminating Lua programs whose output the language fixes.
//!
//! A program is a prelude and independent sections, since a build costs far more than a run. Each
//! section is a scenario aimed at one assumption of an optimiser, with random code in its gaps.
//! Scenarios, statements and expressions are all templates: `expander` describes their holes.
//!
//! Templates stay clear of what Lua leaves open: the order of `pairs`, `#` of a table with holes,
//! addresses, the sign of NaN, and when an operand is read if a call beside it assigns to it.

mod expander;
mod expressions;
mod kind;
mod scope;

use fastrand::Rng;

use expander::Expander;

const PRELUDE: &str = include_str!("prelude.lua");
const RANDOM_CODE: &str = "$block\n$block\n$block";
const SCENARIOS: [&str; 5] = [
    include_str!("templates/numbers.txt"),
    include_str!("templates/tables.txt"),
    include_str!("templates/calls.txt"),
    include_str!("templates/control.txt"),
    include_str!("templates/inlining.txt"),
];
/// One of these can switch an optimisation off for the whole program, so most programs have none.
const INVASIVE_SCENARIOS: &str = include_str!("templates/environment.txt");
const TARGET_LINES: usize = 400;

/// The program that belongs to `seed`.
pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let ordinary: Vec<_> = SCENARIOS.into_iter().flat_map(templates).collect();
    let invasive = if seed % 4 == 3 { templates(INVASIVE_SCENARIOS) } else { Vec::new() };
    let mut expander = Expander::new(random.fork());

    let mut program = format!("-- Generated from seed {seed}.\n{PRELUDE}");
    while program.lines().count() < TARGET_LINES {
        let scenario = match random.u8(..10) {
            0..3 => None,
            3..6 if !invasive.is_empty() => random.choice(&invasive),
            _ => random.choice(&ordinary),
        };
        let line = program.lines().count() + 2;
        program += &format!("\nsection({line}, function(...)\n");
        program += &expander.section(scenario.unwrap_or(&RANDOM_CODE));
        program += "end)\n";
    }
    program
}

/// The templates of a file: its paragraphs, apart from those that hold only comments.
fn templates(file: &'static str) -> Vec<&'static str> {
    file.split("\n\n").filter(|text| !text.lines().all(|line| line.starts_with("--"))).collect()
}
