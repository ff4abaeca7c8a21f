//! The general form of each operation: one call that handles every case.

use crate::calls::rest_slice;
use crate::constants::encode;
use crate::function::Emitter;
use crate::typed::{Repr, Typed, plain, value_slice};
use koinec_ir::rules::{Access, Comparison, Joining, Numbers};
use koinec_ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// With more named fields than this, a constructor stores the rest one by one.
const MAX_TEMPLATE_FIELDS: usize = 64;

/// The runtime's name for an operator.
pub fn operator_name(op: ArithOp) -> &'static str {
    match op {
        ArithOp::Add => "add",
        ArithOp::Sub => "sub",
        ArithOp::Mul => "mul",
        ArithOp::Div => "div",
        ArithOp::FloorDiv => "floor_div",
        ArithOp::Mod => "modulo",
        ArithOp::Pow => "pow",
        ArithOp::BitAnd => "bit_and",
        ArithOp::BitOr => "bit_or",
        ArithOp::BitXor => "bit_xor",
        ArithOp::ShiftLeft => "shift_left",
        ArithOp::ShiftRight => "shift_right",
    }
}

/// A comparison of order as "less" or "less or equal": whether it is strict, and its operands.
pub fn as_less<T>(op: CompareOp, left: T, right: T) -> (bool, T, T) {
    let is_strict = matches!(op, CompareOp::Lt | CompareOp::Gt);
    if matches!(op, CompareOp::Gt | CompareOp::Ge) {
        (is_strict, right, left)
    } else {
        (is_strict, left, right)
    }
}

/// The leading entries of a constructor that a template can lay out: the keys of the fields,
/// and the value of item 0 if that is among them.
pub fn template_keys(table: &NewTable) -> (Vec<Bytes>, Option<&Operand>) {
    let (mut keys, mut zero) = (Vec::new(), None);
    for (key, value) in table.entries.iter().take(MAX_TEMPLATE_FIELDS) {
        match key.as_string() {
            Some(key) if !key.contains(&0) && !keys.contains(key) => keys.push(key.clone()),
            None if *key == Constant::Int(0).into() && zero.is_none() => zero = Some(value),
            _ => break,
        }
    }
    (keys, zero)
}

impl Emitter<'_> {
    /// For a statement without blocks or jumps.
    pub fn general(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Let(local, op) => {
                let value = self.general_op(stmt, op);
                self.declare(*local, &value);
            }
            StmtKind::Assign(local, op) => {
                let value = self.general_op(stmt, op);
                self.assign(*local, &value);
            }
            StmtKind::Set { object, key, value, rule: Access::Metatable } => {
                let (cx, [object, key_value, value]) =
                    (self.site(stmt), self.values([object, key, value]));
                let code = match key.as_string() {
                    Some(name) => {
                        let (cache, name) = (self.field_cache(stmt), self.constants.string(name));
                        quote!(#cache.set(#cx, #object, #value, #name)?;)
                    }
                    None => quote!(access::set(#cx, #object, #key_value, #value)?;),
                };
                self.push(code);
            }
            StmtKind::SetGlobal { name, value, rule: Access::Metatable } => {
                let (cx, [value]) = (self.site(stmt), self.values([value]));
                let (cache, name) =
                    (self.constants.global_cache(name), self.constants.string(name));
                self.push(quote!(#cache.set(#cx, #name, #value)?;));
            }
            StmtKind::WriteCell { cell, value } => self.write_cell(cell, value),
            StmtKind::Call(call, results) => self.call(stmt, call, results),
            StmtKind::TailCall(call) => self.tail_call(stmt, call),
            _ => unreachable!("control flow has no general form"),
        }
    }

    pub fn write_cell(&mut self, cell: &Operand, value: &Operand) {
        let (cell, [value]) = (self.read(cell).to(Repr::Cell), self.values([value]));
        self.push(quote!(#cell.set(#value);));
    }

    fn values<const COUNT: usize>(&mut self, operands: [&Operand; COUNT]) -> [TokenStream; COUNT] {
        operands.map(|operand| self.read(operand).value())
    }

    fn general_op(&mut self, stmt: &Stmt, op: &Op) -> Typed {
        if let Some(value) = self.without_guards(stmt, op) {
            return value;
        }
        let cx = self.site(stmt);
        let any = |code| Typed::boxed(code, Type::ANY);
        match op {
            Op::Unary(op, operand, Numbers::Wrapping) => {
                let [operand] = self.values([operand]);
                any(match op {
                    UnaryOp::Negate => quote!(negate(#cx, #operand, #operand)?),
                    UnaryOp::BitNot => quote!(bit_not(#cx, #operand, #operand)?),
                })
            }
            Op::Arith(op, left, right, Numbers::Wrapping) => {
                let (name, [left, right]) =
                    (format_ident!("{}", operator_name(*op)), self.values([left, right]));
                any(quote!(#name(#cx, #left, #right)?))
            }
            Op::Compare(op, left, right, Comparison::SameType) => {
                let [left, right] = self.values([left, right]);
                let code = match (op, as_less(*op, left, right)) {
                    (CompareOp::Eq, (_, left, right)) => {
                        quote!(operators::equal(#cx, #left, #right)?)
                    }
                    (CompareOp::Ne, (_, left, right)) => {
                        quote!((!operators::equal(#cx, #left, #right)?))
                    }
                    (_, (true, left, right)) => quote!(operators::less(#cx, #left, #right)?),
                    (_, (false, left, right)) => {
                        quote!(operators::less_or_equal(#cx, #left, #right)?)
                    }
                };
                Typed::new(code, Type::BOOL)
            }
            Op::Concat(parts, Joining::StringsAndNumbers) => {
                let parts = value_slice(&self.read_all(parts));
                any(quote!(operators::concat(#cx, #parts)?))
            }
            Op::Length(operand, Access::Metatable) => {
                let [operand] = self.values([operand]);
                any(quote!(access::length(#cx, #operand)?))
            }
            Op::Get { object, key, rule: Access::Metatable } => {
                let [object, key_value] = self.values([object, key]);
                any(match key.as_string() {
                    Some(name) => {
                        let (cache, name) = (self.field_cache(stmt), self.constants.string(name));
                        quote!(#cache.get(#cx, #object, #name)?)
                    }
                    None => quote!(access::get(#cx, #object, #key_value)?),
                })
            }
            Op::Global(name, Access::Metatable) => {
                let (cache, name) =
                    (self.constants.global_cache(name), self.constants.string(name));
                any(quote!(#cache.get(#cx, #name)?))
            }
            Op::NewTable(table) => Typed::new(self.general_table(table, &cx), Type::TABLE),
            Op::Data(data) => {
                let mut bytes = Vec::new();
                encode(data, &mut bytes);
                let bytes = Literal::byte_string(&bytes);
                Typed::new(quote!(new_data(#cx, #bytes)), Type::TABLE)
            }
            Op::Closure(function, captures) => {
                let (code, captures) =
                    (self.names.code(*function), value_slice(&self.read_captures(captures)));
                Typed::new(quote!(new_closure(#cx, &#code, #captures)), Type::FUNCTION)
            }
            Op::NewCell(value) => {
                let [value] = self.values([value]);
                Typed::new(quote!(new_variable(#cx, #value)), Type::CELL)
            }
            Op::Copy(_)
            | Op::Not(..)
            | Op::Is(..)
            | Op::Inspect(..)
            | Op::Globals
            | Op::Vararg(_)
            | Op::Callee
            | Op::ReadCell(_) => {
                unreachable!("these never need a guard")
            }
        }
    }

    /// The values of the first `count` named entries.
    pub fn fields(&mut self, table: &NewTable, count: usize) -> Vec<Typed> {
        let named = table.entries.iter().filter(|(key, _)| key.as_string().is_some());
        self.read_all(named.take(count).map(|(_, value)| value))
    }

    fn general_table(&mut self, table: &NewTable, cx: &TokenStream) -> TokenStream {
        let (keys, zero) = template_keys(table);
        let count = keys.len();
        let others = &table.entries[count + usize::from(zero.is_some())..];
        let fields = self.fields(table, count);
        let items = self.read_all(&table.items.fixed);
        let (spare, rest, item_slice) =
            (plain(table.spare_fields), table.items.rest.map(rest_slice), value_slice(&items));
        if table.entries.is_empty() {
            return match rest {
                None => quote!(new_list(#cx, #item_slice, #spare)),
                Some(rest) => quote!(new_spread_list(#cx, #item_slice, #rest, #spare)),
            };
        }
        let ((template, keys), zero) = (self.constants.template(&keys), self.read_all(zero));
        if others.is_empty() && rest.is_none() {
            let counts = [count, zero.len()].map(plain);
            let values = value_slice(&[fields, zero, items].concat());
            return quote!(new_record(#cx, &#template, #keys, #values, [#(#counts),*], #spare));
        }
        let mut entries: Vec<_> = zero.into_iter().flat_map(|zero| [Typed::int(0), zero]).collect();
        entries.extend(self.read_all(others.iter().flat_map(|(key, value)| [key, value])));
        let (values, counts) = (
            value_slice(&[&fields[..], &entries, &items].concat()),
            [count, entries.len()].map(plain),
        );
        let rest = rest.unwrap_or_else(|| quote!(&[]));
        quote!(new_mixed_table(#cx, &#template, #keys, #values, [#(#counts),*], #rest)?)
    }
}
