//! Keeps each function within the host's limits on locals and upvalues.
//!
//! The variables that are used least become members of a table. Each block makes its own table, so
//! a closure still captures fresh variables in each round of a loop.

use crate::Version;
use crate::names::identifier;
use crate::tree::{
    Block, Expr, ExprKind, Function, Head, Role, Stmt, StmtKind, Symbols, Variable, each_function,
    replace_variables, walk, walk_blocks,
};
use koinec_ir::{Diagnostic, Span};
use std::collections::{HashMap, HashSet};

/// Of 200, one is for Lua 5.1's `arg` and one for a long list of results.
const MAX_LOCALS: usize = 198;
const MAX_REGISTERS: usize = 245;
/// The most that any version hides in a `for` loop.
const LOOP_STATE: usize = 4;
/// A constructor stores its items in batches of so many.
const BATCH: usize = 50;
const MAX_TARGETS: usize = 24;

pub fn run(file: &mut Function, symbols: &mut Symbols, version: Version) -> Result<(), Diagnostic> {
    let split = |file: &mut Function, symbols: &mut Symbols| {
        each_function(file, &mut |function| {
            walk_blocks(&mut function.body, &mut |block| split_long_lists(block, symbols));
        });
    };
    split(file, symbols);
    let mut plan = Plan { weights: vec![0; symbols.variables().len()], ..Plan::default() };
    plan.weigh(&mut file.body, 1);
    each_function(file, &mut |function| plan.find_homes(function));
    each_function(file, &mut |function| plan.limit_upvalues(function, version.max_upvalues()));
    let mut outcome = Ok(());
    each_function(file, &mut |function| {
        let mut registers = MAX_TARGETS;
        walk(&mut function.body, &mut |stmt| {
            registers = registers.max(list_registers(stmt.exprs()))
        });
        let room = MAX_LOCALS.min(MAX_REGISTERS.saturating_sub(registers));
        let room = room.checked_sub(function.params.len() + 1);
        if !room.is_some_and(|room| plan.limit_locals(&function.body, room)) {
            let message = format!("function or expression needs more registers than {version} has");
            let span = function.body.first().map_or(function.span, |first| first.span);
            outcome = Err(Diagnostic::error(span, message));
        }
    });
    if !plan.spilled.is_empty() {
        plan.apply(file, symbols);
        split(file, symbols);
    }
    outcome
}

#[derive(Default)]
struct Plan {
    /// Roughly how often each variable is used.
    weights: Vec<u64>,
    /// For each variable, a number for the block that declares it.
    homes: HashMap<Variable, usize>,
    blocks: usize,
    spilled: HashSet<Variable>,
}

impl Plan {
    fn weigh(&mut self, block: &mut [Stmt], weight: u64) {
        for stmt in block {
            let weight = if matches!(stmt.kind, StmtKind::Loop(..)) {
                (weight * 8).min(1 << 24)
            } else {
                weight
            };
            for expr in stmt.exprs_mut() {
                expr.walk_mut(&mut |expr| match &mut expr.kind {
                    ExprKind::Variable(variable) => self.weights[variable.index()] += weight,
                    ExprKind::Function(function) => self.weigh(&mut function.body, weight),
                    _ => {}
                });
            }
            stmt.blocks_mut().for_each(|inner| self.weigh(inner, weight));
        }
    }

    fn find_homes(&mut self, function: &mut Function) {
        self.add_home(&function.params, &function.body);
        walk(&mut function.body, &mut |stmt| {
            stmt.blocks().for_each(|block| self.add_home(stmt.loop_variables(), block));
        });
    }

    fn add_home(&mut self, given: &[Variable], block: &Block) {
        self.blocks += 1;
        let declared = given.iter().chain(block.iter().flat_map(Stmt::declared));
        self.homes.extend(declared.map(|&variable| (variable, self.blocks)));
    }

    fn limit_upvalues(&mut self, function: &mut Function, limit: usize) {
        let mut captured = HashSet::new();
        function
            .body
            .iter()
            .for_each(|stmt| stmt.each_mention(&mut |variable, _| _ = captured.insert(variable)));
        if captured.len() <= limit {
            return;
        }
        each_function(function, &mut |inner| {
            inner.params.iter().for_each(|param| _ = captured.remove(param));
            walk(&mut inner.body, &mut |stmt| {
                stmt.declared()
                    .iter()
                    .chain(stmt.loop_variables())
                    .for_each(|own| _ = captured.remove(own));
            });
        });
        let (spilled, kept): (Vec<_>, Vec<_>) =
            captured.into_iter().partition(|v| self.spilled.contains(v));
        let mut tables: HashSet<_> = spilled.iter().map(|variable| self.homes[variable]).collect();
        let mut kept = self.heaviest_first(kept);
        while kept.len() + tables.len() > limit
            && let Some(lightest) = kept.pop()
        {
            tables.insert(self.homes[&lightest]);
            self.spilled.insert(lightest);
        }
    }

    fn heaviest_first(&self, mut variables: Vec<Variable>) -> Vec<Variable> {
        variables
            .sort_by_key(|variable| (std::cmp::Reverse(self.weights[variable.index()]), *variable));
        variables
    }

    /// The most locals that the block has at once.
    fn locals_of(&self, block: &[Stmt]) -> usize {
        let is_spilled = |variable: &&Variable| self.spilled.contains(variable);
        let (mut active, mut most) = (0, 0);
        for stmt in block {
            active += stmt.declared().iter().filter(|variable| !is_spilled(variable)).count();
            most = most.max(active + self.locals_inside(stmt));
        }
        most
    }

    fn locals_inside(&self, stmt: &Stmt) -> usize {
        loop_locals(stmt) + stmt.blocks().map(|inner| self.locals_of(inner)).max().unwrap_or(0)
    }

    /// Tells whether the block can do with so many locals.
    fn limit_locals(&mut self, block: &[Stmt], room: usize) -> bool {
        // Any block may yet get a table.
        if self.locals_of(block) + most_tables(block) <= room {
            return true;
        }
        let least = block.iter().map(least_locals).max().unwrap_or(0);
        let wanted = block
            .iter()
            .map(|stmt| self.locals_inside(stmt) + most_tables(std::slice::from_ref(stmt)));
        let inside = wanted.max().unwrap_or(0).min(room / 2).max(least);
        let closed = block.iter().filter(|stmt| matches!(stmt.kind, StmtKind::Closed(..))).count();
        let Some(own) = room.checked_sub(inside + closed + tables(block)) else { return false };
        let declarations = block.iter().filter(|stmt| matches!(stmt.kind, StmtKind::Local(..)));
        let declared = declarations.flat_map(Stmt::declared).filter(|v| !self.spilled.contains(v));
        let mut kept = self.heaviest_first(declared.copied().collect());
        self.spilled.extend(kept.drain(own.min(kept.len())..));
        let room = room - kept.len() - closed - tables(block);
        block.iter().all(|stmt| {
            stmt.blocks().all(|inner| self.limit_locals(inner, room - loop_locals(stmt)))
        })
    }

    fn apply(&self, file: &mut Function, symbols: &mut Symbols) {
        let mut spilled: Vec<_> = self.spilled.iter().copied().collect();
        spilled.sort();
        let mut tables: HashMap<usize, (Variable, HashMap<String, usize>)> = HashMap::new();
        let mut places = HashMap::new();
        for variable in spilled {
            let name =
                if symbols[variable].role == Role::Definition { "library" } else { "locals" };
            let entry = tables.entry(self.homes[&variable]);
            let (table, names) =
                entry.or_insert_with(|| (symbols.add(name, Role::Temporary), HashMap::new()));
            let mut key = identifier(&symbols[variable].name).unwrap_or_else(|| "value".into());
            while let Some(count) = names.get_mut(&key) {
                *count += 1;
                key = format!("{key}_{count}");
            }
            names.insert(key.clone(), 1);
            places.insert(variable, (*table, key));
        }
        let place = |variable| {
            let (table, key) = places.get(&variable)?;
            Some(Expr::from(*table).index(Expr::string(key), Span::default()))
        };
        replace_variables(&mut file.body, &place);
        let declare = |given: &[Variable], block: &mut Block| {
            let mut declared = given.iter().chain(block.iter().flat_map(Stmt::declared));
            let Some((table, _)) = declared.find_map(|variable| places.get(variable)) else {
                return;
            };
            let old = std::mem::replace(
                block,
                vec![Stmt::local(*table, Expr::list([]), Span::default())],
            );
            block.extend(given.iter().filter_map(|&given| {
                Some(Stmt::assign(place(given)?, given.into(), Span::default()))
            }));
            old.into_iter().for_each(|stmt| store(stmt, &place, block));
        };
        each_function(file, &mut |function| {
            walk_blocks(&mut function.body, &mut |block| {
                for stmt in block {
                    let given = stmt.loop_variables().to_vec();
                    stmt.blocks_mut().for_each(|inner| declare(&given, inner));
                }
            });
            declare(&function.params, &mut function.body);
        });
    }
}

/// Adds the statement, with a store in place of each declaration of a variable that has moved.
fn store(stmt: Stmt, place: &dyn Fn(Variable) -> Option<Expr>, done: &mut Block) {
    let span = stmt.span;
    match stmt.kind {
        StmtKind::Closed(variable, _) => {
            done.push(stmt);
            done.extend(place(variable).map(|place| Stmt::assign(place, variable.into(), span)));
        }
        StmtKind::Local(variables, values) if variables.iter().any(|&v| place(v).is_some()) => {
            let kept: Vec<_> = variables.iter().copied().filter(|&v| place(v).is_none()).collect();
            done.extend(
                (!kept.is_empty()).then(|| Stmt::new(StmtKind::Local(kept, Vec::new()), span)),
            );
            let targets = variables.iter().map(|&v| place(v).unwrap_or(v.into())).collect();
            done.extend(
                (!values.is_empty()).then(|| Stmt::new(StmtKind::Assign(targets, values), span)),
            );
        }
        _ => done.push(stmt),
    }
}

/// An assignment takes a register and a level of the parser for each target. So where a call has
/// many, its results go through a table.
fn split_long_lists(block: &mut Block, symbols: &mut Symbols) {
    for stmt in block {
        let StmtKind::Assign(targets, values) = &mut stmt.kind else { continue };
        if targets.len() > MAX_TARGETS {
            let (results, span) = (symbols.add("results", Role::Temporary), stmt.span);
            let store = |(index, target)| {
                Stmt::assign(target, Expr::from(results).index(Expr::int(index), span), span)
            };
            let list = Stmt::local(results, Expr::list(std::mem::take(values)), span);
            let stores = (1..).zip(std::mem::take(targets)).map(store);
            stmt.kind = StmtKind::Do([list].into_iter().chain(stores).collect());
        }
    }
}

/// With a table, in case a variable of the loop moves.
fn loop_locals(stmt: &Stmt) -> usize {
    match &stmt.kind {
        StmtKind::Loop(_, Head::Count(..) | Head::Iterate(..), _) => {
            LOOP_STATE + stmt.loop_variables().len() + 1
        }
        _ => 0,
    }
}

/// How many locals are inside the statement even if every block there has only its table.
fn least_locals(stmt: &Stmt) -> usize {
    let inside = |block: &Block| {
        let closed = block.iter().filter(|stmt| matches!(stmt.kind, StmtKind::Closed(..))).count();
        tables(block) + closed + block.iter().map(least_locals).max().unwrap_or(0)
    };
    loop_locals(stmt) + stmt.blocks().map(inside).max().unwrap_or(0)
}

/// Only a block that declares something can get a table.
fn tables(block: &[Stmt]) -> usize {
    usize::from(block.iter().any(|stmt| !stmt.declared().is_empty()))
}

/// The most tables that could be in scope at once.
fn most_tables(block: &[Stmt]) -> usize {
    let inside = block.iter().flat_map(Stmt::blocks).map(|inner| most_tables(inner)).max();
    tables(block) + inside.unwrap_or(0)
}

fn list_registers<'e>(exprs: impl Iterator<Item = &'e Expr>) -> usize {
    exprs.enumerate().map(|(before, expr)| before + registers(expr)).max().unwrap_or(0)
}

/// At least as many registers as the expression takes.
fn registers(expr: &Expr) -> usize {
    let operands = expr.operands().into_iter();
    match &expr.kind {
        ExprKind::Table(fields) => {
            let items = fields.iter().filter(|field| field.key.is_none()).count();
            2 + items.min(BATCH) + operands.map(registers).max().unwrap_or(0)
        }
        // The object of a method, and LuaJIT's frame, each take one more.
        ExprKind::Call(call) => registers(&call.callee).max(3 + list_registers(call.args.iter())),
        _ => list_registers(operands).max(1),
    }
}
