//! How Mond's syntax errors are worded.

use koinec_common::{Expectations, Syntax};

pub static SYNTAX: Syntax = Syntax {
    language: "Mond",
    expectations: EXPECTATIONS,
    keywords: "break case const continue default else export false for foreach fun global if import \
        null return seq switch true undefined var while yield",
    habits: HABITS,
};

const EXPECTATIONS: Expectations = &[
    (&["case", "while"], "a statement, 'case' or '}'"),
    (&["while", "}", "literal"], "a statement or '}'"),
    (&["while", "literal"], "a statement"),
    (&["literal"], "an expression"),
    (&[";"], "';'"),
    (&["case"], "'case' or 'default'"),
    (&["name", "fun"], "the name of a member"),
    (&["name", "string"], "the name of a module"),
    (&["name"], "a name"),
    (&["fun"], "a declaration"),
    (&["{", "->"], "'{' or '->'"),
    (&["->"], "'->'"),
    (&[",", ")"], "',' or ')'"),
    (&[",", "]"], "',' or ']'"),
    (&[",", "}"], "',' or '}'"),
    (&[")"], "')'"),
    (&["]"], "']'"),
    (&[":"], "':'"),
    (&["("], "'('"),
    (&["{"], "'{'"),
    (&["="], "'='"),
    (&["in"], "'in'"),
    (&["var"], "'var'"),
    (&["while"], "'while'"),
    (&["import"], "'import'"),
    (&["from"], "'from'"),
    (&["}"], "'}'"),
];

const HABITS: &[(&str, &str)] = &[
    ("let local", "a variable is declared with 'var'"),
    ("function func fn def", "a function is declared with 'fun'"),
    ("elif elseif elsif", "write 'else if'"),
    ("and or not", "the logical operators are '&&', '||' and '!'"),
    ("nil None", "the empty values are 'null' and 'undefined'"),
    ("this self", "a method takes its object as its first parameter"),
    ("throw", "call 'error(message)'"),
    ("=== !==", "'==' and '!=' are strict already"),
    ("=>", "a lambda is written 'x -> x + 1'"),
    ("#", "a comment starts with '//'"),
];
