//! Branches and loops.

use super::Lowering;
use crate::ast::{Binder, Block, ExprId, Over, Target, Word};
use koinec_common::{Emit, integer};
use koinec_ir::{CompareOp, Label, Operand, Span, StmtKind};

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn branches(
        &mut self,
        arms: &[(ExprId<'s>, Block<'s>)],
        otherwise: &Block<'s>,
        span: Span,
    ) {
        self.first_of(
            arms.iter(),
            span,
            |this, (condition, _)| this.condition(*condition),
            |this, (_, body)| this.block(body),
            |this| this.block(otherwise),
        );
    }

    fn loop_body(&mut self, name: Option<&'s str>, label: Label, body: &Block<'s>) {
        self.loops.push((name, label));
        self.block(body);
        self.loops.pop();
    }

    pub(super) fn while_loop(&mut self, condition: ExprId<'s>, body: &Block<'s>, span: Span) {
        self.repeat(span, |this, label| {
            let truth = this.condition(condition);
            this.leave_if(truth, false, label, span);
            this.loop_body(None, label, body);
        });
    }

    pub(super) fn fixed_loop(&mut self, count: ExprId<'s>, body: &Block<'s>, span: Span) {
        let limit = self.expression(count);
        self.counting_loop([integer(1), limit, integer(1)], span, |this, _, _| this.block(body));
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
            this.leave_if(has_more, false, label, span);
            this.increase(place, integer(1), span);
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
