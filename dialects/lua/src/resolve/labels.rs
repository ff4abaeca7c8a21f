//! Matches each `goto` with its label, and checks the jumps.

use super::Resolver;
use crate::ast::{BlockId, StmtKind};
use crate::token::{Extent, Kind, Position, Symbol};
use std::collections::HashMap;
use std::ops::Range;

/// A label that is jumped to. Statements are counted within the label's block.
#[derive(Clone, Copy, Debug)]
pub struct LabelUse {
    /// Where the label statement starts, which identifies it.
    pub at: Position,
    pub statement: usize,
    /// The first statement before the label that holds a jump to it.
    pub first_jump: Option<usize>,
    /// The last statement after the label that holds a jump to it.
    pub last_jump: Option<usize>,
    /// Nothing but labels follows it, so the block's variables are out of scope.
    pub ends_block: bool,
}

/// The labels and jumps of one function.
#[derive(Default)]
pub struct Labels {
    visible: Vec<Definition>,
    /// Indexes into `visible`.
    by_name: HashMap<Symbol, usize>,
    /// The `goto` statements whose label has not come yet, in order.
    waiting: HashMap<Symbol, Vec<Extent>>,
    stray_breaks: Vec<Extent>,
}

struct Definition {
    name: Symbol,
    at: Position,
    statement: usize,
    ends_block: bool,
    first_jump: Option<Position>,
    last_jump: Option<Position>,
}

impl Labels {
    pub fn visible_count(&self) -> usize {
        self.visible.len()
    }
}

impl Resolver<'_> {
    pub(super) fn break_statement(&mut self, extent: Extent) {
        if self.scope.loops == 0 {
            self.scope.labels.stray_breaks.push(extent);
        }
    }

    pub(super) fn goto(&mut self, name: Symbol, extent: Extent) {
        let labels = &mut self.scope.labels;
        if let Some(&index) = labels.by_name.get(&name) {
            labels.visible[index].last_jump = Some(extent.start);
            self.resolution.gotos.insert(extent.start, labels.visible[index].at);
        } else {
            labels.waiting.entry(name).or_default().push(extent);
        }
    }

    /// Defines a run of adjacent labels. Lua does so from the last to the first, once past them all.
    pub(super) fn define_labels(&mut self, id: BlockId, run: Range<usize>, has_condition: bool) {
        let block = &self.ast[id];
        let mut noticed_at = block.stmts[run.end - 1].extent.end;
        while self.tokens[noticed_at].kind == Kind::Semicolon {
            noticed_at += 1;
        }
        if self.tokens[noticed_at].kind == Kind::DoubleColon {
            // A malformed label follows, and its error comes first.
            noticed_at = block.end;
        }
        let ends_block = noticed_at == block.end && !has_condition;
        for statement in run.rev() {
            let stmt = &block.stmts[statement];
            let StmtKind::Label(name) = stmt.kind else { continue };
            let labels = &mut self.scope.labels;
            if let Some(&other) = labels.by_name.get(&name) {
                let line = self.tokens[labels.visible[other].at].line;
                let message =
                    format!("label '{}' already defined on line {line}", self.tokens.name(name));
                self.error(stmt.extent, noticed_at, message);
                continue;
            }
            let jumps = labels.waiting.get_mut(&name).map_or(Vec::new(), |waiting| {
                let outside = |jump: &Extent| jump.start < block.stmts[0].extent.start;
                waiting.split_off(waiting.partition_point(outside))
            });
            let at = stmt.extent.start;
            let first_jump = jumps.first().map(|jump| jump.start);
            labels.by_name.insert(name, labels.visible.len());
            let last_jump = None;
            labels.visible.push(Definition {
                name,
                at,
                statement,
                ends_block,
                first_jump,
                last_jump,
            });
            for jump in jumps {
                self.resolution.gotos.insert(jump.start, at);
                if !ends_block {
                    self.check_scope(name, jump, noticed_at);
                }
            }
        }
    }

    fn check_scope(&mut self, label: Symbol, jump: Extent, noticed_at: Position) {
        let own = &self.active[self.scope.first_active..];
        let before = own.partition_point(|&(variable, _)| self.ast[variable].at < jump.start);
        if let Some(&(skipped, _)) = own.get(before) {
            let message = format!(
                "<goto {}> at line {} jumps into the scope of local '{}'",
                self.tokens.name(label),
                self.tokens[jump.last()].line,
                self.tokens.name(self.ast[skipped].name),
            );
            self.error(jump, noticed_at, message);
        }
    }

    /// Takes a block's labels out of sight, and records how they were used.
    pub(super) fn forget_labels(&mut self, id: BlockId, first: usize) {
        let stmts = &self.ast[id].stmts;
        let holder = |jump: Position| stmts.partition_point(|stmt| stmt.extent.end <= jump);
        let labels = &mut self.scope.labels;
        for label in labels.visible.drain(first..) {
            labels.by_name.remove(&label.name);
            if label.first_jump.or(label.last_jump).is_some() {
                self.resolution.labels.entry(id).or_default().push(LabelUse {
                    at: label.at,
                    statement: label.statement,
                    first_jump: label.first_jump.map(holder),
                    last_jump: label.last_jump.map(holder),
                    ends_block: label.ends_block,
                });
            }
        }
    }

    /// At the end of a function, reports the jumps that have nowhere to go.
    pub(super) fn report_stray_jumps(&mut self, noticed_at: Position) {
        let Labels { waiting, stray_breaks, .. } = std::mem::take(&mut self.scope.labels);
        let mut strays: Vec<_> = stray_breaks.into_iter().map(|jump| (jump, None)).collect();
        for (name, jumps) in waiting {
            strays.extend(jumps.into_iter().map(|jump| (jump, Some(name))));
        }
        strays.sort_by_key(|(jump, _)| jump.start);
        for (jump, label) in strays {
            let what = match label {
                Some(name) => format!("no visible label '{}' for <goto>", self.tokens.name(name)),
                None => "break outside loop".to_owned(),
            };
            let line = self.tokens[jump.last()].line;
            self.error(jump, noticed_at, format!("{what} at line {line}"));
        }
    }
}
