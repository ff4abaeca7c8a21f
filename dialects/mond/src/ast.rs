//! The syntax tree. Decorators, pipelines and user-defined operators are calls by now.

use koinec_common::{Arena, Id};
use koinec_ir::{Span, Variable};
use std::collections::VecDeque;
use std::rc::Rc;

pub const EXPORTS: &str = "exports";

pub type ExprId = Id<Expr>;
pub type BlockId = Id<Block>;

/// A string as scripts hold it: each UTF-16 unit encoded as UTF-8 would a character.
pub type Text = Vec<u8>;

#[derive(Default)]
pub struct Ast {
    pub exprs: Arena<Expr>,
    pub blocks: Arena<Block>,
    /// By [`Variable`].
    pub declarations: Vec<Declaration>,
}

pub struct Declaration {
    pub name: Rc<str>,
    pub span: Span,
}

/// A scope.
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub span: Span,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    Empty,
    Expr(ExprId),
    Declare(Declare),
    DeclareGlobals(Vec<Variable>),
    Block(BlockId),
    If {
        arms: VecDeque<(ExprId, BlockId)>,
        otherwise: Option<BlockId>,
    },
    Loop(Loop),
    Foreach {
        pattern: Pattern,
        subject: ExprId,
        body: BlockId,
    },
    Switch {
        subject: ExprId,
        clauses: Vec<Clause>,
    },
    Break,
    Continue,
    Return(Option<ExprId>),
    /// Exports the members of this value.
    ExportAll(ExprId),
}

pub struct Declare {
    pub bindings: Vec<(Pattern, Option<ExprId>)>,
    pub is_constant: bool,
    pub is_exported: bool,
}

pub struct Loop {
    pub condition: Option<ExprId>,
    pub tests_first: bool,
    pub steps: Vec<ExprId>,
    pub body: BlockId,
}

pub struct Clause {
    /// `None` is `default`.
    pub labels: Vec<(Option<ExprId>, Span)>,
    pub body: BlockId,
}

pub enum Pattern {
    Name(Variable),
    Object(Vec<(Rc<str>, Variable)>),
    /// `rest` is the place of the one that takes what is left.
    Array {
        items: Vec<Variable>,
        rest: Option<usize>,
    },
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Literal(Literal),
    Global,
    Name(Rc<str>),
    Array(Vec<ExprId>),
    Object(Vec<(Text, ExprId)>),
    Function(Function),
    Field(ExprId, Text),
    Index(ExprId, ExprId),
    Slice(ExprId, [Option<ExprId>; 3]),
    /// `piped` is a first argument that was written before the callee.
    Call {
        callee: ExprId,
        piped: Option<ExprId>,
        args: Vec<ExprId>,
    },
    Import(String),
    Unpack(ExprId),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Logical(Logical, ExprId, ExprId),
    Assign {
        target: ExprId,
        operator: Option<Binary>,
        value: ExprId,
    },
    Step {
        target: ExprId,
        operator: Binary,
        is_prefix: bool,
    },
    Conditional {
        arms: VecDeque<(ExprId, ExprId)>,
        otherwise: ExprId,
    },
    Match {
        subject: ExprId,
        arms: Vec<Arm>,
    },
    Yield(ExprId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    String(Text),
}

pub struct Function {
    /// Its own, or that of the member or variable that it is written for.
    pub name: Option<Rc<str>>,
    /// It was written with its name. Only such a function makes tail calls of itself.
    pub is_named: bool,
    /// What the body of an object's member calls itself by.
    pub own_name: Option<Variable>,
    pub signature: Signature,
    pub body: BlockId,
}

#[derive(Default)]
pub struct Signature {
    pub params: Vec<Variable>,
    pub rest: Option<Variable>,
    pub is_sequence: bool,
}

pub struct Arm {
    pub test: Test,
    pub guard: Option<ExprId>,
    pub value: ExprId,
    pub span: Span,
}

pub enum Test {
    OneOf(Vec<ExprId>),
    Pattern(Pattern),
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logical {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitXor,
    BitOr,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    NotIn,
    Equal,
    NotEqual,
}

impl Ast {
    pub fn kind(&self, id: ExprId) -> &ExprKind {
        &self.exprs[id].kind
    }

    pub fn name(&self, variable: Variable) -> &Rc<str> {
        &self.declarations[variable.index()].name
    }

    /// A function whose only parameter is `exports` may export, like a module.
    pub fn exports_of(&self, signature: &Signature) -> Option<Variable> {
        let [only] = signature.params[..] else { return None };
        (&**self.name(only) == EXPORTS && !signature.is_sequence).then_some(only)
    }

    pub fn declare(&mut self, name: Rc<str>, span: Span) -> Variable {
        self.declarations.push(Declaration { name, span });
        Variable(self.declarations.len() as u32 - 1)
    }
}

impl Pattern {
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Pattern::Name(variable) => vec![*variable],
            Pattern::Object(fields) => fields.iter().map(|&(_, variable)| variable).collect(),
            Pattern::Array { items, .. } => items.clone(),
        }
    }
}

impl ExprKind {
    /// The operand on the left, along which chains grow long.
    pub fn chained(&self) -> Option<ExprId> {
        match *self {
            ExprKind::Call { callee, piped, .. } => piped.or(Some(callee)),
            ExprKind::Field(left, _)
            | ExprKind::Index(left, _)
            | ExprKind::Slice(left, _)
            | ExprKind::Binary(_, left, _)
            | ExprKind::Logical(_, left, _)
            | ExprKind::Match { subject: left, .. } => Some(left),
            _ => None,
        }
    }
}
