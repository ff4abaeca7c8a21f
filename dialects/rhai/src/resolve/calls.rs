//! Calls, chains and assignments: all that may change a variable.

use super::Binding;
use super::settle::{Change, Effect};
use super::walk::{Use, Walker};
use crate::ast::{Access, Call, Infix, Kind, Link, NodeId};
use crate::library::Style;
use crate::survey::Dispatch;
use koinec_ir::Variable;

impl<'a, 's> Walker<'a, 's, '_> {
    fn variable(&self, root: NodeId<'s>) -> Option<Variable> {
        match self.output.binding(root) {
            Binding::Variable(variable) if self.ast.is_variable(root) => Some(variable),
            _ => None,
        }
    }

    fn change(&mut self, root: NodeId<'s>, steps: &[Link], effect: Effect<'a>) {
        let is_constant = match self.output.binding(root) {
            Binding::Variable(variable) if self.output[variable].is_constant => true,
            Binding::InScope(_) => true,
            _ => matches!(self.ast[root].kind, Kind::Qualified(..)),
        };
        self.notes.changes.push(Change {
            variable: self.variable(root),
            at: self.ast[root].start,
            may_be_constant: is_constant,
            first_step_is_index: steps.first().map(|step| matches!(step.access, Access::Index(_))),
            effect,
        });
    }

    /// Notes that other code of the script may run here.
    fn runs(&mut self, at: usize, callees: impl IntoIterator<Item = usize>, calls_pointer: bool) {
        self.output.calls.push(at);
        self.notes.first_call = self.notes.first_call.min(at);
        let callees = callees.into_iter().chain(calls_pointer.then_some(self.notes.any_pointer()));
        for callee in callees.collect::<Vec<_>>() {
            self.notes.functions[self.context.function].callees.push(callee);
            if self.context.is_reported {
                self.notes.reported.push(callee);
            }
        }
    }

    fn dispatches(&mut self, at: usize, dispatch: &Dispatch) {
        if dispatch.runs_script() {
            self.runs(at, dispatch.functions(), dispatch.calls_pointer());
        }
    }

    pub fn call(&mut self, id: NodeId<'s>, call: &Call<'s>) {
        let (at, args) = (self.ast[id].at, call.args.iter().copied());
        if let Some(alias) = call.namespaces.first() {
            self.visit_arguments(&call.args, Use::Read);
            self.namespace(id, alias);
            return self.runs(at, None, true);
        }
        match (call.name, call.args.as_slice()) {
            ("eval", [_]) => {
                self.visit_all(args, Use::Read);
                self.lend_scope(id, true);
                self.runs(at, None, true);
            }
            ("is_def_var", &[name]) => {
                self.visit_all(args, Use::Read);
                match self.ast.string(name) {
                    Some(name) => _ = self.output.bindings.insert(id.index(), self.look_up(name)),
                    None => self.lend_scope(id, false),
                }
            }
            ("is_shared", &[subject]) => {
                self.visit(subject, Use::Read);
                self.show_sharing(subject);
            }
            ("call", [_, ..]) => {
                if call.lends_scope {
                    self.errors.add(self.ast[id].extent(), "koinec does not support 'call!'");
                }
                self.visit_all(args, Use::Read);
                self.runs(at, None, true);
            }
            ("curry", [_, _, ..]) => self.visit_all(args, Use::Keep),
            (name, args) => {
                if name == "is_def_fn" || name == "get_fn_metadata_list" {
                    self.runs(at, None, false);
                }
                self.named_call(at, name, args);
                if call.lends_scope {
                    self.lend_scope(id, false);
                }
            }
        }
    }

    /// A variable in first place is read after the other arguments.
    fn visit_arguments(&mut self, args: &[NodeId<'s>], usage: Use) {
        let late = usize::from(args.first().is_some_and(|&first| self.ast.is_variable(first)));
        self.visit_all(args[late..].iter().chain(&args[..late]).copied(), usage);
    }

    pub fn named_call(&mut self, at: usize, name: &str, args: &[NodeId<'s>]) {
        let dispatch = self.survey.function(name, args.len());
        self.visit_arguments(args, if dispatch.script.is_some() { Use::Keep } else { Use::Read });
        self.dispatches(at, &dispatch);
        if let Some(function) = dispatch.script {
            self.output.functions[function].may_be_unbound = true;
        } else if let Some(built_in) = dispatch.built_in.filter(|found| found.style != Style::Reads)
        {
            self.change(
                args[0],
                &[],
                Effect::Write { replaces: built_in.style == Style::Replaces },
            );
            self.show_sharing(args[0]);
        } else if self.setting.is_extern(name) {
            self.runs(at, None, true);
        }
        if dispatch.script.is_none() && self.setting.request.parameters.iter().any(|it| it == name)
        {
            self.output.called_parameters.insert(name.to_owned());
            self.runs(at, None, true);
        }
    }

    fn show_sharing(&mut self, node: NodeId<'s>) {
        if let Some(variable) = self.variable(node) {
            self.facts(variable).shows_sharing = true;
        }
    }

    /// The arguments of all links run before the root.
    pub fn chain(&mut self, root: NodeId<'s>, links: &'a [Link<'s>]) {
        self.check_index(root, &links[0]);
        for link in links {
            let usage = if link.access.is_method() { Use::Keep } else { Use::Read };
            self.visit_all(link.access.operands().iter().copied(), usage);
        }
        self.visit(root, Use::Place);
        let mut is_on_root = true;
        for (index, link) in links.iter().enumerate() {
            let Access::Method(name, args) = &link.access else { continue };
            let (effect, runs_script) = self.method(link.at, name, args.len());
            if std::mem::take(&mut is_on_root) {
                self.change(root, &links[..index], effect);
            }
            if let ("append", &[addition], 0, Some(variable)) =
                (*name, args.as_slice(), index, self.variable(root))
            {
                self.add_to(variable, addition);
            }
            if *name == "is_shared" {
                self.show_sharing(root);
            }
            if let Some(variable) = self.variable(root) {
                self.facts(variable).is_lockable |= runs_script;
            }
        }
    }

    /// What a method may do to its receiver, and whether it may run code of the script.
    fn method(&mut self, at: usize, name: &'a str, arity: usize) -> (Effect<'a>, bool) {
        match name {
            "call" => {
                self.runs(at, None, true);
                (if arity == 0 { Effect::None } else { Effect::Pointer }, true)
            }
            "curry" | "is_shared" | "type_of" => (Effect::None, false),
            _ => {
                let dispatch = self.survey.method(name, arity);
                self.dispatches(at, &dispatch);
                (Effect::Method(name, arity), dispatch.runs_script())
            }
        }
    }

    /// The value runs before the keys of the target.
    pub fn assignment(&mut self, target: NodeId<'s>, operator: Option<Infix>, value: NodeId<'s>) {
        let (root, steps) = self.ast.as_chain(target);
        let overwritten = match self.ast[target].kind {
            Kind::Name(name) if operator.is_none() => match self.look_up(name) {
                Binding::Variable(variable) => Some(variable),
                _ => None,
            },
            _ => None,
        };
        let mentions =
            |this: &Self| overwritten.map(|old| this.notes.variables[old.index()].mentions);
        let mentions_before = mentions(self);
        self.visit(value, if operator.is_some() { Use::Read } else { Use::Keep });
        if overwritten.is_some() {
            self.output.departures.remove(&value.index());
        }
        if let Some(old) = overwritten
            && mentions(self) == mentions_before.map(|count| count + 1)
        {
            self.hand_over(old, value);
        }

        self.visit_all(steps.iter().flat_map(|step| step.access.operands()).copied(), Use::Read);
        self.visit(root, Use::Place);
        self.change(root, steps, Effect::Write { replaces: true });
        let Some(variable) = self.variable(target) else { return };
        let declared_in = self.notes.variables[variable.index()].declared_in;
        if self.output[variable].is_constant && declared_in.function == self.context.function {
            let message = format!("Cannot assign to constant {}", self.output[variable].name);
            self.errors.add(self.ast[target].extent(), message);
        }
        if operator == Some(Infix::ADD) {
            self.add_to(variable, value);
        }
    }

    fn add_to(&mut self, variable: Variable, addition: NodeId<'s>) {
        let (first, now) = (self.notes.variables[variable.index()].declared_in, self.context);
        self.facts(variable).is_added_to |=
            now.loops > first.loops || now.function != first.function;
        self.facts(variable).meets_text |= self.ast.is_text(addition);
        // Its caller may have the loop.
        if self.output[variable].name == "this" && !self.ast.is_arithmetic(addition) {
            let facts = self.facts(variable);
            (facts.is_added_to, facts.meets_text) = (true, true);
        }
    }

    /// In `x = f(x)` the old value is not needed once the call starts.
    fn hand_over(&mut self, variable: Variable, value: NodeId<'s>) {
        if let Kind::Call(call) = &self.ast[value].kind
            && let Some(&arg) = call.args.iter().find(|&&arg| self.variable(arg) == Some(variable))
        {
            self.notes.variables[variable.index()]
                .handed_over
                .push((arg.index(), self.ast[arg].start));
        }
    }
}
