//! The `io` library, and the standard streams for the rest of the crate.

mod device;
mod file;
mod reading;
mod stream;

pub use stream::flush_all;

use crate::arguments::{Arguments, natives};
use crate::os;
use koinec_runtime::{Call, Outcome, Returned, Str, Table, Thrown, Value};
use koinec_runtime::{literal, numeral, state, system};
use std::ffi::OsStr;
use std::fs::OpenOptions;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Stdio;
use stream::{Stream, standard};

/// One of the two default files.
#[derive(Clone, Copy)]
enum Direction {
    Input,
    Output,
}

pub fn open() -> Table {
    file::register_metatable();
    let library = natives!(Table::new();
        "close" => close,
        "flush" => flush,
        "input" => input,
        "lines" => lines,
        "open" => open_file,
        "output" => output,
        "popen" => popen,
        "read" => read,
        "tmpfile" => tmpfile,
        "type" => type_of,
        "write" => write,
    );
    let [input, output, error] = [&standard().input, &standard().output, &standard().error]
        .map(|stream| file::new_handle(stream.clone()));
    library.set_field(literal!("stdin"), input);
    library.set_field(literal!("stdout"), output);
    library.set_field(literal!("stderr"), error);
    state::registry().set_field(Direction::Input.key(), input);
    state::registry().set_field(Direction::Output.key(), output);
    library
}

/// Writes one value of `print`, which ignores errors.
#[inline]
pub fn print(separator: &[u8], text: &[u8]) {
    let output = &standard().output;
    if !separator.is_empty() {
        drop(output.write(separator));
    }
    drop(output.write(text));
}

pub fn end_printed_line() {
    let output = &standard().output;
    drop(output.write(b"\n").and(output.end_write()));
}

pub fn write_to_standard_error(text: &[u8]) {
    drop(standard().error.write(text).and(standard().error.flush()));
}

pub fn flush_standard_output() {
    drop(standard().output.flush());
}

pub fn read_standard_input(text: &mut Vec<u8>) -> io::Result<()> {
    standard().input.read_up_to(usize::MAX, text)
}

/// As in C, a name ends at its first zero byte.
pub fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name.split(|&byte| byte == 0).next().unwrap_or(name)))
}

/// The text that C's `strerror` gives.
pub fn describe(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

/// Nil, a message that may start with the name of a file, and the error's number.
#[cold]
pub fn failure(error: &io::Error, name: Option<Str>) -> Returned {
    let prefix = name.map(|name| [name.bytes(), b": "].concat()).unwrap_or_default();
    let message = [&prefix, describe(error).as_bytes()].concat();
    let number = error.raw_os_error().unwrap_or(0);
    Returned::many(&[Value::NIL, message[..].into(), Value::int(number.into())])
}

pub fn success(result: io::Result<()>) -> Returned {
    result.map_or_else(|error| failure(&error, None), |()| true.into())
}

impl Direction {
    /// Where the registry has the file.
    #[inline]
    fn key(self) -> Str {
        match self {
            Direction::Input => literal!("_IO_input"),
            Direction::Output => literal!("_IO_output"),
        }
    }

    #[inline]
    fn handle(self) -> Value {
        state::registry().get_str(self.key())
    }

    #[inline]
    fn open_file(self, call: &Call) -> Result<(Value, &'static Stream), Thrown> {
        let handle = self.handle();
        let stream = file::stream_of(handle).filter(|stream| stream.is_open());
        stream.map(|stream| (handle, stream)).ok_or_else(|| match self {
            Direction::Input => call.error("default input file is closed"),
            Direction::Output => call.error("default output file is closed"),
        })
    }

    /// The stream, for a function that complains as a method of the file would.
    fn usable_stream(self, call: &Call) -> Result<&'static Stream, Thrown> {
        file::subject(&Call { args: &[self.handle()], ..*call })
    }

    /// Gives the file, after setting it to the argument if there is one.
    fn redirect(self, call: &Call, mode: &[u8]) -> Outcome {
        let handle = match numeral::coerce_to_string(call.arg(0)) {
            Some(name) => open_or_throw(call, name, mode)?,
            None if call.arg(0).is_nil() => self.handle(),
            None => file::subject(call).map(|_| call.arg(0))?,
        };
        state::registry().set_field(self.key(), handle);
        Ok(handle.into())
    }
}

fn input(call: &Call) -> Outcome {
    Direction::Input.redirect(call, b"r")
}

fn output(call: &Call) -> Outcome {
    Direction::Output.redirect(call, b"w")
}

fn read(call: &Call) -> Outcome {
    reading::read(call, Direction::Input.open_file(call)?.1, 0)
}

fn write(call: &Call) -> Outcome {
    let (handle, stream) = Direction::Output.open_file(call)?;
    file::write_arguments(call, handle, stream, 0)
}

fn flush(call: &Call) -> Outcome {
    Ok(success(Direction::Output.open_file(call)?.1.flush()))
}

fn close(call: &Call) -> Outcome {
    if !call.args.is_empty() {
        return file::close(call);
    }
    Ok(file::close_stream(Direction::Output.usable_stream(call)?))
}

fn lines(call: &Call) -> Outcome {
    let Some(name) = call.optional_string(0)? else {
        Direction::Input.usable_stream(call)?;
        return Ok(file::line_iterator(call, Direction::Input.handle(), false)?.into());
    };
    let handle = open_or_throw(call, name, b"r")?;
    let iterator = file::line_iterator(call, handle, true)?;
    Ok(Returned::many(&[iterator.value(), Value::NIL, Value::NIL, handle]))
}

fn type_of(call: &Call) -> Outcome {
    let name = |stream: &Stream| if stream.is_open() { "file" } else { "closed file" };
    Ok(file::stream_of(call.any(0)?).map(name).into())
}

fn open_file(call: &Call) -> Outcome {
    let (name, mode) = (call.string(0)?, call.optional_string(1)?.map_or(&b"r"[..], Str::bytes));
    let is_valid = matches!(mode, [b'r' | b'w' | b'a', rest @ ..]
        if rest.strip_prefix(b"+").unwrap_or(rest).iter().all(|&letter| letter == b'b'));
    if !is_valid {
        return Err(call.argument_error(1, "invalid mode"));
    }
    Ok(open_handle(name, mode).map_or_else(|error| failure(&error, Some(name)), Returned::one))
}

fn open_or_throw(call: &Call, name: Str, mode: &[u8]) -> Result<Value, Thrown> {
    open_handle(name, mode).map_err(|error| {
        call.error(format_args!("cannot open file '{}' ({})", name.to_text(), describe(&error)))
    })
}

/// The mode is a valid one of C's `fopen`.
fn open_handle(name: Str, mode: &[u8]) -> io::Result<Value> {
    let has = |letter| mode.contains(&letter);
    let is_writable = !has(b'r') || has(b'+');
    let file = OpenOptions::new()
        .read(has(b'r') || has(b'+'))
        .write(is_writable)
        .create(!has(b'r'))
        .truncate(has(b'w'))
        .append(has(b'a'))
        .open(path(name.bytes()))?;
    let stream = Stream::new(file, is_writable, None);
    if has(b'a') && !has(b'+') {
        // So that `seek` tells the size. What cannot seek has no position to tell.
        drop(stream.seek(io::SeekFrom::End(0)));
    }
    Ok(file::new_handle(stream))
}

fn tmpfile(_: &Call) -> Outcome {
    let created = system::create_unique_file("/tmp/tmpf").and_then(|(file, path)| {
        std::fs::remove_file(path)?;
        Ok(file::new_handle(Stream::new(file, true, None)))
    });
    Ok(created.map_or_else(|error| failure(&error, None), Returned::one))
}

fn popen(call: &Call) -> Outcome {
    let text = call.string(0)?;
    let mut command = os::shell_command(text);
    let is_writable = match call.optional_string(1)?.map_or(&b"r"[..], Str::bytes) {
        b"r" => false,
        b"w" => true,
        _ => return Err(call.argument_error(1, "invalid mode")),
    };
    if is_writable {
        command.stdin(Stdio::piped())
    } else {
        command.stdout(Stdio::piped())
    };
    flush_all();
    let opened = command.spawn().and_then(|mut child| {
        let pipe = child.stdin.take().map(OwnedFd::from).or(child.stdout.take().map(OwnedFd::from));
        let pipe = pipe.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(file::new_handle(Stream::new(pipe.into(), is_writable, Some(child))))
    });
    Ok(opened.map_or_else(|error| failure(&error, Some(text)), Returned::one))
}
