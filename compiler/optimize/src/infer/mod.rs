//! Proves the types of locals, parameters, results and cells, over the whole program.
//!
//! Every type starts empty and grows until nothing changes. A local's own type joins all that it is
//! ever given. Along each path through a function, what was last assigned or tested narrows it.

mod agenda;
mod returns;
mod shortcuts;

use crate::HashMap;
use crate::nesting::{self, PerLocal};
use crate::{built_ins, transfer};
use agenda::{Agenda, Fact};
use koinec_ir::rules::{Numbers, Truth};
use koinec_ir::*;
use returns::{Returns, bind_open_results, initial_returns};
use std::mem::take;

/// Callees are gone over in the middle of their callers, up to this many within each other.
const MAX_NESTED_CALLEES: usize = 16;

pub fn run(program: &mut Program) {
    let order = nesting::outside_in(program);
    let origins = nesting::origins(program, &order);
    let mut inference = Inference {
        agenda: Agenda::new(program, &order, &origins),
        origins,
        types: PerLocal::new(program, Type::NEVER),
        contents: PerLocal::new(program, if program.reflective { Type::ANY } else { Type::NEVER }),
        signatures: program
            .functions
            .iter()
            .map(|function| (function.params.clone(), function.captures.clone()))
            .collect(),
        returns: initial_returns(program),
        globals: program.sealed_globals.then(|| defined_globals(program)),
        is_final: false,
        bodies: program
            .functions
            .iter_mut()
            .map(|function| Some(take(&mut function.body)))
            .collect(),
        depth: 0,
    };
    for nested in &order {
        let (id, function) = (nested.function, program.function(nested.function));
        if !function.facts.only_called_directly {
            function.params.iter().for_each(|&param| inference.types[(id, param)] = Type::ANY);
        }
        for &environment in function.captures.iter().filter(|_| nested.parent.is_none()) {
            inference.types[(id, environment)] = Type::CELL;
            inference.contents[(id, environment)] = Type::ANY;
        }
    }
    while let Some(id) = inference.agenda.pop() {
        inference.refresh(id);
    }
    for (function, body) in program.functions.iter_mut().zip(&mut inference.bodies) {
        function.body = body.take().unwrap_or_default();
    }
    inference.is_final = true;
    for id in order.iter().map(|nested| nested.function) {
        let function = &mut program.functions[id.index()];
        inference.function(id, &mut function.body);
        function
            .locals
            .iter_mut()
            .zip(inference.types.of(id))
            .for_each(|(local, ty)| local.ty = *ty);
        function.facts.results = inference.returns[id.index()].exactly().map(<[Type]>::to_vec);
        bind_open_results(function, &inference.returns);
    }
}

struct Inference {
    origins: PerLocal<(FunctionId, LocalId)>,
    types: PerLocal<Type>,
    /// Of cells, at their origins.
    contents: PerLocal<Type>,
    /// The parameters and captures of each function.
    signatures: Vec<(Vec<LocalId>, Vec<LocalId>)>,
    returns: Vec<Returns>,
    /// Those that the program defines, if they are sealed.
    globals: Option<HashMap<Bytes, Type>>,
    /// The types are complete, so code that is not reached can go.
    is_final: bool,
    agenda: Agenda,
    /// Each is taken out while it is gone over.
    bodies: Vec<Option<Block>>,
    depth: usize,
}

fn defined_globals(program: &Program) -> HashMap<Bytes, Type> {
    let stmts = program.chunks.iter().flat_map(|chunk| &program.function(chunk.function).body);
    let defined = |stmt: &Stmt| match &stmt.kind {
        StmtKind::SetGlobal { name, .. } => Some((name.clone(), Type::NEVER)),
        _ => None,
    };
    stmts.filter_map(defined).collect()
}

/// Whether the type grew.
fn widen(ty: &mut Type, more: Type) -> bool {
    let grows = !more.is(*ty);
    *ty |= more;
    grows
}

impl Inference {
    fn result_type(&self, op: &Op) -> Type {
        match (op, &self.globals) {
            (Op::Global(name, _), Some(globals)) => globals.get(name).copied().unwrap_or(Type::ANY),
            _ => transfer::result_type(op),
        }
    }

    /// What a call gives, as far as its target tells.
    fn returns_of(&self, call: &Call) -> Returns {
        match &call.target {
            Target::Known(callee) => self.returns[callee.index()].clone(),
            Target::Library(name, _) if built_ins::never_returns(name) => Returns::Never,
            Target::Library(name, _) => built_ins::result_type(name, &call.args.fixed)
                .map_or(Returns::Anything, |ty| Returns::Exactly(vec![ty])),
            // A definition that was not linked.
            _ if self.globals.is_some() && call.callee.ty().is(Type::NIL) => Returns::Never,
            _ => Returns::Anything,
        }
    }

    /// Goes over a function if it is stale, and not being gone over already.
    fn refresh(&mut self, id: FunctionId) {
        if let Some(mut body) = self.bodies[id.index()].take_if(|_| self.agenda.claim(id)) {
            self.depth += 1;
            self.function(id, &mut body);
            self.depth -= 1;
            self.bodies[id.index()] = Some(body);
        }
    }

    fn function(&mut self, id: FunctionId, body: &mut Block) {
        let params = &self.signatures[id.index()].0;
        if params.iter().any(|&param| self.types[(id, param)] == Type::NEVER) {
            // Nothing calls it yet.
            return body.retain(|_| !self.is_final);
        }
        let mut flow =
            Flow { inference: self, id, exits: HashMap::default(), open: Returns::Anything };
        if flow.block(body, Some(Vec::new())).is_some() {
            flow.give(&Returns::Exactly(Vec::new()));
        }
    }
}

/// The locals whose type is narrower here than their own, or nothing if the place is not reached.
type Path = Option<Narrowed>;
type Narrowed = Vec<(LocalId, Type)>;

/// Keeps a path quick to search, however long the function.
const MAX_NARROWED: usize = 48;

fn narrow(narrowed: &mut Narrowed, local: LocalId, ty: Type) {
    narrowed.retain(|(other, _)| *other != local);
    if narrowed.len() == MAX_NARROWED {
        narrowed.remove(0);
    }
    narrowed.push((local, ty));
}

fn join(left: Path, right: Path) -> Path {
    let (Some(left), Some(right)) = (&left, &right) else { return left.or(right) };
    let in_both = |&(local, ty): &(LocalId, Type)| {
        right.iter().find(|(other, _)| *other == local).map(|&(_, other)| (local, ty | other))
    };
    Some(left.iter().filter_map(in_both).collect())
}

/// One pass over one function.
struct Flow<'a> {
    inference: &'a mut Inference,
    id: FunctionId,
    exits: HashMap<Label, Narrowed>,
    /// What the last call with open results gives.
    open: Returns,
}

impl Flow<'_> {
    fn type_of(&self, local: LocalId, narrowed: &Narrowed) -> Type {
        let found = narrowed.iter().find(|(other, _)| *other == local);
        found.map_or(self.inference.types[(self.id, local)], |&(_, ty)| ty)
    }

    fn declare(&mut self, function: FunctionId, local: LocalId, ty: Type) {
        if widen(&mut self.inference.types[(function, local)], ty) {
            self.inference.agenda.mark(function);
        }
    }

    fn assign(&mut self, local: LocalId, ty: Type, narrowed: &mut Narrowed) {
        self.declare(self.id, local, ty);
        narrow(narrowed, local, ty);
    }

    fn write_cell(&mut self, cell: LocalId, ty: Type) {
        let origin = self.inference.origins[(self.id, cell)];
        if widen(&mut self.inference.contents[origin], ty) {
            self.inference.agenda.mark_readers(Fact::Contents(origin));
        }
    }

    fn give(&mut self, more: &Returns) {
        let returns = &mut self.inference.returns[self.id.index()];
        let joined = returns.join(more);
        if joined != *returns {
            *returns = joined;
            self.inference.agenda.mark_readers(Fact::Results(self.id));
        }
    }

    fn block(&mut self, block: &mut Block, mut path: Path) -> Path {
        let (mut test, mut reached) = (None, 0);
        for stmt in block.iter_mut() {
            let Some(narrowed) = path else { break };
            set_operand_types(stmt, |local| self.type_of(local, &narrowed));
            path = self.stmt(stmt, narrowed, test);
            test = TypeTest::of(stmt);
            reached += 1;
        }
        if self.inference.is_final && reached < block.len() {
            block.truncate(reached);
            if let Some(Stmt { kind: StmtKind::Call(_, results), .. }) = block.last_mut() {
                *results = Results::Bind(Vec::new());
            }
        }
        path
    }

    fn stmt(&mut self, stmt: &mut Stmt, mut narrowed: Narrowed, test: Option<TypeTest>) -> Path {
        if let Some(label) = stmt.loop_label() {
            return self.repeat(stmt, label, narrowed);
        }
        match &mut stmt.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                let ty = self.op(*local, op, &narrowed);
                self.assign(*local, ty, &mut narrowed);
            }
            StmtKind::WriteCell { cell, value } => self.write_cell(cell.as_local()?, value.ty()),
            StmtKind::Call(call, results) => {
                let wanted =
                    if let Results::Bind(locals) = results { Some(locals.len()) } else { None };
                self.open = self.call(call, stmt.shortcut.as_deref_mut(), wanted);
                if self.open == Returns::Never && self.inference.globals.is_some() {
                    return None;
                }
                if let Results::Bind(locals) = results {
                    for (index, &local) in locals.iter().enumerate() {
                        self.assign(local, self.open.get(index), &mut narrowed);
                    }
                }
            }
            StmtKind::TailCall(call) => {
                let returns = self.call(call, stmt.shortcut.as_deref_mut(), None);
                self.give(&returns);
                return None;
            }
            StmtKind::Return(values) => {
                self.give(&self.list(values));
                return None;
            }
            StmtKind::If { condition, rule, then, otherwise } => {
                let branch = |is_true| self.branch(condition, *rule, is_true, test, &narrowed);
                let (if_true, if_false) = (branch(true), branch(false));
                return join(self.block(then, if_true), self.block(otherwise, if_false));
            }
            StmtKind::Block(label, body) => {
                let end = self.block(body, Some(narrowed));
                return join(end, label.and_then(|label| self.exits.remove(&label)));
            }
            StmtKind::Closing(_, body) => return self.block(body, Some(narrowed)),
            StmtKind::Break(label) => {
                let joined = join(self.exits.remove(label), Some(narrowed))?;
                self.exits.insert(*label, joined);
                return None;
            }
            StmtKind::Continue(_) => return None,
            StmtKind::SetGlobal { name, value, .. } => {
                let Inference { globals, agenda, .. } = &mut *self.inference;
                if let Some(ty) = globals.as_mut().and_then(|globals| globals.get_mut(name))
                    && widen(ty, value.ty())
                {
                    agenda.mark_readers(Fact::Global(name.clone()));
                }
            }
            StmtKind::Set { .. }
            | StmtKind::Loop(..)
            | StmtKind::Count(_)
            | StmtKind::Iterate(_) => {}
        }
        Some(narrowed)
    }

    /// The path into one branch of an `If`.
    fn branch(
        &self,
        condition: &Operand,
        rule: Truth,
        is_true: bool,
        test: Option<TypeTest>,
        narrowed: &Narrowed,
    ) -> Path {
        let ty = if is_true { rule.truthy(condition.ty()) } else { rule.falsy(condition.ty()) };
        let mut facts: Vec<_> = condition.as_local().map(|local| (local, ty)).into_iter().collect();
        if let Some(test) = test.filter(|test| Some(test.result) == condition.as_local()) {
            let known = self.type_of(test.subject, narrowed);
            facts.push((test.subject, if is_true { known & test.ty } else { known - test.ty }));
        }
        if ty == Type::NEVER || facts.iter().any(|(_, ty)| *ty == Type::NEVER) {
            return None;
        }
        let mut narrowed = narrowed.clone();
        facts.into_iter().for_each(|(local, ty)| narrow(&mut narrowed, local, ty));
        Some(narrowed)
    }

    fn repeat(&mut self, stmt: &mut Stmt, label: Label, mut narrowed: Narrowed) -> Path {
        walk(std::slice::from_ref(stmt), &mut |inner| {
            if let StmtKind::Assign(assigned, _) = inner.kind {
                narrowed.retain(|(local, _)| *local != assigned);
            }
        });
        let at_end = (!matches!(stmt.kind, StmtKind::Loop(..))).then(|| narrowed.clone());
        match &stmt.kind {
            StmtKind::Count(count) => {
                self.assign(count.variable, counter_type(count), &mut narrowed)
            }
            StmtKind::Iterate(iterate) => {
                let control = iterate.control.as_local();
                iterate
                    .variables
                    .iter()
                    .chain(&control)
                    .for_each(|&local| self.declare(self.id, local, Type::ANY));
            }
            _ => {}
        }
        self.block(stmt.blocks_mut().next()?, Some(narrowed));
        join(at_end, self.exits.remove(&label))
    }

    fn op(&mut self, target: LocalId, op: &Op, narrowed: &Narrowed) -> Type {
        match op {
            Op::ReadCell(Operand::Local(cell, _)) => {
                return self.inference.contents[self.inference.origins[(self.id, *cell)]];
            }
            Op::NewCell(value) => self.write_cell(target, value.ty()),
            Op::Closure(function, captures) => {
                for (index, &outer) in captures.iter().enumerate() {
                    let inner = self.inference.signatures[function.index()].1[index];
                    self.declare(*function, inner, self.type_of(outer, narrowed));
                }
            }
            _ => {}
        }
        self.inference.result_type(op)
    }

    fn list(&self, values: &Values) -> Returns {
        let rest = match values.rest {
            None => &[],
            Some(Rest::Varargs) => return Returns::Anything,
            Some(Rest::Results) => match self.open.exactly() {
                Some(types) => types,
                None => return self.open.clone(),
            },
        };
        Returns::Exactly(values.fixed.iter().map(Operand::ty).chain(rest.iter().copied()).collect())
    }

    fn call(
        &mut self,
        call: &Call,
        shortcut: Option<&mut Shortcut>,
        wanted: Option<usize>,
    ) -> Returns {
        let Target::Known(callee) = call.target else { return self.inference.returns_of(call) };
        let args = self.list(&call.args);
        for index in 0..self.inference.signatures[callee.index()].0.len() {
            let ty = call.args.fixed.get(index).map_or_else(|| args.get(index), Operand::ty);
            self.declare(callee, self.inference.signatures[callee.index()].0[index], ty);
        }
        // Otherwise a long run of calls would advance by only one call on each pass.
        if self.inference.depth < MAX_NESTED_CALLEES {
            self.inference.refresh(callee);
        }
        let general = self.inference.returns_of(call);
        match shortcut {
            Some(shortcut) => self.inference.shortcut(shortcut, &call.args.fixed, &general, wanted),
            None => general,
        }
    }
}

fn set_operand_types(stmt: &mut Stmt, type_of: impl Fn(LocalId) -> Type) {
    stmt.for_each_operand_mut(|operand| {
        if let Operand::Local(local, ty) = operand {
            *ty = type_of(*local);
        }
    });
}

fn counter_type(count: &Count) -> Type {
    let Numbers::Wrapping = count.rule;
    let (start, step) = (count.start.ty(), count.step.ty());
    (start & step & Type::INT)
        | if (start | step).is(Type::INT) { Type::NEVER } else { Type::FLOAT }
}

/// A statement whose result is true just when a local is of a type.
#[derive(Clone, Copy)]
struct TypeTest {
    result: LocalId,
    subject: LocalId,
    ty: Type,
}

impl TypeTest {
    fn of(stmt: &Stmt) -> Option<TypeTest> {
        let StmtKind::Let(result, op) = &stmt.kind else { return None };
        transfer::type_test(op).map(|(subject, ty)| TypeTest { result: *result, subject, ty })
    }
}
