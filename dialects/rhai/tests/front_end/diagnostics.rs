//! What bad scripts are told.

use crate::FRONT;

fn messages(text: &str) -> Vec<String> {
    let errors = FRONT.errors(text);
    errors.iter().map(|error| format!("{}: {}", error.span.line, error.message)).collect()
}

#[test]
fn each_mistake_has_its_message() {
    for (text, message) in [
        ("let x = 1 2", "expected ';', found '2'"),
        ("let x = ;", "expected an expression, found ';'"),
        ("f(1, 2", "expected ',' or ')', found the end of the file"),
        ("try { } 1", "expected 'catch', found '1'"),
        ("let s = \"open", "Open string is not terminated"),
        ("let s = `open ${1}", "Open string is not terminated"),
        (r#""\q""#, r"Invalid escape sequence: '\q'"),
        ("'ab'", "Invalid character: 'ab'"),
        ("0x", "Invalid number: '0x'"),
        ("let _1 = 1", "Variable name is not proper: '_1'"),
        ("let case = 1", "'case' is a reserved keyword"),
        ("fn print(x) {}", "'print' is a reserved keyword"),
        ("x++", "'++' is a reserved symbol: write '+= 1' instead"),
        ("let x = “1", "unexpected character '“'"),
        ("f() = 1", "Expression cannot be assigned to"),
        ("const X = 1; X += 1", "Cannot assign to constant X"),
        ("#{ a: 1, \"a\": 2 }", "Duplicated property for object map literal: a"),
        ("|a, a| 1", "Duplicated parameter a"),
        ("fn f(a) {} fn f(b) {}", "Function f with 1 parameter already exists"),
        ("for (a, a) in [] {}", "Duplicated variable name: a"),
        ("{ export x }", "Export statement can only appear at global level"),
        ("loop { || break }", "Break statement should only be used inside a loop"),
        ("this", "'this' can only be used in functions"),
        ("1 && x", "Expecting a boolean expression, not a number"),
        ("for k in #{} {}", "Expecting an iterable value, not an object map"),
        ("#{}[1]", "Object map expects string index, not a number"),
        ("switch x { y => 1 }", "Expecting a literal expression"),
        ("switch x { _ => 1, 2 => 3 }", "Default switch case must be the last"),
        ("switch x { 0..5 => 1, 7 => 3 }", "Numeric switch case cannot follow a range case"),
        ("call!(f)", "koinec does not support 'call!'"),
    ] {
        assert_eq!(messages(text), [format!("1: {message}")], "{text}");
    }
}

#[test]
fn a_newcomers_mistake_gets_one_message_and_a_hint() {
    FRONT.assert_reports(&[
        (
            "let a = ;\nfn f() {\n    g(1 2);\n    ok();\n}\nif a = 1 { b(); }\nlet = 3;\n",
            &[1, 3, 6, 7],
            "",
        ),
        ("let a = 1\nprint(a);", &[2], "line 1 may lack its ';'"),
        ("var a = 1;", &[1], "declared with 'let'"),
        ("function f() { 1 }", &[1], "declared with 'fn'"),
        ("print('hello');", &[1], "double quotes"),
        ("let s = \"a”;\nprint(s);", &[1], "smart quote"),
        ("print(1)；\nprint(2);", &[1], "full-width"),
        ("let a = 1;\rlet s = \"x;\rprint(a);\rlet c = ;", &[2, 4], "not terminated"),
        (
            "fn f() {\n  if true {\n    print(1);\n}\nprint(2);\n",
            &[5],
            "the '{' on line 2 may lack its '}'",
        ),
        ("whlie x { }", &[1], "did you mean 'while'?"),
        ("if a and b { }", &[1], "'&&'"),
        ("let .. = 1;", &[1], "found '..'"),
        ("let a = [];\na.psuh(2);", &[2], "did you mean 'push'?"),
        ("print(ture);", &[1], "did you mean 'true'?"),
        ("let a = #{ psuh: || 1 };\na.psuh();", &[], ""),
    ]);
}
