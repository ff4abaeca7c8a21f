//! Shorthand for front ends whose operations are calls of their library.

use koinec_ir::rules::{Access, Comparison, Truth};
use koinec_ir::{
    Block, Builder, Call, CompareOp, Constant, Function, Label, LocalId, NewTable, Op, Operand,
    Results, Span, StmtKind, Values,
};

pub fn boolean(value: bool) -> Operand {
    Constant::Bool(value).into()
}

pub fn integer(value: i64) -> Operand {
    Constant::Int(value).into()
}

pub fn float(value: f64) -> Operand {
    Constant::Float(value).into()
}

pub fn string(bytes: impl AsRef<[u8]>) -> Operand {
    Constant::String(bytes.as_ref().into()).into()
}

pub fn values(fixed: impl Into<Vec<Operand>>) -> Values {
    Values { fixed: fixed.into(), rest: None }
}

/// A front end's lowering state gives its builder, and gets the rest. Everything here follows Lua's
/// rules: a condition fails when it is nil or false.
pub trait Emit<'p>: Sized {
    fn builder(&mut self) -> &mut Builder<'p>;

    fn emit(&mut self, kind: StmtKind, span: Span) {
        self.builder().emit(kind, span);
    }

    /// Runs the operation into a new temporary.
    fn compute(&mut self, op: Op, span: Span) -> Operand {
        self.builder().compute(op, span, Vec::new()).into()
    }

    /// A new temporary that starts with this value, for [`Emit::store`].
    fn slot(&mut self, value: Operand, span: Span) -> LocalId {
        self.builder().compute(Op::Copy(value), span, Vec::new())
    }

    fn store(&mut self, target: LocalId, value: Operand, span: Span) {
        self.emit(StmtKind::Assign(target, Op::Copy(value)), span);
    }

    /// A definition of the library.
    fn library(&mut self, name: &str, span: Span) -> Operand {
        self.compute(Op::Global(name.as_bytes().into(), Access::Metatable), span)
    }

    /// Calls a value, and keeps its first `N` results.
    fn call_value<const N: usize>(
        &mut self,
        callee: Operand,
        args: Values,
        span: Span,
    ) -> [Operand; N] {
        let results: [LocalId; N] = std::array::from_fn(|_| self.builder().temporary());
        let call = Call::new(callee, args);
        self.emit(StmtKind::Call(call, Results::Bind(results.to_vec())), span);
        results.map(Operand::from)
    }

    /// Calls a function of the library for its first `N` results.
    fn call_for<const N: usize>(
        &mut self,
        name: &str,
        args: impl Into<Vec<Operand>>,
        span: Span,
    ) -> [Operand; N] {
        let callee = self.library(name, span);
        self.call_value(callee, values(args), span)
    }

    /// Calls a function of the library for one result.
    fn call(&mut self, name: &str, args: impl Into<Vec<Operand>>, span: Span) -> Operand {
        let [result] = self.call_for(name, args, span);
        result
    }

    /// Calls a function of the library for its effect.
    fn perform(&mut self, name: &str, args: impl Into<Vec<Operand>>, span: Span) {
        let [] = self.call_for(name, args, span);
    }

    fn get(&mut self, object: Operand, key: Operand, span: Span) -> Operand {
        self.compute(Op::Get { object, key, rule: Access::Metatable }, span)
    }

    fn set(&mut self, object: Operand, key: Operand, value: Operand, span: Span) {
        self.emit(StmtKind::Set { object, key, value, rule: Access::Metatable }, span);
    }

    fn table(&mut self, entries: Vec<(Operand, Operand)>, items: Values, span: Span) -> Operand {
        self.compute(Op::NewTable(NewTable { entries, items, ..NewTable::default() }), span)
    }

    fn compare(&mut self, op: CompareOp, left: Operand, right: Operand, span: Span) -> Operand {
        self.compute(Op::Compare(op, left, right, Comparison::SameType), span)
    }

    fn not(&mut self, condition: Operand, span: Span) -> Operand {
        self.compute(Op::Not(condition, Truth::NilOrFalse), span)
    }

    /// Gives what `body` emits, for the caller to make part of a statement.
    fn collect(&mut self, body: impl FnOnce(&mut Self)) -> Block {
        self.builder().open_block();
        body(self);
        self.builder().close_block()
    }

    /// A block that `body` may leave by its label.
    fn labelled(&mut self, span: Span, body: impl FnOnce(&mut Self, Label)) {
        let label = self.builder().label();
        let block = self.collect(|this| body(this, label));
        self.emit(StmtKind::Block(Some(label), block), span);
    }

    /// A loop that runs until `body` leaves it.
    fn repeat(&mut self, span: Span, body: impl FnOnce(&mut Self, Label)) {
        let label = self.builder().label();
        let block = self.collect(|this| body(this, label));
        self.emit(StmtKind::Loop(label, block), span);
    }

    /// Runs `body` if the truth of the condition is `wanted`.
    fn when(&mut self, condition: Operand, wanted: bool, span: Span, body: impl FnOnce(&mut Self)) {
        let block = self.collect(body);
        self.builder().when(condition, Truth::NilOrFalse, wanted, block, span);
    }

    fn if_else(
        &mut self,
        condition: Operand,
        span: Span,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        let (then, otherwise) = (self.collect(then), self.collect(otherwise));
        self.emit(StmtKind::If { condition, rule: Truth::NilOrFalse, then, otherwise }, span);
    }

    /// Assigns what `value` computes.
    fn store_with(
        &mut self,
        target: LocalId,
        span: Span,
        value: impl FnOnce(&mut Self) -> Operand,
    ) {
        let value = value(self);
        self.store(target, value, span);
    }

    /// The value of whichever branch the condition picks.
    fn choose(
        &mut self,
        condition: Operand,
        span: Span,
        then: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let result = self.slot(Operand::NIL, span);
        self.if_else(
            condition,
            span,
            |this| this.store_with(result, span, then),
            |this| this.store_with(result, span, otherwise),
        );
        result.into()
    }

    /// `right` if the truth of the condition is `wanted`, and else `left`. The condition is the
    /// dialect's test of `left`, and `wanted` is true for "and", false for "or".
    fn short_circuit(
        &mut self,
        left: Operand,
        condition: Operand,
        wanted: bool,
        span: Span,
        right: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let result = self.slot(left, span);
        self.when(condition, wanted, span, |this| this.store_with(result, span, right));
        result.into()
    }

    /// A function whose parameters and statements `body` supplies.
    fn closure(&mut self, span: Span, body: impl FnOnce(&mut Self)) -> Operand {
        self.builder().open_function(Function {
            span,
            last_line: span.line,
            ..Function::default()
        });
        body(self);
        let closure = self.builder().close_function();
        self.compute(closure, span)
    }

    /// Runs `body` under `pcall`, for its first `N` results: whether it ran to its end, then its
    /// error or what it returns. The body is a function of its own. It reaches outer variables by
    /// [`Builder::resolve`], never outer temporaries or labels, so a jump out of it must travel as
    /// a returned value.
    fn protected<const N: usize>(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self),
    ) -> [Operand; N] {
        let body = self.closure(span, body);
        self.call_for("pcall", [body], span)
    }
}
