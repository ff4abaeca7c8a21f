//! `host.compile(text, name, ...)`: see `docs/libraries.md`.

use koinec_ir::{Dialect, FunctionId, Program, Request, Source, SourceId};
use koinec_lua_library::Arguments;
use koinec_runtime::realm::Realm;
use koinec_runtime::{Call, Function, Outcome, Payload, Returned, Thrown, Userdata, Value};
use koinec_runtime::{call, heap, literal, native, state};

struct FrontEnd(&'static Dialect);

impl Payload for FrontEnd {}

pub fn open(dialect: &'static Dialect) {
    if let Some(host) = global("host").as_table() {
        let front_end = Userdata::new(FrontEnd(dialect)).value();
        host.set_field(literal!("compile"), native!("compile", compile, captures[front_end]));
    }
}

fn global(name: &str) -> Value {
    state::globals().get(name.into())
}

fn compile(call: &Call) -> Outcome {
    let front_end = call.callee.capture(0).known_userdata().payload();
    let FrontEnd(dialect) = front_end.ok_or_else(|| call.error("no front end is linked"))?;
    Realm::running(call.cx).within(|| compile_with(call, dialect))
}

fn compile_with(call: &Call, dialect: &Dialect) -> Outcome {
    let word = |index| Ok(String::from_utf8_lossy(call.string(index)?.bytes()).into_owned());
    let name: String = word(1)?;
    let parameters = (2..call.args.len()).map(word).collect::<Result<_, Thrown>>()?;

    heap::note_position(call.cx);
    let source = register(&name);
    let text = call.string(0)?.bytes().into();
    let blank = Source { name: String::new(), origin: [].into(), text: [].into() };
    let mut program = Program { sources: vec![blank; source.0 as usize], ..Program::default() };
    program.sources.push(Source { origin: format!("={name}").as_bytes().into(), name, text });
    let request = Request { source, parameters, ..Request::default() };
    let chunk = match (dialect.lower)(&mut program, &request) {
        Ok(lowered) => lowered.function,
        Err(errors) => {
            let error = errors.first().ok_or_else(|| call.error("the text does not compile"))?;
            let [line, offset] = [error.span.line, error.span.start].map(|n| i64::from(n).into());
            return Ok(Returned::many(&[Value::NIL, error.message.as_str().into(), line, offset]));
        }
    };

    let is_defined = |name: &str| !global(name).is_nil();
    let definitions = koinec_link::link_missing(&mut program, dialect, &is_defined);
    let definitions = definitions.map_err(|fault| call.error(fault))?;
    call::call_one(call.cx, load(call, &program, definitions)?.value(), &[])?;
    Ok(load(call, &program, chunk)?.into())
}

fn load(call: &Call, program: &Program, chunk: FunctionId) -> Result<Function, Thrown> {
    koinec_interpret::load(program, chunk, state::globals().value())
        .map_err(|error| call.error(error.to_string()))
}

/// The number that this name has in `SOURCES`, where it is added if it is new.
fn register(name: &str) -> SourceId {
    let Some(sources) = global("SOURCES").as_table() else { return SourceId(1) };
    let mut number = 1;
    while sources.get_int(number).as_string().is_some_and(|known| known.bytes() != name.as_bytes())
    {
        number += 1;
    }
    sources.set_int(number, name.into());
    SourceId(number as u32)
}
