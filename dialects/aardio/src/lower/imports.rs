//! What a source needs from outside: files, and the parts of the library that it names.

use super::Lowerer;
use crate::ast::{ExprId, Name};
use crate::names::*;
use crate::syntax::SYNTAX;
use koinec_common::{Emit, UnknownNames, string};
use koinec_ir::{Bytes, Diagnostic, FunctionId, Import, Lowered, Operand, Request, Span};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Needs {
    imports: Vec<Import>,
    files: Vec<Import>,
    /// Definitions that are linked only if the front end mentions them.
    kinds: BTreeSet<&'static str>,
    /// Of functions that compile text, other than in calls with a literal.
    pub compiling_mentions: usize,
    observes_lifetimes: bool,
    /// The globals that the source reads and never assigns.
    unknown: UnknownNames,
    /// The members that it calls.
    pub methods: UnknownNames,
    /// The first use of each built-in library that needs an import.
    unimported: BTreeMap<Name, Span>,
    /// The first name of each import.
    imported: BTreeSet<Name>,
}

impl Needs {
    /// For the main script. Other code than its own could define any name.
    pub fn misspellings(&self, text: &str, request: &Request) -> Vec<Diagnostic> {
        if !self.imports.is_empty() || self.compiling_mentions > 0 {
            return Vec::new();
        }
        let libraries = GLOBAL_LIBRARIES.iter().map(|&(name, _)| name);
        let functions = RESERVED_FUNCTIONS.iter().chain(OTHER_GLOBALS).copied();
        let importable = IMPORTED_LIBRARIES.iter().map(|&(name, ..)| name);
        let known = libraries.chain(functions).chain(importable).chain(SYNTAX.keywords());
        let mut warnings = self.unknown.warnings(text, known);
        for (name, &span) in
            self.unimported.iter().filter(|(name, _)| !self.imported.contains(*name))
        {
            let warning = Diagnostic::warning(span, format!("nothing imports '{name}'"));
            warnings.push(warning.with_note(format!("start the script with 'import {name};'")));
        }
        if request.parameters.is_empty() && request.externs.is_empty() {
            warnings.extend(self.methods.method_warnings(text, crate::DIALECT.definitions));
        }
        warnings.sort_by_key(|warning| warning.span.start);
        warnings
    }

    pub fn note_unknown(&mut self, name: &Name, span: Span) {
        self.unknown.note(name, span);
        if IMPORTED_LIBRARIES.iter().any(|&(library, ..)| library == &**name) {
            self.unimported.entry(name.clone()).or_insert(span);
        }
    }

    pub fn complete(self, function: FunctionId) -> Lowered {
        let Needs { imports, files, observes_lifetimes, .. } = self;
        let needs_loader = self.compiling_mentions > 0;
        Lowered { imports, files, needs_loader, observes_lifetimes, ..Lowered::new(function) }
    }
}

impl Lowerer<'_, '_> {
    /// Notes a name that may be a member of `global`, or of `string`.
    pub(super) fn note_name(&mut self, name: &str, may_be_of_string: bool) {
        let needs = &mut self.shared.needs;
        let found = GLOBAL_LIBRARIES.iter().chain(PREPARED_NAMES).find(|known| known.0 == name);
        needs.kinds.extend(found.map(|&(_, kind)| kind));
        needs.kinds.extend(WINDOWS_DLLS.contains(&name).then_some("Dll"));
        needs
            .kinds
            .extend((may_be_of_string && PATTERN_FUNCTIONS.contains(&name)).then_some("Pattern"));
        needs.observes_lifetimes |= matches!(name, "_weak" | "_gc" | "gc" | "add_gc" | "cache");
    }

    /// A literal may become a key.
    pub(super) fn note_literal(&mut self, text: &[u8]) {
        let text = str::from_utf8(text).unwrap_or_default();
        if matches!(text, "_weak" | "_gc") || text != "table" && PATTERN_FUNCTIONS.contains(&text) {
            self.note_name(text, true);
        }
    }

    /// Whether the source itself defines a global of this name.
    pub(super) fn is_own(&self, name: &str) -> bool {
        self.ast.assignments.contains_key(name) || self.ast.namespaces.contains(name)
    }

    pub(super) fn note_member(&mut self, object: ExprId, member: &str, span: Span) {
        let library = self.global_name(object).map_or("", |name| name);
        self.note_name(member, !matches!(library, "table" | "io" | "global" | "type"));
        self.shared.needs.compiling_mentions += usize::from(member == "loadcode");
        if library == "console" && matches!(member, "stdin" | "stdout" | "stderr") {
            self.shared.needs.kinds.insert("ConsoleFiles");
        }
        if WINDOWS_DLLS.contains(&library) {
            self.reject_windows(span, &format!("the DLL function '::{library}.{member}'"));
        }
        let is_native = match library {
            "raw" => !BUFFER_FUNCTIONS.contains(&member),
            _ => matches!(library, "com" | "thread"),
        };
        if is_native && !self.is_own(library) {
            self.reject_windows(span, &format!("'{library}.{member}'"));
        }
    }

    /// Starts the chunk with a mention of each kind that it needs.
    pub(super) fn mention_needs(&mut self, span: Span) {
        let mut kinds = std::mem::take(&mut self.shared.needs.kinds);
        // Linked code tests for these, and text that is compiled later may need them.
        if self.shared.needs.compiling_mentions > 0 {
            kinds.extend(["Pattern", "Wide", "Topics", "Dll", "CommandLine"]);
        }
        let is_file = self.shared.request.is_file;
        let mentions = self.collect(|this| {
            for kind in kinds {
                let library = this.library(kind, span);
                let found = GLOBAL_LIBRARIES.iter().find(|&&(_, other)| other == kind);
                if let Some((name, _)) = found.filter(|_| !is_file) {
                    this.perform("offer_library", [string(name), library], span);
                }
            }
        });
        self.builder().function().body.splice(..0, mentions);
    }

    pub(super) fn open_namespace(
        &mut self,
        is_global: bool,
        names: &[Name],
        span: Span,
    ) -> Operand {
        let root = if is_global { self.globals(span) } else { self.namespace(span) };
        names.iter().fold(root, |parent, name| {
            self.note_name(name, false);
            self.call("open_namespace", [parent, string(&**name)], span)
        })
    }

    pub(super) fn import(&mut self, names: &[Name], span: Span) {
        let (name, first) = (names.join("."), &*names[0]);
        self.note_name(first, false);
        self.shared.needs.imported.insert(first.into());
        if let Some((_, path, kind)) = IMPORTED_LIBRARIES.iter().find(|(known, ..)| *known == name)
        {
            let mut path: Vec<_> = path.split('.').map(Name::from).collect();
            let last = string(&*path.pop().unwrap_or_default());
            let (parent, library) =
                (self.open_namespace(true, &path, span), self.library(kind, span));
            self.perform("import_built_in", [parent, last, library], span);
        } else if !GLOBAL_LIBRARIES.iter().any(|&(known, _)| known == name) {
            if is_windows_library(&name) {
                return self.reject_windows(span, &format!("the library '{name}'"));
            }
            let import = Import {
                name: name.as_bytes().into(),
                fallback: None,
                span,
                optional: self.is_own(&name),
            };
            self.shared.needs.imports.push(import);
            self.perform("import_file", [string(&name)], span);
        }
        if self.binding("self").is_some() {
            let namespace = self.namespace(span);
            self.perform("bind_import", [namespace, string(first)], span);
        }
    }

    /// `$"path"`. Every path is taken from the main script's folder.
    pub(super) fn embed(&mut self, written: &[u8], span: Span) -> Operand {
        let written = String::from_utf8_lossy(written).replace('\\', "/");
        let path = written.trim_start_matches('?').trim_start_matches('~').trim_start_matches('/');
        let name: Bytes = format!("./{path}").as_bytes().into();
        let optional = written.starts_with('?');
        self.shared.needs.files.push(Import { name: name.clone(), fallback: None, span, optional });
        self.call("embedded", [string(name)], span)
    }
}
