//! Turns a source into tokens.
//!
//! Much of NLang depends on spacing and on what kind of statement is under way. This file reads
//! characters, `layout` settles what they mean in their place, and `text` reads strings. The
//! grammar is then free of context.

mod layout;
mod markup;
mod text;

use crate::ast::Piece;
use crate::syntax::SYNTAX;
use crate::token::{PUNCTUATION, Token, WORDED_COMPARISONS, keyword};
use koinec_common::{Cursor, Errors, half_width, is_line_break, leading, lookalike_note};
use layout::Frame;
use std::ops::Range;

/// How deep brackets, blocks and interpolations may nest.
const MAX_NESTING: usize = 200;

pub type Spanned = (usize, Token, usize);

pub struct Tokens {
    pub list: Vec<Spanned>,
    pub pieces: Vec<Piece>,
}

/// Gives nothing if the source is too deep or too broken to go on.
pub fn tokenize<'s>(cursor: Cursor<'s>, errors: &mut Errors<'s>) -> Option<Tokens> {
    let mut lexer = Lexer {
        cursor,
        tokens: Vec::new(),
        pieces: Vec::new(),
        errors,
        frame: Frame::outermost(),
        outer_frames: Vec::new(),
        last_closed: None,
        has_worded_modifier: false,
        is_too_deep: false,
    };
    while lexer.step() {}
    lexer.finish();
    (!lexer.gives_up()).then_some(Tokens { list: lexer.tokens, pieces: lexer.pieces })
}

struct Lexer<'s, 'e> {
    cursor: Cursor<'s>,
    tokens: Vec<Spanned>,
    pieces: Vec<Piece>,
    errors: &'e mut Errors<'s>,
    /// The innermost bracket or block that is open.
    frame: Frame,
    outer_frames: Vec<Frame>,
    /// The frame that the latest closing bracket ended.
    last_closed: Option<Frame>,
    /// A macro has declared `*to` or `*from`, so `to[0]` may be an index.
    has_worded_modifier: bool,
    is_too_deep: bool,
}

/// What came between two tokens.
#[derive(Clone, Copy)]
struct Spacing {
    is_spaced: bool,
    line_break: Option<usize>,
}

fn starts_name(character: char) -> bool {
    character == '_' || character.is_alphabetic()
}

fn continues_name(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

fn skip_blanks(text: &str) -> &str {
    text.trim_start_matches([' ', '\t'])
}

/// What follows `word`, if that comes next on this line.
fn after_word<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    skip_blanks(text).strip_prefix(word).filter(|rest| !rest.starts_with(continues_name))
}

/// The digits, fraction and exponent at the start of `text`.
fn leading_number(text: &str) -> &str {
    let digits_from = |at: usize| at + leading(&text[at..], |next| next.is_ascii_digit()).len();
    let exponent_end = |at: usize| {
        let signed = text[at..].strip_prefix(['e', 'E'])?;
        let digits = text.len() - signed.strip_prefix(['+', '-']).unwrap_or(signed).len();
        Some(digits_from(digits)).filter(|&end| end > digits)
    };
    let mut end = digits_from(0);
    if let Some(fraction) = text[end..].strip_prefix('.')
        && (exponent_end(end + 1).is_some() || !fraction.starts_with(starts_name))
    {
        end = digits_from(end + 1);
    }
    &text[..exponent_end(end).unwrap_or(end)]
}

impl<'s> Lexer<'s, '_> {
    fn push(&mut self, token: Token, range: Range<usize>) {
        self.tokens.push((range.start, token, range.end));
    }

    fn previous(&self) -> Token {
        self.tokens.last().map_or(Token::End, |&(_, token, _)| token)
    }

    fn gives_up(&self) -> bool {
        self.is_too_deep || self.errors.is_swamped()
    }

    /// Reads one token, or a whole string. It gives false at the end of the source.
    fn step(&mut self) -> bool {
        let spacing = self.skip_spacing();
        let Some(first) = self.cursor.peek().filter(|_| !self.gives_up()) else { return false };
        let start = self.cursor.at;
        if let Some(token) = self.scan(first) {
            self.lay_out(token, start..self.cursor.at, spacing);
        }
        true
    }

    fn skip_spacing(&mut self) -> Spacing {
        let start = self.cursor.at;
        loop {
            self.cursor.eat_while(|next| next.is_ascii_whitespace());
            let opening = self.cursor.at;
            if self.cursor.eat("//") {
                self.cursor.eat_rest_of_line();
            } else if self.cursor.eat("/*") {
                let rest = self.cursor.rest().split_once("*/").map(|(_, rest)| rest);
                if rest.is_none() {
                    self.errors.add(opening..self.cursor.at, "this comment has no closing `*/`");
                }
                self.cursor.skip_to(rest.unwrap_or(""));
            } else if let Some(space) = self.cursor.peek().filter(|next| next.is_whitespace()) {
                self.pass_stray(space);
            } else {
                let line_break = self.cursor.since(start).find(is_line_break);
                let line_break = line_break.map(|offset| start + offset);
                return Spacing { is_spaced: self.cursor.at > start, line_break };
            }
        }
    }

    fn scan(&mut self, first: char) -> Option<Token> {
        let is_digit = |next: char| next.is_ascii_digit();
        if is_digit(first) || first == '.' && self.cursor.rest()[1..].starts_with(is_digit) {
            return Some(self.number());
        }
        if starts_name(first) {
            return Some(self.word());
        }
        if self.cursor.eat("\"") || self.cursor.eat("'") {
            return Some(Token::Quote);
        }
        if let Some(&token) = self.cursor.eat_any(PUNCTUATION) {
            return Some(token);
        }
        // Going on as if the right character had been typed keeps the later messages useful.
        self.pass_stray(first);
        match half_width(first)? {
            '"' | '\'' => Some(Token::Quote),
            ascii => PUNCTUATION
                .iter()
                .find_map(|&(spelling, token)| spelling.chars().eq([ascii]).then_some(token)),
        }
    }

    fn pass_stray(&mut self, found: char) {
        let range = self.cursor.at..self.cursor.at + found.len_utf8();
        self.cursor.at = range.end;
        let note =
            lookalike_note(found, SYNTAX.language).or(SYNTAX.habit(self.cursor.since(range.start)));
        let (message, note) = match (half_width(found), found) {
            (Some(ascii), _) => (
                format!("expected `{ascii}`, found the full-width `{found}`"),
                Some("switch the input method to half-width (English) punctuation".to_owned()),
            ),
            (_, '&' | '|') => (
                format!("`{found}` is not an operator"),
                Some("conditions are joined with `and` and `or`".to_owned()),
            ),
            _ if found.is_whitespace() || found.is_control() => {
                (format!("unexpected character U+{:04X}", u32::from(found)), note)
            }
            _ => (format!("unexpected character `{found}`"), note),
        };
        self.errors.add_with_notes(range, message, note);
    }

    fn number(&mut self) -> Token {
        let (start, digits) = (self.cursor.at, leading_number(self.cursor.rest()));
        self.cursor.at += digits.len();
        if !self.cursor.eat_while(continues_name).is_empty() {
            let spelling = self.cursor.since(start);
            self.errors
                .add(start..self.cursor.at, format!("`{spelling}` is neither a number nor a name"));
        }
        Token::Number(digits.parse().unwrap_or_default())
    }

    fn word(&mut self) -> Token {
        let word = self.cursor.eat_while(continues_name);
        if self.takes_any_word() {
            return Token::Name;
        }
        match word {
            "function" if self.cursor.eat("!") => Token::Macro,
            "each" if self.previous() == Token::For => match after_word(self.cursor.rest(), "from")
            {
                Some(_) => Token::Name,
                None => Token::Each,
            },
            _ => {
                let comparison = if word == "is" { self.worded_comparison() } else { None };
                comparison.or_else(|| keyword(word)).unwrap_or(Token::Name)
            }
        }
    }

    fn worded_comparison(&mut self) -> Option<Token> {
        let (rest, operator) = WORDED_COMPARISONS.iter().find_map(|&(words, operator)| {
            Some((
                words.iter().try_fold(self.cursor.rest(), |rest, word| after_word(rest, word))?,
                operator,
            ))
        })?;
        self.cursor.skip_to(rest);
        Some(Token::Comparison(operator))
    }
}
