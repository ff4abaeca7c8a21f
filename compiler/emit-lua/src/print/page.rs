//! Lines of output, each with the line of the script that it stands for.

use koinec_ir::{Program, SourceId, Span};

pub const WIDTH: usize = 100;

type Origin = (SourceId, u32);

pub struct Page<'a> {
    program: &'a Program,
    pub text: String,
    /// Of each line, the unfinished one too.
    origins: Vec<Option<Origin>>,
    line_start: usize,
    pub indent: usize,
    /// Something on this line can fail, so its origin must stay.
    is_pinned: bool,
}

impl<'a> Page<'a> {
    pub fn new(program: &'a Program) -> Self {
        Page {
            program,
            text: String::new(),
            origins: vec![None],
            line_start: 0,
            indent: 0,
            is_pinned: false,
        }
    }

    pub fn origin(&self, span: Span) -> Option<Origin> {
        let is_script = span.line > 0 && !self.program.is_library(span);
        is_script.then_some((span.source, span.line))
    }

    pub fn write(&mut self, text: &str) {
        if self.text.len() == self.line_start {
            self.text.extend(std::iter::repeat_n("  ", self.indent));
        }
        self.text.push_str(text);
    }

    pub fn column(&self) -> usize {
        (self.text.len() - self.line_start).max(2 * self.indent)
    }

    /// Starts a line that stands for the same as the one before.
    pub fn new_line(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.line_start = self.text.len();
        self.origins.push(self.origins.last().copied().flatten());
        self.is_pinned = false;
    }

    /// Goes on with a statement on a new line.
    pub fn continue_line(&mut self) {
        self.new_line();
        self.write("  ");
    }

    /// Says what the line stands for, unless something on it that can fail says otherwise.
    pub fn suggest(&mut self, span: Span) {
        let origin = self.origin(span);
        if let Some(last) = self.origins.last_mut().filter(|_| !self.is_pinned) {
            *last = origin;
        }
    }

    /// Makes sure that an error in what is written next blames the span's line.
    pub fn pin(&mut self, span: Span) {
        let origin = self.origin(span);
        if origin.is_some() {
            if self.is_pinned && self.origins.last() != Some(&origin) {
                self.continue_line();
            }
            self.suggest(span);
            self.is_pinned = true;
        }
    }

    /// For each source so far, its name and the words `LINE:ORIGINAL`.
    pub fn lines(&self) -> Vec<(&'a str, Vec<String>)> {
        let mut words = vec![Vec::new(); self.program.sources.len()];
        for (line, origin) in (1..).zip(&self.origins) {
            if let Some((source, original)) = origin {
                words[source.0 as usize].push(format!("{line}:{original}"));
            }
        }
        let sources = self.program.sources.iter().map(|source| &*source.name).zip(words);
        sources.filter(|(_, words)| !words.is_empty()).collect()
    }

    /// Writes the words with spaces between, and starts a new line where one is full.
    pub fn fill(&mut self, words: impl IntoIterator<Item = impl AsRef<str>>) {
        for word in words {
            if self.column() + word.as_ref().len() >= WIDTH {
                self.continue_line();
            } else if !self.text.ends_with([' ', '\n']) {
                self.write(" ");
            }
            self.write(word.as_ref());
        }
    }
}
