//! Who owns a value, and what it takes to keep or to borrow it.

use super::Lowerer;
use crate::ast::NodeId;
use koinec_common::Emit;
use koinec_ir::{Operand, Span, Variable};
use std::ops::Range;

#[derive(Clone)]
pub struct Value {
    pub operand: Operand,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub enum Origin {
    /// Nothing else holds it, or it is marked as shared.
    Fresh,
    /// It is part of something that never changes.
    Steady,
    /// It is the value of a variable, or a part of that.
    Variable { variable: Variable, read_at: usize, is_move: bool },
}

/// A value that stays as it is until it is used.
#[derive(Clone)]
pub struct Argument {
    pub operand: Operand,
    pub is_owned: bool,
}

impl Value {
    pub fn fresh(operand: Operand) -> Value {
        Value { operand, origin: Origin::Fresh }
    }

    fn is_owned(&self) -> bool {
        matches!(self.origin, Origin::Fresh | Origin::Variable { is_move: true, .. })
    }
}

pub fn operands(args: &[Argument]) -> impl Iterator<Item = Operand> {
    args.iter().map(|arg| arg.operand.clone())
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn share(&mut self, operand: &Operand, span: Span) {
        self.perform("share", [operand.clone()], span);
    }

    /// The result does not follow later assignments to a variable.
    fn take(&mut self, value: Value, span: Span) -> Operand {
        if !value.is_owned() {
            self.share(&value.operand, span);
        }
        match value.origin {
            Origin::Variable { .. } => self.slot(value.operand, span).into(),
            _ => value.operand,
        }
    }

    /// A value that may be stored.
    pub fn owned(&mut self, node: NodeId<'s>) -> Operand {
        let value = self.value(node);
        self.take(value, self.here(node).span)
    }

    /// Keeps a value as it is while this code runs.
    pub fn hold(&mut self, value: Value, code: &Range<usize>, span: Span) -> Argument {
        match value.origin {
            Origin::Variable { variable, read_at, .. }
                if !self.resolution.is_steady(variable, read_at, code) =>
            {
                Argument { operand: self.take(value, span), is_owned: true }
            }
            _ => Argument { is_owned: value.is_owned(), operand: value.operand },
        }
    }

    pub fn argument(&mut self, node: NodeId<'s>, code: &Range<usize>) -> Argument {
        let value = self.value(node);
        self.hold(value, code, self.here(node).span)
    }

    /// A value that may be read while this code runs.
    pub fn borrowed(&mut self, node: NodeId<'s>, code: &Range<usize>) -> Operand {
        self.argument(node, code).operand
    }

    /// A value that the next statement reads.
    pub fn glance(&mut self, node: NodeId<'s>) -> Operand {
        self.value(node).operand
    }

    pub fn keep(&mut self, argument: &Argument, span: Span) -> Operand {
        if !argument.is_owned {
            self.share(&argument.operand, span);
        }
        argument.operand.clone()
    }
}
