//! Numbers to and from text.

use crate::{Kind, Str, Value};
use std::io::Write;

/// The text of one number, without a heap allocation.
pub struct Numeral {
    buffer: [u8; 32],
    start: usize,
    end: usize,
}

impl Numeral {
    #[inline]
    pub fn int(number: i64) -> Numeral {
        let mut text = Numeral { buffer: [b'-'; 32], start: 32, end: 32 };
        let mut rest = number.unsigned_abs();
        loop {
            text.start -= 1;
            text.buffer[text.start] = b'0' + (rest % 10) as u8;
            rest /= 10;
            if rest == 0 {
                break;
            }
        }
        text.start -= usize::from(number < 0);
        text
    }

    /// Fourteen significant digits, with `.0` if that would look like an integer.
    pub fn float(number: f64) -> Numeral {
        let mut buffer = [0; 32];
        let mut free = &mut buffer[..];
        // The buffer holds the longest result.
        let _ = write_float(&mut free, number);
        let end = 32 - free.len();
        Numeral { buffer, start: 0, end }
    }

    #[inline]
    pub fn of(value: Value) -> Option<Numeral> {
        match value.kind() {
            Kind::Int(number) => Some(Numeral::int(number)),
            Kind::Float(number) => Some(Numeral::float(number)),
            _ => None,
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }
}

fn write_float(out: &mut impl Write, number: f64) -> std::io::Result<()> {
    let sign = if number.is_sign_negative() { "-" } else { "" };
    if !number.is_finite() {
        return write!(out, "{sign}{}", if number.is_nan() { "nan" } else { "inf" });
    }
    let scientific = format!("{:.13e}", number.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent: i32 = exponent.parse().unwrap_or_default();
    if !(-4..14).contains(&exponent) {
        let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
        return write!(out, "{sign}{mantissa}e{exponent:+03}");
    }
    let fixed = format!("{:.*}", (13 - exponent) as usize, number.abs());
    match fixed.split_once('.').map(|(whole, fraction)| (whole, fraction.trim_end_matches('0'))) {
        Some((whole, "")) => write!(out, "{sign}{whole}.0"),
        Some((whole, fraction)) => write!(out, "{sign}{whole}.{fraction}"),
        None => write!(out, "{sign}{fixed}.0"),
    }
}

/// A string as it is, or the text of a number.
#[inline]
pub fn coerce_to_string(value: Value) -> Option<Str> {
    value.as_string().or_else(|| Numeral::of(value).map(|text| Str::new(text.bytes())))
}

/// A number as it is, or the number that a string spells.
#[inline]
pub fn coerce_to_number(value: Value) -> Option<Value> {
    if value.is_number() { Some(value) } else { parse(value.as_string()?.bytes()) }
}

/// Reads a decimal numeral with optional white space around it.
pub fn parse(text: &[u8]) -> Option<Value> {
    let text = str::from_utf8(text.trim_ascii()).ok()?;
    text.parse().map(Value::int).or_else(|_| text.parse().map(Value::float)).ok()
}
