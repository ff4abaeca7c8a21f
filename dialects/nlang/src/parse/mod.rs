//! Runs the generated parser, and builds the tree for its actions.

mod explain;

use crate::ast::{
    Ast, Block, Element, Expr, ExprId, ExprKind, Function, Parameter, Stmt, StmtKind, Word,
};
use crate::lexer::{Spanned, Tokens};
use crate::token::Token;
use koinec_common::{Errors, Failure, SourceText};
use koinec_ir::{Constant, Diagnostic, Span};
use lalrpop_util::{ErrorRecovery, ParseError};

koinec_common::grammar_module!();

/// Statements with syntax errors are left out of the tree.
pub fn parse<'s>(source: &'s SourceText<'s>, tokens: Tokens, errors: &mut Errors<'s>) -> Ast<'s> {
    let ast = Ast { pieces: tokens.pieces, ..Ast::default() };
    let mut tree = Tree { source, tokens: &tokens.list, errors, ast };
    match grammar::SourceParser::new().parse(&mut tree, tokens.list.iter().copied()) {
        Ok(body) => tree.ast.body = body,
        // The lexer names the bracket that is still open, which helps more.
        Err(ParseError::UnrecognizedToken { token: (_, Token::EndOfFile, _), .. })
            if !tree.errors.is_empty() => {}
        Err(failure) => {
            let failure = tree.explained(failure);
            tree.errors.reject(failure);
        }
    }
    tree.ast
}

/// What the grammar's actions work on.
pub struct Tree<'t, 's> {
    source: &'s SourceText<'s>,
    tokens: &'t [Spanned],
    errors: &'t mut Errors<'s>,
    ast: Ast<'s>,
}

impl<'s> Tree<'_, 's> {
    fn explained(&self, failure: Failure<Token>) -> Failure<Token> {
        let ParseError::UnrecognizedToken { token, expected } = failure else { return failure };
        ParseError::User { error: explain::explain(self.source, self.tokens, token, &expected) }
    }

    fn recover(
        &mut self,
        mut recovery: ErrorRecovery<usize, Token, Diagnostic>,
    ) -> Result<(), Failure<Token>> {
        recovery.error = self.explained(recovery.error);
        self.errors.recover(recovery)
    }

    fn span(&self, start: usize, end: usize) -> Span {
        self.source.span(start..end)
    }

    fn word(&self, span: Span) -> Word<'s> {
        Word { text: &self.source.text[span.start as usize..span.end as usize], span }
    }

    fn add(&mut self, kind: ExprKind<'s>, span: Span) -> ExprId<'s> {
        self.ast.exprs.add(Expr { kind, span })
    }

    fn expect_time(&mut self, word: Word) {
        if word.text != "time" {
            let message = format!("expected `times` or `{{`, found `{}`", word.text);
            self.errors.push(Diagnostic::error(word.span, message));
        }
    }

    fn expression_statement(&self, value: ExprId<'s>) -> StmtKind<'s> {
        match self.ast[value].kind {
            ExprKind::Text(_) => StmtKind::Say(None, vec![value]),
            _ => StmtKind::Expression(value),
        }
    }

    fn negation(&mut self, operand: ExprId<'s>, span: Span) -> ExprId<'s> {
        let kind = match self.ast[operand].kind {
            ExprKind::Constant(Constant::Float(number)) if number > 0.0 => {
                ExprKind::Constant(Constant::Float(-number))
            }
            _ => ExprKind::Negate(operand),
        };
        self.add(kind, span)
    }

    fn call(&mut self, callee: ExprId<'s>, arguments: Vec<Element<'s>>, span: Span) -> ExprId<'s> {
        let kind = match self.ast[callee].kind {
            ExprKind::Member(object, name) => ExprKind::MethodCall(object, name, arguments),
            ExprKind::Index(object, key) => ExprKind::IndexCall(object, key, arguments),
            _ => ExprKind::Call(callee, arguments),
        };
        self.add(kind, span)
    }

    fn function(
        &mut self,
        span: Span,
        parameters: Vec<Parameter<'s>>,
        body: Block<'s>,
        is_method: bool,
    ) -> ExprId<'s> {
        self.add(ExprKind::Function(Box::new(Function { parameters, body, is_method })), span)
    }

    fn lambda(
        &mut self,
        span: Span,
        parameters: Vec<Parameter<'s>>,
        value: ExprId<'s>,
    ) -> ExprId<'s> {
        let body = vec![Stmt { kind: StmtKind::Return(Some(value)), span }];
        self.function(span, parameters, body, false)
    }
}
