//! The tags in a string, and the styles that they stand for.

use super::text::Text;
use super::{Lexer, continues_name, leading_number};
use crate::ast::{Piece, Style};
use csscolorparser::NAMED_COLORS;
use koinec_common::is_line_break;
use koinec_ir::Constant;
use std::ops::Range;

const LITERAL_BRACKET: &str = "write `\\<` for a `<` that is part of the text";

pub struct OpenTag<'s> {
    name: &'s str,
    range: Range<usize>,
    /// Including what the tags around it give.
    pub style: Style,
}

fn string(text: &str) -> Constant {
    Constant::String(text.as_bytes().into())
}

/// The style of `b` or `i`.
pub fn flag_style(name: &str) -> Option<Style> {
    let attribute = match name {
        "b" => "bold",
        "i" => "italic",
        _ => return None,
    };
    Some(Style::from([(attribute.to_owned(), Constant::Bool(true))]))
}

/// The style of `#rgb`, `#rrggbb` or a colour's name in CSS.
pub fn color_style(name: &str) -> Option<Style> {
    let is_color = match name.strip_prefix('#') {
        Some(digits) => matches!(digits.len(), 3 | 6),
        None => name == "transparent" || NAMED_COLORS.contains_key(name.into()),
    };
    let [red, green, blue, _] = csscolorparser::parse(name).ok().filter(|_| is_color)?.to_rgba8();
    let rgb = format!("#{red:02x}{green:02x}{blue:02x}");
    Some(Style::from([("color".to_owned(), string(name)), ("rgb".to_owned(), string(&rgb))]))
}

impl<'s> Lexer<'s, '_> {
    pub(super) fn tag(&mut self, text: &mut Text<'s>) {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let outcome =
            if self.cursor.eat("/") { self.closing_tag(text) } else { self.opening_tag(text) };
        if let Err(message) = outcome {
            self.errors.add_with_notes(start..self.cursor.at, message, [LITERAL_BRACKET]);
        }
    }

    pub(super) fn check_tags_are_closed(&mut self, text: &Text) {
        if let Some(OpenTag { name, range, .. }) = text.open_tags.last() {
            self.errors.add_with_notes(
                range.clone(),
                format!("the tag `<{name}>` is never closed"),
                [format!("end it with `</{name}>` or `</>`")],
            );
        }
    }

    fn tag_name(&mut self) -> &'s str {
        let name = self.cursor.eat_while(|next| next == '#' || next.is_ascii_alphanumeric());
        self.cursor.eat_while(|next| next == ' ');
        name
    }

    fn closing_tag(&mut self, text: &mut Text) -> Result<(), String> {
        let name = self.tag_name();
        if !self.cursor.eat(">") {
            return Err("expected `>` to end the tag".to_owned());
        }
        match text.open_tags.pop() {
            None => Err(format!("`</{name}>` has no tag to close")),
            Some(open) if name.is_empty() || name == open.name => Ok(()),
            Some(open) => Err(format!("expected `</{}>`, found `</{name}>`", open.name)),
        }
    }

    fn opening_tag(&mut self, text: &mut Text<'s>) -> Result<(), String> {
        let start = self.cursor.at - 1;
        let name = self.tag_name();
        let own_style = match name {
            "p" | "pause" => self.attributes()?,
            _ => flag_style(name)
                .or_else(|| color_style(name))
                .ok_or_else(|| format!("unknown tag `<{name}>`"))?,
        };
        let stands_alone = matches!(name, "p" | "pause") && self.cursor.eat("/>");
        if name == "pause" {
            if !stands_alone {
                return Err("expected `/>` to end the pause".to_owned());
            }
            if !matches!(own_style.get("duration"), None | Some(Constant::Float(_))) {
                return Err("the duration of a pause must be a number".to_owned());
            }
            self.add_piece(text, Piece { style: own_style, is_pause: true, ..Piece::default() });
            return Ok(());
        }
        let style = text.style().into_iter().chain(own_style).collect();
        if stands_alone {
            self.add_piece(text, Piece { style, ..Piece::default() });
        } else if self.cursor.eat(">") {
            text.open_tags.push(OpenTag { name, range: start..self.cursor.at, style });
        } else {
            return Err(format!("expected `>` to end the tag `<{name}>`"));
        }
        Ok(())
    }

    fn attributes(&mut self) -> Result<Style, String> {
        let mut style = Style::new();
        loop {
            let name = self.cursor.eat_while(continues_name);
            if name.is_empty() {
                return Ok(style);
            }
            if !self.take_between_spaces("=") {
                return Err(format!("expected `=` and a value after `{name}`"));
            }
            let is_braced = self.take_between_spaces("{");
            let value = self.attribute_value().ok_or_else(|| {
                format!("the value of `{name}` must be a number, a string, `true` or `false`")
            })?;
            if is_braced && !self.take_between_spaces("}") {
                return Err(format!("expected `}}` after the value of `{name}`"));
            }
            self.cursor.eat_while(|next| next == ' ');
            if let ("color", Constant::String(color)) = (name, &value) {
                style.extend(color_style(&String::from_utf8_lossy(color)).unwrap_or_default());
            }
            style.insert(name.to_owned(), value);
        }
    }

    fn take_between_spaces(&mut self, expected: &str) -> bool {
        self.cursor.eat_while(|next| next == ' ');
        let is_taken = self.cursor.eat(expected);
        self.cursor.eat_while(|next| next == ' ');
        is_taken
    }

    fn attribute_value(&mut self) -> Option<Constant> {
        if let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.cursor.eat(quote)) {
            return self.attribute_string(quote);
        }
        let sign = if self.cursor.eat("-") { -1.0 } else { 1.0 };
        let digits = leading_number(self.cursor.rest());
        if let Ok(number) = digits.parse::<f64>() {
            self.cursor.at += digits.len();
            return Some(Constant::Float(sign * number));
        }
        match self.cursor.eat_while(continues_name) {
            _ if sign < 0.0 => None,
            "true" => Some(Constant::Bool(true)),
            "false" => Some(Constant::Bool(false)),
            "null" => Some(Constant::Nil),
            _ => None,
        }
    }

    fn attribute_string(&mut self, quote: &str) -> Option<Constant> {
        let mut characters = String::new();
        while !self.cursor.eat(quote) {
            match self.cursor.peek().filter(|&next| !is_line_break(next))? {
                '\\' => characters.extend(self.escape()),
                next => {
                    characters.push(next);
                    self.cursor.at += next.len_utf8();
                }
            }
        }
        Some(string(&characters))
    }
}
