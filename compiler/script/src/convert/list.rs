//! Tables as lists.

use crate::{Error, Result};
use koinec_runtime::table::Cursor;
use koinec_runtime::{Str, Table, Value, literal};

/// With more holes than this, a table is no list, however it is read.
const MAX_HOLES: usize = 1 << 20;

fn length_key() -> Str {
    literal!("n")
}

pub fn new(items: &[Value]) -> Table {
    let list = Table::from_items(items);
    if items.iter().any(|item| item.is_nil()) {
        list.set_field(length_key(), items.len() as i64);
        list.mark();
    }
    list
}

/// The length of a table that is wanted as a list. No key may be left over.
pub fn length(table: Table) -> Result<usize> {
    let stated = table.get_str(length_key()).as_whole().and_then(|n| usize::try_from(n).ok());
    if table.is_marked() && stated.is_none() {
        return Err(Error::plain("expected a list, found a map"));
    }
    let (mut cursor, mut count, mut last) = (Cursor::START, 0, 0);
    while let Some((key, _)) = table.advance(&mut cursor) {
        match key.as_int().and_then(|index| usize::try_from(index).ok()) {
            Some(index @ 1..) => (count, last) = (count + 1, index.max(last)),
            _ if stated.is_some() && key.as_string() == Some(length_key()) => {}
            _ => return Err(Error::plain(format_args!("expected a list, found the key {key:?}"))),
        }
    }
    let length = last.max(stated.unwrap_or(0));
    if length - count > MAX_HOLES {
        return Err(Error::plain(format_args!("expected a list, found {count} items in {length}")));
    }
    Ok(length)
}

/// Its length if it looks like a list, for a reader that would take either.
pub fn likely_length(table: Table) -> Option<usize> {
    let length = length(table).ok()?;
    if table.is_marked() {
        return Some(length);
    }
    let count = (1..=length).filter(|&index| !table.get_int(index as i64).is_nil()).count();
    let is_record = count == 0 && !table.get_str(length_key()).is_nil();
    (length <= 2 * count && !is_record).then_some(length)
}
