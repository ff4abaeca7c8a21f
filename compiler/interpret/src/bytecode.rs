//! The register bytecode.
//!
//! A frame is the function's registers, then an *outgoing* area in which lists of operands are laid
//! side by side. Instruction `n` is site `n + 1` of its [`Code`], whose roots are the registers that
//! are live *across* it: the runtime roots the operands that it still needs.
//!
//! Every call leaves all its results *open*, until the next call.

use koinec_ir::Rest;
use koinec_runtime::loaded::InterpretedCode;
use koinec_runtime::registers::{Input, Register};
use koinec_runtime::table::Template;
use koinec_runtime::table::cache::{FieldCache, GlobalCache};
use koinec_runtime::{Code, Str, Value};

pub type Routine = InterpretedCode<Body>;

pub struct Body {
    pub instructions: &'static [Instruction],
    pub constants: &'static [Value],
    /// What each [`List`] is a part of.
    pub inputs: &'static [Input],
    /// The start of the outgoing area.
    pub outgoing: Register,
    pub frame_size: usize,
}

#[derive(Clone, Copy)]
pub struct List {
    pub start: u32,
    pub len: u32,
}

/// A distance in bytes from the next instruction. While it is being assembled, a label's number.
pub type Jump = i32;

#[derive(Clone, Copy)]
pub struct Binary {
    pub to: Register,
    pub left: Register,
    pub right: Input,
}

#[derive(Clone, Copy)]
pub struct Comparison {
    pub left: Input,
    pub right: Input,
    /// The outcome that counts as true.
    pub expected: bool,
}

/// The registers of a counting loop.
#[derive(Clone, Copy)]
pub struct Counter {
    pub current: Register,
    pub limit: Register,
    pub step: Register,
}

/// The first of the registers of an iterator loop.
#[derive(Clone, Copy)]
pub struct Iteration(pub Register);

impl Iteration {
    pub const REGISTERS: usize = 5;
    pub const FUNCTION: usize = 0;
    pub const STATE: usize = 1;
    pub const CONTROL: usize = 2;
    pub const CLOSING: usize = 3;
    /// A cursor for a walk over all of a table, true for one over its items, or else nil.
    pub const SHORTCUT: usize = 4;
}

#[derive(Clone, Copy)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Instruction {
    Move { to: Register, from: Register },
    Load { to: Register, value: Value },
    LoadGlobals { to: Register },
    LoadVararg { to: Register, index: u32 },
    LoadResult { to: Register, index: u32 },

    /// Replaces a value with a fresh variable that holds it.
    Share { register: Register },
    ReadShared { to: Register, variable: Register },
    WriteShared { variable: Register, value: Input },
    ReadCapture { to: Register, index: u32 },
    WriteCapture { index: u32, value: Input },

    Add(Binary),
    Sub(Binary),
    Mul(Binary),
    Div(Binary),
    FloorDiv(Binary),
    Mod(Binary),
    Pow(Binary),
    BitAnd(Binary),
    BitOr(Binary),
    BitXor(Binary),
    ShiftLeft(Binary),
    ShiftRight(Binary),
    Negate { to: Register, operand: Register },
    BitNot { to: Register, operand: Register },
    Not { to: Register, operand: Register },
    Length { to: Register, operand: Register },
    Concat { to: Register, parts: List },
    Equal(Register, Comparison),
    Less(Register, Comparison),
    LessOrEqual(Register, Comparison),

    Get { to: Register, object: Register, key: Input },
    Set { object: Register, key: Input, value: Input },
    GetField { to: Register, object: Register, field: &'static Field },
    SetField { object: Register, value: Input, field: &'static Field },
    GetGlobal { to: Register, global: &'static Global },
    SetGlobal { value: Input, global: &'static Global },
    NewTable { to: Register, constructor: &'static Constructor },
    NewClosure { to: Register, closure: &'static Closure },

    Jump(Jump),
    JumpIfTruthy(Register, Jump),
    JumpIfFalsy(Register, Jump),
    JumpIfEqual(Comparison, Jump),
    JumpIfLess(Comparison, Jump),
    JumpIfLessOrEqual(Comparison, Jump),
    /// Jumps if there is no first round.
    StartCount(Counter, Jump),
    /// Jumps if there is another round.
    Count(Counter, Jump),
    /// Takes the function, state, control and closing value.
    StartIteration { iteration: Iteration, inputs: List, may_shortcut: bool },
    /// Jumps if there is another round. Without a shortcut, further values are open.
    Iterate { iteration: Iteration, first: Register, second: Register, body: Jump },

    /// Each call puts its first result in `to`.
    Call0 { to: Register, callee: Register },
    Call1 { to: Register, callee: Register, args: [Input; 1] },
    Call2 { to: Register, callee: Register, args: [Input; 2] },
    Call3 { to: Register, callee: Register, args: [Input; 3] },
    Call { to: Register, callee: Register, args: List, rest: Option<Rest> },
    TailCall { callee: Register, args: List, rest: Option<Rest> },
    ReturnNothing,
    ReturnOne(Input),
    ReturnList(List),
    /// Makes these values the open ones.
    Gather(List, Option<Rest>),
    ReturnOpen,

    StartClosing(Register),
    Close(Register),
    /// Leaves the open values as they are.
    CloseReturning(Register),
}

const _: () = assert!(size_of::<Instruction>() <= 24);

impl Instruction {
    pub fn jump_mut(&mut self) -> Option<&mut Jump> {
        use Instruction::*;
        match self {
            Jump(jump)
            | JumpIfTruthy(_, jump)
            | JumpIfFalsy(_, jump)
            | JumpIfEqual(_, jump)
            | JumpIfLess(_, jump)
            | JumpIfLessOrEqual(_, jump)
            | StartCount(_, jump)
            | Count(_, jump)
            | Iterate { body: jump, .. } => Some(jump),
            _ => None,
        }
    }
}

pub struct Field {
    pub cache: FieldCache,
    pub key: Str,
}

pub struct Global {
    pub cache: GlobalCache,
    pub name: Str,
}

pub struct Constructor {
    pub template: Template,
    pub keys: &'static [Str],
    /// A value for each of `keys`, a key and a value for each other entry, then the items.
    pub inputs: List,
    pub other_entries: usize,
    pub rest: Option<Rest>,
}

pub struct Closure {
    pub code: &'static Code,
    pub captures: &'static [Captured],
}

/// Where the function that makes a closure has one of its captures.
#[derive(Clone, Copy)]
pub enum Captured {
    Register(Register),
    Capture(u32),
}
