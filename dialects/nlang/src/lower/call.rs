//! Calls of functions, methods and built-ins.

use super::Lowering;
use crate::ast::{Element, ExprId, ExprKind};
use crate::builtins::{self, Builtin, Member};
use crate::resolve::{BodyKind, Origin};
use koinec_common::{Emit, string};
use koinec_ir::{Operand, Span, Values};

/// Arguments that have been evaluated.
#[derive(Clone)]
enum Arguments {
    Fixed(Vec<Operand>),
    /// All of them in an array, as some are spread.
    Gathered(Operand),
}

impl<'s> Lowering<'_, '_, 's> {
    fn arguments(&mut self, elements: &[Element<'s>], span: Span) -> Arguments {
        match elements.iter().any(|element| element.is_spread) {
            true => Arguments::Gathered(self.array(elements, span)),
            false => {
                Arguments::Fixed(elements.iter().map(|it| self.expression(it.value)).collect())
            }
        }
    }

    /// Calls with the receiver, if any, as the first argument.
    fn apply(
        &mut self,
        callee: Operand,
        receiver: Option<Operand>,
        given: Arguments,
        span: Span,
    ) -> Operand {
        let mut list = Values { fixed: receiver.into_iter().collect(), rest: None };
        match given {
            Arguments::Fixed(operands) => list.fixed.extend(operands),
            Arguments::Gathered(array) => {
                list.rest = Some(self.call_for_all("spread", [array], span))
            }
        }
        self.invoke(callee, list, span)
    }

    /// Calls a function of the script, or one that it got hold of.
    fn call_script(
        &mut self,
        callee: Operand,
        object: Option<Operand>,
        given: Arguments,
        span: Span,
    ) -> Operand {
        if let Some(object) = object.filter(|_| self.resolution.has_receivers) {
            self.perform("offer_receiver", [object, callee.clone()], span);
        }
        if self.resolution.choose_escapes && self.body == BodyKind::Story {
            self.perform("note_stage_call", [callee.clone()], span);
        }
        self.apply(callee, None, given, span)
    }

    pub(super) fn function_call(
        &mut self,
        mut callee: Operand,
        source: ExprId<'s>,
        arguments: &[Element<'s>],
        span: Span,
    ) -> Operand {
        let arguments = self.arguments(arguments, span);
        if !self.is_surely_function(source) {
            let name = self.ast.name(source).map_or(Operand::NIL, string);
            callee = self.call("callable", [callee, name], span);
        }
        self.call_script(callee, None, arguments, span)
    }

    fn is_surely_function(&self, id: ExprId<'s>) -> bool {
        self.ast.name(id).is_some() && {
            let binding = self.binding(id);
            binding.receivers.is_empty() && self.resolution[binding.variable].is_always_function()
        }
    }

    pub(super) fn index_call(
        &mut self,
        object: Operand,
        key: ExprId<'s>,
        arguments: &[Element<'s>],
        span: Span,
    ) -> Operand {
        let key = self.expression(key);
        let callee = self.call("get_item", [object.clone(), key], span);
        let arguments = self.arguments(arguments, span);
        let callee = self.call("callable", [callee], span);
        self.call_script(callee, Some(object), arguments, span)
    }

    pub(super) fn method_call(
        &mut self,
        receiver: Operand,
        source: ExprId<'s>,
        name: &str,
        arguments: &[Element<'s>],
        span: Span,
    ) -> Operand {
        let lookup = if builtins::is_method(name) { "get_own_method" } else { "get_method" };
        let own = self.call(lookup, [receiver.clone(), string(name)], span);
        let arguments = self.arguments(arguments, span);
        let call_own = |this: &mut Self| {
            this.call_script(own.clone(), Some(receiver.clone()), arguments.clone(), span)
        };
        if !builtins::is_method(name) {
            return call_own(self);
        }
        self.choose(own.clone(), span, call_own, |this| {
            if builtins::is_changing_method(name) {
                this.guard_contents(source, span);
            }
            let method = match name {
                "char" if this.body != BodyKind::Story => this.library("char_off_stage", span),
                _ => this.library(&format!("method_{name}"), span),
            };
            this.apply(method, Some(receiver.clone()), arguments.clone(), span)
        })
    }

    /// The built-in that a name stands for, if the program only ever uses it directly.
    fn known_builtin(&self, id: ExprId<'s>) -> Option<&'static Builtin> {
        self.ast.name(id)?;
        let info = &self.resolution[self.binding(id).variable];
        if let (Origin::Builtin(builtin), false) = (info.origin, info.escapes) {
            Some(builtin)
        } else {
            None
        }
    }

    /// The value of `link` applied to `name`, if that is a built-in which needs no lookup.
    pub(super) fn use_builtin(&mut self, name: ExprId<'s>, link: ExprId<'s>) -> Option<Operand> {
        let (builtin, span) = (self.known_builtin(name)?, self.span(link));
        match &self.ast[link].kind {
            ExprKind::Member(_, member) => Some(self.builtin_member(builtin.member(member)?, span)),
            ExprKind::Call(_, arguments) => {
                Some(self.call_builtin(Member::Function(builtin.function?), arguments, span))
            }
            ExprKind::MethodCall(_, member, arguments) => {
                self.call_builtin_method(name, member, arguments, span)
            }
            _ => None,
        }
    }

    pub(super) fn call_builtin_method(
        &mut self,
        object: ExprId<'s>,
        name: &str,
        arguments: &[Element<'s>],
        span: Span,
    ) -> Option<Operand> {
        let member = self.known_builtin(object)?.member(name)?;
        Some(self.call_builtin(member, arguments, span))
    }

    fn call_builtin(&mut self, member: Member, arguments: &[Element<'s>], span: Span) -> Operand {
        let arguments = self.arguments(arguments, span);
        let is_pair = matches!(&arguments, Arguments::Fixed(operands) if operands.len() == 2);
        let definition = match member {
            Member::Number(number) => {
                return self.call("callable", [koinec_common::float(number)], span);
            }
            Member::Function("math_max") if is_pair => "larger",
            Member::Function("math_min") if is_pair => "smaller",
            Member::Function(definition) => definition,
            Member::Choose if self.body == BodyKind::Story => "choose",
            Member::Choose => "choose_off_stage",
        };
        let callee = self.library(definition, span);
        self.apply(callee, None, arguments, span)
    }
}
