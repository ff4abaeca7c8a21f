//! No source makes the front end panic, overflow its stack or give malformed IR.

use crate::{errors, lower, try_lower};
use koinec_ir::Request;

const EXAMPLES: [&str; 7] = [
    include_str!("../../../../tests/nlang/commands.nls"),
    include_str!("../../../../tests/nlang/functions.nls"),
    include_str!("../../../../tests/nlang/promises.nls"),
    include_str!("../../../../tests/nlang/stage.nls"),
    include_str!("../../../../tests/nlang/syntax.nls"),
    include_str!("../../../../tests/nlang/text.nls"),
    include_str!("../../../../tests/nlang/variables.nls"),
];

/// Runs on as much stack as the driver gives a front end at the least.
fn on_large_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(test);
    thread.expect("a thread starts").join().expect("the test passes");
}

/// Words, and each other character by itself.
fn fragments(text: &str) -> Vec<&str> {
    let runs = text.split_inclusive(|next: char| !next.is_alphanumeric());
    let pairs = runs.map(|run| run.split_at(run.floor_char_boundary(run.len() - 1)));
    pairs.flat_map(<[&str; 2]>::from).filter(|fragment| !fragment.is_empty()).collect()
}

#[test]
fn mutated_examples_are_compiled_or_rejected() {
    let examples: Vec<_> = EXAMPLES.iter().flat_map(|file| file.split("\n\n")).collect();
    let examples: Vec<_> = examples.into_iter().map(fragments).collect();
    let request =
        Request { parameters: vec!["a".into()], externs: vec!["x".into()], ..Request::default() };
    let (mut random, mut compiled) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let mut mutant = examples[random.usize(..examples.len())].clone();
        let donor = &examples[random.usize(..examples.len())];
        let (at, other) = (random.usize(..mutant.len()), random.usize(..mutant.len()));
        match random.u8(..5) {
            0 => mutant.truncate(at),
            1 => _ = mutant.remove(at),
            2 => mutant[at] = mutant[other],
            3 => mutant.insert(at, donor[random.usize(..donor.len())]),
            _ => _ = mutant.splice(at..at, [&["\n"], &donor[..], &["\n"]].concat()),
        }
        let text = mutant.concat();
        match try_lower(&text, &request) {
            Ok(_) => compiled += 1,
            Err(errors) => assert!(errors.iter().all(|error| error.span.line > 0), "{text}"),
        }
    }
    assert!(compiled > 2_000, "only {compiled} mutants reached the lowering");
}

#[test]
fn deep_nesting_is_an_error() {
    on_large_stack(|| {
        for (open, close) in [
            ("(", ")"),
            ("[", "]"),
            ("\"{", "}\""),
            ("not ", ""),
            ("2 ^ ", ""),
            ("x => ", ""),
            ("a ? 1 : ", ""),
            ("if a {", "}"),
        ] {
            let text = format!("{}a{}", open.repeat(20_000), close.repeat(20_000));
            assert!(errors(&text)[0].message.contains("nested too deeply"), "{open}");
        }
    });
}

#[test]
fn what_is_merely_long_compiles() {
    for link in [" + a", " and a", " ?? a", ".f()", "[0]"] {
        lower(&format!("if a{} {{}}", link.repeat(5_000)));
    }
    lower(&format!("if a {{}}{}", " else if a {}".repeat(5_000)));
}
