//! How a function uses its locals: which are shared or assigned, and where each temporary dies.
//!
//! Statements are numbered in the order of the text. Each takes two *moments*, one to read its
//! operands and one to write its results, and a loop takes a third after its body.

use koinec_ir::{Function, LocalId, Op, Stmt, StmtKind};

pub type Moment = u32;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub is_captured: bool,
    pub is_assigned: bool,
    /// The last moment that needs a temporary. Other locals live to the end of their scope.
    pub death: Option<Moment>,
    /// How many loops are around its declaration.
    depth: usize,
}

pub fn survey(function: &Function) -> Vec<Usage> {
    let locals = vec![Usage::default(); function.locals.len()];
    let mut survey = Survey { function, locals, now: 0, loops: Vec::new() };
    survey.block(&function.body);
    survey.locals
}

struct Survey<'a> {
    function: &'a Function,
    locals: Vec<Usage>,
    now: Moment,
    /// For each enclosing loop, the temporaries from just outside it that its next round may need.
    loops: Vec<Vec<LocalId>>,
}

impl Survey<'_> {
    fn block(&mut self, block: &[Stmt]) {
        for stmt in block {
            self.statement(stmt);
            if stmt.loop_label().is_none() {
                stmt.blocks().for_each(|inner| self.block(inner));
                continue;
            }
            self.loops.push(Vec::new());
            stmt.blocks().for_each(|inner| self.block(inner));
            self.now += 1;
            for local in self.loops.pop().unwrap_or_default() {
                self.locals[local.index()].death = Some(self.now);
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        self.now += 1;
        stmt.for_each_use(|local| self.mention(local));
        if let Some((_, Op::Closure(_, captures))) = stmt.definition() {
            captures.iter().for_each(|local| self.locals[local.index()].is_captured = true);
        }
        self.now += 1;
        if let StmtKind::Assign(local, _) = stmt.kind {
            self.locals[local.index()].is_assigned = true;
            self.mention(local);
        }
        for &local in stmt.declared() {
            if self.function.local(local).name.is_none() && stmt.loop_label().is_none() {
                let usage = &mut self.locals[local.index()];
                (usage.death, usage.depth) = (Some(self.now), self.loops.len());
            }
        }
    }

    fn mention(&mut self, local: LocalId) {
        let Usage { death: Some(death), depth, .. } = &mut self.locals[local.index()] else {
            return;
        };
        *death = self.now;
        if let Some(needed) = self.loops.get_mut(*depth) {
            needed.push(local);
        }
    }
}
