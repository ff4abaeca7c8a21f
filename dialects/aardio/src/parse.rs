//! Runs the lexer, the layout pass and the grammar, and holds the grammar's longer actions.

use crate::ast::*;
use crate::syntax::SYNTAX;
use crate::{layout, lexer};
use koinec_common::{Errors, SourceText};
use koinec_ir::{Diagnostic, Span};
use std::ops::Range;

koinec_common::grammar_module!();

pub fn parse(source: &SourceText, is_file: bool, ast: &mut Ast) -> Result<Block, Vec<Diagnostic>> {
    let mut errors = Errors::new(source, &SYNTAX);
    let tokens = lexer::tokenize(source.cursor(is_file), &mut errors);
    errors.follow(&tokens.list);
    let spelled = layout::spell_out(source, &tokens.list, &mut errors);
    let mut parser = Parser { source, ast, errors: &mut errors };
    let outcome = grammar::ChunkParser::new().parse(&mut parser, spelled);
    let mut chunk = outcome.map_err(|failure| errors.reject(failure)).unwrap_or_default();
    errors.check()?;
    // A template tells `print` that it has ended.
    if tokens.is_template {
        let span = source.span(source.text.len()..source.text.len());
        chunk.push(Stmt { kind: StmtKind::Print(vec![ast.add(ExprKind::Null, span)]), span });
    }
    Ok(chunk)
}

pub struct Parser<'a, 's> {
    source: &'a SourceText<'s>,
    ast: &'a mut Ast,
    errors: &'a mut Errors<'s>,
}

impl Parser<'_, '_> {
    fn node(&mut self, kind: ExprKind, range: Range<usize>) -> ExprId {
        self.ast.add(kind, self.source.span(range))
    }

    fn binary(&mut self, (op, span): (BinaryOp, Span), left: ExprId, right: ExprId) -> ExprId {
        self.ast.add(ExprKind::Binary(op, left, right), span)
    }

    /// A negative literal is a literal, and `-0` is 0.
    fn unary(&mut self, (op, span): (UnaryOp, Span), operand: ExprId) -> ExprId {
        let kind = match (op, &self.ast[operand].kind) {
            (UnaryOp::Negate, ExprKind::Number(number)) => ExprKind::Number(0.0 - number),
            _ => ExprKind::Unary(op, operand),
        };
        self.ast.add(kind, span)
    }

    fn lambda(&mut self, (params, variadic): (Vec<Param>, bool), value: ExprId) -> ExprKind {
        let body = vec![Stmt { kind: StmtKind::Return(vec![value]), span: self.ast[value].span }];
        ExprKind::Function(Function { params, variadic, body })
    }

    fn assignment(&mut self, targets: Vec<Option<ExprId>>, values: Vec<ExprId>) -> StmtKind {
        targets.iter().flatten().for_each(|&target| self.ast.note_assigned(target));
        StmtKind::Assign(targets, values)
    }

    fn update(&mut self, op: BinaryOp, target: ExprId, value: ExprId) -> StmtKind {
        self.ast.note_assigned(target);
        StmtKind::Update(op, target, value)
    }

    fn increment(&mut self, op: BinaryOp, target: ExprId) -> StmtKind {
        let one = self.ast.add(ExprKind::Number(1.0), self.ast[target].span);
        self.update(op, target, one)
    }

    fn call_statement(&mut self, expr: ExprId) -> StmtKind {
        if !matches!(self.ast[expr].kind, ExprKind::Call(..)) {
            let message = "an expression other than a call is not a statement";
            self.errors.push(Diagnostic::error(self.ast[expr].span, message));
        }
        StmtKind::Call(expr)
    }

    fn is_assigned_since(&self, name: &str, offset: usize) -> bool {
        self.ast.assignments.get(name).is_some_and(|&last| last as usize >= offset)
    }

    fn namespace(&mut self, is_global: bool, names: Vec<Name>, body: Option<Block>) -> StmtKind {
        self.ast.namespaces.insert(names.join("."));
        StmtKind::Namespace(NamespacePath { is_global, names }, body)
    }
}
