//! Loops, and the jumps out of them.

use super::{Binding, Kind, Loop, Lowerer};
use crate::ast::{self, ExprId, LoopName, Name, Stmt, While};
use koinec_common::{Emit, Walk, float, integer};
use koinec_ir::rules::Numbers;
use koinec_ir::{ArithOp, Iterate, Label, LocalId, Op, Operand, Span, StmtKind};
use std::mem;

impl Lowerer<'_, '_> {
    fn loop_body(&mut self, body: &[Stmt], label: Label, turn: Option<Label>) {
        let (name, body) = match body {
            [Stmt { kind: ast::StmtKind::Label(name), .. }, rest @ ..] => {
                (Some(name.clone()), rest)
            }
            _ => (None, body),
        };
        self.context.loops.push(Loop { name, label, turn });
        self.block(body);
        self.context.loops.pop();
    }

    pub(super) fn jump(&mut self, target: &LoopName, goes_on: bool, span: Span) {
        // A depth beyond the outermost loop means that loop.
        let deepest =
            if self.context.is_in_try { f64::MAX } else { self.context.loops.len() as f64 };
        let mut loops = (1u32..).zip(self.context.loops.iter().rev());
        let found = loops.find(|(depth, candidate)| match target {
            LoopName::Depth(wanted) => wanted.min(deepest) == f64::from(*depth),
            LoopName::Label(wanted) => candidate.name.as_ref() == Some(wanted),
        });
        let Some((_, &Loop { label, turn, .. })) = found else {
            let keyword = if goes_on { "continue" } else { "break" };
            let problem = match target {
                _ if self.context.is_in_try => "cannot leave 'try' or 'catch'".into(),
                _ if self.context.loops.is_empty() => "is outside any loop".into(),
                LoopName::Depth(depth) => format!("cannot have a depth of {depth}"),
                LoopName::Label(name) => format!("is inside no loop called '{name}'"),
            };
            return self.error(span, format!("'{keyword}' {problem}"));
        };
        let next_turn = turn.map_or(StmtKind::Continue(label), StmtKind::Break);
        self.emit(if goes_on { next_turn } else { StmtKind::Break(label) }, span);
    }

    fn loop_number(&mut self, expr: ExprId) -> Operand {
        let (value, span) = (self.value(expr), self.span(expr));
        match value.kind {
            Kind::Number => value.operand,
            _ => self.call("loop_number", [value.operand], span),
        }
    }

    fn sum(&mut self, left: Operand, right: Operand, span: Span) -> LocalId {
        let sum = Op::Arith(ArithOp::Add, left, right, Numbers::Wrapping);
        self.builder().compute(sum, span, Vec::new())
    }

    /// Where the first value and the step are plainly whole, the loop counts in integers.
    pub(super) fn counting_loop(&mut self, head: &ast::Count, span: Span) {
        let mut whole_parts = [head.first].into_iter().chain(head.step);
        let is_integral = !head.is_moved && whole_parts.all(|part| self.is_integer(part, 0));
        let (number, one): (fn(&mut Self, ExprId) -> Operand, _) =
            if is_integral { (Self::key, integer(1)) } else { (Self::loop_number, float(1.0)) };
        let start = number(self, head.first);
        let limit = self.loop_number(head.last);
        let step = head.step.map_or(one, |step| number(self, step));
        if head.is_moved {
            return self.movable_count(head, [start, limit, step], span);
        }
        let label = self.builder().label();
        self.count(label, [start, limit, step], span, |this, counter| {
            let as_integer = is_integral.then(|| this.adopt(counter, &head.name));
            let local =
                if is_integral { this.sum(counter.into(), float(0.0), span) } else { counter };
            let variable = this.adopt(local, &head.name);
            this.bind(&head.name, Binding { variable, kind: Kind::Number, as_integer });
            this.loop_body(&head.body, label, None);
        });
    }

    fn movable_count(&mut self, head: &ast::Count, [start, limit, step]: [Operand; 3], span: Span) {
        let counter = self.slot(start, span);
        self.repeat(span, |this, label| {
            let is_within = this.call("is_within", [counter.into(), limit, step.clone()], span);
            this.leave_if(is_within, false, label, span);
            let variable = this.slot(counter.into(), span);
            this.name_local(variable, &head.name);
            this.labelled(span, |this, turn| this.loop_body(&head.body, label, Some(turn)));
            let moved = this.call("moved_counter", [variable.into(), counter.into()], span);
            this.store_with(counter, span, |this| this.sum(moved, step, span).into());
        });
    }

    pub(super) fn iterate(
        &mut self,
        names: &[Option<Name>],
        exprs: &[ExprId],
        body: &[Stmt],
        span: Span,
    ) {
        let operands = self.adjusted(exprs, 3);
        let [function, state, control, clean_up] = self.call_for("iteration", operands, span);
        let control = self.slot(control, span).into();
        let label = self.builder().label();
        let variables: Vec<_> = names.iter().map(|_| self.builder().temporary()).collect();
        let outer = mem::replace(&mut self.context.forbids_tail_calls, true);
        let body = self.collect(|this| {
            for (index, (name, &local)) in names.iter().zip(&variables).enumerate() {
                let Some(name) = name else { continue };
                let value = match index {
                    0 => this.call("script_value", [local.into()], span),
                    _ => local.into(),
                };
                this.define(name, value, span);
            }
            this.loop_body(body, label, None);
        });
        self.context.forbids_tail_calls = outer;
        let closing = Operand::NIL;
        let iterate = Iterate { label, variables, function, state, control, closing, body };
        self.emit(StmtKind::Iterate(Box::new(iterate)), span);
        if exprs.len() > 1 || self.open_end(exprs).is_some() {
            self.when(clean_up.clone(), true, span, |this| {
                let [] = this.call_value(clean_up, Default::default(), span);
            });
        }
    }

    pub(super) fn while_loop(&mut self, head: &While, span: Span) {
        self.statements(&head.setup);
        self.repeat(span, |this, label| {
            let first_declared = this.declared.len();
            this.statements(&head.step);
            let tested = this.declared.get(first_declared).and_then(|name| this.binding(name));
            match (head.condition, tested) {
                (Some(condition), _) => this.require(condition, true, label),
                (None, Some(tested)) => {
                    let value = Operand::from(this.local(tested.variable));
                    let is_true = this.truth(value.into(), span);
                    this.leave_if(is_true, false, label, span);
                }
                (None, None) => this.error(span, "the loop has no condition"),
            }
            this.loop_body(&head.body, label, None);
        });
    }

    pub(super) fn do_while(&mut self, body: &[Stmt], condition: ExprId, span: Span) {
        self.repeat(span, |this, label| {
            this.labelled(span, |this, turn| this.loop_body(body, label, Some(turn)));
            this.require(condition, true, label);
        });
    }
}
