//! Globals and the members of Lua's libraries: the host's own, or whatever stands in for them.

use super::{Binding, Translator};
use crate::survey::LIBRARIES;
use crate::tree::{Block, Count, Expr, Role, Stmt};
use koinec_ir::{self as ir, Bytes, LocalId, Op, Operand, Span, Type};

/// The globals that a linked library may use, and that every host has.
const BASE: &str = "assert collectgarbage error getmetatable ipairs next pairs pcall print rawequal \
    rawget rawlen rawset select setmetatable tonumber tostring type xpcall";

impl Translator<'_> {
    /// Translates the reading of a global and then of its member, if the statements start so and
    /// there is something to do about it. Gives how many statements that was.
    pub(super) fn library_read(&mut self, stmts: &[ir::Stmt], done: &mut Block) -> Option<usize> {
        let ir::StmtKind::Let(mut local, ref op) = stmts[0].kind else { return None };
        let mut path = self.global_name(op)?;
        let mut length = 1;
        while (LIBRARIES.contains(&&*path) || ["_G", "host"].contains(&&*path))
            && self.is_fixed_temporary(local)
            && self.frame.reads[local.index()] == 1
            && let Some(next) = stmts.get(length)
            && let Some((member, Op::Get { object, key, .. })) = next.definition()
            && object.as_local() == Some(local)
            && let Some(name) = key.as_string().and_then(|name| str::from_utf8(name).ok())
        {
            let inner = if path == "_G" { name.to_owned() } else { format!("{path}.{name}") };
            if path == "_G" && !self.is_special(&inner) {
                break;
            }
            (path, local, length) = (inner, member, length + 1);
            if matches!(next.kind, ir::StmtKind::Assign(..)) {
                let value = self.library_value(&path, None, next.span);
                done.push(Stmt::assign(self.variable(local).into(), value, next.span));
                return Some(length);
            }
        }
        let span = stmts[length - 1].span;
        if self.is_fixed_temporary(local) && self.never_changes(&path) {
            self.frame.bindings[local.index()] = Binding::Path(path.into());
        } else {
            let value = self.library_value(&path, None, span);
            done.push(Stmt::local(self.variable(local), value, span));
        }
        Some(length)
    }

    fn global_name(&self, op: &Op) -> Option<String> {
        let name = match op {
            Op::Global(name, _) => name,
            Op::Get { object: Operand::Local(object, _), key, .. } => {
                let is_globals = matches!(self.frame.bindings[object.index()], Binding::Globals);
                key.as_string().filter(|_| is_globals)?
            }
            _ => return None,
        };
        str::from_utf8(name).ok().filter(|name| !name.contains('.')).map(str::to_owned)
    }

    /// Whether reading it may wait until the value is used.
    fn never_changes(&self, path: &str) -> bool {
        self.program.sealed_globals
            || self.support.stand_in(path).is_some() && !self.survey.assigned.contains(path)
    }

    fn is_special(&self, name: &str) -> bool {
        !name.contains('.')
            && (self.support.stand_in(name).is_some() || !self.overlaid(name).is_empty())
    }

    pub(super) fn global(&mut self, name: &Bytes, span: Span) -> Expr {
        match str::from_utf8(name) {
            Ok(name) if !name.contains('.') => self.library_value(name, None, span),
            _ => Expr::global(name, span),
        }
    }

    /// The value of a global, or of a member such as `math.floor`, for a call with so many arguments.
    pub(super) fn library_value(
        &mut self,
        path: &str,
        arguments: Option<usize>,
        span: Span,
    ) -> Expr {
        let is_sealed = self.program.sealed_globals;
        let is_assigned = self.survey.assigned.contains(path);
        let member = path.split_once('.');
        if !is_assigned && let Some(stand_in) = self.stand_in(path, arguments) {
            return stand_in;
        }
        let Some((library, name)) = member else {
            if is_sealed
                && !LIBRARIES.contains(&path)
                && !BASE.split_whitespace().any(|name| name == path)
            {
                return self.definition(path);
            }
            let global = Expr::global(path, span).inert_if(is_sealed);
            return match self.overlay(path) {
                Some(overlay) if !is_assigned => overlay,
                _ if is_sealed => global,
                _ => self.adapted(path, global),
            };
        };
        if is_sealed && library == "host" {
            return Expr::nil();
        }
        let is_replaced = is_assigned && self.support.stand_in(path).is_some();
        let owner = match is_replaced || self.survey.assigned.contains(library) {
            true => self.library_value(library, None, span),
            false => Expr::global(library, span),
        };
        let value = owner.index(Expr::string(name), span);
        if !is_sealed || !matches!(library, "math" | "string" | "table") {
            return value.inert_if(is_sealed);
        }
        let shorthand = format!("{library}_{name}");
        let variable = *self.definitions.entry(path.to_owned()).or_insert_with(|| {
            let variable = self.symbols.add(&shorthand, Role::Definition);
            self.shorthands.push(Stmt::assign(
                variable.into(),
                Expr { span: Span::default(), ..value },
                Span::default(),
            ));
            variable
        });
        variable.into()
    }

    /// A sealed global. One that is never set stays nil.
    pub(super) fn definition(&mut self, name: &str) -> Expr {
        let variable = self.definitions.entry(name.to_owned());
        (*variable.or_insert_with(|| self.symbols.add(name, Role::Definition))).into()
    }

    /// The support code's version of a function, unless the host's serves.
    pub(super) fn stand_in(&mut self, path: &str, arguments: Option<usize>) -> Option<Expr> {
        let found = self.support.stand_in(path)?;
        let has = |wanted: fn(&ir::Role) -> bool| {
            self.program.chunks.iter().any(|chunk| wanted(&chunk.role))
        };
        let is_needed = match path {
            "require" => has(|role| matches!(role, ir::Role::Module { .. })),
            "load" => {
                has(|role| matches!(role, ir::Role::Text { .. }))
                    || !self.version.has_environments()
            }
            _ => arguments.is_none_or(|count| count >= found.min_arguments),
        };
        let name = found.name;
        is_needed.then(|| self.helper(name))
    }

    /// The members of a library that need a stand-in, and that the program could ask for.
    fn overlaid(&self, library: &str) -> Vec<&'static str> {
        let members = LIBRARIES.contains(&library).then(|| self.support.members(library));
        members.into_iter().flatten().filter(|member| self.survey.mentions(member)).collect()
    }

    /// A library as the script sees it when it passes the whole table around.
    fn overlay(&mut self, library: &str) -> Option<Expr> {
        let members = self.overlaid(library);
        let name = format!("{library}_library");
        (!members.is_empty()).then(|| {
            self.adapter(&name, |this| {
                let own =
                    |member| Some((member, this.stand_in(&format!("{library}.{member}"), None)?));
                let members = Expr::record(members.into_iter().filter_map(own).collect::<Vec<_>>());
                this.call_helper("overlay", [Expr::string(library), members], Span::default())
            })
        })
    }

    /// Where a global may have been replaced, takes the stand-in only if it is still the host's own.
    fn adapted(&mut self, name: &str, value: Expr) -> Expr {
        let Some(stand_in) = self.stand_in(name, None).or_else(|| self.overlay(name)) else {
            return value;
        };
        let adapt = self.adapter(&format!("adapt_{name}"), |this| {
            this.call_helper("adapter", [Expr::string(name), stand_in], Span::default())
        });
        adapt.call(vec![value], Count::Either, Span::default()).inert_if(true)
    }

    /// Adapts a member of an environment other than the table of globals.
    pub(super) fn adapted_if_global(
        &mut self,
        object: &Operand,
        key: &Operand,
        member: Expr,
    ) -> Expr {
        let is_environment = |local: LocalId| match self.frame.bindings[local.index()] {
            Binding::Variable(variable) => self.symbols[variable].name == "_ENV",
            _ => true,
        };
        let name = key.as_string().and_then(|name| str::from_utf8(name).ok());
        match name.filter(|name| !self.program.sealed_globals && !name.contains('.')) {
            Some(name) if object.as_local().is_some_and(is_environment) => {
                self.adapted(name, member)
            }
            _ => member,
        }
    }

    fn adapter(&mut self, name: &str, make: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let is_new = !self.definitions.contains_key(name);
        let variable = self.definition(name).typed(Type::TABLE | Type::FUNCTION);
        if is_new {
            let value = make(self);
            self.adapters.push(Stmt::assign(variable.clone(), value, Span::default()));
        }
        variable
    }
}
