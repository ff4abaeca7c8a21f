//! The `host` table: what Lua's library cannot do, or each target must do in its own way.

use crate::define;
use crate::primitives::give;
use koinec_lua_library::{Arguments, flush_standard_output};
use koinec_runtime::{Activation, Call, Outcome, Returned, Table, Value};
use std::io::{IsTerminal, stdin, stdout};
use std::sync::LazyLock;
use std::time::{Duration, Instant, UNIX_EPOCH};

pub fn open() -> Table {
    define!(Table::new();
        "position" => position,
        "extern" => |_| give(Value::NIL),
        "folder" => folder,
        "now" => now,
        "time" => time,
        "sleep" => sleep,
        "digits" => digits,
        "math" => math,
        "upper" => |call| change_case(call, str::to_uppercase),
        "lower" => |call| change_case(call, str::to_lowercase),
        "has_property" => has_property,
        "is_terminal" => |_| give(stdin().is_terminal() && stdout().is_terminal()),
    )
}

fn position(call: &Call) -> Outcome {
    let level = call.optional_integer(0, 1)?.max(1) as usize;
    let frame = call.cx.frames().calls().filter(Activation::is_in_script).take(level).last();
    let file = frame.map_or("?", |frame| frame.code.source.name);
    let line = frame.and_then(|frame| frame.line()).unwrap_or(0);
    Ok(Returned::many(&[file.into(), i64::from(line).into()]))
}

fn folder(_: &Call) -> Outcome {
    give(std::env::current_dir().map_or(Value::NIL, |path| Value::from(&*path.to_string_lossy())))
}

fn now(_: &Call) -> Outcome {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    give(START.elapsed().as_secs_f64())
}

fn time(_: &Call) -> Outcome {
    give(UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64())
}

fn sleep(call: &Call) -> Outcome {
    flush_standard_output();
    std::thread::sleep(Duration::try_from_secs_f64(call.number(0)?).unwrap_or_default());
    Ok(Returned::NOTHING)
}

fn digits(call: &Call) -> Outcome {
    let text = format!("{:e}", call.number(0)?).replace('.', "");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    Ok(Returned::many(&[digits.into(), exponent.parse::<i64>().unwrap_or(0).into()]))
}

fn math(call: &Call) -> Outcome {
    const NAMES: [&str; 7] = ["sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "hypot"];
    const FUNCTIONS: [fn(f64) -> f64; 6] =
        [f64::sinh, f64::cosh, f64::tanh, f64::asinh, f64::acosh, f64::atanh];
    let argument = call.number(1)?;
    match FUNCTIONS.get(call.option(0, None, &NAMES)?) {
        Some(function) => give(function(argument)),
        None => give(argument.hypot(call.number(2)?)),
    }
}

/// Bytes that are not UTF-8 stay as they are.
fn change_case(call: &Call, change: fn(&str) -> String) -> Outcome {
    let mut changed = Vec::new();
    for chunk in call.string(0)?.bytes().utf8_chunks() {
        changed.extend(change(chunk.valid()).bytes());
        changed.extend(chunk.invalid());
    }
    give(&changed[..])
}

fn has_property(call: &Call) -> Outcome {
    const NAMES: [&str; 5] = ["alphabetic", "numeric", "lowercase", "uppercase", "whitespace"];
    const TESTS: [fn(char) -> bool; 5] = [
        char::is_alphabetic,
        char::is_numeric,
        char::is_lowercase,
        char::is_uppercase,
        char::is_whitespace,
    ];
    let character = u32::try_from(call.integer(0)?).ok().and_then(char::from_u32);
    give(character.is_some_and(TESTS[call.option(1, None, &NAMES)?]))
}
