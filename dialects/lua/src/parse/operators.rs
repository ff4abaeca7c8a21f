//! Operator precedence, applied as the parser meets each operator.

use super::Tree;
use crate::ast::{ExprId, ExprKind, Infix, Prefix};
use crate::token::Position;
use koinec_common::pushed;
use koinec_ir::ArithOp;

/// An operator that waits for its right operand.
pub enum Operator {
    Prefix(Position, Prefix),
    Infix(ExprId, Infix),
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Concat,
    Sum,
    Product,
    Prefix,
    Power,
}

fn level(op: Infix) -> Level {
    use ArithOp::*;
    match op {
        Infix::Or => Level::Or,
        Infix::And => Level::And,
        Infix::Compare(_) => Level::Comparison,
        Infix::Arith(BitOr) => Level::BitOr,
        Infix::Arith(BitXor) => Level::BitXor,
        Infix::Arith(BitAnd) => Level::BitAnd,
        Infix::Arith(ShiftLeft | ShiftRight) => Level::Shift,
        Infix::Concat => Level::Concat,
        Infix::Arith(Add | Sub) => Level::Sum,
        Infix::Arith(Mul | Div | FloorDiv | Mod) => Level::Product,
        Infix::Arith(Pow) => Level::Power,
    }
}

impl Operator {
    /// Whether it takes the operand that stands between it and `next`.
    fn wins_over(&self, next: Infix) -> bool {
        let own = match self {
            Operator::Prefix(..) => Level::Prefix,
            Operator::Infix(_, op) => level(*op),
        };
        let groups_right = matches!(own, Level::Concat | Level::Power);
        own > level(next) || (own == level(next) && !groups_right)
    }
}

impl Tree<'_, '_> {
    pub(super) fn infix(
        &mut self,
        mut waiting: Vec<Operator>,
        mut operand: ExprId,
        op: Infix,
    ) -> Vec<Operator> {
        while let Some(operator) = waiting.pop_if(|operator| operator.wins_over(op)) {
            operand = self.apply(operator, operand);
        }
        pushed(waiting, Operator::Infix(operand, op))
    }

    pub(super) fn complete(&mut self, waiting: Vec<Operator>, last: ExprId) -> ExprId {
        waiting.into_iter().rfold(last, |operand, operator| self.apply(operator, operand))
    }

    fn apply(&mut self, operator: Operator, right: ExprId) -> ExprId {
        let end = self.ast[right].extent.end;
        match operator {
            Operator::Prefix(start, op) => self.expr(start, ExprKind::Unary(op, right), end),
            Operator::Infix(left, op) => {
                self.expr(self.ast[left].extent.start, ExprKind::Binary(op, left, right), end)
            }
        }
    }
}
