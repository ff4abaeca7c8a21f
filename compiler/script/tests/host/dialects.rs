//! The dialects with a linked library. Their expansions are large, so each has few.

use crate::data::check_round_trips;
use crate::failure;
use crate::objects::{Vector, vector};
use koinec_script::{Function, Object, script};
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
