//! Values of a script that Rust keeps.

use crate::{eval, failure, lua};
use koinec_script::{Function, Table, Value, collect_garbage, script};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

fn counter(step: i64) -> Function {
    script!(<lua> "local n = { 0 }; return function() n[1] = n[1] + step; return n[1] end", step)
        .unwrap()
}

#[test]
fn handles_keep_their_own_state_past_collections() {
    let counters: Vec<_> = (1..=3).map(counter).collect();
    for round in 1..=3 {
        eval::<()>("for i = 1, 200 do local _ = { tostring(i) } end").unwrap();
        collect_garbage();
        let counts: Vec<i64> = counters.iter().map(|it| it.call(()).unwrap()).collect();
        assert_eq!(counts, [round, 2 * round, 3 * round]);
    }
}

#[test]
fn a_value_lives_as_long_as_its_handles() {
    let watched: Table = eval("return setmetatable({}, { __mode = 'v' })").unwrap();
    let (first, is_there) = (Table::new(), || watched.get::<Option<Table>>(1).unwrap().is_some());
    watched.set(1, &first).unwrap();
    let second = first.clone();
    assert_eq!(first, second);
    drop(first);
    collect_garbage();
    assert!(is_there());
    drop(second);
    collect_garbage();
    assert!(!is_there());
}

#[test]
fn a_table_is_shared_and_respects_its_metatable() {
    let queue: Table = eval(
        "local Queue = { limit = 2 }
         function Queue:push(item) assert(#self < self.limit, 'full'); self[#self + 1] = item end
         return setmetatable({}, { __index = Queue })",
    )
    .unwrap();
    assert!(queue.is_empty().unwrap());
    queue.call_method::<()>("push", ("a",)).unwrap();
    queue.set(2, "b").unwrap();
    assert_eq!(queue.call_method::<()>("push", ("c",)).unwrap_err().to_string(), "test:2: full");
    assert_eq!(queue.get::<u8>("limit").unwrap(), 2);
    assert_eq!(queue.to::<Vec<char>>().unwrap(), ['a', 'b']);
    assert_eq!(failure(queue.call_method::<()>("pop", ())), "the table has no method \"pop\"");
    assert_eq!(failure(queue.set((), 1)), "table index is nil");
}

#[test]
fn handles_go_inside_data() {
    #[derive(Serialize, Deserialize)]
    struct Plugin {
        name: String,
        hooks: BTreeMap<String, Function>,
        state: Value,
    }
    let plugin: Plugin = eval(
        "return { name = 'p', ignored = print, hooks = { up = string.upper },
                  state = coroutine.create(function() return 'resumed' end) }",
    )
    .unwrap();
    assert_eq!(plugin.hooks["up"].call::<String>(("a",)).unwrap(), "A");
    let resume = lua("return select(2, coroutine.resume((...).state))");
    assert_eq!(resume.call::<String>((&plugin,)).unwrap(), "resumed");
    assert_eq!(
        failure(eval::<Function>("return {}")),
        "bad result: expected a function, found a table"
    );
}

#[test]
fn handles_refuse_other_formats() {
    assert!(serde_json::to_string(&Table::new()).is_err());
    assert!(serde_json::from_str::<Table>("null").is_err());
}
