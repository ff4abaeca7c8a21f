//! A value is a one-byte tag and an eight-byte payload, so it travels in two registers.
//!
//! The tags are ordered so that each common question is one comparison: the false values come
//! first and the references last. Nil is zero, so zeroed memory is full of nils. Nil and the
//! booleans have a zero payload, so identical values have identical bits.
#![allow(unsafe_code)]

use crate::{Function, Str, Table, Userdata, Variable, number};
use std::fmt;
use std::ptr::NonNull;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Tag {
    Nil,
    False,
    True,
    Int,
    Float,
    /// An address that only serves as an identity.
    Pointer,
    String,
    Table,
    Function,
    Userdata,
    /// Laid out as userdata.
    Coroutine,
    /// A shared variable, which scripts never see as a value.
    Variable,
    /// This and what follows occur only in a [`Returned`](crate::Returned).
    Nothing,
    Many,
    TailCall,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Value {
    tag: Tag,
    bits: u64,
}

const _: () = assert!(size_of::<Result<Value, crate::Thrown>>() == 16);

/// A value taken apart, for matching.
#[derive(Clone, Copy)]
pub enum Kind {
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    Pointer(usize),
    String(Str),
    Table(Table),
    Function(Function),
    Userdata(Userdata),
    Coroutine(Userdata),
}

/// Defines the checked and the unchecked way from a value to one kind of handle, and the way back.
macro_rules! references {
    ($($handle:ident $tag:ident $checked:ident $known:ident;)*) => {$(
        impl Value {
            #[inline(always)]
            pub fn $checked(self) -> Option<$handle> {
                if self.tag as u8 == Tag::$tag as u8 { Some(self.$known()) } else { None }
            }

            /// For a value whose kind is already proved.
            #[inline(always)]
            pub fn $known(self) -> $handle {
                // SAFETY: a value with this tag is only ever made from such a handle.
                $handle(unsafe { NonNull::new_unchecked(self.bits as usize as *mut _) })
            }
        }

        impl From<$handle> for Value {
            #[inline(always)]
            fn from(handle: $handle) -> Value {
                Value { tag: Tag::$tag, bits: handle.0.as_ptr() as usize as u64 }
            }
        }
    )*};
}

references! {
    Str String as_string known_string;
    Table Table as_table known_table;
    Function Function as_function known_function;
    Userdata Userdata as_userdata known_userdata;
    Variable Variable as_variable known_variable;
}

impl Value {
    pub const NIL: Value = Value { tag: Tag::Nil, bits: 0 };
    pub const FALSE: Value = Value { tag: Tag::False, bits: 0 };
    pub const TRUE: Value = Value { tag: Tag::True, bits: 0 };

    #[inline(always)]
    pub(crate) const fn from_parts(tag: Tag, bits: u64) -> Value {
        Value { tag, bits }
    }

    #[inline(always)]
    pub const fn int(number: i64) -> Value {
        Value { tag: Tag::Int, bits: number as u64 }
    }

    #[inline(always)]
    pub const fn float(number: f64) -> Value {
        Value { tag: Tag::Float, bits: number.to_bits() }
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Value {
        Value { tag: if truth { Tag::True } else { Tag::False }, bits: 0 }
    }

    pub const fn pointer(address: usize) -> Value {
        Value { tag: Tag::Pointer, bits: address as u64 }
    }

    pub(crate) fn coroutine(object: Userdata) -> Value {
        Value { tag: Tag::Coroutine, ..object.into() }
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        self.tag
    }

    /// The payload: for a reference, its address.
    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.bits
    }

    #[inline(always)]
    pub const fn has_tag(self, tag: Tag) -> bool {
        self.tag as u8 == tag as u8
    }

    #[inline(always)]
    pub const fn is_nil(self) -> bool {
        self.tag as u8 == Tag::Nil as u8
    }

    /// Whether it is neither nil nor false.
    #[inline(always)]
    pub const fn is_truthy(self) -> bool {
        self.tag as u8 > Tag::False as u8
    }

    #[inline(always)]
    pub const fn is_bool(self) -> bool {
        (self.tag as u8).wrapping_sub(Tag::False as u8) < 2
    }

    #[inline(always)]
    pub const fn is_int(self) -> bool {
        self.tag as u8 == Tag::Int as u8
    }

    #[inline(always)]
    pub const fn is_float(self) -> bool {
        self.tag as u8 == Tag::Float as u8
    }

    #[inline(always)]
    pub const fn is_number(self) -> bool {
        (self.tag as u8).wrapping_sub(Tag::Int as u8) < 2
    }

    #[inline(always)]
    pub const fn is_reference(self) -> bool {
        self.tag as u8 >= Tag::String as u8
    }

    #[inline(always)]
    pub const fn known_int(self) -> i64 {
        self.bits as i64
    }

    #[inline(always)]
    pub const fn known_float(self) -> f64 {
        f64::from_bits(self.bits)
    }

    /// A value that is known to be a number, as a float.
    #[inline(always)]
    pub const fn known_number(self) -> f64 {
        if self.is_int() { self.known_int() as f64 } else { self.known_float() }
    }

    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.is_int() { Some(self.known_int()) } else { None }
    }

    /// Either kind of number, as a float.
    #[inline(always)]
    pub const fn as_number(self) -> Option<f64> {
        if self.is_number() { Some(self.known_number()) } else { None }
    }

    /// An integer, or a float that is exactly one.
    #[inline(always)]
    pub fn as_whole(self) -> Option<i64> {
        match self.tag {
            Tag::Int => Some(self.known_int()),
            Tag::Float => number::exact_int(self.known_float()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn as_coroutine(self) -> Option<Userdata> {
        self.has_tag(Tag::Coroutine).then(|| self.known_userdata())
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        match self.tag {
            Tag::False => Kind::Bool(false),
            Tag::True => Kind::Bool(true),
            Tag::Int => Kind::Int(self.known_int()),
            Tag::Float => Kind::Float(self.known_float()),
            Tag::Pointer => Kind::Pointer(self.bits as usize),
            Tag::String => Kind::String(self.known_string()),
            Tag::Table => Kind::Table(self.known_table()),
            Tag::Function => Kind::Function(self.known_function()),
            Tag::Userdata => Kind::Userdata(self.known_userdata()),
            Tag::Coroutine => Kind::Coroutine(self.known_userdata()),
            Tag::Nil | Tag::Variable | Tag::Nothing | Tag::Many | Tag::TailCall => Kind::Nil,
        }
    }

    /// Whether both have the same tag and payload.
    #[inline(always)]
    pub const fn is_identical(self, other: Value) -> bool {
        self.tag as u8 == other.tag as u8 && self.bits == other.bits
    }

    /// Equality without metamethods.
    #[inline]
    pub fn raw_equals(self, other: Value) -> bool {
        match (self.tag, other.tag) {
            (Tag::Float, Tag::Float) => self.known_float() == other.known_float(),
            (Tag::Int, Tag::Float) | (Tag::Float, Tag::Int) => self.as_whole() == other.as_whole(),
            (Tag::String, Tag::String) => self.known_string() == other.known_string(),
            _ => self.is_identical(other),
        }
    }

    /// The name of its type, as a script string.
    #[inline]
    pub fn type_string(self) -> Str {
        match self.tag {
            Tag::False | Tag::True => crate::literal!("boolean"),
            Tag::Int | Tag::Float => crate::literal!("number"),
            Tag::String => crate::literal!("string"),
            Tag::Table => crate::literal!("table"),
            Tag::Function => crate::literal!("function"),
            Tag::Pointer | Tag::Userdata => crate::literal!("userdata"),
            Tag::Coroutine => crate::literal!("thread"),
            _ => crate::literal!("nil"),
        }
    }

    pub fn type_name(self) -> &'static str {
        str::from_utf8(self.type_string().bytes()).unwrap_or_default()
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::NIL
    }
}

impl From<i64> for Value {
    #[inline(always)]
    fn from(number: i64) -> Value {
        Value::int(number)
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(number: f64) -> Value {
        Value::float(number)
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::bool(truth)
    }
}

impl From<&[u8]> for Value {
    fn from(bytes: &[u8]) -> Value {
        Str::new(bytes).into()
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        text.as_bytes().into()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::NIL, Into::into)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.kind() {
            Kind::Nil => f.write_str("nil"),
            Kind::Bool(truth) => write!(f, "{truth}"),
            Kind::Int(number) => write!(f, "{number}"),
            Kind::Float(number) => write!(f, "{number:?}"),
            Kind::String(string) => write!(f, "\"{}\"", string.bytes().escape_ascii()),
            _ => write!(f, "{}: {:#x}", self.type_name(), self.bits),
        }
    }
}
