//! Tests of the front end through `DIALECT`. What programs do is tested in `tests/aardio`.

mod linking;
mod robustness;

use koinec_aardio::DIALECT;
use koinec_ir::{Chunk, Diagnostic, Lowered, Program, Request, Role, Source, verify};

fn try_lower(text: &str) -> Result<(Program, Lowered), Vec<Diagnostic>> {
    let source =
        Source { name: "test".into(), origin: (*b"=test").into(), text: text.as_bytes().into() };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let request = Request { is_file: true, externs: vec!["vim".into()], ..Request::default() };
    let lowered = (DIALECT.lower)(&mut program, &request)?;
    program.chunks.push(Chunk { function: lowered.function, role: Role::Main });
    assert_eq!(verify(&program), Ok(()), "{text}");
    Ok((program, lowered))
}

fn lower(text: &str) -> (Program, Lowered) {
    try_lower(text).expect("the source is valid")
}

fn errors(text: &str) -> Vec<Diagnostic> {
    try_lower(text).err().expect("the source is invalid")
}
