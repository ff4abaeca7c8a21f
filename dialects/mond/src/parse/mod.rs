//! Runs the generated parser, and builds the tree for its actions.

mod declarations;
mod fold;
mod operators;

use crate::ast::*;
use crate::lexer;
use crate::syntax::SYNTAX;
pub use declarations::Head;
use koinec_common::{Errors, SourceText};
use koinec_ir::{Diagnostic, Span};
pub use operators::{Infix, Operator, Prefix};
use std::rc::Rc;

koinec_common::grammar_module!();

/// The name of the last arm of a switch expression.
const DISCARD: &str = "_";

/// The tree and its outermost block.
pub fn parse(source: &SourceText, is_file: bool) -> Result<(Ast, BlockId), Vec<Diagnostic>> {
    let mut tree = Tree { source, ast: Ast::default(), errors: Errors::new(source, &SYNTAX) };
    let tokens = lexer::tokenize(source.cursor(is_file), &mut tree.errors);
    tree.errors.follow(&tokens);
    let chunk = grammar::ChunkParser::new().parse(&mut tree, tokens).unwrap_or_else(|failure| {
        tree.errors.reject(failure);
        tree.block(0, Vec::new(), 0)
    });
    tree.errors.check().map(|()| (tree.ast, chunk))
}

/// What the grammar's actions work on.
pub struct Tree<'s> {
    source: &'s SourceText<'s>,
    ast: Ast,
    errors: Errors<'s>,
}

impl Tree<'_> {
    /// A rule that matches nothing ends before it starts.
    fn span(&self, start: usize, end: usize) -> Span {
        self.source.span(start.min(end)..end)
    }

    fn span_of(&self, id: ExprId) -> Span {
        self.ast.exprs[id].span
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(span, message));
    }

    fn block(&mut self, start: usize, stmts: Vec<Stmt>, end: usize) -> BlockId {
        let span = self.span(start, end);
        self.ast.blocks.add(Block { stmts, span })
    }

    fn body(&mut self, stmt: Stmt) -> BlockId {
        match stmt.kind {
            StmtKind::Block(block) => block,
            _ => self.ast.blocks.add(Block { span: stmt.span, stmts: vec![stmt] }),
        }
    }

    fn lone_if(condition: ExprId, body: BlockId) -> StmtKind {
        StmtKind::If { arms: [(condition, body)].into(), otherwise: None }
    }

    fn if_else(&mut self, condition: ExprId, body: BlockId, after: Stmt) -> StmtKind {
        let (mut arms, otherwise) = match after.kind {
            StmtKind::If { arms, otherwise } => (arms, otherwise),
            _ => (Default::default(), Some(self.body(after))),
        };
        arms.push_front((condition, body));
        StmtKind::If { arms, otherwise }
    }

    fn for_loop(&mut self, first: Stmt, repeated: Loop) -> StmtKind {
        let span = first.span;
        let stmts = vec![first, Stmt { kind: StmtKind::Loop(repeated), span }];
        StmtKind::Block(self.ast.blocks.add(Block { stmts, span }))
    }

    /// A label with no statements shares those of the next.
    fn clause(
        &mut self,
        mut clauses: Vec<Clause>,
        start: usize,
        label: Option<ExprId>,
        end: usize,
        body: BlockId,
    ) -> Vec<Clause> {
        let empty = clauses.pop_if(|last| self.ast.blocks[last.body].stmts.is_empty());
        let mut labels = empty.map(|clause| clause.labels).unwrap_or_default();
        labels.push((label, self.span(start, end)));
        clauses.push(Clause { labels, body });
        clauses
    }

    fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.ast.exprs.add(Expr { kind, span })
    }

    fn expr(&mut self, start: usize, kind: ExprKind, end: usize) -> ExprId {
        self.add(kind, self.span(start, end))
    }

    /// An operation on `left`, whose errors are on the line of its operator.
    fn suffix(&mut self, left: ExprId, at: usize, kind: ExprKind, end: usize) -> ExprId {
        self.add(kind, Span { start: self.span_of(left).start, ..self.span(at, end) })
    }

    fn field(&mut self, object: ExprId, at: usize, name: Rc<str>, end: usize) -> ExprId {
        self.suffix(object, at, ExprKind::Field(object, name.as_bytes().into()), end)
    }

    /// `x["f"]` is `x.f` in every way, so calling it passes `x`.
    fn index(&mut self, object: ExprId, at: usize, key: ExprId, end: usize) -> ExprId {
        let kind = match self.ast.kind(key) {
            ExprKind::Literal(Literal::String(name)) => ExprKind::Field(object, name.clone()),
            _ => ExprKind::Index(object, key),
        };
        self.suffix(object, at, kind, end)
    }

    fn one_of(&self, values: Vec<ExprId>) -> Test {
        match self.ast.kind(values[0]) {
            ExprKind::Name(name) if values.len() == 1 && &**name == DISCARD => Test::Always,
            _ => Test::OneOf(values),
        }
    }

    fn matching(&mut self, subject: ExprId, at: usize, arms: Vec<Arm>, end: usize) -> ExprId {
        let mut from_discard = arms.iter().skip_while(|arm| !matches!(arm.test, Test::Always));
        match (from_discard.next(), from_discard.next()) {
            (None, _) => {
                self.errors
                    .add(at..at + "switch".len(), "a switch expression must end with a '_' arm");
            }
            (Some(arm), _) if arm.guard.is_some() => {
                self.error(arm.span, "the '_' arm cannot have a 'when' guard");
            }
            (_, Some(arm)) => self.error(arm.span, "no arm may follow the '_' arm"),
            _ => {}
        }
        self.suffix(subject, at, ExprKind::Match { subject, arms }, end)
    }
}
