//! `load`, `loadfile` and `dofile`.

use crate::arguments::Arguments;
use crate::chunks::Loading;
use koinec_runtime::realm::Realm;
use koinec_runtime::{Call, Function, Outcome, Returned, Str, Thrown, Value};
use koinec_runtime::{call, heap, host, numeral, protected, state, throw};

pub fn load(call: &Call) -> Outcome {
    Realm::running(call.cx).within(|| load_text_or_pieces(call))
}

fn load_text_or_pieces(call: &Call) -> Outcome {
    // Copied, as a reader may let the collector run.
    let mode = call.optional_string(2)?.map(|mode| mode.bytes().to_vec());
    let name = call.optional_string(1)?.map(|name| name.bytes().to_vec());
    let loading = options(call, mode.as_deref(), 3);
    if let Some(text) = numeral::coerce_to_string(call.arg(0)) {
        return Ok(loaded(loading.text(call.cx, text.bytes(), name.as_deref())));
    }
    let (reader, strand) = (call.function(0)?, state::strand());
    let read = || protected(call.cx, strand.handler.get(), || read_pieces(call, reader));
    Ok(match strand.without_yielding(read) {
        Ok(text) => loaded(loading.text(call.cx, &text, name.as_deref().or(Some(b"=(load)")))),
        Err(error) => {
            host::pass_on_exit()?;
            Returned::many(&[Value::NIL, error])
        }
    })
}

fn read_pieces(call: &Call, reader: Function) -> Result<Vec<u8>, Thrown> {
    let mut text = Vec::new();
    loop {
        let piece = call::call_one(call.cx, reader.value(), &[])?;
        match numeral::coerce_to_string(piece) {
            Some(piece) if !piece.is_empty() => {
                if !heap::try_reserve(&mut text, piece.len()) {
                    return Err(heap::refuse(call.cx));
                }
                text.extend_from_slice(piece.bytes());
            }
            None if !piece.is_nil() => {
                return Err(call.error("reader function must return a string"));
            }
            _ => return Ok(text),
        }
    }
}

pub fn loadfile(call: &Call) -> Outcome {
    let (path, mode) = (call.optional_string(0)?, call.optional_string(1)?);
    let load = || options(call, mode.map(Str::bytes), 2).file(call.cx, path.map(Str::bytes));
    Ok(loaded(Realm::running(call.cx).within(load)))
}

pub fn dofile(call: &Call) -> Outcome {
    let path = call.optional_string(0)?.map(Str::bytes);
    match Realm::running(call.cx).within(|| Loading::default().file(call.cx, path)) {
        Ok(function) => call::call(call.cx, function.value(), &[]),
        Err(message) => Err(throw(call.cx, message.as_str().into())),
    }
}

/// An environment that is passed counts, even if it is nil.
fn options<'a>(call: &Call, mode: Option<&'a [u8]>, environment_index: usize) -> Loading<'a> {
    let usual = Loading::default();
    let environment = call.args.get(environment_index).copied().unwrap_or(usual.environment);
    Loading { mode: mode.unwrap_or(usual.mode), environment }
}

fn loaded(result: Result<Function, String>) -> Returned {
    match result {
        Ok(function) => function.into(),
        Err(message) => Returned::many(&[Value::NIL, message.as_str().into()]),
    }
}
