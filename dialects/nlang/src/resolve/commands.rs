//! Reads the items of a command as a macro call, a built-in command or a method call.

use super::Resolver;
use super::expressions::Usage;
use crate::ast::{BinaryOp, Binder, Element, Entry, ExprId, Item};
use crate::syntax::SYNTAX;
use koinec_common::{MAX_REPORTED, suggestion};
use koinec_ir::{Diagnostic, Span};

pub enum Command<'s> {
    Macro {
        function: ExprId<'s>,
        arguments: Vec<ExprId<'s>>,
        modifiers: Vec<Entry<'s>>,
    },
    Method {
        name: &'s str,
        arguments: Vec<Element<'s>>,
    },
    /// `add`, `sub`, `mul` and `div`
    Update {
        op: BinaryOp,
        target: ExprId<'s>,
        value: ExprId<'s>,
    },
    Insert {
        value: ExprId<'s>,
        array: ExprId<'s>,
        index: ExprId<'s>,
    },
    Remove(ExprId<'s>),
    RemoveFrom {
        value: ExprId<'s>,
        container: ExprId<'s>,
    },
    Character {
        actor: ExprId<'s>,
        name: Option<ExprId<'s>>,
    },
    /// `image`, `char`, `show` and `hide`
    Stage {
        actor: ExprId<'s>,
        source: Option<ExprId<'s>>,
        modifiers: Vec<Entry<'s>>,
    },
}

/// The built-in commands, with how each is written.
const FORMS: &[(&str, &str)] = &[
    ("add", "`add <value> to <variable>`"),
    ("sub", "`sub <value> from <variable>`"),
    ("mul", "`mul <variable> by <value>`"),
    ("div", "`div <variable> by <value>`"),
    ("insert", "`insert <value> to <array> at <index>`"),
    ("remove", "`remove <value> from <array or object>`, or `remove` and a member or element"),
    ("character", "`character <name> \"<displayed name>\"`"),
    ("image", "`image <name> \"<file>\"`, then any pairs of modifier and value"),
    ("char", "`char <character> \"<file>\"`"),
    ("show", "`show <character>`, then any pairs of modifier and value"),
    ("hide", "`hide <character>`, then any pairs of modifier and value"),
];

impl<'s> Resolver<'_, '_, 's> {
    pub(super) fn command(&mut self, head: ExprId<'s>, items: &[Item<'s>], span: Span) {
        let Some(name) = self.ast.name(head) else { return };
        let command = if self.sees_macro(name) {
            self.macro_call(name, items, span)
        } else if let Some((_, form)) = FORMS.iter().find(|(known, _)| *known == name) {
            // A variable of the same name may hide the command.
            self.read(head, name);
            (self.built_in(name, items))
                .inspect(|command| self.walk_built_in(name, command, span))
                .ok_or_else(|| Diagnostic::error(span, format!("expected {form}")))
        } else {
            self.method_command(head, items).ok_or_else(|| self.unknown_command(head, name))
        };
        match command {
            Ok(command) => _ = self.resolution.commands.insert(head.index(), command),
            Err(problem) => self.errors.push(problem),
        }
    }

    /// The item as a bare word.
    fn word(&self, item: Item<'s>) -> Option<&'s str> {
        if let Item::Word(word) = item { Some(word.text) } else { self.ast.name(item.value()?) }
    }

    /// The items as pairs of name and value, and spreads.
    pub(super) fn modifiers(&self, items: &[Item<'s>]) -> Option<Vec<Entry<'s>>> {
        let (mut items, mut entries) = (items.iter(), Vec::new());
        while let Some(&item) = items.next() {
            entries.push(match item {
                Item::Element(Element { value, is_spread: true }) => Entry::Spread(value),
                _ => Entry::Named(self.word(item)?, items.next()?.value()?),
            });
        }
        Some(entries)
    }

    fn built_in(&self, name: &str, items: &[Item<'s>]) -> Option<Command<'s>> {
        let is = |item: Item<'s>, word| self.word(item) == Some(word);
        let named = |item: Item<'s>| item.value().filter(|&id| self.ast.name(id).is_some());
        let place = |item: Item<'s>| item.value().filter(|&id| self.ast.is_place(id));
        let update = |op, target, value: Item<'s>| {
            Some(Command::Update { op, target: place(target)?, value: value.value()? })
        };
        let stage = |actor, source, modifiers| {
            Some(Command::Stage { actor, source, modifiers: self.modifiers(modifiers)? })
        };
        match (name, items) {
            ("add", &[value, to, target]) if is(to, "to") => update(BinaryOp::Add, target, value),
            ("sub", &[value, from, target]) if is(from, "from") => {
                update(BinaryOp::Subtract, target, value)
            }
            ("mul", &[target, by, value]) if is(by, "by") => {
                update(BinaryOp::Multiply, target, value)
            }
            ("div", &[target, by, value]) if is(by, "by") => {
                update(BinaryOp::Divide, target, value)
            }
            ("insert", &[value, to, array, at, index]) if is(to, "to") && is(at, "at") => {
                let (value, array, index) = (value.value()?, array.value()?, index.value()?);
                Some(Command::Insert { value, array, index })
            }
            ("remove", &[path]) if named(path).is_none() => place(path).map(Command::Remove),
            ("remove", &[value, from, container]) if is(from, "from") => {
                Some(Command::RemoveFrom { value: value.value()?, container: container.value()? })
            }
            ("character", &[actor]) => {
                Some(Command::Character { actor: named(actor)?, name: None })
            }
            ("character", &[actor, name]) => {
                Some(Command::Character { actor: named(actor)?, name: Some(name.value()?) })
            }
            ("image", [actor, source, rest @ ..]) => {
                stage(named(*actor)?, Some(source.value()?), rest)
            }
            ("char", &[actor, source]) => stage(actor.value()?, Some(source.value()?), &[]),
            ("show" | "hide", [actor, rest @ ..]) => stage(actor.value()?, None, rest),
            _ => None,
        }
    }

    fn walk_built_in(&mut self, verb: &str, command: &Command<'s>, span: Span) {
        match *command {
            Command::Update { target, value, .. } => {
                self.expression(value);
                self.reassign(target);
            }
            Command::Insert { value, array, index } => {
                [value, array, index].into_iter().for_each(|part| self.expression(part));
                self.note_change(array);
            }
            Command::Remove(path) => self.reassign(path),
            Command::RemoveFrom { value, container } => {
                [value, container].into_iter().for_each(|part| self.expression(part));
                self.note_change(container);
            }
            Command::Character { actor, name } => {
                self.require_story("`character`", span);
                name.into_iter().for_each(|name| self.expression(name));
                self.reassign(actor);
            }
            Command::Stage { actor, source, ref modifiers } => {
                self.require_story(&format!("`{verb}`"), span);
                if verb == "image" {
                    self.reassign(actor)
                } else {
                    self.expression(actor)
                }
                source.into_iter().for_each(|source| self.expression(source));
                self.entries(modifiers);
            }
            Command::Macro { .. } | Command::Method { .. } => {}
        }
    }

    /// A name or path that is read, and then changed.
    fn reassign(&mut self, place: ExprId<'s>) {
        self.expression(place);
        match self.ast.name(place) {
            Some(name) => self.assign(place, name, Binder::Set),
            None => self.note_change(place),
        }
    }

    fn method_command(&mut self, head: ExprId<'s>, items: &[Item<'s>]) -> Option<Command<'s>> {
        let (&method, rest) = items.split_first()?;
        let name = self.word(method)?;
        let element = |item: &Item<'s>| if let Item::Element(it) = *item { Some(it) } else { None };
        let arguments: Vec<_> = rest.iter().map(element).collect::<Option<_>>()?;
        self.operand(head, Usage::Method(name));
        self.method_call(head, name, &arguments);
        self.receivers_of_commands.push(head);
        Some(Command::Method { name, arguments })
    }

    fn similar_command(&self, name: &str) -> Option<String> {
        let known = FORMS.iter().map(|&(verb, _)| verb).chain(self.macros.keys().copied());
        match self.macros.contains_key(name) {
            true => Some("a macro must be declared above the line that calls it".to_owned()),
            false if self.errors.is_swamped() => None,
            false => {
                SYNTAX.habit(name).or_else(|| suggestion(name, known.chain(SYNTAX.keywords())))
            }
        }
    }

    /// A misspelled command with a name after it reads as a method call, on a variable never set.
    pub(super) fn warn_of_unset_receivers(&mut self) {
        let heads = self.receivers_of_commands.iter().copied();
        let unset = heads.filter(|&head| self.resolution.is_unset(head)).take(MAX_REPORTED);
        let warnings = unset.map(|head| {
            let name = self.ast.name(head).unwrap_or_default();
            let message = format!("`{name}` is not a command, and is never set");
            let notes = self.similar_command(name).into_iter().collect();
            Diagnostic { notes, ..Diagnostic::warning(self.span(head), message) }
        });
        let warnings: Vec<_> = warnings.collect();
        self.resolution.warnings.extend(warnings);
    }

    fn unknown_command(&self, head: ExprId<'s>, name: &str) -> Diagnostic {
        let note = self.similar_command(name).unwrap_or_else(|| {
            format!("dialogue is written `{name}: \"...\"`, and a function call `{name}(...)`")
        });
        Diagnostic::error(self.span(head), format!("unknown command `{name}`")).with_note(note)
    }
}
