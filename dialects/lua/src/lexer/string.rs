//! Quoted strings with their escapes, and long brackets.

use super::{Lexer, is_line_end};
use crate::token::near_text;
use koinec_common::closing_quote_note;

const MAX_CODE_POINT: u32 = 0x7fff_ffff;

impl Lexer<'_, '_> {
    pub(super) fn quoted_string(&mut self, quote: u8) -> Vec<u8> {
        self.offset += 1;
        let mut contents = Vec::new();
        loop {
            let run = self.offset;
            self.eat_while(|byte| byte != quote && byte != b'\\' && !is_line_end(byte));
            contents.extend_from_slice(&self.text[run..self.offset]);
            let escape = self.offset;
            if self.eat(quote) {
                return contents;
            } else if !self.eat(b'\\') {
                let near = match self.peek() {
                    Some(_) => near_text(&[&[quote], &contents[..]].concat()),
                    None => " near <eof>".to_owned(),
                };
                let note = closing_quote_note(&String::from_utf8_lossy(
                    &self.text[self.start..self.offset],
                ));
                self.error_with_note(format!("unfinished string{near}"), note);
                return contents;
            } else if let Err(message) = self.escape(&mut contents) {
                let culprit = &self.text[escape..self.text.len().min(self.offset + 1)];
                let near = near_text(&[&[quote], &contents[..], culprit].concat());
                self.error(format!("{message}{near}"));
                // Quoting the string again for each further bad escape would take quadratic time.
                contents.clear();
            }
        }
    }

    /// Reads what follows a backslash. On failure the next byte is the one at fault.
    fn escape(&mut self, contents: &mut Vec<u8>) -> Result<(), &'static str> {
        let Some(letter) = self.peek() else { return Ok(()) };
        if self.eat_line_end() {
            contents.push(b'\n');
        } else if letter.is_ascii_digit() {
            let digits = (0..3).map_while(|_| self.digit(10));
            let value = digits.fold(0, |value, digit| value * 10 + digit);
            contents.push(u8::try_from(value).map_err(|_| "decimal escape too large")?);
        } else if self.eat(b'x') {
            contents.push((self.hex_digit()? << 4 | self.hex_digit()?) as u8);
        } else if self.eat(b'u') {
            push_utf8(contents, self.code_point()?);
        } else if self.eat(b'z') {
            self.skip_space();
        } else {
            contents.push(match letter {
                b'a' => 0x07,
                b'b' => 0x08,
                b'f' => 0x0c,
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                b'v' => 0x0b,
                b'\\' | b'"' | b'\'' => letter,
                _ => return Err("invalid escape sequence"),
            });
            self.offset += 1;
        }
        Ok(())
    }

    fn peek_digit(&self, radix: u32) -> Option<u32> {
        char::from(self.peek()?).to_digit(radix)
    }

    fn digit(&mut self, radix: u32) -> Option<u32> {
        self.peek_digit(radix).inspect(|_| self.offset += 1)
    }

    fn hex_digit(&mut self) -> Result<u32, &'static str> {
        self.digit(16).ok_or("hexadecimal digit expected")
    }

    fn code_point(&mut self) -> Result<u32, &'static str> {
        if !self.eat(b'{') {
            return Err("missing '{'");
        }
        let mut value = self.hex_digit()?;
        while self.peek_digit(16).is_some() {
            if value > MAX_CODE_POINT >> 4 {
                return Err("UTF-8 value too large");
            }
            value = value << 4 | self.hex_digit()?;
        }
        if self.eat(b'}') { Ok(value) } else { Err("missing '}'") }
    }

    pub(super) fn long_string(&mut self) -> Vec<u8> {
        let Some(level) = self.long_bracket(b'[') else {
            self.error_near_token("invalid long string delimiter");
            return Vec::new();
        };
        self.long_text(level, "string")
    }

    /// Takes as much of `[==[` or `]==]` as there is, and gives its level if it is whole.
    pub(super) fn long_bracket(&mut self, bracket: u8) -> Option<usize> {
        let level = self.eat(bracket).then(|| self.eat_while(|byte| byte == b'='))?;
        self.eat(bracket).then_some(level)
    }

    /// Reads on from an opening long bracket, making each line end an LF.
    pub(super) fn long_text(&mut self, level: usize, what: &str) -> Vec<u8> {
        let first_line = self.line;
        let mut contents = Vec::new();
        self.eat_line_end();
        while self.peek().is_some() {
            let run = self.offset;
            if self.eat_line_end() {
                contents.push(b'\n');
                continue;
            }
            if self.eat_while(|byte| byte != b']' && !is_line_end(byte)) == 0 {
                match self.long_bracket(b']') {
                    Some(found) if found == level => return contents,
                    // The second `]` may start the real closing bracket.
                    Some(_) => self.offset -= 1,
                    None => {}
                }
            }
            contents.extend_from_slice(&self.text[run..self.offset]);
        }
        self.error(format!("unfinished long {what} (starting at line {first_line}) near <eof>"));
        contents
    }
}

/// Encodes in UTF-8's first form, which has up to six bytes and allows surrogates.
fn push_utf8(contents: &mut Vec<u8>, code: u32) {
    if code < 0x80 {
        return contents.push(code as u8);
    }
    let followers = (code.ilog2() - 1) / 5;
    contents.push(!(0x7f >> followers) | (code >> (6 * followers)) as u8);
    contents.extend((0..followers).rev().map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3f));
}
