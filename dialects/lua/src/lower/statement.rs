//! Statements, and the loops among them.

use super::{Context, Lowerer};
use crate::ast::{self, BlockId, ExprId, StmtKind as Syntax};
use crate::token::Extent;
use koinec_ir::rules::Numbers;
use koinec_ir::{
    Block, Constant, Count, Iterate, Label, Operand, OperandName, Results, StmtKind, Variable,
};

impl Lowerer<'_> {
    pub(super) fn statement(&mut self, stmt: &ast::Stmt) {
        let extent = stmt.extent;
        let span = self.tokens.span(extent, extent.start);
        match &stmt.kind {
            Syntax::Local(names, values) => self.local(names, values, self.span_to_end(extent)),
            Syntax::LocalFunction(variable, function) => self.local_function(*variable, *function),
            Syntax::Function { target, function } => self.function_statement(*target, *function),
            Syntax::Assign(targets, values) => {
                self.assignment(targets, values, self.span_to_end(extent));
            }
            Syntax::Call(call) => {
                let call = self.call(*call);
                self.emit_call(call, Results::Bind(Vec::new()));
            }
            Syntax::Do(body) => {
                let body = self.nested(|this| this.block(*body));
                self.builder.emit(StmtKind::Block(None, body), span);
            }
            Syntax::While(condition, body) => {
                let (label, body) = self.in_loop(|this, label| {
                    this.branch(*condition, this.ast[*condition].extent.last(), false, label);
                    this.loop_block(*body, label, None);
                });
                self.builder.emit(StmtKind::Loop(label, body), span);
            }
            Syntax::Repeat(body, condition) => {
                let (label, body) =
                    self.in_loop(|this, label| this.loop_block(*body, label, Some(*condition)));
                self.builder.emit(StmtKind::Loop(label, body), span);
            }
            Syntax::If(arms, otherwise) => self.if_statement(arms, *otherwise, span),
            Syntax::NumericFor(variable, head, body) => self.count(*variable, head, *body, extent),
            Syntax::GenericFor(variables, head, body) => {
                self.iterate(variables, head, *body, extent)
            }
            Syntax::Return(values) => {
                let last = values.last().map_or(extent.start, |&last| self.ast[last].extent.last());
                self.return_values(values, self.tokens.span(extent, last), last);
            }
            Syntax::Break => {
                let label = self.context.innermost_loop.expect("resolution found the loop");
                self.builder.emit(StmtKind::Break(label), span);
            }
            Syntax::Goto(_) => self.jump(self.resolution.gotos[&extent.start], span),
            Syntax::Label(_) => {}
        }
    }

    fn in_loop(&mut self, fill: impl FnOnce(&mut Self, Label)) -> (Label, Block) {
        let (label, outer) = (self.builder.label(), self.context);
        self.context = Context { innermost_loop: Some(label), ..outer };
        let body = self.nested(|this| fill(this, label));
        self.context = outer;
        (label, body)
    }

    fn count(&mut self, variable: Variable, head: &[ExprId], body: BlockId, extent: Extent) {
        let do_keyword = self.ast[head[head.len() - 1]].extent.end;
        let values = self.each(head, |extent| extent.last(), false);
        let one = Operand::Constant(Constant::Int(1));
        let [start, limit, step] =
            [0, 1, 2].map(|index| values.get(index).map_or(&one, |value| &value.operand).clone());
        let variable = self.declare(variable);
        let (label, body) = self.in_loop(|this, label| this.loop_block(body, label, None));
        let count = Count { label, variable, start, limit, step, rule: Numbers::Wrapping, body };
        self.builder.emit(StmtKind::Count(Box::new(count)), self.tokens.span(extent, do_keyword));
    }

    fn iterate(&mut self, variables: &[Variable], head: &[ExprId], body: BlockId, extent: Extent) {
        let values = self.adjusted(head, 4);
        let [function, state, control, closing] = [0, 1, 2, 3].map(|n| values[n].operand.clone());
        let variables = variables.iter().map(|&variable| self.declare(variable)).collect();
        let (label, body) = self.in_loop(|this, label| {
            this.context.closing = true;
            this.loop_block(body, label, None);
        });
        let iterate = Iterate { label, variables, function, state, control, closing, body };
        let names = vec![
            OperandName { position: 0, kind: "for iterator", name: "for iterator".to_owned() },
            OperandName { position: 3, kind: "local", name: "(for state)".to_owned() },
        ];
        let span = self.tokens.span(extent, self.ast[head[0]].extent.start);
        self.builder.emit_named(StmtKind::Iterate(Box::new(iterate)), span, names);
    }
}
