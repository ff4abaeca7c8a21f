//! How NLang's syntax errors are worded.

use koinec_common::{Expectations, Syntax};

pub const END_OF_LINE: &str = "the end of the line";

pub static SYNTAX: Syntax = Syntax {
    language: "NLang",
    expectations: EXPECTATIONS,
    keywords: "await break cleanup const continue else false for function if local loop null return \
        scene set true var while",
    habits: HABITS,
};

const EXPECTATIONS: Expectations = &[
    (&["while"], "a statement"),
    (&["number", "null"], "a value"),
    (&["quote", "block{"], "what the speaker says"),
    (&["name", "quote"], "a key"),
    (&["quote"], "a line in quotes"),
    (&["each"], "`each` or a name"),
    (&["name", "block{", "times"], "`times` or `{`"),
    (&["name"], "a name"),
    (&["set"], "`set`"),
    (&["end"], END_OF_LINE),
    (&["block{"], "`{`"),
    (&["}hole"], "`}`"),
    (&[",", ")"], "`,` or `)`"),
    (&[",", "]"], "`,` or `]`"),
    (&[",", "}"], "`,` or `}`"),
    (&[")"], "`)`"),
    (&["]"], "`]`"),
    (&[":"], "`:`"),
    (&["else"], "`else`"),
    (&["in"], "`in`"),
    (&["from"], "`from`"),
    (&["to"], "`to`"),
];

const HABITS: &[(&str, &str)] = &[
    ("let", "a variable gets its value by `set`"),
    ("fn fun func def", "a function is declared with `function`"),
    ("elif elseif elsif", "write `else if`"),
    ("print echo", "a line in quotes is narration, and `console.log(...)` prints"),
    ("#", "a comment starts with `//`"),
];
