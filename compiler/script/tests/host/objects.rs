//! Rust types in scripts.

use crate::{failure, lua};
use koinec_script::{Function, HostType, Members, Object, Operator, Result, collect_garbage};
use std::cell::Cell;
use std::rc::Rc;

#[derive(Debug, PartialEq, PartialOrd)]
pub(crate) struct Vector {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) fn vector(x: f64, y: f64) -> Object<Vector> {
    Object::new(Vector { x, y })
}

impl Vector {
    fn scaled(&self, factor: f64) -> Object<Vector> {
        vector(self.x * factor, self.y * factor)
    }
}

impl HostType for Vector {
    const NAME: &str = "Vector";

    fn describe(members: &mut Members<Self>) {
        members
            .field("x", |it| &mut it.x)
            .field("y", |it| &mut it.y)
            .getter("length", |it: &Vector| it.x.hypot(it.y))
            .method("shift", |it: &mut Vector, by: f64| it.x += by)
            .method("update", |_: &mut Vector, update: Function| update.call::<()>(()))
            .operator(Operator::Add, |a: &Vector, b: Object<Vector>| {
                vector(a.x + b.borrow().x, a.y + b.borrow().y)
            })
            .operator(Operator::Mul, Vector::scaled)
            .operator(Operator::Mul, |a: &Vector, b: Object<Vector>| {
                a.x * b.borrow().x + a.y * b.borrow().y
            })
            .reflected_operator(Operator::Mul, Vector::scaled)
            .operator(Operator::Neg, |it: &Vector| it.scaled(-1.0))
            .operator(Operator::ToString, |it: &Vector| format!("<{}, {}>", it.x, it.y))
            .ordering();
    }
}

struct Stack(Vec<i64>);

impl HostType for Stack {
    const NAME: &str = "Stack";

    fn describe(members: &mut Members<Self>) {
        members
            .setter("top", |it: &mut Stack, item: i64| it.0.push(item))
            .operator(Operator::Length, |it: &Stack| it.0.len())
            .operator(Operator::Call, |it: &mut Stack| it.0.pop().ok_or("the stack is empty"))
            .operator(Operator::Index, |it: &Stack, index: usize| it.0.get(index).copied())
            .operator(Operator::SetIndex, |it: &mut Stack, index: usize, item: i64| {
                it.0[index] = item
            });
    }
}

fn with_both<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    lua(&format!("local v, s = ...; {text}")).call((vector(3.0, 4.0), Object::new(Stack(vec![1]))))
}

#[test]
fn an_object_is_shared() {
    let shared = vector(1.0, 0.0);
    let script = lua("local a, b = ...; a.y = a.x + 1; a:shift(10); return a, rawequal(a, b)");
    let (back, is_same): (Object<Vector>, bool) = script.call((&shared, shared.clone())).unwrap();
    back.borrow_mut().y += 1.0;
    assert!(is_same);
    assert_eq!(*shared.borrow(), Vector { x: 11.0, y: 3.0 });
}

#[test]
fn operators_go_by_their_operands() {
    let shown = "return ('%s %s %s %s'):format(-(v + v), 2 * v * 0.5, v * v, v.length)";
    assert_eq!(with_both::<String>(shown).unwrap(), "<-6, -8> <3, 4> 25.0 5.0");
    let compared = "return { v == v * 1, v ~= -v, v > -v, v <= v, v ~= s, s == s }";
    assert_eq!(with_both::<Vec<bool>>(compared).unwrap(), [true; 6]);
    let indexed = "s.top = 2; s[0] = 5; return { #s, s[1], s(), s(), s[0] or -1 }";
    assert_eq!(with_both::<Vec<i64>>(indexed).unwrap(), [2, 2, 2, 5, -1]);
}

#[test]
fn misuse_is_an_error() {
    let cases = [
        ("return v.z", "Vector has no member \"z\""),
        ("v.length = 1", "Vector has no writable field \"length\""),
        ("v.x = 'a'", "bad argument #1: expected f64, found a string"),
        ("v.shift(s, 1)", "a method of Vector was called on Stack"),
        ("return v + s", "no operator Add takes Vector and Stack"),
        ("return s + s", "attempt to perform arithmetic on a Stack value (local 's')"),
        ("s(); s()", "the stack is empty"),
        ("v:update(function() return v.length end)", "this Vector is already borrowed"),
    ];
    for (text, expected) in cases {
        assert_eq!(with_both::<()>(text).unwrap_err().to_string(), format!("test:1: {expected}"));
    }
    let wrong = failure(with_both::<Object<Vector>>("return s"));
    assert_eq!(wrong, "bad result: expected Vector, found Stack");
    assert_eq!(with_both::<f64>("getmetatable(v).__index = print; return v.x").unwrap(), 3.0);
}

/// Counts its drops by running a script, which must not happen inside a collection.
pub(crate) struct Noisy(pub(crate) Rc<Cell<i64>>);

impl HostType for Noisy {
    const NAME: &str = "Noisy";

    fn describe(_: &mut Members<Self>) {}
}

impl Drop for Noisy {
    fn drop(&mut self) {
        self.0.set(lua("collectgarbage(); return ({ ... })[1] + 1").call((self.0.get(),)).unwrap());
    }
}

#[test]
fn what_scripts_let_go_of_is_dropped() {
    let drops = Rc::new(Cell::new(0));
    let (own, in_closure) = (drops.clone(), Noisy(drops.clone()));
    let make = Function::new(move || (Object::new(Noisy(own.clone())), in_closure.0.get()));
    let script = lua("for i = 1, 9 do (...)() end; collectgarbage(); return table.unpack((...)())");
    let (last, dropped_meanwhile): (Object<Noisy>, i64) = script.call((&make,)).unwrap();
    assert_eq!(dropped_meanwhile, 9);
    drop((last, make));
    collect_garbage();
    assert_eq!(drops.get(), 11);
}
