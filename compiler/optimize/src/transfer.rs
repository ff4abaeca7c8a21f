//! The types that operations give, and whether they can do anything else.

use koinec_ir::rules::{Access, Joining, Numbers};
use koinec_ir::*;

/// The result of arithmetic on numbers of these types.
pub fn on_numbers(op: ArithOp, left: Type, right: Type) -> Type {
    if left == Type::NEVER || right == Type::NEVER {
        Type::NEVER
    } else if op.is_bitwise() {
        Type::INT
    } else if matches!(op, ArithOp::Div | ArithOp::Pow) {
        Type::FLOAT
    } else {
        (left & right & Type::INT) | ((left | right) & Type::FLOAT)
    }
}

/// What an operation gives, as far as the types of its operands tell.
pub fn result_type(op: &Op) -> Type {
    match op {
        Op::Copy(operand) => operand.ty(),
        Op::Not(operand, rule) => answer(operand.ty(), rule.falsy(Type::ANY)),
        Op::Is(operand, ty) => answer(operand.ty(), *ty),
        Op::Compare(op @ (CompareOp::Eq | CompareOp::Ne), left, right, _) => {
            match (equality(left, right), op) {
                (Type::TRUE, CompareOp::Ne) => Type::FALSE,
                (Type::FALSE, CompareOp::Ne) => Type::TRUE,
                (ty, _) => ty,
            }
        }
        Op::Compare(..) | Op::Inspect(_, Inspection::Runs(_)) => Type::BOOL,
        Op::Inspect(..) => Type::ANY | Type::CELL,
        Op::Unary(UnaryOp::Negate, operand, Numbers::Wrapping) if operand.ty().is(Type::NUMBER) => {
            operand.ty()
        }
        Op::Unary(UnaryOp::BitNot, operand, Numbers::Wrapping) if operand.ty().is(Type::INT) => {
            Type::INT
        }
        Op::Arith(op, left, right, Numbers::Wrapping) => {
            // A float that is not whole has no bits, and goes to a metamethod.
            let plain = if op.is_bitwise() { Type::INT } else { Type::NUMBER };
            if (left.ty() | right.ty()).is(plain) {
                on_numbers(*op, left.ty(), right.ty())
            } else {
                Type::ANY
            }
        }
        Op::Concat(parts, Joining::StringsAndNumbers)
            if parts.iter().all(|part| part.ty().is(Type::STRING | Type::NUMBER)) =>
        {
            Type::STRING
        }
        Op::Length(operand, Access::Metatable) if operand.ty().is(Type::STRING) => Type::INT,
        Op::Globals | Op::NewTable(_) | Op::Data(_) => Type::TABLE,
        Op::Closure(..) | Op::Callee => Type::FUNCTION,
        Op::NewCell(_) => Type::CELL,
        Op::Unary(..)
        | Op::Concat(..)
        | Op::Length(..)
        | Op::Get { .. }
        | Op::Global(..)
        | Op::Vararg(_)
        | Op::ReadCell(_) => Type::ANY,
    }
}

/// The possible answers to whether a value of type `known` is of type `wanted`.
fn answer(known: Type, wanted: Type) -> Type {
    let possible = |part: Type, answer: Type| if part == Type::NEVER { part } else { answer };
    possible(known & wanted, Type::TRUE) | possible(known - wanted, Type::FALSE)
}

fn equality(left: &Operand, right: &Operand) -> Type {
    match (left.as_string(), right.as_string(), left.ty(), right.ty()) {
        (Some(left), Some(right), ..) => Constant::Bool(left == right).ty(),
        (.., Type::NEVER, _) | (.., Type::NEVER) => Type::NEVER,
        (.., only @ (Type::NIL | Type::TRUE | Type::FALSE), other)
        | (.., other, only @ (Type::NIL | Type::TRUE | Type::FALSE)) => answer(other, only),
        (.., left, right) if may_be_equal(left, right) => Type::BOOL,
        _ => Type::FALSE,
    }
}

pub fn may_be_equal(left: Type, right: Type) -> bool {
    left.may_be(right) || left.may_be(Type::NUMBER) && right.may_be(Type::NUMBER)
}

/// The local and the type, if the operation is true just when that local is of that type.
pub fn type_test(op: &Op) -> Option<(LocalId, Type)> {
    match op {
        Op::Is(subject, ty) => Some((subject.as_local()?, *ty)),
        Op::Compare(op @ (CompareOp::Eq | CompareOp::Ne), subject, Operand::Constant(only), _)
            if only.ty().is(Type::NIL | Type::BOOL) =>
        {
            let ty = if *op == CompareOp::Eq { only.ty() } else { Type::ANY - only.ty() };
            Some((subject.as_local()?, ty))
        }
        _ => None,
    }
}

/// Whether an operation can be dropped when its result is not used.
pub fn is_pure(op: &Op) -> bool {
    match op {
        Op::Copy(_)
        | Op::Not(..)
        | Op::Is(..)
        | Op::Inspect(..)
        | Op::Globals
        | Op::Closure(..)
        | Op::Vararg(_)
        | Op::Data(_)
        | Op::Callee
        | Op::NewCell(_)
        | Op::ReadCell(_) => true,
        Op::Compare(CompareOp::Eq | CompareOp::Ne, left, right, _) => {
            !(left.ty() & right.ty()).may_be(Type::TABLE | Type::OTHER)
        }
        Op::NewTable(table) => {
            table.items.rest.is_none()
                && table.entries.iter().all(|(key, _)| !key.ty().may_be(Type::NIL | Type::FLOAT))
        }
        _ => false,
    }
}
