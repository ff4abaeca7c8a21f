//! Large literals, which become constants so that they compile to data and not to code.
//!
//! No constant can refer to a layout or to `null`. So an object has the number of its layout, `null`
//! has the number 0, and the library's `complete_data` puts the real ones in.

use super::Lowerer;
use crate::ast::{ExprId, ExprKind, Literal, Text};
use crate::builtins::LAYOUT_KEY;
use koinec_common::{Emit, integer, string, values};
use koinec_ir::{Operand, Span};
use std::collections::BTreeMap;

/// A literal with fewer values stays code, of which the optimizer learns more.
const MIN_VALUES: usize = 500;

impl Lowerer<'_, '_> {
    pub(super) fn is_large_data(&self, id: ExprId) -> bool {
        self.count_values(id).is_some_and(|count| count >= MIN_VALUES)
    }

    /// If all are literal.
    fn count_values(&self, id: ExprId) -> Option<usize> {
        match self.ast.kind(id) {
            ExprKind::Literal(_) => Some(1),
            ExprKind::Array(items) => items.iter().map(|&item| self.count_values(item)).sum(),
            ExprKind::Object(members) => {
                members.iter().map(|&(_, value)| self.count_values(value)).sum()
            }
            _ => None,
        }
    }

    pub(super) fn data(&mut self, id: ExprId, span: Span) -> Operand {
        let mut numbers = BTreeMap::new();
        let data = self.constant(id, &mut numbers, span);
        let layouts = numbers.iter().map(|(keys, &number)| (integer(number), self.layout(keys)));
        let layouts = layouts.collect();
        let layouts = self.table(layouts, values([]), span);
        self.call("complete_data", [data, layouts], span)
    }

    fn constant(
        &mut self,
        id: ExprId,
        numbers: &mut BTreeMap<Vec<Text>, i64>,
        span: Span,
    ) -> Operand {
        match self.ast.kind(id) {
            ExprKind::Literal(Literal::Null) => {
                self.table(vec![(string(LAYOUT_KEY), integer(0))], values([]), span)
            }
            ExprKind::Array(items) => {
                let items = items.iter().map(|&item| self.constant(item, numbers, span)).collect();
                self.array(items, span)
            }
            ExprKind::Object(members) => {
                let (keys, values): (Vec<_>, _) = members
                    .iter()
                    .map(|(key, value)| (key.clone(), self.constant(*value, numbers, span)))
                    .unzip();
                let next = numbers.len() as i64 + 1;
                let number = *numbers.entry(keys.clone()).or_insert(next);
                self.object_table(&keys, values, integer(number), span)
            }
            _ => self.value(id),
        }
    }
}
