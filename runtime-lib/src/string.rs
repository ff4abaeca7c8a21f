//! A string is its length, a lazily computed hash, and its bytes padded with zeros to whole words.
//!
//! Strings are not interned: making one is a bump allocation and a copy, and the collector has no
//! table of them to sweep. The padding lets equality and hashing work a word at a time. Literals
//! have the same layout in static memory, flagged so that the collector leaves them alone.
#![allow(unsafe_code)]

use crate::{Value, heap};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

#[repr(C, align(8))]
pub struct StringHead {
    len: u32,
    /// The lowest bit is `IMMORTAL`; the rest is zero until it is computed. It is atomic because
    /// threads share literals.
    hash: AtomicU32,
}

const IMMORTAL: u32 = 1;
const HASHED: u32 = 2;

#[derive(Clone, Copy)]
pub struct Str(pub(crate) NonNull<StringHead>);

#[repr(C)]
pub struct Literal<const LEN: usize> {
    head: StringHead,
    bytes: [u8; LEN],
    padding: [u8; 7],
}

/// A [`Str`] in static memory.
#[macro_export]
macro_rules! literal {
    ($text:expr) => {{
        static LITERAL: $crate::Literal<{ $text.len() }> = $crate::Literal::from_text($text);
        LITERAL.string()
    }};
}

impl<const LEN: usize> Literal<LEN> {
    pub const fn new(bytes: &[u8; LEN]) -> Self {
        let head = StringHead { len: LEN as u32, hash: AtomicU32::new(IMMORTAL) };
        Literal { head, bytes: *bytes, padding: [0; 7] }
    }

    pub const fn from_text(text: &str) -> Self {
        Self::new(text.as_bytes().first_chunk().expect("the text has the literal's length"))
    }

    #[inline(always)]
    pub const fn string(&'static self) -> Str {
        Str(NonNull::from_ref(self).cast())
    }
}

static SINGLE_BYTES: [Literal<1>; 256] = {
    let mut strings = [const { Literal::new(&[0]) }; 256];
    let mut byte = 0;
    while byte < 256 {
        strings[byte].bytes[0] = byte as u8;
        byte += 1;
    }
    strings
};

impl Str {
    /// Whatever can make a long string should first call [`heap::make_room`].
    pub const MAX_LEN: usize = u32::MAX as usize;

    #[inline]
    pub fn new(bytes: &[u8]) -> Str {
        match bytes {
            [] => literal!(""),
            [byte] => Str::from_byte(*byte),
            _ => Str::build(bytes.len(), |buffer| copy_bytes(buffer, bytes)),
        }
    }

    #[inline(always)]
    pub fn from_byte(byte: u8) -> Str {
        SINGLE_BYTES[usize::from(byte)].string()
    }

    /// Makes a string in place. `fill` must write every byte.
    #[inline]
    pub fn build(len: usize, fill: impl FnOnce(&mut [u8])) -> Str {
        if len > Self::MAX_LEN {
            heap::out_of_memory();
        }
        let size = Self::size_for(len);
        let head = heap::allocate(size).cast::<StringHead>();
        // SAFETY: the allocation has `size` bytes: the head, then `len` bytes and their padding.
        unsafe {
            head.byte_add(size - 8).cast::<u64>().write(0);
            head.write(StringHead { len: len as u32, hash: AtomicU32::new(0) });
            fill(std::slice::from_raw_parts_mut(head.add(1).cast().as_ptr(), len));
        }
        Str(head)
    }

    /// An equal string that lasts as long as the thread's heap.
    pub fn to_immortal(self) -> Str {
        if self.is_immortal() {
            return self;
        }
        let mut words = [&[0], self.words()].concat();
        let head = NonNull::from_mut(&mut words[..]).cast::<StringHead>();
        crate::keep_for_thread(words);
        let hash = AtomicU32::new(self.hash() | IMMORTAL);
        // SAFETY: the first word was left for the head.
        unsafe { head.write(StringHead { len: self.len() as u32, hash }) };
        Str(head)
    }

    #[inline(always)]
    fn size_for(len: usize) -> usize {
        size_of::<StringHead>() + len.next_multiple_of(8)
    }

    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        Self::size_for(self.len())
    }

    #[inline(always)]
    fn head(self) -> &'static StringHead {
        // SAFETY: the rooting rule keeps the string alive while it is in use.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.head().len as usize
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The slice is valid only while the string is.
    #[inline(always)]
    pub fn bytes(self) -> &'static [u8] {
        // SAFETY: `len` bytes follow the head, and never change.
        unsafe { std::slice::from_raw_parts(self.0.add(1).cast().as_ptr(), self.len()) }
    }

    #[inline(always)]
    fn words(self) -> &'static [u64] {
        // SAFETY: the bytes are aligned, and padded to whole words.
        unsafe { std::slice::from_raw_parts(self.0.add(1).cast().as_ptr(), self.len().div_ceil(8)) }
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        self.into()
    }

    #[inline(always)]
    pub fn is_immortal(self) -> bool {
        self.head().hash.load(Relaxed) & IMMORTAL != 0
    }

    /// Only the upper 30 bits vary.
    #[inline(always)]
    pub fn hash(self) -> u32 {
        let stored = self.head().hash.load(Relaxed);
        if stored & HASHED != 0 { stored & !IMMORTAL } else { self.compute_hash() }
    }

    #[inline(never)]
    fn compute_hash(self) -> u32 {
        let mixed = self.words().iter().fold(self.len() as u64, |hash, word| mix(hash ^ word));
        let hash = ((mixed >> 32) as u32 | HASHED) & !IMMORTAL;
        self.head().hash.store(hash | u32::from(self.is_immortal()), Relaxed);
        hash
    }

    /// Whether it could name a metamethod.
    #[inline(always)]
    pub(crate) fn is_special(self) -> bool {
        self.bytes().starts_with(b"__")
    }

    pub fn to_text(self) -> std::borrow::Cow<'static, str> {
        String::from_utf8_lossy(self.bytes())
    }
}

/// Spreads every bit of a word over the whole result.
#[inline(always)]
pub(crate) fn mix(word: u64) -> u64 {
    let product = u128::from(word ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    (product as u64) ^ (product >> 64) as u64
}

/// Copies between slices of one length, without a library call for the usual short ones.
#[inline(always)]
pub fn copy_bytes(target: &mut [u8], source: &[u8]) {
    #[inline(always)]
    fn copy_ends<const WIDTH: usize>(target: &mut [u8], source: &[u8]) {
        let tail = source.len() - WIDTH;
        target[..WIDTH].copy_from_slice(&source[..WIDTH]);
        target[tail..tail + WIDTH].copy_from_slice(&source[tail..]);
    }
    match source.len() {
        0 => {}
        1 => target[0] = source[0],
        2..4 => copy_ends::<2>(target, source),
        4..8 => copy_ends::<4>(target, source),
        8..=16 => copy_ends::<8>(target, source),
        _ => target.copy_from_slice(source),
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Str) -> bool {
        if self.0 == other.0 {
            return true;
        }
        self.len() == other.len() && self.words().iter().zip(other.words()).all(|(a, b)| a == b)
    }
}

impl Eq for Str {}
