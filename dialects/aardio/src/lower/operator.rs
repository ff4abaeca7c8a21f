//! Operators that evaluate all their operands.

use super::{Kind, Lowerer, Value};
use crate::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};
use koinec_common::Emit;
use koinec_ir::{ArithOp, CompareOp, Operand, Span};

impl Lowerer<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> Value {
        let (function, kind) = match op {
            UnaryOp::Not => {
                let condition = self.condition(operand);
                return Kind::Boolean.of(self.not(condition, span));
            }
            UnaryOp::Negate => ("negate", Kind::Unknown),
            UnaryOp::BitNot => ("bit_not", Kind::Number),
            UnaryOp::Length => ("length", Kind::Unknown),
        };
        let operand = self.operand(operand);
        kind.of(self.call(function, [operand], span))
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: Value, right: Value, span: Span) -> Value {
        use BinaryOp::*;
        let (function, plain) = match op {
            Add => ("add", Some(ArithOp::Add)),
            Subtract => ("subtract", Some(ArithOp::Sub)),
            Multiply => ("multiply", Some(ArithOp::Mul)),
            Divide => ("divide", Some(ArithOp::Div)),
            Modulo => ("modulo", Some(ArithOp::Mod)),
            Power => ("power", Some(ArithOp::Pow)),
            ShiftLeft => ("shift_left", None),
            ShiftRight => ("shift_right", None),
            ShiftRightUnsigned => ("shift_right_unsigned", None),
            BitAnd => ("bit_and", None),
            BitXor => ("bit_xor", None),
            BitOr => ("bit_or", None),
            Join => return self.call("join", [left.operand, right.operand], span).into(),
            _ => return Kind::Boolean.of(self.comparison(op, left, right, span)),
        };
        let are_numbers = left.kind == Kind::Number && right.kind == Kind::Number;
        let has_no_metamethod = matches!(op, ShiftRightUnsigned | BitAnd | BitXor | BitOr);
        let kind = if are_numbers || has_no_metamethod { Kind::Number } else { Kind::Unknown };
        kind.of(match plain.filter(|_| are_numbers) {
            Some(op) => self.arith(op, left.operand, right.operand, span),
            None => self.call(function, [left.operand, right.operand], span),
        })
    }

    pub(super) fn comparison(
        &mut self,
        op: BinaryOp,
        left: Value,
        right: Value,
        span: Span,
    ) -> Operand {
        let (function, plain) = match op {
            BinaryOp::Greater => return self.comparison(BinaryOp::Less, right, left, span),
            BinaryOp::AtLeast => return self.comparison(BinaryOp::AtMost, right, left, span),
            BinaryOp::Equal => return self.equality(left, right, span),
            BinaryOp::NotEqual => {
                let equal = self.equality(left, right, span);
                return self.not(equal, span);
            }
            BinaryOp::Less => (Some("less"), CompareOp::Lt),
            BinaryOp::AtMost => (Some("at_most"), CompareOp::Le),
            BinaryOp::NotIdentical => (None, CompareOp::Ne),
            _ => (None, CompareOp::Eq),
        };
        match function.filter(|_| left.kind != Kind::Number || right.kind != Kind::Number) {
            Some(function) => self.call(function, [left.operand, right.operand], span),
            None => self.compare(plain, left.operand, right.operand, span),
        }
    }

    fn equality(&mut self, left: Value, right: Value, span: Span) -> Operand {
        // Null equals itself and false, and nothing else.
        if left.operand == Operand::NIL || right.operand == Operand::NIL {
            let other = if left.operand == Operand::NIL { right } else { left };
            return self.not(other.operand, span);
        }
        let (left, right) = match (left.kind, right.kind) {
            (Kind::Boolean, _) | (_, Kind::Boolean) => {
                (self.truth(left, span), self.truth(right, span))
            }
            (Kind::Number, Kind::Number) => (left.operand, right.operand),
            _ => return self.call("equals", [left.operand, right.operand], span),
        };
        self.compare(CompareOp::Eq, left, right, span)
    }

    /// `a ++ b ++ c` evaluates from the left, and joins from the right.
    pub(super) fn joined(&mut self, mut expr: ExprId) -> Operand {
        let (mut parts, mut spans) = (Vec::new(), Vec::new());
        while let ExprKind::Binary(BinaryOp::Join, left, right) = self.ast[expr].kind {
            parts.push(left);
            spans.push(self.span(expr));
            expr = right;
        }
        parts.push(expr);
        let mut operands = self.each(&parts, parts.len());
        let last = operands.pop().unwrap_or(Operand::NIL);
        operands.rchunks(2).zip(spans.rchunks(2)).fold(last, |right, (left, spans)| {
            let function = if left.len() == 2 { "join_three" } else { "join" };
            self.call(function, [left, &[right]].concat(), spans[0])
        })
    }
}
