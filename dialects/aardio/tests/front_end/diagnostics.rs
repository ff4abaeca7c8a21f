//! What bad scripts are told.

use crate::FRONT;

#[test]
fn a_newcomers_mistake_gets_one_message_and_a_hint() {
    FRONT.assert_reports(&[
        (
            "var a = ;\nif(a){\n  f(1 2);\n  ok();\n}\nt = { 1 2\n  3 };\nok();\nx.;",
            &[1, 3, 6, 9],
            "",
        ),
        ("print(“a”);\nvar c = ;", &[1, 2], "smart quote"),
        ("var s = \"a”;\nprint(s);", &[1], "smart quote"),
        ("io。print(1)", &[1], "write . instead"),
        ("print(「a」)", &[1], "full-width"),
        ("let a = 1;", &[1], "declared with 'var'"),
        ("retrun 1;", &[1], "did you mean 'return'?"),
        (
            "function f() {\n  if(a) {\n    print(1);\n}\nprint(2);\n",
            &[5],
            "the '{' on line 2 may lack its '}'",
        ),
        ("var a = [1, 2];", &[1], "in braces"),
        ("console.log(1)", &[1], "import console;"),
        ("import console;\nconsole.log(1)", &[], ""),
        ("string.fromat(\"a\")", &[1], "did you mean 'format'?"),
        ("print(ture)", &[1], "did you mean 'true'?"),
    ]);
}
