//! Strings, characters and templates.

use super::{Lexer, Token};
use crate::ast::Literal;

impl Lexer<'_, '_, '_> {
    pub(super) fn string(&mut self) {
        let start = self.cursor.at;
        let text = self.quoted('"');
        self.push(start, Token::String(text));
    }

    pub(super) fn character(&mut self) {
        let start = self.cursor.at;
        let text = if self.cursor.eat("''") { String::new() } else { self.quoted('\'') };
        if text.chars().count() != 1 {
            let (message, note) =
                (format!("Invalid character: '{text}'"), "a string is written in double quotes");
            self.errors.add_with_notes(start..self.cursor.at, message, [note]);
        }
        self.push(start, Token::Literal(Literal::Char(text.chars().next().unwrap_or(' '))));
    }

    fn unterminated(&mut self, start: usize) {
        self.errors.unclosed_string(start, "Open string is not terminated");
    }

    /// Two quotes in a row stand for one.
    fn is_closed_by(&mut self, found: char, quote: char) -> bool {
        found == quote && !self.cursor.eat(quote.encode_utf8(&mut [0; 4]))
    }

    fn quoted(&mut self, quote: char) -> String {
        let (start, mut text) = (self.cursor.at, String::new());
        self.cursor.at += 1;
        loop {
            match self.cursor.eat_char() {
                None | Some('\n') => break self.unterminated(start),
                Some(found) if self.is_closed_by(found, quote) => break,
                Some('\\')
                    if quote == '"' && (self.cursor.eat("\n") || self.cursor.eat("\r\n")) =>
                {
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
        let column =
            self.cursor.text[..=quote].chars().rev().take_while(|&before| before != '\n').count();
        let blanks = self.cursor.rest().chars().take(column);
        let blanks = blanks.take_while(|&next| next.is_whitespace() && next != '\n');
        self.cursor.at += blanks.map(char::len_utf8).sum::<usize>();
    }

    fn escape(&mut self, quote: char) -> Option<char> {
        let start = self.cursor.at - 1;
        let escaped = match self.cursor.eat_char()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'x' => self.code_point(2),
            'u' => self.code_point(4),
            'U' => self.code_point(8),
            found => Some(found).filter(|&found| found == '\\' || found == quote),
        };
        if escaped.is_none() {
            let sequence = self.cursor.since(start).trim_end();
            self.errors
                .add(start..self.cursor.at, format!("Invalid escape sequence: '{sequence}'"));
        }
        escaped
    }

    fn code_point(&mut self, width: usize) -> Option<char> {
        char::from_u32(self.cursor.eat_digits(16, width)?)
    }

    pub(super) fn raw_string(&mut self) {
        let start = self.cursor.at;
        let closer = format!("\"{}", self.cursor.eat_while(|next| next == '#'));
        if !self.cursor.eat("\"") {
            return self.errors.add(start..self.cursor.at, "expected '\"' to open a raw string");
        }
        let (text, after) = self.cursor.rest().split_once(&closer).unwrap_or_else(|| {
            self.unterminated(start);
            ("", "")
        });
        self.cursor.skip_to(after);
        self.push(start, Token::String(text.to_owned()));
    }

    pub(super) fn open_template(&mut self) {
        let start = self.cursor.at;
        self.cursor.at += 1;
        self.push(start, Token::OpenTemplate);
        self.cursor.eat("\r");
        self.cursor.eat("\n");
        self.template_text(start);
    }

    /// Reads up to the next `${`, or to the end of the template that starts at `template`.
    pub(super) fn template_text(&mut self, template: usize) {
        let (start, mut text) = (self.cursor.at, String::new());
        let last = loop {
            if self.cursor.eat("${") {
                self.braces.push(Some(template));
                break Token::Word("{");
            } else if self.cursor.eat("\\${") {
                text.push_str("${");
                continue;
            }
            match self.cursor.eat_char() {
                None => {
                    self.unterminated(template);
                    break Token::CloseTemplate;
                }
                Some(found) if self.is_closed_by(found, '`') => break Token::CloseTemplate,
                Some('\r') if self.cursor.rest().starts_with('\n') => {}
                Some(found) => text.push(found),
            }
        };
        if !text.is_empty() {
            self.push(start, Token::String(text));
        }
        self.push(self.cursor.text.floor_char_boundary(self.cursor.at - 1), last);
    }
}
