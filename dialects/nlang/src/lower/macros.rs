//! Macros, with their modifiers, waits and cleanup blocks.
//!
//! A macro takes its positional parameters, then each modifier, followed, if that has a default, by
//! whether it was given. It returns true when it was interrupted.

use super::Lowering;
use crate::ast::{Block, Entry, ExprId, Parameter, ParameterKind, StmtKind as Statement};
use crate::resolve::BodyKind;
use koinec_common::{Emit, boolean, string, values};
use koinec_ir::{Function, LocalId, Operand, Span, Variable};

/// Where a call collects one modifier.
struct ModifierSlot<'s> {
    name: &'s str,
    value: LocalId,
    is_given: Option<LocalId>,
}

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn macro_parameters<'f>(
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
                let is_given = self.parameter();
                missing.push((self.not(is_given, span), parameter));
            }
        }
        missing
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
        let callee = self.held_in(self.macro_variable(function));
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
        self.when(is_interrupted, true, span, |this| this.give(boolean(true), span));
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
