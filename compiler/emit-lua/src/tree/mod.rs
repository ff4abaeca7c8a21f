//! Lua's syntax, with numbered variables, and with labelled exits until [`jumps`](crate::jumps).

mod build;
mod symbols;
mod visit;

use koinec_ir::{ArithOp, Bytes, CompareOp, Constant, Span, Type};
pub use symbols::{Label, Role, Symbols, Variable};
pub use visit::{Mention, each_function, replace_variables, walk, walk_blocks};

pub type Block = Vec<Stmt>;

#[derive(Clone, Default)]
pub struct Function {
    pub params: Vec<Variable>,
    pub is_variadic: bool,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum StmtKind {
    /// A lone function can see the variable that it initialises.
    Local(Vec<Variable>, Vec<Expr>),
    /// `local variable <close> = value`
    Closed(Variable, Expr),
    /// Stores from right to left.
    Assign(Vec<Expr>, Vec<Expr>),
    Call(Expr),
    Return(Vec<Expr>),
    If(Expr, Block, Block),
    Do(Block),
    Loop(Label, Head, Block),
    /// Closes the value when the block ends.
    Closing(Expr, Block),
    /// A block that can be left.
    Labelled(Label, Block),
    /// Leaves a loop or a labelled block.
    Leave(Label),
    Break,
    Goto(Label),
    /// `::label::`
    Place(Label),
    /// A comment that starts a part of the file.
    Heading(String),
}

#[derive(Clone)]
pub enum Head {
    While(Expr),
    /// The condition sees the variables of the body.
    Until(Expr),
    Count(Variable, Vec<Expr>),
    Iterate(Vec<Variable>, Vec<Expr>),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    /// Where to blame a failure of the outermost operation.
    pub span: Span,
    pub ty: Type,
    /// The outermost operation cannot fail, and neither has nor sees an effect.
    pub is_inert: bool,
}

#[derive(Clone)]
pub enum ExprKind {
    Constant(Constant),
    Variable(Variable),
    Global(Bytes),
    /// The table of globals.
    Globals,
    Varargs(Count),
    Index(Box<Expr>, Box<Expr>),
    Call(Box<Call>),
    Function(Box<Function>),
    Table(Vec<Field>),
    Unary(Prefix, Box<Expr>),
    Binary(Infix, Box<Expr>, Box<Expr>),
    Concat(Vec<Expr>),
    /// The function that holds the support code, as its parameters and the text of its body.
    Support(Vec<&'static str>, String),
    /// Words that are set in a long string, as many to a line as fit.
    Words(Vec<String>),
    /// The original line of each line that is printed before it.
    Lines,
}

/// How many values a call or `...` gives at the end of a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    All,
    /// It needs parentheses there.
    First,
    /// One is wanted, and it makes no difference to give them all.
    Either,
}

#[derive(Clone)]
pub struct Call {
    /// For a method, the object.
    pub callee: Expr,
    pub form: CallForm,
    pub args: Vec<Expr>,
    pub results: Count,
}

#[derive(Clone)]
pub enum CallForm {
    Plain,
    /// The callee cannot tell if its last argument gives no value, or several.
    Fixed,
    /// The callee is a member of the first argument, and the script calls it as a method.
    Flat,
    /// With where the method is looked up.
    Method(Bytes, Span),
}

#[derive(Clone)]
pub struct Field {
    pub key: Option<Expr>,
    pub value: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Not,
    Negate,
    BitNot,
    Length,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    And,
    Or,
    Compare(CompareOp),
    Arith(ArithOp),
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Stmt {
        Stmt { kind, span }
    }

    pub fn local(variable: Variable, value: Expr, span: Span) -> Stmt {
        Stmt::new(StmtKind::Local(vec![variable], vec![value]), span)
    }

    pub fn assign(target: Expr, value: Expr, span: Span) -> Stmt {
        Stmt::new(StmtKind::Assign(vec![target], vec![value]), span)
    }

    pub fn when(condition: Expr, then: Block, span: Span) -> Stmt {
        Stmt::new(StmtKind::If(condition, then, Vec::new()), span)
    }

    /// The variable and value of `local variable = value`.
    pub fn as_local(&self) -> Option<(Variable, &Expr)> {
        match &self.kind {
            StmtKind::Local(variables, values) => match (&variables[..], &values[..]) {
                ([variable], [value]) => Some((*variable, value)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The two sides of an assignment of one value.
    pub fn as_assignment(&self) -> Option<(&Expr, &Expr)> {
        match &self.kind {
            StmtKind::Assign(targets, values) => match (&targets[..], &values[..]) {
                ([target], [value]) => Some((target, value)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The value of `variable = value`.
    pub fn assigned_to(&self, variable: Variable) -> Option<&Expr> {
        let (target, value) = self.as_assignment()?;
        (target.as_variable() == Some(variable)).then_some(value)
    }

    /// The condition and block of an `if` with no `else`.
    pub fn as_guarded(&self) -> Option<(&Expr, &[Stmt])> {
        match &self.kind {
            StmtKind::If(condition, then, otherwise) if otherwise.is_empty() => {
                Some((condition, then))
            }
            _ => None,
        }
    }

    /// The condition and label of `if condition then leave label end`.
    pub fn as_guard(&self) -> Option<(&Expr, Label)> {
        match self.as_guarded()? {
            (condition, [Stmt { kind: StmtKind::Leave(label), .. }]) => Some((condition, *label)),
            _ => None,
        }
    }

    /// Takes the first expression out of a statement that is then dropped.
    pub fn into_expr(mut self) -> Expr {
        self.exprs_mut().next().map_or_else(Expr::nil, Expr::take)
    }
}

/// Whether the end of the block is never reached.
pub fn always_exits(block: &[Stmt]) -> bool {
    block.last().is_some_and(|last| match &last.kind {
        StmtKind::Return(_) | StmtKind::Leave(_) | StmtKind::Break | StmtKind::Goto(_) => true,
        StmtKind::If(_, then, otherwise) => always_exits(then) && always_exits(otherwise),
        StmtKind::Do(body) | StmtKind::Closing(_, body) => always_exits(body),
        _ => false,
    })
}

/// Whether something in the block leaves by the label.
pub fn leaves(block: &[Stmt], label: Label) -> bool {
    block.iter().any(|stmt| {
        matches!(stmt.kind, StmtKind::Leave(left) if left == label)
            || stmt.blocks().any(|inner| leaves(inner, label))
    })
}
