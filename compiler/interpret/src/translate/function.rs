//! Translating one function: where its locals live, and how operands reach instructions.

use super::assembler::{Assembled, Assembler};
use super::control::Scope;
use super::usage::{self, Moment, Usage};
use super::{Lifetime, Result, Unit, Unsupported};
use crate::bytecode::{Instruction, List, Routine};
use crate::run::entry_for;
use koinec_ir::{Constant, Function, LocalId, Operand, Stmt};
use koinec_runtime::registers::{Input, Register};
use koinec_runtime::{Code, CodeKind, Intrinsic, Value};

#[derive(Clone, Copy)]
pub enum Home {
    Register(Register),
    /// The register holds a variable that closures share.
    Shared(Register),
    Capture(u32),
}

pub struct Translator<'a, 'p> {
    pub unit: &'a mut Unit<'p>,
    pub function: &'p Function,
    pub assembler: Assembler,
    pub usage: Vec<Usage>,
    pub now: Moment,
    pub scopes: Vec<Scope>,
    homes: Vec<Option<Home>>,
    /// The temporaries that have yet to die, the next one last.
    deaths: Vec<(Moment, LocalId)>,
    /// The other locals that are in scope, innermost last.
    declared: Vec<LocalId>,
    /// Registers that hold operands of the current statement.
    scratch: Vec<Register>,
}

pub fn translate<'p>(unit: &mut Unit<'p>, function: &'p Function) -> Result<&'static Code> {
    let mut translator = Translator::new(unit, function);
    for (&local, index) in function.captures.iter().zip(0..) {
        translator.homes[local.index()] = Some(Home::Capture(index));
    }
    let params: Vec<_> = function.params.iter().map(|_| translator.fresh_register()).collect();
    translator.declare_all(&function.params, &params);
    translator.block(&function.body)?;
    translator.emit(Instruction::ReturnNothing);

    let Translator { assembler, .. } = translator;
    let Assembled { body, live, lines, operand_names } = assembler.finish(&mut unit.arena)?;
    let capture_name = |&local: &LocalId| function.local(local).name.as_deref().unwrap_or("?");
    let capture_names: Vec<_> = function.captures.iter().map(capture_name).collect();
    let code = Code {
        entry: entry_for(body.frame_size, function.variadic),
        kind: CodeKind::Interpreted,
        intrinsic: Intrinsic::None,
        captures: function.captures.len() as u32 + u32::from(unit.lifetime == Lifetime::Collected),
        roots: body.outgoing.index() as u32,
        live,
        lines,
        operand_names,
        name: unit.arena.keep_text(function.name.clone().unwrap_or_default()),
        source: unit.source(function.span.source),
        defined: (function.span.line, function.last_line),
        params: function.params.len() as u32,
        variadic: function.variadic,
        capture_names: Some(unit.arena.keep_text(capture_names.join(" "))),
    };
    Ok(&unit.arena.keep(Routine { code, body }).code)
}

impl<'a, 'p> Translator<'a, 'p> {
    fn new(unit: &'a mut Unit<'p>, function: &'p Function) -> Self {
        let usage = usage::survey(function);
        let deaths = usage.iter().zip(0..).filter_map(|(it, id)| Some((it.death?, LocalId(id))));
        let mut deaths: Vec<_> = deaths.collect();
        deaths.sort_by(|a, b| b.cmp(a));
        Translator {
            unit,
            function,
            assembler: Assembler::new(function.span.line),
            now: 0,
            scopes: Vec::new(),
            homes: vec![None; usage.len()],
            usage,
            deaths,
            declared: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.assembler.emit(instruction);
    }

    /// Emits the instruction that does the work of a statement, and may fail in its name.
    pub fn emit_for(&mut self, stmt: &Stmt, instruction: Instruction) {
        self.emit(instruction);
        if !stmt.names.is_empty() {
            self.assembler.name_operands(&stmt.encoded_names());
        }
    }

    /// Ends a moment, and frees the registers that nothing needs after it.
    pub fn tick(&mut self) {
        self.now += 1;
        self.scratch.drain(..).for_each(|register| self.assembler.pool.release(register));
        while let Some((_, local)) = self.deaths.pop_if(|(death, _)| *death <= self.now) {
            self.forget(local);
        }
    }

    /// Runs `body`, then ends the scope of the locals that it declared.
    pub fn scoped(&mut self, body: impl FnOnce(&mut Self) -> Result) -> Result {
        let outer = self.declared.len();
        body(self)?;
        self.declared.split_off(outer).into_iter().for_each(|local| self.forget(local));
        Ok(())
    }

    fn forget(&mut self, local: LocalId) {
        if let Some(Home::Register(register) | Home::Shared(register)) =
            self.homes[local.index()].take()
        {
            self.assembler.pool.release(register);
        }
    }

    /// A register that the next instruction may write. It is no root until it is taken.
    pub fn free_register(&mut self) -> Register {
        self.assembler.pool.offer(1)
    }

    /// Takes a register that is written before the next site.
    pub fn fresh_register(&mut self) -> Register {
        let register = self.free_register();
        self.assembler.pool.take(register);
        register
    }

    /// Declares a local whose first value is in `register`.
    pub fn declare(&mut self, local: LocalId, register: Register) {
        let usage = self.usage[local.index()];
        self.assembler.pool.take(register);
        if usage.is_captured {
            self.emit(Instruction::Share { register });
        }
        let home = if usage.is_captured { Home::Shared } else { Home::Register };
        self.homes[local.index()] = Some(home(register));
        if usage.death.is_none() {
            self.declared.push(local);
        }
    }

    /// The registers must all be taken already, as sharing one may collect.
    pub fn declare_all(&mut self, locals: &[LocalId], registers: &[Register]) {
        locals.iter().zip(registers).for_each(|(&local, &register)| self.declare(local, register));
    }

    pub fn home(&self, local: LocalId) -> Result<Home> {
        self.homes[local.index()].ok_or(Unsupported("a use of a local outside its scope"))
    }

    /// Whether an operand is a temporary that is not needed after `moment`.
    pub fn dies_at(&self, operand: &Operand, moment: Moment) -> bool {
        let usage = operand.as_local().map(|local| self.usage[local.index()]);
        usage.is_some_and(|usage| usage.death == Some(moment) && !usage.is_captured)
    }

    fn value(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Nil => Value::NIL,
            Constant::Bool(truth) => Value::bool(*truth),
            Constant::Int(number) => Value::int(*number),
            Constant::Float(number) => Value::float(*number),
            Constant::String(bytes) => self.unit.strings.constant(bytes).value(),
        }
    }

    pub fn copy(&mut self, operand: &Operand, to: Register) -> Result {
        let instruction = match operand {
            Operand::Constant(constant) => Instruction::Load { to, value: self.value(constant) },
            Operand::Local(local, _) => match self.home(*local)? {
                Home::Register(from) if from == to => return Ok(()),
                Home::Register(from) => Instruction::Move { to, from },
                Home::Shared(variable) => Instruction::ReadShared { to, variable },
                Home::Capture(index) => Instruction::ReadCapture { to, index },
            },
        };
        self.emit(instruction);
        Ok(())
    }

    /// A copy of an operand, in a register that the caller must release.
    pub fn private_copy(&mut self, operand: &Operand) -> Result<Register> {
        let register = self.free_register();
        self.copy(operand, register)?;
        self.assembler.pool.take(register);
        Ok(register)
    }

    /// A register that holds the operand until the next tick.
    pub fn register(&mut self, operand: &Operand) -> Result<Register> {
        if let Some(local) = operand.as_local()
            && let Home::Register(register) = self.home(local)?
        {
            return Ok(register);
        }
        let register = self.private_copy(operand)?;
        self.scratch.push(register);
        Ok(register)
    }

    pub fn input(&mut self, operand: &Operand) -> Result<Input> {
        match operand {
            Operand::Constant(constant) => {
                let value = self.value(constant);
                Ok(self.assembler.constant(value))
            }
            Operand::Local(..) => self.register(operand).map(Input::from),
        }
    }

    pub fn inputs<'o>(
        &mut self,
        operands: impl IntoIterator<Item = &'o Operand>,
    ) -> Result<Vec<Input>> {
        operands.into_iter().map(|operand| self.input(operand)).collect()
    }

    pub fn list<'o>(&mut self, operands: impl IntoIterator<Item = &'o Operand>) -> Result<List> {
        let inputs = self.inputs(operands)?;
        Ok(self.assembler.list(&inputs))
    }
}
