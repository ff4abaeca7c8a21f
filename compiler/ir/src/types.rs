//! Inferred types: sets of the kinds of value that something may hold.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Type(u16);

impl Type {
    /// No value: the code is never reached, or the operation always fails.
    pub const NEVER: Type = Type(0);
    pub const NIL: Type = Type(1);
    pub const FALSE: Type = Type(1 << 1);
    pub const TRUE: Type = Type(1 << 2);
    pub const INT: Type = Type(1 << 3);
    pub const FLOAT: Type = Type(1 << 4);
    pub const STRING: Type = Type(1 << 5);
    pub const TABLE: Type = Type(1 << 6);
    pub const FUNCTION: Type = Type(1 << 7);
    /// Coroutines, and objects that a library defines.
    pub const OTHER: Type = Type(1 << 8);
    /// The box of a shared variable. Scripts never see one, so it is no part of `ANY`.
    pub const CELL: Type = Type(1 << 9);

    pub const BOOL: Type = Type(Self::FALSE.0 | Self::TRUE.0);
    pub const NUMBER: Type = Type(Self::INT.0 | Self::FLOAT.0);
    pub const ANY: Type = Type(Self::CELL.0 - 1);

    /// The type that the library calls by this name, if one comparison of tags tells it.
    pub fn named(name: &[u8]) -> Option<Type> {
        Some(match name {
            b"nil" => Type::NIL,
            b"boolean" => Type::BOOL,
            b"number" => Type::NUMBER,
            b"string" => Type::STRING,
            b"table" => Type::TABLE,
            b"function" => Type::FUNCTION,
            _ => return None,
        })
    }

    /// Whether every value of this type is one of `other`.
    pub fn is(self, other: Type) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn may_be(self, other: Type) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether a value of this type may live on the heap.
    pub fn may_be_reference(self) -> bool {
        !self.is(Self::NIL | Self::BOOL | Self::NUMBER)
    }
}

impl BitOr for Type {
    type Output = Type;
    fn bitor(self, other: Type) -> Type {
        Type(self.0 | other.0)
    }
}

impl BitOrAssign for Type {
    fn bitor_assign(&mut self, other: Type) {
        self.0 |= other.0;
    }
}

impl BitAnd for Type {
    type Output = Type;
    fn bitand(self, other: Type) -> Type {
        Type(self.0 & other.0)
    }
}

impl Sub for Type {
    type Output = Type;
    fn sub(self, other: Type) -> Type {
        Type(self.0 & !other.0)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const NAMES: [(Type, &str); 12] = [
            (Type::ANY, "any"),
            (Type::NIL, "nil"),
            (Type::BOOL, "bool"),
            (Type::FALSE, "false"),
            (Type::TRUE, "true"),
            (Type::INT, "int"),
            (Type::FLOAT, "float"),
            (Type::STRING, "string"),
            (Type::TABLE, "table"),
            (Type::FUNCTION, "function"),
            (Type::OTHER, "other"),
            (Type::CELL, "cell"),
        ];
        let mut left = *self;
        let mut names = Vec::new();
        for (ty, name) in NAMES {
            if ty.is(left) {
                names.push(name);
                left = left - ty;
            }
        }
        if names.is_empty() { f.write_str("never") } else { f.write_str(&names.join("|")) }
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
