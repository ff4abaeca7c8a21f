//! How aardio's syntax errors are worded.

use koinec_common::{Expectations, Syntax};

pub static SYNTAX: Syntax = Syntax {
    language: "aardio",
    expectations: EXPECTATIONS,
    keywords: "break case catch class continue else elseif false for function if import lambda \
        namespace null owner return select this true try var while",
    habits: HABITS,
};

const EXPECTATIONS: Expectations = &[
    (&["while", "close"], "a statement or '}'"),
    (&["while", "if"], "a statement"),
    (&["string", "typed field"], "a field or '}'"),
    (&["number", "string"], "an expression"),
    (&["update"], "an assignment or a call"),
    (&["case"], "'case' or '}'"),
    (&["in"], "'=' or 'in'"),
    (&["name"], "a name"),
    (&[",", ")"], "',' or ')'"),
    (&[")"], "')'"),
    (&["]"], "']'"),
    (&["while"], "'while'"),
    (&["{"], "'{'"),
    (&["begin"], "')'"),
    (&[","], "';' or ','"),
    (&["("], "'('"),
];

const HABITS: &[(&str, &str)] = &[
    ("let local const", "a variable is declared with 'var'"),
    ("fn fun func def", "a function is declared with 'function'"),
    ("elif elsif", "write 'elseif'"),
    ("then", "a body stands in braces"),
    ("switch", "write 'select'"),
    ("throw", "call 'error(message)'"),
    ("[", "an array is written in braces, as '{1; 2}'"),
];
