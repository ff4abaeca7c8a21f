//! The `coroutine` library.

use crate::arguments::{Arguments, natives};
use crate::base::errors::throw_at_level;
use koinec_runtime::coroutine::{self, Coroutine, ResumeError, Status, YieldError};
use koinec_runtime::{Call, Outcome, Returned, Str, Table, Thrown, Value};
use koinec_runtime::{fail, host, literal, native};

pub fn open() -> Table {
    natives!(Table::new();
        "close" => close,
        "create" => create,
        "isyieldable" => isyieldable,
        "resume" => resume,
        "running" => running,
        "status" => status,
        "wrap" => wrap,
        "yield" => suspend,
    )
}

#[inline(always)]
fn subject(call: &Call) -> Result<Coroutine, Thrown> {
    Coroutine::from_value(call.arg(0)).ok_or_else(|| call.type_error(0, "thread"))
}

fn create(call: &Call) -> Outcome {
    Ok(Coroutine::new(call.function(0)?.value()).value().into())
}

#[inline(always)]
fn resume(call: &Call) -> Outcome {
    Ok(match subject(call)?.resume(call.cx, &call.args[1..]) {
        Ok(values) => values.after(&[Value::TRUE]),
        Err(error) => report(error)?,
    })
}

#[cold]
fn report(error: ResumeError) -> Outcome {
    host::pass_on_exit()?;
    Ok(Returned::many(&[Value::FALSE, error_value(error)]))
}

fn error_value(error: ResumeError) -> Value {
    match error {
        ResumeError::Dead => "cannot resume dead coroutine".into(),
        ResumeError::Active => "cannot resume non-suspended coroutine".into(),
        ResumeError::NestedTooDeeply => "C stack overflow".into(),
        ResumeError::Failed(error) => error,
    }
}

fn wrap(call: &Call) -> Outcome {
    let coroutine = Coroutine::new(call.function(0)?.value());
    Ok(native!("?", resume_wrapped, captures[coroutine.value()]).into())
}

#[inline(always)]
fn resume_wrapped(call: &Call) -> Outcome {
    let coroutine = Coroutine::from_value(call.callee.capture(0));
    let coroutine = coroutine.ok_or_else(|| call.error("the wrapped coroutine was replaced"))?;
    coroutine.resume(call.cx, call.args).map_err(|error| pass_on(call, coroutine, error))
}

/// Closes a wrapped coroutine that has failed, and throws its last error in the caller.
#[cold]
fn pass_on(call: &Call, coroutine: Coroutine, mut error: ResumeError) -> Thrown {
    if coroutine.status() == Status::Failed {
        error = coroutine.close(call.cx).err().unwrap_or(error);
    }
    throw_at_level(call, error_value(error), 1)
}

#[inline(always)]
fn suspend(call: &Call) -> Outcome {
    coroutine::suspend(call.cx, call.args).map_err(|error| match error {
        YieldError::OutsideCoroutine => fail(call.cx, "attempt to yield from outside a coroutine"),
        YieldError::AcrossBarrier => fail(call.cx, "attempt to yield across a C-call boundary"),
        YieldError::Cancelled(thrown) => thrown,
    })
}

fn status(call: &Call) -> Outcome {
    Ok(status_name(subject(call)?).into())
}

fn status_name(coroutine: Coroutine) -> Str {
    match coroutine.status() {
        Status::Suspended => literal!("suspended"),
        Status::Running => literal!("running"),
        Status::Waiting => literal!("normal"),
        Status::Finished | Status::Failed => literal!("dead"),
    }
}

fn isyieldable(call: &Call) -> Outcome {
    let coroutine = if call.args.is_empty() { Coroutine::running() } else { subject(call)? };
    Ok(coroutine.can_yield().into())
}

fn running(_: &Call) -> Outcome {
    let coroutine = Coroutine::running();
    Ok(Returned::many(&[coroutine.value(), coroutine.is_main().into()]))
}

fn close(call: &Call) -> Outcome {
    let coroutine = subject(call)?;
    match coroutine.close(call.cx) {
        Ok(()) => Ok(true.into()),
        Err(ResumeError::Active) => {
            let status = status_name(coroutine).to_text();
            Err(call.error(format_args!("cannot close a {status} coroutine")))
        }
        Err(error) => report(error),
    }
}
