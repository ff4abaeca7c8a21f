//! Finding and calling metamethods.

use crate::{Cx, Kind, Str, Table, Thrown, Value, call, fail, literal, state};
use std::borrow::Cow;

macro_rules! events {
    ($($event:ident $key:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Event { $($event),* }

        impl Event {
            /// Its key in a metatable.
            #[inline(always)]
            pub fn key(self) -> Str {
                match self { $(Event::$event => literal!($key)),* }
            }
        }
    };
}

events! {
    Index "__index" NewIndex "__newindex" Call "__call" Close "__close" Finalize "__gc"
    Mode "__mode" Name "__name" Protect "__metatable" Pairs "__pairs" Length "__len"
    Equal "__eq" Less "__lt" LessOrEqual "__le" Concat "__concat" Negate "__unm" BitNot "__bnot"
    Add "__add" Sub "__sub" Mul "__mul" Div "__div" FloorDiv "__idiv" Mod "__mod" Pow "__pow"
    BitAnd "__band" BitOr "__bor" BitXor "__bxor" ShiftLeft "__shl" ShiftRight "__shr"
}

#[inline]
pub fn metatable(value: Value) -> Option<Table> {
    match value.kind() {
        Kind::Table(table) => table.metatable(),
        Kind::Userdata(userdata) => userdata.metatable(),
        _ => state::type_metatable(value).get(),
    }
}

/// For a value without a metatable of its own, sets that of its whole type.
pub fn set_metatable(value: Value, metatable: Option<Table>) {
    match value.kind() {
        Kind::Table(table) => table.set_metatable(metatable),
        Kind::Userdata(userdata) => userdata.set_metatable(metatable),
        _ => {
            state::type_metatable(value).set(metatable);
            crate::table::cache::invalidate_all();
        }
    }
}

/// The handler of an event, or nil.
#[inline]
pub fn metamethod(value: Value, event: Event) -> Value {
    metatable(value).map_or(Value::NIL, |metatable| metatable.handler(event))
}

/// Calls a metamethod for its first result.
#[inline]
pub fn call_handler(cx: Cx, event: Event, handler: Value, args: &[Value]) -> Result<Value, Thrown> {
    cx.check_stack()?;
    if handler.as_function().is_none() && metamethod(handler, Event::Call).is_nil() {
        return Err(uncallable_handler(cx, event, handler));
    }
    call::call_one(cx, handler, args)
}

#[cold]
fn uncallable_handler(cx: Cx, event: Event, handler: Value) -> Thrown {
    let (kind, key) = (type_label(handler), event.key().to_text());
    fail(cx, format_args!("attempt to call a {kind} value (metamethod '{}')", &key[2..]))
}

/// What messages call the value's type, which a metatable may say.
pub fn type_label(value: Value) -> Cow<'static, str> {
    let has_own_metatable = matches!(value.kind(), Kind::Table(_) | Kind::Userdata(_));
    match metamethod(value, Event::Name).as_string() {
        Some(name) if has_own_metatable => name.to_text().into_owned().into(),
        _ => value.type_name().into(),
    }
}
