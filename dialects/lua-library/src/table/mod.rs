//! The `table` library.

mod list;
mod sort;

use crate::arguments::{Arguments, natives};
use crate::buffer::Buffer;
use koinec_runtime::meta::Event;
use koinec_runtime::results::MAX_VALUES;
use koinec_runtime::table::Template;
use koinec_runtime::{Call, Outcome, Returned, Str, Table, Value, ValueList};
use koinec_runtime::{copy_bytes, heap, literal, operators, state};
use list::{List, Transfer};
use std::cell::Cell;

/// What something other than a table needs, to be changed as a list.
const EDITING: &[Event] = &[Event::Index, Event::NewIndex, Event::Length];

pub fn open() -> Table {
    natives!(Table::new();
        "concat" => concat,
        "insert" => insert as Insert,
        "move" => move_items,
        "pack" => pack,
        "remove" => remove as Remove,
        "sort" => sort::sort,
        "unpack" => unpack,
    )
}

fn insert(call: &Call) -> Outcome {
    let list = List::argument(call, 0, EDITING)?;
    let end = list.length(call)?.wrapping_add(1);
    let (position, value) = match *call.args {
        [_, value] => (end, value),
        [_, _, value] => (call.integer(1)?, value),
        _ => return Err(call.error("wrong number of arguments to 'insert'")),
    };
    if call.args.len() == 3 && position.wrapping_sub(1) as u64 >= end as u64 {
        return Err(call.argument_error(1, "position out of bounds"));
    }
    if position < end {
        Transfer::within(list, position, position + 1, end - position).run(call.cx, true)?;
    }
    list.set(call.cx, position, value)?;
    list.hint_length(end);
    Ok(Returned::NOTHING)
}

fn remove(call: &Call) -> Outcome {
    let list = List::argument(call, 0, EDITING)?;
    let length = list.length(call)?;
    let position = call.optional_integer(1, length)?;
    if position != length && position.wrapping_sub(1) as u64 > length as u64 {
        return Err(call.argument_error(0, "position out of bounds"));
    }
    let removed = list.get(call.cx, position)?;
    call.cx.rooting(&[removed], |cx| {
        if position < length {
            Transfer::within(list, position + 1, position, length - position).run(cx, false)?;
        }
        list.set(cx, position.max(length), Value::NIL)
    })?;
    list.hint_length(position.max(length).wrapping_sub(1));
    Ok(removed.into())
}

fn move_items(call: &Call) -> Outcome {
    let (from, last, to) = (call.integer(1)?, call.integer(2)?, call.integer(3)?);
    let source = List::argument(call, 0, &[Event::Index])?;
    let target =
        List::argument(call, if call.arg(4).is_nil() { 0 } else { 4 }, &[Event::NewIndex])?;
    if from <= last {
        let count = last.checked_sub(from).and_then(|span| span.checked_add(1));
        let count = count.ok_or_else(|| call.argument_error(2, "too many elements to move"))?;
        if to.checked_add(count - 1).is_none() {
            return Err(call.argument_error(3, "destination wrap around"));
        }
        let are_equal = || operators::equal(call.cx, source.0, target.0);
        let overlaps = from < to && to <= last && state::strand().without_yielding(are_equal)?;
        Transfer { source, from, target, to, count }.run(call.cx, overlaps)?;
    }
    Ok(target.0.into())
}

fn concat(call: &Call) -> Outcome {
    let list = List::argument(call, 0, &[Event::Index, Event::Length])?;
    let length = list.length(call)?;
    let separator = call.optional_string(1)?.unwrap_or(literal!(""));
    let (first, last) = (call.optional_integer(2, 1)?, call.optional_integer(3, length)?);
    if let Some(slots) = list.slots(first, last)
        && let Some(len) = joined_length(slots, separator.len())
    {
        heap::make_room(call.cx, len, &[separator.value()])?;
        return Ok(join(slots, separator.bytes(), len).into());
    }
    call.cx.rooting(&[separator.value()], |cx| {
        let mut output = Buffer::new();
        for index in first..=last {
            let item = list.get(cx, index)?;
            if !output.append_value(item) {
                let kind = item.type_name();
                return Err(call.error(format_args!(
                    "invalid value ({kind}) at index {index} in table for 'concat'"
                )));
            }
            if index < last {
                output.append(separator.bytes());
            }
            output.check(cx)?;
        }
        Ok(output.finish(cx)?.into())
    })
}

/// The length of the items with separators between them, if there are some and all are strings.
fn joined_length(items: &[Cell<Value>], separator: usize) -> Option<usize> {
    let add_length = |len: usize, item: &Cell<Value>| Some(len + item.get().as_string()?.len());
    items.iter().try_fold(items.len().checked_sub(1)? * separator, add_length)
}

fn join(items: &[Cell<Value>], separator: &[u8], len: usize) -> Str {
    #[inline(always)]
    fn put<'a>(free: &'a mut [u8], bytes: &[u8]) -> &'a mut [u8] {
        let (target, rest) = free.split_at_mut(bytes.len());
        copy_bytes(target, bytes);
        rest
    }
    Str::build(len, |free| {
        let mut free = put(free, items[0].get().known_string().bytes());
        for item in &items[1..] {
            free = put(put(free, separator), item.get().known_string().bytes());
        }
    })
}

fn pack(call: &Call) -> Outcome {
    thread_local!(static COUNTED: Template = const { Template::new() });
    let count = Value::int(call.args.len() as i64);
    Ok(COUNTED.with(|shape| shape.instantiate(&[literal!("n")], &[count], 0, call.args)).into())
}

fn unpack(call: &Call) -> Outcome {
    let (list, first) = (List(call.arg(0)), call.optional_integer(1, 1)?);
    let last = if call.arg(2).is_nil() { list.length(call)? } else { call.integer(2)? };
    if first > last {
        return Ok(Returned::NOTHING);
    }
    let count = last.abs_diff(first).saturating_add(1) as usize;
    if count >= MAX_VALUES {
        return Err(call.error("too many results to unpack"));
    }
    if let Some(slots) = list.slots(first, last) {
        return Ok(Returned::from_fn(slots.len(), |index| slots[index].get()));
    }
    let mut values = ValueList::from_fn(count, |_| Value::NIL);
    let slots = Cell::from_mut(&mut *values).as_slice_of_cells();
    call.cx.rooting_cells(slots, |cx| {
        let mut places = slots.iter().zip(first..=last);
        places.try_for_each(|(slot, index)| list.get(cx, index).map(|item| slot.set(item)))
    })?;
    Ok(Returned::many(&values))
}
