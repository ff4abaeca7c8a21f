//! Finds the operations that must fail, given the types that inference proves.

use super::library_failures::Library;
use super::{describe, operand_name};
use crate::{infer, nesting, prepare, shortcuts};
use koinec_ir::*;

/// Takes a program as it was lowered.
pub fn certain_failures(mut program: Program) -> Vec<Diagnostic> {
    prepare(&mut program);
    let mut library = Library::of(&program);
    shortcuts::attach(&mut program);
    infer::run(&mut program);
    let mut warnings = Vec::new();
    for nested in nesting::outside_in(&program) {
        let function = program.function(nested.function);
        if program.is_library(function.span) {
            continue;
        }
        walk(&function.body, &mut |stmt| {
            let message = match (stmt.call().filter(|call| library.rejects(call)), misuse(stmt)) {
                (Some(_), _) => "this always fails for the types of its operands".into(),
                (None, Some((action, operand))) if !program.sealed_globals => {
                    let name = operand_name(stmt, operand, function);
                    let ty = describe(operand.ty());
                    format!("this always fails: {name} is {ty} here, and cannot be {action}")
                }
                _ => return,
            };
            warnings.push(Diagnostic::warning(stmt.span, message));
        });
    }
    warnings.sort_by_key(|warning| (warning.span.source.0, warning.span.start));
    warnings.dedup_by_key(|warning| (warning.span.source, warning.span.line));
    warnings
}

/// An operand that the statement cannot take, and what it does with it.
fn misuse(stmt: &Stmt) -> Option<(&'static str, &Operand)> {
    let inert = Type::NIL | Type::BOOL | Type::FUNCTION;
    let (action, operands, unfit) = match (&stmt.kind, stmt.definition().map(|(_, op)| op)) {
        (StmtKind::Call(call, _) | StmtKind::TailCall(call), _)
            if call.target == Target::Unknown =>
        {
            ("called", vec![&call.callee], Type::NIL | Type::BOOL | Type::NUMBER | Type::STRING)
        }
        (StmtKind::Set { object, .. }, _) => {
            ("assigned into", vec![object], inert | Type::NUMBER | Type::STRING)
        }
        (_, Some(Op::Get { object, .. })) => ("indexed", vec![object], inert | Type::NUMBER),
        (_, Some(Op::Length(operand, _))) => ("measured", vec![operand], inert | Type::NUMBER),
        (_, Some(Op::Unary(_, operand, _))) => ("used in arithmetic", vec![operand], inert),
        (_, Some(Op::Arith(_, left, right, _))) => ("used in arithmetic", vec![left, right], inert),
        (_, Some(Op::Concat(parts, _))) => ("joined to text", parts.iter().collect(), inert),
        (_, Some(Op::Compare(CompareOp::Eq | CompareOp::Ne, ..))) => return None,
        (_, Some(Op::Compare(_, left, right, _))) if left.ty().is(Type::NUMBER) => {
            ("ordered against a number", vec![right], inert | Type::STRING)
        }
        (_, Some(Op::Compare(_, left, right, _))) if right.ty().is(Type::NUMBER) => {
            ("ordered against a number", vec![left], inert | Type::STRING)
        }
        (_, Some(Op::Compare(_, left, right, _))) => ("ordered", vec![left, right], inert),
        _ => return None,
    };
    // Another operand's metamethod may take anything, and code that never runs has no types.
    let is_excused = |ty: Type| ty.may_be(Type::TABLE | Type::OTHER) || ty == Type::NEVER;
    if operands.iter().any(|operand| is_excused(operand.ty())) {
        return None;
    }
    operands.into_iter().find(|operand| operand.ty().is(unfit)).map(|operand| (action, operand))
}
