//! Finds the paths through a callee, by running it on unknown values.

use super::path::{Activation, Path, Receiver};
use super::{arguments, sweep};
use crate::{propagate, transfer};
use koinec_ir::rules::Truth;
use koinec_ir::*;
use std::collections::{HashMap, HashSet};

const MAX_STEPS: usize = 400;
const MAX_DEPTH: usize = 8;

/// The functions that paths may go through.
#[derive(Default)]
pub struct Callees {
    pub functions: HashMap<FunctionId, Function>,
    /// They are the script's, with their types and guesses. Such a function gets no shortcut
    /// unless all its paths can be followed, since nothing tells which are rare.
    pub are_guessed: bool,
    /// Nothing can tell if a table is made and then given up.
    pub may_drop_tables: bool,
    /// These may be methods of strings, which a shortcut cannot look up.
    pub library_names: HashSet<&'static [u8]>,
}

impl Callees {
    /// The one that a call or an operator probably runs.
    pub fn reached_by(&self, stmt: &Stmt, locals: &[Local]) -> Option<FunctionId> {
        let id = match (stmt.call().map(|call| &call.target), stmt.definition()) {
            (Some(Target::Known(id)), _) => *id,
            (Some(Target::Likely(ids)), _) if ids.len() == 1 => ids[0],
            (_, Some((_, op))) => handler(op, locals)?.1,
            _ => return None,
        };
        self.functions.contains_key(&id).then_some(id)
    }
}

/// The metamethod that an operator probably runs, and the operands up to the one that has it.
fn handler(op: &Op, locals: &[Local]) -> Option<(&'static str, FunctionId, [Operand; 2], usize)> {
    let (event, operands) = match op {
        Op::Arith(op, left, right, _) => (op.metamethod(), [left.clone(), right.clone()]),
        Op::Unary(UnaryOp::Negate, operand, _) => ("__unm", [operand.clone(), operand.clone()]),
        _ => return None,
    };
    let likely = |operand: &Operand| match operand {
        Operand::Local(local, ty) => (locals[local.index()].likely & *ty) - Type::NIL,
        Operand::Constant(constant) => constant.ty(),
    };
    let owner = usize::from(likely(&operands[0]).is(Type::NUMBER));
    let local = operands[owner].as_local().filter(|_| likely(&operands[owner]) == Type::TABLE)?;
    let (_, id) = locals[local.index()].likely_handlers.iter().find(|(name, _)| *name == event)?;
    Some((event, *id, operands, owner))
}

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
        let (mut path, mut values) = (Path::default(), HashMap::new());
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
        sweep(&mut body, &mut HashSet::new());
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

    fn simple(
        &mut self,
        stmt: &Stmt,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        match path.substitute(stmt).ok_or(Stop::Unsupported)? {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                if let Some(progress) = self.operator(&op, receiver, path, block) {
                    return progress;
                }
                let like = path.current().function.local(local);
                let value = self.compute(op, like, path, block).ok_or(Stop::Unsupported)?;
                self.give(vec![value], receiver, path, block)
            }
            StmtKind::Set { object, key, value, rule } => {
                // An integer key leaves later reads of fields free to go before it.
                let index = key.as_local().filter(|index| {
                    self.locals[index.index()].likely & key.ty() == Type::INT
                        && key.ty() != Type::INT
                });
                let key = index.map_or(key, |index| Operand::Local(index, Type::INT));
                let is_special = key.as_string().is_some_and(|name| name.starts_with(b"__"));
                if path.sets_metatable() || is_special {
                    return Err(Stop::Unsupported);
                }
                let store = StmtKind::Set { object: object.clone(), key, value, rule };
                let Some(index) = index else { return self.store(store, &object, path, block) };
                path.types.insert(index, Type::INT);
                self.guard(Op::Is(index.into(), Type::INT), path, block, |this, path, block| {
                    this.store(store, &object, path, block)
                })
            }
            store @ StmtKind::WriteCell { .. } => self.store(store, &Operand::NIL, path, block),
            StmtKind::Return(values) => self.give(values.fixed, Receiver::Caller, path, block),
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => {
                self.call(call, receiver, path, block)
            }
            _ => Err(Stop::Unsupported),
        }
    }

    fn store(
        &mut self,
        store: StmtKind,
        table: &Operand,
        path: &mut Path,
        block: &mut Block,
    ) -> Progress {
        let is_fresh = table.as_local().is_some_and(|table| path.fresh.contains(&table));
        if is_fresh && self.callees.may_drop_tables && path.effects.is_empty() {
            path.reads.retain(|(read, _)| !matches!(read, Op::Get { .. }));
            self.emit(store, block);
        } else {
            self.emit(store, &mut path.effects);
        }
        Ok(())
    }

    /// Follows the rest of the path where the test holds. It is rare where it does not.
    fn guard(
        &mut self,
        test: Op,
        path: &mut Path<'a>,
        block: &mut Block,
        start: impl FnOnce(&mut Self, &mut Path<'a>, &mut Block) -> Progress,
    ) -> Progress {
        let (result, mut then) = (self.new_local(None), Vec::new());
        self.emit(StmtKind::Let(result, test), block);
        let started = start(self, path, &mut then);
        self.go_on(started, std::mem::take(path), &mut then);
        let (condition, rule) = (result.into(), Truth::NilOrFalse);
        self.emit(StmtKind::If { condition, rule, then, otherwise: Vec::new() }, block);
        Err(Stop::Complete)
    }

    fn compute(
        &mut self,
        op: Op,
        like: &Local,
        path: &mut Path,
        block: &mut Block,
    ) -> Option<Operand> {
        if let Some(constant) = propagate::fold(&op) {
            return Some(constant.into());
        }
        let op = type_name_test(&op, path).unwrap_or(op);
        let test = match &op {
            Op::Copy(operand) => return Some(operand.clone()),
            Op::Callee => return Some(path.current().closure.clone()),
            Op::Closure(..) | Op::Vararg(_) | Op::NewCell(_) | Op::Data(_) => return None,
            Op::Get { object: Operand::Local(object, ty), key, .. }
                if (self.locals[object.index()].likely & *ty).may_be(Type::STRING)
                    && key
                        .as_string()
                        .is_some_and(|name| self.callees.library_names.contains(&**name)) =>
            {
                return None;
            }
            _ if path.is_stale(&op) => return None,
            Op::Not(Operand::Local(local, _), rule) => match path.tests.get(local) {
                Some(&(subject, ty)) => Some((subject, Type::ANY - ty)),
                None => Some((*local, rule.falsy(Type::ANY))),
            },
            _ => transfer::type_test(&op),
        };
        if let ty @ (Type::TRUE | Type::FALSE) = transfer::result_type(&op) {
            return Some(Constant::Bool(ty == Type::TRUE).into());
        }
        if let Some(earlier) = path.earlier_result(&op) {
            return Some(earlier.into());
        }
        let result = self.define(op.clone(), Some(like), path, block);
        path.tests.extend(test.map(|test| (result, test)));
        path.fresh.extend(matches!(op, Op::NewTable(_)).then_some(result));
        path.reads.push((op, result));
        Some(result.into())
    }

    fn branch(
        &mut self,
        condition: &Operand,
        rule: Truth,
        arms: [&'a Block; 2],
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        let test = condition.as_local().and_then(|local| path.tests.get(&local).copied());
        let (subject, known, when_true) = match test {
            Some((subject, ty)) => (Some(subject), path.type_of(subject), ty),
            None => (condition.as_local(), condition.ty(), rule.truthy(Type::ANY)),
        };
        let sides = [known & when_true, known - when_true];
        let (Some(subject), false) = (subject, sides.contains(&Type::NEVER)) else {
            path.current().blocks.push((None, arms[usize::from(sides[0] == Type::NEVER)]));
            return Ok(());
        };
        // The test is for the side that one comparison of tags can tell.
        let tested = if when_true.may_be(Type::OTHER) { Type::ANY - when_true } else { when_true };
        // Guesses do not follow nil and the booleans closely.
        let is_guessed = !tested.may_be(Type::NIL | Type::BOOL);
        let likely = if is_guessed { self.locals[subject.index()].likely } else { Type::ANY };
        let [mut then, mut otherwise] = [0, 1].map(|side| {
            let mut arm = Vec::new();
            let is_failure = arms[side].last().and_then(Stmt::call).and_then(Call::intrinsic)
                == Some(Intrinsic::Fail);
            let is_unlikely = !(likely - Type::NIL).may_be(sides[side]) && likely.may_be(known);
            if !(self.callees.are_guessed && (is_failure || is_guessed && is_unlikely)) {
                let mut path = path.clone();
                path.types.insert(subject, sides[side]);
                path.current().blocks.push((None, arms[side]));
                self.go_on(Ok(()), path, &mut arm);
            }
            arm
        });
        let mut condition = Operand::from(subject);
        let is_truth_test = tested == rule.falsy(Type::ANY);
        if (tested != when_true) != is_truth_test {
            std::mem::swap(&mut then, &mut otherwise);
        }
        if !is_truth_test {
            condition = self.define(Op::Is(condition, tested), None, path, block).into();
        }
        self.emit(StmtKind::If { condition, rule, then, otherwise }, block);
        Err(Stop::Complete)
    }

    /// Gives nothing unless the operator probably runs a metamethod.
    fn operator(
        &mut self,
        op: &Op,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Option<Progress> {
        let (event, id, operands, owner) = handler(op, &self.locals)?;
        let look_up =
            |index: usize| Op::Inspect(operands[index].clone(), Inspection::Handler(event));
        if path.is_stale(&look_up(owner)) {
            return Some(Err(Stop::Unsupported));
        }
        let call = |this: &mut Self, path: &mut Path<'a>, block: &mut Block| {
            let callee = this.define(look_up(owner), None, path, block).into();
            let args = Values { fixed: operands.to_vec(), rest: None };
            this.call(
                Call { callee, args, target: Target::Likely(vec![id]) },
                receiver,
                path,
                block,
            )
        };
        Some(if owner == 0 {
            call(self, path, block)
        } else {
            let first = self.define(look_up(0), None, path, block);
            self.guard(Op::Is(first.into(), Type::NIL), path, block, call)
        })
    }

    fn call(
        &mut self,
        call: Call,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        let id = match &call.target {
            Target::Known(id) => Some(*id),
            Target::Likely(ids) if ids.len() == 1 => Some(ids[0]),
            _ => None,
        };
        let callees = self.callees;
        match id.and_then(|id| Some((id, callees.functions.get(&id)?))) {
            Some(_) if path.calls.len() >= MAX_DEPTH => Err(Stop::Unsupported),
            Some((id, function)) if call.target == Target::Known(id) => {
                self.enter(function, call, receiver, path, block)
            }
            Some((id, function)) => {
                let test = Op::Inspect(call.callee.clone(), Inspection::Runs(id));
                self.guard(test, path, block, |this, path, block| {
                    this.enter(function, call, receiver, path, block)
                })
            }
            None => self.call_library(call, receiver, path, block),
        }
    }

    fn enter(
        &mut self,
        function: &'a Function,
        call: Call,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        let args = call.args.fixed.into_iter().chain(std::iter::repeat(Operand::NIL));
        let mut values: HashMap<_, _> = function.params.iter().copied().zip(args).collect();
        for (index, &capture) in (0..).zip(&function.captures) {
            let read = Op::Inspect(call.callee.clone(), Inspection::Capture(index));
            let value = self.define(read, Some(function.local(capture)), path, block);
            values.insert(capture, value.into());
        }
        let (closure, blocks) = (call.callee, vec![(None, &function.body[..])]);
        path.calls.push(Activation {
            function,
            closure,
            values,
            blocks,
            receiver,
            is_shortcut: false,
        });
        Ok(())
    }

    fn call_library(
        &mut self,
        call: Call,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        use Intrinsic::*;
        let (intrinsic, args) = (call.intrinsic(), call.args.fixed.clone());
        let first = args.first().cloned().unwrap_or(Operand::NIL);
        let is_for_one =
            matches!(receiver, Receiver::Locals([_])) || args.len() <= 2 && self.wanted == Some(1);
        let for_effect = |call| StmtKind::Call(call, Results::Bind(Vec::new()));
        let values = match intrinsic {
            Some(Mark | SetMetatable) => {
                self.store(for_effect(call), &first, path, block)?;
                [first].into_iter().filter(|_| intrinsic == Some(SetMetatable)).collect()
            }
            Some(Assert) => {
                self.emit(for_effect(call), block);
                args
            }
            Some(GetMetatable | RawGet | IsMarked | Clone) if !path.effects.is_empty() => {
                return Err(Stop::Unsupported);
            }
            // It gives any number of values, and the inline form is only for one.
            Some(Byte) if !is_for_one => return Err(Stop::Unsupported),
            Some(
                Insert | Items | Pairs | Remove | Select | Fail | Protect(_) | Import | Gives(_),
            )
            | None => {
                // Inference learns from the callee what the rare path gives, if anything.
                let mut receivers = path.calls.iter().map(|call| call.receiver).chain([receiver]);
                let is_last = receivers.all(|receiver| matches!(receiver, Receiver::Caller));
                self.emit(if is_last { StmtKind::TailCall(call) } else { for_effect(call) }, block);
                return Err(if intrinsic == Some(Fail) { Stop::Rare } else { Stop::Unsupported });
            }
            Some(_) => {
                let like = match receiver {
                    Receiver::Locals([local, ..]) => Some(path.current().function.local(*local)),
                    _ => None,
                };
                let result = self.new_local(like);
                self.emit(StmtKind::Call(call, Results::Bind(vec![result])), block);
                path.type_names.extend((intrinsic == Some(TypeName)).then_some((result, first)));
                vec![result.into()]
            }
        };
        self.give(values, receiver, path, block)
    }

    fn give(
        &mut self,
        mut values: Vec<Operand>,
        mut receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        loop {
            match receiver {
                Receiver::Locals(locals) => {
                    let values = values.into_iter().chain(std::iter::repeat(Operand::NIL));
                    path.current().values.extend(locals.iter().copied().zip(values));
                    return Ok(());
                }
                Receiver::NextStatement => {
                    path.open = values;
                    return Ok(());
                }
                Receiver::Caller => match path.calls.pop() {
                    Some(finished) => receiver = finished.receiver,
                    None => break,
                },
            }
        }
        match self.wanted {
            Some(count) => values.resize(count, Operand::NIL),
            None if values.len() != 1 => return Err(Stop::Unsupported),
            None => {}
        }
        block.append(&mut path.effects);
        self.emit(StmtKind::Return(Values { fixed: values, rest: None }), block);
        Err(Stop::Complete)
    }
}

/// A comparison with the name of a type, as a test for that type.
fn type_name_test(op: &Op, path: &Path) -> Option<Op> {
    let Op::Compare(CompareOp::Eq, Operand::Local(name, _), wanted, _) = op else { return None };
    Some(Op::Is(path.typed(path.type_names.get(name)?), Type::named(wanted.as_string()?)?))
}
