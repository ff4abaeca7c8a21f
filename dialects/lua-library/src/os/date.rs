//! `os.date`, `os.time` and `os.difftime`.

use crate::arguments::Arguments;
use koinec_runtime::system::{Date, DateFields};
use koinec_runtime::{Call, Outcome, Str, Table, Thrown, Value, access, literal, numeral, state};
use std::time::{SystemTime, UNIX_EPOCH};

fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs() as i64)
}

pub fn difftime(call: &Call) -> Outcome {
    Ok(((i128::from(call.integer(0)?) - i128::from(call.integer(1)?)) as f64).into())
}

pub fn date(call: &Call) -> Outcome {
    let format = call.optional_string(0)?.map_or(&b"%c"[..], Str::bytes);
    let (is_utc, mut format) =
        format.strip_prefix(b"!").map_or((false, format), |rest| (true, rest));
    let date = Date::at(call.optional_integer(1, now())?, is_utc)
        .ok_or_else(|| call.error("date result cannot be represented in this installation"))?;
    if format == b"*t" {
        let table = Table::new();
        named_fields(&date).for_each(|(name, value)| table.set_field(name, value));
        return Ok(table.into());
    }
    let mut text = Vec::new();
    while let Some(start) = format.iter().position(|&byte| byte == b'%') {
        text.extend_from_slice(&format[..start]);
        format = &format[start..];
        let len = conversion_length(format).ok_or_else(|| {
            let rest = String::from_utf8_lossy(format);
            call.argument_error(0, format_args!("invalid conversion specifier '{rest}'"))
        })?;
        date.format(&format[..len], &mut text);
        format = &format[len..];
    }
    text.extend_from_slice(format);
    Ok(text[..].into())
}

/// The length of the conversion that `format` starts with, if C99 has it.
fn conversion_length(format: &[u8]) -> Option<usize> {
    let (letters, len): (&[u8], usize) = match format.get(1)? {
        b'E' => (b"cCxXyY", 3),
        b'O' => (b"deHImMSuUVwWy", 3),
        _ => (b"aAbBcCdDeFgGhHIjmMnprRStTuUVwWxXyYzZ%", 2),
    };
    letters.contains(format.get(len - 1)?).then_some(len)
}

fn named_fields(date: &Date) -> impl Iterator<Item = (Str, Value)> {
    let fields = date.fields();
    let numbers = [
        (literal!("year"), fields.years_since_1900, 1900),
        (literal!("month"), fields.month, 1),
        (literal!("day"), fields.day, 0),
        (literal!("hour"), fields.hour, 0),
        (literal!("min"), fields.minute, 0),
        (literal!("sec"), fields.second, 0),
        (literal!("yday"), date.day_of_year(), 1),
        (literal!("wday"), date.day_of_week(), 1),
    ];
    let numbers = numbers.map(|(name, number, base)| (name, Value::int(i64::from(number) + base)));
    numbers.into_iter().chain(fields.is_summer_time.map(|truth| (literal!("isdst"), truth.into())))
}

pub fn time(call: &Call) -> Outcome {
    if call.arg(0).is_nil() {
        return Ok(now().into());
    }
    let table = call.table(0)?.value();
    state::strand().without_yielding(|| {
        let (date, time) = Date::local(&read_fields(call, table)?);
        for (name, value) in named_fields(&date) {
            access::set(call.cx, table, name.value(), value)?;
        }
        let problem = "time result cannot be represented in this installation";
        Ok(time.ok_or_else(|| call.error(problem))?.into())
    })
}

fn read_fields(call: &Call, table: Value) -> Result<DateFields, Thrown> {
    let number = |name: Str, default: Option<i32>, base: i64| {
        let value = access::get(call.cx, table, name.value())?;
        let result = match numeral::coerce_to_number(value).and_then(Value::as_whole) {
            Some(number) => i32::try_from(number.saturating_sub(base)).or(Err("is out-of-bound")),
            None if value.is_nil() => default.ok_or("missing in date table"),
            None => Err("is not an integer"),
        };
        result.map_err(|problem| call.error(format_args!("field '{}' {problem}", name.to_text())))
    };
    Ok(DateFields {
        years_since_1900: number(literal!("year"), None, 1900)?,
        month: number(literal!("month"), None, 1)?,
        day: number(literal!("day"), None, 0)?,
        hour: number(literal!("hour"), Some(12), 0)?,
        minute: number(literal!("min"), Some(0), 0)?,
        second: number(literal!("sec"), Some(0), 0)?,
        is_summer_time: Some(access::get(call.cx, table, literal!("isdst").value())?)
            .filter(|value| !value.is_nil())
            .map(Value::is_truthy),
    })
}
