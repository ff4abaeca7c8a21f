//! Between Rust's data and plain Lua values, by way of `serde`.
//!
//! A table cannot hold nil, and an empty one could be a list or a record. So a list with a nil in it
//! has its length under `n`, and the table's mark says what its keys do not: `host_shape` in
//! `compiler/link/library/foreign.lua` reads the same signs.
//!
//! `serde` runs the host's code, which may call scripts. Every conversion is made with the
//! collector held, so nothing here needs a root.

mod list;
mod parts;
mod read;
mod write;

use crate::{Result, thread};
use koinec_runtime::realm::Realm;
use koinec_runtime::{Kind, Returned, Value, heap};
use read::{Place, Reader};
use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::cell::Cell;
use std::marker::PhantomData;
use write::Writer;

/// Deeper data is taken for a cycle.
const MAX_DEPTH: u16 = 500;

const SEVERAL: &str = "$koinec::Several";

/// The script that a value goes to or comes from.
#[derive(Clone, Copy)]
pub struct Peer(pub(crate) &'static Realm);

impl Peer {
    /// For a value that Rust made.
    pub(crate) fn rust() -> Peer {
        Peer(Realm::first())
    }

    #[inline]
    fn has_integers(self) -> bool {
        self.0.guest().is_none_or(|guest| guest.has_integers)
    }

    fn has_rust_types(self) -> bool {
        self.0.guest().is_some_and(|guest| guest.has_rust_types)
    }

    #[inline(always)]
    pub(crate) fn write<T: Serialize + ?Sized>(self, data: &T) -> Result<Value> {
        data.serialize(Writer { peer: self, depth: 0, reply: None })
    }

    /// An `Err` is a failure here, and not data.
    #[inline(always)]
    pub(crate) fn write_reply<T: Serialize>(self, data: &T) -> Result<Written> {
        let is_several = Cell::new(false);
        let value = data.serialize(Writer { peer: self, depth: 0, reply: Some(&is_several) })?;
        Ok(Written { value, is_several: is_several.get() })
    }

    #[inline(always)]
    pub(crate) fn read_results<T: DeserializeOwned>(self, results: &[Value]) -> Result<T> {
        T::deserialize(Reader::first_of(self, results, Place::Results))
    }

    /// Reads the first of the arguments that are left.
    #[inline(always)]
    pub(crate) fn read_argument<T: DeserializeOwned>(self, arguments: &[Value]) -> Result<T> {
        T::deserialize(Reader::first_of(self, arguments, Place::Whole))
    }

    /// Reads a value that a handle keeps alive.
    pub(crate) fn copy_of<T: DeserializeOwned>(self, value: Value) -> Result<T> {
        let read = || self.read_argument(&[value]).map_err(|error| error.about("value"));
        thread::enter(|_| heap::holding(read))
    }
}

/// What a callback gave.
pub struct Written {
    value: Value,
    is_several: bool,
}

impl Written {
    #[inline]
    pub fn into_returned(self) -> Result<Returned> {
        let Some(list) = self.value.as_table().filter(|_| self.is_several) else {
            return Ok(self.value.into());
        };
        Ok(Returned::from_fn(list::length(list)?, |index| list.get_int(index as i64 + 1)))
    }
}

/// For "found ...".
pub fn describe(value: Value) -> &'static str {
    match value.kind() {
        Kind::Nil => "nil",
        Kind::Bool(_) => "a boolean",
        Kind::Int(_) | Kind::Float(_) => "a number",
        Kind::String(_) => "a string",
        Kind::Table(_) => "a table",
        Kind::Function(_) => "a function",
        Kind::Coroutine(_) => "a coroutine",
        Kind::Pointer(_) | Kind::Userdata(_) => crate::object::name_of(value).unwrap_or("userdata"),
    }
}

/// A `Vec` or tuple that stands for several values, and not for one list: all the results of a call,
/// or the last arguments of a callback.
///
/// ```
/// # use koinec_script::{Several, script};
/// let bounds = |Several(all): Several<Vec<i64>>| Several((all.iter().min().copied(), all.iter().max().copied()));
/// let span: i64 = script!(<lua> "local low, high = bounds(4, 9, 2); return high - low", bounds)?;
/// assert_eq!(span, 7);
/// # Ok::<(), koinec_script::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Several<T>(pub T);

impl<T: Serialize> Serialize for Several<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(SEVERAL, &self.0)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Several<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(SEVERAL, Wrapping(PhantomData))
    }
}

struct Wrapping<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Wrapping<T> {
    type Value = Several<T>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("several values")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> std::result::Result<Several<T>, D::Error> {
        T::deserialize(deserializer).map(Several)
    }
}
