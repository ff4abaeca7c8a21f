//! The steps of counting and iterator loops.

use crate::bytecode::{Counter, Iteration};
use koinec_runtime::counting::Count;
use koinec_runtime::registers::{Registers, Room};
use koinec_runtime::table::Cursor;
use koinec_runtime::{Cx, Intrinsic, Outcome, Thrown, Value, call, closing};

#[inline(always)]
fn read_count(registers: Registers, counter: &Counter) -> Count {
    Count {
        current: registers.get(counter.current),
        limit: registers.get(counter.limit),
        step: registers.get(counter.step),
    }
}

/// Tells whether there is a first round.
#[inline(never)]
pub fn start_count(cx: Cx, registers: Registers, counter: &Counter) -> Result<bool, Thrown> {
    let Count { current, limit, step } = read_count(registers, counter);
    let Some(count) = Count::new(cx, current, limit, step)? else { return Ok(false) };
    registers.set(counter.current, count.current);
    registers.set(counter.limit, count.limit);
    registers.set(counter.step, count.step);
    Ok(true)
}

/// Tells whether there is another round.
#[inline(always)]
pub fn count(registers: Registers, counter: &Counter) -> bool {
    let mut count = read_count(registers, counter);
    let goes_on = count.advance();
    registers.set(counter.current, count.current);
    goes_on
}

#[inline(never)]
pub fn start_iteration(
    cx: Cx,
    iteration: Room,
    values: &[Value],
    may_shortcut: bool,
) -> Result<(), Thrown> {
    values.iter().enumerate().for_each(|(index, &value)| iteration.set(index, value));
    let control = iteration.get(Iteration::CONTROL);
    let is_over_table = may_shortcut && iteration.get(Iteration::STATE).as_table().is_some();
    let function = iteration.get(Iteration::FUNCTION).as_function().filter(|_| is_over_table);
    let shortcut = match function.map(|function| function.code().intrinsic) {
        Some(Intrinsic::Next) if control.is_nil() => Cursor::START.to_value(),
        Some(Intrinsic::ItemStep) if control.is_int() => Value::TRUE,
        _ => Value::NIL,
    };
    iteration.set(Iteration::SHORTCUT, shortcut);
    closing::open(cx, iteration.get(Iteration::CLOSING))
}

/// The next key and value, or nils at the end, if that takes no call.
#[inline(always)]
pub fn try_step(iteration: Room) -> Option<(Value, Value)> {
    const END: (Value, Value) = (Value::NIL, Value::NIL);
    let shortcut = iteration.get(Iteration::SHORTCUT);
    if shortcut.is_nil() {
        return None;
    }
    let table = iteration.get(Iteration::STATE).known_table();
    if shortcut.is_int() {
        let mut cursor = Cursor::from_value(shortcut);
        let entry = table.advance(&mut cursor);
        iteration.set(Iteration::SHORTCUT, cursor.to_value());
        return Some(entry.unwrap_or(END));
    }
    let index = iteration.get(Iteration::CONTROL).known_int().wrapping_add(1);
    let item = table.try_get_item(index)?;
    iteration.set(Iteration::CONTROL, index.into());
    Some(if item.is_nil() { END } else { (index.into(), item) })
}

#[inline(never)]
pub fn call_iterator(cx: Cx, iteration: Room) -> Outcome {
    let args = [iteration.get(Iteration::STATE), iteration.get(Iteration::CONTROL)];
    let returned = call::call(cx, iteration.get(Iteration::FUNCTION), &args)?;
    iteration.set(Iteration::CONTROL, returned.get(0));
    Ok(returned)
}
