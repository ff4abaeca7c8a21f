//! Seeded damage to scripts and patterns gives errors, never a panic.

use crate::dialects::DIALECTS;
use crate::sandbox::{Finish, Sandbox};
use fastrand::Rng;
use std::fs;
use std::path::Path;

const MUTANTS: usize = 200;
const MAX_CASE_LEN: usize = 4000;

/// Removes, repeats or replaces a few words and marks.
fn mutate(text: &str, random: &mut Rng) -> String {
    let mut pieces: Vec<_> = text.split_inclusive(|next: char| !next.is_alphanumeric()).collect();
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(..pieces.len()), pieces[random.usize(..pieces.len())]);
        match random.u8(..4) {
            0 => pieces[at] = "",
            1 => pieces[at] = other,
            2 => pieces.insert(at, other),
            _ => pieces.insert(at, random.choice(["中", "\"", "\\", "\0", "{", "("]).unwrap()),
        }
    }
    pieces.concat()
}

#[test]
fn damaged_cases_are_checked_to_the_end() {
    for dialect in &DIALECTS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases");
        let entries = fs::read_dir(folder.join(dialect.name)).unwrap();
        let mut cases: Vec<_> = entries
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().is_some_and(|found| found == dialect.extension))
            .filter_map(|path| fs::read_to_string(path).ok())
            .filter(|text| (1..MAX_CASE_LEN).contains(&text.len()))
            .collect();
        cases.sort();

        let (sandbox, mut random) = (Sandbox::with(&[]), Rng::with_seed(1));
        let mut check = sandbox.command("check");
        for number in 0..MUTANTS {
            let file = format!("{number}.{}", dialect.extension);
            sandbox.write(&file, mutate(&cases[number % cases.len()], &mut random));
            check.arg(file);
        }
        let last = format!("absent.{}", dialect.extension);
        let ended = check.arg(&last).finish();
        ended.says(1, &format!("cannot read {last}"));
        assert!(!ended.err.contains("bug in koinec"), "{}", ended.err);
        assert!(ended.err.matches("error: ").count() > MUTANTS / 4);
    }
}

/// Lua's matcher has such a test of its own.
#[test]
fn random_aardio_patterns_match_or_are_refused() {
    let pieces = r"a b 中 . : * + - ? ( ) () [ ] < > ^ $ | ! % \ \d \1 {2} {1, } @ &";
    let pieces: Vec<_> = pieces.split(' ').collect();
    let mut random = Rng::with_seed(1);
    let mut pattern = || -> String {
        (0..random.usize(1..7)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    };
    let patterns: Vec<_> = (0..3000).map(|_| format!("\"{}\"", pattern())).collect();
    let script = format!(
        r#"for(_, pattern in {{ {} }}) {{
            try {{ string.replace("aab(中1)<b>", pattern, "x"); print("fine"); }}
            catch(problem) {{ print(pattern, problem); }}
        }}"#,
        patterns.join(";")
    );
    let ended = Sandbox::with(&[("a.aardio", &script)]).koinec("run --interpret a.aardio");
    assert_eq!(
        (ended.status, ended.out.lines().count()),
        (Some(0), patterns.len()),
        "{}",
        ended.err
    );
    let is_accident = |line: &&str| *line != "fine" && !line.contains("pattern");
    assert_eq!(ended.out.lines().find(is_accident), None);
    assert!(ended.out.matches("fine").count() > patterns.len() / 4);
}
