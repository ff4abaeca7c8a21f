//! Handles of functions.

use crate::callback::{self, Invocation};
use crate::convert::Peer;
use crate::handle::{Handle, crosses_as_handle};
use crate::{Arguments, Callback, CallbackMut, Error, Result, call, thread};
use koinec_runtime::Returned;
use koinec_runtime::meta::{self, Event};
use koinec_runtime::realm::Realm;
use serde::de::DeserializeOwned;
use std::cell::RefCell;

/// A function of a script, or of Rust for a script to call. A clone is the same function.
///
/// ```
/// # use koinec_script::{Function, script};
/// let add_up: Function = script!(<lua> r#"
///     local total = 0
///     return function(amount) total = total + amount; return total end
/// "#)?;
/// assert_eq!(add_up.call::<i64>((5,))?, 5);
/// assert_eq!(add_up.call::<i64>((2,))?, 7);
/// # Ok::<(), koinec_script::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function(Handle);

impl Function {
    /// Wraps a closure, so that it can go wherever data can.
    ///
    /// # Panics
    /// On a thread whose scripts have been dropped because it is ending.
    pub fn new<Marker>(callback: impl Callback<Marker> + 'static) -> Function {
        Function::of(move |call| callback.answer(call))
    }

    /// Like [`Function::new`], for a closure that changes what it owns.
    pub fn new_mut<Marker>(callback: impl CallbackMut<Marker> + 'static) -> Function {
        let callback = RefCell::new(callback);
        Function::of(move |call| {
            callback.try_borrow_mut().map_err(|_| Error::already_running())?.answer_mut(call)
        })
    }

    pub(crate) fn of(body: impl Fn(&Invocation) -> Result<Returned> + 'static) -> Function {
        let make = || Handle::new(callback::new_function(body).value(), Peer::rust());
        Function(thread::allocate(make))
    }

    /// Calls it. A tuple as `R` takes several results.
    #[inline]
    pub fn call<R: DeserializeOwned>(&self, arguments: impl Arguments) -> Result<R> {
        call::call(self.0.peer, self.0.value(), arguments)
    }
}

/// A function runs in the realm of its own script, wherever Rust found it.
fn accept(mut handle: Handle) -> Option<Handle> {
    let Some(function) = handle.value().as_function() else {
        return (!meta::metamethod(handle.value(), Event::Call).is_nil()).then_some(handle);
    };
    handle.peer = Realm::owning(function.code().source).map_or(handle.peer, Peer);
    Some(handle)
}

crosses_as_handle!(Function, "a function", accept);
