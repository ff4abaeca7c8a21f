//! Turns a tree into IR, resolving names as it goes.
//!
//! A function is an IR function whose first parameter is `owner`, and a table is a table. An operator
//! is a call of the library, unless the kinds of its operands are plain from the source.

mod call;
mod condition;
mod expression;
mod function;
mod imports;
mod loops;
mod operator;
mod place;
mod statement;
mod table;

use crate::ast::{Ast, Block, Name};
use crate::names::WINDOWS_DLLS;
use crate::syntax::SYNTAX;
use koinec_common::{Emit, Errors, SourceText, Walk};
use koinec_ir::{
    Builder, Diagnostic, Function, Label, LocalId, Lowered, Operand, Program, Request, Span,
    Variable,
};
use std::collections::{HashMap, HashSet};

pub fn lower(
    program: &mut Program,
    source: &SourceText,
    ast: &Ast,
    chunk: &Block,
    request: &Request,
) -> Result<Lowered, Vec<Diagnostic>> {
    let span = Span { line: 0, ..source.span(0..source.text.len()) };
    let mut shared = Shared {
        builder: Builder::new(program, Function { span, variadic: true, ..Function::default() }),
        request,
        errors: Errors::new(source, &SYNTAX),
        variables: 0,
        needs: imports::Needs::default(),
    };
    let mut lowerer = Lowerer::new(&mut shared, ast, None);
    lowerer.chunk(&request.parameters, chunk);
    lowerer.mention_needs(source.span(0..0));
    shared.errors.check()?;
    let is_main = request.is_file && request.source.0 == 0;
    let warnings =
        if is_main { shared.needs.misspellings(source.text, request) } else { Vec::new() };
    Ok(Lowered { warnings, ..shared.needs.complete(shared.builder.finish()) })
}

/// What a source shares with the literal texts that it compiles.
struct Shared<'p> {
    builder: Builder<'p>,
    request: &'p Request,
    errors: Errors<'p>,
    variables: u32,
    needs: imports::Needs,
}

struct Lowerer<'a, 'p> {
    shared: &'a mut Shared<'p>,
    ast: &'a Ast,
    /// For code in a literal, which is blamed for all of it.
    literal: Option<Span>,
    /// The variables of each name, innermost last. `self` has none in the global namespace.
    bindings: HashMap<Name, Vec<Binding>>,
    /// In the order of declaration, for ending scopes.
    declared: Vec<Name>,
    /// The names that have been written with `::`, which they keep.
    constants: HashSet<Name>,
    context: Context,
}

#[derive(Clone, Copy)]
struct Binding {
    variable: Variable,
    kind: Kind,
    /// A counter's value as an integer, which is the quicker key.
    as_integer: Option<Variable>,
}

/// What surrounds the code being lowered, within its function.
#[derive(Default)]
struct Context {
    loops: Vec<Loop>,
    /// The chunk's frame must stay, and a `for … in` loop cannot hand its own over.
    forbids_tail_calls: bool,
    is_in_try: bool,
}

struct Loop {
    name: Option<Name>,
    label: Label,
    /// The block that `continue` leaves, if the loop has work to do after its body.
    turn: Option<Label>,
}

/// What the source alone tells of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Number,
    Boolean,
    Unknown,
}

#[derive(Clone)]
struct Value {
    operand: Operand,
    kind: Kind,
}

impl From<Operand> for Value {
    fn from(operand: Operand) -> Value {
        Value { operand, kind: Kind::Unknown }
    }
}

impl Kind {
    fn of(self, operand: Operand) -> Value {
        Value { operand, kind: self }
    }
}

impl<'p> Emit<'p> for Lowerer<'_, 'p> {
    fn builder(&mut self) -> &mut Builder<'p> {
        &mut self.shared.builder
    }
}

impl<'p> Walk<'p> for Lowerer<'_, 'p> {
    fn errors(&mut self) -> &mut Errors<'p> {
        &mut self.shared.errors
    }
}

impl<'a, 'p> Lowerer<'a, 'p> {
    fn new(shared: &'a mut Shared<'p>, ast: &'a Ast, literal: Option<Span>) -> Self {
        Lowerer {
            shared,
            ast,
            literal,
            bindings: HashMap::new(),
            declared: Vec::new(),
            constants: WINDOWS_DLLS.iter().map(|&name| name.into()).collect(),
            context: Context { forbids_tail_calls: true, ..Context::default() },
        }
    }

    /// Fills the open function.
    fn chunk(&mut self, parameters: &[String], body: &Block) {
        let names = ["owner"].into_iter().chain(parameters.iter().map(String::as_str));
        self.builder().function().params = names.map(|name| self.declare(name)).collect();
        self.block(body);
    }

    fn placed(&self, span: Span) -> Span {
        self.literal.unwrap_or(span)
    }

    fn reject_windows(&mut self, span: Span, feature: &str) {
        let note = "koinec compiles the portable part of aardio";
        self.error_with_note(span, format!("{feature} needs Windows"), note);
    }

    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.declared.len();
        let result = inner(self);
        for name in self.declared.drain(outer..) {
            self.bindings.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    /// Makes a temporary into a variable that no name reaches yet.
    fn adopt(&mut self, local: LocalId, name: &str) -> Variable {
        let variable = Variable(self.shared.variables);
        self.shared.variables += 1;
        self.builder().adopt(local, variable, name.into());
        variable
    }

    fn bind(&mut self, name: &str, binding: Binding) {
        self.bindings.entry(name.into()).or_default().push(binding);
        self.declared.push(name.into());
    }

    /// The caller emits whatever declares the local.
    fn declare(&mut self, name: &str) -> LocalId {
        let local = self.builder().temporary();
        self.name_local(local, name);
        local
    }

    fn name_local(&mut self, local: LocalId, name: &str) {
        let variable = self.adopt(local, name);
        self.bind(name, Binding { variable, kind: Kind::Unknown, as_integer: None });
    }

    /// Declares a variable with a value that has no other use.
    fn define(&mut self, name: &str, value: Operand, span: Span) -> LocalId {
        let local = self.builder().as_temporary(&value).unwrap_or_else(|| self.slot(value, span));
        self.name_local(local, name);
        local
    }

    fn binding(&self, name: &str) -> Option<Binding> {
        self.bindings.get(name)?.last().copied()
    }

    /// Keeps a value safe from code that may assign the variable that it came from.
    fn hold(&mut self, operand: Operand, span: Span) -> Operand {
        let Some(local) = operand.as_local() else { return operand };
        let name = self.shared.builder.function().local(local).name.as_deref();
        match name.is_some_and(|name| self.ast.assignments.contains_key(name)) {
            true => self.slot(operand, span).into(),
            false => operand,
        }
    }
}
