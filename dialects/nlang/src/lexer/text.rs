//! Strings and unquoted speech: their characters, escapes and interpolations.

use super::markup::{OpenTag, color_style, flag_style};
use super::{Lexer, continues_name};
use crate::ast::{Piece, Style};
use crate::token::{Token, keyword};
use koinec_common::{is_line_break, leading};
use std::mem;
use std::ops::Range;

/// A string that is being read.
#[derive(Default)]
pub struct Text<'s> {
    /// Those that are not yet in a piece.
    characters: String,
    pub open_tags: Vec<OpenTag<'s>>,
    /// Its own, and not those of strings in its interpolations.
    pieces: Vec<usize>,
}

impl Text<'_> {
    pub fn style(&self) -> Style {
        self.open_tags.last().map(|tag| tag.style.clone()).unwrap_or_default()
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && !is_line_break(character)
}

impl<'s> Lexer<'s, '_> {
    /// Reads on from an opening quote.
    pub(super) fn quoted_text(&mut self, quote: Range<usize>) {
        let closer = match &self.cursor.text[quote.clone()] {
            "“" => "”",
            "‘" => "’",
            "「" => "」",
            "『" => "』",
            same => same,
        };
        self.push(Token::Quote, quote.clone());
        let text = self.read_text(|rest| rest.starts_with(closer));
        let end = self.cursor.at;
        if self.cursor.eat(closer) {
            self.check_tags_are_closed(&text);
            self.flag(&text);
        } else {
            let has_smart_quote = self.cursor.text[quote.end..end].contains(['“', '”', '’']);
            let note = match has_smart_quote {
                true => "full-width quotes do not close a string: type a half-width one",
                false => "a string must end on the line where it starts; `\\n` is a line break",
            };
            self.errors.add_with_notes(
                quote,
                format!("this string has no closing `{closer}`"),
                [note],
            );
        }
        self.push(Token::Unquote, end..self.cursor.at);
    }

    /// Reads what follows a speaker's colon, to the end of the line or a comment.
    pub(super) fn unquoted_text(&mut self) {
        let is_over = |rest: &str| {
            let next = rest.trim_start_matches(is_blank);
            let is_comment = next.len() < rest.len() && next.starts_with("//");
            next.is_empty() || next.starts_with(is_line_break) || is_comment
        };
        if is_over(self.cursor.rest()) {
            return;
        }
        self.cursor.eat_while(is_blank);
        self.push(Token::Quote, self.cursor.at..self.cursor.at);
        let text = self.read_text(is_over);
        self.check_tags_are_closed(&text);
        self.push(Token::Unquote, self.cursor.at..self.cursor.at);
        self.cursor.eat_while(is_blank);
    }

    fn read_text(&mut self, is_over: impl Fn(&str) -> bool) -> Text<'s> {
        let mut text = Text::default();
        while let Some(next) = self.cursor.peek().filter(|&next| !is_line_break(next)) {
            if self.gives_up() || is_over(self.cursor.rest()) {
                break;
            }
            let starts_tag = |second: char| second.is_ascii_alphabetic() || "#/".contains(second);
            match next {
                '\\' => text.characters.extend(self.escape()),
                '{' => self.interpolation(&mut text),
                '<' if self.cursor.rest()[1..].starts_with(starts_tag) => {
                    self.end_piece(&mut text);
                    self.tag(&mut text);
                }
                // One at a time, `is_over` would look through them again for each.
                _ if is_blank(next) => text.characters.push_str(self.cursor.eat_while(is_blank)),
                _ => {
                    text.characters.push(next);
                    self.cursor.at += next.len_utf8();
                }
            }
        }
        self.end_piece(&mut text);
        text
    }

    fn end_piece(&mut self, text: &mut Text) {
        if !text.characters.is_empty() {
            let characters = mem::take(&mut text.characters);
            self.add_piece(text, Piece { characters, style: text.style(), is_pause: false });
        }
    }

    pub(super) fn add_piece(&mut self, text: &mut Text, piece: Piece) {
        let index = self.store_piece(text, piece);
        self.push(Token::Piece(index), self.cursor.at..self.cursor.at);
    }

    fn store_piece(&mut self, text: &mut Text, piece: Piece) -> usize {
        text.pieces.push(self.pieces.len());
        self.pieces.push(piece);
        self.pieces.len() - 1
    }

    fn interpolation(&mut self, text: &mut Text) {
        self.end_piece(text);
        let piece = self.store_piece(text, Piece { style: text.style(), ..Piece::default() });
        let (brace, depth) = (self.cursor.at..self.cursor.at + 1, self.outer_frames.len());
        self.cursor.at += 1;
        self.open(Token::OpenHole(piece), brace.clone());
        while self.outer_frames.len() > depth {
            let resume = self.cursor.at;
            let leaves_line = self.skip_spacing().line_break.is_some();
            self.cursor.at = resume;
            if leaves_line || !self.step() {
                self.errors.add_with_notes(
                    brace,
                    "this `{` has no closing `}` on its line",
                    ["write `\\{` for a brace that is part of the text"],
                );
                self.push(Token::CloseHole, self.cursor.at..self.cursor.at);
                return self.unwind_to(depth);
            }
        }
        if let [.., (_, Token::OpenHole(_), _), _] = self.tokens[..] {
            self.errors.add_with_notes(
                brace.start..self.cursor.at,
                "expected a value between `{` and `}`",
                ["write `\\{\\}` for braces that are part of the text"],
            );
        }
    }

    pub(super) fn escape(&mut self) -> Option<char> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let letter = self.cursor.peek().filter(|&next| !is_line_break(next));
        self.cursor.at += letter.map_or(0, char::len_utf8);
        let escaped = match letter {
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('b') => Some('\u{8}'),
            Some('u') => self.code_point(),
            other => other.filter(|&sign| "\\\"'{}<>".contains(sign)),
        };
        if escaped.is_none() {
            let message = match letter {
                Some('u') => "expected a Unicode character such as `\\u{263A}`".to_owned(),
                _ => format!("unknown escape `{}`", self.cursor.since(start)),
            };
            self.errors.add_with_notes(
                start..self.cursor.at,
                message,
                ["write `\\\\` for a backslash"],
            );
        }
        escaped
    }

    fn code_point(&mut self) -> Option<char> {
        self.cursor.eat("{").then_some(())?;
        let digits = self.cursor.eat_while(|next| next.is_ascii_hexdigit());
        (self.cursor.eat("}") && digits.len() <= 6).then_some(())?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    }

    /// Applies the flag that touches the closing quote, if there is one.
    fn flag(&mut self, text: &Text) {
        let flag = leading(self.cursor.rest(), |next| next == '#' || continues_name(next));
        if flag.is_empty() || keyword(flag).is_some() {
            return;
        }
        let range = self.cursor.at..self.cursor.at + flag.len();
        self.cursor.at = range.end;
        let color = || flag.starts_with('#').then(|| color_style(flag)).flatten();
        let Some(style) = flag_style(flag).or_else(color) else {
            self.errors.add_with_notes(
                range,
                format!("unknown flag `{flag}` after the string"),
                ["a string takes one flag: `b`, `i` or a colour such as `#ff0000`; \
                 a quote inside a string is written `\\\"`"],
            );
            return;
        };
        for &index in &text.pieces {
            let piece = &mut self.pieces[index];
            if !piece.is_pause {
                piece.style =
                    style.clone().into_iter().chain(mem::take(&mut piece.style)).collect();
            }
        }
    }
}
