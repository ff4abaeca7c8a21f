//! Runs koinec's IR without compiling it. Internal to koinec: no part of it is stable.
//!
//! Each function is translated, straight from its front end, to a register bytecode. It then runs
//! with the values, heap, frames and calling convention of compiled code, so neither can tell which
//! kind it is calling.
#![doc(hidden)]

mod bytecode;
mod run;
mod translate;

use koinec_ir::{FunctionId, Program, Role};
use koinec_runtime::image::{self, Image};
use koinec_runtime::{Function, Value, Variable};
use translate::{Lifetime, Unit};

pub use translate::Unsupported;

/// All the chunks of a program. They are never freed.
pub fn image(program: &Program) -> Result<Image, Unsupported> {
    let mut unit = Unit::new(program, Lifetime::Permanent);
    let chunks = program.chunks.iter().map(|chunk| {
        Ok(image::Chunk { role: permanent_role(&chunk.role), code: unit.code(chunk.function)? })
    });
    let chunks = chunks.collect::<Result<Vec<_>, _>>()?;
    std::mem::forget(unit.into_arena());
    Ok(chunks.leak())
}

fn permanent_role(role: &Role) -> image::Role {
    let leak = |bytes: &[u8]| &*bytes.to_vec().leak();
    match role {
        Role::Main => image::Role::Main,
        Role::Module { name, path } => {
            image::Role::Module { name: leak(name), path: path.clone().leak() }
        }
        Role::Text { text, name } => {
            image::Role::Text { text: leak(text), name: name.as_deref().map(leak) }
        }
    }
}

/// A closure of one chunk. The collector frees its code once nothing refers to it.
pub fn load(
    program: &Program,
    chunk: FunctionId,
    environment: Value,
) -> Result<Function, Unsupported> {
    let mut unit = Unit::new(program, Lifetime::Collected);
    let code = unit.code(chunk)?;
    let variables = program.function(chunk).captures.iter();
    let variables = variables.map(|_| Variable::new(environment).value());
    let captures: Vec<_> = variables.chain([unit.into_arena().into_owner()]).collect();
    Ok(Function::new(code, &captures))
}
