//! What a front end offers to the driver.

use crate::{Bytes, Diagnostic, FunctionId, Intrinsic, Program, SourceId, Span};

pub struct Dialect {
    pub name: &'static str,
    /// Lower case, without the dot.
    pub extensions: &'static [&'static str],
    /// Adds the functions of one source to the program. It does no I/O.
    pub lower: fn(&mut Program, &Request) -> Result<Lowered, Vec<Diagnostic>>,
    pub modules: ModuleSearch,
    pub intrinsics: &'static [(&'static str, Intrinsic)],
    /// The files of a library written in Lua, by name and text. See `docs/libraries.md`.
    pub definitions: &'static [(&'static str, &'static str)],
    /// See [`Program::distinguishes_integers`].
    pub distinguishes_integers: bool,
    /// The package whose `launch` function runs a compiled program.
    pub library: &'static str,
    /// The package to use instead when the program compiles text at run time.
    pub loader: &'static str,
}

/// Where modules are. In a template, `?` stands for the module's name with each dot made a slash,
/// and `*` for a name that is a path already.
pub struct ModuleSearch {
    /// Tried under the script's folder, then under each `-I` folder.
    pub relative_templates: &'static [&'static str],
    /// Tried only under each `-I` folder.
    pub folder_templates: &'static [&'static str],
    /// Environment variables that hold further templates, separated by `;`. The first one set wins,
    /// and in it `;;` stands for `default_templates`.
    pub variables: &'static [&'static str],
    pub default_templates: &'static [&'static str],
    /// Where modules in machine code would be. They cannot be linked, and get a diagnostic.
    pub foreign_templates: &'static [&'static str],
    /// Modules that the library provides.
    pub built_in: &'static [&'static str],
}

#[derive(Default)]
pub struct Request {
    pub source: SourceId,
    /// Whether the source is a file, which may start with a `#!` line.
    pub is_file: bool,
    /// The chunk must capture its environment, because that may be other than the globals.
    pub own_environment: bool,
    /// Variables of the chunk that take its arguments.
    pub parameters: Vec<String>,
    /// Globals of the host that the source may read.
    pub externs: Vec<String>,
}

pub struct Lowered {
    pub function: FunctionId,
    pub imports: Vec<Import>,
    /// Files to embed, by their paths from the script's folder. Each becomes a module of that name,
    /// whose chunk gives the file's bytes.
    pub files: Vec<Import>,
    /// Module templates that the source adds to its own search path, relative to the script's folder.
    pub templates: Vec<String>,
    /// Literal texts that the source compiles at run time.
    pub texts: Vec<Text>,
    /// The source may compile text or import modules that are unknown until it runs.
    pub needs_loader: bool,
    /// See [`Program::reflective`]. If any source is, all are lowered with `own_environment`.
    pub reflective: bool,
    /// See [`Program::observes_lifetimes`].
    pub observes_lifetimes: bool,
    pub warnings: Vec<Diagnostic>,
}

pub struct Import {
    pub name: Bytes,
    /// What to look for if `name` is not found. The module is known by `name` all the same.
    pub fallback: Option<String>,
    pub span: Span,
    /// The script is ready for the import to fail.
    pub optional: bool,
}

pub struct Text {
    pub text: Bytes,
    /// The name that the script gives it, if any.
    pub name: Option<Bytes>,
    /// For [`Source::name`](crate::Source::name).
    pub display_name: String,
}

impl Lowered {
    /// A source that needs nothing else.
    pub fn new(function: FunctionId) -> Lowered {
        Lowered {
            function,
            imports: Vec::new(),
            files: Vec::new(),
            templates: Vec::new(),
            texts: Vec::new(),
            needs_loader: false,
            reflective: false,
            observes_lifetimes: false,
            warnings: Vec::new(),
        }
    }
}
