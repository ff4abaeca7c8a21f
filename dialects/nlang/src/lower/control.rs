//! Branches and loops.

use super::Lowering;
use crate::ast::{Binder, Block, ExprId, Over, Target, Word};
use koinec_common::{Emit, integer};
use koinec_ir::rules::Numbers;
use koinec_ir::{ArithOp, CompareOp, Label, Op, Operand, Span, StmtKind};

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn branches(
        &mut self,
        arms: &[(ExprId<'s>, Block<'s>)],
        otherwise: &Block<'s>,
        span: Span,
    ) {
        if let [(condition, body)] = arms {
            let truth = self.condition(*condition);
            return self.if_else(
                truth,
                span,
                |this| this.block(body),
                |this| this.block(otherwise),
            );
        }
        self.labelled(span, |this, label| {
            for (condition, body) in arms {
                let truth = this.condition(*condition);
                this.when(truth, true, span, |this| {
                    this.block(body);
                    this.builder.leave(label, span);
                });
            }
            this.block(otherwise);
        });
    }

    fn loop_body(&mut self, name: Option<&'s str>, label: Label, body: &Block<'s>) {
        self.loops.push((name, label));
        self.block(body);
        self.loops.pop();
    }

    pub(super) fn while_loop(&mut self, condition: ExprId<'s>, body: &Block<'s>, span: Span) {
        self.repeat(span, |this, label| {
            let truth = this.condition(condition);
            this.when(truth, false, span, |this| this.emit(StmtKind::Break(label), span));
            this.loop_body(None, label, body);
        });
    }

    pub(super) fn fixed_loop(&mut self, count: ExprId<'s>, body: &Block<'s>, span: Span) {
        let limit = self.expression(count);
        self.count([integer(1), limit, integer(1)], span, |this, _, _| this.block(body));
    }

    pub(super) fn for_loop(
        &mut self,
        name: Option<&'s str>,
        target: &Target<'s>,
        over: Over<'s>,
        body: &Block<'s>,
        span: Span,
    ) {
        let pass = |this: &mut Self, label, value| {
            target.for_each_place(&mut |place| this.prepare_loop_variable(place, target, span));
            this.unpack(target, value, Binder::For);
            this.loop_body(name, label, body);
        };
        match over {
            Over::Numbers(first, last) => self.each_number(target, first, last, span, pass),
            Over::Items(items) => self.each_item(items, span, pass),
        }
    }

    /// A default in a pattern may read any of its variables, so those start as null.
    fn prepare_loop_variable(&mut self, name: ExprId<'s>, target: &Target<'s>, span: Span) {
        let variable = self.binding(name).variable;
        if !matches!(target, Target::Place(_)) {
            self.prepare(variable, span);
        } else if let Some(flag) = self.resolution[variable].const_flag {
            self.put(flag, Operand::NIL, span);
        }
    }

    fn each_item(
        &mut self,
        items: ExprId<'s>,
        span: Span,
        pass: impl FnOnce(&mut Self, Label, Operand),
    ) {
        let sequence = self.expression(items);
        let sequence = self.call("iterable", [sequence], self.span(items));
        let place = self.slot(integer(0), span);
        self.repeat(span, |this, label| {
            let count = this.get(sequence.clone(), integer(0), span);
            let has_more = this.compare(CompareOp::Lt, place.into(), count, span);
            this.when(has_more, false, span, |this| this.emit(StmtKind::Break(label), span));
            let next = Op::Arith(ArithOp::Add, place.into(), integer(1), Numbers::Wrapping);
            this.emit(StmtKind::Assign(place, next), span);
            let item = this.get(sequence, place.into(), span);
            pass(this, label, item);
        });
    }

    pub(super) fn jump(&mut self, name: Option<Word>, kind: fn(Label) -> StmtKind, span: Span) {
        let wanted = name.map(|name| name.text);
        let found = self.loops.iter().rfind(|(name, _)| wanted.is_none() || *name == wanted);
        let &(_, label) = found.expect("the resolver found the loop");
        self.emit(kind(label), span);
    }
}
