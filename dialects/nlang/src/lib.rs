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
mod syntax;
mod token;

use koinec_common::{Errors, SourceText, library, linked_dialect, with_source};
use koinec_ir::{Diagnostic, Dialect, Lowered, Program, Request};
use syntax::SYNTAX;

pub static DIALECT: Dialect = Dialect {
    definitions: library!(
        "access" "arrays" "characters" "date" "display" "embedding" "equality" "events" "macros"
        "math" "methods" "objects" "operators" "promises" "sequences" "stage" "statements"
        "strings" "terminal" "text" "values"
    ),
    ..linked_dialect("nlang", &["nls"], lower_source)
};

fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    with_source(program, request, |program, source| compile(program, source, request))
}

fn compile(
    program: &mut Program,
    source: &SourceText,
    request: &Request,
) -> Result<Lowered, Vec<Diagnostic>> {
    let mut errors = Errors::new(source, &SYNTAX);
    let tokens = lexer::tokenize(source.cursor(request.is_file), &mut errors);
    let ast = tokens.map(|tokens| parse::parse(source, tokens, &mut errors)).unwrap_or_default();
    errors.check()?;
    let resolution = resolve::resolve(&ast, request, &mut errors);
    errors.check()?;
    let function = lower::lower(program, &ast, &resolution, request);
    let mut warnings = resolution.warnings;
    let names = builtins::names().chain(SYNTAX.keywords());
    warnings.extend(resolution.unset_names.warnings(source.text, names));
    // The embedder's objects may have any method.
    if request.parameters.is_empty() && request.externs.is_empty() {
        warnings.extend(resolution.methods.warnings(source.text, builtins::methods()));
    }
    warnings.sort_by_key(|warning| warning.span.start);
    Ok(Lowered { warnings, ..Lowered::new(function) })
}
