//! Replaces each local that is only ever a constant, or a copy of another that never changes, and
//! works out arithmetic on constants. Constants carry on into closures.

use crate::nesting::{self, PerLocal};
use koinec_ir::rules::Numbers;
use koinec_ir::*;
use std::hint::black_box;

pub fn run(program: &mut Program) {
    let mut equals: PerLocal<Option<Operand>> = PerLocal::new(program, None);
    for nested in nesting::outside_in(program) {
        equals.inherit(&nested);
        let equals = equals.of(nested.function);
        equals
            .iter_mut()
            .for_each(|equal| drop(equal.take_if(|operand| operand.as_local().is_some())));
        let function = &mut program.functions[nested.function.index()];
        let reassigned = nesting::reassigned(function);
        walk_mut(&mut function.body, &mut |stmt| {
            stmt.for_each_operand_mut(|operand| {
                if let Some(equal) =
                    operand.as_local().and_then(|local| equals[local.index()].as_ref())
                {
                    *operand = equal.clone();
                }
            });
            if let Some((_, op)) = stmt.definition_mut()
                && let Some(constant) = fold(op)
            {
                *op = Op::Copy(constant.into());
                stmt.names.clear();
            }
            if let StmtKind::Let(local, Op::Copy(source)) = &stmt.kind
                && !reassigned[local.index()]
                && source.as_local().is_none_or(|source| !reassigned[source.index()])
            {
                equals[local.index()] = Some(source.clone());
            }
        });
    }
}

pub fn fold(op: &Op) -> Option<Constant> {
    use Operand::Constant as Known;
    match op {
        Op::Unary(op, Known(operand), Numbers::Wrapping) => match (op, operand) {
            (UnaryOp::Negate, Constant::Int(int)) => Some(Constant::Int(int.wrapping_neg())),
            (UnaryOp::Negate, Constant::Float(float)) => Some(Constant::Float(-float)),
            (UnaryOp::BitNot, Constant::Int(int)) => Some(Constant::Int(!int)),
            _ => None,
        },
        Op::Arith(op, Known(left), Known(right), Numbers::Wrapping) => match (left, right) {
            (Constant::Int(left), Constant::Int(right))
                if !matches!(op, ArithOp::Div | ArithOp::Pow) =>
            {
                fold_ints(*op, *left, *right).map(Constant::Int)
            }
            _ => fold_floats(*op, as_float(left)?, as_float(right)?).map(Constant::Float),
        },
        _ => None,
    }
}

/// Leaves the unusual cases to the runtime, which alone has the full rules.
fn fold_ints(op: ArithOp, left: i64, right: i64) -> Option<i64> {
    match op {
        ArithOp::Add => Some(left.wrapping_add(right)),
        ArithOp::Sub => Some(left.wrapping_sub(right)),
        ArithOp::Mul => Some(left.wrapping_mul(right)),
        ArithOp::FloorDiv if right > 0 => Some(left.div_euclid(right)),
        ArithOp::Mod if right > 0 => Some(left.rem_euclid(right)),
        ArithOp::BitAnd => Some(left & right),
        ArithOp::BitOr => Some(left | right),
        ArithOp::BitXor => Some(left ^ right),
        ArithOp::ShiftLeft if (0..64).contains(&right) => Some(left << right),
        _ => None,
    }
}

fn fold_floats(op: ArithOp, left: f64, right: f64) -> Option<f64> {
    // The sign of a NaN is printed, so it must be the processor's and not a compiler's.
    let left = black_box(left);
    match op {
        ArithOp::Add => Some(left + right),
        ArithOp::Sub => Some(left - right),
        ArithOp::Mul => Some(left * right),
        ArithOp::Div => Some(left / right),
        ArithOp::Pow if right == 2.0 => Some(left * left),
        ArithOp::Pow => Some(left.powf(right)),
        _ => None,
    }
}

fn as_float(constant: &Constant) -> Option<f64> {
    match constant {
        Constant::Int(int) => Some(*int as f64),
        Constant::Float(float) => Some(*float),
        _ => None,
    }
}
