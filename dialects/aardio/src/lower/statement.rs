//! Blocks, declarations, assignments and branches.

use super::{Lowerer, Value};
use crate::ast::{BinaryOp, Block, CaseTest, ExprId, ExprKind, Name, Stmt, StmtKind};
use koinec_common::{Emit, Walk, string};
use koinec_ir::{self as ir, Label, Operand, Results, Span};

impl Lowerer<'_, '_> {
    pub(super) fn block(&mut self, block: &[Stmt]) {
        self.scoped(|this| this.statements(block));
    }

    /// Lowers statements into the current scope.
    pub(super) fn statements(&mut self, block: &[Stmt]) {
        for stmt in block {
            if self.has_left() {
                return;
            }
            let span = self.placed(stmt.span);
            self.nested(span, |this| this.statement(&stmt.kind, span));
        }
    }

    fn statement(&mut self, kind: &StmtKind, span: Span) {
        match kind {
            StmtKind::Block(body) => self.nested_block(body, span),
            StmtKind::Var(names, exprs) => self.variables(names, exprs, span),
            StmtKind::VarDefinition(name, value) => self.local_definition(name, *value, span),
            StmtKind::Group(declarations) => self.statements(declarations),
            StmtKind::Assign(targets, exprs) => self.assignment(targets, exprs, span),
            StmtKind::Update(op, target, value) => self.update(*op, *target, *value, span),
            StmtKind::Call(expr) => {
                let call = self.ready_call(*expr, true);
                self.emit_call(call, Results::Bind(Vec::new()));
            }
            StmtKind::Print(exprs) => {
                let globals = self.globals(span);
                let (print, mut args) =
                    (self.get(globals, string("print"), span), self.list(exprs));
                args.fixed.insert(0, Operand::NIL);
                let [] = self.call_value(print, args, span);
            }
            StmtKind::If(arms, otherwise) => {
                self.first_passing(arms, otherwise, span, |this, test, next| {
                    this.require(*test, true, next)
                })
            }
            StmtKind::Select(subject, cases, otherwise) => {
                let subject = self.value(*subject);
                let subject = subject.kind.of(self.hold(subject.operand, span));
                self.first_passing(cases, otherwise, span, |this, tests, next| {
                    this.require_case(&subject, tests, next, span)
                });
            }
            StmtKind::Count(count) => self.scoped(|this| this.counting_loop(count, span)),
            StmtKind::Iterate(names, exprs, body) => {
                self.scoped(|this| this.iterate(names, exprs, body, span))
            }
            StmtKind::While(head) => self.scoped(|this| this.while_loop(head, span)),
            StmtKind::DoWhile(body, condition) => self.do_while(body, *condition, span),
            StmtKind::Label(_) => self.error(span, "a label must come first in the body of a loop"),
            StmtKind::Break(target) => self.jump(target, false, span),
            StmtKind::Continue(target) => self.jump(target, true, span),
            StmtKind::Return(exprs) => self.return_values(exprs, span),
            StmtKind::Try(body, handler) => self.try_catch(body, handler.as_ref(), span),
            StmtKind::Namespace(path, body) => {
                let namespace = self.open_namespace(path.is_global, &path.names, span);
                match body {
                    Some(body) => self.within(namespace, body, span),
                    None => _ = self.define("self", namespace, span),
                }
            }
            StmtKind::With(table, body) => {
                let table = self.operand(*table);
                let namespace = self.call("as_namespace", [table], span);
                self.within(namespace, body, span);
            }
            StmtKind::Import(names) => self.import(names, span),
        }
    }

    fn nested_block(&mut self, body: &[Stmt], span: Span) {
        self.enclosed(span, |this| this.block(body));
    }

    fn within(&mut self, namespace: Operand, body: &[Stmt], span: Span) {
        self.scoped(|this| {
            this.define("self", namespace, span);
            this.nested_block(body, span);
        });
    }

    fn variables(&mut self, names: &[Option<Name>], exprs: &[ExprId], span: Span) {
        for (name, value) in names.iter().zip(self.adjusted(exprs, names.len())) {
            name.as_ref().map(|name| self.define(name, value, span));
        }
    }

    fn local_definition(&mut self, name: &str, value: ExprId, span: Span) {
        if !matches!(self.ast[value].kind, ExprKind::Function(_)) {
            let local = self.define(name, Operand::NIL, span);
            return self.store_with(local, span, |this| this.operand(value));
        }
        // The closure declares the variable that it captures, so that it is never reassigned.
        let local = self.declare(name);
        self.operand(value);
        if let Some(ir::Stmt { kind: ir::StmtKind::Let(declared, _), .. }) =
            self.builder().function().body.last_mut()
        {
            *declared = local;
        }
    }

    fn assignment(&mut self, targets: &[Option<ExprId>], exprs: &[ExprId], span: Span) {
        let pinned_place = |target: &Option<ExprId>| {
            let (place, span) = (self.place((*target)?), self.span((*target)?));
            Some((self.pinned(place, span), span))
        };
        let places: Vec<_> = targets.iter().map(pinned_place).collect();
        let mut values = self.adjusted(exprs, targets.len());
        if targets.len() > 1 {
            values = values.into_iter().map(|value| self.hold(value, span)).collect();
        }
        for (place, value) in places.into_iter().zip(values) {
            place.into_iter().for_each(|(place, span)| self.write(place, value.clone(), span));
        }
    }

    fn update(&mut self, op: BinaryOp, target: ExprId, value: ExprId, span: Span) {
        use BinaryOp::{And, LooseAnd, LooseOr, Or};
        let place = self.place(target);
        let place = self.pinned(place, span);
        let old = self.read(&place, span);
        if matches!(op, And | LooseAnd | Or | LooseOr) {
            let is_true = self.truth(old, span);
            return self.when(is_true, matches!(op, And | LooseAnd), span, |this| {
                let value = this.operand(value);
                this.write(place, value, span);
            });
        }
        let old = old.kind.of(self.hold_across(old.operand, &[value], span));
        let value = self.value(value);
        let new = self.binary(op, old, value, span);
        self.write(place, new.operand, span);
    }

    /// Runs the body of the first arm whose test does not leave by its label.
    fn first_passing<T>(
        &mut self,
        arms: &[(T, Block)],
        otherwise: &Block,
        span: Span,
        require: impl Fn(&mut Self, &T, Label),
    ) {
        self.labelled(span, |this, done| {
            for (test, body) in arms {
                this.labelled(span, |this, next| {
                    require(this, test, next);
                    this.block(body);
                    this.builder().leave(done, span);
                });
            }
            this.block(otherwise);
        });
    }

    fn require_case(&mut self, subject: &Value, tests: &[CaseTest], otherwise: Label, span: Span) {
        let test = |this: &mut Self, op, expr, failed| {
            let (value, span) = (this.value(expr), this.span(expr));
            let holds = this.comparison(op, subject.clone(), value, span);
            this.leave_if(holds, false, failed, span);
        };
        self.labelled(span, |this, met| {
            for case in tests {
                this.labelled(span, |this, next| {
                    match *case {
                        CaseTest::Compare(op, value) => test(this, op, value, next),
                        CaseTest::Range(low, high) => {
                            test(this, BinaryOp::AtLeast, low, next);
                            test(this, BinaryOp::AtMost, high, next);
                        }
                    }
                    this.builder().leave(met, span);
                });
            }
            this.builder().leave(otherwise, span);
        });
    }
}
