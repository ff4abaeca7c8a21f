//! The top level of a source: what it offers by name, imports and exports.

use super::call::count;
use super::statement::Sink;
use super::{Here, Lowerer};
use crate::ast::{Call, Kind, NodeId};
use crate::resolve::Binding;
use crate::{Role, library};
use koinec_common::{Emit, boolean, integer, string, values};
use koinec_ir::{Import, Operand, StmtKind, Variable};
use std::collections::BTreeSet;

/// What the driver must add to the program.
#[derive(Default)]
pub struct Needs {
    pub imports: Vec<Import>,
    pub loader: bool,
    pub unknown: koinec_common::UnknownNames,
    has_computed_import: bool,
}

/// As `import_module` in the library shortens it.
fn module_name(path: &str) -> &str {
    let path = path.strip_prefix("./").unwrap_or(path);
    path.strip_suffix(".rhai").unwrap_or(path)
}

fn could_be_path(text: &str) -> bool {
    !text.is_empty() && text.len() < 200 && !text.contains(|part: char| part.is_control())
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn top_level(&mut self) {
        let (here, resolution) = (self.position(0), self.resolution);
        self.receive_scope(here.span);
        for &variable in &resolution.parameters {
            let (name, value) = (&resolution[variable].name, self.parameter());
            if resolution.called_parameters.contains(name) {
                let code = self.call("host_code_of", [value.clone()], here.span);
                let holder = self.hidden(name, code, here.span);
                self.host_functions.insert(name.clone(), holder);
            }
            self.declare(variable, value, here.span);
        }
        self.offer_built_ins(here);
        let is_code = |&id: &NodeId<'s>| !matches!(self.ast[id].kind, Kind::Definition);
        let last = self.ast.top_level.iter().rposition(is_code).unwrap_or(0);
        let (preamble, rest) = self
            .ast
            .top_level
            .split_at(resolution.preamble.min(last + 1).min(self.ast.top_level.len()));
        let result = self.slot(Operand::NIL, here.span);
        let lower = |this: &mut Self, statements: &[NodeId<'s>], first: usize| {
            for (index, &statement) in (first..).zip(statements) {
                this.statement(
                    statement,
                    if index == last { Sink::Store(result) } else { Sink::Discard },
                );
            }
        };
        lower(self, preamble, 0);
        self.define_and_offer(here);
        lower(self, rest, preamble.len());

        match &resolution.last_site {
            Some(site) => {
                let scope = self.build_scope(site, here.span);
                self.emit(StmtKind::Return(values([result.into(), scope])), here.span);
            }
            None => self.leave_top_level(result.into(), here),
        }
    }

    /// A module gives its unit. A main script with exports gives those as a map.
    pub fn leave_top_level(&mut self, value: Operand, here: Here) {
        for (variable, name) in self.exports.clone() {
            let value = self.load(variable, here.span);
            self.run("export_variable", [string(name), value], here);
        }
        let results = match self.resolution.functions[self.frame.function].caller_scope {
            Some(scope) => vec![value, self.local(scope).into()],
            None if self.setting.role == Role::Module => vec![self.run("unit_at", [], here)],
            None if self.exports.is_empty() => vec![value],
            None => {
                let unit = self.run("unit_at", [], here);
                vec![self.get(unit, string("exports"), here.span)]
            }
        };
        self.emit(StmtKind::Return(values(results)), here.span);
    }

    fn define_and_offer(&mut self, here: Here) {
        self.define_functions();
        for (index, function) in self.ast.functions.iter().enumerate() {
            let Some(name) = function.name else { continue };
            let (this_type, is_private) =
                (function.this_type.as_ref(), boolean(function.is_private));
            if self.survey.offers(name) {
                let key =
                    this_type.map_or(name.to_owned(), |this_type| format!("{this_type}.{name}"));
                let code = self.wrapper(index, self.position(function.at));
                self.run(
                    "offer_function",
                    [string(key), count(&function.params), code, is_private.clone()],
                    here,
                );
            }
            if self.survey.lists_functions {
                let names =
                    function.params.iter().map(|&param| string(&self.resolution[param].name));
                let params = self.array(names.collect(), here);
                let this_type = this_type.map_or(Operand::NIL, string);
                self.run("offer_signature", [string(name), this_type, is_private, params], here);
            }
        }
    }

    /// Linking every built-in would make each build slow, so only those that the script can name are.
    fn offer_built_ins(&mut self, here: Here) {
        if !self.survey.calls_by_name {
            return;
        }
        let names = self.ast.functions.iter().filter_map(|function| function.name);
        let mut left_out: BTreeSet<_> = names.filter(|name| !self.survey.offers(name)).collect();
        for built_in in library::built_ins() {
            if !self.survey.may_spell(built_in.name) {
                left_out.insert(built_in.name);
                continue;
            }
            let definition = self.library(built_in.definition, here.span);
            let (arity, style) = (integer(built_in.arity as i64), string(built_in.style.name()));
            self.perform(
                "offer_built_in",
                [string(built_in.name), arity, style, definition],
                here.span,
            );
        }
        let list: String = left_out.into_iter().flat_map(|name| [name, " "]).collect();
        self.perform("note_left_out", [string(format!(" {list}"))], here.span);
    }

    pub fn import(&mut self, id: NodeId<'s>, path: NodeId<'s>, alias: Option<Variable>) {
        let here = self.here(path);
        let import = |path: &str, optional| Import {
            name: module_name(path).as_bytes().into(),
            span: self
                .setting
                .quoted_at
                .map_or(self.source.span(self.ast[id].extent()), |(at, _)| at),
            fallback: None,
            optional,
        };
        if let Some(path) = self.ast.string(path) {
            self.needs
                .imports
                .push(import(path, self.resolution.optional_imports.contains(&id.index())));
        } else if !std::mem::replace(&mut self.needs.has_computed_import, true) {
            // A computed path is often one of the script's strings.
            let paths = self.survey.strings.iter().filter(|text| could_be_path(text));
            self.needs.imports.extend(paths.map(|path| import(path, true)));
        }
        let name = alias.map(|alias| self.resolution[alias].name.as_str());
        let path = self.glance(path);
        let unit = self.run("import_module", [path, name.map_or(Operand::NIL, string)], here);
        if let Some((alias, name)) = alias.zip(name) {
            self.let_variable(alias, name, unit, here.span);
        }
    }

    pub fn export(&mut self, name: NodeId<'s>, alias: &'s str) {
        match self.resolution.binding(name) {
            Binding::Variable(variable) => self.exports.push((variable, alias)),
            _ => {
                let value = self.owned(name);
                self.run("export_variable", [string(alias), value], self.here(name));
            }
        }
    }

    /// The unit that the namespaces lead to, or nil if only the first of them exists.
    fn namespace(&mut self, id: NodeId<'s>, namespaces: &[&str]) -> Operand {
        let (here, path) = (self.position(self.ast[id].start), string(namespaces.join("::")));
        let mut unit = match self.resolution.binding(id) {
            Binding::Variable(alias) => self.local(alias).into(),
            Binding::Unknown => self.run("no_module", [path], here),
            _ => self.run("find_module", [string(namespaces[0]), path], here),
        };
        for inner in &namespaces[1..] {
            unit = self.call("inner_module", [unit, string(inner)], here.span);
        }
        unit
    }

    pub fn qualified_variable(
        &mut self,
        id: NodeId<'s>,
        namespaces: &[&str],
        name: &str,
    ) -> Operand {
        let here = self.here(id);
        if namespaces != ["global"] {
            let unit = self.namespace(id, namespaces);
            return self.run(
                "module_variable",
                [unit, string(name), string(namespaces.join("::"))],
                here,
            );
        }
        match self.resolution.binding(id) {
            Binding::Variable(constant) => self.load(constant, here.span),
            _ => self.run("find_constant", [string(name)], here),
        }
    }

    pub fn qualified_function(&mut self, id: NodeId<'s>, call: &Call<'s>) -> Operand {
        let unit = self.namespace(id, &call.namespaces);
        let args = [unit, string(call.name), count(&call.args), string(call.namespaces.join("::"))];
        self.call("module_function", args, self.here(id).span)
    }
}
