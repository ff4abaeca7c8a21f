//! From Rust's data to values.

use super::{MAX_DEPTH, Peer, SEVERAL, list};
use crate::handle::{self, Handle};
use crate::object::narrow;
use crate::{Error, Result};
use koinec_runtime::{Str, Table, Value, literal, number};
use serde::ser::{self, Serialize, Serializer};
use std::cell::Cell;
use std::fmt::Display;

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub peer: Peer,
    pub depth: u16,
    /// For all that a callback gives: where to note that it is several values.
    pub reply: Option<&'a Cell<bool>>,
}

impl<'a> Writer<'a> {
    fn part(self) -> Result<Writer<'a>> {
        if self.depth == MAX_DEPTH {
            return Err(Error::plain("the data is nested too deeply"));
        }
        Ok(Writer { depth: self.depth + 1, reply: None, ..self })
    }

    #[inline(always)]
    fn integer<T: TryInto<i64> + Display + Copy>(self, integer: T) -> Result<Value> {
        let is_exact = |&integer: &i64| {
            number::fits_float(integer)
                || self.peer.has_integers()
                || number::exact_int(integer as f64) == Some(integer)
        };
        let fitting = integer.try_into().ok().filter(is_exact);
        fitting.map(Value::int).ok_or_else(|| too_large(&integer))
    }

    fn list(self, capacity: usize, variant: Option<&'static str>) -> Result<ListWriter<'a>> {
        Ok(ListWriter { writer: self.part()?, items: Vec::with_capacity(capacity), variant })
    }

    fn record(self, variant: Option<&'static str>) -> Result<RecordWriter<'a>> {
        let (writer, table) = (self.part()?, Table::new());
        Ok(RecordWriter { writer, table, key: Value::NIL, has_names: false, variant })
    }
}

#[cold]
fn too_large(integer: &dyn Display) -> Error {
    Error::plain(format_args!("{integer} does not fit a number of the script"))
}

/// `{ Variant = contents }`
fn tagged(variant: Option<&str>, contents: Value) -> Value {
    let Some(variant) = variant else { return contents };
    let table = Table::new();
    table.set_field(Str::new(variant.as_bytes()), contents);
    table.value()
}

macro_rules! integers {
    ($($method:ident $ty:ty)*) => {$(
        #[inline(always)]
        fn $method(self, integer: $ty) -> Result<Value> {
            self.integer(integer)
        }
    )*};
}

macro_rules! narrow_integers {
    ($($method:ident $ty:ty)*) => {$(
        #[inline]
        fn $method(self, integer: $ty) -> Result<Value> {
            let keeps_type = self.depth == 0 && self.peer.has_rust_types();
            Ok(if keeps_type { narrow::new(integer) } else { Value::int(integer.into()) })
        }
    )*};
}

impl<'a> Serializer for Writer<'a> {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = ListWriter<'a>;
    type SerializeTuple = ListWriter<'a>;
    type SerializeTupleStruct = ListWriter<'a>;
    type SerializeTupleVariant = ListWriter<'a>;
    type SerializeMap = RecordWriter<'a>;
    type SerializeStruct = RecordWriter<'a>;
    type SerializeStructVariant = RecordWriter<'a>;

    narrow_integers!(serialize_i8 i8 serialize_u8 u8 serialize_i16 i16 serialize_u16 u16);
    integers!(serialize_i32 i32 serialize_u32 u32 serialize_i64 i64 serialize_u64 u64);
    integers!(serialize_i128 i128 serialize_u128 u128);

    #[inline(always)]
    fn serialize_bool(self, truth: bool) -> Result<Value> {
        Ok(truth.into())
    }

    #[inline(always)]
    fn serialize_f32(self, float: f32) -> Result<Value> {
        Ok(f64::from(float).into())
    }

    #[inline(always)]
    fn serialize_f64(self, float: f64) -> Result<Value> {
        Ok(float.into())
    }

    fn serialize_char(self, character: char) -> Result<Value> {
        if !self.peer.has_rust_types() {
            return self.serialize_str(character.encode_utf8(&mut [0; 4]));
        }
        let table = Table::new();
        table.set_field(literal!("character"), i64::from(u32::from(character)));
        table.mark();
        Ok(table.value())
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<Value> {
        self.serialize_bytes(text.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        if bytes.len() > Str::MAX_LEN {
            return Err(Error::plain("a script's string holds less than 4 GiB"));
        }
        Ok(bytes.into())
    }

    #[inline(always)]
    fn serialize_none(self) -> Result<Value> {
        Ok(Value::NIL)
    }

    #[inline(always)]
    fn serialize_some<T: Serialize + ?Sized>(self, data: &T) -> Result<Value> {
        data.serialize(self)
    }

    #[inline(always)]
    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::NIL)
    }

    #[inline]
    fn serialize_unit_struct(self, name: &'static str) -> Result<Value> {
        let handle = if name == handle::NAME { Handle::take() } else { None };
        Ok(handle.map_or(Value::NIL, |handle| handle.value()))
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Value> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &str,
        data: &T,
    ) -> Result<Value> {
        if let Some(is_several) = self.reply.filter(|_| name == SEVERAL) {
            is_several.set(true);
        }
        data.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &str,
        _: u32,
        variant: &str,
        data: &T,
    ) -> Result<Value> {
        match (self.reply, name, variant) {
            (Some(_), "Result", "Ok") => data.serialize(self),
            (Some(_), "Result", _) => {
                let problem = data.serialize(self.part()?)?;
                Err(Error::plain(crate::error::describe_plainly(problem)))
            }
            _ => Ok(tagged(Some(variant), data.serialize(self.part()?)?)),
        }
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<ListWriter<'a>> {
        self.list(len.unwrap_or(0), None)
    }

    fn serialize_tuple(self, len: usize) -> Result<ListWriter<'a>> {
        self.list(len, None)
    }

    fn serialize_tuple_struct(self, _: &str, len: usize) -> Result<ListWriter<'a>> {
        self.list(len, None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<ListWriter<'a>> {
        self.list(len, Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<RecordWriter<'a>> {
        self.record(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<RecordWriter<'a>> {
        self.record(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<RecordWriter<'a>> {
        self.record(Some(variant))
    }
}

pub struct ListWriter<'a> {
    writer: Writer<'a>,
    items: Vec<Value>,
    variant: Option<&'static str>,
}

macro_rules! list_writers {
    ($($kind:ident $method:ident)*) => {$(
        impl ser::$kind for ListWriter<'_> {
            type Ok = Value;
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
                let within = |error: Error| error.within(format_args!("[{}]", self.items.len()));
                let item = item.serialize(self.writer).map_err(within)?;
                self.items.push(item);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                Ok(tagged(self.variant, list::new(&self.items).value()))
            }
        }
    )*};
}

list_writers! {
    SerializeSeq serialize_element SerializeTuple serialize_element
    SerializeTupleStruct serialize_field SerializeTupleVariant serialize_field
}

pub struct RecordWriter<'a> {
    writer: Writer<'a>,
    table: Table,
    key: Value,
    /// A key is a string, so the table cannot be taken for a list.
    has_names: bool,
    variant: Option<&'static str>,
}

impl RecordWriter<'_> {
    fn write_member<T: Serialize + ?Sized>(&mut self, key: Value, member: &T) -> Result<Value> {
        let written = member.serialize(self.writer);
        let value = written.map_err(|error| error.within(super::parts::step(key)))?;
        self.has_names |= key.as_string().is_some() && !value.is_nil();
        Ok(value)
    }

    fn finish(self) -> Result<Value> {
        if !self.has_names {
            self.table.mark();
        }
        Ok(tagged(self.variant, self.table.value()))
    }
}

impl ser::SerializeMap for RecordWriter<'_> {
    type Ok = Value;
    type Error = Error;

    /// As a key, a character is a string in every dialect.
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = key.serialize(Writer { peer: Peer::rust(), ..self.writer })?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, member: &T) -> Result<()> {
        let value = self.write_member(self.key, member)?;
        let stored = self.table.set(self.key, value);
        stored.map_err(|_| Error::plain(format_args!("{:?} cannot be a key", self.key)))
    }

    fn end(self) -> Result<Value> {
        self.finish()
    }
}

macro_rules! struct_writers {
    ($($kind:ident)*) => {$(
        impl ser::$kind for RecordWriter<'_> {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &str, field: &T) -> Result<()> {
                let name = Str::new(name.as_bytes());
                let value = self.write_member(name.value(), field)?;
                self.table.set_field(name, value);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

struct_writers!(SerializeStruct SerializeStructVariant);
