//! Finds assignments to several targets, and drops the temporaries that only pass a value on.

use super::Rebuilder;
use super::conditions::take_last;
use crate::tree::{
    Block, Expr, ExprKind, Infix, Prefix, Stmt, StmtKind, Variable, always_exits,
    replace_variables, walk, walk_blocks,
};
use koinec_ir::CompareOp;

impl Rebuilder<'_> {
    pub(super) fn merge_assignment(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        self.merge_declaration(done, stmt)
            || self.merge_results(done, stmt)
            || self.merge_parallel(done, stmt)
            || self.merge_outcome(done, stmt)
    }

    /// `local x; x = value` is `local x = value`.
    fn merge_declaration(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        let Some((variable, first)) = done.last().and_then(Stmt::as_local) else { return false };
        let Some(value) = stmt.assigned_to(variable) else { return false };
        let is_function = value.as_function().is_some();
        let is_wanted = is_function || self.symbols.is_temporary(variable);
        if !first.is_nil() || !is_wanted || !is_function && value.mentions(variable) {
            return false;
        }
        self.usage.of(variable).writes -= 1;
        done.pop();
        let value = stmt.exprs_mut().last().map_or_else(Expr::nil, Expr::take);
        *stmt = Stmt::local(variable, value, stmt.span);
        true
    }

    /// The temporary that the statement stores, if it is a plain store and the only use of that.
    fn stored_temporary(&self, stmt: &Stmt) -> Option<Variable> {
        let (target, value) = stmt.as_assignment()?;
        let is_plain = target.operands().into_iter().all(|part| self.is_steady(part));
        value.as_variable().filter(|&stored| {
            is_plain && self.symbols.is_temporary(stored) && self.usage.is_read_once(stored)
        })
    }

    /// Whether it has the same value before a call as after.
    fn is_steady(&self, expr: &Expr) -> bool {
        expr.is_leaf()
            && expr.as_variable().is_none_or(|variable| !self.usage.is_volatile(variable))
    }

    /// `local t, u = f(); b = u; a = t` is `a, b = f()`.
    fn merge_results(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        let Some(first) = self.stored_temporary(stmt) else { return false };
        let mut stored = vec![first];
        let stores = done.iter().rev().take_while(|earlier| earlier.span == stmt.span);
        stored.extend(stores.map_while(|earlier| self.stored_temporary(earlier)));
        let Some(at) = done.len().checked_sub(stored.len()).filter(|_| stored.len() > 1) else {
            return false;
        };
        let stores =
            || done[at + 1..].iter().chain([&*stmt]).flat_map(|store| store.exprs().next());
        if done[at].declared() != stored || !stores().all(|target| is_apart(target, stores())) {
            return false;
        }
        let mut targets: Vec<_> = done.drain(at + 1..).map(Stmt::into_expr).collect();
        targets.extend(stmt.exprs_mut().next().map(Expr::take));
        targets.reverse();
        if let Some(Stmt { kind: StmtKind::Local(_, values), .. }) = done.pop() {
            stmt.kind = StmtKind::Assign(targets, values);
        }
        true
    }

    /// `local t = x; b = y; a = t` is `a, b = x, y`.
    fn merge_parallel(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        let Some((target, value)) = stmt.as_assignment() else { return false };
        let [before @ .., Stmt { kind: StmtKind::Assign(targets, values), span }] = &done[..]
        else {
            return false;
        };
        let parts = || targets.iter().chain([target]).flat_map(Expr::operands);
        let is_moved = self.stored_temporary(stmt).is_some_and(|stored| {
            self.last_temporary(before).is_some_and(|(last, _)| last == stored)
        });
        let is_free = self.is_steady(value) && is_apart(value, targets.iter());
        if *span != stmt.span
            || !(is_moved || is_free)
            || !parts().all(|part| self.is_steady(part))
            || !is_apart(target, targets.iter())
            || values.len() + 1 > MAX_TARGETS
        {
            return false;
        }
        let StmtKind::Assign(targets, values) = &mut stmt.kind else { return false };
        if let Some(Stmt { kind: StmtKind::Assign(later_targets, later_values), .. }) = done.pop() {
            if is_moved {
                values[0] = take_last(done);
            }
            targets.extend(later_targets);
            values.extend(later_values);
        }
        true
    }

    /// Where branches put a value in a temporary that is then returned or given to a variable, they
    /// do that themselves.
    pub(super) fn merge_outcome(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        let [.., declaration, fork] = &mut done[..] else { return false };
        let Some((result, first)) = declaration.as_local() else { return false };
        let uses = *self.usage.of(result);
        let is_passed_on = match &stmt.kind {
            StmtKind::Assign(targets, _) if !matches!(&targets[..], [only] if only.is_leaf()) => {
                false
            }
            StmtKind::Local(variables, _) if variables.len() != 1 => false,
            StmtKind::Return(values) if values.len() != 1 => false,
            _ => stmt.exprs().last().and_then(Expr::as_variable) == Some(result),
        };
        let is_fresh = self.symbols.is_temporary(result) && uses.reads == 1;
        if !is_passed_on || !is_fresh || first.as_constant().is_none() {
            return false;
        }
        if let [variable] = *stmt.declared() {
            let renamed = |other| (other == result).then(|| variable.into());
            replace_variables(std::slice::from_mut(fork), &renamed);
            self.usage.of(variable).writes += uses.writes;
            *declaration = Stmt::local(variable, first.clone(), declaration.span);
        } else if last_writes(std::slice::from_ref(fork), result) == Some(uses.writes) {
            walk(std::slice::from_mut(fork), &mut |inner| {
                if inner.assigned_to(result).is_some() {
                    let value = inner.exprs_mut().last().map_or_else(Expr::nil, Expr::take);
                    inner.kind = stmt.kind.clone();
                    inner.exprs_mut().last().into_iter().for_each(|last| *last = value.clone());
                }
            });
            if let Some(target) = stmt.as_assignment().and_then(|(target, _)| target.as_variable())
            {
                self.usage.of(target).writes += uses.writes;
            }
            done.remove(done.len() - 2);
        } else {
            return false;
        }
        done.pop().map(|fork| *stmt = fork).is_some()
    }

    /// Drops the temporaries that nothing reads, and a `return` that changes nothing.
    pub(super) fn tidy(&mut self, body: &mut Block) {
        body.pop_if(|last| matches!(&last.kind, StmtKind::Return(values) if values.is_empty()));
        walk(body, &mut |stmt| stmt.exprs_mut().for_each(|expr| expr.walk_mut(&mut drop_not)));
        walk_blocks(body, &mut |block| {
            block.retain_mut(|stmt| {
                let Some((variable, value)) = stmt.as_local() else { return true };
                if !self.is_unused(variable) {
                    return true;
                }
                self.symbols[variable].name = "_".into();
                if value.is_all_inert() {
                    return false;
                }
                if let ExprKind::Call(_) = value.kind {
                    stmt.kind = StmtKind::Call(value.clone());
                }
                true
            });
        });
    }
}

/// `not (a == b)` is `a ~= b`.
fn drop_not(expr: &mut Expr) {
    if let ExprKind::Unary(Prefix::Not, operand) = &mut expr.kind
        && let ExprKind::Binary(Infix::Compare(CompareOp::Eq | CompareOp::Ne), ..) = operand.kind
    {
        *expr = operand.take().negated();
    }
}

/// Each target and value takes a register.
const MAX_TARGETS: usize = 16;

/// Whether none of the targets is a variable that the expression reads.
fn is_apart<'e>(expr: &Expr, mut targets: impl Iterator<Item = &'e Expr>) -> bool {
    targets.all(|target| {
        std::ptr::eq(target, expr)
            || target.as_variable().is_none_or(|stored| !expr.mentions(stored))
    })
}

/// How many assignments to the variable end the block, if every path that gets there has one.
fn last_writes(block: &[Stmt], variable: Variable) -> Option<usize> {
    let last = block.last()?;
    match &last.kind {
        _ if last.assigned_to(variable).is_some() => Some(1),
        StmtKind::If(..) | StmtKind::Do(_) => {
            last.blocks().map(|inner| last_writes(inner, variable)).sum()
        }
        _ => always_exits(block).then_some(0),
    }
}
