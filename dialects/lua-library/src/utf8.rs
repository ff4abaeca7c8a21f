//! The `utf8` library. Unless it is strict, it takes sequences of up to six bytes, and surrogates.

use crate::arguments::{Arguments, natives};
use crate::buffer::Buffer;
use crate::string::check_slice_length;
use koinec_runtime::{Call, Literal, Outcome, Returned, Table, Thrown, Value, ValueList};
use koinec_runtime::{literal, native, numeral};

/// The smallest code that needs each number of continuation bytes.
const SMALLEST: [u32; 6] = [0, 0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000];

pub fn open() -> Table {
    static CHARACTER: Literal<14> = Literal::new(b"[\0-\x7F\xC2-\xFD][\x80-\xBF]*");
    let library = natives!(Table::new();
        "char" => char,
        "codepoint" => codepoint,
        "codes" => codes,
        "len" => len,
        "offset" => offset,
    );
    library.set_field(literal!("charpattern"), CHARACTER.string());
    library
}

fn is_continuation(byte: &u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The code that the bytes start with, and its length.
#[inline]
fn decode(bytes: &[u8], is_strict: bool) -> Option<(u32, usize)> {
    let lead = *bytes.first()?;
    let len = match lead.leading_ones() as usize {
        0 => return Some((lead.into(), 1)),
        len @ 2..=6 => len,
        _ => return None,
    };
    let code =
        bytes.get(1..len)?.iter().try_fold(u32::from(lead) & 0x7F >> len, |code, byte| {
            is_continuation(byte).then_some(code << 6 | u32::from(byte & 0x3F))
        })?;
    let is_allowed = !is_strict || char::from_u32(code).is_some();
    (code >= SMALLEST[len - 1] && is_allowed).then_some((code, len))
}

fn encode(code: u32, output: &mut Buffer) {
    let tail = SMALLEST.iter().rposition(|&smallest| code >= smallest).unwrap_or(0);
    let marker = if tail == 0 { 0 } else { !(0x7F >> tail) };
    output.push(marker | (code >> (6 * tail)) as u8);
    (0..tail).rev().for_each(|place| output.push(0x80 | (code >> (6 * place)) as u8 & 0x3F));
}

/// A position argument. A negative one counts from the end, and is 0 if that is before the start.
fn position(call: &Call, index: usize, default: usize, len: usize) -> Result<usize, Thrown> {
    let position = call.optional_integer(index, default as i64)?;
    Ok(if position < 0 { (len as i64 + position + 1).max(0) } else { position } as usize)
}

fn char(call: &Call) -> Outcome {
    let mut output = Buffer::new();
    for index in 0..call.args.len() {
        match call.integer(index)? {
            code @ 0..=0x7FFF_FFFF => encode(code as u32, &mut output),
            _ => return Err(call.argument_error(index, "value out of range")),
        }
    }
    Ok(output.finish(call.cx)?.into())
}

fn len(call: &Call) -> Outcome {
    let bytes = call.string(0)?.bytes();
    let first = position(call, 1, 1, bytes.len())?;
    let last = position(call, 2, bytes.len(), bytes.len())?;
    if !(1..=bytes.len() + 1).contains(&first) {
        return Err(call.argument_error(1, "initial position out of bounds"));
    }
    if last > bytes.len() {
        return Err(call.argument_error(2, "final position out of bounds"));
    }
    let (mut at, mut count, is_strict) = (first - 1, 0, !call.arg(3).is_truthy());
    // Rust's own checks are vectorised, and accept nothing that Lua does not.
    let part = bytes.get(at..last).unwrap_or_default();
    if part.is_ascii() {
        return Ok((part.len() as i64).into());
    }
    if let Ok(text) = str::from_utf8(part) {
        return Ok((text.chars().count() as i64).into());
    }
    while at < last {
        let Some((_, len)) = decode(&bytes[at..], is_strict) else {
            return Ok(Returned::many(&[Value::NIL, Value::int(at as i64 + 1)]));
        };
        (at, count) = (at + len, count + 1);
    }
    Ok(Value::int(count).into())
}

fn codepoint(call: &Call) -> Outcome {
    let bytes = call.string(0)?.bytes();
    let first = position(call, 1, 1, bytes.len())?;
    let last = position(call, 2, first, bytes.len())?;
    if first == 0 || last > bytes.len() {
        return Err(call.argument_error(if first == 0 { 1 } else { 2 }, "out of bounds"));
    }
    let (mut at, mut count, is_strict) = (first - 1, 0, !call.arg(3).is_truthy());
    check_slice_length(call, last.saturating_sub(at))?;
    let mut codes = ValueList::from_fn(last.saturating_sub(at), |_| Value::NIL);
    while at < last {
        let (code, len) = decode(&bytes[at..], is_strict).ok_or_else(|| invalid_code(call))?;
        codes[count] = Value::int(code.into());
        (at, count) = (at + len, count + 1);
    }
    Ok(Returned::many(&codes[..count]))
}

fn invalid_code(call: &Call) -> Thrown {
    call.error("invalid UTF-8 code")
}

fn offset(call: &Call) -> Outcome {
    let (bytes, count) = (call.string(0)?.bytes(), call.integer(1)?);
    let from = position(call, 2, if count < 0 { bytes.len() + 1 } else { 1 }, bytes.len())?;
    let Some(from) = from.checked_sub(1).filter(|&from| from <= bytes.len()) else {
        return Err(call.argument_error(2, "position out of bounds"));
    };
    let is_inside = |at: usize| bytes.get(at).is_some_and(is_continuation);
    if count != 0 && is_inside(from) {
        return Err(call.error("initial position is a continuation byte"));
    }
    let is_start = |&at: &usize| at == 0 || !is_inside(at);
    let distance = count.unsigned_abs() as usize;
    let found = match count {
        1.. => (from..bytes.len() + 1).filter(is_start).nth(distance - 1),
        _ => (0..from + 1).filter(is_start).nth_back(distance),
    };
    Ok(found.map(|at| at as i64 + 1).into())
}

fn codes(call: &Call) -> Outcome {
    let step = if call.arg(1).is_truthy() {
        native!("codes", |call| next_code(call, false))
    } else {
        native!("codes", |call| next_code(call, true))
    };
    Ok(Returned::many(&[step.into(), call.string(0)?.into(), Value::int(0)]))
}

fn next_code(call: &Call, is_strict: bool) -> Outcome {
    let bytes = call.string(0)?.bytes();
    let previous = numeral::coerce_to_number(call.arg(1)).and_then(Value::as_whole).unwrap_or(0);
    let start = (previous as usize..bytes.len()).find(|&at| !is_continuation(&bytes[at]));
    let Some(at) = start else { return Ok(Returned::NOTHING) };
    let (code, _) = decode(&bytes[at..], is_strict).ok_or_else(|| invalid_code(call))?;
    Ok(Returned::many(&[Value::int(at as i64 + 1), Value::int(code.into())]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_of_every_length_survive_a_round_trip() {
        for (tail, code) in SMALLEST.into_iter().enumerate() {
            let mut output = Buffer::new();
            encode(code, &mut output);
            assert_eq!(decode(output.bytes(), false), Some((code, tail + 1)));
        }
        assert_eq!(decode("€".as_bytes(), true), Some((0x20AC, 3)));
    }

    #[test]
    fn malformed_sequences_are_refused() {
        for bytes in [&b"\x80"[..], b"\xC0\x80", b"\xE2\x82", b"\xE2\x28\xAC", b"\xFE\x80"] {
            assert_eq!(decode(bytes, false), None);
        }
        assert_eq!(decode(b"\xED\xA0\x80", true), None);
    }
}
