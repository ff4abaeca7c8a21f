//! The values of numerals.

use koinec_ir::Constant;

/// Reads a numeral, which starts with a digit or a point.
pub fn parse(numeral: &[u8]) -> Option<Constant> {
    let numeral = str::from_utf8(numeral).ok()?;
    match numeral.strip_prefix("0x").or_else(|| numeral.strip_prefix("0X")) {
        Some(hex) if hex.contains(['.', 'p', 'P']) => hex_float(hex).map(Constant::Float),
        Some(hex) => hex_integer(hex).map(Constant::Int),
        None => match numeral.parse() {
            Ok(integer) => Some(Constant::Int(integer)),
            Err(_) => numeral.parse().ok().map(Constant::Float),
        },
    }
}

/// Wraps around, where a decimal integer would become a float.
fn hex_integer(digits: &str) -> Option<i64> {
    let append = |value: i64, digit: char| Some(value << 4 | i64::from(digit.to_digit(16)?));
    digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())
}

fn hex_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let mut exponent = saturated_exponent(exponent)? - 4 * fraction.len() as i64;
    let mut mantissa = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Digits this far down matter only for breaking a tie.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(nearest_float(mantissa, exponent))
}

fn saturated_exponent(text: &str) -> Option<i64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let append =
        |value: i64, digit: char| Some((value * 10 + i64::from(digit.to_digit(10)?)).min(1 << 40));
    let size = digits.chars().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// Rounds `mantissa * 2^exponent` once, with ties to even.
fn nearest_float(mantissa: u64, exponent: i64) -> f64 {
    const FRACTION_BITS: i64 = 52;
    const LEAST_UNIT: i64 = -1074;
    let Some(top_bit) = mantissa.checked_ilog2() else { return 0.0 };
    let magnitude = exponent + i64::from(top_bit);
    if magnitude >= i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }
    let unit = (magnitude - FRACTION_BITS).max(LEAST_UNIT);
    let units = match unit - exponent {
        excess @ ..=0 => mantissa << -excess,
        excess @ ..=64 => {
            let (wide, half) = (u128::from(mantissa), 1u128 << (excess - 1));
            ((wide + half - 1 + (wide >> excess & 1)) >> excess) as u64
        }
        _ => 0,
    };
    // The leading bit of `units` carries into the exponent field.
    f64::from_bits((((unit - LEAST_UNIT) as u64) << FRACTION_BITS) + units)
}

#[cfg(test)]
mod tests {
    use super::*;
    use Constant::{Float, Int};

    #[test]
    fn reads_numerals() {
        for (numeral, value) in [
            ("9223372036854775807", Int(i64::MAX)),
            ("9223372036854775808", Float(9_223_372_036_854_775_808.0)),
            ("0x1ffffffffffffffff", Int(-1)),
            ("3.", Float(3.0)),
            (".5E+1", Float(5.0)),
            ("0x.8", Float(0.5)),
            ("0xA.8p1", Float(21.0)),
            ("0x1p-1074", Float(f64::from_bits(1))),
            ("0x1p-1075", Float(0.0)),
            ("0x1.00000000000008p0", Float(1.0)),
            ("0x1.000000000000080000001p0", Float(1.0 + f64::EPSILON)),
            ("0x1.fffffffffffffp1023", Float(f64::MAX)),
            ("0x1.fffffffffffff8p1023", Float(f64::INFINITY)),
            ("0x1p99999999999999999999", Float(f64::INFINITY)),
        ] {
            assert_eq!(parse(numeral.as_bytes()), Some(value), "{numeral}");
        }
    }

    #[test]
    fn rejects_malformed_numerals() {
        for numeral in ["0x", "0x.", "0x1p", "0x1p+", "0x1.2.3", "0xg", "1e", "1..2", "1f"] {
            assert_eq!(parse(numeral.as_bytes()), None, "{numeral}");
        }
    }
}
