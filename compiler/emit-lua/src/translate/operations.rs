//! Operations, with a call to the support code for each operator that the host lacks.

use super::{Translator, globals};
use crate::Version;
use crate::tree::{Count, Expr, ExprKind, Field, Prefix};
use koinec_ir::{ArithOp, Constant, Data, LocalId, NewTable, Op, Operand, Span, Type, UnaryOp};

/// Each part of a concatenation takes a register, and a level of the parser.
const MAX_PARTS: usize = 64;

impl Translator<'_> {
    pub(super) fn operation(&mut self, op: &Op, target: LocalId, span: Span) -> Expr {
        match op {
            Op::Copy(value) | Op::NewCell(value) | Op::ReadCell(value) => self.operand(value, span),
            Op::Not(value, _) => self.operand(value, span).not(),
            Op::Is(value, ty) => {
                let value = self.operand(value, span);
                self.type_test(value, *ty)
            }
            Op::Unary(op, value, _) => self.unary(*op, value, span),
            Op::Arith(op, left, right, _) => {
                let (left, right) = (self.operand(left, span), self.operand(right, span));
                // No loop counts far enough to notice that its limit is rounded.
                if self.frame.limits.contains(&target)
                    && *op == ArithOp::Sub
                    && right.as_constant() == Some(&Constant::Int(1))
                {
                    let left = self.unboxed(left);
                    return left.arith(*op, right, span);
                }
                self.arith(*op, left, right, span)
            }
            Op::Compare(op, left, right, _) => {
                // The host rounds the least integer, but that compares rightly with those that it holds.
                let [left, right] = [left, right].map(|side| match side {
                    Operand::Constant(int @ Constant::Int(i64::MIN)) => int.clone().into(),
                    _ => self.operand(side, span),
                });
                let [left, right] = self.comparable([left, right]);
                left.compare(*op, right, span)
            }
            Op::Concat(parts, _) => {
                let parts = parts.iter().map(|part| self.part_of_text(part, span));
                concat(parts.collect(), span)
            }
            Op::Length(value, _) => {
                let value = self.operand(value, span);
                let ty = if value.ty.is(Type::STRING) { Type::INT } else { Type::ANY };
                match self.support.find("length_of") {
                    Some(_) if ty != Type::INT => self.call_helper("length_of", [value], span),
                    _ => value.unary(Prefix::Length, span).typed(ty),
                }
            }
            Op::Get { object, key, .. } => {
                let member = self.member(object, key, span);
                self.adapted_if_global(object, key, member)
            }
            Op::Global(name, _) => self.global(name, span),
            Op::Globals => globals(),
            Op::NewTable(table) => self.table(table, span),
            Op::Data(data) => self.data(data, span),
            Op::Closure(function, captures) => self.closure(*function, captures, target),
            Op::Vararg(0) => self.varargs(Count::First),
            Op::Vararg(index) => {
                let args = vec![Expr::int(i64::from(*index) + 1), self.varargs(Count::All)];
                self.helper("select_from").call(args, Count::First, span).inert_if(true)
            }
            Op::Inspect(..) => unreachable!("the script's own functions get no shortcuts here"),
            Op::Callee => {
                unreachable!("only a closure refers to itself, and declares a local for that")
            }
        }
    }

    pub(super) fn constant(&mut self, constant: &Constant, span: Span) -> Expr {
        match *constant {
            _ if self.is_exact
                && let Some(exact) = self.exact_constant(constant, span) =>
            {
                exact
            }
            // Lua 5.1 takes the two zeros for one constant.
            Constant::Float(zero)
                if zero.to_bits() == (-0.0f64).to_bits() && self.version == Version::Lua51 =>
            {
                self.helper("NEGATIVE_ZERO").typed(Type::FLOAT)
            }
            _ => constant.clone().into(),
        }
    }

    pub(super) fn member(&mut self, object: &Operand, key: &Operand, span: Span) -> Expr {
        let (object, key) = (self.operand(object, span), self.operand(key, span));
        match key.as_string() {
            Some(name) if matches!(object.kind, ExprKind::Globals) => Expr::global(name, span),
            _ => {
                let is_method = object.as_string().is_some();
                object.index(self.unboxed(key), span).inert_if(is_method)
            }
        }
    }

    fn unary(&mut self, op: UnaryOp, value: &Operand, span: Span) -> Expr {
        match (op, value) {
            (UnaryOp::Negate, Operand::Constant(Constant::Int(int))) => {
                return self.constant(&Constant::Int(int.wrapping_neg()), span);
            }
            (UnaryOp::Negate, Operand::Constant(Constant::Float(float))) => {
                return self.constant(&Constant::Float(-float), span);
            }
            _ => {}
        }
        let value = self.operand(value, span);
        let ty = if value.ty.is(Type::NUMBER) { value.ty } else { Type::ANY };
        match op {
            UnaryOp::Negate if self.is_exact => self.call_helper("negate", [value], span).typed(ty),
            UnaryOp::Negate => value.unary(Prefix::Negate, span).typed(ty),
            UnaryOp::BitNot if self.version.has_integers() => value.unary(Prefix::BitNot, span),
            UnaryOp::BitNot => {
                let value = self.unboxed(value);
                self.call_helper("bit_not", [value], span)
            }
        }
    }

    pub(super) fn arith(&mut self, op: ArithOp, left: Expr, right: Expr, span: Span) -> Expr {
        let ty = result_type(op, left.ty, right.ty);
        let helper = match op {
            _ if self.version.has_integers() => None,
            ArithOp::BitAnd => Some("bit_and"),
            ArithOp::BitOr => Some("bit_or"),
            ArithOp::BitXor => Some("bit_xor"),
            ArithOp::ShiftLeft => Some("shift_left"),
            ArithOp::ShiftRight => Some("shift_right"),
            _ if self.is_exact => return self.exact_arith(op, left, right, ty, span),
            ArithOp::FloorDiv => Some("floor_divide"),
            // These hosts compute `a - floor(a / b) * b`, which is wrong for a large quotient.
            ArithOp::Mod if self.program.sealed_globals && !is_power_of_two(&right) => {
                Some("modulo")
            }
            _ => None,
        };
        let Some(helper) = helper else {
            let never_fails =
                matches!(op, ArithOp::Add | ArithOp::Sub | ArithOp::Mul | ArithOp::Div);
            return left.arith(op, right, span).typed(ty).inert_if(never_fails && ty != Type::ANY);
        };
        let args = [left, right].map(|side| self.unboxed(side));
        self.call_helper(helper, args, span).typed(ty)
    }

    /// Interleaves the entries and the items in the order in which their values were computed.
    fn table(&mut self, table: &NewTable, span: Span) -> Expr {
        let computed_at =
            |operand: &Operand| operand.as_local().filter(|&local| self.is_fixed_temporary(local));
        let mut item_order: Vec<_> = table.items.fixed.iter().map(computed_at).collect();
        let entry_order: Vec<_> = table
            .entries
            .iter()
            .map(|(key, value)| computed_at(key).or(computed_at(value)))
            .collect();
        // An item that takes no computing goes with the next one that does.
        for index in (1..item_order.len()).rev() {
            item_order[index - 1] = item_order[index - 1].or(item_order[index]);
        }
        let mut items =
            self.values(&table.items, span).into_iter().map(|value| Field { key: None, value });
        let mut item_order = item_order.into_iter().peekable();
        let mut fields = Vec::new();
        let mut is_inert = true;
        for ((key, value), order) in table.entries.iter().zip(entry_order) {
            while item_order.next_if(|item| item.is_some() && *item < order).is_some() {
                fields.extend(items.next());
            }
            let (key, value) = (self.operand(key, span), self.operand(value, span));
            is_inert &= !key.ty.may_be(Type::NIL | Type::FLOAT);
            fields.push(Field { key: Some(self.unboxed(key)), value });
        }
        fields.extend(items);
        Expr::new(ExprKind::Table(fields), span).typed(Type::TABLE).inert_if(is_inert)
    }

    fn data(&mut self, data: &Data, span: Span) -> Expr {
        let (entries, items) = match data {
            Data::Constant(constant) => return self.constant(constant, span),
            Data::Table { entries, items } => (entries, items),
        };
        let entries = entries.iter().map(|(key, value)| (Some(key.clone().into()), value));
        let fields = entries.chain(items.iter().map(|value| (None, value)));
        let fields = fields.map(|(key, value)| Field { key, value: self.data(value, span) });
        Expr::inert(ExprKind::Table(fields.collect()), Type::TABLE)
    }
}

fn concat(mut parts: Vec<Expr>, span: Span) -> Expr {
    if parts.len() > MAX_PARTS {
        let mut rest = parts.into_iter().peekable();
        parts = Vec::new();
        while rest.peek().is_some() {
            parts.push(concat(rest.by_ref().take(MAX_PARTS).collect(), span));
        }
        return concat(parts, span);
    }
    let is_text = parts.iter().all(|part| part.ty.is(Type::STRING | Type::NUMBER));
    match &mut parts[..] {
        [only] => only.take(),
        _ => Expr::new(ExprKind::Concat(parts), span).typed(if is_text {
            Type::STRING
        } else {
            Type::ANY
        }),
    }
}

fn is_power_of_two(expr: &Expr) -> bool {
    match expr.as_constant() {
        Some(&Constant::Int(int)) => int.count_ones() == 1,
        Some(&Constant::Float(float)) => float.fract() == 0.0 && (float as i64).count_ones() == 1,
        _ => false,
    }
}

pub fn result_type(op: ArithOp, left: Type, right: Type) -> Type {
    match op {
        _ if op.is_bitwise() && (left | right).is(Type::INT) => Type::INT,
        _ if op.is_bitwise() || !(left | right).is(Type::NUMBER) => Type::ANY,
        ArithOp::Div | ArithOp::Pow => Type::FLOAT,
        _ => (left & right & Type::INT) | ((left | right) & Type::FLOAT),
    }
}
