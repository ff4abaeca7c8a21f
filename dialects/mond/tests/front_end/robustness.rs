//! No source makes the front end panic, overflow its stack or give malformed IR.

use crate::FRONT;

const EXAMPLES: &[&str] = &[include_str!("../../../../tests/mond/sequences.mnd")];

#[test]
fn damaged_examples_are_compiled_or_rejected() {
    FRONT.assert_survives_mutants(EXAMPLES, 3_000);
}

#[test]
fn what_is_merely_long_compiles() {
    FRONT.assert_takes_long(&[
        ["var a; a", " + a", ";"],
        ["var a; ''", " + a", ";"],
        ["var a; if (a", " && a", ");"],
        ["var a; a", ".f(1)[a]", ";"],
        ["var a; a", " |> a()", ";"],
        ["var a; ", "a ? a : ", "a;"],
        ["var a; ", "if (a) a(); else ", ";"],
        ["var a; seq s() {", "if (a) yield a;", "}"],
    ]);
}

#[test]
fn deep_nesting_is_an_error() {
    koinec_testing::on_large_stack(|| {
        FRONT.assert_refuses_deep(&[
            ["", "[", "print", "]", ";"],
            ["", "{", "print;", "}", ";"],
            ["", "- ", "print", "", ";"],
            ["", "() -> ", "print", "", ";"],
            ["", "if (1) ", "print", "", ";"],
            ["", "print(", "print", ")", ";"],
        ]);
    });
}
