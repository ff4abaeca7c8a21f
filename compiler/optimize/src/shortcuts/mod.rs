//! Gives calls a [`Shortcut`]: the common paths through the callee, for compiled code to have inline.
//!
//! The inline definitions of a linked library get theirs first. Inference and guessing go through
//! each by itself, so a function that all of a program uses still has the types of each place that
//! calls it. The script's own small functions get theirs last, when it is known which are busy.

mod callees;
mod settle;
mod small_functions;
mod trace;

pub use settle::settle;
pub use small_functions::inline_small_functions;

use crate::{HashMap, HashSet};
use callees::Callees;
use koinec_ir::*;
use trace::Tracer;

pub fn attach(program: &mut Program) {
    let definitions = program.definitions.iter().filter(|definition| definition.is_inline);
    let functions =
        definitions.map(|found| (found.function, program.function(found.function).clone()));
    let callees = Callees { functions: functions.collect(), ..Callees::default() };
    if callees.functions.is_empty() {
        return;
    }
    for Function { body, locals, .. } in &mut program.functions {
        walk_mut(body, &mut |stmt| {
            if let Some(Call { target: Target::Known(callee), .. }) = stmt.call()
                && callees.functions.contains_key(callee)
            {
                stmt.shortcut = Tracer::run(&callees, stmt, locals).map(Box::new);
            }
        });
    }
}

/// What the first locals of a statement's shortcut stand for. A callee comes after its arguments.
fn arguments(stmt: &Stmt) -> Vec<Operand> {
    let mut operands = Vec::new();
    stmt.for_each_operand(|operand| operands.push(operand.clone()));
    operands.rotate_left(usize::from(stmt.call().is_some()));
    operands
}

/// Puts the arguments in place of the shortcut's first locals, and gives the function the others.
fn adopt_locals(shortcut: &mut Shortcut, stmt: &Stmt, locals: &mut Vec<Local>) {
    let (own, args) = (std::mem::take(&mut shortcut.locals), arguments(stmt));
    let mut adopted: HashMap<LocalId, LocalId> = HashMap::default();
    walk_mut(&mut shortcut.body, &mut |stmt| {
        stmt.for_each_local_mut(|local| {
            *local = match args.get(local.index()).and_then(Operand::as_local) {
                Some(arg) => arg,
                None => *adopted.entry(*local).or_insert_with(|| {
                    locals.push(own[local.index()].clone());
                    LocalId(locals.len() as u32 - 1)
                }),
            };
        })
    });
}

/// Drops the values that no path needs, and adds those that are still used to `used`.
fn sweep(block: &mut Block, used: &mut HashSet<LocalId>) {
    for mut stmt in std::mem::take(block).into_iter().rev() {
        // What may fail has to stay, unless it is known not to.
        let is_pure = stmt.definition().is_some_and(|(_, op)| crate::transfer::is_pure(op));
        if is_pure && stmt.declared().iter().all(|local| !used.contains(local)) {
            continue;
        }
        stmt.blocks_mut().for_each(|inner| sweep(inner, used));
        stmt.for_each_use(|local| _ = used.insert(local));
        block.push(stmt);
    }
    block.reverse();
}
