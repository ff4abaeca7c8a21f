//! Two types of number on a host that has one. `support/exact.lua` explains the representation.

use super::Translator;
use crate::tree::{Expr, ExprKind};
use koinec_ir::{ArithOp, Constant, Operand, Span, Type};

/// From here up, a host's number may stand for more than one integer.
pub const INTEGER_LIMIT: u64 = 1 << 53;

impl Translator<'_> {
    /// What stands for the constant, if it does not stand for itself.
    pub(super) fn exact_constant(&mut self, constant: &Constant, span: Span) -> Option<Expr> {
        match *constant {
            Constant::Float(float) if float.is_finite() && float.fract() == 0.0 => {
                let is_negative_zero = float == 0.0 && float.is_sign_negative();
                let plain = if is_negative_zero {
                    self.helper("NEGATIVE_ZERO")
                } else {
                    constant.clone().into()
                };
                Some(self.boxed(plain))
            }
            // It stands for "no limit". Arithmetic on it fails, and so does showing it.
            Constant::Int(i64::MAX) => None,
            // A library only compares with such constants, and for that they are close enough.
            Constant::Int(int) if int.unsigned_abs() >= INTEGER_LIMIT && !self.is_library(span) => {
                Some(self.call_helper("integer", [Expr::int(int)], span).typed(Type::INT))
            }
            _ => None,
        }
    }

    /// The float whose value is a number of the host.
    pub(super) fn boxed(&mut self, plain: Expr) -> Expr {
        self.call_helper("float", [plain], Span::default()).typed(Type::FLOAT).inert_if(true)
    }

    /// The host's number for a number, and any other value as it is.
    pub(super) fn unboxed(&mut self, mut value: Expr) -> Expr {
        if !self.is_exact || !value.ty.may_be(Type::FLOAT) || value.as_constant().is_some() {
            return value;
        }
        if let ExprKind::Call(call) = &mut value.kind
            && call
                .callee
                .as_variable()
                .is_some_and(|callee| self.helpers.get("float") == Some(&callee))
        {
            return call.args[0].take();
        }
        let ty = value.ty;
        self.call_helper("plain", [value], Span::default()).typed(ty).inert_if(true)
    }

    /// Wraps the definitions by which values pass between a linked library and the host.
    pub(super) fn at_boundary(&mut self, name: &[u8], definition: Expr) -> Expr {
        match name {
            b"to_host" if self.is_exact => {
                self.call_helper("unboxing", [definition], Span::default())
            }
            b"from_host" if self.is_exact => {
                self.call_helper("boxing", [definition], Span::default())
            }
            _ => definition,
        }
    }

    pub(super) fn comparable(&mut self, sides: [Expr; 2]) -> [Expr; 2] {
        let are_numbers = sides.iter().all(|side| side.ty.may_be(Type::NUMBER));
        if are_numbers { sides.map(|side| self.unboxed(side)) } else { sides }
    }

    pub(super) fn part_of_text(&mut self, part: &Operand, span: Span) -> Expr {
        let part = self.operand(part, span);
        if !self.is_exact || !part.ty.may_be(Type::NUMBER) {
            return part;
        }
        let ty = (part.ty - Type::NUMBER) | Type::STRING;
        self.call_helper("spelled", [part], span).typed(ty).inert_if(true)
    }

    pub(super) fn exact_arith(
        &mut self,
        op: ArithOp,
        left: Expr,
        right: Expr,
        ty: Type,
        span: Span,
    ) -> Expr {
        let is_plain =
            matches!(op, ArithOp::Add | ArithOp::Sub | ArithOp::Mul | ArithOp::Div | ArithOp::Pow);
        if is_plain && ty == Type::FLOAT {
            let (left, right) = (self.unboxed(left), self.unboxed(right));
            return self.boxed(left.arith(op, right, span).inert_if(true));
        }
        if matches!(op, ArithOp::Add | ArithOp::Sub) && ty == Type::INT {
            return self.call_helper("integer", [left.arith(op, right, span)], span).typed(ty);
        }
        let helper = match op {
            ArithOp::Add => "sum",
            ArithOp::Sub => "difference",
            ArithOp::Mul => "product",
            ArithOp::Div => "ratio",
            ArithOp::FloorDiv => "floor_ratio",
            ArithOp::Mod => "floor_remainder",
            _ => "raised",
        };
        self.call_helper(helper, [left, right], span).typed(ty)
    }
}
