//! Estimates how often each function runs, and spends the budget for fast paths on the busiest.

use super::Callees;
use koinec_ir::*;

/// How often code is taken to run, for each run of what is around it.
struct Odds {
    loop_body: f64,
    branch: f64,
    callback: f64,
    /// With less than this in its busiest loop, a function gets no fast paths.
    negligible: f64,
}

const IN_SCRIPT: Odds = Odds { loop_body: 10.0, branch: 1.0, callback: 100.0, negligible: 0.0 };
/// A linked library is mostly rare cases and short loops.
const IN_LIBRARY: Odds = Odds { loop_body: 4.0, branch: 0.6, callback: 1.0, negligible: 2.0 };

/// A function that runs less often than this is fast only in its loops.
const HOT: f64 = 8.0;
/// Recursion would otherwise grow without end.
const MAX_RUNS: f64 = 1e12;
const ROUNDS: usize = 24;

/// The statements that get fast paths. Beyond this, build time grows more slowly.
const BUDGET: usize = 6000;

/// The heat of each of `functions`, and how often it runs.
pub fn estimate(
    program: &Program,
    functions: &[FunctionId],
    callees: &Callees,
    is_callback: &[bool],
) -> Vec<(Heat, f64)> {
    let odds = |id: FunctionId| match program.is_library(program.function(id).span) {
        true => &IN_LIBRARY,
        false => &IN_SCRIPT,
    };
    let profiles: Vec<_> =
        functions.iter().map(|&id| Profile::of(program.function(id), odds(id), callees)).collect();

    let root = |id: FunctionId| if is_callback[id.index()] { odds(id).callback } else { 0.0 };
    let mut roots: Vec<_> = program.function_ids().map(root).collect();
    let is_repeated =
        |chunk: &&Chunk| program.is_embedded && !program.sealed_globals && chunk.role == Role::Main;
    let run_once = program.chunks.iter().filter(|chunk| !is_repeated(chunk));
    run_once.for_each(|chunk| roots[chunk.function.index()] = 1.0);
    let mut runs = roots.clone();
    for _ in 0..ROUNDS {
        let mut next = roots.clone();
        for (id, profile) in functions.iter().zip(&profiles) {
            profile
                .calls
                .iter()
                .for_each(|&(callee, weight)| next[callee] += runs[id.index()] * weight);
        }
        runs = next.into_iter().map(|runs| runs.min(MAX_RUNS)).collect();
    }

    let mut ranking: Vec<_> = (0..functions.len()).collect();
    let worth = |index: usize| runs[functions[index].index()] * profiles[index].deepest_loop;
    ranking.sort_by(|&left, &right| worth(right).total_cmp(&worth(left)));
    let mut heats = vec![Heat::Nowhere; functions.len()];
    let mut budget = BUDGET;
    for index in ranking {
        let (profile, is_hot) = (&profiles[index], runs[functions[index].index()] >= HOT);
        let (heat, cost) = match is_hot && profile.size <= budget {
            true => (Heat::Everywhere, profile.size),
            false => (Heat::InLoops, profile.size_in_loops),
        };
        // Most of a library is usually never called.
        if cost <= budget && worth(index) > odds(functions[index]).negligible {
            budget -= cost;
            heats[index] = heat;
        }
    }
    heats.into_iter().zip(functions.iter().map(|id| runs[id.index()])).collect()
}

#[derive(Default)]
struct Profile {
    /// Each callee, with how often one run calls it.
    calls: Vec<(usize, f64)>,
    deepest_loop: f64,
    size: usize,
    size_in_loops: usize,
}

impl Profile {
    fn of(function: &Function, odds: &Odds, callees: &Callees) -> Profile {
        let mut profile = Profile::default();
        profile.add(&function.body, (1.0, false), odds, callees);
        profile
    }

    fn add(
        &mut self,
        block: &[Stmt],
        (mut weight, is_in_loop): (f64, bool),
        odds: &Odds,
        callees: &Callees,
    ) {
        self.deepest_loop = self.deepest_loop.max(weight);
        self.size += block.len();
        self.size_in_loops += if is_in_loop { block.len() } else { 0 };
        for stmt in block {
            let (is_loop, is_branch) =
                (stmt.loop_label().is_some(), matches!(stmt.kind, StmtKind::If { .. }));
            let inside = match (is_loop, is_branch) {
                (true, _) => (weight * odds.loop_body).min(MAX_RUNS),
                (_, true) => weight * odds.branch,
                _ => weight,
            };
            let called = callees.get(&std::ptr::from_ref(stmt)).into_iter().flatten();
            self.calls.extend(called.map(|&callee| (callee as usize, inside)));
            for inner in stmt.blocks() {
                self.add(inner, (inside, is_in_loop || is_loop), odds, callees);
            }
            let may_return = |arm: &Block| {
                matches!(
                    arm.last().map(|last| &last.kind),
                    Some(StmtKind::Return(_) | StmtKind::TailCall(_))
                )
            };
            if is_branch && stmt.blocks().any(may_return) {
                weight *= odds.branch;
            }
        }
    }
}
