//! Lowers a script, with the modules and literal texts that it reaches, into one program.

use crate::read::{self, Undecodable};
use crate::search::{Found, Search};
use encoding_rs::Encoding;
use koinec_ir::{
    Bytes, Chunk, Constant, Diagnostic, Dialect, Function, FunctionId, Import, Program, Request,
    Role, Severity, Source, SourceId, Span, Stmt, StmtKind, Text, Values,
};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;
use std::path::{Path, PathBuf};

const MAIN: SourceId = SourceId(0);

/// What to start from.
pub struct Roots<'a> {
    pub dialect: &'static Dialect,
    pub search: Search,
    pub encoding: Option<&'static Encoding>,
    /// What messages call the main script.
    pub name: &'a str,
    /// Its file, if it has one.
    pub path: Option<&'a Path>,
    pub contents: Vec<u8>,
    /// Modules to add though nothing is seen to import them.
    pub included: BTreeSet<String>,
    pub parameters: &'a [String],
    pub externs: &'a [String],
}

#[derive(Default)]
pub struct Gathered {
    pub program: Program,
    /// The file of each of the program's sources, if it has one.
    pub files: Vec<Option<PathBuf>>,
    pub needs_loader: bool,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn gather(roots: &Roots) -> Gathered {
    let gathered = Gatherer::new(roots, false).run();
    if gathered.program.reflective { Gatherer::new(roots, true).run() } else { gathered }
}

struct Gatherer<'a> {
    roots: &'a Roots<'a>,
    own_environments: bool,
    search: Search,
    output: Gathered,
    /// A stack, so that imports are resolved in the order in which they usually run.
    pending: Vec<Pending>,
    /// Imports not found so far. A template that a later module adds may still find them.
    missing: Vec<Pending>,
    /// By canonical path. A file's errors are taken out once they have failed the build.
    lowered_files: HashMap<PathBuf, Outcome>,
    resolved_names: HashSet<Bytes>,
    seen_texts: HashSet<Role>,
}

struct Pending {
    import: Import,
    /// The script does not go on without it: it and the imports that led to it are not optional.
    vital: bool,
}

type Outcome = Result<FunctionId, Vec<Diagnostic>>;

impl<'a> Gatherer<'a> {
    fn new(roots: &'a Roots<'a>, own_environments: bool) -> Self {
        Gatherer {
            roots,
            own_environments,
            search: roots.search.clone(),
            output: Gathered::default(),
            pending: Vec::new(),
            missing: Vec::new(),
            lowered_files: HashMap::new(),
            resolved_names: HashSet::new(),
            seen_texts: HashSet::new(),
        }
    }

    fn run(mut self) -> Gathered {
        let Roots { dialect, name, path, contents, included, .. } = self.roots;
        self.output.program.intrinsics = dialect.intrinsics.to_vec();
        self.output.program.distinguishes_integers = dialect.distinguishes_integers;
        self.pending.extend(included.iter().rev().map(|name| Pending {
            import: Import {
                name: name.as_bytes().into(),
                fallback: None,
                span: START,
                optional: true,
            },
            vital: false,
        }));

        match self.lower_file(*path, name, contents, true) {
            Ok(function) => self.add_chunk(function, Role::Main),
            Err(errors) => return Gathered { diagnostics: errors, ..self.output },
        }
        while let Some(pending) = self.pending.pop() {
            self.follow(pending);
        }
        self.report_missing();
        // Loaded code can make weak tables and finalizers.
        self.output.program.observes_lifetimes |= self.output.needs_loader;
        self.output
    }

    fn follow(&mut self, pending: Pending) {
        let Pending { import, vital } = &pending;
        let Ok(name) = str::from_utf8(&import.name) else { return self.missing.push(pending) };
        if self.roots.dialect.modules.built_in.contains(&name)
            || self.resolved_names.contains(&import.name)
        {
            return;
        }
        let found = self.search.find(name).or_else(|| self.search.find(import.fallback.as_ref()?));
        let Some(found) = found else { return self.missing.push(pending) };

        let identity = found.file.canonicalize().unwrap_or_else(|_| found.file.clone());
        let earlier = self.lowered_files.remove(&identity);
        let is_new = earlier.is_none();
        let mut outcome = earlier.unwrap_or_else(|| self.lower_module(&found, &pending));
        match &mut outcome {
            Ok(function) => {
                self.resolved_names.insert(import.name.clone());
                let role = Role::Module { name: import.name.clone(), path: found.shown };
                self.add_chunk(*function, role);
            }
            Err(errors) if *vital => self.output.diagnostics.append(errors),
            Err(errors) if is_new => self.leave_to_loader(name, errors),
            Err(_) => {}
        }
        self.lowered_files.insert(identity, outcome);
    }

    fn leave_to_loader(&mut self, module: &str, errors: &[Diagnostic]) {
        self.output.needs_loader = true;
        self.output.diagnostics.extend(errors.first().map(|error| {
            Diagnostic { severity: Severity::Warning, ..error.clone() }
                .with_note(format!("module '{module}' is left out, and fails if it is imported"))
        }));
    }

    fn lower_module(&mut self, found: &Found, pending: &Pending) -> Outcome {
        let contents = read::file(&found.file).map_err(|error| {
            let message = format!("cannot read {}: {error}", found.file.display());
            vec![Diagnostic::error(pending.import.span, message)]
        })?;
        self.lower_file(Some(&found.file), &found.shown, &contents, pending.vital)
    }

    fn lower_file(
        &mut self,
        path: Option<&Path>,
        name: &str,
        bytes: &[u8],
        vital: bool,
    ) -> Outcome {
        let (text, fault) = match read::decode(bytes, self.roots.encoding) {
            Ok(text) => (text, None),
            Err(Undecodable { decoded, message }) => (decoded, Some(message)),
        };
        let text = Bytes::from(text);
        let origin = format!("{}{name}", if path.is_some() { '@' } else { '=' });
        let source = Source { name: name.into(), origin: origin.as_bytes().into(), text };
        let text = source.text.clone();
        let source = self.add_source(source, path);
        if let Some(message) = fault {
            return Err(vec![Diagnostic::error(end_of(source, &text), message)]);
        }

        let request = Request {
            source,
            is_file: true,
            own_environment: self.own_environments,
            parameters: if source == MAIN { self.roots.parameters.to_vec() } else { Vec::new() },
            externs: self.roots.externs.to_vec(),
        };
        self.lower(&request, vital).map_err(|mut errors| {
            if let (Some(first), Err(_)) = (errors.first_mut(), str::from_utf8(&text))
                && !first.message.contains("--encoding")
            {
                first.notes.push("the file is not UTF-8: --encoding names another encoding".into());
            }
            errors
        })
    }

    fn lower_text(&mut self, Text { text, name, display_name }: Text) {
        let role = Role::Text { text: text.clone(), name: name.clone() };
        if !self.seen_texts.insert(role.clone()) {
            return;
        }
        let origin = name.unwrap_or_else(|| text.clone());
        let source = self.add_source(Source { name: display_name, origin, text }, None);
        match self.lower(&Request { source, own_environment: true, ..Request::default() }, false) {
            Ok(function) => self.add_chunk(function, role),
            Err(_) => self.output.needs_loader = true,
        }
    }

    /// Lowers one source and its literal texts, and queues its imports.
    fn lower(&mut self, request: &Request, vital: bool) -> Outcome {
        let program = &mut self.output.program;
        let functions_before = program.functions.len();
        let lowered = (self.roots.dialect.lower)(program, request)
            .inspect_err(|_| program.functions.truncate(functions_before))?;
        program.reflective |= lowered.reflective;
        program.observes_lifetimes |= lowered.observes_lifetimes;
        self.output.needs_loader |= lowered.needs_loader;
        self.output.diagnostics.extend(lowered.warnings);

        for template in &lowered.templates {
            if self.search.add_template(template) {
                self.pending.extend(self.missing.drain(..).rev());
            }
        }
        lowered.files.into_iter().for_each(|file| self.embed(file));
        lowered.texts.into_iter().for_each(|text| self.lower_text(text));
        let imports = lowered.imports.into_iter().rev();
        self.pending
            .extend(imports.map(|import| Pending { vital: vital && !import.optional, import }));
        Ok(lowered.function)
    }

    fn embed(&mut self, Import { name, span, optional, .. }: Import) {
        let shown = String::from_utf8_lossy(&name).into_owned();
        let folder = self.roots.path.and_then(Path::parent).unwrap_or(Path::new(""));
        let file = folder.join(&shown);
        match read::file(&file) {
            Ok(contents) if self.resolved_names.insert(name.clone()) => {
                let text = Bytes::from(contents);
                let fixed = vec![Constant::String(text.clone()).into()];
                let body = vec![Stmt::new(StmtKind::Return(Values { fixed, rest: None }), span)];
                let function = Function { span, body, ..Function::default() };
                let function = self.output.program.add_function(function);
                self.add_source(
                    Source { name: shown.clone(), origin: name.clone(), text },
                    Some(&file),
                );
                self.add_chunk(function, Role::Module { name, path: shown });
            }
            Err(error) if !optional => {
                let message = format!("cannot read {}: {error}", file.display());
                self.output.diagnostics.push(Diagnostic::error(span, message));
            }
            _ => {}
        }
    }

    fn report_missing(&mut self) {
        let mut missing = mem::take(&mut self.missing);
        // Each name is reported once, where it matters most.
        missing.sort_by_key(|Pending { import, .. }| (import.optional, import.span.source != MAIN));
        let mut reported = HashSet::new();
        for Pending { import, .. } in missing {
            if !reported.insert(import.name.clone()) {
                continue;
            }
            let name = String::from_utf8_lossy(&import.name);
            if let Some(foreign) = self.search.find_foreign(&name) {
                self.output.diagnostics.push(foreign_module(&import, &name, &foreign));
            } else if !import.optional {
                // A program with a linked library has only the modules that it was built with.
                let is_sought_again = self.roots.dialect.definitions.is_empty();
                self.output.needs_loader |= is_sought_again;
                let outlook = match is_sought_again {
                    true => "it is looked for again at run time",
                    false => "importing it fails at run time",
                };
                let name = import.fallback.as_deref().unwrap_or(&name);
                let warning =
                    Diagnostic::warning(import.span, format!("module '{name}' not found"))
                        .with_note(format!("{outlook}; -I DIR adds a folder to search"));
                self.output.diagnostics.push(warning);
            }
        }
    }

    fn add_source(&mut self, source: Source, file: Option<&Path>) -> SourceId {
        self.output.program.sources.push(source);
        self.output.files.push(file.map(Path::to_owned));
        SourceId(self.output.files.len() as u32 - 1)
    }

    fn add_chunk(&mut self, function: FunctionId, role: Role) {
        self.output.program.chunks.push(Chunk { function, role });
    }
}

/// Where imports that no source spells out are blamed.
const START: Span = Span { source: MAIN, start: 0, end: 0, line: 1 };

fn end_of(source: SourceId, text: &[u8]) -> Span {
    let line = 1 + text.iter().filter(|&&byte| byte == b'\n').count() as u32;
    Span { source, start: text.len() as u32, end: text.len() as u32, line }
}

/// An error only in the main script: a library often imports one in code that never runs.
fn foreign_module(import: &Import, name: &str, found: &Found) -> Diagnostic {
    let message = format!("module '{name}' is a C module, which koinec cannot link");
    let diagnostic = if import.optional || import.span.source != MAIN {
        Diagnostic::warning(import.span, message).with_note("importing it fails at run time")
    } else {
        Diagnostic::error(import.span, message)
    };
    diagnostic.with_note(format!("found at {}", found.file.display()))
}
