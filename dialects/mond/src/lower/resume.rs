//! Turns the body of a sequence into one that can be entered just after any of its yields.
//!
//! The yields are numbered from 1, in order. Each stores its number and the locals that are still
//! needed in the frame, and returns true. While the local `state` holds such a number, the body is
//! seeking that yield: it skips what comes before, and steers into the blocks around it. There the
//! locals are loaded again, and `state` becomes [`RUNNING`].

use koinec_common::{boolean, integer, string, values};
use koinec_ir::rules::{Access, Comparison, Truth};
use koinec_ir::*;
use std::collections::{BTreeMap, BTreeSet};
use std::mem;

pub const RUNNING: i64 = 0;
pub const FINISHED: i64 = -1;

/// No script can spell the keys of the frame.
pub const STATE_KEY: &[u8] = b"\xff?";

fn slot_key(local: LocalId) -> Operand {
    string([b"\xff", local.0.to_string().as_bytes()].concat())
}

pub struct Machine {
    /// A `Break` to this is a yield.
    pub suspend: Label,
    pub state: LocalId,
    /// The table that outlasts a run of the body.
    pub frame: LocalId,
    pub span: Span,
}

/// Gives the new body, and the keys that it uses in the frame besides [`STATE_KEY`]. The only loops
/// around a yield must be plain loops, and no closure may share a local that changes.
pub fn rewrite(function: &mut Function, body: Block, machine: Machine) -> (Block, Vec<Operand>) {
    let mut lives = Lives {
        suspend: machine.suspend,
        now: 0,
        spans: BTreeMap::new(),
        loops: Vec::new(),
        yields: Vec::new(),
    };
    lives.block(&body);
    let live = lives.at_yields();
    let saved: BTreeSet<_> = live.iter().flatten().copied().collect();
    let keys = saved.iter().map(|&local| slot_key(local)).collect();

    let mut rewriter = Rewriter { function, machine, live, yields: 0, hoisted: saved };
    let mut body = rewriter.block(body);
    walk_blocks_mut(&mut body, &mut |block| rewriter.undeclare(block));
    let declare = |&local| rewriter.stmt(StmtKind::Let(local, Op::Copy(Operand::NIL)));
    (rewriter.hoisted.iter().map(declare).chain(body).collect(), keys)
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

    fn at_yields(&self) -> Vec<Vec<LocalId>> {
        let mut live = vec![Vec::new(); self.yields.len()];
        for (&local, &(first, last)) in &self.spans {
            let passed = |now| self.yields.partition_point(|&at| at <= now);
            live[passed(first)..passed(last)].iter_mut().for_each(|locals| locals.push(local));
        }
        live
    }
}

struct Rewriter<'f> {
    function: &'f mut Function,
    machine: Machine,
    /// The locals that must outlast each yield.
    live: Vec<Vec<LocalId>>,
    /// How many have been passed.
    yields: i64,
    /// They are declared before the body, since their own declarations may be skipped.
    hoisted: BTreeSet<LocalId>,
}

impl Rewriter<'_> {
    fn stmt(&self, kind: StmtKind) -> Stmt {
        Stmt::new(kind, self.machine.span)
    }

    /// Adds what suspends the body to `plain`, and gives what follows when it is resumed.
    fn next_yield(&mut self, plain: &mut Block) -> Block {
        let live = mem::take(&mut self.live[self.yields as usize]);
        self.yields += 1;
        let (object, rule) = (Operand::from(self.machine.frame), Access::Metatable);
        let save =
            |key, value| self.stmt(StmtKind::Set { object: object.clone(), key, value, rule });
        plain.extend(live.iter().map(|&local| save(slot_key(local), local.into())));
        plain.push(save(string(STATE_KEY), integer(self.yields)));
        plain.push(self.stmt(StmtKind::Return(values([boolean(true)]))));

        let load = |local| (local, Op::Get { object: object.clone(), key: slot_key(local), rule });
        let loads =
            live.into_iter().map(load).chain([(self.machine.state, Op::Copy(integer(RUNNING)))]);
        loads.map(|(local, op)| self.stmt(StmtKind::Assign(local, op))).collect()
    }

    fn state_is(&self, op: CompareOp, bound: i64) -> Op {
        Op::Compare(op, self.machine.state.into(), integer(bound), Comparison::SameType)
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
            StmtKind::Break(label) if *label == self.machine.suspend => {
                stmt.kind = StmtKind::Block(None, self.next_yield(plain));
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
