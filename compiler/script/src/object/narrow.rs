//! `i8`, `u8`, `i16` and `u16` as types of their own, which is what they are in Rhai.

use super::{HostType, Instance, Members, Object, Operator};
use crate::Error;
use koinec_runtime::Value;
use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;

pub trait Integer: Copy + PartialOrd + Display + Into<i64> + TryFrom<i64> + 'static {
    const NAME: &str;
}

#[derive(PartialEq, PartialOrd)]
struct Narrow<T>(T);

pub fn new<T: Integer>(integer: T) -> Value {
    Instance::wrap(Rc::new(RefCell::new(Narrow(integer))))
}

macro_rules! integers {
    ($($ty:ident)*) => {
        $(impl Integer for $ty {
            const NAME: &str = stringify!($ty);
        })*

        pub fn value_of(value: Value) -> Option<i64> {
            None$(.or_else(|| Some(Instance::contents::<Narrow<$ty>>(value)?.borrow().0.into())))*
        }
    };
}

integers!(i8 u8 i16 u16);

impl<T: Integer> HostType for Narrow<T> {
    const NAME: &str = T::NAME;

    fn describe(members: &mut Members<Self>) {
        type Checked = fn(i64, i64) -> Option<i64>;
        const ARITHMETIC: [(Operator, &str, Checked); 5] = [
            (Operator::Add, "+", i64::checked_add),
            (Operator::Sub, "-", i64::checked_sub),
            (Operator::Mul, "*", i64::checked_mul),
            (Operator::Div, "/", i64::checked_div),
            (Operator::Rem, "%", i64::checked_rem),
        ];
        for (operator, sign, apply) in ARITHMETIC {
            members.operator(operator, move |&Narrow(left): &Self, right: Object<Self>| {
                let right = right.borrow().0;
                let result = apply(left.into(), right.into()).and_then(|wide| wide.try_into().ok());
                result.map(|result: T| Object::new(Narrow(result))).ok_or_else(|| {
                    Error::plain(format_args!("{left} {sign} {right} does not fit {}", T::NAME))
                })
            });
        }
        members.class.is_numeric = true;
        members
            .ordering()
            .operator(Operator::ToString, |narrow: &Self| narrow.0.to_string())
            .method("to_int", |narrow: &Self| Into::<i64>::into(narrow.0))
            .method("to_float", |narrow: &Self| narrow.0.into() as f64);
    }
}
