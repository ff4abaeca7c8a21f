//! Evaluated expressions: how messages name them, and when a variable must be copied.

use super::Lowerer;
use crate::ast::{ExprId, ExprKind};
use crate::token::Symbol;
use koinec_ir::{Bytes, Constant, Op, Operand, OperandName, Span, Variable};

#[derive(Clone)]
pub struct Value {
    pub operand: Operand,
    pub origin: Origin,
}

/// Where a value was read from.
#[derive(Clone)]
pub enum Origin {
    Computed,
    /// The result of `and` or `or`, in a temporary that is assigned more than once.
    Merged,
    Variable(Variable),
    /// A member, with Lua's word for its kind and its key if that is a string.
    Member(&'static str, Bytes),
    /// A field whose key is no string constant, with what Lua shows for the key.
    Element(&'static str),
}

impl Value {
    pub fn computed(operand: impl Into<Operand>) -> Self {
        Value { operand: operand.into(), origin: Origin::Computed }
    }
}

impl Lowerer<'_> {
    pub(super) fn compute(&mut self, op: Op, span: Span, names: Vec<OperandName>) -> Value {
        Value::computed(self.builder.compute(op, span, names))
    }

    pub(super) fn read_variable(&mut self, variable: Variable, span: Span) -> Value {
        if let Some(constant) = &self.resolution.usage(variable).constant {
            return Value::computed(constant.clone());
        }
        let local = if self.is_globals(variable) {
            self.builder.compute(Op::Globals, span, Vec::new())
        } else {
            self.builder.resolve(variable)
        };
        Value { operand: local.into(), origin: Origin::Variable(variable) }
    }

    /// The origin of `object[key]`.
    pub(super) fn member(&self, object: &Value, key: &Operand) -> Origin {
        let is_environment =
            matches!(object.origin, Origin::Variable(v) if self.ast[v].name == Symbol::ENV);
        match key {
            Operand::Constant(Constant::String(name)) => {
                Origin::Member(if is_environment { "global" } else { "field" }, name.clone())
            }
            Operand::Constant(Constant::Int(0..=255)) => Origin::Element("integer index"),
            _ if is_environment => Origin::Member("global", Bytes::from(*b"?")),
            _ => Origin::Element("?"),
        }
    }

    fn is_upvalue(&self, variable: Variable) -> bool {
        self.resolution.usage(variable).level != self.context.level
    }

    /// What error messages call the value, as the operand at `position`.
    pub(super) fn describe(&self, position: usize, value: &Value) -> Option<OperandName> {
        let text = |bytes: &Bytes| {
            let shown = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
            String::from_utf8_lossy(shown).into_owned()
        };
        let (kind, name) = match &value.origin {
            Origin::Variable(v) if self.is_upvalue(*v) => ("upvalue", self.name_of(*v)),
            Origin::Variable(v) => ("local", self.name_of(*v)),
            Origin::Member(kind, key) => (*kind, text(key)),
            Origin::Element(key) => ("field", (*key).to_owned()),
            Origin::Computed | Origin::Merged => ("constant", text(value.operand.as_string()?)),
        };
        Some(OperandName { position: position as u32, kind, name })
    }

    /// Names a statement's first operands.
    pub(super) fn names(&self, values: &[&Value]) -> Vec<OperandName> {
        values.iter().enumerate().filter_map(|(at, value)| self.describe(at, value)).collect()
    }

    /// Whether evaluating it can run other code, by a call or a metamethod.
    pub(super) fn runs_code(&self, expr: ExprId) -> bool {
        let expr = self.ast.without_parens(expr);
        match self.ast[expr].kind {
            ExprKind::Varargs | ExprKind::Function(_) => false,
            ExprKind::Name(_) => self.resolution.variable(expr).is_none(),
            _ => self.resolution.constant(self.ast, expr).is_none(),
        }
    }

    pub(super) fn copy(&mut self, value: Value, span: Span) -> Value {
        let local = self.builder.compute(Op::Copy(value.operand), span, Vec::new());
        Value { operand: local.into(), origin: value.origin }
    }

    /// Copies a variable if other code could assign it before the value is used.
    pub(super) fn hold(&mut self, value: Value, span: Span) -> Value {
        let Origin::Variable(variable) = value.origin else { return value };
        let usage = self.resolution.usage(variable);
        // The function that owns an upvalue may run while this one is suspended in a coroutine.
        let volatile = usage.assigned_by_closure || (usage.assigned && self.is_upvalue(variable));
        if volatile && self.builder.as_temporary(&value.operand).is_none() {
            self.copy(value, span)
        } else {
            value
        }
    }

    /// For operators and indexing, where Lua reads an upvalue at once but a local only at the end.
    pub(super) fn hold_upvalue(&mut self, value: Value, span: Span) -> Value {
        match value.origin {
            Origin::Variable(variable) if self.is_upvalue(variable) => self.hold(value, span),
            _ => value,
        }
    }
}
