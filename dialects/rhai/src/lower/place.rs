//! Places: a variable or another value, and the steps into it.

use super::value::{Origin, Value};
use super::{Here, Lowerer};
use crate::ast::{Kind, NodeId};
use crate::library;
use crate::resolve::Binding;
use koinec_common::{Emit, integer, string};
use koinec_ir::{LocalId, Operand, Span, Variable};

#[derive(Clone)]
pub struct Place<'s> {
    pub root: Root<'s>,
    pub steps: Vec<Step<'s>>,
    pub here: Here,
    /// What has been read so far, and through how many steps.
    seen: Option<(Operand, usize)>,
}

#[derive(Clone)]
pub enum Root<'s> {
    Variable {
        variable: Variable,
        node: NodeId<'s>,
    },
    /// An entry of a scope, with its name. Only the entry knows whether it is constant.
    Found(Operand, &'s str),
    Constant(Operand, &'s str),
    /// An owned value.
    Temporary(Operand),
}

#[derive(Clone)]
pub struct Step<'s> {
    pub key: Operand,
    pub property: Option<&'s str>,
    /// For the property `tag` of a variable that has one.
    pub tag: Option<LocalId>,
    /// Whether `+=` may keep a string here in pieces.
    pub may_grow: bool,
    pub here: Here,
}

impl<'s> Place<'s> {
    pub fn new(root: Root<'s>, here: Here) -> Self {
        Place { root, steps: Vec::new(), here, seen: None }
    }
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn root(&mut self, node: NodeId<'s>) -> Place<'s> {
        let here = self.here(node);
        let name = match self.ast[node].kind {
            Kind::Name(name) => name,
            Kind::This => "this",
            Kind::Qualified(ref namespaces, name) => {
                let value = self.qualified_variable(node, namespaces, name);
                return Place::new(Root::Constant(value, name), here);
            }
            _ => return Place::new(Root::Temporary(self.owned(node)), here),
        };
        let root = match self.resolution.binding(node) {
            Binding::Variable(variable) => {
                self.check_access(variable, here);
                match self.resolution[variable].is_constant {
                    true => Root::Constant(self.load(variable, here.span), name),
                    false => Root::Variable { variable, node },
                }
            }
            Binding::InScope(holder) => {
                let scope = self.local(holder).into();
                Root::Found(self.run("find_variable", [scope, string(name)], here), name)
            }
            Binding::Function => Root::Constant(self.run("pointer_to", [string(name)], here), name),
            Binding::Extern => Root::Temporary(self.call("read_extern", [string(name)], here.span)),
            Binding::Unknown => {
                self.note_unknown(name, here);
                Root::Temporary(self.run("no_variable", [string(name)], here))
            }
        };
        Place::new(root, here)
    }

    pub fn load_root(&mut self, root: &Root<'s>, span: Span) -> Operand {
        match root {
            Root::Variable { variable, .. } => self.load(*variable, span),
            Root::Found(entry, _) => {
                let cell = self.get(entry.clone(), string("cell"), span);
                self.get(cell, integer(1), span)
            }
            Root::Constant(value, _) | Root::Temporary(value) => value.clone(),
        }
    }

    pub fn save_root(&mut self, root: &Root<'s>, value: Operand, span: Span) {
        match root {
            Root::Variable { variable, .. } if self.is_owned_this(*variable) => {}
            Root::Variable { variable, .. } => self.save(*variable, value, span),
            Root::Found(entry, _) => {
                let cell = self.get(entry.clone(), string("cell"), span);
                self.set(cell, integer(1), value, span);
            }
            Root::Constant(..) | Root::Temporary(_) => {}
        }
    }

    /// Reads each step only once, so the first read must not be in a branch that a later one is not.
    pub fn read(&mut self, place: &mut Place<'s>) -> Operand {
        let seen = place.seen.take();
        let (mut value, done) =
            seen.unwrap_or_else(|| (self.load_root(&place.root, place.here.span), 0));
        for step in &place.steps[done..] {
            value = self.read_step(value, step);
        }
        place.seen = Some((value.clone(), place.steps.len()));
        value
    }

    pub fn read_step(&mut self, container: Operand, step: &Step) -> Operand {
        let (key, here) = (step.key.clone(), step.here);
        match step.property {
            None => self.run("get_item", [container, key], here),
            Some(_) if let Some(tag) = step.tag => {
                self.call("tag_or_entry", [container, tag.into()], here.span)
            }
            Some("len") => self.run("len_getter", [container], here),
            Some(name) if library::has_getter(name) => {
                let getter = self.library(&format!("{name}_getter"), here.span);
                self.run("get_property_or", [container, key, getter], here)
            }
            Some(_) => self.run("get_property", [container, key], here),
        }
    }

    pub fn value_at(&mut self, place: &mut Place<'s>) -> Value {
        if let Root::Variable { node, .. } = place.root
            && self.resolution.leaves_variables(node)
        {
            let tag = self.tag_at(place);
            self.check_untagged(tag, place.here);
        }
        let operand = self.read(place);
        let origin = match place.root {
            Root::Variable { variable, node } => Origin::Variable {
                variable,
                read_at: self.ast[node].start,
                is_move: self.resolution.is_move(node)
                    && !self.storage[variable.index()].is_borrowed,
            },
            Root::Found(..) => {
                self.share(&operand, place.here.span);
                Origin::Fresh
            }
            Root::Temporary(_) if place.steps.is_empty() => Origin::Fresh,
            Root::Constant(..) | Root::Temporary(_) => Origin::Steady,
        };
        Value { operand, origin }
    }

    /// Makes the value at a place, and all that it is in, ready to be changed. Gives the containers,
    /// the outermost first, and that value.
    pub fn open(&mut self, place: &Place<'s>) -> (Vec<Operand>, Operand) {
        let span = place.here.span;
        let mut value = self.load_root(&place.root, span);
        if !matches!(place.root, Root::Variable { variable, .. } if self.is_owned_this(variable)) {
            value = self.call("own", [value], span);
            self.save_root(&place.root, value.clone(), span);
        }
        let mut containers = Vec::new();
        for step in &place.steps {
            containers.push(value.clone());
            value = match step.property {
                None => self.run("own_item", [value, step.key.clone()], step.here),
                Some(name) if library::has_getter(name) => {
                    let part = self.read_step(value.clone(), step);
                    let part = self.call("own", [part], span);
                    self.run("put_back", [value, step.key.clone(), part.clone()], step.here);
                    part
                }
                Some(_) => self.run("own_property", [value, step.key.clone()], step.here),
            };
        }
        (containers, value)
    }

    /// Gives an opened place its new value. A table that was changed in place is there already.
    pub fn close(&mut self, place: &Place<'s>, opened: (Vec<Operand>, Operand), mut new: Operand) {
        let ((containers, old), span) = (opened, place.here.span);
        if containers.is_empty() {
            return self.save_root(&place.root, new, span);
        }
        let is_there = self.call("is_same_table", [old, new.clone()], span);
        self.when(is_there, false, span, |this| {
            for (step, container) in place.steps.iter().zip(containers).rev() {
                new = this.run("put_back", [container, step.key.clone(), new], step.here);
            }
            if place.steps[0].property.is_none() {
                this.save_root(&place.root, new, span);
            }
        });
    }

    /// Runs `on_constant` with the name of the root if that is constant, and else `on_variable`.
    pub fn by_constness(
        &mut self,
        place: &Place<'s>,
        on_constant: impl FnOnce(&mut Self, &'s str) -> Operand,
        on_variable: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        match place.root {
            Root::Constant(_, name) => on_constant(self, name),
            Root::Found(ref entry, name) => {
                let is_constant = self.get(entry.clone(), string("is_constant"), place.here.span);
                self.choose(
                    is_constant,
                    place.here.span,
                    |this| on_constant(this, name),
                    on_variable,
                )
            }
            _ => on_variable(self),
        }
    }
}
