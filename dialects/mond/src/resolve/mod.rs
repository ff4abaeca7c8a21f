//! Finds what each name means, and checks what the grammar cannot.
//!
//! No name may shadow one that is visible. So a use either finds its declaration at once, or waits
//! for one later in a scope around it.

mod expression;
mod scopes;

use crate::ast::*;
use koinec_common::{Errors, UnknownNames, Walk};
use koinec_ir::{Diagnostic, Span, Variable};
use scopes::Scopes;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Variable(Variable),
    /// One of [`builtins::globals`](crate::builtins::globals).
    Library(&'static str),
    Extern,
    /// The field of `global` that has the name.
    GlobalField,
}

#[derive(Clone, Default)]
pub struct Usage {
    pub is_constant: bool,
    /// Its first value is a function, written in place.
    pub starts_as_function: bool,
    pub is_assigned: bool,
    /// By an assignment whose value is used, and so perhaps while an earlier read is pending.
    pub is_assigned_in_expression: bool,
    pub is_captured: bool,
    /// It is used before its declaration has run.
    pub is_used_early: bool,
    /// It is declared in the body of a sequence.
    pub is_in_sequence: bool,
}

#[derive(Default)]
pub struct Resolution {
    /// For names, and for fields of `global` that are the library's. By [`ExprId::index`].
    pub meanings: Vec<Option<Meaning>>,
    /// By [`Variable`].
    pub usages: Vec<Usage>,
    /// The variables of each block that are used early. By [`BlockId::index`].
    pub early: HashMap<usize, Vec<Variable>>,
    /// The keys of each object literal.
    pub layouts: BTreeSet<Vec<Text>>,
    /// The fields that the source reads, and those that it gives to objects.
    pub read_fields: HashSet<Text>,
    pub written_fields: HashSet<Text>,
    /// Those that it gives to objects with capitalised names, which are usually prototypes.
    pub class_fields: HashSet<Text>,
    /// The fields that it calls.
    pub methods: UnknownNames,
    pub hooks: BTreeSet<&'static str>,
    pub has_imports: bool,
    pub has_exports: bool,
    pub warnings: Vec<Diagnostic>,
}

/// What a chunk can see besides the library.
pub struct Surroundings<'a> {
    /// The chunk's arguments. A module's only one is `exports`.
    pub parameters: &'a [Variable],
    /// In the main script it is there only if it is used, and is then the script's value.
    pub exports: Variable,
    pub externs: &'a [String],
    pub is_module: bool,
}

pub fn resolve(
    ast: &Ast,
    chunk: BlockId,
    surroundings: &Surroundings,
    errors: Errors,
) -> Result<Resolution, Vec<Diagnostic>> {
    let resolution = Resolution {
        meanings: vec![None; ast.exprs.nodes().len()],
        usages: vec![Usage::default(); ast.declarations.len()],
        ..Resolution::default()
    };
    let mut resolver = Resolver {
        ast,
        errors,
        resolution,
        scopes: Scopes::new(ast, surroundings.externs),
        context: Context { exporting: Some(chunk), ..Context::default() },
        uses_global: false,
    };
    surroundings.parameters.iter().for_each(|&parameter| resolver.declare(parameter, false));
    resolver.block(chunk);
    let uses_exports = resolver.declare_weakly(surroundings.exports, 0);
    resolver.resolution.has_exports |= uses_exports || surroundings.is_module;
    resolver.report_undeclared();
    resolver.errors.check().map(|()| resolver.resolution)
}

struct Resolver<'a, 's> {
    ast: &'a Ast,
    errors: Errors<'s>,
    resolution: Resolution,
    scopes: Scopes<'a>,
    context: Context,
    uses_global: bool,
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// How many functions are open.
    level: u32,
    is_sequence: bool,
    /// The block in which `export` may stand.
    exporting: Option<BlockId>,
    may_break: bool,
    may_continue: bool,
}

impl<'s> Walk<'s> for Resolver<'_, 's> {
    fn errors(&mut self) -> &mut Errors<'s> {
        &mut self.errors
    }
}

impl Resolver<'_, '_> {
    fn within(&mut self, context: Context, walk: impl FnOnce(&mut Self)) {
        let outer = mem::replace(&mut self.context, context);
        walk(self);
        self.context = outer;
    }

    fn block(&mut self, id: BlockId) {
        let Block { stmts, span } = &self.ast.blocks[id];
        self.nested(*span, |this| {
            this.scoped(Some(id), |this| stmts.iter().for_each(|stmt| this.stmt(stmt, id)));
        });
    }

    fn loop_body(&mut self, body: BlockId) {
        let context = Context { may_break: true, may_continue: true, ..self.context };
        self.within(context, |this| this.block(body));
    }

    fn stmt(&mut self, &Stmt { ref kind, span }: &Stmt, block: BlockId) {
        match kind {
            StmtKind::Break if !self.context.may_break => {
                self.error(span, "'break' must be in a loop or a switch");
            }
            StmtKind::Continue if !self.context.may_continue => {
                self.error(span, "'continue' must be in a loop");
            }
            StmtKind::Empty | StmtKind::Break | StmtKind::Continue => {}
            StmtKind::Expr(id) => self.effect(*id),
            StmtKind::Return(value) => self.values(*value),
            StmtKind::Block(inner) => self.block(*inner),
            StmtKind::Declare(declare) => {
                if declare.is_exported {
                    self.check_export(block, span);
                }
                self.declaration(declare);
            }
            StmtKind::DeclareGlobals(names) => {
                names.iter().for_each(|&name| self.introduce(name, Meaning::GlobalField));
            }
            StmtKind::ExportAll(module) => {
                self.check_export(block, span);
                self.value(*module);
            }
            StmtKind::If { arms, otherwise } => {
                for &(condition, body) in arms {
                    self.value(condition);
                    self.block(body);
                }
                otherwise.iter().for_each(|&body| self.block(body));
            }
            StmtKind::Loop(Loop { condition, steps, body, .. }) => {
                self.values(*condition);
                steps.iter().for_each(|&step| self.effect(step));
                self.loop_body(*body);
            }
            StmtKind::Foreach { pattern, subject, body } => {
                self.value(*subject);
                self.scoped(None, |this| {
                    this.pattern(pattern, false);
                    this.loop_body(*body);
                });
            }
            StmtKind::Switch { subject, clauses } => {
                self.value(*subject);
                self.check_labels(clauses.iter().flat_map(|clause| clause.labels.iter().copied()));
                self.within(Context { may_break: true, ..self.context }, |this| {
                    clauses.iter().for_each(|clause| this.block(clause.body));
                });
            }
        }
    }

    fn check_export(&mut self, block: BlockId, span: Span) {
        self.resolution.has_exports |= self.context.level == 0;
        if self.context.exporting != Some(block) {
            self.error(span, "'export' can only be used at the top level of a module");
        }
    }

    fn check_labels(&mut self, labels: impl Iterator<Item = (Option<ExprId>, Span)>) {
        let mut seen = HashSet::new();
        for (label, span) in labels {
            let key = match label.map(|label| self.ast.kind(label)) {
                None => String::new(),
                // Adding zero makes the two zeros one.
                Some(ExprKind::Literal(Literal::Number(number))) => (number + 0.0).to_string(),
                Some(ExprKind::Literal(literal)) => format!("{literal:?}"),
                Some(_) => return self.error(span, "a case needs a constant value"),
            };
            if !seen.insert(key) {
                self.error(
                    span,
                    if label.is_some() { "duplicate case" } else { "duplicate default" },
                );
            }
        }
    }

    fn declaration(&mut self, declare: &Declare) {
        for (pattern, value) in &declare.bindings {
            match (pattern, value.map(|value| self.ast.kind(value))) {
                // A function cannot run before its variable has it.
                (&Pattern::Name(variable), Some(ExprKind::Function(_))) => {
                    self.declare(variable, declare.is_constant);
                    self.resolution.usages[variable.index()].starts_as_function = true;
                    self.values(*value);
                }
                (&Pattern::Name(variable), kind) => {
                    if let Some(ExprKind::Object(members)) = kind
                        && self.ast.name(variable).starts_with(char::is_uppercase)
                    {
                        self.resolution
                            .class_fields
                            .extend(members.iter().map(|(key, _)| key.clone()));
                    }
                    self.declare(variable, declare.is_constant);
                    self.initializing(variable, |this| this.values(*value));
                }
                _ => {
                    self.values(*value);
                    self.pattern(pattern, declare.is_constant);
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern, is_constant: bool) {
        pattern.variables().into_iter().for_each(|variable| self.declare(variable, is_constant));
    }

    fn function(&mut self, Function { own_name, signature, body, .. }: &Function) {
        let since = self.scopes.clock();
        let exporting = self.ast.exports_of(signature).map(|_| *body);
        let context = Context { level: self.context.level + 1, exporting, ..Context::default() };
        self.within(context, |this| {
            this.scoped(None, |this| {
                let params = signature.params.iter().chain(&signature.rest);
                params.for_each(|&param| this.declare(param, false));
                this.context.is_sequence = signature.is_sequence;
                this.block(*body);
            });
        });
        if let Some(name) = *own_name {
            let usage = &mut self.resolution.usages[name.index()];
            (usage.is_constant, usage.starts_as_function) = (true, true);
            self.declare_weakly(name, since);
        }
    }
}
