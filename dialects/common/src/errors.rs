//! Collects the errors of one source, and puts the parser's into the dialect's words.

use crate::{SourceText, lookalike_note};
use koinec_ir::Diagnostic;
use lalrpop_util::{ErrorRecovery, ParseError};
use std::ops::Range;

/// No more errors than this are reported for one source.
const MAX_REPORTED: usize = 20;

/// The parser gives up after recovering this often.
const MAX_RECOVERIES: usize = 200;

const LONGEST_QUOTED_TOKEN: usize = 30;

/// What to ask for when the parser is stuck: the words of the first rule whose terminals would all
/// have done. Terminals are spelled as in the grammar, without the quotes.
///
/// ```
/// const EXPECTATIONS: koinec_common::Expectations =
///     &[(&["while"], "a statement"), (&["number"], "an expression"), (&[",", ")"], "',' or ')'")];
/// ```
pub type Expectations = &'static [(&'static [&'static str], &'static str)];

/// The grammar declares `type Location = usize` (a byte offset) and `type Error = Diagnostic`.
pub type Failure<Token> = ParseError<usize, Token, Diagnostic>;

pub struct Errors<'s> {
    source: &'s SourceText<'s>,
    language: &'static str,
    expectations: Expectations,
    diagnostics: Vec<Diagnostic>,
    recoveries: usize,
    /// Where the parser went on after its latest error.
    resumed_at: Option<usize>,
}

impl<'s> Errors<'s> {
    pub fn new(
        source: &'s SourceText<'s>,
        language: &'static str,
        expectations: Expectations,
    ) -> Self {
        let diagnostics = Vec::new();
        Errors { source, language, expectations, diagnostics, recoveries: 0, resumed_at: None }
    }

    pub fn add(&mut self, range: Range<usize>, message: impl Into<String>) {
        self.push(Diagnostic::error(self.source.span(range), message));
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports the character at this offset, which starts no token.
    pub fn stray_character(&mut self, offset: usize) {
        let Some(found) = self.source.text[offset..].chars().next() else { return };
        let span = self.source.span(offset..offset + found.len_utf8());
        let shown =
            if found.is_control() { found.escape_debug().collect() } else { found.to_string() };
        let mut diagnostic = Diagnostic::error(span, format!("unexpected character '{shown}'"));
        diagnostic.notes.extend(lookalike_note(found, self.language));
        self.push(diagnostic);
    }

    /// The action of a grammar's `!` rule, to be used with `=>?`.
    pub fn recover<Token>(
        &mut self,
        recovery: ErrorRecovery<usize, Token, Diagnostic>,
    ) -> Result<(), Failure<Token>> {
        self.recoveries += 1;
        if self.recoveries > MAX_RECOVERIES {
            return Err(recovery.error);
        }
        self.reject(recovery.error);
        if let Some(&(_, _, end)) = recovery.dropped_tokens.last() {
            self.resumed_at = Some(end);
        }
        Ok(())
    }

    /// Reports what stopped the parser.
    pub fn reject<Token>(&mut self, failure: Failure<Token>) {
        let (range, expected) = match failure {
            ParseError::User { error } => return self.push(error),
            ParseError::InvalidToken { location } => return self.stray_character(location),
            ParseError::ExtraToken { token: (start, _, end) } => (start..end, Vec::new()),
            ParseError::UnrecognizedEof { location, expected } => (location..location, expected),
            ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                (start..end, expected)
            }
        };
        // A parser that is stuck again at once has only resumed in the wrong place.
        let skipped =
            self.resumed_at.and_then(|resumed| self.source.text.get(resumed..range.start));
        if skipped.is_some_and(|skipped| skipped.trim().is_empty()) {
            return;
        }
        let found = quote(&self.source.text[range.clone()]);
        let message = match self.wanted(&expected) {
            Some(wanted) => format!("expected {wanted}, found {found}"),
            None if range.is_empty() => "unexpected end of file".to_owned(),
            None => format!("unexpected {found}"),
        };
        self.add(range, message);
    }

    fn wanted(&self, expected: &[String]) -> Option<&'static str> {
        let allows = |name: &&str| expected.iter().any(|quoted| quoted.trim_matches('"') == *name);
        let rule = self.expectations.iter().find(|(terminals, _)| terminals.iter().all(allows));
        rule.map(|&(_, words)| words)
    }

    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// Fails with the errors so far, in the order of the source. Of each line it keeps the one that
    /// was found first, which may have caused the others.
    pub fn check(&mut self) -> Result<(), Vec<Diagnostic>> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.line);
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span.line);
        diagnostics.truncate(MAX_REPORTED);
        if diagnostics.is_empty() { Ok(()) } else { Err(diagnostics) }
    }
}

fn quote(token: &str) -> String {
    let first_line = token.chars().take_while(|&next| next != '\n' && next != '\r');
    let shown: String = first_line.take(LONGEST_QUOTED_TOKEN).collect();
    match (token.is_empty(), shown.len() < token.len()) {
        (true, _) => "the end of the file".to_owned(),
        (_, true) => format!("'{shown}...'"),
        (_, false) => format!("'{shown}'"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use koinec_ir::SourceId;

    fn stuck(range: Range<usize>, expected: &str) -> Failure<()> {
        let token = (range.start, (), range.end);
        ParseError::UnrecognizedToken { token, expected: vec![format!("{expected:?}")] }
    }

    #[test]
    fn each_line_gets_one_error_in_the_dialects_words() {
        let source = SourceText::new(SourceId(0), "a b\nc\n“".as_bytes()).unwrap();
        let mut errors = Errors::new(&source, "Test", &[(&["num"], "a number")]);
        errors.stray_character(6);
        errors.reject(stuck(0..1, "num"));
        errors.reject(stuck(2..3, "num"));
        errors.reject(stuck(4..5, "other"));
        let reported = errors.check().unwrap_err();
        let messages: Vec<_> = reported.iter().map(|error| &error.message).collect();
        assert_eq!(
            messages,
            ["expected a number, found 'a'", "unexpected 'c'", "unexpected character '“'"]
        );
        assert_eq!(reported[2].notes, ["U+201C is a smart quote: write \" instead"]);
    }
}
