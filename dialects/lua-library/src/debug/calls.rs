//! Describing running calls: `debug.traceback` and `debug.getinfo`.

use crate::arguments::{Arguments, library_name};
use koinec_runtime::coroutine::Coroutine;
use koinec_runtime::{Activation, Call, Code, CodeKind, Cx, Function, Outcome, Str, Table, Value};
use koinec_runtime::{literal, numeral};
use std::collections::VecDeque;

/// A long traceback shows this many calls from each end.
const INNERMOST_SHOWN: usize = 10;
const OUTERMOST_SHOWN: usize = 11;

/// A call, and the one that made it.
#[derive(Clone, Copy)]
struct Level {
    call: Activation,
    caller: Option<Activation>,
}

fn levels(calls: &mut dyn Iterator<Item = Activation>) -> impl Iterator<Item = Level> {
    let mut calls = calls.peekable();
    std::iter::from_fn(move || Some(Level { call: calls.next()?, caller: calls.peek().copied() }))
}

impl Level {
    /// The kind and name of what the caller called.
    fn name(&self) -> Option<(&'static str, &'static str)> {
        let caller = self.caller.filter(|caller| caller.code.kind != CodeKind::Native)?;
        let called = caller.operand_name(0);
        let declared = self.call.code.name.rsplit(['.', ':']).next().unwrap_or_default();
        // An operator has names for its operands, but not for the metamethod that it runs.
        match declared.strip_prefix("__") {
            Some(event) if called.is_none_or(|(_, name)| name != declared) => {
                Some(("metamethod", event))
            }
            _ => called,
        }
    }

    fn traceback_line(&self) -> String {
        let code = self.call.code;
        let function =
            match (library_name(&|function| std::ptr::eq(function.code(), code)), self.name()) {
                (Some(name), _) => format!("function '{name}'"),
                _ if what(code) == "main" => "main chunk".into(),
                (_, Some((kind, name))) => format!("{kind} '{name}'"),
                _ if code.kind == CodeKind::Native => "?".into(),
                _ => format!("function <{}:{}>", code.source.name, code.defined.0),
            };
        let line = self.call.line().map(|line| format!("{line}:")).unwrap_or_default();
        format!("\n\t{}:{line} in {function}", code.source.name)
    }
}

fn what(code: &Code) -> &'static str {
    match code.kind {
        CodeKind::Native => "C",
        _ if code.defined.0 == 0 => "main",
        _ => "Lua",
    }
}

/// The message, if any, and then the calls of a coroutine from `level` out.
pub fn traceback_of(cx: Cx, coroutine: Coroutine, message: Option<&[u8]>, level: usize) -> Str {
    let mut text = String::from("stack traceback:");
    coroutine.with_calls(cx, |calls| {
        let mut levels = levels(calls).skip(level);
        text.extend(levels.by_ref().take(INNERMOST_SHOWN).map(|level| level.traceback_line()));
        let (mut outermost, mut skipped) = (VecDeque::new(), 0);
        for level in levels {
            outermost.push_back(level);
            if outermost.len() > OUTERMOST_SHOWN + 1 {
                outermost.pop_front();
                skipped += 1;
            }
        }
        // The note takes the place of one more line, which Lua leaves out of the count.
        if skipped > 0 {
            outermost.pop_front();
            text += &format!("\n\t...\t(skipping {skipped} levels)");
        }
        text.extend(outermost.iter().map(Level::traceback_line));
    });
    Str::new(
        &message
            .map_or(text.clone().into_bytes(), |message| [message, text.as_bytes()].join(&b'\n')),
    )
}

/// The coroutine that is the optional first argument, and the index of the next argument.
pub fn subject(call: &Call) -> (Coroutine, usize) {
    Coroutine::from_value(call.arg(0)).map_or((Coroutine::running(), 0), |coroutine| (coroutine, 1))
}

pub fn traceback(call: &Call) -> Outcome {
    let (coroutine, first) = subject(call);
    let message = numeral::coerce_to_string(call.arg(first));
    if message.is_none() && !call.arg(first).is_nil() {
        return Ok(call.arg(first).into());
    }
    let is_running = coroutine.value().is_identical(Coroutine::running().value());
    let level = call.optional_integer(first + 1, is_running.into())?;
    Ok(traceback_of(call.cx, coroutine, message.map(Str::bytes), level as usize).into())
}

pub fn getinfo(call: &Call) -> Outcome {
    let (coroutine, first) = subject(call);
    let options = call.optional_string(first + 1)?.map_or(&b"flnSrtu"[..], Str::bytes);
    if options.starts_with(b">") {
        return Err(call.argument_error(first + 1, "invalid option '>'"));
    }
    let (code, function, level) = match call.arg(first).as_function() {
        Some(function) => (function.code(), Some(function), None),
        None => {
            let depth = call.integer(first)? as usize;
            let level = coroutine.with_calls(call.cx, |calls| levels(calls).nth(depth));
            let Some(level) = level else { return Ok(Value::NIL.into()) };
            (level.call.code, level.call.function(), Some(level))
        }
    };
    let info = Table::new();
    for &option in options {
        describe(info, option, code, function, level)
            .ok_or_else(|| call.argument_error(first + 1, "invalid option"))?;
    }
    Ok(info.into())
}

/// Fills in the fields that one option of `getinfo` asks for, if it is an option.
fn describe(
    info: Table,
    option: u8,
    code: &Code,
    function: Option<Function>,
    level: Option<Level>,
) -> Option<()> {
    let set = |name: &str, value: Value| info.set_str(Str::new(name.as_bytes()), value);
    let is_script = code.kind != CodeKind::Native;
    let line = |line: Option<u32>| Value::int(line.filter(|_| is_script).map_or(-1, i64::from));
    match option {
        b'S' => {
            set("source", code.source.origin.into());
            set("short_src", code.source.name.into());
            set("what", what(code).into());
            set("linedefined", line(Some(code.defined.0)));
            set(
                "lastlinedefined",
                line(Some(if what(code) == "main" { 0 } else { code.defined.1 })),
            );
        }
        b'l' => set("currentline", line(level.and_then(|level| level.call.line()))),
        b'u' => {
            let named = code.capture_names.map(|names| names.split_whitespace().count());
            set("nups", Value::int(named.unwrap_or(code.captures as usize) as i64));
            set("nparams", Value::int(code.params.into()));
            set("isvararg", code.variadic.into());
        }
        b'n' => {
            let name = level.and_then(|level| level.name());
            set("name", name.map(|(_, name)| name).into());
            set("namewhat", name.map_or("", |(kind, _)| kind).into());
        }
        b'r' => ["ftransfer", "ntransfer"].into_iter().for_each(|name| set(name, Value::int(0))),
        b't' => set("istailcall", Value::FALSE),
        b'f' => set("func", function.into()),
        b'L' if is_script => {
            let lines = Table::new();
            code.lines.iter().for_each(|&line| lines.set_int(line.into(), Value::TRUE));
            info.set_field(literal!("activelines"), lines);
        }
        b'L' => {}
        _ => return None,
    }
    Some(())
}
