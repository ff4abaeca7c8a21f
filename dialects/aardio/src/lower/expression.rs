//! Expressions that give one value, and lists of them.

use super::{Kind, Lowerer, Value};
use crate::ast::{BinaryOp, ExprId, ExprKind};
use koinec_common::{Emit, Walk, boolean, float, integer, string, unchain};
use koinec_ir::{ArithOp, Op, Operand, Rest, Results, Span, Values};

/// Sums of this few terms, each this small, stay exact as floats.
const MAX_INTEGER_DEPTH: u32 = 4;
const MAX_INTEGER_LITERAL: f64 = (1u64 << 40) as f64;

impl Lowerer<'_, '_> {
    pub(super) fn span(&self, expr: ExprId) -> Span {
        self.placed(self.ast[expr].span)
    }

    pub(super) fn operand(&mut self, expr: ExprId) -> Operand {
        self.value(expr).operand
    }

    pub(super) fn value(&mut self, expr: ExprId) -> Value {
        let value = self.nested(self.span(expr), |this| {
            let (first, links) = unchain(expr, |link| this.left_operand(link));
            let first = this.leaf(first);
            links.into_iter().fold(first, |left, link| this.apply(link, left))
        });
        value.unwrap_or(Operand::NIL.into())
    }

    /// The operand that an expression starts by evaluating, and then only needs the value of.
    pub(super) fn left_operand(&self, expr: ExprId) -> Option<ExprId> {
        use ExprKind::*;
        match self.ast[expr].kind {
            _ if self.is_named(expr) => None,
            Member(left, _) | Item(left, _) | OwnItem(left, _) | Metatable(left) => Some(left),
            Call(callee, _) => Some(self.method_of(callee).map_or(callee, |(object, _)| object)),
            Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Join, ..) => None,
            Binary(_, left, _) => Some(left),
            _ => None,
        }
    }

    fn apply(&mut self, expr: ExprId, left: Value) -> Value {
        let span = self.span(expr);
        match self.ast[expr].kind {
            ExprKind::Call(..) => {
                let call = self.call_on(expr, left.operand, true);
                self.call_for_one(call).into()
            }
            ExprKind::Binary(op, _, right) => {
                let left = left.kind.of(self.hold_across(left.operand, &[right], span));
                let right = self.value(right);
                self.binary(op, left, right, span)
            }
            _ => {
                let place = self.place_in(expr, left.operand);
                self.read(&place, span)
            }
        }
    }

    fn leaf(&mut self, expr: ExprId) -> Value {
        let span = self.span(expr);
        match &self.ast[expr].kind {
            ExprKind::Null => Operand::NIL.into(),
            ExprKind::Boolean(value) => Kind::Boolean.of(boolean(*value)),
            ExprKind::Number(value) => Kind::Number.of(float(*value)),
            ExprKind::String(text) => {
                self.note_literal(text);
                string(text).into()
            }
            ExprKind::WideString(text) => self.call("wide_string", [string(text)], span).into(),
            ExprKind::Embed(path) => self.embed(path, span).into(),
            ExprKind::Varargs => {
                self.check_varargs(span);
                self.compute(Op::Vararg(0), span).into()
            }
            ExprKind::Parenthesized(inner) => self.value(*inner),
            ExprKind::Unary(op, operand) => self.unary(*op, *operand, span),
            ExprKind::Binary(BinaryOp::Join, ..) => self.joined(expr).into(),
            ExprKind::Binary(BinaryOp::And, ..) => self.conjunction(expr),
            ExprKind::Binary(..) => self.disjunction(expr),
            ExprKind::Table(fields) => self.new_table(fields, span).into(),
            ExprKind::Function(function) => self.function(function, span).into(),
            ExprKind::Class(ctor, fields) => self.class(ctor.as_ref(), fields, span).into(),
            _ => {
                let place = self.place(expr);
                self.read(&place, span)
            }
        }
    }

    fn check_varargs(&mut self, span: Span) {
        if self.context.is_in_try {
            self.error(span, "'...' is out of reach inside 'try' and 'catch'");
        } else if !self.builder().function().variadic {
            self.error(span, "'...' is used in a function that does not take it");
        }
    }

    /// Whether an expression is made of whole literals and counters, added and subtracted.
    pub(super) fn is_integer(&self, expr: ExprId, depth: u32) -> bool {
        match self.ast[expr].kind {
            ExprKind::Number(value) => value.fract() == 0.0 && value.abs() < MAX_INTEGER_LITERAL,
            ExprKind::Name(ref name) => {
                self.binding(name).is_some_and(|it| it.as_integer.is_some())
            }
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) => {
                depth < MAX_INTEGER_DEPTH
                    && [left, right].iter().all(|&side| self.is_integer(side, depth + 1))
            }
            _ => false,
        }
    }

    /// The value as an integer where it is plainly one, which saves converting a key.
    pub(super) fn key(&mut self, expr: ExprId) -> Operand {
        let span = self.span(expr);
        match self.ast[expr].kind {
            _ if !self.is_integer(expr, 0) => self.operand(expr),
            ExprKind::Number(value) => integer(value as i64),
            ExprKind::Name(ref name) => {
                let variable = self.binding(name).and_then(|binding| binding.as_integer);
                variable.map_or(Operand::NIL, |variable| self.local(variable).into())
            }
            ExprKind::Binary(op, left, right) => {
                let op = if op == BinaryOp::Add { ArithOp::Add } else { ArithOp::Sub };
                let (left, right) = (self.key(left), self.key(right));
                self.arith(op, left, right, span)
            }
            _ => self.operand(expr),
        }
    }

    /// Whether evaluating an expression could assign a variable. Metamethods are not considered.
    fn may_assign(&self, expr: ExprId, depth: u32) -> bool {
        use ExprKind::*;
        match self.ast[expr].kind {
            _ if depth == 8 => true,
            Call(..) | Table(_) => true,
            Parenthesized(inner) | Member(inner, _) | Metatable(inner) | Unary(_, inner) => {
                self.may_assign(inner, depth + 1)
            }
            Item(left, right) | OwnItem(left, right) | Binary(_, left, right) => {
                self.may_assign(left, depth + 1) || self.may_assign(right, depth + 1)
            }
            _ => false,
        }
    }

    /// Keeps a value as it is while these expressions are evaluated.
    pub(super) fn hold_across(
        &mut self,
        operand: Operand,
        later: &[ExprId],
        span: Span,
    ) -> Operand {
        let is_exposed = later.len() > 8 || later.iter().any(|&expr| self.may_assign(expr, 0));
        if is_exposed { self.hold(operand, span) } else { operand }
    }

    /// One value for each of the first `count` expressions.
    pub(super) fn each(&mut self, exprs: &[ExprId], count: usize) -> Vec<Operand> {
        let held = |index: usize| {
            let operand = self.operand(exprs[index]);
            self.hold_across(operand, &exprs[index + 1..], self.span(exprs[index]))
        };
        (0..count).map(held).collect()
    }

    /// The last of the list, if it can give several values.
    pub(super) fn open_end(&self, exprs: &[ExprId]) -> Option<ExprId> {
        exprs.last().copied().filter(|&last| self.ast[last].kind.is_multiple())
    }

    /// All the values of the list. The next statement must take them.
    pub(super) fn list(&mut self, exprs: &[ExprId]) -> Values {
        let open_end = self.open_end(exprs);
        let mut fixed = self.each(exprs, exprs.len() - usize::from(open_end.is_some()));
        let rest = open_end.and_then(|expr| self.rest(expr, &mut fixed));
        Values { fixed, rest }
    }

    /// All the values of a call or `...`. A single one is added to `fixed`.
    pub(super) fn rest(&mut self, expr: ExprId, fixed: &mut Vec<Operand>) -> Option<Rest> {
        if matches!(self.ast[expr].kind, ExprKind::Varargs) {
            self.check_varargs(self.span(expr));
            return Some(Rest::Varargs);
        }
        let call = self.nested(self.span(expr), |this| this.ready_call(expr, false))?;
        self.all_results(call, fixed)
    }

    /// Exactly `count` values of the list, without the excess and filled up with null.
    pub(super) fn adjusted(&mut self, exprs: &[ExprId], count: usize) -> Vec<Operand> {
        let open_end = self.open_end(exprs).filter(|_| count > exprs.len());
        let mut values = self.each(exprs, exprs.len() - usize::from(open_end.is_some()));
        if let Some(expr) = open_end {
            let (span, wanted) = (self.span(expr), 0..(count - values.len()) as u32);
            if matches!(self.ast[expr].kind, ExprKind::Varargs) {
                self.check_varargs(span);
                values.extend(wanted.map(|index| self.compute(Op::Vararg(index), span)));
            } else {
                let call = self.ready_call(expr, false);
                let results: Vec<_> = wanted.map(|_| self.builder().temporary()).collect();
                values.extend(results.iter().map(|&result| Operand::from(result)));
                self.emit_call(call, Results::Bind(results));
            }
        }
        values.resize(count, Operand::NIL);
        values
    }
}
