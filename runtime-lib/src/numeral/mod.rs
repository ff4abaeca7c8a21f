//! Numbers to and from text.
//!
//! Floats of ordinary size are rounded to decimal exactly, in 128-bit integers. The C library
//! prints the rest.

mod parse;
mod printf;

pub use parse::{is_space, parse};
pub use printf::print_float;

use crate::{Kind, Str, Value, number};

const CAPACITY: usize = 32;

/// The significant digits in the text of a float.
const FLOAT_DIGITS: usize = 14;

/// Every one that fits in 64 bits.
static POWERS_OF_FIVE: [u64; 28] = {
    let (mut powers, mut exponent) = ([1; 28], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 5;
        exponent += 1;
    }
    powers
};

static DIGIT_PAIRS: [[u8; 2]; 100] = {
    let (mut pairs, mut number) = ([[0; 2]; 100], 0);
    while number < 100 {
        pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
        number += 1;
    }
    pairs
};

/// The text of one number, without a heap allocation. It is written from the right.
pub struct Numeral {
    buffer: [u8; CAPACITY],
    start: usize,
}

impl Numeral {
    const EMPTY: Numeral = Numeral { buffer: [0; CAPACITY], start: CAPACITY };

    #[inline]
    pub fn int(number: i64) -> Numeral {
        let mut text = Numeral::EMPTY;
        text.prepend_decimal(number.unsigned_abs());
        text.prepend_sign(number < 0);
        text
    }

    /// In a base up to 16, in lower case, padded with zeros to `min_digits` (at most 32).
    #[inline]
    pub fn unsigned(mut number: u64, base: u64, min_digits: usize) -> Numeral {
        let mut text = Numeral::EMPTY;
        while number != 0 || text.bytes().len() < min_digits {
            text.prepend(&[b"0123456789abcdef"[(number % base) as usize]]);
            number /= base;
        }
        text
    }

    /// C's `%.14g`, with `.0` if that would look like an integer.
    pub fn float(number: f64) -> Numeral {
        Numeral::significant(number, FLOAT_DIGITS, b".0").unwrap_or_else(|| {
            let (mut text, mut buffer) = (Numeral::EMPTY, [0; CAPACITY]);
            text.prepend(print_float(&mut buffer, b'g', false, Some(FLOAT_DIGITS), number));
            text
        })
    }

    /// C's `%.Ng`, unless the number or the precision is extreme.
    pub fn general(number: f64, precision: usize) -> Option<Numeral> {
        Numeral::significant(number, precision.max(1), b"")
    }

    /// C's `%.Nf`, unless the number or the precision is extreme.
    pub fn fixed(number: f64, decimals: usize) -> Option<Numeral> {
        let mut text = Numeral::EMPTY;
        text.prepend_fixed(round_scaled(number, decimals)?, decimals);
        text.prepend_sign(number.is_sign_negative());
        Some(text)
    }

    fn significant(number: f64, precision: usize, whole_suffix: &[u8]) -> Option<Numeral> {
        let limit = 10u64.checked_pow(precision as u32)?;
        let (mut digits, mut decimals) = match number::exact_int(number.abs()) {
            Some(whole) if (whole as u64) < limit => (whole as u64, 0),
            _ => round_to_digits(number, precision, limit)?,
        };
        let leading_zeros = decimals.saturating_sub(precision);
        for (zeros, power) in [(8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
            while decimals >= zeros && digits.is_multiple_of(power) {
                (digits, decimals) = (digits / power, decimals - zeros);
            }
        }
        let mut text = Numeral::EMPTY;
        if leading_zeros >= 4 {
            text.prepend(&DIGIT_PAIRS[leading_zeros + 1]);
            text.prepend(b"e-");
            decimals -= leading_zeros + 1;
        } else if decimals == 0 {
            text.prepend(whole_suffix);
        }
        text.prepend_fixed(digits, decimals);
        text.prepend_sign(number.is_sign_negative());
        Some(text)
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
        &self.buffer[self.start..]
    }

    #[inline(always)]
    fn prepend(&mut self, bytes: &[u8]) {
        let start = self.start - bytes.len();
        self.buffer[start..self.start].copy_from_slice(bytes);
        self.start = start;
    }

    #[inline(always)]
    fn prepend_sign(&mut self, is_negative: bool) {
        if is_negative {
            self.prepend(b"-");
        }
    }

    #[inline]
    fn prepend_decimal(&mut self, mut number: u64) {
        while number >= 100 {
            self.prepend(&DIGIT_PAIRS[(number % 100) as usize]);
            number /= 100;
        }
        self.prepend(&DIGIT_PAIRS[number as usize]);
        self.start += usize::from(number < 10);
    }

    /// Writes `digits`, with a point before the last `decimals` of them.
    fn prepend_fixed(&mut self, mut digits: u64, decimals: usize) {
        for _ in 0..decimals / 2 {
            self.prepend(&DIGIT_PAIRS[(digits % 100) as usize]);
            digits /= 100;
        }
        if decimals % 2 == 1 {
            self.prepend(&[b'0' + (digits % 10) as u8]);
            digits /= 10;
        }
        if decimals > 0 {
            self.prepend(b".");
        }
        self.prepend_decimal(digits);
    }
}

/// The first `precision` digits, which are below `limit`, and how many decimal places they reach.
fn round_to_digits(number: f64, precision: usize, limit: u64) -> Option<(u64, usize)> {
    const LOG10_OF_2_SHIFTED: i64 = 78_913;
    let binary_exponent = (number.abs().to_bits() >> 52) as i64 - 1023;
    // This is the decimal exponent, or one less.
    let exponent = (binary_exponent * LOG10_OF_2_SHIFTED) >> 18;
    let decimals = usize::try_from(precision as i64 - 1 - exponent).ok()?;
    let digits = round_scaled(number, decimals)?;
    if digits < limit {
        return Some((digits, decimals));
    }
    let decimals = decimals.checked_sub(1)?;
    Some((round_scaled(number, decimals)?, decimals))
}

/// The magnitude times 10 to the `decimals`, rounded to nearest with ties to even, if that fits.
fn round_scaled(number: f64, decimals: usize) -> Option<u64> {
    let bits = number.abs().to_bits();
    // Zero and subnormal numbers are misread as tiny normal ones, which also round to zero.
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let product = u128::from(mantissa) * u128::from(*POWERS_OF_FIVE.get(decimals)?);
    match 1075 - (bits >> 52) as i64 - decimals as i64 {
        128.. => Some(0),
        shift @ 1.. => {
            let is_odd = product >> shift & 1;
            u64::try_from((product + (1 << (shift - 1)) - 1 + is_odd) >> shift).ok()
        }
        shift @ -11..=0 => u64::try_from(product << -shift).ok(),
        _ => None,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_in_lua() {
        for number in [0, 7, -7, 10, 99, 100, -1001, i64::MAX, i64::MIN] {
            assert_eq!(Numeral::int(number).bytes(), number.to_string().as_bytes());
        }
        let floats = [
            (0.0, "0.0"),
            (-0.0, "-0.0"),
            (0.1 + 0.2, "0.3"),
            (-1.0 / 3.0, "-0.33333333333333"),
            (0.0001, "0.0001"),
            (0.000015, "1.5e-05"),
            (0.999999999999999, "1.0"),
            (99999999999999.0, "99999999999999.0"),
            (99999999999999.5, "1e+14"),
            (1e100, "1e+100"),
            (5e-324, "4.9406564584125e-324"),
            (f64::NEG_INFINITY, "-inf"),
        ];
        for (number, text) in floats {
            assert_eq!(Numeral::float(number).bytes(), text.as_bytes(), "{text}");
        }
    }

    #[test]
    fn exact_rounding_agrees_with_the_c_library() {
        let (mut seed, mut compared) = (1, 0);
        let mut random = || {
            seed = crate::string::mix(seed);
            seed
        };
        for round in 0..60_000 {
            let number = match round % 3 {
                0 => f64::from_bits(random() >> 12 | (960 + random() % 130) << 52),
                1 => (random() % 2000) as f64 / -f64::from(1 << (random() % 16)),
                _ => (random() % 1001) as f64 / 10f64.powi((random() % 12) as i32),
            };
            let precision = (random() % 30) as usize;
            let ours = [Numeral::general(number, precision), Numeral::fixed(number, precision)];
            for (text, conversion) in ours.iter().zip(*b"gf") {
                let (Some(text), mut buffer) = (text, [0; 128]) else { continue };
                let expected = print_float(&mut buffer, conversion, false, Some(precision), number);
                assert_eq!(text.bytes(), expected, "{number:e} to {precision} places");
                compared += 1;
            }
        }
        assert!(compared > 50_000);
    }
}
