//! No source makes the front end panic, overflow its stack or give malformed IR.

use crate::{errors, lower, try_lower};

const EXAMPLES: [&str; 4] = [
    include_str!("../../../../tests/aardio/objects.aardio"),
    include_str!("../../../../tests/aardio/statements.aardio"),
    include_str!("../../../../tests/aardio/syntax.aardio"),
    include_str!("../../../../tests/aardio/windows.aardio"),
];

#[test]
fn spliced_examples_are_compiled_or_rejected() {
    let examples = EXAMPLES.iter().flat_map(|file| file.split("\n\n"));
    let pieces = |text: &'static str| text.split_inclusive(|next: char| !next.is_alphanumeric());
    let examples: Vec<Vec<_>> = examples.map(|text| pieces(text).collect()).collect();
    let (mut random, mut compiled) = (fastrand::Rng::with_seed(7), 0);
    for _ in 0..10_000 {
        let [host, donor] = [(); 2].map(|()| &examples[random.usize(..examples.len())]);
        let (cut, from) = (random.usize(..host.len()), random.usize(..donor.len()));
        let graft = donor[from..].iter().take(random.usize(..4));
        let rest = host[cut..].iter().skip(random.usize(..3));
        let text: String = host[..cut].iter().chain(graft).chain(rest).copied().collect();
        compiled += usize::from(try_lower(&text).is_ok());
    }
    assert!(compiled > 2_000, "only {compiled} reached the lowering");
}

#[test]
fn each_mistake_is_reported_once() {
    let text = "var a = ;\nif(a){\n  f(1 2);\n  ok();\n}\nt = { 1 2\n  3 };\nok();\nx.;";
    let lines: Vec<_> = errors(text).iter().map(|error| error.span.line).collect();
    assert_eq!(lines, [1, 3, 6, 9]);
}

#[test]
fn deep_nesting_is_an_error() {
    let check = || {
        for (start, open, close) in [
            ("a = ", "(", ")"),
            ("a = ", "{", "}"),
            ("a = ", "f(", ")"),
            ("a = ", "!", ""),
            ("a = ", "2 ** ", ""),
            ("a = ", "lambda() ", ""),
            ("a = ", "function() return ", ""),
            ("", "if(a) ", ""),
            ("", "try {", "}"),
        ] {
            let text = format!("{start}{}a(){}", open.repeat(20_000), close.repeat(20_000));
            assert!(errors(&text)[0].message.contains("nested too deeply"), "{open}");
        }
    };
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(check);
    thread.expect("a thread starts").join().expect("the test passes");
}

#[test]
fn what_is_merely_long_compiles() {
    for link in [" + a", " ++ a", " && a", " || a", " ? a : a", ".f()", "[1]"] {
        lower(&format!("b = a{0}; if a{0} {{}}", link.repeat(5_000)));
    }
    lower(&format!("if a {{}}{}", " else if a {}".repeat(5_000)));
}
