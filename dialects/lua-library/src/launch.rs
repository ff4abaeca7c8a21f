//! Starting and ending a program, as the `lua` command does for a script.

use crate::arguments::Arguments;
use crate::buffer::Buffer;
use crate::string::Pattern;
use crate::{base, chunks, coroutine, debug, io, math, os, package, string, table, utf8};
use koinec_runtime::coroutine::Coroutine;
use koinec_runtime::image::{Image, Role};
use koinec_runtime::{Call, Code, Cx, Outcome, Table, Value};
use koinec_runtime::{call, closing, heap, literal, meta, native, numeral, protected};
use koinec_runtime::{stack, state, system};
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs a program that compiles no text at run time.
pub fn launch(image: Image) -> ExitCode {
    launch_with(image, command_line(image), None)
}

/// The arguments of the process, after the name of the main script.
pub fn command_line(image: Image) -> Vec<OsString> {
    let main = image.iter().find(|chunk| matches!(chunk.role, Role::Main));
    let script = main.map(|chunk| script_name(chunk.code)).unwrap_or_default();
    std::iter::once(script).chain(std::env::args_os().skip(1)).collect()
}

fn script_name(code: &Code) -> OsString {
    let path = code.source.origin.strip_prefix(b"@");
    OsString::from_vec(path.unwrap_or(code.source.name.as_bytes()).to_vec())
}

/// Runs a program. The command line starts with the name of the script.
pub fn launch_with(
    image: Image,
    command_line: Vec<OsString>,
    compiler: Option<chunks::Compiler>,
) -> ExitCode {
    system::die_on_closed_pipe();
    system::set_exit_hook(io::flush_all);
    chunks::set_sources(image, compiler);
    heap::set_stress_from_environment();
    stack::run_main(|cx| {
        open_libraries();
        let words: Vec<Value> = command_line.iter().map(|word| word.as_bytes().into()).collect();
        let (script, args) = words.split_first().unwrap_or((&Value::NIL, &[]));
        let arg = Table::from_items(args);
        arg.set_int(0, *script);
        state::globals().set_field(literal!("arg"), arg);

        let handler = native!("?", describe_error).value();
        let result = protected(cx, handler, || native!("?", run_main_chunk).enter(cx, args));
        if let Err(error) = result {
            report(heap::locate_refusal(error));
        }
        heap::finalize_all(cx);
        io::flush_all();
        if result.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    })
}

/// Opens the library in the current realm, for a guest of a Rust host.
pub fn open_guest(image: Image) {
    open_guest_with(image, None);
}

pub fn open_guest_with(image: Image, compiler: Option<chunks::Compiler>) {
    chunks::set_sources(image, compiler);
    open_libraries();
}

/// Sets up what the library keeps for each thread. A thread drops its variables in the reverse
/// order of their first use, so this outlives whatever the caller sets up next.
pub fn prepare_thread() {
    io::flush_all();
    drop(Buffer::new());
    Pattern::of(literal!(""));
}

fn open_libraries() {
    let (globals, loaded) = (base::open(), package::loaded());
    let libraries = [
        (literal!("_G"), globals),
        (literal!("package"), package::open()),
        (literal!("coroutine"), coroutine::open()),
        (literal!("table"), table::open()),
        (literal!("io"), io::open()),
        (literal!("os"), os::open()),
        (literal!("string"), string::open()),
        (literal!("math"), math::open()),
        (literal!("utf8"), utf8::open()),
        (literal!("debug"), debug::open()),
    ];
    for (name, library) in libraries {
        globals.set_field(name, library);
        loaded.set_field(name, library);
    }
}

fn run_main_chunk(call: &Call) -> Outcome {
    let main = chunks::image().iter().find(|chunk| matches!(chunk.role, Role::Main));
    let main = main.ok_or_else(|| call.error("the program has no main chunk"))?;
    call::call(call.cx, main.instantiate(state::globals().value()).value(), call.args)
}

/// Turns an uncaught error into text, with a traceback unless it describes itself.
fn describe_error(call: &Call) -> Outcome {
    let error = call.arg(0);
    let describe = meta::metatable(error).map(|table| table.get_str(literal!("__tostring")));
    let message = match (numeral::coerce_to_string(error), describe) {
        (Some(message), _) => message.bytes().to_vec(),
        (None, describe) => {
            if let Some(describe) = describe.filter(|describe| !describe.is_nil())
                && let Some(text) = call::call_one(call.cx, describe, &[error])?.as_string()
            {
                return Ok(text.into());
            }
            describe_by_type(error)
        }
    };
    Ok(debug::traceback_of(call.cx, Coroutine::running(), Some(&message), 1).into())
}

fn describe_by_type(error: Value) -> Vec<u8> {
    format!("(error object is a {} value)", error.type_name()).into_bytes()
}

fn report(error: Value) {
    let path = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let program = path.file_name().unwrap_or_default().as_bytes();
    let message =
        error.as_string().map_or_else(|| describe_by_type(error), |text| text.bytes().into());
    io::write_to_standard_error(&[program, b": ", &message, b"\n"].concat());
}

/// Ends the process at once. Being `tidy`, it first closes open values and runs finalizers.
pub(crate) fn exit(cx: Cx, status: i32, tidy: bool) -> ! {
    if tidy {
        let strand = state::strand();
        strand.handler.set(Value::NIL);
        strand.closing.replace(Coroutine::main().take_open_values());
        strand.without_yielding(|| closing::close_after_error(cx, 0, Value::NIL));
        heap::finalize_all(cx);
    }
    io::flush_all();
    std::process::exit(status)
}
