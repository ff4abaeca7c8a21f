//! Reading and assigning names, through a method's object, the running scene and the globals.

use super::Lowering;
use crate::ast::{Binder, ExprId};
use crate::resolve::{Binding, BodyKind, Origin, SceneVariable};
use koinec_common::{Emit, boolean, integer, string};
use koinec_ir::{CompareOp, LocalId, Operand, Span, Variable};

impl<'a, 's> Lowering<'a, '_, 's> {
    pub(super) fn binding(&self, name: ExprId<'s>) -> &'a Binding {
        &self.resolution.bindings[&name.index()]
    }

    /// Makes the variable's local. The caller emits whatever declares it.
    pub(super) fn declare(&mut self, variable: Variable) -> LocalId {
        self.is_declared[variable.index()] = true;
        self.builder.declare(variable, self.resolution[variable].name.to_owned())
    }

    /// Stores a value with no checks. The first store declares the variable.
    pub(super) fn put(&mut self, variable: Variable, value: Operand, span: Span) {
        if self.is_declared[variable.index()] {
            let local = self.local(variable);
            self.store(local, value, span);
        } else {
            self.is_declared[variable.index()] = true;
            self.let_variable(variable, self.resolution[variable].name, value, span);
        }
    }

    /// Declares, at the start of its function, whatever a variable needs from the start.
    pub(super) fn prepare(&mut self, variable: Variable, span: Span) {
        let info = &self.resolution[variable];
        if info.is_declared_at_start() && !self.is_declared[variable.index()] {
            self.put(variable, Operand::NIL, span);
        }
        info.const_flag.into_iter().for_each(|flag| self.put(flag, Operand::NIL, span));
    }

    pub(super) fn held_in(&mut self, variable: Variable) -> Operand {
        self.local(variable).into()
    }

    /// The scene's variable of the same name, if one may exist here.
    fn scene_variable(&self, global: Variable) -> Option<SceneVariable> {
        self.resolution[global]
            .in_scene
            .filter(|_| self.is_in_scene || self.body != BodyKind::Story)
    }

    pub(super) fn read(&mut self, name: ExprId<'s>) -> Operand {
        let Binding { variable, receivers } = self.binding(name);
        self.read_through(receivers, *variable, self.span(name))
    }

    fn read_through(&mut self, receivers: &[Variable], variable: Variable, span: Span) -> Operand {
        if let Some((&receiver, outer)) = receivers.split_first() {
            let (object, key) = (self.held_in(receiver), string(self.resolution[variable].name));
            let has_key = self.call("has_key", [object.clone(), key.clone()], span);
            return self.choose(
                has_key,
                span,
                |this| this.get(object, key, span),
                |this| this.read_through(outer, variable, span),
            );
        }
        let Some(scene) = self.scene_variable(variable) else { return self.value(variable, span) };
        let exists = self.held_in(scene.exists);
        self.choose(
            exists,
            span,
            |this| this.held_in(scene.value),
            |this| this.value(variable, span),
        )
    }

    fn value(&mut self, variable: Variable, span: Span) -> Operand {
        let info = &self.resolution[variable];
        if matches!(info.origin, Origin::Extern) {
            return self.call("read_extern", [string(info.name)], span);
        }
        if !self.is_declared[variable.index()] {
            return Operand::NIL;
        }
        // An operand is read when its statement runs, which may be after a call has changed it.
        let local = self.held_in(variable);
        if info.is_assigned_by_closure { self.slot(local, span).into() } else { local }
    }

    /// Fails at run time if the path starts at a constant.
    pub(super) fn guard_contents(&mut self, path: ExprId<'s>, span: Span) {
        if let Some(root) = self.ast.path_root(path) {
            let Binding { variable, receivers } = self.binding(root);
            self.guard_through(receivers, *variable, span);
        }
    }

    fn guard_through(&mut self, receivers: &[Variable], variable: Variable, span: Span) {
        let (info, scene) = (&self.resolution[variable], self.scene_variable(variable));
        let may_be_constant = |holder: Variable| self.resolution[holder].const_flag.is_some();
        let is_builtin = matches!(info.origin, Origin::Builtin(_));
        if !(is_builtin
            || may_be_constant(variable)
            || scene.is_some_and(|it| may_be_constant(it.value)))
        {
            return;
        }
        if let Some((&receiver, outer)) = receivers.split_first() {
            let object = self.held_in(receiver);
            let has_key = self.call("has_key", [object, string(info.name)], span);
            return self
                .when(has_key, false, span, |this| this.guard_through(outer, variable, span));
        }
        self.with_holder(variable, span, |this, holder| this.guard(holder, None, span));
    }

    /// Runs `act` on the scene's variable if that exists, and else on the variable itself.
    fn with_holder(&mut self, variable: Variable, span: Span, act: impl Fn(&mut Self, Variable)) {
        let Some(scene) = self.scene_variable(variable) else { return act(self, variable) };
        let exists = self.held_in(scene.exists);
        self.if_else(exists, span, |this| act(this, scene.value), |this| act(this, variable));
    }

    /// Fails at run time if the variable is a constant, unless the given `const` made it one.
    fn guard(&mut self, holder: Variable, declaration: Option<Operand>, span: Span) {
        let info = &self.resolution[holder];
        let fail = |this: &mut Self| this.perform("fail_on_constant", [string(info.name)], span);
        if matches!(info.origin, Origin::Builtin(_)) {
            return fail(self);
        }
        let Some(flag) = info.const_flag else { return };
        let flag = self.held_in(flag);
        self.when(flag.clone(), true, span, |this| match declaration {
            None => fail(this),
            Some(declaration) => {
                let is_other = this.compare(CompareOp::Ne, flag, declaration, span);
                this.when(is_other, true, span, fail);
            }
        });
    }

    /// Whether an assignment to the variable is a plain store, with nothing to check or choose.
    pub(super) fn is_simple(&self, variable: Variable) -> bool {
        let info = &self.resolution[variable];
        let is_ordinary = matches!(info.origin, Origin::Declared | Origin::Global);
        is_ordinary && info.const_flag.is_none() && info.in_scene.is_none()
    }

    pub(super) fn write(&mut self, name: ExprId<'s>, value: Operand, binder: Binder) {
        let (variable, span) = (self.binding(name).variable, self.span(name));
        let write =
            |this: &mut Self, holder| this.write_holder(holder, value.clone(), binder, span);
        let Some(scene) = self.scene_variable(variable).filter(|_| binder != Binder::Set) else {
            return self.with_holder(variable, span, write);
        };
        let write_in_scene = |this: &mut Self| {
            write(this, scene.value);
            this.put(scene.exists, boolean(true), span);
        };
        match self.resolution.is_in_scene.filter(|_| self.body != BodyKind::Story) {
            None => write_in_scene(self),
            Some(flag) => {
                let is_in_scene = self.held_in(flag);
                self.if_else(is_in_scene, span, write_in_scene, |this| write(this, variable));
            }
        }
    }

    fn write_holder(&mut self, holder: Variable, value: Operand, binder: Binder, span: Span) {
        let info = &self.resolution[holder];
        let declaration = (binder == Binder::Const).then(|| integer(span.start.into()));
        self.guard(holder, declaration.clone(), span);
        let is_outer = binder == Binder::Set && self.body.is_plain() && !info.is_in_function;
        let problem = match info.origin {
            Origin::Builtin(_) => return,
            Origin::Parameter => "Cannot assign to parameter",
            Origin::Extern => "Cannot assign to the host's variable",
            _ if is_outer => "Function cannot modify outer variable",
            _ => {
                if let (Some(flag), Some(declaration)) = (info.const_flag, declaration) {
                    self.put(flag, declaration, span);
                }
                return self.put(holder, value, span);
            }
        };
        self.perform("fail", [string(format!("{problem} \"{}\"", info.name))], span);
    }

    /// Ends the variables of the scene that starts at this offset.
    pub(super) fn drop_scene_variables(&mut self, scene: u32, span: Span) {
        let resolution = self.resolution;
        let owners = [Some(scene), None].into_iter();
        for &global in owners.filter_map(|owner| resolution.shadowed.get(&owner)).flatten() {
            let Some(SceneVariable { value, exists }) = resolution[Variable(global)].in_scene
            else {
                continue;
            };
            for variable in [value, exists].into_iter().chain(resolution[value].const_flag) {
                self.put(variable, Operand::NIL, span);
            }
        }
    }
}
