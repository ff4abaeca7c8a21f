//! Unchecked registers and instruction pointers, for an interpreter.
//!
//! They are sound for code that names only registers, constants and instructions that exist, and
//! reads no register before writing it. Registers lie on the machine stack, so they move and die
//! with their coroutine.
#![allow(unsafe_code)]

use crate::{Cx, Payload, Userdata, Value};
use std::cell::Cell;
use std::hint::select_unpredictable;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

const VALUE_SIZE: u32 = size_of::<Value>() as u32;

/// The offset of a register in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(u32);

/// The offset of a register, or one more than that of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Input(u32);

impl Register {
    #[inline(always)]
    pub const fn new(index: usize) -> Register {
        Register(index as u32 * VALUE_SIZE)
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        (self.0 / VALUE_SIZE) as usize
    }

    #[inline(always)]
    pub const fn plus(self, count: usize) -> Register {
        Register(self.0 + Register::new(count).0)
    }
}

impl Input {
    pub const fn constant(index: usize) -> Input {
        Input(index as u32 * VALUE_SIZE + 1)
    }
}

impl From<Register> for Input {
    fn from(register: Register) -> Input {
        Input(register.0)
    }
}

/// The most values that [`with_room`] keeps on the stack. Room for more starts as nils.
pub const MAX_STACK_ROOM: usize = 2048;

/// Memory for values, valid inside [`with_room`].
#[derive(Clone, Copy)]
pub struct Room(*mut Value);

/// Room on the heap. It is the collector's, as a coroutine may be dropped without unwinding.
struct Spill(Box<[Cell<Value>]>);

impl Payload for Spill {}

/// Runs `body` with room for `count` values: at most `SIZE`, unless that is [`MAX_STACK_ROOM`].
#[inline(always)]
pub fn with_room<const SIZE: usize, R>(
    cx: Cx,
    count: usize,
    body: impl FnOnce(Cx, Room) -> R,
) -> R {
    let mut values = MaybeUninit::<[Value; SIZE]>::uninit();
    if SIZE < MAX_STACK_ROOM || count <= SIZE {
        return body(cx, Room(values.as_mut_ptr().cast()));
    }
    let spill = Userdata::new(Spill(vec![Cell::new(Value::NIL); count].into()));
    spill.set_weight(count * size_of::<Value>());
    let first = spill.payload::<Spill>().expect("it was just made").0.as_ptr();
    cx.rooting(&[spill.value()], |cx| body(cx, Room(first.cast_mut().cast())))
}

impl Room {
    #[inline(always)]
    pub fn at(self, register: Register) -> Room {
        Room(self.0.wrapping_byte_add(register.0 as usize))
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        // SAFETY: callers read only what they have room for and have written.
        unsafe { self.0.add(index).read() }
    }

    #[inline(always)]
    pub fn set(self, index: usize, value: Value) {
        // SAFETY: callers write only what they have room for.
        unsafe { self.0.add(index).write(Value::from_parts(value.tag(), value.bits())) }
    }

    /// The first `count` values, for as long as none of them is written again.
    #[inline(always)]
    pub fn values(self, count: usize) -> &'static [Value] {
        // SAFETY: callers view only what they have room for and have written.
        unsafe { &*self.roots(count) }
    }

    /// The first `count` values, written or not, for a frame.
    #[inline(always)]
    pub fn roots(self, count: usize) -> *const [Value] {
        std::ptr::slice_from_raw_parts(self.0, count)
    }
}

/// The registers and constants of a running function.
#[derive(Clone, Copy)]
pub struct Registers {
    room: Room,
    /// One byte before the first constant.
    constants: *mut Value,
}

impl Registers {
    #[inline(always)]
    pub fn new(room: Room, constants: &'static [Value]) -> Registers {
        Registers { room, constants: constants.as_ptr().wrapping_byte_sub(1).cast_mut() }
    }

    #[inline(always)]
    pub fn at(self, register: Register) -> Room {
        self.room.at(register)
    }

    #[inline(always)]
    pub fn get(self, register: Register) -> Value {
        self.at(register).get(0)
    }

    #[inline(always)]
    pub fn set(self, register: Register, value: Value) {
        self.at(register).set(0, value);
    }

    #[inline(always)]
    pub fn read(self, input: Input) -> Value {
        let base = select_unpredictable(input.0 & 1 == 0, self.room.0, self.constants);
        Room(base.wrapping_byte_add(input.0 as usize)).get(0)
    }
}

/// Points at the next instruction to run.
pub struct InstructionPointer<T>(NonNull<T>);

impl<T> Clone for InstructionPointer<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for InstructionPointer<T> {}

impl<T> InstructionPointer<T> {
    #[inline(always)]
    pub fn new(instructions: &'static [T]) -> Self {
        InstructionPointer(NonNull::from_ref(instructions).cast())
    }

    #[inline(always)]
    pub fn fetch(&mut self) -> &'static T {
        // SAFETY: the last instruction never goes on to the next, and every jump lands on one.
        unsafe {
            let instruction = self.0.as_ref();
            self.0 = self.0.add(1);
            instruction
        }
    }

    #[inline(always)]
    pub fn jump(&mut self, bytes: i32) {
        // SAFETY: every jump lands on an instruction.
        self.0 = unsafe { self.0.byte_offset(bytes as isize) };
    }

    /// How many of `instructions`, which it was made from, lie before it.
    #[inline(always)]
    pub fn index_in(self, instructions: &'static [T]) -> usize {
        // SAFETY: it points into them, or just past them.
        unsafe { self.0.offset_from_unsigned(Self::new(instructions).0) }
    }
}
