//! Scripts that call Rust.

use crate::{eval, failure, lua};
use koinec_script::{Error, Function, Result, Several, Table, script};
use std::error::Error as _;
use std::num::ParseIntError;

fn hypotenuse(a: f64, b: f64) -> f64 {
    a.hypot(b)
}

#[test]
fn closures_and_functions_are_called_and_kept() {
    let factor = 3;
    let later: Function = script!(
        <lua> "return function(n) return scale(n) + hypotenuse(3, 4) + default() + default(1) end",
        scale = move |n: i64| n * factor,
        hypotenuse,
        default = |n: Option<i64>| n.unwrap_or(100),
    )
    .unwrap();
    koinec_script::collect_garbage();
    assert_eq!(later.call::<i64>((2,)).unwrap(), 112);
}

#[test]
fn a_lent_closure_works_only_during_its_evaluation() {
    let mut seen = Vec::new();
    let mut note = |n: i64| seen.push(n);
    let kept: Function = script!(<lua> "note(1); note(2); return note", note = &mut note).unwrap();
    assert!(failure(kept.call::<()>((3,))).ends_with("the evaluation that borrowed it is over"));
    assert_eq!(seen, [1, 2]);
}

#[test]
fn a_closure_that_changes_its_state_cannot_be_entered_twice() {
    let mut count = 0;
    let step = Function::new_mut(move |again: Option<Function>| {
        count += 1;
        again.map_or(Ok(count), |again| again.call::<i64>(()))
    });
    assert!(failure(step.call::<i64>((&step,))).ends_with("is already running"));
    assert_eq!(step.call::<i64>(()).unwrap(), 2);

    let lent = script!(<lua> "apply(apply)", apply = &mut |f: Function| f.call::<()>((&f,)));
    assert!(failure::<()>(lent).ends_with("is already running"));
}

#[test]
fn every_kind_of_failure_becomes_an_error_in_the_script() {
    type Boxed = Box<dyn std::error::Error + Send + Sync>;
    let catch = lua("return select(2, pcall(...))");
    let text = |function: Function| catch.call::<String>((function,)).unwrap();
    assert_eq!(text(Function::new(|| Err::<(), _>("a text"))), "a text");
    assert_eq!(text(Function::new(|| Err::<(), _>(Error::new("ours")))), "ours");
    assert_eq!(text(Function::new(|| Err::<(), _>(std::io::Error::other("io")))), "io");
    assert_eq!(text(Function::new(|| Err::<(), Boxed>("boxed".into()))), "boxed");
    assert_eq!(
        text(Function::new(|| Err::<(), Box<dyn std::error::Error>>("local".into()))),
        "local"
    );
    assert_eq!(text(Function::new(|| Ok::<_, String>("fine"))), "fine");
    assert_eq!(text(Function::new(|_: u8| ())), "bad argument #1: expected u8, found nil");
}

#[test]
fn the_error_of_a_callback_is_the_source() {
    let parse = Function::new(|text: String| text.parse::<i64>());
    let error = lua("local parse = ...\nreturn 1 + parse('x')").call::<i64>((parse,)).unwrap_err();
    assert_eq!(error.to_string(), "test:2: invalid digit found in string");
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert!(eval::<()>("error('other')").unwrap_err().source().is_none());
}

#[test]
fn a_panic_stops_at_the_script() {
    let explode = Function::new(|n: i64| if n > 0 { panic!("boom {n}") } else { n });
    let script = lua("local explode = ...
         local closed, guarded
         pcall(function()
           local _ <close> = setmetatable({}, { __close = function() closed = true end })
           explode(1)
         end)
         local _, problem = coroutine.resume(coroutine.create(explode), 2)
         return closed, problem, explode(0)");
    let outcome: (bool, String, i64) = script.call((&explode,)).unwrap();
    assert_eq!(outcome, (true, "a Rust function panicked: boom 2".into(), 0));
    assert_eq!(failure(explode.call::<()>((3,))), "a Rust function panicked: boom 3");
}

#[test]
fn a_panic_in_a_conversion_reaches_the_caller_and_harms_nothing() {
    struct Unwritable;
    impl serde::Serialize for Unwritable {
        fn serialize<S: serde::Serializer>(&self, _: S) -> std::result::Result<S::Ok, S::Error> {
            panic!("unwritable")
        }
    }
    assert!(std::panic::catch_unwind(|| lua("").call::<()>((Unwritable,))).is_err());
    let is_collected =
        "local t = setmetatable({{}}, {__mode = 'v'}); collectgarbage(); return not t[1]";
    assert!(eval::<bool>(is_collected).unwrap());
}

#[test]
fn rust_and_a_script_recurse_through_each_other() {
    fn factorial(n: i64) -> Result<i64> {
        script!(<lua> "return n < 2 and 1 or n * factorial(n - 1)", n, factorial)
    }
    assert_eq!(factorial(20).unwrap(), 2_432_902_008_176_640_000);
}

#[test]
fn several_values_go_in_and_out() {
    let reverse = Function::new(|first: i64, Several(rest): Several<Vec<Option<i64>>>| {
        Several(rest.into_iter().rev().chain([Some(first)]).collect::<Vec<_>>())
    });
    let shown = lua(
        "return table.concat({ select('#', (...)(1, 2, nil)), select(2, (...)(1, 2, nil)) }, ' ')",
    );
    assert_eq!(shown.call::<String>((reverse,)).unwrap(), "3 2 1");
}

#[test]
fn a_coroutine_cannot_yield_across_rust() {
    let apply = Function::new(|f: Function| f.call::<()>(()));
    let message = failure(lua("coroutine.wrap(...)(coroutine.yield)").call::<()>((apply,)));
    assert!(message.ends_with("attempt to yield across a C-call boundary"), "{message}");
}

/// With this many coroutines they share stacks, and one overwrites another's while it runs.
#[test]
fn a_callback_in_a_coroutine_keeps_its_variables_in_place() {
    let watch = Function::new(|others: Table| -> Result<bool> {
        let canary = std::cell::Cell::new([7u64; 32]);
        let mut is_intact = true;
        let mut check = || is_intact &= canary.get() == [7; 32];
        let () = script!(<lua> "for _, other in ipairs(others) do other(check) end", others, check = &mut check)?;
        Ok(is_intact)
    });
    let script = lua("local watch, others = ..., {}
         local watcher = coroutine.wrap(function() coroutine.yield(); return watch(others) end)
         watcher()
         for i = 1, 300 do
           others[i] = coroutine.wrap(function() while true do coroutine.yield()() end end)
           others[i]()
         end
         return watcher()");
    assert!(script.call::<bool>((watch,)).unwrap());
}
