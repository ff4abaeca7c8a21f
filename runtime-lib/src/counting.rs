//! Loops that count from a start to a limit.
//!
//! With an integer start and step the loop is over integers, and its rounds are counted in advance
//! so that it cannot overflow. Otherwise it is over floats.

use crate::{Cx, Thrown, Value, fail, meta, number, numeral};

/// The rounds of a loop over integers.
#[derive(Clone, Copy)]
pub struct IntCount {
    pub current: i64,
    /// The value in the last round.
    pub last: i64,
    pub step: i64,
}

impl IntCount {
    /// The first round, if there is one. The step must not be zero.
    #[inline(always)]
    pub fn new(start: i64, limit: i64, step: i64) -> Option<IntCount> {
        if if step > 0 { start > limit } else { start < limit } {
            return None;
        }
        let overshoot = match step {
            1 | -1 => 0,
            _ => (start.abs_diff(limit) % step.unsigned_abs()) as i64,
        };
        let last =
            if step > 0 { limit.wrapping_sub(overshoot) } else { limit.wrapping_add(overshoot) };
        Some(IntCount { current: start, last, step })
    }

    /// Moves to the next round, if there is one.
    #[inline(always)]
    pub fn advance(&mut self) -> bool {
        let goes_on = self.current != self.last;
        self.current = self.current.wrapping_add(self.step);
        goes_on
    }

    /// The first round, for any limit and step.
    #[inline(always)]
    pub fn checked(
        cx: Cx,
        start: i64,
        limit: Value,
        step: i64,
    ) -> Result<Option<IntCount>, Thrown> {
        let limit = match limit.as_int() {
            Some(limit) if step != 0 => Some(limit),
            _ => int_limit(cx, limit, step)?,
        };
        Ok(match limit {
            Some(limit) => IntCount::new(start, limit, step),
            None => None,
        })
    }
}

/// The limit as an integer, or nothing if no integer is within it.
#[cold]
#[inline(never)]
fn int_limit(cx: Cx, limit: Value, step: i64) -> Result<Option<i64>, Thrown> {
    if step == 0 {
        return Err(zero_step(cx));
    }
    let limit = bound(cx, limit, "limit")?;
    let float = limit.known_number();
    Ok(limit.as_int().or_else(|| match step > 0 {
        true => number::floor_to_int(float).or((float > 0.0).then_some(i64::MAX)),
        false => number::ceil_to_int(float).or((float < 0.0 || float.is_nan()).then_some(i64::MIN)),
    }))
}

/// The rounds of a loop of either kind. The three are all integers, or all floats.
#[derive(Clone, Copy)]
pub struct Count {
    pub current: Value,
    /// For integers, the value in the last round.
    pub limit: Value,
    pub step: Value,
}

impl Count {
    /// The first round, if there is one.
    #[inline(always)]
    pub fn new(cx: Cx, start: Value, limit: Value, step: Value) -> Result<Option<Count>, Thrown> {
        if start.is_int() && step.is_int() {
            return Ok(
                IntCount::checked(cx, start.known_int(), limit, step.known_int())?.map(Count::from)
            );
        }
        let [start, limit, step] = float_bounds(cx, start, limit, step)?;
        let is_empty = if step > 0.0 { limit < start } else { start < limit };
        Ok(if is_empty {
            None
        } else {
            Some(Count { current: start.into(), limit: limit.into(), step: step.into() })
        })
    }

    /// Moves to the next round, if there is one.
    #[inline(always)]
    pub fn advance(&mut self) -> bool {
        if self.current.is_int() {
            let current = self.current.known_int();
            self.current = Value::int(current.wrapping_add(self.step.known_int()));
            return current != self.limit.known_int();
        }
        let (limit, step) = (self.limit.known_float(), self.step.known_float());
        let next = self.current.known_float() + step;
        self.current = Value::float(next);
        if step > 0.0 { next <= limit } else { limit <= next }
    }
}

impl From<IntCount> for Count {
    #[inline(always)]
    fn from(count: IntCount) -> Count {
        Count { current: count.current.into(), limit: count.last.into(), step: count.step.into() }
    }
}

#[inline(never)]
fn float_bounds(cx: Cx, start: Value, limit: Value, step: Value) -> Result<[f64; 3], Thrown> {
    let limit = bound(cx, limit, "limit")?.known_number();
    let step = bound(cx, step, "step")?.known_number();
    let start = bound(cx, start, "initial value")?.known_number();
    if step == 0.0 { Err(zero_step(cx)) } else { Ok([start, limit, step]) }
}

fn bound(cx: Cx, value: Value, role: &str) -> Result<Value, Thrown> {
    numeral::coerce_to_number(value).ok_or_else(|| {
        fail(
            cx,
            format_args!("bad 'for' {role} (number expected, got {})", meta::type_label(value)),
        )
    })
}

fn zero_step(cx: Cx) -> Thrown {
    fail(cx, "'for' step is zero")
}
