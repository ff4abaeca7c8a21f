//! Assigning to names, paths and patterns.

use super::Lowering;
use crate::ast::{Binder, ExprId, ExprKind, Target, Unpacked};
use koinec_common::{Emit, integer, string};
use koinec_ir::{Operand, Span};

/// A name or path whose parts have been evaluated.
pub enum Place<'s> {
    Name(ExprId<'s>),
    Field(Operand, &'s str),
    Item(Operand, Operand),
    /// An item whose index is an integer of the IR.
    ItemAt(Operand, Operand),
}

impl<'s> Lowering<'_, '_, 's> {
    pub(super) fn assign(&mut self, target: &Target<'s>, value: ExprId<'s>, binder: Binder) {
        if let (Target::Sequence(parts, span), ExprKind::Tuple(items) | ExprKind::Array(items)) =
            (target, &self.ast[value].kind)
            && !items.iter().any(|item| item.is_spread)
            && !parts.iter().flatten().any(|part| part.is_rest)
        {
            // A swap needs no tuple.
            let items: Vec<_> = items.iter().map(|item| self.snapshot(item.value)).collect();
            for (index, part) in parts.iter().enumerate() {
                let item = items.get(index).cloned().unwrap_or(Operand::NIL);
                part.iter().for_each(|part| self.unpack_part(part, item.clone(), binder, *span));
            }
            return;
        }
        let value = self.expression(value);
        self.unpack(target, value, binder);
    }

    /// The value, safe from later assignments to the variable that it came from.
    pub(super) fn snapshot(&mut self, id: ExprId<'s>) -> Operand {
        let value = self.expression(id);
        self.slot(value, self.span(id)).into()
    }

    pub(super) fn unpack(&mut self, target: &Target<'s>, value: Operand, binder: Binder) {
        match target {
            Target::Place(id) => {
                let place = self.place(*id);
                self.write_place(place, value, binder, self.span(*id));
            }
            Target::Sequence(parts, span) => {
                let sequence = self.call("sequence_to_unpack", [value], *span);
                // All parts are taken first, as a target may lie in the sequence itself.
                let mut taken = Vec::new();
                for (before, part) in (0..).zip(parts) {
                    let Some(part) = part else { continue };
                    let sequence = sequence.clone();
                    taken.push(match part.is_rest {
                        true => self.call("remaining_items", [sequence, integer(before)], *span),
                        false => self.get(sequence, integer(before + 1), *span),
                    });
                }
                for (part, item) in parts.iter().flatten().zip(taken) {
                    self.unpack_part(part, item, binder, *span);
                }
            }
            Target::Object(parts, span) => self.unpack_object(parts, value, binder, *span),
        }
    }

    fn unpack_object(
        &mut self,
        parts: &[Unpacked<'s>],
        value: Operand,
        binder: Binder,
        span: Span,
    ) {
        let object = self.call("object_to_unpack", [value], span);
        let mut object_and_keys = vec![object.clone()];
        for part in parts {
            let Target::Place(name) = part.target else { continue };
            let key = string(self.ast.name(name).unwrap_or_default());
            let field = match part.is_rest {
                true => self.call("remaining_fields", object_and_keys.clone(), span),
                false => self.get(object.clone(), key.clone(), span),
            };
            object_and_keys.push(key);
            self.unpack_part(part, field, binder, span);
        }
    }

    fn unpack_part(&mut self, part: &Unpacked<'s>, mut value: Operand, binder: Binder, span: Span) {
        if let Some(default) = part.default {
            value = self.unless_null(value, default, span);
        }
        self.unpack(&part.target, value, binder);
    }

    /// `value ?? fallback`
    pub(super) fn unless_null(
        &mut self,
        value: Operand,
        fallback: ExprId<'s>,
        span: Span,
    ) -> Operand {
        let is_null = self.is_nil(value.clone(), span);
        self.short_circuit(value, is_null, true, span, |this| this.expression(fallback))
    }

    /// Evaluates a name or path that is about to change.
    pub(super) fn place(&mut self, id: ExprId<'s>) -> Place<'s> {
        let place = match self.ast[id].kind {
            ExprKind::Member(object, name) => Place::Field(self.expression(object), name),
            ExprKind::Index(object, key) => {
                let container = self.expression(object);
                self.item(container, key)
            }
            _ => return Place::Name(id),
        };
        self.guard_contents(id, self.span(id));
        place
    }

    pub(super) fn item(&mut self, container: Operand, key: ExprId<'s>) -> Place<'s> {
        match self.as_integer(key) {
            Some(index) => Place::ItemAt(container, index),
            None => Place::Item(container, self.expression(key)),
        }
    }

    pub(super) fn read_place(&mut self, place: &Place<'s>, span: Span) -> Operand {
        match place {
            Place::Name(name) => self.read(*name),
            Place::Field(object, name) => self.member(object.clone(), name, span),
            Place::Item(object, key) => self.call("get_item", [object.clone(), key.clone()], span),
            Place::ItemAt(object, index) => {
                self.call("get_item_at", [object.clone(), index.clone()], span)
            }
        }
    }

    pub(super) fn write_place(
        &mut self,
        place: Place<'s>,
        value: Operand,
        binder: Binder,
        span: Span,
    ) {
        match place {
            Place::Name(name) => self.write(name, value, binder),
            Place::Field(object, name) => {
                self.perform("set_field", [object, string(name), value], span);
            }
            Place::Item(object, key) => self.perform("set_item", [object, key, value], span),
            Place::ItemAt(object, index) => {
                self.perform("set_item_at", [object, index, value], span)
            }
        }
    }
}
