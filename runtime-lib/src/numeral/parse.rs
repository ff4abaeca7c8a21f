//! Reading a number from text.

use crate::{Value, number};

/// C's white space, which unlike Rust's has the vertical tab.
#[inline(always)]
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Reads a decimal or hexadecimal numeral, with an optional sign and white space around it.
///
/// A hexadecimal integer wraps around. A decimal one that is too large becomes a float.
pub fn parse(text: &[u8]) -> Option<Value> {
    let start = text.iter().position(|&byte| !is_space(byte))?;
    let end = text.iter().rposition(|&byte| !is_space(byte))?;
    let (is_negative, digits) = split_sign(&text[start..=end]);
    let int = |bits: u64| Value::int(if is_negative { bits.wrapping_neg() } else { bits } as i64);
    let float = |size: f64| Value::float(if is_negative { -size } else { size });
    match digits {
        [b'0', b'x' | b'X', digits @ ..] => {
            hex_integer(digits).map(int).or_else(|| hex_float(digits).map(float))
        }
        [b'0'..=b'9' | b'.', ..] => match decimal_integer(digits) {
            Some(size) if size <= i64::MAX as u64 + u64::from(is_negative) => Some(int(size)),
            _ => str::from_utf8(digits).ok()?.parse().ok().map(float),
        },
        _ => None,
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// Saturates.
fn decimal_integer(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0u64, |size, &digit| {
        Some(size.saturating_mul(10).saturating_add(char::from(digit).to_digit(10)?.into()))
    })
}

fn hex_digit(digit: u8) -> Option<u64> {
    char::from(digit).to_digit(16).map(u64::from)
}

fn hex_integer(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0, |bits, &digit| Some(bits << 4 | hex_digit(digit)?))
}

fn hex_float(text: &[u8]) -> Option<f64> {
    let mut parts = text.splitn(2, |byte| byte.eq_ignore_ascii_case(&b'p'));
    let mut runs = parts.next()?.splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (runs.next()?, runs.next().unwrap_or_default());
    whole.first().or(fraction.first())?;
    let (is_negative, digits) = split_sign(parts.next().unwrap_or(b"0"));
    let written = decimal_integer(digits)?.min(1 << 40) as i64;
    let mut exponent = if is_negative { -written } else { written } - 4 * fraction.len() as i64;
    let mut mantissa = 0;
    for &digit in whole.iter().chain(fraction) {
        let digit = hex_digit(digit)?;
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Digits that do not fit can still break a tie.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(number::compose_float(mantissa, exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerals_read_as_in_lua() {
        let cases = [
            (" \x0b-12\n", Value::int(-12)),
            ("+0xfF", Value::int(255)),
            ("0x1ffffffffffffffff", Value::int(-1)),
            ("-9223372036854775808", Value::int(i64::MIN)),
            ("9223372036854775808", Value::float(9223372036854775808.0)),
            ("-0.", Value::float(-0.0)),
            (".5E+1", Value::float(5.0)),
            ("1e999", Value::float(f64::INFINITY)),
            ("0x.8", Value::float(0.5)),
            ("-0xA.8P-1", Value::float(-5.25)),
            ("0x1.00000000000008p0", Value::float(1.0)),
            ("0x1.0000000000000800001p0", Value::float(1.0 + f64::EPSILON)),
            ("0x1.8p-1074", Value::float(1e-323)),
            ("0x1p-1075", Value::float(0.0)),
            ("0x1p99999999999999999999", Value::float(f64::INFINITY)),
        ];
        for (text, number) in cases {
            assert!(parse(text.as_bytes()).unwrap().is_identical(number), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        let cases = "| |-|.|inf|nan|-+1|- 1|1 2|1e|e1|1\0|0x|0x.|0xp1|0x1p|0x1.2.3|0x-1|1f|1_0";
        for text in cases.split('|') {
            assert!(parse(text.as_bytes()).is_none(), "{text}");
        }
    }
}
