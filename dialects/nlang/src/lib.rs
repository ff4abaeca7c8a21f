//! The NLang front end of koinec. Internal to koinec: no part of it is stable.
//!
//! A source goes through `lexer`, `parse` (which runs `grammar.lalrpop`), `resolve` and `lower`.
//! What its operators, methods and stage do is written in Lua, in the folder `library`.
#![doc(hidden)]

mod ast;
mod builtins;
mod lexer;
mod lower;
mod parse;
mod resolve;
mod token;

use koinec_common::{Errors, SourceText, library, linked_dialect};
use koinec_ir::{Diagnostic, Dialect, Lowered, Program, Request};

pub static DIALECT: Dialect = Dialect {
    definitions: library!(
        "access" "arrays" "characters" "date" "display" "embedding" "equality" "events" "macros"
        "math" "methods" "objects" "operators" "promises" "sequences" "stage" "statements"
        "strings" "terminal" "text" "values"
    ),
    ..linked_dialect("nlang", &["nls"], lower_source)
};

fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    let text = program.sources[request.source.0 as usize].text.clone();
    let source = SourceText::new(request.source, &text).map_err(|error| vec![error])?;
    let mut errors = Errors::new(&source, "NLang", &[]);
    let tokens = lexer::tokenize(&source, source.code_start(request.is_file), &mut errors);
    let ast = tokens.map(|tokens| parse::parse(&source, tokens, &mut errors)).unwrap_or_default();
    errors.check()?;
    let resolution = resolve::resolve(&ast, request, &mut errors);
    errors.check()?;
    let function = lower::lower(program, &ast, &resolution, request);
    let mut warnings = resolution.warnings;
    warnings.extend(resolution.unset_names.warnings(source.text, builtins::names()));
    Ok(Lowered { warnings, ..Lowered::new(function) })
}
