//! Calls.

use super::{Binding, Translator};
use crate::survey::LIBRARIES;
use crate::tree::{Block, CallForm, Count, Expr, ExprKind, Stmt, StmtKind};
use koinec_ir::{self as ir, Operand, Results, Span, Type};
use std::rc::Rc;

impl Translator<'_> {
    pub(super) fn call_statement(
        &mut self,
        stmt: &ir::Stmt,
        call: &ir::Call,
        results: &Results,
        done: &mut Block,
    ) {
        let Results::Bind(locals) = results else {
            return self.frame.open = Some(self.call(stmt, call, Count::All));
        };
        if let Some(shortcut) = self.shortcut(stmt) {
            return self.call_by_shortcut(stmt, call, &shortcut, locals, done);
        }
        let value =
            self.call(stmt, call, if locals.len() == 1 { Count::First } else { Count::All });
        let kind = match value.kind {
            ExprKind::Call(_) if locals.is_empty() => StmtKind::Call(value),
            _ if locals.is_empty() => return,
            _ => StmtKind::Local(self.variables(locals), vec![value]),
        };
        done.push(Stmt::new(kind, stmt.span));
    }

    pub(super) fn call(&mut self, stmt: &ir::Stmt, call: &ir::Call, results: Count) -> Expr {
        let span = stmt.span;
        let mut args = self.values(&call.args, span);
        if let Some(path) = self.callee_path(call) {
            return self.library_call(&path, args, results, span);
        }
        let callee = self.operand(&call.callee, span);
        let method = self.method_name(stmt, call);
        if let Some(name) = method.as_ref().filter(|_| !self.program.sealed_globals)
            && let path = format!("string.{}", String::from_utf8_lossy(name))
            && let Some(stand_in) = self.stand_in(&path, argument_count(&args))
        {
            if args[0].ty.is(Type::STRING) {
                return stand_in.call(args, results, span);
            }
            let method =
                self.call_helper("method_or", [callee, Expr::string(name), stand_in], span);
            return method.inert_if(true).call(args, results, span);
        }
        if matches!(method.as_deref(), Some(b"read" | b"lines"))
            && self.support.find("file_format").is_some()
        {
            let (object, formats) = args.split_at_mut(1);
            for format in formats
                .iter_mut()
                .filter(|format| format.as_string().is_some_and(|text| !text.starts_with(b"*")))
            {
                *format = self.call_helper("file_format", [object[0].clone(), format.take()], span);
            }
        }
        let mut expr = callee.call(args, results, span);
        if let (ExprKind::Call(call), Some(_)) = (&mut expr.kind, method) {
            call.form = CallForm::Flat;
        }
        expr
    }

    pub(super) fn callee_path(&self, call: &ir::Call) -> Option<Rc<str>> {
        if let Some(name) = self.survey.target_name(call) {
            return Some(name.into());
        }
        match &self.frame.bindings[call.callee.as_local()?.index()] {
            Binding::Path(path) => Some(path.clone()),
            _ => None,
        }
    }

    /// The name of the callee, if that is a member of the first argument and may be written so.
    fn method_name(&self, stmt: &ir::Stmt, call: &ir::Call) -> Option<ir::Bytes> {
        let (object, name) = self.frame.members.get(&call.callee.as_local()?)?;
        let is_same = match (object, call.args.fixed.first()?) {
            (Operand::Local(object, _), Operand::Local(first, _)) => object == first,
            (object, first) => object == first,
        };
        // A host's error message tells a method from a field.
        let is_field =
            stmt.names.iter().any(|operand| operand.position == 0 && operand.kind != "method");
        (is_same && !is_field).then(|| name.clone())
    }

    fn library_call(
        &mut self,
        path: &str,
        args: Vec<Expr>,
        mut results: Count,
        span: Span,
    ) -> Expr {
        if path == "pcall"
            && args.first().is_some_and(|callee| !callee.is_open())
            && !self.closes_coroutines()
        {
            return self.protected_call(args, results, span);
        }
        if !self.program.sealed_globals {
            let module =
                args.first().and_then(Expr::as_string).and_then(|name| str::from_utf8(name).ok());
            if let Some(library) =
                module.filter(|name| path == "require" && LIBRARIES.contains(name))
            {
                return self.library_value(library, None, span);
            }
            // The stand-in counts levels from its caller, which a tail call would drop.
            let results = if path == "error" { Count::First } else { results };
            return self.library_value(path, argument_count(&args), span).call(args, results, span);
        }
        if let Some(expr) = self.primitive(path, &args, span) {
            return expr;
        }
        if results == Count::First && self.survey.gives_one(path) {
            results = Count::Either;
        }
        let ignores_more = self.survey.ignores_more_than(path, args.len());
        let mut call =
            self.library_value(path, argument_count(&args), span).call(args, results, span);
        if ignores_more {
            ignore_surplus(&mut call);
        }
        call
    }
}

fn argument_count(args: &[Expr]) -> Option<usize> {
    (!args.last().is_some_and(Expr::is_open)).then_some(args.len())
}

/// Notes that the callee cannot tell if its last argument gives no value, or several.
pub fn ignore_surplus(call: &mut Expr) {
    if let ExprKind::Call(call) = &mut call.kind {
        call.form = CallForm::Fixed;
    }
}
