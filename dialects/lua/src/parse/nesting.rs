//! Follows the tokens to know what is open, and whether what came last can be called.

use crate::token::{Kind, Position};

#[derive(Default)]
pub struct Nesting {
    pub open: Vec<Open>,
    /// Where the latest chain of a name or `(…)` with its fields and calls starts.
    pub chain_start: Position,
    /// The bracket that was closed last.
    pub closed: Option<Kind>,
    after_callable: bool,
    context: Context,
}

/// A block or bracket that is not closed yet.
#[derive(Clone, Copy)]
pub struct Open {
    pub kind: Kind,
    pub at: Position,
    pub chain_start: Position,
    /// Closing it gives something that can be called.
    callable: bool,
    /// It is a loop whose `do` is yet to come.
    awaits_do: bool,
}

/// Tells names that are declared from names that are expressions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Context {
    #[default]
    Code,
    BeforeField,
    FunctionName,
    BeforeLocal,
    AfterLocal,
    BeforeLabel,
}

impl Open {
    pub fn closer(self) -> Kind {
        match self.kind {
            Kind::OpenParen | Kind::CallParen => Kind::CloseParen,
            Kind::OpenBracket => Kind::CloseBracket,
            Kind::OpenBrace => Kind::CloseBrace,
            Kind::Repeat => Kind::Until,
            _ => Kind::End,
        }
    }

    pub fn is_parameter_list(self) -> bool {
        self.kind == Kind::OpenParen && !self.callable
    }

    pub fn is_bracket(self) -> bool {
        !matches!(self.closer(), Kind::End | Kind::Until)
    }
}

impl Nesting {
    /// Takes the next token, and gives its kind as the grammar wants it.
    pub fn step(&mut self, at: Position, mut kind: Kind) -> Kind {
        let context = self.context;
        self.context = context.after(kind);
        let follows_callable = std::mem::take(&mut self.after_callable);
        match kind {
            Kind::Name => {
                self.after_callable =
                    self.context == Context::Code && context != Context::BeforeLabel;
                if context != Context::BeforeField {
                    self.chain_start = at;
                }
            }
            Kind::String => self.after_callable = follows_callable,
            Kind::OpenParen if follows_callable => {
                kind = Kind::CallParen;
                self.push(kind, at, true);
            }
            Kind::OpenParen => {
                self.chain_start = at;
                self.push(kind, at, context != Context::FunctionName);
            }
            Kind::OpenBracket | Kind::OpenBrace => self.push(kind, at, follows_callable),
            Kind::Do => match self.open.last_mut() {
                Some(open) if open.awaits_do => open.awaits_do = false,
                _ => self.push(kind, at, false),
            },
            Kind::Function | Kind::If | Kind::While | Kind::For | Kind::Repeat => {
                self.push(kind, at, false);
            }
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => self.close(kind),
            Kind::End | Kind::Until => {
                while self.open.pop_if(|open| open.is_bracket()).is_some() {}
                self.close(kind);
            }
            _ => {}
        }
        kind
    }

    fn push(&mut self, kind: Kind, at: Position, callable: bool) {
        let awaits_do = matches!(kind, Kind::While | Kind::For);
        self.open.push(Open { kind, at, chain_start: self.chain_start, callable, awaits_do });
    }

    fn close(&mut self, closer: Kind) {
        if let Some(open) = self.open.pop_if(|open| open.closer() == closer) {
            self.after_callable = open.callable;
            self.chain_start = open.chain_start;
            self.closed = Some(open.kind);
        }
    }
}

impl Context {
    fn after(self, kind: Kind) -> Context {
        use Context::*;
        match (self, kind) {
            (_, Kind::Function) | (FunctionName, Kind::Name | Kind::Dot | Kind::Colon) => {
                FunctionName
            }
            (_, Kind::Local) | (AfterLocal, Kind::Comma | Kind::Less) => BeforeLocal,
            (BeforeLocal, Kind::Name) | (AfterLocal, Kind::Greater) => AfterLocal,
            (_, Kind::Goto) => BeforeLabel,
            (_, Kind::Dot | Kind::Colon) => BeforeField,
            _ => Code,
        }
    }
}
