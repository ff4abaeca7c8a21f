//! Operators and conditions.

use super::expression::code_of;
use super::value::Value;
use super::{Here, Lowerer};
use crate::ast::{Infix, Kind, Literal, NodeId, Prefix};
use koinec_common::{Emit, boolean, string, unchain};
use koinec_ir::{CompareOp, Operand};

/// The library's function for a comparison, and the operation that does it on integers.
fn comparison(symbol: &str) -> (&'static str, CompareOp) {
    match symbol {
        "==" => ("equals", CompareOp::Eq),
        "!=" => ("differs", CompareOp::Ne),
        "<" => ("less", CompareOp::Lt),
        "<=" => ("at_most", CompareOp::Le),
        ">" => ("greater", CompareOp::Gt),
        _ => ("at_least", CompareOp::Ge),
    }
}

impl<'s> Lowerer<'_, 's, '_> {
    fn is_boolean(&self, id: NodeId<'s>) -> bool {
        matches!(
            self.ast[id].kind,
            Kind::Literal(Literal::Bool(_))
                | Kind::Unary(Prefix::Not, _)
                | Kind::Binary(
                    Infix::And | Infix::Or | Infix::Compare(_) | Infix::In { is_negated: true },
                    ..
                )
        )
    }

    pub fn condition(&mut self, id: NodeId<'s>) -> Operand {
        let value = self.glance(id);
        self.check_boolean(id, value)
    }

    fn check_boolean(&mut self, id: NodeId<'s>, value: Operand) -> Operand {
        if self.is_boolean(id) { value } else { self.run("condition", [value], self.here(id)) }
    }

    pub fn unary(&mut self, prefix: Prefix, operand: NodeId<'s>, here: Here) -> Operand {
        let value = self.glance(operand);
        let name = match prefix {
            Prefix::Not if self.is_boolean(operand) => return self.not(value, here.span),
            Prefix::Not => "invert",
            Prefix::Minus => "negate",
            Prefix::Plus => "affirm",
        };
        self.run(name, [value], here)
    }

    pub fn binary(&mut self, id: NodeId<'s>) -> Operand {
        if let Kind::Binary(Infix::In { is_negated }, item, container) = self.ast[id].kind {
            let answer = self.named_call(id, "contains", &[container, item]);
            return if is_negated { self.run("invert", [answer], self.here(id)) } else { answer };
        }
        let (first, links) = unchain(id, |link| self.ast.left_operand(link));
        let sample = links.first().and_then(|&link| self.compared_sample(link));
        let mut value = sample.map_or_else(|| self.value(first), Value::fresh);
        for link in links {
            value = Value::fresh(self.operate(link, value));
        }
        value.operand
    }

    /// Applies an operator whose left operand has run.
    fn operate(&mut self, id: NodeId<'s>, left: Value) -> Operand {
        let Kind::Binary(operator, left_node, right) = self.ast[id].kind else {
            return left.operand;
        };
        let here = self.here(id);
        let span = here.span;
        if let Infix::And | Infix::Or = operator {
            let left = self.check_boolean(left_node, left.operand);
            let goes_on = operator == Infix::And;
            return self
                .short_circuit(left.clone(), left, goes_on, span, |this| this.condition(right));
        }
        let left = self.hold(left, &self.ast[right].extent(), span);
        match operator {
            Infix::Compare(symbol) => self.comparison(symbol, left.operand, right, here),
            Infix::Compute(name) => {
                let right = self.glance(right);
                self.run(name, [left.operand, right], here)
            }
            Infix::Range { is_inclusive } => {
                let right = self.glance(right);
                let [from, to] =
                    self.range_ends(range_symbol(is_inclusive), left.operand, right, here);
                self.call("new_range", [from, to, boolean(is_inclusive)], span)
            }
            _ => {
                let left = self.keep(&left, span);
                let is_unit = self.is_nil(left.clone(), span);
                self.short_circuit(left, is_unit, true, span, |this| this.owned(right))
            }
        }
    }

    /// Both as integers.
    pub fn range_ends(
        &mut self,
        symbol: &str,
        from: Operand,
        to: Operand,
        here: Here,
    ) -> [Operand; 2] {
        let from = self.run("range_start", [string(symbol), from, to.clone()], here);
        [from, self.call("range_end", [to], here.span)]
    }

    fn comparison(
        &mut self,
        symbol: &str,
        left: Operand,
        right: NodeId<'s>,
        here: Here,
    ) -> Operand {
        let ((name, operation), span) = (comparison(symbol), here.span);
        match self.ast.literal(right) {
            Some(Literal::Unit | Literal::Bool(_)) if matches!(symbol, "==" | "!=") => {
                let right = self.glance(right);
                self.compare(operation, left, right, span)
            }
            Some(&Literal::Char(character)) => {
                let code = self.call("char_code", [left.clone()], span);
                self.choose(
                    code.clone(),
                    span,
                    |this| this.compare(operation, code, code_of(character), span),
                    |this| {
                        let right = this.glance(right);
                        this.run("compare", [string(symbol), left, right], here)
                    },
                )
            }
            _ => {
                let right = self.glance(right);
                self.run(name, [left, right], here)
            }
        }
    }
}

pub fn range_symbol(is_inclusive: bool) -> &'static str {
    if is_inclusive { "..=" } else { ".." }
}
