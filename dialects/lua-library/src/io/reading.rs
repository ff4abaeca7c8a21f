//! The formats of `read` and `lines`.

use super::stream::Stream;
use crate::arguments::Arguments;
use koinec_runtime::{Call, Outcome, Returned, Str, Thrown, Value, heap, numeral};
use std::io;

/// A longer numeral is not read.
const MAX_NUMERAL: usize = 200;

/// Reads a value for each argument from `first` on, up to the first that fails.
pub fn read(call: &Call, stream: &Stream, first: usize) -> Outcome {
    let finish = |result: io::Result<Returned>| {
        result.or_else(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => Err(heap::refuse(call.cx)),
            _ => Ok(super::failure(&error, None)),
        })
    };
    match call.args.len() - first {
        0 => return finish(line(stream, false).map(Returned::one)),
        1 => return finish(read_format(call, stream, first)?.map(Returned::one)),
        _ => {}
    }
    let mut values = Vec::new();
    for index in first..call.args.len() {
        match read_format(call, stream, index)? {
            Ok(value) => values.push(value),
            Err(error) => return finish(Err(error)),
        }
        if values.last().is_some_and(|value| value.is_nil()) {
            break;
        }
    }
    Ok(Returned::many(&values))
}

fn read_format(call: &Call, stream: &Stream, index: usize) -> Result<io::Result<Value>, Thrown> {
    let text = if call.arg(index).is_number() {
        match call.integer(index)? as usize {
            0 => return Ok(stream.read(|bytes| (0, (!bytes.is_empty()).then_some("").into()))),
            count => bytes(stream, count).map(|text| Some(text).filter(|text| !text.is_empty())),
        }
    } else {
        let format = call.string(index)?.bytes();
        match format.strip_prefix(b"*").unwrap_or(format).first() {
            Some(b'n') => return Ok(NumeralReader { stream, text: Vec::new() }.read()),
            Some(b'l') => return Ok(line(stream, false)),
            Some(b'L') => return Ok(line(stream, true)),
            Some(b'a') => bytes(stream, usize::MAX).map(Some),
            _ => return Err(call.argument_error(index, "invalid format")),
        }
    };
    Ok(text.map(Value::from))
}

fn bytes(stream: &Stream, count: usize) -> io::Result<Str> {
    if let Some(text) = stream.read(|bytes| match bytes.get(..count) {
        Some(text) => (count, Some(Str::new(text))),
        None => (0, bytes.is_empty().then(|| Str::new(b""))),
    })? {
        return Ok(text);
    }
    let mut text = Vec::new();
    stream.read_up_to(count, &mut text)?;
    new_string(&text)
}

fn new_string(text: &[u8]) -> io::Result<Str> {
    heap::has_room(text.len()).then(|| Str::new(text)).ok_or(io::ErrorKind::OutOfMemory.into())
}

fn line(stream: &Stream, keep_break: bool) -> io::Result<Value> {
    stream.read_line(|line| match line {
        [] => Ok(Value::NIL),
        [text @ .., b'\n'] if !keep_break => new_string(text).map(Str::value),
        _ => new_string(line).map(Str::value),
    })
}

/// Consumes the longest text that could start a numeral, with one byte of look-ahead.
struct NumeralReader<'a> {
    stream: &'a Stream,
    text: Vec<u8>,
}

impl NumeralReader<'_> {
    fn read(mut self) -> io::Result<Value> {
        while self.accept(numeral::is_space)? {
            self.text.clear();
        }
        self.accept_one_of(b"+-")?;
        let has_zero = self.accept_one_of(b"0")?;
        let is_hex = has_zero && self.accept_one_of(b"xX")?;
        let mut has_digits = self.digits(is_hex)? || (has_zero && !is_hex);
        if self.accept_one_of(b".")? {
            has_digits |= self.digits(is_hex)?;
        }
        if has_digits && self.accept_one_of(if is_hex { b"pP" } else { b"eE" })? {
            self.accept_one_of(b"+-")?;
            self.digits(false)?;
        }
        Ok(numeral::parse(&self.text).into())
    }

    fn digits(&mut self, is_hex: bool) -> io::Result<bool> {
        let start = self.text.len();
        while self.accept(|byte| byte.is_ascii_digit() || (is_hex && byte.is_ascii_hexdigit()))? {}
        Ok(self.text.len() > start)
    }

    fn accept_one_of(&mut self, bytes: &[u8]) -> io::Result<bool> {
        self.accept(|byte| bytes.contains(&byte))
    }

    fn accept(&mut self, is_wanted: impl Fn(u8) -> bool) -> io::Result<bool> {
        self.stream.read(|bytes| match bytes.first().filter(|&&byte| is_wanted(byte)) {
            Some(&byte) if self.text.len() < MAX_NUMERAL => {
                self.text.push(byte);
                (1, true)
            }
            Some(_) => {
                // Too long: this keeps it from being parsed.
                self.text[0] = b'?';
                (0, false)
            }
            None => (0, false),
        })
    }
}
