//! Where functions come from at run time: the program's image, or else the compiler.

use crate::io;
use koinec_runtime::image::{Image, Role};
use koinec_runtime::realm::Realm;
use koinec_runtime::{Cx, Function, Value, heap, state};
use std::cell::Cell;
use std::io::Read;

/// Compiles a chunk. Its name is as `load` takes it, and a file may start with a `#` line.
pub type Compiler = fn(
    text: &[u8],
    chunk_name: &[u8],
    is_file: bool,
    environment: Value,
) -> Result<Function, String>;

const NO_COMPILER: &str = "this program was built without the compiler, \
    as no use of 'load', 'loadfile', 'dofile' or a computed 'require' was found in it";

thread_local!(static COMPILER: Cell<Option<Compiler>> = const { Cell::new(None) });

pub fn set_sources(image: Image, compiler: Option<Compiler>) {
    Realm::current().image.set(image);
    COMPILER.set(compiler.or(COMPILER.get()));
}

pub fn image() -> Image {
    Realm::current().image.get()
}

/// How a chunk is to be loaded.
pub struct Loading<'a> {
    /// The kinds of chunk to accept: `t` for text and `b` for binary.
    pub mode: &'a [u8],
    pub environment: Value,
}

impl Default for Loading<'_> {
    fn default() -> Self {
        Loading { mode: b"bt", environment: state::globals().value() }
    }
}

impl Loading<'_> {
    /// Without a name, the text is its own.
    pub fn text(&self, cx: Cx, text: &[u8], name: Option<&[u8]>) -> Result<Function, String> {
        self.check_kind(text)?;
        let has_globals = self.environment.is_identical(state::globals().value());
        let precompiled = image().iter().find(|chunk| {
            matches!(chunk.role, Role::Text { text: known, name: known_name }
                if known == text && known_name.unwrap_or(known) == name.unwrap_or(text))
                && (has_globals || chunk.code.captures > 0)
        });
        match precompiled {
            Some(chunk) => Ok(chunk.instantiate(self.environment)),
            None => self.compile(cx, text, name.unwrap_or(text), false),
        }
    }

    /// Without a path, it reads standard input.
    pub fn file(&self, cx: Cx, path: Option<&[u8]>) -> Result<Function, String> {
        heap::note_position(cx);
        let name = path.map_or(b"=stdin".to_vec(), |path| [b"@", path].concat());
        let cannot = |action: &str, error| {
            let name = String::from_utf8_lossy(&name[1..]);
            format!("cannot {action} {name}: {}", io::describe(&error))
        };
        let mut text = Vec::new();
        let read = match path {
            Some(path) => std::fs::File::open(io::path(path))
                .map_err(|error| cannot("open", error))?
                .read_to_end(&mut text)
                .map(drop),
            None => io::read_standard_input(&mut text),
        };
        read.map_err(|error| cannot("read", error))?;
        let mut lines =
            text.split_inclusive(|&byte| byte == b'\n').skip(text.starts_with(b"#").into());
        self.check_kind(lines.next().unwrap_or_default())?;
        self.compile(cx, &text, &name, true)
    }

    fn check_kind(&self, start: &[u8]) -> Result<(), String> {
        let is_binary = start.starts_with(b"\x1b");
        let kind = if is_binary { "binary" } else { "text" };
        if !self.mode.contains(&kind.as_bytes()[0]) {
            let mode = String::from_utf8_lossy(self.mode);
            return Err(format!("attempt to load a {kind} chunk (mode is '{mode}')"));
        }
        if is_binary { Err("binary chunks are not supported by koinec".into()) } else { Ok(()) }
    }

    fn compile(&self, cx: Cx, text: &[u8], name: &[u8], is_file: bool) -> Result<Function, String> {
        heap::note_position(cx);
        COMPILER.get().ok_or(NO_COMPILER)?(text, name, is_file, self.environment)
    }
}
