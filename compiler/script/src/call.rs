//! Calls from Rust into scripts.

use crate::callback::for_each_arity;
use crate::convert::Peer;
use crate::{Error, Result, thread};
use koinec_runtime::{Cx, Value, ValueList, call, heap};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The arguments of a call: a tuple of up to eight values that can be serialized, or
/// [`Several`](crate::Several) around a `Vec` of them.
#[diagnostic::on_unimplemented(
    note = "arguments are a tuple: write () for none and (value,) for one"
)]
pub trait Arguments {
    #[doc(hidden)]
    fn write(self, peer: Peer) -> Result<impl AsRef<[Value]>>;
}

macro_rules! arguments {
    ($($name:ident $index:tt)*) => {
        impl<$($name: Serialize),*> Arguments for ($($name,)*) {
            #[inline(always)]
            fn write(self, _peer: Peer) -> Result<impl AsRef<[Value]>> {
                Ok([$(
                    _peer.write(&self.$index).map_err(|error| bad_argument(error, $index))?
                ),*])
            }
        }
    };
}

for_each_arity!(arguments);

impl<T: Serialize> Arguments for crate::Several<Vec<T>> {
    fn write(self, peer: Peer) -> Result<impl AsRef<[Value]>> {
        let write = |(index, item)| peer.write(item).map_err(|error| bad_argument(error, index));
        self.0.iter().enumerate().map(write).collect::<Result<Vec<_>>>()
    }
}

#[cold]
pub(crate) fn bad_argument(error: Error, index: usize) -> Error {
    error.about(format_args!("argument #{}", index + 1))
}

/// The caller keeps `callee` alive.
#[inline(always)]
pub(crate) fn call<R: DeserializeOwned>(
    peer: Peer,
    callee: Value,
    arguments: impl Arguments,
) -> Result<R> {
    thread::enter(move |cx| {
        heap::poll(cx);
        let values = heap::holding(|| arguments.write(peer))?;
        invoke(cx, peer, callee, values.as_ref())
    })
}

#[inline(always)]
pub(crate) fn invoke<R: DeserializeOwned>(
    cx: Cx,
    peer: Peer,
    callee: Value,
    arguments: &[Value],
) -> Result<R> {
    peer.0.make_current();
    let returned = call::call(cx, callee, arguments).map_err(|thrown| Error::caught(cx, thrown))?;
    let read = heap::holding(|| match returned.single() {
        Some(value) => peer.read_results(&[value]),
        None => read_copy(peer, returned.values()),
    });
    read.map_err(|error| error.about("result"))
}

/// Reading may call a script, which would overwrite the results.
#[inline(never)]
fn read_copy<R: DeserializeOwned>(peer: Peer, results: &[Value]) -> Result<R> {
    peer.read_results(&ValueList::new(results))
}
