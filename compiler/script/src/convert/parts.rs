//! Reading the parts of a value one by one.

use super::read::Reader;
use crate::{Error, Result};
use koinec_runtime::table::Cursor;
use koinec_runtime::{Table, Value};
use serde::de::{self, DeserializeSeed, Deserializer, Unexpected, Visitor};

/// The way from a table to one of its members, for a message.
pub fn step(key: Value) -> String {
    key.as_string().map_or_else(|| format!("[{key:?}]"), |name| format!(".{}", name.to_text()))
}

pub struct Items<'a> {
    reader: Reader<'a>,
    list: Table,
    read: usize,
    len: usize,
}

impl<'a> Items<'a> {
    pub fn new(reader: Reader<'a>, list: Table, len: usize) -> Self {
        Items { reader, list, read: 0, len }
    }

    pub fn finish(self) -> Result<()> {
        let Items { read, len, .. } = self;
        if read < len {
            return Err(Error::plain(format_args!("expected {read} items, found {len}")));
        }
        Ok(())
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.read == self.len {
            return Ok(None);
        }
        self.read += 1;
        let item = seed.deserialize(self.reader.part(self.list.get_int(self.read as i64))?);
        item.map(Some).map_err(|error| error.within(format_args!("[{}]", self.read - 1)))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.read)
    }
}

/// The results of a call, cut or padded to the length of a tuple.
pub struct Results<'a> {
    reader: Reader<'a>,
    values: &'a [Value],
    indices: std::ops::Range<usize>,
}

impl<'a> Results<'a> {
    #[inline]
    pub fn new(reader: Reader<'a>, values: &'a [Value], len: usize) -> Self {
        Results { reader, values, indices: 0..len }
    }
}

impl<'de> de::SeqAccess<'de> for Results<'_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(index) = self.indices.next() else { return Ok(None) };
        let value = self.values.get(index).copied().unwrap_or(Value::NIL);
        let item = seed.deserialize(self.reader.part(value)?);
        item.map(Some).map_err(|error| error.within(format_args!("[{index}]")))
    }
}

/// The bytes of a string, which can be read as `u8` and nothing else.
pub struct Bytes<'a>(pub std::slice::Iter<'a, u8>);

impl<'de> de::SeqAccess<'de> for Bytes<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.0.next().map(|&byte| seed.deserialize(Byte(byte))).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

struct Byte(u8);

impl<'de> Deserializer<'de> for Byte {
    type Error = Error;

    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(self.0)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(de::Error::invalid_type(Unexpected::Other("a string"), &"a list"))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

pub struct Members<'a> {
    reader: Reader<'a>,
    table: Table,
    cursor: Cursor,
    entry: (Value, Value),
}

impl<'a> Members<'a> {
    pub fn new(reader: Reader<'a>, table: Table) -> Self {
        Members { reader, table, cursor: Cursor::START, entry: (Value::NIL, Value::NIL) }
    }
}

impl<'de> de::MapAccess<'de> for Members<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(entry) = self.table.advance(&mut self.cursor) else { return Ok(None) };
        self.entry = entry;
        seed.deserialize(self.reader.part(entry.0)?).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let (key, value) = self.entry;
        seed.deserialize(self.reader.part(value)?).map_err(|error| error.within(step(key)))
    }
}

pub struct Variant {
    pub name: Reader<'static>,
    pub contents: Reader<'static>,
}

impl<'de> de::EnumAccess<'de> for Variant {
    type Error = Error;
    type Variant = Reader<'static>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Reader<'static>)> {
        Ok((seed.deserialize(self.name)?, self.contents))
    }
}

impl<'de> de::VariantAccess<'de> for Reader<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }
}
