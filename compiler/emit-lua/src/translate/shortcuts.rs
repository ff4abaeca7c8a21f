//! Calls whose common cases the optimizer has spelled out.

use super::{Translator, guards};
use crate::tree::{Block, Count, Expr, Stmt, StmtKind, walk_blocks};
use koinec_ir::{self as ir, LocalId};

impl Translator<'_> {
    pub(super) fn shortcut(&self, stmt: &ir::Stmt) -> Option<ir::Block> {
        guards::trimmed(stmt.shortcut.as_ref()?, self.frame.is_in_innermost_loop)
    }

    /// Each path gives the results and leaves. Whatever falls through makes the call.
    pub(super) fn call_by_shortcut(
        &mut self,
        stmt: &ir::Stmt,
        call: &ir::Call,
        shortcut: &[ir::Stmt],
        results: &[LocalId],
        done: &mut Block,
    ) {
        let (span, label) = (stmt.span, self.symbols.add_label("done"));
        let targets = self.variables(results);
        done.extend(targets.iter().map(|&target| Stmt::local(target, Expr::nil(), span)));
        let mut body = self.block(shortcut);
        walk_blocks(&mut body, &mut |path| {
            if let Some(Stmt { kind: StmtKind::Return(values), .. }) =
                path.pop_if(|last| matches!(last.kind, StmtKind::Return(_)))
            {
                path.extend(
                    targets
                        .iter()
                        .zip(values)
                        .map(|(&target, value)| Stmt::assign(target.into(), value, span)),
                );
                path.push(Stmt::new(StmtKind::Leave(label), span));
            }
        });
        let general =
            self.call(stmt, call, if targets.len() == 1 { Count::First } else { Count::All });
        let kind = match targets[..] {
            [] => StmtKind::Call(general),
            _ => StmtKind::Assign(targets.into_iter().map(Expr::from).collect(), vec![general]),
        };
        body.push(Stmt::new(kind, span));
        done.push(Stmt::new(StmtKind::Labelled(label, body), span));
    }
}
