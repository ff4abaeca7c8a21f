//! Shorthand for front ends whose operations are calls of their library.

use koinec_ir::rules::{Access, Comparison, Joining, Numbers, Truth};
use koinec_ir::{
    ArithOp, Block, Builder, Call, CompareOp, Constant, Count, Function, Label, LocalId, NewTable,
    Op, Operand, Rest, Results, Span, Stmt, StmtKind, Values, Variable,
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

    /// Declares a variable with this value. Unlike a temporary, it reaches into inner functions.
    fn let_variable(&mut self, variable: Variable, name: &str, value: Operand, span: Span) {
        let local = self.builder().declare(variable, name.to_owned());
        self.emit(StmtKind::Let(local, Op::Copy(value)), span);
    }

    /// What stands for a declared variable in the open function.
    fn local(&mut self, variable: Variable) -> LocalId {
        self.builder().resolve(variable)
    }

    /// Adds a nameless parameter to the open function.
    fn parameter(&mut self) -> Operand {
        let local = self.builder().temporary();
        self.builder().function().params.push(local);
        local.into()
    }

    fn give(&mut self, value: Operand, span: Span) {
        self.emit(StmtKind::Return(values([value])), span);
    }

    /// Whether the latest statement is a jump or a return.
    fn has_left(&mut self) -> bool {
        self.builder().function().body.last().is_some_and(Stmt::is_exit)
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

    /// Calls a value for one result.
    fn invoke(&mut self, callee: Operand, args: Values, span: Span) -> Operand {
        let [result] = self.call_value(callee, args, span);
        result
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

    /// Calls a function of the library with the extra arguments of the open function.
    fn call_with_varargs(&mut self, name: &str, span: Span) -> Operand {
        let callee = self.library(name, span);
        self.invoke(callee, Values { fixed: Vec::new(), rest: Some(Rest::Varargs) }, span)
    }

    /// Calls a function of the library for all its results. The next statement must take them.
    fn call_for_all(&mut self, name: &str, args: impl Into<Vec<Operand>>, span: Span) -> Rest {
        let call = Call::new(self.library(name, span), values(args));
        self.emit(StmtKind::Call(call, Results::Open), span);
        Rest::Results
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

    fn is_nil(&mut self, value: Operand, span: Span) -> Operand {
        self.compare(CompareOp::Eq, value, Operand::NIL, span)
    }

    fn arith(&mut self, op: ArithOp, left: Operand, right: Operand, span: Span) -> Operand {
        self.compute(Op::Arith(op, left, right, Numbers::Wrapping), span)
    }

    fn increase(&mut self, counter: LocalId, step: Operand, span: Span) {
        let sum = Op::Arith(ArithOp::Add, counter.into(), step, Numbers::Wrapping);
        self.emit(StmtKind::Assign(counter, sum), span);
    }

    /// Joins strings and numbers. A lone part stays as it is.
    fn concat(&mut self, mut parts: Vec<Operand>, span: Span) -> Operand {
        match parts.len() {
            0 | 1 => parts.pop().unwrap_or_else(|| string("")),
            _ => self.compute(Op::Concat(parts, Joining::StringsAndNumbers), span),
        }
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

    /// A block at whose end the variables of `body` end.
    fn enclosed(&mut self, span: Span, body: impl FnOnce(&mut Self)) {
        let block = self.collect(body);
        self.emit(StmtKind::Block(None, block), span);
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

    /// A loop as Lua's numeric `for`, whose `body` gets the counter.
    fn count(
        &mut self,
        label: Label,
        [start, limit, step]: [Operand; 3],
        span: Span,
        body: impl FnOnce(&mut Self, LocalId),
    ) {
        let variable = self.builder().temporary();
        let body = self.collect(|this| body(this, variable));
        let count = Count { label, variable, start, limit, step, rule: Numbers::Wrapping, body };
        self.emit(StmtKind::Count(Box::new(count)), span);
    }

    /// Leaves by the label if the truth of the condition is `wanted`.
    fn leave_if(&mut self, condition: Operand, wanted: bool, label: Label, span: Span) {
        self.when(condition, wanted, span, |this| this.emit(StmtKind::Break(label), span));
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

    /// Runs the body of the first arm whose test holds. However many there are, the IR stays flat.
    fn first_of<Arm: Copy>(
        &mut self,
        mut arms: impl ExactSizeIterator<Item = Arm>,
        span: Span,
        test: impl Fn(&mut Self, Arm) -> Operand,
        body: impl Fn(&mut Self, Arm),
        otherwise: impl FnOnce(&mut Self),
    ) {
        if arms.len() == 1
            && let Some(only) = arms.next()
        {
            let holds = test(self, only);
            return self.if_else(holds, span, |this| body(this, only), otherwise);
        }
        self.labelled(span, |this, done| {
            for arm in arms {
                let holds = test(this, arm);
                this.when(holds, true, span, |this| {
                    body(this, arm);
                    this.builder().leave(done, span);
                });
            }
            otherwise(this);
        });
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

    /// A function whose parameters and statements `body` supplies. It reaches outer variables by
    /// [`Emit::local`], never outer temporaries or labels.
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
}
