//! Strings, characters and templates.

use super::{Lexer, Token};
use crate::ast::Literal;

impl Lexer<'_, '_, '_> {
    pub(super) fn string(&mut self) {
        let start = self.position;
        let text = self.quoted('"');
        self.push(start, Token::String(text));
    }

    pub(super) fn character(&mut self) {
        let start = self.position;
        let text = if self.eat("''") { String::new() } else { self.quoted('\'') };
        if text.chars().count() != 1 {
            self.errors.add(start..self.position, format!("Invalid character: '{text}'"));
        }
        self.push(start, Token::Literal(Literal::Char(text.chars().next().unwrap_or(' '))));
    }

    fn unterminated(&mut self, start: usize) {
        self.errors.add(start..start + 1, "Open string is not terminated");
    }

    /// Two quotes in a row stand for one.
    fn is_closed_by(&mut self, found: char, quote: char) -> bool {
        found == quote && !self.eat(quote.encode_utf8(&mut [0; 4]))
    }

    fn quoted(&mut self, quote: char) -> String {
        let (start, mut text) = (self.position, String::new());
        self.position += 1;
        loop {
            match self.next_char() {
                None | Some('\n') => break self.unterminated(start),
                Some(found) if self.is_closed_by(found, quote) => break,
                Some('\\') if quote == '"' && (self.eat("\n") || self.eat("\r\n")) => {
                    self.skip_indent(start);
                }
                Some('\\') => text.extend(self.escape(quote)),
                Some(found) => text.push(found),
            }
        }
        text
    }

    /// A continued string drops the blanks up to the column of its opening quote.
    fn skip_indent(&mut self, quote: usize) {
        let column = self.text[..=quote].chars().rev().take_while(|&before| before != '\n').count();
        let blanks = self.rest().chars().take(column);
        let blanks = blanks.take_while(|&next| next.is_whitespace() && next != '\n');
        self.position += blanks.map(char::len_utf8).sum::<usize>();
    }

    fn escape(&mut self, quote: char) -> Option<char> {
        let start = self.position - 1;
        let escaped = match self.next_char()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'x' => self.code_point(2),
            'u' => self.code_point(4),
            'U' => self.code_point(8),
            found => Some(found).filter(|&found| found == '\\' || found == quote),
        };
        if escaped.is_none() {
            let sequence = self.text[start..self.position].trim_end();
            self.errors.add(start..self.position, format!("Invalid escape sequence: '{sequence}'"));
        }
        escaped
    }

    fn code_point(&mut self, width: usize) -> Option<char> {
        let digits = self.rest().get(..width)?;
        if !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return None;
        }
        self.position += width;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }

    pub(super) fn raw_string(&mut self) {
        let start = self.position;
        let closer = format!("\"{}", self.eat_while(|next| next == '#'));
        if !self.eat("\"") {
            return self.errors.add(start..self.position, "expected '\"' to open a raw string");
        }
        let (text, after) = self.rest().split_once(&closer).unwrap_or_else(|| {
            self.unterminated(start);
            ("", "")
        });
        self.position = self.text.len() - after.len();
        self.push(start, Token::String(text.to_owned()));
    }

    pub(super) fn open_template(&mut self) {
        let start = self.position;
        self.position += 1;
        self.push(start, Token::OpenTemplate);
        self.eat("\r");
        self.eat("\n");
        self.template_text(start);
    }

    /// Reads up to the next `${`, or to the end of the template that starts at `template`.
    pub(super) fn template_text(&mut self, template: usize) {
        let (start, mut text) = (self.position, String::new());
        let last = loop {
            if self.eat("${") {
                self.braces.push(Some(template));
                break Token::Word("{");
            } else if self.eat("\\${") {
                text.push_str("${");
                continue;
            }
            match self.next_char() {
                None => {
                    self.unterminated(template);
                    break Token::CloseTemplate;
                }
                Some(found) if self.is_closed_by(found, '`') => break Token::CloseTemplate,
                Some('\r') if self.rest().starts_with('\n') => {}
                Some(found) => text.push(found),
            }
        };
        if !text.is_empty() {
            self.push(start, Token::String(text));
        }
        self.push(self.text.floor_char_boundary(self.position - 1), last);
    }
}
