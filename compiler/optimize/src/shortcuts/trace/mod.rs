//! Finds the paths through a callee, by running it on unknown values.

mod branches;
mod calls;
mod operations;
mod path;

use super::{Callees, arguments, sweep};
use crate::transfer;
use crate::{HashMap, HashSet};
use koinec_ir::*;
use path::{Activation, Path, Receiver};

const MAX_STEPS: usize = 400;

pub struct Tracer<'a> {
    callees: &'a Callees,
    /// The number of results that the caller takes, unless it takes all.
    wanted: Option<usize>,
    span: Span,
    locals: Vec<Local>,
    steps: usize,
    is_incomplete: bool,
}

/// Why a path does not go on in the current block.
enum Stop {
    Complete,
    Rare,
    /// It has something that a shortcut cannot.
    Unsupported,
}

type Progress = Result<(), Stop>;

impl<'a> Tracer<'a> {
    /// `outer` are the locals of the statement's function.
    pub fn run(callees: &'a Callees, stmt: &Stmt, outer: &[Local]) -> Option<Shortcut> {
        let wanted = match Receiver::of(stmt) {
            Receiver::Locals(locals) => Some(locals.len()),
            _ => None,
        };
        let (locals, span) = (Vec::new(), stmt.span);
        let mut tracer = Tracer { callees, wanted, span, locals, steps: 0, is_incomplete: false };
        let (mut path, mut values) = (Path::default(), HashMap::default());
        for arg in arguments(stmt) {
            let own = tracer.new_local(arg.as_local().map(|local| &outer[local.index()]));
            if let Operand::Local(local, ty) = arg {
                path.types.insert(own, ty);
                values.entry(local).or_insert(own.into());
            }
        }
        let mut root = Stmt::new(stmt.kind.clone(), span);
        root.for_each_operand_mut(|operand| {
            if let Some(value) = operand.as_local().and_then(|local| values.get(&local)) {
                *operand = path.typed(value);
            }
        });
        let mut body = Vec::new();
        let started = match root.kind {
            StmtKind::Call(call, _) | StmtKind::TailCall(call) if call.args.rest.is_none() => {
                tracer.call(call, Receiver::Caller, &mut path, &mut body)
            }
            StmtKind::Let(_, op) | StmtKind::Assign(_, op) => {
                tracer.operator(&op, Receiver::Caller, &mut path, &mut body)?
            }
            _ => return None,
        };
        tracer.go_on(started, path, &mut body);
        sweep(&mut body, &mut HashSet::default());
        let is_usable = !(tracer.is_incomplete && callees.are_guessed);
        is_usable.then_some(Shortcut { locals: tracer.locals, body })
    }

    fn go_on(&mut self, mut progress: Progress, mut path: Path<'a>, block: &mut Block) {
        while progress.is_ok() {
            self.steps += 1;
            progress = match path.next_stmt() {
                _ if self.steps > MAX_STEPS => Err(Stop::Unsupported),
                Some(stmt) => self.stmt(stmt, &mut path, block),
                None if path.current().is_shortcut => Err(Stop::Rare),
                None => self.give(Vec::new(), Receiver::Caller, &mut path, block),
            };
        }
        self.is_incomplete |= matches!(progress, Err(Stop::Unsupported));
    }

    /// `like` has what was proved and guessed of it in its own function.
    fn new_local(&mut self, like: Option<&Local>) -> LocalId {
        self.locals.push(match like.filter(|_| self.callees.are_guessed) {
            Some(local) => Local { name: None, ..local.clone() },
            None => Local::new(None),
        });
        LocalId(self.locals.len() as u32 - 1)
    }

    fn emit(&self, kind: StmtKind, block: &mut Block) {
        block.push(Stmt::new(kind, self.span));
    }

    fn define(
        &mut self,
        op: Op,
        like: Option<&Local>,
        path: &mut Path,
        block: &mut Block,
    ) -> LocalId {
        let (result, mut ty) = (self.new_local(like), transfer::result_type(&op));
        if let Some(like) = like.filter(|_| self.callees.are_guessed) {
            ty = ty & like.ty;
        }
        path.types.insert(result, ty);
        self.emit(StmtKind::Let(result, op), block);
        result
    }

    fn stmt(&mut self, stmt: &'a Stmt, path: &mut Path<'a>, block: &mut Block) -> Progress {
        let receiver = Receiver::of(stmt);
        match &stmt.kind {
            StmtKind::If { condition, rule, then, otherwise } => {
                return self.branch(&path.value(condition), *rule, [then, otherwise], path, block);
            }
            StmtKind::Block(label, body) => path.current().blocks.push((*label, body)),
            StmtKind::Break(label) => {
                let blocks = &mut path.current().blocks;
                let depth = blocks.iter().rposition(|(open, _)| *open == Some(*label));
                blocks.truncate(depth.ok_or(Stop::Unsupported)?);
            }
            _ if stmt.blocks().next().is_some() => return Err(Stop::Unsupported),
            _ => match stmt.shortcut.as_ref().filter(|_| self.callees.are_guessed) {
                Some(shortcut) => {
                    let blocks = vec![(None, &shortcut.body[..])];
                    let inner = Activation {
                        blocks,
                        receiver,
                        is_shortcut: true,
                        ..path.current().clone()
                    };
                    path.calls.push(inner);
                }
                None => return self.simple(stmt, receiver, path, block),
            },
        }
        Ok(())
    }
}
