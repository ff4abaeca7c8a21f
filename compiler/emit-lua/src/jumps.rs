//! Writes the labelled exits that are left as `break` and `goto`, or with flags where there is no `goto`.

use crate::Version;
use crate::tree::{
    Block, Expr, Function, Head, Label, Role, Stmt, StmtKind, Symbols, Variable, each_function,
};
use std::collections::HashMap;

pub fn run(file: &mut Function, symbols: &mut Symbols, version: Version) {
    each_function(file, &mut |function| {
        let mut jumps = Jumps { symbols, version, enclosing: Vec::new(), names: HashMap::new() };
        jumps.block(&mut function.body);
    });
}

struct Jumps<'a> {
    symbols: &'a mut Symbols,
    version: Version,
    enclosing: Vec<Target>,
    /// How many labels of the function have each name.
    names: HashMap<String, usize>,
}

/// A loop or labelled block.
struct Target {
    label: Label,
    /// Whether it is written as a loop, which `break` leaves.
    is_loop: bool,
    has_goto: bool,
    /// Set by a jump from a loop inside it.
    flag: Option<Variable>,
    /// The flags of the jumps that only pass through it.
    passing: Vec<Variable>,
}

impl Jumps<'_> {
    fn block(&mut self, block: &mut Block) {
        for mut stmt in std::mem::take(block) {
            match stmt.kind {
                StmtKind::Leave(label) => self.leave(label, stmt, block),
                StmtKind::Labelled(label, _) | StmtKind::Loop(label, ..) => {
                    self.target(label, stmt, block)
                }
                _ => {
                    stmt.blocks_mut().for_each(|inner| self.block(inner));
                    block.push(stmt);
                }
            }
        }
    }

    fn leave(&mut self, label: Label, Stmt { span, .. }: Stmt, done: &mut Block) {
        let at = self.enclosing.iter().rposition(|target| target.label == label);
        let Some((target, inner)) = at.and_then(|at| self.enclosing[at..].split_first_mut()) else {
            unreachable!("a jump is inside what it leaves")
        };
        let is_innermost = target.is_loop && !inner.iter().any(|inner| inner.is_loop);
        if !is_innermost && self.version.has_goto() {
            target.has_goto = true;
            return done.push(Stmt::new(StmtKind::Goto(label), span));
        }
        if !is_innermost {
            let name = if self.symbols[label] == "done" { "is_done" } else { "is_skipped" };
            let flag = *target.flag.get_or_insert_with(|| self.symbols.add(name, Role::Temporary));
            inner
                .iter_mut()
                .filter(|inner| !inner.passing.contains(&flag))
                .for_each(|inner| inner.passing.push(flag));
            done.push(Stmt::assign(flag.into(), Expr::bool(true), span));
        }
        done.push(Stmt::new(StmtKind::Break, span));
    }

    fn target(&mut self, label: Label, mut stmt: Stmt, done: &mut Block) {
        let span = stmt.span;
        let is_loop = matches!(stmt.kind, StmtKind::Loop(..)) || !self.version.has_goto();
        self.enclosing.push(Target {
            label,
            is_loop,
            has_goto: false,
            flag: None,
            passing: Vec::new(),
        });
        stmt.blocks_mut().for_each(|inner| self.block(inner));
        let Some(Target { has_goto, flag, passing, .. }) = self.enclosing.pop() else { return };
        stmt.kind = match stmt.kind {
            StmtKind::Labelled(_, body) if is_loop => {
                StmtKind::Loop(label, Head::Until(Expr::bool(true)), body)
            }
            StmtKind::Labelled(_, body) => StmtKind::Do(body),
            StmtKind::Loop(_, head, body) if !matches!(head, Head::Until(_)) => {
                StmtKind::Loop(label, head, without_inner_scope(body))
            }
            kind => kind,
        };
        done.extend(flag.map(|flag| Stmt::local(flag, Expr::bool(false), span)));
        done.push(stmt);
        if has_goto {
            let count = self.names.entry(self.symbols[label].clone()).or_default();
            *count += 1;
            if *count > 1 {
                self.symbols[label] += &format!("_{count}");
            }
            done.push(Stmt::new(StmtKind::Place(label), span));
        }
        if let Some(is_leaving) = passing.into_iter().map(Expr::from).reduce(Expr::or) {
            done.push(Stmt::when(is_leaving, vec![Stmt::new(StmtKind::Break, span)], span));
        }
    }
}

/// A jump to a label that ends a block may pass over declarations, so it needs no `do`.
fn without_inner_scope(mut body: Block) -> Block {
    if let [Stmt { kind: StmtKind::Do(inner), .. }, Stmt { kind: StmtKind::Place(_), .. }] =
        &mut body[..]
    {
        let inner = std::mem::take(inner);
        body.splice(..1, inner);
    }
    body
}
