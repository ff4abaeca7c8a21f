//! Declarations and uses of names.

use super::{Meaning, Resolver};
use crate::ast::{Ast, BlockId, ExprId, ExprKind};
use crate::builtins;
use crate::syntax::SYNTAX;
use crate::token::{OPERATOR_PREFIX, operator_name};
use koinec_common::{MAX_REPORTED, Walk, suggestion};
use koinec_ir::{Diagnostic, Span, Variable};
use std::collections::{BTreeMap, HashMap};

pub struct Scopes<'a> {
    visible: HashMap<&'a str, Meaning>,
    open: Vec<Scope<'a>>,
    /// Uses that have no declaration yet, oldest first.
    waiting: BTreeMap<&'a str, Vec<Use>>,
    /// Counts the uses.
    clock: usize,
    /// By [`Variable`].
    homes: Vec<Home>,
}

#[derive(Default)]
struct Scope<'a> {
    block: Option<BlockId>,
    opened_at: usize,
    names: Vec<&'a str>,
}

#[derive(Clone, Copy, Default)]
struct Home {
    level: u32,
    block: Option<BlockId>,
    is_initializing: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write { in_expression: bool },
}

#[derive(Clone, Copy)]
struct Use {
    id: ExprId,
    access: Access,
    level: u32,
    at: usize,
}

impl<'a> Scopes<'a> {
    pub fn new(ast: &Ast, externs: &'a [String]) -> Self {
        let library = builtins::globals().map(|name| (name, Meaning::Library(name)));
        let externs = externs.iter().map(|name| (name.as_str(), Meaning::Extern));
        Scopes {
            visible: library.chain(externs).collect(),
            open: vec![Scope::default()],
            waiting: BTreeMap::new(),
            clock: 0,
            homes: vec![Home::default(); ast.declarations.len()],
        }
    }

    pub fn clock(&self) -> usize {
        self.clock
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.visible.get(name).copied()
    }

    fn take_waiting(&mut self, name: &str, since: usize) -> Vec<Use> {
        let Some(uses) = self.waiting.get_mut(name) else { return Vec::new() };
        uses.split_off(uses.partition_point(|usage| usage.at < since))
    }
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn scoped(&mut self, block: Option<BlockId>, walk: impl FnOnce(&mut Self)) {
        self.scopes.open.push(Scope { block, opened_at: self.scopes.clock, names: Vec::new() });
        walk(self);
        for name in self.scopes.open.pop().into_iter().flat_map(|scope| scope.names) {
            self.scopes.visible.remove(name);
        }
    }

    pub(super) fn declare(&mut self, variable: Variable, is_constant: bool) {
        let block = self.scopes.open.last().and_then(|scope| scope.block);
        self.settle(variable, block);
        self.resolution.usages[variable.index()].is_constant = is_constant;
        self.introduce(variable, Meaning::Variable(variable));
    }

    /// Declares a name only for the recent uses that found no other, and tells if there are any.
    pub(super) fn declare_weakly(&mut self, variable: Variable, since: usize) -> bool {
        self.settle(variable, None);
        let uses = self.scopes.take_waiting(self.ast.name(variable), since);
        uses.iter().for_each(|&usage| self.bind(usage, Meaning::Variable(variable), false));
        !uses.is_empty()
    }

    fn settle(&mut self, variable: Variable, block: Option<BlockId>) {
        let home = Home { level: self.context.level, block, is_initializing: false };
        self.scopes.homes[variable.index()] = home;
        self.resolution.usages[variable.index()].is_in_sequence = self.context.is_sequence;
    }

    /// Makes the name of a declaration visible.
    pub(super) fn introduce(&mut self, declared: Variable, meaning: Meaning) {
        let name: &'a str = self.ast.name(declared);
        if let Some(earlier) = self.scopes.meaning(name) {
            let span = self.ast.declarations[declared.index()].span;
            let origin = match earlier {
                Meaning::Variable(other) => {
                    format!("on line {}", self.ast.declarations[other.index()].span.line)
                }
                Meaning::Library(_) => "by the library".to_owned(),
                Meaning::Extern | Meaning::GlobalField => "as a global".to_owned(),
            };
            let message = format!("'{name}' is already defined {origin}");
            return self.error_with_note(span, message, "in Mond no name may shadow another");
        }
        self.scopes.visible.insert(name, meaning);
        let Some(scope) = self.scopes.open.last_mut() else { return };
        scope.names.push(name);
        let since = scope.opened_at;
        for usage in self.scopes.take_waiting(name, since) {
            self.bind(usage, meaning, true);
        }
    }

    pub(super) fn initializing(&mut self, variable: Variable, walk: impl FnOnce(&mut Self)) {
        self.scopes.homes[variable.index()].is_initializing = true;
        walk(self);
        self.scopes.homes[variable.index()].is_initializing = false;
    }

    pub(super) fn use_name(&mut self, id: ExprId, name: &'a str, access: Access) {
        let usage = Use { id, access, level: self.context.level, at: self.scopes.clock };
        self.scopes.clock += 1;
        match self.scopes.meaning(name) {
            Some(meaning) => self.bind(usage, meaning, false),
            None => self.scopes.waiting.entry(name).or_default().push(usage),
        }
    }

    fn bind(&mut self, Use { id, access, level, .. }: Use, meaning: Meaning, is_early: bool) {
        self.resolution.meanings[id.index()] = Some(meaning);
        let mut is_writable = false;
        if let Meaning::Variable(variable) = meaning {
            let home = self.scopes.homes[variable.index()];
            let usage = &mut self.resolution.usages[variable.index()];
            is_writable = !usage.is_constant;
            usage.is_captured |= level != home.level;
            usage.is_assigned |= access != Access::Read;
            usage.is_assigned_in_expression |= access == Access::Write { in_expression: true };
            if let Some(block) = home.block.filter(|_| is_early || home.is_initializing)
                && !std::mem::replace(&mut usage.is_used_early, true)
            {
                self.resolution.early.entry(block.index()).or_default().push(variable);
            }
        }
        if let ExprKind::Name(name) = self.ast.kind(id)
            && access != Access::Read
            && !is_writable
        {
            self.error(
                self.ast.exprs[id].span,
                format!("cannot modify '{name}', which is read-only"),
            );
        }
    }

    pub(super) fn report_undeclared(&mut self) {
        let mut undeclared = Vec::new();
        for (name, uses) in std::mem::take(&mut self.scopes.waiting) {
            let Some(first) = uses.first() else { continue };
            let span = self.ast.exprs[first.id].span;
            if !name.starts_with(OPERATOR_PREFIX) {
                undeclared.push((span, name));
                continue;
            }
            if !self.uses_global && uses.iter().all(|usage| usage.access == Access::Read) {
                self.resolution.warnings.push(undefined_operator(name, span));
            }
            for usage in uses {
                self.resolution.meanings[usage.id.index()] = Some(Meaning::GlobalField);
            }
        }
        undeclared.sort_by_key(|(span, _)| span.start);
        self.resolution.warnings.sort_by_key(|warning| warning.span.start);
        for (span, name) in undeclared.into_iter().take(MAX_REPORTED) {
            if builtins::NEED_DOTNET.contains(&name) {
                self.error(
                    span,
                    format!("'{name}' needs .NET's task scheduler, which koinec lacks"),
                );
                continue;
            }
            let declared = self.ast.declarations.iter().map(|declaration| &*declaration.name);
            let mut error = Diagnostic::error(span, format!("undefined identifier '{name}'"));
            let known =
                declared.chain(self.scopes.visible.keys().copied()).chain(SYNTAX.keywords());
            error.notes.extend(SYNTAX.habit(name).or_else(|| suggestion(name, known)));
            self.errors.push(error);
        }
    }
}

fn undefined_operator(name: &str, span: Span) -> Diagnostic {
    const RUN: &str = "a run of operator characters is one operator: write 'a = -1', not 'a=-1'";
    let mut spellings = SYNTAX.habits.iter().flat_map(|(spellings, _)| spellings.split(' '));
    let foreign = spellings.find(|spelling| *operator_name(spelling) == *name);
    let note =
        foreign.and_then(|spelling| SYNTAX.habit(spelling)).unwrap_or_else(|| RUN.to_owned());
    Diagnostic::warning(span, "this operator is not defined").with_note(note)
}
