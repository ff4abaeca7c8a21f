//! Tokens. The lexer makes the first group, and `layout` adds the second.

use crate::ast::{BinaryOp, Name};
use koinec_ir::Bytes;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// `owner`, `this`, `self` and `global` too.
    Name(Name),
    Number(f64),
    String(Bytes),
    /// `'…'u`, as UTF-16LE.
    WideString(Bytes),
    /// `$"path"`
    Embed(Bytes),
    /// What a template has outside its code.
    Text(Bytes),
    /// `<?=`
    Echo,
    Keyword(Keyword),
    /// `-` is also the unary operator, and `++` the statement.
    Operator(BinaryOp),
    /// `+=` and the like.
    Update(BinaryOp),
    /// The comment right after it may be the value.
    Equals(Option<Bytes>),
    MinusMinus,
    Not,
    Tilde,
    Hash,
    At,
    Dot,
    DotDot,
    Ellipsis,
    ColonColon,
    Comma,
    Semicolon,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    EndOfFile,

    /// After every statement, and after a lambda's expression.
    End,
    /// Around every body, whether it has braces, `begin` and `end`, or is one statement.
    OpenBlock,
    CloseBlock,
    OpenOwnIndex,
    /// The `=` of an assignment, or what follows the key of a field.
    Bind,
    /// A loop's name, with its colon.
    Label(Name),
    /// A struct's field, with its type and value.
    TypedField,
    /// Stands for a token that cannot be where it is. No rule has it.
    Misplaced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Begin,
    Break,
    Case,
    Catch,
    Class,
    Continue,
    Ctor,
    Do,
    Else,
    Elseif,
    End,
    False,
    For,
    Function,
    If,
    Import,
    In,
    Lambda,
    Namespace,
    Null,
    Return,
    Select,
    True,
    Try,
    Var,
    While,
    With,
}

/// A token between its byte offsets.
pub type Spanned = (usize, Token, usize);

impl Token {
    pub fn of_word(word: &str) -> Token {
        use Keyword::*;
        Token::Keyword(match word {
            "and" => return Token::Operator(BinaryOp::And),
            "or" => return Token::Operator(BinaryOp::Or),
            "not" => return Token::Not,
            "begin" => Begin,
            "break" => Break,
            "case" => Case,
            "catch" => Catch,
            "class" => Class,
            "continue" => Continue,
            "ctor" => Ctor,
            "do" => Do,
            "else" => Else,
            "elseif" => Elseif,
            "end" => End,
            "false" => False,
            "for" => For,
            "function" => Function,
            "if" => If,
            "import" => Import,
            "in" => In,
            "lambda" | "λ" => Lambda,
            "namespace" => Namespace,
            "null" => Null,
            "return" => Return,
            "select" => Select,
            "true" => True,
            "try" => Try,
            "var" => Var,
            "while" => While,
            "with" => With,
            _ => return Token::Name(word.into()),
        })
    }

    pub fn is_quoted(&self) -> bool {
        matches!(self, Token::String(_) | Token::WideString(_))
    }
}
