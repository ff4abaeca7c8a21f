//! Turns a resolved tree into IR, mostly as calls of the library. `library/values.lua` describes
//! the values that both sides rely on.

mod assignment;
mod call;
mod command;
mod control;
mod counters;
mod function;
mod literal;
mod macros;
mod operators;
mod variables;

use crate::ast::{Ast, Block, ExprId, Piece, Stmt, StmtKind as Statement};
use crate::resolve::{BodyKind, Origin, Resolution};
use koinec_common::Emit;
use koinec_ir::{
    Builder, Function, FunctionId, Label, Operand, Program, Request, Span, StmtKind, Variable,
};

/// The name under which an embedder passes the story's host.
const HOST: &str = "host";

pub fn lower<'s>(
    program: &mut Program,
    ast: &Ast<'s>,
    resolution: &Resolution<'s>,
    request: &Request,
) -> FunctionId {
    let span = Span { source: request.source, ..Span::default() };
    let has_styles = ast.pieces.iter().any(Piece::is_styled);
    let mut lowering = Lowering {
        builder: Builder::new(program, Function { span, ..Function::default() }),
        ast,
        resolution,
        is_declared: vec![false; resolution.variables.len()],
        body: BodyKind::Story,
        loops: Vec::new(),
        counters: Vec::new(),
        is_in_scene: false,
        has_host: request.parameters.iter().chain(&request.externs).any(|name| name == HOST),
        has_styles,
        has_wrappers: has_styles || !request.parameters.is_empty() || !request.externs.is_empty(),
    };
    lowering.prologue(request, Span { line: 1, ..span });
    lowering.story();
    lowering.builder.finish()
}

struct Lowering<'a, 'p, 's> {
    builder: Builder<'p>,
    ast: &'a Ast<'s>,
    resolution: &'a Resolution<'s>,
    is_declared: Vec<bool>,
    body: BodyKind,
    /// The loops around that `break` can leave, with the names that the script gives them.
    loops: Vec<(Option<&'s str>, Label)>,
    /// The variables of this function's counting loops that are also at hand as integers.
    counters: Vec<(Variable, Operand)>,
    is_in_scene: bool,
    /// The embedder hosts the story, and so may undo macro calls.
    has_host: bool,
    /// A string may be styled text, which is a table.
    has_styles: bool,
    /// Values that are not identical may be strictly equal: styled text, or the embedder's.
    has_wrappers: bool,
}

impl<'p> Emit<'p> for Lowering<'_, 'p, '_> {
    fn builder(&mut self) -> &mut Builder<'p> {
        &mut self.builder
    }
}

impl<'s> Lowering<'_, '_, 's> {
    fn span(&self, id: ExprId<'s>) -> Span {
        self.ast[id].span
    }

    /// Sets up what exists before the first statement runs.
    fn prologue(&mut self, request: &Request, span: Span) {
        let resolution = self.resolution;
        for name in &request.parameters {
            let local = self.declare(resolution.globals[name.as_str()]);
            self.builder.function().params.push(local);
            if name == HOST {
                let functions = self.call("to_host", [local.into()], span);
                self.perform("install_host", [functions], span);
            }
        }
        let host = resolution.globals.get(HOST).map(|&host| resolution[host].origin);
        if matches!(host, Some(Origin::Extern)) {
            self.perform("install_global_host", [], span);
        }
        for (keys, &variable) in &resolution.layouts {
            let layout = self.new_layout(keys, span);
            let layout = self.call("shared_layout", [layout], span);
            self.put(variable, layout, span);
        }
        resolution.is_in_scene.into_iter().for_each(|flag| self.put(flag, Operand::NIL, span));
        resolution.globals.values().for_each(|&global| self.prepare_global(global, span));
    }

    fn prepare_global(&mut self, global: Variable, span: Span) {
        let info = &self.resolution[global];
        if let (Origin::Builtin(builtin), true) = (info.origin, info.escapes) {
            let value = self.builtin_value(builtin, span);
            self.put(global, value, span);
        }
        self.prepare(global, span);
        if let Some(scene) = info.in_scene {
            self.put(scene.value, Operand::NIL, span);
            self.put(scene.exists, Operand::NIL, span);
            self.prepare(scene.value, span);
        }
    }

    /// The value of the last statement, if that is an expression, is the script's.
    fn story(&mut self) {
        let body = &self.ast.body;
        self.hoist_macros(body);
        let Some((last, others)) = body.split_last() else { return };
        others.iter().for_each(|stmt| self.statement(stmt));
        match last.kind {
            Statement::Expression(value) if !self.is_command(value) => {
                let value = self.expression(value);
                self.give(value, last.span);
            }
            _ => self.statement(last),
        }
    }

    fn is_command(&self, head: ExprId<'s>) -> bool {
        self.resolution.commands.contains_key(&head.index())
    }

    fn block(&mut self, block: &Block<'s>) {
        block.iter().for_each(|stmt| self.statement(stmt));
    }

    fn statement(&mut self, stmt: &Stmt<'s>) {
        let span = stmt.span;
        match &stmt.kind {
            Statement::Expression(value) if !self.is_command(*value) => _ = self.expression(*value),
            Statement::Expression(head) | Statement::Command(head, _) => self.command(*head, span),
            Statement::Assign(binder, assignments) => {
                assignments.iter().for_each(|(target, value)| self.assign(target, *value, *binder));
            }
            Statement::Function { name, function } => self.function_declaration(*name, *function),
            Statement::Macro { function, .. } if !self.resolution.hoists_macros => {
                self.macro_declaration(*function);
            }
            Statement::Macro { .. } => {}
            Statement::Block(body) => self.block(body),
            Statement::If(arms, otherwise) => self.branches(arms, otherwise, span),
            Statement::While(condition, body) => self.while_loop(*condition, body, span),
            Statement::Loop(count, body) => self.fixed_loop(*count, body, span),
            Statement::For { label, target, over, body } => {
                self.for_loop(label.map(|label| label.text), target, *over, body, span);
            }
            Statement::Break(label) => self.jump(*label, StmtKind::Break, span),
            Statement::Continue(label) => self.jump(*label, StmtKind::Continue, span),
            Statement::Return(value) => self.return_value(*value, span),
            Statement::Cleanup(body) => {
                let block = self.cleanup(body, span);
                self.perform("register_cleanup", [block], span);
            }
            Statement::Await(value, cleanup) => self.await_value(*value, cleanup.as_ref(), span),
            Statement::Scene { name, modifiers, body } => self.scene(*name, modifiers, body, span),
            Statement::Say(speaker, lines) => self.say(*speaker, lines),
        }
    }
}
