//! Splits a source into tokens. After an error it carries on, so that later ones show too.

mod context;
mod literal;

use crate::ast::Binary;
use crate::token::{Spanned, Token, is_operator_character};
use koinec_common::{Cursor, Errors};
pub use literal::decode;

pub fn tokenize(cursor: Cursor, errors: &mut Errors) -> Vec<Spanned> {
    let mut lexer = Lexer { start: cursor.at, cursor, errors };
    let mut tokens = Vec::new();
    loop {
        lexer.cursor.eat_while(char::is_whitespace);
        lexer.start = lexer.cursor.at;
        let Some(first) = lexer.cursor.peek() else {
            return context::apply(lexer.cursor.text, tokens);
        };
        if let Some(token) = lexer.token(first) {
            tokens.push((lexer.start, token, lexer.cursor.at));
        }
    }
}

/// Mond tests one UTF-16 unit at a time, so no character that needs two is a letter.
pub fn is_name_character(character: char) -> bool {
    character == '_' || (character.is_alphanumeric() && character.len_utf16() == 1)
}

struct Lexer<'a, 's> {
    cursor: Cursor<'a>,
    /// Where the current token starts.
    start: usize,
    errors: &'a mut Errors<'s>,
}

impl Lexer<'_, '_> {
    fn error(&mut self, message: impl Into<String>) {
        self.errors.add(self.start..self.cursor.at, message);
    }

    /// Comments and stray characters give none.
    fn token(&mut self, first: char) -> Option<Token> {
        if self.cursor.eat("//") {
            self.cursor.eat_rest_of_line();
            return None;
        } else if self.cursor.eat("/*") {
            if !self.cursor.eat_nested_comment() {
                self.errors.add(self.start..self.start + 2, "unterminated block comment");
            }
            return None;
        }
        Some(match first {
            '0'..='9' => self.number(),
            '"' | '\'' => self.string(first),
            '`' => self.backticked(),
            _ if is_operator_character(first) => self.operator(),
            _ if is_name_character(first) && !first.is_numeric() => {
                Token::word(self.cursor.eat_while(is_name_character))
            }
            _ => return self.punctuation(),
        })
    }

    fn punctuation(&mut self) -> Option<Token> {
        Some(match self.cursor.eat_char()? {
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

    fn operator(&mut self) -> Token {
        let after_not_in = self.cursor.rest().strip_prefix("!in");
        if after_not_in.is_some_and(|after| !after.starts_with(is_name_character)) {
            self.cursor.eat("!in");
            Token::Binary(Binary::NotIn)
        } else if self.cursor.eat("->") {
            Token::Arrow
        } else {
            Token::operator(self.cursor.eat_while(is_operator_character))
        }
    }

    fn backticked(&mut self) -> Token {
        self.cursor.eat_char();
        let name = self.cursor.eat_while(is_name_character);
        if !self.cursor.eat("`") || name.is_empty() {
            self.error("expected the name of a function between backticks");
        }
        Token::Backticked(name.into())
    }
}
