//! Trims a shortcut to a row of guards, which read as `a and b or call()` or as one `if`.
//!
//! Any path may be dropped or made harder to take, because the call does the same.

use koinec_ir::*;
use std::collections::HashMap;

/// Gives nothing if no path is left, or if a jump is needed and `may_jump` is false.
pub fn trimmed(shortcut: &Shortcut, may_jump: bool) -> Option<Block> {
    let mut body = shortcut.body.clone();
    trim(&mut body, &mut false);
    let mut reads = HashMap::new();
    walk(&body, &mut |stmt| stmt.for_each_use(|local| *reads.entry(local).or_insert(0) += 1));
    let is_flat = body.iter().all(|stmt| is_guard(stmt, &reads));
    (!body.is_empty() && (may_jump || is_flat)).then_some(body)
}

fn trim(block: &mut Block, has_path: &mut bool) {
    test_truth_for_nil(block);
    let tested = block.len().checked_sub(2).and_then(|at| type_test(&block[at..]));
    let Some(last) = block.last_mut() else { return };
    let StmtKind::If { then, otherwise, .. } = &mut last.kind else { return *has_path = true };
    // Strings take many tests, and are seldom what an operation on other things gets.
    if *has_path && tested.is_some_and(|(_, ty)| ty == Type::STRING) {
        then.clear();
    }
    trim(then, has_path);
    trim(otherwise, has_path);
    let excludes = |pair: &[Stmt]| {
        let is_alone = pair.iter().flat_map(Stmt::blocks).nth(1).is_some_and(Vec::is_empty);
        let both = tested.zip(type_test(pair));
        is_alone && both.is_some_and(|(one, other)| one.0 == other.0 && !one.1.may_be(other.1))
    };
    if then.is_empty() && otherwise.is_empty() {
        block.clear();
    } else if otherwise.chunks(2).all(excludes) {
        let mut later = std::mem::take(otherwise);
        block.append(&mut later);
    }
}

/// The local and the type that a test and its `If` are about.
fn type_test(pair: &[Stmt]) -> Option<(LocalId, Type)> {
    let fork = Fork::ending(pair).filter(|fork| fork.is_type_test)?;
    Some((fork.subject, fork.arms[0].1))
}

/// A path for a value that is not nil becomes one for a value that is true.
fn test_truth_for_nil(block: &mut Block) {
    let Some((Stmt { kind: StmtKind::If { condition, then, otherwise, .. }, .. }, before)) =
        block.split_last_mut()
    else {
        return;
    };
    let (mut tested, mut means_nil) = (condition.as_local(), true);
    for (result, op) in before.iter().rev().map_while(Stmt::definition) {
        let subject = match op {
            _ if tested != Some(result) => return,
            Op::Not(inner, _) => {
                (tested, means_nil) = (inner.as_local(), !means_nil);
                continue;
            }
            Op::Is(subject, Type::NIL) => subject,
            Op::Compare(
                op @ (CompareOp::Eq | CompareOp::Ne),
                subject,
                Operand::Constant(Constant::Nil),
                _,
            ) => {
                means_nil ^= *op == CompareOp::Ne;
                subject
            }
            _ => return,
        };
        let (for_nil, for_others) =
            if means_nil { (&*then, &*otherwise) } else { (&*otherwise, &*then) };
        let gives_it = matches!(&for_others[..], [Stmt { kind: StmtKind::Return(values), .. }]
            if values.fixed.first().and_then(Operand::as_local) == subject.as_local());
        if for_nil.is_empty() && gives_it {
            *condition = subject.clone();
            if means_nil {
                std::mem::swap(then, otherwise);
            }
            let last = block.pop();
            let start = block.iter().position(|stmt| stmt.defines(result));
            block.truncate(start.unwrap_or(block.len()));
            block.extend(last);
        }
        return;
    }
}

/// Whether all the tests in the statement can be joined by `and`.
fn is_guard(stmt: &Stmt, reads: &HashMap<LocalId, usize>) -> bool {
    let StmtKind::If { then, otherwise, .. } = &stmt.kind else { return true };
    let inner = if then.is_empty() { otherwise } else { then };
    let is_joined = match inner.split_last() {
        Some((last @ Stmt { kind: StmtKind::If { condition, .. }, .. }, before)) => {
            let is_used_once = |stmt: &Stmt| match stmt.declared() {
                [local] => {
                    reads.get(local)
                        <= Some(&(1 + usize::from(condition.as_local() == Some(*local))))
                }
                _ => false,
            };
            before.iter().all(is_used_once) && is_guard(last, reads)
        }
        _ => true,
    };
    is_joined && (then.is_empty() || otherwise.is_empty())
}
