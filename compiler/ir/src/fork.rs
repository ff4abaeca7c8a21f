//! An `If` on a local, seen as a test of types.

use crate::{Block, LocalId, Op, Operand, Stmt, StmtKind, Type};

pub struct Fork<'a> {
    /// The condition itself, or what the statement before it tests with [`Op::Is`].
    pub subject: LocalId,
    pub is_type_test: bool,
    /// The branch for true and that for false, each with the subject's types that lead there.
    pub arms: [(&'a Block, Type); 2],
}

impl<'a> Fork<'a> {
    /// The fork that ends these statements.
    pub fn ending(stmts: &'a [Stmt]) -> Option<Fork<'a>> {
        let (last, before) = stmts.split_last()?;
        let StmtKind::If { condition, rule, then, otherwise } = &last.kind else { return None };
        let condition = condition.as_local()?;
        let (subject, ty) = match before.last().map(|test| &test.kind) {
            Some(&StmtKind::Let(result, Op::Is(Operand::Local(subject, _), ty)))
                if result == condition =>
            {
                (subject, ty)
            }
            _ => (condition, rule.truthy(Type::ANY)),
        };
        let arms = [(then, ty), (otherwise, Type::ANY - ty)];
        Some(Fork { subject, is_type_test: subject != condition, arms })
    }
}
