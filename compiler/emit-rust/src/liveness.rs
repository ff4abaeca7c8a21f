//! Which locals are still needed after each statement.
//!
//! A local that a loop uses counts as needed throughout that loop, which makes one pass enough.

use koinec_ir::*;
use std::collections::HashMap;

/// Sorted.
pub type Locals = Vec<LocalId>;

pub struct Liveness {
    /// After an exit: what its target needs, or the values that it returns.
    after: HashMap<*const Stmt, Locals>,
    throughout: HashMap<Label, Locals>,
    at_exit: HashMap<Label, Locals>,
    /// The local that keeps each one alive: itself, or for a capture, the running closure.
    holders: Vec<LocalId>,
    closure: LocalId,
}

fn insert(locals: &mut Locals, local: LocalId) {
    if let Err(place) = locals.binary_search(&local) {
        locals.insert(place, local);
    }
}

fn union(mut locals: Locals, more: &[LocalId]) -> Locals {
    locals.extend(more);
    locals.sort();
    locals.dedup();
    locals
}

impl Liveness {
    /// `closure` is a number that no local has, to stand for the running closure.
    pub fn of(function: &Function, closure: LocalId) -> Liveness {
        let mut holders: Vec<_> = (0..function.locals.len() as u32).map(LocalId).collect();
        function.captures.iter().for_each(|capture| holders[capture.index()] = closure);
        let mut liveness = Liveness {
            after: HashMap::new(),
            throughout: HashMap::new(),
            at_exit: HashMap::new(),
            holders,
            closure,
        };
        liveness.block(&function.body, Vec::new());
        liveness
    }

    pub fn after(&self, stmt: &Stmt) -> &Locals {
        &self.after[&std::ptr::from_ref(stmt)]
    }

    /// What a statement without blocks needs, or leaves to those after it.
    pub fn before(&self, stmt: &Stmt) -> Locals {
        let mut live = self.after(stmt).clone();
        live.retain(|&local| !stmt.defines(local));
        self.for_each_use(stmt, |local| insert(&mut live, local));
        live
    }

    /// What is needed at the start of each round of a loop.
    pub fn throughout(&self, label: Label) -> &Locals {
        &self.throughout[&label]
    }

    fn for_each_use(&self, stmt: &Stmt, mut visit: impl FnMut(LocalId)) {
        stmt.for_each_use(|local| visit(self.holders[local.index()]));
        if let Some((_, Op::Callee)) = stmt.definition() {
            visit(self.closure);
        }
    }

    fn block(&mut self, block: &[Stmt], after: Locals) -> Locals {
        block.iter().rfold(after, |after, stmt| self.stmt(stmt, after))
    }

    fn stmt(&mut self, stmt: &Stmt, after: Locals) -> Locals {
        let mut live = match &stmt.kind {
            StmtKind::Break(label) => self.at_exit[label].clone(),
            StmtKind::Continue(label) => self.throughout[label].clone(),
            StmtKind::Return(values) => union(
                Vec::new(),
                &values
                    .fixed
                    .iter()
                    .filter_map(|value| Some(self.holders[value.as_local()?.index()]))
                    .collect::<Locals>(),
            ),
            StmtKind::TailCall(_) => Vec::new(),
            _ => after,
        };
        self.after.insert(stmt, live.clone());
        if let Some(label) = stmt.label() {
            self.at_exit.insert(label, live.clone());
        }
        if let Some(label) = stmt.loop_label() {
            live = self.needed_by_loop(stmt, live);
            self.throughout.insert(label, live.clone());
            stmt.blocks().for_each(|body| drop(self.block(body, live.clone())));
        } else if stmt.blocks().next().is_some() {
            live = stmt
                .blocks()
                .fold(Vec::new(), |before, inner| union(before, &self.block(inner, live.clone())));
        } else {
            live.retain(|&local| !stmt.defines(local));
        }
        let mut used = Vec::new();
        self.for_each_use(stmt, |local| used.push(local));
        union(live, &used)
    }

    fn needed_by_loop(&self, stmt: &Stmt, mut needed: Locals) -> Locals {
        let mut declared = stmt.declared().to_vec();
        if let StmtKind::Iterate(iterate) = &stmt.kind {
            needed.extend(
                [&iterate.function, &iterate.state, &iterate.control]
                    .into_iter()
                    .filter_map(Operand::as_local),
            );
        }
        for body in stmt.blocks() {
            walk(body, &mut |inner| {
                declared.extend(inner.declared());
                self.for_each_use(inner, |local| needed.push(local));
                // Labels inside the loop are not known yet, and need no more than it does.
                let target = match inner.kind {
                    StmtKind::Break(label) => self.at_exit.get(&label),
                    StmtKind::Continue(label) => self.throughout.get(&label),
                    _ => None,
                };
                needed.extend(target.into_iter().flatten());
            });
        }
        declared.sort();
        needed.retain(|local| declared.binary_search(local).is_err());
        union(needed, &[])
    }
}
