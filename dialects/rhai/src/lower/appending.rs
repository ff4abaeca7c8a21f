//! Strings that grow, and what can be done with one without joining its pieces.

use super::place::{Place, Root};
use super::{Here, Lowerer};
use crate::ast::{Access, Infix, Kind, Link, NodeId};
use crate::resolve::Binding;
use koinec_common::{Emit, string};
use koinec_ir::{Operand, Variable};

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
    }

    /// Whether a place that may keep a string in pieces holds a string. None for other places.
    pub fn holds_text(&mut self, place: &Place<'s>) -> Option<Operand> {
        let span = place.here.span;
        match (place.steps.split_last(), &place.root) {
            (Some((last, steps)), root) if last.may_grow => {
                let mut container = Place::new(root.clone(), place.here);
                container.steps = steps.to_vec();
                let container = self.read(&mut container);
                Some(self.call("holds_text", [container, last.key.clone()], span))
            }
            (None, &Root::Variable { variable, .. }) => {
                self.storage[variable.index()].pieces?;
                let tail = self.local(variable).into();
                Some(self.call("is_string", [tail], span))
            }
            _ => None,
        }
    }

    /// For a variable in pieces: a value that is empty if the variable is.
    fn sample(&mut self, name: NodeId<'s>) -> Option<Operand> {
        let (Kind::Name(_), Binding::Variable(variable)) =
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
