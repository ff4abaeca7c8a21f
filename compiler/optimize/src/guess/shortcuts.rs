//! Following values along the paths of a shortcut, to find which of them are taken.

use super::calls::merge;
use super::layouts::Layouts;
use super::value::Guess;
use super::{Guesser, describe};
use crate::{HashMap, HashSet};
use koinec_ir::*;

#[derive(Default)]
pub struct Paths {
    /// The locals of the shortcut that is being followed.
    pub current: Option<Vec<Guess>>,
    /// Whether a call is made after all where the values it reads have let no path through.
    pub follows_dead_ends: bool,
    /// The `Return`s that are reached.
    taken: HashSet<*const Stmt>,
    /// The calls that were dead ends once, and so are still made.
    dead_ends: HashSet<*const Stmt>,
    /// For each call, its shortcut's locals.
    locals: HashMap<*const Stmt, Vec<Guess>>,
}

/// What the paths of one call lead to.
#[derive(Default)]
struct Outcome {
    /// How many of the first locals are arguments.
    arguments: usize,
    results: Vec<Guess>,
    is_taken: bool,
    /// The arguments that no path is for.
    refused: Vec<Guess>,
}

impl Paths {
    /// Makes the paths that nothing takes rare.
    pub fn apply(&self, stmt: &mut Stmt, layouts: &Layouts) {
        let guesses = self.locals.get(&std::ptr::from_ref(stmt));
        let Some(shortcut) = &mut stmt.shortcut else {
            return;
        };
        let locals = shortcut.locals.iter_mut().zip(guesses.into_iter().flatten());
        locals.for_each(|(local, guess)| describe(local, guess, layouts));
        walk_mut(&mut shortcut.body, &mut |inner| layouts.complete(inner));
        self.keep_taken(&mut shortcut.body);
    }

    fn keep_taken(&self, block: &mut Block) {
        block.pop_if(|last| {
            matches!(last.kind, StmtKind::Return(_))
                && !self.taken.contains(&std::ptr::from_ref(last))
        });
        block
            .last_mut()
            .into_iter()
            .flat_map(Stmt::blocks_mut)
            .for_each(|arm| self.keep_taken(arm));
    }
}

impl Guesser<'_> {
    pub(super) fn shortcut(
        &mut self,
        stmt: &Stmt,
        callee: FunctionId,
        shortcut: &Shortcut,
        args: Vec<Guess>,
    ) -> Vec<Guess> {
        let mut locals = args.clone();
        locals.iter_mut().for_each(|arg| self.fill_gap(arg));
        locals.resize(shortcut.locals.len(), Guess::default());
        self.paths.current = Some(locals);
        let mut outcome = Outcome { arguments: args.len(), ..Outcome::default() };
        self.path(&shortcut.body, true, &mut outcome);
        let locals = self.paths.current.take().unwrap_or_default();
        self.paths.locals.insert(stmt, locals);

        if !outcome.is_taken && outcome.refused.is_empty() && self.paths.follows_dead_ends {
            self.paths.dead_ends.insert(stmt);
        }
        if self.paths.dead_ends.contains(&std::ptr::from_ref(stmt)) {
            outcome.refused = args;
        }
        if !outcome.refused.is_empty() {
            let general = self.call_functions(stmt, &Guess::function(callee), &outcome.refused);
            merge(&mut outcome.results, &general);
        }
        outcome.results
    }

    /// In the end, what nothing was found for may be anything.
    fn fill_gap(&self, value: &mut Guess) {
        value.is_unknown |= self.tables.fall_back_on_names && value.ty == Type::NEVER;
    }

    fn replace(&mut self, local: LocalId, value: Guess) -> Guess {
        let locals = self.paths.current.get_or_insert_default();
        std::mem::replace(&mut locals[local.index()], value)
    }

    /// `is_sure` tells that only the types of the arguments have led here.
    fn path(&mut self, block: &[Stmt], is_sure: bool, outcome: &mut Outcome) {
        for stmt in block {
            match &stmt.kind {
                StmtKind::Let(local, op) => {
                    let mut value = self.equality(op).unwrap_or_else(|| self.op(stmt, op));
                    self.fill_gap(&mut value);
                    // Any key may be missing.
                    value.ty |= if matches!(op, Op::Get { .. }) { Type::NIL } else { Type::NEVER };
                    self.replace(*local, value);
                }
                StmtKind::Call(call @ Call { target: Target::Library(_, Some(_)), .. }, _) => {
                    let results = self.call(stmt, call);
                    if let (Some(&local), Some(mut value)) =
                        (stmt.declared().first(), results.into_iter().next())
                    {
                        let may_fail = matches!(
                            call.intrinsic(),
                            Some(Intrinsic::ToInteger | Intrinsic::RawGet)
                        );
                        value.ty |= if may_fail { Type::NIL } else { Type::NEVER };
                        self.replace(local, value);
                    }
                }
                StmtKind::Set { object, key, value, .. } => {
                    self.store(&self.operand(object), key, value)
                }
                StmtKind::Return(values) => {
                    self.paths.taken.insert(stmt);
                    outcome.is_taken = true;
                    return merge(&mut outcome.results, &self.list(values));
                }
                _ => {}
            }
        }
        if let Some(fork) = Fork::ending(block) {
            self.fork(fork, is_sure, outcome);
        } else if is_sure {
            let args = self.paths.current.iter().flatten().take(outcome.arguments);
            merge(&mut outcome.refused, &args.cloned().collect::<Vec<_>>());
        }
    }

    fn fork(&mut self, Fork { subject, arms, .. }: Fork, is_sure: bool, outcome: &mut Outcome) {
        let whole = self.operand(&subject.into());
        let is_sure = is_sure && subject.index() < outcome.arguments && !whole.is_unknown;
        for (arm, ty) in arms {
            let part = whole.within(ty);
            if part.ty != Type::NEVER || part.is_unknown {
                // A nil among other values is usually one that has not been replaced yet.
                let is_stray = part.ty == Type::NIL && whole.ty != Type::NIL;
                self.replace(subject, part);
                self.path(arm, is_sure && !is_stray, outcome);
            }
        }
        self.replace(subject, whole);
    }

    /// Whether two values are the same table, such as a marker or a metatable.
    fn equality(&self, op: &Op) -> Option<Guess> {
        let Op::Compare(op @ (CompareOp::Eq | CompareOp::Ne), left, right, _) = op else {
            return None;
        };
        let (left, right) = (self.operand(left), self.operand(right));
        if left.is_unknown || right.is_unknown || left.ty != Type::TABLE && right.ty != Type::TABLE
        {
            return None;
        }
        let may_be_same = left.tables.iter().any(|table| right.tables.contains(table));
        let is_metatable = left.ty == right.ty && left.tables == right.tables;
        let answer = |is_same: bool| Constant::Bool(is_same == (*op == CompareOp::Eq)).ty();
        Some(Guess::of(match (may_be_same, is_metatable && left.tables.len() == 1) {
            _ if left.ty == Type::NEVER || right.ty == Type::NEVER => Type::NEVER,
            (false, _) => answer(false),
            (true, true) if self.tables.is_made_once(left.tables[0]) => answer(true),
            (true, _) => Type::BOOL,
        }))
    }
}
