//! The Rhai front end of koinec. Internal to koinec: no part of it is stable.
//!
//! A source goes through `lexer`, `parse` (which runs `grammar.lalrpop`), `survey`, `resolve` and
//! `lower`. What it lowers to calls the library in `library/`, which has a README of its own.
#![doc(hidden)]

mod ast;
mod lexer;
mod library;
mod lower;
mod parse;
mod resolve;
mod survey;
mod syntax;

use koinec_common::{Errors, NO_MODULES, SourceText, linked_dialect, with_source};
use koinec_ir::{Diagnostic, Dialect, Lowered, ModuleSearch, Program, Request, SourceId, Span};

pub static DIALECT: Dialect = Dialect {
    modules: ModuleSearch { relative_templates: &["*.rhai"], ..NO_MODULES },
    definitions: library::FILES,
    distinguishes_integers: true,
    loader: "koinec-rhai-loader",
    ..linked_dialect("rhai", &["rhai"], lower_source)
};

/// What a piece of code is to the program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Main,
    Module,
    /// The argument of `eval`.
    Text,
}

#[derive(Clone, Copy)]
struct Setting<'r> {
    role: Role,
    request: &'r Request,
    /// For a literal text: the call of `eval` that holds it, and within how many other texts.
    quoted_at: Option<(Span, usize)>,
}

impl Setting<'_> {
    fn is_extern(&self, name: &str) -> bool {
        self.request.externs.iter().any(|listed| listed == name)
    }
}

fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    let role = match request.source {
        SourceId(0) => Role::Main,
        _ if request.is_file => Role::Module,
        _ => Role::Text,
    };
    let setting = Setting { role, request, quoted_at: None };
    with_source(program, request, |program, source| compile(program, source, setting))
}

/// Leaves the program as it was if the code has errors.
fn compile(
    program: &mut Program,
    source: &SourceText,
    setting: Setting,
) -> Result<Lowered, Vec<Diagnostic>> {
    let mut errors = Errors::new(source, &syntax::SYNTAX);

    let tokens = lexer::tokenize(source.cursor(setting.role != Role::Text), &mut errors);
    let ast = parse::parse(tokens, &mut errors);
    errors.check()?;
    let survey = survey::survey(&ast, setting);
    let resolution = resolve::resolve(&ast, &survey, setting, &mut errors);
    errors.check()?;
    Ok(lower::lower(program, source, &ast, &survey, &resolution, setting))
}
