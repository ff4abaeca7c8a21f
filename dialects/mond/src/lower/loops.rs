//! Loops.

use super::{Context, Lowerer};
use crate::ast::{BlockId, ExprId, Loop, Pattern};
use crate::builtins::COUNT_KEY;
use koinec_common::{Emit, float, string};
use koinec_ir::{CompareOp, Label, Operand, Span};

impl Lowerer<'_, '_> {
    pub(super) fn conditional_loop(&mut self, repeated: &Loop, span: Span) {
        self.repeat(span, |this, label| {
            let test = |this: &mut Self, is_due: bool| {
                if let Some(condition) = repeated.condition.filter(|_| is_due) {
                    let truth = this.condition(condition);
                    this.leave_if(truth, false, label, span);
                }
            };
            test(this, repeated.tests_first);
            this.round(repeated.body, label, span);
            repeated.steps.iter().for_each(|&step| this.effect(step));
            test(this, !repeated.tests_first);
        });
    }

    fn round(&mut self, body: BlockId, label: Label, span: Span) {
        self.labelled(span, |this, next| {
            let context =
                Context { on_break: Some(label), on_continue: Some(next), ..this.context };
            this.within(context, |this| this.statements(body));
        });
    }

    /// An array is walked by index, and has no enumerator.
    pub(super) fn foreach(&mut self, pattern: &Pattern, subject: ExprId, body: BlockId) {
        let span = self.span(subject);
        let subject = self.value(subject);
        let subject = Operand::from(self.slot(subject, span));
        let is_array = self.call("is_array", [subject.clone()], span);
        let enumerator = self.choose(
            is_array.clone(),
            span,
            |_| Operand::NIL,
            |this| this.call_method(subject.clone(), b"getEnumerator", Vec::new(), span),
        );
        let index = self.slot(float(0.0), span);
        self.repeat(span, |this, label| {
            let from_array = |this: &mut Self| {
                let count = this.get(subject.clone(), string(COUNT_KEY), span);
                let has_more = this.compare(CompareOp::Lt, index.into(), count, span);
                this.leave_if(has_more, false, label, span);
                let item = this.get(subject.clone(), index.into(), span);
                this.increase(index, float(1.0), span);
                item
            };
            let from_enumerator = |this: &mut Self| {
                let moved = this.call_method(enumerator.clone(), b"moveNext", Vec::new(), span);
                let has_more = this.truth(moved, span);
                this.leave_if(has_more, false, label, span);
                this.field(enumerator.clone(), b"current", span)
            };
            let item = this.choose(is_array.clone(), span, from_array, from_enumerator);
            this.bind(pattern, item, span);
            this.round(body, label, span);
        });
        self.when(is_array, false, span, |this| {
            this.call_method(enumerator, b"dispose", Vec::new(), span);
        });
    }
}
