//! The formats of `string.pack`: which fields they have, and where.

use super::MAX_SIZE;

const MAX_INTEGER_SIZE: usize = 16;
const NATIVE_ALIGNMENT: usize = 8;
const IS_NATIVELY_LITTLE: bool = cfg!(target_endian = "little");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Signed,
    Unsigned,
    Float,
    FixedString,
    /// A string after its length. The field's size is that of the length.
    CountedString,
    TerminatedString,
    /// No value: padding, or a setting.
    Nothing,
}

pub struct Field {
    pub encoding: Encoding,
    /// The bytes before it that align it.
    pub padding: usize,
    pub size: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    UnknownOption(u8),
    IntegerSize(usize),
    MissingSize,
    NothingToAlignTo,
    UnevenAlignment,
}

pub struct Layout<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    max_alignment: usize,
}

impl Layout<'_> {
    pub fn new(format: &[u8]) -> Layout<'_> {
        Layout { rest: format, is_little_endian: IS_NATIVELY_LITTLE, max_alignment: 1 }
    }

    /// The next field, when the previous one ends at `offset`.
    pub fn next_field(&mut self, offset: usize) -> Result<Option<Field>, Fault> {
        let Some(letter) = self.take_letter() else { return Ok(None) };
        let (encoding, size) = self.option(letter)?;
        let alignment = match letter {
            b'c' => 1,
            b'X' => self.alignment_of_next()?,
            _ => size,
        };
        let alignment = alignment.clamp(1, self.max_alignment);
        if !alignment.is_power_of_two() {
            return Err(Fault::UnevenAlignment);
        }
        Ok(Some(Field { encoding, padding: offset.wrapping_neg() & (alignment - 1), size }))
    }

    /// A zero byte ends the format.
    fn take_letter(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied().filter(|&letter| letter != 0)
    }

    fn alignment_of_next(&mut self) -> Result<usize, Fault> {
        let letter = self.take_letter().ok_or(Fault::NothingToAlignTo)?;
        match self.option(letter)? {
            (Encoding::FixedString, _) | (_, 0) => Err(Fault::NothingToAlignTo),
            (_, size) => Ok(size),
        }
    }

    #[inline]
    fn option(&mut self, letter: u8) -> Result<(Encoding, usize), Fault> {
        let integer =
            if letter.is_ascii_lowercase() { Encoding::Signed } else { Encoding::Unsigned };
        Ok(match letter {
            b'b' | b'B' => (integer, 1),
            b'h' | b'H' => (integer, 2),
            b'i' | b'I' => (integer, self.integer_size(4)?),
            b'l' | b'L' | b'j' | b'J' | b'T' => (integer, 8),
            b'f' => (Encoding::Float, 4),
            b'd' | b'n' => (Encoding::Float, 8),
            b'c' => (Encoding::FixedString, self.count().ok_or(Fault::MissingSize)?),
            b's' => (Encoding::CountedString, self.integer_size(8)?),
            b'z' => (Encoding::TerminatedString, 0),
            b'x' => (Encoding::Nothing, 1),
            _ => {
                self.apply_setting(letter)?;
                (Encoding::Nothing, 0)
            }
        })
    }

    fn apply_setting(&mut self, letter: u8) -> Result<(), Fault> {
        match letter {
            b' ' | b'X' => {}
            b'<' | b'>' => self.is_little_endian = letter == b'<',
            b'=' => self.is_little_endian = IS_NATIVELY_LITTLE,
            b'!' => self.max_alignment = self.integer_size(NATIVE_ALIGNMENT)?,
            _ => return Err(Fault::UnknownOption(letter)),
        }
        Ok(())
    }

    /// Leaves the digits that could make it too large.
    fn count(&mut self) -> Option<usize> {
        let mut count = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest
            && count <= Some((MAX_SIZE - 9) / 10)
        {
            count = Some(count.unwrap_or(0) * 10 + usize::from(digit - b'0'));
            self.rest = rest;
        }
        count
    }

    fn integer_size(&mut self, default: usize) -> Result<usize, Fault> {
        match self.count().unwrap_or(default) {
            size @ 1..=MAX_INTEGER_SIZE => Ok(size),
            size => Err(Fault::IntegerSize(size)),
        }
    }

    /// The lowest `size` bytes of `bits` come first, in the current byte order.
    #[inline]
    pub fn encode(&self, bits: u128, size: usize) -> [u8; MAX_INTEGER_SIZE] {
        if self.is_little_endian {
            bits.to_le_bytes()
        } else {
            (bits << (128 - 8 * size)).to_be_bytes()
        }
    }

    #[inline]
    pub fn decode(&self, bytes: &[u8]) -> u128 {
        let shift_in = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        if self.is_little_endian {
            bytes.iter().rfold(0, shift_in)
        } else {
            bytes.iter().fold(0, shift_in)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size(format: &str) -> Result<usize, Fault> {
        let (mut layout, mut size) = (Layout::new(format.as_bytes()), 0);
        while let Some(field) = layout.next_field(size)? {
            size += field.padding + field.size;
        }
        Ok(size)
    }

    #[test]
    fn fields_are_sized_and_aligned_as_in_lua() {
        assert_eq!(size("<bhi3 jfdx"), Ok(27));
        assert_eq!(size("!bd"), Ok(16));
        assert_eq!(size("!2bi8c3h"), Ok(16));
        assert_eq!(size("!8bXi4"), Ok(4));
        assert_eq!(size("!4bi3"), Err(Fault::UnevenAlignment));
        assert_eq!(size("i17"), Err(Fault::IntegerSize(17)));
        assert_eq!(size("Xz"), Err(Fault::NothingToAlignTo));
        assert_eq!(size("c"), Err(Fault::MissingSize));
        assert_eq!(size("y"), Err(Fault::UnknownOption(b'y')));
    }

    #[test]
    fn integers_follow_the_byte_order() {
        for (format, bytes) in [(b"<", [3, 2, 1]), (b">", [1, 2, 3])] {
            let mut layout = Layout::new(format);
            layout.next_field(0).unwrap();
            assert_eq!(layout.encode(0x01_02_03, 3)[..3], bytes);
            assert_eq!(layout.decode(&bytes), 0x01_02_03);
        }
    }
}
