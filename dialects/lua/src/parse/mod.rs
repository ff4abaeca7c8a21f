//! Runs the generated parser, and builds the tree for its actions.

mod explain;
mod hints;
mod nesting;
mod operators;

use crate::ast::{
    Ast, Block, BlockId, Declaration, Expr, ExprId, ExprKind, Function, Stmt, StmtKind,
};
use crate::problem::{MAX_DEPTH, Problem};
use crate::token::{Extent, Kind, Position, Symbol, Tokens};
use explain::Rejection;
use koinec_ir::{Constant, Variable};
use lalrpop_util::{ErrorRecovery, ParseError};
use nesting::Nesting;
pub use operators::Operator;

koinec_common::grammar_module!();

/// The parser gives up after recovering this often.
const MAX_RECOVERIES: usize = 200;

#[derive(Debug)]
pub struct TooManyErrors;

type Failure = ParseError<Position, Kind, TooManyErrors>;

/// The tree and its outermost block. Statements with syntax errors are left out.
pub fn parse(tokens: &Tokens, problems: &mut Vec<Problem>) -> Option<(Ast, BlockId)> {
    let mut tree = Tree { tokens, ast: Ast::new(), rejections: Vec::new() };
    let mut nesting = Nesting::default();
    let mut too_deep = None;
    let input = (0..tokens.list.len() as Position).map_while(|at| {
        let kind = nesting.step(at, tokens[at].kind);
        if nesting.open.len() > MAX_DEPTH {
            too_deep.get_or_insert(at);
        }
        too_deep.is_none().then_some((at, kind, at + 1))
    });
    let outcome = grammar::ChunkParser::new().parse(&mut tree, input);
    let chunk = outcome.map_err(|failure| tree.reject(failure)).ok();
    explain::explain(tokens, &tree.rejections, problems);
    problems.extend(too_deep.map(|at| Problem::too_deep(tokens, at)));
    Some((tree.ast, chunk?))
}

/// Gives a name that starts an item of a constructor the line of the token after it, because Lua
/// has looked that far for a `=`.
pub fn shift_item_lines(tokens: &mut Tokens, ast: &Ast) {
    for expr in ast.exprs.nodes() {
        let ExprKind::Table(fields) = &expr.kind else { continue };
        for item in fields.iter().filter(|field| field.key.is_none()) {
            let first = ast[item.value].extent.start;
            if tokens[first].kind == Kind::Name {
                tokens.list[first as usize].line = tokens[first + 1].line;
            }
        }
    }
}

/// What the grammar's actions work on.
pub struct Tree<'t, 's> {
    tokens: &'t Tokens<'s>,
    ast: Ast,
    rejections: Vec<Rejection>,
}

impl Tree<'_, '_> {
    fn reject(&mut self, failure: Failure) {
        if let ParseError::UnrecognizedToken { token: (at, ..), expected } = failure {
            self.rejections.push(Rejection { at, expected });
        }
    }

    fn recover(
        &mut self,
        recovery: ErrorRecovery<Position, Kind, TooManyErrors>,
    ) -> Result<(), Failure> {
        self.reject(recovery.error);
        if self.rejections.len() < MAX_RECOVERIES { Ok(()) } else { Err(TooManyErrors.into()) }
    }

    fn symbol(&self, at: Position) -> Symbol {
        self.tokens.symbol(at)
    }

    fn number(&self, at: Position) -> Constant {
        self.tokens.numbers[self.tokens[at].value as usize].clone()
    }

    fn declare(&mut self, name: Symbol, at: Position) -> Variable {
        self.ast.declarations.push(Declaration { name, at });
        Variable(self.ast.declarations.len() as u32 - 1)
    }

    fn block(&mut self, mut stmts: Vec<Stmt>, last: Option<Stmt>, end: Position) -> BlockId {
        stmts.extend(last);
        self.ast.blocks.add(Block { stmts, end })
    }

    fn expr(&mut self, start: Position, kind: ExprKind, end: Position) -> ExprId {
        self.ast.exprs.add(Expr { kind, extent: Extent { start, end } })
    }

    fn leaf(&mut self, at: Position, kind: ExprKind) -> ExprId {
        self.expr(at, kind, at + 1)
    }

    fn string(&mut self, at: Position) -> ExprId {
        let bytes = self.tokens.bytes(self.symbol(at)).clone();
        self.leaf(at, ExprKind::Constant(Constant::String(bytes)))
    }

    fn index(&mut self, object: ExprId, key: ExprId, end: Position) -> ExprId {
        self.expr(self.ast[object].extent.start, ExprKind::Index { object, key }, end)
    }

    fn function(&mut self, start: Position, function: Box<Function>) -> ExprId {
        let end = self.ast[function.body].end + 1;
        self.expr(start, ExprKind::Function(function), end)
    }

    fn function_statement(
        &mut self,
        mut target: ExprId,
        method: Option<ExprId>,
        mut function: Box<Function>,
    ) -> StmtKind {
        if let Some(method) = method {
            target = self.index(target, method, self.ast[method].extent.end);
            function.params.insert(0, self.declare(Symbol::SELF, function.defined_at));
        }
        function.defined_at = self.ast[target].extent.start - 1;
        StmtKind::Function { target, function: self.function(function.defined_at, function) }
    }
}
