//! Walks expressions.

use super::scopes::Access;
use super::{Meaning, Resolver};
use crate::ast::{Arm, ExprId, ExprKind, Literal, Test};
use crate::builtins;
use crate::lexer::decode;
use koinec_common::Walk;

const REQUIRE: Meaning = Meaning::Library("require");

impl Resolver<'_, '_> {
    pub(super) fn values(&mut self, ids: impl IntoIterator<Item = ExprId>) {
        ids.into_iter().for_each(|id| self.value(id));
    }

    pub(super) fn value(&mut self, id: ExprId) {
        self.nested(self.ast.exprs[id].span, |this| {
            let mut next = Some(id);
            while let Some(link) = next {
                next = this.link(link);
            }
        });
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, id: ExprId) {
        match *self.ast.kind(id) {
            ExprKind::Assign { target, value, .. } => {
                self.target(target, false);
                self.value(value);
            }
            ExprKind::Step { target, .. } => self.target(target, false),
            _ => self.value(id),
        }
    }

    /// Walks all but the chained operand, and gives that.
    fn link(&mut self, id: ExprId) -> Option<ExprId> {
        let (kind, span) = (self.ast.kind(id), self.ast.exprs[id].span);
        match kind {
            ExprKind::Literal(Literal::String(text)) => {
                self.resolution.hooks.extend(builtins::hooks_named_by(text))
            }
            ExprKind::Literal(_) => {}
            ExprKind::Global => self.uses_global = true,
            ExprKind::Import(_) => self.resolution.has_imports = true,
            ExprKind::Name(name) => {
                self.use_name(id, name, Access::Read);
                self.refuse_require(id);
            }
            ExprKind::Field(object, name) => {
                self.resolution.read_fields.insert(name.clone());
                self.resolution.hooks.extend(builtins::hooks_named_by(name));
                if let ExprKind::Global = self.ast.kind(*object) {
                    self.resolution.meanings[id.index()] =
                        builtins::global(name).map(Meaning::Library);
                    self.refuse_require(id);
                }
            }
            ExprKind::Array(items) => self.values(items.iter().copied()),
            ExprKind::Object(members) => {
                let keys: Vec<_> = members.iter().map(|(key, _)| key.clone()).collect();
                self.resolution.written_fields.extend(keys.iter().cloned());
                self.resolution
                    .hooks
                    .extend(keys.iter().flat_map(|key| builtins::hooks_named_by(key)));
                self.resolution.layouts.insert(keys);
                self.values(members.iter().map(|&(_, value)| value));
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Slice(_, bounds) => self.values(bounds.iter().flatten().copied()),
            ExprKind::Index(_, operand)
            | ExprKind::Unary(_, operand)
            | ExprKind::Binary(.., operand)
            | ExprKind::Logical(.., operand) => self.value(*operand),
            ExprKind::Call { callee, piped, args } => return self.call(*callee, *piped, args),
            ExprKind::Unpack(_) => self.error(span, "'...' can only unpack an argument of a call"),
            ExprKind::Assign { target, value, .. } => {
                self.target(*target, true);
                self.value(*value);
            }
            ExprKind::Step { target, .. } => self.target(*target, true),
            ExprKind::Conditional { arms, otherwise } => {
                self.values(arms.iter().flat_map(|&(condition, value)| [condition, value]));
                self.value(*otherwise);
            }
            ExprKind::Match { arms, .. } => {
                self.check_constant_arms(arms);
                arms.iter().for_each(|arm| self.arm(arm));
            }
            ExprKind::Yield(value) => {
                if !self.context.is_sequence {
                    self.error(span, "'yield' can only be used in a 'seq'");
                }
                self.value(*value);
            }
        }
        kind.chained()
    }

    fn call(&mut self, callee: ExprId, piped: Option<ExprId>, args: &[ExprId]) -> Option<ExprId> {
        if let (ExprKind::Name(name), None, &[module]) = (self.ast.kind(callee), piped, args)
            && let ExprKind::Literal(Literal::String(_)) = self.ast.kind(module)
            && self.scopes.meaning(name) == Some(REQUIRE)
        {
            self.resolution.meanings[callee.index()] = Some(REQUIRE);
            self.resolution.has_imports = true;
            return None;
        }
        if let ExprKind::Field(_, name) = self.ast.kind(callee) {
            self.resolution.methods.note(&decode(name), self.ast.exprs[callee].span);
        }
        for &arg in args {
            match *self.ast.kind(arg) {
                ExprKind::Unpack(sequence) => self.value(sequence),
                _ => self.value(arg),
            }
        }
        let Some(piped) = piped else { return Some(callee) };
        self.value(callee);
        Some(piped)
    }

    fn refuse_require(&mut self, id: ExprId) {
        if self.resolution.meanings[id.index()] == Some(REQUIRE) {
            let message = "'require' can only be called, with the module's name as a literal";
            let note = "koinec links modules when it compiles the script";
            self.error_with_note(self.ast.exprs[id].span, message, note);
        }
    }

    fn target(&mut self, id: ExprId, in_expression: bool) {
        let span = self.ast.exprs[id].span;
        match self.ast.kind(id) {
            ExprKind::Name(name) => self.use_name(id, name, Access::Write { in_expression }),
            ExprKind::Index(..) => self.value(id),
            ExprKind::Field(object, name) => {
                if matches!(self.ast.kind(*object), ExprKind::Name(owner) if owner.starts_with(char::is_uppercase))
                {
                    self.resolution.class_fields.insert(name.clone());
                }
                self.resolution.written_fields.insert(name.clone());
                self.value(id);
                if let Some(Meaning::Library(name)) = self.resolution.meanings[id.index()] {
                    self.error(span, format!("koinec cannot replace the library's '{name}'"));
                }
            }
            _ => self.error(span, "only a variable, a field or an item can be assigned to"),
        }
    }

    /// Arms that only list constants are held to the rules of `case`.
    fn check_constant_arms(&mut self, arms: &[Arm]) {
        let is_constant = |&value: &ExprId| matches!(self.ast.kind(value), ExprKind::Literal(_));
        let mut labels = Vec::new();
        for arm in arms {
            match &arm.test {
                Test::OneOf(values) if arm.guard.is_none() && values.iter().all(is_constant) => {
                    labels.extend(values.iter().map(|&value| (Some(value), arm.span)));
                }
                Test::Always => {}
                _ => return,
            }
        }
        self.check_labels(labels.into_iter());
    }

    fn arm(&mut self, arm: &Arm) {
        self.scoped(None, |this| {
            match &arm.test {
                Test::OneOf(values) => this.values(values.iter().copied()),
                Test::Pattern(pattern) => this.pattern(pattern, true),
                Test::Always => {}
            }
            this.values(arm.guard.into_iter().chain([arm.value]));
        });
    }
}
