//! The metatable of strings: their methods, and arithmetic on those that spell numbers.

use crate::arguments::Arguments;
use koinec_runtime::meta::{self, Event};
use koinec_runtime::{Call, Outcome, Table, Tag};
use koinec_runtime::{call, literal, native, numeral, operators, state};

pub fn install(library: Table) {
    let metatable = Table::new();
    macro_rules! handlers {
        ($($event:ident $name:literal)*) => {$(
            let handler = native!($name, |call| arithmetic(call, Event::$event));
            metatable.set_field(Event::$event.key(), handler);
        )*};
    }
    handlers! {
        Add "add" Sub "sub" Mul "mul" Mod "mod" Pow "pow" Div "div" FloorDiv "idiv" Negate "unm"
    }
    metatable.set_field(Event::Index.key(), library);
    meta::set_metatable(literal!("").value(), Some(metatable));
}

#[inline(never)]
fn arithmetic(call: &Call, event: Event) -> Outcome {
    let (left, right) = (call.arg(0), call.args.get(1).copied().unwrap_or(call.arg(0)));
    if let Some((left, right)) =
        numeral::coerce_to_number(left).zip(numeral::coerce_to_number(right))
    {
        return Ok(operators::arithmetic(call.cx, event, left, right)?.into());
    }
    let handler = meta::metamethod(right, event);
    if handler.is_nil() || right.has_tag(Tag::String) {
        let (action, left, right) = (call.callee.code().name, left.type_name(), right.type_name());
        return Err(call.error(format_args!("attempt to {action} a '{left}' with a '{right}'")));
    }
    let delegate = || call::call_one(call.cx, handler, &[left, right]);
    Ok(state::strand().without_yielding(delegate)?.into())
}
