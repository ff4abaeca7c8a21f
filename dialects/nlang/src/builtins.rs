//! The names that NLang defines, and the definitions of the library that stand behind them.

pub struct Builtin {
    pub name: &'static str,
    /// What calling it runs. Without this it is an object.
    pub function: Option<&'static str>,
    pub members: &'static [(&'static str, Member)],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Member {
    Number(f64),
    Function(&'static str),
    /// `Host.choose`, which only the story itself may call.
    Choose,
}

const fn object(name: &'static str, members: &'static [(&'static str, Member)]) -> Builtin {
    Builtin { name, function: None, members }
}

const fn function(name: &'static str, definition: &'static str) -> Builtin {
    Builtin { name, function: Some(definition), members: &[] }
}

use Member::{Choose, Function, Number};

static BUILTINS: &[Builtin] = &[
    object("Array", ARRAY),
    object("console", CONSOLE),
    object("Date", DATE),
    object("Host", &[("choose", Choose)]),
    object("Math", MATH),
    object("Random", RANDOM),
    Builtin { members: PROMISE, ..function("Promise", "promise_new") },
    function("clearInterval", "clear_timer"),
    function("clearTimeout", "clear_timer"),
    function("setInterval", "set_interval"),
    function("setTimeout", "set_timeout"),
];

const ARRAY: &[(&str, Member)] = &[
    ("of", Function("array_of")),
    ("isArray", Function("array_isArray")),
    ("from", Function("array_from")),
];

const CONSOLE: &[(&str, Member)] = &[
    ("log", Function("console_log")),
    ("info", Function("console_info")),
    ("warn", Function("console_warn")),
    ("error", Function("console_error")),
];

const DATE: &[(&str, Member)] = &[
    ("now", Function("story_now")),
    ("parse", Function("date_parse")),
    ("format", Function("date_format")),
    ("getYear", Function("date_getYear")),
    ("getMonth", Function("date_getMonth")),
    ("getDate", Function("date_getDate")),
    ("getHours", Function("date_getHours")),
    ("getMinutes", Function("date_getMinutes")),
    ("getSeconds", Function("date_getSeconds")),
    ("toISOString", Function("date_toISOString")),
];

const MATH: &[(&str, Member)] = &[
    ("PI", Number(std::f64::consts::PI)),
    ("abs", Function("math_abs")),
    ("floor", Function("math_floor")),
    ("ceil", Function("math_ceil")),
    ("round", Function("math_round")),
    ("max", Function("math_max")),
    ("min", Function("math_min")),
    ("random", Function("story_random")),
    ("pow", Function("power")),
    ("sqrt", Function("math_sqrt")),
    ("sin", Function("math_sin")),
    ("cos", Function("math_cos")),
    ("tan", Function("math_tan")),
];

const PROMISE: &[(&str, Member)] =
    &[("resolve", Function("promise_resolve")), ("reject", Function("promise_reject"))];

const RANDOM: &[(&str, Member)] = &[
    ("int", Function("random_int")),
    ("float", Function("random_float")),
    ("bool", Function("random_bool")),
    ("pick", Function("random_pick")),
    ("shuffle", Function("random_shuffle")),
    ("uuid", Function("random_uuid")),
];

/// The built-in methods that change their receiver.
const CHANGING_METHODS: &str = "add insert pop remove reverse set shift sort splice unshift";

const OTHER_METHODS: &str = "cancel catch char charAt concat count endsWith entries every filter \
    finally find findIndex flat flatMap forEach get has includes indexOf join keys lastIndexOf \
    length map onCancel peek reduce repeat replace slice some split startsWith substring then \
    toLowerCase toString toUpperCase trim values";

pub fn names<'n>() -> impl Iterator<Item = &'n str> {
    BUILTINS.iter().map(|builtin| builtin.name)
}

/// The methods of values, and the members of the built-ins.
pub fn methods<'n>() -> impl Iterator<Item = &'n str> {
    let members = BUILTINS.iter().flat_map(|builtin| builtin.members).map(|&(name, _)| name);
    CHANGING_METHODS.split(' ').chain(OTHER_METHODS.split(' ')).chain(members)
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.name == name)
}

pub fn is_changing_method(name: &str) -> bool {
    CHANGING_METHODS.split(' ').any(|method| method == name)
}

/// Whether the library defines `method_NAME`.
pub fn is_method(name: &str) -> bool {
    is_changing_method(name) || OTHER_METHODS.split(' ').any(|method| method == name)
}

impl Builtin {
    pub fn member(&self, name: &str) -> Option<Member> {
        self.members.iter().find(|(known, _)| *known == name).map(|&(_, member)| member)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    fn defined_functions() -> BTreeSet<&'static str> {
        let lines = crate::DIALECT.definitions.iter().flat_map(|(_, text)| text.lines());
        lines.filter_map(|line| Some(line.strip_prefix("function ")?.split_once('(')?.0)).collect()
    }

    #[test]
    fn the_library_has_just_the_listed_methods() {
        let defined = defined_functions().into_iter().filter_map(|it| it.strip_prefix("method_"));
        let listed = CHANGING_METHODS.split(' ').chain(OTHER_METHODS.split(' '));
        assert_eq!(defined.collect::<BTreeSet<_>>(), listed.collect());
    }

    #[test]
    fn the_library_defines_every_member() {
        let defined = defined_functions();
        for builtin in BUILTINS {
            let members = builtin.members.iter().filter_map(|&(_, member)| match member {
                Function(name) => Some(name),
                Number(_) | Choose => None,
            });
            members.chain(builtin.function).for_each(|it| assert!(defined.contains(it), "{it}"));
        }
    }
}
