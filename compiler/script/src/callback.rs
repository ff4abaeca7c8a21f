//! Calls from scripts into Rust.

use crate::call::bad_argument;
use crate::convert::Peer;
use crate::error::Cause;
use crate::{Error, Result, thread};
use koinec_runtime::realm::Realm;
use koinec_runtime::{Call, Function, Outcome, Payload, Returned, Userdata, Value};
use koinec_runtime::{heap, host, native};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::Deref;

/// A function or `Fn` closure that scripts can call. It takes up to eight arguments that can be
/// deserialized, whose types must be written out, and gives a [`Reply`].
///
/// A missing argument is nil, which suits an `Option`, and a spare one is ignored. A panic becomes
/// an error in the script. `Marker` is always inferred.
#[diagnostic::on_unimplemented(
    note = "a callback takes owned values that can be deserialized, such as String and not &str",
    note = "it gives a value that can be serialized, or a Result of one"
)]
pub trait Callback<Marker> {
    #[doc(hidden)]
    fn answer(&self, call: &Invocation) -> Result<Returned>;
}

/// Like [`Callback`], for `FnMut`. A call to it while it is running is an error.
pub trait CallbackMut<Marker> {
    #[doc(hidden)]
    fn answer_mut(&mut self, call: &Invocation) -> Result<Returned>;
}

/// What a [`Callback`] gives: a value that can be serialized, or a `Result` of one.
///
/// An `Err` becomes an error in the script. It may hold a string, any `std::error::Error`, or a box
/// of one such as `anyhow::Error`. If it is an error that can also be serialized, Rust cannot infer
/// `Marker`: use `.map_err(Error::new)`.
pub trait Reply<Marker> {
    #[doc(hidden)]
    fn reply(self, peer: Peer) -> Result<Returned>;
}

/// The markers of the kinds of [`Reply`].
pub struct Plain;
pub struct Fallible;
pub struct Boxed;

impl<T: Serialize> Reply<Plain> for T {
    #[inline]
    fn reply(self, peer: Peer) -> Result<Returned> {
        // Dropping it may call a script too.
        heap::holding(move || {
            let written = peer.write_reply(&self);
            drop(self);
            written
        })?
        .into_returned()
    }
}

impl<T: Serialize, E: std::error::Error + Send + Sync + 'static> Reply<Fallible>
    for std::result::Result<T, E>
{
    #[inline]
    fn reply(self, peer: Peer) -> Result<Returned> {
        Reply::<Plain>::reply(self.map_err(Error::new)?, peer)
    }
}

impl<T: Serialize, E> Reply<Boxed> for std::result::Result<T, E>
where
    E: Deref<Target = dyn std::error::Error + Send + Sync> + Into<Cause>,
{
    fn reply(self, peer: Peer) -> Result<Returned> {
        Reply::<Plain>::reply(self.map_err(Error::new)?, peer)
    }
}

impl<T: Serialize> Reply<(Boxed,)> for std::result::Result<T, Box<dyn std::error::Error>> {
    fn reply(self, peer: Peer) -> Result<Returned> {
        Reply::<Plain>::reply(self.map_err(Error::plain)?, peer)
    }
}

/// A script's call, as a callback sees it. The arguments stay alive until it returns.
pub struct Invocation<'a> {
    pub(crate) peer: Peer,
    pub(crate) arguments: &'a [Value],
}

impl Invocation<'_> {
    #[inline]
    pub(crate) fn argument<T: DeserializeOwned>(&self, index: usize) -> Result<T> {
        let rest = self.arguments.get(index..).unwrap_or_default();
        heap::holding(|| self.peer.read_argument(rest))
            .map_err(|error| bad_argument(error, index).into_mismatch())
    }
}

/// Uses a macro for each number of parameters, with the type and the index of each.
macro_rules! for_each_arity {
    ($implement:ident) => {
        $implement!();
        $implement!(A 0);
        $implement!(A 0 B 1);
        $implement!(A 0 B 1 C 2);
        $implement!(A 0 B 1 C 2 D 3);
        $implement!(A 0 B 1 C 2 D 3 E 4);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);
    };
}
pub(crate) use for_each_arity;

macro_rules! callbacks {
    ($($name:ident $index:tt)*) => {
        impl<Closure, R: Reply<Kind>, Kind, $($name: DeserializeOwned),*>
            Callback<(Kind, fn($($name),*) -> R)> for Closure
        where
            Closure: Fn($($name),*) -> R,
        {
            #[inline]
            fn answer(&self, call: &Invocation) -> Result<Returned> {
                self($(call.argument($index)?),*).reply(call.peer)
            }
        }

        impl<Closure, R: Reply<Kind>, Kind, $($name: DeserializeOwned),*>
            CallbackMut<(Kind, fn($($name),*) -> R)> for Closure
        where
            Closure: FnMut($($name),*) -> R,
        {
            #[inline]
            fn answer_mut(&mut self, call: &Invocation) -> Result<Returned> {
                self($(call.argument($index)?),*).reply(call.peer)
            }
        }
    };
}

for_each_arity!(callbacks);

type Body = dyn Fn(&Invocation) -> Result<Returned>;

struct Closure(Option<Box<Body>>);

impl Payload for Closure {}

impl Drop for Closure {
    fn drop(&mut self) {
        thread::bury(Box::new(self.0.take()));
    }
}

/// The function is not rooted.
pub(crate) fn new_function(body: impl Fn(&Invocation) -> Result<Returned> + 'static) -> Function {
    function_of(Box::new(body))
}

fn function_of(body: Box<Body>) -> Function {
    let size = size_of::<Closure>() + size_of_val(&*body);
    let closure = Userdata::new(Closure(Some(body)));
    closure.set_weight(size);
    native!("?", run_closure, captures[closure.value()])
}

fn run_closure(call: &Call) -> Outcome {
    let closure = call.callee.capture(0).known_userdata().payload::<Closure>();
    let body = closure.and_then(|closure| closure.0.as_deref());
    call_out(call, |invocation| body.map_or(Ok(Returned::NOTHING), |body| body(invocation)))
}

/// Runs the host's code for a native. Whatever goes wrong becomes an error in the script.
#[inline]
pub(crate) fn call_out(call: &Call, body: impl FnOnce(&Invocation) -> Result<Returned>) -> Outcome {
    let answer = host::call_out(call.cx, || {
        thread::drop_dead();
        body(&Invocation { peer: Peer(Realm::running(call.cx)), arguments: call.args })
    });
    let answer = answer.unwrap_or_else(|panic| {
        let error = Error::from_panic(&*panic);
        thread::bury(panic);
        Err(error)
    });
    answer.map_err(|error| error.throw(call.cx))
}
