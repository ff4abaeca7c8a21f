//! A whole program, as its dialect's library is given it to launch.

use crate::{Code, Function, Value, Variable};

/// The main chunk, and those that the program may ask for by name or text.
pub type Image = &'static [Chunk];

pub struct Chunk {
    pub role: Role,
    /// It captures nothing, or the [`Variable`] that holds its environment.
    pub code: &'static Code,
}

pub enum Role {
    Main,
    Module { name: &'static [u8], path: &'static str },
    Text { text: &'static [u8], name: Option<&'static [u8]> },
}

impl Chunk {
    /// A chunk that captures nothing uses the globals, whatever `environment` is.
    pub fn instantiate(&self, environment: Value) -> Function {
        match self.code.captures {
            0 => Function::new(self.code, &[]),
            _ => Function::new(self.code, &[Variable::new(environment).value()]),
        }
    }
}
