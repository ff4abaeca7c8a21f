//! Turns a resolved tree into IR. It cannot fail: resolution has made every check.

mod assignment;
mod block;
mod call;
mod condition;
mod expression;
mod regions;
mod statement;
mod table;
mod value;

use crate::ast::{self, Ast, BlockId, CHUNK_ENV, ExprId, ExprKind};
use crate::resolve::Resolution;
use crate::token::{Extent, Position, Tokens};
use block::Jump;
use koinec_ir::{
    Block, Builder, Function, FunctionId, Label, LocalId, Op, Program, Span, Variable,
};
use std::collections::HashMap;
use std::mem;

pub fn lower(
    program: &mut Program,
    tokens: &Tokens,
    ast: &Ast,
    resolution: &Resolution,
    chunk: BlockId,
    own_environment: bool,
) -> FunctionId {
    let span = Span { source: tokens.source, start: 0, end: tokens.text.len() as u32, line: 0 };
    let mut lowerer = Lowerer {
        tokens,
        ast,
        resolution,
        builder: Builder::new(program, Function { span, variadic: true, ..Function::default() }),
        uses_globals: !own_environment && !resolution.usage(CHUNK_ENV).assigned,
        context: Context { level: 1, ..Context::default() },
        jumps: HashMap::new(),
    };
    if !lowerer.uses_globals {
        let environment = lowerer.declare(CHUNK_ENV);
        lowerer.builder.function().captures.push(environment);
    }
    let parameters = ast.parameters.iter().map(|&parameter| lowerer.declare(parameter)).collect();
    lowerer.builder.function().params = parameters;
    lowerer.block(chunk);
    lowerer.builder.finish()
}

struct Lowerer<'a> {
    tokens: &'a Tokens<'a>,
    ast: &'a Ast,
    resolution: &'a Resolution,
    builder: Builder<'a>,
    /// The chunk's `_ENV` is always the table of globals, and needs no variable.
    uses_globals: bool,
    context: Context,
    /// How to reach each label from the code being lowered.
    jumps: HashMap<Position, Jump>,
}

/// What surrounds the code being lowered, within its function.
#[derive(Clone, Copy, Default)]
struct Context {
    /// As [`Usage::level`](crate::resolve::Usage::level).
    level: usize,
    innermost_loop: Option<Label>,
    /// Something must be closed after a `return`, so that cannot be a tail call.
    closing: bool,
}

impl Lowerer<'_> {
    fn span(&self, expr: ExprId, line_of: Position) -> Span {
        self.tokens.span(self.ast[expr].extent, line_of)
    }

    /// Reports the last line, as Lua does for most operations.
    fn span_to_end(&self, extent: Extent) -> Span {
        self.tokens.span(extent, extent.last())
    }

    fn nested(&mut self, fill: impl FnOnce(&mut Self)) -> Block {
        self.builder.open_block();
        fill(self);
        self.builder.close_block()
    }

    fn name_of(&self, variable: Variable) -> String {
        self.tokens.name(self.ast[variable].name)
    }

    fn declare(&mut self, variable: Variable) -> LocalId {
        self.builder.declare(variable, self.name_of(variable))
    }

    fn is_globals(&self, variable: Variable) -> bool {
        variable == CHUNK_ENV && self.uses_globals
    }

    fn closure(&mut self, expr: ExprId, name: Option<String>) -> (Op, Span) {
        let ExprKind::Function(function) = &self.ast[expr].kind else {
            unreachable!("the grammar gives a function here")
        };
        let ast::Function { ref params, variadic, body, defined_at } = **function;
        let span = self.span(expr, defined_at);
        let last_line = self.tokens[self.ast[body].end].line;
        let header = Function { name, span, last_line, variadic, ..Function::default() };
        self.builder.open_function(header);
        let inner = Context { level: self.context.level + 1, ..Context::default() };
        let outer = mem::replace(&mut self.context, inner);
        self.builder.function().params = params.iter().map(|&param| self.declare(param)).collect();
        // Lua numbers upvalues in the order of the text, which is not the order of evaluation.
        for &variable in &self.resolution.upvalues[&body] {
            if !self.is_globals(variable) {
                self.builder.resolve(variable);
            }
        }
        self.block(body);
        self.context = outer;
        (self.builder.close_function(), span)
    }
}
