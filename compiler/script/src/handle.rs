//! What every kind of handle holds, and how it passes through `serde`.
//!
//! `serde` has no place for an opaque value. So a handle waits in a variable of the thread while a
//! struct with a special name goes by in its place, and any other format is told that it cannot.

use crate::convert::Peer;
use koinec_runtime::Value;
use koinec_runtime::host::{self, Root};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use std::cell::Cell;
use std::fmt;
use std::mem::ManuallyDrop;

pub const NAME: &str = "$koinec::Handle";

const FOREIGN_FORMAT: &str = "a handle can only go to a script or come straight from one";

thread_local! {
    static PASSING: ManuallyDrop<Cell<Option<Handle>>> =
        const { ManuallyDrop::new(Cell::new(None)) };
}

pub struct Handle {
    root: Root,
    /// The script that it came from.
    pub peer: Peer,
}

impl Handle {
    pub fn new(value: Value, peer: Peer) -> Handle {
        Handle { root: Root::new(value), peer }
    }

    /// It may be looked into only while the thread is open.
    #[inline(always)]
    pub fn value(&self) -> Value {
        self.root.value()
    }

    /// Runs `body` with the handle waiting. Tells whether `body` took it.
    pub fn offer<R>(self, body: impl FnOnce() -> R) -> (R, bool) {
        PASSING.with(|passing| passing.set(Some(self)));
        (body(), Handle::take().is_none())
    }

    pub fn take() -> Option<Handle> {
        PASSING.with(|passing| passing.take()).filter(|_| host::is_open())
    }

    /// Reads a handle, and checks its kind.
    pub fn read<'de, D: Deserializer<'de>, T>(
        deserializer: D,
        expected: &str,
        accept: impl FnOnce(Handle) -> Option<T>,
    ) -> Result<T, D::Error> {
        let handle = Handle::deserialize(deserializer)?;
        let found = crate::convert::describe(handle.value());
        accept(handle)
            .ok_or_else(|| de::Error::invalid_type(de::Unexpected::Other(found), &expected))
    }
}

impl Clone for Handle {
    fn clone(&self) -> Handle {
        Handle::new(self.value(), self.peer)
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Handle) -> bool {
        self.value().is_identical(other.value())
    }
}

impl Eq for Handle {}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if host::is_open() { self.value().fmt(f) } else { f.write_str(self.value().type_name()) }
    }
}

impl Serialize for Handle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.clone().offer(|| serializer.serialize_unit_struct(NAME)) {
            (written, true) if host::is_open() => written,
            _ => Err(ser::Error::custom(FOREIGN_FORMAT)),
        }
    }
}

impl<'de> Deserialize<'de> for Handle {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Handle, D::Error> {
        deserializer.deserialize_unit_struct(NAME, Taker)
    }
}

struct Taker;

impl de::Visitor<'_> for Taker {
    type Value = Handle;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a handle ({FOREIGN_FORMAT})")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Handle, E> {
        Handle::take().ok_or_else(|| E::custom(FOREIGN_FORMAT))
    }
}

/// Lets a wrapper of a [`Handle`] cross, if its value passes a test.
macro_rules! crosses_as_handle {
    ($wrapper:ident, $expected:literal, $accept:expr) => {
        impl serde::Serialize for $wrapper {
            fn serialize<S: serde::Serializer>(
                &self,
                serializer: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                self.0.serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $wrapper {
            fn deserialize<D: serde::Deserializer<'de>>(
                deserializer: D,
            ) -> std::result::Result<Self, D::Error> {
                Handle::read(deserializer, $expected, |handle| $accept(handle).map($wrapper))
            }
        }
    };
}
pub(crate) use crosses_as_handle;
