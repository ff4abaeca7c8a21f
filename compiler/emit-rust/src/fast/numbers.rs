//! Fast forms of arithmetic and comparison.

use super::{Note, type_test};
use crate::function::Emitter;
use crate::general::{as_less, operator_name};
use crate::typed::{Repr, Typed};
use koinec_ir::rules::{Comparison, Numbers};
use koinec_ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// Comparing with a longer text than this is a call anyway.
const MAX_INLINE_TEXT: usize = 32;

impl Emitter<'_> {
    /// An operand that is probably a number, guarded to the one kind that it probably is. One of
    /// either kind is left for the operation to test.
    pub(super) fn number(&mut self, operand: &Operand) -> Option<Typed> {
        match self.likely(operand) & Type::NUMBER {
            Type::NEVER => None,
            Type::NUMBER => Some(self.read(operand)),
            kind => self.guard_type(operand, kind),
        }
    }

    /// A value from [`Emitter::number`] as an `f64`.
    pub(super) fn float_of(&mut self, number: &Typed) -> TokenStream {
        let (code, value) = (number.unboxed(), number.value());
        match number.ty {
            Type::FLOAT => code,
            Type::INT => quote!((#code as f64)),
            Type::NUMBER => number.nearest_float(),
            _ if number.float_at_hand().is_some() => {
                self.guard(quote!(#value.is_number()));
                number.nearest_float()
            }
            _ => self.guard_some(quote!(to_float(#value)), Type::FLOAT).unboxed(),
        }
    }

    /// An operand that is probably a whole number, as an `i64`.
    pub(super) fn whole(&mut self, operand: &Operand) -> Option<TokenStream> {
        let number = self.number(operand)?;
        let value = number.value();
        Some(
            if number.is(Type::INT) {
                number
            } else {
                self.guard_some(quote!(#value.as_whole()), Type::INT)
            }
            .unboxed(),
        )
    }

    pub(super) fn fast_unary(
        &mut self,
        op: UnaryOp,
        operand: &Operand,
        rule: Numbers,
    ) -> Option<Typed> {
        let Numbers::Wrapping = rule;
        if op == UnaryOp::BitNot {
            let bits = self.whole(operand)?;
            return Some(Typed::new(quote!((!#bits)), Type::INT));
        }
        let number = self.number(operand)?;
        let number = self.guard_value(&number, Type::NUMBER)?;
        let code = number.unboxed();
        let negated = match number.ty {
            Type::INT => quote!(#code.wrapping_neg()),
            Type::FLOAT => quote!((-#code)),
            _ => quote!(negate_number(#code)),
        };
        Some(Typed::new(negated, number.ty))
    }

    pub(super) fn fast_arithmetic(
        &mut self,
        result: LocalId,
        op: ArithOp,
        operands: [&Operand; 2],
        rule: Numbers,
    ) -> Option<Typed> {
        let Numbers::Wrapping = rule;
        let is_object = |ty: Type| ty.may_be(Type::TABLE) && !ty.may_be(Type::OTHER);
        if is_object(self.function.local(result).likely)
            && operands.into_iter().any(|operand| is_object(self.likely(operand)))
        {
            return None;
        }
        if op.is_bitwise() {
            let (left, right) = (self.whole(operands[0])?, self.whole(operands[1])?);
            return Some(Typed::new(on_ints(op, &left, &right), Type::INT));
        }
        let (left, right) = (self.number(operands[0])?, self.number(operands[1])?);
        if left.is(Type::FLOAT)
            || right.is(Type::FLOAT)
            || matches!(op, ArithOp::Div | ArithOp::Pow)
        {
            let left = self.guard_type(operands[0], Type::NUMBER)?;
            let right = self.guard_type(operands[1], Type::NUMBER)?;
            let (left, right) = (self.float_of(&left), self.float_of(&right));
            return Some(Typed::new(on_floats(op, &left, &right), Type::FLOAT));
        }
        if left.is(Type::INT) && right.is(Type::INT) {
            let (left, right) = (left.unboxed(), right.unboxed());
            let is_nonzero =
                matches!(operands[1], Operand::Constant(Constant::Int(divisor)) if *divisor != 0);
            if matches!(op, ArithOp::FloorDiv | ArithOp::Mod) && !is_nonzero {
                self.guard(quote!((#right != 0)));
            }
            return Some(Typed::new(on_ints(op, &left, &right), Type::INT));
        }
        let numbers = [
            self.guard_type(operands[0], Type::NUMBER)?,
            self.guard_type(operands[1], Type::NUMBER)?,
        ];
        if matches!(op, ArithOp::FloorDiv | ArithOp::Mod) {
            let divisor = numbers[1].nearest_float();
            self.guard(quote!((#divisor != 0.0)));
        }
        let pairs = numbers.map(|number| {
            let (value, float) = (number.value(), number.nearest_float());
            quote!((#value, #float))
        });
        let name = format_ident!("{}_numbers", operator_name(op));
        let [value, float] = [(); 2].map(|()| format_ident!("v{}", self.speculation.next_number()));
        self.push(quote!(let (#value, #float) = #name(#(#pairs),*);));
        Some(Typed::new(quote!(#value), Type::NUMBER).with_float(quote!(#float)).fixed())
    }

    pub(super) fn fast_comparison(
        &mut self,
        op: CompareOp,
        left: &Operand,
        right: &Operand,
        rule: Comparison,
    ) -> Option<Typed> {
        let Comparison::SameType = rule;
        let code = match op {
            CompareOp::Eq => self.equality(left, right),
            CompareOp::Ne => {
                let is_equal = self.equality(left, right);
                quote!((!#is_equal))
            }
            _ => {
                let (is_strict, left, right) = as_less(op, left, right);
                self.order(is_strict, left, right)?
            }
        };
        Some(Typed::new(code, Type::BOOL))
    }

    fn order(&mut self, is_strict: bool, left: &Operand, right: &Operand) -> Option<TokenStream> {
        let name = if is_strict { "try_less" } else { "try_less_or_equal" };
        let likely = [left, right].map(|operand| self.likely(operand));
        if likely.iter().all(|ty| ty.may_be(Type::STRING))
            && likely.iter().any(|ty| !ty.may_be(Type::NUMBER))
        {
            let (name, left, right) =
                (format_ident!("{name}_plain"), self.read(left).value(), self.read(right).value());
            return Some(self.guard_some(quote!(#name(#left, #right)), Type::BOOL).unboxed());
        }
        let (left, right) = (self.number(left)?, self.number(right)?);
        Some(self.order_numbers(is_strict, &left, &right))
    }

    /// For values from [`Emitter::number`].
    pub(super) fn order_numbers(
        &mut self,
        is_strict: bool,
        left: &Typed,
        right: &Typed,
    ) -> TokenStream {
        let (first, second) = (left.unboxed(), right.unboxed());
        match (left.ty, right.ty, is_strict) {
            (Type::INT, Type::INT, true) | (Type::FLOAT, Type::FLOAT, true) => {
                quote!((#first < #second))
            }
            (Type::INT, Type::INT, false) | (Type::FLOAT, Type::FLOAT, false) => {
                quote!((#first <= #second))
            }
            (Type::INT, Type::FLOAT, true) => quote!(number::int_lt_float(#first, #second)),
            (Type::INT, Type::FLOAT, false) => quote!(number::int_le_float(#first, #second)),
            (Type::FLOAT, Type::INT, true) => quote!(number::float_lt_int(#first, #second)),
            (Type::FLOAT, Type::INT, false) => quote!(number::float_le_int(#first, #second)),
            _ => {
                let name = if is_strict { quote!(try_less) } else { quote!(try_less_or_equal) };
                let (left, right) = (left.value(), right.value());
                self.guard_some(quote!(#name(#left, #right)), Type::BOOL).unboxed()
            }
        }
    }

    fn equality(&mut self, left: &Operand, right: &Operand) -> TokenStream {
        if let Some(code) =
            self.equals_plain(left, right).or_else(|| self.equals_plain(right, left))
        {
            return code;
        }
        for kind in [Type::INT, Type::STRING] {
            if self.likely(left) == kind
                && self.likely(right).may_be(kind)
                && let Some(code) =
                    self.guard_type(left, kind).and_then(|_| self.equals_plain(right, left))
            {
                return code;
            }
        }
        if self.likely(left) == Type::FLOAT
            && self.likely(right) == Type::FLOAT
            && let Some(code) =
                self.guard_type(left, Type::FLOAT).and_then(|_| self.equals_plain(right, left))
        {
            return code;
        }
        // The inline case is that of a table on the left.
        let is_swapped = self.likely(right) == Type::TABLE;
        let (left, right) = if is_swapped { (right, left) } else { (left, right) };
        let (left, right) = (self.read(left).value(), self.read(right).value());
        self.guard_some(quote!(try_equal(#left, #right)), Type::BOOL).unboxed()
    }

    /// Equality with a value of one known kind that has no metamethod for it.
    fn equals_plain(&mut self, any: &Operand, plain: &Operand) -> Option<TokenStream> {
        if let (Some(Note::TypeNameOf(subject)), Some(name)) = (self.note(any), plain.as_string())
            && let Some(test) = Type::named(name).and_then(|ty| type_test(subject, ty))
        {
            return Some(test);
        }
        let (other, known) = (self.read(any), self.read(plain));
        let (value, code) = (other.value(), known.unboxed());
        Some(match (Repr::of(known.ty), plain.as_string()) {
            (Repr::Int | Repr::Float | Repr::Bool, _)
                if Repr::of(other.ty) == Repr::of(known.ty) =>
            {
                let other = other.unboxed();
                quote!((#other == #code))
            }
            (Repr::Int, _) => quote!(equals_int(#value, #code)),
            (Repr::Float, _) => quote!(equals_float(#value, #code)),
            (_, Some(text)) if text.len() <= MAX_INLINE_TEXT => {
                let text = Literal::byte_string(text);
                quote!(equals_text(#value, #text))
            }
            // The other side may be a constant, which is better still.
            (Repr::String, None) if any.as_string().is_some() => return None,
            (Repr::String, _) => quote!(equals_string(#value, #code)),
            _ if known.ty == Type::NIL => quote!(#value.is_nil()),
            _ if known.is(Type::NIL | Type::BOOL | Type::FUNCTION) => {
                let known = known.value();
                quote!(#value.is_identical(#known))
            }
            _ => return None,
        })
    }
}

fn on_ints(op: ArithOp, left: &TokenStream, right: &TokenStream) -> TokenStream {
    match op {
        ArithOp::Add => quote!(#left.wrapping_add(#right)),
        ArithOp::Sub => quote!(#left.wrapping_sub(#right)),
        ArithOp::Mul => quote!(#left.wrapping_mul(#right)),
        ArithOp::FloorDiv => quote!(number::floor_div(#left, #right)),
        ArithOp::Mod => quote!(number::floor_mod(#left, #right)),
        ArithOp::BitAnd => quote!((#left & #right)),
        ArithOp::BitOr => quote!((#left | #right)),
        ArithOp::BitXor => quote!((#left ^ #right)),
        ArithOp::ShiftLeft => quote!(number::shift_left(#left, #right)),
        ArithOp::ShiftRight => quote!(number::shift_right(#left, #right)),
        ArithOp::Div | ArithOp::Pow => unreachable!("these always work on floats"),
    }
}

fn on_floats(op: ArithOp, left: &TokenStream, right: &TokenStream) -> TokenStream {
    match op {
        ArithOp::Add => quote!((#left + #right)),
        ArithOp::Sub => quote!((#left - #right)),
        ArithOp::Mul => quote!((#left * #right)),
        ArithOp::Div => quote!((#left / #right)),
        ArithOp::FloorDiv => quote!(number::float_floor_div(#left, #right)),
        ArithOp::Mod => quote!(number::float_mod(#left, #right)),
        ArithOp::Pow => quote!(number::power(#left, #right)),
        _ => unreachable!("bit operations always work on integers"),
    }
}
