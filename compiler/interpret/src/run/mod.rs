//! The loop that runs bytecode. Whatever is rare or needs much stack is out of line.

mod calls;
mod loops;
mod objects;
mod quick;

pub use calls::entry_for;

use crate::bytecode::{Binary, Body, Comparison, Instruction, List, Routine};
use koinec_ir::Rest;
use koinec_runtime::meta::Event;
use koinec_runtime::registers::{Input, InstructionPointer, Registers, Room};
use koinec_runtime::{Cx, Function, Outcome, Returned, SliceFrame, Thrown, Value, Variable};
use koinec_runtime::{access, call, closing, heap, operators, state};
use quick::{any_arithmetic, try_arithmetic, try_at_most, try_equal, try_length, try_less};
use std::hint::cold_path;

/// What a running function needs less often than its registers.
struct Activation<'a> {
    callee: Function,
    body: &'static Body,
    varargs: &'a [Value],
    open: Returned,
}

impl Activation<'_> {
    /// Lays the values of a list side by side, until the next list.
    #[inline(always)]
    fn gather(&self, registers: Registers, list: List) -> &'static [Value] {
        let inputs = &self.body.inputs[list.start as usize..][..list.len as usize];
        let outgoing = registers.at(self.body.outgoing);
        for (index, &input) in inputs.iter().enumerate() {
            outgoing.set(index, registers.read(input));
        }
        outgoing.values(inputs.len())
    }

    #[inline(always)]
    fn rest(&self, rest: Option<Rest>) -> &[Value] {
        match rest {
            None => &[],
            Some(Rest::Varargs) => self.varargs,
            Some(Rest::Results) => self.open.values(),
        }
    }

    #[inline(always)]
    fn variable(&self, index: u32) -> Variable {
        self.callee.capture(index as usize).known_variable()
    }

    /// Leaves the results of a started call open, and gives the first.
    #[inline(always)]
    fn finish_call(&mut self, cx: Cx, outcome: Outcome) -> Result<Value, Thrown> {
        self.open = outcome?;
        if let Some(value) = self.open.single() {
            return Ok(value);
        }
        self.open = call::settle(cx, self.open)?;
        Ok(self.open.get(0))
    }
}

/// Runs a function whose parameters are in the first registers of `room`.
#[inline(never)]
fn run(caller: Cx, callee: Function, room: Room, varargs: &[Value]) -> Outcome {
    let body = &Routine::of(callee).body;
    let frame = SliceFrame::new(caller, callee, room.roots(body.outgoing.index()));
    let registers = Registers::new(room, body.constants);
    let mut activation = Activation { callee, body, varargs, open: Returned::NOTHING };
    let mut next = InstructionPointer::new(body.instructions);

    /// The frame, stopped at the running instruction.
    macro_rules! here {
        () => {
            frame.cx().at(next.index_in(activation.body.instructions) as u32)
        };
    }
    /// The value of a fast path, or else of the general one.
    macro_rules! or_else {
        ($fast:expr, $general:expr) => {
            match $fast {
                Some(value) => value,
                None => {
                    cold_path();
                    $general?
                }
            }
        };
    }
    macro_rules! arithmetic {
        ($event:ident, $operands:expr) => {{
            let Binary { to, left, right } = *$operands;
            arithmetic!($event, to, registers.get(left), registers.read(right))
        }};
        ($event:ident, $to:expr, $left:expr, $right:expr) => {{
            let (left, right) = ($left, $right);
            if !try_arithmetic(registers, $to, Event::$event, left, right) {
                cold_path();
                registers.set($to, any_arithmetic(here!(), left, right, Event::$event)?);
            }
        }};
    }
    macro_rules! compare {
        ($comparison:expr, $fast:expr, $general:path) => {{
            let Comparison { left, right, expected } = *$comparison;
            let (left, right) = (registers.read(left), registers.read(right));
            or_else!($fast(left, right), $general(here!(), left, right)) == expected
        }};
    }
    macro_rules! jump_if {
        ($condition:expr, $jump:expr) => {
            if $condition {
                next.jump(*$jump);
                // A branch of its own predicts better than a choice of the next instruction.
                std::hint::black_box(());
            }
        };
    }
    macro_rules! call {
        ($to:expr, $callee:expr, $args:expr) => {{
            let outcome = call::start(here!(), registers.get(*$callee), $args);
            registers.set(*$to, activation.finish_call(frame.cx(), outcome)?);
        }};
    }
    /// Stores a new object, after giving the collector its chance.
    macro_rules! allocated {
        ($to:expr, $object:expr) => {{
            let object: Value = $object.into();
            if heap::is_due() {
                cold_path();
                collect(here!(), object);
            }
            registers.set(*$to, object);
        }};
    }

    loop {
        use Instruction as I;
        match next.fetch() {
            I::Move { to, from } => registers.set(*to, registers.get(*from)),
            I::Load { to, value } => registers.set(*to, *value),
            I::LoadGlobals { to } => registers.set(*to, state::globals().into()),
            I::LoadVararg { to, index } => {
                registers.set(*to, activation.varargs.get(*index as usize).copied().into())
            }
            I::LoadResult { to, index } => registers.set(*to, activation.open.get(*index as usize)),

            I::Share { register } => allocated!(register, Variable::new(registers.get(*register))),
            I::ReadShared { to, variable } => {
                registers.set(*to, registers.get(*variable).known_variable().get())
            }
            I::WriteShared { variable, value } => {
                registers.get(*variable).known_variable().set(registers.read(*value))
            }
            I::ReadCapture { to, index } => registers.set(*to, activation.variable(*index).get()),
            I::WriteCapture { index, value } => {
                activation.variable(*index).set(registers.read(*value))
            }

            I::Add(operands) => arithmetic!(Add, operands),
            I::Sub(operands) => arithmetic!(Sub, operands),
            I::Mul(operands) => arithmetic!(Mul, operands),
            I::Div(operands) => arithmetic!(Div, operands),
            I::FloorDiv(operands) => arithmetic!(FloorDiv, operands),
            I::Mod(operands) => arithmetic!(Mod, operands),
            I::Pow(operands) => arithmetic!(Pow, operands),
            I::BitAnd(operands) => arithmetic!(BitAnd, operands),
            I::BitOr(operands) => arithmetic!(BitOr, operands),
            I::BitXor(operands) => arithmetic!(BitXor, operands),
            I::ShiftLeft(operands) => arithmetic!(ShiftLeft, operands),
            I::ShiftRight(operands) => arithmetic!(ShiftRight, operands),
            I::Negate { to, operand } => {
                arithmetic!(Negate, *to, registers.get(*operand), registers.get(*operand))
            }
            I::BitNot { to, operand } => {
                arithmetic!(BitNot, *to, registers.get(*operand), registers.get(*operand))
            }
            I::Not { to, operand } => {
                registers.set(*to, Value::bool(!registers.get(*operand).is_truthy()))
            }
            I::Length { to, operand } => {
                let operand = registers.get(*operand);
                registers.set(*to, or_else!(try_length(operand), access::length(here!(), operand)));
            }
            I::Concat { to, parts } => {
                let parts = activation.gather(registers, *parts);
                registers.set(*to, operators::concat(here!(), parts)?);
            }
            I::Equal(to, test) => {
                registers.set(*to, compare!(test, try_equal, operators::equal).into())
            }
            I::Less(to, test) => {
                registers.set(*to, compare!(test, try_less, operators::less).into())
            }
            I::LessOrEqual(to, test) => {
                registers.set(*to, compare!(test, try_at_most, operators::less_or_equal).into())
            }

            I::Get { to, object, key } => {
                let (object, key) = (registers.get(*object), registers.read(*key));
                let item = object.as_table().and_then(|table| table.try_get_item(key.as_int()?));
                registers.set(*to, or_else!(item, access::get(here!(), object, key)));
            }
            I::Set { object, key, value } => {
                let object = registers.get(*object);
                let (key, value) = (registers.read(*key), registers.read(*value));
                let place = object.as_table().zip(key.as_int());
                if !place.is_some_and(|(table, index)| table.try_set_item(index, value)) {
                    cold_path();
                    access::set(here!(), object, key, value)?;
                }
            }
            I::GetField { to, object, field } => {
                let object = registers.get(*object);
                let cached = object.as_table().and_then(|table| field.cache.try_get(table));
                registers.set(*to, or_else!(cached, field.cache.get(here!(), object, field.key)));
            }
            I::SetField { object, value, field } => {
                let (object, value) = (registers.get(*object), registers.read(*value));
                if !object.as_table().is_some_and(|table| field.cache.try_set(table, value)) {
                    cold_path();
                    field.cache.set(here!(), object, value, field.key)?;
                }
            }
            I::GetGlobal { to, global } => {
                let cached = Some(global.cache.peek()).filter(|value| !value.is_nil());
                registers.set(*to, or_else!(cached, global.cache.get(here!(), global.name)));
            }
            I::SetGlobal { value, global } => {
                let value = registers.read(*value);
                if !global.cache.try_set(value) {
                    cold_path();
                    global.cache.set(here!(), global.name, value)?;
                }
            }
            I::NewTable { to, constructor } => {
                allocated!(to, objects::table(here!(), &activation, registers, constructor)?)
            }
            I::NewClosure { to, closure } => {
                allocated!(to, objects::closure(&activation, registers, closure))
            }

            I::Jump(jump) => next.jump(*jump),
            I::JumpIfTruthy(value, jump) => jump_if!(registers.get(*value).is_truthy(), jump),
            I::JumpIfFalsy(value, jump) => jump_if!(!registers.get(*value).is_truthy(), jump),
            I::JumpIfEqual(test, jump) => {
                jump_if!(compare!(test, try_equal, operators::equal), jump)
            }
            I::JumpIfLess(test, jump) => jump_if!(compare!(test, try_less, operators::less), jump),
            I::JumpIfLessOrEqual(test, jump) => {
                jump_if!(compare!(test, try_at_most, operators::less_or_equal), jump)
            }
            I::StartCount(counter, jump) => {
                jump_if!(!loops::start_count(here!(), registers, counter)?, jump)
            }
            I::Count(counter, jump) => jump_if!(loops::count(registers, counter), jump),
            I::StartIteration { iteration, inputs, may_shortcut } => {
                let values = activation.gather(registers, *inputs);
                loops::start_iteration(here!(), registers.at(iteration.0), values, *may_shortcut)?;
            }
            I::Iterate { iteration, first, second, body } => {
                let iteration = registers.at(iteration.0);
                let (key, value) = match loops::try_step(iteration) {
                    Some(pair) => pair,
                    None => {
                        activation.open = loops::call_iterator(here!(), iteration)?;
                        (activation.open.get(0), activation.open.get(1))
                    }
                };
                registers.set(*second, value);
                registers.set(*first, key);
                jump_if!(!key.is_nil(), body);
            }

            I::Call0 { to, callee } => call!(to, callee, &[]),
            I::Call1 { to, callee, args } => call!(to, callee, &read_all(registers, args)),
            I::Call2 { to, callee, args } => call!(to, callee, &read_all(registers, args)),
            I::Call3 { to, callee, args } => call!(to, callee, &read_all(registers, args)),
            I::Call { to, callee, args, rest: None } => {
                call!(to, callee, activation.gather(registers, *args))
            }
            I::Call { to, callee, args, rest } => {
                let args = [activation.gather(registers, *args), activation.rest(*rest)];
                let outcome = calls::spread(here!(), registers.get(*callee), &args, call::start);
                registers.set(*to, activation.finish_call(frame.cx(), outcome)?);
            }
            I::TailCall { callee, args, rest: None } => {
                let args = activation.gather(registers, *args);
                return call::tail_call(here!(), registers.get(*callee), args);
            }
            I::TailCall { callee, args, rest } => {
                let args = [activation.gather(registers, *args), activation.rest(*rest)];
                return calls::spread(here!(), registers.get(*callee), &args, call::tail_call);
            }
            I::ReturnNothing => return Ok(Returned::NOTHING),
            I::ReturnOne(value) => return Ok(Returned::one(registers.read(*value))),
            I::ReturnList(list) => return Ok(Returned::many(activation.gather(registers, *list))),
            I::Gather(list, rest) => {
                let fixed = activation.gather(registers, *list);
                activation.open = calls::results(&activation, fixed, *rest);
            }
            I::ReturnOpen => return Ok(activation.open),

            I::StartClosing(value) => closing::open(here!(), registers.get(*value))?,
            I::Close(value) => {
                if registers.get(*value).is_truthy() {
                    closing::close(here!())?;
                }
            }
            I::CloseReturning(value) => {
                if registers.get(*value).is_truthy() {
                    activation.open = closing::close_returning(here!(), activation.open)?;
                }
            }
        }
    }
}

#[inline(always)]
fn read_all<const COUNT: usize>(registers: Registers, inputs: &[Input; COUNT]) -> [Value; COUNT] {
    std::array::from_fn(|index| registers.read(inputs[index]))
}

#[inline(never)]
fn collect(cx: Cx, newest: Value) {
    heap::poll_rooting(cx, &[newest]);
}
