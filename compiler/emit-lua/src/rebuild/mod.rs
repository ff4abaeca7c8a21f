//! Turns flat statements and labelled exits back into what a person would write.
//!
//! Each block is rebuilt from the inside out. A statement is pushed onto the finished part of its
//! block, and on the way takes in whatever statements just before it only prepare for it.

mod assignments;
mod blocks;
mod conditions;
mod nest;
mod usage;

use crate::tree::{Block, Function, Stmt, StmtKind, Symbols, Variable, each_function};
use usage::Usage;

/// With `reads_late`, an operand may be a variable that a later operand changes, and means the
/// changed value. Without, the front end has left each variable to be read where Lua reads it.
pub fn run(file: &mut Function, symbols: &mut Symbols, reads_late: bool) {
    let usage = Usage::count(file, symbols, reads_late);
    let mut rebuilder = Rebuilder { symbols, usage };
    each_function(file, &mut |function| {
        rebuilder.usage.enter(function);
        function.body = rebuilder.block(std::mem::take(&mut function.body));
        rebuilder.tidy(&mut function.body);
    });
}

struct Rebuilder<'a> {
    symbols: &'a mut Symbols,
    usage: Usage,
}

impl Rebuilder<'_> {
    fn block(&mut self, block: Block) -> Block {
        let mut done = Vec::with_capacity(block.len());
        for Stmt { kind, span } in block {
            match kind {
                StmtKind::If(condition, then, otherwise) => {
                    let (then, otherwise) = (self.block(then), self.block(otherwise));
                    self.push(&mut done, conditions::branch(condition, then, otherwise, span));
                }
                StmtKind::Do(body) => {
                    let body = self.block(body);
                    self.splice(&mut done, body, span);
                }
                StmtKind::Labelled(label, body) => {
                    let body = self.block(body);
                    self.labelled(&mut done, label, body, span);
                }
                StmtKind::Loop(label, head, body) => {
                    let stmt = self.repeated(label, head, body, span);
                    self.push(&mut done, stmt);
                }
                StmtKind::Closing(value, body) => {
                    let body = self.block(body);
                    self.push(&mut done, Stmt::new(StmtKind::Closing(value, body), span));
                }
                kind => self.push(&mut done, Stmt::new(kind, span)),
            }
        }
        done
    }

    fn is_unused(&mut self, variable: Variable) -> bool {
        let uses = *self.usage.of(variable);
        self.symbols.is_temporary(variable) && uses.reads + uses.writes == 0
    }

    /// Adds a statement whose blocks are finished.
    fn push(&mut self, done: &mut Block, mut stmt: Stmt) {
        if let Some(Stmt { kind: StmtKind::Return(_) | StmtKind::Leave(_), .. }) = done.last() {
            return;
        }
        if stmt
            .as_local()
            .is_some_and(|(variable, value)| self.is_unused(variable) && value.is_all_inert())
        {
            return;
        }
        self.nest(done, &mut stmt);
        if let StmtKind::If(condition, then, otherwise) = &mut stmt.kind
            && condition.as_constant().is_some()
        {
            let taken = std::mem::take(if condition.is_truthy() { then } else { otherwise });
            return self.splice(done, taken, stmt.span);
        }
        let merged = match stmt.kind {
            StmtKind::If(..) => self.merge_condition(done, &mut stmt),
            StmtKind::Assign(..) => self.merge_assignment(done, &mut stmt),
            StmtKind::Local(..) | StmtKind::Return(_) => self.merge_outcome(done, &mut stmt),
            StmtKind::Loop(..) => self.merge_iterator(done, &mut stmt),
            _ => false,
        };
        if merged { self.push(done, stmt) } else { done.push(stmt) }
    }
}
