//! What a host type offers to scripts.

use super::class::Class;
use super::method::{Member, erase, in_use};
use super::{HostType, Method, Object};
use crate::Reply;
use crate::callback::Plain;
use koinec_runtime::{Returned, heap};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Display;
use std::marker::PhantomData;

/// Something that a script can do to an object, besides using its fields and methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// `a / b`
    Div,
    /// `a % b`
    Rem,
    /// `a ^ b` in Lua, `a ** b` in the other dialects.
    Pow,
    /// `-a`
    Neg,
    /// `a == b`, and so `a != b`. Lua asks only when both are objects.
    Eq,
    /// `a < b`, and so `b > a`.
    Less,
    /// `a <= b`, and so `b >= a`.
    LessOrEqual,
    /// `a .. b` in Lua.
    Concat,
    /// `#a` in Lua and aardio.
    Length,
    /// `a(...)`
    Call,
    /// `a[key]`, for a key that names no field or method.
    Index,
    /// `a[key] = value`, for a key that names no field.
    SetIndex,
    /// The text of the object, as `print` shows it.
    ToString,
}

/// The members of a [`HostType`]. A script that asks for any other gets an error.
pub struct Members<T> {
    pub(super) class: Class,
    pub(super) methods: Vec<(&'static str, Member)>,
    owner: PhantomData<fn(T)>,
}

impl<T: HostType> Members<T> {
    pub(super) fn new() -> Self {
        Members { class: Class::named(T::NAME), methods: Vec::new(), owner: PhantomData }
    }

    /// A field that scripts read and write, as copies. Either borrows the object mutably.
    pub fn field<F: Serialize + DeserializeOwned + 'static>(
        &mut self,
        name: &'static str,
        place: fn(&mut T) -> &mut F,
    ) -> &mut Self {
        let get = erase::<T>(move |object, call| {
            let mut object = object.try_borrow_mut().map_err(|_| in_use::<T>())?;
            heap::holding(|| call.peer.write(place(&mut object))).map(Returned::one)
        });
        let set = erase::<T>(move |object, call| {
            let value = call.argument(0)?;
            *place(&mut *object.try_borrow_mut().map_err(|_| in_use::<T>())?) = value;
            Reply::<Plain>::reply((), call.peer)
        });
        self.class.getters.push((name, get));
        self.class.setters.push((name, set));
        self
    }

    /// What reading `object.name` does.
    pub fn getter<M>(&mut self, name: &'static str, get: impl Method<T, M> + 'static) -> &mut Self {
        self.class.getters.push((name, member(get)));
        self
    }

    /// What `object.name = value` does.
    pub fn setter<M>(&mut self, name: &'static str, set: impl Method<T, M> + 'static) -> &mut Self {
        self.class.setters.push((name, member(set)));
        self
    }

    /// `object:name(...)` in Lua, and `object.name(...)` in the other dialects.
    pub fn method<M>(
        &mut self,
        name: &'static str,
        body: impl Method<T, M> + 'static,
    ) -> &mut Self {
        self.methods.push((name, member(body)));
        self
    }

    /// An operator with the object on its left. Of several for one operator, the first runs whose
    /// parameters fit the operands.
    pub fn operator<M>(
        &mut self,
        operator: Operator,
        body: impl Method<T, M> + 'static,
    ) -> &mut Self {
        self.class.operators.push((operator, member(body)));
        self
    }

    /// An operator with the object on its right, as in `2 * vector`. `body` still takes the object
    /// first.
    pub fn reflected_operator<M>(
        &mut self,
        operator: Operator,
        body: impl Method<T, M> + 'static,
    ) -> &mut Self {
        self.class.reflected_operators.push((operator, member(body)));
        self
    }

    /// `==` and `!=` between two objects, as in Rust.
    pub fn equality(&mut self) -> &mut Self
    where
        T: PartialEq,
    {
        self.operator(Operator::Eq, |left: &T, right: Object<T>| *left == *right.borrow())
    }

    /// All six comparisons between two objects, as in Rust.
    pub fn ordering(&mut self) -> &mut Self
    where
        T: PartialOrd,
    {
        self.equality()
            .operator(Operator::Less, |left: &T, right: Object<T>| *left < *right.borrow())
            .operator(Operator::LessOrEqual, |left: &T, right: Object<T>| *left <= *right.borrow())
    }

    /// [`Operator::ToString`], as in Rust.
    pub fn display(&mut self) -> &mut Self
    where
        T: Display,
    {
        self.operator(Operator::ToString, |object: &T| object.to_string())
    }
}

fn member<T: HostType, M>(method: impl Method<T, M> + 'static) -> Member {
    erase(move |object, call| method.answer(object, call))
}
