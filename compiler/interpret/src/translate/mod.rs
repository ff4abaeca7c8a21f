//! Translating the functions of a program to bytecode, in one pass over each.

mod assembler;
mod control;
mod function;
mod operations;
mod pool;
mod strings;
mod usage;

use koinec_ir::{FunctionId, Program, SourceId};
use koinec_runtime::loaded::Arena;
use koinec_runtime::{Code, Source};
use std::fmt;
use strings::Strings;

/// The program has something that no front end should give.
#[derive(Debug, PartialEq, Eq)]
pub struct Unsupported(&'static str);

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "the interpreter cannot run {}", self.0)
    }
}

const OPTIMISED: Unsupported = Unsupported("optimised code");

type Result<T = ()> = std::result::Result<T, Unsupported>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Permanent,
    /// Each closure has the owner of its code as a last, hidden capture.
    Collected,
}

/// Functions that are translated, and freed, together.
pub struct Unit<'a> {
    program: &'a Program,
    lifetime: Lifetime,
    arena: Arena,
    strings: Strings,
    codes: Vec<Option<&'static Code>>,
    sources: Vec<Option<&'static Source>>,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, lifetime: Lifetime) -> Self {
        Unit {
            program,
            lifetime,
            arena: Arena::default(),
            strings: Strings::new(lifetime),
            codes: vec![None; program.functions.len()],
            sources: vec![None; program.sources.len()],
        }
    }

    /// Translates a function and those inside it.
    pub fn code(&mut self, id: FunctionId) -> Result<&'static Code> {
        if let Some(code) = self.codes[id.index()] {
            return Ok(code);
        }
        let code = function::translate(self, self.program.function(id))?;
        Ok(self.codes[id.index()].insert(code))
    }

    pub fn into_arena(mut self) -> Arena {
        self.strings.mortal().for_each(|string| self.arena.keep_alive(string.value()));
        self.arena
    }

    fn source(&mut self, SourceId(index): SourceId) -> &'static Source {
        let source = &self.program.sources[index as usize];
        self.sources[index as usize].get_or_insert_with(|| {
            let name = self.arena.keep_text(source.name.clone());
            let origin = self.arena.keep_slice(source.origin.to_vec());
            self.arena.keep(Source { name, origin })
        })
    }
}
