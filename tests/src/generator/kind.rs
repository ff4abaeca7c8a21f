//! What the generator knows about a value, which the compiler has to work out for itself.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Int,
    Float,
    /// An integer or a float.
    Num,
    Str,
    Bool,
    /// A value that may be a table key: neither nil nor NaN.
    Key,
    /// Any value but a function.
    Any,
    /// A sequence of 1 to 20 numbers.
    List,
    /// A table with a number in `weight`, an integer in `count`, and anything under other keys.
    Record,
    /// An integer declared `<const>`.
    Constant,
    /// A function from a number and an integer to a number. It changes nothing outside itself.
    Formula,
    /// A function of any value and an integer. It may change anything, and return any values.
    Action,
}

impl Kind {
    /// The kind that a hole names. A digit at the end only tells holes apart.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.trim_end_matches(|last: char| last.is_ascii_digit()) {
            "int" => Self::Int,
            "float" => Self::Float,
            "num" => Self::Num,
            "str" => Self::Str,
            "bool" => Self::Bool,
            "key" => Self::Key,
            "any" => Self::Any,
            "list" => Self::List,
            "record" => Self::Record,
            "constant" => Self::Constant,
            "formula" => Self::Formula,
            "action" => Self::Action,
            _ => return None,
        })
    }

    /// Whether a variable of kind `other` may be read where this kind is wanted.
    pub fn includes(self, other: Self) -> bool {
        match self {
            Self::Num => matches!(other, Self::Int | Self::Float | Self::Num),
            Self::Any => !other.is_function() && other != Self::Constant,
            _ => self == other,
        }
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Formula | Self::Action)
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::List | Self::Record)
    }
}
