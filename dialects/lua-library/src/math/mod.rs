//! The `math` library, with the functions that Lua keeps for compatibility with 5.3.

mod random;

use crate::arguments::{Arguments, natives};
use koinec_runtime::{Call, Kind, Outcome, Returned, Table, Thrown, Value};
use koinec_runtime::{literal, number, numeral, operators, state};
use std::f64::consts::PI;

pub fn open() -> Table {
    random::seed_unpredictably();
    let library = natives!(Table::new();
        "abs" => abs as Abs,
        "acos" => acos,
        "asin" => asin,
        "atan" => atan,
        "ceil" => ceil as Ceil,
        "cos" => cos as Cos,
        "cosh" => cosh,
        "deg" => deg,
        "exp" => exp,
        "floor" => floor as Floor,
        "fmod" => fmod as TruncatedRemainder,
        "frexp" => frexp,
        "ldexp" => ldexp,
        "log" => log,
        "log10" => log10,
        "max" => max as Max,
        "min" => min as Min,
        "modf" => modf,
        "pow" => pow,
        "rad" => rad,
        "random" => random::random,
        "randomseed" => random::randomseed,
        "sin" => sin as Sin,
        "sinh" => sinh,
        "sqrt" => sqrt as Sqrt,
        "tan" => tan,
        "tanh" => tanh,
        "tointeger" => tointeger as ToInteger,
        "type" => number_type,
        "ult" => ult,
    );
    library.set_field(literal!("atan2"), library.get_str(literal!("atan")));
    library.set_field(literal!("huge"), f64::INFINITY);
    library.set_field(literal!("maxinteger"), i64::MAX);
    library.set_field(literal!("mininteger"), i64::MIN);
    library.set_field(literal!("pi"), PI);
    library
}

macro_rules! float_functions {
    ($($name:ident)*) => {$(
        fn $name(call: &Call) -> Outcome {
            Ok(call.number(0)?.$name().into())
        }
    )*};
}

float_functions!(acos asin cos cosh exp log10 sin sinh sqrt tan tanh);

fn deg(call: &Call) -> Outcome {
    Ok((call.number(0)? * (180.0 / PI)).into())
}

fn rad(call: &Call) -> Outcome {
    Ok((call.number(0)? * (PI / 180.0)).into())
}

fn atan(call: &Call) -> Outcome {
    Ok(call.number(0)?.atan2(call.optional_number(1, 1.0)?).into())
}

fn pow(call: &Call) -> Outcome {
    Ok(call.number(0)?.powf(call.number(1)?).into())
}

fn log(call: &Call) -> Outcome {
    let number = call.number(0)?;
    if call.arg(1).is_nil() {
        return Ok(number.ln().into());
    }
    Ok(Returned::from(match call.number(1)? {
        2.0 => number.log2(),
        10.0 => number.log10(),
        base => number.ln() / base.ln(),
    }))
}

fn abs(call: &Call) -> Outcome {
    match call.arg(0).as_int() {
        Some(int) => Ok(int.wrapping_abs().into()),
        None => Ok(call.number(0)?.abs().into()),
    }
}

/// A float that is out of the integers' range is already whole.
#[inline(always)]
fn rounded(call: &Call, round: impl Fn(f64) -> Option<i64>) -> Result<Value, Thrown> {
    if call.arg(0).is_int() {
        return Ok(call.arg(0));
    }
    let number = call.number(0)?;
    Ok(round(number).map_or(Value::float(number), Value::int))
}

fn floor(call: &Call) -> Outcome {
    Ok(rounded(call, number::floor_to_int)?.into())
}

fn ceil(call: &Call) -> Outcome {
    Ok(rounded(call, number::ceil_to_int)?.into())
}

fn modf(call: &Call) -> Outcome {
    let number = call.number(0)?;
    let round = if number < 0.0 { number::ceil_to_int } else { number::floor_to_int };
    let whole = rounded(call, round)?;
    let fraction = if number == whole.known_number() { 0.0 } else { number - whole.known_number() };
    Ok(Returned::many(&[whole, fraction.into()]))
}

fn fmod(call: &Call) -> Outcome {
    match (call.arg(0).as_int(), call.arg(1).as_int()) {
        (Some(_), Some(0)) => Err(call.argument_error(1, "zero")),
        (Some(dividend), Some(divisor)) => Ok(dividend.wrapping_rem(divisor).into()),
        _ => {
            // If both are bad, Lua blames the divisor.
            let divisor = call.number(1)?;
            Ok(koinec_runtime::number::float_remainder(call.number(0)?, divisor).into())
        }
    }
}

/// The magnitude as a whole mantissa and a power of two, unless it is zero or not finite.
fn decompose(number: f64) -> Option<(u64, i64)> {
    let bits = number.abs().to_bits();
    let exponent = (bits >> 52).max(1);
    let parts = (bits - ((exponent - 1) << 52), exponent as i64 - 1075);
    (number.is_finite() && number != 0.0).then_some(parts)
}

fn frexp(call: &Call) -> Outcome {
    let number = call.number(0)?;
    let (fraction, exponent) = decompose(number).map_or((number, 0), |(mantissa, exponent)| {
        let width = i64::from(mantissa.ilog2()) + 1;
        (number::compose_float(mantissa, -width).copysign(number), exponent + width)
    });
    Ok(Returned::many(&[fraction.into(), exponent.into()]))
}

fn ldexp(call: &Call) -> Outcome {
    let (number, shift) = (call.number(0)?, i64::from(call.integer(1)? as i32));
    let scale = |(mantissa, exponent)| number::compose_float(mantissa, exponent + shift);
    Ok(decompose(number).map_or(number, |parts| scale(parts).copysign(number)).into())
}

#[inline(always)]
fn is_less(call: &Call, left: Value, right: Value) -> Result<bool, Thrown> {
    state::strand().without_yielding(|| operators::less(call.cx, left, right))
}

fn max(call: &Call) -> Outcome {
    let greater = |best, &next| Ok(if is_less(call, best, next)? { next } else { best });
    call.args.iter().skip(1).try_fold(call.any(0)?, greater).map(Returned::one)
}

fn min(call: &Call) -> Outcome {
    let lesser = |best, &next| Ok(if is_less(call, next, best)? { next } else { best });
    call.args.iter().skip(1).try_fold(call.any(0)?, lesser).map(Returned::one)
}

fn tointeger(call: &Call) -> Outcome {
    Ok(numeral::coerce_to_number(call.any(0)?).and_then(Value::as_whole).into())
}

fn number_type(call: &Call) -> Outcome {
    Ok(match call.any(0)?.kind() {
        Kind::Int(_) => literal!("integer").into(),
        Kind::Float(_) => literal!("float").into(),
        _ => Value::NIL.into(),
    })
}

fn ult(call: &Call) -> Outcome {
    Ok(((call.integer(0)? as u64) < call.integer(1)? as u64).into())
}
