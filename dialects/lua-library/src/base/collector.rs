//! `collectgarbage`. The collector paces itself, so the tuning parameters are only remembered, and
//! the mode decides only what a step does and whether old objects may die late.

use crate::arguments::Arguments;
use koinec_runtime::heap::{self, Extent};
use koinec_runtime::{Call, Cx, Outcome, Thrown, Value};
use std::cell::Cell;
use std::thread::LocalKey;

const OPTIONS: [&str; 10] = [
    "collect",
    "count",
    "step",
    "stop",
    "restart",
    "isrunning",
    "setpause",
    "setstepmul",
    "generational",
    "incremental",
];

/// A heap up to this size is collected whole in about the time that a step may take.
const SMALL_HEAP: usize = 1 << 20;

/// The bytes of heap that a step pays for: for each kilobyte of its size, and at least.
const STEP_WORTH: usize = 100 << 10;
const MIN_STEP_WORTH: usize = 8 * STEP_WORTH;

thread_local! {
    static IS_GENERATIONAL: Cell<bool> = const { Cell::new(true) };
    static PAUSE: Cell<i64> = const { Cell::new(200) };
    static STEP_MULTIPLIER: Cell<i64> = const { Cell::new(100) };
    /// What incremental steps have paid towards the next full collection.
    static CREDIT: Cell<usize> = const { Cell::new(0) };
}

pub fn collectgarbage(call: &Call) -> Outcome {
    let option = OPTIONS[call.option(0, Some("collect"), &OPTIONS)?];
    if heap::is_in_finalizer() {
        return Ok(Value::NIL.into());
    }
    Ok(match option {
        "count" => (heap::bytes_in_use() as f64 / 1024.0).into(),
        "step" => step(call.cx, call.optional_integer(1, 0)?).into(),
        "isrunning" => (!heap::is_stopped()).into(),
        "setpause" => tune(&PAUSE, call.optional_integer(1, 0)?).into(),
        "setstepmul" => tune(&STEP_MULTIPLIER, call.optional_integer(1, 0)?).into(),
        "generational" | "incremental" => change_mode(call, option == "generational")?.into(),
        "stop" | "restart" => {
            heap::set_stopped(option == "stop");
            0.into()
        }
        _ => {
            heap::collect(call.cx, Extent::Major);
            0.into()
        }
    })
}

/// Tells whether the step finished an incremental cycle.
fn step(cx: Cx, kilobytes: i64) -> bool {
    let in_use = heap::bytes_in_use();
    if IS_GENERATIONAL.get() {
        heap::collect(cx, if in_use <= SMALL_HEAP { Extent::Major } else { heap::next_extent() });
        return false;
    }
    let worth = usize::try_from(kilobytes).unwrap_or(0).saturating_mul(STEP_WORTH);
    CREDIT.set(CREDIT.get().saturating_add(worth.max(MIN_STEP_WORTH)));
    let is_paid_for = CREDIT.get() >= in_use;
    if is_paid_for {
        CREDIT.set(0);
        heap::collect(cx, Extent::Major);
    }
    is_paid_for
}

/// Gives the old value. Lua keeps a quarter of a parameter, in one byte.
fn tune(parameter: &'static LocalKey<Cell<i64>>, value: i64) -> i64 {
    parameter.replace(i64::from((value / 4) as u8) * 4)
}

/// Gives the name of the old mode.
fn change_mode(call: &Call, is_generational: bool) -> Result<&'static str, Thrown> {
    for (index, parameter) in [(1, &PAUSE), (2, &STEP_MULTIPLIER)] {
        let value = call.optional_integer(index, 0)?;
        if value != 0 && !is_generational {
            tune(parameter, value);
        }
    }
    heap::set_thorough(!is_generational);
    if IS_GENERATIONAL.replace(is_generational) {
        return Ok("generational");
    }
    if is_generational {
        heap::collect(call.cx, Extent::Major);
    }
    Ok("incremental")
}
