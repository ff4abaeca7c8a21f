//! The part of the `debug` library that compiled code can support.

mod calls;

pub use calls::traceback_of;

use crate::arguments::{Arguments, natives};
use crate::base::metatable_argument;
use koinec_runtime::{Call, CodeKind, Function, Outcome, Returned, Table, Thrown, Value, Variable};
use koinec_runtime::{meta, state};

pub fn open() -> Table {
    natives!(Table::new();
        "debug" => interact,
        "gethook" => gethook,
        "getinfo" => calls::getinfo,
        "getlocal" => reach_local,
        "getmetatable" => getmetatable,
        "getregistry" => getregistry,
        "getupvalue" => getupvalue,
        "getuservalue" => getuservalue,
        "setcstacklimit" => setcstacklimit,
        "sethook" => sethook,
        "setlocal" => reach_local,
        "setmetatable" => setmetatable,
        "setupvalue" => setupvalue,
        "setuservalue" => setuservalue,
        "traceback" => calls::traceback,
        "upvalueid" => upvalueid,
        "upvaluejoin" => upvaluejoin,
    )
}

fn getmetatable(call: &Call) -> Outcome {
    Ok(meta::metatable(call.any(0)?).into())
}

fn setmetatable(call: &Call) -> Outcome {
    meta::set_metatable(call.arg(0), metatable_argument(call)?);
    Ok(call.arg(0).into())
}

fn getregistry(_: &Call) -> Outcome {
    let registry = state::registry();
    registry.set_int(1, koinec_runtime::coroutine::Coroutine::main().value());
    registry.set_int(2, state::globals().value());
    Ok(registry.into())
}

/// The only userdata are files, which have no user values.
fn getuservalue(call: &Call) -> Outcome {
    call.optional_integer(1, 1)?;
    Ok(Value::NIL.into())
}

fn setuservalue(call: &Call) -> Outcome {
    call.optional_integer(2, 1)?;
    call.arg(0).as_userdata().ok_or_else(|| call.type_error(0, "userdata"))?;
    call.any(1)?;
    Ok(Value::NIL.into())
}

/// As in Lua, this only tells the fixed limit.
fn setcstacklimit(call: &Call) -> Outcome {
    call.integer(0)?;
    Ok(Value::int(200).into())
}

fn gethook(_: &Call) -> Outcome {
    Ok(Value::NIL.into())
}

fn sethook(call: &Call) -> Outcome {
    let (_, first) = calls::subject(call);
    if call.arg(first).is_nil() {
        return Ok(Returned::NOTHING);
    }
    let events = call.string(first + 1)?.bytes();
    call.function(first)?;
    if call.optional_integer(first + 2, 0)? > 0 || events.iter().any(|event| b"crl".contains(event))
    {
        return Err(call.error("debug hooks are not supported by koinec"));
    }
    Ok(Returned::NOTHING)
}

fn reach_local(call: &Call) -> Outcome {
    Err(call.error("'debug.getlocal' and 'debug.setlocal' are not supported by koinec"))
}

fn interact(call: &Call) -> Outcome {
    Err(call.error("'debug.debug' is not supported by koinec"))
}

/// A variable that a script function captured. Natives keep theirs to themselves.
struct Upvalue {
    function: Function,
    index: usize,
    name: &'static str,
}

impl Upvalue {
    /// The one that the argument at `first` and the next name, if the function has so many.
    fn from_arguments(call: &Call, first: usize) -> Result<Option<Upvalue>, Thrown> {
        let (number, function) = (call.integer(first + 1)?, call.function(first)?);
        let (code, index) = (function.code(), (number as usize).wrapping_sub(1));
        if code.kind == CodeKind::Native {
            return Ok(None);
        }
        let names = code.capture_names.ok_or_else(|| {
            call.error("this function's upvalues were compiled away, as koinec saw no use of them")
        })?;
        Ok(names.split_whitespace().nth(index).map(|name| Upvalue { function, index, name }))
    }

    fn variable(&self) -> Variable {
        self.function.capture(self.index).known_variable()
    }
}

fn getupvalue(call: &Call) -> Outcome {
    let Some(upvalue) = Upvalue::from_arguments(call, 0)? else { return Ok(Returned::NOTHING) };
    Ok(Returned::many(&[upvalue.name.into(), upvalue.variable().get()]))
}

fn setupvalue(call: &Call) -> Outcome {
    call.any(2)?;
    let Some(upvalue) = Upvalue::from_arguments(call, 0)? else { return Ok(Returned::NOTHING) };
    upvalue.variable().set(call.args[call.args.len() - 1]);
    Ok(upvalue.name.into())
}

fn upvalueid(call: &Call) -> Outcome {
    let (number, function) = (call.integer(1)?, call.function(0)?);
    let code = function.code();
    if code.kind == CodeKind::Native && (1..=code.captures.into()).contains(&number) {
        return Ok(Value::pointer(function.value().bits() as usize + number as usize).into());
    }
    let identity = |upvalue: Upvalue| Value::pointer(upvalue.variable().value().bits() as usize);
    Ok(Upvalue::from_arguments(call, 0)?.map(identity).into())
}

fn upvaluejoin(call: &Call) -> Outcome {
    let required = |first| {
        Upvalue::from_arguments(call, first)?
            .ok_or_else(|| call.argument_error(first + 1, "invalid upvalue index"))
    };
    let (target, source) = (required(0)?, required(2)?);
    target.function.set_capture(target.index, source.variable().value());
    Ok(Returned::NOTHING)
}
