//! Collects a function's instructions, with the line, names and roots of each, and resolves jumps.

use super::pool::Pool;
use super::{Result, Unsupported};
use crate::bytecode::{Body, Instruction, Jump, List};
use koinec_runtime::Value;
use koinec_runtime::loaded::Arena;
use koinec_runtime::registers::{Input, MAX_STACK_ROOM, Register};

/// Keeps every offset in bytes within 31 bits.
const MAX_LEN: usize = 1 << 26;

/// How far a chain of jumps is followed. It may be a cycle.
const MAX_HOPS: usize = 8;

#[derive(Default)]
pub struct Assembler {
    pub pool: Pool,
    /// The line of the instructions to come.
    pub line: u32,
    instructions: Vec<Instruction>,
    constants: Vec<Value>,
    inputs: Vec<Input>,
    outgoing_size: usize,
    /// The instruction that each label stands before.
    labels: Vec<usize>,
    lines: Vec<u32>,
    names: String,
    /// The pool's words at each site, and how many there were.
    live: Vec<u64>,
    live_widths: Vec<u8>,
}

pub struct Assembled {
    pub body: Body,
    pub live: &'static [u64],
    pub lines: &'static [u32],
    pub operand_names: &'static str,
}

impl Assembler {
    pub fn new(line: u32) -> Assembler {
        Assembler { line, lines: vec![line], live_widths: vec![0], ..Assembler::default() }
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
        self.lines.push(self.line);
        self.names.push('\n');
        if self.has_precise_roots() {
            self.live.extend(self.pool.taken());
            self.live_widths.push(self.pool.taken().len() as u8);
        }
    }

    /// Names the operands of the last instruction.
    pub fn name_operands(&mut self, encoded: &str) {
        self.names.push_str(encoded);
    }

    /// A larger frame would need too large a table. It starts as nils, and all of it is a root.
    fn has_precise_roots(&self) -> bool {
        self.pool.size() <= MAX_STACK_ROOM
    }

    pub fn constant(&mut self, value: Value) -> Input {
        self.constants.push(value);
        Input::constant((self.constants.len() - 1).min(MAX_LEN))
    }

    pub fn list(&mut self, inputs: &[Input]) -> List {
        let list = List { start: self.inputs.len() as u32, len: inputs.len() as u32 };
        self.inputs.extend(inputs);
        self.reserve_outgoing(inputs.len());
        list
    }

    pub fn reserve_outgoing(&mut self, values: usize) {
        self.outgoing_size = self.outgoing_size.max(values);
    }

    pub fn label(&mut self) -> Jump {
        self.labels.push(0);
        self.labels.len() as Jump - 1
    }

    /// Puts a label before the next instruction.
    pub fn place(&mut self, label: Jump) {
        self.labels[label as usize] = self.instructions.len();
    }

    /// The last instruction must not go on to the next.
    pub fn finish(mut self, arena: &mut Arena) -> Result<Assembled> {
        if self.instructions.len().max(self.constants.len()).max(self.inputs.len()) > MAX_LEN {
            return Err(Unsupported("so large a function"));
        }
        let live = arena.keep_slice(self.live_table());
        let body = Body {
            instructions: arena.keep_slice(self.resolved_instructions()),
            constants: arena.keep_slice(self.constants),
            inputs: arena.keep_slice(self.inputs),
            outgoing: Register::new(self.pool.size()),
            frame_size: self.pool.size() + self.outgoing_size,
        };
        self.names.truncate(self.names.trim_end_matches('\n').len());
        let (lines, operand_names) = (arena.keep_slice(self.lines), arena.keep_text(self.names));
        Ok(Assembled { body, live, lines, operand_names })
    }

    fn live_table(&self) -> Vec<u64> {
        if !self.has_precise_roots() {
            return Vec::new();
        }
        let width = self.pool.taken().len();
        let mut table = Vec::with_capacity(self.live_widths.len() * width);
        let mut words = self.live.iter();
        for (site, &recorded) in self.live_widths.iter().enumerate() {
            table.extend(words.by_ref().take(recorded.into()));
            table.resize((site + 1) * width, 0);
        }
        table
    }

    fn resolved_instructions(&self) -> Vec<Instruction> {
        let mut instructions = self.instructions.clone();
        for (instruction, next) in instructions.iter_mut().zip(1..) {
            if let Some(jump) = instruction.jump_mut() {
                *jump = (self.destination(*jump) as Jump - next) * size_of::<Instruction>() as Jump;
            }
        }
        instructions
    }

    fn destination(&self, label: Jump) -> usize {
        (0..MAX_HOPS).fold(self.labels[label as usize], |at, _| match self.instructions[at] {
            Instruction::Jump(further) => self.labels[further as usize],
            _ => at,
        })
    }
}
