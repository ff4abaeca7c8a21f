//! The meanings that an operation can have.
//!
//! A dialect whose operation differs from all of these adds a variant, named for what it does.
//! Every stage matches on them exhaustively, so the compiler then lists the places to extend.

use crate::Type;

/// Which values count as false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Truth {
    NilOrFalse,
}

impl Truth {
    /// The part of `ty` that may count as false.
    pub fn falsy(self, ty: Type) -> Type {
        match self {
            Truth::NilOrFalse => ty & (Type::NIL | Type::FALSE),
        }
    }

    /// The part of `ty` that may count as true.
    pub fn truthy(self, ty: Type) -> Type {
        match self {
            Truth::NilOrFalse => ty - (Type::NIL | Type::FALSE),
        }
    }
}

/// Arithmetic, bit operations and counting loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Numbers {
    /// Two integers give a wrapping integer, except in `/` and `^`; a float makes the result a
    /// float. Division and remainder round down. Bit operations take floats that are whole. Other
    /// operands go to a metamethod.
    Wrapping,
}

/// Equality and order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// Integers and floats compare exactly, strings by their bytes, objects by identity or a
    /// metamethod. Other mixed types are unequal, and ordering them fails.
    SameType,
}

/// Reading and writing members, and taking a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// A missing key reads as nil and storing nil removes one, unless the metatable says otherwise.
    /// Items count from 1.
    Metatable,
}

/// Joining text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Joining {
    /// Strings and numbers join from the right. Other operands go to a metamethod.
    StringsAndNumbers,
}
