//! Calls from generated code. Those here are out of line; [`crate::call`] has the inline ones.

use crate::{Code, Cx, Outcome, Thrown, Value, ValueList, call};

/// The argument at `index`, or nil.
#[inline(always)]
pub fn arg(args: &[Value], index: usize) -> Value {
    if index < args.len() { args[index] } else { Value::NIL }
}

/// The arguments from `index` on.
#[inline(always)]
pub fn args_from(args: &[Value], index: usize) -> &[Value] {
    args.get(index..).unwrap_or(&[])
}

#[inline(always)]
pub fn is_closure_of(callee: Value, code: &'static Code) -> bool {
    callee.has_tag(crate::Tag::Function) && std::ptr::eq(callee.known_function().code(), code)
}

#[inline(never)]
pub fn call_all(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    call::call(cx, callee, args)
}

#[inline(never)]
pub fn call_first(cx: Cx, callee: Value, args: &[Value]) -> Result<Value, Thrown> {
    call::call_one(cx, callee, args)
}

#[inline(never)]
pub fn call_last(cx: Cx, callee: Value, args: &[Value]) -> Outcome {
    call::tail_call(cx, callee, args)
}

/// `rest` may be the results of another call.
#[inline(never)]
pub fn call_spread(cx: Cx, callee: Value, fixed: &[Value], rest: &[Value]) -> Outcome {
    ValueList::joined(fixed, rest).pass(cx, |args| call::call(cx, callee, args))
}

#[inline(never)]
pub fn call_spread_last(cx: Cx, callee: Value, fixed: &[Value], rest: &[Value]) -> Outcome {
    call::tail_call(cx, callee, &ValueList::joined(fixed, rest))
}

/// A closure of a function that captures nothing, made only to hand a tail call back.
#[inline(never)]
pub fn new_bare_closure(code: &'static Code) -> Value {
    crate::Function::new(code, &[]).into()
}
