//! The dialects with a linked library. Their expansions are large, so each has few.

use crate::data::check_round_trips;
use crate::failure;
use crate::objects::{Vector, vector};
use koinec_script::{Function, HostType, Members, Object, script};
use serde::Deserialize;
use std::error::Error as _;

/// What the script in each dialect gives. It starts with `greeting` and `parse` as arguments.
#[derive(Deserialize)]
struct Exports {
    identity: Function,
    /// Counts its calls, and gives the greeting with the count.
    greet: Function,
    /// Shifts a vector by 1, sets its `y` to its `x`, and gives it doubled.
    stretch: Function,
    /// Gives `parse` of its argument, plus 1.
    successor: Function,
}

fn parse(text: String) -> Result<i64, std::num::ParseIntError> {
    text.parse()
}

/// `line` is that of `successor`.
fn check(load: impl Fn(&str) -> Exports, line: u32) -> Exports {
    let (first, second) = (load("héllo"), load("bye"));
    check_round_trips(&first.identity);

    let greetings = [&first, &second, &first].map(|it| it.greet.call::<String>(()).unwrap());
    assert_eq!(greetings, ["héllo1", "bye1", "héllo2"]);

    let shared = vector(1.0, 0.0);
    let doubled: Object<Vector> = first.stretch.call((&shared,)).unwrap();
    assert_eq!((shared.borrow().y, doubled.borrow().x), (2.0, 4.0));

    assert_eq!(first.successor.call::<u8>(("41",)).unwrap(), 42);
    let error = first.successor.call::<u8>(("x",)).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(file!()), Some(line)));
    assert_eq!(error.message(), "invalid digit found in string");
    assert!(error.source().is_some());
    first
}

fn check_has_only_floats(exports: &Exports) {
    let message = failure(exports.identity.call::<i64>(((1i64 << 53) + 1,)));
    assert!(message.ends_with("does not fit a number of the script"), "{message}");
    assert_eq!(exports.identity.call::<i64>((1i64 << 60,)).unwrap(), 1 << 60);
}

#[test]
fn mond() {
    let line = line!() + 8;
    let load = |greeting: &str| {
        script!(<mond> {
            var count = 0;
            return {
                identity: x -> x,
                greet: () -> greeting + ++count,
                stretch: fun (v) { v.shift(1); v.y = v.x; return v * 2; },
                successor: text -> parse(text) + 1
            };
        }, greeting, parse)
        .unwrap()
    };
    check_has_only_floats(&check(load, line));
}

#[test]
fn aardio() {
    let line = line!() + 8;
    let load = |greeting: &str| {
        script!(<aardio> r#"
            var count = 0;
            return {
                identity = function(x) { return x; };
                greet = function() { count++; return greeting ++ eval(tostring(count)); };
                stretch = function(v) { v.shift(1); v.y = v.x; return v * 2; };
                successor = function(text) { return parse(text) + 1; };
            };
        "#, greeting, parse)
        .unwrap()
    };
    check_has_only_floats(&check(load, line));
}

#[test]
fn nlang() {
    let line = line!() + 9;
    let load = |greeting: &str| {
        let mut given = None;
        let () = script!(<nlang> r#"
            set state { count: 0 }
            set exports {
                identity: x => x,
                greet: () => { state.set("count", state.count + 1); return greeting + state.count },
                stretch: v => { v.shift(1); set v.y v.x; return v * 2 },
                successor: text => parse(text) + 1,
            }
            give(exports)
        "#, greeting, parse, give = &mut |exports: Exports| given = Some(exports))
        .unwrap();
        given.unwrap()
    };
    check_has_only_floats(&check(load, line));
}

#[test]
fn rhai() {
    let line = line!() + 8;
    let load = |greeting: &str| {
        script!(<rhai> {
            let count = 0;
            #{
                identity: |x| x,
                greet: || { count += 1; greeting + count },
                stretch: |v| { v.shift(1); v.y = v.x; v * 2 },
                successor: |text| parse(text) + 1,
            }
        }, greeting, parse)
        .unwrap()
    };
    let exports = check(load, line);
    assert_eq!(exports.identity.call::<i64>((i64::MAX,)).unwrap(), i64::MAX);
}

/// A type with no operators.
struct Token;

impl HostType for Token {
    const NAME: &str = "Token";

    fn describe(_: &mut Members<Self>) {}
}

#[test]
fn rhai_has_the_rules_of_custom_and_sized_types() {
    let mut logged = Vec::new();
    let answers: Vec<serde_json::Value> = script!(<rhai> r#"
        fn attempt(test) {
            try { return test.call(); } catch (error) { log(error.message); return "error"; }
        }
        let ts = new_ts();
        [
            ts == 42, ts != 42, ts < "a", ts == v, attempt(|| ts == ts), attempt(|| ts >= ts),
            x == y, x == "hello", attempt(|| x == 42), attempt(|| 42 == y), x + y, x.to_int() == 42,
            v == v * 1, v != v, v > v * 0, v == 1,
            type_of(ts), type_of(x), type_of(letter), type_of(wide), letter == 'é', `${x} ${v}`,
        ]
    "#,
        new_ts = || Object::new(Token),
        log = &mut |line: String| logged.extend(line.split(" (line").next().map(str::to_owned)),
        x = 42u16, y = 42u16, wide = 42u32, letter = 'é', v = vector(1.0, 0.0),
    )
    .unwrap();
    let expected = serde_json::json!([
        false,
        true,
        false,
        false,
        "error",
        "error",
        true,
        false,
        "error",
        "error",
        84,
        true,
        true,
        false,
        true,
        false,
        "Token",
        "u16",
        "char",
        "i64",
        true,
        "42 <1, 0>",
    ]);
    assert_eq!(serde_json::Value::from(answers), expected);
    let signatures = ["== (Token, Token)", ">= (Token, Token)", "== (u16, i64)", "== (i64, u16)"];
    assert_eq!(logged, signatures.map(|signature| format!("Function not found: {signature}")));
}
