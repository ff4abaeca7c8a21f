//! The one type of error, and its way through a script.

use koinec_runtime::realm::Realm;
use koinec_runtime::{Activation, Call, Cx, Outcome, Thrown, Value};
use koinec_runtime::{call, fail_at_level, heap, host, literal, meta, numeral, throw};
use std::any::Any;
use std::cell::Cell;
use std::fmt::{self, Display};
use std::mem::ManuallyDrop;

/// What scripts and their handles give.
pub type Result<T> = std::result::Result<T, Error>;

pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

/// A script failed, or a value did not fit its type. It is displayed as `FILE:LINE: message`.
///
/// ```
/// # use koinec_script::script;
/// let outcome: Result<i64, _> = script!(<lua> "return parse('x')", parse = |s: String| s.parse::<i64>());
/// let error = outcome.unwrap_err();
/// assert_eq!(error.message(), "invalid digit found in string");
/// assert!(error.line().is_some());
/// assert!(std::error::Error::source(&error).unwrap().is::<std::num::ParseIntError>());
/// ```
pub struct Error(Box<Details>);

#[derive(Default)]
struct Details {
    message: String,
    location: Option<(String, u32)>,
    /// Where the part that did not fit lies within a value, such as `.items[2]`.
    path: String,
    cause: Option<Cause>,
    exit_status: Option<i32>,
    /// An argument did not fit, so a callback has not run.
    is_mismatch: bool,
}

thread_local! {
    /// What a callback last failed with. A script sees only its text.
    static THROWN: ManuallyDrop<Cell<Option<Error>>> = const { ManuallyDrop::new(Cell::new(None)) };
}

impl Error {
    /// An error for a callback to fail with, from a text or another error.
    pub fn new(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        match cause.into().downcast::<Error>() {
            Ok(error) => *error,
            Err(cause) => {
                let message = cause.to_string();
                Error(Box::new(Details { message, cause: Some(cause), ..Details::default() }))
            }
        }
    }

    /// What went wrong, without the location.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The script's file. For a script within a Rust file, it is that file.
    pub fn file(&self) -> Option<&str> {
        self.0.location.as_ref().map(|(file, _)| file.as_str())
    }

    /// The line in [`Error::file`], from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.location.as_ref().map(|&(_, line)| line)
    }

    /// The status that the script asked to exit with, as by `os.exit`. That ends only the script.
    pub fn exit_status(&self) -> Option<i32> {
        self.0.exit_status
    }

    #[cold]
    pub(crate) fn plain(message: impl Display) -> Error {
        Error(Box::new(Details { message: message.to_string(), ..Details::default() }))
    }

    pub(crate) fn already_running() -> Error {
        Error::plain("this Rust function changes its state, and is already running")
    }

    pub(crate) fn from_panic(panic: &(dyn Any + Send)) -> Error {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref().copied()).unwrap_or("no message");
        Error::plain(format_args!("a Rust function panicked: {text}"))
    }

    /// Notes that the value which did not fit is a part of another.
    #[cold]
    pub(crate) fn within(mut self, step: impl Display) -> Error {
        self.0.path = format!("{step}{}", self.0.path);
        self
    }

    /// Says which whole value did not fit.
    #[cold]
    pub(crate) fn about(mut self, subject: impl Display) -> Error {
        const MAX_PATH: usize = 80;
        let mut path = std::mem::take(&mut self.0.path);
        if path.len() > MAX_PATH {
            path.replace_range(path.floor_char_boundary(MAX_PATH).., "...");
        }
        let at = if path.is_empty() { "" } else { ", at " };
        self.0.message = format!("bad {subject}{at}{path}: {}", self.0.message);
        self
    }

    pub(crate) fn into_mismatch(mut self) -> Error {
        self.0.is_mismatch = true;
        self
    }

    pub(crate) fn is_mismatch(&self) -> bool {
        self.0.is_mismatch
    }

    /// Throws a callback's error into the script that called it.
    #[cold]
    pub(crate) fn throw(self, cx: Cx) -> Thrown {
        let (text, has_location) = (self.to_string(), self.0.location.is_some());
        // The error that this replaces is the host's, so its `Drop` may do anything.
        crate::thread::bury(Box::new(THROWN.with(|thrown| thrown.replace(Some(self)))));
        if has_location { throw(cx, text.as_str().into()) } else { fail_at_level(cx, 1, &text) }
    }

    /// What a script threw, after [`locate`] saw it.
    #[cold]
    pub(crate) fn caught(cx: Cx, thrown: Thrown) -> Error {
        let error = heap::locate_refusal(host::catch(cx, thrown));
        if let Some(status) = host::take_exit_status() {
            let mut exit = Error::plain(format_args!("the script exited with status {status}"));
            exit.0.exit_status = Some(status);
            return exit;
        }
        let text = describe_plainly(error);
        let mut caught = match split_location(&text) {
            Some((file, line, message)) => {
                let (message, location) = (message.to_owned(), Some((file.to_owned(), line)));
                Details { message, location, ..Details::default() }
            }
            None => Details { message: text, ..Details::default() },
        };
        let thrown = THROWN.with(|thrown| thrown.take());
        if let Some(Error(thrown)) = thrown.filter(|it| caught.message.contains(it.message())) {
            (caught.cause, caught.exit_status) = (thrown.cause, thrown.exit_status);
        }
        Error(Box::new(caught))
    }
}

pub(crate) fn forget_thrown() {
    THROWN.with(|thrown| thrown.take());
}

/// Sees an error where it is thrown, and makes it a text that starts with a location.
pub(crate) fn locate(call: &Call) -> Outcome {
    let mut error = call.arg(0);
    let describe = meta::metatable(error).map(|table| table.get_str(literal!("__tostring")));
    if let Some(describe) = describe.filter(|describe| !describe.is_nil()) {
        error = call::call_one(call.cx, describe, &[error])?;
    }
    let text = describe_plainly(error);
    let mut frames = call.cx.frames().calls().filter(Activation::is_in_script).peekable();
    let position = frames.peek().map(Activation::position).unwrap_or_default();
    let compiled = Realm::current().guest().into_iter().flat_map(|guest| guest.sources);
    let mut sources = compiled.copied().chain(frames.map(|frame| frame.code.source));
    let is_located =
        split_location(&text).is_some_and(|(file, ..)| sources.any(|source| source.name == file));
    Ok(Value::from(if is_located { text } else { position + &text }.as_str()).into())
}

pub(crate) fn describe_plainly(error: Value) -> String {
    let message = error.as_table().map_or(error, |table| table.get_str(literal!("message")));
    match numeral::coerce_to_string(message) {
        Some(text) => text.to_text().into_owned(),
        None => format!("(error object is a {} value)", error.type_name()),
    }
}

fn split_location(text: &str) -> Option<(&str, u32, &str)> {
    text.lines().next()?.match_indices(':').find_map(|(colon, _)| {
        let (line, message) = text[colon + 1..].split_once(": ")?;
        Some((&text[..colon], line.parse().ok()?, message))
    })
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((file, line)) = &self.0.location {
            write!(f, "{file}:{line}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

/// The same as `Display`, as this is what `main` and `unwrap` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {
    /// The error of the Rust function that made the script fail.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        Error::plain(message)
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        Error::plain(message)
    }

    fn invalid_type(found: serde::de::Unexpected, expected: &dyn serde::de::Expected) -> Error {
        Error::plain(format_args!("expected {expected}, found {found}"))
    }

    fn invalid_value(found: serde::de::Unexpected, expected: &dyn serde::de::Expected) -> Error {
        Error::invalid_type(found, expected)
    }
}
