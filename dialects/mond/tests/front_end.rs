//! Tests of the front end through `DIALECT`. What programs do is tested in `tests/mond`.

use koinec_ir::{Diagnostic, Program, Request, Source, verify};
use koinec_mond::DIALECT;

/// Lowers on a stack much smaller than the driver's. Gives the warnings, or else the errors.
fn lower(text: impl Into<Vec<u8>>) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let text = text.into();
    let run = move || {
        let source = Source { name: "test".into(), origin: (*b"=test").into(), text: text.into() };
        let mut program = Program { sources: vec![source], ..Program::default() };
        let lowered = (DIALECT.lower)(&mut program, &Request::default())?;
        assert_eq!(verify(&program), Ok(()));
        Ok(lowered.warnings)
    };
    let thread = std::thread::Builder::new().stack_size(16 << 20).spawn(run);
    thread.expect("a thread starts").join().expect("the front end does not panic")
}

fn report(text: impl Into<Vec<u8>>) -> String {
    let diagnostics = lower(text).unwrap_or_else(|errors| errors);
    let lines = diagnostics.iter().map(|Diagnostic { span, message, notes, .. }| {
        let notes: String = notes.iter().map(|note| format!(" ({note})")).collect();
        format!("{}: {message}{notes}", span.line)
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn the_library_links() {
    assert_eq!(koinec_link::check_library(&DIALECT), Ok(()));
}

#[test]
fn each_mistake_is_named() {
    let mistakes = [
        "var a = 1 var b;",
        "f(1, ;",
        "if (a) {",
        "var 1;",
        "a.for;",
        "x = { 1: 2 };",
        "print(“a”);",
        "'abc",
        "'\\q';",
        "/* /* */",
        "0x123456789;",
        "1e;",
        "a `f b;",
        "const a;",
        "var [...a, ...b] = [];",
        "fun (+)(a, b) {}",
        "fun (<>)(a, b, c) {}",
        "1 |> 2;",
        "@1 fun f() {}",
        "@print var a, b;",
        "export var a = 1;",
        "{ export const a = 1; }",
        "import lower;",
        "1 switch { 1 -> 2 };",
        "1 switch { _ -> 2, 1 -> 2 };",
        "1 switch { 1 -> 1, 1 -> 2, _ -> 3 };",
        "switch (1) { case 0: case -0: }",
        "switch (1) { case print: }",
        "switch (1) { default: continue; }",
        "while (true) () -> { break; };",
        "seq s() -> () -> yield 1;",
        "[...[]];",
        "1 += 2;",
        "const a = 1; a++;",
        "var a; fun f(a) {}",
        "var error;",
        "println(1);",
        "var a; a=-1;",
        "Async.start();",
        "require('a' + print);",
        "global.print = 1;",
    ];
    let reports = mistakes.map(|text| format!("{text}\n    {}\n", report(text)));
    insta::assert_snapshot!(reports.concat());
}

#[test]
fn one_run_finds_several_errors() {
    let text = "var a = ;\r\nfun f() {\r\n  return 1 2;\r\n}\r\nprint(1));\r\nvar ok;";
    let errors = lower(text).unwrap_err();
    assert_eq!(errors.iter().map(|error| error.span.line).collect::<Vec<_>>(), [1, 3, 5]);
    assert_eq!(report(*b"\n'\xff';"), "2: the text is not valid UTF-8 (see --encoding)");
}

#[test]
fn long_chains_are_not_deep() {
    for (start, link, end) in [
        ("a", " + a", ";"),
        ("''", " + a", ";"),
        ("if (a", " && a", ");"),
        ("a", ".f(1)[a]", ";"),
        ("a", " |> a()", ";"),
        ("", "a ? a : ", "a;"),
        ("", "if (a) a(); else ", ";"),
        ("seq s() {", "if (a) yield a;", "}"),
    ] {
        assert_eq!(report(format!("var a; {start}{}{end}", link.repeat(10_000))), "");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in
        [("[", "]"), ("{", "}"), ("- ", ""), ("() -> ", ""), ("if (1) ", ""), ("print(", ")")]
    {
        let nested = |depth| {
            let end = if open == "{" { ";" } else { "" };
            format!("{}print{end}{};", open.repeat(depth), close.repeat(depth))
        };
        assert_eq!(report(nested(150)), "");
        assert!(report(nested(50_000)).contains("nested too deeply"), "{open}");
    }
}

#[test]
fn a_source_with_a_word_missing_never_panics() {
    let examples = include_str!("../../../tests/mond/sequences.mnd").split("\n\n");
    let mut refused = 0;
    for example in examples {
        let words: Vec<_> = example.split(' ').collect();
        for gap in 0..words.len() {
            refused +=
                usize::from(lower([&words[..gap], &words[gap + 1..]].concat().join(" ")).is_err());
        }
    }
    assert!(refused > 100);
}
