//! Reports each mistake that stops the parser once, with a hint at its cause.

use super::Expected;
use super::outline::{Bracket, Brackets, Outline};
use crate::{Errors, closing_quote_note, is_line_break};
use koinec_ir::Diagnostic;
use lalrpop_util::{ErrorRecovery, ParseError};
use std::cell::OnceCell;
use std::ops::Range;

/// The parser gives up after recovering this often.
const MAX_RECOVERIES: usize = 200;

const LONGEST_QUOTED_TOKEN: usize = 30;

/// The grammar declares `type Location = usize` (a byte offset) and `type Error = Diagnostic`.
pub type Failure<Token> = ParseError<usize, Token, Diagnostic>;

#[derive(Default)]
pub struct Recovery {
    tokens: Vec<Range<u32>>,
    brackets: OnceCell<Brackets>,
    /// The lines that the lexer objected to.
    malformed_lines: Vec<u32>,
    /// What the lexer said of a string without an end, if it met one.
    pub(crate) unclosed_string: Option<String>,
    count: usize,
    /// Where the parser went on after its latest error.
    resumed_at: Option<usize>,
    /// The token that closes the brackets in which the latest error lay.
    broken_until: Option<usize>,
    /// From this token on, strings and code have changed places.
    scrambled_from: Option<usize>,
}

impl Errors<'_> {
    /// Comes between lexing and parsing, so that errors can tell what stands around them.
    pub fn follow<Token>(&mut self, tokens: &[(usize, Token, usize)]) {
        let ranges = tokens.iter().map(|&(start, _, end)| start as u32..end as u32);
        self.recovery.tokens = ranges.filter(|range| !range.is_empty()).collect();
        self.blame_smart_quote();
        self.recovery.malformed_lines = self.by_line.keys().copied().collect();
    }

    /// A string that a smart quote was meant to end takes the quote of the next string, and so on.
    /// The lexer notices only when the last is left over.
    fn blame_smart_quote(&mut self) {
        let Some(message) = self.recovery.unclosed_string.take() else { return };
        let outline = Outline { source: self.source, tokens: &self.recovery.tokens };
        let is_culprit = |text| is_string_of_lines(text) && closing_quote_note(text).is_some();
        let Some(token) = (0..outline.tokens.len()).find(|&it| is_culprit(outline.spelling(it)))
        else {
            return;
        };
        let (start, line) = (outline.tokens[token].start as usize, outline.line(token));
        self.by_line.retain(|&other, _| other < line);
        self.unclosed_string(start, message);
        self.recovery.scrambled_from = Some(token);
    }

    /// The action of a grammar's `!` rule, to be used with `=>?`.
    pub fn recover<Token>(
        &mut self,
        recovery: ErrorRecovery<usize, Token, Diagnostic>,
    ) -> Result<(), Failure<Token>> {
        self.recovery.count += 1;
        if self.recovery.count > MAX_RECOVERIES {
            return Err(recovery.error);
        }
        self.reject(recovery.error);
        if let Some(&(_, _, end)) = recovery.dropped_tokens.last() {
            self.recovery.resumed_at = Some(end);
        }
        Ok(())
    }

    /// Reports what stopped the parser.
    pub fn reject<Token>(&mut self, failure: Failure<Token>) {
        let (offset, expected) = match failure {
            ParseError::User { error } => return self.push(error),
            ParseError::InvalidToken { location } => return self.stray_character(location),
            ParseError::ExtraToken { token: (start, ..) } => (start, Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (usize::MAX, expected),
            ParseError::UnrecognizedToken { token: (start, ..), expected } => (start, expected),
        };
        let outline = Outline { source: self.source, tokens: &self.recovery.tokens };
        let stop = Stop {
            errors: self,
            brackets: self.recovery.brackets.get_or_init(|| outline.brackets()),
            token: outline.token_at(offset),
            expected: Expected(&expected),
            outline,
        };
        if !stop.follows_from_earlier_error() {
            let (range, message, note) = (stop.range(), stop.message(), stop.hint());
            self.recovery.broken_until = stop.end_of_broken_brackets();
            self.add_with_notes(range, message, note);
        }
    }
}

/// Where the parser is stuck.
struct Stop<'a> {
    errors: &'a Errors<'a>,
    outline: Outline<'a>,
    brackets: &'a Brackets,
    /// At the end of the file, one past the last.
    token: usize,
    expected: Expected<'a>,
}

impl Stop<'_> {
    fn found(&self) -> &str {
        self.outline.spelling(self.token)
    }

    fn range(&self) -> Range<usize> {
        let end = self.outline.tokens.last().map_or(0, |last| last.end as usize);
        self.outline.range(self.token).unwrap_or(end..end)
    }

    fn follows_from_earlier_error(&self) -> bool {
        let Recovery { malformed_lines, resumed_at, broken_until, scrambled_from, .. } =
            &self.errors.recovery;
        // A parser that is stuck again at once has only resumed in the wrong place.
        let is_stuck_again = resumed_at.is_some_and(|at| self.outline.token_at(at) == self.token);
        let ends_malformed_line =
            self.token > 0 && malformed_lines.contains(&self.outline.line(self.token - 1));
        let has_lost_its_head = !self.errors.is_empty()
            && matches!(self.found(), "else" | "catch" | "case" | "default");
        is_stuck_again
            || ends_malformed_line
            || has_lost_its_head
            || Some(self.token) <= *broken_until
            || scrambled_from.is_some_and(|first| self.token >= first)
    }

    /// The parser resumes at a statement, so it trips over the rest of the list that it broke off.
    fn end_of_broken_brackets(&self) -> Option<usize> {
        let around = self.brackets.around(self.token);
        let lists = around.take_while(|bracket| bracket.is_closed && !bracket.is_block);
        lists.last().map(|outermost| outermost.end)
    }

    fn message(&self) -> String {
        let found = quote(self.found());
        match self.expected.in_words(self.errors.syntax.expectations) {
            Some(wanted) => format!("expected {wanted}, found {found}"),
            None if self.found().is_empty() => "unexpected end of file".to_owned(),
            None => format!("unexpected {found}"),
        }
    }

    fn hint(&self) -> Option<String> {
        self.runaway_string()
            .or_else(|| self.errors.syntax.meant_keyword(self.leading_word()?))
            .or_else(|| self.missing_semicolon())
            .or_else(|| self.errors.syntax.habit(self.found()))
            .or_else(|| self.open_bracket())
    }

    /// Where a string may hold line breaks, one that lacks its quote runs on to the next string.
    fn runaway_string(&self) -> Option<String> {
        let previous = self.outline.spelling_before(self.token);
        let line = is_string_of_lines(previous).then(|| self.outline.line(self.token - 1))?;
        let cause = closing_quote_note(previous).map_or(String::new(), |note| format!(". {note}"));
        Some(format!("the string that starts on line {line} runs on to here{cause}"))
    }

    /// The word that starts the statement, if no more than one pair of parentheses follows it.
    fn leading_word(&self) -> Option<&str> {
        let mut word = self.token.checked_sub(1)?;
        if self.outline.spelling(word) == ")" {
            word = self.brackets.around(word).next()?.open.checked_sub(1)?;
            (self.found() == "{").then_some(())?;
        }
        let spelling = self.outline.spelling(word);
        let is_word = spelling.starts_with(char::is_alphabetic);
        (is_word && self.outline.starts_statement(word)).then_some(spelling)
    }

    fn missing_semicolon(&self) -> Option<String> {
        let is_due = self.expected.allows(";") && !self.found().is_empty();
        let previous = self.token.checked_sub(1).filter(|_| is_due)?;
        let line = self.outline.line(previous);
        self.outline.starts_line(self.token).then(|| format!("line {line} may lack its ';'"))
    }

    fn open_bracket(&self) -> Option<String> {
        let innermost = self.brackets.around(self.token).next().filter(|it| !it.is_closed)?;
        let is_due = self.expected.allows(innermost.closer) && !innermost.is_block;
        let culprit = match self.found() {
            "" => self.misaligned_block(innermost).unwrap_or(innermost),
            _ => Some(innermost).filter(|_| is_due)?,
        };
        let (opener, line) = (self.outline.spelling(culprit.open), self.outline.line(culprit.open));
        let is_far = line < self.errors.source.line(self.range().start);
        is_far.then(|| format!("the '{opener}' on line {line} may lack its '{}'", culprit.closer))
    }

    /// The block that took the `}` of the one around it, which shows in how far that is indented.
    fn misaligned_block(&self, unclosed: &Bracket) -> Option<&Bracket> {
        let is_misaligned = |inner: &&Bracket| {
            inner.is_block
                && inner.is_closed
                && self.outline.starts_line(inner.end)
                && self.outline.indent(inner.end) < self.outline.indent(inner.open)
        };
        self.brackets.after(unclosed).iter().filter(is_misaligned).min_by_key(|inner| inner.end)
    }
}

fn is_string_of_lines(token: &str) -> bool {
    token.starts_with(['"', '\'']) && token.contains(is_line_break)
}

fn quote(token: &str) -> String {
    let first_line = token.chars().take_while(|&next| !is_line_break(next));
    let shown: String = first_line.take(LONGEST_QUOTED_TOKEN).collect();
    match (token.is_empty(), shown.len() < token.len()) {
        (true, _) => "the end of the file".to_owned(),
        (_, true) => format!("'{shown}...'"),
        (_, false) => format!("'{shown}'"),
    }
}
