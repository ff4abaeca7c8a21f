//! What a writer reads after a mistake.

use crate::FRONT;
use insta::assert_snapshot;

#[test]
fn each_mistake_is_reported_once() {
    assert_snapshot!(FRONT.report(
        r#"set hp += 1
if hp is 1 2 {
    set class "knight"
} else {
    Ann: "Fine."
}
scene Dock(bg) {
    Ann: "She said "no" twice."
    Ann: "<b>Loud"
}
console.log (hp)
set list [1, 2)
}
set last [1,
    2
set next 3
"#
    ));
}

#[test]
fn full_width_punctuation_is_recognised() {
    assert_snapshot!(FRONT.report(
        r#"小明：你好，世界。
set 问候 “你好”
小明: "你好”
set 背包 【"剑"，"盾"】
if 金币 ＞ 3 ｛
    console。log（金币）
｝
set　名字 1
"#
    ));
}

#[test]
fn commands_say_how_they_are_written() {
    assert_snapshot!(FRONT.report(
        r#"function! buy(item, *price) {}
function! buy(item, count, *price) {}
buy
by "tea"
shw 5
Ann "Hello."
mul gold 2
sell "tea"
function! sell(item) {}
"#
    ));
}

#[test]
fn a_comparison_that_looks_like_an_assignment_gets_a_warning() {
    let text = "gold = 5\nset gold = 5\ngold = 5";
    assert_eq!(
        FRONT.report(text),
        "1 ‹=› this `=` compares, and sets nothing\n    start the line with `set` to assign\n"
    );
}

#[test]
fn a_misspelled_command_gets_a_warning() {
    let text = "set list []\nlist add 1\nchracter Ann";
    assert_eq!(
        FRONT.report(text),
        "3 ‹chracter› `chracter` is not a command, and is never set\n    did you mean 'character'?\n"
    );
}

#[test]
fn a_newcomers_mistake_gets_one_message_and_a_hint() {
    FRONT.assert_reports(&[
        ("let a = 1", &[1], "by `set`"),
        ("whlie x {}", &[1], "did you mean 'while'?"),
        ("set a ture", &[1], "did you mean 'true'?"),
        ("set a [1]\nconsole.log(a.lenght())", &[2], "did you mean 'length'?"),
        ("Math.flor(1)", &[1], "did you mean 'floor'?"),
        ("# note\nset a 1", &[1], "starts with `//`"),
    ]);
}
