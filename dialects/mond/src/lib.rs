//! The Mond front end and library of koinec. Internal to koinec: no part of it is stable.
//!
//! A source goes through `lexer`, `parse` (which runs `grammar.lalrpop`), `resolve` and `lower`.
//! What its operators and functions mean is written in Lua, in `library`.
#![doc(hidden)]

mod ast;
mod builtins;
mod lexer;
mod lower;
mod parse;
mod resolve;
mod syntax;
mod token;

use koinec_common::{Errors, NO_MODULES, SourceText, library, linked_dialect, with_source};
use koinec_ir::{Diagnostic, Dialect, Lowered, ModuleSearch, Program, Request, SourceId};
use resolve::Surroundings;

pub static DIALECT: Dialect = Dialect {
    modules: ModuleSearch { relative_templates: &["*", "*.mnd"], ..NO_MODULES },
    definitions: library!(
        "access" "arguments" "arithmetic" "arrays" "bits" "calls" "char" "comparison" "errors" "format"
        "globals" "host" "json" "math" "modules" "object_methods" "objects" "random" "sequences"
        "serialize" "string_methods" "text" "unicode" "values"
    ),
    ..linked_dialect("mond", &["mnd"], lower_source)
};

fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    with_source(program, request, |program, source| compile(program, source, request))
}

fn compile(
    program: &mut Program,
    source: &SourceText,
    request: &Request,
) -> Result<Lowered, Vec<Diagnostic>> {
    let (mut ast, chunk) = parse::parse(source, request.is_file)?;

    let is_module = request.source != SourceId(0);
    let mut declare = |name: &str| ast.declare(name.into(), source.span(0..0));
    let exports = declare(ast::EXPORTS);
    let parameters = request.parameters.iter().map(|name| declare(name));
    let parameters: Vec<_> = parameters.chain(is_module.then_some(exports)).collect();
    let surroundings =
        Surroundings { parameters: &parameters, exports, externs: &request.externs, is_module };
    let resolution =
        resolve::resolve(&ast, chunk, &surroundings, Errors::new(source, &syntax::SYNTAX))?;
    let mut lowered = lower::lower(program, source, &ast, chunk, &resolution, &surroundings);
    // Other code could give an object any method.
    if !resolution.has_imports && parameters.is_empty() && request.externs.is_empty() {
        lowered
            .warnings
            .extend(resolution.methods.method_warnings(source.text, DIALECT.definitions));
    }
    Ok(lowered)
}
