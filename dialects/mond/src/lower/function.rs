//! Functions and sequences.
//!
//! A sequence is a function that makes an enumerator. Its body becomes the enumerator's `moveNext`,
//! which is lowered like any function and then made resumable.

use super::{Context, Lowerer, resume};
use crate::ast::{self, BlockId, ExprId};
use crate::builtins::LAYOUT_KEY;
use koinec_common::{Emit, boolean, integer, string, values};
use koinec_ir::*;

#[derive(Clone, Copy)]
pub(super) struct Sequence {
    enumerator: Variable,
    /// The argument of `moveNext`.
    input: LocalId,
    /// A `Break` to the first yields, and one to the second ends the sequence.
    suspend: Label,
    finish: Label,
}

impl Lowerer<'_, '_> {
    pub(super) fn function_value(&mut self, function: &ast::Function, span: Span) -> Operand {
        match function.own_name.filter(|&name| self.usage(name).is_captured) {
            Some(name) => {
                self.declare_function(name, function, span);
                self.read(name, span)
            }
            None => self.closure_of(function, None, span),
        }
    }

    pub(super) fn declare_function(
        &mut self,
        name: Variable,
        function: &ast::Function,
        span: Span,
    ) {
        let own_name = function.is_named.then_some(name);
        let is_declared = self.usage(name).is_used_early;
        if is_declared || self.is_boxed(name) {
            if !is_declared {
                self.declare(name, Operand::NIL, span);
            }
            let closure = self.closure_of(function, own_name, span);
            return self.write(name, closure, span);
        }
        let local = self.local_for(name);
        let closure = self.function(function, own_name, span);
        self.emit(StmtKind::Let(local, closure), span);
        self.record_name(local.into(), function, span);
    }

    fn closure_of(
        &mut self,
        function: &ast::Function,
        own_name: Option<Variable>,
        span: Span,
    ) -> Operand {
        let closure = self.function(function, own_name, span);
        let closure = self.compute(closure, span);
        self.record_name(closure.clone(), function, span);
        closure
    }

    /// The table of names is nil, and this costs nothing, unless the program uses `getName`.
    fn record_name(&mut self, closure: Operand, function: &ast::Function, span: Span) {
        let Some(name) = function.name.as_ref().filter(|_| self.names_functions) else { return };
        let path = [&self.open_functions[..], std::slice::from_ref(name)].concat().join(".");
        let names = self.library("FunctionNames_TABLE", span);
        self.when(names.clone(), true, span, |this| {
            this.set(names, closure, string(path), span);
        });
    }

    fn function(&mut self, function: &ast::Function, own_name: Option<Variable>, span: Span) -> Op {
        let ast::Function { name, signature, body, .. } = function;
        self.builder.open_function(Function {
            name: name.as_deref().map(str::to_owned),
            span,
            last_line: self.source.line(span.end as usize),
            variadic: signature.rest.is_some(),
            ..Function::default()
        });
        self.open_functions.extend(name.clone());
        self.parameters(&signature.params);
        if let Some(rest) = signature.rest {
            let array = self.call_with_varargs("array_of", span);
            self.declare(rest, array, span);
        }
        if signature.is_sequence {
            self.enumerator(*body, span);
        } else {
            let context =
                Context { own_name, exports: self.ast.exports_of(signature), ..Context::default() };
            self.within(context, |this| this.statements(*body));
            if !self.has_left() {
                self.give(Operand::NIL, span);
            }
        }
        self.open_functions.pop_if(|_| name.is_some());
        self.builder.close_function()
    }

    fn enumerator(&mut self, body: BlockId, span: Span) {
        let (layout, dispose) =
            (self.library("SEQUENCE_LAYOUT", span), self.library("ignore", span));
        let mut entries = vec![(string(LAYOUT_KEY), layout), (string("dispose"), dispose)];
        entries.extend(
            ["current", "moveNext", "getEnumerator"].map(|key| (string(key), Operand::NIL)),
        );
        entries.push((string(resume::STATE_KEY), integer(resume::RUNNING)));
        let constructor = self.builder.function().body.len();
        let object = self.table(entries, values([]), span);
        let enumerator = self.keep("enumerator", object.clone(), span);

        let mut saved = Vec::new();
        let move_next = self.closure(span, |this| saved = this.move_next(enumerator, body, span));
        if let StmtKind::Let(_, Op::NewTable(table)) =
            &mut self.builder.function().body[constructor].kind
        {
            table.entries.extend(saved.into_iter().map(|key| (key, Operand::NIL)));
        }
        self.set(object.clone(), string("moveNext"), move_next, span);
        let get_enumerator = self.closure(span, |this| {
            let object = this.local(enumerator);
            this.give(object.into(), span);
        });
        self.set(object.clone(), string("getEnumerator"), get_enumerator, span);
        self.give(object, span);
    }

    /// Gives the keys under which the enumerator holds the locals of the suspended body.
    fn move_next(&mut self, enumerator: Variable, body: BlockId, span: Span) -> Vec<Operand> {
        let params = [self.builder.temporary(), self.builder.temporary()];
        self.builder.function().params = params.into();
        let (suspend, finish) = (self.builder.label(), self.builder.label());
        let sequence = Sequence { enumerator, input: params[1], suspend, finish };
        let body = self.collect(|this| {
            this.within(Context { sequence: Some(sequence), ..Context::default() }, |this| {
                this.statements(body);
                this.set_current(sequence, Operand::NIL, span);
            });
        });

        let (frame, state_key) = (self.local(enumerator), string(resume::STATE_KEY));
        let state = self.get(frame.into(), state_key.clone(), span);
        let is_over = self.compare(CompareOp::Eq, state.clone(), integer(resume::FINISHED), span);
        self.when(is_over, true, span, |this| this.give(boolean(false), span));
        let machine = resume::Machine { suspend, state: self.slot(state, span), frame, span };
        let (body, keys) = resume::rewrite(self.builder.function(), body, machine);
        self.emit(StmtKind::Block(Some(finish), body), span);
        self.set(frame.into(), state_key, integer(resume::FINISHED), span);
        self.give(boolean(false), span);
        keys
    }

    fn set_current(&mut self, sequence: Sequence, value: Operand, span: Span) {
        let enumerator = self.local(sequence.enumerator);
        self.perform("set_current", [enumerator.into(), value], span);
    }

    /// Lowers `yield value`.
    pub(super) fn suspend(&mut self, value: ExprId, span: Span) -> Operand {
        let sequence = self.context.sequence.expect("any other yield has been refused");
        let value = self.value(value);
        self.set_current(sequence, value, span);
        self.emit(StmtKind::Break(sequence.suspend), span);
        self.compute(Op::Copy(sequence.input.into()), span)
    }

    pub(super) fn lower_return(&mut self, value: Option<ExprId>, span: Span) {
        if value.is_some_and(|value| self.tail_call(value)) {
            return;
        }
        let value = self.optional(value);
        match self.context.sequence {
            Some(sequence) => {
                self.set_current(sequence, value, span);
                self.emit(StmtKind::Break(sequence.finish), span);
            }
            None => self.give(value, span),
        }
    }
}
