//! `string.gsub`.

use super::find::{capture_value, with_captures};
use super::pattern::{Capture, Fault, Matcher, Pattern};
use crate::arguments::Arguments;
use crate::buffer::Buffer;
use koinec_runtime::{Call, Cx, Function, Kind, Outcome, Returned, Str, Table, Thrown, Value};
use koinec_runtime::{access, call, state};

#[derive(Clone, Copy)]
enum Replacement {
    Text(Str),
    /// Text with `%` escapes.
    Template(Str),
    Table(Table),
    Function(Function),
}

pub fn gsub(call: &Call) -> Outcome {
    let (subject, source) = (call.string(0)?, call.string(1)?);
    let limit = call.optional_integer(3, i64::MAX)?;
    let replacement = match call.arg(2).kind() {
        Kind::String(text) if text.bytes().contains(&b'%') => Replacement::Template(text),
        Kind::String(_) | Kind::Int(_) | Kind::Float(_) => Replacement::Text(call.string(2)?),
        Kind::Table(table) => Replacement::Table(table),
        Kind::Function(function) => Replacement::Function(function),
        _ => return Err(call.type_error(2, "string/function/table")),
    };
    let pattern = Pattern::of(source);
    let limit = if pattern.is_anchored() { limit.min(1) } else { limit };
    // The subject is not among the arguments if it was given as a number.
    call.cx.rooting(&[subject.value()], |cx| {
        let substitution = Substitution { call, cx, subject, pattern: &pattern, replacement };
        state::strand().without_yielding(|| substitution.run(limit))
    })
}

struct Substitution<'a> {
    call: &'a Call<'a>,
    cx: Cx,
    subject: Str,
    pattern: &'a Pattern,
    replacement: Replacement,
}

impl Substitution<'_> {
    fn run(&self, limit: i64) -> Outcome {
        let bytes = self.subject.bytes();
        let mut matcher = Matcher::new(self.pattern, bytes);
        let (mut output, mut copied) = (None, 0);
        let (mut count, mut end) = (0, None);
        while count < limit
            && let Some(found) = self.checked(matcher.find(end.unwrap_or(0), end))?
        {
            (count, end) = (count + 1, Some(found.end));
            let value = self.value_for(&matcher)?;
            if !value.is_truthy() {
                continue;
            }
            let output = output.get_or_insert_with(Buffer::new);
            output.append(&bytes[copied..found.start]);
            copied = found.end;
            if let Replacement::Template(template) = self.replacement {
                self.checked(expand(template.bytes(), &matcher, output))?;
            } else if !output.append_value(value) {
                let kind = value.type_name();
                return Err(self.call.error(format_args!("invalid replacement value (a {kind})")));
            }
        }
        let result = match &mut output {
            Some(output) => {
                output.append(&bytes[copied..]);
                output.finish(self.cx)?
            }
            None => self.subject,
        };
        Ok(Returned::many(&[result.into(), count.into()]))
    }

    #[inline(always)]
    fn value_for(&self, matcher: &Matcher) -> Result<Value, Thrown> {
        match self.replacement {
            Replacement::Text(text) | Replacement::Template(text) => Ok(text.into()),
            Replacement::Table(table) => {
                let key = self.checked(capture_value(matcher, self.subject, 0))?;
                access::get(self.cx, table.into(), key)
            }
            Replacement::Function(function) => {
                let count = self.pattern.capture_count().max(1);
                let apply = |args: &[Value]| call::first(self.cx, function.enter(self.cx, args));
                self.checked(with_captures(matcher, self.subject, (&[], count), apply))?
            }
        }
    }

    #[inline(always)]
    fn checked<T>(&self, result: Result<T, Fault>) -> Result<T, Thrown> {
        result.map_err(|fault| self.call.error(fault))
    }
}

fn expand(template: &[u8], matcher: &Matcher, output: &mut Buffer) -> Result<(), Fault> {
    let mut bytes = template.iter();
    while let Some(&byte) = bytes.next() {
        if byte != b'%' {
            output.push(byte);
            continue;
        }
        match bytes.next() {
            Some(b'%') => output.push(b'%'),
            Some(b'0') => output.append(matcher.matched()),
            Some(digit @ b'1'..=b'9') => match matcher.capture(usize::from(digit - b'1'))? {
                Capture::Text(text) => output.append(text),
                Capture::Position(position) => _ = output.append_value(position.into()),
            },
            _ => return Err(Fault::ReplacementEscape),
        }
    }
    Ok(())
}
