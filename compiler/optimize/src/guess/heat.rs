//! Estimates how often each function runs, and spends the budget for fast paths on the busiest.

use super::Callees;
use koinec_ir::*;

/// How many rounds a loop is taken to run, and how many calls a callback to get.
const REPEATS: f64 = 10.0;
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
    let profiles: Vec<_> =
        functions.iter().map(|&id| Profile::of(program.function(id), callees)).collect();

    let mut roots: Vec<_> = is_callback
        .iter()
        .map(|&is_callback| if is_callback { REPEATS * REPEATS } else { 0.0 })
        .collect();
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
        if cost <= budget && worth(index) > 0.0 {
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
    fn of(function: &Function, callees: &Callees) -> Profile {
        let mut profile = Profile::default();
        profile.add(&function.body, 1.0, callees);
        profile
    }

    fn add(&mut self, block: &[Stmt], weight: f64, callees: &Callees) {
        self.deepest_loop = self.deepest_loop.max(weight);
        self.size += block.len();
        self.size_in_loops += if weight > 1.0 { block.len() } else { 0 };
        for stmt in block {
            let weight =
                if stmt.loop_label().is_some() { (weight * REPEATS).min(MAX_RUNS) } else { weight };
            let called = callees.get(&std::ptr::from_ref(stmt)).into_iter().flatten();
            self.calls.extend(called.map(|&callee| (callee as usize, weight)));
            stmt.blocks().for_each(|inner| self.add(inner, weight, callees));
        }
    }
}
