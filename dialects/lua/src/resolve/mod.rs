//! Finds what each name means, and makes the checks that need no more than that.

mod labels;

use crate::ast::{
    Ast, BlockId, CHUNK_ENV, ExprId, ExprKind, Function, LocalName, Prefix, Stmt, StmtKind,
};
use crate::problem::{MAX_DEPTH, Problem, Stage};
use crate::token::{Extent, Position, Symbol, Tokens};
use koinec_ir::{Constant, Diagnostic, UnaryOp, Variable};
pub use labels::LabelUse;
use labels::Labels;
use std::collections::HashMap;
use std::mem;

const MAX_LOCALS: usize = 200;
const MAX_UPVALUES: usize = 255;

pub struct Resolution {
    /// By expression. It means something only for names.
    bindings: Vec<Binding>,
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

pub fn resolve(
    tokens: &Tokens,
    ast: &Ast,
    chunk: BlockId,
    problems: &mut Vec<Problem>,
) -> Resolution {
    let resolution = Resolution {
        bindings: vec![Binding::Global { environment: CHUNK_ENV }; ast.exprs.len()],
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

impl FunctionScope {
    fn limit_message(&self, what: &str, limit: usize) -> String {
        let place = self.line.map_or("main function".into(), |n| format!("function at line {n}"));
        format!("too many {what} (limit is {limit}) in {place}")
    }
}

impl Resolver<'_> {
    /// Reports an error about `culprit` that Lua notices when it has come to the token `at`.
    fn error(&mut self, culprit: Extent, at: Position, message: String) {
        let diagnostic = Diagnostic::error(self.tokens.span(culprit, at), message);
        self.problems.push(Problem { at, stage: Stage::Semantic, diagnostic });
    }

    fn level(&self) -> usize {
        self.enclosing.len() + 1
    }

    fn nested(&mut self, at: Position, visit: impl FnOnce(&mut Self)) {
        if self.depth == MAX_DEPTH {
            return self.problems.push(Problem::too_deep(self.tokens, at));
        }
        self.depth += 1;
        visit(self);
        self.depth -= 1;
    }

    fn declare(&mut self, variable: Variable) {
        let declaration = self.ast[variable];
        if self.active.len() - self.scope.first_active + self.scope.loop_variables == MAX_LOCALS {
            let message = self.scope.limit_message("local variables", MAX_LOCALS);
            let next = declaration.at + 1;
            self.error(Extent::at(declaration.at), next, message + &self.tokens.near(next));
        }
        self.resolution.variables[variable.index()].level = self.level();
        self.active.push((variable, self.visible[declaration.name.index()].replace(variable)));
    }

    fn forget_from(&mut self, first: usize) {
        for (variable, hidden) in self.active.drain(first..).rev() {
            self.visible[self.ast[variable].name.index()] = hidden;
        }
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

    fn local(&mut self, names: &[LocalName], values: &[ExprId]) {
        self.exprs(values);
        let mut closes = false;
        for (index, name) in names.iter().enumerate() {
            let attribute = name.attribute.map_or(Attribute::None, |at| self.attribute(at, closes));
            closes |= attribute == Attribute::Close;
            let initializer = values.get(index).copied();
            // Lua folds only the last variable of a list, and only if no value is left over.
            let folds = attribute == Attribute::Const && index + 1 == names.len().max(values.len());
            let constant = initializer
                .filter(|_| folds)
                .and_then(|value| self.resolution.constant(self.ast, value));
            self.resolution.variables[name.variable.index()] =
                Usage { attribute, initializer, constant, ..Usage::default() };
            self.declare(name.variable);
        }
    }

    fn attribute(&mut self, at: Position, list_closes: bool) -> Attribute {
        let message = match self.tokens.spelling(at) {
            b"const" => return Attribute::Const,
            b"close" if !list_closes => return Attribute::Close,
            b"close" => "multiple to-be-closed variables in local list".to_owned(),
            other => format!("unknown attribute '{}'", String::from_utf8_lossy(other)),
        };
        self.error(Extent::at(at), at + 2, message);
        Attribute::None
    }

    fn assign(&mut self, target: ExprId, noticed_at: Position) {
        let Some(variable) = self.resolution.variable(target) else { return };
        let level = self.level();
        let usage = &mut self.resolution.variables[variable.index()];
        usage.assigned = true;
        usage.assigned_by_closure |= usage.level != level;
        if usage.attribute != Attribute::None {
            let name = self.tokens.name(self.ast[variable].name);
            let message = format!("attempt to assign to const variable '{name}'");
            self.error(self.ast[target].extent, noticed_at, message);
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

    fn name(&mut self, id: ExprId, name: Symbol) {
        let found = self.visible[name.index()];
        let variable = found.or(self.visible[Symbol::ENV.index()]).unwrap_or(CHUNK_ENV);
        self.resolution.bindings[id.index()] =
            found.map_or(Binding::Global { environment: variable }, Binding::Variable);
        let usage = self.resolution.usage(variable);
        if usage.level == self.level() || usage.constant.is_some() {
            return;
        }
        let mut overflow = None;
        let inner_scopes = self.enclosing[usage.level..].iter_mut().chain([&mut self.scope]);
        for scope in inner_scopes.rev() {
            if scope.upvalues.len() > MAX_UPVALUES || scope.upvalues.contains(&variable) {
                break;
            }
            scope.upvalues.push(variable);
            if scope.upvalues.len() > MAX_UPVALUES {
                overflow = Some(scope.limit_message("upvalues", MAX_UPVALUES));
            }
        }
        if let Some(message) = overflow {
            let extent = self.ast[id].extent;
            self.error(extent, extent.end, message + &self.tokens.near(extent.end));
        }
    }

    fn function(&mut self, function: &Function) {
        let scope = FunctionScope {
            line: Some(self.tokens[function.defined_at].line),
            variadic: function.variadic,
            first_active: self.active.len(),
            ..FunctionScope::default()
        };
        self.enclosing.push(mem::replace(&mut self.scope, scope));
        function.params.iter().for_each(|&param| self.declare(param));
        self.block(function.body, None);
        self.report_stray_jumps(self.ast[function.body].end + 1);
        self.forget_from(self.scope.first_active);
        let scope = mem::replace(&mut self.scope, self.enclosing.pop().unwrap_or_default());
        self.resolution.upvalues.insert(function.body, scope.upvalues);
    }
}
