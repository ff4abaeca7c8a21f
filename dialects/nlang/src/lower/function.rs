//! Functions, methods, macros and cleanup blocks.
//!
//! A macro takes its positional parameters, then each modifier, followed, if that has a default, by
//! whether it was given. It returns true when it was interrupted.

use super::Lowering;
use crate::ast::{Binder, Block, Entry, ExprId, Parameter, ParameterKind, StmtKind as Statement};
use crate::resolve::BodyKind;
use koinec_common::{Emit, boolean, integer, string, values};
use koinec_ir::{
    CompareOp, Function, LocalId, Op, Operand, Rest, Span, StmtKind, Values, Variable,
};
use std::mem;

const VARARGS: Values = Values { fixed: Vec::new(), rest: Some(Rest::Varargs) };

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn function_value(&mut self, id: ExprId<'s>) -> Operand {
        match self.resolution.functions[&id.index()].itself {
            Some(itself) => {
                self.bind_closure(itself, id, BodyKind::Method);
                self.local(itself)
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
    fn bind_closure(&mut self, variable: Variable, id: ExprId<'s>, kind: BodyKind) {
        let is_new = !self.is_declared[variable.index()];
        let local = if is_new { self.declare(variable) } else { self.builder.resolve(variable) };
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
                let itself = this.local(itself);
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

    fn add_parameter(&mut self, name: ExprId<'s>) {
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

    fn call_with_varargs(&mut self, definition: &str, span: Span) -> Operand {
        let callee = self.library(definition, span);
        let [result] = self.call_value(callee, VARARGS, span);
        result
    }

    fn macro_parameters<'f>(
        &mut self,
        all: &'f [Parameter<'s>],
        span: Span,
    ) -> Vec<(Operand, &'f Parameter<'s>)> {
        let (modifiers, positional): (Vec<_>, _) =
            all.iter().partition(|parameter| parameter.kind == ParameterKind::Modifier);
        let mut missing = Vec::new();
        for parameter in positional.into_iter().chain(modifiers) {
            self.add_parameter(parameter.name);
            if parameter.default.is_some() {
                let is_given = self.builder.temporary();
                self.builder.function().params.push(is_given);
                missing.push((self.not(is_given.into(), span), parameter));
            }
        }
        missing
    }

    pub(super) fn return_value(&mut self, value: Option<ExprId<'s>>, span: Span) {
        let value = self.optional(value);
        let result = if self.body.is_plain() { value } else { Operand::NIL };
        self.emit(StmtKind::Return(values([result])), span);
    }

    fn macro_variable(&self, function: ExprId<'s>) -> Variable {
        self.resolution.functions[&function.index()].itself.expect("a macro has a variable")
    }

    pub(super) fn macro_declaration(&mut self, function: ExprId<'s>) {
        self.bind_closure(self.macro_variable(function), function, BodyKind::Macro);
    }

    /// Makes the macros of the top level or of a scene at its start, if one is called early.
    pub(super) fn hoist_macros(&mut self, block: &Block<'s>) {
        let macros = block.iter().filter_map(|stmt| match stmt.kind {
            Statement::Macro { function, .. } if self.resolution.hoists_macros => Some(function),
            _ => None,
        });
        let macros: Vec<_> = macros.collect();
        macros
            .iter()
            .for_each(|&id| self.put(self.macro_variable(id), Operand::NIL, self.span(id)));
        macros.into_iter().for_each(|id| self.macro_declaration(id));
    }

    pub(super) fn macro_call(
        &mut self,
        function: ExprId<'s>,
        arguments: &[ExprId<'s>],
        modifiers: &[Entry<'s>],
        span: Span,
    ) {
        let mut operands: Vec<_> = arguments.iter().map(|&it| self.expression(it)).collect();
        let mut slots = Vec::new();
        for parameter in &self.ast.function(function).parameters {
            if let (ParameterKind::Modifier, Some(name)) =
                (parameter.kind, self.ast.name(parameter.name))
            {
                let value = self.slot(Operand::NIL, span);
                let is_given = parameter.default.map(|_| self.slot(boolean(false), span));
                operands.extend([value].into_iter().chain(is_given).map(Operand::from));
                slots.push(ModifierSlot { name, value, is_given });
            }
        }
        modifiers.iter().for_each(|&entry| self.give_modifier(entry, &slots, span));

        let is_outermost = self.body != BodyKind::Macro;
        let collects_cleanups = is_outermost && (self.resolution.has_cleanups || self.has_host);
        if collects_cleanups {
            self.perform("begin_macro", [], span);
        }
        let callee = self.local(self.macro_variable(function));
        let [is_interrupted] = self.call_value(callee, values(operands), span);
        if collects_cleanups {
            self.perform("end_macro", [is_interrupted], span);
        } else if !is_outermost {
            self.pass_on_interrupt(is_interrupted, span);
        }
    }

    fn give_modifier(&mut self, entry: Entry<'s>, slots: &[ModifierSlot], span: Span) {
        let give = |this: &mut Self, slot: &ModifierSlot, value| {
            this.store(slot.value, value, span);
            slot.is_given.into_iter().for_each(|flag| this.store(flag, boolean(true), span));
        };
        match entry {
            Entry::Named(name, value) => {
                let value = self.expression(value);
                let named = slots.iter().filter(|slot| slot.name == name);
                named.for_each(|slot| give(self, slot, value.clone()));
            }
            Entry::Spread(object) | Entry::Computed(_, object) => {
                let object = self.expression(object);
                let object = self.call("modifiers_to_spread", [object], span);
                for slot in slots {
                    let has_key = self.call("has_key", [object.clone(), string(slot.name)], span);
                    self.when(has_key, true, span, |this| {
                        let value = this.get(object.clone(), string(slot.name), span);
                        give(this, slot, value);
                    });
                }
            }
        }
    }

    fn pass_on_interrupt(&mut self, is_interrupted: Operand, span: Span) {
        let leave = StmtKind::Return(values([boolean(true)]));
        self.when(is_interrupted, true, span, |this| this.emit(leave, span));
    }

    pub(super) fn cleanup(&mut self, body: &Block<'s>, span: Span) -> Operand {
        let header = Function { span, last_line: span.line, ..Function::default() };
        let closure = self.in_body(BodyKind::Cleanup, header, |this| this.block(body));
        self.compute(closure, span)
    }

    pub(super) fn await_value(
        &mut self,
        value: ExprId<'s>,
        cleanup: Option<&Block<'s>>,
        span: Span,
    ) {
        let value = self.expression(value);
        let cleanup = cleanup.map_or(Operand::NIL, |body| self.cleanup(body, span));
        let is_interrupted = self.call("await", [value, cleanup], span);
        self.pass_on_interrupt(is_interrupted, span);
    }
}

/// Where a call collects one modifier.
struct ModifierSlot<'s> {
    name: &'s str,
    value: LocalId,
    is_given: Option<LocalId>,
}
