//! The syntax tree. Nodes refer to each other by index, so no depth of tree is costly to drop.

use crate::token::{Extent, Position, Symbol};
use koinec_common::{Arena, Id};
use koinec_ir::{ArithOp, CompareOp, Constant, UnaryOp, Variable};
use std::ops::Index;

/// The `_ENV` that every chunk starts with.
pub const CHUNK_ENV: Variable = Variable(0);

pub type ExprId = Id<Expr>;
pub type BlockId = Id<Block>;

pub struct Ast {
    /// Each comes after its parts.
    pub exprs: Arena<Expr>,
    pub blocks: Arena<Block>,
    pub declarations: Vec<Declaration>,
    /// Variables of the chunk that its host names.
    pub parameters: Vec<Variable>,
}

#[derive(Clone, Copy)]
pub struct Declaration {
    pub name: Symbol,
    pub at: Position,
}

pub struct Block {
    pub stmts: Vec<Stmt>,
    /// The token after it.
    pub end: Position,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub extent: Extent,
}

pub enum StmtKind {
    Local(Vec<LocalName>, Vec<ExprId>),
    LocalFunction(Variable, ExprId),
    /// `function target() end`
    Function {
        target: ExprId,
        function: ExprId,
    },
    Assign(Vec<ExprId>, Vec<ExprId>),
    Call(ExprId),
    Do(BlockId),
    While(ExprId, BlockId),
    Repeat(BlockId, ExprId),
    If(Vec<Arm>, Option<BlockId>),
    /// The expressions are the start, the limit and perhaps the step.
    NumericFor(Variable, Vec<ExprId>, BlockId),
    GenericFor(Vec<Variable>, Vec<ExprId>, BlockId),
    Return(Vec<ExprId>),
    Break,
    Goto(Symbol),
    Label(Symbol),
}

pub struct LocalName {
    pub variable: Variable,
    /// The name between `<` and `>`.
    pub attribute: Option<Position>,
}

pub struct Arm {
    pub condition: ExprId,
    pub body: BlockId,
}

pub struct Expr {
    pub kind: ExprKind,
    pub extent: Extent,
}

pub enum ExprKind {
    /// A literal, or the name of a field as a string.
    Constant(Constant),
    Varargs,
    Name(Symbol),
    Function(Box<Function>),
    Table(Vec<Field>),
    Paren(ExprId),
    Unary(Prefix, ExprId),
    /// The operator is the token after the left operand.
    Binary(Infix, ExprId, ExprId),
    Index {
        object: ExprId,
        key: ExprId,
    },
    /// With a `method`, the `callee` is the object before the colon.
    Call {
        callee: ExprId,
        method: Option<Symbol>,
        args: Vec<ExprId>,
    },
}

pub struct Function {
    pub params: Vec<Variable>,
    pub variadic: bool,
    pub body: BlockId,
    /// The token on whose line Lua says that it is defined.
    pub defined_at: Position,
}

pub struct Field {
    pub key: Option<ExprId>,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Not,
    Length,
    Arith(UnaryOp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    And,
    Or,
    Concat,
    Arith(ArithOp),
    Compare(CompareOp),
}

impl ExprKind {
    /// Whether it can give any number of values.
    pub fn is_multiple(&self) -> bool {
        matches!(self, ExprKind::Call { .. } | ExprKind::Varargs)
    }
}

impl Ast {
    pub fn new() -> Self {
        let environment = Declaration { name: Symbol::ENV, at: 0 };
        let (exprs, blocks, parameters) = Default::default();
        Ast { exprs, blocks, declarations: vec![environment], parameters }
    }

    pub fn add_parameter(&mut self, name: Symbol) {
        self.parameters.push(Variable(self.declarations.len() as u32));
        self.declarations.push(Declaration { name, at: 0 });
    }

    pub fn without_parens(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Paren(inner) = self[expr].kind {
            expr = inner;
        }
        expr
    }

    /// The operands of `a op b op c`, or the expression alone if `op` is not its operator.
    pub fn operands(&self, mut expr: ExprId, op: Infix) -> Vec<ExprId> {
        let leans_right = op == Infix::Concat;
        let mut operands = Vec::new();
        while let ExprKind::Binary(found, left, right) = self[expr].kind
            && found == op
        {
            let (operand, rest) = if leans_right { (left, right) } else { (right, left) };
            operands.push(operand);
            expr = rest;
        }
        operands.push(expr);
        if !leans_right {
            operands.reverse();
        }
        operands
    }
}

impl Index<ExprId> for Ast {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl Index<BlockId> for Ast {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id]
    }
}

impl Index<Variable> for Ast {
    type Output = Declaration;

    fn index(&self, variable: Variable) -> &Declaration {
        &self.declarations[variable.index()]
    }
}
