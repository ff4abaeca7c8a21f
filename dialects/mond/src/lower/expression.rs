//! Expressions, for their values.

use super::Lowerer;
use super::call::Callee;
use crate::ast::{Binary, ExprId, ExprKind, Literal, Logical, Text, Unary};
use crate::builtins::{self, COUNT_KEY, LAYOUT_KEY};
use crate::resolve::Meaning;
use koinec_common::{Emit, boolean, float, integer, string, unchain, values};
use koinec_ir::{Operand, Span};
use std::collections::HashSet;

/// Lua hosts nest one level for each part of a join.
const MAX_JOINED: usize = 32;

impl Lowerer<'_, '_> {
    pub(super) fn value(&mut self, id: ExprId) -> Operand {
        let (first, links) = unchain(id, |link| self.chained(link));
        // A callee is evaluated before the value that is piped into it.
        let mut callees: Vec<Callee> =
            links.iter().rev().filter_map(|&link| self.piped_callee(link)).collect();
        // Several parts are strings that wait to be joined.
        let mut parts = vec![self.primary(first)];
        for link in links {
            let span = self.span(link);
            match *self.ast.kind(link) {
                ExprKind::Binary(Binary::Add, _, right) if self.joins(&parts, right) => {
                    if parts.len() == 1 {
                        parts[0] = self.text(parts[0].clone(), span);
                    } else if parts.len() == MAX_JOINED {
                        parts = vec![self.concat(parts, span)];
                    }
                    let right = self.value(right);
                    parts.push(self.text(right, span));
                }
                _ => {
                    let left = self.concat(parts, span);
                    parts = vec![self.link(left, link, &mut callees)];
                }
            }
        }
        self.concat(parts, self.span(id))
    }

    pub(super) fn optional(&mut self, id: Option<ExprId>) -> Operand {
        id.map_or(Operand::NIL, |id| self.value(id))
    }

    /// The operand that a link of a chain is applied to.
    fn chained(&self, id: ExprId) -> Option<ExprId> {
        match *self.ast.kind(id) {
            ExprKind::Call { callee, piped: None, ref args } => self.callee_operand(callee, args),
            ExprKind::Field(object, _) if self.is_global(object) => None,
            ref kind => kind.chained(),
        }
    }

    pub(super) fn is_global(&self, id: ExprId) -> bool {
        matches!(self.ast.kind(id), ExprKind::Global)
    }

    /// Whether a `+` surely has a string on one side.
    fn joins(&self, left: &[Operand], right: ExprId) -> bool {
        left.len() > 1
            || left[0].as_string().is_some()
            || matches!(self.ast.kind(right), ExprKind::Literal(Literal::String(_)))
    }

    fn text(&mut self, value: Operand, span: Span) -> Operand {
        if value.as_string().is_some() { value } else { self.call("text_of", [value], span) }
    }

    fn link(&mut self, left: Operand, id: ExprId, callees: &mut Vec<Callee>) -> Operand {
        let span = self.span(id);
        match *self.ast.kind(id) {
            ExprKind::Field(_, ref name) => self.field(left, name, span),
            ExprKind::Index(_, key) => {
                let key = self.value(key);
                self.call("get_item", [left, key], span)
            }
            ExprKind::Slice(_, bounds) => {
                let [first, last, step] = bounds.map(|bound| self.optional(bound));
                self.call("slice", [left, first, last, step], span)
            }
            ExprKind::Binary(operator, _, right) => {
                let right = self.value(right);
                self.binary(operator, left, right, span)
            }
            ExprKind::Logical(operator, _, right) => {
                let truth = self.truth(left.clone(), span);
                let wanted = operator == Logical::And;
                self.short_circuit(left, truth, wanted, span, |this| this.value(right))
            }
            ExprKind::Match { ref arms, .. } => self.matching(left, arms, span),
            ExprKind::Call { callee, piped: None, ref args } => {
                let callee = self.callee_from(callee, left);
                self.finish_call(callee, None, args, span)
            }
            ExprKind::Call { ref args, .. } => {
                let callee = callees.pop().expect("each piped call has its callee");
                self.finish_call(callee, Some(left), args, span)
            }
            _ => unreachable!("only these have a chained operand"),
        }
    }

    pub(super) fn field(&mut self, object: Operand, name: &[u8], span: Span) -> Operand {
        let is_likely_inherited = self.resolution.class_fields.contains(name);
        self.call(
            if is_likely_inherited { "get_inherited" } else { "get_item" },
            [object, string(name)],
            span,
        )
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Operand {
        let function = match operator {
            Binary::Add => "add",
            Binary::Subtract => "subtract",
            Binary::Multiply => "multiply",
            Binary::Divide => "divide",
            Binary::Remainder => "remainder",
            Binary::Power => "power",
            Binary::ShiftLeft => "shift_left",
            Binary::ShiftRight => "shift_right",
            Binary::BitAnd => "bit_and",
            Binary::BitXor => "bit_xor",
            Binary::BitOr => "bit_or",
            Binary::Less => "less",
            Binary::LessOrEqual => "less_or_equal",
            Binary::Greater => "greater",
            Binary::GreaterOrEqual => "greater_or_equal",
            Binary::In | Binary::NotIn => "is_in",
            Binary::Equal => "equal",
            Binary::NotEqual => "unequal",
        };
        let result = self.call(function, [left, right], span);
        if operator == Binary::NotIn { self.not(result, span) } else { result }
    }

    /// An expression that starts a chain.
    fn primary(&mut self, id: ExprId) -> Operand {
        let span = self.span(id);
        match *self.ast.kind(id) {
            ExprKind::Literal(ref literal) => self.literal(literal, span),
            ExprKind::Global => self.call("whole_global", [], span),
            ExprKind::Name(ref name) => self.named(id, name.as_bytes()),
            ExprKind::Field(_, ref name) => self.named(id, name),
            ExprKind::Array(_) | ExprKind::Object(_) if self.is_large_data(id) => {
                self.data(id, span)
            }
            ExprKind::Array(ref items) => {
                let items = items.iter().map(|&item| self.value(item)).collect();
                self.array(items, span)
            }
            ExprKind::Object(ref members) => self.object(members, span),
            ExprKind::Function(ref function) => self.function_value(function, span),
            ExprKind::Call { callee, ref args, .. } => self.library_call(callee, args, span),
            ExprKind::Import(ref name) => self.import(name, span),
            ExprKind::Unary(Unary::Not, _) => self.condition(id),
            ExprKind::Unary(operator, operand) => {
                let operand = self.value(operand);
                self.call(
                    if operator == Unary::Negate { "negate" } else { "bit_not" },
                    [operand],
                    span,
                )
            }
            ExprKind::Assign { target, operator, value } => {
                self.assign(target, operator, value, true, span)
            }
            ExprKind::Step { target, operator, is_prefix } => {
                let (old, new) = self.step(target, operator, span);
                if is_prefix { new } else { old }
            }
            ExprKind::Conditional { ref arms, otherwise } => {
                let result = self.slot(Operand::NIL, span);
                self.branches(arms, Some(otherwise), span, |this, value| {
                    this.store_with(result, span, |this| this.value(value));
                });
                result.into()
            }
            ExprKind::Yield(value) => self.suspend(value, span),
            _ => unreachable!("the rest are links, or have been refused"),
        }
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> Operand {
        match *literal {
            Literal::Undefined => Operand::NIL,
            Literal::Null => self.library("NULL", span),
            Literal::Bool(value) => boolean(value),
            Literal::Number(value) => float(value),
            Literal::String(ref text) => string(text),
        }
    }

    /// A name, or a field of `global`.
    fn named(&mut self, id: ExprId, name: &[u8]) -> Operand {
        let span = self.span(id);
        match self.meaning(id) {
            Some(Meaning::Variable(variable)) => self.read(variable, span),
            Some(Meaning::Library(global)) => self.library(&builtins::definition(global), span),
            Some(Meaning::Extern) => self.call("read_extern", [string(name)], span),
            Some(Meaning::GlobalField) | None => {
                let global = self.library("GLOBAL", span);
                self.field(global, name, span)
            }
        }
    }

    pub(super) fn array(&mut self, items: Vec<Operand>, span: Span) -> Operand {
        let mut entries = vec![(string(COUNT_KEY), float(items.len() as f64))];
        let mut items = items.into_iter();
        entries.extend(items.next().map(|first| (integer(0), first)));
        self.table(entries, values(items.collect::<Vec<_>>()), span)
    }

    fn object(&mut self, members: &[(Text, ExprId)], span: Span) -> Operand {
        let (keys, values): (Vec<_>, _) =
            members.iter().map(|(key, value)| (key.clone(), self.value(*value))).unzip();
        let layout = self.layout(&keys);
        self.object_table(&keys, values, layout, span)
    }

    pub(super) fn layout(&mut self, keys: &[Text]) -> Operand {
        self.local(self.layouts[keys]).into()
    }

    pub(super) fn object_table(
        &mut self,
        keys: &[Text],
        members: Vec<Operand>,
        layout: Operand,
        span: Span,
    ) -> Operand {
        let mut entries: Vec<_> = keys.iter().map(string).zip(members).collect();
        // Of two members with one key, the later counts.
        let mut seen = HashSet::new();
        entries.reverse();
        entries.retain(|(key, _)| seen.insert(key.as_string().cloned()));
        entries.push((string(LAYOUT_KEY), layout));
        entries.reverse();
        self.table(entries, values([]), span)
    }
}
