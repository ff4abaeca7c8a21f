//! The fast copy of a run of statements.
//!
//! It assumes what is likely, checks each assumption with a *guard*, and so needs no call that can
//! collect. A guard that fails jumps into the general copy of the same run:
//!
//! ```text
//! 'done: { 'slow_1: { 'slow_0: {
//!     fast step 0; fast step 1; break 'done;
//! } general step 0 } general step 1 }
//! ```
//!
//! A *step* has at most one effect, at its end, and writes its locals only after that. So the
//! general copy can always start the step again.

mod access;
mod fields;
mod intrinsics;
mod numbers;
mod shortcuts;
mod unallocated;
mod usage;

pub use usage::Usage;

use crate::control::{lifetime, returned, truth};
use crate::function::Emitter;
use crate::typed::{Repr, Typed, plain, value_slice};
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::collections::HashMap;

/// A guard that keeps failing slows down all the rest of its run.
const MAX_RUN: usize = 48;

#[derive(Default)]
pub struct Speculation {
    /// Numbers the Rust variables and labels.
    counter: u32,
    /// The label of the current step's general copy.
    bail: u32,
    is_in_shortcut: bool,
    knowledge: Knowledge,
}

/// What the fast copy has found out so far.
#[derive(Clone, Default)]
struct Knowledge {
    /// Newer or narrower values than the locals' own variables have.
    values: HashMap<LocalId, Typed>,
    notes: HashMap<LocalId, Note>,
    /// The one result of the call just before.
    open: Option<Typed>,
    /// Fields that were read, and cannot have been written since.
    fields: Vec<(LocalId, Bytes, Typed)>,
    /// The `Fields` of the tables whose layout has been checked.
    slots: HashMap<LocalId, TokenStream>,
    tables: Vec<unallocated::NewTable>,
    /// The current step has checked that the heap can grow.
    may_allocate: bool,
    guards: usize,
}

/// Where a value came from.
#[derive(Clone)]
enum Note {
    Length,
    LengthPlusOne,
    TypeNameOf(Typed),
}

#[derive(Clone, Copy, PartialEq)]
enum Effect {
    None,
    Some,
}

struct Step<'a> {
    stmts: &'a [Stmt],
    label: u32,
    fast: TokenStream,
}

impl Speculation {
    pub fn known(&self, local: LocalId) -> Option<Typed> {
        self.knowledge.values.get(&local).cloned()
    }

    fn next_number(&mut self) -> u32 {
        self.counter += 1;
        self.counter
    }
}

impl Emitter<'_> {
    /// Emits as many of `stmts` as have a fast copy, and tells how many that is.
    pub fn fast_run(&mut self, stmts: &[Stmt]) -> usize {
        let mut steps: Vec<Step> = Vec::new();
        let mut done = 0;
        while let Some(step) =
            self.fast_step(&stmts[done..], MAX_RUN.saturating_sub(done), done == 0)
        {
            done += step.stmts.len();
            steps.push(step);
        }
        self.speculation.knowledge = Knowledge::default();
        if done > 0 {
            self.push_both_copies(&stmts[..done], steps);
        }
        done
    }

    /// `is_first` leaves out a first statement that gains nothing, having no guards.
    fn fast_step<'s>(
        &mut self,
        stmts: &'s [Stmt],
        max_len: usize,
        is_first: bool,
    ) -> Option<Step<'s>> {
        let label = self.speculation.next_number();
        self.speculation.bail = label;
        self.speculation.knowledge.may_allocate = false;
        let (fast, len) = self.apart(|this| {
            let mut len = 0;
            while len < stmts.len().min(max_len) {
                let effect = this.attempt(|this| {
                    let effect = this.fast_stmt(&stmts[len], stmts.get(len + 1))?;
                    let is_useless = is_first && this.speculation.knowledge.guards == 0;
                    (!is_useless).then_some(effect)
                });
                let Some(effect) = effect else { break };
                len += 1;
                if effect == Effect::Some {
                    break;
                }
            }
            this.commit(&stmts[..len]);
            len
        });
        (len > 0).then(|| Step { stmts: &stmts[..len], label, fast })
    }

    /// Undoes what `write` emitted and learnt, if it gives up.
    fn attempt<R>(&mut self, write: impl FnOnce(&mut Self) -> Option<R>) -> Option<R> {
        let (len, knowledge) = (self.out.len(), self.speculation.knowledge.clone());
        let result = write(self);
        if result.is_none() {
            self.out.truncate(len);
            self.speculation.knowledge = knowledge;
        }
        result
    }

    /// The locals that a step defines and that outlast it.
    fn outputs(&self, step: &[Stmt]) -> Vec<LocalId> {
        let Some(last) = step.last() else { return Vec::new() };
        let defined = step.iter().flat_map(|stmt| {
            stmt.declared().iter().copied().chain(stmt.definition().map(|(local, _)| local))
        });
        let mut outputs: Vec<_> = defined
            .filter(|&local| {
                self.program.pins(self.function.local(local))
                    || self.usage.is_reassigned(local)
                    || self.liveness.after(last).contains(&local)
            })
            .collect();
        outputs.sort();
        outputs.dedup();
        outputs
    }

    fn commit(&mut self, step: &[Stmt]) {
        for local in self.outputs(step) {
            let value = self.allocate(&self.speculation.knowledge.values[&local].clone());
            self.write(local, &value);
        }
        if let Some(Stmt { kind: StmtKind::Call(_, Results::Open), .. }) = step.last() {
            let results = returned(self.speculation.knowledge.open.as_slice());
            self.push(quote!(open = #results;));
        }
    }

    fn push_both_copies(&mut self, stmts: &[Stmt], steps: Vec<Step>) {
        self.write_overdue_roots(&self.liveness.before(&stmts[0]));
        for local in steps.iter().flat_map(|step| self.outputs(step.stmts)).collect::<Vec<_>>() {
            if stmts.iter().any(|stmt| stmt.declared().contains(&local))
                && self.predeclared.insert(local)
            {
                let (name, repr) = (self.variable(local), self.repr(local));
                self.push(quote!(let mut #name: #repr;));
                if let Some(float) = self.float_variable(local) {
                    self.push(quote!(let mut #float: f64;));
                }
            }
        }
        let done = lifetime("done", steps[0].label);
        let fast = steps.iter().map(|step| &step.fast);
        let mut code = quote!(#(#fast)* break #done;);
        let mut on_fast_path = self.frame.clone();
        self.is_hot = false;
        for step in &steps {
            self.frame.join(&on_fast_path);
            let (general, ()) =
                self.apart(|this| step.stmts.iter().for_each(|stmt| this.general(stmt)));
            let slow = lifetime("slow", step.label);
            code = quote!(#slow: { #code } cold_path(); #general);
            on_fast_path.retain(|local| !step.stmts.iter().any(|stmt| stmt.defines(local)));
        }
        self.is_hot = true;
        self.frame.join(&on_fast_path);
        if stmts.last().is_some_and(Stmt::is_exit) {
            self.push(quote!(#done: { #code } unreachable();));
        } else {
            self.push(quote!(#done: { #code }));
        }
    }

    /// An operation's inline form, if what is proved is enough for that.
    pub fn without_guards(&mut self, stmt: &Stmt, op: &Op) -> Option<Typed> {
        if matches!(
            op,
            Op::Get { .. } | Op::Global(..) | Op::NewTable(_) | Op::Closure(..) | Op::NewCell(_)
        ) {
            return None;
        }
        let value = self.attempt(|this| {
            this.fast_op(stmt, op).filter(|_| this.speculation.knowledge.guards == 0)
        });
        self.speculation.knowledge = Knowledge::default();
        value
    }

    fn fast_stmt(&mut self, stmt: &Stmt, next: Option<&Stmt>) -> Option<Effect> {
        if let Some(shortcut) = &stmt.shortcut {
            let (results, effect) = self.shortcut(shortcut)?;
            return self.take_results(stmt, &results, None).map(|()| effect);
        }
        match &stmt.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                let (value, note) = (self.fast_op(stmt, op)?, self.note_on(op));
                self.learn_definition(*local, &value, note);
                Some(Effect::None)
            }
            StmtKind::Set { object, key, value, rule } => {
                self.fast_set(stmt, object, key, value, *rule)
            }
            StmtKind::SetGlobal { name, value, rule } => {
                Some(self.fast_set_global(name, value, *rule))
            }
            StmtKind::WriteCell { cell, value } => {
                self.write_cell(cell, value);
                Some(Effect::Some)
            }
            StmtKind::Call(..) | StmtKind::TailCall(_) => self.fast_call(stmt, next),
            _ => None,
        }
    }

    fn fast_op(&mut self, stmt: &Stmt, op: &Op) -> Option<Typed> {
        let result = stmt.definition()?.0;
        let proved = self.function.local(result).ty;
        Some(match op {
            Op::Copy(operand) => self.peek(operand),
            Op::Not(operand, rule) => {
                let is_true = truth(&self.read(operand), *rule);
                Typed::new(quote!((!#is_true)), Type::BOOL)
            }
            Op::Is(operand, ty) => Typed::new(is_of_type(&self.peek(operand), *ty), Type::BOOL),
            Op::Inspect(operand, inspection) => self.inspect(operand, *inspection, proved)?,
            Op::Globals => Typed::new(quote!(caches.environment()), Type::TABLE),
            Op::Callee => self.stored(self.closure),
            Op::Vararg(index) => {
                let index = plain(*index);
                Typed::boxed(quote!(arg(varargs, #index)), Type::ANY)
            }
            Op::ReadCell(cell) => {
                let cell = self.read(cell).to(Repr::Cell);
                Typed::boxed(quote!(#cell.get()), proved)
            }
            Op::Unary(op, operand, rule) => self.fast_unary(*op, operand, *rule)?,
            Op::Arith(op, left, right, rule) => {
                self.fast_arithmetic(result, *op, [left, right], *rule)?
            }
            Op::Compare(op, left, right, rule) => self.fast_comparison(*op, left, right, *rule)?,
            Op::Length(operand, rule) => self.fast_length(operand, *rule),
            Op::Get { object, key, rule } => self.fast_get(stmt, object, key, *rule)?,
            Op::Global(name, rule) => self.fast_global(name, *rule),
            Op::NewTable(table) => self.fast_table(table)?,
            Op::Closure(function, captures) => {
                self.guard_allocation();
                let (code, captures) =
                    (self.names.code(*function), value_slice(&self.read_captures(captures)));
                Typed::new(quote!(Function::new(&#code, #captures)), Type::FUNCTION)
            }
            Op::NewCell(value) => {
                self.guard_allocation();
                let value = self.read(value).value();
                Typed::new(quote!(Variable::new(#value)), Type::CELL)
            }
            Op::Concat(..) | Op::Data(_) => return None,
        })
    }

    fn note(&self, operand: &Operand) -> Option<&Note> {
        self.speculation.knowledge.notes.get(&operand.as_local()?)
    }

    fn note_on(&self, op: &Op) -> Option<Note> {
        match op {
            Op::Length(..) => Some(Note::Length),
            Op::Arith(ArithOp::Add, left, Operand::Constant(Constant::Int(1)), _) => {
                matches!(self.note(left)?, Note::Length).then_some(Note::LengthPlusOne)
            }
            _ => None,
        }
    }

    fn learn_definition(&mut self, local: LocalId, value: &Typed, note: Option<Note>) {
        let value = self.bind(value);
        let knowledge = &mut self.speculation.knowledge;
        knowledge.values.insert(local, value);
        knowledge.fields.retain(|(object, ..)| *object != local);
        knowledge.slots.remove(&local);
        knowledge.notes.remove(&local);
        knowledge.notes.extend(note.map(|note| (local, note)));
    }

    /// Evaluates an expression now, into a variable that never changes.
    fn bind(&mut self, value: &Typed) -> Typed {
        if value.is_fixed || value.unallocated.is_some() {
            return value.clone();
        }
        let (name, code) = (format_ident!("v{}", self.speculation.next_number()), value.unboxed());
        self.push(quote!(let #name = #code;));
        let bound = Typed::new(quote!(#name), value.ty).fixed();
        let Some(float) = value.float_at_hand().filter(|_| Repr::of(value.ty) == Repr::Value)
        else {
            return bound;
        };
        let name = format_ident!("v{}", self.speculation.next_number());
        self.push(quote!(let #name = #float;));
        bound.with_float(quote!(#name))
    }

    fn bail(&mut self) -> TokenStream {
        self.speculation.knowledge.guards += 1;
        let slow = lifetime("slow", self.speculation.bail);
        quote!({ break #slow; })
    }

    /// `condition` must bind tighter than `!`.
    fn guard(&mut self, condition: TokenStream) {
        let bail = self.bail();
        self.push(quote!(if !#condition #bail));
    }

    /// The contents of an `Option` in the representation of `ty`.
    fn guard_some(&mut self, option: TokenStream, ty: Type) -> Typed {
        let (name, bail) = (format_ident!("v{}", self.speculation.next_number()), self.bail());
        self.push(quote!(let Some(#name) = #option else #bail;));
        Typed::new(quote!(#name), ty).fixed()
    }

    /// Only the general copy can collect.
    fn guard_allocation(&mut self) {
        if !std::mem::replace(&mut self.speculation.knowledge.may_allocate, true) {
            let bail = self.bail();
            self.push(quote!(if heap::is_due() #bail));
        }
    }

    /// An operand as a value of one kind, or of either kind of number.
    fn guard_type(&mut self, operand: &Operand, ty: Type) -> Option<Typed> {
        let value = self.read(operand);
        if value.is(ty) {
            return Some(value);
        }
        let narrowed = self.guard_value(&value, ty)?;
        self.speculation
            .knowledge
            .values
            .extend(operand.as_local().map(|local| (local, narrowed.clone())));
        Some(narrowed)
    }

    fn guard_value(&mut self, value: &Typed, ty: Type) -> Option<Typed> {
        if value.is(ty) {
            return Some(value.clone());
        }
        let test = type_test(value, ty).filter(|_| value.ty.may_be(ty))?;
        if value.ty & ty == Type::NUMBER && value.float_at_hand().is_none() {
            let number = self.bind(value);
            let code = number.value();
            let float = self.guard_some(quote!(to_float(#code)), Type::FLOAT).unboxed();
            return Some(number.narrowed(ty).with_float(float));
        }
        self.guard(test);
        Some(self.bind(&value.clone().narrowed(ty)))
    }

    /// What an operand probably is.
    fn likely(&mut self, operand: &Operand) -> Type {
        let proved = self.peek(operand).ty;
        let likely =
            operand.as_local().map_or(proved, |local| self.function.local(local).likely & proved);
        if likely == Type::NEVER { proved } else { likely }
    }
}

/// An expression for whether a value is of a type, for the types that one comparison tells.
fn type_test(value: &Typed, ty: Type) -> Option<TokenStream> {
    let value = value.value();
    Some(match ty {
        Type::NIL => quote!(#value.is_nil()),
        Type::FALSE => quote!(#value.has_tag(Tag::False)),
        Type::TRUE => quote!(#value.has_tag(Tag::True)),
        Type::BOOL => quote!(#value.is_bool()),
        Type::INT => quote!(#value.is_int()),
        Type::FLOAT => quote!(#value.is_float()),
        Type::NUMBER => quote!(#value.is_number()),
        Type::STRING => quote!(#value.has_tag(Tag::String)),
        Type::TABLE => quote!(#value.has_tag(Tag::Table)),
        Type::FUNCTION => quote!(#value.has_tag(Tag::Function)),
        _ => return None,
    })
}

/// An expression for whether a value is of any type.
fn is_of_type(value: &Typed, ty: Type) -> TokenStream {
    if value.ty.is(ty) || !value.ty.may_be(ty) {
        return value.ty.is(ty).into_token_stream();
    }
    type_test(value, ty).expect("no operation tests for another type")
}
