//! The few services of the C library that Rust's does not offer.
#![allow(unsafe_code)]

use crate::thread::per_thread;
use std::cell::Cell;
use std::ffi::{CString, OsString};
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

pub use libc::{EBADF, EINVAL};

per_thread!(fn exit_hook() -> Cell<fn()> = Cell::new(|| {}));

/// Sets what flushes buffered output when the runtime itself has to end the process.
pub fn set_exit_hook(hook: fn()) {
    exit_hook().set(hook);
}

pub(crate) fn run_exit_hook() {
    exit_hook().replace(|| {})();
}

/// Lets a write to a closed pipe end the process quietly, which Rust's start-up code turns off.
pub fn die_on_closed_pipe() {
    // SAFETY: the default action runs no code of ours.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// The processor time that the process has used, in whole microseconds.
pub fn processor_microseconds() -> i64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec * 1_000_000 + time.tv_nsec / 1000
}

/// Creates and opens a new file whose path is `prefix` and six more characters.
pub fn create_unique_file(prefix: &str) -> io::Result<(File, PathBuf)> {
    let mut path = format!("{prefix}XXXXXX\0").into_bytes();
    // SAFETY: the template ends in a zero, and a descriptor that comes back has no other owner.
    let file = unsafe {
        match libc::mkstemp(path.as_mut_ptr().cast()) {
            -1 => return Err(io::Error::last_os_error()),
            descriptor => File::from_raw_fd(descriptor),
        }
    };
    path.pop();
    Ok((file, OsString::from_vec(path).into()))
}

/// A moment on the calendar, with the fields of C's `struct tm`.
pub struct Date(libc::tm);

/// The fields of a [`Date`], which may be out of their ranges when one is made.
pub struct DateFields {
    pub years_since_1900: i32,
    /// From 0.
    pub month: i32,
    pub day: i32,
    pub hour: i32,
    pub minute: i32,
    pub second: i32,
    pub is_summer_time: Option<bool>,
}

impl Date {
    fn blank() -> Date {
        // SAFETY: its fields are integers and a pointer that may be null.
        Date(unsafe { std::mem::zeroed() })
    }

    /// The date at `time` seconds since 1970, unless its year is out of range.
    pub fn at(time: i64, is_utc: bool) -> Option<Date> {
        let mut date = Date::blank();
        let convert = if is_utc { libc::gmtime_r } else { libc::localtime_r };
        // SAFETY: it only reads `time` and writes `date`.
        let failed = unsafe { convert(&time, &mut date.0) }.is_null();
        (!failed).then_some(date)
    }

    /// The local date with its fields brought into range, and its time if it has one.
    pub fn local(fields: &DateFields) -> (Date, Option<i64>) {
        let mut date = Date(libc::tm {
            tm_year: fields.years_since_1900,
            tm_mon: fields.month,
            tm_mday: fields.day,
            tm_hour: fields.hour,
            tm_min: fields.minute,
            tm_sec: fields.second,
            tm_isdst: fields.is_summer_time.map_or(-1, i32::from),
            ..Date::blank().0
        });
        // SAFETY: it only reads and writes `date`.
        let time = unsafe { libc::mktime(&mut date.0) };
        (date, (time != -1).then_some(time))
    }

    pub fn fields(&self) -> DateFields {
        DateFields {
            years_since_1900: self.0.tm_year,
            month: self.0.tm_mon,
            day: self.0.tm_mday,
            hour: self.0.tm_hour,
            minute: self.0.tm_min,
            second: self.0.tm_sec,
            is_summer_time: (self.0.tm_isdst >= 0).then_some(self.0.tm_isdst > 0),
        }
    }

    /// From 0, for Sunday.
    pub fn day_of_week(&self) -> i32 {
        self.0.tm_wday
    }

    /// From 0.
    pub fn day_of_year(&self) -> i32 {
        self.0.tm_yday
    }

    /// Appends what one conversion of `strftime`, such as `%Y`, stands for.
    pub fn format(&self, conversion: &[u8], text: &mut Vec<u8>) {
        let conversion = CString::new(conversion).unwrap_or_default();
        let mut buffer = [0u8; 256];
        // SAFETY: it writes no more than the length that it is given.
        let len = unsafe {
            libc::strftime(buffer.as_mut_ptr().cast(), buffer.len(), conversion.as_ptr(), &self.0)
        };
        text.extend_from_slice(&buffer[..len]);
    }
}
