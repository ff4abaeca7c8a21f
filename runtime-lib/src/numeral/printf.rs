//! Floats as the C library prints them.
#![allow(unsafe_code)]

/// Prints with one of the conversions `aAeEfgG`, cut to fit the buffer. `alternate` is the `#` flag.
pub fn print_float(
    buffer: &mut [u8],
    conversion: u8,
    alternate: bool,
    precision: Option<usize>,
    number: f64,
) -> &[u8] {
    assert!(b"aAeEfgG".contains(&conversion));
    // Without a width, the `-` flag does nothing.
    let format = [b'%', if alternate { b'#' } else { b'-' }, b'.', b'*', conversion, 0];
    let precision = precision.map_or(-1, |digits| digits as libc::c_int);
    let (start, size) = (buffer.as_mut_ptr().cast(), buffer.len());
    // SAFETY: the format is terminated and takes an int and a double, and the size is the buffer's.
    let len = unsafe { libc::snprintf(start, size, format.as_ptr().cast(), precision, number) };
    &buffer[..(len.max(0) as usize).min(size.saturating_sub(1))]
}
