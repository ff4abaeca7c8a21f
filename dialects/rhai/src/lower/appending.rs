//! Strings that grow, and what can be done with one without joining its pieces.

use super::place::{Place, Root};
use super::{Here, Lowerer};
use crate::ast::{Access, Infix, Kind, Link, NodeId};
use crate::resolve::Binding;
use koinec_common::{Emit, integer, string, values};
use koinec_ir::{Operand, Span, Variable};

impl<'s> Lowerer<'_, 's, '_> {
    pub fn append(&mut self, variable: Variable, pieces: Variable, value: Operand, here: Here) {
        let (tail, pieces, span) = (self.local(variable), self.local(pieces), here.span);
        let longer = self.run("add_to", [tail.into(), value], here);
        self.store(tail, longer, span);
        let is_long = self.call("is_long_tail", [tail.into()], span);
        self.when(is_long, true, span, |this| {
            let more = this.call("add_piece", [pieces.into(), tail.into()], span);
            this.store(pieces, more, span);
            this.store(tail, string(""), span);
        });
        self.update_box(variable, span);
    }

    /// The variable and its pieces, if the place is a whole variable that has them.
    pub fn pieces_at(&self, place: &Place<'s>) -> Option<[Variable; 2]> {
        match place.root {
            Root::Variable { variable, .. } if place.steps.is_empty() => {
                Some([variable, self.storage[variable.index()].pieces?])
            }
            _ => None,
        }
    }

    /// A box for a method that takes `this` in pieces.
    pub fn box_pieces(&mut self, parts: [Variable; 2], span: Span) -> Operand {
        let [tail, pieces] = parts.map(|part| Operand::from(self.local(part)));
        let tail = self.call("own", [tail], span);
        self.table(Vec::new(), values([tail, pieces]), span)
    }

    pub fn unbox_pieces(&mut self, this_box: &Operand, parts: [Variable; 2], span: Span) {
        for (key, part) in (1..).zip(parts) {
            let (value, part) = (self.get(this_box.clone(), integer(key), span), self.local(part));
            self.store(part, value, span);
        }
        self.update_box(parts[0], span);
    }

    /// Whether a place that may keep a string in pieces holds a string. None for other places.
    pub fn holds_text(&mut self, place: &Place<'s>) -> Option<Operand> {
        let span = place.here.span;
        if let Some([tail, _]) = self.pieces_at(place) {
            let tail = self.local(tail).into();
            return Some(self.call("is_string", [tail], span));
        }
        let (last, steps) = place.steps.split_last().filter(|(last, _)| last.may_grow)?;
        let mut container = Place::new(place.root.clone(), place.here);
        container.steps = steps.to_vec();
        let container = self.read(&mut container);
        Some(self.call("holds_text", [container, last.key.clone()], span))
    }

    /// For a variable in pieces: a value that is empty if the variable is.
    fn sample(&mut self, name: NodeId<'s>) -> Option<Operand> {
        let (Kind::Name(_) | Kind::This, Binding::Variable(variable)) =
            (&self.ast[name].kind, self.resolution.binding(name))
        else {
            return None;
        };
        let (pieces, here) = (self.storage[variable.index()].pieces?, self.here(name));
        self.check_access(variable, here);
        let parts = [pieces, variable].map(|part| self.local(part).into());
        Some(self.call("sample_of", parts, here.span))
    }

    /// The left side of a comparison with `""`, if that is a variable in pieces.
    pub fn compared_sample(&mut self, operation: NodeId<'s>) -> Option<Operand> {
        match self.ast[operation].kind {
            Kind::Binary(Infix::Compare(_), left, right) if self.ast.string(right) == Some("") => {
                self.sample(left)
            }
            _ => None,
        }
    }

    /// The root of `text.is_empty` or `text.is_empty()`, if that is a variable in pieces.
    pub fn tested_sample(&mut self, root: NodeId<'s>, links: &[Link<'s>]) -> Option<Operand> {
        let [link] = links else { return None };
        match &link.access {
            Access::Property("is_empty") => self.sample(root),
            Access::Method("is_empty", args) if args.is_empty() && !self.runs_script(link) => {
                self.sample(root)
            }
            _ => None,
        }
    }
}
