//! The wording and the order of errors.

use crate::FRONT;
use insta::assert_snapshot;

/// Each source with what `lua5.4` says of it.
const FIRST_ERRORS: &[(&str, &str)] = &[
    ("x = + 1", "1: unexpected symbol near '+'"),
    ("if x then\ny = 1", "2: 'end' expected (to close 'if' at line 1) near <eof>"),
    ("a b", "1: syntax error near 'b'"),
    ("f() = 1", "1: syntax error near '='"),
    ("f() + 1", "1: unexpected symbol near '+'"),
    ("a, b c", "1: '=' expected near 'c'"),
    ("a.b:c = 1", "1: function arguments expected near '='"),
    ("x = {\n1 2}", "2: '}' expected (to close '{' at line 1) near '2'"),
    ("x = (\nnot k", "2: ')' expected (to close '(' at line 1) near <eof>"),
    ("f(a,\nb c", "2: ')' expected (to close '(' at line 1) near 'c'"),
    ("t[1 = 2", "1: ']' expected near '='"),
    ("function f(a, 1) end", "1: <name> or '...' expected near '1'"),
    ("function f(a\nb) end", "2: ')' expected near 'b'"),
    ("local function\nf\n()\n", "4: 'end' expected (to close 'function' at line 3) near <eof>"),
    ("for a b", "1: '=' or 'in' expected near 'b'"),
    ("for a, b = 1", "1: 'in' expected near '='"),
    ("for i = 1 do end", "1: ',' expected near 'do'"),
    ("while x y", "1: 'do' expected near 'y'"),
    ("repeat\nend", "2: 'until' expected (to close 'repeat' at line 1) near 'end'"),
    ("return 1 2", "1: <eof> expected near '2'"),
    ("local x <const = 1", "1: '>' expected near '='"),
    ("::a", "1: '::' expected near <eof>"),
    ("x = 1 'a\\66'", "1: unexpected symbol near ''aB''"),
    ("x = \x01", "1: unexpected symbol near '<\\1>'"),
    ("x = 3..2", "1: malformed number near '3..2'"),
    ("x = 'a\\65\\q'", "1: invalid escape sequence near ''aA\\q'"),
    ("x = '\\400'", "1: decimal escape too large near ''\\400''"),
    ("x = '\\xg'", "1: hexadecimal digit expected near ''\\xg'"),
    ("x = '\\u{80000000}'", "1: UTF-8 value too large near ''\\u{80000000'"),
    ("x = 'abc\n'", "1: unfinished string near ''abc'"),
    ("x = [=a", "1: invalid long string delimiter near '[='"),
    ("--[[\n\r\r", "3: unfinished long comment (starting at line 1) near <eof>"),
    ("goto x\n", "2: no visible label 'x' for <goto> at line 1"),
    ("goto x; f(", "1: unexpected symbol near <eof>"),
    ("do break end", "1: break outside loop at line 1"),
    ("goto a; local x; ::a::\nprint(x)", "2: <goto a> at line 1 jumps into the scope of local 'x'"),
    (
        "repeat goto a; local x; ::a:: until x",
        "1: <goto a> at line 1 jumps into the scope of local 'x'",
    ),
    ("::a::\ndo ::a:: end", "2: label 'a' already defined on line 1"),
    ("local x <const> = 1\nfunction f() x = 2 end +", "2: attempt to assign to const variable 'x'"),
    ("local x <foo>", "1: unknown attribute 'foo'"),
    ("local x <close>, y <close>", "1: multiple to-be-closed variables in local list"),
    ("function f() return ... end", "1: cannot use '...' outside a vararg function near '...'"),
];

#[test]
fn the_first_error_is_the_one_that_lua_gives() {
    for (text, expected) in FIRST_ERRORS {
        let first = &FRONT.errors(text)[0];
        assert_eq!(format!("{}: {}", first.span.line, first.message), *expected, "{text}");
    }
}

#[test]
fn each_mistake_is_reported_once() {
    assert_snapshot!(FRONT.report(
        "local t = { a = 1
  b = 2,
  c = 3 }
if t = 1 then
  print('a\\q')
end
local x = * 2
print(x)"
    ));
}

#[test]
fn lookalike_characters_are_named() {
    assert_snapshot!(FRONT.report("a = “x”\nb\u{a0}= 1\nprint（b）"));
}

#[test]
fn a_newcomers_mistake_gets_one_message_and_a_hint() {
    FRONT.assert_reports(&[
        ("if a != 1 then end", &[1], "write '~='"),
        ("x += 1", &[1], "whole assignment"),
        ("// note\nprint(1)", &[1], "starts with '--'"),
        ("if a && b then end", &[1], "logical operators"),
        ("print(\"a”)\nprint(1)", &[1], "smart quote"),
        ("funtion f() end", &[1], "did you mean 'function'?"),
        ("for i = 1, 2 do\n  continue\nend", &[3], "goto continue"),
        ("if a then\nelse if b then\nend", &[3], "'else if' on line 2"),
        ("print(string.fromat(\"a\"))", &[1], "did you mean 'format'?"),
        ("if math.atan2 then math.atan2(1, 2) end", &[], ""),
        ("local table = ...\ntable.insret(1)", &[], ""),
    ]);
}
