//! `switch`.

use super::expression::code_of;
use super::statement::Sink;
use super::{Here, Lowerer};
use crate::ast::{Arm, Literal, NodeId};
use koinec_common::{Emit, boolean, integer};
use koinec_ir::{CompareOp, Operand};

impl<'s> Lowerer<'_, 's, '_> {
    /// The engine tries literals before ranges. No number may follow a range, so that is the order
    /// of the arms.
    pub fn switch(&mut self, subject: NodeId<'s>, arms: &[Arm<'s>], sink: Sink, here: Here) {
        let (span, start) = (here.span, self.ast[subject].end);
        let last_guard = arms.iter().filter_map(|arm| arm.guard).next_back();
        let subject =
            self.borrowed(subject, &(start..last_guard.map_or(start, |id| self.ast[id].end)));
        self.labelled(span, |this, end| {
            for arm in arms {
                let Some(matches) = this.arm_test(&subject, arm, here) else {
                    return this.lower(arm.body, sink);
                };
                this.when(matches, true, span, |this| {
                    this.lower(arm.body, sink);
                    this.builder.leave(end, span);
                });
            }
            this.deliver(Operand::NIL, sink, here);
        });
    }

    /// None for the default arm.
    fn arm_test(&mut self, subject: &Operand, arm: &Arm<'s>, here: Here) -> Option<Operand> {
        let (&first, others) = arm.patterns.split_first()?;
        let mut matches = self.pattern_test(subject.clone(), first, here);
        for &pattern in others {
            matches = self.short_circuit(matches.clone(), matches, false, here.span, |this| {
                this.pattern_test(subject.clone(), pattern, here)
            });
        }
        if let Some(guard) = arm.guard {
            let holds = |this: &mut Self| this.condition(guard);
            matches = self.short_circuit(matches.clone(), matches, true, here.span, holds);
        }
        Some(matches)
    }

    fn pattern_test(&mut self, subject: Operand, pattern: NodeId<'s>, here: Here) -> Operand {
        let span = here.span;
        if let Some((from, to, is_inclusive)) = self.ast.literal_range(pattern) {
            let args = [subject, integer(from), integer(to), boolean(is_inclusive)];
            return self.call("matches_range", args, span);
        }
        if let Some(&Literal::Char(character)) = self.ast.literal(pattern) {
            let code = self.call("char_code", [subject], span);
            return self.compare(CompareOp::Eq, code, code_of(character), span);
        }
        let literal = self.glance(pattern);
        match self.ast.literal(pattern) {
            Some(Literal::Integer(_)) => self.call("matches_integer", [subject, literal], span),
            Some(Literal::Float(_)) | None => self.run("matches_literal", [subject, literal], here),
            Some(_) => self.compare(CompareOp::Eq, subject, literal, span),
        }
    }
}
