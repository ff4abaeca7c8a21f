//! Where variables are kept.

use super::{Here, Lowerer};
use crate::resolve::{Site, This};
use koinec_common::{Emit, boolean, integer, string, values};
use koinec_ir::{Operand, Span, Variable};

#[derive(Clone, Copy, Default)]
pub struct Storage {
    /// Its value belongs to something else, and so is never moved.
    pub is_borrowed: bool,
    /// Holds a table that tells whether it is captured yet, and whether it is locked.
    pub state: Option<Variable>,
    /// Holds the earlier pieces of a string that grows, or nil. Appending then copies only the tail.
    pub pieces: Option<Variable>,
    /// Holds the tag of its value.
    pub tag: Option<Variable>,
}

impl Lowerer<'_, '_, '_> {
    pub fn new_variable(&mut self) -> Variable {
        self.storage.push(Storage::default());
        Variable(self.storage.len() as u32 - 1)
    }

    /// A variable that the script does not see. Unlike a temporary, it reaches into a `try`.
    pub fn hidden(&mut self, name: &str, value: Operand, span: Span) -> Variable {
        let variable = self.new_variable();
        self.let_variable(variable, name, value, span);
        variable
    }

    pub fn declare(&mut self, variable: Variable, mut value: Operand, span: Span) {
        let facts = &self.resolution[variable];
        if facts.is_exposed {
            value = self.table(Vec::new(), values([value]), span);
        }
        self.let_variable(variable, &facts.name, value, span);
        self.declare_tag(variable, span);
        if facts.is_kept_in_pieces() {
            self.storage[variable.index()].pieces = Some(self.hidden("pieces", Operand::NIL, span));
        }
        if facts.is_lockable || facts.shows_sharing {
            let flags = ["is_locked", "is_shared"].map(|flag| (string(flag), boolean(false)));
            let state = self.table(flags.into(), values([]), span);
            self.storage[variable.index()].state = Some(self.hidden("state", state, span));
        }
    }

    /// Declares a variable whose first value belongs to something that outlasts it.
    pub fn declare_borrower(&mut self, variable: Variable, value: Operand, span: Span) {
        if self.resolution[variable].keeps_value() {
            self.share(&value, span);
        } else {
            self.storage[variable.index()].is_borrowed = true;
        }
        self.declare(variable, value, span);
    }

    pub fn state(&mut self, variable: Variable) -> Option<Operand> {
        self.storage[variable.index()].state.map(|state| self.local(state).into())
    }

    /// Only a closure can run into a lock.
    pub fn check_access(&mut self, variable: Variable, here: Here) {
        let facts = &self.resolution[variable];
        if facts.is_lockable && facts.owner != self.frame.function {
            let state = self.state(variable);
            self.run("check_unlocked", state, here);
        } else if self.is_this(variable) && self.resolution.functions[facts.owner].may_be_unbound {
            let this = self.local(variable).into();
            self.run("check_this", [this], here);
        }
    }

    fn is_this(&self, variable: Variable) -> bool {
        self.ast
            .functions
            .get(self.frame.function)
            .is_some_and(|function| function.this == variable)
    }

    /// Such a variable is never shared, and never gets another value.
    pub fn is_owned_this(&self, variable: Variable) -> bool {
        self.is_this(variable) && self.resolution.functions[self.frame.function].this == This::Owned
    }

    pub fn load(&mut self, variable: Variable, span: Span) -> Operand {
        let local = self.local(variable);
        if self.resolution[variable].is_exposed {
            return self.get(local.into(), integer(1), span);
        }
        if let Some(pieces) = self.storage[variable.index()].pieces {
            let pieces = self.local(pieces);
            self.when(pieces.into(), true, span, |this| {
                let whole = this.call("join_pieces", [pieces.into(), local.into()], span);
                this.save(variable, whole, span);
            });
        }
        local.into()
    }

    pub fn save(&mut self, variable: Variable, value: Operand, span: Span) {
        let local = self.local(variable);
        if self.resolution[variable].is_exposed {
            return self.set(local.into(), integer(1), value, span);
        }
        self.store(local, value, span);
        if let Some(pieces) = self.storage[variable.index()].pieces {
            let pieces = self.local(pieces);
            self.store(pieces, Operand::NIL, span);
        }
        self.update_box(variable, span);
    }

    /// The caller sees each change to `this`, even if an error follows.
    pub fn update_box(&mut self, variable: Variable, span: Span) {
        let Some(this_box) = self.frame.this_box.filter(|_| self.is_this(variable)) else { return };
        let parts = [variable].into_iter().chain(self.storage[variable.index()].pieces);
        for (key, part) in (1..).zip(parts) {
            let (this_box, part) = (self.local(this_box).into(), self.local(part).into());
            self.set(this_box, integer(key), part, span);
        }
    }

    /// Whether a closure has captured the variable yet, unless none ever does.
    pub fn sharing(&mut self, variable: Variable, span: Span) -> Option<Operand> {
        let state = self.state(variable)?;
        Some(self.get(state, string("is_shared"), span))
    }

    pub fn build_scope(&mut self, site: &Site, span: Span) -> Operand {
        let mut scope = site.outer.map_or(Operand::NIL, |outer| self.local(outer).into());
        for &variable in &site.cells {
            let (facts, cell) = (&self.resolution[variable], self.local(variable).into());
            let entry = [scope, string(&facts.name), cell, boolean(facts.is_constant)];
            scope = self.call("extend_scope", entry, span);
        }
        scope
    }
}
