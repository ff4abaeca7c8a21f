//! The tags of values.
//!
//! A value has no room for one, so a variable that may get a tag has a second variable for it. The tag
//! follows the value from one variable to another, and the script ends if it would go anywhere else.

use super::place::{Place, Root};
use super::{Here, Lowerer};
use crate::ast::{Kind, NodeId};
use crate::resolve::Binding;
use koinec_common::{Emit, integer};
use koinec_ir::{LocalId, Operand, Span, Variable};

impl<'s> Lowerer<'_, 's, '_> {
    fn tag_of_variable(&mut self, variable: Variable) -> Option<LocalId> {
        self.storage[variable.index()].tag.map(|tag| self.local(tag))
    }

    /// What holds the tag of a place, if that is a variable which may have one.
    pub fn tag_at(&mut self, place: &Place<'s>) -> Option<LocalId> {
        match place.root {
            Root::Variable { variable, .. } if place.steps.is_empty() => {
                self.tag_of_variable(variable)
            }
            _ => None,
        }
    }

    pub fn tag_of_node(&mut self, id: NodeId<'s>) -> Option<LocalId> {
        match (&self.ast[id].kind, self.resolution.binding(id)) {
            (Kind::Name(_), Binding::Variable(variable)) => self.tag_of_variable(variable),
            _ => None,
        }
    }

    pub fn declare_tag(&mut self, variable: Variable, span: Span) {
        let facts = &self.resolution[variable];
        if self.survey.tagged_names.contains(facts.name.as_str()) && !facts.is_exposed {
            self.storage[variable.index()].tag = Some(self.hidden("tag", integer(0), span));
        }
    }

    /// For a variable that has got the value of this node.
    pub fn copy_tag(&mut self, variable: Variable, value: NodeId<'s>, here: Here) {
        match (self.tag_of_variable(variable), self.tag_of_node(value)) {
            (Some(target), source) => {
                self.store(target, source.map_or(integer(0), Operand::from), here.span)
            }
            (None, source) => self.check_untagged(source, here),
        }
    }

    /// In the engine, `let` interns a string, which loses its tag.
    pub fn drop_tag_of_text(&mut self, variable: Variable, span: Span) {
        let Some(tag) = self.tag_of_variable(variable) else { return };
        let value = self.load(variable, span);
        let is_text = self.call("is_string", [value], span);
        self.when(is_text, true, span, |this| this.store(tag, integer(0), span));
    }

    pub fn check_untagged(&mut self, tag: Option<LocalId>, here: Here) {
        if let Some(tag) = tag {
            self.run("check_untagged", [tag.into()], here);
        }
    }

    /// A call of the built-in `tag` or `set_tag`, on a variable with this tag.
    pub fn tag_function(&mut self, tag: LocalId, new: Option<Operand>, here: Here) -> Operand {
        let Some(new) = new else { return self.slot(tag.into(), here.span).into() };
        let checked = self.run("checked_tag", [new], here);
        self.store(tag, checked, here.span);
        Operand::NIL
    }
}
