//! What the compiler knows of Lua's standard library.

use koinec_ir::{Intrinsic, ModuleSearch, Type};

pub const PREDEFINED: &str = "_G _VERSION arg assert collectgarbage coroutine debug dofile error \
    getmetatable io ipairs load loadfile math next os package pairs pcall print rawequal rawget \
    rawlen rawset require select setmetatable string table tonumber tostring type utf8 warn xpcall";

/// The functions of each library.
pub const FUNCTIONS: &[(&str, &str)] = &[
    ("coroutine", "close create isyieldable resume running status wrap yield"),
    ("io", "close flush input lines open output popen read tmpfile type write"),
    (
        "math",
        "abs acos asin atan atan2 ceil cos deg exp floor fmod log max min modf rad random \
        randomseed sin sqrt tan tointeger type ult",
    ),
    ("os", "clock date difftime execute exit getenv remove rename setlocale time tmpname"),
    (
        "string",
        "byte char dump find format gmatch gsub len lower match pack packsize rep reverse sub \
        unpack upper",
    ),
    ("table", "concat insert move pack remove sort unpack"),
    ("utf8", "char codepoint codes len offset"),
];

pub const MODULES: ModuleSearch = ModuleSearch {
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
};

pub const INTRINSICS: &[(&str, Intrinsic)] = &[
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
];
