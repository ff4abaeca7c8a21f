//! How Rhai's syntax errors are worded.

use koinec_common::{Expectations, Syntax};

pub static SYNTAX: Syntax = Syntax {
    language: "Rhai",
    expectations: EXPECTATIONS,
    keywords: "break catch const continue else export false fn for if import let loop private return \
        switch this throw true try while",
    habits: HABITS,
};

const EXPECTATIONS: Expectations = &[
    (&["_"], "a case of the switch"),
    (&["import", "}"], "a statement or '}'"),
    (&["import"], "a statement"),
    (&["literal"], "an expression"),
    (&["name", "string"], "a name or a string"),
    (&["name"], "a name"),
    (&["catch"], "'catch'"),
    (&["until"], "'while' or 'until'"),
    (&[";"], "';'"),
    (&[",", ")"], "',' or ')'"),
    (&[",", "]"], "',' or ']'"),
    (&[",", "}"], "',' or '}'"),
    (&[")"], "')'"),
    (&["]"], "']'"),
    (&["=>"], "'=>'"),
    (&["{"], "'{'"),
    (&[":"], "':'"),
    (&["("], "'('"),
    (&["in"], "'in'"),
    (&["}"], "'}'"),
];

const HABITS: &[(&str, &str)] = &[
    ("var local", "a variable is declared with 'let'"),
    ("function func fun def", "a function is declared with 'fn'"),
    ("elif elseif elsif", "write 'else if'"),
    ("and or not", "the logical operators are '&&', '||' and '!'"),
    ("then", "a body stands in braces"),
    ("null nil", "the empty value is '()'"),
    ("match", "write 'switch'"),
    ("#", "a comment starts with '//'"),
    ("?", "a choice is written 'if a { b } else { c }'"),
    (":", "an object map starts with '#{', and no type is declared"),
];
