//! The dialects that koinec knows. This is the only file of the driver that names one.

use crate::{Error, Result, STANDARD_INPUT};
use koinec_ir::{Dialect, Program};
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

/// Standard input is taken to be in the first.
static DIALECTS: &[Registered] = &[
    Registered { dialect: &koinec_lua::DIALECT, interpreter: koinec_lua_loader::interpret },
    Registered { dialect: &koinec_rhai::DIALECT, interpreter: koinec_rhai_loader::interpret },
    Registered { dialect: &koinec_mond::DIALECT, interpreter: koinec_host_loader::interpret },
    Registered { dialect: &koinec_aardio::DIALECT, interpreter: koinec_aardio_loader::interpret },
    Registered { dialect: &koinec_nlang::DIALECT, interpreter: koinec_host_loader::interpret },
];

pub(crate) struct Registered {
    pub dialect: &'static Dialect,
    pub interpreter: Interpreter,
}

/// Runs an unoptimised program. The command line starts with the script's path.
type Interpreter = fn(Program, Vec<OsString>) -> ExitCode;

pub fn dialect_names() -> impl Iterator<Item = &'static str> {
    DIALECTS.iter().map(|known| known.dialect.name)
}

/// The dialect called `name`, or else the one that the script's extension stands for.
pub(crate) fn select(name: Option<&str>, script: &Path) -> Result<&'static Registered> {
    let found = match name {
        Some(name) => DIALECTS.iter().find(|known| known.dialect.name == name),
        None if script == Path::new(STANDARD_INPUT) => DIALECTS.first(),
        None => by_extension(script),
    };
    found.ok_or_else(|| {
        let names = dialect_names().collect::<Vec<_>>().join(", ");
        Error::Usage(format!(
            "cannot tell the dialect of {}: name it with --dialect ({names})",
            script.display()
        ))
    })
}

pub(crate) fn by_extension(path: &Path) -> Option<&'static Registered> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    DIALECTS.iter().find(|known| known.dialect.extensions.contains(&extension.as_str()))
}
