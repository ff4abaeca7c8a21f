//! A compiled script, and the arguments of its evaluation.

use crate::call::invoke;
use crate::callback::{self, Callback, CallbackMut, Invocation};
use crate::convert::Peer;
use crate::loan::{Loans, Slot};
use crate::{Error, Result, thread};
use koinec_runtime::image::{Image, Role};
use koinec_runtime::realm::{Guest, Realm};
use koinec_runtime::{Cx, Returned, Value, call, heap, state};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::marker::PhantomData;

pub struct Program {
    pub image: Image,
    pub guest: Guest,
    /// Its main chunk sets up a linked library, and gives the function that runs the script.
    pub is_linked: bool,
    /// This thread's realm for it.
    pub realm: fn() -> &'static Realm,
    pub admit: fn(&'static Guest),
    /// Fills the globals of the current realm.
    pub open_library: fn(Image),
}

impl Program {
    /// Stands in for a script with errors, so that rustc reports only those.
    pub const FAILED: Program = Program {
        image: &[],
        guest: Guest { sources: &[], has_integers: true, has_rust_types: false },
        is_linked: false,
        realm: Realm::first,
        admit: |_| {},
        open_library: |_| {},
    };

    #[inline]
    pub fn evaluate<R: DeserializeOwned, const COUNT: usize>(
        &'static self,
        arguments: [(&str, &mut dyn Argument); COUNT],
    ) -> Result<R> {
        let mut loans = Loans::default();
        thread::enter(|cx| {
            let peer = Peer((self.realm)());
            if peer.0.main.get().is_nil() {
                self.prepare(cx, peer.0)?;
            }
            heap::poll(cx);
            let mut values = [Value::NIL; COUNT];
            heap::holding(|| {
                values.iter_mut().zip(arguments).try_for_each(|(value, (name, argument))| {
                    let given = argument.give(peer, &mut loans);
                    *value =
                        given.map_err(|error| error.about(format_args!("argument '{name}'")))?;
                    Ok::<_, Error>(())
                })
            })?;
            invoke(cx, peer, peer.0.main.get(), &values)
        })
    }

    #[cold]
    fn prepare(&'static self, cx: Cx, realm: &'static Realm) -> Result<()> {
        (self.admit)(&self.guest);
        realm.make_current();
        (self.open_library)(self.image);
        let chunk = self.image.iter().find(|chunk| matches!(chunk.role, Role::Main));
        let chunk = chunk.ok_or_else(|| Error::new("the program has no main chunk"))?;
        let mut main = chunk.instantiate(state::globals().value()).value();
        if self.is_linked {
            main = call::call_one(cx, main, &[]).map_err(|thrown| Error::caught(cx, thrown))?;
        }
        realm.main.set(main);
        Ok(())
    }
}

/// What `script_argument` makes of an argument. Four traits have a method of that name, and Rust
/// tries those that take the argument itself before the one that borrows it.
pub trait Argument {
    /// `loans` must end before the argument does.
    fn give(&mut self, peer: Peer, loans: &mut Loans) -> Result<Value>;
}

pub struct Data<'a, T: ?Sized>(pub &'a T);

pub trait PassData: Serialize {
    #[inline]
    fn script_argument(&self) -> Data<'_, Self> {
        Data(self)
    }
}

impl<T: Serialize + ?Sized> PassData for T {}

impl<T: Serialize + ?Sized> Argument for Data<'_, T> {
    #[inline]
    fn give(&mut self, peer: Peer, _: &mut Loans) -> Result<Value> {
        peer.write(self.0)
    }
}

pub struct Kept<F, Marker>(Option<F>, PhantomData<Marker>);

pub trait KeepClosure<Marker>: Sized {
    fn script_argument(self) -> Kept<Self, Marker> {
        Kept(Some(self), PhantomData)
    }
}

impl<F: Callback<Marker> + 'static, Marker> KeepClosure<Marker> for F {}

impl<F: Callback<Marker> + 'static, Marker> Argument for Kept<F, Marker> {
    fn give(&mut self, _: Peer, _: &mut Loans) -> Result<Value> {
        let function = |closure: F| callback::new_function(move |call| closure.answer(call));
        Ok(self.0.take().map(function).into())
    }
}

pub struct Lent<'a, F, Marker>(&'a mut F, PhantomData<Marker>);

pub trait LendClosure<Marker>: Sized {
    type Lent;
    fn script_argument(self) -> Self::Lent;
}

impl<'a, F: CallbackMut<Marker>, Marker> LendClosure<Marker> for &'a mut F {
    type Lent = Lent<'a, F, Marker>;

    fn script_argument(self) -> Self::Lent {
        Lent(self, PhantomData)
    }
}

/// A lent closure, without its type.
pub trait Answer {
    fn answer(&mut self, call: &Invocation) -> Result<Returned>;
}

impl<F: CallbackMut<Marker>, Marker> Answer for Lent<'_, F, Marker> {
    fn answer(&mut self, call: &Invocation) -> Result<Returned> {
        self.0.answer_mut(call)
    }
}

impl<F: CallbackMut<Marker>, Marker> Argument for Lent<'_, F, Marker> {
    fn give(&mut self, _: Peer, loans: &mut Loans) -> Result<Value> {
        let slot = Slot::of_closure(self, loans);
        Ok(callback::new_function(move |call| slot.with(|closure| closure.answer(call))).value())
    }
}
