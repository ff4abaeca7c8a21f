//! Declares, reads and writes variables.
//!
//! A sequence's locals are restored by value when it resumes. So one that closures share lives in a
//! box, a table of one field, and the local holds the box.

use super::Lowerer;
use crate::resolve::Usage;
use koinec_common::{Emit, string, values};
use koinec_ir::{LocalId, Op, Operand, Span, Variable};

const BOX_KEY: &str = "\u{0}";

impl Lowerer<'_, '_> {
    pub(super) fn usage(&self, variable: Variable) -> &Usage {
        &self.resolution.usages[variable.index()]
    }

    pub(super) fn is_boxed(&self, variable: Variable) -> bool {
        self.usage(variable).is_captured && self.usage(variable).is_in_sequence
    }

    pub(super) fn local_for(&mut self, variable: Variable) -> LocalId {
        self.builder.declare(variable, self.ast.name(variable).to_string())
    }

    pub(super) fn parameters(&mut self, params: &[Variable]) {
        self.builder.function().params =
            params.iter().map(|&param| self.local_for(param)).collect();
    }

    pub(super) fn declare(&mut self, variable: Variable, mut value: Operand, span: Span) {
        if self.is_boxed(variable) {
            value = self.table(vec![(string(BOX_KEY), value)], values([]), span);
        }
        self.let_variable(variable, self.ast.name(variable), value, span);
    }

    /// Runs a declaration. A variable that is used early exists from the start of its block.
    pub(super) fn initialize(&mut self, variable: Variable, value: Operand, span: Span) {
        if self.usage(variable).is_used_early {
            self.write(variable, value, span);
        } else {
            self.declare(variable, value, span);
        }
    }

    /// The operand keeps its value for the rest of the expression.
    pub(super) fn read(&mut self, variable: Variable, span: Span) -> Operand {
        let local = self.local(variable).into();
        let usage = self.usage(variable);
        if self.is_boxed(variable) {
            self.get(local, string(BOX_KEY), span)
        } else if usage.is_assigned_in_expression
            || usage.is_captured && (usage.is_assigned || usage.is_used_early)
        {
            self.compute(Op::Copy(local), span)
        } else {
            local
        }
    }

    pub(super) fn write(&mut self, variable: Variable, value: Operand, span: Span) {
        let local = self.local(variable);
        if self.is_boxed(variable) {
            self.set(local.into(), string(BOX_KEY), value, span);
        } else {
            self.store(local, value, span);
        }
    }
}
