//! Statements.

use super::{Binding, Translator};
use crate::closing;
use crate::tree::{Block, Count, Expr, ExprKind, Head, Label, Role, Stmt, StmtKind};
use koinec_ir::{self as ir, Constant, LocalId, Op, Operand, Span, StmtKind as Ir, Type};

impl Translator<'_> {
    pub(super) fn block(&mut self, block: &[ir::Stmt]) -> Block {
        let mut done = Vec::with_capacity(block.len());
        let mut rest = block;
        while let [stmt, later @ ..] = rest {
            rest = match self.library_read(rest, &mut done) {
                Some(length) => &rest[length..],
                None if self.resumption(stmt, later.first(), &mut done) => later,
                None => {
                    self.stmt(stmt, &mut done);
                    later
                }
            };
        }
        done
    }

    fn stmt(&mut self, stmt: &ir::Stmt, done: &mut Block) {
        let span = stmt.span;
        let kind = match &stmt.kind {
            Ir::Let(local, op) => return self.declare(*local, op, span, done),
            Ir::Assign(local, op) => {
                let value = self.operation(op, *local, span);
                StmtKind::Assign(vec![self.variable(*local).into()], vec![value])
            }
            Ir::Set { object, key, value, .. } => {
                let target = self.member(object, key, span);
                StmtKind::Assign(vec![target], vec![self.operand(value, span)])
            }
            Ir::SetGlobal { name, .. } if self.survey.is_function(name) => return,
            Ir::SetGlobal { name, value, .. } => {
                let target = match self.program.sealed_globals {
                    true => self.definition(&String::from_utf8_lossy(name)),
                    false => Expr::global(name, span),
                };
                StmtKind::Assign(vec![target], vec![self.operand(value, span)])
            }
            Ir::WriteCell { cell, value } => {
                StmtKind::Assign(vec![self.operand(cell, span)], vec![self.operand(value, span)])
            }
            Ir::Call(call, results) => return self.call_statement(stmt, call, results, done),
            Ir::TailCall(call) => {
                done.extend(self.shortcut(stmt).iter().flat_map(|shortcut| self.block(shortcut)));
                StmtKind::Return(vec![self.call(stmt, call, Count::All)])
            }
            Ir::Return(values) => StmtKind::Return(self.values(values, span)),
            Ir::If { condition, then, otherwise, .. } => {
                StmtKind::If(self.operand(condition, span), self.block(then), self.block(otherwise))
            }
            Ir::Block(None, body) => StmtKind::Do(self.block(body)),
            Ir::Block(Some(label), body) => {
                StmtKind::Labelled(self.label(*label).0, self.block(body))
            }
            Ir::Loop(label, body) => {
                self.repeated(*label, Head::While(Expr::bool(true)), body, span)
            }
            Ir::Count(count) => self.count(count, span),
            Ir::Iterate(iterate) => return self.iterate(iterate, span, done),
            Ir::Closing(value, body) => {
                let (value, body) = (self.operand(value, span), self.block(body));
                let name = stmt.names.first().map_or("?", |operand| &operand.name);
                return self.closing(value, name, body, span, done);
            }
            Ir::Break(label) => StmtKind::Leave(self.label(*label).0),
            Ir::Continue(label) => StmtKind::Leave(self.label(*label).1),
        };
        done.push(Stmt::new(kind, span));
    }

    fn declare(&mut self, local: LocalId, op: &Op, span: Span, done: &mut Block) {
        match op {
            Op::Closure(id, _) if let Some(name) = self.survey.name_of(*id).map(str::to_owned) => {
                let function = self.operation(op, local, span);
                let function = self.at_boundary(name.as_bytes(), function);
                return done.push(Stmt::assign(self.definition(&name), function, span));
            }
            // A variable that only names a temporary takes its place.
            Op::Copy(Operand::Local(source, _))
                if let Some(name) = self.name_for(*source, local) =>
            {
                let variable = self.variable(*source);
                (self.symbols[variable].name, self.symbols[variable].role) = (name, Role::Named);
                return self.frame.bindings[local.index()] = Binding::Variable(variable);
            }
            Op::Callee if let Some(own) = self.frame.own.clone() => {
                return self.frame.bindings[local.index()] = own;
            }
            Op::Get { object, key: Operand::Constant(Constant::String(name)), .. }
                if self.is_fixed_temporary(local) =>
            {
                self.frame.members.insert(local, (object.clone(), name.clone()));
            }
            // `local a, b = ...` is one statement.
            &Op::Vararg(index)
                if let Some(Stmt { kind: StmtKind::Local(variables, values), .. }) =
                    done.last_mut()
                    && let [Expr { kind: ExprKind::Varargs(count), .. }] = &mut values[..]
                    && variables.len() == index as usize =>
            {
                *count = Count::All;
                return variables.push(self.variable(local));
            }
            _ => {}
        }
        let value = self.operation(op, local, span);
        done.push(Stmt::local(self.variable(local), value, span));
    }

    /// The name of `copy`, if it always has the value of `source`, a temporary of this function.
    fn name_for(&self, source: LocalId, copy: LocalId) -> Option<String> {
        let function =
            self.program.function(self.frame.id.filter(|_| self.program.sealed_globals)?);
        let is_same = self.is_fixed_temporary(source)
            && !self.frame.is_reassigned[copy.index()]
            && !function.captures.contains(&source);
        function.local(copy).name.clone().filter(|_| is_same)
    }

    pub(super) fn is_fixed_temporary(&self, local: LocalId) -> bool {
        !self.frame.is_reassigned[local.index()]
            && matches!(self.frame.bindings[local.index()], Binding::Variable(v) if self.symbols.is_temporary(v))
    }

    fn label(&mut self, label: ir::Label) -> (Label, Label) {
        let symbols = &mut self.symbols;
        *self
            .frame
            .labels
            .entry(label)
            .or_insert_with(|| (symbols.add_label("done"), symbols.add_label("continue")))
    }

    fn repeated(
        &mut self,
        label: ir::Label,
        head: Head,
        body: &[ir::Stmt],
        span: Span,
    ) -> StmtKind {
        let (exit, round) = self.label(label);
        let mut has_loop = false;
        ir::walk(body, &mut |stmt| has_loop |= stmt.loop_label().is_some());
        self.frame.is_in_innermost_loop = !has_loop;
        let body = self.block(body);
        self.frame.is_in_innermost_loop = false;
        StmtKind::Loop(exit, head, vec![Stmt::new(StmtKind::Labelled(round, body), span)])
    }

    fn count(&mut self, count: &ir::Count, span: Span) -> StmtKind {
        let [start, limit, mut step] =
            [&count.start, &count.limit, &count.step].map(|bound| self.operand(bound, span));
        let is_float = start.ty.is(Type::FLOAT) || step.ty.is(Type::FLOAT);
        let is_one = step.as_constant() == Some(&Constant::Int(1));
        let is_moving = matches!(step.as_constant(), Some(Constant::Int(..=-1 | 1..)));
        if !is_moving && !self.program.sealed_globals && self.support.find("for_step").is_some() {
            step = self.call_helper("for_step", [step], span);
        }
        let bounds = [start, limit].into_iter().chain((!is_one).then_some(step));
        let bounds = bounds.map(|bound| self.unboxed(bound)).collect();
        let variable = self.variable(count.variable);
        let mut kind = self.repeated(count.label, Head::Count(variable, bounds), &count.body, span);
        if let StmtKind::Loop(_, _, body) = &mut kind
            && let Some(round) = body[0].blocks_mut().next().filter(|_| self.is_exact && is_float)
        {
            round.insert(0, Stmt::assign(variable.into(), self.boxed(variable.into()), span));
        }
        kind
    }

    fn iterate(&mut self, iterate: &ir::Iterate, span: Span, done: &mut Block) {
        let ir::Iterate { label, variables, function, state, control, closing, body } = iterate;
        let mut values: Vec<_> =
            [function, state, control, closing].map(|value| self.operand(value, span)).into();
        let closing = if self.version.has_closing() { None } else { values.pop() };
        while values.len() > 1 && values.pop_if(|last| last.is_nil()).is_some() {}
        let head = Head::Iterate(self.variables(variables), values);
        let stmt = Stmt::new(self.repeated(*label, head, body, span), span);
        let is_closable = self.survey.mentions("__close") && !self.program.sealed_globals;
        match closing.filter(|value| is_closable && !value.is_nil()) {
            Some(value) => self.closing(value, "(for state)", vec![stmt], span, done),
            None => done.push(stmt),
        }
    }

    fn closing(&mut self, value: Expr, name: &str, body: Block, span: Span, done: &mut Block) {
        if self.version.has_closing() {
            return done.push(Stmt::new(StmtKind::Closing(value, body), span));
        }
        let mut args = vec![value, Expr::string(name)];
        args.extend(self.frame.uses_varargs.then(|| Expr::varargs(Count::All)));
        let helpers = [self.helper("close_after"), self.helper("unpack_list")];
        done.extend(closing::as_call(helpers, args, body, span, &mut self.symbols));
    }
}
