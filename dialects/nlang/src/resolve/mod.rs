//! Finds what each name and command means, and the errors that need no running.
//!
//! Every variable of the script, the globals too, becomes a local of the IR. A name is looked up at
//! run time only where the program gives it a chance to be a scene's variable or a method's key.

mod commands;
mod expressions;
mod macros;
mod names;
mod statements;

use crate::ast::{Ast, Entry, ExprId, ExprKind};
use crate::builtins::{self, Builtin};
pub use commands::Command;
use koinec_common::{Errors, UnknownNames, Walk};
use koinec_ir::{Diagnostic, Request, Span, Variable};
use macros::Macro;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// What lowering needs to know. Maps are keyed by the index of an expression, or, for scenes, by
/// where the statement starts.
#[derive(Default)]
pub struct Resolution<'s> {
    pub variables: Vec<VariableInfo<'s>>,
    pub globals: BTreeMap<&'s str, Variable>,
    /// For each use of a name.
    pub bindings: HashMap<usize, Binding>,
    /// For the head of each command.
    pub commands: HashMap<usize, Command<'s>>,
    pub functions: HashMap<usize, FunctionInfo>,
    /// The globals that each scene shadows, and under `None` those that functions may shadow.
    pub shadowed: HashMap<Option<u32>, BTreeSet<u32>>,
    /// The order of keys that all objects of a literal share, for literals that may run again.
    pub layouts: BTreeMap<Vec<String>, Variable>,
    /// Whether a scene is running. It exists if a function needs to know.
    pub is_in_scene: Option<Variable>,
    /// A macro calls one that is declared after it, so all must exist from the start.
    pub hoists_macros: bool,
    pub has_cleanups: bool,
    /// Some method reads names from its object.
    pub has_receivers: bool,
    /// `Host.choose` may be called under another name.
    pub choose_escapes: bool,
    pub warnings: Vec<Diagnostic>,
    pub unset_names: UnknownNames,
    pub methods: UnknownNames,
}

pub struct Binding {
    pub variable: Variable,
    /// The objects of the methods around, innermost first, whose keys come before the variable.
    pub receivers: Vec<Variable>,
}

#[derive(Default)]
pub struct FunctionInfo {
    /// Its variables, apart from the parameters.
    pub variables: Vec<Variable>,
    /// The variable that holds a macro, or a method that has a receiver.
    pub itself: Option<Variable>,
    pub receiver: Option<Variable>,
}

#[derive(Clone, Copy, Default)]
pub enum Origin {
    /// A function's or a loop's own, or one that only the compiler sees.
    #[default]
    Declared,
    /// A parameter that may not be assigned.
    Parameter,
    Global,
    /// A global that the embedder passes in.
    Argument,
    Extern,
    Builtin(&'static Builtin),
}

#[derive(Default)]
pub struct VariableInfo<'s> {
    pub name: &'s str,
    pub origin: Origin,
    pub is_in_function: bool,
    /// How many closures lie around its declaration.
    depth: usize,
    home: Home,
    pub is_assigned: bool,
    /// Evaluating an expression can change it.
    pub is_assigned_by_closure: bool,
    holds_other_than_function: bool,
    is_in_macro: bool,
    has_const: bool,
    /// How many places assign to it or change its contents.
    changes: usize,
    /// Holds the position of the `const` that has run, where anything could offend against it.
    pub const_flag: Option<Variable>,
    pub in_scene: Option<SceneVariable>,
    /// A built-in object that must exist at run time, as more than its members is used.
    pub escapes: bool,
}

/// A scene's variable of the same name as a global.
#[derive(Clone, Copy)]
pub struct SceneVariable {
    pub value: Variable,
    pub exists: Variable,
}

/// Where a variable is declared in the IR. Declaring it by its first assignment spares it from
/// ever being nil, which lets the optimizer give it one type and call it directly.
#[derive(Clone, Copy, Default, PartialEq)]
enum Home {
    #[default]
    Unused,
    /// The first use is an assignment in this block, and all others follow it there.
    Block {
        id: usize,
        is_repeated: bool,
    },
    Start,
}

impl VariableInfo<'_> {
    pub fn is_declared_at_start(&self) -> bool {
        self.is_assigned && self.home == Home::Start
    }

    pub fn is_set_once(&self) -> bool {
        self.changes == 1
    }

    /// Whether only `function` statements set it, and one of them comes before every use.
    pub fn is_always_function(&self) -> bool {
        let is_ordinary = matches!(self.origin, Origin::Declared | Origin::Global);
        is_ordinary && matches!(self.home, Home::Block { .. }) && !self.holds_other_than_function
    }
}

impl Resolution<'_> {
    /// Whether the name surely reads as null.
    pub fn is_unset(&self, name: ExprId) -> bool {
        let Binding { variable, receivers } = &self.bindings[&name.index()];
        let info = &self[*variable];
        matches!(info.origin, Origin::Global) && !info.is_assigned && receivers.is_empty()
    }
}

impl<'s> std::ops::Index<Variable> for Resolution<'s> {
    type Output = VariableInfo<'s>;

    fn index(&self, variable: Variable) -> &VariableInfo<'s> {
        &self.variables[variable.index()]
    }
}

impl std::ops::IndexMut<Variable> for Resolution<'_> {
    fn index_mut(&mut self, variable: Variable) -> &mut Self::Output {
        &mut self.variables[variable.index()]
    }
}

pub fn resolve<'s>(ast: &Ast<'s>, request: &'s Request, errors: &mut Errors) -> Resolution<'s> {
    let mut resolver = Resolver {
        ast,
        resolution: Resolution::default(),
        errors,
        body: Body::new(BodyKind::Story),
        outer_bodies: Vec::new(),
        scopes: Vec::new(),
        open_blocks: Vec::new(),
        block_count: 0,
        scene: None,
        macros: HashMap::new(),
        builtin_keys: builtin_keys(ast),
        receivers_of_commands: Vec::new(),
        reads: Vec::new(),
    };
    for (names, origin) in
        [(&request.externs, Origin::Extern), (&request.parameters, Origin::Argument)]
    {
        for name in names {
            let variable = resolver.global(name);
            resolver.resolution[variable].origin = origin;
        }
    }
    resolver.story();
    resolver.settle_variables();
    resolver.note_unset_names();
    resolver.warn_of_unset_receivers();
    resolver.resolution
}

struct Resolver<'a, 'e, 's> {
    ast: &'a Ast<'s>,
    resolution: Resolution<'s>,
    errors: &'a mut Errors<'e>,
    body: Body<'s>,
    outer_bodies: Vec<Body<'s>>,
    /// The variables of the functions and `for` loops around, outermost first.
    scopes: Vec<HashMap<&'s str, Variable>>,
    open_blocks: Vec<usize>,
    block_count: usize,
    /// Where the scene around starts.
    scene: Option<u32>,
    macros: HashMap<&'s str, Vec<Macro<'s>>>,
    builtin_keys: HashSet<&'static str>,
    receivers_of_commands: Vec<ExprId<'s>>,
    reads: Vec<(ExprId<'s>, &'s str)>,
}

/// The statements of one function of the IR.
struct Body<'s> {
    kind: BodyKind,
    loops: Vec<Loop<'s>>,
    receiver: Option<Variable>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BodyKind {
    /// The top level, and the scenes in it.
    Story,
    Function,
    Method,
    Macro,
    Cleanup,
}

enum Loop<'s> {
    /// `loop`, which nothing may leave early.
    Fixed,
    Breakable(Option<&'s str>),
}

impl BodyKind {
    /// Whether it is a function or lambda, which may not have effects on the story.
    pub fn is_plain(self) -> bool {
        matches!(self, BodyKind::Function | BodyKind::Method)
    }
}

impl Body<'_> {
    fn new(kind: BodyKind) -> Self {
        Body { kind, loops: Vec::new(), receiver: None }
    }
}

impl<'e> Walk<'e> for Resolver<'_, 'e, '_> {
    fn errors(&mut self) -> &mut Errors<'e> {
        self.errors
    }
}

impl<'s> Resolver<'_, '_, 's> {
    fn in_body(&mut self, kind: BodyKind, walk: impl FnOnce(&mut Self)) -> Body<'s> {
        self.outer_bodies.push(std::mem::replace(&mut self.body, Body::new(kind)));
        walk(self);
        let outer = self.outer_bodies.pop().expect("it was pushed above");
        std::mem::replace(&mut self.body, outer)
    }

    fn is_within(&self, kind: BodyKind) -> bool {
        self.outer_bodies.iter().chain([&self.body]).any(|body| body.kind == kind)
    }

    fn span(&self, id: ExprId<'s>) -> Span {
        self.ast[id].span
    }
}

/// The names of built-ins that the program also spells as keys, which a method's object may have.
fn builtin_keys(ast: &Ast) -> HashSet<&'static str> {
    let mut spelled: Vec<&str> = ast.pieces.iter().map(|piece| &*piece.characters).collect();
    for expr in ast.exprs.nodes() {
        match &expr.kind {
            ExprKind::Member(_, name) => spelled.push(name),
            ExprKind::Object(entries) => spelled.extend(entries.iter().filter_map(|entry| {
                if let Entry::Named(key, _) = entry { Some(*key) } else { None }
            })),
            _ => {}
        }
    }
    spelled.into_iter().filter_map(builtins::find).map(|builtin| builtin.name).collect()
}
