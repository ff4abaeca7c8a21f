//! Letting a script use a borrowed value. The script may keep what it is given for ever, so it gets
//! a slot, which is emptied when the borrow ends.
#![allow(unsafe_code)]

use crate::program::Answer;
use crate::story::Host;
use crate::{Error, Result};
use std::cell::Cell;
use std::mem::transmute;
use std::ptr::NonNull;
use std::rc::Rc;

enum State<T: ?Sized> {
    Ready(NonNull<T>),
    InUse,
    Ended,
}

pub struct Slot<T: ?Sized>(Cell<State<T>>);

/// Ends the loans of one evaluation when it is dropped. It is only ever a local variable of a
/// function whose arguments are what is lent.
#[derive(Default)]
pub struct Loans(Option<Box<Open>>);

/// Most evaluations lend nothing, and this keeps their cost to one test.
#[derive(Default)]
struct Open(Vec<Rc<dyn Loan>>);

trait Loan {
    fn end(&self);
}

impl<T: ?Sized> Loan for Slot<T> {
    fn end(&self) {
        self.0.set(State::Ended);
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        self.0.iter().for_each(|loan| loan.end());
    }
}

impl Slot<dyn Answer> {
    pub fn of_closure(closure: &mut (dyn Answer + '_), loans: &mut Loans) -> Rc<Self> {
        // SAFETY: only the lifetime changes, and `loans` empties the slot within it.
        let closure =
            unsafe { transmute::<NonNull<dyn Answer + '_>, NonNull<dyn Answer>>(closure.into()) };
        Slot::lend(closure, loans)
    }
}

impl Slot<dyn Host> {
    pub fn of_host(host: &mut (dyn Host + '_), loans: &mut Loans) -> Rc<Self> {
        Slot::lend(Self::without_lifetime(host), loans)
    }

    /// Lends `host` in place of the one that is in use, while `body` runs.
    pub fn lend_again<R>(&self, host: &mut (dyn Host + '_), body: impl FnOnce() -> R) -> R {
        let _restore = Restore(self, self.0.replace(State::Ready(Self::without_lifetime(host))));
        body()
    }

    fn without_lifetime(host: &mut (dyn Host + '_)) -> NonNull<dyn Host> {
        // SAFETY: only the lifetime changes, and both callers empty the slot within it.
        unsafe { transmute::<NonNull<dyn Host + '_>, NonNull<dyn Host>>(host.into()) }
    }
}

impl<T: ?Sized + 'static> Slot<T> {
    fn lend(value: NonNull<T>, loans: &mut Loans) -> Rc<Self> {
        let slot = Rc::new(Slot(Cell::new(State::Ready(value))));
        loans.0.get_or_insert_default().0.push(slot.clone());
        slot
    }

    pub fn with<R>(&self, body: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let restore = Restore(self, self.0.replace(State::InUse));
        match restore.1 {
            // SAFETY: it is out of the slot, so this is its only use. A callback cannot be
            // suspended, so the use ends before the evaluation or `lend_again` around it.
            State::Ready(mut value) => body(unsafe { value.as_mut() }),
            State::InUse => Err(Error::already_running()),
            State::Ended => Err(Error::new(
                "this Rust function was lent with &mut, and the evaluation that borrowed it is over",
            )),
        }
    }
}

/// Puts a state back, even if there is a panic.
struct Restore<'a, T: ?Sized>(&'a Slot<T>, State<T>);

impl<T: ?Sized> Drop for Restore<'_, T> {
    fn drop(&mut self) {
        self.0.0.set(std::mem::replace(&mut self.1, State::Ended));
    }
}
