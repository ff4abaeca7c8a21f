//! Loops.

use super::operator::range_symbol;
use super::statement::Sink;
use super::{Here, LoopTarget, Lowerer};
use crate::ast::{For, Infix, Kind, Literal, Loop, NodeId};
use koinec_common::{Emit, integer};
use koinec_ir::{ArithOp, CompareOp, Label, LocalId, Operand, Span, StmtKind, Variable};

impl<'s> Lowerer<'_, 's, '_> {
    /// Gives `emit` the label for a loop whose `break` delivers to the sink.
    fn with_target(&mut self, sink: Sink, here: Here, emit: impl FnOnce(&mut Self, LoopTarget)) {
        let result = (sink != Sink::Discard).then(|| self.slot(Operand::NIL, here.span));
        let label = self.builder.label();
        emit(self, LoopTarget { label, result });
        self.deliver(result.map_or(Operand::NIL, Operand::from), sink, here);
    }

    fn loop_body(&mut self, target: LoopTarget, body: impl FnOnce(&mut Self)) {
        let outer = self.frame.target.replace(target);
        body(self);
        self.frame.target = outer;
    }

    fn leave_unless(&mut self, condition: NodeId<'s>, goes_on: bool, label: Label, span: Span) {
        let condition = self.condition(condition);
        self.leave_if(condition, !goes_on, label, span);
    }

    /// As in the engine, `continue` skips the condition of a `do`.
    pub fn plain_loop(&mut self, &Loop { before, body, after }: &Loop<'s>, sink: Sink, here: Here) {
        self.with_target(sink, here, |this, target| {
            let round = |this: &mut Self| {
                if let Some(condition) = before {
                    this.leave_unless(condition, true, target.label, here.span);
                }
                this.lower(body, Sink::Discard);
                if let Some((condition, goes_on)) = after {
                    this.leave_unless(condition, goes_on, target.label, here.span);
                }
            };
            let block = this.collect(|this| this.loop_body(target, round));
            this.emit(StmtKind::Loop(target.label, block), here.span);
        });
    }

    pub fn for_loop(&mut self, parts: &For<'s>, sink: Sink, here: Here) {
        self.with_target(sink, here, |this, target| match this.written_range(parts.iterable) {
            Some((symbol, from, to)) => this.for_in_range(parts, symbol, [from, to], target),
            None => this.for_in_value(parts, target),
        });
    }

    /// The operator and the ends of a range that is made on the spot.
    fn written_range(&self, id: NodeId<'s>) -> Option<(&'static str, NodeId<'s>, NodeId<'s>)> {
        match &self.ast[id].kind {
            &Kind::Binary(Infix::Range { is_inclusive }, from, to) => {
                Some((range_symbol(is_inclusive), from, to))
            }
            // With a range in first place, the second argument would be a step.
            Kind::Call(call)
                if call.is("range", 2)
                    && !self.survey.function("range", 2).runs_script()
                    && let Some(Literal::Integer(_)) = self.ast.literal(call.args[0]) =>
            {
                Some(("range", call.args[0], call.args[1]))
            }
            _ => None,
        }
    }

    fn for_in_range(
        &mut self,
        parts: &For<'s>,
        symbol: &str,
        ends: [NodeId<'s>; 2],
        target: LoopTarget,
    ) {
        let here = self.here(parts.iterable);
        let span = here.span;
        let from = self.borrowed(ends[0], &self.ast[ends[1]].extent());
        let to = self.glance(ends[1]);
        let [from, to] = self.range_ends(symbol, from, to, here);
        if symbol == "..=" {
            return self.rounds(parts, [from, to], target, |_, number| number);
        }
        let has_items = self.compare(CompareOp::Lt, from.clone(), to.clone(), span);
        self.when(has_items, true, span, |this| {
            let last = this.arith(ArithOp::Sub, to, integer(1), span);
            this.rounds(parts, [from, last], target, |_, number| number);
        });
    }

    fn for_in_value(&mut self, parts: &For<'s>, target: LoopTarget) {
        let here = self.here(parts.iterable);
        let span = here.span;
        let value = self.borrowed(parts.iterable, &self.ast[parts.body].extent());
        let items = self.run("walk", [value], self.here(self.ast.as_chain(parts.iterable).0));
        let rounds = self.call("most_rounds", [items.clone()], span);
        self.rounds(parts, [integer(1), rounds], target, |this, index| {
            let is_array = this.call("is_table", [items.clone()], span);
            let from_array = |this: &mut Self| this.get(items.clone(), index, span);
            this.choose(is_array, span, from_array, |this| {
                let item = this.call_with(items.clone(), Vec::new(), here);
                let is_over = this.is_nil(item.clone(), span);
                this.leave_if(is_over, true, target.label, span);
                item
            })
        });
    }

    /// Runs the body for each number from `start` to `limit`, with the item that belongs to it.
    fn rounds(
        &mut self,
        parts: &For<'s>,
        [start, limit]: [Operand; 2],
        target: LoopTarget,
        item: impl FnOnce(&mut Self, Operand) -> Operand,
    ) {
        let span = self.here(parts.iterable).span;
        // All rounds have one variable, which only a closure can tell.
        for variable in parts.counter.into_iter().chain([parts.variable]) {
            if self.resolution[variable].is_captured {
                self.declare(variable, Operand::NIL, span);
            }
        }
        let range = [start.clone(), limit, integer(1)];
        let round = |this: &mut Self, variable: LocalId| {
            let item = item(this, variable.into());
            this.start_round(parts.variable, item, span);
            if let Some(counter) = parts.counter {
                let rounds_done = this.arith(ArithOp::Sub, variable.into(), start, span);
                this.start_round(counter, rounds_done, span);
            }
            this.lower(parts.body, Sink::Discard);
        };
        self.count(target.label, range, span, |this, variable| {
            this.loop_body(target, |this| round(this, variable))
        });
    }

    fn start_round(&mut self, variable: Variable, value: Operand, span: Span) {
        if !self.resolution[variable].is_captured {
            return self.declare_borrower(variable, value, span);
        }
        self.share(&value, span);
        self.save(variable, value, span);
    }
}
