//! Goes through statements and operators in the order in which they run.

use super::scopes::Scopes;
use super::settle::Notes;
use super::{Binding, FunctionFacts, Resolution, VariableFacts};
use crate::ast::{Ast, For, Infix, Jump, Kind, Let, Loop, NodeId};
use crate::survey::Survey;
use crate::{Role, Setting};
use koinec_common::{Errors, Walk, unchain};
use koinec_ir::Variable;
use std::mem;

pub struct Walker<'a, 's, 'r> {
    pub ast: &'a Ast<'s>,
    pub survey: &'a Survey<'a>,
    pub setting: Setting<'a>,
    pub errors: &'a mut Errors<'r>,
    pub output: Resolution,
    pub notes: Notes<'a>,
    pub scopes: Scopes,
    pub context: Context,
}

/// Where the walk is within a function.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub function: usize,
    pub loops: usize,
    pub tries: usize,
    /// Within a `try` whose `catch` has a variable.
    pub is_reported: bool,
    /// The index of the innermost statement of a block.
    pub statement: usize,
}

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Read,
    Keep,
    /// It is the root of a chain, or the target of an assignment.
    Place,
}

impl<'r> Walk<'r> for Walker<'_, '_, 'r> {
    fn errors(&mut self) -> &mut Errors<'r> {
        self.errors
    }
}

impl<'a, 's, 'r> Walker<'a, 's, 'r> {
    pub fn new(
        ast: &'a Ast<'s>,
        survey: &'a Survey<'a>,
        setting: Setting<'a>,
        errors: &'a mut Errors<'r>,
    ) -> Self {
        let top_level = ast.functions.len();
        let output = Resolution {
            functions: (0..=top_level).map(|_| FunctionFacts::default()).collect(),
            ..Resolution::default()
        };
        let context = Context { function: top_level, ..Context::default() };
        let (notes, scopes) = (Notes::new(top_level), Scopes::default());
        let mut walker = Walker { ast, survey, setting, errors, output, notes, scopes, context };
        ast.declarations.iter().for_each(|name| _ = walker.add_variable(name.text));
        walker
    }

    pub fn run(mut self) -> Resolution {
        let ast = self.ast;
        self.check_definitions();
        self.find_callers_scopes();
        if self.setting.role == Role::Main {
            for name in &self.setting.request.parameters {
                let parameter = self.add_variable(name);
                self.output.parameters.push(parameter);
                self.declare(parameter);
            }
        }
        self.open_callers_scope();
        for &statement in &ast.top_level {
            self.statement(statement);
        }
        if self.setting.role == Role::Text {
            self.output.last_site = Some(self.new_site());
        }
        self.close_scope(0, usize::MAX);
        self.find_preamble();
        for index in (0..ast.functions.len()).filter(|&index| ast.functions[index].name.is_some()) {
            self.function(index);
        }
        self.settle()
    }

    pub fn facts(&mut self, variable: Variable) -> &mut VariableFacts {
        &mut self.output.variables[variable.index()]
    }

    pub fn is_at_top_level(&self) -> bool {
        self.context.function == self.ast.functions.len()
    }

    fn function(&mut self, index: usize) {
        let function = &self.ast.functions[index];
        let outer =
            mem::replace(&mut self.context, Context { function: index, ..Context::default() });
        let height = self.scopes.height();
        self.scopes.functions.push(index);
        self.open_callers_scope();
        self.declare(function.this);
        function.params.iter().for_each(|&param| self.declare(param));
        self.visit(function.body, Use::Keep);
        self.close_scope(height, self.ast[function.body].end);
        self.scopes.functions.pop();
        self.context = outer;
    }

    fn statement(&mut self, id: NodeId<'s>) {
        let outer = mem::replace(&mut self.context.statement, id.index());
        self.visit(id, Use::Keep);
        self.context.statement = outer;
    }

    pub fn visit_all(&mut self, nodes: impl IntoIterator<Item = NodeId<'s>>, usage: Use) {
        nodes.into_iter().for_each(|node| self.visit(node, usage));
    }

    pub fn visit(&mut self, id: NodeId<'s>, usage: Use) {
        self.nested(self.errors.span(self.ast[id].extent()), |this| this.visit_parts(id, usage));
    }

    fn visit_parts(&mut self, id: NodeId<'s>, usage: Use) {
        let ast = self.ast;
        let node = &ast[id];
        match &node.kind {
            Kind::Literal(_) => {}
            Kind::Interpolation(parts) => self.visit_all(parts.iter().copied(), Use::Read),
            Kind::Array(items) => self.visit_all(items.iter().copied(), Use::Keep),
            Kind::Map(entries) => self.visit_all(entries.iter().map(|entry| entry.1), Use::Keep),
            Kind::Name(name) => self.name(id, name, usage),
            Kind::This => self.this(id, usage),
            Kind::Qualified(namespaces, name) => self.qualified(id, namespaces, name),
            Kind::Call(call) => self.call(id, call),
            Kind::Chain(root, links) => self.chain(*root, links),
            Kind::Unary(_, operand) => self.visit(*operand, Use::Read),
            Kind::Binary(Infix::In { .. }, item, container) => {
                self.named_call(node.at, "contains", &[*container, *item]);
            }
            Kind::Binary(..) => self.operators(id),
            Kind::Closure(index) => self.function(*index),
            Kind::Block(statements) => {
                let height = self.scopes.height();
                self.scopes.blocks += 1;
                statements.iter().for_each(|&statement| self.statement(statement));
                self.scopes.blocks -= 1;
                self.close_scope(height, node.end);
            }
            Kind::If(branches, otherwise) => {
                for &(condition, body) in branches {
                    self.condition(condition);
                    self.visit(body, Use::Keep);
                }
                self.visit_all(*otherwise, Use::Keep);
            }
            Kind::Switch(subject, arms) => {
                self.visit(*subject, Use::Read);
                self.check_arms(arms);
                for arm in arms {
                    self.visit_all(arm.patterns.iter().copied(), Use::Read);
                    arm.guard.into_iter().for_each(|guard| self.condition(guard));
                    self.visit(arm.body, Use::Keep);
                }
            }
            Kind::Loop(Loop { before, body, after }) => {
                self.context.loops += 1;
                before.iter().for_each(|&condition| self.condition(condition));
                self.visit(*body, Use::Keep);
                after.iter().for_each(|&(condition, _)| self.condition(condition));
                self.context.loops -= 1;
            }
            Kind::For(for_loop) => self.for_loop(for_loop),
            Kind::Let(declaration) => self.declaration(id, declaration),
            Kind::Assign(target, operator, value) => self.assignment(*target, *operator, *value),
            Kind::Jump(jump, value) => {
                if *jump != Jump::Return && self.context.loops == 0 {
                    self.errors
                        .add(node.extent(), "Break statement should only be used inside a loop");
                }
                if *jump == Jump::Return {
                    // A module that ends early still offers its functions.
                    self.notes.first_call = self.notes.first_call.min(node.at);
                }
                self.visit(*value, Use::Keep);
            }
            Kind::Throw(value) => self.visit(*value, Use::Read),
            Kind::Try(body, variable, handler) => self.try_catch(*body, *variable, *handler),
            Kind::Import(path, alias) => {
                self.visit(*path, Use::Read);
                self.output.calls.push(node.at);
                if self.context.tries > 0 {
                    self.output.optional_imports.insert(id.index());
                }
                alias.iter().for_each(|&alias| self.declare_module(alias));
            }
            Kind::Export(name, _) => {
                self.visit(*name, Use::Read);
                self.export(id, self.output.binding(*name));
            }
            Kind::Definition => self.check_placement(id),
        }
    }

    fn condition(&mut self, id: NodeId<'s>) {
        self.check_condition(id);
        self.visit(id, Use::Read);
    }

    fn operators(&mut self, id: NodeId<'s>) {
        let (first, links) = unchain(id, |link| self.ast.left_operand(link));
        self.visit(first, Use::Read);
        for link in links {
            let Kind::Binary(operator, left, right) = self.ast[link].kind else { continue };
            if matches!(operator, Infix::And | Infix::Or) {
                self.check_condition(left);
                self.check_condition(right);
            }
            self.visit(right, Use::Read);
        }
    }

    fn for_loop(&mut self, &For { variable, counter, iterable, body }: &For<'s>) {
        self.check_loop_head(variable, counter, iterable);
        self.visit(iterable, Use::Read);
        let height = self.scopes.height();
        self.context.loops += 1;
        for variable in counter.into_iter().chain([variable]) {
            self.declare(variable);
            self.notes.variables[variable.index()].is_loop_variable = true;
        }
        self.visit(body, Use::Keep);
        self.context.loops -= 1;
        self.close_scope(height, self.ast[body].end);
    }

    fn declaration(&mut self, id: NodeId<'s>, declaration: &Let<'s>) {
        let Let { variable, value, is_constant, is_exported } = *declaration;
        self.visit(value, Use::Keep);
        self.declare(variable);
        self.output.departures.remove(&value.index());
        self.facts(variable).is_constant = is_constant;
        // A value that is too deep to go through has been reported.
        if is_constant && self.errors.is_empty() {
            self.facts(variable).folding = self.output.folding(self.ast, value);
        }
        self.facts(variable).meets_text |= self.ast.is_text(value);
        if is_exported {
            self.export(id, Binding::Variable(variable));
        }
    }

    fn export(&mut self, statement: NodeId<'s>, binding: Binding) {
        self.check_placement(statement);
        if let Binding::Variable(variable) = binding {
            self.facts(variable).is_exported = true;
        }
    }

    fn try_catch(&mut self, body: NodeId<'s>, variable: Option<Variable>, handler: NodeId<'s>) {
        let outer = self.context;
        self.context.tries += 1;
        self.context.is_reported |= variable.is_some();
        self.visit(body, Use::Keep);
        self.context = outer;
        let height = self.scopes.height();
        variable.into_iter().for_each(|variable| self.declare(variable));
        self.visit(handler, Use::Keep);
        self.close_scope(height, self.ast[handler].end);
    }
}
