//! Functions, classes and `try`.

use super::{Context, Lowerer};
use crate::ast::{Block, ExprId, ExprKind, Field, Function};
use koinec_common::{Emit, Walk, values};
use koinec_ir::{Operand, Span};
use std::mem;

impl Lowerer<'_, '_> {
    /// A closure with a scope and a context of its own.
    fn inner_function(
        &mut self,
        context: Context,
        span: Span,
        fill: impl FnOnce(&mut Self),
    ) -> Operand {
        let outer = mem::replace(&mut self.context, context);
        let closure = self.closure(span, |this| this.scoped(fill));
        self.context = outer;
        closure
    }

    /// Declares the hidden parameters, then the function's own with their defaults.
    fn parameters(&mut self, hidden: &[&str], function: Option<&Function>) {
        let params = function.map_or(&[][..], |function| &function.params);
        let names = hidden.iter().copied().chain(params.iter().map(|param| &*param.name));
        let locals: Vec<_> = names.map(|name| self.declare(name)).collect();
        for (param, &local) in params.iter().zip(&locals[hidden.len()..]) {
            let Some(default) = param.default else { continue };
            let span = self.span(default);
            if !self.is_literal(default) {
                self.error(span, "a parameter's default must be a literal");
            }
            let is_missing = self.is_nil(local.into(), span);
            self.when(is_missing, true, span, |this| {
                this.store_with(local, span, |this| this.operand(default))
            });
        }
        let header = self.builder().function();
        header.params = locals;
        header.variadic = function.is_some_and(|function| function.variadic);
    }

    fn is_literal(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        match self.ast[expr].kind {
            Unary(_, operand) => matches!(self.ast[operand].kind, Number(_)),
            ref kind => matches!(kind, Null | Boolean(_) | Number(_) | String(_) | WideString(_)),
        }
    }

    pub(super) fn function(&mut self, function: &Function, span: Span) -> Operand {
        self.inner_function(Context::default(), span, |this| {
            this.parameters(&["owner"], Some(function));
            this.statements(&function.body);
        })
    }

    /// A class is its own namespace. Calling it passes it to the constructor, before `owner`.
    pub(super) fn class(
        &mut self,
        ctor: Option<&Function>,
        fields: &[Field],
        span: Span,
    ) -> Operand {
        let namespace = self.table(Vec::new(), values([]), span);
        let construct = self.inner_function(Context::default(), span, |this| {
            this.parameters(&["self", "owner"], ctor);
            let object = this.table(Vec::new(), values([]), span);
            let object = this.define("this", object, span);
            this.statements(ctor.map_or(&[], |ctor| &ctor.body));
            if !this.has_left() {
                this.fill(object.into(), fields, 0, span);
                this.give(object.into(), span);
            }
        });
        self.call("make_class", [namespace, construct], span)
    }

    /// Both parts are functions that keep the `owner` around them.
    pub(super) fn try_catch(&mut self, body: &Block, handler: Option<&Function>, span: Span) {
        let context = || Context { is_in_try: true, forbids_tail_calls: true, loops: Vec::new() };
        let body = self.inner_function(context(), span, |this| this.statements(body));
        let handler = handler.map_or(Operand::NIL, |handler| {
            self.inner_function(context(), span, |this| {
                this.parameters(&[], Some(handler));
                this.statements(&handler.body);
            })
        });
        self.perform("try_catch", [body, handler], span);
    }
}
