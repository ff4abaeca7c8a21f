//! Calls.

use super::Lowerer;
use crate::ast::{Ast, ExprId, ExprKind, Name};
use crate::names::{GLOBAL_LIBRARIES, QUICK_FUNCTIONS, WINDOWS_STRUCTS};
use crate::parse::parse;
use koinec_common::{Emit, SourceText, string, values};
use koinec_ir::{Call, Operand, OperandName, Rest, Results, Span, StmtKind};

/// A call whose callee and arguments are evaluated. It must be the next statement.
pub struct ReadyCall {
    call: Call,
    span: Span,
    names: Vec<OperandName>,
    /// Whether it is known to have exactly one result.
    gives_one: bool,
    /// The library reports its errors at the caller's line, so the caller's frame must stay.
    is_of_library: bool,
}

impl<'a> Lowerer<'a, '_> {
    /// The object and the name, if calling this expression passes an owner.
    pub(super) fn method_of(&self, callee: ExprId) -> Option<(ExprId, &'a Name)> {
        match &self.ast[callee].kind {
            ExprKind::Member(object, name) if !self.is_named(callee) => Some((*object, name)),
            _ => None,
        }
    }

    pub(super) fn ready_call(&mut self, expr: ExprId, wants_one: bool) -> ReadyCall {
        let left = self.left_operand(expr).map_or(Operand::NIL, |left| self.operand(left));
        self.call_on(expr, left, wants_one)
    }

    /// Goes on with a call from its callee's value, or from its owner's if it has one.
    pub(super) fn call_on(&mut self, expr: ExprId, left: Operand, wants_one: bool) -> ReadyCall {
        let span = self.span(expr);
        let ExprKind::Call(callee, ref args) = self.ast[expr].kind else {
            unreachable!("the expression is a call")
        };
        let (left, method) = (self.hold_across(left, args, span), self.method_of(callee));
        let (function, owner) = match method {
            Some((object, name)) => {
                self.note_member(object, name, self.span(callee));
                if self.literal.is_none() {
                    self.shared.needs.methods.note(name, self.ast[callee].span);
                }
                (self.call("get_method", [left.clone(), string(&**name)], span), left)
            }
            None => (left, Operand::NIL),
        };
        if let ExprKind::Constant(name) = &self.ast[callee].kind
            && WINDOWS_STRUCTS.contains(&&**name)
        {
            self.reject_windows(span, &format!("the struct '::{name}'"));
        }

        let reserved = self.reserved_name(callee);
        let member =
            method.and_then(|(object, name)| Some((&**self.global_name(object)?, &**name)));
        if reserved == Some("type") && wants_one && args.len() == 1 {
            return self.inline_call("type_of", Vec::new(), args, span);
        }
        if let Some((library, name)) = member
            && QUICK_FUNCTIONS.contains(&(library, name, args.len()))
            && (args.len() == 1 || self.open_end(args).is_none())
        {
            return self.inline_call(&format!("quick_{name}"), vec![function, owner], args, span);
        }

        let code = match (reserved, member) {
            (Some("eval"), _) => self.literal_code("return ", args),
            (Some("loadcode" | "loadcodex"), _) | (_, Some(("string", "loadcode"))) => {
                self.literal_code("", args)
            }
            _ => None,
        };
        let mut arguments = self.list(&args[usize::from(code.is_some())..]);
        arguments.fixed.splice(..0, [owner].into_iter().chain(code));
        let is_built_in = |name| GLOBAL_LIBRARIES.iter().any(|&(library, _)| library == name);
        ReadyCall {
            call: Call::new(function, arguments),
            span,
            names: self.describe(callee),
            gives_one: matches!(reserved, Some("tostring" | "topointer")),
            is_of_library: reserved.is_some_and(|name| name != "invoke")
                || member.is_some_and(|(library, _)| is_built_in(library)),
        }
    }

    fn inline_call(
        &mut self,
        name: &str,
        mut operands: Vec<Operand>,
        args: &[ExprId],
        span: Span,
    ) -> ReadyCall {
        operands.extend(self.each(args, args.len()));
        let call = Call::new(self.library(name, span), values(operands));
        ReadyCall { call, span, names: Vec::new(), gives_one: true, is_of_library: true }
    }

    /// Compiles the first argument if it is literal code. The callee then needs no run-time compiler.
    fn literal_code(&mut self, prefix: &str, args: &[ExprId]) -> Option<Operand> {
        let compiled = args.first().and_then(|&first| match &self.ast[first].kind {
            ExprKind::String(text) if !text.to_ascii_lowercase().ends_with(b".aardio") => {
                self.compile_literal(&[prefix.as_bytes(), text].concat(), self.span(first))
            }
            _ => None,
        });
        self.shared.needs.compiling_mentions -= usize::from(compiled.is_some());
        compiled
    }

    fn compile_literal(&mut self, text: &[u8], span: Span) -> Option<Operand> {
        let (source, mut ast) = (SourceText::new(span.source, text).ok()?, Ast::default());
        let chunk = parse(&source, false, &mut ast).ok()?;
        Some(self.closure(span, |this| {
            this.builder().function().variadic = true;
            Lowerer::new(this.shared, &ast, Some(span)).chunk(&[], &chunk);
        }))
    }

    pub(super) fn emit_call(&mut self, ready: ReadyCall, results: Results) {
        self.builder().emit_named(StmtKind::Call(ready.call, results), ready.span, ready.names);
    }

    pub(super) fn call_for_one(&mut self, ready: ReadyCall) -> Operand {
        let result = self.builder().temporary();
        self.emit_call(ready, Results::Bind(vec![result]));
        result.into()
    }

    pub(super) fn return_values(&mut self, exprs: &[ExprId], span: Span) {
        let results = match *exprs {
            [only] if matches!(self.ast[only].kind, ExprKind::Call(..)) => {
                let ready = self.ready_call(only, false);
                if !ready.is_of_library && !self.context.forbids_tail_calls {
                    let tail_call = StmtKind::TailCall(ready.call);
                    return self.builder().emit_named(tail_call, ready.span, ready.names);
                }
                let mut results = values([]);
                results.rest = self.all_results(ready, &mut results.fixed);
                results
            }
            _ => self.list(exprs),
        };
        self.emit(StmtKind::Return(results), span);
    }

    /// Leaves a call's results open for the next statement, or adds its only one to `fixed`.
    pub(super) fn all_results(
        &mut self,
        ready: ReadyCall,
        fixed: &mut Vec<Operand>,
    ) -> Option<Rest> {
        if ready.gives_one {
            fixed.push(self.call_for_one(ready));
            return None;
        }
        self.emit_call(ready, Results::Open);
        Some(Rest::Results)
    }
}
