//! Type inference and optimisation passes over koinec's IR. Internal to koinec.
//!
//! The first passes prove facts, and the code that they allow needs no checks. The last ones only
//! guess, and compiled code checks each guess where it uses it.
#![doc(hidden)]

pub mod advice;
mod built_ins;
mod fold_data;
mod guess;
mod infer;
mod loop_tail_calls;
mod nesting;
mod own_loop_operands;
mod propagate;
mod prune;
mod resolve_calls;
mod resolve_globals;
mod share_variables;
mod shortcuts;
mod spare_fields;
mod split_functions;
mod transfer;

use guess::Constructors;
use koinec_ir::Program;
use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};

/// The passes that suit a host which is itself Lua. They keep every closure and every loop, and
/// matter only where a library's functions stand for operators.
pub fn optimize_for_lua(program: &mut Program) {
    if !program.sealed_globals {
        return;
    }
    resolve(program);
    shortcuts::attach(program);
    infer::run(program);
    guess::run(program, Constructors::AsWritten);
    shortcuts::settle(program);
    propagate::run(program);
}

pub fn optimize(program: &mut Program) {
    split_functions::run(program);
    prepare(program);
    shortcuts::attach(program);
    infer::run(program);
    guess::run(program, Constructors::Completed);
    shortcuts::settle(program);
    fold_data::run(program);
    spare_fields::run(program);
    prune::run(program);
    shortcuts::inline_small_functions(program);
}

/// Brings a lowered program into the form that inference takes.
fn prepare(program: &mut Program) {
    resolve(program);
    loop_tail_calls::run(program);
    own_loop_operands::run(program);
}

/// Makes variables, constants and callees explicit.
fn resolve(program: &mut Program) {
    resolve_globals::run(program);
    share_variables::run(program);
    propagate::run(program);
    resolve_calls::run(program);
}
