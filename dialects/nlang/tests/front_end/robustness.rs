//! No source makes the front end panic, overflow its stack or give malformed IR.

use crate::FRONT;

const EXAMPLES: &[&str] = &[
    include_str!("../../../../tests/nlang/commands.nls"),
    include_str!("../../../../tests/nlang/functions.nls"),
    include_str!("../../../../tests/nlang/promises.nls"),
    include_str!("../../../../tests/nlang/stage.nls"),
    include_str!("../../../../tests/nlang/syntax.nls"),
    include_str!("../../../../tests/nlang/text.nls"),
    include_str!("../../../../tests/nlang/variables.nls"),
];

#[test]
fn damaged_examples_are_compiled_or_rejected() {
    FRONT.assert_survives_mutants(EXAMPLES, 20_000);
}

#[test]
fn what_is_merely_long_compiles() {
    FRONT.assert_takes_long(&[
        ["if a", " + a", " {}"],
        ["if a", " and a", " {}"],
        ["if a", " ?? a", " {}"],
        ["if a", ".f()", " {}"],
        ["if a", "[0]", " {}"],
        ["if a {}", " else if a {}", ""],
    ]);
}

#[test]
fn deep_nesting_is_an_error() {
    koinec_testing::on_large_stack(|| {
        FRONT.assert_refuses_deep(&[
            ["", "(", "a", ")", ""],
            ["", "[", "a", "]", ""],
            ["", "\"{", "a", "}\"", ""],
            ["", "not ", "a", "", ""],
            ["", "2 ^ ", "a", "", ""],
            ["", "x => ", "a", "", ""],
            ["", "a ? 1 : ", "a", "", ""],
            ["", "if a {", "a", "}", ""],
        ]);
    });
}
