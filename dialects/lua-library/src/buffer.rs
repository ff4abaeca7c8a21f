//! Building a string of unknown length, in memory that is reused from one call to the next.

use koinec_runtime::numeral::Numeral;
use koinec_runtime::{Cx, Str, Thrown, Value, copy_bytes, heap};
use std::cell::Cell;

/// How far the zeroed part runs ahead of the contents.
const HEADROOM: usize = 1024;
/// Memory beyond this size is not kept for the next buffer.
const MAX_SPARE: usize = 1 << 20;

thread_local!(static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) });

pub struct Buffer {
    /// Longer than the contents, so that adding a few bytes is a check and a copy.
    bytes: Vec<u8>,
    len: usize,
    /// Something did not fit, so finishing must fail.
    has_overflowed: bool,
}

impl Buffer {
    #[inline]
    pub fn new() -> Buffer {
        Buffer { bytes: SPARE.take(), len: 0, has_overflowed: false }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline(always)]
    fn extend(&mut self, count: usize) -> Option<&mut [u8]> {
        let (start, end) = (self.len, self.len + count);
        if end > self.bytes.len() && !self.grow(end) {
            return None;
        }
        self.len = end;
        self.bytes.get_mut(start..end)
    }

    #[cold]
    fn grow(&mut self, len: usize) -> bool {
        let size = (len + HEADROOM).min(Str::MAX_LEN);
        let additional = size - self.bytes.len();
        if self.has_overflowed || len > size || !heap::try_reserve(&mut self.bytes, additional) {
            self.has_overflowed = true;
            return false;
        }
        self.bytes.resize(size, 0);
        true
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        if let Some([free]) = self.extend(1) {
            *free = byte;
        }
    }

    #[inline(never)]
    pub fn append(&mut self, bytes: &[u8]) {
        if let Some(free) = self.extend(bytes.len()) {
            copy_bytes(free, bytes);
        }
    }

    #[inline]
    pub fn repeat(&mut self, byte: u8, count: usize) {
        if count > 0
            && let Some(free) = self.extend(count)
        {
            free.fill(byte);
        }
    }

    /// Adds a string or a number, and tells whether the value was one.
    #[inline]
    pub fn append_value(&mut self, value: Value) -> bool {
        match value.as_string() {
            Some(string) => self.append(string.bytes()),
            None => return self.append_number(value),
        }
        true
    }

    #[inline(never)]
    fn append_number(&mut self, value: Value) -> bool {
        Numeral::of(value).map(|text| self.append(text.bytes())).is_some()
    }

    /// Throws if something did not fit.
    #[inline]
    pub fn check(&self, cx: Cx) -> Result<(), Thrown> {
        if self.has_overflowed { Err(heap::refuse(cx)) } else { Ok(()) }
    }

    /// It may collect.
    #[inline(never)]
    pub fn finish(&self, cx: Cx) -> Result<Str, Thrown> {
        self.check(cx)?;
        heap::make_room(cx, self.len, &[])?;
        Ok(Str::new(self.bytes()))
    }
}

impl Drop for Buffer {
    #[inline(never)]
    fn drop(&mut self) {
        if self.bytes.len() <= MAX_SPARE {
            SPARE.set(std::mem::take(&mut self.bytes));
        }
    }
}
