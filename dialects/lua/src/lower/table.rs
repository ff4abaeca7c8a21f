//! Table constructors.

use super::Lowerer;
use super::value::Value;
use crate::ast::{ExprId, Field};
use crate::token::Extent;
use koinec_ir::rules::{Access, Comparison, Numbers, Truth};
use koinec_ir::{CompareOp, Constant, Count, NewTable, Op, Operand, Span, Stmt, StmtKind};

/// Lua stores keyed fields at once, but items in batches of this many.
const BATCH: usize = 50;

/// A keyed field that comes after a batch of items, and so wins if it has one of their keys.
struct LateEntry {
    key: Operand,
    value: Operand,
    stored_items: usize,
}

impl Lowerer<'_> {
    pub(super) fn table(&mut self, fields: &[Field], extent: Extent) -> Value {
        let mut span = self.tokens.span(extent, extent.start);
        let runs_code = |field: &Field| {
            self.runs_code(field.value) || field.key.is_some_and(|key| self.runs_code(key))
        };
        let last_with_code = fields.iter().rposition(runs_code);
        let mut table = NewTable::default();
        let mut late_entries = Vec::new();
        let mut failing_line = None;
        for (index, field) in fields.iter().enumerate() {
            let is_last = index + 1 == fields.len();
            let exposed = Some(index) < last_with_code;
            if let Some(key) = field.key {
                let (key, value) = self.entry(key, field.value, exposed, span);
                if matches!(key, Operand::Local(..) | Operand::Constant(Constant::Nil)) {
                    failing_line
                        .get_or_insert(self.tokens[self.ast[field.value].extent.last()].line);
                }
                let stored_items = table.items.fixed.len() / BATCH * BATCH;
                if may_be_item_key(&key, stored_items) {
                    late_entries.push(LateEntry {
                        key: key.clone(),
                        value: value.clone(),
                        stored_items,
                    });
                }
                table.entries.push((key, value));
            } else if is_last && self.ast[field.value].kind.is_multiple() {
                table.items.rest = Some(self.rest(field.value));
            } else {
                let read_at =
                    if is_last { extent.last() } else { self.ast[field.value].extent.end };
                let item = self.expr_until(field.value, read_at);
                table.items.fixed.push(if exposed { self.hold(item, span) } else { item }.operand);
            }
        }
        span.line = failing_line.unwrap_or(span.line);
        let table = self.compute(Op::NewTable(table), span, Vec::new());
        for entry in late_entries {
            self.override_item(&table.operand, entry, span);
        }
        table
    }

    fn entry(
        &mut self,
        key: ExprId,
        value: ExprId,
        exposed: bool,
        span: Span,
    ) -> (Operand, Operand) {
        let mut key = self.expr(key);
        if self.runs_code(value) {
            key = self.hold_upvalue(key, span);
        }
        let mut value = self.expr(value);
        if exposed {
            (key, value) = (self.hold(key, span), self.hold(value, span));
        }
        (key.operand, value.operand)
    }

    fn override_item(&mut self, table: &Operand, entry: LateEntry, span: Span) {
        let LateEntry { key, value, stored_items } = entry;
        let set = StmtKind::Set {
            object: table.clone(),
            key: key.clone(),
            value,
            rule: Access::Metatable,
        };
        if key.as_local().is_none() {
            return self.builder.emit(set, span);
        }
        // The key may be of any type, and only equality is safe for them all.
        let (label, variable) = (self.builder.label(), self.builder.temporary());
        let body = self.nested(|this| {
            let same = Op::Compare(CompareOp::Eq, variable.into(), key, Comparison::SameType);
            let same = this.compute(same, span, Vec::new()).operand;
            this.builder.when(same, Truth::NilOrFalse, true, vec![Stmt::new(set, span)], span);
        });
        let [start, limit, step] = [1, stored_items as i64, 1].map(|n| Constant::Int(n).into());
        let count = Count { label, variable, start, limit, step, rule: Numbers::Wrapping, body };
        self.builder.emit(StmtKind::Count(Box::new(count)), span);
    }
}

fn may_be_item_key(key: &Operand, items: usize) -> bool {
    match key {
        Operand::Local(..) => items > 0,
        Operand::Constant(Constant::Int(key)) => (1..=items as i64).contains(key),
        Operand::Constant(Constant::Float(key)) => (1.0..=items as f64).contains(key),
        Operand::Constant(_) => false,
    }
}
