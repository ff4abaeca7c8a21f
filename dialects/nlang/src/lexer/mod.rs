//! Turns a source into tokens.
//!
//! Much of NLang depends on spacing and on what kind of statement is under way. This file reads
//! characters, `layout` settles what they mean in their place, and `text` reads strings. The
//! grammar is then free of context.

mod layout;
mod markup;
mod text;

use crate::ast::Piece;
use crate::token::{PUNCTUATION, Token, WORDED_COMPARISONS, keyword};
use koinec_common::{Errors, SourceText, lookalike_note};
use koinec_ir::Diagnostic;
use layout::Frame;
use std::ops::Range;

/// How deep brackets, blocks and interpolations may nest.
const MAX_NESTING: usize = 200;

pub type Spanned = (usize, Token, usize);

pub struct Tokens {
    pub list: Vec<Spanned>,
    pub pieces: Vec<Piece>,
}

/// Gives nothing if the source is nested too deeply to go on.
pub fn tokenize(source: &SourceText, start: usize, errors: &mut Errors) -> Option<Tokens> {
    let mut lexer = Lexer {
        source,
        at: start,
        tokens: Vec::new(),
        pieces: Vec::new(),
        problems: Vec::new(),
        frame: Frame::outermost(),
        outer_frames: Vec::new(),
        last_closed: None,
        has_worded_modifier: false,
        is_too_deep: false,
    };
    while lexer.step() {}
    lexer.finish();
    lexer.problems.into_iter().for_each(|problem| errors.push(problem));
    (!lexer.is_too_deep).then_some(Tokens { list: lexer.tokens, pieces: lexer.pieces })
}

struct Lexer<'s> {
    source: &'s SourceText<'s>,
    at: usize,
    tokens: Vec<Spanned>,
    pieces: Vec<Piece>,
    problems: Vec<Diagnostic>,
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

fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

/// The start of `text`, for as long as its characters pass the test.
fn leading(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|character| !test(character)).unwrap_or(text.len())]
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

/// The ASCII character that an input method may have replaced with this one.
fn intended(character: char) -> Option<char> {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    match character {
        '“' | '”' | '「' | '『' => Some('"'),
        '‘' | '’' => Some('\''),
        '。' => Some('.'),
        '、' => Some(','),
        '【' => Some('['),
        '】' => Some(']'),
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET),
        _ => None,
    }
}

impl<'s> Lexer<'s> {
    fn rest(&self) -> &'s str {
        &self.source.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected);
        self.at += if is_next { expected.len() } else { 0 };
        is_next
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'s str {
        let taken = leading(self.rest(), test);
        self.at += taken.len();
        taken
    }

    /// Moves on to `rest`, which is an end of the source.
    fn skip_to(&mut self, rest: &str) {
        self.at = self.source.text.len() - rest.len();
    }

    fn push(&mut self, token: Token, range: Range<usize>) {
        self.tokens.push((range.start, token, range.end));
    }

    fn previous(&self) -> Token {
        self.tokens.last().map_or(Token::End, |&(_, token, _)| token)
    }

    fn report(&mut self, range: Range<usize>, message: impl Into<String>) -> &mut Diagnostic {
        self.problems.push_mut(Diagnostic::error(self.source.span(range), message))
    }

    /// Reads one token, or a whole string. It gives false at the end of the source.
    fn step(&mut self) -> bool {
        let spacing = self.skip_spacing();
        let Some(first) = self.peek().filter(|_| !self.is_too_deep) else { return false };
        let start = self.at;
        if let Some(token) = self.scan(first) {
            self.lay_out(token, start..self.at, spacing);
        }
        true
    }

    fn skip_spacing(&mut self) -> Spacing {
        let start = self.at;
        loop {
            self.take_while(|next| next.is_ascii_whitespace());
            let opening = self.at;
            if self.take("//") {
                self.take_while(|next| !is_line_break(next));
            } else if self.take("/*") {
                let rest = self.rest().split_once("*/").map(|(_, rest)| rest);
                if rest.is_none() {
                    self.report(opening..self.at, "this comment has no closing `*/`");
                }
                self.skip_to(rest.unwrap_or(""));
            } else if let Some(space) = self.peek().filter(|next| next.is_whitespace()) {
                self.pass_stray(space);
            } else {
                let line_break = self.source.text[start..self.at].find(is_line_break);
                let line_break = line_break.map(|offset| start + offset);
                return Spacing { is_spaced: self.at > start, line_break };
            }
        }
    }

    fn scan(&mut self, first: char) -> Option<Token> {
        let is_digit = |next: char| next.is_ascii_digit();
        if is_digit(first) || first == '.' && self.rest()[1..].starts_with(is_digit) {
            return Some(self.number());
        }
        if starts_name(first) {
            return Some(self.word());
        }
        if self.take("\"") || self.take("'") {
            return Some(Token::Quote);
        }
        if let Some(&(spelling, token)) =
            PUNCTUATION.iter().find(|(spelling, _)| self.rest().starts_with(spelling))
        {
            self.at += spelling.len();
            return Some(token);
        }
        // Going on as if the right character had been typed keeps the later messages useful.
        self.pass_stray(first);
        match intended(first)? {
            '"' | '\'' => Some(Token::Quote),
            ascii => PUNCTUATION
                .iter()
                .find_map(|&(spelling, token)| spelling.chars().eq([ascii]).then_some(token)),
        }
    }

    fn pass_stray(&mut self, found: char) {
        let range = self.at..self.at + found.len_utf8();
        self.at = range.end;
        let (message, note) = match (intended(found), found) {
            (Some(ascii), _) => (
                format!("expected `{ascii}`, found the full-width `{found}`"),
                Some("switch the input method to half-width (English) punctuation".to_owned()),
            ),
            (_, '&' | '|') => (
                format!("`{found}` is not an operator"),
                Some("conditions are joined with `and` and `or`".to_owned()),
            ),
            _ if found.is_whitespace() || found.is_control() => (
                format!("unexpected character U+{:04X}", u32::from(found)),
                lookalike_note(found, "NLang"),
            ),
            _ => (format!("unexpected character `{found}`"), lookalike_note(found, "NLang")),
        };
        self.report(range, message).notes.extend(note);
    }

    fn number(&mut self) -> Token {
        let (start, digits) = (self.at, leading_number(self.rest()));
        self.at += digits.len();
        if !self.take_while(continues_name).is_empty() {
            let spelling = &self.source.text[start..self.at];
            self.report(start..self.at, format!("`{spelling}` is neither a number nor a name"));
        }
        Token::Number(digits.parse().unwrap_or_default())
    }

    fn word(&mut self) -> Token {
        let word = self.take_while(continues_name);
        if self.takes_any_word() {
            return Token::Name;
        }
        match word {
            "function" if self.take("!") => Token::Macro,
            "each" if self.previous() == Token::For => match after_word(self.rest(), "from") {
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
                words.iter().try_fold(self.rest(), |rest, word| after_word(rest, word))?,
                operator,
            ))
        })?;
        self.skip_to(rest);
        Some(Token::Comparison(operator))
    }
}
