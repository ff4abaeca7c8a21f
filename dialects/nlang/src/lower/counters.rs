//! Counting loops, and indexes that are known to be whole.
//!
//! A script's numbers are floats, and each that indexes an array must be checked and converted. A
//! loop from a whole number therefore counts in integers, and `a[i]` and `a[i - 1]` use those.

use super::Lowering;
use crate::ast::{BinaryOp, ExprId, ExprKind, Target};
use koinec_common::{Emit, float, integer};
use koinec_ir::{ArithOp, Constant, Label, Operand, Span};

/// Sums of such literals and counters stay where floats are exact.
const LARGEST_LITERAL: f64 = 1e9;

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn counting_loop(
        &mut self,
        range: [Operand; 3],
        span: Span,
        pass: impl FnOnce(&mut Self, Label, Operand),
    ) {
        let label = self.builder.label();
        self.count(label, range, span, |this, counter| pass(this, label, counter.into()));
    }

    pub(super) fn each_number(
        &mut self,
        target: &Target<'s>,
        first: ExprId<'s>,
        last: ExprId<'s>,
        span: Span,
        pass: impl FnOnce(&mut Self, Label, Operand),
    ) {
        let (Target::Place(name), Some(start)) = (target, self.as_integer(first)) else {
            let range = [self.loop_bound(first), self.loop_bound(last), float(1.0)];
            return self.counting_loop(range, span, pass);
        };
        let (variable, limit) = (self.binding(*name).variable, self.loop_bound(last));
        self.counting_loop([start, limit, integer(1)], span, |this, label, counter| {
            let outer = this.counters.len();
            if this.resolution[variable].is_set_once() {
                this.counters.push((variable, counter.clone()));
            }
            let number = this.as_number(counter, span);
            pass(this, label, number);
            this.counters.truncate(outer);
        });
    }

    fn loop_bound(&mut self, bound: ExprId<'s>) -> Operand {
        let value = self.expression(bound);
        self.call("loop_bound", [value], self.span(bound))
    }

    pub(super) fn as_number(&mut self, whole: Operand, span: Span) -> Operand {
        self.arith(ArithOp::Add, whole, float(0.0), span)
    }

    /// The value as an integer, if it is a whole literal, a counter, or their sum or difference.
    pub(super) fn as_integer(&mut self, id: ExprId<'s>) -> Option<Operand> {
        let (op, left, right) = match self.ast[id].kind {
            ExprKind::Binary(BinaryOp::Add, left, right) => (ArithOp::Add, left, right),
            ExprKind::Binary(BinaryOp::Subtract, left, right) => (ArithOp::Sub, left, right),
            _ => return self.integer_term(id),
        };
        let (left, right) = (self.integer_term(left)?, self.integer_term(right)?);
        Some(self.arith(op, left, right, self.span(id)))
    }

    fn integer_term(&self, id: ExprId<'s>) -> Option<Operand> {
        match self.ast[id].kind {
            ExprKind::Constant(Constant::Float(number)) => {
                let is_whole = number.fract() == 0.0 && number.abs() <= LARGEST_LITERAL;
                is_whole.then(|| integer(number as i64))
            }
            ExprKind::Name(_) => {
                let variable = self.binding(id).variable;
                let found = self.counters.iter().find(|(counting, _)| *counting == variable);
                found.map(|(_, counter)| counter.clone())
            }
            _ => None,
        }
    }
}
