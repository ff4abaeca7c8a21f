//! Collects the errors of one source.

use crate::syntax::Recovery;
use crate::{Depth, SourceText, Syntax, closing_quote_note, lookalike_note};
use koinec_ir::{Diagnostic, Span};
use std::collections::BTreeMap;
use std::mem;
use std::ops::Range;

/// No more errors than this are reported for one source.
pub const MAX_REPORTED: usize = 20;

/// A source with this many errors is not in its language at all.
const MAX_FOUND: usize = 1000;

pub struct Errors<'s> {
    pub(crate) source: &'s SourceText<'s>,
    pub(crate) syntax: &'static Syntax,
    /// For each of the first lines, the error that was found first. It may have caused the others.
    pub(crate) by_line: BTreeMap<u32, Diagnostic>,
    found: usize,
    pub(crate) recovery: Recovery,
    pub(crate) depth: Depth,
}

impl<'s> Errors<'s> {
    pub fn new(source: &'s SourceText<'s>, syntax: &'static Syntax) -> Self {
        let (by_line, found, recovery, depth) = Default::default();
        Errors { source, syntax, by_line, found, recovery, depth }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        self.source.span(range)
    }

    pub fn add(&mut self, range: Range<usize>, message: impl Into<String>) {
        self.push(Diagnostic::error(self.span(range), message));
    }

    pub fn add_with_notes(
        &mut self,
        range: Range<usize>,
        message: impl Into<String>,
        notes: impl IntoIterator<Item = impl Into<String>>,
    ) {
        let notes = notes.into_iter().map(Into::into).collect();
        self.push(Diagnostic { notes, ..Diagnostic::error(self.span(range), message) });
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.found += 1;
        self.by_line.entry(diagnostic.span.line).or_insert(diagnostic);
        if self.by_line.len() > MAX_REPORTED {
            self.by_line.pop_last();
        }
    }

    /// Reports the character at this offset, which starts no token.
    pub fn stray_character(&mut self, offset: usize) {
        let Some(found) = self.source.text[offset..].chars().next() else { return };
        let shown =
            if found.is_control() { found.escape_debug().collect() } else { found.to_string() };
        let range = offset..offset + found.len_utf8();
        let note = lookalike_note(found, self.syntax.language).or(self.syntax.habit(&shown));
        self.add_with_notes(range, format!("unexpected character '{shown}'"), note);
    }

    /// Reports the string whose opening quote is at this offset.
    pub fn unclosed_string(&mut self, offset: usize, message: impl Into<String>) {
        let (message, note) = (message.into(), closing_quote_note(&self.source.text[offset..]));
        self.add_with_notes(offset..offset + 1, &message, note);
        self.recovery.unclosed_string = Some(message);
    }

    pub fn is_empty(&self) -> bool {
        self.by_line.is_empty()
    }

    /// Whether there are so many that no more are worth a search.
    pub fn is_swamped(&self) -> bool {
        self.found > MAX_FOUND
    }

    /// Fails with the errors so far, in the order of the source.
    pub fn check(&mut self) -> Result<(), Vec<Diagnostic>> {
        match self.is_empty() {
            true => Ok(()),
            false => Err(mem::take(&mut self.by_line).into_values().collect()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use koinec_ir::SourceId;

    static SYNTAX: Syntax =
        Syntax { language: "Test", expectations: &[], keywords: "", habits: &[] };

    #[test]
    fn each_of_the_first_lines_keeps_its_first_error() {
        let text = "\n".repeat(100);
        let source = SourceText::new(SourceId(0), text.as_bytes()).unwrap();
        let mut errors = Errors::new(&source, &SYNTAX);
        for offset in (0..100).rev() {
            errors.add(offset..offset, "first");
            errors.add(offset..offset, "second");
        }
        let reported = errors.check().unwrap_err();
        assert!(reported.iter().map(|error| error.span.line).eq(1..=20));
        assert!(reported.iter().all(|error| error.message == "first"));
    }
}
