//! Computes operators on literals, whose results Mond takes as literals: in `case`, and as keys.

use super::Tree;
use crate::ast::{Binary, ExprId, ExprKind, Literal, Unary};
use ExprKind::Literal as Known;

impl Tree<'_> {
    pub(super) fn unary(&self, operator: Unary, operand: ExprId) -> ExprKind {
        match (operator, self.ast.kind(operand)) {
            (Unary::Negate, &Known(Literal::Number(x))) => Known(Literal::Number(-x)),
            (Unary::BitNot, &Known(Literal::Number(x))) => {
                Known(Literal::Number((!(x as i32)).into()))
            }
            _ => ExprKind::Unary(operator, operand),
        }
    }

    pub(super) fn binary(&mut self, operator: Binary, left: ExprId, right: ExprId) -> ExprKind {
        let unfolded = ExprKind::Binary(operator, left, right);
        let Known(right) = self.ast.kind(right) else { return unfolded };
        match (right.clone(), &mut self.ast.exprs[left].kind) {
            (Literal::Number(y), Known(Literal::Number(x))) => {
                compute(operator, *x, y).map_or(unfolded, |result| Known(Literal::Number(result)))
            }
            (Literal::String(tail), Known(Literal::String(text))) if operator == Binary::Add => {
                text.extend(tail);
                Known(Literal::String(std::mem::take(text)))
            }
            _ => unfolded,
        }
    }
}

fn compute(operator: Binary, x: f64, y: f64) -> Option<f64> {
    let (left, right) = (x as i32, y as i32);
    Some(match operator {
        Binary::Add => x + y,
        Binary::Subtract => x - y,
        Binary::Multiply => x * y,
        Binary::Divide => x / y,
        Binary::Remainder => x % y,
        Binary::Power => x.powf(y),
        Binary::ShiftLeft => left.wrapping_shl(right as u32).into(),
        Binary::ShiftRight => left.wrapping_shr(right as u32).into(),
        Binary::BitAnd => (left & right).into(),
        Binary::BitXor => (left ^ right).into(),
        Binary::BitOr => (left | right).into(),
        _ => return None,
    })
}
