//! Tokens, including those that only their context tells apart.

use crate::ast::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Name,
    Number(f64),

    /// Starts a string, or the unquoted text after a speaker.
    Quote,
    /// Characters or a pause. The number is an index into the lexer's pieces.
    Piece(usize),
    /// The `{` of an interpolation, with the piece that holds its style.
    OpenHole(usize),
    CloseHole,
    Unquote,

    /// The end of a statement: a line break, `;`, or nothing at all before a block's `}`.
    End,
    EndOfFile,
    /// The space before an item of a command.
    Gap,
    /// The colon after a speaker.
    Says,
    /// The colon after the label of a loop.
    Labels,

    OpenParen,
    OpenCall,
    /// The `(` of a lambda.
    OpenParameters,
    CloseParen,
    OpenBracket,
    OpenIndex,
    CloseBracket,
    OpenBlock,
    OpenObject,
    CloseBrace,

    Arrow,
    Caret,
    Coalesce,
    Colon,
    Comma,
    /// Any comparison but a single `=`.
    Comparison(BinaryOp),
    Dot,
    Equals,
    Minus,
    Percent,
    Plus,
    Question,
    Slash,
    Spread,
    Star,

    And,
    Await,
    Break,
    Cleanup,
    Const,
    Continue,
    Each,
    Else,
    False,
    For,
    From,
    Function,
    If,
    In,
    Local,
    Loop,
    Macro,
    Not,
    Null,
    Or,
    /// A keyword that has no use yet.
    Reserved,
    Return,
    Scene,
    Set,
    Times,
    To,
    True,
    Var,
    While,
}

/// Longer spellings come before those that they start with.
pub const PUNCTUATION: &[(&str, Token)] = &[
    ("...", Token::Spread),
    ("=>", Token::Arrow),
    ("==", Token::Comparison(BinaryOp::Same)),
    ("!=", Token::Comparison(BinaryOp::NotSame)),
    ("<=", Token::Comparison(BinaryOp::AtMost)),
    (">=", Token::Comparison(BinaryOp::AtLeast)),
    ("**", Token::Caret),
    ("??", Token::Coalesce),
    ("<", Token::Comparison(BinaryOp::Less)),
    (">", Token::Comparison(BinaryOp::Greater)),
    ("!", Token::Not),
    ("%", Token::Percent),
    ("(", Token::OpenParen),
    (")", Token::CloseParen),
    ("*", Token::Star),
    ("+", Token::Plus),
    (",", Token::Comma),
    ("-", Token::Minus),
    (".", Token::Dot),
    ("/", Token::Slash),
    (":", Token::Colon),
    (";", Token::End),
    ("=", Token::Equals),
    ("?", Token::Question),
    ("[", Token::OpenBracket),
    ("]", Token::CloseBracket),
    ("^", Token::Caret),
    ("{", Token::OpenObject),
    ("}", Token::CloseBrace),
];

/// The words that may follow `is`, longest first.
pub const WORDED_COMPARISONS: &[(&[&str], BinaryOp)] = &[
    (&["greater", "than", "or", "equal", "to"], BinaryOp::AtLeast),
    (&["less", "than", "or", "equal", "to"], BinaryOp::AtMost),
    (&["not", "equal", "to"], BinaryOp::NotAlike),
    (&["greater", "than"], BinaryOp::Greater),
    (&["less", "than"], BinaryOp::Less),
    (&["equal", "to"], BinaryOp::Alike),
    (&["not", "in"], BinaryOp::NotIn),
    (&["not"], BinaryOp::NotAlike),
    (&["in"], BinaryOp::In),
];

pub fn keyword(word: &str) -> Option<Token> {
    Some(match word {
        "and" => Token::And,
        "await" => Token::Await,
        "break" => Token::Break,
        "cleanup" => Token::Cleanup,
        "const" => Token::Const,
        "continue" => Token::Continue,
        "else" => Token::Else,
        "false" => Token::False,
        "for" => Token::For,
        "from" => Token::From,
        "function" => Token::Function,
        "if" => Token::If,
        "in" => Token::In,
        "is" => Token::Comparison(BinaryOp::Alike),
        "local" => Token::Local,
        "loop" => Token::Loop,
        "not" => Token::Not,
        "null" => Token::Null,
        "or" => Token::Or,
        "return" => Token::Return,
        "scene" => Token::Scene,
        "set" => Token::Set,
        "times" => Token::Times,
        "to" => Token::To,
        "true" => Token::True,
        "var" => Token::Var,
        "while" => Token::While,
        "as" | "class" | "debugger" | "declare" | "private" | "public" | "satisfy" | "throw" => {
            Token::Reserved
        }
        _ => return None,
    })
}

impl Token {
    /// Whether a postfix expression, and so a speaker, can start here.
    pub fn starts_primary(self) -> bool {
        use Token::*;
        matches!(self, Name | Number(_) | Quote | True | False | Null | OpenParen | OpenBracket)
    }

    pub fn only_starts_statement(self) -> bool {
        use Token::*;
        matches!(self, Set | Local | Var | Const | While | For | Loop | Return | Scene | Macro)
    }

    pub fn ends_operand(self) -> bool {
        use Token::*;
        let closes = matches!(self, Unquote | CloseParen | CloseBracket | CloseBrace);
        closes || matches!(self, Name | Number(_) | True | False | Null)
    }

    /// Whether a statement goes on after this token, even past the end of the line.
    pub fn needs_more(self) -> bool {
        use Token::*;
        let is_arithmetic = matches!(self, Plus | Minus | Star | Slash | Percent | Caret);
        let is_logic = matches!(self, And | Or | Coalesce | Comparison(_) | Equals);
        is_arithmetic || is_logic || matches!(self, Comma | Question | Colon | Arrow | If | Else)
    }
}
