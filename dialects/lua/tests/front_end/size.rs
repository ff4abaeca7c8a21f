//! Long and deep sources, on a test thread's small stack.

use crate::FRONT;
use koinec_ir::Stmt;

const LONG: usize = 10_000;

fn depth(block: &[Stmt]) -> usize {
    block.iter().flat_map(Stmt::blocks).map(|inner| 1 + depth(inner)).max().unwrap_or(0)
}

#[test]
fn long_chains_give_shallow_code() {
    for (head, link, tail) in [
        ("return a", " + a", ""),
        ("return a", ".b:c()[1]", ""),
        ("return a", " and a", ""),
        ("return a and a", " or a and a", ""),
        ("if a", " or a and a", " then end"),
        ("if a then", " elseif a and a then", " end"),
        ("return {", "{}, k = a,", "}"),
    ] {
        let (program, _) = FRONT.lower(&format!("{head}{}{tail}", link.repeat(LONG)));
        assert!(depth(&program.functions[0].body) <= 4, "{link}");
    }
}

#[test]
fn many_labels_give_shallow_code() {
    let jumps: String = (0..LONG).map(|n| format!("if a then goto l{n} end ")).collect();
    let labels: String = (0..LONG).map(|n| format!("::l{n}:: a() ")).collect();
    assert!(depth(&FRONT.lower(&(jumps + &labels)).0.functions[0].body) <= 4);
}

#[test]
fn nesting_is_limited() {
    for (head, open, middle, close) in [
        ("return ", "(", "a", ")"),
        ("return ", "{", "", "}"),
        ("return ", "f(", "", ")"),
        ("return ", "- ", "a", ""),
        ("return ", "a ^ ", "a", ""),
        ("return ", "a .. ", "a", ""),
        ("", "if a and a then ", "", " end"),
        ("", "for k in a do ", "", " end"),
        ("", "function f() ", "", " end"),
    ] {
        let nest = |count| format!("{head}{}{middle}{}", open.repeat(count), close.repeat(count));
        FRONT.lower(&nest(if open.starts_with("for") { 40 } else { 190 }));
        assert!(FRONT.errors(&nest(LONG))[0].message.contains("too many syntax levels"), "{open}");
    }
}

#[test]
fn locals_are_limited() {
    FRONT.lower(&"local a ".repeat(200));
    let message = "too many local variables (limit is 200) in main function near <eof>";
    assert_eq!(FRONT.errors(&"local a ".repeat(201))[0].message, message);
}

#[test]
fn damaged_examples_are_compiled_or_rejected() {
    FRONT.assert_survives_mutants(
        &[include_str!("../../../../compiler/link/library/foreign.lua")],
        2_000,
    );
}
