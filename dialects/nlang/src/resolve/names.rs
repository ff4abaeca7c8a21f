//! Binds names to variables, and notes how each variable is used.

use super::{Binding, BodyKind, Home, Origin, Resolver, SceneVariable, VariableInfo};
use crate::ast::{Binder, Block, ExprId, StmtKind, Target, Unpacked};
use crate::builtins;
use crate::token::keyword;
use koinec_common::Walk;
use koinec_ir::{Span, Variable};
use std::collections::HashSet;

impl<'s> Resolver<'_, '_, 's> {
    pub(super) fn new_variable(&mut self, name: &'s str, origin: Origin) -> Variable {
        let (depth, is_in_function) = (self.outer_bodies.len(), self.body.kind != BodyKind::Story);
        let info = VariableInfo { name, origin, depth, is_in_function, ..VariableInfo::default() };
        self.resolution.variables.push(info);
        Variable(self.resolution.variables.len() as u32 - 1)
    }

    pub(super) fn global(&mut self, name: &'s str) -> Variable {
        if let Some(&variable) = self.resolution.globals.get(name) {
            return variable;
        }
        let origin = builtins::find(name).map_or(Origin::Global, Origin::Builtin);
        let variable = self.new_variable(name, origin);
        let info = &mut self.resolution[variable];
        (info.depth, info.is_in_function) = (0, false);
        self.resolution.globals.insert(name, variable);
        variable
    }

    /// A variable of a function or loop around.
    pub(super) fn lexical(&self, name: &str) -> Option<Variable> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name).copied())
    }

    pub(super) fn reject_keyword(&mut self, name: &str, span: Span) {
        if keyword(name).is_some() {
            self.error(span, format!("the keyword `{name}` cannot be used as a name"));
        }
    }

    /// Adds a variable to the innermost scope, unless that has one of this name.
    pub(super) fn declare(&mut self, name: &'s str, origin: Origin) -> Option<Variable> {
        if self.scopes.last()?.contains_key(name) {
            return None;
        }
        let variable = self.new_variable(name, origin);
        self.scopes.last_mut()?.insert(name, variable);
        Some(variable)
    }

    /// Declares what `var`, `const` and `function` name anywhere in a function's body.
    pub(super) fn declare_all(&mut self, block: &Block<'s>, declared: &mut Vec<Variable>) {
        for stmt in block {
            let mut places = Vec::new();
            match &stmt.kind {
                StmtKind::Function { name, .. } => places.push(*name),
                StmtKind::Assign(Binder::Var | Binder::Const, assignments) => {
                    for (target, _) in assignments {
                        target.for_each_place(&mut |place| places.push(place));
                    }
                }
                _ => stmt.blocks().into_iter().for_each(|inner| self.declare_all(inner, declared)),
            }
            for name in places.into_iter().filter_map(|place| self.ast.name(place)) {
                declared.extend(self.declare(name, Origin::Declared));
                if let (StmtKind::Assign(Binder::Var, _), Some(variable)) =
                    (&stmt.kind, self.lexical(name))
                {
                    self.resolution[variable].origin = Origin::Declared;
                }
            }
        }
    }

    /// Binds a name that is read, and gives its variable.
    pub(super) fn read(&mut self, id: ExprId<'s>, name: &'s str) -> Variable {
        let (variable, receivers) = match self.lexical(name) {
            Some(variable) => (variable, Vec::new()),
            None => {
                self.reject_keyword(name, self.span(id));
                (self.global(name), self.receivers(name))
            }
        };
        self.resolution[variable].escapes |= !receivers.is_empty();
        self.note_use(variable, false);
        self.resolution.bindings.insert(id.index(), Binding { variable, receivers });
        variable
    }

    /// The heads of commands get a warning of their own.
    pub(super) fn note_unset_names(&mut self) {
        let heads: HashSet<_> = self.receivers_of_commands.iter().map(|id| id.index()).collect();
        for (id, name) in std::mem::take(&mut self.reads) {
            if self.resolution.is_unset(id) && !heads.contains(&id.index()) {
                let span = self.span(id);
                self.resolution.unset_names.note(name, span);
            }
        }
    }

    fn receivers(&mut self, name: &str) -> Vec<Variable> {
        if builtins::find(name).is_some() && !self.builtin_keys.contains(name) {
            return Vec::new();
        }
        let variables = &mut self.resolution.variables;
        let bodies = self.outer_bodies.iter_mut().chain([&mut self.body]).rev();
        let receivers = bodies.filter(|body| body.kind == BodyKind::Method).map(|method| {
            *method.receiver.get_or_insert_with(|| {
                variables.push(VariableInfo { name: "receiver", ..VariableInfo::default() });
                Variable(variables.len() as u32 - 1)
            })
        });
        receivers.collect()
    }

    fn note_use(&mut self, variable: Variable, is_assignment: bool) {
        let is_in_macro = self.is_within(BodyKind::Macro);
        let info = &mut self.resolution[variable];
        let is_captured = info.depth < self.outer_bodies.len();
        info.is_in_macro |= is_in_macro && !info.is_in_function;
        info.is_assigned |= is_assignment;
        info.is_assigned_by_closure |= is_assignment && is_captured;
        info.home = match (info.home, self.open_blocks.last()) {
            (Home::Unused, Some(&id)) if is_assignment && !is_captured => {
                Home::Block { id, is_repeated: !self.body.loops.is_empty() }
            }
            // Closures from different passes of a loop must share the variable.
            (home @ Home::Block { id, is_repeated }, _)
                if self.open_blocks.contains(&id) && !(is_captured && is_repeated) =>
            {
                home
            }
            _ => Home::Start,
        };
    }

    /// Notes a change to what a name holds, or to the contents at the end of a path.
    pub(super) fn note_change(&mut self, path: ExprId<'s>) {
        let root = self.ast.path_root(path);
        if let Some(binding) = root.and_then(|root| self.resolution.bindings.get(&root.index())) {
            let variable = binding.variable;
            self.resolution[variable].changes += 1;
        }
    }

    pub(super) fn assign(&mut self, id: ExprId<'s>, name: &'s str, binder: Binder) {
        let is_declaration = matches!(binder, Binder::Const | Binder::Function);
        let is_story = self.body.kind == BodyKind::Story;
        let lexical = self.lexical(name).filter(|_| binder != Binder::LocalSet);
        if lexical.is_none() || binder != Binder::Set {
            self.reject_keyword(name, self.span(id));
        }
        let variable = lexical.unwrap_or_else(|| self.global(name));
        let is_for_scene = match is_story {
            true => self.scene.is_some() && (is_declaration || binder == Binder::LocalSet),
            false => binder == Binder::LocalSet,
        };
        let holder = match is_for_scene && lexical.is_none() {
            true => self.scene_variable(variable, self.scene.filter(|_| is_story)),
            false => variable,
        };
        self.resolution[holder].has_const |= binder == Binder::Const;
        self.resolution[variable].holds_other_than_function |= binder != Binder::Function;
        self.resolution[variable].changes += 1;
        self.note_use(variable, true);
        // `add` reads the name first, and that reading may go through a method's object.
        let receivers = Vec::new();
        self.resolution.bindings.entry(id.index()).or_insert(Binding { variable, receivers });
    }

    fn scene_variable(&mut self, global: Variable, scene: Option<u32>) -> Variable {
        if scene.is_none() && self.resolution.is_in_scene.is_none() {
            self.resolution.is_in_scene = Some(self.new_variable("in_scene", Origin::Declared));
        }
        self.resolution.shadowed.entry(scene).or_default().insert(global.0);
        let name = self.resolution[global].name;
        let pair = self.resolution[global].in_scene.unwrap_or_else(|| SceneVariable {
            value: self.new_variable(name, Origin::Declared),
            exists: self.new_variable("exists", Origin::Declared),
        });
        self.resolution[global].in_scene = Some(pair);
        self.resolution[pair.value].is_in_function = false;
        pair.value
    }

    pub(super) fn target(&mut self, target: &Target<'s>, binder: Binder) {
        let (parts, span): (Vec<Option<&Unpacked>>, _) = match target {
            Target::Place(place) => return self.place(*place, binder),
            Target::Sequence(parts, span) => (parts.iter().map(Option::as_ref).collect(), *span),
            Target::Object(parts, span) => (parts.iter().map(Some).collect(), *span),
        };
        if binder == Binder::Const {
            self.error(span, "`const` takes a name, not a pattern");
        }
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        if parts.iter().rev().skip(1).any(|part| part.is_rest) {
            self.error(span, "`...` must be the last part of a pattern");
        }
        for part in parts {
            part.default.into_iter().for_each(|default| self.expression(default));
            self.target(&part.target, binder);
        }
    }

    fn place(&mut self, place: ExprId<'s>, binder: Binder) {
        if let Some(name) = self.ast.name(place) {
            return self.assign(place, name, binder);
        }
        if !matches!(binder, Binder::Set | Binder::LocalSet) {
            let message = "expected a name: only `set` can assign to a member or an element";
            self.error(self.span(place), message);
        } else if !self.ast.is_place(place) {
            let note = "a value in brackets needs a space before it, as in `set x (1, 2)`";
            self.error_with_note(self.span(place), "cannot assign to a call or a slice", note);
        }
        self.expression(place);
        self.note_change(place);
    }

    /// Draws the conclusions that need the whole program.
    pub(super) fn settle_variables(&mut self) {
        for index in 0..self.resolution.variables.len() {
            let (variable, hoists_macros) = (Variable(index as u32), self.resolution.hoists_macros);
            let info = &mut self.resolution[variable];
            if info.in_scene.is_some() || hoists_macros && info.is_in_macro {
                info.home = Home::Start;
            }
            info.escapes |= info.in_scene.is_some();
            let is_host = matches!(info.origin, Origin::Builtin(builtin) if builtin.name == "Host");
            let choose_escapes = is_host && info.escapes;
            let holders = [Some(variable), info.in_scene.map(|scene| scene.value)];
            let is_changed_twice = info.changes > 1;
            self.resolution.choose_escapes |= choose_escapes;
            for holder in holders.into_iter().flatten() {
                if is_changed_twice && self.resolution[holder].has_const {
                    let flag = self.new_variable("constant", Origin::Declared);
                    self.resolution[holder].const_flag = Some(flag);
                }
            }
        }
    }
}
