//! Calls that catch errors, whose messages must name the script's lines. The stand-ins for `pcall`
//! and `coroutine.resume` see to that, but a direct call can do without their cost.

use super::Translator;
use crate::tree::{Block, Count, Expr, Stmt, StmtKind};
use koinec_ir::{self as ir, Results, Span};

impl Translator<'_> {
    /// `pcall(f, ...)` is `xpcall(f, locate, ...)`.
    pub(super) fn protected_call(
        &mut self,
        mut args: Vec<Expr>,
        results: Count,
        span: Span,
    ) -> Expr {
        args.insert(1, self.helper("locate"));
        self.helper("protect").call(args, results, span)
    }

    /// Whether the stand-ins have more to do than to locate errors.
    pub(super) fn closes_coroutines(&self) -> bool {
        self.survey.mentions("coroutine.close")
    }

    /// Translates the statement if it resumes a coroutine, and it is plain where an error goes.
    pub(super) fn resumption(
        &mut self,
        stmt: &ir::Stmt,
        next: Option<&ir::Stmt>,
        done: &mut Block,
    ) -> bool {
        let ir::StmtKind::Call(call, results) = &stmt.kind else { return false };
        // An error that is raised again is located where it is caught.
        let is_asserted =
            next.and_then(|next| next.names.first()).is_some_and(|callee| callee.name == "assert");
        let is_plain = !self.closes_coroutines() && (is_asserted || *results != Results::Open);
        if !is_plain || self.callee_path(call).as_deref() != Some("coroutine.resume") {
            return false;
        }
        let span = stmt.span;
        let callee = Expr::global("coroutine", span)
            .inert_if(true)
            .index(Expr::string("resume"), span)
            .inert_if(true);
        let is_one = matches!(results, Results::Bind(locals) if locals.len() == 1);
        let resume = callee.call(
            self.values(&call.args, span),
            if is_one { Count::First } else { Count::All },
            span,
        );
        let Results::Bind(locals) = results else {
            self.frame.open = Some(resume);
            return true;
        };
        match self.variables(locals)[..] {
            [] => done.push(Stmt::new(StmtKind::Call(resume), span)),
            [succeeded, problem, ..] => {
                done.push(Stmt::new(StmtKind::Local(self.variables(locals), vec![resume]), span));
                let located = Stmt::assign(
                    problem.into(),
                    self.call_helper("locate", [problem.into()], span),
                    span,
                );
                done.push(Stmt::when(Expr::from(succeeded).not(), vec![located], span));
            }
            [succeeded] => done.push(Stmt::local(succeeded, resume, span)),
        }
        true
    }
}
