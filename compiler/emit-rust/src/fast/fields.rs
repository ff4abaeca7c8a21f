//! Fast forms for members whose names are written out: at a fixed offset, or through a cache.

use crate::function::Emitter;
use crate::typed::{Typed, plain};
use koinec_ir::*;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    fn layout(&self, object: &Operand) -> &Layout {
        object
            .as_local()
            .map_or(&Layout::Unknown, |local| &self.function.local(local).likely_fields)
    }

    pub(super) fn has_fixed_place(&self, object: &Operand, name: &Bytes) -> bool {
        matches!(self.layout(object), Layout::Fixed { keys, .. } if keys.contains(name))
    }

    /// The table's `Fields` and the member's place among them, if its layout has the member.
    pub(super) fn fixed_place(
        &mut self,
        object: &Operand,
        name: &Bytes,
    ) -> Option<(TokenStream, Literal)> {
        let Layout::Fixed { keys, .. } = self.layout(object).clone() else { return None };
        let (local, index) = (object.as_local()?, plain(keys.iter().position(|key| key == name)?));
        if let Some(fields) = self.speculation.knowledge.slots.get(&local) {
            return Some((fields.clone(), index));
        }
        let (table, (template, keys)) = (self.table(object)?, self.constants.template(&keys));
        let (fields, bail) = (format_ident!("v{}", self.speculation.next_number()), self.bail());
        self.push(quote! {
            let Some(#fields) = #template.fields_of(#table) else { #template.adopt(#table, #keys); #bail };
        });
        self.speculation.knowledge.slots.insert(local, quote!(#fields));
        Some((quote!(#fields), index))
    }

    /// Whether a site refills its cache and goes on. The general copy does not fill a shortcut's.
    fn fills_own_cache(&self, object: &Operand) -> bool {
        self.speculation.is_in_shortcut
            || matches!(self.layout(object), Layout::Varied | Layout::Fixed { is_alone: false, .. })
    }

    fn known_field(&self, object: &Operand, name: &Bytes) -> Option<Typed> {
        let mut fields = self.speculation.knowledge.fields.iter();
        let found = fields.find(|(local, key, _)| Some(*local) == object.as_local() && key == name);
        found.map(|(.., value)| value.clone())
    }

    fn learn_field(&mut self, object: &Operand, name: &Bytes, value: &Typed) {
        let field = object.as_local().map(|local| (local, name.clone(), value.clone()));
        self.speculation.knowledge.fields.extend(field);
    }

    /// For a store that may have added any key to any table.
    pub(super) fn forget_all_fields(&mut self) {
        self.speculation.knowledge.fields.clear();
        self.speculation.knowledge.slots.clear();
    }

    pub(super) fn fast_field(
        &mut self,
        stmt: &Stmt,
        object: &Operand,
        name: &Bytes,
        is_present: bool,
    ) -> Option<Typed> {
        if let Some(value) = self.known_field(object, name) {
            return Some(value);
        }
        let likely = self.likely(object);
        let is_library_name =
            self.program.intrinsics.iter().any(|(known, _)| known.as_bytes() == &**name);
        let value = if likely.may_be(Type::STRING)
            && (is_library_name || !likely.may_be(Type::TABLE))
            && !self.speculation.is_in_shortcut
        {
            let (cache, object) = (self.field_cache(stmt), self.read(object).value());
            self.guard_present(quote!(peek_method(&#cache, #object)))
        } else {
            let table = self.table(object)?;
            match self.fixed_place(object, name) {
                Some((fields, index)) if is_present => {
                    self.guard_present(quote!(#fields.get(#index)))
                }
                Some((fields, index)) => {
                    let (cache, key) = (self.field_cache(stmt), self.constants.string(name));
                    let own = quote!(#fields.get(#index));
                    self.guard_some(quote!(or_inherited(#own, &#cache, #table, #key)), Type::ANY)
                }
                None => self.cached_field(stmt, object, &table, name, is_present),
            }
        };
        self.learn_field(object, name, &value);
        Some(value)
    }

    fn cached_field(
        &mut self,
        stmt: &Stmt,
        object: &Operand,
        table: &TokenStream,
        name: &Bytes,
        is_present: bool,
    ) -> Typed {
        let (cache, key) = (self.field_cache(stmt), self.constants.string(name));
        match (self.fills_own_cache(object), is_present) {
            (true, true) => self.guard_present(quote!(#cache.peek_or_find(#table, #key))),
            (true, false) => self.guard_some(quote!(#cache.try_find(#table, #key)), Type::ANY),
            (false, true) => self.guard_present(quote!(#cache.peek(#table))),
            (false, false) => self.guard_some(quote!(#cache.try_get(#table)), Type::ANY),
        }
    }

    pub(super) fn fast_set_field(
        &mut self,
        stmt: &Stmt,
        object: &Operand,
        name: &Bytes,
        value: &Operand,
    ) -> Option<()> {
        // The runtime never caches a store that could change a metamethod.
        let local = object.as_local().filter(|_| !name.starts_with(b"__"))?;
        let (table, value) = (self.table(object)?, self.read(value));
        let value = self.bind(&value);
        let code = value.value();
        if let Some((fields, index)) = self.fixed_place(object, name) {
            self.guard(quote!(#fields.accepts(#table, #index)));
            self.push(quote!(#fields.set(#table, #index, #code);));
        } else {
            let (cache, key) = (self.field_cache(stmt), self.constants.string(name));
            let is_fresh = self.usage.is_fresh(local);
            let only_overwrites =
                !is_fresh && !self.fills_own_cache(object) && !self.usage.initializes(local, name);
            self.guard(if self.fills_own_cache(object) {
                quote!(#cache.try_set_or_learn(#table, #code, #key))
            } else if is_fresh {
                quote!((#cache.try_add(#table, #code) || #cache.try_initialize(#table, #code)))
            } else if only_overwrites {
                quote!(#cache.try_set(#table, #code))
            } else {
                quote!(#cache.try_initialize(#table, #code))
            });
            if !only_overwrites {
                self.speculation.knowledge.slots.clear();
            }
        }
        self.speculation.knowledge.fields.retain(|(_, read, _)| read != name);
        if !value.ty.may_be(Type::NIL) {
            self.learn_field(object, name, &value);
        }
        Some(())
    }
}
