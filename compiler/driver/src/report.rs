//! Shows diagnostics, to people and to editors.

use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::{Files, Location, SimpleFile};
use codespan_reporting::term::termcolor::{NoColor, WriteColor};
use codespan_reporting::term::{self, Config};
use koinec_ir::{Diagnostic, Severity, Source, SourceId, Span};
use serde_json::json;
use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Longer lines are minified code or data, and would bury the message.
const LONGEST_QUOTED_LINE: usize = 1000;

/// Diagnostics, with the sources that they point into.
#[derive(Debug)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    sources: HashMap<SourceId, Quoted>,
}

/// One error as plain text.
pub struct Excerpt {
    /// Its message and notes.
    pub brief: String,
    /// The same, with its position and its line of the source.
    pub quoted: String,
    pub offset_in_main: Option<usize>,
}

#[derive(Debug)]
struct Quoted {
    /// What the dialect calls the source, which may not be its path from the working directory.
    name: String,
    file: SimpleFile<String, String>,
}

impl Report {
    pub(crate) fn new(
        diagnostics: &[Diagnostic],
        sources: &[Source],
        files: &[Option<PathBuf>],
    ) -> Self {
        let mut quoted = HashMap::new();
        for id in diagnostics.iter().map(|diagnostic| diagnostic.span.source) {
            let index = id.0 as usize;
            quoted
                .entry(id)
                .or_insert_with(|| Quoted::new(&sources[index], files[index].as_deref()));
        }
        Report { diagnostics: diagnostics.to_vec(), sources: quoted }
    }

    pub fn write_text(&self, out: &mut dyn WriteColor) -> io::Result<()> {
        self.diagnostics.iter().try_for_each(|diagnostic| self.write_one(diagnostic, out))
    }

    /// Its errors, for another compiler to show.
    pub fn errors(&self) -> Vec<Excerpt> {
        let excerpt = |diagnostic: &Diagnostic| {
            let Diagnostic { message, span, notes, .. } = diagnostic;
            let mut out = NoColor::new(Vec::new());
            drop(self.write_one(diagnostic, &mut out));
            let quoted = String::from_utf8_lossy(out.get_ref());
            Excerpt {
                brief: notes.iter().fold(message.clone(), |text, note| text + "\n" + note),
                quoted: quoted.trim_start_matches("error: ").trim_end().to_owned(),
                offset_in_main: (span.source == SourceId(0)).then_some(span.start as usize),
            }
        };
        self.diagnostics.iter().filter(|it| it.severity == Severity::Error).map(excerpt).collect()
    }

    fn write_one(&self, diagnostic: &Diagnostic, out: &mut dyn WriteColor) -> io::Result<()> {
        let Diagnostic { severity, message, span, notes } = diagnostic;
        let source = &self.sources[&span.source];
        let severity = match severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        };
        let mut shown = codespan::Diagnostic::new(severity)
            .with_message(format!("{}:{}: {message}", source.name, span.line))
            .with_notes(notes.clone());
        let range = source.range(*span);
        if source.is_quotable(range.start) && source.is_quotable(range.end) {
            shown.labels.push(Label::primary((), range));
        }
        term::emit_to_write_style(out, &Config::default(), &source.file, &shown)
            .map_err(io::Error::other)
    }

    /// Writes one JSON object on a line for each diagnostic.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        for Diagnostic { severity, message, span, notes } in &self.diagnostics {
            let source = &self.sources[&span.source];
            let range = source.range(*span);
            let (start, end) = (source.location(range.start)?, source.location(range.end)?);
            let starts_on_line = start.line_number == span.line as usize;
            let object = json!({
                "severity": if *severity == Severity::Error { "error" } else { "warning" },
                "message": message,
                "file": source.file.name(),
                "line": span.line,
                "column": if starts_on_line { start.column_number } else { 1 },
                "end_line": end.line_number,
                "end_column": end.column_number,
                "notes": notes,
            });
            writeln!(out, "{object}")?;
        }
        Ok(())
    }

    /// Writes, in the form of [`Report::write_json`], an error about a file as a whole.
    pub fn write_json_failure(out: &mut dyn Write, file: &Path, message: &str) -> io::Result<()> {
        let file = file.to_string_lossy();
        let object = json!({ "severity": "error", "message": message, "file": file, "notes": [] });
        writeln!(out, "{object}")
    }
}

impl Quoted {
    fn new(source: &Source, path: Option<&Path>) -> Self {
        let path = path.map_or(source.name.as_str().into(), Path::to_string_lossy);
        let file = SimpleFile::new(path.into_owned(), printable(&source.text));
        Quoted { name: source.name.clone(), file }
    }

    fn range(&self, span: Span) -> Range<usize> {
        let text = self.file.source();
        let start = text.floor_char_boundary(span.start as usize);
        start..text.ceil_char_boundary(span.end as usize).max(start)
    }

    fn location(&self, offset: usize) -> io::Result<Location> {
        self.file.location((), offset).map_err(io::Error::other)
    }

    fn is_quotable(&self, offset: usize) -> bool {
        let line = self.file.line_index((), offset).and_then(|line| self.file.line_range((), line));
        line.is_ok_and(|line| line.len() <= LONGEST_QUOTED_LINE)
    }
}

/// The text as UTF-8 that is safe for a terminal, with `\n` in each line end and every byte at its
/// old offset.
fn printable(text: &[u8]) -> String {
    let mut shown = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        let mut characters = chunk.valid().chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\r' if characters.next_if_eq(&'\n').is_some() => shown.push_str("\r\n"),
                '\n' if characters.next_if_eq(&'\r').is_some() => shown.push_str("\r\n"),
                '\r' | '\n' => shown.push('\n'),
                _ if character.is_control() && character != '\t' => {
                    shown.push_str(&"?".repeat(character.len_utf8()))
                }
                _ => shown.push(character),
            }
        }
        shown.push_str(&"?".repeat(chunk.invalid().len()));
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::printable;

    #[test]
    fn printable_text_keeps_offsets_and_lines() {
        assert_eq!(printable(b"a\rb\r\nc\n\r\xff\x1b\t\xc3\xa9"), "a\nb\r\nc\r\n??\té");
    }
}
