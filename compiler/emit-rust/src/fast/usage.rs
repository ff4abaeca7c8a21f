//! How a function uses its locals, as far as that chooses between fast forms.

use koinec_ir::*;
use std::collections::{HashMap, HashSet};

pub struct Usage {
    reassigned: HashSet<LocalId>,
    /// Locals that are called, indexed or computed with and never tested, so are hardly ever nil.
    present: HashSet<LocalId>,
    /// Locals that a loop assigns to, and that are probably floats.
    float_accumulators: HashSet<LocalId>,
    /// Locals that hold a table which the function made.
    fresh: HashSet<LocalId>,
    /// The names that are written to each local without having been read from it.
    initialized: HashMap<LocalId, HashSet<Bytes>>,
}

impl Usage {
    pub fn of(function: &Function) -> Usage {
        let mut usage = Usage {
            reassigned: HashSet::new(),
            present: HashSet::new(),
            float_accumulators: float_accumulators(function),
            fresh: HashSet::new(),
            initialized: HashMap::new(),
        };
        let mut tested = HashSet::new();
        let mut read = HashSet::new();
        walk_with_shortcuts(&function.body, &mut |stmt| {
            usage.present.extend(demanding(stmt).into_iter().filter_map(Operand::as_local));
            tested.extend(testing(stmt).into_iter().filter_map(Operand::as_local));
            match &stmt.kind {
                StmtKind::Assign(local, _) => _ = usage.reassigned.insert(*local),
                StmtKind::Iterate(iterate) => usage.reassigned.extend(iterate.control.as_local()),
                StmtKind::Let(local, Op::NewTable(_)) => _ = usage.fresh.insert(*local),
                StmtKind::Let(_, Op::Get { object, key, .. }) => {
                    read.extend(object.as_local().zip(key.as_string()))
                }
                StmtKind::Call(call, Results::Bind(results))
                    if call.intrinsic() == Some(Intrinsic::SetMetatable) =>
                {
                    usage.fresh.extend(results.first());
                }
                _ => {}
            }
        });
        for stmt in &function.body {
            if let StmtKind::Set { object, key, .. } = &stmt.kind
                && let Some((object, name)) =
                    object.as_local().zip(key.as_string()).filter(|field| !read.contains(field))
            {
                usage.initialized.entry(object).or_default().insert(name.clone());
            }
        }
        usage.present.retain(|local| !tested.contains(local));
        walk(&function.body, &mut |stmt| {
            stmt.shortcut.iter().for_each(|shortcut| usage.add_guarded(&shortcut.body));
        });
        usage
    }

    /// Adds the locals of a shortcut for which nil leads to a rare path.
    fn add_guarded(&mut self, path: &[Stmt]) {
        let Some(Fork { subject, arms, .. }) = Fork::ending(path) else { return };
        let is_nil_rare = arms.iter().any(|(arm, ty)| arm.is_empty() && ty.may_be(Type::NIL));
        if is_nil_rare && path.iter().any(|stmt| stmt.defines(subject)) {
            self.present.insert(subject);
        }
        arms.iter().for_each(|(arm, _)| self.add_guarded(arm));
    }

    pub fn is_reassigned(&self, local: LocalId) -> bool {
        self.reassigned.contains(&local)
    }

    pub fn accumulates_floats(&self, local: LocalId) -> bool {
        self.float_accumulators.contains(&local)
    }

    pub fn is_present(&self, local: LocalId) -> bool {
        self.present.contains(&local)
    }

    pub fn is_fresh(&self, local: LocalId) -> bool {
        self.fresh.contains(&local)
    }

    /// Whether a store looks like part of a constructor, which adds one field after another.
    pub fn initializes(&self, object: LocalId, name: &Bytes) -> bool {
        self.initialized.get(&object).is_some_and(|names| names.len() > 1 && names.contains(name))
    }
}

fn float_accumulators(function: &Function) -> HashSet<LocalId> {
    fn add(block: &[Stmt], is_in_loop: bool, found: &mut HashSet<LocalId>) {
        for stmt in block {
            if let (StmtKind::Assign(local, _), true) = (&stmt.kind, is_in_loop) {
                found.insert(*local);
            }
            let is_in_loop = is_in_loop || stmt.loop_label().is_some();
            stmt.blocks().for_each(|inner| add(inner, is_in_loop, found));
        }
    }
    let mut found = HashSet::new();
    add(&function.body, false, &mut found);
    found.retain(|&local| {
        let likely = function.local(local).likely;
        likely.may_be(Type::FLOAT)
            && likely.is(Type::NUMBER)
            && function.facts.heat != Heat::Nowhere
    });
    found
}

/// The operands for which nil would be an error.
fn demanding(stmt: &Stmt) -> Vec<&Operand> {
    match (&stmt.kind, stmt.definition().map(|(_, op)| op)) {
        (StmtKind::Call(call, _) | StmtKind::TailCall(call), _) => vec![&call.callee],
        (StmtKind::Set { object, key, .. }, _) => vec![object, key],
        (_, Some(Op::Get { object: only, .. } | Op::Unary(_, only, _) | Op::Length(only, _))) => {
            vec![only]
        }
        (_, Some(Op::Compare(CompareOp::Eq | CompareOp::Ne, ..))) => Vec::new(),
        (_, Some(Op::Arith(_, left, right, _) | Op::Compare(_, left, right, _))) => {
            vec![left, right]
        }
        _ => Vec::new(),
    }
}

fn testing(stmt: &Stmt) -> Vec<&Operand> {
    match (&stmt.kind, stmt.definition().map(|(_, op)| op)) {
        (StmtKind::If { condition: only, .. }, _) | (_, Some(Op::Not(only, _))) => vec![only],
        (_, Some(Op::Compare(CompareOp::Eq | CompareOp::Ne, left, right, _))) => vec![left, right],
        _ => Vec::new(),
    }
}
