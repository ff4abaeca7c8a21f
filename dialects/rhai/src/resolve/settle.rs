//! Draws conclusions from the notes of the walk.

use super::walk::{Context, Walker};
use super::{Resolution, This};
use crate::library::Style;
use koinec_ir::Variable;
use std::collections::HashMap;

pub struct Notes<'a> {
    pub variables: Vec<VariableNotes>,
    /// For each function, then the top level, then [`Notes::any_pointer`].
    pub functions: Vec<FunctionNotes>,
    pub changes: Vec<Change<'a>>,
    /// What is called from a `try` whose `catch` has a variable.
    pub reported: Vec<usize>,
    /// The first position at which a function may run.
    pub first_call: usize,
}

#[derive(Default)]
pub struct VariableNotes {
    pub declared_in: Context,
    pub is_loop_variable: bool,
    pub mentions: usize,
    /// The index and position of the node that mentions it last, if that keeps its value.
    pub last_use: Option<(usize, usize)>,
    /// The same for each argument as in `x = f(x)`.
    pub handed_over: Vec<(usize, usize)>,
}

#[derive(Clone, Default)]
pub struct FunctionNotes {
    pub this: Treatment,
    pub callees: Vec<usize>,
}

/// What code may do to a value.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Treatment {
    pub is_used: bool,
    pub may_be_shared: bool,
    is_changed: bool,
    is_replaced: bool,
}

/// Something that is done to the place that starts with a variable or another root.
pub struct Change<'a> {
    pub variable: Option<Variable>,
    pub at: usize,
    pub may_be_constant: bool,
    /// None if the place is the root itself.
    pub first_step_is_index: Option<bool>,
    pub effect: Effect<'a>,
}

pub enum Effect<'a> {
    None,
    Write {
        replaces: bool,
    },
    /// It may become the `this` of a pointer.
    Pointer,
    Method(&'a str, usize),
}

impl Notes<'_> {
    pub fn new(functions: usize) -> Self {
        Notes {
            variables: Vec::new(),
            functions: vec![FunctionNotes::default(); functions + 2],
            changes: Vec::new(),
            reported: Vec::new(),
            first_call: usize::MAX,
        }
    }

    /// A stand-in among the callees for whatever a pointer may mean.
    pub fn any_pointer(&self) -> usize {
        self.functions.len() - 1
    }
}

impl Treatment {
    fn written(is_replaced: bool) -> Treatment {
        Treatment { is_changed: true, is_replaced, ..Treatment::default() }
    }

    fn and(self, other: Treatment) -> Treatment {
        Treatment {
            is_used: self.is_used || other.is_used,
            may_be_shared: self.may_be_shared || other.may_be_shared,
            is_changed: self.is_changed || other.is_changed,
            is_replaced: self.is_replaced || other.is_replaced,
        }
    }
}

impl Walker<'_, '_, '_> {
    pub fn settle(mut self) -> Resolution {
        self.settle_receivers();
        for change in &self.notes.changes {
            if let Some(variable) = change.variable.filter(|_| self.treatment(change).is_changed) {
                self.output.variables[variable.index()].writes.push(change.at);
            }
        }
        self.settle_growth();
        self.settle_variables();
        self.settle_calls();
        self.output
    }

    /// What a change does to its root.
    fn treatment(&self, change: &Change) -> Treatment {
        let by_pointer = match self.survey.pointers_change_this() {
            true => Treatment::written(true),
            false => Treatment::default(),
        };
        let of_place = match change.effect {
            Effect::None => Treatment::default(),
            Effect::Write { replaces } => Treatment::written(replaces),
            Effect::Pointer => by_pointer,
            Effect::Method(name, arity) => {
                let dispatch = self.survey.method(name, arity);
                let style = dispatch.built_in.map(|found| found.style);
                let built_in = style.filter(|&style| style != Style::Reads);
                let scripts = dispatch.functions().map(|index| self.notes.functions[index].this);
                scripts
                    .chain(built_in.map(|style| Treatment::written(style == Style::Replaces)))
                    .chain((dispatch.member || dispatch.elsewhere).then_some(by_pointer))
                    .fold(Treatment::default(), Treatment::and)
            }
        };
        match change.first_step_is_index {
            None => of_place,
            // An item of a string or an integer changes by replacing the whole.
            Some(is_index) if of_place.is_changed => Treatment::written(is_index),
            Some(_) => Treatment::default(),
        }
    }

    /// Applies `step` to each change. Where that gives a function, of whose `this` more is now known,
    /// it applies it again to the calls of that method.
    fn spread(&mut self, changes: &[Change], step: impl Fn(&mut Self, &Change) -> Option<usize>) {
        let mut calls = HashMap::<_, Vec<_>>::new();
        for change in changes {
            if let Effect::Method(name, _) = change.effect {
                calls.entry(name).or_default().push(change);
            }
        }
        let mut pending: Vec<_> = changes.iter().collect();
        while let Some(change) = pending.pop() {
            let grown = step(self, change).and_then(|index| self.ast.functions[index].name);
            pending.extend(grown.and_then(|name| calls.get(name)).into_iter().flatten());
        }
    }

    fn settle_receivers(&mut self) {
        let changes = std::mem::take(&mut self.notes.changes);
        // A change to a constant is noticed in the box.
        for change in changes.iter().filter(|change| change.may_be_constant) {
            if let Effect::Method(name, arity) = change.effect {
                for function in self.survey.method(name, arity).functions() {
                    self.notes.functions[function].this.may_be_shared = true;
                }
            }
        }
        self.spread(&changes, |this, change| {
            let facts = &this.output[change.variable?];
            let function = (facts.name == "this").then_some(facts.owner)?;
            let before = this.notes.functions[function].this;
            let after = before.and(this.treatment(change));
            this.notes.functions[function].this = after;
            (after != before).then_some(function)
        });
        self.notes.changes = changes;

        for (index, function) in self.ast.functions.iter().enumerate() {
            let this = self.notes.functions[index].this;
            let facts = &mut self.output.functions[index];
            facts.may_be_unbound |= function.name.is_none_or(|name| self.survey.offers(name));
            facts.this = match this {
                Treatment { is_used: false, .. } => This::Unused,
                _ if function.name.is_none() => This::Boxed,
                Treatment { is_changed: false, .. } => This::Borrowed,
                Treatment { may_be_shared: false, is_replaced: false, .. } => This::Owned,
                _ => This::Boxed,
            };
        }
    }

    /// A method that appends to `this` takes it in pieces, unless a pointer may call it. So the
    /// variables that it is called on grow too.
    fn settle_growth(&mut self) {
        let functions = &self.ast.functions;
        let changes = std::mem::take(&mut self.notes.changes);
        self.spread(&changes, |this, change| {
            let Effect::Method(name, arity) = change.effect else { return None };
            let variable = change.variable.filter(|_| change.first_step_is_index.is_none())?;
            let grows = |index: usize| this.output[functions[index].this].is_added_to;
            if this.output[variable].is_added_to
                || !this.survey.method(name, arity).functions().any(grows)
            {
                return None;
            }
            let facts = this.facts(variable);
            facts.is_added_to = true;
            facts.meets_text |= facts.name == "this";
            (facts.name == "this").then_some(facts.owner)
        });
        for (function, facts) in functions.iter().zip(&self.output.functions) {
            self.output.variables[function.this.index()].is_added_to &=
                facts.this == This::Boxed && !facts.may_be_unbound;
        }
    }

    fn settle_variables(&mut self) {
        self.output.calls.sort_unstable();
        for (facts, notes) in self.output.variables.iter_mut().zip(&self.notes.variables) {
            facts.is_lockable &= facts.is_captured;
            facts.shows_sharing &= facts.is_captured;
            facts.writes.sort_unstable();
            if facts.escapes() || notes.is_loop_variable {
                continue;
            }
            let handed_over = notes.handed_over.iter().filter(|_| !facts.outlives_try);
            for &(node, at) in handed_over.chain(&notes.last_use) {
                self.output.moves.insert(node);
                facts.moved_at.push(at);
            }
            facts.moved_at.sort_unstable();
        }
    }

    fn settle_calls(&mut self) {
        let functions = &self.ast.functions;
        let may_be_meant =
            |&index: &usize| functions[index].name.is_none_or(|name| self.survey.offers(name));
        let any_pointer = self.notes.any_pointer();
        self.notes.functions[any_pointer].callees =
            (0..functions.len()).filter(may_be_meant).collect();

        let mut is_traced = vec![false; self.notes.functions.len()];
        while let Some(function) = self.notes.reported.pop() {
            if !std::mem::replace(&mut is_traced[function], true) {
                self.notes.reported.extend(&self.notes.functions[function].callees);
            }
        }
        // A function needs the callees of the closures in it, which come just before it.
        let mut needed = Vec::new();
        let mut closures: Vec<usize> = Vec::new();
        for (index, function) in functions.iter().enumerate() {
            self.output.functions[index].is_traced = is_traced[index];
            closures.push(index);
            if function.name.is_some() {
                let inner = closures.drain(..).filter(|&inner| functions[inner].at >= function.at);
                needed.extend(inner.flat_map(|inner| &self.notes.functions[inner].callees));
                needed.retain(|&callee| callee != any_pointer);
                self.output.functions[index].callees = std::mem::take(&mut needed);
            }
        }
    }
}
