//! The names that mean something to the front end.

/// Visible in every namespace, and never assigned. The library has each as `reserved_NAME`.
pub const RESERVED_FUNCTIONS: &[&str] = &[
    "assert",
    "assert2",
    "assertf",
    "call",
    "callex",
    "collectgarbage",
    "error",
    "errput",
    "eval",
    "execute",
    "invoke",
    "loadcode",
    "loadcodex",
    "reduce",
    "rget",
    "setlocale",
    "sleep",
    "tonumber",
    "topointer",
    "tostring",
    "type",
];

/// The members of `global` that are neither reserved nor libraries.
pub const OTHER_GLOBALS: &[&str] =
    &["_ARGV", "_CMDLINE", "gcdata", "import", "print", "publish", "subscribe"];

/// The libraries that need no import, each with its definition.
pub const GLOBAL_LIBRARIES: &[(&str, &str)] = &[
    ("fiber", "Fiber"),
    ("io", "Io"),
    ("math", "Math"),
    ("raw", "Raw"),
    ("string", "String"),
    ("table", "Table"),
    ("time", "Time"),
];

/// What may be imported without a file: the name, where it goes, and its definition.
pub const IMPORTED_LIBRARIES: &[(&str, &str, &str)] = &[
    ("console", "console", "Console"),
    ("console.int", "console", "Console"),
    ("string.builder", "string.builder", "Builder"),
    ("time.performance", "time.performance", "Performance"),
    ("time.timer", "time.timer", "Timer"),
    ("util.metaProperty", "util.metaProperty", "MetaProperty"),
    ("web.json", "web.json", "Json"),
];

/// Names of what is set up before a script starts, each with the definition that does it.
pub const PREPARED_NAMES: &[(&str, &str)] = &[
    ("_ARGV", "CommandLine"),
    ("_CMDLINE", "CommandLine"),
    ("_exedir", "Executable"),
    ("_exefile", "Executable"),
    ("_exepath", "Executable"),
];

/// The functions of `raw` that need nothing but buffers.
pub const BUFFER_FUNCTIONS: &[&str] = &["buffer", "concat", "copy", "str", "tostring"];

/// The functions of `string` that take a pattern.
pub const PATTERN_FUNCTIONS: &[&str] = &[
    "cmpMatch",
    "each",
    "expand",
    "find",
    "gfind",
    "gmatch",
    "lines",
    "map",
    "match",
    "matches",
    "reduce",
    "replace",
    "replaceUnmatched",
    "repline",
    "search",
    "splitEx",
    "table",
];

/// On a Lua host, every string has these members.
pub const LUA_STRING_MEMBERS: &[&str] = &[
    "byte", "char", "dump", "find", "format", "gfind", "gmatch", "gsub", "len", "lower", "match",
    "pack", "packsize", "rep", "reverse", "sub", "unpack", "upper",
];

/// Library functions that have an inline form, `quick_NAME`, for this many arguments.
pub const QUICK_FUNCTIONS: &[(&str, &str, usize)] = &[
    ("math", "abs", 1),
    ("math", "ceil", 1),
    ("math", "floor", 1),
    ("math", "max", 2),
    ("math", "min", 2),
    ("math", "sqrt", 1),
    ("table", "push", 2),
];

pub const WINDOWS_DLLS: &[&str] = &["Kernel32", "Ntdll", "User32"];

pub const WINDOWS_STRUCTS: &[&str] =
    &["FILETIME", "MSG", "POINT", "POINTF", "RECT", "RECTF", "SIZE"];

pub const WINDOWS_FUNCTIONS: &[&str] = &["dumpcode", "lasterr", "setprivilege"];

/// These libraries and all below them.
const WINDOWS_LIBRARIES: &[&str] = &[
    "com",
    "dotNet",
    "fsys",
    "gdi",
    "gdip",
    "ide",
    "inet",
    "key",
    "mouse",
    "process",
    "raw",
    "sys",
    "thread",
    "web.form",
    "web.layout",
    "web.sciter",
    "web.view",
    "win",
    "winex",
    "wsock",
];

pub fn is_windows_library(name: &str) -> bool {
    let rests = WINDOWS_LIBRARIES.iter().filter_map(|library| name.strip_prefix(library));
    rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub fn is_write_once(key: &[u8]) -> bool {
    key.starts_with(b"_") && (2..256).contains(&key.len())
}

/// `_UPPER_CASE`, which every namespace sees.
pub fn is_global_constant(name: &str) -> bool {
    is_write_once(name.as_bytes())
        && name.bytes().any(|byte| byte.is_ascii_uppercase())
        && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}
