//! Rust values that scripts share. Each is userdata, whose metatable leads to its type's members.

mod class;
mod members;
mod method;
pub(crate) mod narrow;

pub(crate) use class::forget_classes;
pub use members::{Members, Operator};
pub use method::Method;

use crate::convert::Peer;
use crate::handle::Handle;
use crate::thread;
use class::Class;
use koinec_runtime::{Payload, Userdata, Value};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::any::Any;
use std::cell::{Ref, RefCell, RefMut};
use std::fmt;
use std::rc::Rc;

/// A Rust type with fields, methods and operators for scripts. They get it as an [`Object`].
///
/// ```
/// # use koinec_script::{HostType, Members, Object, Operator, script};
/// #[derive(PartialEq)]
/// struct Purse { coins: i64 }
///
/// impl HostType for Purse {
///     const NAME: &str = "Purse";
///
///     fn describe(members: &mut Members<Self>) {
///         members
///             .field("coins", |purse| &mut purse.coins)
///             .method("spend", |purse: &mut Purse, price: i64| purse.coins -= price)
///             .operator(Operator::Mul, |purse: &Purse, times: i64| {
///                 Object::new(Purse { coins: purse.coins * times })
///             })
///             .equality();
///     }
/// }
///
/// let purse = Object::new(Purse { coins: 10 });
/// let doubled: Object<Purse> = script!(<lua> "purse:spend(3); return purse * 2", purse)?;
/// assert_eq!((purse.borrow().coins, doubled.borrow().coins), (7, 14));
/// # Ok::<(), koinec_script::Error>(())
/// ```
pub trait HostType: Sized + 'static {
    /// What scripts and messages call the type.
    const NAME: &'static str;

    /// Lists what scripts may use. It runs once on each thread.
    fn describe(members: &mut Members<Self>);
}

/// A value of a [`HostType`] that Rust and scripts share, as through `Rc<RefCell<T>>`. A clone is
/// the same object.
///
/// A script that uses it against the rules of borrowing gets an error. It is dropped some time
/// after the last handle and the last script let go of it, or when its thread ends.
pub struct Object<T> {
    handle: Handle,
    value: Rc<RefCell<T>>,
}

impl<T: HostType> Object<T> {
    /// # Panics
    /// On a thread whose scripts have been dropped because it is ending.
    pub fn new(value: T) -> Object<T> {
        let value = Rc::new(RefCell::new(value));
        let handle = thread::allocate(|| Handle::new(Instance::wrap(value.clone()), Peer::rust()));
        Object { handle, value }
    }

    /// # Panics
    /// While it is borrowed mutably, as it is by a running method that takes `&mut T`.
    #[track_caller]
    pub fn borrow(&self) -> Ref<'_, T> {
        self.value.borrow()
    }

    /// # Panics
    /// While it is borrowed, as it is by a running method.
    #[track_caller]
    pub fn borrow_mut(&self) -> RefMut<'_, T> {
        self.value.borrow_mut()
    }
}

impl<T> Clone for Object<T> {
    fn clone(&self) -> Self {
        Object { handle: self.handle.clone(), value: self.value.clone() }
    }
}

impl<T: fmt::Debug> fmt::Debug for Object<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Object").field(&self.value).finish()
    }
}

impl<T> Serialize for Object<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.handle.serialize(serializer)
    }
}

impl<'de, T: HostType> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Handle::read(deserializer, T::NAME, |handle| {
            let value = Instance::of(handle.value())?.value.clone().downcast().ok()?;
            Some(Object { handle, value })
        })
    }
}

struct Instance {
    /// A `RefCell` of the host's type.
    value: Rc<dyn Any>,
    class: Rc<Class>,
}

impl Instance {
    /// The collector must be held, and the result is not rooted.
    fn wrap<T: HostType>(value: Rc<RefCell<T>>) -> Value {
        let class = Class::of::<T>();
        let metatable = class.metatable();
        let object = Userdata::new(Instance { value, class });
        object.set_weight(size_of::<Instance>() + size_of::<T>());
        object.set_metatable(metatable);
        object.value()
    }

    /// The reference is valid only while the value is.
    #[inline]
    fn of(value: Value) -> Option<&'static Instance> {
        value.as_userdata()?.payload()
    }

    #[inline]
    fn contents<T: HostType>(value: Value) -> Option<&'static RefCell<T>> {
        Instance::of(value)?.value.downcast_ref()
    }
}

impl Payload for Instance {}

impl Drop for Instance {
    fn drop(&mut self) {
        thread::bury(Box::new((self.value.clone(), self.class.clone())));
    }
}

pub(crate) fn name_of(value: Value) -> Option<&'static str> {
    Instance::of(value).map(|instance| instance.class.name)
}
