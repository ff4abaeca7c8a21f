//! No source makes the front end panic, overflow its stack or give malformed IR.

use crate::FRONT;

const EXAMPLES: &[&str] = &[
    include_str!("../../../../tests/aardio/objects.aardio"),
    include_str!("../../../../tests/aardio/statements.aardio"),
    include_str!("../../../../tests/aardio/syntax.aardio"),
    include_str!("../../../../tests/aardio/windows.aardio"),
];

#[test]
fn damaged_examples_are_compiled_or_rejected() {
    FRONT.assert_survives_mutants(EXAMPLES, 10_000);
}

#[test]
fn what_is_merely_long_compiles() {
    FRONT.assert_takes_long(&[
        ["b = a", " + a", ""],
        ["b = a", " ++ a", ""],
        ["b = a", " && a", ""],
        ["b = a", " || a", ""],
        ["b = a", " ? a : a", ""],
        ["b = a", ".f()", ""],
        ["b = a", "[1]", ""],
        ["if a", " && a", " {}"],
        ["if a", " || a", " {}"],
        ["if a", " ? a : a", " {}"],
        ["if a {}", " else if a {}", ""],
    ]);
}

#[test]
fn deep_nesting_is_an_error() {
    koinec_testing::on_large_stack(|| {
        FRONT.assert_refuses_deep(&[
            ["a = ", "(", "a()", ")", ""],
            ["a = ", "{", "a()", "}", ""],
            ["a = ", "f(", "a()", ")", ""],
            ["a = ", "!", "a()", "", ""],
            ["a = ", "2 ** ", "a()", "", ""],
            ["a = ", "lambda() ", "a()", "", ""],
            ["a = ", "function() return ", "a()", "", ""],
            ["", "if(a) ", "a()", "", ""],
            ["", "try {", "a()", "}", ""],
        ]);
    });
}
