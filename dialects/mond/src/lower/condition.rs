//! Expressions for their truth, and choices made by them.

use super::Lowerer;
use crate::ast::{Binary, ExprId, ExprKind, Literal, Logical, Unary};
use koinec_common::{Emit, boolean, unchain};
use koinec_ir::{Operand, Span};
use std::collections::VecDeque;

impl Lowerer<'_, '_> {
    pub(super) fn truth(&mut self, value: Operand, span: Span) -> Operand {
        self.call("is_true", [value], span)
    }

    /// Gives a boolean.
    pub(super) fn condition(&mut self, id: ExprId) -> Operand {
        use Binary::*;
        let span = self.span(id);
        match *self.ast.kind(id) {
            ExprKind::Literal(Literal::Bool(value)) => boolean(value),
            ExprKind::Unary(Unary::Not, operand) => {
                let truth = self.condition(operand);
                self.not(truth, span)
            }
            ExprKind::Logical(..) => self.logical_condition(id),
            ExprKind::Binary(
                Less | LessOrEqual | Greater | GreaterOrEqual | In | NotIn | Equal | NotEqual,
                ..,
            ) => self.value(id),
            _ => {
                let value = self.value(id);
                self.truth(value, span)
            }
        }
    }

    fn logical_condition(&mut self, id: ExprId) -> Operand {
        let (ast, span) = (self.ast, self.span(id));
        let parts = |id| match *ast.kind(id) {
            ExprKind::Logical(operator, left, right) => Some((operator, left, right)),
            _ => None,
        };
        let (first, links) = unchain(id, |link| parts(link).map(|(_, left, _)| left));
        let first = self.condition(first);
        let truth = self.slot(first, span);
        for (operator, _, right) in links.into_iter().filter_map(parts) {
            self.when(truth.into(), operator == Logical::And, span, |this| {
                this.store_with(truth, span, |this| this.condition(right));
            });
        }
        truth.into()
    }

    /// Whether the subject equals one of the values, which are evaluated only as far as needed.
    pub(super) fn equals_any(
        &mut self,
        subject: &Operand,
        values: &[ExprId],
        span: Span,
    ) -> Operand {
        let test = |this: &mut Self, value| {
            let value = this.value(value);
            this.binary(Binary::Equal, subject.clone(), value, span)
        };
        let first = test(self, values[0]);
        if values.len() == 1 {
            return first;
        }
        let found = self.slot(first, span);
        for &value in &values[1..] {
            self.when(found.into(), false, span, |this| {
                this.store_with(found, span, |this| test(this, value));
            });
        }
        found.into()
    }

    /// Lowers the branch of the first condition that holds.
    pub(super) fn branches<Branch: Copy>(
        &mut self,
        arms: &VecDeque<(ExprId, Branch)>,
        otherwise: Option<Branch>,
        span: Span,
        lower: impl Fn(&mut Self, Branch),
    ) {
        self.first_of(
            arms.iter(),
            span,
            |this, &(condition, _)| this.condition(condition),
            |this, &(_, branch)| lower(this, branch),
            |this| otherwise.into_iter().for_each(|last| lower(this, last)),
        );
    }
}
