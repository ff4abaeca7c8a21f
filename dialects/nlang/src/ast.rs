//! The syntax tree.

use koinec_common::{Arena, Id, unchain};
use koinec_ir::{Constant, Span};
use std::collections::BTreeMap;

pub type ExprId<'s> = Id<Expr<'s>>;
pub type Block<'s> = Vec<Stmt<'s>>;

#[derive(Default)]
pub struct Ast<'s> {
    pub exprs: Arena<Expr<'s>>,
    pub pieces: Vec<Piece>,
    pub body: Block<'s>,
}

/// A word that is not a variable: a member, a label or a scene's name, for instance.
#[derive(Clone, Copy)]
pub struct Word<'s> {
    pub text: &'s str,
    pub span: Span,
}

/// The attributes that tags give to text, by name.
pub type Style = BTreeMap<String, Constant>;

/// A run of a string in one style. That of an interpolation has no characters.
#[derive(Default)]
pub struct Piece {
    pub characters: String,
    pub style: Style,
    /// Then `style` holds the attributes of the pause.
    pub is_pause: bool,
}

pub struct Part<'s> {
    pub piece: usize,
    pub interpolated: Option<ExprId<'s>>,
}

pub struct Expr<'s> {
    pub kind: ExprKind<'s>,
    /// For an operation, that of its operator or member.
    pub span: Span,
}

pub enum ExprKind<'s> {
    Constant(Constant),
    Text(Vec<Part<'s>>),
    Name(&'s str),
    Group(ExprId<'s>),
    Array(Vec<Element<'s>>),
    Tuple(Vec<Element<'s>>),
    Object(Vec<Entry<'s>>),
    Function(Box<Function<'s>>),
    Not(ExprId<'s>),
    Negate(ExprId<'s>),
    Binary(BinaryOp, ExprId<'s>, ExprId<'s>),
    Conditional {
        condition: ExprId<'s>,
        then: ExprId<'s>,
        otherwise: ExprId<'s>,
    },
    Member(ExprId<'s>, &'s str),
    Index(ExprId<'s>, ExprId<'s>),
    Slice(ExprId<'s>, Option<ExprId<'s>>, Option<ExprId<'s>>),
    Call(ExprId<'s>, Vec<Element<'s>>),
    MethodCall(ExprId<'s>, &'s str, Vec<Element<'s>>),
    /// `object[key](arguments)`
    IndexCall(ExprId<'s>, ExprId<'s>, Vec<Element<'s>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Same,
    NotSame,
    Alike,
    NotAlike,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
    And,
    Or,
    Coalesce,
}

#[derive(Clone, Copy)]
pub struct Element<'s> {
    pub value: ExprId<'s>,
    pub is_spread: bool,
}

/// Part of an object, or a modifier.
#[derive(Clone, Copy)]
pub enum Entry<'s> {
    Named(&'s str, ExprId<'s>),
    Computed(ExprId<'s>, ExprId<'s>),
    Spread(ExprId<'s>),
}

pub struct Function<'s> {
    pub parameters: Vec<Parameter<'s>>,
    pub body: Block<'s>,
    /// It is written in an object's shorthand, so it can read that object's keys as names.
    pub is_method: bool,
}

pub struct Parameter<'s> {
    pub name: ExprId<'s>,
    pub kind: ParameterKind,
    pub default: Option<ExprId<'s>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParameterKind {
    Positional,
    Modifier,
    Rest,
}

pub enum Target<'s> {
    /// A name, or a path that starts with one.
    Place(ExprId<'s>),
    /// A skipped position is `None`.
    Sequence(Vec<Option<Unpacked<'s>>>, Span),
    Object(Vec<Unpacked<'s>>, Span),
}

/// One part of a pattern.
pub struct Unpacked<'s> {
    pub target: Target<'s>,
    pub default: Option<ExprId<'s>>,
    pub is_rest: bool,
}

/// The keyword that gives a target its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binder {
    Set,
    LocalSet,
    Var,
    Const,
    Function,
    For,
}

#[derive(Clone, Copy)]
pub enum Item<'s> {
    Element(Element<'s>),
    /// `to` or `from`
    Word(Word<'s>),
}

pub struct Stmt<'s> {
    pub kind: StmtKind<'s>,
    pub span: Span,
}

pub enum StmtKind<'s> {
    Expression(ExprId<'s>),
    Command(ExprId<'s>, Vec<Item<'s>>),
    Assign(Binder, Vec<(Target<'s>, ExprId<'s>)>),
    Function {
        name: ExprId<'s>,
        function: ExprId<'s>,
    },
    Macro {
        name: Word<'s>,
        function: ExprId<'s>,
    },
    Block(Block<'s>),
    If(Vec<(ExprId<'s>, Block<'s>)>, Block<'s>),
    While(ExprId<'s>, Block<'s>),
    Loop(ExprId<'s>, Block<'s>),
    For {
        label: Option<Word<'s>>,
        target: Target<'s>,
        over: Over<'s>,
        body: Block<'s>,
    },
    Break(Option<Word<'s>>),
    Continue(Option<Word<'s>>),
    Return(Option<ExprId<'s>>),
    Cleanup(Block<'s>),
    Await(ExprId<'s>, Option<Block<'s>>),
    Scene {
        name: Word<'s>,
        modifiers: Vec<Entry<'s>>,
        body: Block<'s>,
    },
    /// Narration has no speaker.
    Say(Option<ExprId<'s>>, Vec<ExprId<'s>>),
}

/// What a `for` goes through.
#[derive(Clone, Copy)]
pub enum Over<'s> {
    Items(ExprId<'s>),
    Numbers(ExprId<'s>, ExprId<'s>),
}

impl<'s> std::ops::Index<ExprId<'s>> for Ast<'s> {
    type Output = Expr<'s>;

    fn index(&self, id: ExprId<'s>) -> &Expr<'s> {
        &self.exprs[id]
    }
}

impl<'s> Ast<'s> {
    pub fn name(&self, id: ExprId<'s>) -> Option<&'s str> {
        if let ExprKind::Name(name) = self[id].kind { Some(name) } else { None }
    }

    pub fn function(&self, id: ExprId<'s>) -> &Function<'s> {
        let ExprKind::Function(function) = &self[id].kind else {
            unreachable!("the grammar puts a function here");
        };
        function
    }

    /// The operand that starts a chain of postfix and binary operations, and those operations.
    pub fn chain(&self, id: ExprId<'s>) -> (ExprId<'s>, Vec<ExprId<'s>>) {
        use ExprKind::*;
        unchain(id, |id| match self[id].kind {
            Binary(_, inner, _) | Member(inner, _) | Index(inner, _) | Slice(inner, ..) => {
                Some(inner)
            }
            Call(inner, _) | MethodCall(inner, ..) | IndexCall(inner, ..) => Some(inner),
            _ => None,
        })
    }

    /// The name that a path of members and indexes starts at.
    pub fn path_root(&self, mut id: ExprId<'s>) -> Option<ExprId<'s>> {
        loop {
            match self[id].kind {
                ExprKind::Name(_) => return Some(id),
                ExprKind::Member(inner, _) | ExprKind::Index(inner, _) | ExprKind::Group(inner) => {
                    id = inner;
                }
                _ => return None,
            }
        }
    }

    /// Whether the expression can be assigned to.
    pub fn is_place(&self, id: ExprId<'s>) -> bool {
        matches!(self[id].kind, ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Index(..))
    }

    /// The characters of a string that has neither styles nor interpolation.
    fn plain_text(&self, id: ExprId<'s>) -> Option<&str> {
        let ExprKind::Text(parts) = &self[id].kind else { return None };
        match parts[..] {
            [] => Some(""),
            [Part { piece, interpolated: None }] if !self.pieces[piece].is_styled() => {
                Some(&self.pieces[piece].characters)
            }
            _ => None,
        }
    }

    /// The entries with which an object starts, as long as their keys are constant and distinct.
    pub fn leading_fields<'a>(&'a self, entries: &[Entry<'s>]) -> Vec<(&'a str, ExprId<'s>)> {
        let mut seen = std::collections::HashSet::new();
        let fields = entries.iter().map_while(|entry| match *entry {
            Entry::Named(key, value) => Some((key, value)),
            Entry::Computed(key, value) => Some((self.plain_text(key)?, value)),
            Entry::Spread(_) => None,
        });
        fields.take_while(|&(key, _)| seen.insert(key)).collect()
    }
}

impl Piece {
    pub fn is_styled(&self) -> bool {
        self.is_pause || !self.style.is_empty()
    }
}

impl<'s> Target<'s> {
    pub fn for_each_place(&self, visit: &mut impl FnMut(ExprId<'s>)) {
        match self {
            Target::Place(place) => visit(*place),
            Target::Sequence(parts, _) => {
                parts.iter().flatten().for_each(|part| part.target.for_each_place(visit));
            }
            Target::Object(parts, _) => {
                parts.iter().for_each(|part| part.target.for_each_place(visit));
            }
        }
    }
}

impl<'s> Stmt<'s> {
    /// The blocks that belong to the same function as the statement.
    pub fn blocks(&self) -> Vec<&Block<'s>> {
        use StmtKind::*;
        match &self.kind {
            If(arms, otherwise) => arms.iter().map(|(_, body)| body).chain([otherwise]).collect(),
            Block(body) | While(_, body) | Loop(_, body) | For { body, .. } => vec![body],
            Cleanup(body) | Await(_, Some(body)) | Scene { body, .. } => vec![body],
            _ => Vec::new(),
        }
    }
}

impl<'s> Item<'s> {
    /// The item as a plain expression.
    pub fn value(self) -> Option<ExprId<'s>> {
        match self {
            Item::Element(Element { value, is_spread: false }) => Some(value),
            _ => None,
        }
    }
}
