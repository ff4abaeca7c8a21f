//! Declarations and assignments.

use super::place::{Place, Root, Step};
use super::{Here, Lowerer};
use crate::ast::{Infix, Kind, Let, NodeId};
use crate::resolve::Binding;
use koinec_common::{Emit, string};
use koinec_ir::Operand;

impl<'s> Lowerer<'_, 's, '_> {
    pub fn declaration(&mut self, declaration: &Let<'s>, here: Here) {
        let Let { variable, value: node, is_constant, is_exported } = *declaration;
        let (facts, span) = (&self.resolution[variable], here.span);
        if facts.keeps_value() {
            let value = self.owned(node);
            self.declare(variable, value, span);
        } else {
            let lifetime = self.ast[node].end..facts.scope_end;
            let value = self.argument(node, &lifetime);
            self.storage[variable.index()].is_borrowed = !value.is_owned;
            self.declare(variable, value.operand, span);
        }

        self.copy_tag(variable, node, here);
        self.drop_tag_of_text(variable, span);
        if is_exported {
            self.exports.push((variable, self.ast.declarations[variable.index()].text));
        }
        if is_constant && self.resolution.offers_constants && self.is_global(node) {
            let value = self.load(variable, span);
            self.run("offer_constant", [string(&facts.name), value], here);
        }
    }

    /// Whether this is the value of a declaration that is in no block.
    fn is_global(&self, value: NodeId<'s>) -> bool {
        let statements = &self.ast.top_level;
        let first_after = statements.partition_point(|&id| self.ast[id].end < self.ast[value].end);
        statements.get(first_after).is_some_and(
            |&id| matches!(&self.ast[id].kind, Kind::Let(declaration) if declaration.value == value),
        )
    }

    pub fn assignment(
        &mut self,
        id: NodeId<'s>,
        target: NodeId<'s>,
        operator: Option<Infix>,
        value: NodeId<'s>,
    ) {
        let ((root, links), here) = (self.ast.as_chain(target), self.here(id));
        let source = value;
        let value = match operator {
            Some(_) => self.borrowed(value, &self.ast[target].extent()),
            None => self.owned(value),
        };
        let operation = match operator {
            Some(Infix::ADD) => Some("add_to"),
            Some(Infix::Compute(name)) => Some(name),
            _ => None,
        };
        let arguments = self.link_arguments(links, &self.ast[target].extent());
        let mut place = self.root(root);
        if self.resolution.binding(root) == Binding::Extern {
            self.check_extern(&mut place, root, links.is_empty());
        }
        let assign = |this: &mut Self, end| {
            let mut place = this.follow(place, links, arguments, end);
            if let Some(last) = place.steps.last_mut() {
                last.may_grow &= !this.ast.is_arithmetic(source);
            }
            this.by_constness(
                &place,
                |this, name| this.run("constant_changed", [string(name)], place.here),
                |this| {
                    this.assign_to(place.clone(), operation, value, here);
                    Operand::NIL
                },
            );
        };
        if links.iter().any(|link| link.is_optional) {
            self.labelled(here.span, |this, end| assign(this, Some(end)));
        } else {
            assign(self, None);
        }
        if let (Kind::Name(_), Binding::Variable(variable), None) =
            (&self.ast[target].kind, self.resolution.binding(target), operator)
        {
            self.copy_tag(variable, source, here);
        }
    }

    /// A global of the host is a constant, though what it refers to need not be.
    fn check_extern(&mut self, place: &mut Place<'s>, root: NodeId<'s>, is_whole: bool) {
        let Kind::Name(name) = self.ast[root].kind else { return };
        let (here, value) = (place.here, if is_whole { Operand::NIL } else { self.read(place) });
        let is_foreign = self.call("is_foreign", [value], here.span);
        self.when(is_foreign, false, here.span, |this| {
            this.run("constant_changed", [string(name)], here);
        });
    }

    pub fn assign_to(
        &mut self,
        mut place: Place<'s>,
        operation: Option<&str>,
        value: Operand,
        here: Here,
    ) {
        if let Some(last) = place.steps.pop() {
            return self.assign_to_part(&place, last, operation, value, here);
        }
        let value = match (operation, &place.root) {
            (Some("add_to"), &Root::Variable { variable, .. })
                if let Some(pieces) = self.storage[variable.index()].pieces =>
            {
                return self.append(variable, pieces, value, here);
            }
            (Some(name), root) => {
                let old = self.load_root(root, here.span);
                self.run(name, [old, value], here)
            }
            (None, _) => value,
        };
        self.save_root(&place.root, value, here.span);
    }

    fn assign_to_part(
        &mut self,
        container: &Place<'s>,
        last: Step<'s>,
        operation: Option<&str>,
        mut value: Operand,
        here: Here,
    ) {
        if let Some(tag) = last.tag {
            let plain = Step { tag: None, ..last };
            let whole = self.load_root(&container.root, here.span);
            let is_map = self.call("is_map", [whole], here.span);
            return self.if_else(
                is_map,
                here.span,
                |this| this.assign_to_part(container, plain, operation, value.clone(), here),
                |this| {
                    let new = operation.map_or(value.clone(), |name| {
                        this.run(name, [tag.into(), value.clone()], here)
                    });
                    this.tag_function(tag, Some(new), here);
                },
            );
        }
        // A store owns its container by itself. `+=` needs that done before it changes the old part.
        let is_opened = !container.steps.is_empty() || operation == Some("add_to");
        let opened = match is_opened {
            true => self.open(container),
            false => (Vec::new(), self.load_root(&container.root, here.span)),
        };
        if operation == Some("add_to") && last.may_grow {
            let getter = if last.property.is_some() { "addend_property" } else { "addend_item" };
            let old = self.run(getter, [opened.1.clone(), last.key.clone()], last.here);
            value = self.run("add_to_part", [old, value, opened.1.clone()], here);
        } else if let Some(name) = operation {
            let old = self.read_step(opened.1.clone(), &last);
            value = self.run(name, [old, value], here);
        }
        let setter = if last.property.is_some() { "set_property" } else { "set_item" };
        let new = self.run(setter, [opened.1.clone(), last.key, value], last.here);
        if !is_opened || last.property.is_none() {
            self.close(container, opened, new);
        }
    }
}
