//! Handles of tables.

use crate::convert::Peer;
use crate::handle::{Handle, crosses_as_handle};
use crate::{Arguments, Result, call, thread};
use koinec_runtime::{Call, Outcome, Returned, Value, ValueList, access, fail, native};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A table that Rust and Lua scripts share. A clone is the same table. Its methods respect
/// metatables. To the other dialects a table is data, which crosses as a copy.
///
/// ```
/// # use koinec_script::{Table, script};
/// let account: Table = script!(<lua> r#"
///     return { balance = 10, pay = function(self, sum) self.balance = self.balance - sum end }
/// "#)?;
/// account.set("balance", 100)?;
/// account.call_method::<()>("pay", (30,))?;
/// assert_eq!(account.get::<i64>("balance")?, 70);
/// # Ok::<(), koinec_script::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(Handle);

impl Table {
    /// An empty table.
    ///
    /// # Panics
    /// On a thread whose scripts have been dropped because it is ending.
    pub fn new() -> Table {
        Table(thread::allocate(|| Handle::new(koinec_runtime::Table::new().value(), Peer::rust())))
    }

    /// `table[key]`. A list starts at 1, and a missing key reads as `None`.
    pub fn get<V: DeserializeOwned>(&self, key: impl Serialize) -> Result<V> {
        call::call(self.0.peer, native!("get", get).value(), self.with((key,)))
    }

    /// `table[key] = value`
    pub fn set(&self, key: impl Serialize, value: impl Serialize) -> Result<()> {
        call::call(self.0.peer, native!("set", set).value(), self.with((key, value)))
    }

    /// `#table`
    pub fn len(&self) -> Result<usize> {
        call::call(self.0.peer, native!("len", length).value(), self.with(()))
    }

    /// Whether its length is zero.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(self.len()? == 0)
    }

    /// `table:name(arguments)`
    pub fn call_method<R: DeserializeOwned>(
        &self,
        name: &str,
        arguments: impl Arguments,
    ) -> Result<R> {
        let arguments = After(self.0.value(), Named(name, arguments));
        call::call(self.0.peer, native!("?", call_method).value(), arguments)
    }

    /// A copy of its own contents, such as a `Vec`, a `HashMap` or a struct.
    pub fn to<T: DeserializeOwned>(&self) -> Result<T> {
        self.0.peer.copy_of(self.0.value())
    }

    fn with<A>(&self, arguments: A) -> After<A> {
        After(self.0.value(), arguments)
    }
}

impl Default for Table {
    fn default() -> Table {
        Table::new()
    }
}

crosses_as_handle!(Table, "a table", |it: Handle| it.value().as_table().map(|_| it));

/// Arguments after a value that is kept alive.
struct After<A>(Value, A);

impl<A: Arguments> Arguments for After<A> {
    fn write(self, peer: Peer) -> Result<impl AsRef<[Value]>> {
        Ok(Joined(ValueList::joined(&[self.0], self.1.write(peer)?.as_ref())))
    }
}

/// Arguments after the name of a method.
struct Named<'a, A>(&'a str, A);

impl<A: Arguments> Arguments for Named<'_, A> {
    fn write(self, peer: Peer) -> Result<impl AsRef<[Value]>> {
        After(self.0.into(), self.1).write(peer)
    }
}

struct Joined(ValueList);

impl AsRef<[Value]> for Joined {
    fn as_ref(&self) -> &[Value] {
        &self.0
    }
}

fn get(call: &Call) -> Outcome {
    Ok(access::get(call.cx, call.arg(0), call.arg(1))?.into())
}

fn set(call: &Call) -> Outcome {
    access::set(call.cx, call.arg(0), call.arg(1), call.arg(2)).map(|()| Returned::NOTHING)
}

fn length(call: &Call) -> Outcome {
    Ok(access::length(call.cx, call.arg(0))?.into())
}

fn call_method(call: &Call) -> Outcome {
    let (table, name) = (call.arg(0), call.arg(1));
    let method = access::get(call.cx, table, name)?;
    if method.is_nil() {
        return Err(fail(call.cx, format_args!("the table has no method {name:?}")));
    }
    koinec_runtime::call::call(call.cx, method, &ValueList::joined(&[table], &call.args[2..]))
}
