//! What the engine's optimizer takes for a constant, where that changes what a script prints.

use super::{Binding, Resolution};
use crate::ast::{Ast, Infix, Kind, Literal, NodeId};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Folding {
    Plain,
    Character,
    /// A collection that has a character in it.
    HoldsCharacter,
    #[default]
    NotConstant,
}

impl Resolution {
    pub fn folding<'s>(&self, ast: &Ast<'s>, id: NodeId<'s>) -> Folding {
        let collection =
            |most| if most == Folding::Character { Folding::HoldsCharacter } else { most };
        let is_literal = |id| ast.literal(id).is_some();
        match &ast[id].kind {
            Kind::Literal(Literal::Char(_)) => Folding::Character,
            Kind::Literal(_) => Folding::Plain,
            &Kind::Binary(Infix::Compute(_) | Infix::Range { .. }, left, right)
                if is_literal(left) && is_literal(right) =>
            {
                Folding::Plain
            }
            Kind::Name(_) if let Binding::Variable(variable) = self.binding(id) => {
                self[variable].folding
            }
            Kind::Block(statements) if let &[only] = statements.as_slice() => {
                self.folding(ast, only)
            }
            Kind::Array(items) => collection(self.most_folding(ast, items.iter().copied())),
            Kind::Map(entries) => {
                collection(self.most_folding(ast, entries.iter().map(|entry| entry.1)))
            }
            _ => Folding::NotConstant,
        }
    }

    pub fn most_folding<'s>(
        &self,
        ast: &Ast<'s>,
        nodes: impl Iterator<Item = NodeId<'s>>,
    ) -> Folding {
        nodes.map(|id| self.folding(ast, id)).max().unwrap_or(Folding::Plain)
    }
}
