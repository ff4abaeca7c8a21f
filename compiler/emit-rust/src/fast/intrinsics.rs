//! Fast forms of calls to library functions.

use super::{Effect, Note};
use crate::function::Emitter;
use crate::typed::{Repr, Typed, plain};
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Emitter<'_> {
    /// A list whose rest, if it has one, is taken to be a single result.
    pub(super) fn fixed_values(&mut self, values: &Values) -> Option<Vec<Typed>> {
        let mut fixed = self.read_all(&values.fixed);
        match values.rest {
            None => {}
            Some(Rest::Varargs) => return None,
            Some(Rest::Results) => {
                let known = self.speculation.knowledge.open.take();
                fixed.push(
                    known.unwrap_or_else(|| self.guard_some(quote!(open.single()), Type::ANY)),
                );
            }
        }
        Some(fixed)
    }

    /// `next` is the statement after the call.
    pub(super) fn fast_call(&mut self, stmt: &Stmt, next: Option<&Stmt>) -> Option<Effect> {
        let call = stmt.call()?;
        let (results, effect, note) = self.library_call(stmt, call, next)?;
        self.take_results(stmt, &results, note).map(|()| effect)
    }

    /// `note` is on the first.
    pub(super) fn take_results(
        &mut self,
        stmt: &Stmt,
        results: &[Typed],
        mut note: Option<Note>,
    ) -> Option<()> {
        let results: Vec<_> = results.iter().map(|result| self.bind(result)).collect();
        let locals = match &stmt.kind {
            StmtKind::Call(_, Results::Open) => {
                let [only] = &results[..] else { return None };
                self.speculation.knowledge.open = Some(self.allocate(only));
                return Some(());
            }
            StmtKind::TailCall(_) => {
                let results: Vec<_> = results.iter().map(|result| self.allocate(result)).collect();
                self.return_values(&results);
                return Some(());
            }
            StmtKind::Assign(local, _) => std::slice::from_ref(local),
            _ => stmt.declared(),
        };
        let mut results = results.into_iter();
        for &local in locals {
            self.learn_definition(local, &results.next().unwrap_or_else(Typed::nil), note.take());
        }
        Some(())
    }

    fn library_call(
        &mut self,
        stmt: &Stmt,
        call: &Call,
        next: Option<&Stmt>,
    ) -> Option<(Vec<Typed>, Effect, Option<Note>)> {
        use Intrinsic::*;
        let intrinsic = call.intrinsic()?;
        match (intrinsic, &call.target) {
            (Fail | Import | Gives(_) | Protect(_), _) => return None,
            (Items | Pairs, _) if !feeds_loop(stmt, next) => return None,
            // Even with nothing to check, the general form would be a call.
            (_, Target::Library(..)) => self.speculation.knowledge.guards += 1,
            _ => self.guard_intrinsic(call),
        }
        if let (SetMetatable, [table, metatable], None) =
            (intrinsic, &call.args.fixed[..], call.args.rest)
            && self.set_unallocated_metatable(table, metatable).is_some()
        {
            return Some((vec![self.peek(table)], Effect::None, None));
        }
        if let (TypeName, [subject]) = (intrinsic, &call.args.fixed[..])
            && self.peek(subject).unallocated.is_some()
        {
            let name = self.constants.constant(&Constant::String(b"table"[..].into()));
            return Some((vec![name], Effect::None, None));
        }
        if intrinsic == Select {
            return Some((self.select(stmt, &call.args)?, Effect::None, None));
        }
        let args = self.arguments(intrinsic, &call.args)?;
        let (results, effect) = self.intrinsic(intrinsic, &args)?;
        let subject = args.first().filter(|_| intrinsic == TypeName);
        Some((results, effect, subject.map(|subject| Note::TypeNameOf(self.bind(subject)))))
    }

    /// Checks that the callee is the function that it probably is.
    pub(super) fn guard_intrinsic(&mut self, call: &Call) {
        if let Target::Intrinsic(intrinsic) = call.target {
            let (callee, name) = (self.read(&call.callee).value(), format_ident!("{intrinsic:?}"));
            self.guard(quote!(is_intrinsic(#callee, Intrinsic::#name)));
        }
    }

    /// The arguments, with those that should be numbers guarded to their likely kind.
    fn arguments(&mut self, intrinsic: Intrinsic, args: &Values) -> Option<Vec<Typed>> {
        use Intrinsic::*;
        let numbers = match intrinsic {
            Abs | Ceil | Char | Cos | Floor | Max | Min | Sin | Sqrt | ToInteger
            | TruncatedRemainder => &args.fixed[..],
            Byte | Substring => args.fixed.get(1..)?,
            _ => &[],
        };
        for operand in numbers {
            self.number(operand)?;
        }
        self.fixed_values(args)
    }

    pub(super) fn guard_as(&mut self, value: &Typed, ty: Type) -> Option<TokenStream> {
        Some(self.guard_value(value, ty)?.to(Repr::of(ty)))
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, args: &[Typed]) -> Option<(Vec<Typed>, Effect)> {
        let nil = Typed::nil;
        Some(match (intrinsic, args) {
            (Intrinsic::Assert, [condition, ..]) => {
                self.guard(condition.to(Repr::Bool));
                (args.to_vec(), Effect::None)
            }
            (Intrinsic::Items, [table]) => {
                let step = Typed::boxed(quote!(ITEM_STEP), Type::OTHER);
                (vec![step, self.guard_value(table, Type::TABLE)?, Typed::int(0)], Effect::None)
            }
            (Intrinsic::Pairs, [table]) => {
                let table = self.guard_value(table, Type::TABLE)?;
                let code = table.unboxed();
                self.guard(quote!(has_plain_entries(#code)));
                (vec![Typed::boxed(quote!(ENTRY_STEP), Type::OTHER), table, nil()], Effect::None)
            }
            (Intrinsic::Insert, [table, value]) => {
                let (table, value) = (self.guard_as(table, Type::TABLE)?, value.value());
                self.guard(quote!(try_push(#table, #value)));
                (Vec::new(), Effect::Some)
            }
            (Intrinsic::Remove, [table]) => {
                let table = self.guard_as(table, Type::TABLE)?;
                (vec![self.guard_some(quote!(try_pop(#table)), Type::ANY)], Effect::Some)
            }
            (Intrinsic::SetMetatable, [table, metatable]) => {
                let (table, metatable) =
                    (self.guard_value(table, Type::TABLE)?, self.guard_as(metatable, Type::TABLE)?);
                let code = table.unboxed();
                self.guard(quote!(#code.metatable().is_none()));
                self.push(quote!(#code.set_metatable(Some(#metatable));));
                self.forget_all_fields();
                (vec![table], Effect::Some)
            }
            (Intrinsic::Mark, [table]) => {
                let table = self.guard_as(table, Type::TABLE)?;
                self.push(quote!(#table.mark();));
                (Vec::new(), Effect::Some)
            }
            _ => (vec![self.pure_intrinsic(intrinsic, args)?], Effect::None),
        })
    }

    fn pure_intrinsic(&mut self, intrinsic: Intrinsic, args: &[Typed]) -> Option<Typed> {
        Some(match (intrinsic, args) {
            (Intrinsic::Abs, [number]) => {
                let number = self.guard_value(number, Type::NUMBER)?;
                let code = number.unboxed();
                let magnitude = match number.ty {
                    Type::INT => quote!(#code.wrapping_abs()),
                    Type::FLOAT => quote!(#code.abs()),
                    _ => quote!(abs_number(#code)),
                };
                Typed::new(magnitude, number.ty)
            }
            (Intrinsic::Floor | Intrinsic::Ceil, [number]) => {
                let (name, number) = (
                    if intrinsic == Intrinsic::Floor {
                        quote!(try_floor)
                    } else {
                        quote!(try_ceil)
                    },
                    number.value(),
                );
                self.guard_some(quote!(#name(#number)), Type::INT)
            }
            (Intrinsic::Sqrt | Intrinsic::Sin | Intrinsic::Cos, [number]) => {
                let (method, number) = (
                    format_ident!("{}", format!("{intrinsic:?}").to_lowercase()),
                    self.float_of(number),
                );
                Typed::new(quote!(#number.#method()), Type::FLOAT)
            }
            (Intrinsic::Max | Intrinsic::Min, [first, others @ ..]) if !others.is_empty() => {
                others.iter().fold(first.clone(), |best, other| {
                    self.choose(intrinsic == Intrinsic::Max, &best, other)
                })
            }
            (Intrinsic::Byte, [string, position @ ..]) if position.len() <= 1 => {
                let string = self.guard_as(string, Type::STRING)?;
                let position =
                    self.guard_as(position.first().unwrap_or(&Typed::int(1)), Type::INT)?;
                self.guard_some(quote!(try_byte(#string, #position)), Type::INT)
            }
            (Intrinsic::Char, [code]) => {
                let code = self.guard_as(code, Type::INT)?;
                self.guard(quote!(((#code as u64) < 256)));
                Typed::new(quote!(Str::from_byte(#code as u8)), Type::STRING)
            }
            (Intrinsic::Substring, [string, first, last @ ..]) if last.len() <= 1 => {
                let (string, first) =
                    (self.guard_as(string, Type::STRING)?, self.guard_as(first, Type::INT)?);
                let last = self.guard_as(last.first().unwrap_or(&Typed::int(-1)), Type::INT)?;
                self.guard_some(quote!(try_substring(#string, #first, #last)), Type::STRING)
            }
            (Intrinsic::TypeName, [value]) => {
                let value = value.value();
                Typed::new(quote!(#value.type_string()), Type::STRING)
            }
            (Intrinsic::GetMetatable, [table]) => {
                let table = self.guard_as(table, Type::TABLE)?;
                self.guard_some(quote!(try_get_metatable(#table)), Type::ANY)
            }
            (Intrinsic::RawEqual, [left, right]) => {
                let (left, right) = (left.value(), right.value());
                Typed::new(quote!(#left.raw_equals(#right)), Type::BOOL)
            }
            (Intrinsic::RawGet, [table, key]) => {
                let (table, key) = (self.guard_as(table, Type::TABLE)?, key.value());
                Typed::boxed(quote!(raw_get(#table, #key)), Type::ANY)
            }
            (Intrinsic::ToInteger, [number]) => {
                let number = self.guard_value(number, Type::NUMBER)?.value();
                Typed::boxed(quote!(Value::from(#number.as_whole())), Type::INT | Type::NIL)
            }
            (Intrinsic::TruncatedRemainder, [left, right]) => {
                if left.is(Type::FLOAT) || right.is(Type::FLOAT) {
                    let (left, right) = (self.float_of(left), self.float_of(right));
                    Typed::new(quote!(number::float_remainder(#left, #right)), Type::FLOAT)
                } else {
                    let [left, right] = self.integers([left, right])?;
                    self.guard_some(quote!(#left.checked_rem(#right)), Type::INT)
                }
            }
            _ => return self.primitive(intrinsic, args),
        })
    }

    fn integers(&mut self, values: [&Typed; 2]) -> Option<[TokenStream; 2]> {
        Some([self.guard_as(values[0], Type::INT)?, self.guard_as(values[1], Type::INT)?])
    }

    fn primitive(&mut self, intrinsic: Intrinsic, args: &[Typed]) -> Option<Typed> {
        use Intrinsic::*;
        Some(match (intrinsic, args) {
            (SumFits | DifferenceFits | ProductFits, [left, right]) => {
                let [left, right] = self.integers([left, right])?;
                let method = match intrinsic {
                    SumFits => quote!(overflowing_add),
                    DifferenceFits => quote!(overflowing_sub),
                    _ => quote!(overflowing_mul),
                };
                Typed::new(quote!((!#left.#method(#right).1)), Type::BOOL)
            }
            (TruncatedQuotient, [left, right]) => {
                let [left, right] = self.integers([left, right])?;
                self.guard_some(quote!(#left.checked_div(#right)), Type::INT)
            }
            (Wrap32, [bits]) => {
                let bits = self.guard_as(bits, Type::INT)?;
                Typed::new(quote!((#bits as i32 as i64)), Type::INT)
            }
            (IsMarked, [table]) => {
                let table = self.guard_as(table, Type::TABLE)?;
                Typed::new(quote!(#table.is_marked()), Type::BOOL)
            }
            (Clone, [table]) => {
                let table = self.guard_as(table, Type::TABLE)?;
                self.guard_allocation();
                Typed::new(quote!(#table.shallow_copy()), Type::TABLE)
            }
            _ => return None,
        })
    }

    /// The greater or the lesser of two numbers. On a tie, or with a NaN, it is `best`.
    fn choose(&mut self, wants_greater: bool, best: &Typed, other: &Typed) -> Typed {
        let is_better = if wants_greater {
            self.order_numbers(true, best, other)
        } else {
            self.order_numbers(true, other, best)
        };
        let ty = (best.ty | other.ty) & Type::NUMBER;
        let (best, other) = (best.to(Repr::of(ty)), other.to(Repr::of(ty)));
        self.bind(&Typed::new(quote!((if #is_better { #other } else { #best })), ty))
    }

    /// Counting or picking from the function's extra arguments.
    fn select(&mut self, stmt: &Stmt, args: &Values) -> Option<Vec<Typed>> {
        let ([selector], Some(Rest::Varargs)) = (&args.fixed[..], args.rest) else { return None };
        if selector.as_string().is_some_and(|text| &**text == b"#") {
            return Some(vec![Typed::new(quote!((varargs.len() as i64)), Type::INT)]);
        }
        let StmtKind::Call(_, Results::Bind(locals)) = &stmt.kind else { return None };
        let first = self.guard_type(selector, Type::INT)?.unboxed();
        self.guard(quote!((#first > 0)));
        let pick =
            |offset| Typed::boxed(quote!(arg(varargs, #first as usize - 1 + #offset)), Type::ANY);
        Some((0..locals.len()).map(plain).map(pick).collect())
    }
}

/// Whether a call's results go to a loop and nowhere else, so that a marker can be among them.
fn feeds_loop(call: &Stmt, next: Option<&Stmt>) -> bool {
    let Some(Stmt { kind: StmtKind::Iterate(iterate), .. }) = next else { return false };
    let operands = [&iterate.function, &iterate.state, &iterate.control, &iterate.closing];
    operands.map(Operand::as_local).into_iter().eq(call.declared().iter().copied().map(Some))
}
