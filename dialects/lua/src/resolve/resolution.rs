//! What resolving finds out.

use super::LabelUse;
use crate::ast::{Ast, BlockId, ExprId, ExprKind, Prefix};
use crate::token::Position;
use koinec_ir::{Constant, UnaryOp, Variable};
use std::collections::HashMap;

pub struct Resolution {
    /// By expression. It means something only for names.
    pub(super) bindings: Vec<Binding>,
    pub variables: Vec<Usage>,
    /// By function body, in the order of first mention.
    pub upvalues: HashMap<BlockId, Vec<Variable>>,
    /// The labels that some `goto` names, by block.
    pub labels: HashMap<BlockId, Vec<LabelUse>>,
    /// From each `goto` statement to its label statement.
    pub gotos: HashMap<Position, Position>,
    /// The target and the value of each assignment that pairs the two.
    pub assignments: Vec<(ExprId, ExprId)>,
}

#[derive(Clone, Copy)]
pub enum Binding {
    Variable(Variable),
    Global { environment: Variable },
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Attribute {
    #[default]
    None,
    Const,
    Close,
}

/// What the source does with a variable.
#[derive(Clone, Default)]
pub struct Usage {
    /// How many functions enclose it, counting the chunk.
    pub level: usize,
    pub attribute: Attribute,
    pub initializer: Option<ExprId>,
    /// Its value, if it is a compile-time constant and so needs no storage.
    pub constant: Option<Constant>,
    pub assigned: bool,
    pub assigned_by_closure: bool,
}

impl Resolution {
    pub fn binding(&self, name: ExprId) -> Binding {
        self.bindings[name.index()]
    }

    pub fn usage(&self, variable: Variable) -> &Usage {
        &self.variables[variable.index()]
    }

    /// The variable that the expression is, if it is one.
    pub fn variable(&self, expr: ExprId) -> Option<Variable> {
        match self.binding(expr) {
            Binding::Variable(variable) => Some(variable),
            Binding::Global { .. } => None,
        }
    }

    /// The value of a literal or a constant variable, perhaps negated or in parentheses.
    pub fn constant(&self, ast: &Ast, mut expr: ExprId) -> Option<Constant> {
        let mut negations = 0;
        let constant = loop {
            match &ast[expr].kind {
                ExprKind::Constant(constant) => break constant,
                ExprKind::Name(_) => break self.usage(self.variable(expr)?).constant.as_ref()?,
                ExprKind::Paren(inner) => expr = *inner,
                ExprKind::Unary(Prefix::Arith(UnaryOp::Negate), inner) => {
                    negations += 1;
                    expr = *inner;
                }
                _ => return None,
            }
        };
        (0..negations).try_fold(constant.clone(), |constant, _| match constant {
            Constant::Int(value) => Some(Constant::Int(value.wrapping_neg())),
            Constant::Float(value) => Some(Constant::Float(-value)),
            _ => None,
        })
    }
}
