//! What the fuzz targets share.

use koinec_ir::{Chunk, Dialect, Program, Request, Role, Source, verify};

/// Backtracking takes exponential time in the original matchers too, so longer inputs would only
/// find that.
const MAX_PATTERN_LEN: usize = 24;
const MAX_SUBJECT_LEN: usize = 10;

/// Any bytes must give valid IR, or errors that point into the source.
pub fn lower(dialect: &Dialect, text: &[u8]) {
    let source = Source { name: "input".into(), origin: (*b"=input").into(), text: text.into() };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let request = Request { is_file: true, ..Request::default() };
    match (dialect.lower)(&mut program, &request) {
        Ok(lowered) => {
            program.chunks.push(Chunk { function: lowered.function, role: Role::Main });
            assert_eq!(verify(&program), Ok(()));
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            for error in errors {
                let (span, message) = (error.span, error.message);
                assert!(span.line > 0, "no line: {message}");
                assert!(span.start <= span.end && span.end as usize <= text.len(), "{message}");
            }
        }
    }
}

/// The pattern, the subject and the replacement: one on each line.
pub fn pattern_input(input: &[u8]) -> Option<[Vec<u8>; 3]> {
    let mut lines = input.splitn(3, |&byte| byte == b'\n');
    let (pattern, subject, replacement) = (lines.next()?, lines.next()?, lines.next()?);
    let is_short = pattern.len() <= MAX_PATTERN_LEN && subject.len() <= MAX_SUBJECT_LEN;
    is_short.then(|| [pattern, subject, replacement].map(<[u8]>::to_vec))
}
