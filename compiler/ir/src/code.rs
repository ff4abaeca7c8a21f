//! Statements and operations.
//!
//! Each local is declared once: as a parameter, capture, loop variable or call result, or by
//! [`StmtKind::Let`]. It is visible from there to the end of the enclosing block, and each run of
//! the declaration makes a fresh variable. Closures share the variables that they capture.
//!
//! Items marked *optimizer only* never come from a front end.

use crate::rules::{Access, Comparison, Joining, Numbers, Truth};
use crate::{Bytes, FunctionId, Local, LocalId, Span, Type};

pub type Block = Vec<Stmt>;

/// Names a block or loop, uniquely within its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(Bytes),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Constant(Constant),
    /// Read when the statement runs. The type is what the local may hold at this point.
    Local(LocalId, Type),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
    pub names: Vec<OperandName>,
    /// *Optimizer only.* For a call, or an operator that goes to a metamethod.
    pub shortcut: Option<Box<Shortcut>>,
}

/// How an error message refers to an operand, such as `field 'width'`.
#[derive(Clone, Debug, PartialEq)]
pub struct OperandName {
    /// Its place in the order of [`Stmt::for_each_operand`].
    pub position: u32,
    /// In the dialect's words: `local`, `global`, `method` and so on.
    pub kind: &'static str,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    /// Declares a local. Only an [`Op::Closure`] may mention the local that it initialises.
    Let(LocalId, Op),
    Assign(LocalId, Op),
    Set {
        object: Operand,
        key: Operand,
        value: Operand,
        rule: Access,
    },
    /// Sets a member of [`Op::Globals`].
    SetGlobal {
        name: Bytes,
        value: Operand,
        rule: Access,
    },
    /// *Optimizer only.*
    WriteCell {
        cell: Operand,
        value: Operand,
    },
    Call(Call, Results),
    /// Returns what the call returns, and uses no stack however long the chain.
    /// Never inside `Closing` or `Iterate`.
    TailCall(Call),
    Return(Values),
    If {
        condition: Operand,
        rule: Truth,
        then: Block,
        otherwise: Block,
    },
    /// A scope, which `Break` can leave if it has a label.
    Block(Option<Label>, Block),
    /// Repeats until something leaves it.
    Loop(Label, Block),
    Count(Box<Count>),
    Iterate(Box<Iterate>),
    /// Runs the block, then the value's closing metamethod, however the block ends. Nil and false
    /// need no closing.
    Closing(Operand, Block),
    /// Leaves an enclosing block or loop.
    Break(Label),
    /// Starts the next round of an enclosing loop.
    Continue(Label),
}

/// A loop from `start` to `limit` inclusive, with the three operands read once.
/// Assigning to the variable does not move the loop.
#[derive(Clone, Debug, PartialEq)]
pub struct Count {
    pub label: Label,
    pub variable: LocalId,
    pub start: Operand,
    pub limit: Operand,
    pub step: Operand,
    pub rule: Numbers,
    pub body: Block,
}

/// A loop that calls `function(state, control)` for its variables until the first is nil. That
/// first value is the next `control`. The four operands are read once, and `closing` is closed at
/// the end as by [`StmtKind::Closing`].
#[derive(Clone, Debug, PartialEq)]
pub struct Iterate {
    pub label: Label,
    pub variables: Vec<LocalId>,
    pub function: Operand,
    pub state: Operand,
    pub control: Operand,
    pub closing: Operand,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Operand,
    pub args: Values,
    pub target: Target,
}

/// The common cases of a callee, as a tree of paths. Taking one means the same as making the call,
/// so any stage may ignore it.
///
/// Each block has `Let`s, calls of intrinsics, and stores. Only stores to tables that the path made
/// come before a read. A block ends in an `If`, in a `Return` of as many values as the caller wants,
/// or in neither, which marks a *rare* path: there the call must be made after all.
#[derive(Clone, Debug, PartialEq)]
pub struct Shortcut {
    /// Until the optimizer has settled on its paths it has locals of its own, the call's arguments
    /// first. After that it uses those of the calling function.
    pub locals: Vec<Local>,
    pub body: Block,
}

/// What the optimizer knows of a callee.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Target {
    #[default]
    Unknown,
    /// Always a closure of this function. If any one would do, the callee may be given as nil.
    Known(FunctionId),
    /// Probably a closure of one of these.
    Likely(Vec<FunctionId>),
    /// Probably this library function.
    Intrinsic(Intrinsic),
    /// Always the sealed global or library member of this name, such as `math.floor`. The callee is
    /// given as nil.
    Library(Bytes, Option<Intrinsic>),
}

/// A list of values whose length may be known only at run time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values {
    pub fixed: Vec<Operand>,
    pub rest: Option<Rest>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    /// The extra arguments of this function.
    Varargs,
    /// All the results of the statement just before, a call with [`Results::Open`].
    Results,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Results {
    /// Declares these locals. Missing results are nil and further ones are dropped.
    Bind(Vec<LocalId>),
    /// The next statement takes them all, as [`Rest::Results`].
    Open,
}

/// Something that gives one value.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Copy(Operand),
    Not(Operand, Truth),
    Unary(UnaryOp, Operand, Numbers),
    Arith(ArithOp, Operand, Operand, Numbers),
    /// Always gives a boolean.
    Compare(CompareOp, Operand, Operand, Comparison),
    /// Two or more parts.
    Concat(Vec<Operand>, Joining),
    Length(Operand, Access),
    Get {
        object: Operand,
        key: Operand,
        rule: Access,
    },
    /// A member of [`Op::Globals`].
    Global(Bytes, Access),
    /// The table of global variables.
    Globals,
    NewTable(NewTable),
    /// Captures these locals, which become the function's `captures`.
    Closure(FunctionId, Vec<LocalId>),
    /// One of this function's extra arguments, counted from 0, or nil.
    Vararg(u32),
    /// *Optimizer only.* Whether the value is of the type.
    Is(Operand, Type),
    /// *Optimizer only*, and only in a [`Shortcut`].
    Inspect(Operand, Inspection),
    /// *Optimizer only.* A fresh copy of nested constant tables.
    Data(Data),
    /// *Optimizer only.* The closure that is running.
    Callee,
    /// *Optimizer only.*
    NewCell(Operand),
    /// *Optimizer only.*
    ReadCell(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inspection {
    /// Whether it is a closure of this function.
    Runs(FunctionId),
    /// One of a closure's captures.
    Capture(u32),
    /// The metamethod of this name, or nil. The path is rare unless it is a table or a number.
    Handler(&'static str),
}

/// Stores the entries in order, then the items under the keys from 1 up. A nil or NaN key fails.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NewTable {
    pub entries: Vec<(Operand, Operand)>,
    pub items: Values,
    /// *Optimizer only.* How many more named fields the table is likely to get.
    pub spare_fields: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Constant(Constant),
    Table { entries: Vec<(Constant, Data)>, items: Vec<Data> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArithOp {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompareOp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// Library functions whose common cases compiled code handles inline. The runtime has an enum of
/// the same names, with which a library marks its functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    Abs,
    Assert,
    Byte,
    Ceil,
    Char,
    Cos,
    Floor,
    GetMetatable,
    Insert,
    Items,
    Max,
    Min,
    Pairs,
    RawEqual,
    RawGet,
    Remove,
    Select,
    SetMetatable,
    Sin,
    Sqrt,
    Substring,
    ToInteger,
    TruncatedRemainder,
    TypeName,
    /// This and what follows, up to `Fail`, are primitives, which only a [`Target::Library`] names.
    Clone,
    DifferenceFits,
    IsMarked,
    Mark,
    ProductFits,
    SumFits,
    TruncatedQuotient,
    Wrap32,
    /// This and what follows are never inline, and only inform guesses. It throws an error.
    Fail,
    /// It calls its first argument with those after so many more, and puts a boolean before the
    /// results.
    Protect(u8),
    /// It gives the result of the module that its argument names.
    Import,
    /// Its first result is of this type.
    Gives(Type),
}

impl ArithOp {
    pub fn metamethod(self) -> &'static str {
        match self {
            ArithOp::Add => "__add",
            ArithOp::Sub => "__sub",
            ArithOp::Mul => "__mul",
            ArithOp::Div => "__div",
            ArithOp::FloorDiv => "__idiv",
            ArithOp::Mod => "__mod",
            ArithOp::Pow => "__pow",
            ArithOp::BitAnd => "__band",
            ArithOp::BitOr => "__bor",
            ArithOp::BitXor => "__bxor",
            ArithOp::ShiftLeft => "__shl",
            ArithOp::ShiftRight => "__shr",
        }
    }

    pub fn is_bitwise(self) -> bool {
        use ArithOp::*;
        matches!(self, BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight)
    }
}

impl Call {
    pub fn new(callee: Operand, args: Values) -> Call {
        Call { callee, args, target: Target::Unknown }
    }

    /// The library function that it surely or probably calls.
    pub fn intrinsic(&self) -> Option<Intrinsic> {
        match self.target {
            Target::Intrinsic(intrinsic) => Some(intrinsic),
            Target::Library(_, intrinsic) => intrinsic,
            _ => None,
        }
    }
}

impl Constant {
    pub fn ty(&self) -> Type {
        match self {
            Constant::Nil => Type::NIL,
            Constant::Bool(false) => Type::FALSE,
            Constant::Bool(true) => Type::TRUE,
            Constant::Int(_) => Type::INT,
            Constant::Float(_) => Type::FLOAT,
            Constant::String(_) => Type::STRING,
        }
    }
}

impl Operand {
    pub const NIL: Operand = Operand::Constant(Constant::Nil);

    pub fn ty(&self) -> Type {
        match self {
            Operand::Constant(constant) => constant.ty(),
            Operand::Local(_, ty) => *ty,
        }
    }

    pub fn as_local(&self) -> Option<LocalId> {
        match self {
            Operand::Local(id, _) => Some(*id),
            Operand::Constant(_) => None,
        }
    }

    pub fn as_string(&self) -> Option<&Bytes> {
        match self {
            Operand::Constant(Constant::String(bytes)) => Some(bytes),
            _ => None,
        }
    }
}

impl From<LocalId> for Operand {
    fn from(id: LocalId) -> Self {
        Operand::Local(id, Type::ANY)
    }
}

impl From<Constant> for Operand {
    fn from(constant: Constant) -> Self {
        Operand::Constant(constant)
    }
}

impl Stmt {
    pub fn new(kind: StmtKind, span: Span) -> Self {
        Stmt { kind, span, names: Vec::new(), shortcut: None }
    }

    /// The operands' names as the runtime reads them: `position:kind:name`, separated by tabs.
    pub fn encoded_names(&self) -> String {
        let entries = self.names.iter().map(|OperandName { position, kind, name }| {
            format!("{position}:{kind}:{}", name.replace(['\t', '\n'], " "))
        });
        entries.collect::<Vec<_>>().join("\t")
    }
}
