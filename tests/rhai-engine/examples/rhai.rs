//! `rhai [--optimize | --bytecode] SCRIPT` runs a script on the `rhai` crate, which defines what
//! a Rhai program prints. Each option selects one of the crate's faster modes.

use std::path::Path;
use std::process::ExitCode;
use std::{env, thread};

use rhai::grain::{Compiler, Vm};
use rhai::module_resolvers::FileModuleResolver;
use rhai::{Engine, EvalAltResult, OptimizationLevel, Scope};

const CALL_LEVELS: usize = 2000;
/// An unoptimised engine needs this much for all those levels.
const STACK_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Default,
    Optimized,
    Bytecode,
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let (mode, script) = match arguments.as_slice() {
        [script] => (Mode::Default, script.clone()),
        [option, script] if option == "--optimize" => (Mode::Optimized, script.clone()),
        [option, script] if option == "--bytecode" => (Mode::Bytecode, script.clone()),
        _ => {
            eprintln!("usage: rhai [--optimize | --bytecode] SCRIPT");
            return ExitCode::from(2);
        }
    };
    let engine = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let Err(error) = run(Path::new(&script), mode) else { return ExitCode::SUCCESS };
        let line = error.unwrap_inner().position().line().or(error.position().line());
        eprintln!("{script}:{}: {error}", line.unwrap_or(0));
        ExitCode::FAILURE
    });
    engine.ok().and_then(|engine| engine.join().ok()).unwrap_or(ExitCode::from(3))
}

fn run(script: &Path, mode: Mode) -> Result<(), Box<EvalAltResult>> {
    let mut engine = Engine::new();
    engine.set_max_expr_depths(0, 0).set_max_call_levels(CALL_LEVELS);
    engine.set_module_resolver(FileModuleResolver::new_with_path(script.with_file_name("")));
    if mode != Mode::Default {
        engine.set_optimization_level(OptimizationLevel::Full);
    }
    if mode != Mode::Bytecode {
        return engine.run_file(script.to_owned());
    }
    let program = Compiler::new().compile(&engine.compile_file(script.to_owned())?);
    Vm::new(&engine).eval_with_callbacks(&mut Scope::new(), &program.into_shared()).map(drop)
}
