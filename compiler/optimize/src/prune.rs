//! Removes what cannot run or is not needed: dead branches, unused values and unused captures.

use crate::HashMap;
use crate::{nesting, transfer};
use koinec_ir::*;
use std::collections::BTreeSet;

pub fn run(program: &mut Program) {
    let order = nesting::outside_in(program);
    program
        .functions
        .iter_mut()
        .for_each(|function| walk_blocks_mut(&mut function.body, &mut drop_dead_code));
    let places: HashMap<_, _> = order.iter().map(|nested| nested.function).zip(0..).collect();
    let mut callers = HashMap::<_, Vec<usize>>::default();
    for (place, nested) in order.iter().enumerate() {
        walk(&program.function(nested.function).body, &mut |stmt| {
            if let Some(&Call { target: Target::Known(callee), .. }) = stmt.call() {
                callers.entry(callee).or_default().push(place);
            }
        });
    }

    // Dropping a function's last capture frees its callers from holding it, and so on outwards.
    // Inner functions go first, so that a large parent is gone over seldom.
    let mut pending: BTreeSet<usize> = (0..order.len()).collect();
    let mut dropped = DroppedCaptures::default();
    while let Some(place) = pending.pop_last() {
        let id = order[place].function;
        trim_closures(&mut program.functions[id.index()].body, &mut dropped);
        let used = drop_unused_values(program, id);
        let Some(parent) = order[place].parent.filter(|_| !program.reflective) else { continue };
        let captures = &mut program.functions[id.index()].captures;
        let is_kept: Vec<_> = captures.iter().map(|capture| used[capture.index()]).collect();
        if is_kept.contains(&false) {
            captures.retain(|capture| used[capture.index()]);
            dropped.entry(id).or_default().push(is_kept);
            pending.insert(places[&parent]);
            if captures.is_empty() {
                pending.extend(callers.remove(&id).unwrap_or_default());
            }
        }
    }
}

/// For each time that a function lost captures, which it kept. Its parent has yet to follow.
type DroppedCaptures = HashMap<FunctionId, Vec<Vec<bool>>>;

fn drop_dead_code(block: &mut Block) {
    for stmt in block.iter_mut() {
        if let StmtKind::If { condition, rule, then, otherwise } = &mut stmt.kind {
            if rule.truthy(condition.ty()) == Type::NEVER {
                stmt.kind = StmtKind::Block(None, std::mem::take(otherwise));
            } else if rule.falsy(condition.ty()) == Type::NEVER {
                stmt.kind = StmtKind::Block(None, std::mem::take(then));
            }
        }
    }
    if let Some(exit) = block.iter().position(Stmt::is_exit) {
        block.truncate(exit + 1);
    }
}

/// Gives, for each local, whether it is still used.
fn drop_unused_values(program: &mut Program, id: FunctionId) -> Vec<bool> {
    let mut body = std::mem::take(&mut program.functions[id.index()].body);
    let function = program.function(id);
    walk_mut(&mut body, &mut |stmt| {
        if let Some(Call { callee, target: Target::Known(known), .. }) = stmt.call_mut() {
            let known = program.function(*known);
            if known.captures.is_empty() && known.facts.only_called_directly {
                *callee = Operand::NIL;
            }
        }
    });
    let is_pinned = |local: &Local| program.pins(local) && local.ty.may_be_reference();
    let mut used: Vec<_> = function.locals.iter().map(is_pinned).collect();
    function.captures.iter().for_each(|capture| used[capture.index()] = false);
    // An assignment in a loop may come after the use that needs it.
    walk(&body, &mut |stmt| match stmt.kind {
        StmtKind::Assign(local, _) => used[local.index()] = true,
        StmtKind::Let(local, Op::Callee) => used[local.index()] = false,
        _ => {}
    });
    sweep(&mut body, &mut used);
    program.functions[id.index()].body = body;
    used
}

fn sweep(block: &mut Block, used: &mut [bool]) {
    for mut stmt in std::mem::take(block).into_iter().rev() {
        if matches!(&stmt.kind, StmtKind::Let(local, op) if !used[local.index()] && transfer::is_pure(op))
        {
            continue;
        }
        stmt.blocks_mut().for_each(|inner| sweep(inner, used));
        stmt.for_each_use(|local| used[local.index()] = true);
        block.push(stmt);
    }
    block.reverse();
}

fn trim_closures(body: &mut Block, dropped: &mut DroppedCaptures) {
    let mut trimmed = Vec::new();
    walk_mut(body, &mut |stmt| {
        if let Some((_, Op::Closure(function, captures))) = stmt.definition_mut() {
            for is_kept in dropped.get(function).into_iter().flatten() {
                let mut is_kept = is_kept.iter();
                captures.retain(|_| is_kept.next() == Some(&true));
            }
            trimmed.push(*function);
        }
    });
    trimmed.iter().for_each(|function| _ = dropped.remove(function));
}
