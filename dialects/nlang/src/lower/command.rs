//! Commands, dialogue and scenes.

use super::Lowering;
use super::assignment::Place;
use crate::ast::{BinaryOp, Binder, Block, Entry, ExprId, Word};
use crate::resolve::{BodyKind, Command};
use koinec_common::{Emit, boolean, string, values};
use koinec_ir::{Function, Operand, Span};

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn command(&mut self, head: ExprId<'s>, span: Span) {
        let command = &self.resolution.commands[&head.index()];
        let verb = self.ast.name(head).unwrap_or_default();
        if !matches!(command, Command::Macro { .. } | Command::Method { .. })
            && !self.resolution.is_unset(head)
        {
            let variable = self.read(head);
            self.perform("check_command", [variable, string(verb)], span);
        }
        match *command {
            Command::Macro { function, ref arguments, ref modifiers } => {
                self.macro_call(function, arguments, modifiers, span);
            }
            Command::Method { name, ref arguments } => {
                if self.call_builtin_method(head, name, arguments, span).is_none() {
                    let receiver = self.read(head);
                    self.method_call(receiver, head, name, arguments, span);
                }
            }
            Command::Update { op, target, value } => self.update(op, target, value, span),
            Command::Insert { value, array, index } => {
                let [value, items, index] = [value, array, index].map(|id| self.expression(id));
                self.guard_contents(array, span);
                self.perform("insert_into", [items, index, value], span);
            }
            Command::Remove(path) => match self.place(path) {
                Place::Field(object, key) => {
                    self.perform("remove_item", [object, string(key)], span)
                }
                Place::Item(object, key) => self.perform("remove_item", [object, key], span),
                Place::ItemAt(object, index) => {
                    let index = self.as_number(index, span);
                    self.perform("remove_item", [object, index], span);
                }
                Place::Name(_) => unreachable!("the resolver takes only a path"),
            },
            Command::RemoveFrom { value, container } => {
                let bare_name = self.ast.name(value).map_or(Operand::NIL, string);
                let [value, members] = [value, container].map(|id| self.expression(id));
                self.guard_contents(container, span);
                self.perform("remove_from", [members, value, bare_name], span);
            }
            Command::Character { actor, name } => {
                let name = name.map(|name| self.snapshot(name));
                let actor = self.cast(actor, span);
                name.into_iter()
                    .for_each(|name| self.perform("name_actor", [actor.clone(), name], span));
            }
            Command::Stage { actor, source, ref modifiers } => {
                let existing = (verb != "image").then(|| self.expression(actor));
                let source = source.map_or(Operand::NIL, |source| self.snapshot(source));
                let modifiers = self.object(modifiers, span);
                let actor = existing.unwrap_or_else(|| self.cast(actor, span));
                self.perform("stage", [string(verb), actor, source, modifiers], span);
            }
        }
    }

    fn update(&mut self, op: BinaryOp, target: ExprId<'s>, value: ExprId<'s>, span: Span) {
        let is_value_first = matches!(op, BinaryOp::Add | BinaryOp::Subtract);
        let early = is_value_first.then(|| self.expression(value));
        let place = self.place(target);
        let current = self.read_place(&place, span);
        let value = early.unwrap_or_else(|| self.expression(value));
        if op != BinaryOp::Add {
            let result = self.operate(op, current, value, span);
            return self.write_place(place, result, Binder::Set, span);
        }
        if matches!(place, Place::Name(_)) {
            self.guard_contents(target, span);
        }
        let is_appended = self.call("try_append", [current.clone(), value.clone()], span);
        self.when(is_appended, false, span, |this| {
            let sum = this.operate(op, current, value, span);
            this.write_place(place, sum, Binder::Set, span);
        });
    }

    /// Makes a name hold an actor.
    fn cast(&mut self, name: ExprId<'s>, span: Span) -> Operand {
        let (held, id) = (self.read(name), string(self.ast.name(name).unwrap_or_default()));
        let actor = self.call("actor_for", [held, id], span);
        self.write(name, actor.clone(), Binder::Set);
        actor
    }

    pub(super) fn say(&mut self, speaker: Option<ExprId<'s>>, lines: &[ExprId<'s>]) {
        let who = self.optional(speaker);
        for &line in lines {
            let text = self.expression(line);
            self.perform("say", [who.clone(), text], self.span(speaker.unwrap_or(line)));
        }
    }

    pub(super) fn scene(
        &mut self,
        name: Word,
        modifiers: &[Entry<'s>],
        body: &Block<'s>,
        span: Span,
    ) {
        let modifiers = self.object(modifiers, span);
        self.perform("enter_scene", [string(name.text), modifiers], span);
        self.set_in_scene(true, span);
        // A story in one function would take rustc far longer.
        let header = Function { name: Some(name.text.to_owned()), span, ..Function::default() };
        let closure = self.in_body(BodyKind::Story, header, |this| {
            this.hoist_macros(body);
            this.block(body);
        });
        let closure = self.compute(closure, span);
        let [] = self.call_value(closure, values([]), span);
        self.set_in_scene(false, span);
        self.drop_scene_variables(span.start, span);
    }

    fn set_in_scene(&mut self, is_in_scene: bool, span: Span) {
        self.is_in_scene = is_in_scene;
        if let Some(flag) = self.resolution.is_in_scene {
            self.put(flag, boolean(is_in_scene), span);
        }
    }
}
