//! Declares macros, and picks the overload for each call.

use super::commands::Command;
use super::{BodyKind, Origin, Resolver};
use crate::ast::{Block, Entry, ExprId, Item, ParameterKind, StmtKind, Word};
use koinec_common::Walk;
use koinec_ir::{Diagnostic, Span};

pub struct Macro<'s> {
    function: ExprId<'s>,
    scene: Option<u32>,
    /// The walk has come to its declaration.
    is_declared: bool,
}

impl<'s> Resolver<'_, '_, 's> {
    /// Lists the macros of the top level or a scene, which macros may call before their turn.
    pub(super) fn collect_macros(&mut self, block: &Block<'s>) {
        for stmt in block {
            let StmtKind::Macro { name, function } = stmt.kind else { continue };
            let variable = self.new_variable(name.text, Origin::Declared);
            self.resolution.functions.entry(function.index()).or_default().itself = Some(variable);
            let overloads = self.macros.entry(name.text).or_default();
            let is_misplaced = overloads.iter().any(|other| other.scene != self.scene);
            overloads.push(Macro { function, scene: self.scene, is_declared: false });
            if is_misplaced {
                let note = "a scene cannot add an overload to a macro of the top level";
                self.error_with_note(name.span, "Missing overload parent signature", note);
            }
        }
    }

    pub(super) fn forget_scene_macros(&mut self, scene: &Block<'s>) {
        for stmt in scene {
            let StmtKind::Macro { name, .. } = stmt.kind else { continue };
            let Some(overloads) = self.macros.get_mut(name.text) else { continue };
            overloads.retain(|overload| overload.scene != self.scene);
            if overloads.is_empty() {
                self.macros.remove(name.text);
            }
        }
    }

    pub(super) fn macro_declaration(&mut self, name: Word<'s>, function: ExprId<'s>) {
        self.reject_keyword(name.text, name.span);
        for overload in self.macros.get_mut(name.text).into_iter().flatten() {
            overload.is_declared |= overload.function == function;
        }
        self.function(function, BodyKind::Macro);
    }

    fn visible_macros(&self, name: &str) -> impl Iterator<Item = &Macro<'s>> {
        let overloads = self.macros.get(name).into_iter().flatten();
        overloads.filter(|overload| overload.is_declared || self.is_within(BodyKind::Macro))
    }

    pub(super) fn sees_macro(&self, name: &str) -> bool {
        self.visible_macros(name).next().is_some()
    }

    pub(super) fn macro_call(
        &mut self,
        name: &str,
        items: &[Item<'s>],
        span: Span,
    ) -> Result<Command<'s>, Diagnostic> {
        if self.body.kind.is_plain() {
            let message = format!("the macro `{name}` cannot be called from a function");
            return Err(Diagnostic::error(span, message)
                .with_note("macros run in scenes, in other macros and at the top level"));
        }
        let fitting = self.visible_macros(name).filter_map(|overload| {
            let (arguments, modifiers) = self.fit(overload.function, items)?;
            Some((overload, arguments, modifiers))
        });
        // Of equals, this takes the last.
        let best = fitting.max_by_key(|(_, arguments, _)| std::cmp::Reverse(arguments.len()));
        let Some((&Macro { function, is_declared, .. }, arguments, modifiers)) = best else {
            let usage = |overload: &Macro<'s>| self.usage(name, overload.function);
            let notes = self.visible_macros(name).map(usage).collect();
            return Err(Diagnostic { notes, ..Diagnostic::error(span, "Invalid macro call") });
        };
        self.resolution.hoists_macros |= !is_declared;
        arguments.iter().for_each(|&argument| self.expression(argument));
        self.entries(&modifiers);
        Ok(Command::Macro { function, arguments, modifiers })
    }

    fn parameter_names(&self, function: ExprId<'s>, kind: ParameterKind) -> Vec<&'s str> {
        let parameters = self.ast.function(function).parameters.iter();
        parameters.filter(|it| it.kind == kind).filter_map(|it| self.ast.name(it.name)).collect()
    }

    fn fit(
        &self,
        function: ExprId<'s>,
        items: &[Item<'s>],
    ) -> Option<(Vec<ExprId<'s>>, Vec<Entry<'s>>)> {
        let count = self.parameter_names(function, ParameterKind::Positional).len();
        let (arguments, rest) = items.split_at_checked(count)?;
        let arguments = arguments.iter().map(|item| item.value()).collect::<Option<_>>()?;
        let (modifiers, known) =
            (self.modifiers(rest)?, self.parameter_names(function, ParameterKind::Modifier));
        let is_unknown =
            |entry: &Entry| matches!(entry, Entry::Named(key, _) if !known.contains(key));
        (!modifiers.iter().any(is_unknown)).then_some((arguments, modifiers))
    }

    fn usage(&self, name: &str, function: ExprId<'s>) -> String {
        let positional = self.parameter_names(function, ParameterKind::Positional).into_iter();
        let modifiers = self.parameter_names(function, ParameterKind::Modifier).into_iter();
        let items = (positional.map(|name| format!(" <{name}>")))
            .chain(modifiers.map(|name| format!(" [{name} <value>]")));
        format!("expected `{name}{}`", items.collect::<String>())
    }
}
