//! No source makes the front end panic, overflow its stack or give malformed IR.

use crate::FRONT;

const EXAMPLES: &[&str] = &[include_str!("../../../../tests/cases/rhai/control_flow.rhai")];

#[test]
fn damaged_examples_are_compiled_or_rejected() {
    FRONT.assert_survives_mutants(EXAMPLES, 2_000);
}

#[test]
fn what_is_merely_long_compiles() {
    FRONT.assert_takes_long(&[
        ["let x = 1; x", " + x", ""],
        ["let x = true; x", " && x", ""],
        ["let x = []; x", ".f()[0]", ""],
        ["let x = 1; if x == 0 {}", " else if x == 1 {}", ""],
        ["let x = 1; [", "x, ", "]"],
        ["let x = 1;", "let x = x;", ""],
    ]);
}

#[test]
fn deep_nesting_is_an_error() {
    FRONT.assert_refuses_deep(&[
        ["", "[", "x", "]", ""],
        ["", "{", "x", "}", ""],
        ["", "!", "x", "", ""],
        ["", "|| ", "x", "", ""],
        ["", "x ** ", "x", "", ""],
        ["", "`${", "x", "}`", ""],
    ]);
}

#[test]
fn a_long_chain_of_calls_compiles() {
    let link = |n| format!("fn f{n}() {{ this.f{}() }}\n", n + 1);
    FRONT.lower(&((0..3000).map(link).collect::<String>() + "fn f3000() { this += `a` }"));
}

#[test]
fn text_beyond_ascii_may_be_cut_anywhere() {
    let text = "let s = `é${ #\"é\"# + '\\u00e9' }é`; eval(\"é\");";
    let cuts = text.char_indices().flat_map(|(at, _)| [&text[..at], &text[at..]]);
    assert!(cuts.filter(|part| FRONT.try_lower(part).is_err()).count() > 50);
}
