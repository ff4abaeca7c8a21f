//! Data in both directions.

use crate::{eval, failure, lua};
use koinec_script::{Several, script};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;

#[derive(Serialize, Deserialize, Debug, PartialEq)]
pub(crate) enum Shape {
    Point,
    Circle(f64),
    Line(i32, i32),
    Box { width: u32, label: Option<String> },
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Drawing {
    title: String,
    shapes: Vec<Shape>,
    n: u8,
}

/// What every dialect must hand back as it got it.
pub(crate) fn check_round_trips(identity: &koinec_script::Function) {
    #[track_caller]
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(
        f: &koinec_script::Function,
        it: T,
    ) {
        assert_eq!(f.call::<T>((&it,)).unwrap(), it);
    }
    check(identity, (true, false, -7i8, 65535u16, i32::MIN, 1u64 << 53, 5usize, 9i128));
    check(identity, 200u8);
    check(identity, vec![0.1, -2.0, f64::INFINITY, f64::MIN_POSITIVE]);
    check(identity, 0.1f32);
    check(identity, '語');
    check(identity, vec!['a', '🦀']);
    check(identity, String::from("naïve\0text"));
    check(identity, None::<i64>);
    check(identity, vec![None, Some(1), None, None]);
    check(identity, vec![(), ()]);
    check(identity, vec![Vec::<i64>::new(), vec![1]]);
    check(identity, BTreeMap::from([("a".to_owned(), 1), ("n".to_owned(), 2)]));
    check(
        identity,
        json!({ "list": [], "map": {}, "holes": [null, 1.5, null], "whole": 3, "n": 0 }),
    );
    check(identity, json!([{ "n": 2 }, { "character": 65 }]));
    let shapes = vec![
        Shape::Point,
        Shape::Circle(1.5),
        Shape::Line(1, -1),
        Shape::Box { width: 2, label: None },
    ];
    check(identity, Drawing { title: "t".into(), shapes, n: 3 });
}

#[test]
fn data_comes_back_as_it_went() {
    let identity = lua("return ...");
    check_round_trips(&identity);
    let limits = (i64::MIN, i64::MAX);
    assert_eq!(identity.call::<(i64, i64)>((limits,)).unwrap(), limits);
    let by_number = HashMap::from([(1, 'a'), (2, 'b'), (-5, 'c')]);
    assert_eq!(identity.call::<HashMap<i32, char>>((&by_number,)).unwrap(), by_number);
}

#[test]
fn arguments_are_borrowed_and_named_as_in_format() {
    let (words, r#type) = (vec![String::from("a"), String::from("b")], "-");
    let shape = Shape::Box { width: 4, label: Some("x".into()) };
    let seen: String = script!(
        <lua> "return table.concat(words, type) .. #tail .. shape.Box.width .. holes.n .. math.type(count)",
        words, r#type, tail = words[1..], shape = &shape, holes = [None, Some(1), None], count = 7,
    )
    .unwrap();
    assert_eq!((&*seen, words.len()), ("a-b143integer", 2));
}

#[test]
fn a_number_that_does_not_fit_is_an_error() {
    assert_eq!(eval::<u8>("return 255.0").unwrap(), 255);
    assert_eq!(eval::<f64>("return 1 << 60").unwrap(), (1u64 << 60) as f64);
    let cases = [
        (failure(eval::<u8>("return 256")), "expected u8, found integer `256`"),
        (failure(eval::<u64>("return -1")), "expected u64, found integer `-1`"),
        (failure(eval::<i64>("return 1.5")), "expected i64, found floating point `1.5`"),
        (failure(eval::<i64>("return 0/0")), "expected i64, found floating point `NaN`"),
        (failure(eval::<i64>("return '1'")), "expected i64, found a string"),
        (failure(eval::<i64>("return")), "expected i64, found nil"),
        (
            failure(eval::<f64>("return (1 << 53) + 1")),
            "expected f64, found integer `9007199254740993`",
        ),
        (failure(eval::<f32>("return (1 << 24) + 1")), "expected f32, found integer `16777217`"),
    ];
    for (message, expected) in cases {
        assert_eq!(message, format!("bad result: {expected}"));
    }
    assert!(eval::<i64>("return 2^63").is_err() && eval::<f32>("return 1e39").is_err());
    assert_eq!(
        failure::<()>(script!(<lua> "", sizes = [1, u64::MAX])),
        "bad argument 'sizes', at [1]: 18446744073709551615 does not fit a number of the script"
    );
}

#[test]
fn other_mismatches_say_where_they_are() {
    let cases = [
        (failure(eval::<bool>("return nil")), ": expected a boolean, found nil"),
        (failure(eval::<char>("return 'ab'")), ": expected a character, found string \"ab\""),
        (failure(eval::<String>("return '\\xff'")), ": the string is not UTF-8"),
        (failure(eval::<Vec<i64>>("return {1, x = 2}")), ": expected a list, found the key \"x\""),
        (failure(eval::<Vec<i64>>("return 'ab'")), ": expected a list, found a string"),
        (failure(eval::<Vec<i64>>("return {1, nil, 3}")), ", at [1]: expected i64, found nil"),
        (
            failure(eval::<Vec<()>>("return {[1e9] = 1}")),
            ": expected a list, found 1 items in 1000000000",
        ),
        (failure(eval::<(i64, i64)>("return {1, 2, 3}")), ": expected 2 items, found 3"),
        (failure(eval::<Drawing>("return {title = ''}")), ": missing field `shapes`"),
        (
            failure(eval::<Drawing>("return {shapes = {{Circle = print}}}")),
            ", at .shapes[0]: expected f64, found a function",
        ),
    ];
    for (message, expected) in cases {
        assert_eq!(message, format!("bad result{expected}"));
    }
    let cycle = failure(eval::<serde_json::Value>("local t = {}; t.t = t; return t"));
    assert!(cycle.ends_with("...: the data is nested too deeply, or contains itself"), "{cycle}");
    assert_eq!(eval::<Vec<u8>>("return '\\xff\\0'").unwrap(), [255, 0]);
}

#[test]
fn a_tuple_takes_several_results_or_one_list() {
    assert_eq!(eval::<(i64, String)>("return 1, 'a', 'spare'").unwrap(), (1, "a".into()));
    assert_eq!(eval::<(i64, String)>("return {1, 'a'}").unwrap(), (1, "a".into()));
    assert_eq!(eval::<(i64, Option<String>)>("return 1").unwrap(), (1, None));
    assert_eq!(eval::<String>("return ('aa'):gsub('a', 'b')").unwrap(), "bb");
    assert_eq!(eval::<Several<Vec<Option<i64>>>>("return 1, nil").unwrap().0, [Some(1), None]);
    assert_eq!(lua("return select('#', ...)").call::<i64>(Several(vec![0; 20])).unwrap(), 20);
    eval::<()>("return 'ignored'").unwrap();
}

/// Each collects in the middle of a conversion, if that is allowed.
#[test]
fn a_conversion_may_run_scripts() {
    #[derive(Debug, PartialEq)]
    struct Busy(String);
    impl Serialize for Busy {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            eval::<()>("collectgarbage(); return {}, {}, ('x'):rep(9)").unwrap();
            self.0.serialize(serializer)
        }
    }
    impl<'de> Deserialize<'de> for Busy {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Busy, D::Error> {
            eval::<()>("collectgarbage(); return {}, {}, ('x'):rep(9)").unwrap();
            String::deserialize(deserializer).map(Busy)
        }
    }
    let busy = |text: &str| Busy(text.repeat(9));
    let back: (Vec<Busy>, Busy) =
        lua("return ...").call(([busy("a"), busy("b")], busy("c"))).unwrap();
    assert_eq!(back, (vec![busy("a"), busy("b")], busy("c")));
}
