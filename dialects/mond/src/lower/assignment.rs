//! Assignments, plain and compound.

use super::Lowerer;
use crate::ast::{Binary, ExprId, ExprKind};
use crate::resolve::Meaning;
use koinec_common::{Emit, float, string};
use koinec_ir::{Operand, Span, Variable};

/// A target whose operands have been evaluated.
#[derive(Clone)]
enum Place {
    Variable(Variable),
    Member { object: Operand, key: Operand },
}

impl Lowerer<'_, '_> {
    pub(super) fn assign(
        &mut self,
        target: ExprId,
        operator: Option<Binary>,
        value: ExprId,
        is_used: bool,
        span: Span,
    ) -> Operand {
        let Some(operator) = operator else {
            let value = self.value(value);
            let place = self.place(target);
            self.put(place, value.clone(), false, span);
            return value;
        };
        let place = self.place(target);
        let (old, right) = (self.load(place.clone(), span), self.value(value));
        let new = self.binary(operator, old, right, span);
        self.put(place.clone(), new, true, span);
        if is_used { self.load(place, span) } else { Operand::NIL }
    }

    /// Gives the old value and the new.
    pub(super) fn step(
        &mut self,
        target: ExprId,
        operator: Binary,
        span: Span,
    ) -> (Operand, Operand) {
        let place = self.place(target);
        let old = self.load(place.clone(), span);
        let new = self.binary(operator, old.clone(), float(1.0), span);
        self.put(place, new.clone(), true, span);
        (old, new)
    }

    fn place(&mut self, target: ExprId) -> Place {
        let span = self.span(target);
        let (object, key) = match (self.meaning(target), self.ast.kind(target)) {
            (Some(Meaning::Variable(variable)), _) => return Place::Variable(variable),
            (_, ExprKind::Name(name)) => (self.library("GLOBAL", span), string(name.as_bytes())),
            (_, ExprKind::Field(object, name)) if self.is_global(*object) => {
                (self.library("GLOBAL", span), string(name))
            }
            (_, ExprKind::Field(object, name)) => (self.value(*object), string(name)),
            (_, ExprKind::Index(object, key)) => (self.value(*object), self.value(*key)),
            _ => unreachable!("other targets have been refused"),
        };
        Place::Member { object, key }
    }

    fn load(&mut self, place: Place, span: Span) -> Operand {
        match place {
            Place::Variable(variable) => self.read(variable, span),
            Place::Member { object, key } => self.call("get_item", [object, key], span),
        }
    }

    /// A field that was just read is hardly ever new, so the code to add one is left out of line.
    fn put(&mut self, place: Place, value: Operand, was_read: bool, span: Span) {
        match place {
            Place::Variable(variable) => self.write(variable, value, span),
            Place::Member { object, key } => {
                let function = match (key.as_string(), was_read) {
                    (Some(_), false) => "set_field",
                    _ => "set_item",
                };
                self.perform(function, [object, key, value], span);
            }
        }
    }
}
