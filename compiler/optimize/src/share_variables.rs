//! Puts each variable that changes after it is captured into a cell.
//!
//! Afterwards every capture is a copy, made when the closure is. A closure that captured the
//! variable which it initialises refers to itself with [`Op::Callee`] instead.

use crate::nesting::{self, Nested, PerLocal};
use koinec_ir::*;

pub fn run(program: &mut Program) {
    let order = nesting::outside_in(program);
    let shared = find_shared(program, &order);
    for nested in &order {
        let id = nested.function;
        let function = &mut program.functions[id.index()];
        let is_shared: Vec<_> =
            (0..function.locals.len() as u32).map(|local| shared[(id, LocalId(local))]).collect();
        if nested.parent.is_none() {
            unwrap_environment(function, &is_shared);
        }
        Rewriter { locals: &mut function.locals, is_shared: &is_shared }.function(
            &mut function.params,
            &mut function.body,
            function.span,
        );
        replace_self_captures(program, id);
    }
}

fn find_shared(program: &Program, order: &[Nested]) -> PerLocal<bool> {
    let mut shared = PerLocal::new(program, false);
    for nested in order.iter().rev() {
        let function = program.function(nested.function);
        let mut scan = Scan {
            uses: vec![Uses::default(); function.locals.len()],
            loops: Vec::new(),
            shared: shared.of(nested.function),
        };
        function.captures.iter().for_each(|capture| scan.uses[capture.index()].is_captured = true);
        scan.block(&function.body);
        for &(outer, inner) in &nested.captures {
            if let Some(parent) = nested.parent {
                shared[(parent, outer)] |= shared[(nested.function, inner)] || program.reflective;
            }
        }
        for &capture in &function.captures {
            shared[(nested.function, capture)] |= program.reflective;
        }
    }
    order.iter().for_each(|nested| shared.inherit(nested));
    shared
}

#[derive(Clone, Copy, Default)]
struct Uses {
    /// How many loops enclose its declaration.
    depth: usize,
    is_captured: bool,
    /// The outermost loop that repeats its last assignment but not its declaration.
    assigned_in: Option<Label>,
}

/// Finds the variables that may be assigned to after a capture.
struct Scan<'a> {
    uses: Vec<Uses>,
    loops: Vec<Label>,
    shared: &'a mut [bool],
}

impl Scan<'_> {
    fn block(&mut self, block: &[Stmt]) {
        for stmt in block {
            self.loops.extend(stmt.loop_label());
            stmt.declared()
                .iter()
                .for_each(|local| self.uses[local.index()].depth = self.loops.len());
            if let StmtKind::Assign(local, _) = stmt.kind {
                let uses = &mut self.uses[local.index()];
                uses.assigned_in = self.loops.get(uses.depth).copied();
                self.shared[local.index()] |= uses.is_captured;
            }
            if let Some((_, Op::Closure(_, captures))) = stmt.definition() {
                for local in captures {
                    let uses = &mut self.uses[local.index()];
                    uses.is_captured = true;
                    self.shared[local.index()] |=
                        uses.assigned_in.is_some_and(|label| self.loops.contains(&label));
                }
            }
            stmt.blocks().for_each(|inner| self.block(inner));
            if stmt.loop_label().is_some() {
                self.loops.pop();
            }
        }
    }
}

/// A chunk is always given its environment in a cell. If that never changes, it is read once.
fn unwrap_environment(chunk: &mut Function, is_shared: &[bool]) {
    if let Some(&environment) = chunk.captures.first().filter(|local| !is_shared[local.index()]) {
        let cell = chunk.add_local(None);
        chunk.captures[0] = cell;
        chunk.body.insert(
            0,
            Stmt::new(StmtKind::Let(environment, Op::ReadCell(cell.into())), chunk.span),
        );
    }
}

/// A shared local keeps its number and holds the cell. Its values pass through new temporaries.
struct Rewriter<'a> {
    locals: &'a mut Vec<Local>,
    is_shared: &'a [bool],
}

impl Rewriter<'_> {
    fn is_shared(&self, local: LocalId) -> bool {
        self.is_shared.get(local.index()).is_some_and(|&is_shared| is_shared)
    }

    fn temporary(&mut self) -> LocalId {
        self.locals.push(Local::new(None));
        LocalId(self.locals.len() as u32 - 1)
    }

    fn function(&mut self, params: &mut [LocalId], body: &mut Block, span: Span) {
        walk_blocks_mut(body, &mut |block| self.block(block));
        body.splice(0..0, self.declare_cells(params, span));
    }

    /// Replaces the shared ones among `declared`, and gives the statements that make their cells.
    fn declare_cells(&mut self, declared: &mut [LocalId], span: Span) -> Vec<Stmt> {
        let mut cells = Vec::new();
        for local in declared {
            if self.is_shared(*local) {
                let cell = std::mem::replace(local, self.temporary());
                cells.push(Stmt::new(StmtKind::Let(cell, Op::NewCell((*local).into())), span));
            }
        }
        cells
    }

    fn block(&mut self, block: &mut Block) {
        for mut stmt in std::mem::take(block) {
            let span = stmt.span;
            // Nothing may come between a call with open results and their use.
            let open_calls = block
                .iter()
                .rev()
                .take_while(|stmt| matches!(stmt.kind, StmtKind::Call(_, Results::Open)));
            let place = block.len() - open_calls.count();
            stmt.for_each_operand_mut(|operand| {
                if operand.as_local().is_some_and(|local| self.is_shared(local)) {
                    let value = self.temporary();
                    let cell = std::mem::replace(operand, value.into());
                    block.insert(place, Stmt::new(StmtKind::Let(value, Op::ReadCell(cell)), span));
                }
            });
            self.write_through_cells(stmt, block);
        }
    }

    fn write_through_cells(&mut self, mut stmt: Stmt, block: &mut Block) {
        let span = stmt.span;
        match stmt.kind {
            StmtKind::Let(cell, ref op @ Op::Closure(..)) if self.is_shared(cell) => {
                block.push(Stmt::new(StmtKind::Let(cell, Op::NewCell(Operand::NIL)), span));
                stmt.kind = StmtKind::Assign(cell, op.clone());
                self.write_through_cells(stmt, block);
            }
            StmtKind::Assign(cell, op) if self.is_shared(cell) => {
                let value = self.temporary();
                block.push(Stmt { kind: StmtKind::Let(value, op), ..stmt });
                block.push(Stmt::new(
                    StmtKind::WriteCell { cell: cell.into(), value: value.into() },
                    span,
                ));
            }
            _ => {
                let mut cells = self.declare_cells(stmt.declared_mut(), span);
                if let Some(body) = stmt.blocks_mut().next() {
                    body.splice(0..0, cells.drain(..));
                }
                block.push(stmt);
                block.append(&mut cells);
            }
        }
    }
}

fn replace_self_captures(program: &mut Program, id: FunctionId) {
    let mut selves = Vec::new();
    walk_mut(&mut program.functions[id.index()].body, &mut |stmt| {
        if let Some((local, Op::Closure(function, captures))) = stmt.definition_mut()
            && let Some(index) = captures.iter().position(|capture| *capture == local)
        {
            captures.remove(index);
            selves.push((*function, index));
        }
    });
    for (id, index) in selves {
        let function = &mut program.functions[id.index()];
        let local = function.captures.remove(index);
        function.body.insert(0, Stmt::new(StmtKind::Let(local, Op::Callee), function.span));
    }
}
