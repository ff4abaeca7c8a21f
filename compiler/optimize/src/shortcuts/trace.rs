//! Finds the paths through an inline function, by running it on unknown values.

use super::sweep;
use crate::{propagate, transfer};
use koinec_ir::rules::Truth;
use koinec_ir::*;
use std::collections::{HashMap, HashSet};

/// Past these, all further paths are rare.
const MAX_STATEMENTS: usize = 400;
const MAX_DEPTH: usize = 8;

/// `wanted` is the number of results that the caller takes, unless it takes all.
pub fn paths(
    inline: &HashMap<FunctionId, Function>,
    call: &Call,
    wanted: Option<usize>,
    span: Span,
) -> Option<Shortcut> {
    let Target::Known(id) = call.target else { return None };
    let function = inline.get(&id).filter(|_| call.args.rest.is_none())?;
    let arguments = call.args.fixed.len();
    let locals = vec![Local { ty: Type::NEVER, ..Local::new(None) }; arguments];
    let mut tracer = Tracer { inline, wanted, span, locals, steps: 0 };
    let args = (0..).zip(&call.args.fixed).map(|(place, arg)| match arg {
        Operand::Constant(_) => arg.clone(),
        Operand::Local(..) => LocalId(place).into(),
    });
    let mut path = Path::default();
    path.enter(function, args.collect(), None);
    let mut body = tracer.follow(path);
    sweep(&mut body, &mut HashSet::new());
    Some(Shortcut { locals: tracer.locals, body })
}

struct Tracer<'a> {
    inline: &'a HashMap<FunctionId, Function>,
    wanted: Option<usize>,
    span: Span,
    locals: Vec<Local>,
    steps: usize,
}

#[derive(Clone, Default)]
struct Path<'a> {
    calls: Vec<Activation<'a>>,
    /// What the tests so far have shown.
    types: HashMap<LocalId, Type>,
    /// The locals that are true just when another local is of a type.
    tests: HashMap<LocalId, (LocalId, Type)>,
    /// The results of the last call that left them open.
    open: Vec<Operand>,
    /// They wait for the end of the path, where nothing can send it the rare way any more.
    effects: Vec<Stmt>,
    /// The reads so far, with their results.
    reads: Vec<(Op, LocalId)>,
}

#[derive(Clone)]
struct Activation<'a> {
    values: HashMap<LocalId, Operand>,
    /// What is left of each open block.
    blocks: Vec<(Option<Label>, &'a [Stmt])>,
    /// A tail call has none.
    results: Option<&'a Results>,
}

enum Step {
    Next,
    /// The block is complete.
    End,
}

impl<'a> Path<'a> {
    fn enter(&mut self, function: &'a Function, args: Vec<Operand>, results: Option<&'a Results>) {
        let args = args.into_iter().chain(std::iter::repeat(Operand::NIL));
        let values = function.params.iter().copied().zip(args).collect();
        self.calls.push(Activation { values, blocks: vec![(None, &function.body)], results });
    }

    fn current(&mut self) -> &mut Activation<'a> {
        self.calls.last_mut().expect("a path ends with its outermost call")
    }

    /// Nothing, at the end of the current function.
    fn next_stmt(&mut self) -> Option<&'a Stmt> {
        loop {
            let blocks = &mut self.current().blocks;
            match blocks.last_mut()?.1.split_off_first() {
                Some(stmt) => return Some(stmt),
                None => blocks.pop(),
            };
        }
    }

    /// The statement with this path's values in place of the function's locals.
    fn substitute(&mut self, stmt: &Stmt) -> Option<Stmt> {
        let mut stmt = match &stmt.kind {
            StmtKind::If { condition, .. } => {
                let fixed = vec![condition.clone()];
                Stmt::new(StmtKind::Return(Values { fixed, rest: None }), stmt.span)
            }
            _ => Stmt::new(stmt.kind.clone(), stmt.span),
        };
        stmt.for_each_operand_mut(|operand| {
            if let Some(local) = operand.as_local() {
                *operand = self.current().values.get(&local).cloned().unwrap_or(Operand::NIL);
            }
            if let Operand::Local(local, ty) = operand {
                *ty = self.types.get(local).copied().unwrap_or(Type::ANY);
            }
        });
        if let Some(values) = stmt.values_mut() {
            match values.rest.take() {
                Some(Rest::Varargs) => return None,
                Some(Rest::Results) => values.fixed.append(&mut self.open),
                None => {}
            }
        }
        Some(stmt)
    }

    /// Whether a waiting effect could change what is under this key, or under any.
    fn is_stale(&self, key: Option<&Operand>) -> bool {
        let Some(read) = key else { return !self.effects.is_empty() };
        let writes_it = |effect: &Stmt| matches!(&effect.kind, StmtKind::Set { key, .. } if may_be_equal(key, read));
        self.sets_metatable() || self.effects.iter().any(writes_it)
    }

    fn sets_metatable(&self) -> bool {
        let mut calls = self.effects.iter().filter_map(Stmt::call);
        calls.any(|call| call.intrinsic() == Some(Intrinsic::SetMetatable))
    }
}

fn may_be_equal(one: &Operand, other: &Operand) -> bool {
    match (one.as_string(), other.as_string()) {
        (Some(one), Some(other)) => one == other,
        _ => transfer::may_be_equal(one.ty(), other.ty()),
    }
}

impl<'a> Tracer<'a> {
    fn follow(&mut self, mut path: Path<'a>) -> Block {
        let mut block = Vec::new();
        loop {
            self.steps += 1;
            let step = match path.next_stmt() {
                _ if self.steps > MAX_STATEMENTS => None,
                Some(stmt) => self.stmt(stmt, &mut path, &mut block),
                None => self.give(Vec::new(), &mut path, &mut block),
            };
            if !matches!(step, Some(Step::Next)) {
                return block;
            }
        }
    }

    fn new_local(&mut self) -> LocalId {
        self.locals.push(Local { ty: Type::NEVER, ..Local::new(None) });
        LocalId(self.locals.len() as u32 - 1)
    }

    fn emit(&self, kind: StmtKind, block: &mut Block) {
        block.push(Stmt::new(kind, self.span));
    }

    /// Gives nothing where the path turns out to be rare.
    fn stmt(&mut self, stmt: &'a Stmt, path: &mut Path<'a>, block: &mut Block) -> Option<Step> {
        match (&stmt.kind, path.substitute(stmt)?.kind) {
            (StmtKind::If { rule, then, otherwise, .. }, StmtKind::Return(condition)) => {
                return self.branch(&condition.fixed[0], *rule, [then, otherwise], path, block);
            }
            (StmtKind::Block(label, body), _) => path.current().blocks.push((*label, body)),
            (StmtKind::Break(label), _) => {
                let blocks = &mut path.current().blocks;
                blocks.truncate(blocks.iter().rposition(|(open, _)| *open == Some(*label))?);
            }
            (_, StmtKind::Let(local, op) | StmtKind::Assign(local, op)) => {
                let value = self.compute(op, path, block)?;
                path.current().values.insert(local, value);
            }
            (_, kind @ StmtKind::Set { .. }) => {
                if path.sets_metatable() {
                    return None;
                }
                self.emit(kind, &mut path.effects);
            }
            (_, StmtKind::Return(values)) => return self.give(values.fixed, path, block),
            (StmtKind::Call(_, results), StmtKind::Call(call, _)) => {
                self.call(call, Some(results), path, block)?
            }
            (_, StmtKind::TailCall(call)) => self.call(call, None, path, block)?,
            _ => return None,
        }
        Some(Step::Next)
    }

    fn compute(&mut self, op: Op, path: &mut Path, block: &mut Block) -> Option<Operand> {
        if let Some(constant) = propagate::fold(&op) {
            return Some(constant.into());
        }
        let ty = transfer::result_type(&op);
        let test = match &op {
            Op::Copy(operand) => return Some(operand.clone()),
            Op::Not(Operand::Local(local, _), rule) => match path.tests.get(local) {
                Some(&(subject, ty)) => Some((subject, Type::ANY - ty)),
                None => Some((*local, rule.falsy(Type::ANY))),
            },
            Op::Get { key, .. } if path.is_stale(Some(key)) => return None,
            Op::Length(..) if path.is_stale(None) => return None,
            Op::Closure(..) | Op::Vararg(_) | Op::Callee | Op::NewCell(_) | Op::ReadCell(_) => {
                return None;
            }
            _ => transfer::type_test(&op),
        };
        if let Type::TRUE | Type::FALSE = ty {
            return Some(Constant::Bool(ty == Type::TRUE).into());
        }
        if let Some((_, earlier)) = path.reads.iter().find(|(read, _)| is_same_read(read, &op)) {
            return Some((*earlier).into());
        }
        let result = self.new_local();
        path.types.insert(result, ty);
        path.tests.extend(test.map(|test| (result, test)));
        path.reads.push((op.clone(), result));
        self.emit(StmtKind::Let(result, op), block);
        Some(result.into())
    }

    fn branch(
        &mut self,
        condition: &Operand,
        rule: Truth,
        arms: [&'a Block; 2],
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Option<Step> {
        let test = condition.as_local().and_then(|local| path.tests.get(&local).copied());
        let (subject, known, when_true) = match test {
            Some((subject, ty)) => {
                (Some(subject), path.types.get(&subject).copied().unwrap_or(Type::ANY), ty)
            }
            None => (condition.as_local(), condition.ty(), rule.truthy(Type::ANY)),
        };
        let sides = [known & when_true, known - when_true];
        let (Some(subject), false) = (subject, sides.contains(&Type::NEVER)) else {
            path.current().blocks.push((None, arms[usize::from(sides[0] == Type::NEVER)]));
            return Some(Step::Next);
        };
        let [mut then, mut otherwise] = [0, 1].map(|side| {
            let mut path = path.clone();
            path.types.insert(subject, sides[side]);
            path.current().blocks.push((None, arms[side]));
            self.follow(path)
        });
        let mut condition = Operand::from(subject);
        // The test is for the side that one comparison of tags can tell.
        let tested = if when_true.may_be(Type::OTHER) { Type::ANY - when_true } else { when_true };
        let is_truth_test = tested == rule.falsy(Type::ANY);
        if (tested != when_true) != is_truth_test {
            std::mem::swap(&mut then, &mut otherwise);
        }
        if !is_truth_test {
            let result = self.new_local();
            self.emit(StmtKind::Let(result, Op::Is(condition, tested)), block);
            condition = result.into();
        }
        self.emit(StmtKind::If { condition, rule, then, otherwise }, block);
        Some(Step::End)
    }

    fn call(
        &mut self,
        call: Call,
        results: Option<&'a Results>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Option<()> {
        use Intrinsic::*;
        if let Target::Known(id) = call.target
            && let Some(function) = self.inline.get(&id).filter(|_| path.calls.len() < MAX_DEPTH)
        {
            path.enter(function, call.args.fixed, results);
            return Some(());
        }
        let values = match call.intrinsic() {
            Some(Mark | SetMetatable) => {
                let subject = call.args.fixed.first().cloned();
                let given = subject.filter(|_| call.intrinsic() == Some(SetMetatable));
                self.emit(StmtKind::Call(call, Results::Bind(Vec::new())), &mut path.effects);
                given.into_iter().collect()
            }
            Some(GetMetatable | RawGet | IsMarked | Clone) if path.is_stale(None) => return None,
            Some(Assert | Insert | Items | Pairs | Remove | Select | Fail | Protect(_)) | None => {
                // Inference learns from the callee what the rare path gives, if anything.
                let is_last = path.calls[1..].iter().all(|inner| inner.results.is_none());
                let kind = match results {
                    None if is_last => StmtKind::TailCall(call),
                    _ => StmtKind::Call(call, Results::Bind(Vec::new())),
                };
                self.emit(kind, block);
                return None;
            }
            // It gives any number of values, and the inline form is only for one.
            Some(Byte) if !matches!(results, Some(Results::Bind(bound)) if bound.len() == 1) => {
                if call.args.fixed.len() > 2 || self.wanted != Some(1) {
                    return None;
                }
                self.call_for_value(call, block)
            }
            Some(_) => self.call_for_value(call, block),
        };
        deliver(values, results?, path);
        Some(())
    }

    fn call_for_value(&mut self, call: Call, block: &mut Block) -> Vec<Operand> {
        let result = self.new_local();
        self.emit(StmtKind::Call(call, Results::Bind(vec![result])), block);
        vec![result.into()]
    }

    fn give(
        &mut self,
        mut values: Vec<Operand>,
        path: &mut Path,
        block: &mut Block,
    ) -> Option<Step> {
        while let Some(finished) = path.calls.pop() {
            if let Some(results) = finished.results {
                deliver(values, results, path);
                return Some(Step::Next);
            }
        }
        match self.wanted {
            Some(count) => values.resize(count, Operand::NIL),
            None if values.len() != 1 => return None,
            None => {}
        }
        block.append(&mut path.effects);
        self.emit(StmtKind::Return(Values { fixed: values, rest: None }), block);
        Some(Step::End)
    }
}

fn deliver(values: Vec<Operand>, results: &Results, path: &mut Path) {
    match results {
        Results::Open => path.open = values,
        Results::Bind(locals) => {
            let values = values.into_iter().chain(std::iter::repeat(Operand::NIL));
            path.current().values.extend(locals.iter().copied().zip(values));
        }
    }
}

fn is_same_read(earlier: &Op, later: &Op) -> bool {
    let is_same = |one: &Operand, other: &Operand| match one.as_local() {
        Some(local) => other.as_local() == Some(local),
        None => one == other && one.ty() != Type::FLOAT,
    };
    match (earlier, later) {
        (Op::Global(one, _), Op::Global(other, _)) => one == other,
        (Op::Get { object, key, .. }, Op::Get { object: other, key: other_key, .. }) => {
            is_same(object, other) && is_same(key, other_key)
        }
        (Op::Arith(op, left, right, _), Op::Arith(other, other_left, other_right, _)) => {
            op == other && is_same(left, other_left) && is_same(right, other_right)
        }
        _ => false,
    }
}
