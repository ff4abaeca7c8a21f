//! Tests of the front end through `DIALECT`. What programs do is tested in `tests/nlang`.

mod diagnostics;
mod lowering;
mod robustness;

use koinec_ir::{Diagnostic, Lowered, Program, Request, Source, verify};

fn try_lower(text: &str, request: &Request) -> Result<(Program, Lowered), Vec<Diagnostic>> {
    let source =
        Source { name: "test".into(), origin: (*b"=test").into(), text: text.as_bytes().into() };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let lowered = (koinec_nlang::DIALECT.lower)(&mut program, request)?;
    assert_eq!(verify(&program), Ok(()), "{text}");
    Ok((program, lowered))
}

fn lower(text: &str) -> (Program, Lowered) {
    try_lower(text, &Request::default()).expect("the source is valid")
}

fn errors(text: &str) -> Vec<Diagnostic> {
    try_lower(text, &Request::default()).err().expect("the source is invalid")
}
