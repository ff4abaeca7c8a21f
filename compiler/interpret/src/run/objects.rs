//! Making tables and closures.

use super::Activation;
use crate::bytecode::{Captured, Closure, Constructor};
use koinec_runtime::registers::Registers;
use koinec_runtime::{Cx, Function, Table, Thrown, access};

#[inline(never)]
pub(super) fn table(
    cx: Cx,
    activation: &Activation,
    registers: Registers,
    constructor: &Constructor,
) -> Result<Table, Thrown> {
    let Constructor { template, keys, inputs, other_entries, rest } = constructor;
    let (fields, others) = activation.gather(registers, *inputs).split_at(keys.len());
    let (entries, items) = others.split_at(other_entries * 2);
    let rest = activation.rest(*rest);
    if entries.is_empty() && (items.is_empty() || rest.is_empty()) {
        let items = if rest.is_empty() { items } else { rest };
        return Ok(template.instantiate(keys, fields, 0, items));
    }
    let table = template.instantiate(keys, fields, 0, &[]);
    if !items.is_empty() || !rest.is_empty() {
        table.reserve_items(items.len() + rest.len());
    }
    for &[key, value] in entries.as_chunks().0 {
        access::raw_set(cx, table, key, value)?;
    }
    table.set_items(0, items);
    table.set_items(items.len(), rest);
    Ok(table)
}

#[inline(never)]
pub(super) fn closure(
    activation: &Activation,
    registers: Registers,
    closure: &Closure,
) -> Function {
    let outgoing = registers.at(activation.body.outgoing);
    for (index, captured) in closure.captures.iter().enumerate() {
        let variable = match *captured {
            Captured::Register(register) => registers.get(register),
            Captured::Capture(index) => activation.callee.capture(index as usize),
        };
        outgoing.set(index, variable);
    }
    Function::new(closure.code, outgoing.values(closure.captures.len()))
}
