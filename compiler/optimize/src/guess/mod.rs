//! Guesses what each local holds, what each call reaches, and how often each function runs.
//!
//! It follows values through the whole program, ignoring the order of statements, with one
//! [`Guess`] for all the tables of a constructor. It assumes that library functions are what their
//! names say. Nothing here has to be right: a wrong guess only sends compiled code the slow way.

mod calls;
mod heat;
mod layouts;
mod shortcuts;
mod tables;
mod value;

use crate::HashMap;
use crate::nesting::{self, PerLocal};
use crate::transfer;
use koinec_ir::*;
use layouts::Layouts;
use shortcuts::Paths;
use tables::Tables;
use value::Guess;

/// Values travel about one call per round, and whatever is still missing then is rarely run.
const MAX_ROUNDS: usize = 24;

/// Testing for more callees than this costs more than an indirect call.
const MAX_LIKELY_CALLEES: usize = 2;

#[derive(PartialEq)]
pub enum Constructors {
    AsWritten,
    /// With a slot for each field that their tables go on to get.
    Completed,
}

pub fn run(program: &mut Program, constructors: Constructors) {
    let order = nesting::outside_in(program);
    let functions: Vec<_> = order.iter().map(|nested| nested.function).collect();
    let mut guesser = Guesser {
        program,
        origins: nesting::origins(program, &order),
        locals: PerLocal::new(program, Guess::default()),
        results: vec![Vec::new(); program.functions.len()],
        varargs: vec![Guess::default(); program.functions.len()],
        tables: Tables::new(program),
        callees: HashMap::default(),
        is_callback: vec![false; program.functions.len()],
        open: Vec::new(),
        paths: Paths::default(),
        has_changed: false,
        id: FunctionId(0),
    };
    for chunk in &program.chunks {
        guesser.varargs[chunk.function.index()] =
            if program.is_embedded { Guess::unknown() } else { Guess::of(Type::STRING) };
        for &environment in &program.function(chunk.function).captures {
            guesser.locals[(chunk.function, environment)] = Guess::table(tables::GLOBALS);
        }
    }
    guesser.settle(&functions);
    if program.sealed_globals {
        guesser.paths.follows_dead_ends = true;
        guesser.settle(&functions);
    }
    guesser.call_unseen_metamethods();
    if guesser.program.is_embedded {
        guesser.call_from_host(&functions);
        guesser.settle(&functions);
    }
    // What is still empty came by a way that was not followed, so look wider for it.
    guesser.tables.fall_back_on_names = true;
    guesser.settle(&functions);
    let Guesser { origins, locals, callees, is_callback, paths, tables, .. } = guesser;

    let heats = heat::estimate(program, &functions, &callees, &is_callback);
    for (id, estimate) in functions.iter().zip(heats) {
        let facts = &mut program.functions[id.index()].facts;
        (facts.heat, facts.runs) = estimate;
    }
    let laid_out = if constructors == Constructors::Completed { &functions[..] } else { &[] };
    let layouts = Layouts::new(program, &tables, laid_out);
    for id in functions {
        let function = &mut program.functions[id.index()];
        let guess_of = |local| &locals[origins[(id, local)]];
        for (index, local) in (0..).zip(&mut function.locals) {
            describe(local, guess_of(LocalId(index)), &layouts);
        }
        expect_integers(&function.body, &mut function.locals);
        walk_mut(&mut function.body, &mut |stmt| {
            paths.apply(stmt, &layouts);
            layouts.complete(stmt);
            if let Some(call @ Call { target: Target::Unknown, .. }) = stmt.call_mut() {
                call.target = call
                    .callee
                    .as_local()
                    .map_or(Target::Unknown, |callee| likely_target(guess_of(callee)));
            }
        });
    }
}

fn describe(local: &mut Local, guess: &Guess, layouts: &Layouts) {
    local.likely = guess.likely_type();
    local.likely_fields = layouts.of(guess);
    local.likely_handlers = layouts.tables.arithmetic_handlers(guess);
}

/// A number of either kind is probably an integer if a key or bits are made of it.
fn expect_integers(block: &[Stmt], locals: &mut [Local]) {
    for stmt in block.iter().rev() {
        stmt.blocks().for_each(|inner| expect_integers(inner, locals));
        let expected = match (&stmt.kind, stmt.definition()) {
            (StmtKind::Set { key, .. }, _) | (_, Some((_, Op::Get { key, .. }))) => vec![key],
            (_, Some((result, Op::Arith(op, left, right, _))))
                if op.is_bitwise() || locals[result.index()].likely & Type::NUMBER == Type::INT =>
            {
                vec![left, right]
            }
            _ => continue,
        };
        for local in expected.into_iter().filter_map(Operand::as_local) {
            let likely = &mut locals[local.index()].likely;
            if likely.may_be(Type::INT) {
                *likely = *likely - Type::FLOAT;
            }
        }
    }
}

fn likely_target(callee: &Guess) -> Target {
    match (callee.functions.len(), callee.library) {
        (0, Some(Intrinsic::Gives(_) | Intrinsic::Import | Intrinsic::Protect(_)) | None) => {
            Target::Unknown
        }
        (0, Some(intrinsic)) => Target::Intrinsic(intrinsic),
        (..=MAX_LIKELY_CALLEES, _) => {
            Target::Likely(callee.functions.iter().map(|&id| FunctionId(id)).collect())
        }
        _ => Target::Unknown,
    }
}

/// The functions that each statement may call.
type Callees = HashMap<*const Stmt, Vec<u32>>;

struct Guesser<'a> {
    program: &'a Program,
    origins: PerLocal<(FunctionId, LocalId)>,
    /// At their origins. The guess for a cell is that for its contents.
    locals: PerLocal<Guess>,
    results: Vec<Vec<Guess>>,
    varargs: Vec<Guess>,
    tables: Tables,
    callees: Callees,
    /// Whether a function is handed to one that is not known.
    is_callback: Vec<bool>,
    /// The results of the last call.
    open: Vec<Guess>,
    paths: Paths,
    has_changed: bool,
    id: FunctionId,
}

impl Guesser<'_> {
    fn settle(&mut self, functions: &[FunctionId]) {
        for _ in 0..MAX_ROUNDS {
            for &id in functions {
                self.id = id;
                self.block(&self.program.function(id).body);
            }
            if !(std::mem::take(&mut self.has_changed)
                | std::mem::take(&mut self.tables.has_changed))
            {
                break;
            }
        }
    }

    /// Skips the branches for types that never arrive. Tells whether the end is reached.
    fn block(&mut self, block: &[Stmt]) -> bool {
        for (index, stmt) in block.iter().enumerate() {
            self.stmt(stmt);
            let goes_on = match &stmt.kind {
                StmtKind::If { then, otherwise, .. } => {
                    let [if_true, if_false] = self.possible_sides(&block[..=index]);
                    (if_true && self.block(then)) | (if_false && self.block(otherwise))
                }
                StmtKind::Return(_) | StmtKind::TailCall(_) => false,
                _ => {
                    stmt.blocks().for_each(|inner| _ = self.block(inner));
                    true
                }
            };
            if !goes_on {
                return false;
            }
        }
        true
    }

    /// For the `If` that ends the block.
    fn possible_sides(&self, block: &[Stmt]) -> [bool; 2] {
        let Some(fork) = Fork::ending(block).filter(|fork| fork.is_type_test) else {
            return [true; 2];
        };
        let (subject, ty) = (self.operand(&fork.subject.into()), fork.arms[0].1);
        let is_open = subject.is_unknown || subject.is_empty() && self.tables.fall_back_on_names;
        [is_open || subject.ty.may_be(ty), is_open || !subject.ty.is(ty)]
    }

    fn operand(&self, operand: &Operand) -> Guess {
        match operand {
            Operand::Constant(constant) => Guess::of(constant.ty()),
            Operand::Local(local, ty) => match &self.paths.current {
                Some(locals) => locals[local.index()].clone(),
                None if ty.may_be(Type::CELL) || *ty == Type::ANY => self.local(*local).clone(),
                None => self.local(*local).within(*ty),
            },
        }
    }

    fn local(&self, local: LocalId) -> &Guess {
        &self.locals[self.origins[(self.id, local)]]
    }

    fn assign(&mut self, function: FunctionId, local: LocalId, value: &Guess) {
        self.has_changed |= self.locals[self.origins[(function, local)]].absorb(value);
    }

    fn assign_all(&mut self, locals: &[LocalId], values: &[Guess]) {
        locals.iter().zip(values).for_each(|(&local, value)| self.assign(self.id, local, value));
    }

    fn list(&self, values: &Values) -> Vec<Guess> {
        /// How many places an unknown number of extra arguments is taken to fill.
        const VARARG_PLACES: usize = 6;
        let mut list: Vec<_> = values.fixed.iter().map(|operand| self.operand(operand)).collect();
        match values.rest {
            None => {}
            Some(Rest::Varargs) => {
                list.resize(list.len() + VARARG_PLACES, self.varargs[self.id.index()].clone())
            }
            Some(Rest::Results) => list.extend_from_slice(&self.open),
        }
        list
    }

    fn give(&mut self, values: &[Guess]) {
        const MAX_RESULTS: usize = 8;
        let results = &mut self.results[self.id.index()];
        results.resize(results.len().max(values.len().min(MAX_RESULTS)), Guess::default());
        results
            .iter_mut()
            .zip(values)
            .for_each(|(result, value)| self.has_changed |= result.absorb(value));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                let value = self.op(stmt, op);
                self.assign(self.id, *local, &value);
            }
            StmtKind::Set { object, key, value, .. } => {
                self.store(&self.operand(object), key, value)
            }
            StmtKind::SetGlobal { name, value, .. } => {
                self.tables.set_field(&Guess::table(tables::GLOBALS), name, &self.operand(value));
            }
            StmtKind::WriteCell { cell: Operand::Local(cell, _), value } => {
                self.assign(self.id, *cell, &self.operand(value))
            }
            StmtKind::Call(call, results) => {
                let values = self.call(stmt, call);
                if let Results::Bind(locals) = results {
                    self.assign_all(locals, &values);
                }
                self.open = values;
            }
            StmtKind::TailCall(call) => {
                let values = self.call(stmt, call);
                self.give(&values);
            }
            StmtKind::Return(values) => self.give(&self.list(values)),
            StmtKind::Count(count) => {
                let (start, step) = (self.operand(&count.start), self.operand(&count.step));
                let ty = transfer::on_numbers(ArithOp::Add, start.numbers(), step.numbers());
                self.assign(self.id, count.variable, &Guess::of(ty));
            }
            StmtKind::Iterate(iterate) => {
                let values = self.iterate(stmt, iterate);
                self.assign_all(&iterate.variables, &values);
            }
            _ => {}
        }
    }

    fn store(&mut self, object: &Guess, key: &Operand, value: &Operand) {
        match field_name(key) {
            Some(name) => self.tables.set_field(object, &name, &self.operand(value)),
            None => self.tables.set_element(object, &self.operand(key), &self.operand(value)),
        }
    }

    fn op(&mut self, stmt: &Stmt, op: &Op) -> Guess {
        match op {
            Op::Copy(operand) | Op::NewCell(operand) | Op::ReadCell(operand) => {
                self.operand(operand)
            }
            Op::Unary(UnaryOp::Negate, operand, _) => {
                let operands = [self.operand(operand), self.operand(operand)];
                self.operator(stmt, "__unm", operands[0].numbers(), &operands)
            }
            Op::Unary(UnaryOp::BitNot, ..) | Op::Length(..) => Guess::of(Type::INT),
            Op::Arith(op, left, right, _) => {
                let operands = [self.operand(left), self.operand(right)];
                let ty = transfer::on_numbers(*op, operands[0].numbers(), operands[1].numbers());
                self.operator(stmt, op.metamethod(), ty, &operands)
            }
            Op::Compare(op, left, right, _) => {
                let name = match op {
                    CompareOp::Eq | CompareOp::Ne => "__eq",
                    CompareOp::Lt | CompareOp::Gt => "__lt",
                    CompareOp::Le | CompareOp::Ge => "__le",
                };
                self.operator(stmt, name, Type::NEVER, &[self.operand(left), self.operand(right)]);
                Guess::of(Type::BOOL)
            }
            Op::Not(..) | Op::Is(..) => Guess::of(Type::BOOL),
            Op::Concat(..) => Guess::of(Type::STRING),
            Op::Get { object, key, .. } => match field_name(key) {
                Some(name) => self.tables.field(&self.operand(object), &name),
                None => self.tables.element(&self.operand(object), &self.operand(key)),
            },
            Op::Global(name, _) => self.tables.field(&Guess::table(tables::GLOBALS), name),
            Op::Globals => Guess::table(tables::GLOBALS),
            Op::NewTable(contents) => {
                let table = self.tables.made_by(stmt);
                contents.entries.iter().for_each(|(key, value)| self.store(&table, key, value));
                for item in self.list(&contents.items) {
                    self.tables.set_element(&table, &Guess::of(Type::INT), &item);
                }
                table
            }
            Op::Closure(function, _) => Guess::function(*function),
            Op::Callee => Guess::function(self.id),
            Op::Vararg(_) => self.varargs[self.id.index()].clone(),
            Op::Data(_) | Op::Inspect(..) => Guess::unknown(),
        }
    }
}

/// Item 0 counts as a field, since it often holds a length.
fn field_name(key: &Operand) -> Option<Bytes> {
    match key {
        Operand::Constant(Constant::Int(0)) => Some(tables::ITEM_ZERO.into()),
        _ => key.as_string().cloned(),
    }
}
