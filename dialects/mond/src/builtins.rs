//! What the front end knows of the library.

/// The globals that are objects. The library defines them under the same names.
const OBJECTS: &str = "Char Json Math";

/// The library defines these with `global_` in front.
const FUNCTIONS: &str = "Random error parseFloat parseHex parseInt print printLn proxyCreate \
    readLn require try op_Ampersand op_AmpersandAmpersand op_Asterisk op_AsteriskAsterisk op_Bang \
    op_BangEquals op_Caret op_Dot op_EqualsEquals op_LeftAngle op_LeftAngleEquals \
    op_LeftAngleLeftAngle op_Minus op_MinusMinus op_Percent op_Pipe op_PipePipe op_Plus op_PlusPlus \
    op_RightAngle op_RightAngleEquals op_RightAngleRightAngle op_Slash op_Tilde";

/// Globals that sit on the task scheduler of .NET.
pub const NEED_DOTNET: [&str; 5] =
    ["Async", "CancellationToken", "CancellationTokenSource", "Task", "TaskCompletionSource"];

/// Members of `Math`, with a number of arguments for which `math_NAME` does the same inline.
const INLINE_MATH: [(&str, usize); 11] = [
    ("abs", 1),
    ("ceiling", 1),
    ("cos", 1),
    ("floor", 1),
    ("max", 2),
    ("min", 2),
    ("pow", 2),
    ("round", 1),
    ("sin", 1),
    ("sqrt", 1),
    ("truncate", 1),
];

/// Methods of the built-in prototypes, with a number of arguments, and the inline function that
/// calls the method of that name on any value.
const INLINE_METHODS: [(&str, usize, &str); 12] = [
    ("add", 1, "call_add"),
    ("add", 2, "call_add_entry"),
    ("charAt", 1, "call_char_at"),
    ("charCodeAt", 1, "call_char_code_at"),
    ("containsKey", 1, "call_contains_key"),
    ("get", 1, "call_get"),
    ("getType", 0, "call_get_type"),
    ("length", 0, "call_length"),
    ("remove", 1, "call_remove"),
    ("removeAt", 1, "call_remove_at"),
    ("setPrototype", 1, "call_set_prototype"),
    ("toString", 0, "call_to_string"),
];

/// Metamethods that would slow every test or comparison, each with the definition that enables it.
const HOOKS: [(&[u8], &str); 4] = [
    (b"__bool", "TruthHook"),
    (b"__eq", "EqualityHook"),
    (b"__neq", "EqualityHook"),
    (b"__hash", "HashHook"),
];

/// The hooks that a script could name with this string, whole or as the start of the name.
pub fn hooks_named_by(text: &[u8]) -> impl Iterator<Item = &'static str> {
    let is_named = move |name: &[u8]| {
        text.starts_with(b"_") && name.starts_with(text) || text.starts_with(b"__{")
    };
    HOOKS.iter().filter(move |(name, _)| is_named(name)).map(|&(_, hook)| hook)
}

/// Keys of the library's own. No string of a script has the byte 255.
pub const COUNT_KEY: &[u8] = b"\xff#";
pub const LAYOUT_KEY: &[u8] = b"\xff@";

pub fn globals() -> impl Iterator<Item = &'static str> {
    OBJECTS.split(' ').chain(FUNCTIONS.split(' '))
}

pub fn global(name: &[u8]) -> Option<&'static str> {
    globals().find(|known| known.as_bytes() == name)
}

pub fn is_function(global: &str) -> bool {
    !OBJECTS.split(' ').any(|object| object == global)
}

pub fn definition(global: &str) -> String {
    if is_function(global) { format!("global_{global}") } else { global.to_owned() }
}

pub fn inline_math(name: &[u8], count: usize) -> Option<String> {
    let found = INLINE_MATH.iter().find(|known| (known.0.as_bytes(), known.1) == (name, count));
    found.map(|(name, _)| format!("math_{name}"))
}

pub fn inline_method(name: &[u8], count: usize) -> Option<&'static str> {
    let found = INLINE_METHODS.iter().find(|known| (known.0.as_bytes(), known.1) == (name, count));
    found.map(|&(.., function)| function)
}
