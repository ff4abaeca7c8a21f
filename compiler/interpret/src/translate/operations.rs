//! Translating the statements that compute, store and call.
//!
//! Each method here ticks once, between reading its operands and writing its results.

use super::control::Scope;
use super::function::{Home, Translator};
use super::{Lifetime, OPTIMISED, Result};
use crate::bytecode::{
    Binary, Captured, Closure, Comparison, Constructor, Field, Global, Instruction,
};
use koinec_ir::rules::{self, Access, Joining, Numbers, Truth};
use koinec_ir::{
    ArithOp, Bytes, Call, CompareOp, FunctionId, LocalId, NewTable, Op, Operand, Results, Stmt,
    UnaryOp,
};
use koinec_runtime::registers::Register;
use koinec_runtime::table::Template;
use koinec_runtime::table::cache::{FieldCache, GlobalCache};
use koinec_runtime::{Str, Value};

/// The three comparisons that the others are made of.
#[derive(Clone, Copy)]
pub enum Relation {
    Equal,
    Less,
    LessOrEqual,
}

impl Translator<'_, '_> {
    pub fn define(&mut self, stmt: &Stmt, local: LocalId, op: &Op) -> Result {
        if matches!(op, Op::Closure(_, captures) if captures.contains(&local)) {
            let to = self.free_register();
            self.emit(Instruction::Load { to, value: Value::NIL });
            self.declare(local, to);
            return self.assign(stmt, local, op);
        }
        let register = self.compute(stmt, op, None)?;
        self.declare(local, register);
        Ok(())
    }

    pub fn assign(&mut self, stmt: &Stmt, local: LocalId, op: &Op) -> Result {
        match self.home(local)? {
            Home::Register(register) => _ = self.compute(stmt, op, Some(register))?,
            Home::Shared(variable) => {
                let value = self.compute(stmt, op, None)?.into();
                self.emit(Instruction::WriteShared { variable, value });
            }
            Home::Capture(index) => {
                let value = self.compute(stmt, op, None)?.into();
                self.emit(Instruction::WriteCapture { index, value });
            }
        }
        Ok(())
    }

    /// Puts the value of an operation in the `wanted` register, or else in a free one.
    pub fn compute(&mut self, stmt: &Stmt, op: &Op, wanted: Option<Register>) -> Result<Register> {
        use Instruction as I;
        // Binds the operands, then the target, which may be the register of one that has died.
        macro_rules! emit {
            ($($operand:pat = $read:expr),*; $to:ident => $instruction:expr) => {{
                $(let $operand = $read;)*
                self.tick();
                let $to = wanted.unwrap_or_else(|| self.free_register());
                self.emit_for(stmt, $instruction);
                Ok($to)
            }};
        }
        match op {
            Op::Copy(operand) => self.compute_copy(operand, wanted),
            Op::Not(operand, Truth::NilOrFalse) => {
                emit!(operand = self.register(operand)?; to => I::Not { to, operand })
            }
            Op::Unary(UnaryOp::Negate, operand, Numbers::Wrapping) => {
                emit!(operand = self.register(operand)?; to => I::Negate { to, operand })
            }
            Op::Unary(UnaryOp::BitNot, operand, Numbers::Wrapping) => {
                emit!(operand = self.register(operand)?; to => I::BitNot { to, operand })
            }
            Op::Arith(op, left, right, Numbers::Wrapping) => emit!(
                left = self.register(left)?, right = self.input(right)?;
                to => arithmetic(*op)(Binary { to, left, right })
            ),
            Op::Compare(op, left, right, rule) => emit!(
                (relation, comparison) = self.comparison(*op, left, right, *rule)?;
                to => match relation {
                    Relation::Equal => I::Equal(to, comparison),
                    Relation::Less => I::Less(to, comparison),
                    Relation::LessOrEqual => I::LessOrEqual(to, comparison),
                }
            ),
            Op::Concat(parts, Joining::StringsAndNumbers) => {
                emit!(parts = self.list(parts)?; to => I::Concat { to, parts })
            }
            Op::Length(operand, Access::Metatable) => {
                emit!(operand = self.register(operand)?; to => I::Length { to, operand })
            }
            Op::Get { object, key, rule: Access::Metatable } => match key.as_string() {
                Some(name) => emit!(
                    object = self.register(object)?, field = self.field(name);
                    to => I::GetField { to, object, field }
                ),
                None => emit!(
                    object = self.register(object)?, key = self.input(key)?;
                    to => I::Get { to, object, key }
                ),
            },
            Op::Global(name, Access::Metatable) => {
                emit!(global = self.global(name); to => I::GetGlobal { to, global })
            }
            Op::Globals => emit!(; to => I::LoadGlobals { to }),
            Op::NewTable(table) => {
                emit!(constructor = self.constructor(table)?; to => I::NewTable { to, constructor })
            }
            Op::Closure(id, captures) => {
                emit!(closure = self.closure(*id, captures)?; to => I::NewClosure { to, closure })
            }
            Op::Vararg(index) => emit!(; to => I::LoadVararg { to, index: *index }),
            Op::Is(..)
            | Op::Inspect(..)
            | Op::Data(_)
            | Op::Callee
            | Op::NewCell(_)
            | Op::ReadCell(_) => Err(OPTIMISED),
        }
    }

    fn compute_copy(&mut self, operand: &Operand, wanted: Option<Register>) -> Result<Register> {
        let to = match wanted {
            Some(register) => register,
            None if self.dies_at(operand, self.now + 1) => self.register(operand)?,
            None => self.free_register(),
        };
        self.copy(operand, to)?;
        self.tick();
        Ok(to)
    }

    /// Reads the operands of a comparison, without a tick.
    pub fn comparison(
        &mut self,
        op: CompareOp,
        left: &Operand,
        right: &Operand,
        rules::Comparison::SameType: rules::Comparison,
    ) -> Result<(Relation, Comparison)> {
        let (left, right) = (self.input(left)?, self.input(right)?);
        let (relation, left, right) = match op {
            CompareOp::Eq | CompareOp::Ne => (Relation::Equal, left, right),
            CompareOp::Lt => (Relation::Less, left, right),
            CompareOp::Le => (Relation::LessOrEqual, left, right),
            CompareOp::Gt => (Relation::Less, right, left),
            CompareOp::Ge => (Relation::LessOrEqual, right, left),
        };
        Ok((relation, Comparison { left, right, expected: op != CompareOp::Ne }))
    }

    pub fn set(&mut self, stmt: &Stmt, object: &Operand, key: &Operand, value: &Operand) -> Result {
        let (object, value) = (self.register(object)?, self.input(value)?);
        let instruction = match key.as_string() {
            Some(name) => Instruction::SetField { object, value, field: self.field(name) },
            None => Instruction::Set { object, key: self.input(key)?, value },
        };
        self.tick();
        self.emit_for(stmt, instruction);
        Ok(())
    }

    pub fn set_global(&mut self, stmt: &Stmt, name: &Bytes, value: &Operand) -> Result {
        let (value, global) = (self.input(value)?, self.global(name));
        self.tick();
        self.emit_for(stmt, Instruction::SetGlobal { value, global });
        Ok(())
    }

    pub fn call(&mut self, stmt: &Stmt, call: &Call, results: &Results) -> Result {
        let to = self.start_call(stmt, call, None)?;
        let Results::Bind(locals) = results else { return Ok(()) };
        if !locals.is_empty() {
            self.assembler.pool.take(to);
            self.bind_results(locals, vec![to]);
        }
        Ok(())
    }

    /// Puts the first result of a call in the `wanted` register, or else in a free one.
    pub fn start_call(
        &mut self,
        stmt: &Stmt,
        call: &Call,
        wanted: Option<Register>,
    ) -> Result<Register> {
        let (callee, args) = (self.register(&call.callee)?, self.inputs(&call.args.fixed)?);
        self.tick();
        let to = wanted.unwrap_or_else(|| self.free_register());
        let instruction = match (args.as_slice(), call.args.rest) {
            (&[], None) => Instruction::Call0 { to, callee },
            (&[a], None) => Instruction::Call1 { to, callee, args: [a] },
            (&[a, b], None) => Instruction::Call2 { to, callee, args: [a, b] },
            (&[a, b, c], None) => Instruction::Call3 { to, callee, args: [a, b, c] },
            (args, rest) => Instruction::Call { to, callee, args: self.assembler.list(args), rest },
        };
        self.emit_for(stmt, instruction);
        Ok(to)
    }

    /// Declares locals for the open results, of which the first are in taken `registers` already.
    pub fn bind_results(&mut self, locals: &[LocalId], mut registers: Vec<Register>) {
        for index in registers.len()..locals.len() {
            let to = self.free_register();
            self.emit(Instruction::LoadResult { to, index: index as u32 });
            self.assembler.pool.take(to);
            registers.push(to);
        }
        self.declare_all(locals, &registers);
    }

    fn field(&mut self, name: &Bytes) -> &'static Field {
        let key = self.unit.strings.key(name);
        self.unit.arena.keep(Field { cache: FieldCache::new(), key })
    }

    fn global(&mut self, name: &Bytes) -> &'static Global {
        let name = self.unit.strings.key(name);
        self.unit.arena.keep(Global { cache: GlobalCache::new(), name })
    }

    fn constructor(&mut self, table: &NewTable) -> Result<&'static Constructor> {
        let keys = self.template_keys(table);
        let (fields, others) = table.entries.split_at(keys.len());
        let fields = fields.iter().map(|(_, value)| value);
        let entries = others.iter().flat_map(|(key, value)| [key, value]);
        let constructor = Constructor {
            template: Template::new(),
            keys: self.unit.arena.keep_slice(keys),
            inputs: self.list(fields.chain(entries).chain(&table.items.fixed))?,
            other_entries: others.len(),
            rest: table.items.rest,
        };
        Ok(self.unit.arena.keep(constructor))
    }

    /// The leading keys that are distinct strings, unless they look like data. Shapes are never
    /// freed, so they are not spent on a text that is loaded only to give a table.
    fn template_keys(&mut self, table: &NewTable) -> Vec<Str> {
        let runs_once = self.function.span.line == 0 && !self.scopes.iter().any(Scope::is_loop);
        let is_data = runs_once && self.unit.lifetime == Lifetime::Collected;
        let mut keys = Vec::new();
        if !is_data && table.entries.len() <= Template::MAX_FIELDS {
            for name in table.entries.iter().map_while(|(key, _)| key.as_string()) {
                let key = self.unit.strings.key(name);
                if keys.contains(&key) {
                    break;
                }
                keys.push(key);
            }
        }
        keys
    }

    fn closure(&mut self, id: FunctionId, locals: &[LocalId]) -> Result<&'static Closure> {
        let captured = |&local| {
            self.home(local).map(|home| match home {
                Home::Register(register) | Home::Shared(register) => Captured::Register(register),
                Home::Capture(index) => Captured::Capture(index),
            })
        };
        let mut captures = locals.iter().map(captured).collect::<Result<Vec<_>>>()?;
        if self.unit.lifetime == Lifetime::Collected {
            captures.push(Captured::Capture(self.function.captures.len() as u32));
        }
        self.assembler.reserve_outgoing(captures.len());
        let (code, captures) = (self.unit.code(id)?, self.unit.arena.keep_slice(captures));
        Ok(self.unit.arena.keep(Closure { code, captures }))
    }
}

fn arithmetic(op: ArithOp) -> fn(Binary) -> Instruction {
    match op {
        ArithOp::Add => Instruction::Add,
        ArithOp::Sub => Instruction::Sub,
        ArithOp::Mul => Instruction::Mul,
        ArithOp::Div => Instruction::Div,
        ArithOp::FloorDiv => Instruction::FloorDiv,
        ArithOp::Mod => Instruction::Mod,
        ArithOp::Pow => Instruction::Pow,
        ArithOp::BitAnd => Instruction::BitAnd,
        ArithOp::BitOr => Instruction::BitOr,
        ArithOp::BitXor => Instruction::BitXor,
        ArithOp::ShiftLeft => Instruction::ShiftLeft,
        ArithOp::ShiftRight => Instruction::ShiftRight,
    }
}
