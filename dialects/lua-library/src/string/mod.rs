//! The `string` library, and its functions on plain bytes.

mod find;
mod format;
mod layout;
mod metatable;
mod pack;
mod pattern;
mod specifier;
mod substitute;

use crate::arguments::{Arguments, natives};
use koinec_runtime::results::MAX_VALUES;
use koinec_runtime::{Call, Outcome, Returned, Str, Table, Thrown, Value};
use koinec_runtime::{copy_bytes, heap, throw};
pub use pattern::Pattern;

/// The longest result that may be asked for by its size.
const MAX_SIZE: usize = i32::MAX as usize;

/// Also gives strings their metatable.
pub fn open() -> Table {
    let library = natives!(Table::new();
        "byte" => byte as Byte,
        "char" => char as Char,
        "dump" => dump,
        "find" => find::find,
        "format" => format::format,
        "gmatch" => find::gmatch,
        "gsub" => substitute::gsub,
        "len" => len,
        "lower" => lower,
        "match" => find::first_match,
        "rep" => rep,
        "reverse" => reverse,
        "sub" => sub as Substring,
        "upper" => upper,
        "pack" => pack::pack,
        "packsize" => pack::packsize,
        "unpack" => pack::unpack,
    );
    metatable::install(library);
    library
}

/// The offset at which a range starts, which may lie past the end.
#[inline]
fn start_offset(position: i64, len: usize) -> usize {
    match position {
        1.. => position as usize - 1,
        0 => 0,
        _ => len.saturating_sub(position.unsigned_abs() as usize),
    }
}

/// The bytes from one position to another. Negative ones count from the end.
#[inline]
fn slice(bytes: &[u8], first: i64, last: i64) -> &[u8] {
    let end = match usize::try_from(last) {
        Ok(last) => last.min(bytes.len()),
        Err(_) => (bytes.len() + 1).saturating_sub(last.unsigned_abs() as usize),
    };
    bytes.get(start_offset(first, bytes.len())..end).unwrap_or_default()
}

/// The string for a part of `whole`, which is not copied if the part is all of it.
#[inline]
fn substring(whole: Str, part: &[u8]) -> Str {
    if part.len() == whole.len() { whole } else { Str::new(part) }
}

/// Fails unless a slice of this length can be returned as one value for each byte.
#[inline]
pub fn check_slice_length(call: &Call, len: usize) -> Result<(), Thrown> {
    if len < MAX_VALUES {
        Ok(())
    } else {
        Err(call.error("stack overflow (string slice too long)"))
    }
}

/// Like [`Arguments::error`], for a message that quotes bytes which may not be text.
#[cold]
fn error_from_parts(call: &Call, parts: &[&[u8]]) -> Thrown {
    let position = call.cx.level(1).map(|caller| caller.position()).unwrap_or_default();
    throw(call.cx, Str::new(&[position.as_bytes(), &parts.concat()].concat()).into())
}

fn len(call: &Call) -> Outcome {
    Ok((call.string(0)?.len() as i64).into())
}

fn sub(call: &Call) -> Outcome {
    let string = call.string(0)?;
    let part = slice(string.bytes(), call.integer(1)?, call.optional_integer(2, -1)?);
    if part.len() < string.len() {
        heap::make_room(call.cx, part.len(), &[])?;
    }
    Ok(substring(string, part).into())
}

fn byte(call: &Call) -> Outcome {
    let (string, first) = (call.string(0)?, call.optional_integer(1, 1)?);
    let part = slice(string.bytes(), first, call.optional_integer(2, first)?);
    if let [byte] = *part {
        return Ok(i64::from(byte).into());
    }
    check_slice_length(call, part.len())?;
    Ok(Returned::from_fn(part.len(), |index| Value::int(part[index].into())))
}

fn char(call: &Call) -> Outcome {
    let byte_at = |index| {
        let code = call.integer(index)?;
        u8::try_from(code).map_err(|_| call.argument_error(index, "value out of range"))
    };
    if call.args.len() == 1 {
        return Ok(Str::from_byte(byte_at(0)?).into());
    }
    let mut filled = Ok(());
    let string = Str::build(call.args.len(), |bytes| {
        let mut places = bytes.iter_mut().enumerate();
        filled = places.try_for_each(|(index, place)| byte_at(index).map(|byte| *place = byte));
    });
    filled.map(|()| string.into())
}

#[inline(always)]
fn map_bytes(call: &Call, convert: impl Fn(&u8) -> u8) -> Outcome {
    let source = call.string(0)?.bytes();
    heap::make_room(call.cx, source.len(), &[])?;
    let fill = |bytes: &mut [u8]| {
        bytes.iter_mut().zip(source).for_each(|(place, byte)| *place = convert(byte));
    };
    Ok(Str::build(source.len(), fill).into())
}

fn lower(call: &Call) -> Outcome {
    map_bytes(call, u8::to_ascii_lowercase)
}

fn upper(call: &Call) -> Outcome {
    map_bytes(call, u8::to_ascii_uppercase)
}

fn reverse(call: &Call) -> Outcome {
    let source = call.string(0)?.bytes();
    heap::make_room(call.cx, source.len(), &[])?;
    let fill = |bytes: &mut [u8]| {
        copy_bytes(bytes, source);
        bytes.reverse();
    };
    Ok(Str::build(source.len(), fill).into())
}

fn rep(call: &Call) -> Outcome {
    let (string, count) = (call.string(0)?, call.integer(1)?);
    let between = call.optional_string(2)?;
    let (piece, separator) = (string.bytes(), between.map_or(&[][..], Str::bytes));
    let period = piece.len() + separator.len();
    let len = period.saturating_mul(count.max(0) as usize);
    if len > MAX_SIZE {
        return Err(call.error("resulting string too large"));
    }
    if len == 0 || count == 1 {
        return Ok(substring(string, &piece[..len.min(piece.len())]).into());
    }
    heap::make_room(call.cx, len, &[string.into(), between.into()])?;
    let fill = |bytes: &mut [u8]| {
        if let ([byte], []) = (piece, separator) {
            return bytes.fill(*byte);
        }
        copy_bytes(&mut bytes[..piece.len()], piece);
        copy_bytes(&mut bytes[piece.len()..period], separator);
        let mut done = period;
        while done < bytes.len() {
            let more = done.min(bytes.len() - done);
            bytes.copy_within(..more, done);
            done += more;
        }
    };
    Ok(Str::build(len - separator.len(), fill).into())
}

fn dump(call: &Call) -> Outcome {
    call.function(0)?;
    Err(call.error("unable to dump given function (koinec has no bytecode)"))
}
