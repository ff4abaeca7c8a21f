//! `string.pack`, `string.packsize` and `string.unpack`.

use super::layout::{Encoding, Fault, Field, Layout};
use super::{MAX_SIZE, error_from_parts, start_offset};
use crate::arguments::Arguments;
use crate::buffer::Buffer;
use koinec_runtime::results::MAX_VALUES;
use koinec_runtime::search::find_byte;
use koinec_runtime::{Call, Outcome, Returned, Thrown, Value, ValueList};

#[inline]
fn next_field(call: &Call, layout: &mut Layout, offset: usize) -> Result<Option<Field>, Thrown> {
    layout.next_field(offset).map_err(|fault| report(call, fault))
}

#[cold]
fn report(call: &Call, fault: Fault) -> Thrown {
    match fault {
        Fault::UnknownOption(letter) => {
            error_from_parts(call, &[b"invalid format option '", &[letter], b"'"])
        }
        Fault::IntegerSize(size) => {
            call.error(format_args!("integral size ({size}) out of limits [1,16]"))
        }
        Fault::MissingSize => call.error("missing size for format option 'c'"),
        Fault::NothingToAlignTo => call.argument_error(0, "invalid next option for option 'X'"),
        Fault::UnevenAlignment => {
            call.argument_error(0, "format asks for alignment not power of 2")
        }
    }
}

pub fn packsize(call: &Call) -> Outcome {
    let (mut layout, mut size) = (Layout::new(call.string(0)?.bytes()), 0);
    while let Some(field) = next_field(call, &mut layout, size)? {
        if matches!(field.encoding, Encoding::CountedString | Encoding::TerminatedString) {
            return Err(call.argument_error(0, "variable-length format"));
        }
        size += field.padding + field.size;
        if size > MAX_SIZE {
            return Err(call.argument_error(0, "format result too large"));
        }
    }
    Ok((size as i64).into())
}

pub fn pack(call: &Call) -> Outcome {
    let mut layout = Layout::new(call.string(0)?.bytes());
    let (mut output, mut index) = (Buffer::new(), 0);
    while let Some(field) = next_field(call, &mut layout, output.bytes().len())? {
        output.repeat(0, field.padding);
        index += usize::from(field.encoding != Encoding::Nothing);
        if index < call.args.len() {
            write_field(call, index, &layout, &field, &mut output)?;
        } else {
            // Lua blames a missing value as a nil.
            let args = &ValueList::joined(call.args, &[Value::NIL]);
            write_field(&Call { args, ..*call }, index, &layout, &field, &mut output)?;
        }
    }
    Ok(output.finish(call.cx)?.into())
}

fn write_field(
    call: &Call,
    index: usize,
    layout: &Layout,
    &Field { encoding, size, .. }: &Field,
    output: &mut Buffer,
) -> Result<(), Thrown> {
    let require = |holds: bool, problem: &str| {
        if holds { Ok(()) } else { Err(call.argument_error(index, problem)) }
    };
    let fits = |number: u64| size >= 8 || number >> (8 * size) == 0;
    let mut write_bits = |bits: u128| output.append(&layout.encode(bits, size)[..size]);
    match encoding {
        Encoding::Signed => {
            let number = call.integer(index)?;
            require(fits(((number ^ number >> 63) as u64) << 1), "integer overflow")?;
            write_bits(number as u128);
        }
        Encoding::Unsigned => {
            let number = call.integer(index)? as u64;
            require(fits(number), "unsigned overflow")?;
            write_bits(number.into());
        }
        Encoding::Float if size == 4 => write_bits((call.number(index)? as f32).to_bits().into()),
        Encoding::Float => write_bits(call.number(index)?.to_bits().into()),
        Encoding::FixedString => {
            let text = call.string(index)?.bytes();
            require(text.len() <= size, "string longer than given size")?;
            output.append(text);
            output.repeat(0, size - text.len());
        }
        Encoding::CountedString => {
            let text = call.string(index)?.bytes();
            require(fits(text.len() as u64), "string length does not fit in given size")?;
            write_bits(text.len() as u128);
            output.append(text);
        }
        Encoding::TerminatedString => {
            let text = call.string(index)?.bytes();
            require(find_byte(text, 0).is_none(), "string contains zeros")?;
            output.append(text);
            output.push(0);
        }
        Encoding::Nothing => output.repeat(0, size),
    }
    Ok(())
}

pub fn unpack(call: &Call) -> Outcome {
    let (format, data) = (call.string(0)?.bytes(), call.string(1)?.bytes());
    let start = start_offset(call.optional_integer(2, 1)?, data.len());
    let rest = data.get(start..);
    let rest = rest.ok_or_else(|| call.argument_error(2, "initial position out of string"))?;
    let mut reader = Reader { call, layout: Layout::new(format), rest };
    // Each value has a letter of its own, and the position follows them.
    let letters = format.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let mut values = ValueList::from_fn(letters.min(MAX_VALUES) + 1, |_| Value::NIL);
    let mut count = 0;
    while let Some(field) = next_field(call, &mut reader.layout, data.len() - reader.rest.len())? {
        if let Some(value) = reader.read(&field)? {
            if count == MAX_VALUES {
                return Err(call.error("stack overflow (too many results)"));
            }
            values[count] = value;
            count += 1;
        }
    }
    values[count] = Value::int((data.len() - reader.rest.len()) as i64 + 1);
    Ok(Returned::many(&values[..=count]))
}

struct Reader<'a> {
    call: &'a Call<'a>,
    layout: Layout<'a>,
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    fn take(&mut self, len: usize) -> Result<&'a [u8], Thrown> {
        let taken = self.rest.split_off(..len);
        taken.ok_or_else(|| self.call.argument_error(1, "data string too short"))
    }

    fn read(&mut self, field: &Field) -> Result<Option<Value>, Thrown> {
        let bytes = &self.take(field.padding + field.size)?[field.padding..];
        Ok(Some(match field.encoding {
            Encoding::Signed => self.integer(bytes, true)?.into(),
            Encoding::Unsigned => self.integer(bytes, false)?.into(),
            Encoding::Float if field.size == 4 => {
                f64::from(f32::from_bits(self.layout.decode(bytes) as u32)).into()
            }
            Encoding::Float => f64::from_bits(self.layout.decode(bytes) as u64).into(),
            Encoding::FixedString => bytes.into(),
            Encoding::CountedString => self.take(self.integer(bytes, false)? as usize)?.into(),
            Encoding::TerminatedString => {
                let problem = "unfinished string for format 'z'";
                let len =
                    find_byte(self.rest, 0).ok_or_else(|| self.call.argument_error(1, problem))?;
                self.take(len + 1)?[..len].into()
            }
            Encoding::Nothing => return Ok(None),
        }))
    }

    fn integer(&self, bytes: &[u8], is_signed: bool) -> Result<i64, Thrown> {
        let (bits, size) = (self.layout.decode(bytes), bytes.len());
        let unused = 128 - 8 * size;
        let number = if is_signed {
            i64::try_from(((bits << unused) as i128) >> unused)
        } else {
            u64::try_from(bits).map(|number| number as i64)
        };
        number.map_err(|_| {
            self.call.error(format_args!("{size}-byte integer does not fit into Lua Integer"))
        })
    }
}
