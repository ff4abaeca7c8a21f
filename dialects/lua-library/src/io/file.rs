//! File handles and their methods.

use super::stream::{BUFFER_SIZE, Buffering, Stream};
use super::{failure, reading, success};
use crate::arguments::{Arguments, natives};
use crate::os;
use koinec_runtime::numeral::Numeral;
use koinec_runtime::{Call, Function, Kind, Outcome, Payload, Returned, Table, Thrown, Userdata};
use koinec_runtime::{Value, ValueList, literal, native, numeral, state, system};
use std::io::{self, SeekFrom};
use std::rc::Rc;

/// The most formats that `lines` takes.
const MAX_LINE_FORMATS: usize = 250;

struct Handle(Rc<Stream>);

impl Payload for Handle {}

pub fn register_metatable() {
    let methods = natives!(Table::new();
        "close" => close,
        "flush" => flush,
        "lines" => lines,
        "read" => read,
        "seek" => seek,
        "setvbuf" => setvbuf,
        "write" => write,
    );
    let metatable =
        natives!(Table::new(); "__close" => release, "__gc" => release, "__tostring" => describe);
    metatable.set_field(literal!("__index"), methods);
    metatable.set_field(literal!("__name"), literal!("FILE*"));
    state::registry().set_field(literal!("FILE*"), metatable);
}

pub fn new_handle(stream: Rc<Stream>) -> Value {
    let handle = Userdata::new(Handle(stream));
    handle.set_weight(BUFFER_SIZE / 4);
    handle.set_metatable(state::registry().get_str(literal!("FILE*")).as_table());
    handle.value()
}

/// The stream of a handle, open or not.
#[inline]
pub fn stream_of(value: Value) -> Option<&'static Stream> {
    Some(&value.as_userdata()?.payload::<Handle>()?.0)
}

#[inline]
fn any_subject(call: &Call) -> Result<&'static Stream, Thrown> {
    stream_of(call.arg(0)).ok_or_else(|| call.type_error(0, "FILE*"))
}

/// The first argument, which must be an open file.
#[inline]
pub fn subject(call: &Call) -> Result<&'static Stream, Thrown> {
    let stream = any_subject(call)?;
    if stream.is_open() { Ok(stream) } else { Err(call.error("attempt to use a closed file")) }
}

pub fn close(call: &Call) -> Outcome {
    Ok(close_stream(subject(call)?))
}

pub fn close_stream(stream: &Stream) -> Returned {
    if stream.is_standard() {
        return Returned::many(&[Value::NIL, "cannot close standard file".into()]);
    }
    match stream.close() {
        Ok(Some(status)) => os::describe_exit(status),
        result => success(result.map(drop)),
    }
}

fn release(call: &Call) -> Outcome {
    close_stream(any_subject(call)?);
    Ok(Returned::NOTHING)
}

fn describe(call: &Call) -> Outcome {
    let stream = any_subject(call)?;
    Ok(if stream.is_open() {
        format!("file ({stream:p})")[..].into()
    } else {
        "file (closed)".into()
    })
}

fn flush(call: &Call) -> Outcome {
    Ok(success(subject(call)?.flush()))
}

fn read(call: &Call) -> Outcome {
    reading::read(call, subject(call)?, 1)
}

fn write(call: &Call) -> Outcome {
    write_arguments(call, call.arg(0), subject(call)?, 1)
}

/// Writes the arguments from `first` on, and gives the handle.
#[inline]
pub fn write_arguments(call: &Call, handle: Value, stream: &Stream, first: usize) -> Outcome {
    let mut result = Ok(());
    for (index, value) in call.args.iter().enumerate().skip(first) {
        let written = match value.kind() {
            Kind::String(text) => stream.write(text.bytes()),
            Kind::Int(number) => stream.write(Numeral::int(number).bytes()),
            // Unlike `print`, this does not mark a whole float as one.
            Kind::Float(number) => {
                let numeral = Numeral::float(number);
                stream.write(numeral.bytes().strip_suffix(b".0").unwrap_or(numeral.bytes()))
            }
            _ => {
                drop(stream.end_write());
                return Err(call.type_error(index, "string"));
            }
        };
        result = result.and(written);
    }
    Ok(result
        .and(stream.end_write())
        .map_or_else(|error| failure(&error, None), |()| handle.into()))
}

fn seek(call: &Call) -> Outcome {
    let (stream, origin) = (subject(call)?, call.option(1, Some("cur"), &["set", "cur", "end"])?);
    let offset = call.optional_integer(2, 0)?;
    let target = match origin {
        0 => u64::try_from(offset).ok().map(SeekFrom::Start),
        1 => Some(SeekFrom::Current(offset)),
        _ => Some(SeekFrom::End(offset)),
    };
    let target = target.ok_or(io::Error::from_raw_os_error(system::EINVAL));
    Ok(match target.and_then(|target| stream.seek(target)) {
        Ok(position) => (position as i64).into(),
        Err(error) => failure(&error, None),
    })
}

fn setvbuf(call: &Call) -> Outcome {
    let (stream, mode) = (subject(call)?, call.option(1, None, &["no", "full", "line"])?);
    call.optional_integer(2, 0)?;
    stream.set_buffering([Buffering::None, Buffering::Full, Buffering::Line][mode]);
    Ok(success(stream.flush()))
}

fn lines(call: &Call) -> Outcome {
    subject(call)?;
    Ok(line_iterator(call, call.arg(0), false)?.into())
}

/// An iterator that reads the formats among the arguments after the first.
pub fn line_iterator(call: &Call, handle: Value, closes_at_end: bool) -> Result<Function, Thrown> {
    let formats = call.args.get(1..).unwrap_or_default();
    if formats.len() > MAX_LINE_FORMATS {
        return Err(call.argument_error(MAX_LINE_FORMATS + 1, "too many arguments"));
    }
    let (count, formats) = (Value::int(formats.len() as i64), Table::from_items(formats).value());
    Ok(native!("?", next_line, captures [handle, closes_at_end.into(), formats, count]))
}

fn next_line(call: &Call) -> Outcome {
    let [handle, closes_at_end, formats, count] =
        [0, 1, 2, 3].map(|index| call.callee.capture(index));
    let stream = stream_of(handle).filter(|stream| stream.is_open());
    let stream = stream.ok_or_else(|| call.error("file is already closed"))?;
    // Laid out as the arguments of the `read` method.
    let args = ValueList::from_fn(count.known_int() as usize + 1, |index| {
        formats.known_table().get_int(index as i64)
    });
    let results = reading::read(&Call { args: &args, ..*call }, stream, 1)?;
    if results.get(0).is_truthy() {
        return Ok(results);
    }
    if let Some(problem) = numeral::coerce_to_string(results.get(1)) {
        return Err(call.error(problem.to_text()));
    }
    if closes_at_end.is_truthy() {
        close_stream(stream);
    }
    Ok(Returned::NOTHING)
}
