//! Numbers and strings.

use super::Lexer;
use crate::ast::{Literal, Text};
use crate::token::Token;

impl Lexer<'_, '_> {
    pub(super) fn number(&mut self) -> Token {
        let (kind, value) = if self.cursor.eat("0x") || self.cursor.eat("0X") {
            ("hexadecimal", self.bits(16))
        } else if self.cursor.eat("0b") || self.cursor.eat("0B") {
            ("binary", self.bits(2))
        } else {
            ("decimal", self.decimal())
        };
        if value.is_none() {
            self.error(format!("invalid {kind} number '{}'", self.cursor.since(self.start)));
        }
        Token::Literal(Literal::Number(value.unwrap_or_default()))
    }

    /// An underscore may stand between two digits.
    fn digits(&mut self, radix: u32) -> String {
        let is_digit = |next: char| next.is_digit(radix);
        let mut digits = self.cursor.eat_while(is_digit).to_owned();
        while !digits.is_empty() && self.eat_before_digit('_', radix) {
            digits += self.cursor.eat_while(is_digit);
        }
        digits
    }

    fn eat_before_digit(&mut self, mark: char, radix: u32) -> bool {
        let after = self.cursor.rest().strip_prefix(mark);
        after.is_some_and(|after| after.starts_with(|next: char| next.is_digit(radix)))
            && self.cursor.eat_char().is_some()
    }

    /// Up to 32 bits, of which the highest is the sign.
    fn bits(&mut self, radix: u32) -> Option<f64> {
        let digits = self.digits(radix.max(10));
        let fits = digits.len() * radix.ilog2() as usize <= 32;
        let bits = u32::from_str_radix(&digits, radix).ok().filter(|_| fits)?;
        Some(f64::from(bits as i32))
    }

    fn decimal(&mut self) -> Option<f64> {
        let mut text = self.digits(10);
        if self.eat_before_digit('.', 10) {
            text = format!("{text}.{}", self.digits(10));
        }
        if self.cursor.eat("e") || self.cursor.eat("E") {
            let sign =
                ["+", "-"].into_iter().find(|sign| self.cursor.eat(sign)).unwrap_or_default();
            text = format!("{text}e{sign}{}", self.digits(10));
        }
        text.parse().ok()
    }

    pub(super) fn string(&mut self, quote: char) -> Token {
        self.cursor.eat_char();
        let mut text = Text::new();
        loop {
            match self.cursor.eat_char() {
                None => {
                    self.errors.unclosed_string(self.start, "unterminated string");
                    return Token::String(text);
                }
                Some(next) if next == quote => return Token::String(text),
                Some('\\') => self.escape(&mut text),
                Some(next) => {
                    next.encode_utf16(&mut [0; 2]).iter().for_each(|&unit| push(&mut text, unit));
                }
            }
        }
    }

    fn escape(&mut self, text: &mut Text) {
        let start = self.cursor.at - 1;
        let unit = match self.cursor.eat_char() {
            None => return,
            Some(same @ ('\\' | '/' | '"' | '\'')) => Some(same as u16),
            Some('b') => Some(0x08),
            Some('f') => Some(0x0c),
            Some('n') => Some(0x0a),
            Some('r') => Some(0x0d),
            Some('t') => Some(0x09),
            Some('u') => self.cursor.eat_digits(16, 4).map(|unit| unit as u16),
            Some(_) => None,
        };
        match unit {
            Some(unit) => push(text, unit),
            None => {
                let spelling = self.cursor.since(start).trim_end();
                self.errors
                    .add(start..self.cursor.at, format!("invalid escape sequence '{spelling}'"));
            }
        }
    }
}

fn push(text: &mut Text, unit: u16) {
    let tail = |shift: u16| 0x80 | (unit >> shift & 0x3f) as u8;
    match unit {
        ..0x80 => text.push(unit as u8),
        0x80..0x800 => text.extend([0xc0 | (unit >> 6) as u8, tail(0)]),
        0x800.. => text.extend([0xe0 | (unit >> 12) as u8, tail(6), tail(0)]),
    }
}

/// The characters of a script's string.
pub fn decode(text: &[u8]) -> String {
    let units = text.chunk_by(|_, next| next & 0xc0 == 0x80).map(|bytes| {
        let first = u16::from(bytes[0]) & if bytes.len() == 1 { 0x7f } else { 0x1f };
        bytes[1..].iter().fold(first, |unit, &byte| unit << 6 | u16::from(byte & 0x3f))
    });
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}
