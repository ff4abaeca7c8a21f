//! What bad scripts are told.

use crate::FRONT;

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
    let reports = mistakes.map(|text| format!("{text}\n{}\n", FRONT.report(text)));
    insta::assert_snapshot!(reports.concat());
}

#[test]
fn a_newcomers_mistake_gets_one_message_and_a_hint() {
    FRONT.assert_reports(&[
        ("var a = ;\r\nfun f() {\r\n  return 1 2;\r\n}\r\nprint(1));\r\nvar ok;", &[1, 3, 5], ""),
        ("var a = 1\nvar b = 2\nprintLn(a);", &[2, 3], "line 2 may lack its ';'"),
        ("let a = 1;", &[1], "declared with 'var'"),
        ("var s = \"a”;\nprintLn(s);", &[1], "smart quote"),
        ("printLn(\"a”);\nprintLn(\"b\");", &[1], "smart quote"),
        ("printLn('a);\nprintLn('b');\nprintLn('c);", &[2], "starts on line 1 runs on"),
        ("whlie (true) { }", &[1], "did you mean 'while'?"),
        ("var o = {\n  a: 1\n  b: 2,\n  c: 3\n};\nvar = 1;", &[3, 6], "expected ',' or '}'"),
        ("if (1 = = 1) {\n} else {\n}", &[1], "an expression"),
        ("printLn(1,\n2;\nprintLn(3);", &[2], "the '(' on line 1 may lack its ')'"),
        ("var a = 1 === 1;", &[1], "strict already"),
        ("var a = ture;", &[1], "did you mean 'true'?"),
        ("Math.flor(1);", &[1], "did you mean 'floor'?"),
        ("var a = { flor: () -> 1 };\na.flor();", &[], ""),
    ]);
}

#[test]
fn a_string_of_several_lines_is_the_same_where_lines_end_in_cr() {
    let ir = |text| FRONT.lower(text).0.to_string();
    assert_eq!(ir("print('a\rb');\r"), ir("print('a\nb');\n"));
}
