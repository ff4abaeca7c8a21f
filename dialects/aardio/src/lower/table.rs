//! Table constructors, and the fields of a class.

use super::Lowerer;
use crate::ast::Field;
use koinec_common::{Emit, integer, values};
use koinec_ir::{Operand, Span, Values};

impl Lowerer<'_, '_> {
    /// The fields up to a metatable make the table at once. Later ones go through its `_set`.
    pub(super) fn new_table(&mut self, fields: &[Field], span: Span) -> Operand {
        let is_plain = |field: &&Field| matches!(field, Field::Item(_) | Field::Keyed(..));
        let (plain, later) = fields.split_at(fields.iter().take_while(is_plain).count());
        let (mut entries, mut items) = (Vec::new(), Values::default());
        for (index, field) in plain.iter().enumerate() {
            match *field {
                Field::Item(item)
                    if index + 1 == fields.len() && self.ast[item].kind.is_multiple() =>
                {
                    items.rest = self.rest(item, &mut items.fixed);
                }
                Field::Item(item) => {
                    let item = self.operand(item);
                    items.fixed.push(self.hold(item, span));
                }
                Field::Keyed(key, value) => {
                    let key = self.key(key);
                    let (key, value) = (self.hold(key, span), self.operand(value));
                    entries.push((key, self.hold(value, span)));
                }
                Field::Metatable(_) | Field::Typed(_) => {}
            }
        }
        let count = items.fixed.len();
        let table = self.table(entries, items, span);
        self.fill(table.clone(), later, count, span);
        table
    }

    /// Stores fields in an object that has `count` items already.
    pub(super) fn fill(&mut self, object: Operand, fields: &[Field], mut count: usize, span: Span) {
        for (index, field) in fields.iter().enumerate() {
            match *field {
                Field::Item(item) => {
                    count += 1;
                    let callee = self.library("store_items", span);
                    let is_last = index + 1 == fields.len();
                    let mut args =
                        if is_last { self.list(&[item]) } else { values([self.operand(item)]) };
                    args.fixed.splice(..0, [object.clone(), integer(count as i64)]);
                    let [] = self.call_value(callee, args, span);
                }
                Field::Keyed(key, value) => {
                    let (span, key) = (self.span(key), self.key(key));
                    let (key, value) = (self.hold_across(key, &[value], span), self.operand(value));
                    self.set_named(object.clone(), key, value, Vec::new(), span);
                }
                Field::Metatable(script) => {
                    let (span, script) = (self.span(script), self.operand(script));
                    let shadow = self.call("shadow_of", [script], span);
                    self.perform("with_metatable", [object.clone(), shadow], span);
                }
                Field::Typed(span) => self.reject_windows(self.placed(span), "a struct's field"),
            }
        }
    }
}
