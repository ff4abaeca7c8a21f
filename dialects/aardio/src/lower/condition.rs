//! Truth, and the operators that may skip an operand.

use super::{Kind, Lowerer, Value};
use crate::ast::{BinaryOp, ExprId, ExprKind};
use koinec_common::{Emit, Walk, boolean, float};
use koinec_ir::{CompareOp, Constant, Label, Operand, Span, StmtKind};

impl Lowerer<'_, '_> {
    /// A boolean that tells whether the value counts as true.
    pub(super) fn truth(&mut self, value: Value, span: Span) -> Operand {
        match (value.kind, value.operand) {
            (Kind::Boolean, operand) => operand,
            (_, Operand::Constant(constant)) => {
                boolean(constant != Constant::Nil && constant != Constant::Float(0.0))
            }
            (Kind::Number, operand) => self.compare(CompareOp::Ne, operand, float(0.0), span),
            (Kind::Unknown, operand) => self.call("is_true", [operand], span),
        }
    }

    /// The operands of a run of one operator.
    fn terms(&self, mut expr: ExprId, op: BinaryOp) -> Vec<ExprId> {
        let mut terms = Vec::new();
        loop {
            expr = match self.ast[expr].kind {
                ExprKind::Binary(found, left, right) if found == op => {
                    terms.push(right);
                    left
                }
                ExprKind::Parenthesized(inner) if !self.ast[inner].kind.is_multiple() => inner,
                _ => break,
            };
        }
        terms.push(expr);
        terms.reverse();
        terms
    }

    /// A boolean that tells whether the expression is true.
    pub(super) fn condition(&mut self, expr: ExprId) -> Operand {
        let span = self.span(expr);
        let [all, any] = [BinaryOp::And, BinaryOp::Or].map(|op| self.terms(expr, op));
        if all.len() == 1 && any.len() == 1 {
            let value = self.value(expr);
            return self.truth(value, span);
        }
        let result = self.slot(boolean(false), span);
        self.labelled(span, |this, failed| {
            this.require(expr, true, failed);
            this.store(result, boolean(true), span);
        });
        result.into()
    }

    /// Leaves by the label unless the truth of the expression is `wanted`.
    pub(super) fn require(&mut self, expr: ExprId, wanted: bool, otherwise: Label) {
        let span = self.span(expr);
        let [all, any] = [BinaryOp::And, BinaryOp::Or].map(|op| self.terms(expr, op));
        let (each_needed, one_enough) = if wanted { (all, any) } else { (any, all) };
        self.nested(span, |this| match (&each_needed[..], &one_enough[..]) {
            ([_, _, ..], _) => {
                each_needed.iter().for_each(|&term| this.require(term, wanted, otherwise))
            }
            (_, [earlier @ .., last]) if !earlier.is_empty() => this.labelled(span, |this, met| {
                earlier.iter().for_each(|&term| this.require(term, !wanted, met));
                this.require(*last, wanted, otherwise);
            }),
            _ => {
                let condition = this.condition(expr);
                this.leave_if(condition, !wanted, otherwise, span);
            }
        });
    }

    /// The first operand that is false, or else the last.
    pub(super) fn conjunction(&mut self, expr: ExprId) -> Value {
        let (span, terms) = (self.span(expr), self.terms(expr, BinaryOp::And));
        let (result, mut kinds) = (self.slot(Operand::NIL, span), Vec::new());
        self.labelled(span, |this, done| {
            for (index, &term) in terms.iter().enumerate() {
                let value = this.value(term);
                kinds.push(value.kind);
                this.store(result, value.operand.clone(), span);
                if index + 1 < terms.len() {
                    let is_true = this.truth(value, span);
                    this.leave_if(is_true, false, done, span);
                }
            }
        });
        common_kind(&kinds).of(result.into())
    }

    /// The first operand that is true, or else the last. In `c ? a : b` the result is never `c`.
    pub(super) fn disjunction(&mut self, expr: ExprId) -> Value {
        let (span, mut terms) = (self.span(expr), self.terms(expr, BinaryOp::Or));
        let (result, mut kinds) = (self.slot(Operand::NIL, span), Vec::new());
        let last = terms.pop().unwrap_or(expr);
        self.labelled(span, |this, done| {
            for term in terms {
                let mut guards = this.terms(term, BinaryOp::And);
                let candidate = guards.pop().unwrap_or(term);
                this.labelled(span, |this, next| {
                    guards.into_iter().for_each(|guard| this.require(guard, true, next));
                    let value = this.value(candidate);
                    kinds.push(value.kind);
                    let is_true = this.truth(value.clone(), span);
                    this.when(is_true, true, span, |this| {
                        this.store(result, value.operand, span);
                        this.emit(StmtKind::Break(done), span);
                    });
                });
            }
            let value = this.value(last);
            kinds.push(value.kind);
            this.store(result, value.operand, span);
        });
        common_kind(&kinds).of(result.into())
    }
}

fn common_kind(kinds: &[Kind]) -> Kind {
    let first = kinds.first().filter(|first| kinds.iter().all(|kind| kind == *first));
    first.copied().unwrap_or(Kind::Unknown)
}
