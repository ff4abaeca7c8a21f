//! Splits a source into tokens. After an error it carries on, so that later ones show too.

mod context;
mod literal;

use crate::ast::Binary;
use crate::token::{Spanned, Token, is_operator_character};
use koinec_common::{Errors, SourceText};
pub use literal::decode;

pub fn tokenize(source: &SourceText, is_file: bool, errors: &mut Errors) -> Vec<Spanned> {
    let offset = source.code_start(is_file);
    let mut lexer = Lexer { text: source.text, start: offset, offset, errors };
    let mut tokens = Vec::new();
    loop {
        lexer.eat_while(char::is_whitespace);
        lexer.start = lexer.offset;
        let Some(first) = lexer.peek() else { return context::apply(source.text, tokens) };
        if let Some(token) = lexer.token(first) {
            tokens.push((lexer.start, token, lexer.offset));
        }
    }
}

/// Mond tests one UTF-16 unit at a time, so no character that needs two is a letter.
pub fn is_name_character(character: char) -> bool {
    character == '_' || (character.is_alphanumeric() && character.len_utf16() == 1)
}

struct Lexer<'a, 's> {
    text: &'a str,
    /// Where the current token starts.
    start: usize,
    offset: usize,
    errors: &'a mut Errors<'s>,
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.offset += next.len_utf8())
    }

    fn eat(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected);
        self.offset += if is_next { expected.len() } else { 0 };
        is_next
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|next| !wanted(next)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn error(&mut self, message: impl Into<String>) {
        self.errors.add(self.start..self.offset, message);
    }

    /// Comments and stray characters give none.
    fn token(&mut self, first: char) -> Option<Token> {
        if self.eat("//") {
            self.eat_while(|next| next != '\n' && next != '\r');
            return None;
        } else if self.eat("/*") {
            self.block_comment();
            return None;
        }
        Some(match first {
            '0'..='9' => self.number(),
            '"' | '\'' => self.string(first),
            '`' => self.backticked(),
            _ if is_operator_character(first) => self.operator(),
            _ if is_name_character(first) && !first.is_numeric() => {
                Token::word(self.eat_while(is_name_character))
            }
            _ => return self.punctuation(),
        })
    }

    fn punctuation(&mut self) -> Option<Token> {
        Some(match self.next()? {
            '(' => Token::OpenParen,
            ')' => Token::CloseParen,
            '[' => Token::OpenBracket,
            ']' => Token::CloseBracket,
            '{' => Token::OpenBrace,
            '}' => Token::CloseBrace,
            ':' => Token::Colon,
            ',' => Token::Comma,
            ';' => Token::Semicolon,
            _ => {
                self.errors.stray_character(self.start);
                return None;
            }
        })
    }

    fn block_comment(&mut self) {
        let mut depth = 1usize;
        while depth > 0 {
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
            } else if self.next().is_none() {
                return self.errors.add(self.start..self.start + 2, "unterminated block comment");
            }
        }
    }

    fn operator(&mut self) -> Token {
        let after_not_in = self.rest().strip_prefix("!in");
        if after_not_in.is_some_and(|after| !after.starts_with(is_name_character)) {
            self.eat("!in");
            Token::Binary(Binary::NotIn)
        } else if self.eat("->") {
            Token::Arrow
        } else {
            Token::operator(self.eat_while(is_operator_character))
        }
    }

    fn backticked(&mut self) -> Token {
        self.next();
        let name = self.eat_while(is_name_character);
        if !self.eat("`") || name.is_empty() {
            self.error("expected the name of a function between backticks");
        }
        Token::Backticked(name.into())
    }
}
