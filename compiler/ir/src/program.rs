//! Programs, their chunks, functions and locals.

use crate::{Block, Intrinsic, Span, Type};
use std::rc::Rc;

/// The contents of a script string, which need not be UTF-8.
pub type Bytes = Rc<[u8]>;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Vec<Source>,
    pub functions: Vec<Function>,
    pub chunks: Vec<Chunk>,
    /// The program can inspect and rebind the variables that closures capture, so each must stay a
    /// shared cell about which nothing is assumed.
    pub reflective: bool,
    /// The program can tell when an object dies (weak tables, finalizers), so a named local must
    /// keep its value alive to the end of its scope, not just to its last use.
    pub observes_lifetimes: bool,
    /// The names under which the dialect's library offers intrinsics, such as `floor`. A name is
    /// only a hint: compiled code checks what it is really about to call.
    pub intrinsics: Vec<(&'static str, Intrinsic)>,
    /// The globals that the library sets, separated by spaces.
    pub predefined: &'static str,
    /// The globals are out of the script's reach. They are Lua's library, the primitives, and the
    /// definitions of a linked library, each of which the main chunk sets once, before any use.
    pub sealed_globals: bool,
    /// Code that is loaded at run time reads the sealed globals too.
    pub shares_globals: bool,
    /// The sealed globals that are functions.
    pub definitions: Vec<Definition>,
    /// A script can tell an integer from a float of the same value.
    pub distinguishes_integers: bool,
    /// A Rust host runs it, and calls the functions that it gives out, any number of times.
    pub is_embedded: bool,
}

/// A function of a linked library. It captures nothing.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Bytes,
    pub function: FunctionId,
    /// Its common cases are meant to become a [`Shortcut`](crate::Shortcut) in each call.
    pub is_inline: bool,
}

#[derive(Clone, Debug)]
pub struct Source {
    /// What stands before the line number in messages.
    pub name: String,
    /// What reflection reports as the origin of the source's functions.
    pub origin: Bytes,
    pub text: Bytes,
}

/// A function that the run-time library starts by itself: a whole file, or a whole text.
///
/// It captures nothing, or one variable, which the library sets to the chunk's environment.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub function: FunctionId,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Main,
    /// Imported as `name`, and found at `path`.
    Module {
        name: Bytes,
        path: String,
    },
    /// Text that the program compiles at run time, known ahead of time.
    Text {
        text: Bytes,
        name: Option<Bytes>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Function {
    /// As declared, such as `Account.deposit`.
    pub name: Option<String>,
    /// `line` is where the function starts, or 0 for a chunk.
    pub span: Span,
    pub last_line: u32,
    pub locals: Vec<Local>,
    /// A missing argument is nil.
    pub params: Vec<LocalId>,
    /// Whether further arguments are kept, as [`Rest::Varargs`](crate::Rest::Varargs).
    pub variadic: bool,
    /// Locals that stand for variables of the enclosing function, in the order in which
    /// [`Op::Closure`](crate::Op::Closure) lists them.
    pub captures: Vec<LocalId>,
    /// Running off its end returns no values.
    pub body: Block,
    pub facts: Facts,
}

/// What the optimizer found out about a function. The default claims nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    /// Every call to it is a [`Target::Known`](crate::Target::Known) call.
    pub only_called_directly: bool,
    /// The type of each result, if it always returns that many and never by a tail call.
    pub results: Option<Vec<Type>>,
    pub heat: Heat,
    /// A rough estimate of how often it is called, for ranking.
    pub runs: f64,
    /// Some of its calls have a [`Shortcut`](crate::Shortcut).
    pub is_inlined: bool,
}

/// Where a function is worth inline fast paths, which are what makes a build slow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heat {
    Nowhere,
    #[default]
    InLoops,
    Everywhere,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    /// A temporary has none.
    pub name: Option<String>,
    /// Everything that it ever holds.
    pub ty: Type,
    /// What it probably holds. This only chooses fast paths, and may be wrong.
    pub likely: Type,
    pub likely_fields: Layout,
    /// The arithmetic metamethods that it probably has, by name.
    pub likely_handlers: Vec<(&'static str, FunctionId)>,
}

/// Where the named fields of a table probably are.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Layout {
    #[default]
    Unknown,
    /// These come first, as all its constructors list them. `is_alone` tells that all the tables
    /// have one metatable or none, and so probably one shape.
    Fixed { keys: Rc<[Bytes]>, is_alone: bool },
    /// It is any of several kinds of table.
    Varied,
}

impl Source {
    /// The origin of the files of a linked library, which errors never blame.
    pub const LIBRARY: &[u8] = b"=library";

    pub fn is_library(&self) -> bool {
        *self.origin == *Self::LIBRARY
    }
}

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Local {
    pub fn new(name: Option<String>) -> Local {
        Local {
            name,
            ty: Type::ANY,
            likely: Type::ANY,
            likely_fields: Layout::Unknown,
            likely_handlers: Vec::new(),
        }
    }
}

impl LocalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Program {
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    /// Whether the place is in a linked library, not in a script.
    pub fn is_library(&self, span: Span) -> bool {
        self.sources[span.source.0 as usize].is_library()
    }

    /// Whether a local must keep its value alive to the end of its scope.
    pub fn pins(&self, local: &Local) -> bool {
        self.observes_lifetimes && local.name.is_some()
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u32).map(FunctionId)
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() as u32 - 1)
    }
}

impl Function {
    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.index()]
    }

    pub fn add_local(&mut self, name: Option<String>) -> LocalId {
        self.locals.push(Local::new(name));
        LocalId(self.locals.len() as u32 - 1)
    }
}
