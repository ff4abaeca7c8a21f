//! Blocks and statements.

use super::{Context, Lowerer};
use crate::ast::{BlockId, Clause, Declare, ExprId, ExprKind, Pattern, Stmt, StmtKind};
use koinec_common::{Emit, string};
use koinec_ir::{self as ir, Operand, Span};

impl Lowerer<'_, '_> {
    /// Lowers a block into the IR block that is open.
    pub(super) fn statements(&mut self, id: BlockId) {
        let block = &self.ast.blocks[id];
        for &variable in self.resolution.early.get(&id.index()).into_iter().flatten() {
            self.declare(variable, Operand::NIL, block.span);
        }
        block.stmts.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn stmt(&mut self, &Stmt { ref kind, span }: &Stmt) {
        match *kind {
            StmtKind::Empty | StmtKind::DeclareGlobals(_) => {}
            StmtKind::Expr(id) => self.effect(id),
            StmtKind::Block(block) => self.enclosed(span, |this| this.statements(block)),
            StmtKind::Declare(ref declare) => self.declaration(declare, span),
            StmtKind::If { ref arms, otherwise } => {
                self.branches(arms, otherwise, span, Self::statements);
            }
            StmtKind::Loop(ref repeated) => self.conditional_loop(repeated, span),
            StmtKind::Foreach { ref pattern, subject, body } => {
                self.foreach(pattern, subject, body)
            }
            StmtKind::Switch { subject, ref clauses } => self.switch(subject, clauses, span),
            StmtKind::Break => self.jump(self.context.on_break, span),
            StmtKind::Continue => self.jump(self.context.on_continue, span),
            StmtKind::Return(value) => self.lower_return(value, span),
            StmtKind::ExportAll(module) => {
                let (module, exports) = (self.value(module), self.exports(span));
                self.perform("export_all", [exports, module], span);
            }
        }
    }

    fn jump(&mut self, label: Option<ir::Label>, span: Span) {
        self.emit(ir::StmtKind::Break(label.expect("a stray jump has been refused")), span);
    }

    fn exports(&mut self, span: Span) -> Operand {
        self.read(self.context.exports.expect("only a module exports"), span)
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, id: ExprId) {
        match *self.ast.kind(id) {
            ExprKind::Assign { target, operator, value } => {
                self.assign(target, operator, value, false, self.span(id))
            }
            _ => self.value(id),
        };
    }

    fn declaration(&mut self, declare: &Declare, span: Span) {
        for (pattern, value) in &declare.bindings {
            match (pattern, value.map(|value| &self.ast.exprs[value])) {
                (&Pattern::Name(name), Some(expr))
                    if let ExprKind::Function(function) = &expr.kind =>
                {
                    self.declare_function(name, function, expr.span);
                }
                _ => {
                    let value = self.optional(*value);
                    self.bind(pattern, value, span);
                }
            }
        }
        let exported = declare.bindings.iter().filter(|_| declare.is_exported);
        for variable in exported.flat_map(|(pattern, _)| pattern.variables()) {
            let (exports, value) = (self.exports(span), self.read(variable, span));
            self.perform(
                "set_field",
                [exports, string(self.ast.name(variable).as_bytes()), value],
                span,
            );
        }
    }

    fn switch(&mut self, subject: ExprId, clauses: &[Clause], span: Span) {
        let subject = self.value(subject);
        self.labelled(span, |this, done| {
            this.within(Context { on_break: Some(done), ..this.context }, |this| {
                let mut default = None;
                for Clause { labels, body } in clauses {
                    let Some(labels) =
                        labels.iter().map(|&(label, _)| label).collect::<Option<Vec<_>>>()
                    else {
                        default = Some(*body);
                        continue;
                    };
                    let matches = this.equals_any(&subject, &labels, span);
                    this.when(matches, true, span, |this| {
                        this.statements(*body);
                        this.emit(ir::StmtKind::Break(done), span);
                    });
                }
                default.into_iter().for_each(|body| this.statements(body));
            });
        });
    }
}
