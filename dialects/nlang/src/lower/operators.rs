//! Expressions, conditions and operators.

use super::Lowering;
use crate::ast::{BinaryOp, ExprId, ExprKind};
use koinec_common::{Emit, string};
use koinec_ir::{CompareOp, Constant, Operand, Span};

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn expression(&mut self, id: ExprId<'s>) -> Operand {
        let (mut previous, links) = self.ast.chain(id);
        let mut links = links.into_iter().peekable();
        let mut value = match links.peek().and_then(|&link| self.use_builtin(previous, link)) {
            Some(value) => {
                previous = links.next().unwrap_or(previous);
                value
            }
            None => self.operand(previous),
        };
        for link in links {
            value = self.link(value, previous, link);
            previous = link;
        }
        value
    }

    /// An operand that is nil or false just when the expression is falsy.
    pub(super) fn condition(&mut self, id: ExprId<'s>) -> Operand {
        use BinaryOp::{And, Or};
        let (first, links) = koinec_common::unchain(id, |id| match self.ast[id].kind {
            ExprKind::Binary(And | Or, left, _) => Some(left),
            _ => None,
        });
        let mut truth = match self.ast[first].kind {
            ExprKind::Group(inner) => self.condition(inner),
            _ => {
                let value = self.expression(first);
                self.truth(value, first)
            }
        };
        for link in links {
            let ExprKind::Binary(op, _, right) = self.ast[link].kind else { continue };
            let right = |this: &mut Self| this.condition(right);
            truth = self.short_circuit(truth.clone(), truth, op == And, self.span(link), right);
        }
        truth
    }

    fn truth(&mut self, value: Operand, source: ExprId<'s>) -> Operand {
        use BinaryOp::*;
        match self.ast[source].kind {
            ExprKind::Not(_)
            | ExprKind::Constant(Constant::Nil | Constant::Bool(_))
            | ExprKind::Binary(Same | NotSame | Alike | NotAlike | In | NotIn, ..)
            | ExprKind::Binary(Less | AtMost | Greater | AtLeast, ..) => value,
            _ if self.has_styles => self.call("is_truthy_unstyled", [value], self.span(source)),
            _ => self.call("is_truthy", [value], self.span(source)),
        }
    }

    fn operand(&mut self, id: ExprId<'s>) -> Operand {
        let span = self.span(id);
        match &self.ast[id].kind {
            ExprKind::Constant(constant) => constant.clone().into(),
            ExprKind::Text(parts) => self.text(parts, span),
            ExprKind::Name(_) => self.read(id),
            ExprKind::Group(inner) => self.expression(*inner),
            ExprKind::Array(elements) => self.array(elements, span),
            ExprKind::Tuple(elements) => {
                let items = self.array(elements, span);
                self.call("as_tuple", [items], span)
            }
            ExprKind::Object(entries) => self.object(entries, span),
            ExprKind::Function(_) => self.function_value(id),
            ExprKind::Not(operand) => {
                let truth = self.condition(*operand);
                self.not(truth, span)
            }
            ExprKind::Negate(operand) => {
                let operand = self.expression(*operand);
                self.call("negate", [operand], span)
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let truth = self.condition(*condition);
                self.choose(truth, span, |it| it.expression(*then), |it| it.expression(*otherwise))
            }
            _ => unreachable!("a chain starts with no link"),
        }
    }

    /// Applies one operation of a chain to `value`, which `source` gave.
    fn link(&mut self, value: Operand, source: ExprId<'s>, id: ExprId<'s>) -> Operand {
        let span = self.span(id);
        match &self.ast[id].kind {
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), _, right) => {
                let truth = self.truth(value.clone(), source);
                let right = |this: &mut Self| this.expression(*right);
                self.short_circuit(value, truth, *op == BinaryOp::And, span, right)
            }
            ExprKind::Binary(BinaryOp::Coalesce, _, right) => self.unless_null(value, *right, span),
            ExprKind::Binary(op, _, right) => {
                let right = self.expression(*right);
                self.operate(*op, value, right, span)
            }
            ExprKind::Member(_, name) => self.member(value, name, span),
            ExprKind::Index(_, key) => {
                let place = self.item(value, *key);
                self.read_place(&place, span)
            }
            ExprKind::Slice(_, first, limit) => {
                let (first, limit) = (self.optional(*first), self.optional(*limit));
                self.call("slice", [value, first, limit], span)
            }
            ExprKind::Call(_, arguments) => self.function_call(value, source, arguments, span),
            ExprKind::MethodCall(_, name, arguments) => {
                self.method_call(value, source, name, arguments, span)
            }
            ExprKind::IndexCall(_, key, arguments) => self.index_call(value, *key, arguments, span),
            _ => unreachable!("a chain goes on with links"),
        }
    }

    pub(super) fn optional(&mut self, id: Option<ExprId<'s>>) -> Operand {
        id.map_or(Operand::NIL, |id| self.expression(id))
    }

    pub(super) fn member(&mut self, object: Operand, name: &str, span: Span) -> Operand {
        match name {
            "length" => self.call("get_length", [object], span),
            _ => self.call("get_field", [object, string(name)], span),
        }
    }

    /// An operator that evaluates both sides.
    pub(super) fn operate(
        &mut self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        use BinaryOp::*;
        let has = |test: fn(&Constant) -> bool| {
            [&left, &right].iter().any(|side| matches!(side, Operand::Constant(it) if test(it)))
        };
        let is_negated = matches!(op, NotSame | NotAlike | NotIn);
        let is_identity = match op {
            Same | NotSame => !self.has_wrappers || has(|it| !matches!(it, Constant::String(_))),
            Alike | NotAlike => has(|it| *it == Constant::Nil),
            _ => false,
        };
        if is_identity {
            let op = if is_negated { CompareOp::Ne } else { CompareOp::Eq };
            return self.compare(op, left, right, span);
        }
        let definition = match op {
            Add => "add",
            Subtract => "subtract",
            Multiply => "multiply",
            Divide => "divide",
            Remainder => "remainder",
            Power => "power",
            Same | NotSame => "is_same",
            Alike | NotAlike => "is_alike",
            In | NotIn => "is_in",
            Less => "is_less",
            AtMost => "is_at_most",
            Greater => "is_greater",
            AtLeast => "is_at_least",
            And | Or | Coalesce => unreachable!("these may skip their right side"),
        };
        let result = self.call(definition, [left, right], span);
        if is_negated { self.not(result, span) } else { result }
    }
}
