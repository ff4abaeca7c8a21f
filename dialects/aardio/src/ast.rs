//! The syntax tree.

use koinec_common::{Arena, Id};
use koinec_ir::{Bytes, Span};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub type Name = Rc<str>;
pub type ExprId = Id<Expr>;
pub type Block = Vec<Stmt>;

#[derive(Default)]
pub struct Ast {
    pub exprs: Arena<Expr>,
    /// Where each plain name is assigned last, as far as the source has been read.
    pub assignments: HashMap<Name, u32>,
    /// The paths that `namespace` statements open.
    pub namespaces: HashSet<String>,
}

pub struct Expr {
    pub kind: ExprKind,
    /// Of the operator, for an expression that has one.
    pub span: Span,
}

pub enum ExprKind {
    Null,
    Boolean(bool),
    Number(f64),
    String(Bytes),
    WideString(Bytes),
    Embed(Bytes),
    Varargs,
    Name(Name),
    /// `..name`
    Global(Name),
    /// `::Name`
    Constant(Name),
    /// Gives one value.
    Parenthesized(ExprId),
    Member(ExprId, Name),
    Item(ExprId, ExprId),
    /// `a[[key]]`
    OwnItem(ExprId, ExprId),
    Metatable(ExprId),
    Call(ExprId, Vec<ExprId>),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    Table(Vec<Field>),
    Function(Function),
    /// The constructor, and the fields that follow it.
    Class(Option<Function>, Vec<Field>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    Negate,
    BitNot,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Power,
    Multiply,
    Divide,
    Modulo,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    BitAnd,
    BitXor,
    BitOr,
    Join,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    NotEqual,
    Identical,
    NotIdentical,
    And,
    Or,
    /// `?`, which the parser turns into `And`.
    LooseAnd,
    /// `:`, which the parser turns into `Or`.
    LooseOr,
}

pub enum Field {
    Item(ExprId),
    Keyed(ExprId, ExprId),
    Metatable(ExprId),
    Typed(Span),
}

pub struct Function {
    pub params: Vec<Param>,
    pub variadic: bool,
    pub body: Block,
}

pub struct Param {
    pub name: Name,
    pub default: Option<ExprId>,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    Block(Block),
    /// A name that is left out skips a value.
    Var(Vec<Option<Name>>, Vec<ExprId>),
    /// `var function` or `var class`, which can see its own name.
    VarDefinition(Name, ExprId),
    /// `var ( … )`, whose statements open no scope.
    Group(Block),
    Assign(Vec<Option<ExprId>>, Vec<ExprId>),
    Update(BinaryOp, ExprId, ExprId),
    Call(ExprId),
    /// A template's text, or its `<?= … ?>`.
    Print(Vec<ExprId>),
    If(Vec<(ExprId, Block)>, Block),
    Select(ExprId, Vec<(Vec<CaseTest>, Block)>, Block),
    Count(Count),
    Iterate(Vec<Option<Name>>, Vec<ExprId>, Block),
    While(While),
    DoWhile(Block, ExprId),
    Label(Name),
    Break(LoopName),
    Continue(LoopName),
    Return(Vec<ExprId>),
    Try(Block, Option<Function>),
    Namespace(NamespacePath, Option<Block>),
    With(ExprId, Block),
    Import(Vec<Name>),
}

pub enum CaseTest {
    Compare(BinaryOp, ExprId),
    Range(ExprId, ExprId),
}

pub struct Count {
    pub name: Name,
    pub first: ExprId,
    pub last: ExprId,
    pub step: Option<ExprId>,
    /// Whether the body may assign to the counter.
    pub is_moved: bool,
    pub body: Block,
}

#[derive(Default)]
pub struct While {
    pub setup: Block,
    /// Runs before every test.
    pub step: Block,
    /// Without one, the first variable that `step` declares is tested.
    pub condition: Option<ExprId>,
    pub body: Block,
}

pub enum LoopName {
    /// The innermost loop is 1.
    Depth(f64),
    Label(Name),
}

pub struct NamespacePath {
    pub is_global: bool,
    pub names: Vec<Name>,
}

impl Ast {
    pub fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.exprs.add(Expr { kind, span })
    }

    pub fn note_assigned(&mut self, target: ExprId) {
        if let Expr { kind: ExprKind::Name(name) | ExprKind::Global(name), span } =
            &self.exprs[target]
        {
            self.assignments.insert(name.clone(), span.start);
        }
    }
}

impl std::ops::Index<ExprId> for Ast {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl ExprKind {
    /// Whether it gives all its values in the last place of a list.
    pub fn is_multiple(&self) -> bool {
        matches!(self, ExprKind::Call(..) | ExprKind::Varargs)
    }
}
