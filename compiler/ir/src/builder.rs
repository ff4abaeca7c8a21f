//! What a front end uses to put functions together.

use crate::rules::Truth;
use crate::{
    Block, Function, FunctionId, Label, LocalId, Op, Operand, OperandName, Program, Span, Stmt,
    StmtKind,
};
use std::mem;

/// A variable of the script. A front end numbers them densely, across all functions of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub u32);

/// Emits statements into the innermost open block of the innermost open function.
pub struct Builder<'p> {
    program: &'p mut Program,
    current: Frame,
    enclosing: Vec<Frame>,
    /// For each variable, the innermost open function that has a local for it.
    bindings: Vec<Option<Binding>>,
}

#[derive(Clone, Copy)]
struct Binding {
    depth: usize,
    local: LocalId,
}

/// An open function. The body of `function` is its innermost open block.
#[derive(Default)]
struct Frame {
    function: Function,
    outer_blocks: Vec<Block>,
    labels: u32,
    /// The variables that it captures, each with its local in the enclosing function.
    captured: Vec<(Variable, LocalId)>,
}

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<'p> Builder<'p> {
    /// Opens an outermost function, which [`finish`](Self::finish) adds to the program.
    pub fn new(program: &'p mut Program, chunk: Function) -> Self {
        let current = Frame { function: chunk, ..Frame::default() };
        Builder { program, current, enclosing: Vec::new(), bindings: Vec::new() }
    }

    pub fn finish(self) -> FunctionId {
        debug_assert!(self.enclosing.is_empty() && self.current.outer_blocks.is_empty());
        self.program.add_function(self.current.function)
    }

    pub fn open_function(&mut self, function: Function) {
        let frame = Frame { function, ..Frame::default() };
        self.enclosing.push(mem::replace(&mut self.current, frame));
    }

    /// Adds the innermost function to the program, and gives the operation that makes its closure.
    pub fn close_function(&mut self) -> Op {
        let outer = self.enclosing.pop().expect("a nested function is open");
        let Frame { function, captured, .. } = mem::replace(&mut self.current, outer);
        for &(variable, local) in &captured {
            self.set_binding(variable, local);
        }
        let captures = captured.into_iter().map(|(_, local)| local).collect();
        Op::Closure(self.program.add_function(function), captures)
    }

    /// The innermost function, for setting its parameters and the like.
    pub fn function(&mut self) -> &mut Function {
        &mut self.current.function
    }

    pub fn temporary(&mut self) -> LocalId {
        self.current.function.add_local(None)
    }

    /// The operand's local, if it stands for no variable.
    pub fn as_temporary(&self, operand: &Operand) -> Option<LocalId> {
        operand.as_local().filter(|&local| self.current.function.local(local).name.is_none())
    }

    /// Makes a local for a variable. The caller emits whatever declares it.
    pub fn declare(&mut self, variable: Variable, name: String) -> LocalId {
        let local = self.temporary();
        self.adopt(local, variable, name);
        local
    }

    /// Turns a temporary into a variable, which saves copying the variable's first value.
    pub fn adopt(&mut self, temporary: LocalId, variable: Variable, name: String) {
        self.current.function.locals[temporary.index()].name = Some(name);
        self.set_binding(variable, temporary);
    }

    /// The local that stands for a declared variable here. Each function between its declaration
    /// and here captures it, if it has not yet.
    pub fn resolve(&mut self, variable: Variable) -> LocalId {
        let Binding { depth, mut local } =
            self.bindings[variable.index()].expect("the variable is declared");
        if let Some((owner, between)) = self.enclosing[depth..].split_first_mut() {
            let name = &owner.function.local(local).name;
            for frame in between.iter_mut().chain([&mut self.current]) {
                frame.captured.push((variable, local));
                local = frame.function.add_local(name.clone());
                frame.function.captures.push(local);
            }
            self.set_binding(variable, local);
        }
        local
    }

    fn set_binding(&mut self, variable: Variable, local: LocalId) {
        if self.bindings.len() <= variable.index() {
            self.bindings.resize(variable.index() + 1, None);
        }
        self.bindings[variable.index()] = Some(Binding { depth: self.enclosing.len(), local });
    }

    pub fn label(&mut self) -> Label {
        self.current.labels += 1;
        Label(self.current.labels - 1)
    }

    pub fn open_block(&mut self) {
        let outer = mem::take(&mut self.current.function.body);
        self.current.outer_blocks.push(outer);
    }

    /// Gives the innermost block, for the caller to emit as part of a statement.
    pub fn close_block(&mut self) -> Block {
        let outer = self.current.outer_blocks.pop().expect("a nested block is open");
        mem::replace(&mut self.current.function.body, outer)
    }

    pub fn emit(&mut self, kind: StmtKind, span: Span) {
        self.emit_named(kind, span, Vec::new());
    }

    pub fn emit_named(&mut self, kind: StmtKind, span: Span, names: Vec<OperandName>) {
        self.current.function.body.push(Stmt { names, ..Stmt::new(kind, span) });
    }

    /// Runs the operation into a new temporary.
    pub fn compute(&mut self, op: Op, span: Span, names: Vec<OperandName>) -> LocalId {
        let local = self.temporary();
        self.emit_named(StmtKind::Let(local, op), span, names);
        local
    }

    /// Assigns a value that has no other use. If the last statement computed it into a temporary,
    /// that statement becomes the assignment.
    pub fn assign(&mut self, target: LocalId, value: Operand, span: Span) {
        let temporary = self.as_temporary(&value);
        let Function { body, locals, .. } = &mut self.current.function;
        if let Some(last) = body.last_mut()
            && let StmtKind::Let(local, op) = &mut last.kind
            && temporary == Some(*local)
        {
            if local.index() + 1 == locals.len() {
                locals.pop();
            }
            last.kind = StmtKind::Assign(target, mem::replace(op, Op::Globals));
        } else {
            self.emit(StmtKind::Assign(target, Op::Copy(value)), span);
        }
    }

    /// Runs the block if the truth of the condition is `wanted`.
    pub fn when(&mut self, condition: Operand, rule: Truth, wanted: bool, body: Block, span: Span) {
        let (then, otherwise) = if wanted { (body, Vec::new()) } else { (Vec::new(), body) };
        self.emit(StmtKind::If { condition, rule, then, otherwise }, span);
    }

    /// Emits a `Break`, unless the last statement has left the block already.
    pub fn leave(&mut self, label: Label, span: Span) {
        use StmtKind::{Break, Continue, Return, TailCall};
        let last = self.current.function.body.last().map(|stmt| &stmt.kind);
        if !matches!(last, Some(Break(_) | Continue(_) | Return(_) | TailCall(_))) {
            self.emit(Break(label), span);
        }
    }
}
