//! Translating blocks, branches, loops and the ways out of them.

use super::function::{Home, Translator};
use super::operations::Relation;
use super::{OPTIMISED, Result, Unsupported};
use crate::bytecode::{Comparison, Counter, Instruction, Iteration, Jump};
use koinec_ir::rules::{Access, Numbers, Truth};
use koinec_ir::{Count, Iterate, Label, Op, Operand, Rest, Results, Stmt, StmtKind, Values};
use koinec_runtime::registers::Register;

/// What a jump out of the current statement may have to leave.
#[derive(Clone, Copy)]
pub enum Scope {
    Block { label: Label, end: Jump },
    Loop { label: Label, end: Jump, again: Jump },
    Closing(Register),
}

impl Scope {
    pub fn is_loop(&self) -> bool {
        matches!(self, Scope::Loop { .. })
    }

    /// Where a `Break` or `Continue` lands, if this is the scope that it names.
    fn landing(self, exit: &StmtKind) -> Option<Jump> {
        match (self, exit) {
            (Scope::Block { label, end } | Scope::Loop { label, end, .. }, StmtKind::Break(to)) => {
                (label == *to).then_some(end)
            }
            (Scope::Loop { label, again, .. }, StmtKind::Continue(to)) => {
                (label == *to).then_some(again)
            }
            _ => None,
        }
    }

    fn closing(&self) -> Option<Register> {
        if let Scope::Closing(register) = self { Some(*register) } else { None }
    }
}

#[derive(Clone, Copy)]
enum Test {
    /// Whether the register's truth is as expected.
    Truth(Register, bool),
    Compare(Relation, Comparison),
}

impl Test {
    fn jump_if(self, outcome: bool, target: Jump) -> Instruction {
        match self {
            Test::Truth(value, expected) if expected == outcome => {
                Instruction::JumpIfTruthy(value, target)
            }
            Test::Truth(value, _) => Instruction::JumpIfFalsy(value, target),
            Test::Compare(relation, test) => {
                let test = Comparison { expected: test.expected == outcome, ..test };
                match relation {
                    Relation::Equal => Instruction::JumpIfEqual(test, target),
                    Relation::Less => Instruction::JumpIfLess(test, target),
                    Relation::LessOrEqual => Instruction::JumpIfLessOrEqual(test, target),
                }
            }
        }
    }
}

impl Translator<'_, '_> {
    pub fn block(&mut self, block: &[Stmt]) -> Result {
        self.scoped(|this| {
            let mut rest = block;
            while let [stmt, following @ ..] = rest {
                this.assembler.line = stmt.span.line;
                rest = match following {
                    [next, after @ ..] if this.fuse(stmt, next)? => after,
                    _ => this.statement(stmt).map(|()| following)?,
                };
            }
            Ok(())
        })
    }

    fn block_in(&mut self, scope: Scope, block: &[Stmt]) -> Result {
        self.scopes.push(scope);
        self.block(block)?;
        self.scopes.pop();
        Ok(())
    }

    /// Ticks off the moments of a statement that has nothing left to read or write.
    fn pass(&mut self) {
        self.tick();
        self.tick();
    }

    /// Translates two statements as one, if the first only makes a temporary for the second.
    fn fuse(&mut self, stmt: &Stmt, next: &Stmt) -> Result<bool> {
        let &[temporary] = stmt.declared() else { return Ok(false) };
        let is_handed_over = |operand: &Operand| {
            operand.as_local() == Some(temporary) && self.dies_at(operand, self.now + 3)
        };
        match (&stmt.kind, &next.kind) {
            (
                StmtKind::Let(_, op),
                StmtKind::If { condition, rule: Truth::NilOrFalse, then, otherwise },
            ) if is_handed_over(condition) => {
                let test = match op {
                    Op::Not(operand, Truth::NilOrFalse) => {
                        Test::Truth(self.register(operand)?, false)
                    }
                    Op::Compare(op, left, right, rule) => {
                        let (relation, comparison) = self.comparison(*op, left, right, *rule)?;
                        Test::Compare(relation, comparison)
                    }
                    _ => return Ok(false),
                };
                self.pass();
                self.branch(test, then, otherwise)?;
            }
            (_, StmtKind::Assign(local, Op::Copy(value))) if is_handed_over(value) => {
                let Home::Register(to) = self.home(*local)? else { return Ok(false) };
                match &stmt.kind {
                    StmtKind::Let(_, op) => self.compute(stmt, op, Some(to))?,
                    StmtKind::Call(call, Results::Bind(_)) => {
                        self.start_call(stmt, call, Some(to))?
                    }
                    _ => return Ok(false),
                };
                self.tick();
                self.pass();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn statement(&mut self, stmt: &Stmt) -> Result {
        match &stmt.kind {
            StmtKind::Let(local, op) => self.define(stmt, *local, op)?,
            StmtKind::Assign(local, op) => self.assign(stmt, *local, op)?,
            StmtKind::Set { object, key, value, rule: Access::Metatable } => {
                self.set(stmt, object, key, value)?
            }
            StmtKind::SetGlobal { name, value, rule: Access::Metatable } => {
                self.set_global(stmt, name, value)?
            }
            StmtKind::WriteCell { .. } => return Err(OPTIMISED),
            StmtKind::Call(call, results) => self.call(stmt, call, results)?,
            StmtKind::TailCall(call) => {
                let (callee, args) = (self.register(&call.callee)?, self.list(&call.args.fixed)?);
                self.tick();
                self.emit_for(stmt, Instruction::TailCall { callee, args, rest: call.args.rest });
            }
            StmtKind::Return(values) => self.leave_function(values)?,
            StmtKind::Break(_) | StmtKind::Continue(_) => self.leave_scopes(&stmt.kind)?,
            // These have blocks, so they tick off their own moments.
            StmtKind::If { condition, rule: Truth::NilOrFalse, then, otherwise } => {
                let test = Test::Truth(self.register(condition)?, true);
                return self.branch(test, then, otherwise);
            }
            StmtKind::Block(label, body) => return self.labelled(*label, body),
            StmtKind::Loop(label, body) => return self.repeat(*label, body),
            StmtKind::Count(count) => return self.count(stmt, count),
            StmtKind::Iterate(iterate) => return self.iterate(stmt, iterate),
            StmtKind::Closing(value, body) => return self.closing(stmt, value, body),
        }
        self.tick();
        Ok(())
    }

    fn branch(&mut self, test: Test, then: &[Stmt], otherwise: &[Stmt]) -> Result {
        self.pass();
        if let Some(target) = self.plain_jump(then) {
            self.emit(test.jump_if(true, target));
            self.pass();
            return self.block(otherwise);
        }
        if let Some(target) = self.plain_jump(otherwise) {
            self.emit(test.jump_if(false, target));
            self.block(then)?;
            self.pass();
            return Ok(());
        }
        let end = self.assembler.label();
        if then.is_empty() || otherwise.is_empty() {
            self.emit(test.jump_if(then.is_empty(), end));
            self.block(then)?;
        } else {
            let second = self.assembler.label();
            self.emit(test.jump_if(false, second));
            self.block(then)?;
            self.emit(Instruction::Jump(end));
            self.assembler.place(second);
        }
        self.block(otherwise)?;
        self.assembler.place(end);
        Ok(())
    }

    /// Where a block goes, if all that it does is go there.
    fn plain_jump(&self, block: &[Stmt]) -> Option<Jump> {
        let [Stmt { kind: exit @ (StmtKind::Break(_) | StmtKind::Continue(_)), .. }] = block else {
            return None;
        };
        let mut scopes = self.scopes.iter().rev().take_while(|scope| scope.closing().is_none());
        scopes.find_map(|scope| scope.landing(exit))
    }

    fn leave_scopes(&mut self, exit: &StmtKind) -> Result {
        self.tick();
        for depth in (0..self.scopes.len()).rev() {
            if let Some(target) = self.scopes[depth].landing(exit) {
                self.emit(Instruction::Jump(target));
                return Ok(());
            }
            if let Some(value) = self.scopes[depth].closing() {
                self.emit(Instruction::Close(value));
            }
        }
        Err(Unsupported("a jump to a label outside its scope"))
    }

    fn leave_function(&mut self, values: &Values) -> Result {
        let inputs = self.inputs(&values.fixed)?;
        self.tick();
        let closing: Vec<_> = self.scopes.iter().rev().filter_map(Scope::closing).collect();
        let instruction = match (inputs.as_slice(), values.rest, closing.is_empty()) {
            (&[], None, true) => Instruction::ReturnNothing,
            (&[value], None, true) => Instruction::ReturnOne(value),
            (inputs, None, true) => Instruction::ReturnList(self.assembler.list(inputs)),
            (&[], Some(Rest::Results), _) => Instruction::ReturnOpen,
            (inputs, rest, _) => {
                let list = self.assembler.list(inputs);
                self.emit(Instruction::Gather(list, rest));
                Instruction::ReturnOpen
            }
        };
        closing.into_iter().for_each(|value| self.emit(Instruction::CloseReturning(value)));
        self.emit(instruction);
        Ok(())
    }

    fn labelled(&mut self, label: Option<Label>, body: &[Stmt]) -> Result {
        self.pass();
        let Some(label) = label else { return self.block(body) };
        let end = self.assembler.label();
        self.block_in(Scope::Block { label, end }, body)?;
        self.assembler.place(end);
        Ok(())
    }

    fn repeat(&mut self, label: Label, body: &[Stmt]) -> Result {
        self.pass();
        let (again, end) = (self.assembler.label(), self.assembler.label());
        self.assembler.place(again);
        self.block_in(Scope::Loop { label, end, again }, body)?;
        self.emit(Instruction::Jump(again));
        self.assembler.place(end);
        self.tick();
        Ok(())
    }

    fn count(&mut self, stmt: &Stmt, count: &Count) -> Result {
        let Count { label, variable, start, limit, step, rule: Numbers::Wrapping, body } = count;
        let counter = Counter {
            current: self.private_copy(start)?,
            limit: self.private_copy(limit)?,
            step: self.private_copy(step)?,
        };
        self.pass();
        let [top, again, end] = [(); 3].map(|()| self.assembler.label());
        self.emit_for(stmt, Instruction::StartCount(counter, end));
        self.assembler.place(top);
        self.scoped(|this| {
            let usage = this.usage[variable.index()];
            let mut to = counter.current;
            if usage.is_assigned || usage.is_captured {
                to = this.free_register();
                this.emit(Instruction::Move { to, from: counter.current });
            }
            this.declare(*variable, to);
            this.block_in(Scope::Loop { label: *label, end, again }, body)
        })?;
        self.assembler.place(again);
        self.emit(Instruction::Count(counter, top));
        self.assembler.place(end);
        for register in [counter.current, counter.limit, counter.step] {
            self.assembler.pool.release(register);
        }
        self.tick();
        Ok(())
    }

    fn iterate(&mut self, stmt: &Stmt, iterate: &Iterate) -> Result {
        let Iterate { label, variables, function, state, control, closing, body } = iterate;
        let inputs = self.list([function, state, control, closing])?;
        self.pass();
        let iteration = Iteration(self.assembler.pool.offer(Iteration::REGISTERS));
        let hidden = (0..Iteration::REGISTERS).map(|index| iteration.0.plus(index));
        let may_shortcut = variables.len() <= 2;
        self.emit(Instruction::StartIteration { iteration, inputs, may_shortcut });
        hidden.clone().for_each(|register| self.assembler.pool.take(register));
        let closing = (*closing != Operand::NIL).then_some(iteration.0.plus(Iteration::CLOSING));
        let outer_scopes = self.scopes.len();
        self.scopes.extend(closing.map(Scope::Closing));

        let [top, again, end] = [(); 3].map(|()| self.assembler.label());
        self.emit(Instruction::Jump(again));
        self.assembler.place(top);
        let first = self.fresh_register();
        let second = if variables.len() > 1 { self.fresh_register() } else { first };
        self.scoped(|this| {
            this.bind_results(variables, vec![first, second]);
            this.block_in(Scope::Loop { label: *label, end, again }, body)
        })?;
        self.assembler.pool.release(first);
        self.assembler.place(again);
        self.assembler.line = stmt.span.line;
        self.emit_for(stmt, Instruction::Iterate { iteration, first, second, body: top });
        self.assembler.place(end);

        self.scopes.truncate(outer_scopes);
        hidden.for_each(|register| self.assembler.pool.release(register));
        self.tick();
        closing.into_iter().for_each(|value| self.emit(Instruction::Close(value)));
        Ok(())
    }

    fn closing(&mut self, stmt: &Stmt, value: &Operand, body: &[Stmt]) -> Result {
        let value = self.private_copy(value)?;
        self.pass();
        self.emit_for(stmt, Instruction::StartClosing(value));
        self.block_in(Scope::Closing(value), body)?;
        self.emit(Instruction::Close(value));
        self.assembler.pool.release(value);
        Ok(())
    }
}
