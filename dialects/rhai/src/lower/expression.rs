//! Literals and names, and the dispatch over all that gives a value.

use super::statement::Sink;
use super::value::Value;
use super::{Here, Lowerer};
use crate::ast::{Kind, Literal, NodeId};
use crate::resolve::Folding;
use koinec_common::{Emit, boolean, float, integer, string, values};
use koinec_ir::Operand;

impl<'s> Lowerer<'_, 's, '_> {
    pub fn value(&mut self, id: NodeId<'s>) -> Value {
        let here = self.here(id);
        Value::fresh(match &self.ast[id].kind {
            Kind::Name(_) | Kind::This | Kind::Qualified(..) | Kind::Chain(..) => {
                return self.chain(id);
            }
            Kind::Block(statements)
                if let &[only] = statements.as_slice()
                    && self.resolution.site(only).is_none()
                    && !matches!(self.ast[only].kind, Kind::Let(_)) =>
            {
                return self.value(only);
            }
            Kind::Literal(literal) => self.literal(literal, here),
            Kind::Interpolation(parts) => self.interpolation(parts, here),
            Kind::Array(items) => {
                let items = items.iter().map(|&item| self.owned(item)).collect();
                self.array(items, here)
            }
            Kind::Map(entries) => {
                let entries = entries.iter().map(|(key, value)| (string(key), self.entry(*value)));
                let entries = entries.collect();
                self.table(entries, values([]), here.span)
            }
            Kind::Call(call) => self.function_call(id, call),
            Kind::Unary(prefix, operand) => self.unary(*prefix, *operand, here),
            Kind::Binary(..) => self.binary(id),
            Kind::Closure(index) => self.closure_pointer(*index, here),
            _ => {
                let result = self.slot(Operand::NIL, here.span);
                self.lower(id, Sink::Store(result));
                result.into()
            }
        })
    }

    fn literal(&mut self, literal: &Literal, here: Here) -> Operand {
        match literal {
            Literal::Unit => Operand::NIL,
            Literal::Bool(value) => boolean(*value),
            Literal::Integer(value) => integer(*value),
            Literal::Float(value) => float(*value),
            Literal::Char(value) => self.call("new_char", [code_of(*value)], here.span),
            Literal::String(text) => string(text),
        }
    }

    pub fn array(&mut self, items: Vec<Operand>, here: Here) -> Operand {
        self.table(vec![(integer(0), integer(items.len() as i64))], values(items), here.span)
    }

    /// An owned value as a map stores it.
    fn entry(&mut self, id: NodeId<'s>) -> Operand {
        let value = self.owned(id);
        match self.ast[id].kind {
            Kind::Literal(ref literal) if *literal != Literal::Unit => value,
            Kind::Array(_) | Kind::Map(_) | Kind::Interpolation(_) | Kind::Closure(_) => value,
            _ => self.call("to_entry", [value], self.here(id).span),
        }
    }

    fn interpolation(&mut self, parts: &[NodeId<'s>], here: Here) -> Operand {
        let folding = self.resolution.most_folding(self.ast, parts.iter().copied());
        let as_text =
            if folding == Folding::HoldsCharacter { "display_folded" } else { "interpolated" };
        let mut texts = Vec::new();
        for &part in parts {
            let value = self.glance(part);
            texts.push(match value.as_string() {
                Some(_) => value,
                None => self.run(as_text, [value], here),
            });
        }
        // Only joining turns an integer into text.
        texts.resize(texts.len().max(2), string(""));
        self.concat(texts, here.span)
    }
}

pub fn code_of(character: char) -> Operand {
    integer(u32::from(character).into())
}
