//! Calls in the style of a function.

use super::place::{Place, Root};
use super::value::{Argument, operands};
use super::{Here, Lowerer};
use crate::ast::{Call, Kind, Literal, NodeId};
use crate::library::{BuiltIn, Style};
use crate::resolve::{Binding, This};
use crate::survey::Dispatch;
use koinec_common::{Emit, boolean, integer, string, values};
use koinec_ir::Operand;

pub fn count<T>(items: &[T]) -> Operand {
    integer(items.len() as i64)
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn function_call(&mut self, id: NodeId<'s>, call: &Call<'s>) -> Operand {
        let (here, extent) = (self.here(id), self.ast[id].extent());
        if !call.namespaces.is_empty() {
            let args = self.arguments(id, &call.args);
            let code = self.qualified_function(id, call);
            return self.call_code(code, Operand::NIL, &args, here);
        }
        match (call.name, call.args.as_slice()) {
            ("eval", &[text]) => self.eval(id, text),
            ("is_def_var", &[name]) => self.is_defined(id, name),
            ("is_shared", &[subject]) => {
                let place = self.root(subject);
                self.is_shared(&place)
            }
            ("Fn", &[name]) => {
                let text = self.glance(name);
                self.run("Fn_1", [text], self.here(name))
            }
            ("call", [pointer, rest @ ..]) => {
                let target = self.glance(*pointer);
                let code = self.run("pointer_code", [target, count(rest)], self.here(*pointer));
                let args: Vec<_> = rest.iter().map(|&arg| self.argument(arg, &extent)).collect();
                self.call_code(code, Operand::NIL, &args, here)
            }
            ("curry", [pointer, _, ..]) => {
                let args: Vec<_> = call.args.iter().map(|&arg| self.owned(arg)).collect();
                self.run("curry", args, self.here(*pointer))
            }
            (name, args) => self.named_call(id, name, args),
        }
    }

    /// A variable in first place is read after the other arguments.
    fn arguments(&mut self, call: NodeId<'s>, nodes: &[NodeId<'s>]) -> Vec<Argument> {
        let late = usize::from(nodes.first().is_some_and(|&first| self.ast.is_variable(first)));
        let mut args = self.arguments_in_order(call, &nodes[late..]);
        if late == 1 {
            // Only the call itself can still change it.
            let at = self.ast[call].at;
            args.insert(0, self.argument(nodes[0], &(at..at + 1)));
        }
        args
    }

    pub fn named_call(&mut self, id: NodeId<'s>, name: &str, nodes: &[NodeId<'s>]) -> Operand {
        let (here, dispatch) = (self.here(id), self.survey.function(name, nodes.len()));
        if dispatch.is_about_tag()
            && let Some(tag) = self.tag_of_node(nodes[0])
        {
            let new = nodes.get(1).map(|&new| self.glance(new));
            return self.tag_function(tag, new, here);
        }
        let changes_first = dispatch.built_in.is_some_and(|found| found.style != Style::Reads);
        let (mut variable, mut args);
        if changes_first && self.ast.is_variable(nodes[0]) {
            args = self.arguments_in_order(id, &nodes[1..]);
            variable = Some(self.root(nodes[0]));
            let first = variable.as_mut().map(|place| self.read(place));
            args.splice(0..0, first.map(|operand| Argument { operand, is_owned: false }));
        } else {
            (variable, args) = (None, self.arguments(id, nodes));
        }
        let known = |this: &mut Self| {
            let usual = |this: &mut Self| this.known_call(id, name, &dispatch, variable, &args);
            // A function that the host passes is as one that it registers with the engine.
            let holder = this.host_functions.get(name).filter(|_| dispatch.script.is_none());
            let Some(&holder) = holder else { return usual(this) };
            let code = Operand::from(this.local(holder));
            let of_host = |this: &mut Self| this.call_code(code.clone(), Operand::NIL, &args, here);
            this.choose(code.clone(), here.span, of_host, usual)
        };
        if !dispatch.elsewhere {
            return known(self);
        }
        let code = self.run("find_function", [string(name), count(nodes)], here);
        let found = |this: &mut Self| this.call_code(code.clone(), Operand::NIL, &args, here);
        self.choose(code.clone(), here.span, found, known)
    }

    fn arguments_in_order(&mut self, call: NodeId<'s>, nodes: &[NodeId<'s>]) -> Vec<Argument> {
        let extent = self.ast[call].extent();
        nodes.iter().map(|&node| self.argument(node, &extent)).collect()
    }

    fn known_call(
        &mut self,
        id: NodeId<'s>,
        name: &str,
        dispatch: &Dispatch,
        variable: Option<Place<'s>>,
        args: &[Argument],
    ) -> Operand {
        let here = self.here(id);
        if let Some(function) = dispatch.script {
            let this = match self.resolution.functions[function].this {
                This::Unused | This::Boxed => Operand::NIL,
                This::Borrowed | This::Owned => self.library("ABSENT", here.span),
            };
            let scope = match self.resolution.binding(id) {
                Binding::InScope(holder) => self.local(holder).into(),
                _ => Operand::NIL,
            };
            let (callee, args) = self.prepare(function, this, scope, args, here);
            return self.traced(name, here, |this| this.call_with(callee, args, here));
        }
        let is_extern = self.setting.is_extern(name);
        let prints_text = matches!(&self.ast[id].kind, Kind::Call(call) if call.is("print", 1)
            && matches!(self.ast[call.args[0]].kind, Kind::Literal(Literal::String(_)) | Kind::Interpolation(_)));
        match dispatch.built_in.filter(|_| !is_extern) {
            Some(_) if prints_text => self.run("print_text", operands(args), here),
            Some(built_in) if built_in.style == Style::Reads => {
                let [result] = self.call_built_in(built_in, operands(args).collect(), here);
                result
            }
            Some(built_in) => self.change_first(built_in, variable, args, here),
            None => {
                if !is_extern && !dispatch.elsewhere {
                    self.note_unknown(name, here);
                }
                let definition = if is_extern { "call_extern" } else { "missing" };
                self.run(definition, [string(name)].into_iter().chain(operands(args)), here)
            }
        }
    }

    /// A built-in reaches a variable in first place, unless that is constant or captured.
    fn change_first(
        &mut self,
        built_in: BuiltIn,
        variable: Option<Place<'s>>,
        args: &[Argument],
        here: Here,
    ) -> Operand {
        let on_copy = |this: &mut Self| {
            let copy = Place::new(Root::Temporary(this.keep(&args[0], here.span)), here);
            this.change_with(built_in, &copy, &args[1..], here)
        };
        let Some(place) = variable else { return on_copy(self) };
        let on_variable = |this: &mut Self| this.change_with(built_in, &place, &args[1..], here);
        if let Root::Variable { variable, .. } = place.root
            && let Some(is_shared) = self.sharing(variable, here.span)
        {
            return self.choose(is_shared, here.span, on_copy, on_variable);
        }
        self.by_constness(&place, |this, _| on_copy(this), on_variable)
    }

    pub fn change_with(
        &mut self,
        built_in: BuiltIn,
        place: &Place<'s>,
        args: &[Argument],
        here: Here,
    ) -> Operand {
        // This one is so common that it has a form that does not share a fresh item.
        if built_in.name == "push" {
            let item = self.keep(&args[0], here.span);
            let (_, receiver) = self.open(place);
            return self.run("push_owned", [receiver, item], here);
        }
        if built_in.name == "append"
            && let Some(is_text) = self.holds_text(place)
        {
            let as_operator = |this: &mut Self| {
                this.assign_to(place.clone(), Some("add_to"), args[0].operand.clone(), here);
                Operand::NIL
            };
            let usual = |this: &mut Self| this.change_opened(built_in, place, args, here);
            return self.choose(is_text, here.span, as_operator, usual);
        }
        self.change_opened(built_in, place, args, here)
    }

    fn change_opened(
        &mut self,
        built_in: BuiltIn,
        place: &Place<'s>,
        args: &[Argument],
        here: Here,
    ) -> Operand {
        let opened = self.open(place);
        let args = [opened.1.clone()].into_iter().chain(operands(args)).collect();
        if built_in.style == Style::Changes {
            let [result] = self.call_built_in(built_in, args, here);
            return result;
        }
        let [result, new] = self.call_built_in(built_in, args, here);
        self.close(place, opened, new);
        result
    }

    pub fn call_built_in<const N: usize>(
        &mut self,
        built_in: BuiltIn,
        args: Vec<Operand>,
        here: Here,
    ) -> [Operand; N] {
        let call =
            |this: &mut Self| this.call_for(built_in.definition, here.before(args), here.span);
        if built_in.takes_callback { self.traced(built_in.name, here, call) } else { call(self) }
    }

    /// Leaves a trail for the errors of a call, where a `catch` could report it.
    pub fn traced<T>(&mut self, name: &str, here: Here, call: impl FnOnce(&mut Self) -> T) -> T {
        if !self.frame.is_traced {
            return call(self);
        }
        self.perform("enter", here.before([string(name)]), here.span);
        let result = call(self);
        self.perform("leave", [], here.span);
        result
    }

    /// The callee and the arguments for a direct call of a script function.
    pub fn prepare(
        &mut self,
        function: usize,
        this: Operand,
        scope: Operand,
        args: &[Argument],
        here: Here,
    ) -> (Operand, Vec<Operand>) {
        let facts = &self.resolution.functions[function];
        let mut all = Vec::new();
        all.extend((facts.this != This::Unused).then_some(this));
        all.extend(facts.caller_scope.map(|_| scope));
        for (&param, arg) in self.ast.functions[function].params.iter().zip(args) {
            let is_kept = self.resolution[param].keeps_value();
            all.push(if is_kept { self.keep(arg, here.span) } else { arg.operand.clone() });
        }
        (self.local(self.functions[function]).into(), all)
    }

    pub fn call_with(&mut self, callee: Operand, args: Vec<Operand>, here: Here) -> Operand {
        self.invoke(callee, values(args), here.span)
    }

    /// Calls what a pointer means.
    pub fn call_code(
        &mut self,
        code: Operand,
        this: Operand,
        args: &[Argument],
        here: Here,
    ) -> Operand {
        self.call_with(code, here.before([this].into_iter().chain(operands(args))), here)
    }

    pub fn is_shared(&mut self, place: &Place<'s>) -> Operand {
        match place.root {
            Root::Variable { variable, .. } if place.steps.is_empty() => {
                self.sharing(variable, place.here.span).unwrap_or(boolean(false))
            }
            _ => boolean(false),
        }
    }
}
