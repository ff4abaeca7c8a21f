//! Turns the IR into flat Lua: one operation to a statement, each in a form that the host has.

mod calls;
mod exact;
mod guards;
mod library;
mod operations;
mod primitives;
mod protected;
mod shortcuts;
mod statements;

use crate::Version;
use crate::support::{self, Support};
use crate::survey::{self, Survey};
use crate::tree::{
    Block, Count, Expr, ExprKind, Function, Label, Role, Stmt, StmtKind, Symbols, Variable,
};
use koinec_ir::{self as ir, FunctionId, LocalId, Operand, Program, Span, Type};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

pub use exact::INTEGER_LIMIT;

pub struct Translator<'a> {
    pub program: &'a Program,
    version: Version,
    survey: Survey,
    pub support: Support,
    pub symbols: Symbols,
    /// The definitions of the support code that are used.
    pub helpers: BTreeMap<&'static str, Variable>,
    /// Declares the function of each of the script's files.
    pub chunks: Block,
    /// Sets short names for members of the host's library.
    pub shorthands: Block,
    /// Sets what is made with the support code for this program.
    pub adapters: Block,
    chunk_variables: HashMap<FunctionId, Variable>,
    /// The definitions of a linked library, the shorthands and the adapters.
    definitions: HashMap<String, Variable>,
    /// Whether whole floats are boxed.
    is_exact: bool,
    frame: Frame,
}

/// The function being translated.
#[derive(Default)]
struct Frame {
    id: Option<FunctionId>,
    bindings: Vec<Binding>,
    is_reassigned: Vec<bool>,
    reads: Vec<usize>,
    /// The locals that are the limit of a counting loop.
    limits: HashSet<LocalId>,
    /// Where a `Break` and a `Continue` lead.
    labels: HashMap<ir::Label, (Label, Label)>,
    /// The object and name that each temporary is a member of.
    members: HashMap<LocalId, (Operand, ir::Bytes)>,
    /// The call whose results the next statement takes.
    open: Option<Expr>,
    /// What holds the running closure.
    own: Option<Binding>,
    uses_varargs: bool,
    /// Speed comes before looks there.
    is_in_innermost_loop: bool,
}

/// What stands for a local of the IR.
#[derive(Clone)]
enum Binding {
    Variable(Variable),
    /// A global that never changes, or a member of one, such as `math.floor`.
    Path(Rc<str>),
    /// The environment of a chunk, which stays the table of globals.
    Globals,
}

impl<'a> Translator<'a> {
    pub fn new(program: &'a Program, version: Version) -> Self {
        let survey = Survey::new(program);
        Translator {
            program,
            version,
            support: Support::new(program, version, &survey),
            survey,
            symbols: Symbols::default(),
            helpers: BTreeMap::new(),
            chunks: Vec::new(),
            shorthands: Vec::new(),
            adapters: Vec::new(),
            chunk_variables: HashMap::new(),
            definitions: HashMap::new(),
            is_exact: support::is_exact(program, version),
            frame: Frame::default(),
        }
    }

    /// The statements of the chunk that sets a library's definitions and starts the script.
    pub fn linked_chunk(&mut self, id: FunctionId) -> Block {
        self.function(id, Vec::new(), None).body
    }

    /// Declares the function of a whole source, once. With `takes_environment`, what is declared
    /// makes that function for an environment.
    pub fn chunk(&mut self, id: FunctionId, takes_environment: bool) -> Variable {
        if let Some(&variable) = self.chunk_variables.get(&id) {
            return variable;
        }
        let chunk = self.program.function(id);
        let span = chunk.span;
        let is_fixed = |local: &LocalId| !survey::reassigned(self.program, chunk)[local.index()];
        let mut function = if !takes_environment && chunk.captures.iter().all(is_fixed) {
            self.function(id, vec![Binding::Globals], None)
        } else {
            let environment = self.symbols.add("_ENV", Role::Named);
            let mut function = self.function(id, vec![Binding::Variable(environment)], None);
            if takes_environment {
                let body = vec![Stmt::new(StmtKind::Return(vec![Expr::function(function)]), span)];
                function = Function { params: vec![environment], is_variadic: false, body, span };
            } else {
                function.body.insert(0, Stmt::local(environment, globals(), span));
            }
            function
        };
        function.span = span;
        let source = &self.program.sources[span.source.0 as usize].name;
        let name = match source.rsplit_once('.') {
            _ if span.source.0 == 0 => "main".into(),
            Some((path, _)) if !takes_environment => {
                format!("module_{}", path.rsplit(['/', '\\']).next().unwrap_or(path))
            }
            _ => "text".into(),
        };
        let variable = self.symbols.add(&name, Role::Definition);
        self.chunk_variables.insert(id, variable);
        self.chunks.push(Stmt::local(variable, Expr::function(function), span));
        variable
    }

    fn function(
        &mut self,
        id: FunctionId,
        captured: Vec<Binding>,
        own: Option<Binding>,
    ) -> Function {
        let function = self.program.function(id);
        let declare = |local: &ir::Local| match &local.name {
            Some(name) => Binding::Variable(self.symbols.add(name, Role::Named)),
            None => Binding::Variable(self.symbols.add("", Role::Temporary)),
        };
        let mut bindings: Vec<_> = function.locals.iter().map(declare).collect();
        function
            .captures
            .iter()
            .zip(captured)
            .for_each(|(local, outer)| bindings[local.index()] = outer);
        let is_reassigned = survey::reassigned(self.program, function);
        let mut reads = vec![0; function.locals.len()];
        ir::walk(&function.body, &mut |stmt| stmt.for_each_use(|local| reads[local.index()] += 1));
        let mut limits = HashSet::new();
        ir::walk(&function.body, &mut |stmt| {
            if let ir::StmtKind::Count(count) = &stmt.kind {
                limits.extend(count.limit.as_local().filter(|limit| reads[limit.index()] == 1));
            }
        });
        let frame =
            Frame { id: Some(id), bindings, is_reassigned, reads, limits, own, ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, frame);
        let params = self.variables(&function.params);
        let body = self.block(&function.body);
        let uses_varargs = std::mem::replace(&mut self.frame, outer).uses_varargs;
        let is_variadic = function.variadic && (uses_varargs || function.span.line > 0);
        Function { params, is_variadic, body, span: function.span }
    }

    fn closure(&mut self, id: FunctionId, captures: &[LocalId], target: LocalId) -> Expr {
        let is_library = |id| self.is_library(self.program.function(id).span);
        if !is_library(id) && self.frame.id.is_some_and(is_library) && captures.is_empty() {
            return Expr::from(self.chunk(id, false)).typed(Type::FUNCTION);
        }
        let binding = |local: &LocalId| self.frame.bindings[local.index()].clone();
        let (captured, own) = (captures.iter().map(binding).collect(), binding(&target));
        Expr::function(self.function(id, captured, Some(own)))
    }

    fn is_library(&self, span: Span) -> bool {
        self.program.is_library(span)
    }

    fn variable(&self, local: LocalId) -> Variable {
        match self.frame.bindings[local.index()] {
            Binding::Variable(variable) => variable,
            _ => unreachable!("a local that is declared or assigned is a variable"),
        }
    }

    fn variables(&self, locals: &[LocalId]) -> Vec<Variable> {
        locals.iter().map(|&local| self.variable(local)).collect()
    }

    fn operand(&mut self, operand: &Operand, span: Span) -> Expr {
        match operand {
            Operand::Constant(constant) => self.constant(constant, span),
            Operand::Local(local, ty) => match self.frame.bindings[local.index()].clone() {
                // Nothing is known of code that is never reached, or of what a cell holds.
                Binding::Variable(variable) if !ty.may_be(Type::ANY) => variable.into(),
                Binding::Variable(variable) => Expr::from(variable).typed(*ty),
                Binding::Path(path) => self.library_value(&path, None, span),
                Binding::Globals => globals(),
            },
        }
    }

    fn values(&mut self, values: &ir::Values, span: Span) -> Vec<Expr> {
        let mut exprs: Vec<_> =
            values.fixed.iter().map(|value| self.operand(value, span)).collect();
        exprs.extend(values.rest.and_then(|rest| match rest {
            ir::Rest::Varargs => Some(self.varargs(Count::All)),
            ir::Rest::Results => self.frame.open.take(),
        }));
        exprs
    }

    fn varargs(&mut self, count: Count) -> Expr {
        self.frame.uses_varargs = true;
        Expr::varargs(count)
    }

    /// A definition of the support code.
    pub fn helper(&mut self, name: &'static str) -> Expr {
        debug_assert!(self.support.find(name).is_some(), "the support code lacks {name}");
        let shown = name.trim_start_matches("exact_").trim_start_matches("base_");
        let is_taken = support::host_globals().any(|global| global == shown);
        let shown = if is_taken { &format!("lua54_{shown}") } else { shown };
        let variable =
            self.helpers.entry(name).or_insert_with(|| self.symbols.add(shown, Role::Definition));
        Expr::from(*variable).typed(Type::FUNCTION | Type::TABLE | Type::NUMBER)
    }

    /// Calls a function of the support code that has no use for further arguments, and gives one value.
    fn call_helper<const N: usize>(
        &mut self,
        name: &'static str,
        args: [Expr; N],
        span: Span,
    ) -> Expr {
        let mut call = self.helper(name).call(args.into(), Count::Either, span);
        calls::ignore_surplus(&mut call);
        call
    }
}

fn globals() -> Expr {
    Expr::inert(ExprKind::Globals, Type::TABLE)
}
