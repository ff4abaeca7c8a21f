//! The aardio front end of koinec. Internal to koinec: no part of it is stable.
//!
//! A source goes through `lexer`, `layout` (which spells out what aardio leaves implicit), `parse`
//! (which runs `grammar.lalrpop`) and `lower`. The operators and the built-in libraries are written
//! in Lua, in the folder `library`.
#![doc(hidden)]

mod ast;
mod layout;
mod lexer;
mod lower;
mod names;
mod parse;
mod token;

use koinec_common::SourceText;
use koinec_ir::{Diagnostic, Dialect, Lowered, ModuleSearch, Program, Request};

macro_rules! library {
    ($($name:literal)*) => {
        &[$((concat!($name, ".lua"), include_str!(concat!("../library/", $name, ".lua")))),*]
    };
}

pub static DIALECT: Dialect = Dialect {
    name: "aardio",
    extensions: &["aardio"],
    lower: lower_source,
    modules: ModuleSearch {
        relative_templates: &["lib/?.aardio", "lib/?/_.aardio"],
        folder_templates: &["?.aardio", "?/_.aardio"],
        variables: &[],
        default_templates: &[],
        foreign_templates: &[],
        built_in: &[],
    },
    intrinsics: &[],
    definitions: library!(
        "buffer" "console" "equality" "fiber" "host" "io" "json" "loading" "math" "members"
        "metatables" "numbers" "operators" "pattern" "pattern_items" "program" "property" "reserved"
        "size64" "string" "string_escapes" "string_format" "string_patterns" "string_unicode"
        "table_arrays" "table_entries" "table_text" "time" "time_text" "values"
    ),
    distinguishes_integers: false,
    library: "koinec-host-library",
    loader: "koinec-aardio-loader",
};

fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    let text = program.sources[request.source.0 as usize].text.clone();
    let source = SourceText::new(request.source, &text).map_err(|error| vec![error])?;
    let mut ast = ast::Ast::default();
    let chunk = parse::parse(&source, source.code_start(request.is_file), &mut ast)?;
    lower::lower(program, &source, &ast, &chunk, request)
}
