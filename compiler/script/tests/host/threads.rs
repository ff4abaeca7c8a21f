//! Several threads, and the end of one.

use crate::{eval, lua};
use koinec_script::{Function, Object, Table, Value, script};
use std::cell::RefCell;
use std::sync::{Arc, mpsc};
use std::thread;

/// This compiles only if no handle is `Send`: for one that is, both implementations would apply.
#[test]
fn handles_stay_on_their_thread() {
    trait Stays<Why> {
        const STAYS: bool = true;
    }
    impl<T> Stays<()> for T {}
    impl<T: Send> Stays<u8> for T {}
    let answers = [Function::STAYS, Table::STAYS, Value::STAYS, Object::<()>::STAYS];
    assert_eq!(answers, [true; 4]);
}

#[test]
fn threads_run_one_expansion_apart() {
    fn tally(word: &str) -> String {
        script!(<lua> r#"
            seen = seen or {}
            seen[#seen + 1] = { word = word, [word] = true }
            return seen[1].word .. #seen
        "#, word)
        .unwrap()
    }
    thread::scope(|scope| {
        for word in ["north", "east", "south", "west"] {
            scope.spawn(move || {
                (1..200).for_each(|n| assert_eq!(tally(word), format!("{word}{n}")))
            });
        }
    });
}

#[test]
fn a_thread_that_ends_drops_and_flushes_what_its_scripts_hold() {
    let (held, path) =
        (Arc::new(()), format!("{}/unclosed-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id()));
    let (own, own_path) = (held.clone(), path.clone());
    let ended = thread::spawn(move || {
        let keep = lua(
            "local callback, path = ...
             file, waiting = io.open(path, 'w'), coroutine.wrap(function(...) pcall(coroutine.yield) end)
             file:write('flushed')
             waiting(callback, ('large'):rep(1e4))",
        );
        keep.call::<()>((Function::new(move || Arc::strong_count(&own)), own_path)).unwrap();
        std::mem::forget(Table::new());
    });
    ended.join().unwrap();
    assert_eq!(Arc::strong_count(&held), 1);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "flushed");
    std::fs::remove_file(path).unwrap();
}

#[test]
fn a_handle_that_outlives_the_heap_gives_errors() {
    struct Late(Function, mpsc::Sender<String>);
    impl Drop for Late {
        fn drop(&mut self) {
            let outcome = self.0.clone().call::<String>(());
            self.1.send(outcome.unwrap_or_else(|error| error.to_string())).unwrap();
        }
    }
    thread_local! {
        static BEFORE: RefCell<Option<Late>> = const { RefCell::new(None) };
        static AFTER: RefCell<Option<Late>> = const { RefCell::new(None) };
    }
    let (sender, receiver) = mpsc::channel();
    let ended = thread::spawn(move || {
        let late =
            || Some(Late(lua("return (('%s'):format('ran'):gsub('r', 'R'))"), sender.clone()));
        BEFORE.with_borrow_mut(|slot| *slot = late());
        AFTER.set(late());
        eval::<()>("return (('%s'):format('a'):gsub('a', 'b'))").unwrap();
    });
    ended.join().unwrap();
    assert_eq!(Vec::from_iter(receiver), ["Ran", "scripts cannot run on a thread that is ending"]);
}
