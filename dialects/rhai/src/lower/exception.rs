//! `throw` and `try`.

use super::statement::Sink;
use super::{Frame, Here, Lowerer};
use crate::ast::{Jump, NodeId};
use koinec_common::{Emit, integer, string, values};
use koinec_ir::{CompareOp, Operand, StmtKind, Variable};
use std::mem;

impl<'s> Lowerer<'_, 's, '_> {
    pub fn throw(&mut self, value: NodeId<'s>, here: Here) {
        let value = self.owned(value);
        match self.frame.caught.map(|caught| self.local(caught)) {
            Some(caught) => self.run("rethrow", [value, caught.into()], here),
            None => self.run("throw", [value], here),
        };
    }

    pub fn try_catch(
        &mut self,
        body: NodeId<'s>,
        variable: Option<Variable>,
        handler: NodeId<'s>,
        sink: Sink,
    ) {
        let here = self.here(body);
        let span = here.span;
        let trail = self.library("TRAIL", span);
        let depth = self.get(trail, string("depth"), span);
        let ([succeeded, outcome, value], escapes) =
            self.attempt(body, variable.is_some(), sink, here);

        let go_on = |this: &mut Self| {
            for jump in escapes {
                let is_taken =
                    this.compare(CompareOp::Eq, outcome.clone(), integer(jump as i64), span);
                this.when(is_taken, true, span, |this| this.jump(jump, value.clone(), here));
            }
            this.deliver(value, sink, here);
        };
        self.if_else(succeeded, span, go_on, |this| {
            let problem = this.call("recover", [outcome.clone(), depth], span);
            if let Some(variable) = variable {
                let value = this.call("caught_value", [problem.clone()], span);
                this.declare(variable, value, span);
            }
            let caught = this.hidden("caught", problem, span);
            let outer = this.frame.caught.replace(caught);
            this.lower(handler, Sink::Discard);
            this.frame.caught = outer;
            this.deliver(Operand::NIL, sink, here);
        });
    }

    /// Runs the body under `pcall`. Gives whether it succeeded; the error, or the number of the jump
    /// that left it; and the value. Then the jumps that there are.
    fn attempt(
        &mut self,
        body: NodeId<'s>,
        is_reported: bool,
        sink: Sink,
        here: Here,
    ) -> ([Operand; 3], Vec<Jump>) {
        let inner = Frame {
            target: None,
            escapes: Some(Vec::new()),
            caught: None,
            is_traced: self.frame.is_traced || is_reported,
            ..self.frame
        };
        let outer = mem::replace(&mut self.frame, inner);
        let protected = self.closure(here.span, |this| {
            if sink == Sink::Discard {
                return this.lower(body, sink);
            }
            let value = this.owned(body);
            this.emit(StmtKind::Return(values([Operand::NIL, value])), here.span);
        });
        let results = self.call_for("pcall", [protected], here.span);
        (results, mem::replace(&mut self.frame, outer).escapes.unwrap_or_default())
    }
}
