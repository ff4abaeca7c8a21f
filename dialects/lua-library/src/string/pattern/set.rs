//! Sets of bytes, and scanning for their members.

use koinec_runtime::numeral::is_space;
use koinec_runtime::search::find_byte;
use std::ops::{BitAnd, BitOr, Not};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

/// The set of the bytes that pass a test, worked out at compile time.
macro_rules! bytes_where {
    (|$byte:ident| $test:expr) => {
        const {
            let (mut set, mut code) = (ByteSet::EMPTY, 0);
            while code < 256 {
                let $byte = code as u8;
                if $test {
                    set = set.with($byte);
                }
                code += 1;
            }
            set
        }
    };
}

impl ByteSet {
    pub const EMPTY: ByteSet = ByteSet([0; 4]);
    pub const ALL: ByteSet = ByteSet([u64::MAX; 4]);

    pub const fn of(byte: u8) -> ByteSet {
        ByteSet::EMPTY.with(byte)
    }

    pub const fn with(mut self, byte: u8) -> ByteSet {
        self.0[byte as usize / 64] |= 1 << (byte % 64);
        self
    }

    /// What `%` and this byte stand for.
    pub fn escaped(letter: u8) -> ByteSet {
        let class = match letter.to_ascii_lowercase() {
            b'a' => bytes_where!(|byte| byte.is_ascii_alphabetic()),
            b'c' => bytes_where!(|byte| byte.is_ascii_control()),
            b'd' => bytes_where!(|byte| byte.is_ascii_digit()),
            b'g' => bytes_where!(|byte| byte.is_ascii_graphic()),
            b'l' => bytes_where!(|byte| byte.is_ascii_lowercase()),
            b'p' => bytes_where!(|byte| byte.is_ascii_punctuation()),
            b's' => bytes_where!(|byte| is_space(byte)),
            b'u' => bytes_where!(|byte| byte.is_ascii_uppercase()),
            b'w' => bytes_where!(|byte| byte.is_ascii_alphanumeric()),
            b'x' => bytes_where!(|byte| byte.is_ascii_hexdigit()),
            b'z' => ByteSet::of(0),
            _ => return ByteSet::of(letter),
        };
        if letter.is_ascii_uppercase() { !class } else { class }
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    fn only_member(self) -> Option<u8> {
        let word = self.0.iter().position(|&word| word != 0)?;
        let first = (word as u32 * 64 + self.0[word].trailing_zeros()) as u8;
        (self == ByteSet::of(first)).then_some(first)
    }
}

/// Whether searching for it as a pattern is a search for its bytes.
#[inline]
pub fn is_plain(pattern: &[u8]) -> bool {
    static SPECIAL: ByteSet = bytes_where!(|byte| matches!(
        byte,
        b'^' | b'$' | b'*' | b'+' | b'?' | b'.' | b'(' | b'[' | b'%' | b'-'
    ));
    !pattern.iter().any(|&byte| SPECIAL.contains(byte))
}

impl Not for ByteSet {
    type Output = ByteSet;

    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;

    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;

    fn bitand(self, other: ByteSet) -> ByteSet {
        !(!self | !other)
    }
}

/// The quickest way to the next byte that is in some set.
pub enum Scanner {
    Never,
    Byte(u8),
    Set(ByteSet),
}

impl Scanner {
    pub fn stopping_at(set: ByteSet) -> Scanner {
        match set.only_member() {
            Some(byte) => Scanner::Byte(byte),
            None if set == ByteSet::EMPTY => Scanner::Never,
            None => Scanner::Set(set),
        }
    }

    /// The offset of the first such byte from `start` on, or else the length.
    #[inline(always)]
    pub fn scan(&self, subject: &[u8], start: usize) -> usize {
        let rest = &subject[start..];
        let found = match self {
            Scanner::Set(set) => rest.iter().position(|&byte| set.contains(byte)),
            Scanner::Byte(byte) => find_byte(rest, *byte),
            Scanner::Never => None,
        };
        start + found.unwrap_or(rest.len())
    }
}
