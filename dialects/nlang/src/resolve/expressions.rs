//! Walks expressions and functions.

use super::{Binding, BodyKind, FunctionInfo, Home, Origin, Resolver};
use crate::ast::{Element, Entry, ExprId, ExprKind, Parameter, ParameterKind};
use crate::builtins::{self, Member};
use koinec_common::Walk;
use koinec_ir::Span;
use std::collections::HashMap;

/// What is done with a name, as far as it matters for a built-in.
#[derive(Clone, Copy)]
pub enum Usage<'s> {
    Value,
    Call,
    Member(&'s str),
    Method(&'s str),
}

impl<'s> Resolver<'_, '_, 's> {
    pub(super) fn expression(&mut self, id: ExprId<'s>) {
        let (first, links) = self.ast.chain(id);
        let usage = match links.first().map(|&link| &self.ast[link].kind) {
            Some(ExprKind::Call(..)) => Usage::Call,
            Some(ExprKind::Member(_, name)) => Usage::Member(name),
            Some(ExprKind::MethodCall(_, name, _)) => Usage::Method(name),
            _ => Usage::Value,
        };
        self.nested(self.span(id), |this| {
            this.operand(first, usage);
            links.into_iter().for_each(|link| this.link(link));
        });
    }

    pub(super) fn operand(&mut self, id: ExprId<'s>, usage: Usage<'s>) {
        match &self.ast[id].kind {
            ExprKind::Name(name) => self.name(id, name, usage),
            ExprKind::Text(parts) => {
                parts.iter().flat_map(|part| part.interpolated).for_each(|id| self.expression(id));
            }
            ExprKind::Group(inner) | ExprKind::Not(inner) | ExprKind::Negate(inner) => {
                self.expression(*inner);
            }
            ExprKind::Array(elements) | ExprKind::Tuple(elements) => self.elements(elements),
            ExprKind::Object(entries) => self.object(entries),
            ExprKind::Function(function) if function.is_method => {
                self.function(id, BodyKind::Method);
            }
            ExprKind::Function(_) => self.function(id, BodyKind::Function),
            ExprKind::Conditional { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|&part| self.expression(part));
            }
            _ => {}
        }
    }

    fn name(&mut self, id: ExprId<'s>, name: &'s str, usage: Usage<'s>) {
        if matches!(usage, Usage::Call) && self.lexical(name).is_none() && self.sees_macro(name) {
            let note = format!("write its arguments after a space: `{name} 1 2`");
            self.error_with_note(self.span(id), "Macro call cannot use parentheses", note);
        }
        let variable = self.read(id, name);
        self.reads.push((id, name));
        let Origin::Builtin(builtin) = self.resolution[variable].origin else { return };
        let is_resolved = match usage {
            Usage::Value => false,
            Usage::Call => builtin.function.is_some(),
            Usage::Member(name) => builtin.member(name).is_some_and(|it| it != Member::Choose),
            Usage::Method(name) => builtin.member(name).is_some(),
        };
        self.resolution[variable].escapes |= !is_resolved;
    }

    fn link(&mut self, id: ExprId<'s>) {
        match &self.ast[id].kind {
            ExprKind::Binary(_, _, right) | ExprKind::Index(_, right) => self.expression(*right),
            ExprKind::Slice(_, first, limit) => {
                first.iter().chain(limit).for_each(|&bound| self.expression(bound));
            }
            ExprKind::Call(_, arguments) => self.elements(arguments),
            ExprKind::MethodCall(receiver, name, arguments) => {
                // A call has the span of its bracket, which follows the name.
                let span = self.span(id);
                let start = span.start.saturating_sub(name.len() as u32);
                self.resolution.methods.note(name, Span { start, end: span.start, ..span });
                self.method_call(*receiver, name, arguments);
            }
            ExprKind::IndexCall(_, key, arguments) => {
                self.expression(*key);
                self.elements(arguments);
            }
            _ => {}
        }
    }

    pub(super) fn method_call(&mut self, receiver: ExprId<'s>, name: &str, given: &[Element<'s>]) {
        if builtins::is_changing_method(name) {
            self.note_change(receiver);
        }
        self.elements(given);
    }

    fn elements(&mut self, elements: &[Element<'s>]) {
        elements.iter().for_each(|element| self.expression(element.value));
    }

    pub(super) fn entries(&mut self, entries: &[Entry<'s>]) {
        for entry in entries {
            if let Entry::Computed(key, _) = *entry {
                self.expression(key);
            }
            let (Entry::Named(_, value) | Entry::Computed(_, value) | Entry::Spread(value)) =
                *entry;
            self.expression(value);
        }
    }

    fn object(&mut self, entries: &[Entry<'s>]) {
        self.entries(entries);
        let fields = self.ast.leading_fields(entries);
        let keys: Vec<_> = fields.into_iter().map(|(key, _)| key.to_owned()).collect();
        let may_run_again = self.body.kind != BodyKind::Story || !self.body.loops.is_empty();
        if may_run_again && !keys.is_empty() && !self.resolution.layouts.contains_key(&keys) {
            let variable = self.new_variable("layout", Origin::Declared);
            self.resolution.layouts.insert(keys, variable);
        }
    }

    pub(super) fn function(&mut self, id: ExprId<'s>, kind: BodyKind) {
        let function = self.ast.function(id);
        let mut variables = Vec::new();
        self.scopes.push(HashMap::new());
        let body = self.in_body(kind, |this| {
            for (index, parameter) in function.parameters.iter().enumerate() {
                this.parameter(parameter, index + 1 == function.parameters.len());
            }
            this.declare_all(&function.body, &mut variables);
            let defaults = function.parameters.iter().flat_map(|parameter| parameter.default);
            defaults.for_each(|default| this.expression(default));
            this.block(&function.body);
        });
        self.scopes.pop();
        self.resolution.has_receivers |= body.receiver.is_some();
        let method = body.receiver.map(|_| self.new_variable("method", Origin::Declared));
        let info = self.resolution.functions.entry(id.index()).or_default();
        *info = FunctionInfo { variables, itself: info.itself.or(method), receiver: body.receiver };
    }

    fn parameter(&mut self, parameter: &Parameter<'s>, is_last: bool) {
        let (span, is_macro) = (self.span(parameter.name), self.body.kind == BodyKind::Macro);
        let Some(name) = self.ast.name(parameter.name) else { return };
        let problem = match parameter.kind {
            ParameterKind::Modifier if !is_macro => Some("only a macro can have modifiers"),
            ParameterKind::Rest if is_macro => Some("a macro cannot have a `...` parameter"),
            ParameterKind::Rest if !is_last => Some("`...` must be the last parameter"),
            ParameterKind::Positional if is_macro && parameter.default.is_some() => {
                Some("of a macro's parameters, only modifiers (`*name`) can have defaults")
            }
            _ => None,
        };
        problem.into_iter().for_each(|message| self.error(span, message));
        if !(parameter.kind == ParameterKind::Modifier && matches!(name, "to" | "from")) {
            self.reject_keyword(name, span);
        }
        let Some(variable) = self.declare(name, Origin::Parameter) else {
            self.error(span, format!("there is already a parameter called `{name}`"));
            return;
        };
        self.resolution[variable].home = Home::Start;
        let binding = Binding { variable, receivers: Vec::new() };
        self.resolution.bindings.insert(parameter.name.index(), binding);
    }
}
