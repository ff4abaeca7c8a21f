//! Numerals.

use super::{Lexer, Token};
use crate::ast::Literal;

impl Lexer<'_, '_, '_> {
    pub(super) fn number(&mut self) {
        let start = self.cursor.at;
        let is_negative = self.cursor.eat("-");
        let literal = match self.radix() {
            Some(radix) => {
                let digits = self.cursor.eat_while(|next| next.is_digit(radix) || next == '_');
                let bits = u64::from_str_radix(&digits.replace('_', ""), radix).ok();
                let sign = if is_negative { -1 } else { 1 };
                bits.map(|bits| Literal::Integer((bits as i64).wrapping_mul(sign)))
            }
            None => {
                self.skip_decimal();
                let digits = self.cursor.since(start).replace('_', "");
                // An integer that is too large becomes a float.
                digits.parse().map(Literal::Integer).or(digits.parse().map(Literal::Float)).ok()
            }
        };
        if literal.is_none() {
            let text = self.cursor.since(start);
            self.errors.add(start..self.cursor.at, format!("Invalid number: '{text}'"));
        }
        self.push(start, Token::Literal(literal.unwrap_or(Literal::Integer(0))));
    }

    fn radix(&mut self) -> Option<u32> {
        let radix = match self.cursor.rest().as_bytes() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => return None,
        };
        self.cursor.at += 2;
        Some(radix)
    }

    fn skip_decimal(&mut self) {
        self.skip_digits();
        // The dot of `1.abs()` and those of `1..2` are no part of the number.
        if let [b'.', next, ..] = self.cursor.rest().as_bytes()
            && !(next.is_ascii_alphabetic() || matches!(next, b'.' | b'_'))
        {
            self.cursor.at += 1;
            self.skip_digits();
        }
        if let [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] = self.cursor.rest().as_bytes() {
            self.cursor.at += 2;
            self.skip_digits();
        }
    }

    fn skip_digits(&mut self) {
        self.cursor.eat_while(|next| next.is_ascii_digit() || next == '_');
    }
}
