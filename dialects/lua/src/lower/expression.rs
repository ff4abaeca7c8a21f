//! Expressions that give one value.

use super::Lowerer;
use super::value::{Origin, Value};
use crate::ast::{ExprId, ExprKind, Infix, Prefix};
use crate::resolve::Binding;
use crate::token::{Position, Symbol};
use koinec_ir::rules::{Access, Comparison, Joining, Numbers, Truth};
use koinec_ir::{Constant, Op, Operand, Results, Span};

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: ExprId) -> Value {
        self.expr_until(expr, self.ast[expr].extent.last())
    }

    /// Lua reads a field or a global only once it knows what the value is for. That is at the
    /// token `read_at`, whose line an error then has.
    pub(super) fn expr_until(&mut self, mut expr: ExprId, mut read_at: Position) -> Value {
        // Left operands may nest without limit, so they are followed in a loop.
        let mut links = Vec::new();
        while let Some(left) = self.left_operand(expr) {
            links.push((expr, read_at));
            (expr, read_at) = left;
        }
        let mut value = self.primary(expr, read_at);
        for (link, read_at) in links.into_iter().rev() {
            value = self.link(value, link, read_at);
        }
        value
    }

    /// The part that [`link`](Self::link) needs evaluated, with the token at which it is read.
    pub(super) fn left_operand(&self, expr: ExprId) -> Option<(ExprId, Position)> {
        let end = |left: ExprId| self.ast[left].extent.end;
        match self.ast[expr].kind {
            ExprKind::Binary(Infix::Arith(_) | Infix::Compare(_), left, _) => {
                Some((left, end(left)))
            }
            ExprKind::Call { callee, method: Some(_), .. } => Some((callee, end(callee) + 1)),
            ExprKind::Call { callee: left, .. } | ExprKind::Index { object: left, .. } => {
                Some((left, end(left) - 1))
            }
            _ => None,
        }
    }

    fn link(&mut self, left: Value, expr: ExprId, read_at: Position) -> Value {
        match self.ast[expr].kind {
            ExprKind::Binary(op, left_expr, right) => {
                self.binary(op, left, right, self.span(expr, self.ast[left_expr].extent.end))
            }
            ExprKind::Index { key, .. } => {
                let key = self.expr(key).operand;
                self.get(left, key, self.span(expr, read_at))
            }
            _ => {
                let call = self.call_on(left, expr);
                let result = self.builder.temporary();
                self.emit_call(call, Results::Bind(vec![result]));
                Value::computed(result)
            }
        }
    }

    fn primary(&mut self, expr: ExprId, read_at: Position) -> Value {
        if let Some(constant) = self.resolution.constant(self.ast, expr) {
            return Value::computed(constant);
        }
        let span = self.span(expr, read_at);
        match &self.ast[expr].kind {
            ExprKind::Name(name) => self.read_name(expr, *name, span),
            ExprKind::Varargs => self.compute(Op::Vararg(0), span, Vec::new()),
            ExprKind::Function(_) => {
                let (closure, span) = self.closure(expr, None);
                self.compute(closure, span, Vec::new())
            }
            ExprKind::Table(fields) => self.table(fields, self.ast[expr].extent),
            ExprKind::Paren(inner) => self.expr_until(*inner, self.ast[expr].extent.last()),
            ExprKind::Unary(op, operand) => {
                self.unary(*op, *operand, self.span(expr, self.ast[expr].extent.start))
            }
            ExprKind::Binary(Infix::Concat, ..) => self.concat(expr),
            ExprKind::Binary(op, ..) => self.logical(*op, expr),
            ExprKind::Constant(_) | ExprKind::Index { .. } | ExprKind::Call { .. } => {
                unreachable!("constants are folded and links are followed")
            }
        }
    }

    fn read_name(&mut self, expr: ExprId, name: Symbol, span: Span) -> Value {
        let name = self.tokens.bytes(name);
        match self.resolution.binding(expr) {
            Binding::Variable(variable) => self.read_variable(variable, span),
            Binding::Global { environment } if self.is_globals(environment) => {
                let global = Op::Global(name.clone(), Access::Metatable);
                let origin = Origin::Member("global", name.clone());
                Value { origin, ..self.compute(global, span, Vec::new()) }
            }
            Binding::Global { environment } => {
                let environment = self.read_variable(environment, span);
                self.get(environment, Constant::String(name.clone()).into(), span)
            }
        }
    }

    pub(super) fn get(&mut self, object: Value, key: Operand, span: Span) -> Value {
        let (origin, names) = (self.member(&object, &key), self.names(&[&object]));
        let get = Op::Get { object: object.operand, key, rule: Access::Metatable };
        Value { origin, ..self.compute(get, span, names) }
    }

    fn unary(&mut self, op: Prefix, operand: ExprId, span: Span) -> Value {
        let value = self.expr(operand);
        let names = if op == Prefix::Not { Vec::new() } else { self.names(&[&value]) };
        let op = match op {
            Prefix::Not => Op::Not(value.operand, Truth::NilOrFalse),
            Prefix::Length => Op::Length(value.operand, Access::Metatable),
            Prefix::Arith(op) => Op::Unary(op, value.operand, Numbers::Wrapping),
        };
        self.compute(op, span, names)
    }

    fn binary(&mut self, op: Infix, mut left: Value, right: ExprId, span: Span) -> Value {
        if self.runs_code(right) {
            left = self.hold_upvalue(left, span);
        }
        let last_line = self.tokens[self.ast[right].extent.last()].line;
        let right = self.expr(right);
        match op {
            Infix::Arith(op) => {
                let names = self.names(&[&left, &right]);
                let arith = Op::Arith(op, left.operand, right.operand, Numbers::Wrapping);
                self.compute(arith, span, names)
            }
            Infix::Compare(op) => {
                let compare = Op::Compare(op, left.operand, right.operand, Comparison::SameType);
                self.compute(compare, Span { line: last_line, ..span }, Vec::new())
            }
            Infix::And | Infix::Or | Infix::Concat => unreachable!("these are not links"),
        }
    }

    fn concat(&mut self, expr: ExprId) -> Value {
        let parts = self.ast.operands(expr, Infix::Concat);
        let last_operator = self.ast[parts[parts.len() - 2]].extent.end;
        let last = self.ast[expr].extent.last();
        let values = self.each(&parts, |part| part.end.min(last), false);
        let blamable = values.iter().enumerate().filter(|(_, v)| v.operand.as_local().is_some());
        let names = blamable.filter_map(|(at, value)| self.describe(at, value)).collect();
        let operands = values.into_iter().map(|value| value.operand).collect();
        let concat = Op::Concat(operands, Joining::StringsAndNumbers);
        self.compute(concat, self.span(expr, last_operator), names)
    }
}
