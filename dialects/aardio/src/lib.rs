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
mod syntax;
mod token;

use koinec_common::{NO_MODULES, library, linked_dialect, with_source};
use koinec_ir::{Diagnostic, Dialect, Lowered, ModuleSearch, Program, Request};

pub static DIALECT: Dialect = Dialect {
    modules: ModuleSearch {
        relative_templates: &["lib/?.aardio", "lib/?/_.aardio"],
        folder_templates: &["?.aardio", "?/_.aardio"],
        ..NO_MODULES
    },
    definitions: library!(
        "arguments" "buffer" "cache" "code_pages" "command_line" "console" "equality" "fiber"
        "files" "gbk_characters" "host" "io" "json" "loading" "loops" "math" "members" "metatables"
        "namespaces" "numbers" "operators" "paths" "pattern" "pattern_items" "program" "property"
        "reserved" "size64" "stopwatch" "string" "string_builder" "string_escapes" "string_format"
        "string_patterns" "string_unicode" "table_arrays" "table_entries" "table_lists"
        "table_paths" "table_text" "time" "time_text" "topics" "values" "windows"
    ),
    loader: "koinec-aardio-loader",
    ..linked_dialect("aardio", &["aardio"], lower_source)
};

fn lower_source(program: &mut Program, request: &Request) -> Result<Lowered, Vec<Diagnostic>> {
    with_source(program, request, |program, source| {
        let mut ast = ast::Ast::default();
        let chunk = parse::parse(source, request.is_file, &mut ast)?;
        lower::lower(program, source, &ast, &chunk, request)
    })
}
