//! Builds and runs one program, and measures time and peak memory.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use koinec_tests::cost::{Cost, koinec_without_cached_programs, measured, timed};
use koinec_tests::dialect::{Dialect, Reference};
use koinec_tests::lua_host::LuaHost;
use koinec_tests::process::Outcome;
use koinec_tests::{paths, tools};
use tempfile::TempDir;

const START_UP_RUNS: u32 = 30;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    Lua,
    RhaiTreeWalker,
    RhaiBytecode,
    /// The Lua program of the same name, built by koinec.
    NativeLua,
    Native,
    LuaJit,
    Interpreter,
    /// The program as Lua that koinec emits for this host.
    Emitted(LuaHost),
}

impl Contender {
    /// The modes of a language's own implementation. The fastest on each program is the one to beat.
    pub fn references(dialect: Dialect) -> &'static [Self] {
        match dialect.reference {
            Some(Reference::Lua) => &[Self::Lua],
            Some(Reference::Rhai) => &[Self::RhaiTreeWalker, Self::RhaiBytecode],
            None => &[Self::NativeLua],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Lua => tools::LUA,
            Self::RhaiTreeWalker => "rhai",
            Self::RhaiBytecode => "rhai bytecode",
            Self::NativeLua => "compiled Lua",
            Self::Native => "koinec",
            Self::LuaJit => "LuaJIT",
            Self::Interpreter => "koinec --interpret",
            Self::Emitted(LuaHost::JIT) => "emitted on LuaJIT",
            Self::Emitted(_) => "emitted on lua5.4",
        }
    }
}

/// The results of one program.
pub struct Row {
    pub name: String,
    pub build_seconds: f64,
    pub reference: Cost,
    /// Every run, of every contender that printed what the reference printed.
    pub runs: Vec<(Contender, Cost)>,
}

impl Row {
    fn best(&self, contender: Contender) -> Option<Cost> {
        let runs = self.runs.iter().filter(|(runner, _)| *runner == contender);
        runs.map(|&(_, cost)| cost).reduce(Cost::faster)
    }

    /// How many times faster than the reference.
    pub fn speed_up(&self, contender: Contender) -> Option<f64> {
        Some(self.reference.seconds / self.best(contender)?.seconds)
    }

    /// Peak memory as a multiple of the reference's.
    pub fn memory_ratio(&self, contender: Contender) -> Option<f64> {
        Some(self.best(contender)?.peak_megabytes / self.reference.peak_megabytes)
    }
}

pub struct Program {
    source: PathBuf,
    scratch: TempDir,
    build_seconds: f64,
    lua_version: Option<Box<Program>>,
}

impl Program {
    pub fn build(source: &Path) -> Result<Self> {
        let scratch = paths::scratch_folder()?;
        let lua_version = match Dialect::of(source)?.reference {
            Some(_) => None,
            None => Some(Box::new(Self::build(&lua_version_of(source))?)),
        };
        let mut program =
            Self { source: source.to_owned(), scratch, build_seconds: 0.0, lua_version };
        let mut koinec = koinec_without_cached_programs()?;
        program.name_source(koinec.arg("build"), tools::DEBIAN_LUA_PATH);
        (_, program.build_seconds) =
            timed(koinec.arg("-o").arg(program.binary())).context("build")?;
        Ok(program)
    }

    /// The contenders take turns, so that a change in the machine's load meets them all.
    pub fn race(&self, contenders: &[Contender], rounds: u32) -> Result<Row> {
        let (fastest, expected, reference) = self.fastest_reference()?;
        let name = paths::stem(&self.source);
        let mut row = Row { name, build_seconds: self.build_seconds, reference, runs: Vec::new() };
        for round in 0..rounds {
            if round > 0 {
                row.reference = row.reference.faster(self.run(fastest)?.1);
            }
            for &contender in contenders {
                match self.run_expecting(contender, &expected) {
                    Ok(cost) => row.runs.push((contender, cost)),
                    // LuaJIT does not speak Lua 5.4, so some programs are not for it.
                    Err(error)
                        if matches!(
                            contender,
                            Contender::LuaJit | Contender::Emitted(LuaHost::JIT)
                        ) =>
                    {
                        eprintln!("note: {error:#}")
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(row)
    }

    /// The first mode defines the output. Another counts only if it prints the same.
    fn fastest_reference(&self) -> Result<(Contender, Outcome, Cost)> {
        let modes = Contender::references(Dialect::of(&self.source)?);
        let (expected, cost) = self.run(modes[0])?;
        let mut best = (modes[0], cost);
        for &mode in &modes[1..] {
            match self.run_expecting(mode, &expected) {
                Ok(cost) if cost.seconds < best.1.seconds => best = (mode, cost),
                Ok(_) => {}
                Err(error) => eprintln!("note: {error:#}"),
            }
        }
        Ok((best.0, expected, best.1))
    }

    fn run_expecting(&self, contender: Contender, expected: &Outcome) -> Result<Cost> {
        let (outcome, cost) = self.run(contender)?;
        outcome.check(0, &expected.stdout).context(contender.name())?;
        Ok(cost)
    }

    fn binary(&self) -> PathBuf {
        self.scratch.path().join("program")
    }

    /// The caller's own `LUA_PATH` comes first, for programs that bring their modules.
    fn name_source(&self, command: &mut Command, lua_path: &str) {
        let own = env::var("LUA_PATH").map(|own| own + ";").unwrap_or_default();
        command.args(self.source.file_name()).env("LUA_PATH", own + lua_path);
        command.current_dir(self.source.with_file_name(""));
    }

    fn command(&self, contender: Contender) -> Result<Command> {
        let (mut command, lua_path) = match contender {
            Contender::Native => return Ok(tools::command(self.binary())),
            Contender::NativeLua => {
                let program = self.lua_version.as_ref().context("there is no Lua version")?;
                return program.command(Contender::Native);
            }
            Contender::Emitted(host) => return self.emitted(host),
            Contender::Lua => (tools::command(tools::LUA), tools::DEBIAN_LUA_PATH),
            Contender::RhaiTreeWalker | Contender::RhaiBytecode => {
                let bytecode = contender == Contender::RhaiBytecode;
                let mut rhai = tools::rhai()?;
                rhai.arg(if bytecode { "--bytecode" } else { "--optimize" });
                (rhai, "")
            }
            // `;;` is its default path, which has the libraries for Lua 5.1.
            Contender::LuaJit => (tools::command("luajit"), "./?/init.lua;;"),
            Contender::Interpreter => {
                let mut koinec = tools::koinec()?;
                koinec.args(["run", "--interpret"]);
                (koinec, tools::DEBIAN_LUA_PATH)
            }
        };
        self.name_source(&mut command, lua_path);
        Ok(command)
    }

    fn emitted(&self, host: LuaHost) -> Result<Command> {
        let file = self.scratch.path().join(host.program).with_added_extension("lua");
        if !file.exists() {
            let mut koinec = tools::koinec()?;
            self.name_source(koinec.args(host.emit_arguments()), tools::DEBIAN_LUA_PATH);
            timed(koinec.arg("-o").arg(&file)).context("emit")?;
        }
        let mut command = host.command();
        command.arg(file);
        Ok(command)
    }

    fn run(&self, contender: Contender) -> Result<(Outcome, Cost)> {
        let mut command = self.command(contender)?;
        measured(command.current_dir(self.source.with_file_name(""))).context(contender.name())
    }
}

/// It is beside the program, or else among the Lua samples.
fn lua_version_of(source: &Path) -> PathBuf {
    let beside = source.with_extension("lua");
    let sample = paths::in_repository("samples/lua").join(paths::stem(source) + ".lua");
    if beside.exists() || !sample.exists() { beside } else { sample }
}

/// What the smallest program costs.
pub struct HelloWorld {
    pub build_seconds: f64,
    pub bytes: u64,
    pub start_seconds: Vec<(Contender, f64)>,
}

pub fn hello_world(dialect: Dialect, contenders: &[Contender]) -> Result<HelloWorld> {
    let source =
        paths::in_repository(format!("samples/{}/hello.{}", dialect.name, dialect.extension));
    // The first build may have to compile the runtime.
    Program::build(&source)?;
    let program = Program::build(&source)?;
    let mut start_seconds = Vec::new();
    for &contender in contenders.iter().chain(&Contender::references(dialect)[..1]) {
        let mut best = f64::INFINITY;
        for _ in 0..START_UP_RUNS {
            best = best.min(timed(&mut program.command(contender)?)?.1);
        }
        start_seconds.push((contender, best));
    }
    let bytes = fs::metadata(program.binary())?.len();
    Ok(HelloWorld { build_seconds: program.build_seconds, bytes, start_seconds })
}
