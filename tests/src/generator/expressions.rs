//! Templates for expressions of each kind. None raises an error or changes anything.
//!
//! Lua 5.4.4 miscompiles `x & (c and 1 or 2)` and `upvalue[a < b]`. So the last operand of `and`
//! and `or` is never an integer constant, and a table with an arbitrary key is in parentheses.

use super::kind::Kind;

/// Expressions that end the recursion.
pub fn simple(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Int => &[
            "@int",
            "@int",
            "@int",
            "@constant",
            "`0?1?2?3?7?10?(-1)?(-2)?(-5)`",
            "`63?64?255?256?(-64)?1000003?0x7fffffff?0x80000000?9007199254740993`",
            "`math.maxinteger?math.mininteger?0x7ffffffffffffffe?(-9007199254740993)?1?2`",
        ],
        Kind::Float => &[
            "@float",
            "@float",
            "@float",
            "`0.0?(-0.0)?0.5?1.0?2.0?(-1.5)?3.25?0.1?(-3.0)`",
            "`1e15?1e308?5e-324?(2^53)?(2^63)?(-2^63)?math.huge?(-math.huge)?(0/0)?0.75?7.0`",
        ],
        Kind::Num => &["@num", "@num", "$int", "$float"],
        Kind::Str => &[
            "@str",
            "@str",
            r#"`""?"a"?"b"?"abc"?"10"?"0x10"?" 2.5 "?"1e2"?"A\0z"?"\255"`"#,
            r#""a string of more than forty bytes, which is long""#,
        ],
        Kind::Bool => &["@bool", "`true?false`", "(@num `<?<=?>?==` $num)"],
        Kind::Key => {
            &["$int", "$str", "$bool", r#"`1?2?3?4?1.0?2.0?0.5?(-0.0)?(2^53)?"a"?"b"?"c"`"#]
        }
        Kind::Any => &["@any", "@any", "$num", "$num", "$str", "$bool", "nil"],
        Kind::List => &["@list", "{ `1, 2, 3?0.5, 1.5?1, 2.0, -3, 4.5?7` }"],
        Kind::Record => &["@record", "{ `weight = 1, count = 2?count = 0, weight = 0.5` }"],
        Kind::Constant => &["`0?1?(-1)?2?8?64?0x7fffffffffffffff`"],
        Kind::Formula => &["@formula", "@formula", "math.`max?min`"],
        Kind::Action => &["@action", "note"],
    }
}

/// Expressions with expressions inside.
pub fn compound(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Int => &[
            "($int `+?-?*` $int)",
            "($int `+?-?*` $int)",
            "($int `//?%` `2?3?8?(-1)?(-4)?(-7)?1?1000003`)",
            "($int `//?%` ($int | 1))",
            "($int `&?|?~?<<?>>` $int)",
            "($int `<<?>>` `1?3?63?64?(-2)`)",
            "(`-?~` $int)",
            "math.`abs?floor?ceil`($int)",
            "math.`min?max`($int, $int)",
            "math.fmod($int, $int | 1)",
            "($bool and $int or @int)",
            "(math.tointeger($num) or @int)",
            "(string.byte($str, $int % 7 - 3) or @int)",
            "(($str):byte(`?1?-1`) or @int)",
            "#$str",
            "#@list",
            "@record.count",
            "select('#', $any`?, $any`)",
        ],
        Kind::Float => &[
            "($float `+?-?*?//?%` $num)",
            "($num `+?-?*?//?%` $float)",
            "($num / $num)",
            "($num ^ `2?0.5?(-1)?0?3`)",
            "(- $float)",
            "($int + 0.0)",
            "math.sqrt($num)",
            "math.abs($float)",
            "math.`min?max`($float, $float)",
            "math.fmod($float, $num)",
        ],
        Kind::Num => &[
            "$int",
            "$float",
            "($num `+?-?*` $num)",
            "($num `+?-?*` $num)",
            "($num `//?%` `2?3?(-3)?2.0?0.5?(-2.5)?math.huge`)",
            "(- $num)",
            "math.`floor?ceil?abs`($num)",
            "math.`min?max`($num, $num`?, $num`)",
            "($bool and $num or @num)",
            "(tonumber($str) or @num)",
            "(math.type(tonumber(@any)) and @any `+?*` 1 or @num)",
            "(`'10'?'0x10'?'1.5'` `+?*` $num)",
            "@list[$int % #@list + 1]",
            "((@list)[$num] or @num)",
            "@record.weight",
            "@formula($num, $int)",
            "@formula($num, $int)",
            "($bool and $formula or $formula)($num, $int)",
            "(select(`1?2?-1`, $num, $num))",
            "(assert($num))",
        ],
        Kind::Str => &[
            "($str .. $str):sub(`1, 50?-50`)",
            "($int .. $str .. $int):sub(-50)",
            "($str):sub($int, $int)",
            "string.sub($str, $int % 9 - 4`?, $int % 9 - 4`)",
            "string.char($int & 255`?, $int % 256`)",
            "($str):`upper?lower?reverse`()",
            "tostring(`$int?$bool`)",
            "show($num)",
            "type($any)",
            "(math.type($num))",
        ],
        Kind::Bool => &[
            "($num `<?<=?>?>=?==?~=` $num)",
            "($int `<?<=?>?>=?==?~=` $float)",
            "($str `<?<=?==` $str)",
            "($any `==?~=` $any)",
            "(not $any)",
            "($bool `and?or` $bool)",
            "(type($any) `==?~=` `'number'?'string'?'table'?'nil'`)",
            "($int % `2?3` == 0)",
        ],
        Kind::Any => &[
            "$num",
            "$str",
            "$bool",
            "`$list?$record`",
            "($any `and?or` @any)",
            "($bool and $any or @any)",
            "@record.`a?b?c`",
            "(@record)[$any]",
            "rawget(@record, $key)",
            "(@list)[$any]",
        ],
        Kind::List => {
            &["{ $num, $num, $num }", "{ $int, $int }", "{ $float }", "{ table.unpack(@list) }"]
        }
        Kind::Record => &[
            "{ weight = $num, count = $int`?, a = $any?, b = $any, a = $any` }",
            "{ a = $any, count = $int, weight = $num }",
            "setmetatable({ `?a = $any` }, { __index = $record })",
        ],
        Kind::Key | Kind::Constant | Kind::Formula | Kind::Action => simple(kind),
    }
}
