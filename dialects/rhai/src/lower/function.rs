//! Functions and closures.
//!
//! A named function is an IR function of `this` if it uses it, the caller's scope if it is ever
//! called with `!`, and its parameters. What a pointer means is called as `code(at, box, ...)`, with
//! borrowed arguments: a closure has that form, and a named function gets a wrapper if it needs one.

use super::call::count;
use super::statement::Sink;
use super::value::Argument;
use super::{Frame, Here, Lowerer};
use crate::ast::Function;
use crate::resolve::This;
use koinec_common::{Emit, boolean, integer, string};
use koinec_ir::{Op, Operand, Span, StmtKind};
use std::mem;

impl Lowerer<'_, '_, '_> {
    /// Each comes after those that it calls, which makes the calls direct. Of functions that call
    /// each other, one is declared ahead.
    pub fn define_functions(&mut self) {
        let named = |&index: &usize| self.ast.functions[index].name.is_some();
        let mut pending: Vec<_> =
            (0..self.functions.len()).filter(named).map(|index| (index, false)).collect();
        let mut is_seen = vec![false; self.functions.len()];
        let mut is_declared = is_seen.clone();
        while let Some((index, is_ready)) = pending.pop() {
            let callees = &self.resolution.functions[index].callees;
            if !is_ready {
                if !mem::replace(&mut is_seen[index], true) {
                    pending.push((index, true));
                    pending.extend(callees.iter().map(|&callee| (callee, false)));
                }
                continue;
            }
            let span = self.position(self.ast.functions[index].at).span;
            for &callee in callees.iter().filter(|&&callee| callee != index) {
                if !mem::replace(&mut is_declared[callee], true) {
                    self.let_variable(
                        self.functions[callee],
                        &self.name_of(callee),
                        Operand::NIL,
                        span,
                    );
                }
            }
            if mem::replace(&mut is_declared[index], true) {
                let (closure, local) = (self.function(index), self.local(self.functions[index]));
                self.emit(StmtKind::Assign(local, closure), span);
            } else {
                let local = self.builder.declare(self.functions[index], self.name_of(index));
                let closure = self.function(index);
                self.emit(StmtKind::Let(local, closure), span);
            }
        }
    }

    fn name_of(&self, index: usize) -> String {
        let function = &self.ast.functions[index];
        function
            .name
            .map_or_else(|| format!("anon${:016x}", self.position(function.at).at), Into::into)
    }

    fn function(&mut self, index: usize) -> Op {
        let (function, facts) = (&self.ast.functions[index], &self.resolution.functions[index]);
        let span = self.position(function.at).span;
        let last_line = self.source.line(self.ast[function.body].end);
        let name = Some(self.name_of(index));
        self.builder.open_function(koinec_ir::Function {
            name,
            span,
            last_line,
            ..Default::default()
        });
        let frame = Frame { function: index, is_traced: facts.is_traced, ..Frame::default() };
        let outer = mem::replace(&mut self.frame, frame);
        self.receive_arguments(index, function);
        self.lower(function.body, Sink::Return);
        self.frame = outer;
        self.builder.close_function()
    }

    fn receive_arguments(&mut self, index: usize, function: &Function) {
        let (facts, span) = (&self.resolution.functions[index], self.position(function.at).span);
        let is_closure = function.name.is_none();
        if is_closure {
            let at = self.parameter();
            if facts.is_traced {
                self.perform("enter", [at, string(self.name_of(index))], span);
            }
        }
        if is_closure || facts.this != This::Unused {
            let mut this = self.parameter();
            if facts.this == This::Boxed {
                self.frame.this_box = Some(self.hidden("box", this.clone(), span));
                this = self.call("unbox", [this], span);
            }
            self.declare(function.this, this, span);
            let pieces = self.storage[function.this.index()].pieces;
            if let Some((pieces, this_box)) = pieces.zip(self.frame.this_box) {
                let (pieces, this_box) = (self.local(pieces), self.local(this_box));
                let given = self.get(this_box.into(), integer(2), span);
                self.store(pieces, given, span);
            }
        }
        self.receive_scope(span);
        for &param in &function.params {
            let value = self.parameter();
            // In a direct call, the caller shares what the function keeps.
            if !is_closure && self.resolution[param].keeps_value() {
                self.declare(param, value, span);
            } else {
                self.declare_borrower(param, value, span);
            }
        }
    }

    pub fn receive_scope(&mut self, span: Span) {
        if let Some(holder) = self.resolution.functions[self.frame.function].caller_scope {
            let scope = self.parameter();
            self.let_variable(holder, "scope", scope, span);
        }
    }

    pub fn leave_function(&mut self, value: Operand, here: Here) {
        let Some(function) = self.ast.functions.get(self.frame.function) else {
            return self.leave_top_level(value, here);
        };
        if function.name.is_none() && self.resolution.functions[self.frame.function].is_traced {
            self.perform("leave", [], here.span);
        }
        self.give(value, here.span);
    }

    pub fn closure_pointer(&mut self, index: usize, here: Here) -> Operand {
        let facts = &self.resolution.functions[index];
        if let Some(name) = facts.unknown_name.clone() {
            let at_name = self.position(name.start);
            self.run("no_variable", [string(&self.source.text[name])], at_name);
        }
        for &variable in
            facts.captures.iter().filter(|&&captured| self.resolution[captured].shows_sharing)
        {
            if let Some(state) = self.state(variable) {
                self.set(state, string("is_shared"), boolean(true), here.span);
            }
        }
        let closure = self.function(index);
        let code = self.compute(closure, here.span);
        let args = [string(self.name_of(index)), count(&self.ast.functions[index].params), code];
        self.call("new_closure", args, here.span)
    }

    /// A named function as the code of a pointer.
    pub fn wrapper(&mut self, index: usize, here: Here) -> Operand {
        let span = here.span;
        self.closure(span, |this| {
            let (at, this_box) = (this.parameter(), this.parameter());
            let params = this.ast.functions[index].params.iter();
            let args: Vec<_> =
                params.map(|_| Argument { operand: this.parameter(), is_owned: false }).collect();
            let receiver = match this.resolution.functions[index].this {
                This::Unused | This::Boxed => this_box,
                This::Borrowed => this.call("unbox", [this_box], span),
                This::Owned => this.call("unbox_owned", [this_box], span),
            };
            let (callee, args) = this.prepare(index, receiver, Operand::NIL, &args, here);
            this.perform("enter", [at, string(this.name_of(index))], span);
            let result = this.call_with(callee, args, here);
            this.perform("leave", [], span);
            this.give(result, span);
        })
    }
}
