//! Chains of indices, properties and method calls.

use super::Lowerer;
use super::place::{Place, Root, Step};
use super::value::{Argument, Origin, Value};
use crate::ast::{Access, Link, NodeId};
use crate::library;
use koinec_common::{Emit, string};
use koinec_ir::{Label, Operand};
use std::ops::Range;

impl<'s> Lowerer<'_, 's, '_> {
    /// Also for a lone name.
    pub fn chain(&mut self, id: NodeId<'s>) -> Value {
        let (root, links) = self.ast.as_chain(id);
        let arguments = self.link_arguments(links, &self.ast[id].extent());
        let place = match self.tested_sample(root, links) {
            Some(sample) => Place::new(Root::Temporary(sample), self.here(root)),
            None => self.root(root),
        };
        let span = place.here.span;
        let lock = match place.root {
            Root::Variable { variable, .. }
                if self.resolution[variable].is_lockable
                    && links.iter().any(|link| self.runs_script(link)) =>
            {
                self.state(variable)
            }
            _ => None,
        };
        lock.iter().for_each(|state| self.perform("lock", [state.clone()], span));

        let value = if links.iter().any(|link| link.is_optional) {
            let (result, mut origin) = (self.slot(Operand::NIL, span), Origin::Fresh);
            self.labelled(span, |this, end| {
                let mut place = this.follow(place, links, arguments, Some(end));
                let value = this.value_at(&mut place);
                this.store(result, value.operand, span);
                origin = value.origin;
            });
            Value { operand: result.into(), origin }
        } else {
            let mut place = self.follow(place, links, arguments, None);
            self.value_at(&mut place)
        };
        lock.into_iter().for_each(|state| self.perform("unlock", [state], span));
        value
    }

    pub fn runs_script(&self, link: &Link) -> bool {
        match link.access {
            Access::Method("curry" | "is_shared" | "type_of", _) => false,
            Access::Method(name, ref args) => self.survey.method(name, args.len()).runs_script(),
            _ => false,
        }
    }

    /// They all run before the root does.
    pub fn link_arguments(
        &mut self,
        links: &[Link<'s>],
        code: &Range<usize>,
    ) -> Vec<Vec<Argument>> {
        let mut of_link = |link: &Link<'s>| {
            link.access.operands().iter().map(|&node| self.argument(node, code)).collect()
        };
        links.iter().map(&mut of_link).collect()
    }

    /// Gives the place that the links lead to. An optional link that meets `()` leaves `end`.
    pub fn follow(
        &mut self,
        mut place: Place<'s>,
        links: &[Link<'s>],
        arguments: Vec<Vec<Argument>>,
        end: Option<Label>,
    ) -> Place<'s> {
        for (link, args) in links.iter().zip(arguments) {
            let here = self.position(link.at);
            if let Some(end) = end.filter(|_| link.is_optional) {
                let value = self.read(&mut place);
                let is_unit = self.is_nil(value, here.span);
                self.leave_if(is_unit, true, end, here.span);
            }
            match link.access {
                Access::Index(_) => {
                    place.steps.push(Step {
                        key: args[0].operand.clone(),
                        property: None,
                        tag: None,
                        may_grow: true,
                        here,
                    });
                }
                Access::Property(name) => {
                    let tag = if name == "tag" { self.tag_at(&place) } else { None };
                    let (key, may_grow) = (string(name), !library::has_getter(name));
                    place.steps.push(Step { key, property: Some(name), tag, may_grow, here });
                }
                Access::Method(name, _) => {
                    let result = self.method_call(&mut place, name, &args, here);
                    place = Place::new(Root::Temporary(result), here);
                }
            }
        }
        place
    }
}
