//! The IR for what decides a program's speed, and for what an embedder passes in.

use crate::FRONT;
use insta::assert_snapshot;
use koinec_ir::Request;

#[test]
fn globals_and_functions_are_plain_locals() {
    let text = "const scale 2
function sized(n) {
    var size n * scale
    return {size: size}
}
Math.floor(sized(1).size)";
    assert_snapshot!(FRONT.lower(text).0);
}

#[test]
fn only_a_name_that_a_scene_shadows_is_looked_up() {
    let text = "set a 1, b 2
scene S {
    local set a b
    set b a
}";
    assert_snapshot!(FRONT.lower(text).0);
}

#[test]
fn parameters_externs_and_the_host() {
    let request = Request {
        parameters: vec!["gold".into(), "host".into()],
        externs: vec!["game".into()],
        ..Request::default()
    };
    assert_snapshot!(FRONT.lower_as("gold = game", &request).expect("the source is valid").0);
}
