//! Calls, and lists of expressions whose last may give several values.

use super::Lowerer;
use super::value::{Origin, Value};
use crate::ast::{ExprId, ExprKind};
use crate::token::{Extent, Position};
use koinec_ir::{Call, Constant, Op, Operand, OperandName, Rest, Results, Span, StmtKind, Values};

/// A call whose callee and arguments are evaluated. It must be the next statement.
pub struct ReadyCall {
    call: Call,
    span: Span,
    names: Vec<OperandName>,
}

impl Lowerer<'_> {
    pub(super) fn call(&mut self, expr: ExprId) -> ReadyCall {
        let (callee, read_at) = self.left_operand(expr).expect("a call has a callee");
        let callee = self.expr_until(callee, read_at);
        self.call_on(callee, expr)
    }

    /// Goes on with a call from the value before its arguments or its colon.
    pub(super) fn call_on(&mut self, mut callee: Value, expr: ExprId) -> ReadyCall {
        let extent = self.ast[expr].extent;
        let ExprKind::Call { callee: left, method, ref args } = self.ast[expr].kind else {
            unreachable!("the expression is a call")
        };
        let span = self.span(expr, extent.start);
        if method.is_some() || args.iter().any(|&arg| self.runs_code(arg)) {
            callee = self.hold(callee, span);
        }
        let mut receiver = None;
        if let Some(method) = method {
            let name = self.tokens.bytes(method);
            let name_span = self.span(expr, self.ast[left].extent.end + 1);
            receiver = Some(callee.operand.clone());
            callee = self.get(callee, Constant::String(name.clone()).into(), name_span);
            callee.origin = Origin::Member("method", name.clone());
        }
        let mut args = self.values(args, extent.last());
        args.fixed.splice(..0, receiver);
        let names = self.names(&[&callee]);
        ReadyCall { call: Call::new(callee.operand, args), span, names }
    }

    pub(super) fn emit_call(&mut self, ready: ReadyCall, results: Results) {
        self.builder.emit_named(StmtKind::Call(ready.call, results), ready.span, ready.names);
    }

    pub(super) fn return_values(&mut self, exprs: &[ExprId], span: Span, last: Position) {
        if let [only] = *exprs
            && matches!(self.ast[only].kind, ExprKind::Call { .. })
            && !self.context.closing
        {
            let ReadyCall { call, span, names } = self.call(only);
            self.builder.emit_named(StmtKind::TailCall(call), span, names);
        } else {
            let values = self.values(exprs, last);
            self.builder.emit(StmtKind::Return(values), span);
        }
    }

    /// One value of each expression, kept safe from those after it and from code that follows.
    /// `read_at` is as for [`expr_until`](Self::expr_until).
    pub(super) fn each(
        &mut self,
        exprs: &[ExprId],
        read_at: impl Fn(Extent) -> Position,
        code_follows: bool,
    ) -> Vec<Value> {
        let exposed = match code_follows {
            true => exprs.len(),
            false => exprs.iter().rposition(|&expr| self.runs_code(expr)).unwrap_or(0),
        };
        let mut values = Vec::with_capacity(exprs.len());
        for (index, &expr) in exprs.iter().enumerate() {
            let read_at = read_at(self.ast[expr].extent);
            let value = self.expr_until(expr, read_at);
            values.push(if index < exposed {
                self.hold(value, self.span(expr, read_at))
            } else {
                value
            });
        }
        values
    }

    /// Splits off a last expression that can give several values.
    fn split_multiple<'e>(&self, exprs: &'e [ExprId]) -> (&'e [ExprId], Option<ExprId>) {
        match exprs.split_last() {
            Some((&last, single)) if self.ast[last].kind.is_multiple() => (single, Some(last)),
            _ => (exprs, None),
        }
    }

    /// All the values of the list. The next statement must take them.
    fn values(&mut self, exprs: &[ExprId], last: Position) -> Values {
        let (single, multiple) = self.split_multiple(exprs);
        let fixed = self.each(
            single,
            |item| item.end.min(last),
            multiple.is_some_and(|expr| self.runs_code(expr)),
        );
        let fixed = fixed.into_iter().map(|value| value.operand).collect();
        Values { fixed, rest: multiple.map(|expr| self.rest(expr)) }
    }

    /// All the values of a call or `...`. The next statement must take them.
    pub(super) fn rest(&mut self, expr: ExprId) -> Rest {
        if matches!(self.ast[expr].kind, ExprKind::Varargs) {
            return Rest::Varargs;
        }
        let call = self.call(expr);
        self.emit_call(call, Results::Open);
        Rest::Results
    }

    /// Exactly `count` values of the list, dropping the excess and filling up with nil.
    pub(super) fn adjusted(&mut self, exprs: &[ExprId], count: usize) -> Vec<Value> {
        let last = exprs.last().map_or(0, |&expr| self.ast[expr].extent.last());
        let (single, multiple) = self.split_multiple(exprs);
        let mut values = self.each(
            single,
            |item| item.end.min(last),
            multiple.is_some_and(|expr| self.runs_code(expr)),
        );
        if let Some(expr) = multiple {
            let wanted = 0..count.saturating_sub(values.len()) as u32;
            if matches!(self.ast[expr].kind, ExprKind::Varargs) {
                let span = self.span(expr, last);
                values.extend(wanted.map(|n| self.compute(Op::Vararg(n), span, Vec::new())));
            } else {
                let call = self.call(expr);
                let results: Vec<_> = wanted.map(|_| self.builder.temporary()).collect();
                values.extend(results.iter().map(|&result| Value::computed(result)));
                self.emit_call(call, Results::Bind(results));
            }
        }
        values.resize(count, Value::computed(Operand::NIL));
        values
    }
}
