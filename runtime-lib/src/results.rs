//! How functions return any number of values.
//!
//! One value comes back in registers. Several wait in a per-thread buffer while a marker with their
//! count comes back instead. A tail call that is too deep to make at once comes back the same way,
//! as the function followed by its arguments, for the nearest real caller to make.
#![allow(unsafe_code)]

use crate::thread::per_thread;
use crate::{Cx, Tag, Thrown, Value, stack};
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

pub type Outcome = Result<Returned, Thrown>;

/// The results of a call.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Returned(Value);

/// Lists longer than this are refused, as a stack of that size would be.
pub const MAX_VALUES: usize = 1_000_000;

const SHORT: usize = 8;

struct Buffer {
    short: Cell<[Value; SHORT]>,
    /// Used instead for more than `SHORT` values.
    long: Cell<Vec<Value>>,
}

per_thread!(fn buffer() -> Buffer = Buffer { short: Cell::new([Value::NIL; SHORT]), long: Cell::new(Vec::new()) });

/// Copies value by value: a wide load of what was just stored in two parts would stall.
///
/// # Safety
/// `target` has room for the values. If it overlaps them, it starts no later.
#[inline(always)]
pub(crate) unsafe fn copy_values(values: &[Value], target: *mut Value) {
    let mut index = 0;
    while index < values.len() {
        let value = values[index];
        // SAFETY: the caller promises the room.
        unsafe { target.add(index).write(Value::from_parts(value.tag(), value.bits())) };
        index += 1;
    }
}

impl Returned {
    pub const NOTHING: Returned = Returned(Value::from_parts(Tag::Nothing, 0));

    #[inline(always)]
    pub const fn one(value: Value) -> Returned {
        Returned(value)
    }

    /// `values` must not be a view of other results.
    #[inline(always)]
    pub fn many(values: &[Value]) -> Returned {
        match values {
            [] => Returned::NOTHING,
            [value] => Returned(*value),
            _ => Self::buffered(Tag::Many, values, &[]),
        }
    }

    /// `first`, then `second`. Neither may be a view of other results.
    #[inline]
    pub fn joined(first: &[Value], second: &[Value]) -> Returned {
        match (first, second) {
            ([], values) | (values, []) => Returned::many(values),
            _ => Self::buffered(Tag::Many, first, second),
        }
    }

    /// `value_at` must not make results of its own.
    #[inline(always)]
    pub fn from_fn(count: usize, mut value_at: impl FnMut(usize) -> Value) -> Returned {
        match count {
            0 => return Returned::NOTHING,
            1 => return Returned(value_at(0)),
            2..=SHORT => {
                let slots = buffer().short.as_array_of_cells();
                (0..count).for_each(|index| slots[index].set(value_at(index)));
            }
            _ => {
                let mut long = buffer().long.take();
                long.clear();
                long.extend((0..count).map(value_at));
                buffer().long.set(long);
            }
        }
        Returned(Value::from_parts(Tag::Many, count as u64))
    }

    pub(crate) fn tail_call(callee: Value, args: &[Value]) -> Returned {
        Self::buffered(Tag::TailCall, &[callee], args)
    }

    #[inline(always)]
    fn buffered(tag: Tag, first: &[Value], second: &[Value]) -> Returned {
        let count = first.len() + second.len();
        if count <= SHORT {
            let start = buffer().short.as_ptr().cast::<Value>();
            // SAFETY: both parts fit, and neither is a view of the buffer.
            unsafe {
                copy_values(first, start);
                copy_values(second, start.add(first.len()));
            }
        } else {
            Self::buffer_long(first, second);
        }
        Returned(Value::from_parts(tag, count as u64))
    }

    #[inline(never)]
    fn buffer_long(first: &[Value], second: &[Value]) {
        let mut long = buffer().long.take();
        long.clear();
        long.extend_from_slice(first);
        long.extend_from_slice(second);
        buffer().long.set(long);
    }

    /// The value, if there is exactly one.
    #[inline(always)]
    pub const fn single(self) -> Option<Value> {
        if (self.0.tag() as u8) < Tag::Nothing as u8 { Some(self.0) } else { None }
    }

    #[inline(always)]
    pub const fn is_tail_call(self) -> bool {
        self.0.has_tag(Tag::TailCall)
    }

    /// A view that is valid until the next results are made.
    #[inline(always)]
    pub fn values(&self) -> &[Value] {
        if self.single().is_some() {
            return std::slice::from_ref(&self.0);
        }
        let count = self.0.bits() as usize;
        // SAFETY: by the rule on results, the buffer still holds what this marker counts.
        unsafe {
            if count <= SHORT {
                std::slice::from_raw_parts(buffer().short.as_ptr().cast(), count)
            } else {
                &*buffer().long.as_ptr()
            }
        }
    }

    /// The value at `index`, or nil.
    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        match self.single() {
            Some(value) => {
                if index == 0 {
                    value
                } else {
                    Value::NIL
                }
            }
            None => self.values().get(index).copied().unwrap_or(Value::NIL),
        }
    }

    /// These results with `first` put before them.
    pub fn after(self, first: &[Value]) -> Returned {
        match self.single() {
            Some(value) => Returned::joined(first, &[value]),
            None => Returned::many(&ValueList::joined(first, self.values())),
        }
    }
}

impl<T: Into<Value>> From<T> for Returned {
    #[inline(always)]
    fn from(value: T) -> Returned {
        Returned(value.into())
    }
}

/// A copy of some values, on the stack if they are few. It roots nothing.
pub struct ValueList {
    len: usize,
    short: MaybeUninit<[Value; SHORT]>,
    long: Vec<Value>,
}

impl ValueList {
    #[inline(always)]
    pub fn new(values: &[Value]) -> ValueList {
        Self::joined(values, &[])
    }

    #[inline(always)]
    pub fn joined(first: &[Value], second: &[Value]) -> ValueList {
        let len = first.len() + second.len();
        let mut list = ValueList { len, short: MaybeUninit::uninit(), long: Vec::new() };
        if len <= SHORT {
            let start = list.short.as_mut_ptr().cast::<Value>();
            // SAFETY: both parts fit.
            unsafe {
                copy_values(first, start);
                copy_values(second, start.add(first.len()));
            }
        } else {
            list.long = [first, second].concat();
        }
        list
    }

    #[inline(always)]
    pub fn from_fn(len: usize, mut value_at: impl FnMut(usize) -> Value) -> ValueList {
        let mut list = ValueList { len, short: MaybeUninit::uninit(), long: Vec::new() };
        let mut start = list.short.as_mut_ptr().cast::<Value>();
        if len > SHORT {
            list.long = vec![Value::NIL; len];
            start = list.long.as_mut_ptr();
        }
        for index in 0..len {
            // SAFETY: whichever part is in use has room for `len` values.
            unsafe { start.add(index).write(value_at(index)) };
        }
        list
    }

    /// Runs a call that has these as its arguments. They count as stack even if they are not on it.
    #[inline(always)]
    pub fn pass(&self, cx: Cx, call: impl FnOnce(&[Value]) -> Outcome) -> Outcome {
        if self.len <= SHORT {
            return call(self);
        }
        stack::charging(cx, size_of_val::<[Value]>(self), || call(self))
    }
}

impl Deref for ValueList {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        if self.len > SHORT {
            return &self.long;
        }
        // SAFETY: the first `len` were written.
        unsafe { std::slice::from_raw_parts(self.short.as_ptr().cast(), self.len) }
    }
}

impl DerefMut for ValueList {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        if self.len > SHORT {
            return &mut self.long;
        }
        // SAFETY: the first `len` were written.
        unsafe { std::slice::from_raw_parts_mut(self.short.as_mut_ptr().cast(), self.len) }
    }
}

pub(crate) fn free_buffer() {
    buffer().long.take();
}
