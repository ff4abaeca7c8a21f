//! `if`, `and`, `or` and `not` as control flow. However long a chain is, its IR stays shallow.

use super::Lowerer;
use super::value::{Origin, Value};
use crate::ast::{Arm, BlockId, ExprId, ExprKind, Infix, Prefix};
use crate::token::Position;
use koinec_ir::rules::Truth;
use koinec_ir::{Constant, Label, LocalId, Op, Operand, Span, Stmt, StmtKind};

const TRUTH: Truth = Truth::NilOrFalse;

/// A condition without the `not`s and parentheses around it.
struct Test {
    expr: ExprId,
    negated: bool,
    /// The operator, if it is `and` or `or`.
    logical: Option<Infix>,
    read_at: Position,
}

impl Lowerer<'_> {
    fn test(&self, mut expr: ExprId, mut read_at: Position) -> Test {
        let mut negated = false;
        let logical = loop {
            let last = self.ast[expr].extent.last();
            match self.ast[expr].kind {
                ExprKind::Paren(inner) => (expr, read_at) = (inner, last),
                ExprKind::Unary(Prefix::Not, inner) => {
                    (expr, read_at, negated) = (inner, last, !negated);
                }
                ExprKind::Binary(op @ (Infix::And | Infix::Or), ..) => break Some(op),
                _ => break None,
            }
        };
        Test { expr, negated, logical, read_at }
    }

    /// Emits a block that the code in it can leave by the label.
    fn labelled(&mut self, span: Span, fill: impl FnOnce(&mut Self, Label)) {
        let label = self.builder.label();
        let body = self.nested(|this| fill(this, label));
        self.builder.emit(StmtKind::Block(Some(label), body), span);
    }

    /// Breaks to `exit` if the truth of the condition is `wanted`.
    pub(super) fn branch(
        &mut self,
        condition: ExprId,
        read_at: Position,
        wanted: bool,
        exit: Label,
    ) {
        let Test { expr, negated, logical, read_at } = self.test(condition, read_at);
        let wanted = wanted != negated;
        let span = self.span(expr, read_at);
        let Some(op) = logical else {
            let value = self.expr_until(expr, read_at).operand;
            let leave = StmtKind::Break(exit);
            match value {
                Operand::Local(..) => {
                    self.builder.when(value, TRUTH, wanted, vec![Stmt::new(leave, span)], span);
                }
                _ if is_true(&value) == wanted => self.builder.emit(leave, span),
                _ => {}
            }
            return;
        };
        let mut operands = self.ast.operands(expr, op);
        let last = operands.pop().expect("an operator has operands");
        let deciding = op == Infix::Or;
        if wanted == deciding {
            self.branch_on_any(&operands, deciding, exit);
            self.branch(last, self.ast[last].extent.last(), wanted, exit);
        } else {
            self.labelled(span, |this, decided| {
                this.branch_on_any(&operands, deciding, decided);
                this.branch(last, this.ast[last].extent.last(), wanted, exit);
            });
        }
    }

    fn branch_on_any(&mut self, left_operands: &[ExprId], wanted: bool, exit: Label) {
        for (index, &operand) in left_operands.iter().enumerate() {
            let extent = self.ast[operand].extent;
            self.branch(operand, if index == 0 { extent.end } else { extent.last() }, wanted, exit);
        }
    }

    pub(super) fn if_statement(&mut self, arms: &[Arm], otherwise: Option<BlockId>, span: Span) {
        let (last, earlier) = arms.split_last().expect("an `if` has an arm");
        let is_simple = self.arm_test(last).logical.is_none();
        if is_simple && earlier.is_empty() {
            return self.simple_arm(last, None, otherwise);
        }
        self.labelled(span, |this, done| {
            earlier.iter().for_each(|arm| this.arm(arm, done));
            if is_simple {
                this.simple_arm(last, None, otherwise);
            } else if let Some(otherwise) = otherwise {
                this.arm(last, done);
                this.block(otherwise);
            } else {
                this.branch(last.condition, this.ast[last.condition].extent.end, false, done);
                this.block(last.body);
            }
        });
    }

    fn arm_test(&self, arm: &Arm) -> Test {
        self.test(arm.condition, self.ast[arm.condition].extent.end)
    }

    /// An arm that breaks to `done` after its body, and else falls through to the next.
    fn arm(&mut self, arm: &Arm, done: Label) {
        let test = self.arm_test(arm);
        if test.logical.is_none() {
            return self.simple_arm(arm, Some(done), None);
        }
        let span = self.span(test.expr, test.read_at);
        self.labelled(span, |this, next| {
            this.branch(arm.condition, test.read_at, false, next);
            this.block(arm.body);
            this.builder.leave(done, span);
        });
    }

    /// An arm whose condition is one value.
    fn simple_arm(&mut self, arm: &Arm, done: Option<Label>, otherwise: Option<BlockId>) {
        let test = self.arm_test(arm);
        let span = self.span(test.expr, test.read_at);
        let condition = self.expr_until(test.expr, test.read_at).operand;
        let mut then = self.nested(|this| {
            this.block(arm.body);
            done.into_iter().for_each(|done| this.builder.leave(done, span));
        });
        let mut otherwise =
            otherwise.map_or(Vec::new(), |body| self.nested(|this| this.block(body)));
        if test.negated {
            std::mem::swap(&mut then, &mut otherwise);
        }
        self.builder.emit(StmtKind::If { condition, rule: TRUTH, then, otherwise }, span);
    }

    /// The value of a chain of `and` or of `or`.
    pub(super) fn logical(&mut self, op: Infix, expr: ExprId) -> Value {
        let span = self.span_to_end(self.ast[expr].extent);
        let operands = self.ast.operands(expr, op);
        // Then it is always the last operand, and messages use the name of that.
        if let Some((&last, earlier)) = operands.split_last()
            && earlier.iter().all(|&operand| self.never_decides(operand, op))
        {
            self.labelled(span, |this, done| this.branch_on_any(earlier, op == Infix::Or, done));
            return self.expr(last);
        }
        let is_and = |&operand: &ExprId| {
            matches!(
                self.ast[self.ast.without_parens(operand)].kind,
                ExprKind::Binary(Infix::And, ..)
            )
        };
        let result = if op == Infix::Or && is_and(&operands[0]) {
            self.choice(&operands, span)
        } else {
            let first = self.expr_until(operands[0], self.ast[operands[0]].extent.end).operand;
            let result = match self.builder.as_temporary(&first) {
                Some(temporary) => temporary,
                None => self.builder.compute(Op::Copy(first), span, Vec::new()),
            };
            for &operand in &operands[1..] {
                let body = self.nested(|this| {
                    let value = this.expr(operand).operand;
                    this.builder.assign(result, value, span);
                });
                self.builder.when(result.into(), TRUTH, op == Infix::And, body, span);
            }
            result
        };
        Value { operand: result.into(), origin: Origin::Merged }
    }

    /// Whether an operand of `op` ends in a constant that makes the chain go on.
    fn never_decides(&self, operand: ExprId, op: Infix) -> bool {
        let other = if op == Infix::Or { Infix::And } else { Infix::Or };
        let last = self.ast.operands(self.ast.without_parens(operand), other).pop();
        let constant = last.and_then(|last| self.resolution.constant(self.ast, last));
        constant.is_some_and(|constant| is_true(&constant.into()) == (op == Infix::And))
    }

    /// `a and b or c and d or e`, where the result never has to hold `a` or `c`.
    fn choice(&mut self, alternatives: &[ExprId], span: Span) -> LocalId {
        let (&last, guarded) = alternatives.split_last().expect("an operator has operands");
        let fallback = self.resolution.constant(self.ast, last);
        let initial = fallback.clone().unwrap_or(Constant::Nil);
        let result = self.builder.compute(Op::Copy(initial.into()), span, Vec::new());
        self.labelled(span, |this, done| {
            for &alternative in guarded {
                let mut guards =
                    this.ast.operands(this.ast.without_parens(alternative), Infix::And);
                let candidate = guards.pop().expect("an expression is its own operand");
                this.labelled(span, |this, next| {
                    this.branch_on_any(&guards, false, next);
                    this.take_if_true(candidate, result, done, span);
                });
            }
            if fallback.is_none() {
                let value = this.expr(last).operand;
                this.builder.assign(result, value, span);
            }
        });
        result
    }

    fn take_if_true(&mut self, candidate: ExprId, result: LocalId, done: Label, span: Span) {
        let value = self.expr(candidate).operand;
        let take = |this: &mut Self| {
            this.builder.assign(result, value.clone(), span);
            this.builder.leave(done, span);
        };
        if is_true(&value) {
            take(self);
        } else {
            let body = self.nested(take);
            self.builder.when(value, TRUTH, true, body, span);
        }
    }
}

fn is_true(operand: &Operand) -> bool {
    !TRUTH.falsy(operand.ty()).may_be(operand.ty())
}
