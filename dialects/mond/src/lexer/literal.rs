//! Numbers and strings.

use super::Lexer;
use crate::ast::{Literal, Text};
use crate::token::Token;

impl Lexer<'_, '_> {
    pub(super) fn number(&mut self) -> Token {
        let (kind, value) = if self.eat("0x") || self.eat("0X") {
            ("hexadecimal", self.bits(16))
        } else if self.eat("0b") || self.eat("0B") {
            ("binary", self.bits(2))
        } else {
            ("decimal", self.decimal())
        };
        if value.is_none() {
            self.error(format!("invalid {kind} number '{}'", &self.text[self.start..self.offset]));
        }
        Token::Literal(Literal::Number(value.unwrap_or_default()))
    }

    /// An underscore may stand between two digits.
    fn digits(&mut self, radix: u32) -> String {
        let is_digit = |next: char| next.is_digit(radix);
        let mut digits = self.eat_while(is_digit).to_owned();
        while !digits.is_empty() && self.eat_before_digit('_', radix) {
            digits += self.eat_while(is_digit);
        }
        digits
    }

    fn eat_before_digit(&mut self, mark: char, radix: u32) -> bool {
        let after = self.rest().strip_prefix(mark);
        after.is_some_and(|after| after.starts_with(|next: char| next.is_digit(radix)))
            && self.next().is_some()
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
        if self.eat("e") || self.eat("E") {
            let sign = ["+", "-"].into_iter().find(|sign| self.eat(sign)).unwrap_or_default();
            text = format!("{text}e{sign}{}", self.digits(10));
        }
        text.parse().ok()
    }

    pub(super) fn string(&mut self, quote: char) -> Token {
        self.next();
        let mut text = Text::new();
        loop {
            match self.next() {
                None => {
                    self.errors.add(self.start..self.start + 1, "unterminated string");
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
        let start = self.offset - 1;
        let unit = match self.next() {
            None => return,
            Some(same @ ('\\' | '/' | '"' | '\'')) => Some(same as u16),
            Some('b') => Some(0x08),
            Some('f') => Some(0x0c),
            Some('n') => Some(0x0a),
            Some('r') => Some(0x0d),
            Some('t') => Some(0x09),
            Some('u') => {
                let digits = self.rest().bytes().take(4).take_while(u8::is_ascii_hexdigit).count();
                self.offset += digits;
                let unit = u16::from_str_radix(&self.text[start + 2..self.offset], 16);
                unit.ok().filter(|_| digits == 4)
            }
            Some(_) => None,
        };
        match unit {
            Some(unit) => push(text, unit),
            None => {
                let spelling = self.text[start..self.offset].trim_end();
                self.errors
                    .add(start..self.offset, format!("invalid escape sequence '{spelling}'"));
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
