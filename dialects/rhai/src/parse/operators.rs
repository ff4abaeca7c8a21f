//! Groups a row of operands by the precedence of their operators.

use super::Tree;
use crate::ast::{Infix, NodeId};

pub struct Operands<'s> {
    /// Each with the operator after it, and the position of that.
    leading: Vec<(NodeId<'s>, usize, Infix)>,
    last: NodeId<'s>,
}

impl<'s> Operands<'s> {
    pub fn new(last: NodeId<'s>) -> Self {
        Operands { leading: Vec::new(), last }
    }

    pub fn then(mut self, at: usize, operator: Infix, last: NodeId<'s>) -> Self {
        self.leading.push((self.last, at, operator));
        Operands { last, ..self }
    }
}

fn precedence(operator: Infix) -> u8 {
    match operator {
        Infix::Or | Infix::Compute("bit_or" | "bit_xor") => 0,
        Infix::And | Infix::Compute("bit_and") => 1,
        Infix::Compare("==" | "!=") => 2,
        Infix::In { .. } => 3,
        Infix::Compare(_) => 4,
        Infix::Coalesce => 5,
        Infix::Range { .. } => 6,
        Infix::Compute("add" | "subtract") => 7,
        Infix::Compute("multiply" | "divide" | "remainder") => 8,
        Infix::Compute("power") => 9,
        Infix::Compute(_) => 10,
    }
}

fn binds_first(earlier: Infix, later: Infix) -> bool {
    precedence(earlier) >= precedence(later) + u8::from(later == Infix::Compute("power"))
}

impl<'s> Tree<'s, '_, '_> {
    pub(super) fn fold(&mut self, Operands { leading, last }: Operands<'s>) -> NodeId<'s> {
        let mut waiting: Vec<(NodeId, usize, Infix)> = Vec::new();
        for (mut operand, at, operator) in leading {
            while let Some((left, at, earlier)) = waiting.pop_if(|top| binds_first(top.2, operator))
            {
                operand = self.binary(left, at, earlier, operand);
            }
            waiting.push((operand, at, operator));
        }
        let reversed = waiting.into_iter().rev();
        reversed.fold(last, |right, (left, at, operator)| self.binary(left, at, operator, right))
    }
}
