//! Finds what each name means, and makes the checks that need no more than that.

mod labels;
mod resolution;
mod variables;

use crate::ast::{Ast, BlockId, CHUNK_ENV, ExprId, ExprKind, Stmt, StmtKind};
use crate::problem::{MAX_DEPTH, Problem, Stage};
use crate::token::{Extent, Position, Symbol, Tokens};
use koinec_ir::{Diagnostic, Variable};
pub use labels::LabelUse;
use labels::Labels;
pub use resolution::{Attribute, Binding, Resolution, Usage};
use std::collections::HashMap;

pub fn resolve(
    tokens: &Tokens,
    ast: &Ast,
    chunk: BlockId,
    problems: &mut Vec<Problem>,
) -> Resolution {
    let resolution = Resolution {
        bindings: vec![Binding::Global { environment: CHUNK_ENV }; ast.exprs.nodes().len()],
        variables: vec![Usage::default(); ast.declarations.len()],
        upvalues: HashMap::new(),
        labels: HashMap::new(),
        gotos: HashMap::new(),
        assignments: Vec::new(),
    };
    let mut resolver = Resolver {
        tokens,
        ast,
        resolution,
        problems,
        visible: vec![None; tokens.symbol_count()],
        active: Vec::new(),
        scope: FunctionScope { variadic: true, ..FunctionScope::default() },
        enclosing: Vec::new(),
        depth: 0,
    };
    resolver.visible[Symbol::ENV.index()] = Some(CHUNK_ENV);
    ast.parameters.iter().for_each(|&parameter| resolver.declare(parameter));
    resolver.block(chunk, None);
    // The label of a stray jump may have been in a statement with a syntax error.
    if resolver.problems.iter().all(|problem| problem.stage == Stage::Semantic) {
        resolver.report_stray_jumps(ast[chunk].end);
    }
    resolver.resolution
}

struct Resolver<'a> {
    tokens: &'a Tokens<'a>,
    ast: &'a Ast,
    resolution: Resolution,
    problems: &'a mut Vec<Problem>,
    /// By symbol.
    visible: Vec<Option<Variable>>,
    /// The variables in scope, each with the one that it hides.
    active: Vec<(Variable, Option<Variable>)>,
    scope: FunctionScope,
    enclosing: Vec<FunctionScope>,
    depth: usize,
}

#[derive(Default)]
struct FunctionScope {
    /// Absent for the chunk.
    line: Option<u32>,
    variadic: bool,
    upvalues: Vec<Variable>,
    /// Where its variables start in `Resolver::active`.
    first_active: usize,
    /// The unnamed variables in which Lua keeps the state of its open `for` loops.
    loop_variables: usize,
    loops: usize,
    labels: Labels,
}

impl Resolver<'_> {
    /// Reports an error about `culprit` that Lua notices when it has come to the token `at`.
    fn error(&mut self, culprit: Extent, at: Position, message: String) {
        let diagnostic = Diagnostic::error(self.tokens.span(culprit, at), message);
        self.problems.push(Problem { at, stage: Stage::Semantic, diagnostic });
    }

    fn nested(&mut self, at: Position, visit: impl FnOnce(&mut Self)) {
        if self.depth == MAX_DEPTH {
            return self.problems.push(Problem::too_deep(self.tokens, at));
        }
        self.depth += 1;
        visit(self);
        self.depth -= 1;
    }

    /// The condition of a `repeat` sees the variables of its block.
    fn block(&mut self, id: BlockId, until: Option<ExprId>) {
        let first_active = self.active.len();
        let first_label = self.scope.labels.visible_count();
        let stmts = &self.ast[id].stmts;
        let is_label = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Label(_));
        let mut index = 0;
        for run in stmts.chunk_by(|left, right| is_label(left) && is_label(right)) {
            if is_label(&run[0]) {
                self.define_labels(id, index..index + run.len(), until.is_some());
            } else {
                self.nested(run[0].extent.start, |this| this.statement(&run[0]));
            }
            index += run.len();
        }
        self.exprs(until.as_slice());
        self.forget_labels(id, first_label);
        self.forget_from(first_active);
    }

    fn loop_body(&mut self, body: BlockId, until: Option<ExprId>) {
        self.scope.loops += 1;
        self.block(body, until);
        self.scope.loops -= 1;
    }

    fn for_loop(&mut self, variables: &[Variable], head: &[ExprId], body: BlockId, state: usize) {
        self.exprs(head);
        let first_active = self.active.len();
        self.scope.loop_variables += state;
        variables.iter().for_each(|&variable| self.declare(variable));
        self.loop_body(body, None);
        self.scope.loop_variables -= state;
        self.forget_from(first_active);
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Local(names, values) => self.local(names, values),
            StmtKind::LocalFunction(variable, function) => {
                self.declare(*variable);
                self.resolution.variables[variable.index()].initializer = Some(*function);
                self.chain(*function);
            }
            StmtKind::Function { target, function } => {
                self.chain(*target);
                self.chain(*function);
                self.assign(*target, stmt.extent.end);
                self.resolution.assignments.push((*target, *function));
            }
            StmtKind::Assign(targets, values) => {
                if let Some(&excess) = targets.get(MAX_DEPTH) {
                    self.problems
                        .push(Problem::too_deep(self.tokens, self.ast[excess].extent.start));
                }
                for &target in targets {
                    self.chain(target);
                    self.assign(target, self.ast[target].extent.end);
                }
                self.exprs(values);
                self.resolution.assignments.extend(targets.iter().copied().zip(values.clone()));
            }
            StmtKind::Call(call) => self.chain(*call),
            StmtKind::Do(body) => self.block(*body, None),
            StmtKind::While(condition, body) => {
                self.expr(*condition);
                self.loop_body(*body, None);
            }
            StmtKind::Repeat(body, condition) => self.loop_body(*body, Some(*condition)),
            StmtKind::If(arms, otherwise) => {
                for arm in arms {
                    self.expr(arm.condition);
                    self.block(arm.body, None);
                }
                otherwise.iter().for_each(|&body| self.block(body, None));
            }
            StmtKind::NumericFor(variable, head, body) => {
                self.for_loop(&[*variable], head, *body, 3)
            }
            StmtKind::GenericFor(variables, head, body) => self.for_loop(variables, head, *body, 4),
            StmtKind::Return(values) => self.exprs(values),
            StmtKind::Break => self.break_statement(stmt.extent),
            StmtKind::Goto(label) => self.goto(*label, stmt.extent),
            StmtKind::Label(_) => {}
        }
    }

    fn exprs(&mut self, exprs: &[ExprId]) {
        exprs.iter().for_each(|&expr| self.expr(expr));
    }

    fn expr(&mut self, expr: ExprId) {
        self.nested(self.ast[expr].extent.start, |this| this.chain(expr));
    }

    /// Walks down the left operands in a loop, since they may nest without limit.
    fn chain(&mut self, mut expr: ExprId) {
        let mut later = Vec::new();
        loop {
            let (left, right) = match &self.ast[expr].kind {
                ExprKind::Binary(_, left, right) | ExprKind::Index { object: left, key: right } => {
                    (left, std::slice::from_ref(right))
                }
                ExprKind::Call { callee, args, .. } => (callee, &args[..]),
                _ => break,
            };
            later.push(right);
            expr = *left;
        }
        self.primary(expr);
        later.into_iter().rev().for_each(|exprs| self.exprs(exprs));
    }

    fn primary(&mut self, id: ExprId) {
        let extent = self.ast[id].extent;
        match &self.ast[id].kind {
            ExprKind::Name(name) => self.name(id, *name),
            ExprKind::Varargs if !self.scope.variadic => {
                let message = "cannot use '...' outside a vararg function near '...'";
                self.error(extent, extent.start, message.to_owned());
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Table(fields) => {
                for field in fields {
                    self.exprs(field.key.as_slice());
                    self.expr(field.value);
                }
            }
            ExprKind::Paren(inner) | ExprKind::Unary(_, inner) => self.expr(*inner),
            _ => {}
        }
    }
}
