//! `string.format`.

use super::error_from_parts;
use super::specifier::Specifier;
use crate::arguments::Arguments;
use crate::buffer::Buffer;
use crate::display::to_display;
use koinec_runtime::numeral::{Numeral, print_float};
use koinec_runtime::{Call, Kind, Outcome, Tag, Thrown, Value};
use std::hash::{DefaultHasher, Hasher};

const MAX_MODIFIERS: usize = 20;
/// Lua has only one copy of each string up to this length.
const MAX_SHORT_STRING: usize = 40;

pub fn format(call: &Call) -> Outcome {
    // Made from a number, the template has no conversion, so nothing can collect it.
    let mut rest = call.string(0)?.bytes();
    let (mut output, mut index) = (Buffer::new(), 0);
    while let Some(&byte) = rest.split_off_first() {
        if byte != b'%' {
            output.push(byte);
        } else if let [b'%', after @ ..] = rest {
            output.push(b'%');
            rest = after;
        } else {
            index += 1;
            let is_modifier =
                |byte: &&u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b' ' | b'#' | b'.');
            let (modifiers, after) = rest.split_at(rest.iter().take_while(is_modifier).count());
            rest = after;
            let letter = rest.split_off_first().copied().unwrap_or(0);
            Conversion { call, index, modifiers, letter }.write(&mut output)?;
        }
    }
    Ok(output.finish(call.cx)?.into())
}

struct Conversion<'a> {
    call: &'a Call<'a>,
    /// Of its argument.
    index: usize,
    modifiers: &'a [u8],
    letter: u8,
}

impl Conversion<'_> {
    #[inline]
    fn write(&self, output: &mut Buffer) -> Result<(), Thrown> {
        let Conversion { call, index, modifiers, letter } = *self;
        let value = *call.args.get(index).ok_or_else(|| call.argument_error(index, "no value"))?;
        if modifiers.len() > MAX_MODIFIERS {
            return Err(call.error("invalid format (too long)"));
        }
        match letter {
            b'd' if modifiers.is_empty() => _ = output.append_value(call.integer(index)?.into()),
            b's' if modifiers.is_empty() => output.append(to_display(call.cx, value)?.bytes()),
            b's' => {
                let text = to_display(call.cx, value)?.bytes();
                if text.contains(&0) {
                    return Err(call.argument_error(index, "string contains zeros"));
                }
                self.specifier()?.write_text(output, text);
            }
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => {
                let number = call.integer(index)?;
                self.specifier()?.write_integer(output, number);
            }
            b'a' | b'A' | b'e' | b'E' | b'f' | b'g' | b'G' => {
                let number = call.number(index)?;
                self.specifier()?.write_float(output, number);
            }
            b'c' => self.specifier()?.write_text(output, &[call.integer(index)? as u8]),
            b'p' => self.specifier()?.write_text(output, address(value).as_bytes()),
            b'q' if modifiers.is_empty() => self.write_literal(output, value)?,
            b'q' => return Err(call.error("specifier '%q' cannot have modifiers")),
            _ => return Err(self.invalid("invalid conversion '%", "' to 'format'")),
        }
        Ok(())
    }

    #[inline(never)]
    fn specifier(&self) -> Result<Specifier, Thrown> {
        Specifier::parse(self.modifiers, self.letter)
            .ok_or_else(|| self.invalid("invalid conversion specification: '%", "'"))
    }

    #[cold]
    fn invalid(&self, before: &str, after: &str) -> Thrown {
        let letter: &[u8] = if self.letter == 0 { &[] } else { &[self.letter] };
        error_from_parts(self.call, &[before.as_bytes(), self.modifiers, letter, after.as_bytes()])
    }

    /// Writes source text that reads back as the value.
    #[inline(never)]
    fn write_literal(&self, output: &mut Buffer, value: Value) -> Result<(), Thrown> {
        match value.kind() {
            Kind::String(string) => quote(output, string.bytes()),
            Kind::Int(i64::MIN) => output.append(b"0x8000000000000000"),
            Kind::Int(number) => output.append(Numeral::int(number).bytes()),
            Kind::Float(f64::INFINITY) => output.append(b"1e9999"),
            Kind::Float(f64::NEG_INFINITY) => output.append(b"-1e9999"),
            Kind::Float(number) if number.is_nan() => output.append(b"(0/0)"),
            Kind::Float(number) => {
                output.append(print_float(&mut [0; 32], b'a', false, None, number))
            }
            Kind::Nil | Kind::Bool(_) => output.append(to_display(self.call.cx, value)?.bytes()),
            _ => return Err(self.call.argument_error(self.index, "value has no literal form")),
        }
        Ok(())
    }
}

fn quote(output: &mut Buffer, text: &[u8]) {
    output.push(b'"');
    for (index, &byte) in text.iter().enumerate() {
        if matches!(byte, b'"' | b'\\' | b'\n') {
            output.append(&[b'\\', byte]);
        } else if byte.is_ascii_control() {
            let digits = if text.get(index + 1).is_some_and(u8::is_ascii_digit) { 3 } else { 1 };
            output.push(b'\\');
            output.append(Numeral::unsigned(byte.into(), 10, digits).bytes());
        } else {
            output.push(byte);
        }
    }
    output.push(b'"');
}

/// Equal short strings must seem to be one object, so theirs is made up from their contents.
#[inline(never)]
fn address(value: Value) -> String {
    let address = match value.as_string() {
        Some(string) if string.len() <= MAX_SHORT_STRING => {
            let mut hasher = DefaultHasher::new();
            hasher.write(string.bytes());
            hasher.finish()
        }
        _ if value.is_reference() || value.has_tag(Tag::Pointer) => value.bits(),
        _ => return "(null)".into(),
    };
    format!("{address:#x}")
}
