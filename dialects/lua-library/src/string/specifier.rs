//! One conversion of `string.format`: reading its flags, and printing as C's `printf` does.

use crate::buffer::Buffer;
use koinec_runtime::numeral::{Numeral, print_float};

#[derive(Default)]
pub struct Specifier {
    conversion: u8,
    is_left_aligned: bool,
    pads_with_zeros: bool,
    is_alternate: bool,
    /// What stands before a number that is not negative.
    plus: &'static [u8],
    width: usize,
    precision: Option<usize>,
}

impl Specifier {
    /// `modifiers` is what lies between the `%` and the conversion, which must allow them all.
    #[inline]
    pub fn parse(mut modifiers: &[u8], conversion: u8) -> Option<Specifier> {
        let is_integer = matches!(conversion, b'd' | b'i' | b'u' | b'o' | b'x' | b'X');
        let is_float = matches!(conversion.to_ascii_lowercase(), b'a' | b'e' | b'f' | b'g');
        let is_signed = is_float || matches!(conversion, b'd' | b'i');
        let has_alternate = is_float || matches!(conversion, b'o' | b'x' | b'X');
        let mut specifier = Specifier { conversion, ..Specifier::default() };
        while let [flag @ (b'-' | b'+' | b' ' | b'#' | b'0'), rest @ ..] = modifiers {
            match flag {
                b'-' => specifier.is_left_aligned = true,
                b'+' if is_signed => specifier.plus = b"+",
                b' ' if is_signed => specifier.plus = specifier.plus.max(b" "),
                b'#' if has_alternate => specifier.is_alternate = true,
                b'0' if is_integer || is_float => specifier.pads_with_zeros = true,
                _ => return None,
            }
            modifiers = rest;
        }
        specifier.width = take_count(&mut modifiers);
        if let [b'.', rest @ ..] = modifiers
            && !matches!(conversion, b'c' | b'p')
        {
            modifiers = rest;
            specifier.precision = Some(take_count(&mut modifiers));
            specifier.pads_with_zeros &= is_float;
        }
        modifiers.is_empty().then_some(specifier)
    }

    pub fn write_text(&self, output: &mut Buffer, text: &[u8]) {
        let len = self.precision.map_or(text.len(), |limit| limit.min(text.len()));
        self.write(output, b"", 0, &text[..len], false);
    }

    pub fn write_integer(&self, output: &mut Buffer, number: i64) {
        let numeral = match self.conversion {
            b'd' | b'i' => Numeral::int(number),
            b'u' => Numeral::unsigned(number as u64, 10, 1),
            b'o' => Numeral::unsigned(number as u64, 8, 1),
            _ => Numeral::unsigned(number as u64, 16, 1),
        };
        let (sign, mut digits) = self.split_sign(numeral.bytes());
        if number == 0 && self.precision == Some(0) {
            digits = b"";
        }
        let zeros = self.precision.unwrap_or(0).saturating_sub(digits.len());
        let prefix: &[u8] = match self.conversion {
            _ if !self.is_alternate => sign,
            b'o' if zeros == 0 && digits != b"0" => b"0",
            b'x' if number != 0 => b"0x",
            b'X' if number != 0 => b"0X",
            _ => b"",
        };
        let mut capitals = [0; 16];
        if self.conversion == b'X' {
            capitals.iter_mut().zip(digits).for_each(|(to, from)| *to = from.to_ascii_uppercase());
            digits = &capitals[..digits.len()];
        }
        self.write(output, prefix, zeros, digits, self.pads_with_zeros);
    }

    pub fn write_float(&self, output: &mut Buffer, number: f64) {
        let precision = self.precision.unwrap_or(6);
        let numeral = match self.conversion {
            b'f' if !self.is_alternate => Numeral::fixed(number, precision),
            b'g' if !self.is_alternate => Numeral::general(number, precision),
            _ => None,
        };
        let Some(numeral) = numeral else { return self.write_unusual_float(output, number) };
        let (sign, digits) = self.split_sign(numeral.bytes());
        self.write(output, sign, 0, digits, self.pads_with_zeros);
    }

    #[inline(never)]
    fn write_unusual_float(&self, output: &mut Buffer, number: f64) {
        // Room for the largest float with 99 decimals.
        let mut room = [0; 420];
        let text =
            print_float(&mut room, self.conversion, self.is_alternate, self.precision, number);
        let (sign, text) = self.split_sign(text);
        let is_hexadecimal = self.conversion.eq_ignore_ascii_case(&b'a') && number.is_finite();
        let (base, digits) = text.split_at(if is_hexadecimal { 2 } else { 0 });
        let pads_with_zeros = self.pads_with_zeros && number.is_finite();
        self.write(output, &[sign, base].concat(), 0, digits, pads_with_zeros);
    }

    fn split_sign<'a>(&self, numeral: &'a [u8]) -> (&'static [u8], &'a [u8]) {
        numeral.strip_prefix(b"-").map_or((self.plus, numeral), |digits| (b"-", digits))
    }

    /// Writes the prefix, some zeros and the body, filled out to the width.
    fn write(&self, output: &mut Buffer, prefix: &[u8], zeros: usize, body: &[u8], by_zeros: bool) {
        let spare = self.width.saturating_sub(prefix.len() + zeros + body.len());
        let (before, zeros, after) = match (self.is_left_aligned, by_zeros) {
            (true, _) => (0, zeros, spare),
            (false, true) => (0, zeros + spare, 0),
            (false, false) => (spare, zeros, 0),
        };
        output.repeat(b' ', before);
        prefix.iter().for_each(|&byte| output.push(byte));
        output.repeat(b'0', zeros);
        output.append(body);
        output.repeat(b' ', after);
    }
}

/// Takes up to two digits.
fn take_count(text: &mut &[u8]) -> usize {
    let (count, rest) = match *text {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9', rest @ ..] => {
            ((tens - b'0') * 10 + (units - b'0'), rest)
        }
        [units @ b'0'..=b'9', rest @ ..] => (units - b'0', rest),
        rest => (0, rest),
    };
    *text = rest;
    count.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Option<Specifier> {
        let (conversion, modifiers) = text.as_bytes().split_last().unwrap();
        Specifier::parse(modifiers, *conversion)
    }

    fn check<T: Copy>(write: fn(&Specifier, &mut Buffer, T), cases: &[(&str, T, &str)]) {
        for &(text, value, expected) in cases {
            let mut output = Buffer::new();
            write(&parse(text).unwrap(), &mut output, value);
            assert_eq!(output.bytes(), expected.as_bytes(), "%{text}");
        }
    }

    #[test]
    fn integers_print_as_in_c() {
        let cases = [
            ("05d", -42, "-0042"),
            ("+ d", 1, "+1"),
            ("-06.3i", 7, "007   "),
            (".0d", 0, ""),
            ("#06X", 255, "0X00FF"),
            ("#x", 0, "0"),
            ("#o", 8, "010"),
            ("u", -1, "18446744073709551615"),
        ];
        check(Specifier::write_integer, &cases);
    }

    #[test]
    fn floats_print_as_in_c() {
        let cases = [
            ("f", 1.5, "1.500000"),
            ("08.2f", -0.125, "-0000.12"),
            ("#.0f", 2.5, "2."),
            ("g", 1e6, "1e+06"),
            (".17g", 0.1, "0.10000000000000001"),
            ("+.2E", 1234.5, "+1.23E+03"),
            ("010a", 1.5, "0x001.8p+0"),
            ("05f", f64::INFINITY, "  inf"),
        ];
        check(Specifier::write_float, &cases);
    }

    #[test]
    fn modifiers_must_suit_the_conversion() {
        for text in ["100d", ".100f", "#d", "+x", "05s", ".1c", "1-d", "1.2.3f"] {
            assert!(parse(text).is_none(), "%{text}");
        }
    }
}
