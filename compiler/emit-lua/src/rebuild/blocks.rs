//! Finds `elseif`, `while` and `repeat`, and so removes most labelled exits.

use super::Rebuilder;
use super::conditions::branch;
use crate::tree::{Block, Expr, Head, Label, Stmt, StmtKind, always_exits, leaves, walk};
use koinec_ir::Span;

/// Beyond so many levels, a jump reads better than another `if`.
const MAX_ADDED_DEPTH: usize = 12;

impl Rebuilder<'_> {
    /// Adds a block's statements, in a scope of their own if the script declares something there.
    pub(super) fn splice(&mut self, done: &mut Block, body: Block, span: Span) {
        if body
            .iter()
            .flat_map(Stmt::declared)
            .any(|&declared| !self.symbols.is_temporary(declared))
        {
            self.push(done, Stmt::new(StmtKind::Do(body), span));
        } else {
            body.into_iter().for_each(|stmt| self.push(done, stmt));
        }
    }

    pub(super) fn labelled(&mut self, done: &mut Block, label: Label, mut body: Block, span: Span) {
        if let Some(stmt) = self.alternatives(done, label, &mut body) {
            return self.push(done, stmt);
        }
        fall_through(&mut body, label, 0);
        if leaves(&body, label) {
            self.push(done, Stmt::new(StmtKind::Labelled(label, body), span));
        } else {
            self.splice(done, body, span);
        }
    }

    /// The body of a loop is one labelled block, which is left to start the next round.
    pub(super) fn repeated(
        &mut self,
        label: Label,
        mut head: Head,
        mut body: Block,
        span: Span,
    ) -> Stmt {
        let Some(Stmt { kind: StmtKind::Labelled(round, inner), .. }) = body.pop() else {
            unreachable!("translation wraps the body of each loop")
        };
        body = self.block(inner);
        let is_endless =
            |head: &Head| matches!(head, Head::While(test) if test.as_constant().is_some());
        let is_exit = |stmt: &Stmt| stmt.as_guard().is_some_and(|(_, left)| left == label);
        if is_endless(&head) && body.first().is_some_and(is_exit) {
            head = Head::While(body.remove(0).into_expr().negated());
        }
        fall_through(&mut body, round, 0);
        if leaves(&body, round) {
            body = vec![Stmt::new(StmtKind::Labelled(round, body), span)];
        } else if is_endless(&head) {
            if let Some(exit) = body.pop_if(|last| is_exit(last)) {
                head = Head::Until(exit.into_expr());
            } else if let [Stmt { kind: StmtKind::If(condition, then, otherwise), .. }] =
                &mut body[..]
                && matches!(otherwise[..], [Stmt { kind: StmtKind::Leave(left), .. }] if left == label)
            {
                head = Head::While(condition.take());
                body = std::mem::take(then);
            }
        }
        Stmt::new(StmtKind::Loop(label, head, body), span)
    }

    /// Moves a call or `...` whose values are only a loop's iterator into the head of that loop.
    pub(super) fn merge_iterator(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        let StmtKind::Loop(_, Head::Iterate(_, values), _) = &mut stmt.kind else { return false };
        let Some(Stmt { kind: StmtKind::Local(results, source), .. }) = done.last_mut() else {
            return false;
        };
        let Some(first) =
            values.iter().position(|value| value.as_variable() == results.first().copied())
        else {
            return false;
        };
        let used = values.len() - first;
        let is_used_here = |(index, &result): (usize, _)| {
            self.symbols.is_temporary(result)
                && match values.get(first + index) {
                    Some(value) => {
                        value.as_variable() == Some(result) && self.usage.is_read_once(result)
                    }
                    None => values.len() >= 3 && self.usage.of(result).reads == 0,
                }
        };
        let is_whole = first + results.len() >= 4 && used <= results.len();
        if !is_whole || !matches!(&source[..], [only] if only.is_open()) {
            return false;
        }
        if !results.iter().enumerate().all(is_used_here)
            || !values[..first].iter().all(Expr::is_leaf)
        {
            return false;
        }
        values.truncate(first);
        values.append(source);
        done.pop();
        true
    }
}

/// Rewrites a block, whose end is where the label leads, to reach that end without jumps.
fn fall_through(block: &mut Block, label: Label, depth: usize) {
    block.pop_if(|last| matches!(last.kind, StmtKind::Leave(left) if left == label));
    let skips_rest = |branch: &Block| always_exits(branch) && leaves(branch, label);
    let fork = block
        .iter()
        .position(|stmt| matches!(stmt.kind, StmtKind::If(..)) && stmt.blocks().any(skips_rest));
    let mut depth = depth;
    if let Some(fork) = fork.filter(|_| depth < MAX_ADDED_DEPTH) {
        let rest = block.split_off(fork + 1);
        if let StmtKind::If(_, then, otherwise) = &mut block[fork].kind {
            let is_elseif = fork == 0 && then.len() > 1 && otherwise.is_empty();
            depth += usize::from(!is_elseif);
            let other = if skips_rest(then) { otherwise } else { then };
            if !always_exits(other) {
                other.extend(rest);
            }
        }
    }
    let Some(last) = block.last_mut() else { return };
    if let StmtKind::Loop(own, _, body) = &mut last.kind {
        return walk(body, &mut |stmt| match &mut stmt.kind {
            StmtKind::Leave(left) if *left == label => *left = *own,
            _ => {}
        });
    }
    last.blocks_mut().for_each(|inner| fall_through(inner, label, depth));
    if let StmtKind::If(condition, then, otherwise) = &mut last.kind {
        *last =
            branch(condition.take(), std::mem::take(then), std::mem::take(otherwise), last.span);
    }
}
