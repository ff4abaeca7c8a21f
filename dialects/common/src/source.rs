//! A source as text, with its lines.

use crate::Cursor;
use koinec_ir::{Bytes, Diagnostic, Program, Request, SourceId, Span};
use std::ops::Range;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Columns are counted up to here, so that one long line does not take quadratic time.
const MAX_COLUMN: usize = 4096;

/// Gives `compile` the source that the request names. In a file whose lines all end in CR, it sees
/// them end in LF, so that a string of several lines has its usual value.
pub fn with_source<T>(
    program: &mut Program,
    request: &Request,
    compile: impl FnOnce(&mut Program, &SourceText) -> Result<T, Vec<Diagnostic>>,
) -> Result<T, Vec<Diagnostic>> {
    let mut bytes: Bytes = program.sources[request.source.0 as usize].text.clone();
    if request.is_file && !bytes.contains(&b'\n') {
        bytes = bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    }
    compile(program, &SourceText::new(request.source, &bytes).map_err(|error| vec![error])?)
}

pub struct SourceText<'s> {
    pub id: SourceId,
    pub text: &'s str,
    /// Where each line but the first starts.
    line_starts: Vec<u32>,
}

impl<'s> SourceText<'s> {
    /// Fails unless the bytes are UTF-8, and few enough for a [`Span`].
    pub fn new(id: SourceId, bytes: &'s [u8]) -> Result<Self, Diagnostic> {
        if i32::try_from(bytes.len()).is_err() {
            let span = Span { source: id, line: 1, ..Span::default() };
            return Err(Diagnostic::error(span, "the source is too large (limit is 2 GiB)"));
        }
        let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        let line_starts = (0..text.len()).filter(ends_line).map(|at| at as u32 + 1).collect();
        let source = SourceText { id, text, line_starts };
        if text.len() < bytes.len() {
            let span = source.span(text.len()..text.len());
            return Err(Diagnostic::error(span, "the text is not valid UTF-8 (see --encoding)"));
        }
        Ok(source)
    }

    /// Where the first token may be: after a byte order mark and, in a file, a `#!` line.
    pub fn cursor(&self, is_file: bool) -> Cursor<'s> {
        let mut cursor = Cursor { text: self.text, at: 0 };
        cursor.eat(BYTE_ORDER_MARK);
        if is_file && cursor.eat("#!") {
            cursor.eat_rest_of_line();
        }
        cursor
    }

    /// Counted from 1. A line ends in LF, CR LF or CR.
    pub fn line(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start as usize <= offset) as u32 + 1
    }

    pub(crate) fn line_start(&self, offset: usize) -> usize {
        let earlier_lines = self.line(offset) as usize - 1;
        self.line_starts[..earlier_lines].last().map_or(0, |&start| start as usize)
    }

    /// Counted from 1, in characters.
    pub fn column(&self, offset: usize) -> usize {
        let farthest = self.text.floor_char_boundary(offset.saturating_sub(MAX_COLUMN));
        self.text[self.line_start(offset).max(farthest)..offset].chars().count() + 1
    }

    /// The span reports the line on which it starts.
    pub fn span(&self, Range { start, end }: Range<usize>) -> Span {
        Span { source: self.id, start: start as u32, end: end as u32, line: self.line(start) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let source = SourceText::new(SourceId(0), b"a\nb\r\nc\rd").unwrap();
        assert_eq!([0, 1, 2, 4, 5, 7, 8].map(|at| source.line(at)), [1, 1, 2, 2, 3, 4, 4]);
        assert_eq!([0, 1, 2, 4, 5, 7, 8].map(|at| source.column(at)), [1, 2, 1, 3, 1, 1, 2]);
    }

    #[test]
    fn the_first_bad_byte_is_blamed() {
        let error = SourceText::new(SourceId(0), b"a\nb\xd6\xd0").err().unwrap();
        assert_eq!((error.span.line, error.span.start), (2, 3));
        assert!(error.message.contains("--encoding"));
    }

    #[test]
    fn only_a_file_has_a_header() {
        let source = SourceText::new(SourceId(0), "\u{feff}#!run\nx".as_bytes()).unwrap();
        assert_eq!((source.cursor(true).at, source.cursor(false).at), (8, 3));
    }
}
