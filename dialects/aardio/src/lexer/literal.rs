//! Numbers and strings.

use super::{Lexer, is_name_part};
use crate::token::Token;
use koinec_ir::Bytes;

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The string that a comment stands for.
pub fn comment_text(comment: &str) -> Bytes {
    let text = with_line_feeds(comment);
    let text = text.strip_prefix('\n').unwrap_or(&text);
    text.strip_suffix('\n').unwrap_or(text).replace('\n', "\r\n").as_bytes().into()
}

fn whole_number(digits: &str, radix: u32) -> Option<f64> {
    let add_digit =
        |sum: f64, digit: char| Some(sum * radix as f64 + digit.to_digit(radix)? as f64);
    digits.chars().try_fold(0.0, add_digit).filter(|_| !digits.is_empty())
}

fn number_value(text: &str) -> Option<f64> {
    let digits = Some(text.replace('_', "")).filter(|_| !text.contains("__"))?;
    if let Some((radix, digits)) = digits.split_once('#') {
        return whole_number(digits, radix.parse().ok().filter(|radix| (2..=36).contains(radix))?);
    }
    match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(digits) => whole_number(digits, 16),
        None => digits.parse().ok(),
    }
}

/// A piece of a string in single quotes, whose encoding is not known until its end.
enum Piece {
    Byte(u8),
    /// May be half of a surrogate pair.
    Unit(u16),
}

fn units_of(character: char) -> Vec<Piece> {
    character.encode_utf16(&mut [0; 2]).iter().map(|&unit| Piece::Unit(unit)).collect()
}

fn utf8(pieces: &[Piece]) -> Vec<u8> {
    let (mut bytes, mut units) = (Vec::new(), Vec::new());
    for piece in pieces {
        match *piece {
            Piece::Unit(unit) => units.push(unit),
            Piece::Byte(byte) => {
                bytes.extend(String::from_utf16_lossy(&std::mem::take(&mut units)).bytes());
                bytes.push(byte);
            }
        }
    }
    bytes.extend(String::from_utf16_lossy(&units).bytes());
    bytes
}

fn utf16(pieces: &[Piece]) -> Bytes {
    let unit = |piece: &Piece| match *piece {
        Piece::Unit(unit) => unit,
        Piece::Byte(byte) => byte.into(),
    };
    pieces.iter().map(unit).flat_map(u16::to_le_bytes).collect()
}

impl Lexer<'_, '_> {
    pub(super) fn number(&mut self) -> Token {
        let start = self.cursor.at;
        let is_digit = |character: char| character.is_ascii_digit() || character == '_';
        self.cursor.eat_while(is_digit);
        if !self.cursor.eat("#") {
            if !self.cursor.rest().starts_with("..") && self.cursor.eat(".") {
                self.cursor.eat_while(is_digit);
            }
            ["e+", "e-", "E+", "E-"].iter().any(|exponent| self.cursor.eat(exponent));
        }
        self.cursor.eat_while(|character| character.is_ascii_alphanumeric() || character == '_');
        let text = self.cursor.since(start);
        Token::Number(number_value(text).unwrap_or_else(|| {
            self.errors.add(start..self.cursor.at, format!("'{text}' is not a number"));
            0.0
        }))
    }

    pub(super) fn embed(&mut self, quote: char) -> Token {
        self.cursor.at += 1;
        match self.string(quote) {
            Token::String(path) => Token::Embed(path),
            other => other,
        }
    }

    pub(super) fn string(&mut self, quote: char) -> Token {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let token = if quote == '\'' { self.escaped_string(start) } else { self.raw_string(quote) };
        token.unwrap_or_else(|| {
            self.errors.unclosed_string(start, format!("the string lacks its closing {quote}"));
            Token::String([].into())
        })
    }

    fn raw_string(&mut self, quote: char) -> Option<Token> {
        let (mut text, mark) = (String::new(), quote.to_string());
        loop {
            text += self.cursor.eat_while(|character| character != quote);
            if !self.cursor.eat(&mark) {
                return None;
            }
            if !self.cursor.eat(&mark) {
                return Some(Token::String(with_line_feeds(&text).as_bytes().into()));
            }
            text.push(quote);
        }
    }

    fn escaped_string(&mut self, start: usize) -> Option<Token> {
        let mut pieces = Vec::new();
        loop {
            match self.cursor.eat_char()? {
                '\'' => break,
                '\r' | '\n' => {}
                '\\' => pieces.extend(self.escape()),
                character => pieces.extend(units_of(character)),
            }
        }
        if self.cursor.eat("#") {
            return Some(Token::Number(self.character_code(&pieces, start).into()));
        }
        let suffix = self.cursor.rest().strip_prefix(['u', 'U']);
        if suffix.is_some_and(|rest| !rest.starts_with(is_name_part)) {
            self.cursor.at += 1;
            return Some(Token::WideString(utf16(&pieces)));
        }
        Some(Token::String(utf8(&pieces).into()))
    }

    fn character_code(&mut self, pieces: &[Piece], start: usize) -> u16 {
        match *pieces {
            [Piece::Byte(byte)] => byte.into(),
            [Piece::Unit(unit)] => unit,
            _ => {
                self.errors.add(start..self.cursor.at, "'#' must follow exactly one character");
                0
            }
        }
    }

    /// Reads as many digits as the first of `counts` for which there are enough.
    fn digits(&mut self, radix: u32, counts: &[usize]) -> Option<u32> {
        counts.iter().find_map(|&count| self.cursor.eat_digits(radix, count))
    }

    fn escape(&mut self) -> Vec<Piece> {
        let start = self.cursor.at - 1;
        let byte = |code: u32| Some(vec![Piece::Byte(code.try_into().ok()?)]);
        let pieces = match self.digits(10, &[3, 2, 1]) {
            Some(code) => byte(code),
            None => match self.cursor.eat_char() {
                Some('x') => self.digits(16, &[2, 1]).and_then(byte),
                Some('u') => self.digits(16, &[4]).map(|unit| vec![Piece::Unit(unit as u16)]),
                Some('U') => self.digits(16, &[8, 6, 4]).and_then(char::from_u32).map(units_of),
                Some('a') => byte(7),
                Some('b') => byte(8),
                Some('t') => byte(9),
                Some('n' | '\n' | '\r') => byte(10),
                Some('v') => byte(11),
                Some('f') => byte(12),
                Some('r') => byte(13),
                Some('e') => byte(27),
                other => Some(other.map_or_else(Vec::new, units_of)),
            },
        };
        pieces.unwrap_or_else(|| {
            let message = format!("'{}' is not a valid escape", self.cursor.since(start));
            self.errors.add(start..self.cursor.at, message);
            Vec::new()
        })
    }
}
