//! Declarations and assignments.

use super::Lowerer;
use super::value::{Origin, Value};
use crate::ast::{ExprId, ExprKind, LocalName};
use crate::resolve::Binding;
use crate::token::Extent;
use koinec_ir::rules::Access;
use koinec_ir::{Bytes, Constant, Op, Span, StmtKind, Variable};

/// A target whose object and key are evaluated.
enum Place {
    Variable(Variable),
    Global(Bytes),
    Member { object: Value, key: Value },
}

impl Lowerer<'_> {
    pub(super) fn local(&mut self, names: &[LocalName], exprs: &[ExprId], span: Span) {
        let values = self.adjusted(exprs, names.len());
        for (&LocalName { variable, .. }, value) in names.iter().zip(values) {
            if self.resolution.usage(variable).constant.is_some() {
                continue;
            }
            // A variable that is never assigned is cheaper to capture, so it takes no merged value.
            match self.builder.as_temporary(&value.operand) {
                Some(temporary) if !matches!(value.origin, Origin::Merged) => {
                    self.builder.adopt(temporary, variable, self.name_of(variable));
                }
                _ => {
                    let local = self.declare(variable);
                    self.builder.emit(StmtKind::Let(local, Op::Copy(value.operand)), span);
                }
            }
        }
    }

    pub(super) fn local_function(&mut self, variable: Variable, function: ExprId) {
        let local = self.declare(variable);
        let (closure, span) = self.closure(function, Some(self.name_of(variable)));
        self.builder.emit(StmtKind::Let(local, closure), span);
    }

    pub(super) fn function_statement(&mut self, target: ExprId, function: ExprId) {
        let Extent { start, end } = self.ast[target].extent;
        let name = (start..end).map(|at| String::from_utf8_lossy(self.tokens.spelling(at)));
        let name = name.collect();
        let place = self.place(target, false);
        let (closure, span) = self.closure(function, Some(name));
        let value = self.compute(closure, span, Vec::new());
        self.store(place, value, span);
    }

    /// Lua evaluates from left to right, then stores from right to left.
    pub(super) fn assignment(&mut self, targets: &[ExprId], exprs: &[ExprId], span: Span) {
        if let ([target], [expr]) = (targets, exprs) {
            let place = self.place(*target, self.runs_code(*expr));
            let value = self.expr(*expr);
            return self.store(place, value, span);
        }
        let mut places = Vec::new();
        for (index, &target) in targets.iter().enumerate() {
            let stored_first = &targets[index + 1..];
            places.push(match self.place(target, true) {
                Place::Member { object, key } => Place::Member {
                    object: self.keep_from(stored_first, object, span),
                    key: self.keep_from(stored_first, key, span),
                },
                place => place,
            });
        }
        let mut values = Vec::new();
        for (index, value) in self.adjusted(exprs, targets.len()).into_iter().enumerate() {
            values.push(match &targets[index + 1..] {
                [] => value,
                stored_first => {
                    let value = self.hold(value, span);
                    self.keep_from(stored_first, value, span)
                }
            });
        }
        for (place, value) in places.into_iter().zip(values).rev() {
            self.store(place, value, span);
        }
    }

    /// Copies the value if it is a variable that is one of the targets.
    fn keep_from(&mut self, targets: &[ExprId], value: Value, span: Span) -> Value {
        if let Origin::Variable(variable) = value.origin
            && self.builder.as_temporary(&value.operand).is_none()
            && targets.iter().any(|&target| self.resolution.variable(target) == Some(variable))
        {
            return self.copy(value, span);
        }
        value
    }

    fn place(&mut self, target: ExprId, code_follows: bool) -> Place {
        let span = self.span_to_end(self.ast[target].extent);
        match (&self.ast[target].kind, self.resolution.binding(target)) {
            (&ExprKind::Index { object, key }, _) => {
                let (mut object, mut key) = (self.expr(object), self.expr(key));
                // Under a string constant, Lua reads even an upvalue only as it stores.
                if code_follows && key.operand.as_string().is_none() {
                    (object, key) = (self.hold_upvalue(object, span), self.hold_upvalue(key, span));
                }
                Place::Member { object, key }
            }
            (_, Binding::Variable(variable)) => Place::Variable(variable),
            (_, Binding::Global { environment }) => {
                let name = self.tokens.symbol(self.ast[target].extent.start);
                let name = self.tokens.bytes(name).clone();
                if self.is_globals(environment) {
                    return Place::Global(name);
                }
                let object = self.read_variable(environment, span);
                Place::Member { object, key: Value::computed(Constant::String(name)) }
            }
        }
    }

    fn store(&mut self, place: Place, value: Value, span: Span) {
        let (value, rule) = (value.operand, Access::Metatable);
        match place {
            Place::Variable(variable) => {
                let local = self.builder.resolve(variable);
                self.builder.assign(local, value, span);
            }
            Place::Global(name) => {
                self.builder.emit(StmtKind::SetGlobal { name, value, rule }, span)
            }
            Place::Member { object, key } => {
                let names = self.names(&[&object]);
                let set = StmtKind::Set { object: object.operand, key: key.operand, value, rule };
                self.builder.emit_named(set, span, names);
            }
        }
    }
}
