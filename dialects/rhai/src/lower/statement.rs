//! Blocks, branches and jumps.

use super::{Here, LoopTarget, Lowerer};
use crate::ast::{Jump, Kind, NodeId};
use crate::resolve::Binding;
use koinec_common::{Emit, integer, values};
use koinec_ir::{LocalId, Operand, StmtKind};

/// Where the value of a statement goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sink {
    Discard,
    /// A local that holds nil so far.
    Store(LocalId),
    Return,
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn lower(&mut self, id: NodeId<'s>, sink: Sink) {
        let here = self.here(id);
        match &self.ast[id].kind {
            Kind::Block(statements) => {
                return self.enclosed(here.span, |this| this.statements(statements, sink, here));
            }
            Kind::If(branches, otherwise) => {
                return self.branches(branches, *otherwise, sink, here);
            }
            Kind::Switch(subject, arms) => return self.switch(*subject, arms, sink, here),
            Kind::Loop(parts) => return self.plain_loop(parts, sink, here),
            Kind::For(parts) => return self.for_loop(parts, sink, here),
            Kind::Try(body, variable, handler) => {
                return self.try_catch(*body, *variable, *handler, sink);
            }
            Kind::Jump(Jump::Return, value) => return self.lower(*value, Sink::Return),
            Kind::Jump(jump, value) => {
                let value = self.owned(*value);
                return self.jump(*jump, value, here);
            }
            Kind::Throw(value) => self.throw(*value, here),
            Kind::Let(declaration) => self.declaration(declaration, here),
            Kind::Assign(target, operator, value) => {
                self.assignment(id, *target, *operator, *value)
            }
            Kind::Import(path, alias) => self.import(id, *path, *alias),
            Kind::Export(name, alias) => self.export(*name, alias),
            Kind::Definition => {}
            _ => return self.expression(id, sink, here),
        }
        self.deliver(Operand::NIL, sink, here);
    }

    fn expression(&mut self, id: NodeId<'s>, sink: Sink, here: Here) {
        let value = match sink {
            Sink::Discard => self.glance(id),
            Sink::Return if self.dies_on_return(id) => self.glance(id),
            _ => self.owned(id),
        };
        self.deliver(value, sink, here);
    }

    /// Whether this is a variable that has its value to itself, and ends with the function.
    fn dies_on_return(&self, id: NodeId<'s>) -> bool {
        matches!(self.ast[id].kind, Kind::Name(_))
            && matches!(self.resolution.binding(id), Binding::Variable(variable)
                if !self.resolution[variable].escapes() && !self.storage[variable.index()].is_borrowed)
    }

    /// The value must be owned.
    pub fn deliver(&mut self, value: Operand, sink: Sink, here: Here) {
        match sink {
            Sink::Return => self.jump(Jump::Return, value, here),
            Sink::Store(target) if value != Operand::NIL => self.store(target, value, here.span),
            _ => {}
        }
    }

    /// The last statement that is no definition gives the value.
    fn statements(&mut self, statements: &[NodeId<'s>], sink: Sink, here: Here) {
        let is_code = |&id: &NodeId<'s>| !matches!(self.ast[id].kind, Kind::Definition);
        let Some(last) = statements.iter().rposition(is_code) else {
            return self.deliver(Operand::NIL, sink, here);
        };
        statements[..last].iter().for_each(|&id| self.statement(id, Sink::Discard));
        self.statement(statements[last], sink);
    }

    pub fn statement(&mut self, id: NodeId<'s>, sink: Sink) {
        if let Some(site) = self.resolution.site(id) {
            let span = self.here(id).span;
            let scope = self.build_scope(site, span);
            self.let_variable(site.holder, "scope", scope, span);
        }
        self.lower(id, sink);
    }

    fn branches(
        &mut self,
        branches: &[(NodeId<'s>, NodeId<'s>)],
        otherwise: Option<NodeId<'s>>,
        sink: Sink,
        here: Here,
    ) {
        self.first_of(
            branches.iter(),
            here.span,
            |this, &(condition, _)| this.condition(condition),
            |this, &(_, body)| this.lower(body, sink),
            |this| match otherwise {
                Some(block) => this.lower(block, sink),
                None => this.deliver(Operand::NIL, sink, here),
            },
        );
    }

    /// From the body of a `try`, which is a function, a jump travels as its number and its value.
    pub fn jump(&mut self, jump: Jump, value: Operand, here: Here) {
        let span = here.span;
        match (jump, self.frame.target, &mut self.frame.escapes) {
            (Jump::Continue, Some(target), _) => self.emit(StmtKind::Continue(target.label), span),
            (Jump::Break, Some(LoopTarget { label, result }), _) => {
                self.deliver(value, result.map_or(Sink::Discard, Sink::Store), here);
                self.emit(StmtKind::Break(label), span);
            }
            (_, _, Some(escapes)) => {
                if !escapes.contains(&jump) {
                    escapes.push(jump);
                }
                self.emit(StmtKind::Return(values([integer(jump as i64), value])), span);
            }
            _ => self.leave_function(value, here),
        }
    }
}
