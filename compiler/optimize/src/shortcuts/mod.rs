//! Gives each call of an inline definition a [`Shortcut`], and later keeps the paths worth having.
//!
//! In between, inference and guessing go through each shortcut by itself. So a library function
//! that all of a program uses still has the types of each place that calls it.

mod settle;
mod trace;

pub use settle::settle;

use koinec_ir::*;
use std::collections::{HashMap, HashSet};

pub fn attach(program: &mut Program) {
    let definitions = program.definitions.iter().filter(|definition| definition.is_inline);
    let inline: HashMap<_, _> = definitions
        .map(|found| (found.function, program.function(found.function).clone()))
        .collect();
    if inline.is_empty() {
        return;
    }
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |stmt| {
            let wanted = match &stmt.kind {
                StmtKind::Call(_, Results::Bind(locals)) => Some(locals.len()),
                _ => None,
            };
            let span = stmt.span;
            if let Some(call) = stmt.call_mut() {
                call.shortcut = trace::paths(&inline, call, wanted, span).map(Box::new);
            }
        });
    }
}

/// The local and the type that the `If` at the end of a block tests for.
pub fn type_test(block: &[Stmt]) -> Option<(LocalId, Type)> {
    match block {
        [.., test, Stmt { kind: StmtKind::If { condition, .. }, .. }] => match test.kind {
            StmtKind::Let(result, Op::Is(Operand::Local(subject, _), ty))
                if condition.as_local() == Some(result) =>
            {
                Some((subject, ty))
            }
            _ => None,
        },
        _ => None,
    }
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
