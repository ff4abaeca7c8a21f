//! Drives a front end through its `Dialect`, and has the tests that every front end should pass.

mod robustness;

use koinec_ir::{Diagnostic, Dialect, Lowered, Program, Request, Source, verify};
pub use robustness::on_large_stack;

pub type Outcome = Result<(Program, Lowered), Vec<Diagnostic>>;

pub struct FrontEnd(pub &'static Dialect);

impl FrontEnd {
    /// Panics if the IR is malformed.
    pub fn lower_as(&self, text: impl AsRef<[u8]>, request: &Request) -> Outcome {
        let text = text.as_ref();
        let source = Source { name: "test".into(), origin: (*b"=test").into(), text: text.into() };
        let mut program = Program { sources: vec![source], ..Program::default() };
        let lowered = (self.0.lower)(&mut program, request)?;
        assert_eq!(verify(&program), Ok(()), "{}", String::from_utf8_lossy(text));
        Ok((program, lowered))
    }

    /// As the main script.
    pub fn try_lower(&self, text: impl AsRef<[u8]>) -> Outcome {
        self.lower_as(text, &Request { is_file: true, ..Request::default() })
    }

    pub fn lower(&self, text: &str) -> (Program, Lowered) {
        self.try_lower(text).unwrap_or_else(|errors| panic!("{text:.200}\n{errors:#?}"))
    }

    pub fn errors(&self, text: &str) -> Vec<Diagnostic> {
        self.try_lower(text).err().unwrap_or_else(|| panic!("{text:.200}\nhas no error"))
    }

    /// The errors, or else the warnings.
    fn diagnostics(&self, text: &str) -> Vec<Diagnostic> {
        self.try_lower(text).map_or_else(|errors| errors, |(_, lowered)| lowered.warnings)
    }

    /// The errors, or else the warnings, each with its line, what it points at, and its notes.
    pub fn report(&self, text: &str) -> String {
        let show = |Diagnostic { message, span, notes, .. }| {
            let marked = &text[span.start as usize..span.end as usize];
            let notes: String = notes.iter().map(|note| format!("\n    {note}")).collect();
            format!("{} ‹{marked}› {message}{notes}\n", span.line)
        };
        self.diagnostics(text).into_iter().map(show).collect()
    }

    /// Each source gets errors or warnings on just these lines, and its report has these words.
    pub fn assert_reports(&self, cases: &[(&str, &[u32], &str)]) {
        for &(text, lines, words) in cases {
            let found: Vec<_> = self.diagnostics(text).iter().map(|it| it.span.line).collect();
            let report = self.report(text);
            assert!(found == lines && report.contains(words), "{text}\n\n{report}");
        }
    }
}
