//! General forms that the rest of the runtime does not already have.

use crate::meta::Event;
use crate::table::{Items, Template};
use crate::{Code, Cx, Function, Table, Thrown, Value, ValueList, Variable, heap, operators};

macro_rules! arithmetic {
    ($($name:ident $event:ident)*) => {$(
        #[inline(never)]
        pub fn $name(cx: Cx, left: Value, right: Value) -> Result<Value, Thrown> {
            operators::arithmetic(cx, Event::$event, left, right)
        }
    )*};
}

arithmetic! {
    add Add sub Sub mul Mul div Div floor_div FloorDiv modulo Mod pow Pow negate Negate
    bit_and BitAnd bit_or BitOr bit_xor BitXor bit_not BitNot shift_left ShiftLeft shift_right ShiftRight
}

#[inline(never)]
pub fn new_closure(cx: Cx, code: &'static Code, captures: &[Value]) -> Function {
    heap::poll_rooting(cx, captures);
    Function::new(code, captures)
}

#[inline(never)]
pub fn new_variable(cx: Cx, value: Value) -> Variable {
    heap::poll_rooting(cx, &[value]);
    Variable::new(value)
}

#[inline(never)]
pub fn new_list(cx: Cx, items: &[Value], spare: usize) -> Table {
    heap::poll_rooting(cx, items);
    Table::with_room(spare, Items::new(items))
}

/// A table of the first `fields` of `values` under `keys`. The others are its items, from 0 if
/// `zeros` is 1.
#[inline(never)]
pub fn new_record(
    cx: Cx,
    template: &Template,
    keys: &[u8],
    values: &[Value],
    [fields, zeros]: [usize; 2],
    spare: usize,
) -> Table {
    heap::poll_rooting(cx, values);
    let (fields, items) = values.split_at(fields);
    let items = Items { zero: items[..zeros].first().copied(), from_one: &items[zeros..] };
    match fields {
        [] => Table::with_room(spare, items),
        _ => template.instantiate_named(keys, fields, spare, items),
    }
}

/// A table from any constructor. `values` has so many `fields` for the template, then so many
/// keys and values in turn, then items. `rest` has more items, and may be the results of a call.
#[inline(never)]
pub fn new_mixed_table(
    cx: Cx,
    template: &Template,
    keys: &[u8],
    values: &[Value],
    [fields, entries]: [usize; 2],
    rest: &[Value],
) -> Result<Table, Thrown> {
    let values = ValueList::joined(values, rest);
    heap::poll_rooting(cx, &values);
    let (fields, others) = values.split_at(fields);
    let (entries, items) = others.split_at(entries);
    let table = if fields.is_empty() {
        Table::new()
    } else {
        template.instantiate_named(keys, fields, 0, Items::NONE)
    };
    for [key, value] in entries.as_chunks().0 {
        crate::access::raw_set(cx, table, *key, *value)?;
    }
    table.set_items(0, items);
    Ok(table)
}

/// A table of `items`, then `rest`, which may be the results of a call.
#[inline(never)]
pub fn new_spread_list(cx: Cx, items: &[Value], rest: &[Value], spare: usize) -> Table {
    new_list(cx, &ValueList::joined(items, rest), spare)
}
