//! The syntax tree. Statements have values, so they and expressions are one kind of node.
//! Positions are byte offsets.

use koinec_common::{Arena, Id};
use koinec_ir::Variable;
use std::ops::{Index, Range};

pub type NodeId<'s> = Id<Node<'s>>;

#[derive(Default)]
pub struct Ast<'s> {
    pub nodes: Arena<Node<'s>>,
    /// Named functions and closures.
    pub functions: Vec<Function<'s>>,
    /// By [`Variable`].
    pub declarations: Vec<Word<'s>>,
    pub top_level: Vec<NodeId<'s>>,
}

#[derive(Clone, Copy)]
pub struct Word<'s> {
    pub text: &'s str,
    pub at: usize,
}

pub struct Node<'s> {
    pub kind: Kind<'s>,
    pub start: usize,
    pub end: usize,
    /// What an error points at: the operator, the name of what is called, or else the start.
    pub at: usize,
}

pub enum Kind<'s> {
    Literal(Literal),
    Interpolation(Vec<NodeId<'s>>),
    Array(Vec<NodeId<'s>>),
    Map(Vec<(String, NodeId<'s>)>),
    Name(&'s str),
    This,
    /// A name after one or more namespaces.
    Qualified(Vec<&'s str>, &'s str),
    Call(Call<'s>),
    Chain(NodeId<'s>, Vec<Link<'s>>),
    Unary(Prefix, NodeId<'s>),
    Binary(Infix, NodeId<'s>, NodeId<'s>),
    /// An index into [`Ast::functions`].
    Closure(usize),
    Block(Vec<NodeId<'s>>),
    /// Conditions with their blocks, and the last `else`.
    If(Vec<(NodeId<'s>, NodeId<'s>)>, Option<NodeId<'s>>),
    Switch(NodeId<'s>, Vec<Arm<'s>>),
    Loop(Loop<'s>),
    For(For<'s>),
    Let(Let<'s>),
    Assign(NodeId<'s>, Option<Infix>, NodeId<'s>),
    Jump(Jump, NodeId<'s>),
    Throw(NodeId<'s>),
    Try(NodeId<'s>, Option<Variable>, NodeId<'s>),
    Import(NodeId<'s>, Option<Variable>),
    /// A `Name`, and what importers call it.
    Export(NodeId<'s>, &'s str),
    /// Where a named function is written.
    Definition,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Char(char),
    String(String),
}

pub struct Call<'s> {
    pub namespaces: Vec<&'s str>,
    pub name: &'s str,
    /// It is written with `!`.
    pub lends_scope: bool,
    pub args: Vec<NodeId<'s>>,
}

pub struct Link<'s> {
    pub access: Access<'s>,
    pub at: usize,
    /// It is written with `?`, so `()` ends the chain.
    pub is_optional: bool,
}

pub enum Access<'s> {
    Index(NodeId<'s>),
    Property(&'s str),
    Method(&'s str, Vec<NodeId<'s>>),
}

pub struct Arm<'s> {
    /// None for `_`.
    pub patterns: Vec<NodeId<'s>>,
    pub guard: Option<NodeId<'s>>,
    pub body: NodeId<'s>,
    pub at: usize,
}

pub struct Loop<'s> {
    pub before: Option<NodeId<'s>>,
    pub body: NodeId<'s>,
    /// The condition of a `do`, and the value of it that goes on.
    pub after: Option<(NodeId<'s>, bool)>,
}

pub struct For<'s> {
    pub variable: Variable,
    pub counter: Option<Variable>,
    pub iterable: NodeId<'s>,
    pub body: NodeId<'s>,
}

pub struct Let<'s> {
    pub variable: Variable,
    pub value: NodeId<'s>,
    pub is_constant: bool,
    pub is_exported: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

pub struct Function<'s> {
    /// A closure has none.
    pub name: Option<&'s str>,
    pub this_type: Option<String>,
    pub is_private: bool,
    pub this: Variable,
    pub params: Vec<Variable>,
    pub body: NodeId<'s>,
    pub at: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prefix {
    Minus,
    Plus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Or,
    And,
    Coalesce,
    In {
        is_negated: bool,
    },
    Range {
        is_inclusive: bool,
    },
    Compare(&'static str),
    /// Arithmetic and bit operators, by the library's function.
    Compute(&'static str),
}

impl Infix {
    pub const ADD: Infix = Infix::Compute("add");
}

impl Node<'_> {
    pub fn extent(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl<'s> Access<'s> {
    pub fn operands(&self) -> &[NodeId<'s>] {
        match self {
            Access::Index(key) => std::slice::from_ref(key),
            Access::Property(_) => &[],
            Access::Method(_, args) => args,
        }
    }

    pub fn is_method(&self) -> bool {
        matches!(self, Access::Method(..))
    }
}

impl Call<'_> {
    /// Whether it calls this function of the language itself.
    pub fn is(&self, name: &str, arity: usize) -> bool {
        self.namespaces.is_empty() && self.name == name && self.args.len() == arity
    }
}

impl<'s> Ast<'s> {
    pub fn literal(&self, id: NodeId<'s>) -> Option<&Literal> {
        match &self[id].kind {
            Kind::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    pub fn string(&self, id: NodeId<'s>) -> Option<&str> {
        match self.literal(id)? {
            Literal::String(text) => Some(text),
            _ => None,
        }
    }

    /// Whether it is written as a string or a character, or as a sum with one.
    pub fn is_text(&self, mut id: NodeId<'s>) -> bool {
        let is_written = |id: NodeId<'s>| {
            matches!(
                self[id].kind,
                Kind::Literal(Literal::String(_) | Literal::Char(_)) | Kind::Interpolation(_)
            )
        };
        while let Kind::Binary(Infix::ADD, left, right) = self[id].kind {
            if is_written(right) {
                return true;
            }
            id = left;
        }
        is_written(id)
    }

    /// Whether it is written as a number, or with an operator other than `+`.
    pub fn is_arithmetic(&self, id: NodeId<'s>) -> bool {
        match self[id].kind {
            Kind::Binary(operator @ Infix::Compute(_), ..) => operator != Infix::ADD,
            Kind::Literal(Literal::Integer(_) | Literal::Float(_)) | Kind::Unary(..) => true,
            _ => false,
        }
    }

    pub fn is_variable(&self, id: NodeId<'s>) -> bool {
        matches!(self[id].kind, Kind::Name(_) | Kind::This)
    }

    /// The ends of a range of literals, and whether it is inclusive.
    pub fn literal_range(&self, id: NodeId<'s>) -> Option<(i64, i64, bool)> {
        let Kind::Binary(Infix::Range { is_inclusive }, from, to) = self[id].kind else {
            return None;
        };
        match (self.literal(from)?, self.literal(to)?) {
            (&Literal::Integer(from), &Literal::Integer(to)) => Some((from, to, is_inclusive)),
            (&Literal::Integer(from), Literal::Unit) => Some((from, i64::MAX, is_inclusive)),
            _ => None,
        }
    }

    /// The operand that an operator runs first, if that is its left one.
    pub fn left_operand(&self, id: NodeId<'s>) -> Option<NodeId<'s>> {
        match self[id].kind {
            Kind::Binary(Infix::In { .. }, ..) => None,
            Kind::Binary(_, left, _) => Some(left),
            _ => None,
        }
    }

    /// The root of a chain with its links, or any other node with none.
    pub fn as_chain(&self, id: NodeId<'s>) -> (NodeId<'s>, &[Link<'s>]) {
        match &self[id].kind {
            Kind::Chain(root, links) => (*root, links),
            _ => (id, &[]),
        }
    }
}

impl<'s> Index<NodeId<'s>> for Ast<'s> {
    type Output = Node<'s>;

    fn index(&self, id: NodeId<'s>) -> &Node<'s> {
        &self.nodes[id]
    }
}
