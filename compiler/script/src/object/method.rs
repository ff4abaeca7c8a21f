//! Closures that take an object first.

use super::{HostType, Instance};
use crate::callback::{Invocation, for_each_arity};
use crate::convert::describe;
use crate::{Error, Reply, Result};
use koinec_runtime::{Returned, Value};
use serde::de::DeserializeOwned;
use std::cell::RefCell;

/// Like a [`Callback`](crate::Callback), with `&T` or `&mut T` before its other parameters.
#[diagnostic::on_unimplemented(
    note = "a method takes &{T} or &mut {T}, written out, and then owned values that can be deserialized",
    note = "it gives an owned value that can be serialized, such as an Object, or a Result of one"
)]
pub trait Method<T, Marker> {
    #[doc(hidden)]
    fn answer(&self, object: &RefCell<T>, call: &Invocation) -> Result<Returned>;
}

pub struct Shared;
pub struct Exclusive;

macro_rules! methods {
    (@ $access:ident $borrow:ident [$($mutable:tt)?] $($name:ident $index:tt)*) => {
        impl<Closure, T: HostType, R: Reply<Kind>, Kind, $($name: DeserializeOwned),*>
            Method<T, ($access, Kind, fn($($name),*) -> R)> for Closure
        where
            Closure: Fn(&$($mutable)? T, $($name),*) -> R,
        {
            #[inline]
            fn answer(&self, object: &RefCell<T>, call: &Invocation) -> Result<Returned> {
                let _arguments = ($(call.argument::<$name>($index)?,)*);
                let $($mutable)? borrowed = object.$borrow().map_err(|_| in_use::<T>())?;
                let reply = self(&$($mutable)? borrowed, $(_arguments.$index),*);
                drop(borrowed);
                reply.reply(call.peer)
            }
        }
    };
    ($($parameters:tt)*) => {
        methods!(@ Shared try_borrow [] $($parameters)*);
        methods!(@ Exclusive try_borrow_mut [mut] $($parameters)*);
    };
}

for_each_arity!(methods);

pub(super) fn in_use<T: HostType>() -> Error {
    Error::plain(format_args!("this {} is already borrowed", T::NAME))
}

/// A member with its types erased. It takes the object, and a call with the other arguments.
pub(super) type Member = Box<dyn Fn(Value, &Invocation) -> Result<Returned>>;

pub(super) fn erase<T: HostType>(
    body: impl Fn(&RefCell<T>, &Invocation) -> Result<Returned> + 'static,
) -> Member {
    Box::new(move |object, call| match Instance::contents(object) {
        Some(contents) => body(contents, call),
        None => Err(Error::plain(format_args!(
            "a method of {} was called on {}",
            T::NAME,
            describe(object)
        ))),
    })
}
