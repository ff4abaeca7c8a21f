//! Strings, arrays and objects.

use super::Lowering;
use crate::ast::{Element, Entry, Part, Style};
use crate::builtins::{Builtin, Member};
use koinec_common::{Emit, float, integer, string, values};
use koinec_ir::{Operand, Span};

/// The key under which an object keeps the order of its keys. See `library/objects.lua`.
const LAYOUT_KEY: &[u8] = b"\xfflayout";

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn text(&mut self, parts: &[Part<'s>], span: Span) -> Operand {
        let texts = parts.iter().map(|part| self.text_part(part, span)).collect();
        self.concat(texts, span)
    }

    fn text_part(&mut self, part: &Part<'s>, span: Span) -> Operand {
        let piece = &self.ast.pieces[part.piece];
        let text = match part.interpolated {
            None => string(&piece.characters),
            Some(value) => {
                let value = self.expression(value);
                self.call("text_of", [value], span)
            }
        };
        if !piece.is_styled() {
            return text;
        }
        let style = self.style(&piece.style, span);
        if piece.is_pause {
            self.call("pause", [style], span)
        } else {
            self.call("styled", [text, style], span)
        }
    }

    fn style(&mut self, style: &Style, span: Span) -> Operand {
        let entries = style.iter().map(|(name, value)| (string(name), value.clone().into()));
        self.table(entries.collect(), values([]), span)
    }

    pub(super) fn array(&mut self, elements: &[Element<'s>], span: Span) -> Operand {
        let leading = elements.iter().take_while(|element| !element.is_spread);
        let items: Vec<_> = leading.map(|element| self.expression(element.value)).collect();
        let count = items.len();
        let array = self.table(vec![(integer(0), float(count as f64))], values(items), span);
        for &Element { value, is_spread } in &elements[count..] {
            let (item, span) = (self.expression(value), self.span(value));
            self.perform(
                if is_spread { "append_all" } else { "append" },
                [array.clone(), item],
                span,
            );
        }
        array
    }

    pub(super) fn object(&mut self, entries: &[Entry<'s>], span: Span) -> Operand {
        let leading = self.ast.leading_fields(entries).into_iter();
        let fields: Vec<_> = leading.map(|(key, value)| (key, self.expression(value))).collect();
        let others = &entries[fields.len()..];
        let object = self.new_object(fields, span);
        for &entry in others {
            match entry {
                Entry::Named(key, value) => {
                    let value = self.expression(value);
                    self.perform("put", [object.clone(), string(key), value], span);
                }
                Entry::Computed(key, value) => {
                    let arguments = [object.clone(), self.expression(key), self.expression(value)];
                    self.perform("put_computed", arguments, self.span(key));
                }
                Entry::Spread(source) => {
                    let arguments = [object.clone(), self.expression(source)];
                    self.perform("put_all", arguments, self.span(source));
                }
            }
        }
        object
    }

    fn new_object(&mut self, fields: Vec<(&str, Operand)>, span: Span) -> Operand {
        let keys: Vec<_> = fields.iter().map(|&(key, _)| key.to_owned()).collect();
        let layout = match self.resolution.layouts.get(&keys) {
            Some(&shared) => self.held_in(shared),
            None => self.new_layout(&keys, span),
        };
        let fields = fields.into_iter().map(|(key, value)| (string(key), value));
        let entries = [(string(LAYOUT_KEY), layout)].into_iter().chain(fields).collect();
        self.table(entries, values([]), span)
    }

    pub(super) fn new_layout(&mut self, keys: &[String], span: Span) -> Operand {
        let places = keys.iter().zip(1..).map(|(key, place)| (string(key), integer(place)));
        let entries = places.chain([(integer(0), integer(keys.len() as i64))]).collect();
        self.table(entries, values(keys.iter().map(string).collect::<Vec<_>>()), span)
    }

    pub(super) fn builtin_value(&mut self, builtin: &Builtin, span: Span) -> Operand {
        let members = builtin.members.iter();
        let fields = members.map(|&(name, it)| (name, self.builtin_member(it, span))).collect();
        let object = self.new_object(fields, span);
        let Some(function) = builtin.function else { return object };
        let function = self.library(function, span);
        self.call("with_members", [function, object], span)
    }

    pub(super) fn builtin_member(&mut self, member: Member, span: Span) -> Operand {
        match member {
            Member::Number(number) => float(number),
            Member::Function(definition) => self.library(definition, span),
            Member::Choose => self.library("choose_as_value", span),
        }
    }
}
