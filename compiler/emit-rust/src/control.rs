//! Blocks, branches, jumps and returns.

use crate::function::{Emitter, tuple};
use crate::roots::FrameState;
use crate::typed::{Repr, Typed, plain, value_slice};
use koinec_ir::rules::Truth;
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Lifetime;

/// Something that the current statement is inside.
pub enum Scope {
    /// With the frame on the jumps so far that leave it.
    Labelled { label: Label, exits: Option<FrameState>, is_counting: bool },
    /// Of the value in this local.
    Closing(LocalId),
}

pub fn lifetime(role: &str, number: u32) -> Lifetime {
    Lifetime::new(&format!("'{role}_{number}"), proc_macro2::Span::call_site())
}

/// Whether a value counts as true.
pub fn truth(value: &Typed, rule: Truth) -> TokenStream {
    let Truth::NilOrFalse = rule;
    value.to(Repr::Bool)
}

/// Whether running a block surely ends in a jump or return.
fn always_exits(block: &[Stmt]) -> bool {
    block.last().is_some_and(Stmt::is_exit)
}

/// Whether a block probably ends by throwing an error.
fn is_failure(block: &[Stmt]) -> bool {
    block.last().and_then(Stmt::call).is_some_and(|call| call.intrinsic() == Some(Intrinsic::Fail))
}

impl Emitter<'_> {
    pub fn stmts(&mut self, block: &[Stmt]) {
        let mut next = 0;
        while next < block.len() {
            let done = if self.is_hot { self.fast_run(&block[next..]) } else { 0 };
            if done == 0 {
                self.stmt(&block[next], next.checked_sub(1).map(|before| &block[before]));
            }
            next += done.max(1);
        }
    }

    pub fn block(&mut self, block: &[Stmt]) -> TokenStream {
        self.nested(|this| this.stmts(block)).0
    }

    fn stmt(&mut self, stmt: &Stmt, before: Option<&Stmt>) {
        match &stmt.kind {
            StmtKind::If { condition, rule, then, otherwise } => {
                self.branch(condition, *rule, then, otherwise)
            }
            StmtKind::Block(None, body) => {
                let body = self.block(body);
                self.push(quote!({ #body }));
            }
            StmtKind::Block(Some(label), body) => {
                let (name, (code, exits)) = (
                    lifetime("exit", label.0),
                    self.labelled(*label, false, |this| this.stmts(body)),
                );
                self.join_exits(exits, !always_exits(body));
                self.push(quote!(#name: { #code }));
            }
            StmtKind::Loop(label, body) => self.plain_loop(stmt, *label, body),
            StmtKind::Count(count) => self.count(stmt, count),
            StmtKind::Iterate(iterate) => {
                self.closing(stmt, &iterate.closing, String::new(), |this| {
                    this.iterate(stmt, iterate, before)
                });
            }
            StmtKind::Closing(value, body) => {
                self.closing(stmt, value, stmt.encoded_names(), |this| {
                    let body = this.block(body);
                    this.push(quote!({ #body }));
                })
            }
            StmtKind::Break(label) => self.jump(stmt, *label, true),
            StmtKind::Continue(label) => self.jump(stmt, *label, false),
            StmtKind::Return(values) => self.return_stmt(stmt, values),
            _ => self.general(stmt),
        }
    }

    fn branch(&mut self, condition: &Operand, rule: Truth, then: &[Stmt], otherwise: &[Stmt]) {
        let condition = truth(&self.read(condition), rule);
        let before = self.frame.clone();
        let then_code = self.arm(then);
        let after_then = std::mem::replace(&mut self.frame, before);
        let otherwise_code = self.arm(otherwise);
        if always_exits(otherwise) {
            self.frame = after_then;
        } else if !always_exits(then) {
            self.frame.join(&after_then);
        }
        let otherwise_code = (!otherwise.is_empty()).then(|| quote!(else { #otherwise_code }));
        self.push(quote!(if #condition { #then_code } #otherwise_code));
    }

    fn arm(&mut self, block: &[Stmt]) -> TokenStream {
        if !self.is_hot || !is_failure(block) {
            return self.block(block);
        }
        self.is_hot = false;
        let code = self.block(block);
        self.is_hot = true;
        quote!(cold_path(); #code)
    }

    /// The code inside a label, and the frame on the jumps that leave it.
    pub fn labelled(
        &mut self,
        label: Label,
        is_counting: bool,
        write: impl FnOnce(&mut Self),
    ) -> (TokenStream, Option<FrameState>) {
        self.scopes.push(Scope::Labelled { label, exits: None, is_counting });
        let (code, ()) = self.nested(write);
        match self.scopes.pop() {
            Some(Scope::Labelled { exits, .. }) => (code, exits),
            _ => (code, None),
        }
    }

    /// `is_reached` tells whether the current frame is also a way to what follows.
    pub fn join_exits(&mut self, exits: Option<FrameState>, is_reached: bool) {
        match exits {
            Some(exits) if is_reached => self.frame.join(&exits),
            Some(exits) => self.frame = exits,
            None => {}
        }
    }

    fn jump(&mut self, stmt: &Stmt, target: Label, leaves: bool) {
        let is_target =
            |scope: &Scope| matches!(scope, Scope::Labelled { label, .. } if *label == target);
        let depth = self.scopes.iter().rposition(is_target).expect("a jump is inside its label");
        self.close_scopes(stmt, depth);
        let Scope::Labelled { exits, is_counting, .. } = &mut self.scopes[depth] else { return };
        let (exit, round) = (lifetime("exit", target.0), lifetime("round", target.0));
        let jump = if leaves {
            exits.get_or_insert_with(|| self.frame.clone()).join(&self.frame);
            quote!(break #exit;)
        } else if *is_counting {
            quote!(break #round;)
        } else {
            quote!(continue #exit;)
        };
        self.push(jump);
    }

    fn closing(
        &mut self,
        stmt: &Stmt,
        value: &Operand,
        operand_names: String,
        write: impl FnOnce(&mut Self),
    ) {
        let Some(local) = value.as_local().filter(|_| value.ty() != Type::NIL) else {
            return write(self);
        };
        self.if_closable(local, |this| {
            let cx = this.site_keeping_nothing(stmt.span.line, operand_names);
            let value = this.stored(local).value();
            this.push(quote!(closing::open(#cx, #value)?;));
        });
        self.scopes.push(Scope::Closing(local));
        write(self);
        self.close_scopes(stmt, self.scopes.len() - 1);
        self.scopes.pop();
    }

    fn if_closable(&mut self, local: LocalId, write: impl FnOnce(&mut Self)) {
        let (is_closable, code) = (self.stored(local).to(Repr::Bool), self.sometimes(write));
        self.push(quote!(if #is_closable { cold_path(); #code }));
    }

    fn closing_locals(&self, depth: usize) -> Vec<LocalId> {
        let closing =
            |scope: &Scope| if let Scope::Closing(local) = scope { Some(*local) } else { None };
        self.scopes[depth..].iter().rev().filter_map(closing).collect()
    }

    /// Closes the values of the scopes from `depth` in.
    fn close_scopes(&mut self, stmt: &Stmt, depth: usize) {
        for local in self.closing_locals(depth) {
            self.if_closable(local, |this| {
                let cx = this.site_keeping(
                    stmt.span.line,
                    String::new(),
                    &this.liveness.after(stmt).clone(),
                );
                this.push(quote!(closing::close(#cx)?;));
            });
        }
    }

    fn return_stmt(&mut self, stmt: &Stmt, values: &Values) {
        if values.rest != Some(Rest::Results) {
            self.close_scopes(stmt, 0);
        }
        let fixed = self.read_all(&values.fixed);
        let slice = value_slice(&fixed);
        match values.rest {
            None => self.return_values(&fixed),
            Some(Rest::Varargs) => {
                self.return_outcome(quote!(Ok(Returned::joined(#slice, varargs))))
            }
            Some(Rest::Results) => {
                if !fixed.is_empty() {
                    self.push(quote!(open = open.after(#slice);));
                }
                for local in self.closing_locals(0) {
                    self.if_closable(local, |this| {
                        let cx = this.site_keeping(stmt.span.line, String::new(), &[]);
                        this.push(quote!(open = closing::close_returning(#cx, open)?;));
                    });
                }
                self.return_outcome(quote!(Ok(open)));
            }
        }
    }

    pub fn return_values(&mut self, values: &[Typed]) {
        let result = match self.function.facts.results.as_deref() {
            None => returned(values),
            Some(types) if types.len() == values.len() => {
                tuple(values.iter().zip(types).map(|(value, &ty)| value.to(Repr::of(ty))))
            }
            Some(_) => return self.push(quote!(unreachable();)),
        };
        self.push(quote!(return Ok(#result);));
    }

    /// The results may be typed though the callee's are not: it never returns, or a shortcut showed
    /// what it gives for these arguments.
    pub fn return_outcome(&mut self, outcome: TokenStream) {
        let Some(types) = &self.function.facts.results else {
            return self.push(quote!(return #outcome;));
        };
        let values = tuple((0..).map(plain).zip(types).map(|(index, &ty)| {
            Typed::boxed(quote!(results.get(#index)), Type::ANY).to(Repr::of(ty))
        }));
        self.push(quote!({
            let outcome: Outcome = #outcome;
            let results = call::settle(caller, outcome?)?;
            return Ok(#values);
        };));
    }
}

/// The values as a `Returned`.
pub fn returned(values: &[Typed]) -> TokenStream {
    match values {
        [] => quote!(Returned::NOTHING),
        [only] => {
            let value = only.value();
            quote!(Returned::one(#value))
        }
        _ => {
            let values = value_slice(values);
            quote!(Returned::many(#values))
        }
    }
}
