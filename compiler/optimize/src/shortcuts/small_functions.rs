//! Gives a shortcut to the busiest calls of the script's own small functions and metamethods.
//!
//! The caller's fast copy then goes on through the call with all that it knows, and a table that
//! one callee makes and the next only reads is never allocated.

use super::adopt_locals;
use super::settle::keep_possible;
use super::{Callees, Tracer};
use koinec_ir::*;

const MAX_FUNCTION_SIZE: usize = 40;
const MAX_SHORTCUT_SIZE: usize = 96;
const MAX_PATHS: usize = 4;
/// The statements of all these shortcuts together, which bounds what they add to a build.
const BUDGET: usize = 1500;

pub fn inline_small_functions(program: &mut Program) {
    let small = program.function_ids().filter(|&id| is_small(program.function(id)));
    let callees = Callees {
        functions: small.map(|id| (id, program.function(id).clone())).collect(),
        are_guessed: true,
        may_drop_tables: !program.observes_lifetimes,
        library_names: program.intrinsics.iter().map(|(name, _)| name.as_bytes()).collect(),
    };
    let mut order: Vec<_> = program.function_ids().collect();
    order.sort_by(|&one, &other| {
        worth(program.function(other)).total_cmp(&worth(program.function(one)))
    });
    let mut inliner = Inliner { callees, budget: BUDGET, inlined: Vec::new() };
    for id in order {
        let Function { body, locals, facts, .. } = &mut program.functions[id.index()];
        if facts.heat != Heat::Nowhere {
            inliner.block(body, facts.heat == Heat::Everywhere, locals);
        }
    }
    for id in inliner.inlined {
        program.functions[id.index()].facts.is_inlined = true;
    }
}

fn is_small(function: &Function) -> bool {
    let (mut size, mut has_loop) = (0, false);
    walk(&function.body, &mut |stmt| {
        size += 1;
        has_loop |= stmt.loop_label().is_some();
    });
    size <= MAX_FUNCTION_SIZE && !has_loop && !function.variadic
}

fn worth(function: &Function) -> f64 {
    fn depth(block: &[Stmt]) -> i32 {
        let inside = |stmt: &Stmt| stmt.blocks().map(|inner| depth(inner)).max().unwrap_or(0);
        let depths = block.iter().map(|stmt| inside(stmt) + i32::from(stmt.loop_label().is_some()));
        depths.max().unwrap_or(0)
    }
    function.facts.runs * 10f64.powi(depth(&function.body))
}

struct Inliner {
    callees: Callees,
    budget: usize,
    inlined: Vec<FunctionId>,
}

impl Inliner {
    fn block(&mut self, block: &mut Block, is_hot: bool, locals: &mut Vec<Local>) {
        for stmt in block {
            let is_hot_inside = is_hot || stmt.loop_label().is_some();
            stmt.blocks_mut().for_each(|inner| self.block(inner, is_hot_inside, locals));
            if is_hot && stmt.shortcut.is_none() && self.budget > 0 {
                self.stmt(stmt, locals);
            }
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt, locals: &mut Vec<Local>) {
        let Some(callee) = self.callees.reached_by(stmt, locals) else { return };
        let Some(mut shortcut) = Tracer::run(&self.callees, stmt, locals) else { return };
        let mut paths = 0;
        keep_possible(&mut shortcut.body, &mut paths);
        let size = statement_count(&shortcut.body);
        if (1..=MAX_PATHS).contains(&paths) && size <= MAX_SHORTCUT_SIZE {
            self.budget = self.budget.saturating_sub(size);
            self.inlined.push(callee);
            adopt_locals(&mut shortcut, stmt, locals);
            stmt.shortcut = Some(Box::new(shortcut));
        }
    }
}
