//! Walking statements and their parts.

use crate::{Block, Call, Intrinsic, Label, LocalId, Op, Operand, Results, Stmt, StmtKind, Values};

/// Defines the shared and the mutable form of each accessor from one text.
macro_rules! accessors {
    ($operands:ident, $blocks:ident, $declared:ident $(, $mut:tt)?) => {
        impl Op {
            /// Visits the operands from left to right. A closure's captures are not operands.
            pub fn $operands(&$($mut)? self, mut visit: impl FnMut(&$($mut)? Operand)) {
                match self {
                    Op::Copy(operand)
                    | Op::Not(operand, _)
                    | Op::Is(operand, _)
                    | Op::Inspect(operand, _)
                    | Op::Unary(_, operand, _)
                    | Op::Length(operand, _)
                    | Op::NewCell(operand)
                    | Op::ReadCell(operand) => visit(operand),
                    Op::Arith(_, left, right, _)
                    | Op::Compare(_, left, right, _)
                    | Op::Get { object: left, key: right, .. } => {
                        visit(left);
                        visit(right);
                    }
                    Op::Concat(parts, _) => parts.into_iter().for_each(visit),
                    Op::NewTable(table) => {
                        for (key, value) in &$($mut)? table.entries {
                            visit(key);
                            visit(value);
                        }
                        (&$($mut)? table.items.fixed).into_iter().for_each(visit);
                    }
                    Op::Global(..)
                    | Op::Globals
                    | Op::Closure(..)
                    | Op::Vararg(_)
                    | Op::Data(_)
                    | Op::Callee => {}
                }
            }
        }

        impl Stmt {
            /// Visits the statement's own operands from left to right, not those in its blocks.
            pub fn $operands(&$($mut)? self, mut visit: impl FnMut(&$($mut)? Operand)) {
                match &$($mut)? self.kind {
                    StmtKind::Let(_, op) | StmtKind::Assign(_, op) => op.$operands(visit),
                    StmtKind::Set { object, key, value, .. } => {
                        [object, key, value].into_iter().for_each(visit)
                    }
                    StmtKind::WriteCell { cell, value } => [cell, value].into_iter().for_each(visit),
                    StmtKind::SetGlobal { value: operand, .. }
                    | StmtKind::If { condition: operand, .. }
                    | StmtKind::Closing(operand, _) => visit(operand),
                    StmtKind::Call(call, _) | StmtKind::TailCall(call) => {
                        visit(&$($mut)? call.callee);
                        (&$($mut)? call.args.fixed).into_iter().for_each(visit);
                    }
                    StmtKind::Return(values) => (&$($mut)? values.fixed).into_iter().for_each(visit),
                    StmtKind::Count(count) => {
                        let crate::Count { start, limit, step, .. } = &$($mut)? **count;
                        [start, limit, step].into_iter().for_each(visit)
                    }
                    StmtKind::Iterate(iterate) => {
                        let crate::Iterate { function, state, control, closing, .. } =
                            &$($mut)? **iterate;
                        [function, state, control, closing].into_iter().for_each(visit)
                    }
                    StmtKind::Block(..)
                    | StmtKind::Loop(..)
                    | StmtKind::Break(_)
                    | StmtKind::Continue(_) => {}
                }
            }

            /// The blocks directly inside the statement.
            pub fn $blocks(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Block> {
                let blocks = match &$($mut)? self.kind {
                    StmtKind::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
                    StmtKind::Block(_, body) | StmtKind::Loop(_, body) | StmtKind::Closing(_, body) => {
                        [Some(body), None]
                    }
                    StmtKind::Count(count) => [Some(&$($mut)? count.body), None],
                    StmtKind::Iterate(iterate) => [Some(&$($mut)? iterate.body), None],
                    _ => [None, None],
                };
                blocks.into_iter().flatten()
            }

            /// The locals that the statement declares, for what follows it or for its loop body.
            pub fn $declared(&$($mut)? self) -> &$($mut)? [LocalId] {
                match &$($mut)? self.kind {
                    StmtKind::Let(local, _) => accessors!(@slice local $($mut)?),
                    StmtKind::Call(_, Results::Bind(locals)) => locals,
                    StmtKind::Count(count) => {
                        let variable = &$($mut)? count.variable;
                        accessors!(@slice variable $($mut)?)
                    }
                    StmtKind::Iterate(iterate) => &$($mut)? iterate.variables,
                    _ => &$($mut)? [],
                }
            }
        }
    };
    (@slice $one:ident) => { std::slice::from_ref($one) };
    (@slice $one:ident mut) => { std::slice::from_mut($one) };
}

accessors!(for_each_operand, blocks, declared);
accessors!(for_each_operand_mut, blocks_mut, declared_mut, mut);

impl Stmt {
    /// The operation of a `Let` or `Assign`, with the local that takes its value.
    pub fn definition(&self) -> Option<(LocalId, &Op)> {
        match &self.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => Some((*local, op)),
            _ => None,
        }
    }

    pub fn definition_mut(&mut self) -> Option<(LocalId, &mut Op)> {
        match &mut self.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => Some((*local, op)),
            _ => None,
        }
    }

    /// Visits each local that the statement itself reads or captures.
    pub fn for_each_use(&self, mut visit: impl FnMut(LocalId)) {
        self.for_each_operand(|operand| operand.as_local().into_iter().for_each(&mut visit));
        if let Some((_, Op::Closure(_, captures))) = self.definition() {
            captures.iter().copied().for_each(visit);
        }
    }

    /// Visits each mention of a local in the statement itself, to renumber it.
    pub fn for_each_local_mut(&mut self, mut visit: impl FnMut(&mut LocalId)) {
        self.for_each_operand_mut(|operand| {
            if let Operand::Local(local, _) = operand {
                visit(local);
            }
        });
        self.declared_mut().iter_mut().for_each(&mut visit);
        if let Some((_, Op::Closure(_, captures))) = self.definition_mut() {
            captures.iter_mut().for_each(&mut visit);
        }
        if let StmtKind::Assign(local, _) = &mut self.kind {
            visit(local);
        }
    }

    /// The label that the statement has, or jumps to.
    pub fn label_mut(&mut self) -> Option<&mut Label> {
        match &mut self.kind {
            StmtKind::Block(label, _) => label.as_mut(),
            StmtKind::Loop(label, _) | StmtKind::Break(label) | StmtKind::Continue(label) => {
                Some(label)
            }
            StmtKind::Count(count) => Some(&mut count.label),
            StmtKind::Iterate(iterate) => Some(&mut iterate.label),
            _ => None,
        }
    }

    /// Whether the statement itself declares or assigns a local.
    pub fn defines(&self, local: LocalId) -> bool {
        self.declared().contains(&local)
            || matches!(self.kind, StmtKind::Assign(assigned, _) if assigned == local)
    }

    pub fn call(&self) -> Option<&Call> {
        match &self.kind {
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => Some(call),
            _ => None,
        }
    }

    pub fn call_mut(&mut self) -> Option<&mut Call> {
        match &mut self.kind {
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => Some(call),
            _ => None,
        }
    }

    /// The statement's list of arguments, results or items.
    pub fn values_mut(&mut self) -> Option<&mut Values> {
        match &mut self.kind {
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => Some(&mut call.args),
            StmtKind::Return(values) => Some(values),
            StmtKind::Let(_, Op::NewTable(table)) | StmtKind::Assign(_, Op::NewTable(table)) => {
                Some(&mut table.items)
            }
            _ => None,
        }
    }

    /// Whether the statement is one of the stores that a [`Shortcut`](crate::Shortcut) may have.
    pub fn is_store(&self) -> bool {
        let intrinsic = self.call().and_then(Call::intrinsic);
        matches!(self.kind, StmtKind::Set { .. } | StmtKind::WriteCell { .. })
            || matches!(intrinsic, Some(Intrinsic::Mark | Intrinsic::SetMetatable))
    }

    /// Whether the statement is a jump or a return.
    pub fn is_exit(&self) -> bool {
        use StmtKind::*;
        matches!(self.kind, Break(_) | Continue(_) | Return(_) | TailCall(_))
    }

    /// The label of a block or loop.
    pub fn label(&self) -> Option<Label> {
        if let StmtKind::Block(label, _) = self.kind { label } else { self.loop_label() }
    }

    /// The label, if the statement is a loop.
    pub fn loop_label(&self) -> Option<Label> {
        match &self.kind {
            StmtKind::Loop(label, _) => Some(*label),
            StmtKind::Count(count) => Some(count.label),
            StmtKind::Iterate(iterate) => Some(iterate.label),
            _ => None,
        }
    }
}

/// The number of statements, at any depth.
pub fn statement_count(block: &[Stmt]) -> usize {
    let mut count = 0;
    walk(block, &mut |_| count += 1);
    count
}

/// Visits every statement at any depth, each before those inside it.
pub fn walk<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.blocks().for_each(|inner| walk(inner, visit));
    }
}

/// Like [`walk`], and into the shortcuts that the optimizer has settled on.
pub fn walk_with_shortcuts<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    walk(block, &mut |stmt| {
        visit(stmt);
        if let Some(shortcut) = &stmt.shortcut {
            walk(&shortcut.body, visit);
        }
    });
}

pub fn walk_mut(block: &mut [Stmt], visit: &mut impl FnMut(&mut Stmt)) {
    for stmt in block {
        visit(stmt);
        stmt.blocks_mut().for_each(|inner| walk_mut(inner, visit));
    }
}

/// Visits every block at any depth, each after those inside it.
pub fn walk_blocks_mut(block: &mut Block, visit: &mut impl FnMut(&mut Block)) {
    for stmt in block.iter_mut() {
        stmt.blocks_mut().for_each(|inner| walk_blocks_mut(inner, visit));
    }
    visit(block);
}
