//! The `os` library.

mod date;

use crate::arguments::{Arguments, natives};
use crate::{io, launch};
use koinec_runtime::{Call, Kind, Outcome, Returned, Str, Table, Value, host, system};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};

pub fn open() -> Table {
    natives!(Table::new();
        "clock" => clock,
        "date" => date::date,
        "difftime" => date::difftime,
        "execute" => execute,
        "exit" => exit,
        "getenv" => getenv,
        "remove" => remove,
        "rename" => rename,
        "setlocale" => setlocale,
        "time" => date::time,
        "tmpname" => tmpname,
    )
}

fn clock(_: &Call) -> Outcome {
    Ok((system::processor_microseconds() as f64 / 1e6).into())
}

pub fn shell_command(text: Str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg0("sh").arg("-c").arg(io::path(text.bytes()));
    command
}

/// True or nil, then how the process ended and with what number.
pub fn describe_exit(status: ExitStatus) -> Returned {
    let (how, number) = match status.signal() {
        Some(signal) => ("signal", signal),
        None => ("exit", status.code().unwrap_or(0)),
    };
    Returned::many(&[status.success().then_some(true).into(), how.into(), i64::from(number).into()])
}

fn execute(call: &Call) -> Outcome {
    let Some(text) = call.optional_string(0)? else {
        return Ok(shell_command(Str::new(b"")).status().is_ok().into());
    };
    io::flush_standard_output();
    Ok(shell_command(text).status().map_or_else(|error| io::failure(&error, None), describe_exit))
}

fn exit(call: &Call) -> Outcome {
    let status = match call.arg(0).kind() {
        Kind::Bool(is_success) => i32::from(!is_success),
        _ => call.optional_integer(0, 0)? as i32,
    };
    if host::is_hosted() {
        return Err(host::exit(status));
    }
    launch::exit(call.cx, status, call.arg(1).is_truthy())
}

fn getenv(call: &Call) -> Outcome {
    let setting = std::env::var_os(io::path(call.string(0)?.bytes()));
    Ok(setting.as_ref().map(|setting| setting.as_bytes()).into())
}

fn remove(call: &Call) -> Outcome {
    let name = call.string(0)?;
    let path = io::path(name.bytes());
    let is_folder = path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
    let removed = if is_folder { std::fs::remove_dir(path) } else { std::fs::remove_file(path) };
    Ok(removed.map_or_else(|error| io::failure(&error, Some(name)), |()| true.into()))
}

fn rename(call: &Call) -> Outcome {
    let (from, to) = (call.string(0)?.bytes(), call.string(1)?.bytes());
    Ok(io::success(std::fs::rename(io::path(from), io::path(to))))
}

/// The only locale is "C", so a request for any other fails.
fn setlocale(call: &Call) -> Outcome {
    let locale = call.optional_string(0)?.map(Str::bytes);
    call.option(1, Some("all"), &["all", "collate", "ctype", "monetary", "numeric", "time"])?;
    Ok(matches!(locale, None | Some(b"" | b"C" | b"POSIX")).then_some("C").into())
}

fn tmpname(call: &Call) -> Outcome {
    let (_, path) = system::create_unique_file("/tmp/lua_")
        .map_err(|_| call.error("unable to generate a unique filename"))?;
    Ok(Value::from(path.as_os_str().as_bytes()).into())
}
