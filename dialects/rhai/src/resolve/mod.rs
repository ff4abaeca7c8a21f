//! Binds names to variables, and finds out where a value can be lent or moved and need not be shared.
//!
//! `walk` goes through the code in the order in which it runs, and takes notes. What a method does
//! to its receiver is only known once all functions are seen, so `settle` draws the conclusions.

mod calls;
mod checks;
mod constants;
mod scopes;
mod settle;
mod walk;

pub use constants::Folding;

use crate::Setting;
use crate::ast::{Ast, NodeId};
use crate::survey::Survey;
use koinec_common::Errors;
use koinec_ir::Variable;
use std::collections::{HashMap, HashSet};
use std::ops::{Index, Range};

#[derive(Default)]
pub struct Resolution {
    pub variables: Vec<VariableFacts>,
    /// As in [`Ast::functions`], and then the top level.
    pub functions: Vec<FunctionFacts>,
    /// The variables for [`Request::parameters`](koinec_ir::Request::parameters).
    pub parameters: Vec<Variable>,
    /// The names of those that are called as functions.
    pub called_parameters: HashSet<String>,
    /// This and the next three are by the index of a node.
    bindings: HashMap<usize, Binding>,
    /// The uses of variables after which their values are not needed.
    moves: HashSet<usize>,
    /// The uses of variables whose values are kept, other than by a variable.
    departures: HashSet<usize>,
    /// The statements in which variables are reached by name.
    sites: HashMap<usize, Site>,
    /// The scope that an evaluated text leaves.
    pub last_site: Option<Site>,
    /// Where other code of the script may run, in order.
    calls: Vec<usize>,
    /// How many statements of the top level run before any that may call a function.
    pub preamble: usize,
    /// Some constant is read through `global::` by its name.
    pub offers_constants: bool,
    /// The nodes that import within a `try`.
    pub optional_imports: HashSet<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Variable(Variable),
    /// To be looked up in the scope that this variable holds.
    InScope(Variable),
    Function,
    Extern,
    Unknown,
}

/// A scope that is built for `eval`, `is_def_var` or a call with `!`.
pub struct Site {
    pub holder: Variable,
    pub outer: Option<Variable>,
    /// What was declared since the outer scope.
    pub cells: Vec<Variable>,
}

#[derive(Default)]
pub struct VariableFacts {
    pub name: String,
    pub is_constant: bool,
    folding: Folding,
    /// The function that declares it.
    pub owner: usize,
    /// Where its block ends.
    pub scope_end: usize,
    pub is_captured: bool,
    /// It is part of a [`Site`].
    pub is_exposed: bool,
    pub is_exported: bool,
    /// It is used in a `try` that it outlives.
    pub outlives_try: bool,
    /// It is captured, and a method that runs other code is called on it.
    pub is_lockable: bool,
    /// The script can tell whether a closure has captured it yet.
    pub shows_sharing: bool,
    /// A loop or a closure has `+=` or `append` on it.
    is_added_to: bool,
    /// It starts as text, or has text added to it.
    meets_text: bool,
    /// Where it is assigned to or changed, in order.
    writes: Vec<usize>,
    /// Where its value is moved away, in order.
    moved_at: Vec<usize>,
}

#[derive(Default)]
pub struct FunctionFacts {
    pub this: This,
    /// It may run with no `this`.
    pub may_be_unbound: bool,
    /// For a function that is called with `!`: the variable that holds its caller's scope.
    pub caller_scope: Option<Variable>,
    pub callees: Vec<usize>,
    /// For a closure: what it captures, and the first name in it that means nothing.
    pub captures: Vec<Variable>,
    pub unknown_name: Option<Range<usize>>,
    /// A `catch` may report its calls.
    pub is_traced: bool,
}

/// How a function takes its receiver.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum This {
    #[default]
    Unused,
    Borrowed,
    /// The caller makes it its own. The function changes it in place, and never shares it.
    Owned,
    /// In a table `{ value }`, from which the caller takes the new value. If `this` is kept in
    /// pieces, the table is `{ tail, pieces }`.
    Boxed,
}

pub fn resolve(ast: &Ast, survey: &Survey, setting: Setting, errors: &mut Errors) -> Resolution {
    walk::Walker::new(ast, survey, setting, errors).run()
}

/// The positions that lie in the range.
fn within<'p>(positions: &'p [usize], range: &Range<usize>) -> &'p [usize] {
    let [first, after] =
        [range.start, range.end].map(|end| positions.partition_point(|&at| at < end));
    &positions[first..after]
}

impl VariableFacts {
    pub fn is_written(&self) -> bool {
        !self.writes.is_empty()
    }

    /// Whether it needs a value of its own, where it could otherwise borrow one.
    pub fn keeps_value(&self) -> bool {
        self.is_written() || self.escapes()
    }

    /// Whether it is likely to be a string that grows.
    pub fn is_kept_in_pieces(&self) -> bool {
        self.is_added_to && self.meets_text && !self.is_exposed && !self.is_constant
    }

    /// Other code than its own function's reads it.
    pub fn escapes(&self) -> bool {
        self.is_captured || self.is_exposed || self.is_exported || self.is_constant
    }
}

impl Resolution {
    /// For a qualified name or a call, that of its first namespace.
    pub fn binding(&self, node: NodeId) -> Binding {
        self.bindings.get(&node.index()).copied().unwrap_or(Binding::Unknown)
    }

    pub fn is_move(&self, node: NodeId) -> bool {
        self.moves.contains(&node.index())
    }

    pub fn leaves_variables(&self, node: NodeId) -> bool {
        self.departures.contains(&node.index())
    }

    pub fn site(&self, statement: NodeId) -> Option<&Site> {
        self.sites.get(&statement.index())
    }

    /// Whether what is read from a variable at `read_at` stays as it is while this code runs.
    pub fn is_steady(&self, variable: Variable, read_at: usize, code: &Range<usize>) -> bool {
        let facts = &self[variable];
        let others_write = facts.is_exposed || facts.is_captured && facts.is_written();
        within(&facts.writes, code).is_empty()
            && within(&facts.moved_at, code).iter().all(|&at| at == read_at)
            && (!others_write || within(&self.calls, code).is_empty())
    }
}

impl Index<Variable> for Resolution {
    type Output = VariableFacts;

    fn index(&self, variable: Variable) -> &VariableFacts {
        &self.variables[variable.index()]
    }
}
