//! The Lua 5.4 front end of koinec. Internal to koinec: no part of it is stable.
//!
//! A source goes through `lexer`, `parse` (which runs `grammar.lalrpop`), `resolve` and `lower`.
//! Then `survey` finds what else the build needs.
#![doc(hidden)]

mod ast;
mod chunk_name;
mod lexer;
mod lower;
mod parse;
mod problem;
mod resolve;
mod survey;
mod token;

pub use chunk_name::chunk_display_name;
use koinec_ir::{
    Diagnostic, Dialect, Intrinsic, Lowered, ModuleSearch, Program, Request, Span, Type,
};

pub static DIALECT: Dialect = Dialect {
    name: "lua",
    extensions: &["lua"],
    lower: lower_source,
    modules: ModuleSearch {
        relative_templates: &["?.lua", "?/init.lua"],
        folder_templates: &[],
        variables: &["LUA_PATH_5_4", "LUA_PATH"],
        default_templates: &[
            "/usr/local/share/lua/5.4/?.lua",
            "/usr/local/share/lua/5.4/?/init.lua",
            "/usr/local/lib/lua/5.4/?.lua",
            "/usr/local/lib/lua/5.4/?/init.lua",
            "/usr/share/lua/5.4/?.lua",
            "/usr/share/lua/5.4/?/init.lua",
            "./?.lua",
            "./?/init.lua",
        ],
        foreign_templates: &[
            "/usr/local/lib/lua/5.4/?.so",
            "/usr/lib/x86_64-linux-gnu/lua/5.4/?.so",
            "/usr/lib/aarch64-linux-gnu/lua/5.4/?.so",
            "/usr/lib/lua/5.4/?.so",
            "./?.so",
        ],
        built_in: &[
            "_G",
            "coroutine",
            "debug",
            "io",
            "math",
            "os",
            "package",
            "string",
            "table",
            "utf8",
        ],
    },
    intrinsics: &[
        ("abs", Intrinsic::Abs),
        ("assert", Intrinsic::Assert),
        ("byte", Intrinsic::Byte),
        ("ceil", Intrinsic::Ceil),
        ("char", Intrinsic::Char),
        ("cos", Intrinsic::Cos),
        ("floor", Intrinsic::Floor),
        ("getmetatable", Intrinsic::GetMetatable),
        ("insert", Intrinsic::Insert),
        ("ipairs", Intrinsic::Items),
        ("max", Intrinsic::Max),
        ("min", Intrinsic::Min),
        ("pairs", Intrinsic::Pairs),
        ("rawequal", Intrinsic::RawEqual),
        ("rawget", Intrinsic::RawGet),
        ("remove", Intrinsic::Remove),
        ("select", Intrinsic::Select),
        ("setmetatable", Intrinsic::SetMetatable),
        ("sin", Intrinsic::Sin),
        ("sqrt", Intrinsic::Sqrt),
        ("sub", Intrinsic::Substring),
        ("type", Intrinsic::TypeName),
        ("tointeger", Intrinsic::ToInteger),
        ("fmod", Intrinsic::TruncatedRemainder),
        ("error", Intrinsic::Fail),
        ("pcall", Intrinsic::Protect(0)),
        ("xpcall", Intrinsic::Protect(1)),
        ("require", Intrinsic::Import),
        ("acos", Intrinsic::Gives(Type::FLOAT)),
        ("asin", Intrinsic::Gives(Type::FLOAT)),
        ("atan", Intrinsic::Gives(Type::FLOAT)),
        ("clock", Intrinsic::Gives(Type::FLOAT)),
        ("exp", Intrinsic::Gives(Type::FLOAT)),
        ("log", Intrinsic::Gives(Type::FLOAT)),
        ("tan", Intrinsic::Gives(Type::FLOAT)),
        ("find", Intrinsic::Gives(Type::INT)),
        ("len", Intrinsic::Gives(Type::INT)),
        ("rawlen", Intrinsic::Gives(Type::INT)),
        ("time", Intrinsic::Gives(Type::INT)),
        ("random", Intrinsic::Gives(Type::NUMBER)),
        ("tonumber", Intrinsic::Gives(Type::NUMBER)),
        ("concat", Intrinsic::Gives(Type::STRING)),
        ("format", Intrinsic::Gives(Type::STRING)),
        ("gsub", Intrinsic::Gives(Type::STRING)),
        ("lower", Intrinsic::Gives(Type::STRING)),
        ("match", Intrinsic::Gives(Type::STRING)),
        ("read", Intrinsic::Gives(Type::STRING)),
        ("rep", Intrinsic::Gives(Type::STRING)),
        ("reverse", Intrinsic::Gives(Type::STRING)),
        ("tostring", Intrinsic::Gives(Type::STRING)),
        ("upper", Intrinsic::Gives(Type::STRING)),
    ],
    definitions: &[],
    distinguishes_integers: true,
    library: "koinec-lua-library",
    loader: "koinec-lua-loader",
};

const PREDEFINED: &str = "_G _VERSION arg assert collectgarbage coroutine debug dofile error \
    getmetatable io ipairs load loadfile math next os package pairs pcall print rawequal rawget \
    rawlen rawset require select setmetatable string table tonumber tostring type utf8 warn xpcall";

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
    program.predefined = PREDEFINED;
    let function =
        lower::lower(program, &tokens, &ast, &resolution, chunk, request.own_environment);
    Ok(survey::survey(&tokens, &ast, &resolution, function))
}
