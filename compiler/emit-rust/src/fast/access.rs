//! Fast forms of making, reading and writing tables.

use super::{Effect, Note};
use crate::function::Emitter;
use crate::general::template_keys;
use crate::typed::Typed;
use koinec_ir::rules::Access;
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::quote;

/// A larger constructor gains little from being inline.
const MAX_INLINE_VALUES: usize = 24;

/// Any value but nil.
fn present() -> Type {
    Type::ANY - Type::NIL
}

impl Emitter<'_> {
    /// An operand that is probably a table, as a `Table`.
    pub(super) fn table(&mut self, operand: &Operand) -> Option<TokenStream> {
        let is_string = self.likely(operand) & (Type::TABLE | Type::STRING) == Type::STRING;
        if is_string { None } else { Some(self.guard_type(operand, Type::TABLE)?.unboxed()) }
    }

    /// A key, guarded to be an integer if it probably is one, or a whole float.
    pub(super) fn key(&mut self, key: &Operand) -> Option<Typed> {
        match self.likely(key) - Type::NIL {
            Type::INT => self.guard_type(key, Type::INT),
            Type::FLOAT if self.program.sealed_globals => {
                let float = self.guard_type(key, Type::FLOAT)?.unboxed();
                Some(self.guard_some(quote!(number::exact_int(#float)), Type::INT))
            }
            _ => Some(self.read(key)),
        }
    }

    /// A value for which nil means that the fast form did not find it.
    pub(super) fn guard_present(&mut self, value: TokenStream) -> Typed {
        let found = self.bind(&Typed::boxed(value, Type::ANY));
        let (code, bail) = (found.value(), self.bail());
        self.push(quote!(if #code.is_nil() #bail));
        found.narrowed(present())
    }

    pub(super) fn fast_global(&mut self, name: &Bytes, rule: Access) -> Typed {
        let Access::Metatable = rule;
        let cache = self.constants.global_cache(name);
        self.guard_present(quote!(#cache.peek()))
    }

    pub(super) fn fast_set_global(
        &mut self,
        name: &Bytes,
        value: &Operand,
        rule: Access,
    ) -> Effect {
        let Access::Metatable = rule;
        let (cache, value) = (self.constants.global_cache(name), self.read(value).value());
        self.guard(quote!(#cache.try_set(#value)));
        self.speculation.knowledge.fields.retain(|(_, read, _)| read != name);
        Effect::Some
    }

    pub(super) fn fast_length(&mut self, operand: &Operand, rule: Access) -> Typed {
        let Access::Metatable = rule;
        let kind = self.likely(operand) & (Type::STRING | Type::TABLE);
        let value = if kind == Type::STRING || kind == Type::TABLE {
            self.guard_type(operand, kind)
        } else {
            None
        };
        match value.map(|value| (value.ty, value.unboxed())) {
            Some((Type::STRING, string)) => Typed::new(quote!((#string.len() as i64)), Type::INT),
            Some((_, table)) => self.guard_some(quote!(try_table_length(#table)), Type::INT),
            None => {
                let value = self.read(operand).value();
                self.guard_some(quote!(try_length(#value)), Type::INT)
            }
        }
    }

    pub(super) fn fast_get(
        &mut self,
        stmt: &Stmt,
        object: &Operand,
        key: &Operand,
        rule: Access,
    ) -> Option<Typed> {
        let Access::Metatable = rule;
        let is_present = self.usage.is_present(stmt.definition()?.0);
        if let Some(value) = self.get_unallocated(stmt, object, key, is_present) {
            return Some(value);
        }
        if let Some(name) = key.as_string() {
            return self.fast_field(stmt, object, name, is_present);
        }
        let (table, likely_key) = (self.table(object)?, self.likely(key));
        let key = self.key(key)?;
        if is_present && key.is(Type::INT) {
            let index = key.unboxed();
            return Some(self.guard_some(quote!(#table.try_get_present_item(#index)), present()));
        }
        let key = key.value();
        let found = if likely_key.may_be(Type::NUMBER) {
            quote!(try_get(#table, #key))
        } else {
            quote!(try_look_up(#table, #key))
        };
        Some(self.guard_some(found, Type::ANY))
    }

    pub(super) fn fast_set(
        &mut self,
        stmt: &Stmt,
        object: &Operand,
        key: &Operand,
        value: &Operand,
        rule: Access,
    ) -> Option<Effect> {
        let Access::Metatable = rule;
        if self.set_unallocated(object, key, value).is_some() {
            return Some(Effect::None);
        }
        if let Some(name) = key.as_string() {
            return self.fast_set_field(stmt, object, name, value).map(|()| Effect::Some);
        }
        let (table, is_removal, value) =
            (self.table(object)?, value.ty() == Type::NIL, self.read(value).value());
        let (likely_key, index) = (self.likely(key), self.key(key)?);
        let key_value = index.value();
        self.guard(match likely_key.may_be(Type::NUMBER) {
            true => quote!(try_set(#table, #key_value, #value)),
            false => quote!(try_store(#table, #key_value, #value)),
        });
        if index.ty.may_be(Type::STRING) {
            self.forget_all_fields();
        }
        let index = index.unboxed();
        match self.note(key) {
            Some(Note::LengthPlusOne) => self.push(quote!(#table.hint_length(#index as usize);)),
            Some(Note::Length) if is_removal => {
                self.push(quote!(#table.hint_length((#index as usize).wrapping_sub(1));))
            }
            _ => {}
        }
        Some(Effect::Some)
    }

    pub(super) fn fast_table(&mut self, table: &NewTable) -> Option<Typed> {
        let (keys, zero) = template_keys(table);
        let count = keys.len();
        let size = count + table.items.fixed.len();
        if count + usize::from(zero.is_some()) < table.entries.len()
            || size > MAX_INLINE_VALUES
            || table.items.rest == Some(Rest::Varargs)
        {
            return None;
        }
        self.guard_allocation();
        let mut values = self.fields(table, count);
        values.extend(self.read_all(zero));
        values.extend(self.fixed_values(&table.items)?);
        Some(self.defer_table(keys, zero.is_some(), &values, table.spare_fields))
    }
}
