//! What each command does.

use crate::arguments::{Build, Check, Command, Common, Emit, Form, MessageFormat, Run};
use crate::terminal::{print, show_error, show_report};
use clap::CommandFactory;
use clap_complete::Shell;
use koinec_driver::{Error, Options, Purpose, Report, Result, STANDARD_INPUT, Script};
use std::env::consts::EXE_SUFFIX;
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};

const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;
const WRONG_USAGE: u8 = 2;

pub fn execute(command: Command) -> ExitCode {
    let succeeded = |()| ExitCode::SUCCESS;
    let outcome = match command {
        Command::Run(arguments) => run(arguments),
        Command::Build(arguments) => build(arguments).map(succeeded),
        Command::Emit(arguments) if arguments.library.lib => emit_library(arguments).map(succeeded),
        Command::Emit(arguments) => emit(arguments).map(succeeded),
        Command::Check(arguments) => check(arguments),
        Command::Clean => koinec_driver::clean().map(succeeded),
        Command::Completions { shell } => completions(shell).map(succeeded),
    };
    outcome.unwrap_or_else(|error| {
        show_error(&error);
        status_of(&error).into()
    })
}

fn status_of(error: &Error) -> u8 {
    match error {
        Error::Usage(_) => WRONG_USAGE,
        Error::Script(_) | Error::Failed(_) => FAILURE,
    }
}

/// Shows no warnings, because standard error belongs to the script.
fn run(Run { interpret, common, command_line }: Run) -> Result<ExitCode> {
    let script = Script::load(command_line[0].as_ref(), &common.into())?;
    if interpret {
        return script.interpret(command_line);
    }
    let binary = script.compile(None)?;
    let mut program = process::Command::new(binary.path());
    hand_over(program.args(&command_line[1..]))
        .map_err(|error| Error::Failed(format!("cannot run {}: {error}", binary.path().display())))
}

/// Becomes the program, so that its signals and its exit status are the command's own.
#[cfg(unix)]
fn hand_over(program: &mut process::Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(program))
}

#[cfg(not(unix))]
fn hand_over(program: &mut process::Command) -> io::Result<ExitCode> {
    process::exit(program.status()?.code().unwrap_or(FAILURE.into()))
}

fn build(Build { file, output, target, explain, common }: Build) -> Result<()> {
    let output = output.map_or_else(|| named_after(&file, EXE_SUFFIX), Ok)?;
    let script = load_and_warn(&file, common)?;
    if explain {
        show_report(&script.explain());
    }
    script.write_binary(&output, target.as_deref())
}

fn emit(Emit { file, to, output, lua_version, common, .. }: Emit) -> Result<()> {
    if lua_version.is_some() && !matches!(to, Form::Lua) {
        return Err(Error::Usage("--lua-version needs --to lua".into()));
    }
    match (to, output) {
        (Form::Lua, output) => {
            let script =
                Script::load(&file, &Options { purpose: Purpose::Guest, ..common.into() })?;
            let (text, warnings) = script.to_lua(lua_version.unwrap_or_default())?;
            show_report(&warnings);
            match output.filter(|output| output != Path::new("-")) {
                Some(output) => script.write_lua(&output, &text),
                None => print(|out| out.write_all(text.as_bytes())),
            }
        }
        (Form::Rust, output) => {
            let folder = output.map_or_else(|| named_after(&file, "-rust"), Ok)?;
            let name = stem(&file).map_or("script".into(), OsStr::to_string_lossy);
            load_and_warn(&file, common)?.write_project(&folder, &name)
        }
        (Form::Ir, Some(output)) if output != Path::new("-") => {
            load_and_warn(&file, common)?.write_ir(&output)
        }
        (Form::Ir, _) => {
            let text = load_and_warn(&file, common)?.into_ir()?;
            print(|out| out.write_all(text.as_bytes()))
        }
    }
}

fn emit_library(Emit { file, to, output, library, common, .. }: Emit) -> Result<()> {
    if !matches!(to, Form::Rust) {
        return Err(Error::Usage("--lib needs --to rust".into()));
    }
    let folder = output.map_or_else(|| named_after(&file, "-rust"), Ok)?;
    let name = stem(&file).map_or("script".into(), OsStr::to_string_lossy);
    let parameters = library.parameters;
    let options = Options { parameters, purpose: Purpose::Embedded, ..common.into() };
    let script = Script::load(&file, &options)?;
    show_report(&script.report());
    script.write_library(&folder, &name)
}

fn check(Check { files, message_format, common }: Check) -> Result<ExitCode> {
    let options = Options::from(common);
    let mut worst = SUCCESS;
    for file in &files {
        let outcome = Script::load(file, &options).map(Script::check);
        worst = worst.max(outcome.as_ref().map_or_else(status_of, |_| SUCCESS));
        match (message_format, outcome) {
            (MessageFormat::Human, Ok(report)) => show_report(&report),
            (MessageFormat::Human, Err(error)) => show_error(&error),
            (MessageFormat::Json, Ok(report) | Err(Error::Script(report))) => {
                print(|out| report.write_json(out))?
            }
            (MessageFormat::Json, Err(Error::Usage(message) | Error::Failed(message))) => {
                print(|out| Report::write_json_failure(out, file, &message))?
            }
        }
    }
    Ok(worst.into())
}

fn completions(shell: Shell) -> Result<()> {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "koinec", &mut text);
    print(|out| out.write_all(&text))
}

fn load_and_warn(file: &Path, common: Common) -> Result<Script> {
    Script::load(file, &common.into()).inspect(|script| show_report(&script.report()))
}

/// The default output: the script's stem and `suffix`, in the working directory.
fn named_after(script: &Path, suffix: &str) -> Result<PathBuf> {
    let stem = stem(script).ok_or(Error::Usage("the output needs a name: give -o".into()))?;
    Ok(OsString::from_iter([stem, suffix.as_ref()]).into())
}

fn stem(script: &Path) -> Option<&OsStr> {
    script.file_stem().filter(|_| script != Path::new(STANDARD_INPUT))
}
