//! Searching bytes, with the C library's vectorised routines.
#![allow(unsafe_code)]

#[inline]
pub fn find_byte(haystack: &[u8], byte: u8) -> Option<usize> {
    // SAFETY: the pointer and the length are those of one slice.
    let found = unsafe { libc::memchr(haystack.as_ptr().cast(), byte.into(), haystack.len()) };
    offset_in(haystack, found)
}

pub fn find_bytes(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    /// After this many false starts, `memmem` is worth its set-up.
    const ATTEMPTS: usize = 8;
    let Some((&first, others)) = needle.split_first() else { return Some(0) };
    let (starts, mut start) = (haystack.len().checked_sub(others.len())?, 0);
    for _ in 0..ATTEMPTS {
        start += find_byte(&haystack[start..starts], first)? + 1;
        if others.is_empty() || haystack[start..].starts_with(others) {
            return Some(start - 1);
        }
    }
    let rest = &haystack[start..];
    // SAFETY: each pointer and length are those of one slice.
    let found = unsafe {
        libc::memmem(rest.as_ptr().cast(), rest.len(), needle.as_ptr().cast(), needle.len())
    };
    offset_in(haystack, found)
}

#[inline(always)]
fn offset_in(haystack: &[u8], found: *mut libc::c_void) -> Option<usize> {
    (!found.is_null()).then(|| found.addr() - haystack.as_ptr().addr())
}
