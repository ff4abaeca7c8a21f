//! The primitives of a linked library that are plain expressions. The others are support code.

use super::Translator;
use crate::tree::{Count, Expr};
use koinec_ir::{ArithOp, CompareOp, Constant, Span, Type};

const TYPE_TESTS: [(&str, Type); 7] = [
    ("is_integer", Type::INT),
    ("is_float", Type::FLOAT),
    ("is_number", Type::NUMBER),
    ("is_string", Type::STRING),
    ("is_boolean", Type::BOOL),
    ("is_table", Type::TABLE),
    ("is_function", Type::FUNCTION),
];

const TYPE_NAMES: [(Type, &str); 5] = [
    (Type::NUMBER, "number"),
    (Type::STRING, "string"),
    (Type::BOOL, "boolean"),
    (Type::TABLE, "table"),
    (Type::FUNCTION, "function"),
];

impl Translator<'_> {
    /// The arguments are constants or variables, so they may be repeated.
    pub(super) fn primitive(&mut self, name: &str, args: &[Expr], span: Span) -> Option<Expr> {
        let has_integers = self.version.has_integers();
        match (name, args) {
            (_, [.., last]) if last.is_open() => None,
            ("sum_fits" | "difference_fits", [_, _]) if !has_integers => Some(Expr::bool(true)),
            ("sum_fits", [left, right]) => fits(ArithOp::Add, left, right, span),
            ("difference_fits", [left, right]) => fits(ArithOp::Sub, left, right, span),
            ("product_fits", [left, right]) if has_integers => {
                let times = |left: Expr, right: Expr| number(left.arith(ArithOp::Mul, right, span));
                let product =
                    times(times(left.clone(), Constant::Float(1.0).into()), right.clone());
                let square = number(product.arith(ArithOp::Pow, Expr::int(2), span));
                let is_small = square.compare(CompareOp::Lt, Constant::Float(8e37).into(), span);
                let exactly =
                    self.call_helper("base_product_fits", [left.clone(), right.clone()], span);
                Some(is_small.or(exactly.typed(Type::BOOL).inert_if(true)))
            }
            // For a positive divisor and no negative dividend, Lua's operators do the same.
            ("math.fmod" | "truncated_quotient", [left, right])
                if has_integers && (left.ty | right.ty).is(Type::INT) =>
            {
                let exceeds = |value: &Expr, op| value.clone().compare(op, Expr::int(0), span);
                let mut is_plain = exceeds(left, CompareOp::Ge);
                if integer(right).is_none_or(|divisor| divisor <= 0) {
                    is_plain = is_plain.and(exceeds(right, CompareOp::Gt));
                }
                let op = if name == "math.fmod" { ArithOp::Mod } else { ArithOp::FloorDiv };
                let general =
                    self.library_value(name, Some(2), span).call(args.into(), Count::Either, span);
                Some(
                    is_plain
                        .and(self.arith(op, left.clone(), right.clone(), span))
                        .or(general.typed(Type::INT)),
                )
            }
            ("is_marked", [table]) => {
                Some(self.helper("MARKED").index(table.clone(), span).equals(Expr::bool(true)))
            }
            (_, [value]) => {
                let (_, ty) = TYPE_TESTS.iter().find(|(test, _)| *test == name)?;
                Some(self.type_test(value.clone(), *ty))
            }
            _ => None,
        }
    }

    pub(super) fn type_test(&mut self, value: Expr, mut ty: Type) -> Expr {
        if !self.is_exact && !self.version.has_integers() && ty.may_be(Type::FLOAT) {
            ty |= Type::INT;
        }
        if value.ty.is(ty) || !value.ty.may_be(ty) {
            return Expr::bool(value.ty.is(ty));
        }
        let (function, name) = match TYPE_NAMES.iter().find(|(named, _)| *named == ty) {
            Some(&(_, name)) if self.is_exact && ty.may_be(Type::NUMBER | Type::TABLE) => {
                (self.helper("exact_base_type"), name)
            }
            Some(&(_, name)) => (Expr::global("type", Span::default()).inert_if(true), name),
            None if ty == Type::NIL => return value.equals(Expr::nil()),
            None => {
                let name = if ty == Type::INT { "integer" } else { "float" };
                (self.library_value("math.type", None, Span::default()), name)
            }
        };
        let found = function.call(vec![value], Count::Either, Span::default());
        let mut found = found.typed(Type::STRING | Type::NIL).inert_if(true);
        super::calls::ignore_surplus(&mut found);
        found.equals(Expr::string(name))
    }
}

fn integer(expr: &Expr) -> Option<i64> {
    if let Constant::Int(int) = expr.as_constant()? { Some(*int) } else { None }
}

fn number(expr: Expr) -> Expr {
    expr.typed(Type::NUMBER).inert_if(true)
}

/// Whether the sum or difference of two integers is in range.
fn fits(op: ArithOp, left: &Expr, right: &Expr, span: Span) -> Option<Expr> {
    let [left, right] = [left, right].map(|side| side.clone().typed(Type::INT));
    let Some(constant) = integer(&right) else {
        // A result that wraps is on the wrong side of the first operand.
        let side = if op == ArithOp::Add { CompareOp::Lt } else { CompareOp::Gt };
        let is_negative = right.clone().compare(CompareOp::Lt, Expr::int(0), span);
        return Some(
            number(left.clone().arith(op, right, span))
                .compare(side, left, span)
                .equals(is_negative),
        );
    };
    let addend = if op == ArithOp::Add { constant } else { constant.checked_neg()? };
    let (side, bound) =
        if addend >= 0 { (CompareOp::Le, i64::MAX) } else { (CompareOp::Ge, i64::MIN) };
    Some(left.compare(side, Expr::int(bound.checked_sub(addend)?), span))
}
