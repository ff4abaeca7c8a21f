//! Turns the body of a sequence into one that can be entered just after any of its yields.
//!
//! The yields are numbered from 1, in order. While the local `state` holds such a number, the body
//! is seeking that yield: it skips what comes before, and steers into the blocks around it. There
//! `state` becomes [`RUNNING`].

use koinec_common::{boolean, integer, string};
use koinec_ir::rules::{Comparison, Truth};
use koinec_ir::*;
use std::collections::{BTreeMap, BTreeSet};
use std::mem;

pub const RUNNING: i64 = 0;
pub const FINISHED: i64 = -1;

/// Keys of the enumerator that no script can spell.
pub const STATE_KEY: &[u8] = b"\xff?";

pub fn slot_key(local: LocalId) -> Operand {
    string([b"\xff", local.0.to_string().as_bytes()].concat())
}

pub struct Resumable {
    pub body: Block,
    /// The caller declares these before the body, since their declarations may be skipped.
    pub hoisted: BTreeSet<LocalId>,
    /// Those of them whose values must outlast a yield.
    pub saved: Vec<LocalId>,
}

/// A yield is a `Break` to `suspend`. The only loops around one are plain loops, and no closure
/// shares a local that changes.
pub fn rewrite(
    function: &mut Function,
    body: Block,
    suspend: Label,
    state: LocalId,
    span: Span,
) -> Resumable {
    let mut lives =
        Lives { suspend, now: 0, spans: BTreeMap::new(), loops: Vec::new(), yields: Vec::new() };
    lives.block(&body);
    let saved = lives.across_yields();
    let mut rewriter =
        Rewriter { function, suspend, state, span, yields: 0, hoisted: BTreeSet::new() };
    let mut body = rewriter.block(body);
    rewriter.hoisted.extend(&saved);
    walk_blocks_mut(&mut body, &mut |block| rewriter.undeclare(block));
    Resumable { body, hoisted: rewriter.hoisted, saved }
}

/// Finds from where to where each local is needed, counting statements.
struct Lives {
    suspend: Label,
    now: usize,
    spans: BTreeMap<LocalId, (usize, usize)>,
    /// For each open loop: its start, and the locals from outside that it uses.
    loops: Vec<(usize, Vec<LocalId>)>,
    yields: Vec<usize>,
}

impl Lives {
    fn block(&mut self, block: &[Stmt]) {
        for stmt in block {
            self.now += 1;
            self.spans.extend(stmt.declared().iter().map(|&local| (local, (self.now, self.now))));
            stmt.for_each_use(|local| self.need(local));
            match &stmt.kind {
                StmtKind::Break(label) if *label == self.suspend => self.yields.push(self.now),
                StmtKind::Loop(_, body) => {
                    self.loops.push((self.now, Vec::new()));
                    self.block(body);
                    let (_, needed_again) = self.loops.pop().unwrap_or_default();
                    needed_again.into_iter().for_each(|local| self.need(local));
                }
                _ => stmt.blocks().for_each(|inner| self.block(inner)),
            }
        }
    }

    fn need(&mut self, local: LocalId) {
        let Some((first, last)) = self.spans.get_mut(&local) else { return };
        *last = self.now;
        if let Some((_, needed_again)) = self.loops.last_mut().filter(|(start, _)| *start > *first)
        {
            needed_again.push(local);
        }
    }

    fn across_yields(&self) -> Vec<LocalId> {
        let is_across = |&(first, last): &(usize, usize)| {
            let next = self.yields.partition_point(|&at| at < first);
            self.yields.get(next).is_some_and(|&at| at <= last)
        };
        self.spans.iter().filter(|(_, span)| is_across(span)).map(|(&local, _)| local).collect()
    }
}

struct Rewriter<'f> {
    function: &'f mut Function,
    suspend: Label,
    state: LocalId,
    span: Span,
    /// How many have been passed.
    yields: i64,
    hoisted: BTreeSet<LocalId>,
}

impl Rewriter<'_> {
    fn stmt(&self, kind: StmtKind) -> Stmt {
        Stmt::new(kind, self.span)
    }

    fn set_state(&self, state: i64) -> Stmt {
        self.stmt(StmtKind::Assign(self.state, Op::Copy(integer(state))))
    }

    fn state_is(&self, op: CompareOp, bound: i64) -> Op {
        Op::Compare(op, self.state.into(), integer(bound), Comparison::SameType)
    }

    /// Statements that run `then` only if the state compares so.
    fn guard(&mut self, op: CompareOp, bound: i64, then: Block) -> [Stmt; 2] {
        let test = self.function.add_local(None);
        let branch = StmtKind::If {
            condition: test.into(),
            rule: Truth::NilOrFalse,
            then,
            otherwise: Vec::new(),
        };
        [self.stmt(StmtKind::Let(test, self.state_is(op, bound))), self.stmt(branch)]
    }

    /// Cuts the block into sections that each end in a statement with yields.
    fn block(&mut self, block: Block) -> Block {
        let (mut sections, mut plain) = (Vec::new(), Vec::new());
        for mut stmt in block {
            let (before, mut steering) = (self.yields, Vec::new());
            self.enter(&mut stmt, &mut plain, &mut steering);
            if self.yields == before {
                plain.push(stmt);
            } else {
                steering.push(stmt);
                sections.push((mem::take(&mut plain), steering, self.yields));
            }
        }

        // What a skipped part declares for later parts must be in their scope.
        let mut skipped = BTreeSet::new();
        let mut output = Vec::new();
        for (prelude, seeking, last_yield) in sections {
            self.hoist_uses(&prelude, &skipped);
            skipped.extend(prelude.iter().flat_map(Stmt::declared));
            self.hoist_uses(&seeking, &skipped);
            let mut section = Vec::from(self.guard(CompareOp::Eq, RUNNING, prelude));
            section.extend(seeking);
            if last_yield == self.yields {
                output.extend(section);
            } else {
                output.extend(self.guard(CompareOp::Le, last_yield, section));
            }
        }
        self.hoist_uses(&plain, &skipped);
        output.extend(plain);
        output
    }

    fn hoist_uses(&mut self, block: &[Stmt], skipped: &BTreeSet<LocalId>) {
        if skipped.is_empty() {
            return;
        }
        walk(block, &mut |stmt| {
            let mut note = |local| self.hoisted.extend(skipped.get(&local));
            stmt.for_each_use(&mut note);
            stmt.definition().into_iter().for_each(|(local, _)| note(local));
        });
    }

    /// Rewrites a statement in place. It may add to the statements that run before it: `plain` ones
    /// when running, and `steering` ones always.
    fn enter(&mut self, stmt: &mut Stmt, plain: &mut Block, steering: &mut Block) {
        match &mut stmt.kind {
            StmtKind::Break(label) if *label == self.suspend => {
                self.yields += 1;
                plain.push(self.set_state(self.yields));
                plain.push(mem::replace(stmt, self.set_state(RUNNING)));
            }
            StmtKind::If { condition, then, otherwise, .. } => {
                let before = self.yields;
                *then = self.block(mem::take(then));
                let in_then = self.yields;
                *otherwise = self.block(mem::take(otherwise));
                if self.yields > before {
                    let choice = self.function.add_local(None);
                    let sought = match in_then {
                        _ if in_then == self.yields => Op::Copy(boolean(true)),
                        _ => self.state_is(CompareOp::Le, in_then),
                    };
                    let tested = Op::Copy(mem::replace(condition, choice.into()));
                    steering.push(self.stmt(StmtKind::Let(choice, sought)));
                    let follow_test = vec![self.stmt(StmtKind::Assign(choice, tested))];
                    steering.extend(self.guard(CompareOp::Eq, RUNNING, follow_test));
                }
            }
            _ => stmt.blocks_mut().for_each(|inner| *inner = self.block(mem::take(inner))),
        }
    }

    /// Makes assignments of the declarations of hoisted locals. A closure takes a copy of one, as
    /// each run of its declaration made a fresh variable.
    fn undeclare(&mut self, block: &mut Block) {
        for mut stmt in mem::take(block) {
            if let StmtKind::Let(_, Op::Closure(_, captures)) = &mut stmt.kind {
                for local in captures.iter_mut().filter(|local| self.hoisted.contains(local)) {
                    let copy = self.function.add_local(self.function.local(*local).name.clone());
                    block.push(
                        self.stmt(StmtKind::Let(copy, Op::Copy(mem::replace(local, copy).into()))),
                    );
                }
            }
            let mut after = Vec::new();
            for local in stmt.declared_mut().iter_mut().filter(|local| self.hoisted.contains(local))
            {
                let fresh = self.function.add_local(None);
                after.push(
                    self.stmt(StmtKind::Assign(mem::replace(local, fresh), Op::Copy(fresh.into()))),
                );
            }
            block.push(stmt);
            block.extend(after);
        }
    }
}
