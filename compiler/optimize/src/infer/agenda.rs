//! Which functions must be gone over again, because something that they read has grown.

use crate::HashMap;
use crate::nesting::{Nested, PerLocal};
use koinec_ir::*;
use std::collections::VecDeque;

/// A type that functions other than its owner may read.
#[derive(PartialEq, Eq, Hash)]
pub enum Fact {
    Results(FunctionId),
    /// By the cell's origin.
    Contents((FunctionId, LocalId)),
    Global(Bytes),
}

pub struct Agenda {
    readers: HashMap<Fact, Vec<FunctionId>>,
    is_stale: Vec<bool>,
    /// Holds every stale function, and some that no longer are.
    queue: VecDeque<FunctionId>,
}

impl Agenda {
    /// Every function starts stale.
    pub fn new(
        program: &Program,
        order: &[Nested],
        origins: &PerLocal<(FunctionId, LocalId)>,
    ) -> Self {
        let is_stale = vec![false; program.functions.len()];
        let mut agenda = Agenda { readers: HashMap::default(), is_stale, queue: VecDeque::new() };
        for id in order.iter().map(|nested| nested.function) {
            agenda.mark(id);
            walk(&program.function(id).body, &mut |stmt| {
                if let Some((_, &Op::ReadCell(Operand::Local(cell, _)))) = stmt.definition() {
                    agenda.add_reader(Fact::Contents(origins[(id, cell)]), id);
                }
                agenda.note_reads(stmt, id);
                if let Some(shortcut) = &stmt.shortcut {
                    walk(&shortcut.body, &mut |inner| agenda.note_reads(inner, id));
                }
            });
        }
        agenda
    }

    fn note_reads(&mut self, stmt: &Stmt, reader: FunctionId) {
        if let Some(&Call { target: Target::Known(callee), .. }) = stmt.call() {
            self.add_reader(Fact::Results(callee), reader);
        } else if let Some((_, Op::Global(name, _))) = stmt.definition() {
            self.add_reader(Fact::Global(name.clone()), reader);
        }
    }

    fn add_reader(&mut self, fact: Fact, reader: FunctionId) {
        let readers = self.readers.entry(fact).or_default();
        if readers.last() != Some(&reader) {
            readers.push(reader);
        }
    }

    pub fn mark(&mut self, id: FunctionId) {
        if !std::mem::replace(&mut self.is_stale[id.index()], true) {
            self.queue.push_back(id);
        }
    }

    pub fn mark_readers(&mut self, fact: Fact) {
        for reader in self.readers.get(&fact).cloned().unwrap_or_default() {
            self.mark(reader);
        }
    }

    /// Whether it was stale. The caller must then go over it.
    pub fn claim(&mut self, id: FunctionId) -> bool {
        std::mem::take(&mut self.is_stale[id.index()])
    }

    pub fn pop(&mut self) -> Option<FunctionId> {
        self.queue.pop_front()
    }
}
