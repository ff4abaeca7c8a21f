//! Moves the value of a temporary to its one use, where that keeps the order of evaluation.

use super::Rebuilder;
use crate::names::is_identifier;
use crate::tree::{Block, CallForm, Expr, ExprKind, Head, Infix, Stmt, StmtKind};

/// Lua's parser allows 200 levels, of blocks and expressions together.
const MAX_DEPTH: usize = 48;

/// A variable that is read before anything with an effect happens in its statement.
struct Slot<'e> {
    expr: &'e mut Expr,
    /// Lua reads a local here only when it does the operation.
    is_late: bool,
}

impl Rebuilder<'_> {
    pub(super) fn nest(&mut self, done: &mut Block, stmt: &mut Stmt) {
        while self.fill_slots(done, stmt) {
            stmt.exprs_mut().for_each(|expr| self.restore_methods(expr));
        }
    }

    fn fill_slots(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        let next = |done: &Block| {
            let (variable, value) = done.last()?.as_local()?;
            let is_movable =
                self.symbols.is_temporary(variable) && self.usage.is_read_once(variable);
            (is_movable && is_shallower(value, MAX_DEPTH)).then_some(variable)
        };
        if next(done).is_none() {
            return false;
        }
        let mut slots = Vec::new();
        let is_complete = self.stmt_slots(stmt, &mut slots);
        let (before, mut has_effect_after) = (done.len(), !is_complete && slots.len() > 1);
        let mut wanted = next(done);
        for Slot { expr, is_late } in slots.into_iter().rev() {
            if wanted.is_none() || expr.as_variable() != wanted {
                continue;
            }
            let Some(definition) = done.pop_if(|definition| {
                let copied = definition.as_local().and_then(|(_, value)| value.as_variable());
                !(is_late && has_effect_after && copied.is_some_and(|v| self.usage.is_volatile(v)))
            }) else {
                break;
            };
            let value = definition.into_expr();
            has_effect_after |= !value.is_leaf();
            let ty = value.ty & expr.ty;
            *expr = value.typed(ty);
            wanted = next(done);
        }
        done.len() < before
    }

    /// Tells whether nothing in the statement's expressions has an effect.
    fn stmt_slots<'e>(&self, stmt: &'e mut Stmt, slots: &mut Vec<Slot<'e>>) -> bool {
        let targets = match &stmt.kind {
            StmtKind::Loop(_, Head::While(_) | Head::Until(_), _) => return false,
            StmtKind::Assign(targets, _) => targets.len(),
            _ => 0,
        };
        stmt.exprs_mut().enumerate().all(|(index, expr)| match index < targets {
            true => expr.operands_mut().into_iter().all(|part| self.slots(part, true, slots)),
            false => self.slots(expr, false, slots),
        })
    }

    /// Tells whether what comes after the expression may still be moved in.
    fn slots<'e>(&self, expr: &'e mut Expr, is_late: bool, slots: &mut Vec<Slot<'e>>) -> bool {
        if let Some(variable) = expr.as_variable() {
            slots.push(Slot { expr, is_late });
            return !self.usage.is_volatile(variable);
        }
        if let ExprKind::Binary(Infix::And | Infix::Or, ..) = expr.kind {
            // The right side may never run, so nothing can move into it.
            let is_inert = expr.is_all_inert();
            let left = expr.operands_mut().swap_remove(0);
            return self.slots(left, false, slots) && is_inert;
        }
        let is_late = matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Index(..));
        let is_inert = expr.is_inert;
        expr.operands_mut().into_iter().all(|operand| self.slots(operand, is_late, slots))
            && is_inert
    }

    /// Turns `object.name(object, ...)` into `object:name(...)`, down the last operands.
    fn restore_methods(&mut self, expr: &mut Expr) {
        if let ExprKind::Call(call) = &mut expr.kind
            && matches!(call.form, CallForm::Flat)
            && let ExprKind::Index(object, key) = &call.callee.kind
            && let Some(name) = key.as_string().filter(|name| is_identifier(name))
        {
            call.form = CallForm::Method(name.clone(), call.callee.span);
            object.as_variable().into_iter().for_each(|object| self.usage.of(object).reads -= 1);
            call.callee = call.args.remove(0);
        }
        if let Some(last) = expr.operands_mut().pop().filter(|last| last.is_open()) {
            self.restore_methods(last);
        }
    }
}

/// A chain of operators or calls grows to the left, where the parser needs no depth.
fn is_shallower(expr: &Expr, depth: usize) -> bool {
    const LEFT_PER_LEVEL: usize = 8;
    fn fits(expr: &Expr, room: usize) -> bool {
        let is_chain =
            matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Index(..) | ExprKind::Call(_));
        expr.operands().into_iter().enumerate().all(|(index, operand)| {
            let cost = if is_chain && index == 0 { 1 } else { LEFT_PER_LEVEL };
            room >= cost && fits(operand, room - cost)
        })
    }
    fits(expr, depth * LEFT_PER_LEVEL)
}
