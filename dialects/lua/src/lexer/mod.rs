//! Splits source bytes into tokens. After an error it carries on, so that later ones show too.

mod number;
mod string;

use crate::problem::{Problem, Stage};
use crate::token::{Kind, Position, Token, Tokens, near_text};
use koinec_common::MAX_REPORTED;
use koinec_ir::{Constant, Diagnostic, SourceId, Span};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub fn tokenize<'s>(
    source: SourceId,
    text: &'s [u8],
    is_file: bool,
    problems: &mut Vec<Problem>,
) -> Tokens<'s> {
    let tokens = Tokens::new(source, text);
    let mut lexer = Lexer { text, start: 0, offset: 0, line: 1, tokens, problems };
    if is_file {
        lexer.skip_file_header();
    }
    loop {
        let (kind, value) = lexer.token();
        let (start, end) = (lexer.start as u32, lexer.offset as u32);
        lexer.tokens.list.push(Token { kind, start, end, line: lexer.line, value });
        if kind == Kind::Eof {
            return lexer.tokens;
        }
    }
}

struct Lexer<'s, 'p> {
    text: &'s [u8],
    /// Where the current token starts.
    start: usize,
    offset: usize,
    line: u32,
    tokens: Tokens<'s>,
    problems: &'p mut Vec<Problem>,
}

impl Lexer<'_, '_> {
    fn peek(&self) -> Option<u8> {
        self.text.get(self.offset).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.eat_if(|next| next == byte).is_some()
    }

    fn eat_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&byte| wanted(byte))?;
        self.offset += 1;
        Some(byte)
    }

    fn eat_while(&mut self, wanted: impl Fn(u8) -> bool) -> usize {
        let count = self.text[self.offset..].iter().take_while(|&&byte| wanted(byte)).count();
        self.offset += count;
        count
    }

    /// Takes one line end: LF, CR, or the two in either order.
    fn eat_line_end(&mut self) -> bool {
        let Some(first) = self.eat_if(is_line_end) else { return false };
        self.eat_if(|second| is_line_end(second) && second != first);
        self.line += 1;
        true
    }

    fn skip_space(&mut self) {
        loop {
            self.eat_while(|byte| matches!(byte, b' ' | b'\t' | 0x0b | 0x0c));
            if !self.eat_line_end() {
                return;
            }
        }
    }

    fn skip_file_header(&mut self) {
        if self.text.starts_with(BYTE_ORDER_MARK) {
            self.offset = BYTE_ORDER_MARK.len();
        }
        if self.eat(b'#') {
            self.eat_while(|byte| byte != b'\n' && byte != b'\r');
        }
    }

    fn error(&mut self, message: String) {
        self.error_with_note(message, None);
    }

    /// Keeps only what can be reported: the first error of each of the first lines.
    fn error_with_note(&mut self, message: String, note: Option<String>) {
        let is_repeat =
            self.problems.last().is_some_and(|last| last.diagnostic.span.line == self.line);
        if is_repeat || self.problems.len() == MAX_REPORTED {
            return;
        }
        let (start, end) = (self.start as u32, self.offset as u32);
        let span = Span { source: self.tokens.source, start, end, line: self.line };
        let at = self.tokens.list.len() as Position;
        let diagnostic =
            Diagnostic { notes: note.into_iter().collect(), ..Diagnostic::error(span, message) };
        self.problems.push(Problem { at, stage: Stage::Lexical, diagnostic });
    }

    fn error_near_token(&mut self, message: &str) {
        self.error(format!("{message}{}", near_text(&self.text[self.start..self.offset])));
    }

    /// The kind and the [value](Token::value) of the next token.
    fn token(&mut self) -> (Kind, u32) {
        loop {
            self.skip_space();
            self.start = self.offset;
            match self.text[self.offset..] {
                [] => return (Kind::Eof, 0),
                [b'-', b'-', ..] => self.comment(),
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => return self.word(),
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return self.number(),
                [quote @ (b'"' | b'\''), ..] => {
                    let contents = self.quoted_string(quote);
                    return (Kind::String, self.tokens.intern(&contents).0);
                }
                [b'[', b'[' | b'=', ..] => {
                    let contents = self.long_string();
                    return (Kind::String, self.tokens.intern(&contents).0);
                }
                _ => {
                    let (kind, length) = punctuation(&self.text[self.offset..]);
                    self.offset += length;
                    return (kind, 0);
                }
            }
        }
    }

    fn comment(&mut self) {
        self.offset += 2;
        if let Some(level) = self.long_bracket(b'[') {
            self.long_text(level, "comment");
        } else {
            self.eat_while(|byte| !is_line_end(byte));
        }
    }

    fn word(&mut self) -> (Kind, u32) {
        self.eat_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let word = &self.text[self.start..self.offset];
        keyword(word).map_or_else(|| (Kind::Name, self.tokens.intern(word).0), |kind| (kind, 0))
    }

    /// Takes all that looks like part of a numeral, so that `3..2` and `1st` are malformed.
    fn number(&mut self) -> (Kind, u32) {
        self.eat(b'.');
        let is_hex = self.eat(b'0') && (self.eat(b'x') || self.eat(b'X'));
        let exponent_mark = if is_hex { b'p' } else { b'e' };
        loop {
            if self.eat_if(|byte| byte.to_ascii_lowercase() == exponent_mark).is_some() {
                self.eat_if(|byte| matches!(byte, b'+' | b'-'));
            } else if self.eat_if(|byte| byte.is_ascii_hexdigit() || byte == b'.').is_none() {
                break;
            }
        }
        self.eat_if(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        let value = number::parse(&self.text[self.start..self.offset]).unwrap_or_else(|| {
            self.error_near_token("malformed number");
            Constant::Int(0)
        });
        self.tokens.numbers.push(value);
        (Kind::Number, self.tokens.numbers.len() as u32 - 1)
    }
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn keyword(word: &[u8]) -> Option<Kind> {
    Some(match word {
        b"and" => Kind::And,
        b"break" => Kind::Break,
        b"do" => Kind::Do,
        b"else" => Kind::Else,
        b"elseif" => Kind::ElseIf,
        b"end" => Kind::End,
        b"false" => Kind::False,
        b"for" => Kind::For,
        b"function" => Kind::Function,
        b"goto" => Kind::Goto,
        b"if" => Kind::If,
        b"in" => Kind::In,
        b"local" => Kind::Local,
        b"nil" => Kind::Nil,
        b"not" => Kind::Not,
        b"or" => Kind::Or,
        b"repeat" => Kind::Repeat,
        b"return" => Kind::Return,
        b"then" => Kind::Then,
        b"true" => Kind::True,
        b"until" => Kind::Until,
        b"while" => Kind::While,
        _ => return None,
    })
}

/// The longest operator or delimiter that starts the text, with its length.
fn punctuation(text: &[u8]) -> (Kind, usize) {
    match text {
        [b'.', b'.', b'.', ..] => (Kind::Ellipsis, 3),
        [b'.', b'.', ..] => (Kind::Concat, 2),
        [b'/', b'/', ..] => (Kind::DoubleSlash, 2),
        [b':', b':', ..] => (Kind::DoubleColon, 2),
        [b'<', b'<', ..] => (Kind::ShiftLeft, 2),
        [b'>', b'>', ..] => (Kind::ShiftRight, 2),
        [b'=', b'=', ..] => (Kind::Equal, 2),
        [b'~', b'=', ..] => (Kind::NotEqual, 2),
        [b'<', b'=', ..] => (Kind::LessEqual, 2),
        [b'>', b'=', ..] => (Kind::GreaterEqual, 2),
        [b'+', ..] => (Kind::Plus, 1),
        [b'-', ..] => (Kind::Minus, 1),
        [b'*', ..] => (Kind::Star, 1),
        [b'/', ..] => (Kind::Slash, 1),
        [b'%', ..] => (Kind::Percent, 1),
        [b'^', ..] => (Kind::Caret, 1),
        [b'#', ..] => (Kind::Hash, 1),
        [b'&', ..] => (Kind::Ampersand, 1),
        [b'~', ..] => (Kind::Tilde, 1),
        [b'|', ..] => (Kind::Pipe, 1),
        [b'<', ..] => (Kind::Less, 1),
        [b'>', ..] => (Kind::Greater, 1),
        [b'=', ..] => (Kind::Assign, 1),
        [b';', ..] => (Kind::Semicolon, 1),
        [b':', ..] => (Kind::Colon, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b'.', ..] => (Kind::Dot, 1),
        [b'(', ..] => (Kind::OpenParen, 1),
        [b')', ..] => (Kind::CloseParen, 1),
        [b'[', ..] => (Kind::OpenBracket, 1),
        [b']', ..] => (Kind::CloseBracket, 1),
        [b'{', ..] => (Kind::OpenBrace, 1),
        [b'}', ..] => (Kind::CloseBrace, 1),
        _ => (Kind::Unknown, first_character(text).map_or(1, char::len_utf8)),
    }
}

/// The character that starts the text, if that is UTF-8.
pub fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}
