//! Functions and methods.

use super::Lowering;
use crate::ast::{Binder, ExprId, Parameter, ParameterKind, StmtKind as Statement};
use crate::resolve::BodyKind;
use koinec_common::{Emit, integer};
use koinec_ir::{CompareOp, Function, Op, Operand, Span, StmtKind, Variable};
use std::mem;

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn function_value(&mut self, id: ExprId<'s>) -> Operand {
        match self.resolution.functions[&id.index()].itself {
            Some(itself) => {
                self.bind_closure(itself, id, BodyKind::Method);
                self.held_in(itself)
            }
            None => {
                let closure = self.function(id, BodyKind::Function, None);
                self.compute(closure, self.span(id))
            }
        }
    }

    pub(super) fn function_declaration(&mut self, name: ExprId<'s>, function: ExprId<'s>) {
        let variable = self.binding(name).variable;
        if self.is_simple(variable) {
            return self.bind_closure(variable, function, BodyKind::Function);
        }
        // It may call itself, so its variable must exist before its body.
        if !self.is_declared[variable.index()] {
            self.put(variable, Operand::NIL, self.span(name));
        }
        let value = self.function_value(function);
        self.write(name, value, Binder::Function);
    }

    /// Makes a closure that can refer to the variable which it goes in.
    pub(super) fn bind_closure(&mut self, variable: Variable, id: ExprId<'s>, kind: BodyKind) {
        let is_new = !self.is_declared[variable.index()];
        let local = if is_new { self.declare(variable) } else { self.local(variable) };
        let closure = self.function(id, kind, Some(self.resolution[variable].name));
        let stmt =
            if is_new { StmtKind::Let(local, closure) } else { StmtKind::Assign(local, closure) };
        self.emit(stmt, self.span(id));
    }

    pub(super) fn in_body(
        &mut self,
        kind: BodyKind,
        function: Function,
        body: impl FnOnce(&mut Self),
    ) -> Op {
        let outer = (
            mem::replace(&mut self.body, kind),
            mem::take(&mut self.loops),
            mem::take(&mut self.counters),
        );
        self.builder.open_function(function);
        body(self);
        (self.body, self.loops, self.counters) = outer;
        self.builder.close_function()
    }

    fn function(&mut self, id: ExprId<'s>, kind: BodyKind, name: Option<&str>) -> Op {
        let (function, span) = (self.ast.function(id), self.span(id));
        let info = &self.resolution.functions[&id.index()];
        let last_line = function.body.last().map_or(span.line, |last| last.span.line);
        let header =
            Function { name: name.map(str::to_owned), span, last_line, ..Function::default() };
        self.in_body(kind, header, |this| {
            if let (Some(receiver), Some(itself)) = (info.receiver, info.itself) {
                let itself = this.held_in(itself);
                let object = this.call("take_receiver", [itself], span);
                this.put(receiver, object, span);
            }
            let missing = match kind {
                BodyKind::Macro => this.macro_parameters(&function.parameters, span),
                _ => this.parameters(&function.parameters, span),
            };
            let parameters = function.parameters.iter().map(|it| this.binding(it.name).variable);
            let variables: Vec<_> = parameters.chain(info.variables.iter().copied()).collect();
            variables.into_iter().for_each(|variable| this.prepare(variable, span));
            for (is_missing, parameter) in missing {
                this.when(is_missing, true, span, |this| {
                    let value = this.optional(parameter.default);
                    this.put(this.binding(parameter.name).variable, value, span);
                });
            }
            this.block(&function.body);
            if kind.is_plain()
                && !matches!(function.body.last().map(|it| &it.kind), Some(Statement::Return(_)))
            {
                this.return_value(None, span);
            }
        })
    }

    pub(super) fn add_parameter(&mut self, name: ExprId<'s>) {
        let local = self.declare(self.binding(name).variable);
        self.builder.function().params.push(local);
    }

    /// Declares the parameters, and gives those that have defaults, each with whether it is missing.
    ///
    /// Only the count of the arguments tells a missing one from null, so from the first default on
    /// they arrive as extra arguments.
    fn parameters<'f>(
        &mut self,
        all: &'f [Parameter<'s>],
        span: Span,
    ) -> Vec<(Operand, &'f Parameter<'s>)> {
        let is_plain = |it: &&Parameter| it.default.is_none() && it.kind != ParameterKind::Rest;
        let (fixed, extra) = all.split_at(all.iter().take_while(is_plain).count());
        fixed.iter().for_each(|parameter| self.add_parameter(parameter.name));
        self.builder.function().variadic = !extra.is_empty();
        let mut missing = Vec::new();
        for (index, parameter) in (0..).zip(extra) {
            let value = match parameter.kind {
                ParameterKind::Rest => {
                    let all = self.call_with_varargs("array_of", span);
                    match index {
                        0 => all,
                        _ => self.call("remaining_items", [all, integer(index.into())], span),
                    }
                }
                _ => self.compute(Op::Vararg(index), span),
            };
            self.put(self.binding(parameter.name).variable, value, span);
            if parameter.default.is_some() {
                let count = self.call_with_varargs("count_arguments", span);
                missing.push((
                    self.compare(CompareOp::Le, count, integer(index.into()), span),
                    parameter,
                ));
            }
        }
        missing
    }

    pub(super) fn return_value(&mut self, value: Option<ExprId<'s>>, span: Span) {
        let value = self.optional(value);
        let result = if self.body.is_plain() { value } else { Operand::NIL };
        self.give(result, span);
    }
}
