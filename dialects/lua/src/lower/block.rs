//! Blocks, with the IR blocks that their labels and to-be-closed variables open.

use super::Lowerer;
use super::regions::{self, Region, Shape};
use crate::ast::{self, BlockId, ExprId, StmtKind as Syntax};
use crate::resolve::Attribute;
use crate::token::Position;
use koinec_ir::rules::{Comparison, Truth};
use koinec_ir::{CompareOp, Constant, Label, LocalId, Op, Operand, Span, StmtKind, Variable};

/// How a `goto` reaches its label.
#[derive(Clone, Copy)]
pub enum Jump {
    Break(Label),
    Continue(Label),
    Dispatch { label: Label, state: LocalId, number: usize },
}

/// An IR block that is open, and ends before the statement `end`.
struct Open {
    end: usize,
    span: Span,
    wrapper: Wrapper,
}

enum Wrapper {
    Block(Label),
    Loop { label: Label, state: Option<LocalId> },
    If(LocalId),
    Closing(Variable),
}

impl Lowerer<'_> {
    pub(super) fn block(&mut self, id: BlockId) {
        self.statements(id, None, None);
    }

    /// The body of a loop, with the condition if the loop is a `repeat`.
    pub(super) fn loop_block(&mut self, id: BlockId, label: Label, until: Option<ExprId>) {
        self.statements(id, Some(label), until);
    }

    fn statements(&mut self, id: BlockId, own_loop: Option<Label>, until: Option<ExprId>) {
        let stmts = &self.ast[id].stmts;
        // The place of the condition counts as one more statement.
        let length = stmts.len() + 1;
        let mut regions = self.regions(id, own_loop, length).into_iter().peekable();
        let mut open: Vec<Open> = Vec::new();
        let was_closing = self.context.closing;
        for (index, stmt) in stmts.iter().enumerate() {
            while let Some(region) = regions.next_if(|region| region.start == index) {
                let span = self.tokens.span(stmt.extent, stmt.extent.start);
                open.push(self.open_region(region, &open, span));
            }
            self.statement(stmt);
            if let Some(variable) = self.variable_to_close(stmt) {
                self.builder.open_block();
                self.context.closing = true;
                let span = self.span_to_end(stmt.extent);
                open.push(Open { end: length, span, wrapper: Wrapper::Closing(variable) });
            }
            while let Some(finished) = open.pop_if(|open| open.end == index + 1) {
                self.close(finished);
            }
        }
        if let (Some(condition), Some(label)) = (until, own_loop) {
            self.branch(condition, self.ast[condition].extent.last(), true, label);
        }
        open.into_iter().rev().for_each(|finished| self.close(finished));
        self.context.closing = was_closing;
    }

    fn variable_to_close(&self, stmt: &ast::Stmt) -> Option<Variable> {
        let Syntax::Local(names, _) = &stmt.kind else { return None };
        let mut variables = names.iter().map(|name| name.variable);
        variables.find(|&variable| self.resolution.usage(variable).attribute == Attribute::Close)
    }

    fn regions(&mut self, id: BlockId, own_loop: Option<Label>, length: usize) -> Vec<Region> {
        let Some(labels) = self.resolution.labels.get(&id) else { return Vec::new() };
        let declares =
            |stmt: &ast::Stmt| matches!(stmt.kind, Syntax::Local(..) | Syntax::LocalFunction(..));
        let declarations: Vec<_> = (self.ast[id].stmts.iter().enumerate())
            .filter_map(|(index, stmt)| declares(stmt).then_some(index))
            .collect();
        let inner = labels.iter().filter(|label| !label.ends_block);
        let mut regions = regions::plan(inner, &declarations, length);
        let exits: Vec<_> = labels.iter().filter(|label| label.ends_block).map(|l| l.at).collect();
        if let Some(label) = own_loop {
            self.jumps.extend(exits.into_iter().map(|exit| (exit, Jump::Continue(label))));
        } else if !exits.is_empty() {
            regions.insert(0, Region { start: 0, end: length, shape: Shape::Skip(exits) });
        }
        regions
    }

    fn open_region(&mut self, region: Region, outer: &[Open], span: Span) -> Open {
        let wrapper = match region.shape {
            Shape::Skip(targets) => {
                let label = self.builder.label();
                self.jumps.extend(targets.into_iter().map(|target| (target, Jump::Break(label))));
                Wrapper::Block(label)
            }
            Shape::Repeat(target) => {
                let label = self.builder.label();
                self.jumps.insert(target, Jump::Continue(label));
                Wrapper::Loop { label, state: None }
            }
            Shape::Dispatch(targets) => {
                let label = self.builder.label();
                let state = self.builder.compute(Op::Copy(integer(0)), span, Vec::new());
                let jumps = (1..).map(|number| Jump::Dispatch { label, state, number });
                self.jumps.extend(targets.into_iter().zip(jumps));
                Wrapper::Loop { label, state: Some(state) }
            }
            Shape::Stage(number) => {
                let Some(Open { wrapper: Wrapper::Loop { state: Some(state), .. }, .. }) =
                    outer.last()
                else {
                    unreachable!("a stage lies directly in its dispatch")
                };
                let (state, number) = ((*state).into(), integer(number));
                let due = Op::Compare(CompareOp::Le, state, number, Comparison::SameType);
                Wrapper::If(self.builder.compute(due, span, Vec::new()))
            }
        };
        self.builder.open_block();
        Open { end: region.end, span, wrapper }
    }

    fn close(&mut self, Open { span, wrapper, .. }: Open) {
        if let Wrapper::Loop { label, .. } = wrapper {
            self.builder.leave(label, span);
        }
        let body = self.builder.close_block();
        match wrapper {
            Wrapper::Block(label) => self.builder.emit(StmtKind::Block(Some(label), body), span),
            Wrapper::Loop { label, .. } => self.builder.emit(StmtKind::Loop(label, body), span),
            Wrapper::If(due) => self.builder.when(due.into(), Truth::NilOrFalse, true, body, span),
            Wrapper::Closing(variable) => {
                let value = self.read_variable(variable, span);
                let names = self.names(&[&value]);
                self.builder.emit_named(StmtKind::Closing(value.operand, body), span, names);
            }
        }
    }

    pub(super) fn jump(&mut self, target: Position, span: Span) {
        let jump = match self.jumps[&target] {
            Jump::Break(label) => StmtKind::Break(label),
            Jump::Continue(label) => StmtKind::Continue(label),
            Jump::Dispatch { label, state, number } => {
                self.builder.assign(state, integer(number), span);
                StmtKind::Continue(label)
            }
        };
        self.builder.emit(jump, span);
    }
}

fn integer(value: usize) -> Operand {
    Constant::Int(value as i64).into()
}
