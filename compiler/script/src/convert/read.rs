//! From values to Rust's data.

use super::parts::{Bytes, Items, Members, Variant};
use super::{MAX_DEPTH, Peer, SEVERAL, describe, list};
use crate::handle::{self, Handle};
use crate::object::narrow;
use crate::{Error, Result};
use koinec_runtime::table::Cursor;
use koinec_runtime::{Kind, Str, Table, Value, number};
use serde::de::{self, Deserializer, Expected, IntoDeserializer, Unexpected, Visitor};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// All that a call gave. A tuple may take several of them, and `()` ignores them.
    Results,
    Whole,
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    peer: Peer,
    value: Value,
    /// The value and those after it, if it is an argument or a result.
    several: &'a [Value],
    place: Place,
    depth: u16,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn first_of(peer: Peer, several: &'a [Value], place: Place) -> Reader<'a> {
        let value = several.first().copied().unwrap_or(Value::NIL);
        Reader { peer, value, several, place, depth: 0 }
    }

    #[inline]
    pub fn part(self, value: Value) -> Result<Reader<'static>> {
        if self.depth == MAX_DEPTH {
            return Err(Error::plain("the data is nested too deeply, or contains itself"));
        }
        let (peer, depth) = (self.peer, self.depth + 1);
        Ok(Reader { peer, value, several: &[], place: Place::Whole, depth })
    }

    #[inline]
    fn table(self, expected: &dyn Expected) -> Result<Table> {
        self.value.as_table().ok_or_else(|| mismatch(self.value, expected))
    }

    #[inline(always)]
    fn integer(self, expected: &dyn Expected) -> Result<i64> {
        self.value.as_int().map_or_else(|| unusual_integer(self.value, expected), Ok)
    }

    #[inline(always)]
    fn float(self, expected: &dyn Expected) -> Result<f64> {
        if self.value.is_float() {
            return Ok(self.value.known_float());
        }
        let integer = self.integer(expected)?;
        let is_exact = number::exact_int(integer as f64) == Some(integer);
        if is_exact { Ok(integer as f64) } else { Err(mismatch(self.value, expected)) }
    }

    fn visit_list<'de, V: Visitor<'de>>(
        self,
        list: Table,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        let mut items = Items::new(self, list, len);
        let read = visitor.visit_seq(&mut items)?;
        items.finish().map(|()| read)
    }
}

#[cold]
fn unusual_integer(value: Value, expected: &dyn Expected) -> Result<i64> {
    value.as_whole().or_else(|| narrow::value_of(value)).ok_or_else(|| mismatch(value, expected))
}

#[cold]
fn mismatch(value: Value, expected: &dyn Expected) -> Error {
    let found = match value.kind() {
        Kind::Bool(truth) => Unexpected::Bool(truth),
        Kind::Int(integer) => Unexpected::Signed(integer),
        Kind::Float(float) => Unexpected::Float(float),
        _ => Unexpected::Other(describe(value)),
    };
    de::Error::invalid_type(found, expected)
}

fn text_of(string: Str) -> Result<&'static str> {
    str::from_utf8(string.bytes()).map_err(|_| Error::plain("the string is not UTF-8"))
}

/// The visitor checks the range.
macro_rules! integers {
    ($($method:ident)*) => {$(
        #[inline(always)]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let integer = self.integer(&visitor)?;
            visitor.visit_i64(integer)
        }
    )*};
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Error;

    integers!(deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
    integers!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
    forward!(deserialize_str: deserialize_char deserialize_string deserialize_identifier);
    forward!(deserialize_bytes: deserialize_byte_buf);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.kind() {
            Kind::Nil => visitor.visit_unit(),
            Kind::Bool(truth) => visitor.visit_bool(truth),
            Kind::Float(float) => match number::exact_int(float) {
                Some(whole) if number::fits_float(whole) && !self.peer.has_integers() => {
                    visitor.visit_i64(whole)
                }
                _ => visitor.visit_f64(float),
            },
            Kind::String(string) => match text_of(string) {
                Ok(text) => visitor.visit_str(text),
                Err(_) => visitor.visit_bytes(string.bytes()),
            },
            Kind::Table(table) => match list::likely_length(table) {
                Some(len) => self.visit_list(table, len, visitor),
                None => self.deserialize_map(visitor),
            },
            _ => self.deserialize_i64(visitor),
        }
    }

    #[inline(always)]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.kind() {
            Kind::Bool(truth) => visitor.visit_bool(truth),
            _ => Err(mismatch(self.value, &visitor)),
        }
    }

    /// A fraction is rounded, but nothing becomes infinite and no integer changes.
    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let float = self.float(&visitor)?;
        let rounded = float as f32;
        let fits = match self.value.is_float() {
            true => rounded.is_finite() == float.is_finite(),
            false => f64::from(rounded) == float,
        };
        if fits { visitor.visit_f32(rounded) } else { Err(mismatch(self.value, &visitor)) }
    }

    #[inline(always)]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let float = self.float(&visitor)?;
        visitor.visit_f64(float)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let string = self.value.as_string().ok_or_else(|| mismatch(self.value, &visitor))?;
        visitor.visit_str(text_of(string)?)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.as_string() {
            Some(string) => visitor.visit_bytes(string.bytes()),
            None => self.deserialize_seq(visitor),
        }
    }

    #[inline(always)]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_nil() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    #[inline(always)]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_nil() || self.place == Place::Results {
            visitor.visit_unit()
        } else {
            Err(mismatch(self.value, &visitor))
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value> {
        if name == handle::NAME {
            return Handle::new(self.value, self.peer).offer(|| visitor.visit_unit()).0;
        }
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        if name == SEVERAL && self.depth == 0 {
            return visitor.visit_newtype_struct(self.part(list::new(self.several).value())?);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Some(string) = self.value.as_string() {
            return visitor.visit_seq(Bytes(string.bytes().iter()));
        }
        let table = self.table(&visitor)?;
        self.visit_list(table, list::length(table)?, visitor)
    }

    /// Missing items are nil.
    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        let is_list = |table| list::length(table).is_ok_and(|length| length > 0);
        let is_one_list = matches!(self.several, [only] if only.as_table().is_some_and(is_list));
        if self.place == Place::Results && !is_one_list {
            return visitor.visit_seq(super::parts::Results::new(self, self.several, len));
        }
        let table = self.table(&visitor)?;
        self.visit_list(table, list::length(table)?.max(len), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let table = self.table(&visitor)?;
        visitor.visit_map(Members::new(self, table))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    /// `"Variant"` or `{ Variant = contents }`.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        if let Some(name) = self.value.as_string() {
            return visitor.visit_enum(text_of(name)?.into_deserializer());
        }
        let (table, mut cursor) = (self.table(&visitor)?, Cursor::START);
        match (table.advance(&mut cursor), table.advance(&mut cursor)) {
            (Some((name, contents)), None) => visitor
                .visit_enum(Variant { name: self.part(name)?, contents: self.part(contents)? }),
            _ => {
                Err(de::Error::invalid_type(Unexpected::Other("a table without one key"), &visitor))
            }
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}
