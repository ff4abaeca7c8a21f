//! Keeps the paths that can be taken. A call with only one becomes that path's statements.

use super::{adopt_locals, sweep};
use crate::HashSet;
use koinec_ir::*;

/// Further paths are taken as rare, to bound the code.
const MAX_PATHS: usize = 6;
/// Where code is cold, more statements than this cost more to compile than the call.
const MAX_COLD_STATEMENTS: usize = 2;

pub fn settle(program: &mut Program) {
    for Function { body, locals, facts, .. } in &mut program.functions {
        let loops_are_hot = facts.heat != Heat::Nowhere;
        Settler { locals, loops_are_hot }.block(body, facts.heat == Heat::Everywhere);
    }
}

struct Settler<'a> {
    locals: &'a mut Vec<Local>,
    loops_are_hot: bool,
}

impl Settler<'_> {
    fn block(&mut self, block: &mut Block, is_hot: bool) {
        for mut stmt in std::mem::take(block) {
            let is_hot_inside = is_hot || self.loops_are_hot && stmt.loop_label().is_some();
            stmt.blocks_mut().for_each(|inner| self.block(inner, is_hot_inside));
            match stmt.shortcut.take() {
                Some(shortcut) => self.call(stmt, *shortcut, is_hot, block),
                None => block.push(stmt),
            }
        }
    }

    fn call(&mut self, mut stmt: Stmt, mut shortcut: Shortcut, is_hot: bool, block: &mut Block) {
        let mut paths = 0;
        keep_possible(&mut shortcut.body, &mut paths);
        sweep(&mut shortcut.body, &mut HashSet::default());
        let is_certain =
            matches!(shortcut.body.last().map(|last| &last.kind), Some(StmtKind::Return(_)))
                && !matches!(stmt.kind, StmtKind::Call(_, Results::Open))
                && (is_hot || shortcut.body.len() <= MAX_COLD_STATEMENTS + 1);
        if !(is_certain || is_hot && paths > 0) {
            return block.push(stmt);
        }
        let first_adopted = self.locals.len();
        adopt_locals(&mut shortcut, &stmt, self.locals);
        if !is_certain {
            stmt.shortcut = Some(Box::new(shortcut));
            return block.push(stmt);
        }
        block.append(&mut shortcut.body);
        if let StmtKind::Call(_, Results::Bind(results)) = stmt.kind
            && let Some(Stmt { kind: StmtKind::Return(values), span, .. }) = block.pop()
        {
            // The statement that computes the only result may as well declare it.
            if let ([result], [Operand::Local(value, _)]) = (&results[..], &values.fixed[..])
                && let Some([last]) = block.last_mut().map(Stmt::declared_mut)
                && last == value
                && value.index() >= first_adopted
            {
                return *last = *result;
            }
            for (result, value) in results.into_iter().zip(values.fixed) {
                block.push(Stmt::new(StmtKind::Let(result, Op::Copy(value)), span));
            }
        }
    }
}

/// Resolves the tests that inference decided, and empties the rare paths. Counts the others.
pub fn keep_possible(block: &mut Block, paths: &mut usize) {
    let before = *paths;
    match block.last_mut().map(|last| &mut last.kind) {
        Some(StmtKind::Return(_)) if *paths < MAX_PATHS => *paths += 1,
        Some(StmtKind::If { condition, rule, then, otherwise }) => {
            let only = match (rule.truthy(condition.ty()), rule.falsy(condition.ty())) {
                (Type::NEVER, Type::NEVER) => Some(Vec::new()),
                (Type::NEVER, _) => Some(std::mem::take(otherwise)),
                (_, Type::NEVER) => Some(std::mem::take(then)),
                _ => None,
            };
            if let Some(only) = only {
                block.pop();
                block.extend(only);
                return keep_possible(block, paths);
            }
            keep_possible(then, paths);
            keep_possible(otherwise, paths);
        }
        _ => {}
    }
    if *paths == before {
        block.clear();
    }
}
