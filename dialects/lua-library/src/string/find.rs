//! `string.find`, `string.match` and `string.gmatch`.

use super::pattern::{Capture, Fault, Matcher, Pattern, is_plain};
use super::{start_offset, substring};
use crate::arguments::Arguments;
use koinec_runtime::search::find_bytes;
use koinec_runtime::{Call, Outcome, Returned, Str, Thrown, Value, ValueList, native};

/// The subject, the pattern, and the offset to start at unless that is past the end.
#[inline(always)]
fn search_arguments(call: &Call) -> Result<(Str, Str, Option<usize>), Thrown> {
    let (subject, source) = (call.string(0)?, call.string(1)?);
    let start = start_offset(call.optional_integer(2, 1)?, subject.len());
    Ok((subject, source, (start <= subject.len()).then_some(start)))
}

pub fn capture_value(matcher: &Matcher, subject: Str, index: usize) -> Result<Value, Fault> {
    Ok(match matcher.capture(index)? {
        Capture::Text(text) => substring(subject, text).into(),
        Capture::Position(position) => position.into(),
    })
}

/// Passes `first` and then `count` captures to `consume`.
#[inline(always)]
pub fn with_captures<R>(
    matcher: &Matcher,
    subject: Str,
    (first, count): (&[Value], usize),
    consume: impl FnOnce(&[Value]) -> R,
) -> Result<R, Fault> {
    let mut fault = None;
    let values = ValueList::from_fn(first.len() + count, |index| {
        let capture = || capture_value(matcher, subject, index - first.len());
        let value = first.get(index).copied().map_or_else(capture, Ok);
        value.inspect_err(|&problem| fault = Some(problem)).unwrap_or_default()
    });
    match fault {
        None => Ok(consume(&values)),
        Some(fault) => Err(fault),
    }
}

/// The captures, or the whole match if there are none.
fn captures(call: &Call, pattern: &Pattern, matcher: &Matcher, subject: Str) -> Outcome {
    let returned = match pattern.capture_count() {
        0 | 1 => capture_value(matcher, subject, 0).map(Returned::one),
        count => with_captures(matcher, subject, (&[], count), Returned::many),
    };
    returned.map_err(|fault| call.error(fault))
}

pub fn find(call: &Call) -> Outcome {
    let (subject, source, Some(start)) = search_arguments(call)? else {
        return Ok(Value::NIL.into());
    };
    let bounds = |start: usize, end: usize| [Value::int(start as i64 + 1), Value::int(end as i64)];
    if call.arg(3).is_truthy() || is_plain(source.bytes()) {
        return Ok(match find_bytes(&subject.bytes()[start..], source.bytes()) {
            Some(skipped) => {
                Returned::many(&bounds(start + skipped, start + skipped + source.len()))
            }
            None => Value::NIL.into(),
        });
    }
    let pattern = Pattern::of(source);
    let mut matcher = Matcher::new(&pattern, subject.bytes());
    let Some(found) = matcher.find(start, None).map_err(|fault| call.error(fault))? else {
        return Ok(Value::NIL.into());
    };
    let bounds = bounds(found.start, found.end);
    match pattern.capture_count() {
        0 => Ok(Returned::many(&bounds)),
        count => with_captures(&matcher, subject, (&bounds, count), Returned::many)
            .map_err(|fault| call.error(fault)),
    }
}

pub fn first_match(call: &Call) -> Outcome {
    let (subject, source, Some(start)) = search_arguments(call)? else {
        return Ok(Value::NIL.into());
    };
    let pattern = Pattern::of(source);
    let mut matcher = Matcher::new(&pattern, subject.bytes());
    match matcher.find(start, None).map_err(|fault| call.error(fault))? {
        Some(_) => captures(call, &pattern, &matcher, subject),
        None => Ok(Value::NIL.into()),
    }
}

/// What the iterator of `gmatch` captures.
const SUBJECT: usize = 0;
const SOURCE: usize = 1;
const START: usize = 2;
const PREVIOUS_END: usize = 3;

pub fn gmatch(call: &Call) -> Outcome {
    let (subject, mut source, start) = search_arguments(call)?;
    // Here a caret is no anchor.
    if source.bytes().starts_with(b"^") {
        source = Str::new(&[b"%", source.bytes()].concat());
    }
    let (subject, source) = (subject.value(), source.value());
    let start = Value::from(start.map(|start| start as i64));
    Ok(native!("gmatch", next_match, captures[subject, source, start, Value::NIL]).into())
}

fn next_match(call: &Call) -> Outcome {
    let state = call.callee;
    let offset = |capture| state.capture(capture).as_int().map(|offset| offset as usize);
    let Some(start) = offset(START) else { return Ok(Returned::NOTHING) };
    let subject = state.capture(SUBJECT).known_string();
    let pattern = Pattern::of(state.capture(SOURCE).known_string());
    let mut matcher = Matcher::new(&pattern, subject.bytes());
    let found = matcher.find(start, offset(PREVIOUS_END)).map_err(|fault| call.error(fault))?;
    let Some(found) = found else { return Ok(Returned::NOTHING) };
    state.set_capture(START, Value::int(found.end as i64));
    state.set_capture(PREVIOUS_END, Value::int(found.end as i64));
    captures(call, &pattern, &matcher, subject)
}
