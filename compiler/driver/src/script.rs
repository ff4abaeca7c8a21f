//! A script with everything that it imports, and the things that can be made of it.

use crate::dialects::{self, Registered};
use crate::digest::digest;
use crate::error::Context;
use crate::gather::{Gathered, Roots, gather};
use crate::native::{Binary, Builder};
use crate::output::{self, Kind};
use crate::project::Project;
use crate::search::Search;
use crate::spelling::misspelt_globals;
use crate::{Error, LuaVersion, Report, Result, STANDARD_INPUT, read};
use encoding_rs::Encoding;
use koinec_emit_rust::Guest;
use koinec_ir::{Program, Severity};
use koinec_link::Purpose;
use koinec_optimize::advice;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

/// How to read a script and find its modules.
#[derive(Default)]
pub struct Options {
    /// By default the script's extension decides.
    pub dialect: Option<String>,
    pub module_folders: Vec<PathBuf>,
    /// Files and folders of modules whose names are computed at run time.
    pub includes: Vec<PathBuf>,
    /// The encoding of sources that have no byte order mark.
    pub encoding: Option<String>,
    /// Variables of the main script that take its arguments.
    pub parameters: Vec<String>,
    /// Globals of the host that the script may read.
    pub externs: Vec<String>,
    pub purpose: Purpose,
}

/// A script that has been lowered without errors.
pub struct Script {
    registered: &'static Registered,
    gathered: Gathered,
    parameters: Vec<String>,
    externs: Vec<String>,
}

/// The main source, and where it stands.
struct Main<'a> {
    /// As messages show it.
    name: &'a str,
    file: Option<&'a Path>,
    /// Modules are looked for beside this.
    place: &'a Path,
    contents: Vec<u8>,
}

impl Script {
    pub fn load(path: &Path, options: &Options) -> Result<Script> {
        let file = (path != Path::new(STANDARD_INPUT)).then_some(path);
        let registered = dialects::select(options.dialect.as_deref(), path)?;
        let contents = file.map_or_else(|| read::to_end(io::stdin()), read::file);
        let contents = contents.cannot("read", path)?;
        let name = file.map_or("stdin".into(), Path::to_string_lossy);
        Script::lower(registered, Main { name: &name, file, place: path, contents }, options)
    }

    /// Loads a file whose path is relative to `root`, and is shown so.
    pub fn load_under(root: &Path, path: &Path, options: &Options) -> Result<Script> {
        let registered = dialects::select(options.dialect.as_deref(), path)?;
        let (name, file) = (&path.to_string_lossy(), &root.join(path));
        let contents = read::file(file).cannot("read", file)?;
        Script::lower(registered, Main { name, file: Some(file), place: file, contents }, options)
    }

    /// Lowers a text as if it were a file in `folder`.
    pub fn from_text(folder: &Path, name: &str, text: &str, options: &Options) -> Result<Script> {
        let registered = dialects::select(options.dialect.as_deref(), name.as_ref())?;
        let place = &folder.join("script");
        Script::lower(registered, Main { name, file: None, place, contents: text.into() }, options)
    }

    fn lower(registered: &'static Registered, main: Main, options: &Options) -> Result<Script> {
        let (dialect, Main { name, file, place, contents }) = (registered.dialect, main);
        let encoding = options.encoding.as_deref().map(encoding_named).transpose()?;
        let mut search = Search::new(&dialect.modules, place, options);
        let mut included = BTreeSet::new();
        for include in &options.includes {
            let names = search.include(include)?;
            if names.is_empty() {
                return Err(Error::Usage(format!("{} holds no module", include.display())));
            }
            included.extend(names);
        }

        let Options { parameters, externs, purpose, .. } = options;
        let roots = Roots {
            dialect,
            search,
            encoding,
            name,
            path: file,
            contents,
            included,
            parameters,
            externs,
        };
        let mut gathered = gather(&roots);
        gathered.program.is_embedded = *purpose == Purpose::Embedded;
        let failed = gathered.diagnostics.iter().any(|found| found.severity == Severity::Error);
        if !failed && !dialect.definitions.is_empty() {
            gathered.program.shares_globals = gathered.needs_loader;
            koinec_link::link(&mut gathered.program, dialect, *purpose).map_err(|fault| {
                Error::Failed(format!("{fault}, which is a bug in koinec's {}", dialect.name))
            })?;
            gathered.files.resize(gathered.program.sources.len(), None);
        }
        let (parameters, externs) = (parameters.clone(), externs.clone());
        let script = Script { registered, gathered, parameters, externs };
        if failed { Err(Error::Script(script.report())) } else { Ok(script) }
    }

    /// The files that it was read from.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.gathered.files.iter().flatten()
    }

    /// Its warnings.
    pub fn report(&self) -> Report {
        let Gathered { program, files, diagnostics, .. } = &self.gathered;
        Report::new(diagnostics, &program.sources, files)
    }

    /// Its warnings, with those that take longer to find.
    pub fn check(mut self) -> Report {
        let Gathered { program, diagnostics, .. } = &mut self.gathered;
        diagnostics.extend(misspelt_globals(program));
        diagnostics.extend(advice::certain_failures(program.clone()));
        self.report()
    }

    /// Where its busiest code stays dynamic, and why.
    pub fn explain(&self) -> Report {
        let mut program = self.gathered.program.clone();
        koinec_optimize::optimize(&mut program);
        Report::new(&advice::explain(&program), &program.sources, &self.gathered.files)
    }

    /// Runs it without compiling it. The command line starts with the script's path.
    pub fn interpret(self, command_line: Vec<OsString>) -> Result<ExitCode> {
        verify(&self.gathered.program, "lowering")?;
        Ok((self.registered.interpreter)(self.gathered.program, command_line))
    }

    /// Finds its binary in the cache, or builds it there.
    pub fn compile(self, target: Option<&str>) -> Result<Binary> {
        let builder = Builder::new(self.launcher(), target)?;
        builder.binary(&self.inputs(), || self.into_rust())
    }

    pub fn write_binary(self, path: &Path, target: Option<&str>) -> Result<()> {
        self.check_destination(path)?;
        let binary = self.compile(target)?;
        let contents = fs::read(binary.path()).cannot("read", binary.path())?;
        output::write(path, &contents, Kind::Executable)
    }

    /// Writes a Cargo project whose binary is called `name`.
    pub fn write_project(self, folder: &Path, name: &str) -> Result<()> {
        let project = Project::program(self.launcher(), name, self.into_rust()?);
        project.check_destination(folder)?;
        project.write(folder)
    }

    /// Writes a library crate called `name`. The script must have been loaded to be embedded.
    pub fn write_library(self, folder: &Path, name: &str) -> Result<()> {
        let parameters = self.parameters.clone();
        check_rust_names(&parameters)?;
        let code = koinec_emit_rust::emit_library(&self.into_guest()?, &parameters);
        let project = Project::library(name, code);
        project.check_destination(folder)?;
        project.write(folder)
    }

    /// The Rust items of a `script!`. The script must have been loaded to be embedded.
    pub fn into_guest_items(self) -> Result<String> {
        Ok(koinec_emit_rust::emit_guest(&self.into_guest()?))
    }

    fn into_guest(self) -> Result<Guest> {
        let launcher_package = self.launcher();
        let mut definitions = self.gathered.program.definitions.iter();
        let has_rust_types = definitions.any(|it| *it.name == *b"character_from_host");
        Ok(Guest { program: self.optimize()?, launcher_package, has_rust_types })
    }

    pub fn write_ir(self, path: &Path) -> Result<()> {
        self.check_destination(path)?;
        output::write(path, self.into_ir()?.as_bytes(), Kind::Data)
    }

    /// The script as one Lua file, with all its warnings. It must be loaded as a [`Purpose::Guest`].
    pub fn to_lua(&self, version: LuaVersion) -> Result<(String, Report)> {
        let Gathered { program, files, diagnostics, .. } = &self.gathered;
        verify(program, "lowering")?;
        let mut diagnostics = diagnostics.clone();
        diagnostics.extend(koinec_emit_lua::warnings(program, version));
        let emitted = koinec_emit_lua::check(program).and_then(|()| {
            let mut program = program.clone();
            koinec_optimize::optimize_for_lua(&mut program);
            koinec_emit_lua::emit(&program, version)
        });
        diagnostics.extend(emitted.as_ref().err().cloned());
        let report = Report::new(&diagnostics, &program.sources, files);
        match emitted {
            Ok(text) => Ok((text, report)),
            Err(_) => Err(Error::Script(report)),
        }
    }

    pub fn write_lua(&self, path: &Path, text: &str) -> Result<()> {
        self.check_destination(path)?;
        output::write(path, text.as_bytes(), Kind::Data)
    }

    /// The optimised IR as text.
    pub fn into_ir(self) -> Result<String> {
        Ok(self.optimize()?.to_string())
    }

    fn into_rust(self) -> Result<String> {
        let launcher = self.launcher();
        Ok(koinec_emit_rust::emit(&self.optimize()?, launcher))
    }

    fn optimize(self) -> Result<Program> {
        let mut program = self.gathered.program;
        verify(&program, "lowering")?;
        koinec_optimize::optimize(&mut program);
        verify(&program, "optimisation")?;
        Ok(program)
    }

    fn launcher(&self) -> &'static str {
        let dialect = self.registered.dialect;
        if self.gathered.needs_loader { dialect.loader } else { dialect.library }
    }

    /// A digest of all that the lowered program follows from.
    fn inputs(&self) -> String {
        let Program { sources, chunks, .. } = &self.gathered.program;
        let sources = sources.iter().map(|source| (&source.name, &source.origin, &source.text));
        let chunks = chunks.iter().map(|chunk| (chunk.function, &chunk.role));
        let dialect = self.registered.dialect.name;
        digest((dialect, &self.externs, sources.collect::<Vec<_>>(), chunks.collect::<Vec<_>>()))
    }

    fn check_destination(&self, path: &Path) -> Result<()> {
        output::check_destination(path, self.files())
    }
}

fn encoding_named(name: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        Error::Usage(format!("unknown encoding '{name}': try gbk, shift_jis or windows-1252"))
    })
}

fn check_rust_names(parameters: &[String]) -> Result<()> {
    for (index, name) in parameters.iter().enumerate() {
        let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let is_reserved = ["", "_", "crate", "self", "Self", "super"].contains(&name.as_str());
        if !is_word || is_reserved || name.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(Error::Usage(format!("'{name}' cannot name a parameter in Rust")));
        }
        if parameters[..index].contains(name) {
            return Err(Error::Usage(format!("the parameter '{name}' is given twice")));
        }
    }
    Ok(())
}

fn verify(program: &Program, stage: &str) -> Result<()> {
    if !cfg!(debug_assertions) {
        return Ok(());
    }
    koinec_ir::verify(program).map_err(|fault| {
        Error::Failed(format!("the IR is invalid after {stage}, which is a bug in koinec: {fault}"))
    })
}
