//! Declares variables, and binds names to them, within Lua's limits.

use super::{Attribute, Binding, FunctionScope, Resolver, Usage};
use crate::ast::{CHUNK_ENV, ExprId, Function, LocalName};
use crate::token::{Extent, Position, Symbol};
use koinec_ir::Variable;
use std::mem;

const MAX_LOCALS: usize = 200;
const MAX_UPVALUES: usize = 255;

impl FunctionScope {
    fn limit_message(&self, what: &str, limit: usize) -> String {
        let place = self.line.map_or("main function".into(), |n| format!("function at line {n}"));
        format!("too many {what} (limit is {limit}) in {place}")
    }
}

impl Resolver<'_> {
    fn level(&self) -> usize {
        self.enclosing.len() + 1
    }

    pub(super) fn declare(&mut self, variable: Variable) {
        let declaration = self.ast[variable];
        if self.active.len() - self.scope.first_active + self.scope.loop_variables == MAX_LOCALS {
            let message = self.scope.limit_message("local variables", MAX_LOCALS);
            let next = declaration.at + 1;
            self.error(Extent::at(declaration.at), next, message + &self.tokens.near(next));
        }
        self.resolution.variables[variable.index()].level = self.level();
        self.active.push((variable, self.visible[declaration.name.index()].replace(variable)));
    }

    pub(super) fn forget_from(&mut self, first: usize) {
        for (variable, hidden) in self.active.drain(first..).rev() {
            self.visible[self.ast[variable].name.index()] = hidden;
        }
    }

    pub(super) fn local(&mut self, names: &[LocalName], values: &[ExprId]) {
        self.exprs(values);
        let mut closes = false;
        for (index, name) in names.iter().enumerate() {
            let attribute = name.attribute.map_or(Attribute::None, |at| self.attribute(at, closes));
            closes |= attribute == Attribute::Close;
            let initializer = values.get(index).copied();
            // Lua folds only the last variable of a list, and only if no value is left over.
            let folds = attribute == Attribute::Const && index + 1 == names.len().max(values.len());
            let constant = initializer
                .filter(|_| folds)
                .and_then(|value| self.resolution.constant(self.ast, value));
            self.resolution.variables[name.variable.index()] =
                Usage { attribute, initializer, constant, ..Usage::default() };
            self.declare(name.variable);
        }
    }

    fn attribute(&mut self, at: Position, list_closes: bool) -> Attribute {
        let message = match self.tokens.spelling(at) {
            b"const" => return Attribute::Const,
            b"close" if !list_closes => return Attribute::Close,
            b"close" => "multiple to-be-closed variables in local list".to_owned(),
            other => format!("unknown attribute '{}'", String::from_utf8_lossy(other)),
        };
        self.error(Extent::at(at), at + 2, message);
        Attribute::None
    }

    pub(super) fn assign(&mut self, target: ExprId, noticed_at: Position) {
        let Some(variable) = self.resolution.variable(target) else { return };
        let level = self.level();
        let usage = &mut self.resolution.variables[variable.index()];
        usage.assigned = true;
        usage.assigned_by_closure |= usage.level != level;
        if usage.attribute != Attribute::None {
            let name = self.tokens.name(self.ast[variable].name);
            let message = format!("attempt to assign to const variable '{name}'");
            self.error(self.ast[target].extent, noticed_at, message);
        }
    }

    pub(super) fn name(&mut self, id: ExprId, name: Symbol) {
        let found = self.visible[name.index()];
        let variable = found.or(self.visible[Symbol::ENV.index()]).unwrap_or(CHUNK_ENV);
        self.resolution.bindings[id.index()] =
            found.map_or(Binding::Global { environment: variable }, Binding::Variable);
        let usage = self.resolution.usage(variable);
        if usage.level == self.level() || usage.constant.is_some() {
            return;
        }
        let mut overflow = None;
        let inner_scopes = self.enclosing[usage.level..].iter_mut().chain([&mut self.scope]);
        for scope in inner_scopes.rev() {
            if scope.upvalues.len() > MAX_UPVALUES || scope.upvalues.contains(&variable) {
                break;
            }
            scope.upvalues.push(variable);
            if scope.upvalues.len() > MAX_UPVALUES {
                overflow = Some(scope.limit_message("upvalues", MAX_UPVALUES));
            }
        }
        if let Some(message) = overflow {
            let extent = self.ast[id].extent;
            self.error(extent, extent.end, message + &self.tokens.near(extent.end));
        }
    }

    pub(super) fn function(&mut self, function: &Function) {
        let scope = FunctionScope {
            line: Some(self.tokens[function.defined_at].line),
            variadic: function.variadic,
            first_active: self.active.len(),
            ..FunctionScope::default()
        };
        self.enclosing.push(mem::replace(&mut self.scope, scope));
        function.params.iter().for_each(|&param| self.declare(param));
        self.block(function.body, None);
        self.report_stray_jumps(self.ast[function.body].end + 1);
        self.forget_from(self.scope.first_active);
        let scope = mem::replace(&mut self.scope, self.enclosing.pop().unwrap_or_default());
        self.resolution.upvalues.insert(function.body, scope.upvalues);
    }
}
