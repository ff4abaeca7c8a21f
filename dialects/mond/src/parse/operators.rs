//! Operator precedence, applied as the parser meets each operator.

use super::Tree;
use crate::ast::{Binary, ExprId, ExprKind, Logical, Signature, Unary};
use koinec_common::pushed;
use koinec_ir::Span;
use std::rc::Rc;

pub enum Prefix {
    Unary(Unary),
    Step(Binary),
    Function(Rc<str>),
    Unpack,
    Yield,
    Lambda(Signature),
}

pub enum Infix {
    Binary(Binary),
    Logical(Logical),
    Function(Rc<str>),
    /// With what stands between `?` and `:`.
    Conditional(ExprId),
    Assign(Option<Binary>),
    Pipeline,
}

/// An operator that waits for its right operand.
pub enum Operator {
    Prefix(Span, Prefix),
    Infix(ExprId, Span, Infix),
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Assign,
    Conditional,
    Or,
    And,
    Equality,
    Relation,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
}

impl Infix {
    fn level(&self) -> Level {
        use Binary::*;
        match self {
            Infix::Assign(_) | Infix::Pipeline => Level::Assign,
            Infix::Conditional(_) => Level::Conditional,
            Infix::Logical(Logical::Or) => Level::Or,
            Infix::Logical(Logical::And) => Level::And,
            Infix::Binary(Equal | NotEqual) => Level::Equality,
            Infix::Binary(Less | LessOrEqual | Greater | GreaterOrEqual | In | NotIn)
            | Infix::Function(_) => Level::Relation,
            Infix::Binary(BitOr) => Level::BitOr,
            Infix::Binary(BitXor) => Level::BitXor,
            Infix::Binary(BitAnd) => Level::BitAnd,
            Infix::Binary(ShiftLeft | ShiftRight) => Level::Shift,
            Infix::Binary(Add | Subtract) => Level::Sum,
            Infix::Binary(Multiply | Divide | Remainder | Power) => Level::Product,
        }
    }
}

impl Operator {
    /// Whether it takes the operand that stands between it and `next`.
    fn wins_over(&self, next: &Infix) -> bool {
        match self {
            Operator::Prefix(_, Prefix::Unpack | Prefix::Yield | Prefix::Lambda(_))
            | Operator::Infix(.., Infix::Assign(_)) => false,
            Operator::Prefix(..) => true,
            Operator::Infix(.., Infix::Conditional(_)) => matches!(next, Infix::Pipeline),
            Operator::Infix(.., own) => own.level() >= next.level(),
        }
    }
}

impl Tree<'_> {
    pub(super) fn prefix(&self, start: usize, prefix: Prefix, end: usize) -> Operator {
        Operator::Prefix(self.span(start, end), prefix)
    }

    pub(super) fn infix(
        &mut self,
        mut waiting: Vec<Operator>,
        mut operand: ExprId,
        start: usize,
        infix: Infix,
        end: usize,
    ) -> Vec<Operator> {
        while let Some(operator) = waiting.pop_if(|operator| operator.wins_over(&infix)) {
            operand = self.apply(operator, operand);
        }
        pushed(waiting, Operator::Infix(operand, self.span(start, end), infix))
    }

    pub(super) fn complete(&mut self, waiting: Vec<Operator>, last: ExprId) -> ExprId {
        waiting.into_iter().rfold(last, |operand, operator| self.apply(operator, operand))
    }

    fn apply(&mut self, operator: Operator, right: ExprId) -> ExprId {
        match operator {
            Operator::Prefix(at, prefix) => self.apply_prefix(at, prefix, right),
            Operator::Infix(left, at, infix) => self.apply_infix(left, at, infix, right),
        }
    }

    fn apply_prefix(&mut self, at: Span, prefix: Prefix, operand: ExprId) -> ExprId {
        let kind = match prefix {
            Prefix::Unary(operator) => self.unary(operator, operand),
            Prefix::Step(operator) => ExprKind::Step { target: operand, operator, is_prefix: true },
            Prefix::Function(name) => {
                let callee = self.add(ExprKind::Name(name), at);
                ExprKind::Call { callee, piped: None, args: vec![operand] }
            }
            Prefix::Unpack => ExprKind::Unpack(operand),
            Prefix::Yield => ExprKind::Yield(operand),
            Prefix::Lambda(signature) => Tree::anonymous(signature, self.returning(operand)),
        };
        self.add(kind, Span { end: self.span_of(operand).end, ..at })
    }

    fn apply_infix(&mut self, left: ExprId, at: Span, infix: Infix, right: ExprId) -> ExprId {
        let span = Span { start: self.span_of(left).start, end: self.span_of(right).end, ..at };
        let kind = match infix {
            Infix::Binary(operator) => self.binary(operator, left, right),
            Infix::Logical(operator) => ExprKind::Logical(operator, left, right),
            Infix::Assign(operator) => ExprKind::Assign { target: left, operator, value: right },
            Infix::Pipeline => {
                return self.pipe(left, right, "the right side of '|>' must be a call");
            }
            Infix::Function(name) => {
                let callee = self.add(ExprKind::Name(name), at);
                ExprKind::Call { callee, piped: Some(left), args: vec![right] }
            }
            Infix::Conditional(then) => {
                let (mut arms, otherwise) = match &mut self.ast.exprs[right].kind {
                    ExprKind::Conditional { arms, otherwise } => (std::mem::take(arms), *otherwise),
                    _ => (Default::default(), right),
                };
                arms.push_front((left, then));
                ExprKind::Conditional { arms, otherwise }
            }
        };
        self.add(kind, span)
    }

    /// Makes `value` the first argument of `call`.
    pub(super) fn pipe(&mut self, value: ExprId, call: ExprId, complaint: &str) -> ExprId {
        match &mut self.ast.exprs[call].kind {
            ExprKind::Call { piped, args, .. } => {
                args.splice(..0, piped.replace(value));
            }
            _ => self.error(self.span_of(call), complaint),
        }
        call
    }
}
