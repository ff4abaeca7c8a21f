//! A function is its entry point, its static [`Code`], and the values that it captured.
//!
//! A captured variable that is never reassigned is copied into the closure. One that is shared
//! lives in a [`Variable`], which the closure captures instead.
#![allow(unsafe_code)]

use crate::{Cx, Outcome, Tag, Value, heap};
use std::cell::Cell;
use std::ptr::NonNull;

/// Takes the caller's frame. The callee roots what it needs of itself and its arguments.
pub type Entry = fn(Cx, Function, &[Value]) -> Outcome;

/// What all closures of one function share.
pub struct Code {
    pub entry: Entry,
    pub kind: CodeKind,
    pub intrinsic: Intrinsic,
    pub captures: u32,
    /// How many root slots its frame has.
    pub roots: u32,
    /// For each site, one bit per root slot that holds a live value there, in whole words.
    /// If empty, all slots are always live.
    pub live: &'static [u64],
    /// The line of each site.
    pub lines: &'static [u32],
    /// A line for each site, naming its operands: `position:kind:name`, separated by tabs.
    pub operand_names: &'static str,
    pub name: &'static str,
    pub source: &'static Source,
    /// The first and last line. A chunk starts at line 0.
    pub defined: (u32, u32),
    pub params: u32,
    pub variadic: bool,
    /// Separated by spaces. Given only if each of these captures is a [`Variable`] about which
    /// nothing was assumed, so that reflection may change it.
    pub capture_names: Option<&'static str>,
}

pub struct Source {
    /// What stands before the line number in messages.
    pub name: &'static str,
    pub origin: &'static [u8],
}

impl Source {
    /// Whether it is part of a dialect's linked library.
    pub fn is_library(&self) -> bool {
        self.origin == b"=library"
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CodeKind {
    /// Its frame is a [`Frame`](crate::Frame). All others have a [`SliceFrame`](crate::SliceFrame).
    Compiled,
    Interpreted,
    Native,
    /// Not a function: a frame that only holds roots.
    Roots,
}

/// Marks a library function whose common cases compiled code handles inline, as Lua's function of
/// the same name would.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intrinsic {
    None,
    Abs,
    Assert,
    Byte,
    Ceil,
    Char,
    Cos,
    Floor,
    GetMetatable,
    Insert,
    /// Starts a walk over the items of a table, and gives an `ItemStep`.
    Items,
    ItemStep,
    Max,
    Min,
    /// Gives the key and value after a given key.
    Next,
    /// Starts a walk over all of a table, and gives a `Next`.
    Pairs,
    RawEqual,
    RawGet,
    Remove,
    Select,
    SetMetatable,
    Sin,
    Sqrt,
    Substring,
    ToInteger,
    TruncatedRemainder,
    TypeName,
}

impl Code {
    pub const fn native(
        name: &'static str,
        entry: Entry,
        intrinsic: Intrinsic,
        captures: u32,
    ) -> Code {
        Code {
            entry,
            kind: CodeKind::Native,
            intrinsic,
            captures,
            roots: 0,
            live: &[],
            lines: &[],
            operand_names: "",
            name,
            source: &Source { name: "[C]", origin: b"=[C]" },
            defined: (0, 0),
            params: 0,
            variadic: true,
            capture_names: None,
        }
    }
}

#[repr(C)]
pub struct FunctionHead {
    entry: Entry,
    code: &'static Code,
}

impl FunctionHead {
    /// For a native that captures nothing. Those are always static, and nothing else is.
    pub const fn new(code: &'static Code) -> FunctionHead {
        FunctionHead { entry: code.entry, code }
    }

    pub const fn function(&'static self) -> Function {
        Function(NonNull::from_ref(self))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Function(pub(crate) NonNull<FunctionHead>);

impl Function {
    /// `captures` must be as many as the code says.
    #[inline(always)]
    pub fn new(code: &'static Code, captures: &[Value]) -> Function {
        debug_assert_eq!(captures.len(), code.captures as usize);
        let head = heap::allocate(Self::size_for(captures.len())).cast::<FunctionHead>();
        // SAFETY: the allocation has room for the head and the captures.
        unsafe {
            head.write(FunctionHead::new(code));
            crate::results::copy_values(captures, head.add(1).cast().as_ptr());
        }
        Function(head)
    }

    #[inline(always)]
    fn size_for(captures: usize) -> usize {
        size_of::<FunctionHead>() + captures * size_of::<Value>()
    }

    pub(crate) fn size(self) -> usize {
        Self::size_for(self.code().captures as usize)
    }

    #[inline(always)]
    fn head(self) -> &'static FunctionHead {
        // SAFETY: the rooting rule keeps the function alive while it is in use.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn code(self) -> &'static Code {
        self.head().code
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.into()
    }

    /// Calls it. The outcome may be a pending tail call, which [`crate::call`] can finish.
    #[inline(always)]
    pub fn enter(self, cx: Cx, args: &[Value]) -> Outcome {
        (self.head().entry)(cx, self, args)
    }

    pub(crate) fn is_static(self) -> bool {
        self.code().kind == CodeKind::Native && self.code().captures == 0
    }

    #[inline(always)]
    fn capture_slot(self, index: usize) -> &'static Cell<Value> {
        debug_assert!(index < self.code().captures as usize);
        // SAFETY: callers know from the function's code how many captures follow the head.
        unsafe { self.0.add(1).cast().add(index).as_ref() }
    }

    #[inline(always)]
    pub fn capture(self, index: usize) -> Value {
        self.capture_slot(index).get()
    }

    #[inline]
    pub fn set_capture(self, index: usize, value: Value) {
        self.capture_slot(index).set(value);
        // Closures have no write barrier, as this is rare.
        if value.is_reference() {
            heap::remember_child(value);
        }
    }
}

/// A value with the collector's flag in what would be its padding.
#[repr(C)]
pub struct VariableData {
    tag: Cell<Tag>,
    pub(crate) is_old: Cell<bool>,
    bits: Cell<u64>,
}

/// A variable that closures share.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variable(pub(crate) NonNull<VariableData>);

impl Variable {
    #[inline(always)]
    pub fn new(value: Value) -> Variable {
        let data = heap::allocate(size_of::<VariableData>()).cast::<VariableData>();
        let (tag, bits) = (Cell::new(value.tag()), Cell::new(value.bits()));
        // SAFETY: the allocation is of this size.
        unsafe { data.write(VariableData { tag, is_old: Cell::new(false), bits }) };
        Variable(data)
    }

    #[inline(always)]
    pub(crate) fn data(self) -> &'static VariableData {
        // SAFETY: the rooting rule keeps the variable alive while it is in use.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.into()
    }

    #[inline(always)]
    pub fn get(self) -> Value {
        Value::from_parts(self.data().tag.get(), self.data().bits.get())
    }

    #[inline(always)]
    pub fn set(self, value: Value) {
        let data = self.data();
        data.tag.set(value.tag());
        data.bits.set(value.bits());
        if value.is_reference() && data.is_old.get() {
            heap::remember(self.into(), &data.is_old);
        }
    }
}
