//! The mistakes, other than those of syntax, that the engine rejects before it runs anything.

use super::walk::Walker;
use crate::Role;
use crate::ast::{Access, Arm, Infix, Kind, Link, Literal, NodeId};
use koinec_ir::Variable;
use std::collections::HashSet;

const MISPLACED_FUNCTION: &str = "Function definitions must be at global level and cannot be \
    inside a block or another function";

impl<'s> Walker<'_, 's, '_> {
    /// The type of a node, if its form shows it.
    fn evident_type(&self, id: NodeId<'s>) -> Option<&'static str> {
        Some(match &self.ast[id].kind {
            Kind::Literal(Literal::Unit) => "()",
            Kind::Literal(Literal::Bool(_)) | Kind::Binary(Infix::And | Infix::Or, ..) => {
                "a boolean"
            }
            Kind::Literal(Literal::Integer(_)) => "a number",
            Kind::Literal(Literal::Float(_)) => "a floating-point number",
            Kind::Literal(Literal::Char(_)) => "a character",
            Kind::Literal(Literal::String(_)) | Kind::Interpolation(_) => "a string",
            Kind::Array(_) => "an array",
            Kind::Map(_) => "an object map",
            _ => return None,
        })
    }

    fn expect_type(&mut self, id: NodeId<'s>, allowed: &[&str], demand: &str) {
        if let Some(found) = self.evident_type(id).filter(|found| !allowed.contains(found)) {
            self.errors.add(self.ast[id].extent(), format!("{demand}, not {found}"));
        }
    }

    pub fn check_condition(&mut self, id: NodeId<'s>) {
        self.expect_type(id, &["a boolean"], "Expecting a boolean expression");
    }

    pub fn check_loop_head(
        &mut self,
        variable: Variable,
        counter: Option<Variable>,
        iterable: NodeId<'s>,
    ) {
        self.expect_type(iterable, &["a string", "an array"], "Expecting an iterable value");
        let name = self.ast.declarations[variable.index()].text;
        if let Some(counter) = counter.map(|counter| self.ast.declarations[counter.index()])
            && counter.text == name
        {
            let message = format!("Duplicated variable name: {name}");
            self.errors.add(counter.at..counter.at + name.len(), message);
        }
    }

    pub fn check_index(&mut self, root: NodeId<'s>, link: &Link<'s>) {
        let Access::Index(key) = link.access else { return };
        let (fitting, demand) = match self.evident_type(root) {
            Some("an object map") => ("a string", "Object map expects string index"),
            Some("a number" | "a string" | "an array") => {
                ("a number", "Array, string or bit-field expects integer index")
            }
            _ => return,
        };
        self.expect_type(key, &[fitting, "an array", "an object map"], demand);
    }

    pub fn check_arms(&mut self, arms: &[Arm<'s>]) {
        let mut has_range = false;
        for (index, arm) in arms.iter().enumerate() {
            if arm.patterns.is_empty() && arm.guard.is_some() {
                self.errors.add(arm.at..arm.at + 1, "This switch case cannot have a condition");
            } else if arm.patterns.is_empty() && index + 1 < arms.len() {
                self.errors.add(arm.at..arm.at + 1, "Default switch case must be the last");
            }
            for &pattern in &arm.patterns {
                let extent = self.ast[pattern].extent();
                if let Some((from, to, is_inclusive)) = self.ast.literal_range(pattern) {
                    has_range |= from < to || is_inclusive && from == to;
                } else if !self.is_literal(pattern) {
                    self.errors.add(extent, "Expecting a literal expression");
                } else if has_range
                    && let Some(Literal::Integer(_) | Literal::Float(_)) = self.ast.literal(pattern)
                {
                    self.errors.add(extent, "Numeric switch case cannot follow a range case");
                }
            }
        }
    }

    fn is_literal(&self, id: NodeId<'s>) -> bool {
        let mut pending = vec![id];
        while let Some(part) = pending.pop() {
            match &self.ast[part].kind {
                Kind::Literal(_) => {}
                Kind::Array(items) => pending.extend(items),
                Kind::Map(entries) => pending.extend(entries.iter().map(|entry| entry.1)),
                _ => return false,
            }
        }
        true
    }

    /// For `fn` and `export`.
    pub fn check_placement(&mut self, id: NodeId<'s>) {
        if self.scopes.blocks > 0 {
            let message = match self.ast[id].kind {
                Kind::Definition => MISPLACED_FUNCTION,
                _ => "Export statement can only appear at global level",
            };
            self.errors.add(self.ast[id].extent(), message);
        }
    }

    pub fn check_definitions(&mut self) {
        let mut signatures = HashSet::new();
        for function in &self.ast.functions {
            let (arity, at) = (function.params.len(), function.at);
            if self.setting.role == Role::Text {
                self.errors.add(at..at + 1, MISPLACED_FUNCTION);
            } else if let Some(name) = function.name
                && !signatures.insert((name, arity, &function.this_type))
            {
                let params = match arity {
                    0 => "no parameters".to_owned(),
                    1 => "1 parameter".to_owned(),
                    _ => format!("{arity} parameters"),
                };
                let message = format!("Function {name} with {params} already exists");
                self.errors.add(at..at + name.len(), message);
            }
        }
    }
}
