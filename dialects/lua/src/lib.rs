//! The Lua 5.4 front end of koinec. Internal to koinec: no part of it is stable.
//!
//! A source goes through `lexer`, `parse` (which runs `grammar.lalrpop`), `resolve` and `lower`.
//! Then `survey` finds what else the build needs.
#![doc(hidden)]

mod ast;
mod chunk_name;
mod lexer;
mod library;
mod lower;
mod parse;
mod problem;
mod resolve;
mod spelling;
mod survey;
mod token;

pub use chunk_name::chunk_display_name;
use koinec_ir::{Diagnostic, Dialect, Lowered, Program, Request, SourceId, Span};

pub static DIALECT: Dialect = Dialect {
    name: "lua",
    extensions: &["lua"],
    lower: lower_source,
    modules: library::MODULES,
    intrinsics: library::INTRINSICS,
    definitions: &[],
    distinguishes_integers: true,
    library: "koinec-lua-library",
    loader: "koinec-lua-loader",
};

/// Leaves the program as it was if the source has errors.
fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    let text = program.sources[request.source.0 as usize].text.clone();
    if i32::try_from(text.len()).is_err() {
        let span = Span { source: request.source, line: 1, ..Span::default() };
        return Err(vec![Diagnostic::error(span, "chunk is too large (limit is 2 GiB)")]);
    }
    let mut problems = Vec::new();
    let mut tokens = lexer::tokenize(request.source, &text, request.is_file, &mut problems);
    let Some((mut ast, chunk)) = parse::parse(&tokens, &mut problems) else {
        return Err(problem::report(problems));
    };
    parse::shift_item_lines(&mut tokens, &ast);
    request.parameters.iter().for_each(|name| ast.add_parameter(tokens.intern(name.as_bytes())));
    let resolution = resolve::resolve(&tokens, &ast, chunk, &mut problems);
    if !problems.is_empty() {
        return Err(problem::report(problems));
    }
    program.predefined = library::PREDEFINED;
    let function =
        lower::lower(program, &tokens, &ast, &resolution, chunk, request.own_environment);
    let mut lowered = survey::survey(&tokens, &ast, &resolution, function);
    if request.is_file && request.source == SourceId(0) {
        lowered.warnings = spelling::misspelt_functions(&tokens, &ast, &resolution);
    }
    Ok(lowered)
}
