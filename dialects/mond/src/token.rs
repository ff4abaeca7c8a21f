//! The tokens that the grammar takes.

use crate::ast::{Binary, Literal, Logical, Unary};
use std::rc::Rc;

/// A token between its byte offsets.
pub type Spanned = (usize, Token, usize);

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Name(Rc<str>),
    /// Any literal but a string.
    Literal(Literal),
    String(Vec<u8>),

    Break,
    Case,
    Const,
    Continue,
    Debugger,
    DeclareGlobals,
    Default,
    Do,
    Else,
    Export,
    For,
    Foreach,
    From,
    Fun,
    Global,
    If,
    Import,
    In,
    Return,
    Seq,
    Switch,
    Var,
    While,
    Yield,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Arrow,
    At,
    Colon,
    Comma,
    Dot,
    Ellipsis,
    Semicolon,

    Assign,
    Minus,
    Pipeline,
    Question,
    Star,
    Binary(Binary),
    Compound(Binary),
    Logical(Logical),
    Step(Binary),
    Unary(Unary),
    /// These three hold the name of a function: `<=>`, `` `f` `` and `(<=>)`.
    UserOperator(Rc<str>),
    Backticked(Rc<str>),
    OperatorValue(Rc<str>),

    /// The rest stand in for other tokens, where `lexer::context` says so.
    BareYield,
    LambdaName(Rc<str>),
    LambdaParen,
    LambdaBrace,
    PatternBrace,
    PatternBracket,
    When,
}

/// What operators are made of, with the words for them in the names of their functions.
const OPERATOR_CHARACTERS: [(char, &str); 19] = [
    ('.', "Dot"),
    ('=', "Equals"),
    ('+', "Plus"),
    ('-', "Minus"),
    ('*', "Asterisk"),
    ('/', "Slash"),
    ('%', "Percent"),
    ('&', "Ampersand"),
    ('|', "Pipe"),
    ('^', "Caret"),
    ('~', "Tilde"),
    ('<', "LeftAngle"),
    ('>', "RightAngle"),
    ('!', "Bang"),
    ('?', "Question"),
    ('@', "At"),
    ('#', "Hash"),
    ('$', "Dollar"),
    ('\\', "Backslash"),
];

pub const OPERATOR_PREFIX: &str = "op_";

fn word_for(character: char) -> Option<&'static str> {
    OPERATOR_CHARACTERS.iter().find(|(known, _)| *known == character).map(|&(_, word)| word)
}

pub fn is_operator_character(character: char) -> bool {
    word_for(character).is_some()
}

/// `op_PlusPlus` for `++`.
pub fn operator_name(spelling: &str) -> Rc<str> {
    let words: String = spelling.chars().filter_map(word_for).collect();
    format!("{OPERATOR_PREFIX}{words}").into()
}

impl Token {
    pub fn word(word: &str) -> Token {
        match word {
            "undefined" => Token::Literal(Literal::Undefined),
            "null" => Token::Literal(Literal::Null),
            "true" => Token::Literal(Literal::Bool(true)),
            "false" => Token::Literal(Literal::Bool(false)),
            "NaN" => Token::Literal(Literal::Number(f64::NAN)),
            "Infinity" => Token::Literal(Literal::Number(f64::INFINITY)),
            "break" => Token::Break,
            "case" => Token::Case,
            "const" => Token::Const,
            "continue" => Token::Continue,
            "debugger" => Token::Debugger,
            "__declare_globals" => Token::DeclareGlobals,
            "default" => Token::Default,
            "do" => Token::Do,
            "else" => Token::Else,
            "export" => Token::Export,
            "for" => Token::For,
            "foreach" => Token::Foreach,
            "from" => Token::From,
            "fun" => Token::Fun,
            "global" => Token::Global,
            "if" => Token::If,
            "import" => Token::Import,
            "in" => Token::In,
            "return" => Token::Return,
            "seq" => Token::Seq,
            "switch" => Token::Switch,
            "var" => Token::Var,
            "while" => Token::While,
            "yield" => Token::Yield,
            _ => Token::Name(word.into()),
        }
    }

    pub fn operator(spelling: &str) -> Token {
        match spelling {
            "." => Token::Dot,
            "..." => Token::Ellipsis,
            "@" => Token::At,
            "=" => Token::Assign,
            "-" => Token::Minus,
            "*" => Token::Star,
            "?" => Token::Question,
            "|>" => Token::Pipeline,
            "!" => Token::Unary(Unary::Not),
            "~" => Token::Unary(Unary::BitNot),
            "++" => Token::Step(Binary::Add),
            "--" => Token::Step(Binary::Subtract),
            "&&" => Token::Logical(Logical::And),
            "||" => Token::Logical(Logical::Or),
            "==" => Token::Binary(Binary::Equal),
            "!=" => Token::Binary(Binary::NotEqual),
            "<" => Token::Binary(Binary::Less),
            "<=" => Token::Binary(Binary::LessOrEqual),
            ">" => Token::Binary(Binary::Greater),
            ">=" => Token::Binary(Binary::GreaterOrEqual),
            _ => arithmetic(spelling)
                .map(Token::Binary)
                .or_else(|| arithmetic(spelling.strip_suffix('=')?).map(Token::Compound))
                .unwrap_or_else(|| Token::UserOperator(operator_name(spelling))),
        }
    }
}

fn arithmetic(spelling: &str) -> Option<Binary> {
    Some(match spelling {
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "%" => Binary::Remainder,
        "**" => Binary::Power,
        "<<" => Binary::ShiftLeft,
        ">>" => Binary::ShiftRight,
        "&" => Binary::BitAnd,
        "^" => Binary::BitXor,
        "|" => Binary::BitOr,
        _ => return None,
    })
}
