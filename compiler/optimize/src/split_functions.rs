//! Moves runs of statements out of very long functions, on which rustc's time grows faster than
//! their size.
//!
//! A run becomes a closure that is called on the spot. The call is at line 0, which hides the
//! calling frame from errors and tracebacks, so the part stands in for the whole.
//! Variables that change go in as arguments and come back as results, which keeps them out of cells.

use crate::{HashMap, HashSet, nesting};
use koinec_ir::*;

const MAX_FUNCTION_SIZE: usize = 1000;
/// Up to this size, assignments to a function's variables stay in it, where they cost least.
const MAX_SIZE_WITH_ASSIGNMENTS: usize = 2000;
const MAX_PART_SIZE: usize = 300;
const MIN_PART_SIZE: usize = 12;
const MAX_RECORD_SIZE: usize = 32;

pub fn run(program: &mut Program) {
    for id in program.function_ids().filter(|_| !program.reflective).collect::<Vec<_>>() {
        let function = program.function(id);
        let size = statement_count(&function.body);
        if !program.is_library(function.span) && size > MAX_FUNCTION_SIZE {
            let passed = passable_variables(program, function);
            let moves_assignments = size > MAX_SIZE_WITH_ASSIGNMENTS;
            let mut body = std::mem::take(&mut program.functions[id.index()].body);
            Splitter { program, id, passed, moves_assignments }.block(&mut body);
            program.functions[id.index()].body = body;
        }
    }
}

/// For each local, whether it changes and a stale copy of it cannot be seen while a part runs.
fn passable_variables(program: &Program, function: &Function) -> Vec<bool> {
    let mut passable = nesting::reassigned(function);
    for (is_passable, local) in passable.iter_mut().zip(&function.locals) {
        *is_passable &= !program.pins(local);
    }
    let mut exclude = |captures: &[LocalId]| {
        captures.iter().for_each(|capture| passable[capture.index()] = false);
    };
    exclude(&function.captures);
    walk(&function.body, &mut |stmt| {
        if let Some((_, Op::Closure(_, captures))) = stmt.definition() {
            exclude(captures);
        }
    });
    passable
}

struct Splitter<'a> {
    program: &'a mut Program,
    id: FunctionId,
    /// A part gets these as arguments, and captures any other variable.
    passed: Vec<bool>,
    moves_assignments: bool,
}

impl Splitter<'_> {
    fn block(&mut self, block: &mut Block) {
        let reaches = self.reaches(block);
        let mut stmts = std::mem::take(block).into_iter();
        let mut start = 0;
        while start < reaches.len() {
            let len = self.movable_len(stmts.as_slice(), &reaches[start..], start);
            let mut run: Block = stmts.by_ref().take(len.max(1)).collect();
            start += run.len();
            if len > 0 && statement_count(&run) >= MIN_PART_SIZE {
                self.outline(run, block);
                continue;
            }
            for inner in run.iter_mut().flat_map(Stmt::blocks_mut) {
                if statement_count(inner) > MAX_PART_SIZE {
                    self.block(inner);
                }
            }
            block.append(&mut run);
        }
    }

    /// For each statement, the place of the last one that needs what it declares or gives.
    fn reaches(&self, block: &[Stmt]) -> Vec<usize> {
        let mut last_uses = HashMap::default();
        for (place, stmt) in block.iter().enumerate() {
            walk(std::slice::from_ref(stmt), &mut |inner| {
                inner.for_each_use(|local| _ = last_uses.insert(local, place));
                last_uses.extend(inner.definition().map(|(local, _)| (local, place)));
            });
        }
        let function = self.program.function(self.id);
        let last_use = |local: &LocalId| {
            let is_pinned = self.program.pins(function.local(*local));
            if is_pinned { usize::MAX } else { last_uses.get(local).copied().unwrap_or(0) }
        };
        let reach = |(place, stmt): (usize, &Stmt)| {
            let own = place + usize::from(matches!(stmt.kind, StmtKind::Call(_, Results::Open)));
            let declared = stmt.declared().iter().filter(|_| stmt.loop_label().is_none());
            declared.map(last_use).fold(own, usize::max)
        };
        block.iter().enumerate().map(reach).collect()
    }

    fn outline(&mut self, mut body: Block, block: &mut Block) {
        let whole = self.program.function(self.id);
        let (name, span, last_line) = (whole.name.clone(), whole.span, whole.last_line);
        let mut part = Function { name, span, last_line, ..Function::default() };
        let mut renamed = HashMap::default();
        walk(&body, &mut |stmt| {
            for &local in stmt.declared() {
                renamed.insert(local, part.add_local(whole.local(local).name.clone()));
            }
        });
        let (mut captured, mut args) = (Vec::new(), Vec::new());
        walk_mut(&mut body, &mut |stmt| {
            stmt.for_each_local_mut(|local| {
                *local = *renamed.entry(*local).or_insert_with(|| {
                    let inner = part.add_local(whole.local(*local).name.clone());
                    let (outside, inside) = match self.passed[local.index()] {
                        true => (&mut args, &mut part.params),
                        false => (&mut captured, &mut part.captures),
                    };
                    outside.push(*local);
                    inside.push(inner);
                    inner
                });
            })
        });
        part.body = body;
        let reassigned = nesting::reassigned(&part);
        let changed: Vec<_> =
            args.iter().copied().filter(|arg| reassigned[renamed[arg].index()]).collect();
        let hidden = |kind| Stmt::new(kind, Span { line: 0, ..span });
        let returned = values(changed.iter().map(|local| renamed[local]));
        part.body.push(hidden(StmtKind::Return(returned)));

        let closure = Op::Closure(self.program.add_function(part), captured);
        let whole = &mut self.program.functions[self.id.index()];
        let callee = whole.add_local(None);
        let results: Vec<_> = changed.iter().map(|_| whole.add_local(None)).collect();
        let call = Call::new(callee.into(), values(args));
        block.push(hidden(StmtKind::Let(callee, closure)));
        block.push(hidden(StmtKind::Call(call, Results::Bind(results.clone()))));
        for (local, result) in changed.into_iter().zip(results) {
            block.push(hidden(StmtKind::Assign(local, Op::Copy(result.into()))));
        }
    }

    /// How many of the first statements can move together. The first is at the place `start`.
    fn movable_len(&self, stmts: &[Stmt], reaches: &[usize], start: usize) -> usize {
        let (mut declared, mut labels) = (HashSet::default(), HashSet::default());
        let (mut len, mut reach, mut size) = (0, 0, 0);
        for (index, stmt) in stmts.iter().enumerate() {
            let mut is_tied = false;
            walk(std::slice::from_ref(stmt), &mut |inner| {
                size += 1;
                declared.extend(inner.declared());
                labels.extend(inner.label());
                is_tied |= self.is_tied(inner, &declared, &labels);
                // Results that are open belong with the call before.
                is_tied |= size == 1 && rest_of(inner).is_some();
            });
            reach = reach.max(reaches[index]);
            if is_tied || size > MAX_PART_SIZE || reach > start + MAX_PART_SIZE {
                break;
            }
            if reach == start + index {
                len = index + 1;
            }
        }
        len
    }

    /// Whether a statement must stay in its function, given what its run declares.
    fn is_tied(&self, stmt: &Stmt, declared: &HashSet<LocalId>, labels: &HashSet<Label>) -> bool {
        match &stmt.kind {
            StmtKind::Return(_) | StmtKind::TailCall(_) => true,
            StmtKind::Break(label) | StmtKind::Continue(label) => !labels.contains(label),
            StmtKind::Assign(local, _) if !self.moves_assignments && !declared.contains(local) => {
                true
            }
            _ if would_split_data(stmt, declared) => true,
            _ => {
                let reads_one = matches!(stmt.definition(), Some((_, Op::Vararg(_))));
                reads_one || rest_of(stmt) == Some(Rest::Varargs)
            }
        }
    }
}

fn values(locals: impl IntoIterator<Item = LocalId>) -> Values {
    Values { fixed: locals.into_iter().map(Operand::from).collect(), rest: None }
}

/// A large constructor stays with the tables in it, so that together they can become data.
fn would_split_data(stmt: &Stmt, declared: &HashSet<LocalId>) -> bool {
    let Some((_, Op::NewTable(table))) = stmt.definition() else { return false };
    let mut captures = false;
    stmt.for_each_use(|local| captures |= !declared.contains(&local));
    captures && table.entries.len() + table.items.fixed.len() > MAX_RECORD_SIZE
}

fn rest_of(stmt: &Stmt) -> Option<Rest> {
    match (stmt.call(), stmt.definition()) {
        (Some(call), _) => call.args.rest,
        (_, Some((_, Op::NewTable(table)))) => table.items.rest,
        _ => None,
    }
}
