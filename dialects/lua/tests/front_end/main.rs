//! Tests of the front end through `DIALECT`, as the driver and the loader use it.

mod diagnostics;
mod jumps;
mod lowering;
mod size;
mod survey;

use koinec_ir::{Diagnostic, Lowered, Program, Request, Source, SourceId, verify};

fn try_lower(text: &[u8], own_environment: bool) -> Result<(Program, Lowered), Vec<Diagnostic>> {
    let source = Source { name: "test".into(), origin: (*b"=test").into(), text: text.into() };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let request =
        Request { source: SourceId(0), is_file: true, own_environment, ..Request::default() };
    let lowered = (koinec_lua::DIALECT.lower)(&mut program, &request)?;
    assert_eq!(verify(&program), Ok(()), "{}", String::from_utf8_lossy(text));
    Ok((program, lowered))
}

fn lower(text: &str) -> (Program, Lowered) {
    try_lower(text.as_bytes(), false).expect("the source is valid")
}

fn errors(text: &str) -> Vec<Diagnostic> {
    try_lower(text.as_bytes(), false).err().expect("the source is invalid")
}
