//! `require` and the `package` library.

use crate::arguments::{Arguments, natives};
use crate::chunks::{self, Loading};
use crate::io;
use koinec_runtime::image::Role;
use koinec_runtime::realm::Realm;
use koinec_runtime::search::find_bytes;
use koinec_runtime::{Call, Outcome, Returned, Str, Table, Thrown, Value};
use koinec_runtime::{access, call, literal, native, numeral, state};
use std::os::unix::ffi::OsStrExt;

const DEFAULT_PATH: &str = "/usr/local/share/lua/5.4/?.lua;/usr/local/share/lua/5.4/?/init.lua;\
    /usr/local/lib/lua/5.4/?.lua;/usr/local/lib/lua/5.4/?/init.lua;\
    /usr/share/lua/5.4/?.lua;/usr/share/lua/5.4/?/init.lua;./?.lua;./?/init.lua";

const NO_C_MODULES: &str = "C modules are not supported by koinec";

pub fn open() -> Table {
    let package = natives!(Table::new(); "loadlib" => loadlib, "searchpath" => searchpath);
    let searchers = [
        native!("?", search_preload),
        native!("?", search_scripts, captures[package.value()]),
        native!("?", search_libraries, captures[package.value()]),
        native!("?", search_root_libraries, captures[package.value()]),
    ];
    let default_cpath = format!(
        "/usr/local/lib/lua/5.4/?.so;/usr/lib/{}-linux-gnu/lua/5.4/?.so;/usr/lib/lua/5.4/?.so;\
        /usr/local/lib/lua/5.4/loadall.so;./?.so",
        std::env::consts::ARCH
    );
    package.set_field(literal!("searchers"), Table::from_items(&searchers.map(Value::from)));
    package.set_field(literal!("path"), configured_path("LUA_PATH", DEFAULT_PATH));
    package.set_field(literal!("cpath"), configured_path("LUA_CPATH", &default_cpath));
    package.set_field(literal!("config"), literal!("/\n;\n?\n!\n-\n"));
    package.set_field(literal!("loaded"), loaded());
    package.set_field(literal!("preload"), preload());
    let require = native!("require", require, captures[package.value()]);
    state::globals().set_field(literal!("require"), require);
    package
}

pub fn loaded() -> Table {
    registered_table(literal!("_LOADED"))
}

fn preload() -> Table {
    registered_table(literal!("_PRELOAD"))
}

fn registered_table(key: Str) -> Table {
    let table = state::registry().get_str(key).as_table().unwrap_or_default();
    state::registry().set_field(key, table);
    table
}

/// The templates in an environment variable, where `;;` stands for the default ones.
fn configured_path(variable: &str, default: &str) -> Value {
    let setting =
        std::env::var_os(format!("{variable}_5_4")).or_else(|| std::env::var_os(variable));
    let setting = setting.as_ref().map_or(&b";;"[..], |setting| setting.as_bytes());
    let Some(gap) = find_bytes(setting, b";;") else { return setting.into() };
    let mut parts = vec![&setting[..gap], default.as_bytes(), &setting[gap + 2..]];
    parts.retain(|part| !part.is_empty());
    parts.join(&b';')[..].into()
}

fn require(call: &Call) -> Outcome {
    Realm::running(call.cx).within(|| import(call))
}

fn import(call: &Call) -> Outcome {
    let (name, loaded) = (call.string(0)?.value(), loaded().value());
    let import = |cx| {
        let call = &Call { cx, ..*call };
        let module = access::get(cx, loaded, name)?;
        if module.is_truthy() {
            return Ok(module.into());
        }
        let (loader, data) = find_loader(call, name.known_string())?;
        cx.rooting(&[data], |cx| {
            let module = call::call_one(cx, loader, &[name, data])?;
            if !module.is_nil() {
                access::set(cx, loaded, name, module)?;
            }
            let mut module = access::get(cx, loaded, name)?;
            if module.is_nil() {
                module = Value::TRUE;
                access::set(cx, loaded, name, module)?;
            }
            Ok(Returned::many(&[module, data]))
        })
    };
    state::strand().without_yielding(|| call.cx.rooting(&[name, loaded], import))
}

/// Asks each searcher in turn, and gives the first loader with its data.
fn find_loader(call: &Call, name: Str) -> Result<(Value, Value), Thrown> {
    let searchers = access::get(call.cx, call.callee.capture(0), literal!("searchers").value())?;
    let searchers =
        searchers.as_table().ok_or_else(|| call.error("'package.searchers' must be a table"))?;
    let mut excuses = String::new();
    for searcher in (1..).map(|index| searchers.get_int(index)).take_while(|value| !value.is_nil())
    {
        let ask = |cx| call::call(cx, searcher, &[name.value()]);
        let found = call.cx.rooting(&[searchers.value()], ask)?;
        if found.get(0).as_function().is_some() {
            return Ok((found.get(0), found.get(1)));
        }
        if let Some(excuse) = numeral::coerce_to_string(found.get(0)) {
            excuses = excuses + "\n\t" + &excuse.to_text();
        }
    }
    Err(call.error(format_args!("module '{}' not found:{excuses}", name.to_text())))
}

fn search_preload(call: &Call) -> Outcome {
    let name = call.string(0)?;
    let excuse = format!("no field package.preload['{}']", name.to_text());
    let loader = access::get(call.cx, preload().value(), name.value())?;
    if loader.is_nil() {
        return Ok(excuse.as_str().into());
    }
    Ok(Returned::many(&[loader, literal!(":preload:").value()]))
}

/// Looks among the modules that were compiled in, and then along `package.path`.
fn search_scripts(call: &Call) -> Outcome {
    let wanted = call.string(0)?.bytes().to_vec();
    for chunk in chunks::image() {
        if let Role::Module { name, path } = chunk.role
            && name == wanted
        {
            let loader = chunk.instantiate(state::globals().value());
            return Ok(Returned::many(&[loader.value(), path.into()]));
        }
    }
    search_files(call, &wanted, literal!("path"), |path| {
        Loading::default().file(call.cx, Some(path)).map(Value::from)
    })
}

fn search_libraries(call: &Call) -> Outcome {
    let name = call.string(0)?.bytes().to_vec();
    search_files(call, &name, literal!("cpath"), |_| Err(NO_C_MODULES.into()))
}

/// A module `a.b` may be part of the library `a`.
fn search_root_libraries(call: &Call) -> Outcome {
    let name = call.string(0)?.bytes().to_vec();
    let Some(dot) = name.iter().position(|&byte| byte == b'.') else {
        return Ok(Returned::NOTHING);
    };
    search_files(call, &name[..dot], literal!("cpath"), |_| Err(NO_C_MODULES.into()))
}

/// What a searcher gives after looking for `name` along the templates in a field of `package`.
fn search_files(
    call: &Call,
    name: &[u8],
    field: Str,
    load: impl FnOnce(&[u8]) -> Result<Value, String>,
) -> Outcome {
    let templates = access::get(call.cx, call.callee.capture(0), field.value())?;
    let templates = numeral::coerce_to_string(templates).ok_or_else(|| {
        call.error(format_args!("'package.{}' must be a string", field.to_text()))
    })?;
    let path = match find_file(&replace(name, b".", b"/"), templates.bytes()) {
        Ok(path) => path,
        Err(excuse) => return Ok(excuse.into()),
    };
    match load(&path) {
        Ok(loader) => Ok(Returned::many(&[loader, path[..].into()])),
        Err(problem) => Err(call.error(format_args!(
            "error loading module '{}' from file '{}':\n\t{problem}",
            call.string(0)?.to_text(),
            String::from_utf8_lossy(&path)
        ))),
    }
}

/// The first readable file, or else the list of those that were tried.
fn find_file(name: &[u8], templates: &[u8]) -> Result<Vec<u8>, Value> {
    let paths = replace(templates, b"?", name);
    let is_readable = |path: &&[u8]| std::fs::File::open(io::path(path)).is_ok();
    let found = paths.split(|&byte| byte == b';').find(is_readable);
    found.map(<[u8]>::to_vec).ok_or_else(|| {
        [b"no file '", &replace(&paths, b";", b"'\n\tno file '")[..], b"'"].concat()[..].into()
    })
}

fn replace(mut text: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut result = Vec::new();
    while let Some(start) = find_bytes(text, old).filter(|_| !old.is_empty()) {
        result.extend_from_slice(&text[..start]);
        result.extend_from_slice(new);
        text = &text[start + old.len()..];
    }
    result.extend_from_slice(text);
    result
}

fn searchpath(call: &Call) -> Outcome {
    let (name, templates) = (call.string(0)?, call.string(1)?);
    let separator = call.optional_string(2)?.unwrap_or(literal!("."));
    let replacement = call.optional_string(3)?.unwrap_or(literal!("/"));
    let name = replace(name.bytes(), separator.bytes(), replacement.bytes());
    Ok(match find_file(&name, templates.bytes()) {
        Ok(path) => path[..].into(),
        Err(excuse) => Returned::many(&[Value::NIL, excuse]),
    })
}

/// Fails as Lua does where it has no dynamic libraries.
fn loadlib(call: &Call) -> Outcome {
    call.string(0)?;
    call.string(1)?;
    Ok(Returned::many(&[Value::NIL, NO_C_MODULES.into(), "absent".into()]))
}
